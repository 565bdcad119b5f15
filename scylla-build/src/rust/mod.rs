//! From a plan to Rust source. Nothing here can fail.

mod conflicts;
mod generate;
mod guards;
mod hybrid;
mod names;
mod print;
mod support;
mod syntax;
#[cfg(test)]
pub mod testing;
mod tidy;
mod tree;
mod tune;
mod visit;

#[cfg(feature = "command")]
pub use generate::definitions::{Definition, definitions};
pub use hybrid::tracks_memory;
pub use names::identifier;
#[cfg(feature = "opaque")]
pub use names::unique;

use crate::generated::{GeneratedFile, GeneratedRust};
use crate::plan::Plan;

pub fn write(plan: &Plan) -> GeneratedRust {
    let mut library = generate::library(plan);
    if library.glue.is_some() {
        hybrid::declare(&mut library);
    }
    tidy::tidy_library(library.modules.iter_mut().map(|(_, file)| file));
    let unrolled = tune::tune_library(&mut library.modules);
    let glue = library.glue.as_deref().unwrap_or_default();
    tidy::finish_library(&mut library.modules, glue);
    let mut files: Vec<_> = (library.modules.iter())
        .map(|(name, file)| GeneratedFile {
            name: format!("{name}.rs"),
            text: print::print(file),
        })
        .collect();
    files.extend(guards::interpose(&mut library, plan));
    let mut support = support::used_by(&library.modules, library.sharing, plan.has_handles());
    support.extend((!unrolled.is_empty()).then(|| support::Module {
        name: "unrolling",
        text: tune::macro_module(&unrolled),
    }));
    let needs_bytemuck = library.needs_bytemuck;
    support::declare(
        &mut library.root,
        &library.modules,
        &support,
        library.sharing,
    );
    files.push(GeneratedFile {
        name: "mod.rs".into(),
        text: print::print(&library.root),
    });
    files.extend(support.into_iter().map(|module| GeneratedFile {
        name: format!("{}.rs", module.name),
        text: module.text,
    }));
    if let (Some(prefix), Some(glue)) = (&plan.program.externals.prefix, &library.glue) {
        hybrid::add_files(&mut files, prefix, glue);
    }
    GeneratedRust {
        files,
        needs_bytemuck,
    }
}

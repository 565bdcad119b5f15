//! Declares the functions that stay C to Rust callers, with bindgen.

use std::collections::BTreeMap;

use bindgen::callbacks::{ItemInfo, ParseCallbacks};

use super::checks;
use crate::c_half::{CFile, CHalf};
use crate::cargo::environment;
use crate::clang::LENIENT_ARGUMENTS;
use crate::diagnostic::Diagnostic;
use crate::library::{Library, Source};
use crate::rust::Bindings;

#[derive(Debug)]
struct LinkNames(BTreeMap<String, String>);

impl ParseCallbacks for LinkNames {
    fn generated_link_name_override(&self, item: ItemInfo<'_>) -> Option<String> {
        self.0.get(item.name).cloned()
    }

    /// Reading a variable makes Cargo build again when it changes.
    fn read_env_var(&self, key: &str) {
        environment::var(key);
    }
}

/// `copies` are what the C compiler got, one for each file.
pub fn bindings(
    c_half: &CHalf,
    copies: &[Source],
    library: &Library,
) -> Result<Vec<Bindings>, Diagnostic> {
    let mut all = Vec::new();
    let compiled = c_half.files.iter().zip(copies);
    for (file, copy) in compiled.filter(|(it, _)| !it.bound.is_empty()) {
        let text = declarations(file, copy, library)?;
        for name in &file.public {
            if !text.contains(&format!("pub fn {name} (")) {
                return Err(Diagnostic::error(
                    format!("`{name}` stays in C, and bindgen cannot declare it under that name"),
                    "take it out of `api`, and call it from a small C function of your own",
                ));
            }
        }
        all.push(Bindings {
            module: file.module_name(),
            text,
            public: file.public.clone(),
        });
    }
    Ok(all)
}

/// Runs on the thread that has libclang loaded, so that bindgen uses the same one.
fn declarations(file: &CFile, copy: &Source, library: &Library) -> Result<String, Diagnostic> {
    let resources = crate::clang::resource_directory()?;
    let builder = bindgen::Builder::default()
        .header(copy.path.to_string_lossy())
        .detect_include_paths(false)
        .clang_args(["-xc", "-w"])
        .clang_args(LENIENT_ARGUMENTS)
        .clang_args(resources.map(|it| format!("-resource-dir={}", it.display())))
        .clang_args(library.clang_arguments(copy))
        .use_core()
        .derive_default(true)
        .wrap_unsafe_ops(true)
        .generate_comments(false)
        .disable_header_comment()
        .formatter(bindgen::Formatter::None)
        .parse_callbacks(Box::new(LinkNames(file.bound.clone())));
    let builder = (file.bound.keys()).fold(builder, |builder, name| {
        builder.allowlist_function(name.replace('$', r"\$"))
    });
    let bindings = builder.generate().map_err(|error| {
        let messages = error.to_string();
        let note = match checks::differences(&messages).first() {
            Some(difference) => format!("it disagrees with the translator on {difference}"),
            None => messages,
        };
        Diagnostic::error(
            format!(
                "bindgen cannot declare the functions of {}",
                file.original.path.display()
            ),
            "check `BINDGEN_EXTRA_CLANG_ARGS`, which bindgen adds to the library's flags",
        )
        .note(note)
    })?;
    Ok(bindings.to_string())
}

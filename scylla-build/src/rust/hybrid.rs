//! The files that a library gains when it calls C or is called by it.

use super::generate::Library;
use super::support::Sharing;
use super::tree::{Attribute, Item, ItemKind, Visibility};
use crate::generated::{GeneratedFile, GeneratedRust};

const MEMORY: &str = "ffi_memory.rs";

fn lint(name: &'static str) -> Attribute {
    super::syntax::attribute(name, &["unsafe_code"])
}

/// Moves the ban on `unsafe` from the root to each translated module, to leave room for `ffi`.
pub fn declare(library: &mut Library) {
    library.sharing = Sharing::WithC;
    for attribute in &mut library.root.attributes {
        if *attribute == lint("forbid") {
            *attribute = lint("deny");
        }
    }
    for (_, module) in &mut library.modules {
        module.attributes.push(lint("forbid"));
    }
    // Its text is pieced together, partly by bindgen, and not laid out by the printer.
    let unformatted = super::syntax::attribute("rustfmt::skip", &[]);
    library.root.items.push(Item {
        docs: Vec::new(),
        attributes: vec![lint("allow"), unformatted],
        visibility: Visibility::Public,
        kind: ItemKind::Module("ffi".into()),
    });
}

/// Adds `ffi`, and puts counted pointers on memory that C can share.
pub fn add_files(files: &mut Vec<GeneratedFile>, prefix: &str, glue: &str) {
    let file = |name: &str, text: &str| GeneratedFile {
        name: name.into(),
        text: text.into(),
    };
    let mut text = "//! The boundary with C.\n\n#[path = \"ffi_raw.rs\"]\nmod raw;\n\
                    #[allow(unused_imports)]\npub(super) use self::raw::Raw;\n"
        .to_owned();
    if let Some(memory) = files.iter_mut().find(|it| it.name == "memory.rs") {
        memory.text = "pub use super::ffi::memory::*;\n".into();
        files.push(file(MEMORY, include_str!("../support/ffi/memory.rs")));
        files.push(file(
            "ffi_regions.rs",
            include_str!("../support/ffi/regions.rs"),
        ));
        text += &include_str!("../support/ffi/heap.rs.in").replace("{prefix}", prefix);
    }
    if files.iter().any(|it| it.text.contains("::libc::")) {
        files.push(file("ffi_libc.rs", include_str!("../support/ffi/libc.rs")));
        text += "#[path = \"ffi_libc.rs\"]\npub(super) mod libc;\n";
    }
    files.push(file("ffi_raw.rs", include_str!("../support/ffi/raw.rs")));
    files.push(file("ffi.rs", &(text + glue)));
}

/// Whether C has to tell Rust of the memory that it frees.
pub fn tracks_memory(translation: &GeneratedRust) -> bool {
    translation.files.iter().any(|it| it.name == MEMORY)
}

//! What the Rust gains once its C half is compiled, and only then known: bindgen's declarations of
//! the functions that stay C, and the archive that defines them.

use super::export;
use super::parent::{FFI_FILE, Parent, ROOT_FILE};
use crate::generated::GeneratedFile;
use crate::rust::names::unique;
use crate::rust::print::print;
use crate::rust::syntax::*;

const ALLOWED_LINTS: &[&str] = &[
    "warnings",
    "clippy::all",
    "missing_docs",
    "unnameable_types",
    "unreachable_pub",
];

/// Those of one C file.
pub struct Bindings {
    /// An identifier, which another file may want too.
    pub module: String,
    /// What bindgen wrote.
    pub text: String,
    /// The functions that the root exports.
    pub public: Vec<String>,
}

pub fn add_bindings(files: &mut Vec<GeneratedFile>, all: Vec<Bindings>) {
    let (mut items, mut taken) = (Vec::new(), Vec::new());
    for bindings in all {
        let name = unique(&bindings.module, |name| taken.iter().any(|it| it == name));
        for function in bindings.public {
            let export = export(&format!("ffi::bindings::{name}"), &[function]);
            append(files, ROOT_FILE, &print(&file_of(vec![export])));
        }
        taken.push(name.clone());
        let text = bindings.text;
        items.push(item(
            Visibility::Public,
            ItemKind::VerbatimModule { name, text },
        ));
    }
    let file = File {
        docs: vec!["The C functions of the library, as bindgen declares them.".into()],
        attributes: vec![attribute("allow", ALLOWED_LINTS)],
        ..file_of(items)
    };
    let mut ffi = Parent::ffi();
    ffi.add_module(Visibility::Public, "bindings", &file);
    files.append(&mut ffi.files);
    append_to_ffi(files, ffi.items);
}

/// Has rustc link the static library of this name into whatever uses the Rust.
pub fn link_archive(files: &mut [GeneratedFile], name: &str) {
    let settings = vec![
        Attribute::Setting("name", name.into()),
        Attribute::Setting("kind", "static".into()),
    ];
    let block = item(Visibility::Private, ItemKind::Foreign(Vec::new()));
    append_to_ffi(files, vec![block.with(Attribute::List("link", settings))]);
}

fn append_to_ffi(files: &mut [GeneratedFile], items: Vec<Item>) {
    append(files, FFI_FILE, &format!("\n{}", print(&file_of(items))));
}

fn append(files: &mut [GeneratedFile], name: &str, text: &str) {
    let file = files.iter_mut().find(|it| it.name == name);
    file.expect("a library with a C half has a root and `ffi`")
        .text += text;
}

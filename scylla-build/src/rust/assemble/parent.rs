//! A module that has children. Each child's file and declaration are made together.

use crate::generated::GeneratedFile;
use crate::rust::print::print;
use crate::rust::support;
use crate::rust::syntax::*;

pub const ROOT_FILE: &str = "mod.rs";
pub const FFI_FILE: &str = "ffi.rs";

pub struct Parent {
    /// Starts the name of each child's file, since the whole library is in one folder.
    file_prefix: &'static str,
    pub items: Vec<Item>,
    /// Of all its descendants.
    pub files: Vec<GeneratedFile>,
}

impl Parent {
    pub fn root() -> Parent {
        Parent::new("")
    }

    pub fn ffi() -> Parent {
        Parent::new("ffi_")
    }

    pub fn memory() -> Parent {
        Parent::new("memory_")
    }

    fn new(file_prefix: &'static str) -> Parent {
        Parent {
            file_prefix,
            items: Vec::new(),
            files: Vec::new(),
        }
    }

    pub fn add_module(&mut self, visibility: Visibility, name: &str, file: &File) {
        self.add_text(visibility, name, print(file));
    }

    /// Does nothing if it has that child already.
    pub fn require(&mut self, visibility: Visibility, module: support::Module) {
        let declaration = ItemKind::Module(module.name.into());
        if self.items.iter().all(|it| it.kind != declaration) {
            self.add_text(visibility, module.name, module.text.into());
        }
    }

    fn add_text(&mut self, visibility: Visibility, name: &str, text: String) {
        let mut declaration = item(visibility, ItemKind::Module(name.into()));
        let stem = format!("{}{name}", self.file_prefix);
        let name = format!("{stem}.rs");
        if !self.file_prefix.is_empty() {
            let is_reserved = support::OTHER_NAMES.contains(&stem.as_str());
            assert!(is_reserved, "a translated module could also be in {name}");
            declaration = declaration.with(Attribute::Setting("path", name.clone()));
        }
        self.items.push(declaration);
        self.files.push(GeneratedFile { name, text });
    }

    /// Its own file, which is `heading` with its items, and then those of its descendants.
    pub fn into_files(mut self, name: &str, heading: File) -> Vec<GeneratedFile> {
        let items = self.items;
        let (name, text) = (name.into(), print(&File { items, ..heading }));
        self.files.insert(0, GeneratedFile { name, text });
        self.files
    }
}

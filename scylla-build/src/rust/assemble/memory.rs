//! The module `memory`, with as much as the library uses of it. Translated code is the same on either
//! back end, so all that depends on the choice is here.

use super::parent::Parent;
use crate::rust::generate::{Library, MAP};
use crate::rust::support::{self, memory};
use crate::rust::syntax::*;

pub struct Memory<'a> {
    extent: Extent,
    shares_heap: bool,
    has_pools: bool,
    /// If C shares the memory, the start of the symbols through which it frees and resizes.
    prefix: Option<&'a str>,
}

#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Extent {
    Globals,
    Heap,
    Interface,
}

impl<'a> Memory<'a> {
    /// `None` if the library has no use for it.
    pub fn of(library: &Library<'a>) -> Option<Memory<'a>> {
        let modules = library.modules.iter().filter(|(name, _)| name != MAP);
        let (mut is_used, mut has_heap) = (false, false);
        for item in modules.flat_map(|(_, file)| &file.items) {
            if let ItemKind::Use { path, names } = &item.kind {
                let has = |name: &str| names.iter().any(|it| it == name);
                is_used |= path == "super::memory" || path == "super" && has("memory");
                has_heap |= path == "super::memory" && has("Heap");
            }
        }
        let prefix = library.ffi.as_ref().map(|it| it.prefix);
        let extent = match has_heap || prefix.is_some() {
            _ if library.needs.interface => Extent::Interface,
            true => Extent::Heap,
            false => Extent::Globals,
        };
        is_used.then_some(Memory {
            extent,
            shares_heap: library.shares_heap,
            has_pools: library.has_pools,
            prefix,
        })
    }

    pub fn is_shared_with_c(&self) -> bool {
        self.prefix.is_some()
    }

    pub fn add_to_root(&self, root: &mut Parent) {
        let (mut children, mut back_end) = (memory::GLOBALS.to_vec(), vec![memory::OWN_STATICS]);
        if self.extent >= Extent::Heap {
            root.require(Visibility::Private, support::BOXES);
            root.require(Visibility::Private, support::COPIES);
            children.extend(memory::HEAP);
            children.extend(match self.shares_heap {
                true => memory::ANY_THREAD,
                false => memory::ONE_THREAD,
            });
            children.push(match self.has_pools {
                true => memory::POOLS,
                false => memory::NO_POOLS,
            });
            if !self.is_shared_with_c() {
                children.extend(memory::WITH_OWN_BLOCKS);
            }
            back_end.push(memory::OWN_BLOCKS);
        }
        if self.extent == Extent::Interface {
            children.extend(memory::INTERFACE);
        }
        let (mut parent, mut paths) = (Parent::memory(), Vec::new());
        for module in back_end {
            match self.is_shared_with_c() {
                true => {
                    let shared = import(Visibility::Private, "super::ffi", &[module.name]);
                    parent.items.push(shared);
                    paths.push(format!("self::{}", module.name));
                }
                false => children.push(module),
            }
        }
        children.sort_by_key(|it| it.name);
        for module in children {
            parent.require(Visibility::Private, module);
            paths.push(format!("self::{}", module.name));
        }
        parent
            .items
            .sort_by_key(|it| !matches!(it.kind, ItemKind::Module(_)));
        paths.sort();
        (parent.items).extend(
            paths
                .iter()
                .map(|it| import(Visibility::Public, it, &["*"])),
        );
        let heading = File {
            docs: vec!["Memory that is laid out as in C.".into()],
            // It is also compiled as edition 2021, which cannot chain `let`.
            attributes: vec![attribute(
                "allow",
                &["unused_imports", "clippy::collapsible_if"],
            )],
            ..File::default()
        };
        root.files.extend(parent.into_files("memory.rs", heading));
        root.items
            .push(item(Visibility::Private, ItemKind::Module("memory".into())));
    }

    pub fn add_to_ffi(&self, ffi: &mut Parent) {
        if let Some(prefix) = self.prefix {
            for module in memory::SHARED_WITH_C {
                ffi.require(Visibility::Super, module);
            }
            ffi.items.push(for_c(&format!("{prefix}free"), free()));
            ffi.items
                .push(for_c(&format!("{prefix}realloc"), reallocate()));
            ffi.require(Visibility::Super, support::ffi::LIBC);
        }
    }
}

fn for_c(symbol: &str, mut function: Function) -> Item {
    function.safety = Safety::CalledByC;
    item(Visibility::Private, ItemKind::Function(function)).with(export_name(symbol))
}

fn free() -> Function {
    let parameters = vec![Variable::new("pointer", byte_pointer())];
    let release = call("regions::release", vec![cast(parameter(0), "usize")]);
    function("free_for_c", parameters, None, only(unsafely(release)))
}

fn reallocate() -> Function {
    let parameters = vec![
        Variable::new("pointer", byte_pointer()),
        Variable::new("size", named("usize")),
    ];
    let moved = call("regions::reallocate", vec![parameter(0), parameter(1)]);
    let result = Some(byte_pointer());
    function(
        "reallocate_for_c",
        parameters,
        result,
        only(unsafely(moved)),
    )
}

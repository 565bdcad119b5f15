//! The `ffi` module, which a library has if it calls C or is called by it.

use super::guards;
use super::memory::Memory;
use super::parent::{FFI_FILE, Parent};
use crate::rust::generate::Ffi;
use crate::rust::support;
use crate::rust::syntax::*;

/// `modules` are the translated ones.
pub fn add(root: &mut Parent, generated: Ffi, modules: &[(String, File)], memory: Option<&Memory>) {
    let mut ffi = Parent::ffi();
    ffi.require(Visibility::Private, support::ffi::RAW);
    let raw = import(Visibility::Super, "self::raw", &["Raw"]);
    ffi.items.push(raw.possibly_unused());
    if let Some(memory) = memory {
        memory.add_to_ffi(&mut ffi);
    }
    if calls_c_library(modules) {
        ffi.require(Visibility::Super, support::ffi::LIBC);
    }
    ffi.items.extend(generated.items);
    guards::add(&mut ffi, &generated.guards, modules);

    let heading = File {
        docs: vec!["The boundary with C.".into()],
        ..File::default()
    };
    root.files.extend(ffi.into_files(FFI_FILE, heading));
    // Neither what bindgen writes nor the support code in it is laid out as rustfmt would.
    let declaration = item(Visibility::Public, ItemKind::Module("ffi".into()))
        .with(attribute("allow", &["unsafe_code"]))
        .with(attribute("rustfmt::skip", &[]));
    root.items.push(declaration);
}

fn calls_c_library(modules: &[(String, File)]) -> bool {
    let mut found = false;
    for item in modules.iter().flat_map(|(_, file)| &file.items) {
        item.kind.functions(&mut |function| {
            function.body.walk(&mut |expr| {
                if let Expr::Call(call) = expr
                    && let Some((module, _)) = call.name.rsplit_once("::")
                {
                    found |= module == support::C_LIBRARY;
                }
            });
        });
    }
    found
}

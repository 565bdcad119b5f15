//! What is put around one translated module.

use std::collections::BTreeMap;

use expect_test::{Expect, expect};

use super::{declaration, library};
use crate::generated::GeneratedRust;
use crate::minic::Guard;
use crate::rust::generate::{Export, Ffi, Library};
use crate::rust::syntax::*;

/// Its module has these imports from beside it, and a public `run` that calls `callee`.
fn sample<'a>(imports: &[&str], callee: &str) -> Library<'a> {
    let run = function("run", Vec::new(), None, only(call(callee, Vec::new())));
    let run = Item {
        docs: vec!["Makes no `Box<u8>`, and calls no `ffi::libc::exit`.".into()],
        ..item(Visibility::Public, ItemKind::Function(run))
    };
    let items = vec![import(Visibility::Private, "super", imports), run];
    Library {
        unions: Default::default(),
        modules: vec![("sample".into(), file_of(items))],
        exports: vec![Export {
            module: "sample".into(),
            name: "run".into(),
            alias: None,
        }],
        ffi: None,
        needs: Default::default(),
        shares_heap: false,
        has_pools: false,
    }
}

fn hybrid(imports: &[&str], callee: &str, guard: Option<&Guard>) -> GeneratedRust {
    let guards = BTreeMap::from_iter(guard.map(|it| ("run".to_owned(), it)));
    let ffi = Some(Ffi::new("sample_", Vec::new(), guards));
    library(
        Library {
            ffi,
            ..sample(imports, callee)
        },
        None,
    )
}

/// Shows the names of all the files, and then some whole, less the lints that every root allows.
fn check(rust: &GeneratedRust, shown: &[&str], expected: Expect) {
    let mut names: Vec<_> = rust.files.iter().map(|it| it.name.as_str()).collect();
    names.sort();
    let mut text = names.join(" ") + "\n";
    for name in shown {
        let file = rust.files.iter().find(|it| it.name == *name).unwrap();
        let lines = file.text.split_inclusive('\n');
        text += &format!("--- {name}\n");
        text.extend(lines.filter(|line| !(*name == "mod.rs" && line.starts_with("#![allow"))));
    }
    expected.assert_eq(&text);
}

#[test]
fn memory_without_a_heap_needs_only_core() {
    let rust = library(sample(&["memory"], "memory::null"), None);
    assert!(!rust.tracks_memory);
    check(
        &rust,
        &["mod.rs"],
        expect![[r#"
            memory.rs memory_cells.rs memory_faults.rs memory_globals.rs memory_pointers.rs memory_statics.rs mod.rs sample.rs
            --- mod.rs
            // Translated from C by Scylla. The next build overwrites any change.

            #![forbid(unsafe_code)]

            mod memory;
            mod sample;

            #[allow(unused_imports)]
            pub use self::sample::run;
        "#]],
    );
}

#[test]
fn memory_is_shared_in_a_hybrid() {
    let rust = hybrid(&["memory"], "ffi::libc::errno", None);
    assert!(rust.tracks_memory);
    check(
        &rust,
        &["mod.rs", "memory.rs", "ffi.rs"],
        expect![[r#"
            boxes.rs copies.rs ffi.rs ffi_access.rs ffi_blocks.rs ffi_libc.rs ffi_raw.rs ffi_regions.rs ffi_sites.rs ffi_statics.rs memory.rs memory_access.rs memory_callbacks.rs memory_cells.rs memory_faults.rs memory_gifts.rs memory_globals.rs memory_heap.rs memory_lazy.rs memory_links.rs memory_loans.rs memory_operations.rs memory_pointers.rs memory_pools.rs memory_sharing.rs memory_stored_closures.rs mod.rs sample.rs
            --- mod.rs
            // Translated from C by Scylla. The next build overwrites any change.

            #![deny(unsafe_code)]

            mod boxes;
            mod copies;
            #[allow(unsafe_code)]
            #[rustfmt::skip]
            pub mod ffi;
            mod memory;
            mod sample;

            #[allow(unused_imports)]
            pub use self::sample::run;
            --- memory.rs
            //! Memory that is laid out as in C.

            #![allow(unused_imports, clippy::collapsible_if)]

            #[path = "memory_access.rs"]
            mod access;
            #[path = "memory_callbacks.rs"]
            mod callbacks;
            #[path = "memory_cells.rs"]
            mod cells;
            #[path = "memory_faults.rs"]
            mod faults;
            #[path = "memory_gifts.rs"]
            mod gifts;
            #[path = "memory_globals.rs"]
            mod globals;
            #[path = "memory_heap.rs"]
            mod heap;
            #[path = "memory_lazy.rs"]
            mod lazy;
            #[path = "memory_links.rs"]
            mod links;
            #[path = "memory_loans.rs"]
            mod loans;
            #[path = "memory_operations.rs"]
            mod operations;
            #[path = "memory_pointers.rs"]
            mod pointers;
            #[path = "memory_pools.rs"]
            mod pools;
            #[path = "memory_sharing.rs"]
            mod sharing;
            #[path = "memory_stored_closures.rs"]
            mod stored_closures;

            use super::ffi::blocks;
            use super::ffi::statics;

            pub use self::access::*;
            pub use self::blocks::*;
            pub use self::callbacks::*;
            pub use self::cells::*;
            pub use self::faults::*;
            pub use self::gifts::*;
            pub use self::globals::*;
            pub use self::heap::*;
            pub use self::lazy::*;
            pub use self::links::*;
            pub use self::loans::*;
            pub use self::operations::*;
            pub use self::pointers::*;
            pub use self::pools::*;
            pub use self::sharing::*;
            pub use self::statics::*;
            pub use self::stored_closures::*;
            --- ffi.rs
            //! The boundary with C.

            #[path = "ffi_raw.rs"]
            mod raw;

            #[allow(unused_imports)]
            pub(super) use self::raw::Raw;

            #[path = "ffi_access.rs"]
            pub(super) mod access;
            #[path = "ffi_blocks.rs"]
            pub(super) mod blocks;
            #[path = "ffi_regions.rs"]
            pub(super) mod regions;
            #[path = "ffi_sites.rs"]
            pub(super) mod sites;
            #[path = "ffi_statics.rs"]
            pub(super) mod statics;

            #[unsafe(export_name = "sample_free")]
            unsafe extern "C" fn free_for_c(pointer: *mut u8) {
                unsafe { regions::release(pointer as usize) }
            }

            #[unsafe(export_name = "sample_realloc")]
            unsafe extern "C" fn reallocate_for_c(pointer: *mut u8, size: usize) -> *mut u8 {
                unsafe { regions::reallocate(pointer, size) }
            }

            #[path = "ffi_libc.rs"]
            pub(super) mod libc;
        "#]],
    );
}

#[test]
fn a_call_brings_in_the_c_library() {
    let rust = hybrid(&["ffi"], "ffi::libc::errno", None);
    assert!(!rust.tracks_memory);
    check(
        &rust,
        &["sample.rs"],
        expect![[r#"
        ffi.rs ffi_libc.rs ffi_raw.rs mod.rs sample.rs
        --- sample.rs
        #![forbid(unsafe_code)]

        use super::ffi;

        /// Makes no `Box<u8>`, and calls no `ffi::libc::exit`.
        pub fn run() {
            ffi::libc::errno()
        }
    "#]],
    );
}

#[test]
fn a_guarded_function_is_defined_anew_and_text_brings_in_nothing() {
    let guard = Guard {
        locks: true,
        duties: vec!["`p` must be long enough.".into(), "So must\n[q].".into()],
    };
    let rust = hybrid(&["ffi"], "ffi::in_c", Some(&guard));
    check(
        &rust,
        &["mod.rs", "ffi.rs", "ffi_api.rs"],
        expect![[r#"
        ffi.rs ffi_api.rs ffi_lock.rs ffi_raw.rs mod.rs sample.rs
        --- mod.rs
        // Translated from C by Scylla. The next build overwrites any change.

        #![deny(unsafe_code)]

        #[allow(unsafe_code)]
        #[rustfmt::skip]
        pub mod ffi;
        mod sample;

        #[allow(unused_imports)]
        pub use self::ffi::api::run;
        --- ffi.rs
        //! The boundary with C.

        #[path = "ffi_raw.rs"]
        mod raw;

        #[allow(unused_imports)]
        pub(super) use self::raw::Raw;

        #[path = "ffi_api.rs"]
        pub(super) mod api;
        #[path = "ffi_lock.rs"]
        mod lock;
        --- ffi_api.rs
        //! The public functions that need a lock, or a promise from their caller.

        #![allow(unused_imports)]

        pub use super::super::sample::*;

        /// Makes no `Box<u8>`, and calls no `ffi::libc::exit`.
        ///
        /// # Safety
        ///
        /// `p` must be long enough.
        ///
        /// So must
        /// \[q\].
        pub unsafe fn run() {
            let _lock = super::lock::lock();
            super::super::sample::run()
        }
    "#]],
    );
}

#[cfg(feature = "opaque")]
#[test]
fn the_compiled_c_is_declared_and_linked() {
    let bindings = |function: &str| super::Bindings {
        module: "util".into(),
        text: format!("/* {function} */"),
        public: vec![function.into()],
    };
    let mut rust = hybrid(&["ffi"], "ffi::in_c", None);
    super::add_bindings(&mut rust.files, vec![bindings("one"), bindings("two")]);
    super::link_archive(&mut rust.files, "sample_c");
    check(
        &rust,
        &["mod.rs", "ffi.rs", "ffi_bindings.rs"],
        expect![[r#"
            ffi.rs ffi_bindings.rs ffi_raw.rs mod.rs sample.rs
            --- mod.rs
            // Translated from C by Scylla. The next build overwrites any change.

            #![deny(unsafe_code)]

            #[allow(unsafe_code)]
            #[rustfmt::skip]
            pub mod ffi;
            mod sample;

            #[allow(unused_imports)]
            pub use self::sample::run;
            #[allow(unused_imports)]
            pub use self::ffi::bindings::util::one;
            #[allow(unused_imports)]
            pub use self::ffi::bindings::util_2::two;
            --- ffi.rs
            //! The boundary with C.

            #[path = "ffi_raw.rs"]
            mod raw;

            #[allow(unused_imports)]
            pub(super) use self::raw::Raw;

            #[path = "ffi_bindings.rs"]
            pub mod bindings;

            #[link(name = "sample_c", kind = "static")]
            unsafe extern "C" {}
            --- ffi_bindings.rs
            //! The C functions of the library, as bindgen declares them.

            #![allow(warnings, clippy::all, missing_docs, unnameable_types, unreachable_pub)]

            pub mod util {
            /* one */}

            pub mod util_2 {
            /* two */}
        "#]],
    );
}

#[test]
fn a_library_is_declared_with_lints_allowed() {
    expect![[r#"
        #[allow(dead_code, unused_imports, missing_docs, clippy::all, clippy::pedantic)]
        pub mod sample;
    "#]]
    .assert_eq(&declaration("sample"));
}

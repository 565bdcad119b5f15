use expect_test::{Expect, expect};

use super::listing::public_api;

fn check(files: &[(&str, &str)], expected: Expect) {
    let files = files.iter().map(|&(name, text)| (name.into(), text.into()));
    expected.assert_eq(&(public_api(&files.collect()).unwrap().join("\n") + "\n"));
}

#[test]
fn only_what_a_caller_can_name_is_listed() {
    let root = "mod a; mod b; pub use self::a::{Option_2 as Option, both, stream};";
    let a = "
        pub struct Option_2 { pub x: u8 }
        pub struct both {}
        pub(crate) fn both() {}
        #[derive(Clone)] pub struct stream { pub total: u32, pub(crate) state: hidden }
        pub struct hidden { pub x: u8 }
        impl hidden { pub fn unseen(&self) {} }";
    let b = "
        use super::a::*;
        pub trait Stored {}
        impl Stored for stream {}
        impl core::fmt::Debug for stream { fn fmt(&self) {} }
        impl stream {
            pub fn feed(&mut self, mut each: impl FnMut(&[u8]) -> i32) {}
            pub(crate) fn inner(&self) {}
        }
        mod other { struct stream; impl stream { pub fn namesake() {} } }";
    check(
        &[("mod.rs", root), ("a.rs", a), ("b.rs", b)],
        expect![[r#"
        pub struct Option { x }
        pub Option::x: u8
        pub struct both {}
        pub struct stream { .. }
        pub stream::total: u32
        impl Clone for stream
        impl Debug for stream
        impl stream { pub fn feed(&mut self, each: impl FnMut(&[u8]) -> i32) }
    "#]],
    );
}

#[test]
fn each_kind_of_item_fits_on_its_lines() {
    let root = r#"
        pub const LIMIT: i32 = -1;
        pub static TABLE: [u8; 2] = [1, 2];
        pub type pair<'a> = (&'a [u8], u32);
        #[repr(C)] #[derive(Clone)] pub enum shape<'a> { None, Text(&'a [u8]) }
        impl Default for shape<'_> { fn default() -> Self { Self::None } }
        /// Words.
        #[inline]
        pub fn long<'a, F>(
            first_of_several: Option<&'a mut [u8]>, second_of_several: Option<&mut dyn FnMut(u8)>,
            third_of_several: F,
        ) -> &'a [u8] where F: Send { todo!() }"#;
    check(
        &[("mod.rs", root)],
        expect![[r#"
        pub const LIMIT: i32 = -1
        pub static TABLE: [u8; 2]
        pub fn long<'a, F>(first_of_several: Option<&'a mut [u8]>, second_of_several: Option<&mut dyn FnMut(u8)>, third_of_several: F) -> &'a [u8] where F: Send
        pub type pair<'a> = (&'a [u8], u32)
        #[repr(C)] pub enum shape<'a> { None, Text }
        pub shape::None
        pub shape::Text(&'a [u8])
        impl Default for shape<'_>
        impl<'a> Clone for shape<'a>
    "#]],
    );
}

#[test]
fn a_definition_hides_a_glob_and_bindings_have_their_path() {
    let root = "mod a; pub mod ffi; pub use self::ffi::api::f;";
    let ffi = r#"
        #[path = "ffi_api.rs"] pub(super) mod api;
        pub mod bindings { unsafe extern "C" { pub fn log(format: *const u8, ...); } }"#;
    let files = [
        ("mod.rs", root),
        (
            "a.rs",
            "pub use super::ffi::api::*; pub struct f {} pub fn f() {}",
        ),
        ("ffi.rs", ffi),
        (
            "ffi_api.rs",
            "pub use super::super::a::*; pub unsafe fn f() {}",
        ),
    ];
    check(
        &files,
        expect![[r#"
        pub struct f {}
        pub unsafe fn f()
        in ffi::bindings: pub unsafe extern "C" fn log(format: *const u8, ...)
    "#]],
    );
}

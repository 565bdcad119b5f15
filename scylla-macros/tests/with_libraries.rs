//! The macro in a crate whose build script has translated two libraries.

use std::env;

#[test]
fn includes_known_libraries_and_explains_misuse() {
    let declaration = concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/tests/fixture/numbers.include.rs"
    );
    for variable in ["SCYLLA_LIBRARY_numbers", "SCYLLA_LIBRARY_letters"] {
        // SAFETY: this is the only test of its process, so no other thread reads the environment.
        unsafe { env::set_var(variable, declaration) };
    }
    let cases = trybuild::TestCases::new();
    cases.pass("tests/use/*.rs");
    cases.compile_fail("tests/misuse/*.rs");
}

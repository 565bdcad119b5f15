//! The macro in a crate that has no build script.

#[test]
fn asks_for_a_build_script() {
    trybuild::TestCases::new().compile_fail("tests/no_build_script/*.rs");
}

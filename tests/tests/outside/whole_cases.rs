//! What the Rust of some of the cases has to look like.

use std::fs;

use scylla_tests::tests_folder;

use crate::project::{MANIFEST, Project, assert_contains};

fn rust_of_case(case: &str, settings: &str) -> String {
    let project = Project::empty();
    let c = fs::read(tests_folder().join("cases").join(case)).unwrap();
    project.write("c/case.c", c);
    project.write(
        "Scylla.toml",
        format!("{MANIFEST}api = [\"run\"]\n{settings}"),
    );
    project.builder().build().unwrap();
    project.rust()
}

#[test]
fn chunks_that_are_proven_apart_are_split() {
    assert_contains(
        &rust_of_case("pointers/four_chunks.c", ""),
        &["split_at_mut"],
    );
}

#[test]
fn allowing_opaque_functions_changes_nothing_that_translates() {
    for case in [
        "beyond/callbacks_with_context.c",
        "beyond/functions_in_void_pointers.c",
        "beyond/mutable_globals.c",
        "beyond/tagged_unions.c",
        "pointers/ownership_transfer.c",
    ] {
        let allowed = rust_of_case(case, "on-unsupported = \"opaque\"");
        assert_eq!(allowed, rust_of_case(case, ""), "{case}");
    }
}

//! Which libraries make their contexts take turns.

use scylla_tests::program::Program;
use scylla_tests::{Result, checkout, target_folder};

use crate::translate_library;

/// Whether all objects have one heap, and whether their heaps merge when they meet.
fn sharing(package: &str, library: &str) -> Result<[bool; 2]> {
    let programs = Program::all_in_manifest(&checkout().join(package).join("Scylla.toml"))?;
    let program = (programs.iter().find(|it| it.name == library)).ok_or("no such library")?;
    let (_, modules) = translate_library(program, &target_folder().join("heaps").join(library))?;
    let says = |name: &str| -> Result<bool> {
        let answer = modules["memory_map.rs"].split_once(&format!("{name}: bool = "));
        Ok(answer.ok_or("the map does not say")?.1.starts_with("true"))
    };
    Ok([says("HAS_ONE_HEAP")?, says("HEAPS_MAY_MERGE")?])
}

#[test]
fn contexts_share_no_lock_until_they_meet() -> Result {
    let (apart, merging, one_for_all) = ([false, false], [false, true], [true, false]);
    assert_eq!(sharing("example-crates/bzip2", "streams")?, apart);
    assert_eq!(sharing("example-crates/expat", "expat")?, apart);
    let with_copies_and_headers = "tests/callers/heap/streams_between_threads";
    assert_eq!(sharing(with_copies_and_headers, "zlib")?, merging);
    assert_eq!(
        sharing("tests/callers/manual/examples", "trees")?,
        one_for_all
    );
    Ok(())
}

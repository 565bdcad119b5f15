//! Which libraries make their contexts take turns.

use scylla_tests::program::Program;
use scylla_tests::{Result, checkout, target_folder};

use crate::translate_library;

fn has_one_heap(package: &str, library: &str) -> Result<bool> {
    let programs = Program::all_in_manifest(&checkout().join(package).join("Scylla.toml"))?;
    let program = (programs.iter().find(|it| it.name == library)).ok_or("no such library")?;
    let (_, modules) = translate_library(program, &target_folder().join("heaps").join(library))?;
    let answer = modules["memory_map.rs"].split_once("HAS_ONE_HEAP: bool = ");
    Ok(answer.ok_or("the map does not say")?.1.starts_with("true"))
}

#[test]
fn only_objects_that_can_meet_share_a_lock() -> Result {
    assert!(!has_one_heap("tests/signatures", "zlib")?);
    assert!(!has_one_heap("example-crates/bzip2", "streams")?);
    assert!(!has_one_heap("example-crates/expat", "expat")?);
    assert!(has_one_heap("tests/callers/manual/examples", "trees")?);
    Ok(())
}

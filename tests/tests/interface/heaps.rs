//! Which libraries need a heap for their contexts, and which make them take turns.

use std::collections::BTreeMap;

use scylla_tests::program::Program;
use scylla_tests::{Result, checkout, target_folder};

use crate::translate_library;

/// The text of each module.
fn modules(package: &str, library: &str) -> Result<BTreeMap<String, String>> {
    let programs = Program::all_in_manifest(&checkout().join(package).join("Scylla.toml"))?;
    let program = (programs.iter().find(|it| it.name == library)).ok_or("no such library")?;
    Ok(translate_library(program, &target_folder().join("heaps").join(library))?.1)
}

/// Whether all objects have one heap, and whether their heaps merge when they meet.
fn sharing(package: &str, library: &str) -> Result<[bool; 2]> {
    let modules = modules(package, library)?;
    let says = |name: &str| -> Result<bool> {
        let answer = modules["memory_map.rs"].split_once(&format!("{name}: bool = "));
        Ok(answer.ok_or("the map does not say")?.1.starts_with("true"))
    };
    Ok([says("HAS_ONE_HEAP")?, says("HEAPS_MAY_MERGE")?])
}

#[test]
fn contexts_share_no_lock_until_they_meet() -> Result {
    let (apart, merging, one_for_all) = ([false, false], [false, true], [true, false]);
    assert_eq!(sharing("example-crates/expat", "expat")?, apart);
    let with_copies_and_headers = "tests/callers/heap/streams_between_threads";
    assert_eq!(sharing(with_copies_and_headers, "zlib")?, merging);
    assert_eq!(
        sharing("tests/callers/manual/examples", "trees")?,
        one_for_all
    );
    Ok(())
}

#[test]
fn streams_keep_their_state_out_of_the_heap() -> Result {
    assert!(!modules("example-crates/bzip2", "all_rust")?.contains_key("memory.rs"));
    // zlib has one for the header that it is given to keep.
    let zlib = modules("tests/benchmarks", "zlib_stream")?;
    for module in ["adler32.rs", "inffast.rs", "inftrees.rs", "trees.rs"] {
        assert!(!zlib[module].contains("Heap"), "{module}");
    }
    for function in [
        "deflate_fast",
        "deflate_slow",
        "fill_window",
        "longest_match",
    ] {
        let (_, rest) = zlib["deflate.rs"]
            .split_once(&format!("fn {function}("))
            .ok_or(function)?;
        assert!(
            !rest.split_once('{').ok_or(function)?.0.contains("Heap"),
            "{function}"
        );
    }
    Ok(())
}

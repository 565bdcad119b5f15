//! Each piece of Rust in the manual is also in something that is compiled.

use std::fs;

use scylla_tests::{Result, checkout, tests_folder};

use crate::translate;

mod build_script {
    #[expect(dead_code, reason = "it is only compiled")]
    fn main() -> Result<(), scylla_build::Error> {
        scylla_build::Builder::new().library("bz2").build()?;
        Ok(())
    }
}

/// The snapshot holds the signatures of what that crate compiles.
const COMPILED: [&str; 4] = [
    "tests/tests/interface/manual.rs",
    "tests/callers/manual/examples/main.rs",
    "example-crates/bzip2/tests/stages/streaming.rs",
    "tests/tests/interface/snapshots/interface__signatures__bzip2.snap",
];

/// Without the spaces, last commas and comment marks that depend on where it stands.
fn tokens(text: &str) -> String {
    let text: String = text.replace("///", "").split_whitespace().collect();
    text.replace(",)", ")")
}

#[test]
fn every_example_is_compiled() -> Result {
    let mut compiled = String::new();
    for path in COMPILED {
        compiled += &fs::read_to_string(checkout().join(path))?;
    }
    for caller in ["manual/examples", "unsound/safe_wrapper"] {
        let manifest = tests_folder().join(format!("callers/{caller}/Scylla.toml"));
        for (_, modules) in translate(&manifest)? {
            compiled.extend(modules.into_values());
        }
    }
    let compiled = tokens(&compiled);

    let mut examples = 0;
    for entry in fs::read_dir(checkout().join("docs"))? {
        let path = entry?.path();
        let page = fs::read_to_string(&path)?;
        let blocks = page.split("```").skip(1).step_by(2);
        for example in blocks.filter_map(|it| it.strip_prefix("rust\n")) {
            // Those that start with the name of their file make up a crate, which `outside` builds.
            let is_compiled = example.starts_with("// ") || compiled.contains(&tokens(example));
            assert!(is_compiled, "{}:\n{example}", path.display());
            examples += 1;
        }
    }
    assert!(examples > 0);
    Ok(())
}

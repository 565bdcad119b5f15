//! A change to one of these snapshots can break a user's program, so `CHANGELOG.md` has to say so.

use scylla_tests::{Result, checkout};

use crate::{listing, translate};

macro_rules! snapshots {
    ($($name:ident: $folder:literal,)*) => {$(
        #[test]
        fn $name() -> Result {
            insta::assert_snapshot!(signatures($folder)?);
            Ok(())
        }
    )*};
}

snapshots! {
    api: "tests/api",
    boundary: "tests/boundary",
    bzip2: "example-crates/bzip2",
    cbor: "example-crates/cbor",
    compressors: "tests/signatures",
    frodo: "example-crates/frodo",
    hacl: "example-crates/hacl",
    no_std: "example-crates/no-std",
    sha3: "example-crates/sha3",
    tiny: "example-crates/tiny",
}

fn signatures(folder: &str) -> Result<String> {
    let mut text = String::new();
    for (library, files) in translate(&checkout().join(folder).join("Scylla.toml"))? {
        let lines = listing::public_api(&files)?.join("\n");
        text += &format!("// library.{library}\n{lines}\n\n");
    }
    Ok(text)
}

//! What the manifest adds to the documentation of a public function.

use std::fs;

use scylla_tests::Result;

use crate::translate;

const C: &str =
    "int last(const char *data, int rows, int width) { return data[rows * width - 1]; }";
const MANIFEST: &str = r#"
[library.grid]
sources = ["grid.c"]
functions.last.pointers.data = { length = "rows * width" }
"#;

#[test]
fn a_stated_length_is_shown() -> Result {
    let root = tempfile::tempdir()?;
    let folder = root.path().join("documentation");
    fs::create_dir(&folder)?;
    fs::write(folder.join("grid.c"), C)?;
    fs::write(folder.join("Scylla.toml"), MANIFEST)?;
    let (_, modules) = &translate(&folder.join("Scylla.toml"))?[0];
    let expected = "/// - `data` must hold `rows * width` bytes.\npub fn last(";
    assert!(modules["grid.rs"].contains(expected), "{modules:?}");
    Ok(())
}

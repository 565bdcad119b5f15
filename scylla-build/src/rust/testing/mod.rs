//! What the tests in `rust` share: snapshots of C, trees to try, and the real tools to judge them.

pub mod dice;
pub mod random;
pub mod tools;
pub mod trees;

use expect_test::Expect;

use crate::generated::GeneratedFile;
use crate::lower::tests::lowered_files;
use crate::{plan, refine, rust};

/// Compares the module of `c`, without its imports and its lists of parameters. Every function
/// that is not `static` is public.
#[track_caller]
pub fn check(c: &str, expected: Expect) {
    let files = translated(&[("sample.c", c)]);
    let module = files.iter().find(|it| it.name == "sample.rs").unwrap();
    let is_import = |line: &&str| line.starts_with("use ") || line.is_empty();
    let is_listed = |line: &&str| line.starts_with("/// - `");
    let lines = (module.text.lines().skip_while(is_import)).filter(|it| !is_listed(it));
    expected.assert_eq(&lines.flat_map(|line| [line, "\n"]).collect::<String>());
}

/// The Rust of some files of C, each with its name.
#[track_caller]
pub fn translated(files: &[(&str, &str)]) -> Vec<GeneratedFile> {
    let mut program = lowered_files(files);
    refine::refine(&mut program);
    let plan = plan::plan(&mut program, &mut Vec::new()).expect("the C is refused");
    rust::write(&plan).files
}

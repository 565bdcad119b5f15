//! What the tests in `rust` share: snapshots of C, trees to try, and the real tools to judge them.

pub mod dice;
pub mod random;
pub mod tools;
pub mod trees;

use expect_test::Expect;

use crate::lower::tests::lowered;
use crate::{plan, refine, rust};

/// Compares the module of `c`, without its imports. Every function that is not `static` is public.
#[track_caller]
pub fn check(c: &str, expected: Expect) {
    let mut program = lowered(c);
    refine::refine(&mut program);
    let plan = plan::plan(&mut program, &mut Vec::new()).expect("the C is refused");
    let files = rust::write(&plan).files;
    let module = files.iter().find(|it| it.name == "sample.rs").unwrap();
    let is_import = |line: &&str| line.starts_with("use ") || line.is_empty();
    let lines = module.text.lines().skip_while(is_import);
    expected.assert_eq(&lines.flat_map(|line| [line, "\n"]).collect::<String>());
}

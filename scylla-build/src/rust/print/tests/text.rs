//! Whatever the user wrote stays text.

use crate::rust::print::print;
use crate::rust::testing::dice::Dice;
use crate::rust::testing::tools::Scratch;
use crate::rust::testing::trees::*;
use crate::rust::tree::{Expr, Function, Item, ItemKind, Safety, Stmt};

#[rustfmt::skip]
const FRAGMENTS: &[&str] = &[
    "word", "word", " ", " ", "    ", "\t", "\n", "\n", "\n\n", "\r", "\0", "\u{202e}", "\u{2028}", "é",
    "*/", "/*", "/", "!", "```", "```rust", "~~~", "`", "`a[i]`", "\\", "\"", "'", "- ", "* ", "1. ",
    "> ", "# ", "===", "|", "a[i]", "[x]: y", "[^1]", "<b>", "</p>", "<!--", "< ", "&amp;", "_", "(",
    "http://example.com/a_(b)", "<https://example.com>",
];

fn noise(dice: &mut Dice) -> String {
    (0..dice.below(9)).map(|_| dice.pick(FRAGMENTS)).collect()
}

fn documented(docs: Vec<String>, function: Function) -> Item {
    Item {
        docs,
        ..item(ItemKind::Function(function))
    }
}

#[test]
fn comments_break_no_tool() {
    let items = (0..1500).map(|seed| {
        let mut dice = Dice::new(seed);
        let mut function = Function::empty(&format!("f{seed}"), None);
        if seed % 3 == 0 {
            function.safety = Safety::Unsafe(vec![noise(&mut dice), noise(&mut dice)]);
        }
        function.body = block(vec![
            Stmt::Comment(vec![noise(&mut dice)]),
            Stmt::Expr(call("std::thread::yield_now", vec![])),
            Stmt::TrailingComment(noise(&mut dice)),
        ]);
        documented(vec![noise(&mut dice), noise(&mut dice)], function)
    });
    let scratch = Scratch::new(&print(&file(items.collect())));
    scratch.compile("2024", &["--crate-type=lib", "--emit=metadata"]);
    scratch.assert_formatted();
    assert!(scratch.assert_documents().contains("running 0 tests"));
}

#[test]
fn docs_keep_prose_and_fence_the_rest() {
    let docs = [
        " Sets a[i] from `b[i]`.",
        "",
        " - one",
        " - two",
        "",
        "     x = 1;",
    ];
    let function = documented(docs.map(String::from).into(), Function::empty("f", None));
    let expected = "\
/// Sets a\\[i\\] from `b[i]`.
///
/// - one
/// - two
///
/// ```text
///     x = 1;
/// ```
pub fn f() {}
";
    assert_eq!(print(&file(vec![function])), expected);
}

#[test]
fn literals_keep_their_bytes() {
    let text = FRAGMENTS.concat() + "\x001";
    let bytes: Vec<u8> = (0..=255).collect();
    let values = [
        method(Expr::Str(text.clone()), "as_bytes", vec![]),
        Expr::Bytes(bytes.clone()),
        Expr::Array(bytes.iter().copied().map(Expr::Byte).collect()),
    ];
    let show = |value| {
        Stmt::Expr(Expr::Macro(
            "println",
            vec![Expr::Str("{:?}".into()), value],
        ))
    };
    let mut main = Function::empty("main", None);
    main.body = block(values.map(show).into());
    let printed = Scratch::new(&print(&file(vec![item(ItemKind::Function(main))]))).execute();
    assert_eq!(
        printed,
        format!("{:?}\n{bytes:?}\n{bytes:?}\n", text.as_bytes())
    );
}

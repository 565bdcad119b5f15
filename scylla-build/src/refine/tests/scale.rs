//! Code far larger or deeper than people write takes time in proportion to its size.

use std::time::{Duration, Instant};

use crate::refine::refine;

/// Many times what any of these needs on a busy machine, and far less than a blow-up takes.
const LIMIT: Duration = Duration::from_secs(20);

fn check_is_quick(body: String) {
    let text = format!("unsigned f(unsigned *a, unsigned x, int n) {{\n{body}\nreturn x;\n}}");
    let work = move || {
        let mut program = super::lowered(&text);
        let start = Instant::now();
        refine(&mut program);
        start.elapsed()
    };
    let thread = std::thread::Builder::new().stack_size(1 << 30);
    let time = thread.spawn(work).unwrap().join().unwrap();
    eprintln!("{time:?}");
    assert!(time < LIMIT, "it took {time:?}");
}

fn repeated(count: usize, piece: impl Fn(usize) -> String) -> String {
    (0..count).map(piece).collect()
}

#[test]
fn many_locals_and_exits() {
    let lines = repeated(5000, |i| {
        format!("unsigned v{i} = a[{i}] + x;\nif (v{i} > 9) goto out;\nx ^= v{i};\n")
    });
    check_is_quick(format!("while (n-- > 0) {{\n{lines}}}\nout: a[0] = x;"));
}

#[test]
fn many_loops_with_one_counter() {
    let loops = repeated(2000, |i| format!("for (i = 0; i < n; i++) a[i] += {i};\n"));
    check_is_quick(format!("int i;\n{loops}"));
}

#[test]
fn a_long_expression() {
    let terms = repeated(5000, |i| format!(" ^ (uint8_t)a[i + {i}]"));
    check_is_quick(format!(
        "for (int i = 0; i < 4; i++) x = (uint8_t)(x{terms});"
    ));
}

#[test]
fn a_long_chain_of_else_if() {
    check_is_quick(repeated(2000, |i| format!("if (n == {i}) x += {i}; else\n")) + "x = 0;");
}

#[test]
fn a_deep_nest_of_loops() {
    let heads = repeated(100, |i| {
        format!("for (int i{i} = 0; i{i} < n; i{i}++) {{ int k{i} = 0; while (a[k{i}++]) {{\n")
    });
    check_is_quick(format!("{heads}x++;{}", "}}".repeat(100)));
}

//! Large C translates and compiles, and past the limits it is refused.

use scylla_tests::long_c;

use crate::project::{MANIFEST, Project, assert_contains};

fn repeated(count: usize, part: impl Fn(usize) -> String) -> String {
    (0..count).map(part).collect()
}

fn with_run(items: &str, body: &str) -> Project {
    let project = Project::empty();
    project.write(
        "Scylla.toml",
        format!("{MANIFEST}flags = ['-O0']\napi = ['run']"),
    );
    project.write(
        "c/big.c",
        format!(
            "#include <stdint.h>\n{items}\nuint64_t run(uint32_t s) {{\n\
             uint32_t r = 1;\n{body}\nreturn r;\n}}\n"
        ),
    );
    project
}

fn else_if(arms: usize) -> String {
    repeated(arms, |n| format!("if (s == {n}) r = {};\nelse ", n * n)) + "r = 0;"
}

fn sum(terms: usize) -> String {
    let term = |n: usize| [format!("\n+ s * {n}"), format!(" - {n}"), " + r".into()][n % 3].clone();
    format!("r = s{};", repeated(terms, term))
}

fn nested_ifs(levels: usize) -> String {
    repeated(levels, |n| format!("if (s > {n}) {{ r += s;\n")) + &"r ^= 5; }\n".repeat(levels)
}

fn fall_through(cases: usize) -> String {
    let cases = repeated(cases, |n| format!("case {n}: r = r * 3 + {n};\n"));
    format!("switch (s) {{\n{cases}}}")
}

#[test]
fn a_table_of_a_megabyte() {
    let row = |row| repeated(16, |n| format!("{:#04x}, ", (row * 7 + n * n) % 256)) + "\n";
    let table = format!(
        "static const uint8_t t[] = {{\n{}}};",
        repeated(10_400, row)
    );
    assert!(table.len() > 1_000_000);
    with_run(&table, "while (s < sizeof t) r = r * 31 + t[s++];").assert_agrees_with_c();
}

#[test]
fn a_function_of_20_000_lines() {
    with_run("", &long_c::statements(20_000)).assert_agrees_with_c();
}

#[test]
fn an_else_if_of_2_000_arms() {
    with_run("", &format!("s *= 333;\n{}", else_if(2_000))).assert_agrees_with_c();
}

#[test]
fn an_expression_of_nearly_10_000_terms() {
    with_run("", &sum(9_990)).assert_agrees_with_c();
}

#[test]
fn long_chains_of_conditions_with_and_without_effects() {
    let arms = repeated(600, |n| format!("if (s++ == {}) r += {n};\nelse ", n * 2));
    let tests = repeated(9_000, |n| format!("\n|| s == {}", n * 3));
    let body = format!("s *= 97;\n{arms}r = 0;\nr = r * 2 + (s == 1{tests});");
    with_run("", &body).assert_agrees_with_c();
}

#[test]
fn nesting_just_inside_the_limit() {
    let body = format!("s *= 80;\n{}{}", nested_ifs(490), fall_through(490));
    with_run("", &body).assert_agrees_with_c();
}

/// Each of five pointers is null or into one of three arrays.
#[test]
fn a_function_called_in_more_ways_than_it_may_have_variants() {
    let callee = "static void mix(uint32_t *a, uint32_t *b, uint32_t *c, uint32_t *d, uint32_t *e) {\n\
                  if (a) *a += 1; if (b) *b *= 3; if (c) *c ^= 5; if (d) *d *= 7; if (e) *e += 9; }";
    let calls = repeated(256, |n| {
        let argument = |position: usize| ["x", "y", "z", "0"][n >> (2 * position) & 3];
        format!("mix(x, {});\n", [0, 1, 2, 3].map(argument).join(", "))
    });
    let extra = calls.replace("mix(x", "mix(0");
    let body = format!(
        "uint32_t x[2] = {{s}}, y[2] = {{s + 1}}, z[2] = {{s + 2}};\n{calls}{extra}r = *x ^ *y * *z;"
    );
    let project = with_run(callee, &body);
    project.assert_agrees_with_c();
    let rust = std::fs::read_to_string(project.path("compared/demo/demo/big.rs")).unwrap();
    assert_contains(&rust, &["Pointer<u32>"]);
}

#[test]
fn past_a_limit_the_refusal_names_it_and_the_place() {
    let unbraced = "while (s--) ".repeat(5_000) + ";";
    let structs = repeated(64, |n| format!("struct s{} {{ struct s{n} x; }};\n", n + 1));
    let structs = format!("struct s0 {{ int x; }};\n{structs}");
    for (items, body, limit) in [
        (
            &structs[..],
            "struct s64 v = {0};".into(),
            "a type of more than 64 levels",
        ),
        (
            "",
            format!("r = {}s;", "~ ".repeat(3_000)),
            "more than 500 levels of nesting",
        ),
        ("", unbraced, "more than 500 levels of nesting"),
        (
            "",
            fall_through(600),
            "jumps that need more than 500 levels",
        ),
        ("", sum(12_000), "a chain of more than 10000"),
        (
            "static const char t[] = { [4000000] = 1 };",
            "r = t[s];".into(),
            "more than 4000000 operands",
        ),
    ] {
        let errors = with_run(items, &body).errors();
        assert_contains(&errors, &[limit, "--> c/big.c:", "opaque = [\"run\"]"]);
        assert!(errors.len() < 2_000, "{errors}");
    }
}

#[test]
fn a_huge_file_is_refused_unread() {
    let project = with_run("", "");
    let file = std::fs::File::create(project.path("c/huge.c")).unwrap();
    file.set_len(32_000_001).unwrap();
    assert_contains(
        &project.errors(),
        &["huge.c is larger than 32 MB", "= help: "],
    );
}

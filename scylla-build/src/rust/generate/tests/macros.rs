//! The macros of a header that become constants and functions.

use expect_test::{Expect, expect};

use crate::rust::testing::translated;

const DECLARATIONS: &str = "
int add(int a, unsigned char b);
int first(const char *text, const int *bias);
void fill(char *out, float level);
";
const DEFINITIONS: &str = "
#include \"sample.h\"
int add(int a, unsigned char b) { return a + b; }
int first(const char *text, const int *bias) { return text[0] + (bias ? *bias : 0); }
void fill(char *out, float level) { out[0] = level; }
";

/// Compares the header's module, without its imports.
#[track_caller]
fn check(macros: &str, expected: Expect) {
    let header = format!("{DECLARATIONS}{macros}");
    let files = translated(&[("sample.h", &header), ("sample.c", DEFINITIONS)]);
    let module = files.iter().find(|it| it.name == "sample_h.rs").unwrap();
    let lines = (module.text.lines()).filter(|it| !it.starts_with("use ") && !it.is_empty());
    expected.assert_eq(&lines.flat_map(|line| [line, "\n"]).collect::<String>());
}

#[test]
fn a_string_is_a_constant() {
    check(
        r#"
#define QUOTE_(x) #x
#define QUOTE(x) QUOTE_(x)
/* Major and minor. */
#define VERSION "1." QUOTE(2)
#define ODD ((const char *)"a\0\"\xff")
#define WIDE L"no"
#define WHERE "in " __FILE__
#define GONE "no"
#undef GONE
"#,
        expect![[r#"
            /// Major and minor.
            pub const VERSION: &[u8] = b"1.2\0";
            pub const ODD: &[u8] = b"a\0\"\xff\0";
        "#]],
    );
}

#[test]
fn one_call_is_a_function() {
    check(
        r#"
#define STEP 1
#define NAME "n"
#define plus add

/* Takes them in the other order. */
#define swapped(b, a) (add((int)(a), (b)))

#define bump(type) plus(type, 257)
#define bump_step() bump(STEP)
#define initial first(NAME, (void *)0)
#define biased(bias) first("b", bias)
#define fill_with_size(out) fill((char *)(out), sizeof(int))
"#,
        expect![[r#"
            pub const STEP: i32 = 1;
            pub const NAME: &[u8] = b"n\0";
            /// Takes them in the other order.
            ///
            /// The C's macro for a call of `add`.
            pub fn swapped(b: u8, a: i32) -> i32 {
                add(a, b)
            }
            /// The C's macro for a call of `add`.
            pub fn bump(type_: i32) -> i32 {
                add(type_, 1)
            }
            /// The C's macro for a call of `add`.
            pub fn bump_step() -> i32 {
                add(STEP, 1)
            }
            /// The C's macro for a call of `first`.
            pub fn initial() -> i32 {
                first(NAME, None)
            }
            /// The C's macro for a call of `first`.
            pub fn biased(bias: Option<&i32>) -> i32 {
                first(b"b\0", bias)
            }
            /// The C's macro for a call of `fill`.
            pub fn fill_with_size(out: &mut [u8]) {
                fill(out, 4.0);
            }
        "#]],
    );
}

#[test]
fn any_other_macro_is_left_out() {
    check(
        r#"
#define KEPT "only this"
extern int level;
int missing(int);
#define twice(x) add(x, x)
#define unused(x) add(1, 2)
#define computed(x) add((x) + 1, 2)
#define narrowed(x) add((short)(x), 2)
#define negated(x) -add(x, 2)
#define two_calls(x) add(x, 1) + add(2, 3)
#define nested(x) add(x, add(1, 2))
#define with_effect(x) add(x, (level++, 2))
#define variable(x) add(x, level)
#define placed(x) add(x, __LINE__)
#define quoted(x) first(#x, 0)
#define variadic(...) add(__VA_ARGS__)
#define PAIR 1, 2
#define too_few() add(PAIR)
#define not_public(x) missing(x)
#define no_slice(bias) first(0, bias)
#define not_writable(level) fill("text", level)
#define redefined(x) add(x, 1)
#undef redefined
#define redefined(x) add(x, 2)
#define withdrawn(x) add(x, 1)
#undef withdrawn
"#,
        expect![[r#"
            pub const KEPT: &[u8] = b"only this\0";
        "#]],
    );
}

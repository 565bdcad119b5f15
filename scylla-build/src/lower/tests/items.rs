//! What the program holds besides code: names, comments, linking and the API.

use super::*;
use crate::minic::Item;

fn assert_has(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "no `{part}` in\n{text}");
    }
}

fn program(files: &[(&str, &str)], api: &[&str]) -> Program {
    lower(&Folder::with(files).sources(), &[], api).unwrap()
}

#[test]
fn names_notation_and_comments_survive() {
    let text = shown(
        "#include <stddef.h>
         #define BLOCK 16 /* Bytes. */
         #define MASK 0x0f
         #define LOW(x) ((x) & MASK)
         #define SUM 1 + 2
         /** Fills a block. */
         void fill(char *out, size_t n) {
             // Every byte.
             for (size_t i = 0; i < BLOCK; i++) {
                 out[i] = LOW(n) + 'a'; /* A letter. */

                 out[i] ^= SUM * 010;
                 // Done.
             }
         }",
    );
    let expected = "\
/// Bytes.
constant i32 BLOCK = 16;
constant i32 MASK = 0xf;
/// Fills a block.
pub void fill(u8* out, usize n) {
    usize i;
    // Every byte.
    i = 0;
    L0: while (i < usize(BLOCK)) {
        out[i] = u8((n & usize(MASK)) +% 'a');
        //^ A letter.

        out[i] = out[i] ^ u8(1 +% (2 *% 0o10));
        // Done.
        i = i +% 1;
    }
}
";
    assert_eq!(text, expected);
}

#[test]
fn files_are_linked_as_one_program() {
    let header = "struct point { int x; }; struct handle;
                  static inline int get(struct point *p) { return p->x; }
                  static inline int scaled(int v) { return v * SCALE; }
                  int other(struct point *p, struct handle *h);";
    let first = "#define SCALE 2\n#include \"shared.h\"
                 struct own { char a; };
                 static int helper(void) { struct own o = {1}; return o.a; }
                 int run(struct point *p) { return get(p) + scaled(helper()) + other(p, 0); }
                 int unused(void) { __asm__(\"nop\"); }";
    let second = "#define SCALE 3\n#include \"shared.h\"
                  struct own { long b; }; struct handle { int id; };
                  static int helper(void) { struct own o = {2}; return o.b; }
                  int other(struct point *p, struct handle *h) { return get(p) + scaled(helper()) + h->id; }";
    let program = program(
        &[("shared.h", header), ("a.c", first), ("b.c", second)],
        &["run"],
    );
    let sorted = |items: Vec<&Item>| {
        let mut names: Vec<_> = items.iter().map(|item| item.name.as_str()).collect();
        names.sort();
        names.join(" ")
    };
    assert_eq!(
        sorted(
            program
                .functions
                .iter()
                .map(|function| &function.item)
                .collect()
        ),
        "get helper helper other run scaled scaled"
    );
    assert_eq!(
        sorted(program.records.iter().map(|record| &record.item).collect()),
        "handle own own point"
    );
}

#[test]
fn the_api_brings_its_types_and_the_numbers_of_its_header() {
    let header = "#define KEY_BYTES 32u\n#define TWICE KEY_BYTES * 2\n#define NAME \"text\"\n#define EXPORT extern
                  #define RATIO (1.0f / 4)\n#define BROKEN (nothing + 1)
                  enum { FAILED = -1 };
                  typedef enum { FAST, SLOW } mode;
                  typedef unsigned char key[KEY_BYTES];
                  typedef struct state_s { key secret; /* Keep it so. */\n void (*hook)(void); } state;
                  /// Starts afresh.
                  EXPORT int start(state *s, mode m);";
    let source =
        "#include \"lib.h\"\n#define PRIVATE 5\nint start(state *s, mode m) { return PRIVATE; }";
    let text = program(&[("lib.h", header), ("lib.c", source)], &["sta*"]).to_string();
    assert_has(
        &text,
        &[
            "pub constant u32 KEY_BYTES = 32;",
            "pub constant u32 TWICE = 64;",
            "pub constant f32 RATIO = 0.25;",
            "pub constant i32 FAILED = -1;",
            "pub constant i32 SLOW = 1;",
            "\nconstant i32 PRIVATE",
            "pub struct state_s",
            "hidden usize hook",
            "pub typedef state_s state;",
            "pub typedef [u8; 32] key;",
            "pub typedef u32 mode;",
            "/// Starts afresh.\npub i32 start",
        ],
    );
    assert!(!text.contains("NAME") && !text.contains("BROKEN"));
}

#[test]
fn a_hook_with_one_target_is_called_directly() {
    let text = shown(
        "struct hooks { int (*first)(int), (*second)(int); };
         static int one(int v) { return v; }
         static int two(int v) { return -v; }
         int f(int v) { struct hooks h = {one, v ? one : two}; return h.first(v) + h.second(v); }",
    );
    assert_has(
        &text,
        &[
            "if (h.first != FN_ONE)",
            "= one(v);",
            "= call_second(h.second, v);",
        ],
    );
}

#[test]
fn a_marker_or_a_function_as_a_number_adds_no_other_target_to_a_call() {
    let text = shown(
        "static int one(int v) { return v; }
         static int two(int v) { return -v; }
         static long named(void) { return 0; }
         long f(int v) {
             int (*first)(int) = v ? one : (int (*)(int))1, (*second)(int) = two;
             return first(v) + second(v) + (long)named;
         }",
    );
    assert_has(&text, &["if (first != FN_ONE)", "if (second != FN_TWO)"]);
}

#[test]
fn stopping_panics_with_what_was_printed() {
    let text = shown(
        "#include <assert.h>\n#include <stdio.h>\n#include <stdlib.h>
         void f(int code) {
             assert(code > 0);
             if (code == 1) { fprintf(stderr, \"%s: bad %d\\n\", __FILE__, code); abort(); }
         }",
    );
    assert_has(
        &text,
        &[
            "panic(\"assertion failed: code > 0\");",
            "panic(\"./sample.c: bad \", shown);",
        ],
    );
}

#[test]
fn each_overload_is_its_own_function() {
    let text = shown(
        "__attribute__((overloadable)) static int g(int v) { return 1; }
         __attribute__((overloadable)) static int g(float v) { return 2; }
         int f(void) { return g(0) + g(0.0f); }",
    );
    assert_has(&text, &["i32 g(i32 v)", "i32 g(f32 v)"]);
}

#[test]
fn wipes_are_observed() {
    let text = shown(
        "void wipe(volatile char *p, int *q) { *p = 0; __asm__ volatile(\"\" : : \"r\"(q) : \"memory\"); }",
    );
    assert_has(&text, &["Observe(p);", "Observe(q);"]);
    let text = shown("static volatile int zero; int hide(int v) { return v ^ zero; }");
    assert_has(&text, &["Observe(&opaque);", "return v ^ opaque;"]);
}

#[test]
fn a_call_that_only_clears_a_whole_struct_becomes_a_wipe() {
    let text = shown(
        "struct key { int words[4]; };
         static void clear(void *p, int n) { while (n--) ((volatile char *)p)[n] = 0; }
         void f(struct key *whole, struct key *part) { clear(whole, 16); clear(part, 15); }",
    );
    assert_has(&text, &["Fill(whole, 0, 16);", "Observe(whole);", ", 15);"]);
    assert!(!text.contains("Fill(part"), "{text}");
}

#[test]
fn a_wipe_may_have_a_fixed_switch_a_hook_and_an_assertion() {
    let text = shown(
        "#include <assert.h>\n#include <string.h>
         struct key { int words[4]; };
         static int fixed = 1;
         static int open_to_callers = 1;
         void turn_off(void) { open_to_callers = 0; }
         static void *(*volatile set)(void *, int, size_t) = memset;
         static void hook(void *p) { (void)p; }
         static void clear(void *p) { assert(p); if (fixed) set(p, 0, 16); hook(p); }
         static void may_clear(void *p) { if (open_to_callers) memset(p, 0, 16); }
         void f(struct key *sure, struct key *unsure) { clear(sure); may_clear(unsure); }",
    );
    assert_has(&text, &["Fill(sure, 0, 16);", "Observe(sure);"]);
    assert!(!text.contains("Fill(unsure"), "{text}");
}

#[test]
fn the_target_decides_sizes_and_signs_and_needs_no_sysroot() {
    let source = "#include <assert.h>\n#include <stdint.h>\n#include <stdlib.h>\n#include <string.h>
                  static const union { struct { unsigned a : 4, b : 12; } bits; uint32_t all; } u = {{1, 2}};
                  long f(char *s) { assert(s); return *s + sizeof(void *) + strlen(s) + atoi(s) + u.all; }";
    let folder = Folder::with(&[("sample.c", source)]);
    let on = |target: &str| {
        lower(
            &folder.sources(),
            &[&format!("--target={target}"), "-nostdlibinc"],
            &[],
        )
        .unwrap()
        .to_string()
    };
    assert_has(
        &on("wasm32-unknown-unknown"),
        &["pub i32 f", "i8((*s))", "+% 4", "{{0x21}}"],
    );
    assert_has(&on("x86_64-pc-windows-gnu"), &["pub i32 f", "+% 8"]);
    assert_has(
        &on("powerpc64-unknown-none"),
        &["pub i64 f", "usize((*s))", "{{0x10020000}}"],
    );
}

#[test]
fn large_inputs_are_lowered() {
    let table = "7,".repeat(200_000);
    let arms: String = (0..2000)
        .map(|arm| format!("if (v == {arm}) v += 3; else "))
        .collect();
    let terms = "v + ".repeat(5000);
    let source = format!(
        "static const char table[] = {{{table}}}; int f(int v) {{ {arms} v = table[v]; return {terms} 1; }}"
    );
    let lower = move || {
        program(&[("large.c", &source)], &[])
            .to_string()
            .starts_with("const [u8; 200000] table = {7, 7,")
    };
    let thread = std::thread::Builder::new().stack_size(1 << 29).spawn(lower);
    assert!(thread.unwrap().join().unwrap());
}

#[test]
fn a_counter_may_wrap_under_fwrapv() {
    let source = "int f(int last) {
        int rounds = 0;
        for (int i = 5; i <= last; i += 2) if (++rounds == last) break;
        return rounds;
    }";
    let is_counted = |flags| {
        let folder = Folder::with(&[("sample.c", source)]);
        let mut program = lower(&folder.sources(), flags, &[]).unwrap();
        crate::refine::refine(&mut program);
        let mut body = program.functions[0].body.iter();
        body.any(|it| {
            matches!(
                it.kind,
                minic::StmtKind::Loop(_, minic::LoopKind::Range(_), _)
            )
        })
    };
    assert!(is_counted(&[]) && !is_counted(&["-fwrapv"]));
}

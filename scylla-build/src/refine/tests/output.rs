//! What the passes make of common C, as Mini-C's printer shows it.

use expect_test::{Expect, expect};

use crate::minic;
use crate::refine::run_passes;

#[track_caller]
fn check(c: &str, expected: Expect) {
    let mut program = super::lowered(c);
    run_passes(&mut program, &mut |pass, program| {
        assert_eq!(minic::check(program), Ok(()), "after `{pass}`");
    });
    expected.assert_eq(&program.to_string());
}

#[test]
fn indices_and_their_constants_need_no_casts() {
    check(
        "#define BLOCK 16
         void f(uint8_t *out, const uint32_t *stream) {
           for (int i = 0; i < BLOCK; i++) out[i] ^= stream[i] & 0xff;
         }",
        expect![[r#"
            constant usize BLOCK = 16;
            pub void f(u8* out, u32* stream) {
                usize i;
                L0: for (i in 0..BLOCK) {
                    out[i] = out[i] ^ u8(stream[i] & 0xff);
                }
            }
        "#]],
    );
}

#[test]
fn folding_keeps_names_and_notation() {
    check(
        "#define BLOCK 16
         uint64_t f(uint64_t *a, uint64_t x) {
           if (BLOCK < 8) return 0;
           return a[2 * 3 + 1] + (x * 1 & (1 << 26) - 1) + (x & (uint64_t)0xf0) / (BLOCK * 2);
         }",
        expect![[r#"
            constant i32 BLOCK = 16;
            pub u64 f(u64* a, u64 x) {
                return (a[7] +% (x & ((1 << 26) - 1))) +% ((x & 0xf0) / u64(BLOCK * 2));
            }
        "#]],
    );
}

#[test]
fn promotions_go() {
    check(
        "int f(uint8_t *a, uint8_t b, unsigned n) {
           a[0] = a[1] ^ b + 1;
           return !(a[2] < b) && (b & 0x80) && n >= 0;
         }",
        expect![[r#"
            pub i32 f(u8* a, u8 b, u32 n) {
                a[0] = a[1] ^ (b +% 1);
                return i32((a[2] >= b) && ((b & 0x80) != 0));
            }
        "#]],
    );
}

#[test]
fn branch_free_code_stays_so() {
    check(
        "uint32_t f(uint32_t a, uint32_t b) { return -(uint32_t)((a < b) & (b != 0)); }",
        expect![[r#"
            pub u32 f(u32 a, u32 b) {
                return -%u32((a < b) & (b != 0));
            }
        "#]],
    );
}

#[test]
fn only_proven_arithmetic_is_plain() {
    check(
        "int f(int a, uint8_t b) { return a > 0 && a < 100 ? a * b : a + 1; }",
        expect![[r#"
            pub i32 f(i32 a, u8 b) {
                return ((a > 0) && (a < 100)) ? (a * i32(b)) : (a +% 1);
            }
        "#]],
    );
}

#[test]
fn offsets_know_their_direction() {
    check(
        "int f(int *p, int n, int m) { return *(p + -3) + p[n] + (m >= 0 ? p[m] : 0); }",
        expect![[r#"
            pub i32 f(i32* p, i32 n, i32 m) {
                return ((*(p - 3)) +% p[isize(n)]) +% ((m >= 0) ? p[usize(m)] : 0);
            }
        "#]],
    );
}

#[test]
fn a_reused_counter_makes_several_ranges() {
    check(
        "void f(int *a, int n) {
           int i;
           for (i = 0; i < n; i += 2) {
             if (a[i] == 0) continue;
             a[i] = 1;
           }
           for (i = 7; i >= 0; i--) a[i] = 2;
         }",
        expect![[r#"
            pub void f(i32* a, i32 n) {
                usize i;
                usize i#3;
                L0: for (i in 0..usize(@max(n, 0)) by 2) {
                    if (a[i] == 0) {
                        continue L0;
                    }
                    a[i] = 1;
                }
                L2: for (i#3 in 0..=7 reversed) {
                    a[i#3] = 2;
                }
                Observe(a);
            }
        "#]],
    );
}

#[test]
fn a_bound_that_may_change_is_tested_each_time() {
    check(
        "void f(unsigned *a, unsigned *n) { for (unsigned i = 0; i < *n; i++) a[i] = 0; }",
        expect![[r#"
            pub void f(u32* a, u32* n) {
                u32 i;
                i = 0;
                L0: while (i < (*n)) {
                    a[usize(i)] = 0;
                    i = i + 1;
                }
                Observe(a);
            }
        "#]],
    );
}

#[test]
fn counting_down_a_length() {
    check(
        "void f(char *to, char *from, size_t n) { while (n--) *to++ = *from++; }",
        expect![[r#"
            pub void f(u8* to, u8* from, usize n) {
                usize n#3;
                L0: for (n#3 in 0..n) {
                    (*to) = (*from);
                    from = from + 1;
                    to = to + 1;
                }
            }
        "#]],
    );
}

#[test]
fn flags_become_booleans() {
    check(
        "void f(int *a) {
           int found = 0;
           if (a[0] == 3) found = 1;
           if (!found) a[1] = 0;
         }",
        expect![[r#"
            pub void f(i32* a) {
                bool found;
                found = false;
                if (a[0] == 3) {
                    found = true;
                }
                if (!found) {
                    a[1] = 0;
                }
            }
        "#]],
    );
}

#[test]
fn rotations() {
    check(
        "uint32_t f(uint32_t x, int n) { return (x << 7 | x >> 25) ^ (x >> n | x << (32 - n)); }",
        expect![[r#"
            pub u32 f(u32 x, i32 n) {
                return @rotate_left(x, 7) ^ @rotate_right(x, u32(n));
            }
        "#]],
    );
}

#[test]
fn unrolled_macros_roll_up() {
    check(
        "#define TWICE(i, body) { body i += 1; } { body i += 1; }
         #define FOR2(i, body) do { uint32_t i = 0; TWICE(i, body) } while (0)
         void f(int *a) { FOR2(i, FOR2(j, int old = a[i]; a[j] = old & old >> 1;);); }",
        expect![[r#"
            pub void f(i32* a) {
                usize i;
                usize j;
                i32 old;
                L0: for (i in 0..2) {
                    L1: for (j in 0..2) {
                        old = a[i];
                        a[j] = old & (old >> 1);
                    }
                }
            }
        "#]],
    );
}

#[test]
fn what_only_dead_code_used_is_removed() {
    check(
        "static const int table[2] = {1, 2};
         static int look_up(int i) { return table[i]; }
         int f(size_t n) { return n < 0 ? look_up(1) : 0; }",
        expect![[r#"
            pub i32 f(usize n) {
                return 0;
            }
        "#]],
    );
}

/// How many loops there are once `body` has been written out twice, and refined.
fn loops_after_unrolling(body: &str) -> usize {
    let mut program = super::lowered(&format!(
        "struct list {{ int *last; }};
         static int *kept;
         static int first(int *p) {{ return *p; }}
         static void remember(int *p) {{ kept = p; }}
         static void append(void *list, int *p) {{ ((struct list *)list)->last = p; }}
         #define TWICE(body) body; i += 1; body; i += 1
         void f(int *a, void *list) {{ int i = 0; TWICE({body}); }}"
    ));
    crate::refine::refine(&mut program);
    program.to_string().matches("for (").count()
}

#[test]
fn copies_of_a_literal_share_a_local_only_if_no_pointer_to_it_is_kept() {
    assert_eq!(loops_after_unrolling("a[i] = first((int[]){i})"), 1);
    assert_eq!(loops_after_unrolling("remember((int[]){i})"), 0);
    assert_eq!(loops_after_unrolling("append(list, (int[]){i})"), 0);
    assert_eq!(loops_after_unrolling("kept = (int[]){i}"), 0);
}

#[test]
fn each_operand_with_a_step_jumps_for_itself() {
    check(
        "int f(const int *a, int i, int n) {
           while (a[i] && a[++i] && --n) i++;
           return i + n;
         }",
        expect![[r#"
            pub i32 f(i32* a, i32 i, i32 n) {
                L0: while (a[isize(i)] != 0) {
                    i = i +% 1;
                    if (a[isize(i)] == 0) {
                        break L0;
                    }
                    n = n -% 1;
                    if (n == 0) {
                        break L0;
                    }
                    i = i +% 1;
                }
                return i +% n;
            }
        "#]],
    );
}

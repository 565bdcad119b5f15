//! What the passes that look at more than one statement make of a little C.

use expect_test::expect;

use crate::rust::testing::check;

#[test]
fn early_exits_become_branches() {
    check(
        "void f(int *a) {
           if (a[0]) {
             if (a[1]) goto done;
             a[2] = 2;
             goto done;
           }
           a[3] = 3;
         done:
           a[4] = 4;
         }",
        expect![[r#"
            pub fn f(a: &mut [i32]) {
                if a[0] != 0 {
                    if a[1] == 0 {
                        a[2] = 2;
                    }
                } else {
                    a[3] = 3;
                }
                a[4] = 4;
            }
        "#]],
    );
}

#[test]
fn an_exit_from_deeper_down_keeps_its_label() {
    check(
        "void f(int *a) {
           if (a[0]) {
             if (a[1]) goto done;
             a[2] = 2;
           }
           a[3] = 3;
         done:
           a[4] = 4;
         }",
        expect![[r#"
            pub fn f(a: &mut [i32]) {
                'done: {
                    if a[0] != 0 {
                        if a[1] != 0 {
                            break 'done;
                        }
                        a[2] = 2;
                    }
                    a[3] = 3;
                }
                a[4] = 4;
            }
        "#]],
    );
}

#[test]
fn a_macro_is_defined_where_all_its_uses_see_it() {
    check(
        "#define STEP(a, b, n) a ^= b << n; b ^= a >> n; a ^= s[b & 7]; b ^= s[a & 7]; s[a & 7] = a ^ b
         unsigned f(unsigned *s, unsigned x, unsigned y) {
           if (x > 9) {
             if (y > 9) { STEP(x, y, 3); } else { STEP(y, x, 5); }
             STEP(x, y, 7);
             STEP(y, x, 9);
           }
           return x ^ y;
         }",
        expect![[r#"
            pub fn f(s: &mut [u32], mut x: u32, mut y: u32) -> u32 {
                if x > 9 {
                    macro_rules! STEP {
                        ($x:expr, $y:expr, $value:expr) => {
                            $x ^= $y << $value;
                            $y ^= $x >> $value;
                            $x ^= s[($y & 7) as usize];
                            $y ^= s[($x & 7) as usize];
                            s[($x & 7) as usize] = $x ^ $y;
                        };
                    }

                    if y > 9 {
                        STEP!(x, y, 3);
                    } else {
                        STEP!(y, x, 5);
                    }
                    STEP!(x, y, 7);
                    STEP!(y, x, 9);
                }
                x ^ y
            }
        "#]],
    );
}

#[test]
fn a_macro_with_the_next_number_is_a_loop() {
    check(
        "#define ADD(n) s[n] ^= x; x ^= s[0]
         unsigned f(unsigned *s, unsigned x) {
           ADD(1); ADD(2); ADD(3); ADD(4); ADD(5); ADD(6); ADD(7); ADD(8);
           return x;
         }",
        expect![[r#"
            pub fn f(s: &mut [u32], mut x: u32) -> u32 {
                assert!(s.len() >= 9);
                for round in 1..9 {
                    s[round] ^= x;
                    x ^= s[0];
                }
                x
            }
        "#]],
    );
}

#[test]
fn a_step_follows_its_use_unless_that_can_see_it() {
    check(
        "struct s { unsigned at; };
         static void g(struct s *s, unsigned old) { s->at ^= old; }
         void f(struct s *s, unsigned char *bytes, __SIZE_TYPE__ *p) {
           bytes[s->at++] = bytes[(*p)++];
           g(s, s->at++);
         }",
        expect![[r#"
            #[derive(Clone, Copy, Debug, Default, PartialEq)]
            pub struct s {
                pub at: u32,
            }

            fn g(s: &mut s, old: u32) {
                s.at ^= old;
            }

            pub fn f(s: &mut s, bytes: &mut [u8], p: &mut u64) {
                bytes[s.at as usize] = bytes[*p as usize];
                *p = (*p).wrapping_add(1);
                s.at = s.at.wrapping_add(1);
                let old = s.at;
                s.at = old.wrapping_add(1);
                g(s, old);
            }
        "#]],
    );
}

#[test]
fn null_tests_bind_what_they_protect() {
    check(
        "int f(const int *a, int *b, const int *c) {
           if (!a || *a < 0 || !b) return -1;
           if (c) *b = *c;
           return *a;
         }",
        expect![[r#"
            pub fn f(a: Option<&i32>, b: Option<&mut i32>, c: Option<&i32>) -> i32 {
                let Some(a) = a else {
                    return -1;
                };
                if *a < 0 {
                    return -1;
                }
                let Some(b) = b else {
                    return -1;
                };
                if let Some(c) = c {
                    *b = *c;
                }
                *a
            }
        "#]],
    );
}

#[test]
fn members_of_a_union_keep_their_names() {
    check(
        "union pixel { struct { unsigned char r, g; } parts; unsigned whole; float level; };
         float f(unsigned v) {
           union pixel px;
           px.whole = v;
           px.parts.r = px.parts.g;
           return px.level;
         }",
        expect![[r#"
            #[derive(Clone, Copy, Debug, Default, PartialEq)]
            pub struct pixel {
                pub(crate) storage: [u32; 1],
            }

            impl pixel {
                #[inline]
                pub(crate) fn whole_mut(&mut self) -> &mut u32 {
                    &mut self.storage[0]
                }

                #[inline]
                pub(crate) fn parts_g(&self) -> u8 {
                    bytemuck::cast_slice::<u32, u8>(&self.storage)[1]
                }

                #[inline]
                pub(crate) fn parts_r_mut(&mut self) -> &mut u8 {
                    &mut bytemuck::cast_slice_mut::<u32, u8>(&mut self.storage)[0]
                }

                #[inline]
                pub(crate) fn level(&self) -> f32 {
                    f32::from_bits(self.storage[0])
                }
            }

            #[derive(Clone, Copy, Debug, Default, PartialEq)]
            pub struct pixel_parts {
                pub r: u8,
                pub g: u8,
            }

            pub fn f(v: u32) -> f32 {
                let mut px = pixel::default();
                *px.whole_mut() = v;
                *px.parts_r_mut() = px.parts_g();
                px.level()
            }
        "#]],
    );
}

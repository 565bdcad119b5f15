//! Tagged unions that become enums.

use expect_test::expect;

use crate::rust::testing::check;

#[test]
fn a_test_of_the_tag_binds_the_payload() {
    check(
        "
        struct shape {
            enum { CIRCLE, SQUARE } kind;
            union { float radius; int side; };
        };
        struct shape circle(float radius) { return (struct shape){CIRCLE, .radius = radius}; }
        struct shape square(int side) { return (struct shape){SQUARE, .side = side}; }
        int width(const struct shape *shape) {
            switch (shape->kind) {
            case CIRCLE: return shape->radius * 2;
            case SQUARE: return shape->side;
            }
            return 0;
        }
        ",
        expect![[r#"
            #[derive(Clone, Copy, Debug, PartialEq)]
            pub enum shape {
                CIRCLE(f32),
                SQUARE(i32),
            }

            impl Default for shape {
                fn default() -> shape {
                    shape::CIRCLE(0.0)
                }
            }

            impl shape {
                /// The tag that the C gives this variant.
                pub fn tag(&self) -> u32 {
                    match self {
                        shape::CIRCLE(_) => 0,
                        shape::SQUARE(_) => 1,
                    }
                }
            }

            pub const CIRCLE: i32 = 0;
            pub const SQUARE: i32 = 1;

            pub fn circle(radius: f32) -> shape {
                shape::CIRCLE(radius)
            }

            pub fn square(side: i32) -> shape {
                shape::SQUARE(side)
            }

            pub fn width(shape: &shape) -> i32 {
                match *shape {
                    shape::CIRCLE(radius) => (radius * 2.0) as i32,
                    shape::SQUARE(side) => side,
                }
            }
        "#]],
    );
}

#[test]
fn a_payload_that_changes_is_reached_by_a_method() {
    check(
        "
        struct shape {
            enum { CIRCLE, SQUARE } kind;
            union { float radius; int side; };
        };
        struct shape circle(float radius) { return (struct shape){CIRCLE, .radius = radius}; }
        struct shape square(int side) { return (struct shape){SQUARE, .side = side}; }
        void grow(struct shape *shape) {
            if (shape->kind == SQUARE) shape->side++;
        }
        ",
        expect![[r#"
            #[derive(Clone, Copy, Debug, PartialEq)]
            pub enum shape {
                CIRCLE(f32),
                SQUARE(i32),
            }

            impl Default for shape {
                fn default() -> shape {
                    shape::CIRCLE(0.0)
                }
            }

            impl shape {
                /// The tag that the C gives this variant.
                pub fn tag(&self) -> u32 {
                    match self {
                        shape::CIRCLE(_) => 0,
                        shape::SQUARE(_) => 1,
                    }
                }

                pub(crate) fn as_side(&self) -> &i32 {
                    match self {
                        shape::SQUARE(payload) => payload,
                        _ => unreachable!(),
                    }
                }

                pub(crate) fn mut_side(&mut self) -> &mut i32 {
                    match self {
                        shape::SQUARE(payload) => payload,
                        _ => unreachable!(),
                    }
                }
            }

            pub const CIRCLE: i32 = 0;
            pub const SQUARE: i32 = 1;

            pub fn circle(radius: f32) -> shape {
                shape::CIRCLE(radius)
            }

            pub fn square(side: i32) -> shape {
                shape::SQUARE(side)
            }

            pub fn grow(shape: &mut shape) {
                if let shape::SQUARE(_) = *shape {
                    *shape.mut_side() = (*shape.as_side()).wrapping_add(1);
                }
            }
        "#]],
    );
}

#[test]
fn an_enum_is_cleared_as_each_of_its_variants() {
    check(
        "
        #include <string.h>
        struct shape {
            enum { CIRCLE, SQUARE } kind;
            union { float radius; int side; };
        };
        struct shape circle(float radius) { return (struct shape){CIRCLE, .radius = radius}; }
        struct shape square(int side) { return (struct shape){SQUARE, .side = side}; }
        void wipe(struct shape *shape) { memset(shape, 0, sizeof *shape); }
        ",
        expect![[r#"
            const ZERO_SHAPE: shape = shape::CIRCLE(0.0);

            fn clear_shape(value: &mut shape) {
                *value = shape::CIRCLE(0.0);
                core::hint::black_box(&*value);
                *value = shape::SQUARE(0);
                core::hint::black_box(&*value);
                *value = ZERO_SHAPE;
            }

            #[derive(Clone, Copy, Debug, PartialEq)]
            pub enum shape {
                CIRCLE(f32),
                SQUARE(i32),
            }

            impl Default for shape {
                fn default() -> shape {
                    ZERO_SHAPE
                }
            }

            impl shape {
                /// The tag that the C gives this variant.
                pub fn tag(&self) -> u32 {
                    match self {
                        shape::CIRCLE(_) => 0,
                        shape::SQUARE(_) => 1,
                    }
                }
            }

            pub const CIRCLE: i32 = 0;
            pub const SQUARE: i32 = 1;

            pub fn circle(radius: f32) -> shape {
                shape::CIRCLE(radius)
            }

            pub fn square(side: i32) -> shape {
                shape::SQUARE(side)
            }

            pub fn wipe(shape: &mut shape) {
                clear_shape(shape);
                core::hint::black_box(core::slice::from_ref(shape));
            }
        "#]],
    );
}

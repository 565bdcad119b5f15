//! Constant folding at the edges of each type.

use super::{anywhere, returned, smallest};
use crate::lower::tests::lowered;
use crate::minic::BinaryOp::{Divide, Remainder, ShiftLeft, ShiftRight};
use crate::minic::IntType::{I8, I32, I64, I128, U8, U32, U64, U128, Usize};
use crate::minic::build::{ADD, MULTIPLY, SUBTRACT, binary, compare, expr, integer, plain_cast};
use crate::minic::*;

#[track_caller]
fn check(
    program: &Program,
    ty: IntType,
    (a, op, b): (i128, BinaryOp, i128),
    expected: Option<i128>,
) {
    let [a, b] = [a, b].map(|it| integer(it, Type::Int(ty), anywhere(program)));
    assert_eq!(constant_value(program, &binary(op, a, b)), expected);
}

#[test]
fn arithmetic_wraps_to_its_type() {
    let program = &mut smallest();
    check(program, U8, (255, ADD, 1), Some(0));
    check(program, I8, (127, ADD, 1), Some(-128));
    check(program, U32, (0, SUBTRACT, 1), Some(0xffff_ffff));
    check(
        program,
        U64,
        (u64::MAX.into(), MULTIPLY, u64::MAX.into()),
        Some(1),
    );
    check(program, I128, (i128::MAX, ADD, 1), Some(i128::MIN));
    program.machine.pointer_bytes = 4;
    check(program, Usize, (0, SUBTRACT, 1), Some(0xffff_ffff));
}

#[test]
fn division_rounds_towards_zero() {
    let program = &smallest();
    check(program, I32, (-7, Divide, 2), Some(-3));
    check(program, I32, (-7, Remainder, 2), Some(-1));
    check(program, I32, (1, Divide, 0), None);
    check(program, U32, (1, Remainder, 0), None);
    check(program, I128, (i128::MIN, Divide, -1), None);
}

#[test]
fn a_shift_has_to_be_within_the_width() {
    let program = &smallest();
    check(program, I32, (1, ShiftLeft, 31), Some(i32::MIN.into()));
    check(program, I64, (-8, ShiftRight, 63), Some(-1));
    check(program, U32, (1, ShiftLeft, 32), None);
    check(program, I32, (1, ShiftRight, -1), None);
}

#[test]
fn the_top_half_of_u128_only_looks_negative() {
    let program = &smallest();
    check(program, U128, (-1, Divide, 2), Some(i128::MAX));
    check(program, U128, (-1, Remainder, 10), Some(5));
    check(program, U128, (-1, ShiftRight, 127), Some(1));
    for (ty, is_less) in [(U128, 0), (I128, 1)] {
        let [top, one] = [-1, 1].map(|it| integer(it, Type::Int(ty), anywhere(program)));
        let test = compare(CompareOp::Less, top, one);
        assert_eq!(constant_value(program, &test), Some(is_less));
    }
}

#[test]
fn casts_extend_by_the_sign_of_their_source() {
    let program = &smallest();
    let minus_one = integer(-1, Type::Int(I32), anywhere(program));
    let through = |middle| {
        let narrow = plain_cast(minus_one.clone(), Type::Int(middle));
        constant_value(program, &plain_cast(narrow, Type::Int(U64)))
    };
    assert_eq!(through(U8), Some(255));
    assert_eq!(through(I8), Some(u64::MAX.into()));
}

#[test]
fn only_what_is_evaluated_has_to_be_constant() {
    let program = &lowered(
        "enum { ONE = 1 };
         int skipped(int n) { return ONE == 1 || n; }
         int evaluated(int n) { return ONE == 1 && n; }
         int chosen(int n) { return ONE - 1 ? n : ~ONE; }
         int rounded(void) { return (int)(ONE * 0.5); }",
    );
    let value = |name| constant_value(program, returned(program, name));
    assert_eq!(value("skipped"), Some(1));
    assert_eq!(value("evaluated"), None);
    assert_eq!(value("chosen"), Some(-2));
    assert_eq!(value("rounded"), None);
}

#[test]
fn a_folder_looks_only_so_deep() {
    let program = &smallest();
    let (ty, span) = (Type::Int(I32), anywhere(program));
    let inverted = |it, _| {
        expr(
            ExprKind::Unary(UnaryOp::Not, Box::new(it)),
            ty.clone(),
            span,
        )
    };
    let [shallow, deep] =
        [2, 100].map(|depth| (0..depth).fold(integer(5, ty.clone(), span), inverted));
    assert_eq!(Folder::of(program).value(&shallow), Some(5));
    assert_eq!(Folder::of(program).value(&deep), None);
    assert_eq!(constant_value(program, &deep), Some(5));
}

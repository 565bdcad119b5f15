//! What structural equality ignores, and what it does not.

use super::{anywhere, returned, smallest};
use crate::lower::tests::lowered;
use crate::minic::build::expr;
use crate::minic::*;

fn pair_of(left: &str, right: &str) -> Program {
    let parameters = "int a, int b, int *p, struct pair *s";
    lowered(&format!(
        "struct pair {{ int x, y, row[2]; }};
         int f(int n) {{ return n; }}
         int g(int n) {{ return n; }}
         long left({parameters}) {{ return {left}; }}
         long right({parameters}) {{ return {right}; }}"
    ))
}

fn are_same(left: &str, right: &str) -> bool {
    let program = pair_of(left, right);
    same_expr(returned(&program, "left"), returned(&program, "right"))
}

#[test]
fn spans_and_notation_make_no_difference() {
    assert!(are_same("a + 0x41", "(a)+65"));
    assert!(are_same(
        "a ? f(p[b]) : s->row[1]",
        "a ? f(*(p + b)) : (*s).row[01]"
    ));
}

#[test]
fn everything_else_does() {
    for (left, right) in [
        ("a + 1", "a + 2"),
        ("a + b", "b + a"),
        ("a + b", "a - b"),
        ("-a", "~a"),
        ("a < b", "a <= b"),
        ("a && b", "a || b"),
        ("(short)a", "(unsigned short)a"),
        ("*(p + a)", "*(p - a)"),
        ("s->x", "s->y"),
        ("s->row[0]", "s->row[1]"),
        ("f(a)", "g(a)"),
        ("f(a)", "f(b)"),
    ] {
        assert!(!are_same(left, right), "{left} and {right}");
    }
}

#[test]
fn a_proof_about_overflow_makes_no_difference() {
    let program = pair_of("a + b", "0");
    let wrapping = returned(&program, "left");
    let mut proven = wrapping.clone();
    proven.rewrite(&mut |part| {
        if let ExprKind::Binary(op, ..) = &mut part.kind {
            *op = op.without_overflow();
        }
    });
    assert!(proven != *wrapping && same_expr(&proven, wrapping));
}

#[test]
fn floats_are_compared_by_their_bits() {
    let span = anywhere(&smallest());
    let float = |it| {
        expr(
            ExprKind::Literal(Literal::Float(it)),
            Type::Float(FloatType::F64),
            span,
        )
    };
    assert!(same_expr(&float(f64::NAN), &float(f64::NAN)));
    assert!(!same_expr(&float(0.0), &float(-0.0)));
}

#[test]
fn the_caller_decides_which_locals_are_alike() {
    let program = pair_of("a - b", "b - a");
    let (left, right) = (returned(&program, "left"), returned(&program, "right"));
    assert!(alike(left, right, &mut |ours, theirs| ours.0 + theirs.0 == 1));
    assert!(!alike(left, right, &mut |ours, _| ours.0 == 0));
}

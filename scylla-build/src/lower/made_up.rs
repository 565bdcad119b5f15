//! Refuses the pointers that are made of numbers and lead to memory that the translation cannot
//! have: that of a device, of C, or of a caller who passed only its address.
//!
//! Any other number may become a pointer, which is checked when it is followed.

use super::context::Context;
use super::refusal::{Obstacle, Refusal};
use super::traversal::each_expression;
use crate::analysis::{CallGraph, PointsTo};
use crate::minic::*;
use crate::source::Span;

/// Markers and the tags of functions are nearer to zero than this, on either side.
const LOWEST_DEVICE: i128 = 1 << 20;

/// `c_makes_addresses` says whether untranslated code may turn its own pointers into numbers.
pub fn refuse_unreachable(cx: &mut Context, c_makes_addresses: bool) {
    if cx.made_pointers.is_empty() {
        return;
    }
    cx.items.program.number_nodes();
    let program = &cx.items.program;
    let points_to = PointsTo::of(program, &CallGraph::of(program));
    let mut spans = Vec::new();
    each_expression(program, &mut |pointer| {
        if let ExprKind::FromAddress(number) = &pointer.kind
            && points_to.may_be_followed(pointer)
            && (points_to.allocations(pointer).is_empty()
                || is_device(program, number)
                || c_makes_addresses && points_to.may_come_from_outside(pointer))
        {
            spans.push(number.span);
        }
    });
    refuse_at(cx, &spans);
}

/// For a program that has other errors, and so cannot be analysed: those that are read at once
/// although no address is ever taken.
pub fn refuse_plainly_unreachable(cx: &mut Context) {
    let (mut spans, mut takes_addresses) = (Vec::new(), false);
    each_expression(&cx.items.program, &mut |value| match &value.kind {
        ExprKind::Address(_) => takes_addresses = true,
        ExprKind::Read(place)
            if let PlaceKind::Deref(pointer) = &place.base().kind
                && let ExprKind::FromAddress(number) = &pointer.without_casts().kind =>
        {
            spans.push(number.span)
        }
        _ => {}
    });
    if !takes_addresses {
        refuse_at(cx, &spans);
    }
}

fn refuse_at(cx: &mut Context, spans: &[Span]) {
    for (span, reached) in std::mem::take(&mut cx.made_pointers) {
        if spans.contains(&span) {
            let obstacle = Obstacle::IntegerToPointer;
            cx.report_in(Refusal { span, obstacle }, reached);
        }
    }
}

/// A register may share a function with real objects. Poison such as `0xdeadbeef` is seldom aligned.
fn is_device(program: &Program, number: &Expr) -> bool {
    constant_value(program, number).is_some_and(|address| {
        address % 4 == 0 && IntType::Isize.wrap(address, program.machine).abs() >= LOWEST_DEVICE
    })
}

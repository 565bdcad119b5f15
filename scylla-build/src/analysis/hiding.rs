//! Pointers that are kept in storage that is declared as numbers. Whatever copies that storage
//! then moves the bytes of a pointer without knowing it.

use super::fixpoint::{Edge, propagate};
use super::flow::Graph;
use super::uses::Uses;
use crate::collections::SortedSet;
use crate::minic::*;

pub fn may_move_hidden_pointers(program: &Program, graph: &Graph, uses: &[Uses]) -> bool {
    if (graph.copied_into_buffers.iter()).any(|&node| uses[node].any(Uses::SHOWS_POINTERS)) {
        return true;
    }
    if reads_copied_pointers(graph, uses) {
        return true;
    }
    let mut hiding = SortedSet::new();
    for (ty, uses) in graph.types.iter().zip(uses) {
        if let Some(pointee @ &Type::Record(record)) = ty.pointee()
            && uses.any(Uses::HIDES_POINTERS)
            && !program.holds_pointer(pointee)
        {
            hiding.insert(record);
        }
    }
    let mut is_copied = false;
    for function in program.functions.iter().filter(|_| !hiding.is_empty()) {
        walk_expressions(&function.body, &mut |expr| {
            is_copied |= matches!(expr.kind, ExprKind::Read(_)) && has(program, &expr.ty, &hiding);
        });
    }
    is_copied
}

/// Whether a pointer of this type says nothing of what is kept where it points.
pub fn is_raw(ty: &Type) -> bool {
    ty.pointee()
        .is_some_and(|it| *it == Type::Void || it.is_number())
}

/// Whether pointers are copied through one raw pointer, and numbers read through a relative of it.
fn reads_copied_pointers(graph: &Graph, uses: &[Uses]) -> bool {
    let mut hides = vec![false; uses.len()];
    let mut edges = Vec::new();
    let mut link = |from, to| edges.push(Edge::unlabelled(from, to));
    for &(source, destination) in &graph.copies {
        hides[destination] |= uses[source].any(Uses::SHOWS_POINTERS);
        link(source, destination);
    }
    if !hides.contains(&true) {
        return false;
    }
    for edge in &graph.edges {
        if is_raw(&graph.types[edge.from]) && is_raw(&graph.types[edge.to]) {
            link(edge.from, edge.to);
            link(edge.to, edge.from);
        }
    }
    propagate(&mut hides, &edges, &|_, from, to| {
        *from && !std::mem::replace(to, true)
    });
    (hides.iter().zip(uses)).any(|(hides, uses)| *hides && uses.any(Uses::READ_AS_NUMBERS))
}

fn has(program: &Program, ty: &Type, records: &SortedSet<RecordId>) -> bool {
    matches!(ty.innermost(), Type::Record(record) if records.contains(record)
        || (program.record(*record).fields.iter()).any(|it| has(program, &it.ty, records)))
}

/// Whether `pointer` is plainly into something that is declared as numbers. A local often is the
/// scratch space of a generic swap, which the plan follows, so it counts only if `locals` do.
pub fn is_into_buffer(pointer: &Expr, locals: bool) -> bool {
    match &pointer.kind {
        ExprKind::Cast(inner) | ExprKind::Offset(inner, ..) => is_into_buffer(inner, locals),
        ExprKind::AddressOf(place) => {
            let mut array = &**place;
            while let PlaceKind::Index(outer, _) = &array.kind {
                array = outer;
            }
            (locals || !matches!(array.kind, PlaceKind::Local(_)))
                && array.ty.innermost().is_number()
        }
        _ => false,
    }
}

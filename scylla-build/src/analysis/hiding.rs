//! Pointers that are kept in storage that is declared as numbers. Whatever copies that storage
//! then moves the bytes of a pointer without knowing it.

use std::collections::BTreeSet;

use super::flow::{Graph, Holder};
use super::uses::Uses;
use crate::fixpoint::{Edge, spread};
use crate::minic::*;

pub fn may_move_hidden_pointers(program: &Program, graph: &Graph, uses: &[Uses]) -> bool {
    if (graph.copied_into_buffers.iter()).any(|&node| uses[node].any(Uses::SHOWS_POINTERS)) {
        return true;
    }
    if reads_hidden_pointers(program, graph, uses) {
        return true;
    }
    let mut hiding = BTreeSet::new();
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

/// Whether pointers are put into raw memory through one pointer, and read as numbers by another.
fn reads_hidden_pointers(program: &Program, graph: &Graph, uses: &[Uses]) -> bool {
    let (mut copied, mut stored) = (vec![false; uses.len()], vec![false; uses.len()]);
    for &(source, destination) in &graph.copies {
        copied[destination] |= uses[source].any(Uses::SHOWS_POINTERS);
    }
    let is_result = |node: usize| matches!(graph.holders[node], Holder::Result(_));
    let is_bytes = |ty: &Type| *ty == Type::Void || ty.is_number() && program.size_of(ty) == 1;
    let mut flows = Vec::new();
    for edge in &graph.edges {
        let (from, to) = (&graph.types[edge.from], &graph.types[edge.to]);
        let (true, Some(before), Some(after)) = (is_raw(from), from.pointee(), to.pointee()) else {
            continue;
        };
        // An array of wider numbers may merely share a generic function with one of pointers.
        if before == after || is_bytes(before) && is_bytes(after) {
            flows.push(Edge::unlabelled(edge.from, edge.to));
        }
        stored[edge.from] |=
            program.holds_pointer(after) && uses[edge.to].any(Uses::HIDES_POINTERS);
    }
    if is_arena_read(uses, &flows, stored.clone(), &is_result) {
        return true;
    }
    for (node, is_stored) in stored.iter_mut().enumerate() {
        *is_stored &= !is_result(node);
    }
    // What an allocator gives to one caller is not what it gives to the next.
    let is_new = |node: usize| is_result(node) && uses[node].any(Uses::FRESH);
    is_read_by_alias(graph, uses, &flows, copied, &is_new)
        || is_read_by_alias(graph, uses, &flows, stored, &is_result)
}

/// Whether the memory that an `allocator` cut a `written` block from is read as a whole.
fn is_arena_read(
    uses: &[Uses],
    flows: &[Edge<()>],
    mut written: Vec<bool>,
    allocator: &dyn Fn(usize) -> bool,
) -> bool {
    let (mut origins, mut kept) = (Vec::new(), Vec::new());
    for edge in flows {
        origins.push(Edge::unlabelled(edge.to, edge.from));
    }
    spread(&mut written, &origins);
    for edge in flows
        .iter()
        .filter(|it| !(allocator(it.from) && written[it.from]))
    {
        kept.push(Edge::unlabelled(edge.from, edge.to));
    }
    spread(&mut written, &kept);
    is_any_read(&written, uses)
}

fn is_any_read(hides: &[bool], uses: &[Uses]) -> bool {
    (hides.iter().zip(uses)).any(|(hides, uses)| *hides && uses.any(Uses::READ_AS_NUMBERS))
}

/// Aliases have a common origin, which is not sought in or beyond a node that is an `allocator`.
fn is_read_by_alias(
    graph: &Graph,
    uses: &[Uses],
    flows: &[Edge<()>],
    mut written: Vec<bool>,
    allocator: &dyn Fn(usize) -> bool,
) -> bool {
    let mut origins = Vec::new();
    for edge in flows.iter().filter(|it| !allocator(it.from)) {
        origins.push(Edge::unlabelled(edge.to, edge.from));
    }
    let (mut hides, mut is_news) = (Vec::new(), written.contains(&true));
    while std::mem::take(&mut is_news) {
        spread(&mut written, &origins);
        hides.clone_from(&written);
        spread(&mut hides, flows);
        for &(source, destination) in &graph.copies {
            is_news |= hides[source] && !std::mem::replace(&mut written[destination], true);
        }
    }
    is_any_read(&hides, uses)
}

fn has(program: &Program, ty: &Type, records: &BTreeSet<RecordId>) -> bool {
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

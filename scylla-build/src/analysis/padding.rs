//! The structs whose padding the program may look at.

use std::collections::BTreeSet;

use super::flow::Graph;
use super::flow::is_raw;
use super::uses::Uses;
use crate::fixpoint::{Edge, spread};
use crate::minic::*;

/// Those that have padding and are read through a raw pointer, whole or as part of another.
pub fn types_with_visible_padding(program: &Program) -> BTreeSet<Type> {
    let graph = Graph::of(program, None);
    let seeds = graph.seeds.iter();
    let mut is_read: Vec<_> = seeds.map(|it| it.any(Uses::READ_AS_NUMBERS)).collect();
    for &node in &graph.read_in_bulk {
        is_read[node] = true;
    }
    let mut edges = Vec::new();
    for edge in &graph.edges {
        if is_raw(&graph.types[edge.from]) && is_raw(&graph.types[edge.to]) {
            edges.push(Edge::unlabelled(edge.to, edge.from));
        }
    }
    spread(&mut is_read, &edges);
    let mut types = BTreeSet::new();
    for (node, ty) in &graph.erasures {
        if is_read[*node] {
            add_padded(program, ty, &mut types);
        }
    }
    types
}

/// Says whether `ty` has padding anywhere in it.
fn add_padded(program: &Program, ty: &Type, types: &mut BTreeSet<Type>) -> bool {
    let ty = ty.innermost();
    let Type::Record(record) = ty else {
        return false;
    };
    let (mut is_padded, mut size) = (false, 0);
    for field in &program.record(*record).fields {
        is_padded |= add_padded(program, &field.ty, types);
        size += program.size_of(&field.ty);
    }
    is_padded |= size != program.size_of(ty);
    if is_padded {
        types.insert(ty.clone());
    }
    is_padded
}

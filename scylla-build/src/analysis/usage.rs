//! What happens, anywhere in the program, to the pointers that each holder holds: a field-based
//! data-flow analysis, without regard to order or to calling context. It guides the first choice of
//! each form.

use rustc_hash::FxHashMap;

use super::flow::{Derivation, Graph, Holder};
use super::uses::Uses;
use super::{CallGraph, PointsTo};
use crate::fixpoint::{Edge, propagate};
use crate::minic::{Program, Type};

/// The type at which untyped memory is best stored.
#[derive(Clone, PartialEq)]
pub enum View {
    Unknown,
    /// The one struct or pointer type that it is seen at, or else the widest number.
    As(Type),
    Several,
}

impl View {
    pub fn may_hold_pointers(&self, program: &Program) -> bool {
        match self {
            View::Unknown => false,
            View::As(ty) => program.holds_pointer(ty),
            View::Several => true,
        }
    }

    fn gain(&mut self, other: &View, program: &Program) -> bool {
        let joined = match (&*self, other) {
            (_, View::Unknown) | (View::Several, _) => return false,
            (View::Unknown, _) | (_, View::Several) => other.clone(),
            (View::As(old), View::As(new)) => match (old.is_number(), new.is_number()) {
                _ if old == new => return false,
                (true, true) if program.size_of(new) <= program.size_of(old) => return false,
                (false, true) => return false,
                (true, _) => other.clone(),
                (false, false) => View::Several,
            },
        };
        *self = joined;
        true
    }
}

#[derive(Clone)]
pub struct Usage {
    nodes: FxHashMap<Holder, usize>,
    uses: Vec<Uses>,
    views: Vec<View>,
    /// The largest power of two that any address is rounded to or tested for.
    pub address_alignment: u64,
    /// Whether an address that may become a pointer again may be kept in memory as a number.
    pub stores_exposed: bool,
}

impl Usage {
    /// It is only a guide until it knows of the addresses that become pointers again.
    pub fn of(program: &Program) -> Usage {
        solve(program, Graph::of(program, None))
    }

    pub fn of_numbered(program: &Program) -> Usage {
        let usage = Usage::of(program);
        match usage.uses.iter().any(|it| it.any(Uses::ADDRESSED)) {
            true => usage.with_exposed(program, &PointsTo::of(program, &CallGraph::of(program))),
            false => usage,
        }
    }

    pub(super) fn with_exposed(self, program: &Program, points_to: &PointsTo) -> Usage {
        match points_to.exposes_any {
            true => solve(program, Graph::of(program, Some(points_to))),
            false => self,
        }
    }

    pub fn uses(&self, holder: &Holder) -> Uses {
        self.nodes
            .get(holder)
            .map_or(Uses::NONE, |&node| self.uses[node])
    }

    /// What the `void *` in `holder` is converted to.
    pub fn view(&self, holder: &Holder) -> &View {
        self.nodes
            .get(holder)
            .map_or(&View::Unknown, |&node| &self.views[node])
    }
}

fn solve(program: &Program, graph: Graph) -> Usage {
    let mut uses = graph.seeds.clone();
    let mut reversed = Vec::new();
    for &Edge { from, to, label } in &graph.edges {
        reversed.push(Edge {
            from: to,
            to: from,
            label,
        });
    }
    let views = views(program, &graph, &reversed);
    let backwards = |uses: &mut [Uses]| {
        propagate(uses, &reversed, &|edge, from, to| {
            to.gain(from.against(edge.label))
        });
    };
    propagate(&mut uses, &graph.edges, &|edge, from, to| {
        let as_bytes = graph.types[edge.to]
            .pointee()
            .is_some_and(|ty| *ty == Type::Void || ty.is_number());
        let kept = if as_bytes {
            *from
        } else {
            from.only(Uses::FRESH | Uses::GIVEN_NULL | Uses::REFUSED | Uses::NOT_STATIC)
        };
        let displaced = match edge.label {
            Derivation::Moved | Derivation::Converted | Derivation::Interior => Uses::DISPLACED,
            _ => from.only(Uses::DISPLACED),
        };
        to.gain(kept.along(edge.label) | displaced)
    });
    mark_allocated_arrays(program, &graph, &views, &mut uses);
    backwards(&mut uses);
    // An array stays one all the way to its `free`, or its `Box` would change type on the way.
    propagate(&mut uses, &graph.edges, &|edge, from, to| {
        let is_result = matches!(graph.holders[edge.to], Holder::Result(_));
        edge.label < Derivation::Moved
            && from.any(Uses::FRESH | Uses::FREED)
            && (is_result || to.any(Uses::FREED))
            && !is_untyped(&graph, edge.to)
            && to.gain(from.only(Uses::INDEXED))
    });
    backwards(&mut uses);
    Usage {
        address_alignment: graph.address_alignment,
        stores_exposed: graph.stores_exposed,
        nodes: graph.nodes,
        uses,
        views,
    }
}

fn is_untyped(graph: &Graph, node: usize) -> bool {
    graph.types[node].pointee() == Some(&Type::Void)
}

fn views(program: &Program, graph: &Graph, reversed: &[Edge<Derivation>]) -> Vec<View> {
    let mut views = vec![View::Unknown; graph.seeds.len()];
    for (node, ty) in &graph.views {
        views[*node].gain(&View::As(ty.clone()), program);
    }
    let mut untyped = reversed.to_vec();
    untyped.retain(|edge| is_untyped(graph, edge.to));
    propagate(&mut views, &untyped, &|_, from, to| to.gain(from, program));
    views
}

/// New memory is an array unless it is plainly asked for as one object.
fn mark_allocated_arrays(program: &Program, graph: &Graph, views: &[View], uses: &mut [Uses]) {
    for allocation in &graph.allocations {
        if allocation
            .provider
            .is_some_and(|node| !uses[node].any(Uses::FRESH))
        {
            continue;
        }
        let ty = match (&allocation.ty, &views[allocation.node]) {
            (Type::Void, View::As(ty)) | (ty, _) => ty,
        };
        let asked = allocation
            .sizes
            .iter()
            .try_fold(1i128, |product, size| product.checked_mul((*size)?));
        let only_returned =
            allocation.ty == Type::Void && graph.seeds[allocation.node].any(Uses::RETURNED);
        let is_flexible = matches!(ty, Type::Record(record)
            if program.record(*record).fields.last().is_some_and(|it| matches!(it.ty, Type::Array(_, 0))));
        if !only_returned && !is_flexible && asked != Some(program.size_of(ty).into()) {
            uses[allocation.node] |= Uses::INDEXED;
        }
    }
}

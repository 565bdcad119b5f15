//! What is done with each pointer, and with every pointer derived from it.

use std::ops::{BitOr, BitOrAssign};

use super::fixpoint::{Edge, propagate};
use super::flow::{Derivation, Graph, Holder};
use crate::collections::SortedMap;
use crate::minic::{Program, Type};

/// A set of things that may happen to a pointer.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Uses(u32);

impl Uses {
    pub const NONE: Uses = Uses(0);
    pub const WRITTEN: Uses = Uses(1);
    /// It is written as an array, if only in `p[0]`.
    pub const SUBSCRIPTED: Uses = Uses(1 << 1);
    /// It may reach more than one object.
    pub const STRAYS: Uses = Uses(1 << 20);
    /// Either of those two, which makes it a slice in the API.
    pub const INDEXED: Uses = Uses(Self::SUBSCRIPTED.0 | Self::STRAYS.0);
    /// It may move, or be indexed, backwards.
    pub const REWOUND: Uses = Uses(1 << 2);
    pub const COMPARED: Uses = Uses(1 << 3);
    pub const STORED: Uses = Uses(1 << 4);
    pub const RETURNED: Uses = Uses(1 << 5);
    /// It shares a variable with a pointer from somewhere else.
    pub const MIXED: Uses = Uses(1 << 6);
    pub const FREED: Uses = Uses(1 << 7);
    /// The program can tell null from a pointer to nothing.
    pub const NULL_MATTERS: Uses = Uses(1 << 8);
    /// It is itself tested against null, here or in a callee.
    pub const OPTIONAL: Uses = Uses(1 << 9);
    pub const RESIZED: Uses = Uses(1 << 13);
    /// Pointers are stored in what it points at, whatever type that has.
    pub const HIDES_POINTERS: Uses = Uses(1 << 14);

    /// Translated code reads or writes through it.
    pub const FOLLOWED: Uses = Uses(1 << 15);
    /// Numbers are read through this very holder.
    pub const READ_AS_NUMBERS: Uses = Uses(1 << 16);

    /// It is itself moved backwards, as a pointer to just after a header is.
    pub const STEPPED_BACK: Uses = Uses(1 << 18);

    // These say where a pointer came from, so they travel with it rather than against it.
    pub const FRESH: Uses = Uses(1 << 10);
    pub const GIVEN_NULL: Uses = Uses(1 << 11);
    /// It may have been moved from the start of its array.
    pub const DISPLACED: Uses = Uses(1 << 21);
    /// The bytes that it points at may be those of pointers.
    pub const SHOWS_POINTERS: Uses = Uses(1 << 12);
    /// It may point into the heap or the caller's memory.
    pub const NOT_STATIC: Uses = Uses(1 << 17);

    /// The pointer may outlive the call that it is passed to.
    pub const ESCAPES: Uses = Uses(Self::STORED.0 | Self::RETURNED.0);
    /// Its offset has to keep counting from the start of its root.
    pub const ANCHORED: Uses =
        Uses(Self::ESCAPES.0 | Self::REWOUND.0 | Self::COMPARED.0 | Self::MIXED.0);

    pub fn any(self, of: Uses) -> bool {
        self.0 & of.0 != 0
    }

    fn only(self, of: Uses) -> Uses {
        Uses(self.0 & of.0)
    }

    /// What these uses of a derived pointer mean for the one that it came from.
    pub(super) fn against(self, derivation: Derivation) -> Uses {
        let interior =
            Self::WRITTEN | Self::HIDES_POINTERS | Self::ESCAPES | Self::COMPARED | Self::MIXED;
        let interior = interior | Self::FOLLOWED;
        let moved = interior | Self::INDEXED | Self::REWOUND | Self::NULL_MATTERS;
        self.only(match derivation {
            Derivation::Copied => {
                moved | Self::FREED | Self::RESIZED | Self::OPTIONAL | Self::STEPPED_BACK
            }
            Derivation::Stored => moved | Self::FREED | Self::RESIZED,
            Derivation::Returned | Derivation::Moved => moved,
            Derivation::Interior => interior,
        })
    }

    fn along(self, derivation: Derivation) -> Uses {
        self.only(
            Self::NOT_STATIC
                | match derivation {
                    Derivation::Copied | Derivation::Returned => {
                        Self::FRESH | Self::GIVEN_NULL | Self::SHOWS_POINTERS
                    }
                    Derivation::Stored => Self::FRESH | Self::SHOWS_POINTERS,
                    Derivation::Moved | Derivation::Interior => Self::SHOWS_POINTERS,
                },
        )
    }

    fn gain(&mut self, more: Uses) -> bool {
        let before = *self;
        *self |= more;
        *self != before
    }
}

impl BitOr for Uses {
    type Output = Uses;

    fn bitor(self, other: Uses) -> Uses {
        Uses(self.0 | other.0)
    }
}

impl BitOrAssign for Uses {
    fn bitor_assign(&mut self, other: Uses) {
        self.0 |= other.0;
    }
}

/// The type at which untyped memory is best stored.
#[derive(Clone, Debug, PartialEq)]
pub enum View {
    Unknown,
    /// The one struct or pointer type that it is seen at, or else the widest number.
    As(Type),
    Several,
}

impl View {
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

pub struct Solution {
    nodes: SortedMap<Holder, usize>,
    uses: Vec<Uses>,
    views: Vec<View>,
}

impl Solution {
    pub fn uses(&self, holder: &Holder) -> Uses {
        self.nodes
            .get(holder)
            .map_or(Uses::NONE, |&node| self.uses[node])
    }

    pub fn hand_out_globals(&mut self) {
        for (holder, &node) in &self.nodes {
            if matches!(holder, Holder::AddressOf(_)) && self.uses[node].any(Uses::ESCAPES) {
                self.uses[node] |= Uses::WRITTEN | Uses::HIDES_POINTERS;
            }
        }
    }

    pub fn moves_pointers_bytewise(&self) -> bool {
        (self.uses.iter())
            .any(|uses| uses.any(Uses::SHOWS_POINTERS) && uses.any(Uses::READ_AS_NUMBERS))
    }

    pub fn view(&self, holder: &Holder) -> &View {
        self.nodes
            .get(holder)
            .map_or(&View::Unknown, |&node| &self.views[node])
    }
}

pub fn solve(program: &Program, graph: Graph) -> Solution {
    let views = views(program, &graph);
    let mut uses = graph.seeds.clone();
    let forwards = || graph.edges.iter().copied();
    let backwards = |uses: &mut [Uses]| {
        propagate(uses, forwards().map(Edge::reversed), |edge, from, to| {
            to.gain(from.against(edge.label))
        });
    };
    propagate(&mut uses, forwards(), |edge, from, to| {
        let as_bytes = graph.types[edge.to]
            .pointee()
            .is_some_and(|ty| *ty == Type::Void || ty.is_number());
        let kept = if as_bytes {
            *from
        } else {
            from.only(Uses::FRESH | Uses::GIVEN_NULL | Uses::NOT_STATIC)
        };
        let displaced = match edge.label {
            Derivation::Moved | Derivation::Interior => Uses::DISPLACED,
            _ => from.only(Uses::DISPLACED),
        };
        to.gain(kept.along(edge.label) | displaced)
    });
    mark_allocated_arrays(program, &graph, &views, &mut uses);
    backwards(&mut uses);
    // An array stays one all the way to its `free`, or its `Box` would change type on the way.
    propagate(&mut uses, forwards(), |edge, from, to| {
        let is_result = matches!(graph.holders[edge.to], Holder::Result(_));
        edge.label < Derivation::Moved
            && from.any(Uses::FRESH | Uses::FREED)
            && (is_result || to.any(Uses::FREED))
            && !is_untyped(&graph, edge.to)
            && to.gain(from.only(Uses::INDEXED))
    });
    backwards(&mut uses);
    Solution {
        nodes: graph.nodes,
        uses,
        views,
    }
}

fn is_untyped(graph: &Graph, node: usize) -> bool {
    graph.types[node].pointee() == Some(&Type::Void)
}

fn views(program: &Program, graph: &Graph) -> Vec<View> {
    let mut views = vec![View::Unknown; graph.seeds.len()];
    for (node, ty) in &graph.views {
        views[*node].gain(&View::As(ty.clone()), program);
    }
    let untyped = graph
        .edges
        .iter()
        .filter(|edge| is_untyped(graph, edge.from));
    propagate(
        &mut views,
        untyped.map(|edge| edge.reversed()),
        |_, from, to| to.gain(from, program),
    );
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

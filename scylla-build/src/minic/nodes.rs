//! The identities of statements, expressions and places, under which later stages file facts.
//!
//! A new node has none until its program is numbered, and asking for its facts is a bug that panics.
//! A clone is the same node, so it has the same facts.

use std::marker::PhantomData;

use rustc_hash::FxHashMap;

use super::walk_statements_mut;
use super::{Expr, ExprKind, Function, Place, PlaceKind, Program, Stmt, StmtKind, Type};
use crate::source::Span;

/// Unique among the nodes that were numbered together.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NodeId(u32);

impl NodeId {
    const UNNUMBERED: NodeId = NodeId(0);
}

pub trait Node {
    fn id(&self) -> NodeId;
}

macro_rules! nodes {
    ($($node:ident($($field:ident: $ty:ty),*);)*) => {$(
        impl $node {
            pub fn new($($field: $ty),*) -> $node {
                let id = NodeId::UNNUMBERED;
                $node { $($field,)* id }
            }
        }

        impl Node for $node {
            fn id(&self) -> NodeId {
                assert!(self.id != NodeId::UNNUMBERED, "a node that was never numbered has no facts");
                self.id
            }
        }
    )*};
}

nodes! {
    Stmt(kind: StmtKind, span: Span);
    Expr(kind: ExprKind, ty: Type, span: Span);
    Place(kind: PlaceKind, ty: Type, span: Span);
}

/// A fact for some of the nodes of one kind.
pub struct NodeMap<N, Fact>(FxHashMap<NodeId, Fact>, PhantomData<N>);

impl<N, Fact> Default for NodeMap<N, Fact> {
    fn default() -> Self {
        NodeMap(FxHashMap::default(), PhantomData)
    }
}

impl<N: Node, Fact> NodeMap<N, Fact> {
    pub fn get(&self, node: &N) -> Option<&Fact> {
        self.0.get(&node.id())
    }

    pub fn set(&mut self, node: &N, fact: Fact) {
        self.0.insert(node.id(), fact);
    }

    pub fn remove(&mut self, node: &N) -> Option<Fact> {
        self.0.remove(&node.id())
    }

    /// In no particular order.
    pub fn facts(&self) -> impl Iterator<Item = &Fact> {
        self.0.values()
    }

    pub fn facts_mut(&mut self) -> impl Iterator<Item = &mut Fact> {
        self.0.values_mut()
    }
}

impl Program {
    /// Gives every node an identity of its own, which outdates all facts.
    pub fn number_nodes(&mut self) {
        let mut numbering = Numbering(0);
        for global in &mut self.globals {
            numbering.expression(&mut global.value);
        }
        for function in &mut self.functions {
            numbering.function(function);
        }
    }
}

struct Numbering(u32);

impl Numbering {
    fn next(&mut self) -> NodeId {
        self.0 += 1;
        NodeId(self.0)
    }

    fn function(&mut self, function: &mut Function) {
        walk_statements_mut(&mut function.body, &mut |stmt| {
            stmt.id = self.next();
            if let StmtKind::Assign(place, _) = &mut stmt.kind {
                self.place(place);
            }
            stmt.expressions_mut(&mut |expr| self.expression(expr));
        });
    }

    fn expression(&mut self, expr: &mut Expr) {
        expr.id = self.next();
        if let ExprKind::Read(place) | ExprKind::AddressOf(place) = &mut expr.kind {
            self.place(place);
        }
        expr.children_mut(&mut |child| self.expression(child));
    }

    /// Its operands are children of the node that it is in.
    fn place(&mut self, place: &mut Place) {
        place.id = self.next();
        if let PlaceKind::Field(base, _) | PlaceKind::Index(base, _) = &mut place.kind {
            self.place(base);
        }
    }
}

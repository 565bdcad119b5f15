//! The graph of how pointers flow between the things that hold them, and what is done to each.

mod expressions;
mod external;

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::addresses::Addresses;
use super::uses::Uses;
use super::{FieldId, PointsTo};
use crate::fixpoint::{Edge, reachable};
use crate::minic::*;
use crate::type_facts::TypeFact;

/// An array of pointers is one holder, and so is a field across all structs of its type.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Holder {
    Local(FunctionId, LocalId),
    Field(FieldId),
    Global(GlobalId),
    Result(FunctionId),
    /// Stands for every `&global`.
    AddressOf(GlobalId),
    /// The pointers that another holder points at.
    Content(Box<Holder>),
}

/// How the pointer at an edge's end comes from the one at its start. A path is its weakest step.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Derivation {
    /// Into a local or a parameter.
    Copied,
    /// Into or out of memory.
    Stored,
    Returned,
    Moved,
    /// From a pointer to a struct, which may be a view of a longer buffer, to one of another type.
    Converted,
    /// The address of a part of what it points at.
    Interior,
}

#[derive(Clone, Copy)]
struct Origin {
    node: usize,
    derivation: Derivation,
}

/// A local that receives new memory, with the integer arguments of the call that provides it.
pub struct NewMemory {
    pub node: usize,
    pub ty: Type,
    pub sizes: Vec<Option<i128>>,
    /// `None` for the standard library's own allocator.
    pub provider: Option<usize>,
}

#[derive(Default)]
pub struct Graph {
    pub nodes: FxHashMap<Holder, usize>,
    pub holders: Vec<Holder>,
    pub types: Vec<Type>,
    pub seeds: Vec<Uses>,
    pub edges: Vec<Edge<Derivation>>,
    /// A `void *` and the type that it is converted to point at.
    pub views: Vec<(usize, Type)>,
    pub allocations: Vec<NewMemory>,
    /// What is compared as bytes, or copied to or from memory of no known type.
    pub read_in_bulk: Vec<usize>,
    /// Pointers that no longer say that they point at this type, which holds pointers.
    pub erasures: Vec<(usize, Type)>,
    pub address_alignment: u64,
    pub stores_exposed: bool,
}

impl Graph {
    /// Without `points_to`, no address is taken to become a pointer again.
    pub fn of(program: &Program, points_to: Option<&PointsTo>) -> Graph {
        let addresses = Addresses::of(program);
        let mut builder = Builder {
            program,
            graph: Graph {
                address_alignment: addresses.alignment,
                ..Graph::default()
            },
            addresses,
            points_to,
            function: FunctionId(0),
            first_origins: BTreeMap::new(),
        };
        for id in program.global_ids() {
            let global = program.global(id);
            let slot = builder.slot(Holder::Global(id), &global.ty);
            builder.store(slot, &global.value, Derivation::Stored);
        }
        for record in program.record_ids() {
            if program.record(record).is_stated(&TypeFact::Box) {
                builder.stated_boxes(record);
            }
        }
        for id in program.function_ids() {
            builder.function = id;
            if program.function(id).item.public {
                builder.public_parameters();
            }
            walk_statements(&program.function(id).body, &mut |stmt| {
                builder.statement(stmt)
            });
        }
        builder.graph
    }
}

/// For each field, every holder that its pointer, or one derived from that, may be copied to.
pub fn copies_of_fields(program: &Program, fields: &[FieldId]) -> Vec<Vec<Holder>> {
    if fields.is_empty() {
        return Vec::new();
    }
    let graph = Graph::of(program, None);
    let mut successors = vec![Vec::new(); graph.holders.len()];
    for edge in &graph.edges {
        successors[edge.from].push(edge.to);
    }
    let copies = |&field: &FieldId| {
        let start = graph.nodes.get(&Holder::Field(field)).copied();
        let reached = reachable(start, |it| successors[it].iter().copied());
        Vec::from_iter(reached.into_iter().map(|it| graph.holders[it].clone()))
    };
    fields.iter().map(copies).collect()
}

struct Builder<'a> {
    program: &'a Program,
    addresses: Addresses,
    points_to: Option<&'a PointsTo>,
    graph: Graph,
    function: FunctionId,
    /// For each local, the first other holder that it was given a pointer from.
    first_origins: BTreeMap<usize, usize>,
}

impl Builder<'_> {
    fn node(&mut self, holder: Holder, ty: &Type) -> usize {
        if let Some(&node) = self.graph.nodes.get(&holder) {
            return node;
        }
        let node = self.graph.seeds.len();
        self.graph.nodes.insert(holder.clone(), node);
        self.graph.holders.push(holder);
        self.graph.types.push(ty.clone());
        self.graph.seeds.push(Uses::NONE);
        node
    }

    /// The holder's node, if `ty` is a pointer or an array of them.
    fn slot(&mut self, holder: Holder, ty: &Type) -> Option<usize> {
        let ty = ty.innermost();
        ty.is_pointer().then(|| self.node(holder, ty))
    }

    fn content(&mut self, node: usize) -> Option<usize> {
        let pointee = self.graph.types[node].pointee()?.clone();
        let holder = Holder::Content(Box::new(self.graph.holders[node].clone()));
        self.slot(holder, &pointee)
    }

    fn edge(&mut self, from: usize, to: usize, label: Derivation) {
        if from != to {
            self.graph.edges.push(Edge { from, to, label });
            if label < Derivation::Converted
                && let (Some(from), Some(to)) = (self.content(from), self.content(to))
            {
                self.unite(from, to);
            }
        } else if label == Derivation::Moved {
            self.graph.seeds[to] |= Uses::DISPLACED;
        }
    }

    /// Two names for the same memory.
    fn unite(&mut self, one: usize, other: usize) {
        self.edge(one, other, Derivation::Stored);
        self.edge(other, one, Derivation::Stored);
    }

    /// A node for an expression that is no holder. Only its origin leads to it.
    fn anonymous(&mut self, ty: &Type) -> usize {
        let unused = LocalId(u32::MAX - self.graph.seeds.len() as u32);
        self.node(Holder::Local(self.function, unused), ty)
    }

    fn mark(&mut self, origin: Option<Origin>, uses: Uses) {
        if let Some(Origin { node, derivation }) = origin {
            self.graph.seeds[node] |= uses.against(derivation);
        }
    }

    fn stated_boxes(&mut self, record: RecordId) {
        for field in FieldId::all(self.program, record) {
            if let Some(node) = self.slot(Holder::Field(field), &field.of(self.program).ty) {
                self.graph.seeds[node] |= Uses::FREED;
            }
        }
    }

    fn public_parameters(&mut self) {
        for (index, parameter) in self
            .program
            .function(self.function)
            .parameters()
            .iter()
            .enumerate()
        {
            let holder = Holder::Local(self.function, LocalId(index as u32));
            let mut node = self.slot(holder, &parameter.ty);
            while let Some(given) = node {
                self.graph.seeds[given] |= Uses::NOT_STATIC;
                node = self.content(given);
            }
        }
    }

    fn statement(&mut self, stmt: &Stmt) {
        match &stmt.kind {
            StmtKind::Assign(place, value) => {
                let (base, slot) = self.place(place);
                self.mark(base, Uses::WRITTEN);
                if self.program.holds_pointer(&place.ty) {
                    self.mark(base, Uses::HIDES_POINTERS);
                }
                let is_local = matches!(place.kind, PlaceKind::Local(_));
                let derivation = match is_local {
                    true => Derivation::Copied,
                    false => Derivation::Stored,
                };
                let origin = self.store(slot, value, derivation);
                if let (true, Some(local)) = (is_local, slot) {
                    self.note_origin(local, origin);
                    self.note_allocation(local, value);
                }
            }
            StmtKind::Return(Some(value)) => {
                let result = self.slot(Holder::Result(self.function), &value.ty);
                let origin = self.store(result, value, Derivation::Returned);
                self.mark(origin, Uses::RETURNED);
            }
            _ => stmt.expressions(&mut |expr| {
                self.expression(expr);
            }),
        }
    }

    fn note_origin(&mut self, local: usize, origin: Option<Origin>) {
        let Some(Origin { node, .. }) = origin.filter(|origin| origin.node != local) else {
            return;
        };
        let parameters = self.program.function(self.function).parameter_count;
        let is_parameter =
            matches!(self.graph.holders[local], Holder::Local(_, id) if id.index() < parameters);
        if is_parameter || *self.first_origins.entry(local).or_insert(node) != node {
            self.graph.seeds[local] |= Uses::MIXED;
        }
    }

    fn note_allocation(&mut self, local: usize, value: &Expr) {
        let call = match &value.kind {
            ExprKind::Cast(call) => call,
            _ => value,
        };
        let (provider, arguments) = match &call.kind {
            ExprKind::Memory(op, arguments) => {
                self.graph.seeds[local] |= Uses::FRESH | Uses::NOT_STATIC;
                if op.may_give_null() {
                    self.graph.seeds[local] |= Uses::REFUSED;
                }
                if matches!(op, MemoryOp::Reallocate(_)) {
                    self.graph.seeds[local] |= Uses::INDEXED;
                }
                (None, arguments)
            }
            ExprKind::Call(callee, arguments) if call.ty.pointee() == Some(&Type::Void) => {
                (self.slot(Holder::Result(*callee), &call.ty), arguments)
            }
            _ => return,
        };
        let mut sizes = Vec::new();
        for argument in arguments {
            if let Type::Int(_) = argument.ty {
                sizes.push(constant_value(self.program, argument));
            }
        }
        self.graph.allocations.push(NewMemory {
            node: local,
            ty: value.ty.pointee().cloned().unwrap_or(Type::Void),
            sizes,
            provider,
        });
    }

    /// Lets `value`, which may be an aggregate, flow into `slot`.
    fn store(&mut self, slot: Option<usize>, value: &Expr, how: Derivation) -> Option<Origin> {
        if let ExprKind::Aggregate(parts) = &value.kind {
            for (index, part) in parts.iter().enumerate() {
                let slot = match value.ty {
                    Type::Record(record) => {
                        self.slot(Holder::Field(FieldId { record, index }), &part.ty)
                    }
                    _ => slot,
                };
                self.store(slot, part, Derivation::Stored);
            }
            return None;
        }
        let origin = self.expression(value);
        let slot = slot?;
        if matches!(value.without_casts().kind, ExprKind::Zero) {
            self.graph.seeds[slot] |= Uses::GIVEN_NULL;
        }
        let Origin { node, derivation } = origin?;
        self.edge(node, slot, derivation.max(how));
        origin
    }
}

/// Whether a pointer of this type says nothing of what is kept where it points.
pub fn is_raw(ty: &Type) -> bool {
    ty.pointee()
        .is_some_and(|it| *it == Type::Void || it.is_number())
}

//! The graph of how pointers flow between the things that hold them, and what is done to each.

mod external;

use super::FieldId;
use super::fixpoint::Edge;
use super::uses::Uses;
use crate::collections::SortedMap;
use crate::minic::*;
use crate::refine::constant_value;
use crate::type_facts::TypeFact;

/// An array of pointers is one holder, and so is a field across all structs of its type.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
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
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Derivation {
    /// Into a local or a parameter.
    Copied,
    /// Into or out of memory.
    Stored,
    Returned,
    Moved,
    /// The address of a part of what it points at.
    Interior,
}

#[derive(Clone, Copy)]
struct Origin {
    node: usize,
    derivation: Derivation,
}

/// A local that receives new memory, with the integer arguments of the call that provides it.
pub struct Allocation {
    pub node: usize,
    pub ty: Type,
    pub sizes: Vec<Option<i128>>,
    /// `None` for the standard library's own allocator.
    pub provider: Option<usize>,
}

#[derive(Default)]
pub struct Graph {
    pub nodes: SortedMap<Holder, usize>,
    pub holders: Vec<Holder>,
    pub types: Vec<Type>,
    pub seeds: Vec<Uses>,
    pub edges: Vec<Edge<Derivation>>,
    /// A `void *` and the type that it is converted to point at.
    pub views: Vec<(usize, Type)>,
    pub allocations: Vec<Allocation>,
}

impl Graph {
    pub fn of(program: &Program) -> Graph {
        let mut builder = Builder {
            program,
            graph: Graph::default(),
            function: FunctionId(0),
            first_origins: SortedMap::new(),
        };
        for (index, global) in program.globals.iter().enumerate() {
            let holder = Holder::Global(GlobalId(index as u32));
            let slot = builder.slot(holder, &global.ty);
            builder.store(slot, &global.value, Derivation::Stored);
        }
        for (record, definition) in (0..).map(RecordId).zip(&program.records) {
            let fields = definition.fields.iter().enumerate();
            for (index, field) in fields.filter(|_| definition.is_stated(&TypeFact::Box)) {
                if let Some(node) =
                    builder.slot(Holder::Field(FieldId { record, index }), &field.ty)
                {
                    builder.graph.seeds[node] |= Uses::FREED;
                }
            }
        }
        for id in program.function_ids() {
            builder.function = id;
            builder.parameters();
            walk_statements(&program.function(id).body, &mut |stmt| {
                builder.statement(stmt)
            });
        }
        builder.graph
    }
}

struct Builder<'a> {
    program: &'a Program,
    graph: Graph,
    function: FunctionId,
    /// For each local, the first other holder that it was given a pointer from.
    first_origins: SortedMap<usize, usize>,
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
            if label != Derivation::Interior
                && let (Some(from), Some(to)) = (self.content(from), self.content(to))
            {
                self.unite(from, to);
            }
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

    fn parameters(&mut self) {
        let function = self.program.function(self.function);
        let parameters = (0..).map(LocalId).zip(function.parameters());
        for (local, parameter) in parameters.filter(|_| function.item.public) {
            let mut node = self.slot(Holder::Local(self.function, local), &parameter.ty);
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
                if *op == MemoryOp::Reallocate {
                    self.graph.seeds[local] |= Uses::INDEXED;
                }
                (None, arguments)
            }
            ExprKind::Call(callee, arguments) if call.ty.pointee() == Some(&Type::Void) => {
                (self.slot(Holder::Result(*callee), &call.ty), arguments)
            }
            _ => return,
        };
        let integers = arguments.iter().filter(|it| matches!(it.ty, Type::Int(_)));
        self.graph.allocations.push(Allocation {
            node: local,
            ty: value.ty.pointee().cloned().unwrap_or(Type::Void),
            sizes: integers
                .map(|it| constant_value(self.program, it))
                .collect(),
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
        if how == Derivation::Stored {
            self.mark(origin, Uses::STORED);
        }
        origin
    }

    /// The pointer that the place is reached through, and the place's own node if it has one.
    fn place(&mut self, place: &Place) -> (Option<Origin>, Option<usize>) {
        let whole = |node| Origin {
            node,
            derivation: Derivation::Copied,
        };
        match &place.kind {
            PlaceKind::Local(local) => {
                let holder = Holder::Local(self.function, *local);
                (None, self.slot(holder, &place.ty))
            }
            PlaceKind::Global(global) => {
                let address = self.node(Holder::AddressOf(*global), &Type::Void);
                let slot = self.slot(Holder::Global(*global), &place.ty);
                (Some(whole(address)), slot)
            }
            PlaceKind::String(_) => (None, None),
            PlaceKind::Deref(pointer) => {
                let origin = self.expression(pointer);
                self.mark(origin, Uses::FOLLOWED);
                (origin, origin.and_then(|it| self.content(it.node)))
            }
            PlaceKind::Field(base, index) => {
                let slot = match base.ty {
                    Type::Record(record) => {
                        let index = *index;
                        self.slot(Holder::Field(FieldId { record, index }), &place.ty)
                    }
                    _ => None,
                };
                (weaken(self.place(base).0, Derivation::Interior), slot)
            }
            PlaceKind::Index(array, index) => {
                self.expression(index);
                let (base, slot) = self.place(array);
                // A row is walked past its end as often as an array is.
                (weaken(base, Derivation::Moved), slot)
            }
        }
    }

    fn expression(&mut self, expr: &Expr) -> Option<Origin> {
        let held = |node, derivation| Origin { node, derivation };
        match &expr.kind {
            ExprKind::Read(place) => {
                let derivation = match place.kind {
                    PlaceKind::Local(_) => Derivation::Copied,
                    _ => Derivation::Stored,
                };
                let (base, slot) = self.place(place);
                // A cast that is followed at once is how a union's member is read.
                if let (Some(base), PlaceKind::Deref(pointer)) = (base, &place.kind)
                    && place.ty.is_number()
                    && !matches!(pointer.kind, ExprKind::Cast(_))
                {
                    self.graph.seeds[base.node] |= Uses::READ_AS_NUMBERS;
                }
                slot.map(|node| held(node, derivation))
            }
            ExprKind::AddressOf(place) => {
                let (base, slot) = self.place(place);
                if slot.is_none() && base.is_some() {
                    return base;
                }
                let address = self.anonymous(&expr.ty);
                if let Some(base) = base {
                    self.edge(base.node, address, Derivation::Interior);
                }
                if let (Some(slot), Some(content)) = (slot, self.content(address)) {
                    self.unite(slot, content);
                    self.graph.seeds[slot] |= Uses::STORED;
                }
                Some(held(address, Derivation::Copied))
            }
            ExprKind::Cast(operand) if expr.ty.is_pointer() => self.cast(operand, &expr.ty),
            ExprKind::Offset(pointer, direction, count) => {
                self.expression(count);
                let origin = self.expression(pointer);
                let constant = constant_value(self.program, count);
                let of_record = matches!(pointer.ty.pointee(), Some(Type::Record(_)));
                if constant == Some(0) {
                    self.mark(origin.filter(|_| !of_record), Uses::SUBSCRIPTED);
                    return origin;
                }
                self.mark(origin, Uses::INDEXED);
                let may_be_negative = constant.map_or(count.ty == Type::ISIZE, |count| count < 0);
                if *direction == Direction::Backward || may_be_negative {
                    self.mark(origin, Uses::REWOUND | Uses::STEPPED_BACK);
                }
                weaken(origin, Derivation::Moved)
            }
            ExprKind::Compare(_, left, right) | ExprKind::Difference(left, right) => {
                let uses = match right.kind {
                    ExprKind::Zero => Uses::NULL_MATTERS | Uses::OPTIONAL,
                    _ => Uses::NULL_MATTERS | Uses::COMPARED,
                };
                for side in [left, right] {
                    let origin = self.expression(side);
                    self.mark(origin, uses);
                }
                None
            }
            ExprKind::Address(pointer) => {
                let origin = self.expression(pointer);
                self.mark(origin, Uses::NULL_MATTERS);
                None
            }
            ExprKind::Call(callee, arguments) => {
                let parameters = self.program.function(*callee).parameters();
                for (index, (parameter, argument)) in parameters.iter().zip(arguments).enumerate() {
                    let holder = Holder::Local(*callee, LocalId(index as u32));
                    let slot = self.slot(holder, &parameter.ty);
                    self.store(slot, argument, Derivation::Copied);
                }
                let result = self.slot(Holder::Result(*callee), &expr.ty);
                result.map(|node| held(node, Derivation::Copied))
            }
            ExprKind::Memory(MemoryOp::External(index), operands) => {
                self.external(&self.program.externals.operations[*index], operands);
                None
            }
            ExprKind::Memory(op, arguments) => {
                self.memory(*op, arguments);
                None
            }
            ExprKind::Aggregate(_) => self.store(None, expr, Derivation::Stored),
            _ => {
                expr.children(&mut |child| {
                    self.expression(child);
                });
                None
            }
        }
    }

    fn cast(&mut self, operand: &Expr, ty: &Type) -> Option<Origin> {
        let origin = self.expression(operand)?;
        let (from, to) = (operand.ty.pointee()?, ty.pointee()?);
        if *from == Type::Void && origin.derivation != Derivation::Interior {
            self.graph.views.push((origin.node, to.clone()));
        }
        if from.is_number() && self.program.size_of(to) > self.program.size_of(from) {
            self.mark(Some(origin), Uses::INDEXED);
        }
        let converted = self.anonymous(ty);
        let label = match to {
            Type::Void => origin.derivation,
            // Indexing the parts of an object does not make the object an array.
            _ if matches!(from, Type::Record(_)) => Derivation::Interior,
            _ => origin.derivation,
        };
        self.edge(origin.node, converted, label);
        if self.program.holds_pointer(from) {
            self.graph.seeds[converted] |= Uses::SHOWS_POINTERS;
        }
        self.lose_track(origin.node);
        self.lose_track(converted);
        Some(Origin {
            node: converted,
            derivation: Derivation::Copied,
        })
    }

    /// The pointers that `node` points at are also reached in ways that the graph does not show.
    fn lose_track(&mut self, node: usize) {
        if let Some(content) = self.content(node) {
            self.graph.seeds[content] |= Uses::NULL_MATTERS
                | Uses::INDEXED
                | Uses::WRITTEN
                | Uses::FOLLOWED
                | Uses::NOT_STATIC;
        }
    }

    fn memory(&mut self, op: MemoryOp, arguments: &[Expr]) {
        let size = arguments
            .last()
            .and_then(|size| constant_value(self.program, size));
        for (index, argument) in arguments.iter().enumerate() {
            let argument = match argument.ty.is_pointer() {
                true => argument.without_void_casts(),
                false => argument,
            };
            let origin = self.expression(argument);
            let Some(pointee) = argument.ty.pointee() else {
                continue;
            };
            let one_object = size == Some(self.program.size_of(pointee).into());
            let mut uses = match op {
                MemoryOp::Free => Uses::FREED,
                MemoryOp::Reallocate => Uses::FREED | Uses::RESIZED | Uses::INDEXED,
                MemoryOp::Observe => Uses::NONE,
                _ if one_object => Uses::NONE,
                _ => Uses::INDEXED,
            };
            uses |= Uses::FOLLOWED;
            if matches!(op, MemoryOp::Copy | MemoryOp::Fill) {
                if index == 0 {
                    uses |= Uses::WRITTEN;
                }
                if let Some(origin) = origin {
                    self.lose_track(origin.node);
                }
            }
            self.mark(origin, uses);
        }
    }
}

fn weaken(origin: Option<Origin>, by: Derivation) -> Option<Origin> {
    origin.map(|origin| Origin {
        derivation: origin.derivation.max(by),
        ..origin
    })
}

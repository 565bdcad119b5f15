//! Finds which tags can reach each call, ignoring the order of statements and treating a field as
//! one variable for all objects of its type.
//!
//! A call still checks its tag, so what this misses can only make it panic.

use std::collections::{BTreeMap, BTreeSet};

use super::{Callee, Indirect};
use crate::minic::build::*;
use crate::minic::*;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Holder {
    Tag(ConstantId),
    Local(FunctionId, LocalId),
    Global(GlobalId),
    Field(RecordId, usize),
    Result(FunctionId),
    Callee(usize),
    /// Whatever is reached through a pointer to a tag.
    Memory,
    /// What is at this offset in any object whose type is forgotten, in a `void *` or by `memcpy`.
    Untyped(u64),
}

struct Flows<'f> {
    indirect: &'f Indirect,
    program: &'f Program,
    function: FunctionId,
    edges: BTreeMap<Holder, BTreeSet<Holder>>,
    forgotten: BTreeSet<Type>,
}

pub fn narrow_candidates(program: &Program, indirect: &mut Indirect) {
    let mut flows = Flows {
        indirect,
        program,
        function: FunctionId(0),
        edges: BTreeMap::new(),
        forgotten: BTreeSet::new(),
    };
    for (global, index) in program.globals.iter().zip(0..) {
        flows.flow(&global.value, Holder::Global(GlobalId(index)));
        global.value.walk(&mut |value| flows.expression(value));
    }
    for id in program.function_ids() {
        flows.function = id;
        flows.callbacks();
        let body = &program.function(id).body;
        walk_statements(body, &mut |statement| match &statement.kind {
            StmtKind::Assign(place, value) => flows.flow(value, flows.holder(place)),
            StmtKind::Return(Some(value)) => flows.flow(value, Holder::Result(id)),
            _ => {}
        });
        walk_expressions(body, &mut |value| flows.expression(value));
    }

    let mut reaching = vec![BTreeSet::new(); indirect.pending_calls.len()];
    for (index, target) in indirect.targets.iter().enumerate() {
        let mut worklist = vec![Holder::Tag(target.tag)];
        let mut seen = BTreeSet::new();
        while let Some(holder) = worklist.pop() {
            if let Holder::Callee(pending) = holder {
                reaching[pending].insert(index);
            }
            if let Some(nexts) = flows.edges.get(&holder) {
                for &next in nexts {
                    if seen.insert(next) {
                        worklist.push(next);
                    }
                }
            }
        }
    }
    for (pending, reaching) in indirect.pending_calls.iter_mut().zip(reaching) {
        // No tag at all suggests that one struct is being read as another.
        if !reaching.is_empty() {
            pending
                .candidates
                .retain(|candidate| reaching.contains(candidate));
        }
    }
}

impl Flows<'_> {
    fn edge(&mut self, from: Holder, to: Holder) {
        self.edges.entry(from).or_default().insert(to);
    }

    /// Those that a Rust caller passes to this function.
    fn callbacks(&mut self) {
        let function = self.program.function(self.function);
        for position in 0..function.parameter_count {
            let callee = self
                .program
                .externals
                .callback(function, position)
                .map(Callee::Rust);
            let mut targets = self.indirect.targets.iter();
            if let Some(target) = targets.find(|it| Some(it.callee) == callee) {
                let parameter = Holder::Local(self.function, LocalId(position as u32));
                self.edge(Holder::Tag(target.tag), parameter);
            }
        }
    }

    fn holder(&self, place: &Place) -> Holder {
        match &place.kind {
            PlaceKind::Local(local) => Holder::Local(self.function, *local),
            PlaceKind::Global(global) => Holder::Global(*global),
            PlaceKind::Index(array, _) => self.holder(array),
            PlaceKind::Field(base, index) => match base.ty {
                Type::Record(record) => Holder::Field(record, *index),
                _ => Holder::Memory,
            },
            PlaceKind::Deref(_) | PlaceKind::String(_) => Holder::Memory,
        }
    }

    fn callees(&self, id: FunctionId) -> Vec<FunctionId> {
        match self.indirect.pending_call(id) {
            Some(pending) => {
                let candidates = self.indirect.pending_calls[pending].candidates.iter();
                candidates
                    .filter_map(|&index| self.indirect.targets[index].id)
                    .collect()
            }
            None => vec![id],
        }
    }

    fn flow(&mut self, value: &Expr, to: Holder) {
        if *value.ty.innermost() != TAG {
            return;
        }
        match &value.kind {
            ExprKind::Constant(id) => self.edge(Holder::Tag(*id), to),
            ExprKind::Read(place) => self.edge(self.holder(place), to),
            ExprKind::Call(id, _) => {
                for callee in self.callees(*id) {
                    self.edge(Holder::Result(callee), to);
                }
            }
            ExprKind::Conditional(..) | ExprKind::Aggregate(_) => {
                value.children(&mut |part| self.flow(part, to))
            }
            _ => {}
        }
    }

    fn expression(&mut self, value: &Expr) {
        match (&value.kind, &value.ty) {
            (ExprKind::Aggregate(fields), Type::Record(record)) => {
                for (index, field) in fields.iter().enumerate() {
                    self.flow(field, Holder::Field(*record, index));
                }
            }
            (ExprKind::AddressOf(place), _) if *place.ty.innermost() == TAG => {
                self.alias(self.holder(place), Holder::Memory)
            }
            (ExprKind::Cast(pointer), Type::Pointer(_))
                if !matches!(pointer.kind, ExprKind::Memory(..)) =>
            {
                match (target(&pointer.ty), target(&value.ty)) {
                    (Type::Void, typed) | (typed, Type::Void) => self.forget_type(typed),
                    // The cast may follow arithmetic on bytes, so offsets say nothing.
                    (from, to) => {
                        self.alias_fields(from);
                        self.alias_fields(to);
                    }
                }
            }
            (ExprKind::Memory(MemoryOp::Copy, operands), _) if operands[0].ty != operands[1].ty => {
                self.forget_type(target(&operands[0].ty));
                self.forget_type(target(&operands[1].ty));
            }
            (ExprKind::Call(id, arguments), _) => {
                let mut arguments = &arguments[..];
                if let Some(pending) = self.indirect.pending_call(*id) {
                    self.flow(&arguments[0], Holder::Callee(pending));
                    arguments = &arguments[1..];
                }
                for callee in self.callees(*id) {
                    for (argument, position) in arguments.iter().zip(0..) {
                        self.flow(argument, Holder::Local(callee, LocalId(position)));
                    }
                }
            }
            _ => {}
        }
    }

    fn alias(&mut self, one: Holder, other: Holder) {
        self.edge(one, other);
        self.edge(other, one);
    }

    fn forget_type(&mut self, ty: &Type) {
        if self.forgotten.insert(ty.clone()) {
            self.alias_offsets(ty, Holder::Memory, 0);
        }
    }

    /// Shares each tag in `holder`, which has this type and offset, with others at the same offset.
    /// Says whether there are any.
    fn alias_offsets(&mut self, ty: &Type, holder: Holder, offset: u64) -> bool {
        let mut has_tags = *ty == TAG;
        match ty {
            &TAG => self.alias(holder, Holder::Untyped(offset)),
            // Read at another type, it leads to another type too.
            Type::Pointer(_) => self.forget_type(target(ty)),
            Type::Array(element, length) => {
                let stride = self.program.size_of(element);
                has_tags = (0..(*length).max(1))
                    .all(|index| self.alias_offsets(element, holder, offset + index * stride));
            }
            &Type::Record(record) => {
                for (index, field) in self.program.record(record).fields.iter().enumerate() {
                    let is_number = *field.ty.innermost() == TAG && field.visible;
                    has_tags |= !is_number
                        && self.alias_offsets(
                            &field.ty,
                            Holder::Field(record, index),
                            offset + field.offset,
                        );
                }
            }
            _ => {}
        }
        has_tags
    }

    fn alias_fields(&mut self, ty: &Type) {
        if let Type::Record(record) = *ty.innermost() {
            for (index, field) in self.program.record(record).fields.iter().enumerate() {
                if *field.ty.innermost() == TAG && !field.visible {
                    self.alias(Holder::Field(record, index), Holder::Memory);
                }
                if field.ty.innermost().pointee().is_some() {
                    self.forget_type(target(field.ty.innermost()));
                }
                self.alias_fields(&field.ty);
            }
        }
    }
}

/// What a pointer leads to, through any further pointers.
fn target(ty: &Type) -> &Type {
    ty.pointee().map_or(ty, target)
}

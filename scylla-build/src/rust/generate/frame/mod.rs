//! The variables of one variant, and the Rust place of each location that the plan speaks of.
//!
//! Nothing here reads Mini-C code, so the public functions around a variant are built on it too.

mod boxes;
mod calls;
mod chunks;
mod comparisons;
mod locations;
mod offsets;
mod pointers;
mod positions;
mod slices;

pub use calls::Plain;
pub use comparisons::is_marked;
pub use offsets::Offset;
pub use pointers::Pointer;
pub use positions::{Position, held_offset};

use std::collections::BTreeMap;

use super::code::{Code, Emit};
use super::generator::Generator;
use super::heap;
use super::rewrite::Contents;
use super::signature::{Passed, passed};
use super::types::Types;
use crate::minic as c;
use crate::plan::{self, Chooser, Form, Location, Object, Value, VariantId};
use crate::rust::syntax::*;

pub struct Frame<'g, 'a> {
    pub generator: &'g mut Generator<'a>,
    pub types: &'a Types<'a>,
    pub variant: &'a plan::Variant,
    pub function: &'a c::Function,
    code: Code,
    /// The variable of each local: for a pointer, its offset.
    locals: Vec<Option<VarId>>,
    roots: Vec<VarId>,
    blocks: BTreeMap<Location, VarId>,
    /// References that stand in for an `Option`'s contents while several parts are borrowed.
    opened: Vec<(Location, VarId)>,
    /// Innermost last.
    bound: Vec<Bound>,
    options: Contents,
}

/// A payload that a pattern around the current code has given a name.
struct Bound {
    payload: Location,
    place: Expr,
    is_used: bool,
}

impl Emit for Frame<'_, '_> {
    fn code(&mut self) -> &mut Code {
        &mut self.code
    }
}

impl<'g, 'a> Frame<'g, 'a> {
    pub fn new(generator: &'g mut Generator<'a>, id: VariantId) -> Self {
        let types = generator.types;
        let variant = types.plan.variant(id);
        let function = types.program.function(variant.key.function);
        Frame {
            generator,
            types,
            variant,
            function,
            code: Code::default(),
            locals: vec![None; function.locals.len()],
            roots: Vec::new(),
            blocks: BTreeMap::new(),
            opened: Vec::new(),
            bound: Vec::new(),
            options: Contents::default(),
        }
    }

    /// What the `Option`s that have been unwrapped hold.
    pub fn options(&self) -> &Contents {
        &self.options
    }

    pub fn root(&self, index: usize) -> VarId {
        self.roots[index]
    }

    /// For a public function, whose own variables are the roots. They are added in order.
    pub fn add_root(&mut self, variable: VarId) {
        self.roots.push(variable);
    }

    /// Until `unbind`, `payload` is at `place`, which a pattern has bound.
    pub fn bind(&mut self, payload: Location, place: Expr) {
        self.bound.push(Bound {
            payload,
            place,
            is_used: false,
        });
    }

    /// Ends the last `bind`, and says whether anything used it.
    pub fn unbind(&mut self) -> bool {
        self.bound.pop().is_some_and(|it| it.is_used)
    }

    fn root_name(&self, index: usize) -> &'a str {
        let key = &self.variant.key;
        let is_inside = |value: &Value| {
            value
                .targets()
                .any(|it| it.location.object() == Object::Root(index))
        };
        let argument = key
            .arguments
            .iter()
            .position(|it| it.as_ref().is_some_and(is_inside));
        let slot = key
            .slots
            .0
            .iter()
            .find(|(_, value)| is_inside(value))
            .map(|(slot, _)| slot.run().step());
        match (argument, slot) {
            (Some(argument), _) => &self.function.locals[argument].name,
            (_, Some(plan::Step::Field(field))) => &field.of(self.types.program).name,
            _ => "buffer",
        }
    }

    /// Declares what the variant takes, and moves it to the locals that it is for.
    pub fn parameters(&mut self) -> Vec<VarId> {
        for (index, root) in self.variant.key.roots.iter().enumerate() {
            let is_written = self.variant.summary.written.contains(&index);
            let ty = self.types.root_ty(root, is_written);
            let variable = self.variable(self.root_name(index), ty, Start::Unset);
            self.roots.push(variable);
        }
        let mut parameters = Vec::new();
        let mut received = vec![None; self.function.parameter_count];
        for passed in passed(&self.variant.key) {
            parameters.push(match passed {
                Passed::Root(index) => self.roots[index],
                Passed::Argument(index) => {
                    *received[index].insert(self.receive(c::LocalId(index as u32)))
                }
            });
        }
        for (index, received) in received.into_iter().enumerate() {
            let id = c::LocalId(index as u32);
            if self.receives_offset(id) && self.variant.locals.slot(id) == Form::Choice {
                let tag = self
                    .types
                    .tag_from(Chooser::Parameter(self.variant.key.function, id));
                let pair =
                    Expr::Tuple(vec![tag, received.map_or(usize_literal(0), Expr::Variable)]);
                let variable = self.local(id);
                self.assign(Expr::Variable(variable), pair);
                continue;
            }
            let Some(received) = received else { continue };
            if self.variant.locals.is_in_heap(Object::Local(id)) {
                let (local, ty) = (self.local(id), &self.function.local(id).ty);
                let place = heap::Place::local(self.types, local, ty);
                self.emit(place.store(self.types, Expr::Variable(received)));
            } else {
                self.locals[index] = Some(received);
            }
        }
        parameters
    }

    fn receive(&mut self, id: c::LocalId) -> VarId {
        let form = if self.receives_offset(id) {
            Form::Offset
        } else {
            self.variant.locals.slot(id)
        };
        let ty = self.types.ty_in(&self.function.local(id).ty, &form);
        self.variable(&self.local_name(id), ty, Start::Unset)
    }

    fn receives_offset(&self, id: c::LocalId) -> bool {
        matches!(
            self.variant.key.arguments.get(id.index()),
            Some(Some(Value::At(_)))
        )
    }

    fn local_name(&self, id: c::LocalId) -> String {
        let name = &self.function.local(id).name;
        match self.variant.key.arguments.get(id.index()) {
            Some(Some(Value::At(_) | Value::Either(_))) => format!("{name}_at"),
            _ => name.clone(),
        }
    }

    pub fn local(&mut self, id: c::LocalId) -> VarId {
        if let Some(variable) = self.locals[id.index()] {
            return variable;
        }
        let ty = &self.function.local(id).ty;
        let form = self.variant.locals.slot(id);
        let (ty, start) = if self.variant.locals.is_in_heap(Object::Local(id)) {
            heap::local(self.types, ty)
        } else if self.receives_offset(id) && form == Form::Offset {
            (named("usize"), Start::Value(usize_literal(0)))
        } else {
            (
                self.types.ty_in(ty, &form),
                Start::Value(self.generator.zero_in(ty, &form)),
            )
        };
        let variable = self.variable(&self.local_name(id), ty, start);
        *self.locals[id.index()].insert(variable)
    }

    /// The variable of a `Box`, which takes the name of the local that it was allocated for.
    fn block_variable(&mut self, home: &Location, local: c::LocalId) -> VarId {
        if let Some(&variable) = self.blocks.get(home) {
            return variable;
        }
        let name = &self.function.local(local).name;
        if self.variant.locals.slot(local) == Form::Offset {
            let offset = self.local(local);
            self.code[offset].name = format!("{name}_at");
        }
        let start = match self.variant.facts.refilled.contains(home) {
            true => Start::Value(self.generator.empty_box(home.shape())),
            false => Start::Unset,
        };
        let ty = self.types.box_ty(home.shape());
        let variable = self.variable(name, ty, start);
        *self.blocks.entry(home.clone()).or_insert(variable)
    }

    /// The form of the pointer at `slot`.
    pub fn form(&self, slot: &Location) -> Form {
        let variant = self.variant;
        plan::slot_form(self.types.forms, &variant.key, &variant.locals, slot)
    }

    /// The form of the pointers that `memory` is, or is an array of.
    pub fn content(&self, memory: &Location) -> Form {
        self.form(&memory.innermost())
    }

    pub fn ty_at(&self, memory: &Location) -> Ty {
        self.types.ty_in(memory.ty(), &self.content(memory))
    }
}

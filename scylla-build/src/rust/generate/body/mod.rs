//! One function while it is being generated: its signature, its variables and its temporaries.

mod boxes;
mod bulk;
mod calls;
pub mod choices;
pub mod expressions;
mod external;
mod matches;
mod places;
pub mod pointers;
mod runtime;
mod statements;

use super::*;
use crate::minic::Type;
use crate::plan::{Form, Key, Location, Root, Value};

pub struct Body<'g, 'a> {
    pub generator: &'g mut Generator<'a>,
    pub plan: &'a Plan<'a>,
    pub program: &'a c::Program,
    pub variant: &'a plan::Variant,
    pub function: &'a c::Function,
    pub variables: Vec<Variable>,
    /// The variable of each local: for a pointer, its offset.
    locals: Vec<Option<VarId>>,
    pub roots: Vec<VarId>,
    blocks: BTreeMap<Location, VarId>,
    /// References that stand in for an `Option`'s contents while several parts are borrowed.
    pub pins: Vec<(Location, VarId)>,
    pub bound: Vec<matches::Bound>,
    /// The statements of the innermost block so far. Temporaries are assigned here.
    pub output: Vec<Stmt>,
    /// Offset variables that could be slices, with their element type.
    pub sliceable: Vec<(VarId, Ty)>,
    pub options: reborrowing::Contents,
    pub decisions: Vec<choices::Decision>,
}

/// One parameter of a variant.
#[derive(Clone, Copy)]
pub enum Passed {
    Root(usize),
    /// A C parameter itself: a value, a counted pointer or an offset.
    Argument(usize),
}

/// Each root stands where the first pointer into it does; one that only slots lead to comes last.
pub fn passed(key: &Key) -> Vec<Passed> {
    let mut passed = Vec::new();
    let mut remaining: BTreeSet<usize> = (0..key.roots.len()).collect();
    for (index, argument) in key.arguments.iter().enumerate() {
        match argument {
            Some(Value::Null) => {}
            Some(value @ (Value::At(_) | Value::Either(_))) => {
                for target in value.targets() {
                    if let Object::Root(root) = target.location.object()
                        && remaining.remove(&root)
                    {
                        passed.push(Passed::Root(root));
                    }
                }
                let is_fixed = value
                    .target()
                    .is_some_and(|target| target.fixed().is_some());
                passed.extend((!is_fixed).then_some(Passed::Argument(index)));
            }
            _ => passed.push(Passed::Argument(index)),
        }
    }
    passed.extend(remaining.into_iter().map(Passed::Root));
    passed
}

impl<'a> Generator<'a> {
    pub fn function(&mut self, id: VariantId) {
        let is_public = self
            .plan
            .entries
            .iter()
            .any(|entry| entry.variant == id && entry.is_direct());
        let name = self.names.variants[&id].clone();
        let mut body = Body::new(self, id);
        let parameters = body.parameters();
        let source = body.function;
        let mut block = body.block(&source.body);
        block
            .statements
            .splice(0..0, std::mem::take(&mut body.output));
        let mut binder = reborrowing::Binder {
            variables: &mut body.variables,
            contents: &body.options,
            null_is_empty: body.program.externals.prefix.is_none(),
            borrows: BTreeMap::new(),
        };
        binder.block(&mut block);
        let borrows = binder.borrows;
        references::introduce(&mut block, &mut body.variables, &body.sliceable, &borrows);
        let result = body.generator.result_ty(body.variant);
        let function = Function {
            safety: Safety::Safe,
            name,
            lifetimes: Vec::new(),
            parameters,
            result,
            variables: body.variables,
            body: block,
        };
        let inline = match source.inline {
            c::Inline::Unspecified => None,
            c::Inline::Hint => Some(attribute("inline", &[])),
            c::Inline::Always => Some(attribute("inline", &["always"])),
            c::Inline::Never => Some(attribute("inline", &["never"])),
        };
        let visibility = if is_public {
            Visibility::Public
        } else {
            Visibility::Crate
        };
        let attributes: Vec<_> = inline.into_iter().collect();
        self.define_documented(
            &source.item,
            visibility,
            attributes,
            ItemKind::Function(function),
        );
    }

    pub fn result_ty(&mut self, variant: &plan::Variant) -> Option<Ty> {
        let result = &self.program.function(variant.key.function).result;
        match variant.summary.exit.as_ref() {
            _ if *result == Type::Void => None,
            Some(exit) if exit.result == Value::Counted => Some(self.ty(result, &Form::Counted)),
            exit => Some(match exit.and_then(plan::Exit::fresh) {
                Some(shape) => self.box_ty(&shape, &Form::Counted),
                None => self.ty(result, &Form::Offset),
            }),
        }
    }

    pub fn root_ty(&mut self, root: &Root, mutable: bool) -> Ty {
        match root.given {
            true => self.box_ty(&root.shape, &root.content),
            false => option_if(
                root.shape.optional,
                reference(self.pointee_ty(&root.shape, &root.content), mutable),
            ),
        }
    }
}

impl<'g, 'a> Body<'g, 'a> {
    pub fn new(generator: &'g mut Generator<'a>, id: VariantId) -> Self {
        let plan = generator.plan;
        let variant = plan.variant(id);
        let function = plan.program.function(variant.key.function);
        Body {
            generator,
            plan,
            program: plan.program,
            variant,
            function,
            variables: Vec::new(),
            locals: vec![None; function.locals.len()],
            roots: Vec::new(),
            blocks: BTreeMap::new(),
            pins: Vec::new(),
            bound: Vec::new(),
            output: Vec::new(),
            sliceable: Vec::new(),
            options: BTreeMap::new(),
            decisions: Vec::new(),
        }
    }

    pub fn variable(&mut self, name: &str, ty: Ty, start: Start) -> VarId {
        self.variables.push(Variable {
            start,
            ..Variable::new(name, ty)
        });
        VarId(self.variables.len() as u32 - 1)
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
            (_, Some(plan::Step::Field(field))) => &field.of(self.program).name,
            _ => "buffer",
        }
    }

    fn parameters(&mut self) -> Vec<VarId> {
        for (index, root) in self.variant.key.roots.iter().enumerate() {
            let ty = self
                .generator
                .root_ty(root, self.variant.summary.written.contains(&index));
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
                let tag = choices::tag_literal(
                    self.plan,
                    self.plan
                        .tags
                        .get(plan::Chooser::Parameter(self.variant.key.function, id)),
                );
                let pair =
                    Expr::Tuple(vec![tag, received.map_or(usize_literal(0), Expr::Variable)]);
                let variable = self.local(id);
                self.assign(Expr::Variable(variable), pair);
                continue;
            }
            let Some(received) = received else { continue };
            if self.variant.locals.is_counted(Object::Local(id)) {
                let place = counted::pointee(Expr::Variable(self.local(id)));
                self.generator.note_stored(&self.function.local(id).ty);
                self.emit(counted::set(place, Expr::Variable(received)));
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
        let ty = self.generator.ty(&self.function.local(id).ty, &form);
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
        let (ty, start) = if self.variant.locals.is_counted(Object::Local(id)) {
            let ty = self.generator.counted_ty(ty);
            (
                generic("Scoped", ty.clone()),
                Start::Guard(call("counted::scoped", Vec::new()).with_types(vec![ty])),
            )
        } else if self.receives_offset(id) && form == Form::Offset {
            (named("usize"), Start::Value(usize_literal(0)))
        } else {
            (
                self.generator.ty(ty, &form),
                Start::Value(self.generator.zero(ty, &form)),
            )
        };
        let variable = self.variable(&self.local_name(id), ty, start);
        *self.locals[id.index()].insert(variable)
    }

    /// The variable of a `Box`, which takes the name of the local that it was allocated for.
    pub fn block_variable(&mut self, home: &Location, local: c::LocalId) -> VarId {
        if let Some(&variable) = self.blocks.get(home) {
            return variable;
        }
        let name = &self.function.local(local).name;
        if self.variant.locals.slot(local) == Form::Offset {
            let offset = self.local(local);
            self.variables[offset.0 as usize].name = format!("{name}_at");
        }
        let start = match self.variant.facts.refilled.contains(home) {
            true => Start::Value(self.generator.empty_box(home.shape())),
            false => Start::Unset,
        };
        let ty = self.generator.box_ty(home.shape(), &Form::Counted);
        let variable = self.variable(name, ty, start);
        *self.blocks.entry(home.clone()).or_insert(variable)
    }

    pub fn form(&self, slot: &Location) -> Form {
        plan::slot_form(
            &self.plan.forms,
            &self.variant.key,
            &self.variant.locals,
            slot,
        )
    }

    pub fn emit(&mut self, expr: Expr) {
        self.output.push(Stmt::Expr(expr));
    }

    pub fn assign(&mut self, place: Expr, value: Expr) {
        self.output.push(Stmt::Assign(place, value));
    }

    /// Evaluates `value` now, before the statement that it is for.
    pub fn hoist(&mut self, name: &str, ty: Ty, value: Expr) -> Expr {
        let variable = Expr::Variable(self.variable(name, ty, Start::Unset));
        self.assign(variable.clone(), value);
        variable
    }

    /// `value`, in a form that may be repeated, dropped or evaluated later.
    pub fn settled(&mut self, name: &str, ty: Ty, value: Expr) -> Expr {
        if value.has_effects() {
            self.hoist(name, ty, value)
        } else {
            value
        }
    }

    /// Evaluates an operand now, in place of `value`. Tidying puts it back if no borrow objects.
    pub fn hoist_operand(&mut self, name: &str, ty: Ty, value: &mut Expr) {
        *value = self.hoist(name, ty, value.clone());
        if let Some(hoisted) = self.variables.last_mut() {
            hoisted.role = Role::EarlyOperand;
        }
    }

    pub fn hoist_index(&mut self, term: &mut Expr) {
        self.hoist_operand("at", named("usize"), term);
    }

    /// Keeps the statements that `build` emits apart from those before.
    pub fn apart<T>(&mut self, build: impl FnOnce(&mut Self) -> T) -> (Vec<Stmt>, T) {
        let outer = std::mem::take(&mut self.output);
        let built = build(self);
        (std::mem::replace(&mut self.output, outer), built)
    }

    /// For an expression that is not always evaluated, or is evaluated many times.
    pub fn self_contained(&mut self, build: impl FnOnce(&mut Self) -> Expr) -> Expr {
        match self.apart(build) {
            (before, value) if before.is_empty() => value,
            (before, value) => Expr::Block(None, valued(before, value)),
        }
    }

    pub fn constant(&self, expr: &c::Expr) -> Option<i128> {
        c::constant_value(self.program, expr)
    }

    pub fn size_of(&self, ty: &Type) -> u64 {
        self.program.size_of(ty)
    }
}

//! The state of lowering one function, and the helpers that emit into it.

use std::collections::BTreeMap;

use super::context::{Context, Instance, Known};
use super::refusal::{Lowered, unsupported};
use super::structure::Labels;
use super::switch::Switch;
use crate::clang::ast::{self, CType, VariableRef};
use crate::minic::build::*;
use crate::minic::*;
use crate::source::Span;

pub struct Builder<'b, 'a> {
    pub cx: &'b mut Context<'a>,
    pub instance: &'b Instance,
    pub variables: &'b [ast::Variable],
    /// A variable gets its local when live code first mentions it.
    pub bindings: Vec<Option<LocalId>>,
    pub locals: Vec<Local>,
    /// For each local, whether only code that names it can change it.
    pub private: Vec<bool>,
    /// The parameters that stand for `...`.
    pub variadic: Vec<LocalId>,
    pub result: Type,
    pub out: Block,
    /// Increments that wait for the end of the statement, where that is allowed.
    pub postponed: Option<Block>,
    pub labels: Labels,
    pub named_labels: BTreeMap<String, Label>,
    /// What to call the labels of cases, and the end of their `switch`.
    pub switch_labels: BTreeMap<Label, String>,
    pub breaks: Vec<Exit>,
    pub continues: Vec<Exit>,
    pub switches: Vec<Switch>,
    /// The variable-length arrays in scope, which are freed on the way out.
    pub arrays: Vec<LocalId>,
    /// What `alloca` gave, which is freed on return.
    pub frame: Vec<LocalId>,
    /// Comments before this offset have been emitted.
    pub commented: u32,
    /// The comments beside declarations that run no code, with the variables that they are about.
    pub descriptions: Vec<(Vec<VariableRef>, String)>,
    /// Lowering the value of a global, which can run no code.
    pub is_static: bool,
}

/// Where a `break` or `continue` goes.
pub struct Exit {
    pub jump: StmtKind,
    /// How many variable-length arrays are in scope there.
    pub arrays: usize,
    pub is_used: bool,
}

pub fn is_private(variable: &ast::Variable) -> bool {
    let is_scalar = !variable.ty.is_array() && !matches!(variable.ty, CType::Record(_));
    is_scalar && !variable.escapes && !variable.is_volatile
}

impl<'b, 'a> Builder<'b, 'a> {
    pub fn for_constants(cx: &'b mut Context<'a>, instance: &'b Instance) -> Self {
        Self {
            cx,
            instance,
            variables: &[],
            bindings: Vec::new(),
            locals: Vec::new(),
            private: Vec::new(),
            variadic: Vec::new(),
            result: Type::Void,
            out: Block::new(),
            postponed: None,
            labels: Labels::default(),
            named_labels: BTreeMap::new(),
            switch_labels: BTreeMap::new(),
            breaks: Vec::new(),
            continues: Vec::new(),
            switches: Vec::new(),
            arrays: Vec::new(),
            frame: Vec::new(),
            commented: 0,
            descriptions: Vec::new(),
            is_static: true,
        }
    }

    pub fn machine(&self) -> Machine {
        self.cx.program.machine
    }

    pub fn ty(&mut self, ty: &CType, span: Span) -> Lowered<Type> {
        self.cx.ty(ty, &self.instance.generics, span)
    }

    pub fn size_of(&self, ty: &Type) -> u64 {
        self.cx.program.size_of(ty)
    }

    /// The value of an integer or boolean that is known before the program runs.
    pub fn known_value(&self, value: &Expr) -> Option<i128> {
        constant_value(&self.cx.program, value)
    }

    pub fn cast(&self, value: Expr, ty: &Type) -> Expr {
        cast_number(value, ty, self.machine())
    }

    pub fn emit(&mut self, kind: StmtKind, span: Span) {
        self.out.push(stmt(kind, span));
    }

    pub fn store(&mut self, place: Place, value: Expr) {
        let span = place.span;
        self.emit(StmtKind::Assign(place, value), span);
    }

    pub fn memory(&mut self, op: MemoryOp, operands: Vec<Expr>, span: Span) {
        self.out.push(memory_statement(op, operands, span));
    }

    /// Collects what `lower` emits, for code that runs only sometimes.
    pub fn nested<T>(
        &mut self,
        lower: impl FnOnce(&mut Self) -> Lowered<T>,
    ) -> Lowered<(Block, T)> {
        let outer = std::mem::take(&mut self.out);
        let result = self.sequenced(lower);
        let inner = std::mem::replace(&mut self.out, outer);
        Ok((inner, result?))
    }

    /// Lowers something whose side effects must all be done before what follows it.
    pub fn sequenced<T>(&mut self, lower: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.postponed.take();
        let result = lower(self);
        self.postponed = outer;
        result
    }

    /// Lowers something that leaves no value behind, so that `i++` in it can be done at its end.
    pub fn full_expression(&mut self, lower: impl FnOnce(&mut Self) -> Lowered<()>) -> Lowered<()> {
        let outer = self.postponed.replace(Block::new());
        let result = lower(self);
        let postponed = std::mem::replace(&mut self.postponed, outer);
        self.out.append(&mut postponed.unwrap_or_default());
        result
    }

    pub fn local(&self, id: LocalId, span: Span) -> Place {
        Place::new(
            PlaceKind::Local(id),
            self.locals[id.index()].ty.clone(),
            span,
        )
    }

    pub fn add_local(&mut self, name: &str, ty: Type, is_private: bool, span: Span) -> LocalId {
        self.locals.push(local(name.into(), ty, span));
        self.private.push(is_private);
        LocalId(self.locals.len() as u32 - 1)
    }

    pub fn temporary(&mut self, name: &str, ty: Type, span: Span) -> Place {
        let id = self.add_local(name, ty, true, span);
        self.local(id, span)
    }

    /// A new local that starts as `value`, and whose address may be taken.
    pub fn materialise(&mut self, name: &str, value: Expr) -> Place {
        let id = self.add_local(name, value.ty.clone(), false, value.span);
        let place = self.local(id, value.span);
        self.store(place.clone(), value);
        place
    }

    pub fn is_private(&self, place: &Place) -> bool {
        matches!(place.kind, PlaceKind::Local(id) if self.private[id.index()])
    }

    /// For a variable-length array, the local is a pointer to its elements.
    pub fn variable(&mut self, variable: VariableRef, span: Span) -> Lowered<LocalId> {
        let Some(source) = self.variables.get(variable).filter(|_| !self.is_static) else {
            return unsupported(span, "a local variable in a static initialiser");
        };
        if let Some(id) = self.bindings[variable] {
            return Ok(id);
        }
        let ty = match source.ty {
            CType::VariableArray(..) => self.ty(&source.ty.decayed(), span)?,
            _ => self.ty(&source.ty, span)?,
        };
        let id = self.add_local(&source.name, ty, is_private(source), source.span);
        self.bindings[variable] = Some(id);
        Ok(id)
    }

    pub fn known(&self, value: &ast::Expr) -> Option<Known> {
        match value.without_casts().kind {
            ast::ExprKind::Variable(variable) => self.instance.known.get(&variable).copied(),
            _ => None,
        }
    }

    /// Evaluates `value` now, and gives an expression that has that value from here on.
    pub fn snapshot(&mut self, name: &str, value: Expr) -> Expr {
        if is_fixed(&value) {
            return value;
        }
        let place = self.temporary(name, value.ty.clone(), value.span);
        self.store(place.clone(), value);
        Expr::read(place)
    }

    /// Gives an expression that can be evaluated again, or not at all, while nothing is written.
    pub fn without_calls(&mut self, value: Expr) -> Expr {
        match value.contains_call() {
            true => self.snapshot(result_name(&value), value),
            false => value,
        }
    }

    /// Gives an expression that keeps its value while memory is written.
    pub fn stable(&mut self, name: &str, value: Expr) -> Expr {
        let mut is_stable = true;
        value.walk(&mut |inner| match &inner.kind {
            ExprKind::Read(place) => is_stable &= self.is_private(place),
            ExprKind::Call(..) | ExprKind::Memory(..) => is_stable = false,
            _ => {}
        });
        if is_stable {
            value
        } else {
            self.snapshot(name, value)
        }
    }

    /// Gives a call whose result holds a pointer the statement of its own that Mini-C demands.
    pub fn settle(&mut self, value: Expr) -> Expr {
        let call = match &value.kind {
            ExprKind::Cast(operand) => operand,
            _ => &value,
        };
        match matches!(call.kind, ExprKind::Call(..) | ExprKind::Memory(..))
            && self.cx.program.holds_pointer(&call.ty)
        {
            true => self.without_calls(value),
            false => value,
        }
    }

    /// Keeps the calls in a value that nothing uses.
    pub fn discard(&mut self, value: Expr) {
        let span = value.span;
        match value.kind {
            ExprKind::Call(..) | ExprKind::Memory(..) => self.emit(StmtKind::Eval(value), span),
            ExprKind::Cast(operand) => self.discard(*operand),
            _ => drop(self.without_calls(value)),
        }
    }

    /// Lowers one more operand. C leaves their order open, but compilers call from left to right,
    /// so calls in the `earlier` ones stay ahead of any statement that this one needs.
    pub fn after<T>(
        &mut self,
        earlier: &mut [Expr],
        lower: impl FnOnce(&mut Self) -> Lowered<T>,
    ) -> Lowered<T> {
        let start = self.out.len();
        let result = lower(self);
        self.run_calls_before(start, earlier);
        result
    }

    /// Moves the calls in `operands` ahead of the statements from `start` on, if there are any.
    fn run_calls_before(&mut self, start: usize, operands: &mut [Expr]) {
        if self.out.len() > start {
            let mut later = self.out.split_off(start);
            for operand in operands {
                self.remove_calls_from(operand);
            }
            self.out.append(&mut later);
        }
    }

    pub fn remove_calls_from(&mut self, operand: &mut Expr) {
        let value = std::mem::replace(operand, nothing(operand.span));
        *operand = self.without_calls(value);
    }

    pub fn free(&mut self, local: LocalId, span: Span) {
        self.memory(
            MemoryOp::Free,
            vec![Expr::read(self.local(local, span))],
            span,
        );
    }

    /// Frees the variable-length arrays in scope, apart from the first `kept`.
    pub fn free_arrays(&mut self, kept: usize, span: Span) {
        for index in (kept..self.arrays.len()).rev() {
            self.free(self.arrays[index], span);
        }
    }

    pub fn free_frame(&mut self, span: Span) {
        for index in 0..self.frame.len() {
            self.free(self.frame[index], span);
        }
    }
}

fn result_name(value: &Expr) -> &'static str {
    match &value.kind {
        ExprKind::Cast(operand) => result_name(operand),
        ExprKind::Memory(MemoryOp::Allocate(_) | MemoryOp::Reallocate(_), _) => "memory",
        ExprKind::Call(..) => "result",
        _ => "value",
    }
}

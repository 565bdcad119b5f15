//! Writes the Mini-C of one function: its statements, and the temporaries that order its calls.
//!
//! Everything here works on values that are lowered already, and never looks at the C's statements
//! or expressions.

pub mod aggregates;
mod bit_fields;
pub mod calls;
pub mod convert;
mod encode;
mod locals;
pub mod objects;
pub mod operators;
pub mod packed_arguments;
pub mod variable_arrays;
pub mod variadic;

pub use locals::Locals;

use super::context::{Context, Instance};
use super::refusal::{Lowered, unsupported};
use crate::clang::ast::{CType, VariableRef};
use crate::minic::build::*;
use crate::minic::*;
use crate::source::Span;

pub struct Emitter<'b, 'a> {
    pub cx: &'b mut Context<'a>,
    pub instance: &'b Instance,
    pub locals: Locals<'b>,
    /// The innermost open block.
    out: Block,
    is_static: bool,
}

/// The statements before an open block, which `close_block` goes back to.
#[must_use]
pub struct OuterBlock(Block);

impl<'b, 'a> Emitter<'b, 'a> {
    pub fn for_function(
        cx: &'b mut Context<'a>,
        instance: &'b Instance,
        locals: Locals<'b>,
    ) -> Self {
        Self {
            cx,
            instance,
            locals,
            out: Block::new(),
            is_static: false,
        }
    }

    pub fn for_constants(cx: &'b mut Context<'a>, instance: &'b Instance) -> Self {
        Self {
            is_static: true,
            ..Self::for_function(cx, instance, Locals::default())
        }
    }

    pub fn finish(self) -> (Locals<'b>, Block) {
        (self.locals, self.out)
    }

    /// Whether this is the value of a global, which can run no code.
    pub fn is_static(&self) -> bool {
        self.is_static
    }

    pub fn program(&self) -> &Program {
        &self.cx.items.program
    }

    pub fn machine(&self) -> Machine {
        self.program().machine
    }

    pub fn c_library(&self) -> CLibrary {
        self.program().c_library
    }

    pub fn ty(&mut self, ty: &CType, span: Span) -> Lowered<Type> {
        self.cx.ty(ty, &self.instance.generics, span)
    }

    pub fn size_of(&self, ty: &Type) -> u64 {
        self.program().size_of(ty)
    }

    /// The value of an integer or boolean that is known before the program runs.
    pub fn known_value(&self, value: &Expr) -> Option<i128> {
        constant_value(self.program(), value)
    }

    pub fn cast(&self, value: Expr, ty: &Type) -> Expr {
        cast_number(value, ty, self.machine())
    }

    pub fn push(&mut self, statement: Stmt) {
        self.out.push(statement);
    }

    pub fn append(&mut self, mut statements: Block) {
        self.out.append(&mut statements);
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

    /// An `if` whose first arm is not empty, or else only the calls of its condition.
    pub fn branch(&mut self, condition: Expr, then: Block, otherwise: Block, span: Span) {
        match (then.is_empty(), otherwise.is_empty()) {
            (true, true) => self.discard(condition),
            (true, false) => self.emit(StmtKind::If(not(condition), otherwise, then), span),
            (false, _) => self.emit(StmtKind::If(condition, then, otherwise), span),
        }
    }

    /// Those of the open block.
    pub fn statements(&self) -> &[Stmt] {
        &self.out
    }

    /// Where in the open block the next statement goes.
    pub fn position(&self) -> usize {
        self.out.len()
    }

    /// Takes back the statements from `start` on.
    pub fn take_from(&mut self, start: usize) -> Block {
        self.out.split_off(start)
    }

    /// Whether the last statement was a jump.
    pub fn has_left(&self) -> bool {
        self.out
            .iter()
            .rfind(|it| is_code(it))
            .is_some_and(Stmt::is_jump)
    }

    /// Collects what is emitted until `close_block`, for code that runs only sometimes.
    pub fn open_block(&mut self) -> OuterBlock {
        OuterBlock(std::mem::take(&mut self.out))
    }

    pub fn close_block(&mut self, outer: OuterBlock) -> Block {
        std::mem::replace(&mut self.out, outer.0)
    }

    /// If there are statements from `start` on, shows them to `emit` and puts its own before them.
    pub fn ahead_of(&mut self, start: usize, emit: &mut dyn FnMut(&mut Self, &[Stmt])) {
        if self.out.len() > start {
            let later = self.take_from(start);
            emit(self, &later);
            self.append(later);
        }
    }

    /// C leaves the order of operands open, but compilers call from left to right. So calls in the
    /// `earlier` ones stay ahead of the statements from `start` on, which a later one needs.
    pub fn run_calls_before(&mut self, start: usize, earlier: &mut [Expr]) {
        self.ahead_of(start, &mut |code, _| {
            earlier.iter_mut().for_each(|it| code.remove_calls_from(it))
        });
    }

    pub fn global(&self, id: GlobalId, span: Span) -> Place {
        Place::new(
            PlaceKind::Global(id),
            self.program().global(id).ty.clone(),
            span,
        )
    }

    /// For a variable-length array, the local is a pointer to its elements.
    pub fn variable(&mut self, variable: VariableRef, span: Span) -> Lowered<Place> {
        let Some(source) = self.locals.variables().get(variable) else {
            return unsupported(span, "a local variable in a static initialiser");
        };
        if let Some(id) = self.locals.binding(variable) {
            return Ok(self.locals.place(id, span));
        }
        let ty = match source.ty {
            CType::VariableArray(..) => self.ty(&source.ty.decayed(), span)?,
            _ => self.ty(&source.ty, span)?,
        };
        let id = self.locals.bind(variable, ty);
        Ok(self.locals.place(id, span))
    }

    pub fn temporary(&mut self, name: &str, ty: Type, span: Span) -> Place {
        let id = self.locals.add(name, ty, true, span);
        self.locals.place(id, span)
    }

    /// A new local that starts as `value`, and whose address may be taken.
    pub fn materialise(&mut self, name: &str, value: Expr) -> Place {
        let id = self.locals.add(name, value.ty.clone(), false, value.span);
        let place = self.locals.place(id, value.span);
        self.store(place.clone(), value);
        place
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

    pub fn remove_calls_from(&mut self, operand: &mut Expr) {
        *operand = self.without_calls(operand.take());
    }

    pub fn remove_calls(&mut self, place: &mut Place) {
        place.operands_mut(&mut |operand| self.remove_calls_from(operand));
    }

    /// Gives an expression that keeps its value while memory is written.
    pub fn stable(&mut self, name: &str, value: Expr) -> Expr {
        let mut is_stable = true;
        value.walk(&mut |inner| match &inner.kind {
            ExprKind::Read(place) => is_stable &= self.locals.is_private(place),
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
            && self.program().holds_pointer(&call.ty)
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
}

fn result_name(value: &Expr) -> &'static str {
    match &value.kind {
        ExprKind::Cast(operand) => result_name(operand),
        ExprKind::Memory(MemoryOp::Allocate(_) | MemoryOp::Reallocate(_), _) => "memory",
        ExprKind::Call(..) => "result",
        _ => "value",
    }
}

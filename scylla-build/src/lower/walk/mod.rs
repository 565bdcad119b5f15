//! The recursive descent over the C's statements and expressions.
//!
//! It decides what is evaluated, in which order, and where control goes. What is done with the values
//! is left to `emit`, and the C library's functions to `builtins`.

mod assignments;
mod calls;
mod control;
mod expressions;
mod initialisers;
mod labels;
mod places;
mod scopes;
mod statements;
mod switch;

use super::comments::{Placement, note_repeated_macros};
use super::context::{Context, Instance, Work};
use super::emit::{Emitter, Locals};
use super::evaluator::Evaluator;
use super::refusal::Lowered;
use super::structure;
use crate::clang::ast::{self, CType, FunctionRef};
use crate::minic::build::*;
use crate::minic::*;
use crate::source::Span;
use labels::LabelNames;
use scopes::Scopes;
use switch::Switch;

struct Walker<'b, 'a> {
    code: Emitter<'b, 'a>,
    result: Type,
    /// Increments that wait for the end of the statement, where that is allowed.
    postponed: Option<Block>,
    labels: LabelNames,
    scopes: Scopes,
    /// The innermost comes last.
    switches: Vec<Switch>,
    comments: Placement,
}

/// Lowers all that is on the worklist, and all that it names.
pub fn lower_pending(cx: &mut Context) {
    while let Some(work) = cx.next_work() {
        lower_item(cx, work);
    }
}

/// The constant that a macro or an enumerator stands for, if Mini-C can express it.
pub fn named_constant(cx: &mut Context, source: &ast::Expr) -> Option<ConstantId> {
    match Walker::for_constants(cx, &Instance::default())
        .value(source)
        .ok()?
        .kind
    {
        ExprKind::Constant(id) => Some(id),
        _ => None,
    }
}

fn lower_item(cx: &mut Context, work: Work) {
    match work {
        Work::Function(id, instance) => lower_function(cx, id, &instance),
        Work::Global(id, reference) => lower_global(cx, id, &cx.ast.globals[reference]),
    }
}

fn lower_global(cx: &mut Context, id: GlobalId, source: &ast::Global) {
    let Some(initialiser) = &source.initialiser else {
        return;
    };
    match Walker::for_constants(cx, &Instance::default()).static_value(initialiser, &source.ty) {
        Ok(value) => cx.items.program.globals[id.index()].value = value,
        Err(refusal) => cx.report(*refusal),
    }
}

/// The value of a `const` global, which is lowered out of turn if need be.
fn initial_value_of(cx: &mut Context, id: GlobalId) -> Option<Expr> {
    if let Some(work) = cx.take_out_of_turn(id) {
        lower_item(cx, work);
    }
    let global = cx.items.program.global(id);
    global.declared_const.then(|| global.value.clone())
}

fn lower_function(cx: &mut Context, id: FunctionId, instance: &Instance) {
    let (source, function) = (
        &cx.ast.functions[instance.function],
        cx.items.program.function(id),
    );
    let body = match &source.body {
        Some(body) => body,
        None => &forwarder(instance.function, source, function.item.span),
    };
    let span = body.block.span;
    let end = Span {
        start: span.end.saturating_sub(1).max(span.start),
        ..span
    };
    let parameters = source.signature.parameters.len();
    let locals = Locals::of(function, instance, &body.variables, parameters);
    let result = function.result.clone();

    let comments = Placement::for_body(&mut cx.items.comments, span);
    let mut walker = Walker::new(
        Emitter::for_function(cx, instance, locals),
        result,
        comments,
    );
    for statement in body.prologue.iter().chain([&body.block]) {
        walker.statement(statement);
    }
    walker.code.append(walker.scopes.frees_on_return(end));
    let Walker {
        code,
        result,
        labels,
        comments,
        ..
    } = walker;

    let (locals, mut out) = code.finish();
    comments.place_descriptions(&mut out, &locals);
    let mut locals = locals.into_vec();
    note_repeated_macros(cx.ast, &mut cx.items, span);
    let mut labels = labels.note_names(&out, &mut cx.items.program.wording);
    structure::structure(&mut out, &mut labels, &mut locals);
    if let Err(refusal) = structure::check_nesting(&out) {
        cx.report(*refusal);
    }
    // C allows running off the end as long as the caller ignores the result.
    if result != Type::Void && completes(&out) {
        out.push(stmt(StmtKind::Return(Some(Expr::zero(result, end))), end));
    }
    let function = &mut cx.items.program.functions[id.index()];
    (function.locals, function.body) = (locals, out);
    if source.declaration.origin == ast::Origin::User {
        let parameters = &body.variables[..parameters];
        (cx.items.comments).document_parameters(parameters, &mut function.item.comment);
    }
}

/// A body for a library function whose address is taken: it calls the function by name.
fn forwarder(reference: FunctionRef, function: &ast::Function, span: Span) -> ast::Body {
    let signature = &function.signature;
    let node = |kind, ty: &CType| ast::Expr {
        kind,
        ty: ty.clone(),
        span,
    };
    let (mut variables, mut arguments) = (Vec::new(), Vec::new());
    for ty in &signature.parameters {
        arguments.push(node(ast::ExprKind::Variable(variables.len()), ty));
        variables.push(ast::Variable::new(String::new(), span, ty.clone()));
    }
    let callee = node(
        ast::ExprKind::Function(reference),
        &CType::Function(signature.clone()),
    );
    let call = node(
        ast::ExprKind::Call(Box::new(callee), arguments),
        &signature.result,
    );
    ast::Body {
        variables,
        prologue: Vec::new(),
        block: ast::Stmt::unlabelled(ast::StmtKind::Return(Some(call)), span),
    }
}

impl<'b, 'a> Walker<'b, 'a> {
    fn new(code: Emitter<'b, 'a>, result: Type, comments: Placement) -> Self {
        Self {
            code,
            result,
            postponed: None,
            labels: LabelNames::default(),
            scopes: Scopes::default(),
            switches: Vec::new(),
            comments,
        }
    }

    fn for_constants(cx: &'b mut Context<'a>, instance: &'b Instance) -> Self {
        Self::new(
            Emitter::for_constants(cx, instance),
            Type::Void,
            Placement::default(),
        )
    }

    /// Collects what `lower` emits, for code that runs only sometimes.
    fn nested<T>(&mut self, lower: impl FnOnce(&mut Self) -> Lowered<T>) -> Lowered<(Block, T)> {
        let outer = self.code.open_block();
        let result = self.sequenced(lower);
        let inner = self.code.close_block(outer);
        Ok((inner, result?))
    }

    /// Lowers something whose side effects must all be done before what follows it.
    fn sequenced<T>(&mut self, lower: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.postponed.take();
        let result = lower(self);
        self.postponed = outer;
        result
    }

    /// Lowers something that leaves no value behind, so that `i++` in it can be done at its end.
    fn full_expression(&mut self, lower: impl FnOnce(&mut Self) -> Lowered<()>) -> Lowered<()> {
        let outer = self.postponed.replace(Block::new());
        let result = lower(self);
        let postponed = std::mem::replace(&mut self.postponed, outer);
        self.code.append(postponed.unwrap_or_default());
        result
    }
}

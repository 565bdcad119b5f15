//! Lowers the body of one function, from its parameters to its last `return`.

use super::body::{Builder, is_private};
use super::context::{Context, Instance};
use super::structure;
use crate::clang::ast::{self, CType, FunctionRef};
use crate::minic::build::*;
use crate::minic::*;
use crate::source::Span;

pub fn lower_function(cx: &mut Context, id: FunctionId, instance: &Instance) {
    let source = &cx.ast.functions[instance.function];
    let body = match &source.body {
        Some(body) => body,
        None => &forwarder(instance.function, source, cx.program.function(id).item.span),
    };
    let span = body.block.span;
    let end = Span {
        start: span.end.saturating_sub(1).max(span.start),
        ..span
    };
    let parameters = source.signature.parameters.len();
    cx.comments.give_back(span);

    let mut builder = Builder::for_constants(cx, instance);
    builder.enter(id, body, parameters);
    for statement in &body.prologue {
        builder.statement(statement);
    }
    builder.statement(&body.block);
    builder.free_frame(end);
    builder.place_descriptions();
    builder.note_labels();
    builder.note_repeated_macros(span);
    let Builder {
        mut out,
        mut locals,
        mut labels,
        result,
        ..
    } = builder;

    structure::structure(&mut out, &mut labels, &mut locals);
    if let Err(refusal) = structure::check_nesting(&out) {
        cx.report(*refusal);
    }
    // C allows running off the end as long as the caller ignores the result.
    if result != Type::Void && completes(&out) {
        out.push(stmt(StmtKind::Return(Some(Expr::zero(result, end))), end));
    }
    let function = &mut cx.program.functions[id.index()];
    (function.locals, function.body) = (locals, out);
    if source.declaration.origin == ast::Origin::User {
        let parameters = &body.variables[..parameters];
        (cx.comments).document_parameters(parameters, &mut function.item.comment);
    }
}

impl<'b> Builder<'b, '_> {
    /// Binds the `parameters` that the C declares to the locals that the function has so far.
    fn enter(&mut self, id: FunctionId, body: &'b ast::Body, parameters: usize) {
        let function = self.cx.program.function(id);
        (self.locals, self.result) = (function.locals.clone(), function.result.clone());
        self.variables = &body.variables;
        self.bindings = vec![None; body.variables.len()];
        self.commented = body.block.span.start;
        self.is_static = false;
        for variable in 0..parameters {
            if !self.instance.known.contains_key(&variable) {
                self.bindings[variable] = Some(LocalId(self.private.len() as u32));
                self.private.push(is_private(&body.variables[variable]));
            }
        }
        for local in self.private.len()..self.locals.len() {
            self.variadic.push(LocalId(local as u32));
            self.private.push(true);
        }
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

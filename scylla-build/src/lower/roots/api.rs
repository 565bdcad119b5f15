//! Starts lowering from the API, and marks what a caller can name.

use super::function_values;
use super::variable_arguments::{self, public_instance};
use crate::clang::ast::{CType, Declaration, FunctionRef};
use crate::lower::context::Context;
use crate::lower::indirect::callbacks::{accept_callback, can_be_callback};
use crate::lower::refusal::{Lowered, Obstacle, User, constant_left_out, refuse};
use crate::lower::traversal::records_reached;
use crate::lower::walk::named_constant;
use crate::minic::*;

/// `is_requested` says that the manifest selects the API by name.
pub fn request(cx: &mut Context, is_requested: bool) {
    let ast = cx.ast;
    for &function in &ast.api.functions {
        cx.start_from(&ast.functions[function].declaration, User::Api);
        match public_function(cx, function) {
            Ok(id) => cx.items.program.functions[id.index()].item.public = true,
            Err(refusal) => cx.report(*refusal),
        }
    }

    for &global in &ast.api.globals {
        let source = &ast.globals[global];
        if function_values::is_behind_function(cx, global) {
            continue;
        }
        // A caller could do nothing with a bare tag.
        if source.ty.holds_function_pointer() {
            let Declaration {
                name, name_span, ..
            } = &source.declaration;
            let warning = constant_left_out(name, "holds function pointers").at(*name_span);
            cx.diagnostics.extend(is_requested.then_some(warning));
            continue;
        }
        cx.start_from(&source.declaration, User::Api);
        match cx.global(global, source.declaration.name_span) {
            Ok(id) => {
                let global = &mut cx.items.program.globals[id.index()];
                (global.item.public, global.exposure.is_requested) = (true, is_requested);
            }
            Err(refusal) => cx.report(*refusal),
        }
    }
}

fn public_function(cx: &mut Context, function: FunctionRef) -> Lowered<FunctionId> {
    let source = &cx.ast.functions[function];
    let (signature, span) = (&source.signature, source.declaration.name_span);
    if let Some(what) = variable_arguments::obstacle(cx.ast, function) {
        return refuse(span, Obstacle::Interface(what));
    }
    let is_unfit = |ty: &CType| ty.holds_function_pointer() && !can_be_callback(ty);
    if signature.parameters.iter().any(is_unfit) {
        let what = "takes a function pointer that has no `fn` type";
        return refuse(span, Obstacle::Interface(what));
    }
    let result = &signature.result;
    if result.holds_function_pointer() && !function_values::can_be_given(cx.ast, result) {
        let what = "returns a function pointer that Rust cannot call";
        return refuse(span, Obstacle::Interface(what));
    }
    let id = cx.function(public_instance(cx.ast, function), span)?;
    variable_arguments::mark_parameters(&mut cx.items.program.functions[id.index()], signature);
    for (position, ty) in signature.parameters.iter().enumerate() {
        if let Some(callback) = ty.signature() {
            accept_callback(cx, id, position, callback)?;
        }
    }
    Ok(id)
}

/// A macro or typedef that Mini-C cannot express is left out: no code needs it.
pub fn publish_names(cx: &mut Context) {
    let ast = cx.ast;
    for constant in &ast.api.constants {
        if let Some(id) = named_constant(cx, constant) {
            cx.items.program.constants[id.index()].item.public = true;
        }
    }

    for (declaration, expansion) in &ast.api.macros {
        let mut item = cx.items.item(declaration);
        if let Expansion::Call(_) = expansion {
            item.comment = cx.items.comments.of_call_macro(declaration);
        }
        let (item, expansion) = (
            Item {
                public: true,
                ..item
            },
            expansion.clone(),
        );
        cx.items.program.macros.push(Macro { item, expansion });
    }

    publish_records(&mut cx.items.program);
    super::members::publish(cx);

    for (declaration, aliased) in &ast.api.aliases {
        if can_alias(cx, &declaration.name, aliased)
            && let Ok(ty) = cx.plain_type(aliased, declaration.name_span)
        {
            let item = Item {
                public: true,
                ..cx.items.item(declaration)
            };
            cx.items.program.aliases.push(Alias { item, ty });
        }
    }
}

fn can_alias(cx: &Context, name: &str, ty: &CType) -> bool {
    match ty {
        CType::Array(element, _) => can_alias(cx, name, element),
        CType::Record(record) => cx
            .layouts
            .get(*record)
            .is_some_and(|layout| match layout.ty {
                Type::Record(id) => {
                    let item = &cx.items.program.record(id).item;
                    item.public && item.name != name
                }
                ref member => member.is_number(),
            }),
        _ => ty.is_number(),
    }
}

/// Those that a caller can reach from what is public already.
fn publish_records(program: &mut Program) {
    let mut types: Vec<_> = program.externals.callback_types().collect();
    let functions = program.functions.iter().filter(|it| it.item.public);
    types.extend(functions.flat_map(Function::signature));
    let globals = program.globals.iter().filter(|it| it.item.public);
    types.extend(globals.map(|it| &it.ty));
    for id in records_reached(program, types, |_| true) {
        program.records[id.index()].item.public = true;
    }
}

//! Finishes the public functions that lowering made up for function pointers: those for a struct's
//! fields become methods, and those that give a pointer give an `Option`.

use super::generator::Output;
use super::naming::Names;
use crate::plan::Plan;
use crate::rust::names::identifier;
use crate::rust::syntax::*;

pub fn introduce(plan: &Plan, names: &Names, output: &mut Output) {
    for (&id, own_name) in &names.entries {
        let source = &plan.program.function(id).item;
        if plan
            .program
            .externals
            .function_givers
            .contains(&source.name)
        {
            output.replace_function(source, own_name, |mut item, _| {
                item.kind.functions_mut(&mut give_none_for_null);
                item
            });
        }
        let Some(name) = plan.program.externals.methods.get(&source.name) else {
            continue;
        };
        output.replace_function(source, own_name, |item, mut function| {
            function.name = identifier(name);
            require_receiver(&mut function);
            let receiver = function.variables[function.parameters[0].0 as usize]
                .ty
                .clone();
            let kind = match &receiver {
                Ty::Reference { to, .. } if !matches!(**to, Ty::Slice(_)) => ItemKind::Method,
                // The function that it calls frees the struct, or takes it for an array.
                _ => ItemKind::Function,
            }(function);
            implementation(None, struct_in(receiver), vec![Item { kind, ..item }])
        });
    }
}

/// A method follows its first argument, though the function that it calls may allow null.
fn require_receiver(function: &mut Function) {
    let declared = function.parameters[0];
    let Variable { name, ty, .. } = function.variables[declared.0 as usize].clone();
    if let Ty::Named(outer, mut inside) = ty
        && outer == "Option"
    {
        function.parameters[0] = function.add_local(&name, inside.remove(0));
        let present = some(Expr::Variable(function.parameters[0]));
        let prologue = Stmt::Assign(Expr::Variable(declared), present);
        function.body.statements.insert(0, prologue);
    }
}

fn struct_in(receiver: Ty) -> Ty {
    match receiver {
        Ty::Reference { to: inner, .. } | Ty::Slice(inner) => struct_in(*inner),
        Ty::Named(name, mut inside) if name == "Box" => struct_in(inside.remove(0)),
        ty => ty,
    }
}

fn give_none_for_null(function: &mut Function) {
    let Some(ty) = function.result.take() else {
        return;
    };
    function.result = Some(option_if(true, ty.clone()));
    let held = Expr::Variable(function.add_local("held", ty));
    let is_there = binary(
        BinaryOp::NotEqual,
        field(held.clone(), "function"),
        usize_literal(0),
    );
    let option = method(is_there, "then_some", vec![held.clone()]);
    function.body.rewrite(&mut |expr| {
        if let Expr::Return(Some(value)) = expr {
            let value = std::mem::replace(&mut **value, option.clone());
            let statements = vec![Stmt::Assign(held.clone(), value), Stmt::Expr(expr.clone())];
            *expr = Expr::Block(None, block_of(statements));
        }
    });
}

//! Public functions whose variant does not have the public signature itself.

mod conversions;
mod exchanges;
mod lending;
mod resuming;
mod wrappers;

use super::code::Emit;
use super::frame::Frame;
use super::generator::Generator;
use super::heap;
use crate::plan::{Entry, Parameter, Passing};
use crate::rust::syntax::*;
use resuming::Resumed;

pub fn define_all(generator: &mut Generator) {
    let plan = generator.types.plan;
    let (mut tables, mut first_to_copy) = (heap::CopyTables::default(), None);
    for entry in plan.entries.iter().filter(|entry| !entry.is_direct()) {
        match &entry.exchange {
            Some(exchange) => exchanges::define(generator, &mut tables, entry, exchange),
            None => wrappers::define(generator, entry),
        }
        if let Some(lending) = &entry.lending {
            lending::define(generator, entry, lending);
        }
        if tables.are_used() {
            first_to_copy.get_or_insert(entry);
        }
    }
    heap::define_adapters(generator);
    let is_plain = |it: &Entry| !it.takes_callback && !it.heap.lasts();
    generator.output.needs.interface =
        tables.are_used() || !plan.entries.iter().all(is_plain) || plan.forms.handles.are_any();
    let Some(user) = first_to_copy else { return };
    // One conversion can call for others.
    while let Some((conversion, name)) = tables.next_conversion() {
        conversions::define(generator, &mut tables, user.variant, conversion, name);
    }
    let origin = plan.variant(user.variant).key.function;
    tables.define(generator, &plan.program.function(origin).item);
}

/// The variables that the public function takes, out of one for each of the C's parameters.
fn in_signature(entry: &Entry, variables: &[VarId]) -> Vec<VarId> {
    let is_left_out = |it: &Option<Parameter>| {
        it.as_ref()
            .is_some_and(|it| it.passing == Passing::Captured)
    };
    let all = variables.iter().zip(&entry.parameters);
    all.filter(|(_, it)| !is_left_out(it))
        .map(|(&variable, _)| variable)
        .collect()
}

/// What the variant is given for a parameter that does not borrow. `afterwards` follows the call.
fn passed_on(
    frame: &mut Frame,
    entry: &Entry,
    variables: &[VarId],
    position: usize,
    afterwards: &mut Vec<Stmt>,
) -> Expr {
    let variable = variables[position];
    let Some(parameter) = &entry.parameters[position] else {
        let number = heap::closure_number(frame, entry, variables, position);
        return number.unwrap_or(Expr::Variable(variable));
    };
    if parameter.passing == Passing::Captured {
        return heap::captured(frame.types, &frame.function.locals[position].ty);
    }
    if parameter.copied.is_some() {
        return heap::argument(frame, entry, (position, variable), parameter, afterwards);
    }
    frame.add_root(variable);
    match parameter.passing {
        Passing::Mutable if parameter.root.shape.optional => {
            as_deref(Expr::Variable(variable), true)
        }
        _ => Expr::Variable(variable),
    }
}

/// Gives the variable that holds the result, and its type.
fn call_variant(
    frame: &mut Frame,
    entry: &Entry,
    resumed: Resumed,
    arguments: Vec<Expr>,
) -> Option<(Expr, Ty)> {
    let call = resumed.call(frame, arguments);
    let Some(ty) = frame.types.result_ty(frame.variant) else {
        frame.emit(call);
        frame.extend(resumed.afterwards);
        return None;
    };
    let (call, ty) = match ty {
        Ty::Named(_, mut boxed) if entry.expects_memory => {
            let message = Expr::Str("out of memory".into());
            (method(call, "expect", vec![message]), boxed.remove(0))
        }
        ty => (call, ty),
    };
    let result = frame.hoist("result", ty.clone(), call);
    frame.extend(resumed.afterwards);
    Some((result, ty))
}

/// Runs `action` on the place of type `ty` that a parameter leads to, unless it is `None`.
fn if_present<E: Emit>(
    code: &mut E,
    variable: VarId,
    parameter: &Parameter,
    ty: Ty,
    action: &dyn Fn(&mut E, Expr),
) {
    let outer = Expr::Variable(variable);
    if !parameter.root.shape.optional {
        return action(code, deref(outer));
    }
    let mutable = parameter.passing != Passing::Shared;
    let present = code.variable("present", reference(ty, mutable), Start::Unset);
    let (inside, ()) = code.apart(|code| action(code, deref(Expr::Variable(present))));
    let option = if mutable {
        as_deref(outer, true)
    } else {
        outer
    };
    let pattern = call("Some", vec![Expr::Binding(present)]);
    code.emit_if(Expr::Let(Box::new(pattern), Box::new(option)), inside);
}

/// Makes a public function of the statements so far, which ends by returning `result`.
fn define_entry(
    frame: Frame,
    entry: &Entry,
    lifetimes: Vec<&'static str>,
    parameters: Vec<VarId>,
    result: Option<(Expr, Ty)>,
) {
    let name = frame.types.names.entries[&entry.function].clone();
    let docs = frame.function.item.comment.clone();
    define_public(frame, (name, docs), lifetimes, parameters, result);
}

/// The same, under any name.
fn define_public(
    mut frame: Frame,
    (name, docs): (String, Vec<String>),
    lifetimes: Vec<&'static str>,
    parameters: Vec<VarId>,
    result: Option<(Expr, Ty)>,
) {
    let (value, result) = result.unzip();
    if let Some(value) = value {
        frame.emit(Expr::Return(Some(Box::new(value))));
    }
    let function = Function {
        lifetimes,
        ..frame.code().take_function(name, parameters, result)
    };
    let item = item(Visibility::Public, ItemKind::Function(function));
    (frame.generator.output).define(&frame.function.item, Item { docs, ..item });
}

//! Gives the outer functions of `interface` the parameters that only Rust has a type for. Nothing in
//! the library calls those functions, so their signatures are free to change.

use std::collections::BTreeMap;

use super::generator::Output;
use super::modules::Export;
use super::naming::Names;
use crate::minic::{self as c, Packed, Spelling};
use crate::plan::Plan;
use crate::rust::syntax::*;

pub fn respell(plan: &Plan, names: &Names, output: &mut Output) {
    let sources = BTreeMap::from_iter(names.entries.iter().map(|(id, name)| (name, *id)));
    for (.., function) in output.functions_mut() {
        if let Some(&id) = sources.get(&function.name) {
            respell_function(function, plan.program.function(id));
        }
    }
}

fn respell_function(function: &mut Function, source: &c::Function) {
    let (mut prologue, mut measured) = (Vec::new(), BTreeMap::<_, Vec<_>>::new());
    let mut packed = None;
    for declared in source.parameters() {
        let Some(choice) = &declared.choice else {
            continue;
        };
        let at = position_of(function, &declared.name);
        match &choice.spelling {
            Spelling::Plain => {}
            Spelling::StartOfList => {
                let list = Expr::Variable(function.parameters.remove(at));
                prologue.push(Stmt::Assign(list, usize_literal(0)));
            }
            &Spelling::Packed(array) => {
                let slice = Expr::Variable(function.parameters.remove(at));
                let packed = packed.get_or_insert_with(|| pack(function, at, &mut prologue));
                let items = place_method(packed.clone(), false, array.name(), Vec::new());
                prologue.push(Stmt::Assign(slice, items));
            }
            Spelling::WithPosition(name) => {
                let position = function.parameters.remove(position_of(function, name));
                function.parameters.insert(at + 1, position);
            }
            Spelling::WithLength(name) => {
                measured
                    .entry(name)
                    .or_default()
                    .push(function.parameters[at]);
            }
            Spelling::Array(length) => prologue.push(replace(function, at, Some(*length))),
            Spelling::CString => prologue.push(replace(function, at, None)),
        }
    }
    for (name, slices) in measured {
        let length = function.parameters.remove(position_of(function, name));
        let value = length_of(function, &slices, ty_of(function, length));
        prologue.push(Stmt::Assign(Expr::Variable(length), value));
    }
    function.body.statements.splice(..0, prologue);
}

/// The root's export of the type of variable arguments, if any function takes those.
pub fn export(plan: &Plan, output: &mut Output) -> Option<Export> {
    let sources = plan
        .entries
        .iter()
        .map(|it| plan.program.function(it.function));
    let mut choices = sources
        .flat_map(|it| it.parameters())
        .flat_map(|it| &it.choice);
    choices.find(|it| it.spelling == Spelling::Packed(Packed::Words))?;
    Some(Export {
        module: "va_args".into(),
        name: "VaArg".into(),
        alias: Some(output.claim_type("VaArg")).filter(|it| it != "VaArg"),
    })
}

/// Adds the slice of variable arguments, and gives the variable that they are packed in.
fn pack(function: &mut Function, at: usize, prologue: &mut Vec<Stmt>) -> Expr {
    let ty = reference(slice_of(generic("va_args::VaArg", named("'_"))), false);
    let arguments = function.add_local("arguments", ty);
    function.parameters.insert(at, arguments);
    let packed = Expr::Variable(function.add_local("packed", named("va_args::Packed")));
    let value = call("va_args::pack", vec![Expr::Variable(arguments)]).impure();
    prologue.push(Stmt::Assign(packed.clone(), value));
    packed
}

fn position_of(function: &Function, name: &str) -> usize {
    let is_named = |it: &VarId| function.variables[it.0 as usize].name == name;
    let position = function.parameters.iter().position(is_named);
    position.expect("a public function's parameters have the C's names")
}

fn ty_of(function: &Function, variable: VarId) -> &Ty {
    &function.variables[variable.0 as usize].ty
}

fn is_option(ty: &Ty) -> bool {
    matches!(ty, Ty::Named(name, _) if name == "Option")
}

/// Takes an array of this length, or else a `CStr`, for a slice. Gives the statement that converts it.
fn replace(function: &mut Function, at: usize, length: Option<u64>) -> Stmt {
    let slice = function.parameters[at];
    let Variable { name, mut ty, .. } = function.variables[slice.0 as usize].clone();
    let is_optional = is_option(&ty);
    let reference = match &mut ty {
        Ty::Named(_, inside) if is_optional => &mut inside[0],
        other => other,
    };
    let &mut Ty::Reference {
        mutable,
        ref mut to,
        ..
    } = reference
    else {
        unreachable!("the plan has checked that it is borrowed");
    };
    **to = match (&**to, length) {
        (Ty::Slice(element), Some(length)) => Ty::Array(element.clone(), length),
        _ => named("core::ffi::CStr"),
    };
    function.parameters[at] = function.add_local(&name, ty);
    let given = Expr::Variable(function.parameters[at]);
    let converted = match (length, is_optional) {
        (Some(_), true) => generic_call(&flavoured("chosen_kinds::items", mutable), vec![given]),
        (Some(_), false) => {
            let name = if mutable { "as_mut_slice" } else { "as_slice" };
            place_method(deref(given), mutable, name, Vec::new())
        }
        (None, true) => method(
            given,
            "map",
            vec![path("core::ffi::CStr::to_bytes_with_nul")],
        ),
        (None, false) => method(given, "to_bytes_with_nul", Vec::new()),
    };
    Stmt::Assign(Expr::Variable(slice), converted)
}

fn length_of(function: &Function, slices: &[VarId], ty: &Ty) -> Expr {
    let len = |slice| place_method(deref(Expr::Variable(slice)), false, "len", Vec::new());
    if let [only] = *slices
        && !is_option(ty_of(function, only))
        && *ty == named("usize")
    {
        return len(only);
    }
    let count = |&slice: &VarId| match is_option(ty_of(function, slice)) {
        true => generic_call(
            "chosen_kinds::count",
            vec![borrow(Expr::Variable(slice), false)],
        ),
        false => some(len(slice)),
    };
    let counts = borrow(Expr::Array(slices.iter().map(count).collect()), false);
    let length = call("chosen_kinds::length", vec![counts]);
    length.with_types(vec![ty.clone()]).impure()
}

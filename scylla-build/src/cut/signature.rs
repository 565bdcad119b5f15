//! Whether a function's C types can cross the boundary at all.

use std::collections::BTreeSet;

use super::dossier::Dossier;
use crate::clang::ast::{CType, FunctionRef, RecordRef};
use crate::clang::survey::Symbol;
use crate::diagnostic::Diagnostic;

pub fn types(dossier: Dossier<'_>, function: FunctionRef) -> impl Iterator<Item = &CType> {
    let signature = dossier.signature(function);
    signature.parameters.iter().chain([&signature.result])
}

/// What in a type, as a noun phrase, neither side can hand to the other.
fn obstacle(ty: &CType) -> Option<String> {
    match ty {
        _ if ty.signature().is_some() => Some("a function pointer".into()),
        CType::VaList => Some("a `va_list`".into()),
        CType::VariableArray(..) => Some("a variable-length array".into()),
        CType::Unsupported(what) => Some(what.to_string()),
        _ => obstacle(ty.element()?),
    }
}

/// Completes "`name` …".
pub fn problem(dossier: Dossier, function: FunctionRef) -> Option<String> {
    let obstacle = types(dossier, function).find_map(obstacle)?;
    Some(format!(
        "takes or returns {obstacle}, which cannot cross between C and Rust"
    ))
}

pub fn cannot_enter(
    dossier: Dossier,
    function: FunctionRef,
    why: &str,
    help: String,
) -> Diagnostic {
    let message = format!(
        "C cannot call `{}` in Rust: it {why}",
        dossier.name(function)
    );
    Diagnostic::error(message, help).at(dossier.name_span(function))
}

pub fn keep_in_c(dossier: Dossier, function: FunctionRef) -> String {
    dossier.library.how_to_keep_in_c(dossier.name(function))
}

pub fn can_enter(dossier: Dossier, function: FunctionRef) -> Result<(), Diagnostic> {
    let jumps = || {
        let closure = dossier.closure(Symbol::Function(function));
        dossier.calls_system(&closure, &|name| {
            name.ends_with("longjmp") || ["pthread_exit", "thrd_exit"].contains(&name)
        })
    };
    let why = if let Some(problem) = problem(dossier, function) {
        problem
    } else if dossier.signature(function).variadic {
        "takes a variable number of arguments".into()
    } else if types(dossier, function).any(|ty| matches!(ty, CType::Record(_))) {
        "takes or returns a struct by value".into()
    } else if jumps() {
        "may leave by `longjmp`, which must not pass through Rust".into()
    } else {
        return Ok(());
    };
    Err(cannot_enter(
        dossier,
        function,
        &why,
        keep_in_c(dossier, function),
    ))
}

/// The structs and unions that `ty` leads to. A `void *` may lead to any.
pub fn records<'a>(dossier: Dossier<'a>, ty: &'a CType) -> BTreeSet<RecordRef> {
    let (mut found, mut pending) = (BTreeSet::new(), vec![ty]);
    while let Some(ty) = pending.pop() {
        match ty {
            CType::Pointer(pointee) if **pointee == CType::Void => {
                return (0..dossier.ast.records.len()).collect();
            }
            CType::Record(record) if found.insert(*record) => {
                pending.extend(dossier.ast.records[*record].fields.iter().map(|it| &it.ty));
            }
            _ => pending.extend(ty.element()),
        }
    }
    found
}

/// The names of the function pointers in the structs that `ty` leads to.
pub fn function_fields<'a>(dossier: Dossier<'a>, ty: &'a CType) -> Vec<&'a str> {
    let mut names = Vec::new();
    for record in records(dossier, ty) {
        for field in &dossier.ast.records[record].fields {
            if field.ty.holds_function_pointer() {
                names.push(field.declaration.name.as_str());
            }
        }
    }
    names
}

/// Whether a Rust caller can be given a safe function for one that stays C.
pub fn can_wrap(dossier: Dossier, function: FunctionRef) -> bool {
    let signature = dossier.signature(function);
    let is_safe = |(position, ty): (usize, &CType)| match ty.element() {
        Some(pointee) => {
            !dossier.holds_pointer(pointee)
                && (dossier.length(function, position).is_some()
                    || dossier.is_vouched_for(function))
                && !dossier.passed(function, position).may_outlive_call()
        }
        None => !dossier.holds_pointer(ty),
    };
    !signature.variadic
        && !dossier.holds_pointer(&signature.result)
        && signature.parameters.iter().enumerate().all(is_safe)
}

//! Checks what the manifest chooses for each parameter against what the function does with it.

use super::{Entry, Parameter, Passing, refusal};
use crate::analysis::{Followed, Linear};
use crate::diagnostic::Diagnostic;
use crate::minic::*;
use crate::plan::Plan;

pub fn check_choices(plan: &Plan) -> Vec<Diagnostic> {
    let mut errors = Vec::new();
    for entry in &plan.entries {
        let function = plan.program.function(entry.function);
        for (index, declared) in function.parameters().iter().enumerate() {
            if let (Some(choice), Some(parameter)) = (&declared.choice, &entry.parameters[index])
                && let Spelling::Packed(_) = choice.spelling
            {
                let misuse = misuse_of_packed(plan, entry, index, parameter);
                let what = misuse.map(|it| format!("it {it} what a variable argument points at"));
                errors.extend(what.map(|it| refusal(function, it)));
            } else if let (Some(choice), Some(parameter)) =
                (&declared.choice, &entry.parameters[index])
                && let Some((problem, help)) = problem(plan, entry, index, parameter, choice)
            {
                let message = format!("`{}` {problem}", declared.name);
                let error = Diagnostic::error(message, help).at(choice.span);
                // A function that works in place has the same choices, and so the same errors.
                errors.extend((!errors.contains(&error)).then_some(error));
            }
        }
    }
    errors
}

/// The arrays are copies, which last only for the call.
fn misuse_of_packed(
    plan: &Plan,
    entry: &Entry,
    index: usize,
    parameter: &Parameter,
) -> Option<&'static str> {
    let effect = plan.analysis.effects.on_argument(entry.function, index);
    let result = &plan.program.function(entry.function).result;
    match parameter.passing {
        Passing::Mutable => Some("writes to"),
        _ if effect.plainly_frees => Some("frees"),
        _ if effect.returns && plan.program.holds_pointer(result) => Some("returns"),
        Passing::Shared if !effect.keeps || entry.exchange.is_none() => None,
        _ => Some("keeps"),
    }
}

/// The end of a sentence about the parameter, and the way out.
fn problem(
    plan: &Plan,
    entry: &Entry,
    index: usize,
    parameter: &Parameter,
    choice: &Choice,
) -> Option<(String, String)> {
    let (analysis, id) = (&plan.analysis, entry.function);
    let (function, effect) = (
        plan.program.function(id),
        analysis.effects.on_argument(id, index),
    );
    let declared = &function.locals[index];
    let remove = |problem: &str, key: &str| Some((problem.into(), format!("remove `{key}`")));
    let is_borrowed = matches!(
        parameter.passing,
        Passing::Shared | Passing::Mutable | Passing::Kept
    );
    // An inferred position has no table to remove.
    if parameter.passing.is_pointer() && choice.span != declared.span {
        let problem = "is a handle, so its kind cannot be chosen";
        let help = "remove its table; or, if the library does not use it after the call, add: ownership = \"borrowed\"";
        let may_be_lent = effect.keeps && choice.is_owned.is_none();
        let help = if may_be_lent {
            help
        } else {
            "remove its table"
        };
        return Some((problem.into(), help.into()));
    }
    let reach = |length: Option<&str>, count: i128| {
        let is_length = |position: usize| Some(function.locals[position].name.as_str()) == length;
        let value =
            |end: &Linear| end.substitute(|it| is_length(it.0).then(|| Linear::constant(count)));
        let ends = analysis.extent(id, index)?.iter();
        ends.filter_map(|it| value(it)?.as_constant()).max()
    };
    match &choice.spelling {
        _ if choice.is_owned == Some(false) && effect.plainly_frees => remove(
            "cannot be borrowed, because the function frees it",
            "ownership",
        ),
        _ if choice.is_owned == Some(true) && !(effect.frees || effect.keeps) => remove(
            "cannot be owned, because the function neither frees nor keeps it",
            "ownership",
        ),
        _ if choice.is_nullable == Some(true)
            && analysis.always_follows(id, index) != Followed::Perhaps =>
        {
            remove(
                "cannot be null, because the function always follows it",
                "nullable",
            )
        }
        _ if choice.is_slice == Some(false)
            && effect.reach > plan.program.size_of(&parameter.root.shape.ty) =>
        {
            remove(
                "has to be a slice, because the function goes past its first element",
                "slice",
            )
        }
        Spelling::CString if !matches!(parameter.passing, Passing::Shared | Passing::Kept) => {
            remove(
                "cannot be a `&CStr`, because the function writes or frees it",
                "c-string",
            )
        }
        Spelling::Array(_) if !is_borrowed => {
            remove("cannot be an array, because it is owned", "length")
        }
        &Spelling::Array(length) => {
            let needed = reach(None, 0).filter(|&it| it > length.into())?;
            let problem = format!("has {length} elements, but the function may use {needed}");
            Some((problem, format!("write: length = {needed}")))
        }
        Spelling::WithLength(length) => {
            // The analysis may overshoot by a block, so only a multiple is an error.
            const LARGE: i128 = 1 << 20;
            let factor = reach(Some(length), LARGE)? / LARGE;
            let problem = format!("is used for {factor} times `{length}` elements");
            (factor > 1).then(|| (problem, "remove `length`".into()))
        }
        _ => None,
    }
}

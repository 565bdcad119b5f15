//! `qsort` and `bsearch`. Each call gets a copy for its own types, so that no pointer loses its type.

use super::Call;
use crate::clang::ast::{CType, FunctionRef};
use crate::lower::context::{Instance, KnownArgument};
use crate::lower::emit::calls::{call_helper, call_instance};
use crate::lower::evaluator::Evaluator;
use crate::lower::refusal::{Lowered, Obstacle, refuse};
use crate::minic::build::*;
use crate::minic::*;

/// The last arguments are the items, their count, their size and the comparison.
pub fn generic_call(eval: &mut dyn Evaluator, function: FunctionRef, call: &Call) -> Lowered<Expr> {
    let parameters = &eval.code().cx.ast.functions[function].signature.parameters;
    let ([leading @ .., size, comparison], true) =
        (call.arguments, call.arguments.len() == parameters.len())
    else {
        return refuse(call.span, Obstacle::MismatchedCall(call.name.into()));
    };
    let mut arguments: Vec<_> = eval
        .arguments(leading, &[])?
        .into_iter()
        .map(typed_pointer)
        .collect();
    let size = eval.value_as(size, &Type::USIZE)?;
    let Some(bytes) = eval.code().known_value(&size).map(|bytes| bytes as u64) else {
        let helper = match call.name {
            "qsort" => "sort_bytes",
            _ => "search_bytes",
        };
        arguments.extend([size, eval.value(comparison)?]);
        return call_helper(eval.code(), helper, arguments, call.span);
    };
    let mut instance = Instance::of(function);
    instance
        .known
        .insert(leading.len(), KnownArgument::Size(bytes));
    for (position, argument) in arguments.iter().enumerate() {
        if let (Some(pointee), Some(CType::Record(placeholder))) =
            (argument.ty.pointee(), parameters[position].element())
        {
            let is_items = position + 2 == leading.len();
            let ty = match eval.code().size_of(pointee) {
                own if !is_items || own == bytes && *pointee != Type::Void => pointee.clone(),
                own if *pointee != Type::Void && own > 0 && bytes % own == 0 => {
                    Type::Array(pointee.clone().into(), bytes / own)
                }
                _ => Type::Array(Type::U8.into(), bytes),
            };
            instance.generics.insert(*placeholder, ty);
        }
    }
    match comparison.named_function() {
        Some(comparison) => drop(
            instance
                .known
                .insert(leading.len() + 1, KnownArgument::Function(comparison)),
        ),
        None => arguments.push(eval.value(comparison)?),
    }
    call_instance(eval.code(), instance, arguments, call.span)
}

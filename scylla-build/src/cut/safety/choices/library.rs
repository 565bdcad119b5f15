//! Calls of functions that have no body here: the C library's, and those that something else links.

use super::sway::{Input, Limit, Memory, Sway};
use super::{Outcome, overrun};
use crate::clang::ast::{CType, FunctionRef};
use crate::clang::survey::Symbol;
use crate::cut::Dossier;
use crate::cut::reading::system::{Amount, Gives, Known, Role};
use crate::minic::{BinaryOp, IntType, Overflow};

fn text_length(dossier: Dossier, text: &Sway) -> Sway {
    let any = |parameter| {
        Sway::any(
            dossier.ast,
            &CType::Int(IntType::Usize),
            Input::Content(parameter, None),
        )
    };
    text.memory.filled_by.map(any).unwrap_or_default()
}

fn product(left: Sway, right: &Sway) -> Sway {
    match (left.is_chosen(), right.is_chosen()) {
        (false, false) => Sway::constant(left.up.value.saturating_mul(right.up.value)),
        _ => left.operate(BinaryOp::Multiply(Overflow::Wraps), right, None, false),
    }
}

/// The input with which the caller can make a function of the C library go too far.
pub fn misuse(dossier: Dossier, known: Known, arguments: &[Sway]) -> Option<Input> {
    if let (Gives::Stack, [bytes]) = (known.gives, arguments) {
        return bytes.up.wide_input();
    }
    let argument = |position: usize| arguments.get(position).cloned().unwrap_or_default();
    let content = |it: &Sway| it.memory.filled_by.map(|it| Input::Content(it, None));
    let role = |position| known.role(position);
    let is_text = |position| matches!(role(position), Role::Reads(Amount::Text) | Role::Printed);
    arguments
        .iter()
        .enumerate()
        .find_map(|(position, pointer)| {
            let memory = &pointer.memory;
            let bytes = match role(position) {
                Role::Value | Role::Starts => return None,
                Role::Format if memory.filled_by.is_some() => return content(pointer),
                _ if is_text(position) && memory.is_lent && !memory.is_terminated => {
                    return content(pointer);
                }
                // What it is given may be a number.
                Role::Printed | Role::Writes(Amount::Object | Amount::Unknown)
                    if *memory == Memory::default() =>
                {
                    return None;
                }
                Role::Reads(Amount::Bytes(count)) | Role::Writes(Amount::Bytes(count)) => {
                    argument(count)
                }
                Role::Reads(Amount::TextWithin(count))
                    if memory.is_lent && !memory.is_terminated =>
                {
                    argument(count)
                }
                Role::Reads(Amount::Items(size, count))
                | Role::Writes(Amount::Items(size, count)) => {
                    product(argument(size), &argument(count))
                }
                Role::Writes(Amount::Like(source)) => text_length(dossier, &argument(source)),
                Role::Writes(Amount::Unknown) => {
                    let text = (0..arguments.len())
                        .filter(|&it| is_text(it))
                        .find(|&it| content(&arguments[it]).is_some());
                    text.map_or(Sway::constant(1), |it| text_length(dossier, &arguments[it]))
                }
                _ => Sway::constant(1),
            };
            overrun(pointer, &bytes)
        })
}

pub fn known_outcome(dossier: Dossier, known: Known, arguments: &[Sway]) -> Outcome {
    let first = arguments.first().cloned().unwrap_or_default();
    Outcome::giving(match known.gives {
        Gives::Nothing | Gives::Elsewhere => return Outcome::default(),
        Gives::Other => Sway::default(),
        Gives::First => first,
        Gives::Length => text_length(dossier, &first),
        Gives::Memory | Gives::Stack => {
            let sizes = (0..arguments.len()).filter(|&it| known.role(it) == Role::Value);
            let bytes = sizes
                .map(|it| arguments[it].clone())
                .reduce(|one, other| product(one, &other))
                .unwrap_or_default();
            Sway::start_of(Memory {
                least_bytes: bytes.least(),
                measured_by: bytes.up.by,
                ..Memory::default()
            })
        }
    })
}

/// A function without a body may take any number for the length of a buffer that has none stated.
pub fn unseen_length(dossier: Dossier, function: FunctionRef, arguments: &[Sway]) -> Option<Input> {
    let is_surveyed = dossier
        .ast
        .survey
        .symbols
        .contains_key(&Symbol::Function(function));
    let declared = || dossier.signature(function).parameters.iter().zip(arguments);
    let numbers = || declared().filter(|it| it.0.is_integer() && it.1.up.is_wide());
    declared()
        .enumerate()
        .find_map(|(position, (ty, pointer))| {
            let is_buffer = ty.element()?.is_number() || *ty.element()? == CType::Void;
            let is_stated = is_surveyed && dossier.length(function, position).is_some();
            let length = numbers()
                .filter(|_| is_buffer && !is_stated)
                .find_map(|it| overrun(pointer, &Sway::number(it.1.up.clone(), Limit::default())));
            length.or(overrun(pointer, &Sway::constant(1)))
        })
}

//! Gives an outer function to each public one whose parameters are not just the C's.
//!
//! The outer one takes over the name and calls the original, so the library's own calls are not
//! affected, and the plan treats a position or a shared buffer like any other C.

mod declarations;
mod looking_behind;
mod outer;

use std::collections::BTreeMap;

use crate::diagnostic::Diagnostic;
use crate::library::Library;
use crate::minic::*;

/// What is wanted of one function.
#[derive(Default)]
struct Request {
    /// By position.
    choices: BTreeMap<usize, Choice>,
    /// For each parameter that may share another's buffer, that other.
    sharing: BTreeMap<usize, usize>,
    /// Those that come with a position, and whether each may be null.
    positions: BTreeMap<usize, bool>,
}

pub fn apply(library: &Library, program: &mut Program) -> Result<(), Vec<Diagnostic>> {
    let tables = declarations::resolve(library, program)?;
    let mut requests = BTreeMap::<FunctionId, Request>::new();
    for (id, function) in program.function_ids().zip(&mut program.functions) {
        for (index, local) in function.locals.iter_mut().enumerate() {
            if let Some(choice) = local.choice.take() {
                requests
                    .entry(id)
                    .or_default()
                    .choices
                    .insert(index, *choice);
            }
        }
    }
    for (&(id, index), table) in &tables {
        let request = requests.entry(id).or_default();
        request.choices.insert(index, table.choice.clone());
        let shared = table.same_as.as_ref();
        let shared = shared.and_then(|it| declarations::position_of(program.function(id), it));
        request.sharing.extend(shared.map(|it| (index, it)));
    }
    let stated = tables
        .iter()
        .filter_map(|(&key, it)| Some((key, it.has_position?)));
    for ((id, index), is_tested) in looking_behind::find(program, stated.collect()) {
        let request = requests.entry(id).or_default();
        let choice = request.choices.get(&index);
        // Any other shape has no room for a position.
        if choice.is_some_and(|it| it.spelling != Spelling::Plain || it.is_slice == Some(false)) {
            continue;
        }
        let chosen = choice.and_then(|it| it.is_nullable);
        request.positions.insert(index, chosen.unwrap_or(is_tested));
    }
    for (id, request) in requests {
        outer::add(program, id, &request);
    }
    Ok(())
}

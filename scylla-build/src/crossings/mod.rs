//! Completes a lowered program with its crossings, the functions and globals that both translated and
//! untranslated code use, or says what cannot cross.

mod access;
mod checks;
mod draft;
mod regions;
mod stubs;
pub mod symbols;

use crate::cut::{Cut, Dossier, Problem, safety};
use crate::minic::{Crossing, Program};
use access::Precautions;

pub fn complete(dossier: Dossier, cut: &Cut, program: &mut Program) -> Result<(), Vec<Problem>> {
    if cut.is_nothing() {
        return Ok(());
    }
    let crossing = |id| match program.function(id).item.crossing {
        Some(Crossing::Function(source)) => Some((id, source)),
        _ => None,
    };
    let functions: Vec<_> = program.function_ids().filter_map(crossing).collect();
    let safety = safety::judge(dossier, cut);
    program.externals.guards = safety.guards;
    let precautions = Precautions {
        checked: &safety.checked,
        alignment_matters: dossier.any_does(&cut.rust, &|it| it.asks_for_alignment),
    };
    for &crossing @ (_, source) in &functions {
        if cut.untranslated.contains(&source) {
            stubs::write_stub(dossier, program, crossing, precautions)
                .map_err(|it| vec![Problem::Fatal(it)])?;
        }
    }
    let (measures, mut problems) = checks::check(dossier, cut, program, &functions);
    for (crossing, regions) in measures {
        let written = stubs::write_measure(dossier, program, crossing, regions);
        problems.extend(written.err().map(Problem::Fatal));
    }
    symbols::assign(dossier, cut, program);
    problems.is_empty().then_some(()).ok_or(problems)
}

/// What C calls is public until after `refine`, so that no pass takes it to have only the callers
/// that it sees.
pub fn hide_from_api(dossier: Dossier, program: &mut Program) {
    let items = program.functions.iter_mut().map(|it| &mut it.item);
    for item in items.chain(program.globals.iter_mut().map(|it| &mut it.item)) {
        match item.crossing {
            Some(Crossing::Function(it)) => item.public = dossier.ast.api.functions.contains(&it),
            Some(Crossing::Measure(_) | Crossing::Global(_)) => item.public = false,
            None => {}
        }
    }
}

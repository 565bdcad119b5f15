//! Tells the user of the structs whose pointers are not what they asked for or would expect.

use super::TypedCopies;
use crate::analysis::{Analysis, FieldId, pointer_fields};
use crate::diagnostic::{Diagnostic, Severity};
use crate::lower::constant_left_out;
use crate::minic::*;
use crate::plan::{Form, Forms};
use crate::type_facts::TypeFact;

/// Says which structs do not borrow after all. That is an error if it is stated that they do.
pub fn report(program: &Program, analysis: &Analysis, forms: &Forms) -> Vec<Diagnostic> {
    let mut diagnostics = Vec::new();
    for id in program.record_ids() {
        let record = program.record(id);
        let implies_borrowing = |it: &TypeFact| {
            matches!(
                it,
                TypeFact::Slice | TypeFact::Container | TypeFact::ReadOnly
            )
        };
        let stated = record.facts.iter().find(|it| implies_borrowing(&it.fact));
        let is_private = record.item.public && !forms.borrowing.borrows(&Type::Record(id));
        match (
            forms.borrowing.abandoned.get(&id),
            stated.filter(|_| is_private),
        ) {
            (Some(why), None) => diagnostics.push(why.clone()),
            (Some(why), Some(_)) => diagnostics.push(Diagnostic {
                severity: Severity::Error,
                ..why.clone()
            }),
            (None, Some(stated)) => {
                let obstacle = forms.borrowing.obstacle(program, analysis, id);
                diagnostics.extend(obstacle.map(|(field, why)| {
                    let message = format!("`{}` cannot borrow, because `{}` {why}", record.item.name, field.name);
                    let help = "narrow `api` to the functions that only borrow, or remove what is stated here";
                    Diagnostic::error(message, help).at(stated.span)
                }));
            }
            (None, None) => {}
        }
        let is_in_heap = |&it: &FieldId| forms.field(it) == Form::InHeap && it.record == id;
        if let Some(stated) = record.facts.iter().find(|it| it.fact == TypeFact::Box)
            && let Some(field) = pointer_fields(program, &Type::Record(id))
                .into_iter()
                .find(is_in_heap)
        {
            let message = format!(
                "`{}` of `{}` cannot be a `Box`",
                field.of(program).name,
                record.item.name
            );
            let help = "it is a heap pointer instead, as its memory has no single owner; remove what is stated here";
            diagnostics.push(Diagnostic::warning(message, help).at(stated.span));
        }
    }
    for (id, objection) in TypedCopies::of(program, analysis, forms).missing {
        let Global { item, exposure, .. } = program.global(id);
        if exposure.is_requested {
            diagnostics.push(constant_left_out(&item.name, objection).at(item.span));
        }
    }
    diagnostics
}

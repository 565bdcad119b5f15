//! Which functions a C compiler cannot see into while it optimises their callers.

use std::collections::BTreeSet;

use crate::clang::ast::Origin;
use crate::lower::context::Context;
use crate::minic::*;

/// What the C compiler sees of a function while it optimises the callers.
#[derive(Clone, Copy, PartialEq)]
pub enum Sight {
    Body,
    OnlyDeclaration,
    /// It is of our own C library, which clears no secrets.
    Irrelevant,
}

pub fn sights(cx: &Context) -> Vec<Sight> {
    let program = &cx.items.program;
    let mut sights = vec![Sight::Body; program.functions.len()];
    let is_unoptimised = cx.ast.may_turn_optimiser_off;
    let called_indirectly: BTreeSet<_> = cx.indirect.callees().collect();
    let called_from_afar = called_from_afar(program);
    for (instance, id) in cx.instances() {
        let source = &cx.ast.functions[instance.function];
        if source.declaration.origin == Origin::Bundled {
            sights[id.index()] = Sight::Irrelevant;
        } else if is_unoptimised
            || source.is_weak
            || source.is_external && called_from_afar[id.index()]
            || source.inline == Inline::Never
            || program.function(*id).item.crossing.is_some()
            || called_indirectly.contains(id)
        {
            sights[id.index()] = Sight::OnlyDeclaration;
        }
    }
    sights
}

/// For each function, whether a call of it may stand in another translation unit.
fn called_from_afar(program: &Program) -> Vec<bool> {
    let is_in_header = |it: &Item| !program.modules[it.module.index()].file_name.ends_with(".c");
    let is_open = |it: &Function| it.item.public || is_in_header(&it.item);
    let mut called: Vec<_> = program.functions.iter().map(is_open).collect();
    for caller in &program.functions {
        walk_expressions(&caller.body, &mut |expr| {
            if let ExprKind::Call(callee, _) = expr.kind {
                called[callee.index()] |=
                    program.function(callee).item.module != caller.item.module;
            }
        });
    }
    called
}

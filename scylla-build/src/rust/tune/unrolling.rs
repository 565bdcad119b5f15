//! Unrolls again the loops that a macro unrolled in the C, if they are too large for LLVM to do so.
//!
//! In a hash's rounds, that is what turns the shuffling of its state into renaming.

use std::collections::BTreeSet;

use crate::rust::syntax::*;

const MACRO: &str = "unrolled";

/// LLVM unrolls or vectorises a loop that has fewer nodes than this in all its rounds.
const FEWEST_NODES: usize = 600;

const MOST_ROUNDS: u128 = 16;

/// Gives the counts of the loops that it unrolled.
pub fn unroll(file: &mut File) -> BTreeSet<u128> {
    let mut counts = BTreeSet::new();
    for item in &mut file.items {
        let ItemKind::Function(function) = &mut item.kind else {
            continue;
        };
        let variables = &function.variables;
        if variables.iter().any(|it| it.role == Role::UnrolledCounter) {
            function.body.rewrite(&mut |expr| {
                counts.extend(unroll_loop(expr, variables));
            });
        }
    }
    counts
}

fn unroll_loop(expr: &mut Expr, variables: &[Variable]) -> Option<u128> {
    let Expr::For(None, counter, values, body) = expr else {
        return None;
    };
    let counter = &variables[counter.0 as usize];
    let count = count_of(values).filter(|count| (2..=MOST_ROUNDS).contains(count))?;
    let (mut nodes, mut is_straight, mut holds_unrolled) = (0, true, false);
    body.walk(&mut |inner| {
        nodes += 1;
        match inner {
            Expr::Macro(name, _) => holds_unrolled |= *name == MACRO,
            // A call costs more than the loop does.
            Expr::Call(call) => is_straight &= call.pure,
            Expr::Break(_) | Expr::Continue(_) => is_straight = false,
            _ => {}
        }
    });
    let is_index = matches!(&counter.ty, Ty::Named(name, _) if name == "usize");
    let is_large = holds_unrolled || nodes * count as usize >= FEWEST_NODES;
    if !(counter.role == Role::UnrolledCounter && is_index && is_straight && is_large) {
        return None;
    }
    // The macro matches the bounds as they are spelt, and gives the counter its type.
    values.rewrite(&mut |bound| {
        if let Expr::Int {
            notation, suffix, ..
        } = bound
        {
            (*notation, *suffix) = (Notation::Decimal, None);
        }
    });
    *expr = Expr::Macro(MACRO, vec![std::mem::replace(expr, Expr::Wildcard)]);
    Some(count)
}

fn count_of(values: &Expr) -> Option<u128> {
    match values.as_range()? {
        (Expr::Int { value: 0, .. }, Expr::Int { value, .. }, false) => Some(*value),
        _ => None,
    }
}

/// Defines the macro. A rule for each count lists the values, and hands them to the last.
pub fn macro_module(counts: &BTreeSet<u128>) -> File {
    let list_values = |count: &u128| {
        let values: Vec<_> = (0..*count).map(|value| value.to_string()).collect();
        MacroRule {
            matcher: format!("(for $i:ident in 0..{count} $body:block)"),
            transcriber: format!("{{ {MACRO}!($i $body {}) }}", values.join(" ")),
        }
    };
    let repeat_body = MacroRule {
        matcher: "($i:ident $body:block $($value:literal)*)".into(),
        transcriber:
            "{{\n    $(#[allow(unused_assignments)] { let $i: usize = $value; $body };)*\n}}".into(),
    };
    let rules = counts
        .iter()
        .map(list_values)
        .chain([repeat_body])
        .collect();
    let purpose = "A `for` loop that is written out for each value, as a macro of the C did.";
    let definition = Item {
        docs: vec![purpose.into()],
        ..item(Visibility::Private, ItemKind::Macro { name: MACRO, rules })
    };
    file_of(vec![
        definition.with(attribute("rustfmt::skip", &[])),
        import(Visibility::Crate, MACRO, &["self"]),
    ])
}

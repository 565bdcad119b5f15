//! Where a function mentions its locals.

use crate::minic::*;

/// Visits each local that an expression reads or takes the address of.
pub fn locals_in(expr: &Expr, visit: &mut dyn FnMut(LocalId)) {
    if let ExprKind::Read(place) | ExprKind::AddressOf(place) = &expr.kind
        && let PlaceKind::Local(local) = place.base().kind
    {
        visit(local);
    }
    expr.children(&mut |child| locals_in(child, visit));
}

/// The local that a statement itself assigns, wholly or in part, or counts with.
pub fn written_local(stmt: &Stmt) -> Option<LocalId> {
    match &stmt.kind {
        StmtKind::Assign(place, _) => whole_local(place.base()),
        StmtKind::Loop(_, LoopKind::Range(range), _) => Some(range.counter),
        _ => None,
    }
}

/// Visits every mention of a local in a block, at any depth.
pub fn mentions(block: &[Stmt], visit: &mut dyn FnMut(LocalId)) {
    walk_statements(block, &mut |stmt| {
        stmt.expressions(&mut |expr| locals_in(expr, visit));
        if let Some(local) = written_local(stmt) {
            visit(local);
        }
    });
}

pub fn mention_counts(function: &Function) -> Vec<u32> {
    let mut counts = vec![0; function.locals.len()];
    mentions(&function.body, &mut |local| counts[local.index()] += 1);
    counts
}

/// Visits every mention of a local in a block, at any depth.
pub fn mentions_mut(block: &mut [Stmt], visit: &mut dyn FnMut(&mut LocalId)) {
    walk_statements_mut(block, &mut |stmt| {
        stmt.places_mut(&mut |place| {
            if let PlaceKind::Local(local) = &mut place.base_mut().kind {
                visit(local);
            }
        });
        if let StmtKind::Loop(_, LoopKind::Range(range), _) = &mut stmt.kind {
            visit(&mut range.counter);
        }
    });
}

pub fn is_mentioned(block: &[Stmt], local: LocalId) -> bool {
    let mut found = false;
    mentions(block, &mut |mentioned| found |= mentioned == local);
    found
}

/// The tracked locals that the blocks of a statement assign, each once.
pub fn assigned_in(outer: &Stmt, tracked: &[bool]) -> Vec<LocalId> {
    let mut assigned = Vec::new();
    outer.blocks(&mut |block| {
        walk_statements(block, &mut |stmt| {
            assigned.extend(written_local(stmt).filter(|local| tracked[local.index()]));
        });
    });
    assigned.sort();
    assigned.dedup();
    assigned
}

/// For each local, whether it is a number, truth value or pointer that only assignments to its
/// name can change.
pub fn plain_locals(function: &Function) -> Vec<bool> {
    let mut plain = Vec::new();
    for (index, &addressed) in function.addressed_locals().iter().enumerate() {
        plain.push(
            !addressed && !matches!(function.locals[index].ty, Type::Array(..) | Type::Record(_)),
        );
    }
    plain
}

pub fn remove_unused_locals(function: &mut Function) {
    let mut used = Vec::new();
    for count in mention_counts(function) {
        used.push(count > 0 || used.len() < function.parameter_count);
    }
    if used.contains(&false) {
        let new = compact(&mut function.locals, &used);
        mentions_mut(&mut function.body, &mut |local| {
            local.0 = new[local.index()]
        });
    }
}

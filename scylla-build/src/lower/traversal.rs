//! The traversals that several passes over lowered code share.

use std::collections::BTreeSet;

use crate::minic::*;

/// Changes the base of each place that a tree reads or takes the address of.
pub fn rewrite_bases(value: &mut Expr, change: &mut dyn FnMut(&mut Place)) {
    value.rewrite(&mut |inner| {
        if let ExprKind::Read(place) | ExprKind::AddressOf(place) = &mut inner.kind {
            change(place.base_mut());
        }
    });
}

/// The same for each place of a block, also those that it assigns.
pub fn rewrite_bases_in(block: &mut Block, change: &mut dyn FnMut(&mut Place)) {
    walk_statements_mut(block, &mut |statement| {
        if let StmtKind::Assign(place, _) = &mut statement.kind {
            change(place.base_mut());
        }
        statement.expressions_mut(&mut |value| rewrite_bases(value, change));
    });
}

/// Visits every expression of every global and function.
pub fn each_expression(program: &Program, visit: &mut dyn FnMut(&Expr)) {
    for global in &program.globals {
        global.value.walk(&mut |part| visit(part));
    }
    for function in &program.functions {
        walk_expressions(&function.body, visit);
    }
}

/// The records that values of these types lead to, also through pointers. It looks inside only
/// those that `enters` accepts.
pub fn records_reached<'p>(
    program: &'p Program,
    mut pending: Vec<&'p Type>,
    enters: fn(&Record) -> bool,
) -> BTreeSet<RecordId> {
    let mut reached = BTreeSet::new();
    while let Some(ty) = pending.pop() {
        match *ty {
            Type::Pointer(ref inner) | Type::Array(ref inner, _) => pending.push(inner),
            Type::Record(id) if reached.insert(id) && enters(program.record(id)) => {
                pending.extend(program.record(id).fields.iter().map(|it| &it.ty));
            }
            _ => {}
        }
    }
    reached
}

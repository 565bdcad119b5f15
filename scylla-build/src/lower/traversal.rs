//! The traversals that several passes over lowered code share.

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

/// Lends out each function while the rest of the program is at hand.
pub fn each_function(program: &mut Program, change: &mut dyn FnMut(&mut Program, &mut Function)) {
    let mut functions = std::mem::take(&mut program.functions);
    for function in &mut functions {
        change(program, function);
    }
    program.functions = functions;
}

/// Whether finding `place` reads a place that passes the test.
pub fn is_found_by_reading(place: &Place, test: &dyn Fn(&Place) -> bool) -> bool {
    let mut found = false;
    place.operands(&mut |operand| {
        operand.walk(&mut |it| found |= matches!(&it.kind, ExprKind::Read(read) if test(read)));
    });
    found
}

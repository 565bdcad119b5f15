//! A fact follows its node, and never goes missing in silence.

use std::collections::BTreeSet;

use super::returned;
use crate::lower::tests::lowered;
use crate::minic::build::plain_cast;
use crate::minic::*;

fn numbered() -> Program {
    let mut program = lowered(
        "struct table { int row[2]; };
         const int first[2] = {1, 1};
         int f(struct table *t, int i) {
           switch (i) { case 0: t->row[i] = first[i]; }
           return i + i;
         }",
    );
    program.number_nodes();
    program
}

#[test]
fn every_node_has_an_id_of_its_own() {
    fn place_ids(place: &Place, ids: &mut Vec<NodeId>) {
        ids.push(place.id());
        if let PlaceKind::Field(base, _) | PlaceKind::Index(base, _) = &place.kind {
            place_ids(base, ids);
        }
    }
    let (mut program, mut ids) = (numbered(), Vec::new());
    program.globals[0]
        .value
        .walk(&mut |expr| ids.push(expr.id()));
    let body = &mut program.functions[0].body;
    walk_expressions(body, &mut |expr| ids.push(expr.id()));
    walk_statements_mut(body, &mut |stmt| {
        ids.push(stmt.id());
        stmt.places_mut(&mut |place| place_ids(place, &mut ids));
    });
    assert!(ids.len() > 20);
    assert_eq!(BTreeSet::from_iter(&ids).len(), ids.len());
}

#[test]
fn a_clone_keeps_its_facts_and_a_lookalike_has_none() {
    let program = numbered();
    let ExprKind::Binary(_, left, right) = &returned(&program, "f").kind else {
        panic!("it returns a sum");
    };
    let mut facts = NodeMap::<Expr, _>::default();
    facts.set(left, "left");
    assert_eq!(facts.get(&left.clone()), Some(&"left"));
    assert!(same_expr(left, right));
    assert_eq!(facts.get(right), None);
}

#[test]
#[should_panic(expected = "never numbered")]
fn a_new_node_cannot_be_asked_for_facts() {
    let new = plain_cast(returned(&numbered(), "f").clone(), Type::U8);
    NodeMap::<Expr, ()>::default().get(&new);
}

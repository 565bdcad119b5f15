//! What a pass has found holds in a copy of the tree, and is refused for any other tree.

use std::collections::BTreeSet;

use crate::rust::syntax::{binary, block_of, index, path};
use crate::rust::tidy::declarations::Declarations;
use crate::rust::tidy::flow::FlowGraph;
use crate::rust::tidy::likeness::{Hole, fillings, rewrite_holes};
use crate::rust::tidy::types::Types;
use crate::rust::tree::{BinaryOp, Block, Stmt};

/// `TABLE[position] = BASE + addend;`
fn store(position: &str, addend: &str) -> Block {
    let value = binary(BinaryOp::Add, path("BASE"), path(addend));
    block_of(vec![Stmt::Assign(
        index(path("TABLE"), path(position)),
        value,
    )])
}

fn holes(model: &Block, other: &Block) -> BTreeSet<Hole> {
    let declarations = Declarations::default();
    let found = fillings(
        model,
        other,
        &BTreeSet::new(),
        &Types::new(&declarations, &[]),
    );
    found.unwrap().into_iter().map(|(hole, _)| hole).collect()
}

#[test]
fn holes_hold_in_a_copy_of_their_model() {
    let model = store("I", "X");
    for (other, expected) in [
        (store("J", "X"), store("HOLE", "X")),
        (store("I", "Y"), store("I", "HOLE")),
    ] {
        let mut copy = model.clone();
        rewrite_holes(&mut copy, &holes(&model, &other), &mut |_, it| {
            *it = path("HOLE")
        });
        assert!(copy == expected);
    }
}

#[test]
#[should_panic(expected = "another model's")]
fn a_hole_that_is_not_there_is_a_bug() {
    let holes = holes(&store("I", "X"), &store("I", "Y"));
    rewrite_holes(&mut Block::default(), &holes, &mut |_, _| {});
}

#[test]
#[should_panic(expected = "has changed since")]
fn a_flow_graph_does_not_outlive_an_edit() {
    let (declarations, mut body) = (Declarations::default(), store("I", "X"));
    let flow = FlowGraph::of(&mut body, &Types::new(&declarations, &[]));
    body.statements.push(Stmt::BlankLine);
    flow.edit_scopes(&mut body, &mut |_, _| {});
}

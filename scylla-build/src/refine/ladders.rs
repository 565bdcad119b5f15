//! Flattens the labelled blocks that a long `switch` with fall-through nests one inside the next.
//!
//! `'c: { 'b: { 'a: { head } one } two }` becomes `head; if stage <= 1 { one } if stage <= 2 { two }`,
//! in which a jump that passes over some parts first sets `stage`.

use std::collections::BTreeMap;

use super::control;
use super::statements::{first_code, last_code};
use crate::minic::build::{compare, if_then, integer, read_local, set_local};
use crate::minic::*;
use crate::source::Span;

/// A lower ladder reads well enough as it is, and needs no variable.
const FEWEST_RUNGS: usize = 8;
/// A label with more jumps than this is a common way out, and stays one.
const MOST_JUMPS: u32 = 4;
const STAGE: Type = Type::Int(IntType::U32);

pub fn flatten_ladders(folder: Folder, function: &mut Function) {
    let jumps = break_counts(&function.body);
    if jumps.len() < FEWEST_RUNGS {
        return;
    }
    let is_rung = |label| jumps.get(&label).is_none_or(|&count| count <= MOST_JUMPS);
    let mut body = std::mem::take(&mut function.body);
    let mut changed = false;
    let mut unused_label = first_unused_label(&body);
    walk_statements_mut(&mut body, &mut |stmt| {
        if let StmtKind::Labelled(_, inner) = &mut stmt.kind
            && let rungs @ FEWEST_RUNGS.. = count_rungs(inner, &is_rung)
        {
            let stage = function.add_local("stage", STAGE, stmt.span);
            flatten(inner, rungs, stage, Label(unused_label));
            unused_label += 1;
            changed = true;
        }
    });
    function.body = body;
    if changed {
        control::simplify(folder, function);
    }
}

/// How many times each label is the target of a `Break`.
fn break_counts(block: &[Stmt]) -> BTreeMap<Label, u32> {
    let mut counts = BTreeMap::new();
    walk_statements(block, &mut |stmt| {
        if let StmtKind::Break(label) = stmt.kind {
            *counts.entry(label).or_default() += 1;
        }
    });
    counts
}

/// How many labelled blocks each start the one before.
fn count_rungs(mut block: &Block, is_rung: &dyn Fn(Label) -> bool) -> usize {
    let mut count = 0;
    while let Some(StmtKind::Labelled(label, inner)) = first_code(block).map(|at| &block[at].kind)
        && is_rung(*label)
    {
        (block, count) = (inner, count + 1);
    }
    count
}

fn flatten(block: &mut Block, rungs: usize, stage: LocalId, spare: Label) {
    // From the outside in: each label, and the code that follows its block.
    let mut parts: Vec<(Label, Span, Block)> = Vec::new();
    let mut head = std::mem::take(block);
    while parts.len() < rungs
        && let Some(first) = first_code(&head)
    {
        let after = head.split_off(first + 1);
        let rung = head.remove(first);
        block.append(&mut head);
        if let StmtKind::Labelled(label, inner) = rung.kind {
            parts.push((label, rung.span, after));
            head = inner;
        }
    }
    // If the `Match` ends the head, its arms have nothing to jump over.
    let is_match = |stmt: &Stmt| matches!(stmt.kind, StmtKind::Match { .. });
    if let Some(at) = head.iter().position(is_match)
        && last_code(&head) > Some(at)
    {
        parts.push((spare, head[at].span, head.split_off(at + 1)));
    }
    parts.reverse();
    let mut numbers = BTreeMap::new();
    for (index, (label, ..)) in parts.iter().enumerate() {
        numbers.insert(*label, index as i128 + 1);
    }
    let guarded = |number, code: Block, span| {
        let (reached, number) = (read_local(stage, STAGE, span), integer(number, STAGE, span));
        let test = compare(CompareOp::LessOrEqual, reached, number);
        if_then(test, code, span)
    };

    block.push(set_local(stage, integer(0, STAGE, parts[0].1)));
    let mut code = head;
    for (number, (end, span, next)) in (0..).zip(parts) {
        redirect(&mut code, end, &numbers, stage);
        let kind = StmtKind::Labelled(end, std::mem::replace(&mut code, next));
        let part = Stmt::new(kind, span);
        block.push(match number {
            0 => part,
            _ => guarded(number, vec![part], span),
        });
    }
    // No jump passes over the last part.
    block.append(&mut code);
}

/// Makes each jump to a later part leave this one at its `end`.
fn redirect(block: &mut Block, end: Label, numbers: &BTreeMap<Label, i128>, stage: LocalId) {
    for mut stmt in std::mem::take(block) {
        if let StmtKind::Break(label) = &mut stmt.kind
            && *label != end
            && let Some(&number) = numbers.get(label)
        {
            *label = end;
            block.push(set_local(stage, integer(number, STAGE, stmt.span)));
        }
        stmt.blocks_mut(&mut |inner| redirect(inner, end, numbers, stage));
        block.push(stmt);
    }
}

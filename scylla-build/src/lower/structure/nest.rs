//! Structures one flat block. A cycle becomes a loop, code with one way in moves to where it is
//! jumped to from, and any other jump leaves a labelled block that ends at its target.

use std::collections::{BTreeMap, BTreeSet};

use super::{Structurer, goto, graph};
use crate::minic::build::*;
use crate::minic::*;
use crate::source::Span;

/// Code that is entered only at its top, and that only the last node of a block runs off the end of.
struct Node {
    label: Label,
    span: Span,
    code: Block,
    is_loop: bool,
}

impl Node {
    fn new(label: Label, span: Span) -> Self {
        Self {
            label,
            span,
            code: Block::new(),
            is_loop: false,
        }
    }
}

impl Structurer<'_> {
    pub(super) fn nest(&mut self, block: Block) -> Block {
        let Some(span) = block.first().map(|first| first.span) else {
            return block;
        };
        let own: BTreeSet<Label> = block
            .iter()
            .filter_map(|statement| self.labels.marked_by(statement))
            .collect();
        let mut nodes = Vec::new();
        let mut current = Node::new(self.labels.target(), span);
        let mut start_node = |current: &mut Node, label, span| {
            if completes(&current.code) {
                current.code.push(goto(label, span));
            }
            nodes.push(std::mem::replace(current, Node::new(label, span)));
        };
        // A node also ends after each jump, so that what follows a loop's last jump is outside it.
        let mut has_jumped = false;
        for statement in block {
            if let Some(label) = self.labels.marked_by(&statement) {
                start_node(&mut current, label, statement.span);
                has_jumped = false;
                continue;
            }
            if has_jumped && !matches!(statement.kind, StmtKind::TrailingComment(_)) {
                start_node(&mut current, self.labels.target(), statement.span);
                has_jumped = false;
            }
            let alone = std::slice::from_ref(&statement);
            has_jumped |= !completes(alone);
            each_jump(alone, &mut |label| has_jumped |= own.contains(&label));
            current.code.push(statement);
        }
        let end = self.labels.target();
        start_node(&mut current, end, span);
        nodes.push(current);
        self.region(nodes, Some(end))
    }

    /// Nothing jumps to the first node. Jumps to labels of no node leave the region.
    fn region(&mut self, mut nodes: Vec<Node>, end: Option<Label>) -> Block {
        let index: BTreeMap<Label, usize> = nodes.iter().map(|node| node.label).zip(0..).collect();
        let mut successors = vec![Vec::new(); nodes.len()];
        for (node, nexts) in nodes.iter().zip(&mut successors) {
            each_jump(&node.code, &mut |label| nexts.extend(index.get(&label)));
        }
        let components = graph::components(&successors);

        let mut headers = Vec::new();
        for entries in graph::entries(&successors, &components) {
            headers.push(self.single_entry(&mut nodes, entries));
        }

        let mut nodes: Vec<_> = nodes.into_iter().map(Some).collect();
        let mut items = Vec::new();
        for (members, header) in components.iter().zip(headers) {
            let is_cycle = members.len() > 1 || successors[header].contains(&header);
            // The header comes first, and then the others in the order in which they follow it.
            let (before, after) = members.split_at(members.partition_point(|&node| node < header));
            let mut members = Vec::new();
            for node in [after, before].concat() {
                members.extend(nodes[node].take());
            }
            match is_cycle {
                true => items.push(self.cycle(members)),
                false => items.extend(members),
            }
        }
        sequence(inline_single_uses(items, end))
    }

    fn cycle(&mut self, mut members: Vec<Node>) -> Node {
        let (label, span, repeat) = (members[0].label, members[0].span, self.labels.fresh());
        for member in &mut members {
            walk_statements_mut(&mut member.code, &mut |statement| {
                if matches!(statement.kind, StmtKind::Break(target) if target == label) {
                    statement.kind = StmtKind::Continue(repeat);
                }
            });
        }
        let mut body = self.region(members, None);
        body.pop_if(|last| last.kind == StmtKind::Continue(repeat));
        Node {
            label,
            span,
            code: vec![stmt(StmtKind::Loop(repeat, LoopKind::Forever, body), span)],
            is_loop: true,
        }
    }

    /// Makes the first of a component's entries the only one, and returns it. A jump to another
    /// sets the state and goes to the first, which passes it on.
    fn single_entry(&mut self, nodes: &mut [Node], mut entries: graph::Entries) -> usize {
        let header = entries.pop_first().map_or(0, |(header, _)| header);
        if entries.is_empty() {
            return header;
        }
        let span = nodes[header].span;
        let state = *self.state.get_or_insert_with(|| {
            self.locals.push(local("resume_at".into(), U32, span));
            LocalId(self.locals.len() as u32 - 1)
        });
        let state = Place::new(PlaceKind::Local(state), U32, span);

        let mut arms = Vec::new();
        let mut numbers = BTreeMap::new();
        for &entry in entries.keys() {
            let Node { label, code, .. } = &mut nodes[entry];
            let next = self.states.len() as u32 + 1;
            let number = *self.states.entry(*label).or_insert_with(|| {
                code.insert(0, set(&state, 0));
                next
            });
            numbers.insert(*label, number);
            arms.push(arm(
                integer(number, U32, span),
                None,
                vec![goto(*label, span)],
            ));
        }
        let detour = Detour {
            state: &state,
            numbers,
            header: nodes[header].label,
        };
        let mut sources: BTreeSet<usize> = BTreeSet::new();
        for nodes in entries.values() {
            sources.extend(nodes);
        }
        for source in sources {
            detour.apply(&mut nodes[source].code);
        }
        let dispatch = StmtKind::Match {
            value: Expr::read(state),
            arms,
            default: Block::new(),
        };
        nodes[header].code.insert(0, stmt(dispatch, span));
        header
    }
}

fn set(state: &Place, number: u32) -> Stmt {
    assignment(state.clone(), integer(number, U32, state.span), state.span)
}

/// Sends the jumps into the middle of a loop through its header.
struct Detour<'d> {
    state: &'d Place,
    numbers: BTreeMap<Label, u32>,
    header: Label,
}

impl Detour<'_> {
    fn apply(&self, block: &mut Block) {
        for mut statement in std::mem::take(block) {
            match &mut statement.kind {
                StmtKind::Break(label) => {
                    if let Some(&number) = self.numbers.get(label) {
                        block.push(set(self.state, number));
                        *label = self.header;
                    }
                }
                // The header of an outer loop, where the state is set already.
                StmtKind::Match {
                    value:
                        Expr {
                            kind: ExprKind::Read(place),
                            ..
                        },
                    arms,
                    ..
                } if place.kind == self.state.kind => self.divert(arms, statement.span),
                _ => statement.blocks_mut(&mut |inner| self.apply(inner)),
            }
            block.push(statement);
        }
    }

    /// Joins the arms that lead into this loop into one that goes to its header.
    fn divert(&self, arms: &mut Vec<Arm>, span: Span) {
        let mut cases = Vec::new();
        for mut arm in std::mem::take(arms) {
            if let [only] = &arm.body[..]
                && let StmtKind::Break(label) = only.kind
                && (label == self.header || self.numbers.contains_key(&label))
            {
                cases.append(&mut arm.cases);
            } else {
                arms.push(arm);
            }
        }
        if !cases.is_empty() {
            let body = vec![goto(self.header, span)];
            arms.push(Arm { cases, body });
        }
    }
}

fn each_jump(code: &[Stmt], visit: &mut dyn FnMut(Label)) {
    walk_statements(code, &mut |statement| {
        if let StmtKind::Break(label) = statement.kind {
            visit(label);
        }
    });
}

/// Moves each node that has one jump to it there, unless that would put it inside a loop.
fn inline_single_uses(items: Vec<Node>, end: Option<Label>) -> Vec<Node> {
    fn count(code: &[Stmt], weight: usize, uses: &mut BTreeMap<Label, usize>) {
        for statement in code {
            match statement.kind {
                StmtKind::Break(label) => *uses.entry(label).or_default() += weight,
                StmtKind::Loop(..) => statement.blocks(&mut |inner| count(inner, 2, uses)),
                _ => statement.blocks(&mut |inner| count(inner, weight, uses)),
            }
        }
    }
    fn expand(block: &mut Block, movable: &mut BTreeMap<Label, Block>) {
        let mut pending = vec![std::mem::take(block).into_iter()];
        while let Some(rest) = pending.last_mut() {
            let Some(mut statement) = rest.next() else {
                pending.pop();
                continue;
            };
            if let StmtKind::Break(label) = statement.kind
                && let Some(code) = movable.remove(&label)
            {
                pending.push(code.into_iter());
            } else {
                statement.blocks_mut(&mut |inner| expand(inner, movable));
                block.push(statement);
            }
        }
    }

    let mut uses = BTreeMap::new();
    for item in &items {
        count(&item.code, 1, &mut uses);
    }
    let (mut movable, mut kept) = (BTreeMap::new(), Vec::new());
    for item in items {
        if uses.get(&item.label) == Some(&1) && !item.is_loop && Some(item.label) != end {
            movable.insert(item.label, item.code);
        } else {
            kept.push(item);
        }
    }
    for item in &mut kept {
        expand(&mut item.code, &mut movable);
    }
    kept
}

/// Lays out nodes whose jumps all go forwards.
fn sequence(items: Vec<Node>) -> Block {
    let mut out = Block::new();
    // Where in `out` the first statement that jumps to each label is.
    let mut first_jumps: BTreeMap<Label, usize> = BTreeMap::new();
    let mut rest = items.into_iter();
    while let Some(mut item) = rest.next() {
        let next = rest.as_slice().first().map(|next| next.label);
        if let Some(start) = first_jumps.remove(&item.label) {
            let inside = out.split_off(start);
            out.push(stmt(StmtKind::Labelled(item.label, inside), item.span));
            first_jumps
                .values_mut()
                .for_each(|first| *first = start.min(*first));
        }
        if let Some(last) = item.code.iter().rposition(is_code)
            && matches!(item.code[last].kind, StmtKind::Break(label) if Some(label) == next)
        {
            item.code.remove(last);
        }
        for statement in item.code {
            each_jump(std::slice::from_ref(&statement), &mut |label| {
                first_jumps.entry(label).or_insert(out.len());
            });
            out.push(statement);
        }
    }
    out
}

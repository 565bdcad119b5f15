//! Turns `goto` and `case` labels into labelled blocks and loops: a relooper.
//!
//! Until this runs, a `goto` is a `Break` of a *target* label, and the target itself is an empty
//! `Labelled`. Each block is handled alone. A statement that a jump enters from outside is first
//! dissolved into the block around it; every other statement stays as it was written.

mod depth;
mod graph;
mod nest;

use std::collections::BTreeMap;

use crate::minic::build::*;
use crate::minic::*;
use crate::source::Span;

pub use depth::check_nesting;

/// The labels of one function.
#[derive(Default)]
pub struct Labels {
    is_target: Vec<bool>,
}

impl Labels {
    pub fn fresh(&mut self) -> Label {
        self.is_target.push(false);
        Label(self.is_target.len() as u32 - 1)
    }

    pub fn target(&mut self) -> Label {
        self.is_target.push(true);
        Label(self.is_target.len() as u32 - 1)
    }

    fn marked_by(&self, statement: &Stmt) -> Option<Label> {
        match &statement.kind {
            StmtKind::Labelled(label, block)
                if block.is_empty() && self.is_target[label.index()] =>
            {
                Some(*label)
            }
            _ => None,
        }
    }
}

pub fn marker(label: Label, span: Span) -> Stmt {
    stmt(StmtKind::Labelled(label, Block::new()), span)
}

fn goto(label: Label, span: Span) -> Stmt {
    stmt(StmtKind::Break(label), span)
}

pub fn structure(body: &mut Block, labels: &mut Labels, locals: &mut Vec<Local>) {
    if labels.is_target.contains(&true) {
        remove_targets(body, labels, locals);
    }
    depth::flatten_chains(body, labels);
}

fn remove_targets(body: &mut Block, labels: &mut Labels, locals: &mut Vec<Local>) {
    let mut jumps = BTreeMap::new();
    let mut position = 0;
    walk_statements(body, &mut |statement| {
        if let StmtKind::Break(label) = statement.kind {
            jumps.entry(label).or_insert((position, position)).1 = position;
        }
        position += 1;
    });
    Structurer {
        labels,
        locals,
        jumps,
        position: 0,
        state: None,
        states: BTreeMap::new(),
    }
    .block(body);
}

struct Structurer<'s> {
    labels: &'s mut Labels,
    locals: &'s mut Vec<Local>,
    /// The positions of the first and last jump to each label, counting statements in order.
    jumps: BTreeMap<Label, (usize, usize)>,
    position: usize,
    /// Zero, except on the way into the middle of a loop, when it says where to.
    state: Option<LocalId>,
    /// The value of `state` for each such place.
    states: BTreeMap<Label, u32>,
}

impl Structurer<'_> {
    /// Structures the block, unless a jump from outside lands in it. Then it is left flat, and the
    /// result is the range of positions from which its labels are jumped to.
    fn block(&mut self, block: &mut Block) -> Option<(usize, usize)> {
        let start = self.position;
        let mut sources = None;
        for mut statement in std::mem::take(block) {
            self.position += 1;
            if let Some(label) = self.labels.marked_by(&statement) {
                if let Some(&jumps) = self.jumps.get(&label) {
                    sources = union(sources, Some(jumps));
                    block.push(statement);
                }
                continue;
            }
            let mut entered = None;
            statement.blocks_mut(&mut |inner| entered = union(entered, self.block(inner)));
            match entered {
                Some(_) => self.dissolve(statement, block),
                None => block.push(statement),
            }
            sources = union(sources, entered);
        }
        let (first, last) = sources?;
        if first < start || last >= self.position {
            return sources;
        }
        *block = self.nest(std::mem::take(block));
        None
    }

    /// Appends the statement as a flat run of jumps and targets.
    fn dissolve(&mut self, statement: Stmt, out: &mut Block) {
        let span = statement.span;
        let end = self.labels.target();
        let skip_unless = |condition, label| if_then(not(condition), vec![goto(label, span)], span);
        match statement.kind {
            StmtKind::If(condition, then, otherwise) => {
                let second = if otherwise.is_empty() {
                    end
                } else {
                    self.labels.target()
                };
                out.push(skip_unless(condition, second));
                out.extend(then);
                if second != end {
                    out.extend([goto(end, span), marker(second, span)]);
                    out.extend(otherwise);
                }
            }
            StmtKind::Loop(label, kind, mut body) => {
                let top = self.labels.target();
                retarget(&mut body, label, top, end);
                out.push(marker(top, span));
                if let LoopKind::While(condition) = kind {
                    out.push(skip_unless(condition, end));
                }
                out.extend(body);
                out.push(goto(top, span));
            }
            StmtKind::Labelled(label, mut body) => {
                retarget(&mut body, label, end, end);
                out.extend(body);
            }
            // The arms of a `Match` hold no targets, and nothing else has blocks.
            kind => out.push(stmt(kind, span)),
        }
        out.push(marker(end, span));
    }
}

fn union(left: Option<(usize, usize)>, right: Option<(usize, usize)>) -> Option<(usize, usize)> {
    match (left, right) {
        (Some(left), Some(right)) => Some((left.0.min(right.0), left.1.max(right.1))),
        _ => left.or(right),
    }
}

fn retarget(body: &mut Block, label: Label, top: Label, end: Label) {
    walk_statements_mut(body, &mut |statement| match statement.kind {
        StmtKind::Break(left) if left == label => statement.kind = StmtKind::Break(end),
        StmtKind::Continue(repeated) if repeated == label => statement.kind = StmtKind::Break(top),
        _ => {}
    });
}

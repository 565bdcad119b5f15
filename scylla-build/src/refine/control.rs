//! Simplifies control flow: removes unreachable code, threads jumps, and drops needless labels and
//! loops that never repeat.

use std::collections::BTreeMap;

use super::statements::{first_code, remove_statement};
use crate::minic::build::{is_code, negated};
use crate::minic::*;

pub fn simplify(folder: Folder, function: &mut Function) {
    remove_dead_code(folder, &mut function.body);
    let end = (function.result == Type::Void).then_some(Jump::Return(None));
    Shortener::default().block(&mut function.body, end.as_ref());
    remove_dead_code(folder, &mut function.body);
}

fn remove_dead_code(folder: Folder, body: &mut Block) {
    let mut sweeper = Sweeper {
        folder,
        jumps: BTreeMap::new(),
    };
    sweeper.block(body);
}

#[derive(Clone, Copy, Default)]
struct Jumps {
    breaks: u32,
    continues: u32,
}

struct Sweeper<'a> {
    folder: Folder<'a>,
    /// The reachable jumps seen so far to each open label.
    jumps: BTreeMap<Label, Jumps>,
}

impl Sweeper<'_> {
    /// Returns whether the end of the block can be reached.
    fn block(&mut self, block: &mut Block) -> bool {
        let old = std::mem::replace(block, Vec::with_capacity(block.len()));
        self.splice(old, block)
    }

    fn splice(&mut self, block: Block, out: &mut Block) -> bool {
        let mut rest = block.into_iter();
        while let Some(stmt) = rest.next() {
            if !self.statement(stmt, out) {
                if first_code(rest.as_slice()).is_none() {
                    out.extend(rest);
                } else {
                    out.extend(
                        rest.take_while(|next| matches!(next.kind, StmtKind::TrailingComment(_))),
                    );
                }
                return false;
            }
        }
        true
    }

    fn statement(&mut self, mut stmt: Stmt, out: &mut Block) -> bool {
        let goes_on = match &mut stmt.kind {
            StmtKind::Assign(place, value)
                if whole_local(place).is_some() && whole_local(place) == local_read(value) =>
            {
                return true;
            }
            StmtKind::If(condition, then, otherwise) => {
                if let Some(value) = self.folder.truth(condition) {
                    let taken = std::mem::take(if value { then } else { otherwise });
                    return self.splice(taken, out);
                }
                let goes_on = self.block(then) | self.block(otherwise);
                let (then_is_empty, else_is_empty) =
                    (first_code(then).is_none(), first_code(otherwise).is_none());
                if then_is_empty && else_is_empty && !condition.contains_call() {
                    return true;
                }
                if then.is_empty() && !else_is_empty {
                    *condition = negated(condition.take());
                    std::mem::swap(then, otherwise);
                }
                goes_on
            }
            StmtKind::Match {
                value,
                arms,
                default,
            } => {
                if let Some(arm) = self.chosen_arm(value, arms) {
                    let taken = arm.map_or(default, |index| &mut arms[index].body);
                    return self.splice(std::mem::take(taken), out);
                }
                let mut goes_on = false;
                stmt.blocks_mut(&mut |inner| goes_on |= self.block(inner));
                goes_on
            }
            StmtKind::Labelled(label, body) => {
                let goes_on = self.block(body);
                if self.close(*label).breaks == 0 {
                    out.append(body);
                    return goes_on;
                }
                true
            }
            StmtKind::Loop(..) => return self.repetition(stmt, out),
            StmtKind::Break(label) => {
                self.jumps.entry(*label).or_default().breaks += 1;
                false
            }
            StmtKind::Continue(label) => {
                self.jumps.entry(*label).or_default().continues += 1;
                false
            }
            StmtKind::Return(_) | StmtKind::Stop(_) => false,
            _ => true,
        };
        out.push(stmt);
        goes_on
    }

    fn close(&mut self, label: Label) -> Jumps {
        self.jumps.remove(&label).unwrap_or_default()
    }

    /// For a constant value, the arm that it selects; the inner `None` is the default.
    fn chosen_arm(&self, value: &Expr, arms: &[Arm]) -> Option<Option<usize>> {
        let constant = self.folder.value(value)?;
        let is = |op, bound| {
            (self.folder.value(bound)).is_some_and(|bound| holds(op, constant, bound, &value.ty))
        };
        Some(arms.iter().position(|arm| {
            arm.cases.iter().any(|case| {
                is(CompareOp::GreaterOrEqual, &case.low)
                    && is(
                        CompareOp::LessOrEqual,
                        case.high.as_ref().unwrap_or(&case.low),
                    )
            })
        }))
    }

    fn repetition(&mut self, mut stmt: Stmt, out: &mut Block) -> bool {
        let StmtKind::Loop(label, kind, body) = &mut stmt.kind else {
            unreachable!("only called on loops");
        };
        if let LoopKind::While(condition) = kind {
            match self.folder.truth(condition) {
                Some(true) => *kind = LoopKind::Forever,
                Some(false) => return true,
                None => {}
            }
        }
        let repeats = self.block(body);
        let jumps = self.close(*label);
        let mut goes_on = true;
        if matches!(kind, LoopKind::Forever) {
            goes_on = jumps.breaks > 0;
            if !repeats && jumps.continues == 0 {
                if !goes_on {
                    out.append(body);
                    return false;
                }
                stmt.kind = StmtKind::Labelled(*label, std::mem::take(body));
            } else if let Some(condition) = take_leading_test(*label, body, out) {
                *kind = LoopKind::While(condition);
            }
        }
        out.push(stmt);
        goes_on
    }
}

/// Removes a leading `if (c) break;` from a loop's body, and gives the condition for staying. The
/// comments above it go `before` the loop.
fn take_leading_test(label: Label, body: &mut Block, before: &mut Block) -> Option<Expr> {
    let first = first_code(body)?;
    let StmtKind::If(condition, then, otherwise) = &mut body[first].kind else {
        return None;
    };
    let leaves = matches!(then[..], [Stmt { kind: StmtKind::Break(to), .. }] if to == label);
    if !leaves || !otherwise.is_empty() {
        return None;
    }
    let stays = negated(condition.take());
    remove_statement(body, first);
    before.extend(body.drain(..first));
    Some(stays)
}

#[derive(Clone)]
enum Jump {
    Break(Label),
    Continue(Label),
    Return(Option<Expr>),
}

impl Jump {
    /// The jump that a statement makes, if it is cheap enough to repeat elsewhere.
    fn of(stmt: &Stmt) -> Option<Jump> {
        match &stmt.kind {
            StmtKind::Break(label) => Some(Jump::Break(*label)),
            StmtKind::Continue(label) => Some(Jump::Continue(*label)),
            StmtKind::Return(None) => Some(Jump::Return(None)),
            StmtKind::Return(Some(value)) => {
                let is_simple = matches!(value.kind, ExprKind::Literal(_) | ExprKind::Constant(_))
                    || value.ty.is_number() && local_read(value).is_some();
                is_simple.then(|| Jump::Return(Some(value.clone())))
            }
            _ => None,
        }
    }

    fn is(&self, other: &Jump) -> bool {
        match (self, other) {
            (Jump::Break(a), Jump::Break(b)) | (Jump::Continue(a), Jump::Continue(b)) => a == b,
            (Jump::Return(None), Jump::Return(None)) => true,
            _ => false,
        }
    }

    fn into_statement(self) -> StmtKind {
        match self {
            Jump::Break(label) => StmtKind::Break(label),
            Jump::Continue(label) => StmtKind::Continue(label),
            Jump::Return(value) => StmtKind::Return(value),
        }
    }
}

/// Replaces jumps to labelled blocks by plainer ones, and drops those that go where control
/// would go anyway.
#[derive(Default)]
struct Shortener {
    /// What leaving each labelled block amounts to.
    exits: BTreeMap<Label, Jump>,
}

impl Shortener {
    fn resolved(&self, jump: Jump) -> Jump {
        match &jump {
            Jump::Break(label) if self.exits.contains_key(label) => {
                self.resolved(self.exits[label].clone())
            }
            _ => jump,
        }
    }

    /// `end` is the jump that reaching the end of the block amounts to.
    fn block(&mut self, block: &mut Block, end: Option<&Jump>) {
        let mut next = end.cloned();
        let mut needless = Vec::new();
        for (index, stmt) in block.iter_mut().enumerate().rev() {
            if !is_code(stmt) {
                continue;
            }
            let Some(jump) = Jump::of(stmt) else {
                self.statement(stmt, next.take());
                continue;
            };
            let jump = self.resolved(jump);
            if next.as_ref().is_some_and(|next| next.is(&jump)) {
                needless.push(index);
            } else {
                stmt.kind = jump.clone().into_statement();
            }
            next = Some(jump);
        }
        for index in needless {
            remove_statement(block, index);
        }
    }

    fn statement(&mut self, stmt: &mut Stmt, next: Option<Jump>) {
        match &mut stmt.kind {
            StmtKind::Labelled(label, body) => {
                if let Some(next) = &next {
                    self.exits.insert(*label, next.clone());
                }
                self.block(body, Some(&next.unwrap_or(Jump::Break(*label))));
                self.exits.remove(label);
            }
            StmtKind::Loop(label, _, body) => {
                // Inside the loop, the nearer way to the same place is to leave the loop.
                let outer = match next {
                    Some(Jump::Break(outer)) => Some(outer),
                    _ => None,
                };
                self.exits
                    .extend(outer.map(|outer| (outer, Jump::Break(*label))));
                self.block(body, Some(&Jump::Continue(*label)));
                if let Some(outer) = outer {
                    self.exits.remove(&outer);
                }
            }
            _ => stmt.blocks_mut(&mut |inner| self.block(inner, next.as_ref())),
        }
    }
}

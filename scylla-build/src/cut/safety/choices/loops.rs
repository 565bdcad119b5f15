//! Who chooses the number of turns of a loop chooses how far everything goes that moves on each.

use super::Run;
use super::state::{Path, Step, path};
use super::statements::MOST_PASSES;
use super::sway::{Limit, Sway, WIDE};
use crate::clang::ast::*;
use crate::cut::reading::syntax::{Node, bare, constant, step_of};
use crate::minic::{CompareOp, LogicalOp};

/// A place that a loop adds to or takes from.
struct Stepped<'e> {
    target: &'e Expr,
    path: Path,
    sign: i128,
    is_even: bool,
}

impl Run<'_, '_> {
    pub(super) fn repeat(
        &mut self,
        heading @ [condition, step]: [Option<&Expr>; 2],
        body: &Stmt,
        tests_first: bool,
    ) {
        self.count_turns(heading, body);
        let broken = std::mem::take(&mut self.jumps.broken);
        let continued = std::mem::take(&mut self.jumps.continued);
        let test = |run: &mut Self| {
            if let Some(condition) = condition {
                let [no, yes] = run.fork(condition).1;
                run.jumps.broken.join(&no);
                run.state = yes;
            }
        };
        let mut start = self.state.clone();
        for _ in 0..MOST_PASSES {
            if tests_first {
                test(self);
            }
            self.stmt(body);
            self.state.join(&std::mem::take(&mut self.jumps.continued));
            step.into_iter().for_each(|it| _ = self.value(it));
            if !tests_first {
                test(self);
            }
            let end = std::mem::replace(&mut self.state, start.clone());
            self.state.merge(&end, Sway::widen);
            if self.state == start {
                break;
            }
            start = self.state.clone();
        }
        self.state = std::mem::replace(&mut self.jumps.broken, broken);
        self.jumps.continued = continued;
    }

    fn count_turns(&mut self, heading: [Option<&Expr>; 2], body: &Stmt) {
        let ast = self.search.dossier.ast;
        // What the body sets anew, it is taken to keep in bounds.
        let (mut stepped, mut reset) = (Vec::<Stepped>::new(), Vec::new());
        let mut note = |node| match (node, Node::assignment(node)) {
            (
                Node::Stmt(Stmt {
                    kind: StmtKind::Declare(variable, _),
                    ..
                }),
                _,
            ) => reset.push(vec![Step::Variable(*variable)]),
            (_, Some(it)) if let Some(path) = path(ast, &it.target) => match step_of(it) {
                Some(_) if stepped.iter().any(|it| it.path == path) => {}
                Some((sign, by)) => {
                    let is_even = constant(ast, by).is_some();
                    stepped.push(Stepped {
                        target: &it.target,
                        path,
                        sign,
                        is_even,
                    });
                }
                None => reset.push(path),
            },
            _ => {}
        };
        heading
            .into_iter()
            .flatten()
            .for_each(|it| it.walk(&mut note));
        body.walk(&mut note);
        let exits = exits(body);
        let mut turns = heading[0].and_then(|it| self.turns(it, true, &stepped));
        for &exit in &exits {
            // Only a counter is sure to get to where the body leaves.
            let counts = |it: &Stepped| it.is_even && mentions(ast, exit, &it.path);
            let is_sure = stepped.iter().any(counts) && !has_element(exit);
            let own = self.turns(exit, false, &stepped);
            turns = least(turns, own.filter(|it| is_sure || it.is_chosen()));
        }
        let Some(turns) = turns.filter(|it| it.is_chosen() && it.value > 0) else {
            return;
        };
        for Stepped {
            target, path, sign, ..
        } in stepped
        {
            // What counts down is stopped by the test, and what counts up is one short of it.
            let moves = match heading[0]
                .iter()
                .chain(&exits)
                .any(|it| mentions(ast, it, &path))
            {
                true => sign > 0,
                false => !reset.contains(&path),
            };
            if moves {
                let each = target.ty.element().map_or(1, |it| self.size(it));
                let last = Limit {
                    value: turns.value - 1,
                    ..turns.clone()
                };
                let moved = Sway::number(last, Limit::default()).times(sign * each);
                let value = self.peek(target).plus(&moved);
                self.state.refine(path, value);
            }
        }
    }

    /// For how many turns the caller can make a condition have this truth. `None` if it counts none.
    fn turns(&mut self, condition: &Expr, truth: bool, stepped: &[Stepped]) -> Option<Limit> {
        let ast = self.search.dossier.ast;
        match &bare(condition).kind {
            _ if !stepped.iter().any(|it| mentions(ast, condition, &it.path)) => None,
            ExprKind::LogicalNot(operand) => self.turns(operand, !truth, stepped),
            ExprKind::Logical(op, left, right) => {
                let [one, other] = [left, right].map(|it| self.turns(it, truth, stepped));
                match (*op == LogicalOp::And) == truth {
                    true => least(one, other),
                    false => one.into_iter().chain(other).max_by_key(Limit::is_chosen),
                }
            }
            ExprKind::Compare(op, left, right) if !is_element(left) => {
                let distance = self.peek(right).plus(&self.peek(left).negated());
                let rises = matches!(op, CompareOp::Less | CompareOp::LessOrEqual) == truth;
                match op {
                    CompareOp::Equal | CompareOp::NotEqual => [distance.up, distance.down]
                        .into_iter()
                        .max_by_key(|it| it.value),
                    _ => Some(if rises { distance.up } else { distance.down }),
                }
            }
            // What the loop looks for may be anywhere, or nowhere.
            ExprKind::Compare(_, element, _) => Some(self.peek(element).times(WIDE).up),
            _ if is_element(condition) => Some(self.peek(condition).times(WIDE).up),
            _ => Some(self.peek(condition).up),
        }
    }

    /// A value, without the effects of getting it.
    fn peek(&mut self, value: &Expr) -> Sway {
        let (state, reliance) = (self.state.clone(), self.outcome.reliance);
        let value = self.value(value);
        (self.state, self.outcome.reliance) = (state, reliance);
        value
    }
}

fn least(one: Option<Limit>, other: Option<Limit>) -> Option<Limit> {
    one.into_iter().chain(other).reduce(|mut one, other| {
        one.lower_to(&other);
        one
    })
}

/// The conditions that each turn tests, to leave the loop if they hold.
fn exits(body: &Stmt) -> Vec<&Expr> {
    fn leaves(stmt: &Stmt) -> bool {
        match &stmt.kind {
            StmtKind::Block(parts) => parts.last().is_some_and(leaves),
            kind => matches!(
                kind,
                StmtKind::Break | StmtKind::Return(_) | StmtKind::Goto(_)
            ),
        }
    }
    match &body.kind {
        StmtKind::Block(parts) => parts.iter().flat_map(exits).collect(),
        StmtKind::If(condition, then, _) if leaves(then) => vec![condition],
        _ => Vec::new(),
    }
}

fn contains(value: &Expr, is_it: &dyn Fn(&Expr) -> bool) -> bool {
    let mut found = false;
    value.walk(&mut |node| found |= node.expression().is_some_and(is_it));
    found
}

fn mentions(ast: &Ast, value: &Expr, place: &Path) -> bool {
    contains(value, &|it| path(ast, it).as_ref() == Some(place))
}

fn has_element(value: &Expr) -> bool {
    contains(value, &is_element)
}

fn is_element(value: &Expr) -> bool {
    match &bare(value).kind {
        ExprKind::Assign(assignment) if assignment.operator.is_none() => {
            is_element(&assignment.value)
        }
        kind => matches!(kind, ExprKind::Deref(_) | ExprKind::Index(..)),
    }
}

//! A must-analysis of the pointer parameters that a function follows before it can return or stop.
//! A caller may check those itself, since a null or out-of-bounds argument would be undefined
//! behaviour anyway.

use super::CallGraph;
use crate::fixpoint::{Edge, propagate, spread};
use crate::minic::*;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Followed {
    Perhaps,
    /// At some index, so it is not null.
    Somewhere,
    /// Right where it points, so it is in bounds too.
    Exactly,
}

pub fn solve(program: &Program, calls: &CallGraph) -> Vec<Vec<Followed>> {
    let numbers = LocalNumbers::of(program);
    let mut followed = vec![Followed::Perhaps; numbers.count()];
    let (mut edges, stoppers) = (Vec::new(), stoppers(program, calls));
    for (id, function) in program.function_ids().zip(&program.functions) {
        let mut scan = Scan {
            numbers: &numbers,
            id,
            stoppers: &stoppers,
            may_have_left: false,
            changed: function.addressed_locals()[..function.parameter_count].to_vec(),
            followed: &mut followed,
            edges: &mut edges,
        };
        scan.body(&function.body);
    }
    propagate(&mut followed, &edges, &|edge, &callee, caller| {
        let before = std::mem::replace(caller, callee.min(edge.label).max(*caller));
        before != *caller
    });
    let of_function =
        |id| followed[numbers.range(id)][..program.function(id).parameter_count].to_vec();
    program.function_ids().map(of_function).collect()
}

/// For each function, whether a call of it may never come back.
fn stoppers(program: &Program, calls: &CallGraph) -> Vec<bool> {
    let mut stoppers = vec![false; program.functions.len()];
    for (may_stop, function) in stoppers.iter_mut().zip(&program.functions) {
        walk_statements(&function.body, &mut |stmt| *may_stop |= stops(stmt));
        walk_expressions(&function.body, &mut |expr| {
            *may_stop |= matches!(expr.kind, ExprKind::Memory(MemoryOp::External(_), _));
        });
    }
    spread(&mut stoppers, &calls.edges_to_callers());
    stoppers
}

/// A panic, or a loop such as `for (;;);` that has no test and no jump.
fn stops(stmt: &Stmt) -> bool {
    match &stmt.kind {
        StmtKind::Stop(_) => true,
        StmtKind::Loop(_, LoopKind::Forever, body) => {
            let mut has_jump = false;
            walk_statements(body, &mut |inner| {
                has_jump |= matches!(
                    inner.kind,
                    StmtKind::Break(_) | StmtKind::Continue(_) | StmtKind::Return(_)
                );
            });
            !has_jump
        }
        _ => false,
    }
}

struct Scan<'a> {
    numbers: &'a LocalNumbers,
    id: FunctionId,
    stoppers: &'a [bool],
    /// Nothing from here on is certain to run.
    may_have_left: bool,
    changed: Vec<bool>,
    followed: &'a mut [Followed],
    edges: &'a mut Vec<Edge<Followed>>,
}

impl Scan<'_> {
    fn body(&mut self, body: &[Stmt]) {
        for stmt in body {
            stmt.expressions(&mut |expr| self.expression(expr));
            if let StmtKind::Assign(place, _) = &stmt.kind {
                self.access(place);
            }
            walk_statements(std::slice::from_ref(stmt), &mut |inner| {
                self.may_have_left |= stops(inner) || matches!(inner.kind, StmtKind::Return(_));
                inner.expressions(&mut |expr| expr.walk(&mut |part| self.note_stop(part)));
                if let Some((local, _)) = local_assignment(inner)
                    && let Some(changed) = self.changed.get_mut(local.index())
                {
                    *changed = true;
                }
            });
            if self.may_have_left {
                return;
            }
        }
    }

    fn note_stop(&mut self, expr: &Expr) {
        self.may_have_left |= match expr.kind {
            ExprKind::Call(callee, _) => self.stoppers[callee.index()],
            ExprKind::Memory(op, _) => matches!(op, MemoryOp::External(_)),
            _ => false,
        };
    }

    fn expression(&mut self, expr: &Expr) {
        if let ExprKind::Logical(_, first, _) | ExprKind::Conditional(first, ..) = &expr.kind {
            self.expression(first);
            return expr.walk(&mut |part| self.note_stop(part));
        }
        expr.children(&mut |child| self.expression(child));
        match &expr.kind {
            ExprKind::Read(place) => self.access(place),
            ExprKind::Call(callee, arguments) => {
                for (index, argument) in arguments.iter().enumerate() {
                    if let Some((to, label)) = self.parameter(argument) {
                        let from = self.numbers.number(*callee, LocalId(index as u32));
                        self.edges.push(Edge { from, to, label });
                    }
                }
            }
            _ => {}
        }
        self.note_stop(expr);
    }

    fn access(&mut self, place: &Place) {
        if let Some((parameter, how)) = self.behind(place) {
            self.followed[parameter] = how.max(self.followed[parameter]);
        }
    }

    fn behind(&self, place: &Place) -> Option<(usize, Followed)> {
        match &place.base().kind {
            PlaceKind::Deref(pointer) => self.parameter(pointer),
            _ => None,
        }
    }

    /// The parameter whose object `pointer` points at or into, while the code is certain to run.
    fn parameter(&self, pointer: &Expr) -> Option<(usize, Followed)> {
        match &pointer.kind {
            _ if self.may_have_left => None,
            ExprKind::Read(place) => match place.kind {
                PlaceKind::Local(local) if self.changed.get(local.index()) == Some(&false) => {
                    Some((self.numbers.number(self.id, local), Followed::Exactly))
                }
                _ => None,
            },
            ExprKind::Offset(pointer, _, count) => match count.kind {
                ExprKind::Literal(Literal::Int(0, _)) => self.parameter(pointer),
                _ => Some((self.parameter(pointer)?.0, Followed::Somewhere)),
            },
            ExprKind::AddressOf(place) => self.behind(place),
            _ => None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn is_followed(body: &str) -> bool {
        let program = crate::lower::tests::lowered(&format!(
            "#include <stdlib.h>
             static void die(void) {{ exit(1); }}
             static void hang(void) {{ for (;;); }}
             static int check(int *p) {{ if (!p) die(); return 1; }}
             static int add(int n, int *p) {{ return n + *p; }}
             static int follow_then_check(int *p) {{ *p = 1; return check(p); }}
             void f(int *p) {{ {body} }}"
        ));
        let f = program.functions.iter().position(|it| it.item.name == "f");
        solve(&program, &CallGraph::of(&program))[f.unwrap()][0] != Followed::Perhaps
    }

    #[test]
    fn nothing_is_certain_after_what_may_stop() {
        for body in [
            "if (!p) die(); *p = 1;",
            "if (!p) hang(); *p = 1;",
            "if (!p) for (;;); *p = 1;",
            "check(p); *p = 1;",
            "*p = check(p);",
            "*p = p || check(p);",
            "add(check(p), p);",
        ] {
            assert!(!is_followed(body), "{body}");
        }
        for body in ["*p = 1; die();", "add(1, p);", "follow_then_check(p);"] {
            assert!(is_followed(body), "{body}");
        }
    }
}

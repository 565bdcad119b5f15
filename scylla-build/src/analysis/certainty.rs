//! The pointer parameters that a function follows before it can return. A caller may check those
//! itself, since a null or out-of-bounds argument would be undefined behaviour anyway.

use super::fixpoint::{Edge, propagate};
use crate::minic::*;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Followed {
    Perhaps,
    /// At some index, so it is not null.
    Somewhere,
    /// Right where it points, so it is in bounds too.
    Exactly,
}

pub fn solve(program: &Program) -> Vec<Vec<Followed>> {
    let mut firsts = vec![0];
    for function in &program.functions {
        firsts.push(firsts[firsts.len() - 1] + function.parameter_count);
    }
    let mut followed = vec![Followed::Perhaps; firsts[firsts.len() - 1]];
    let mut edges = Vec::new();
    for (function, &first) in program.functions.iter().zip(&firsts) {
        let mut scan = Scan {
            firsts: &firsts,
            first,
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
    let of_function = |bounds: &[usize]| followed[bounds[0]..bounds[1]].to_vec();
    firsts.windows(2).map(of_function).collect()
}

struct Scan<'a> {
    /// Where each function's parameters start in the numbering of all parameters.
    firsts: &'a [usize],
    first: usize,
    changed: Vec<bool>,
    followed: &'a mut [Followed],
    edges: &'a mut Vec<Edge<Followed>>,
}

impl Scan<'_> {
    fn body(&mut self, body: &[Stmt]) {
        for stmt in body {
            if let StmtKind::Assign(place, _) = &stmt.kind {
                self.access(place);
            }
            stmt.expressions(&mut |expr| self.expression(expr));
            let mut may_return = false;
            walk_statements(std::slice::from_ref(stmt), &mut |inner| match &inner.kind {
                StmtKind::Return(_) | StmtKind::Panic(_) => may_return = true,
                StmtKind::Assign(place, _) => {
                    if let PlaceKind::Local(local) = place.kind
                        && let Some(changed) = self.changed.get_mut(local.index())
                    {
                        *changed = true;
                    }
                }
                _ => {}
            });
            if may_return {
                return;
            }
        }
    }

    fn expression(&mut self, expr: &Expr) {
        match &expr.kind {
            ExprKind::Logical(_, first, _) | ExprKind::Conditional(first, ..) => {
                return self.expression(first);
            }
            ExprKind::Read(place) => self.access(place),
            ExprKind::Call(callee, arguments) => {
                for (index, argument) in arguments.iter().enumerate() {
                    if let Some((to, label)) = self.parameter(argument) {
                        let from = self.firsts[callee.index()] + index;
                        self.edges.push(Edge { from, to, label });
                    }
                }
            }
            _ => {}
        }
        expr.children(&mut |child| self.expression(child));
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

    /// The parameter whose object `pointer` points at, or into.
    fn parameter(&self, pointer: &Expr) -> Option<(usize, Followed)> {
        match &pointer.kind {
            ExprKind::Read(place) => match place.kind {
                PlaceKind::Local(local) if self.changed.get(local.index()) == Some(&false) => {
                    Some((self.first + local.index(), Followed::Exactly))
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

//! The call graph, and what calling each function can do.

use crate::minic::*;

pub struct CallGraph {
    callees: Vec<Vec<usize>>,
    pub callers: Vec<Vec<usize>>,
}

impl CallGraph {
    pub fn of(program: &Program) -> Self {
        let count = program.functions.len();
        let (mut callees, mut callers) = (vec![Vec::new(); count], vec![Vec::new(); count]);
        for (caller, function) in program.functions.iter().enumerate() {
            walk_expressions(&function.body, &mut |expr| {
                if let ExprKind::Call(callee, _) = expr.kind
                    && callers[callee.index()].last() != Some(&caller)
                {
                    callers[callee.index()].push(caller);
                    callees[caller].push(callee.index());
                }
            });
        }
        CallGraph { callees, callers }
    }

    /// Every function, each before those that it calls unless they call it back.
    pub fn callers_first(&self) -> Vec<usize> {
        let mut seen = vec![false; self.callees.len()];
        let mut order = Vec::new();
        for root in 0..self.callees.len() {
            let mut path = Vec::new();
            if !std::mem::replace(&mut seen[root], true) {
                path.push((root, self.callees[root].iter()));
            }
            while let Some((function, callees)) = path.last_mut() {
                match callees.find(|&&callee| !seen[callee]) {
                    Some(&callee) => {
                        seen[callee] = true;
                        path.push((callee, self.callees[callee].iter()));
                    }
                    None => {
                        order.push(*function);
                        path.pop();
                    }
                }
            }
        }
        order.reverse();
        order
    }

    /// Extends a property of functions to everything that calls them.
    fn spread(&self, mut has: Vec<bool>) -> Vec<bool> {
        let mut pending: Vec<usize> = (0..has.len()).filter(|&index| has[index]).collect();
        while let Some(function) = pending.pop() {
            for &caller in &self.callers[function] {
                if !std::mem::replace(&mut has[caller], true) {
                    pending.push(caller);
                }
            }
        }
        has
    }
}

/// For each function, what a call of it can do.
pub struct SideEffects {
    /// Changes memory that its caller can read.
    writes: Vec<bool>,
    /// Does something that can be seen from outside the program, such as ending it.
    shows: Vec<bool>,
}

impl SideEffects {
    pub fn of(program: &Program, graph: &CallGraph) -> Self {
        let (mut writes, mut shows) = (Vec::new(), Vec::new());
        for function in &program.functions {
            let (mut does_write, mut does_show) = (false, false);
            walk_statements(&function.body, &mut |stmt| match &stmt.kind {
                StmtKind::Assign(place, _) => {
                    does_write |= !matches!(place.base().kind, PlaceKind::Local(_));
                }
                StmtKind::Stop(_) => does_show = true,
                _ => {}
            });
            walk_expressions(&function.body, &mut |expr| {
                if let ExprKind::Memory(op, _) = expr.kind {
                    does_write |= op_writes(op);
                    does_show |= op_shows(op);
                }
            });
            writes.push(does_write);
            shows.push(does_show);
        }
        SideEffects {
            writes: graph.spread(writes),
            shows: graph.spread(shows),
        }
    }

    /// Whether this node, its operands aside, can change memory.
    pub fn writes(&self, expr: &Expr) -> bool {
        match expr.kind {
            ExprKind::Call(callee, _) => self.writes[callee.index()],
            ExprKind::Memory(op, _) => op_writes(op),
            _ => false,
        }
    }

    /// Whether this node, its operands aside, can be seen from outside the program.
    pub fn shows(&self, expr: &Expr) -> bool {
        match expr.kind {
            ExprKind::Call(callee, _) => self.shows[callee.index()],
            ExprKind::Memory(op, _) => op_shows(op),
            _ => false,
        }
    }
}

fn op_writes(op: MemoryOp) -> bool {
    op != MemoryOp::Compare
}

fn op_shows(op: MemoryOp) -> bool {
    matches!(
        op,
        MemoryOp::Observe | MemoryOp::Runtime(_) | MemoryOp::External(_)
    )
}

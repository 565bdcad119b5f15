//! Whether a call may write any memory at all, or be seen from outside. What it does with one of
//! its pointers is for `analysis::Effects` to say.

use crate::analysis::CallGraph;
use crate::fixpoint::spread;
use crate::minic::*;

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
        let calls = graph.edges_to_callers();
        spread(&mut writes, &calls);
        spread(&mut shows, &calls);
        SideEffects { writes, shows }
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

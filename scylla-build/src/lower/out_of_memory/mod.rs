//! An allocation gives null when there is no memory, if the C may test for that. Any other one stops
//! the program, so that its pointer need not be optional.

pub mod calloc;
mod null_tests;
mod resizing;

use std::collections::BTreeSet;

use super::c_library::errno::ErrorCode;
use crate::analysis::value_flow::Slot;
use crate::minic::build::*;
use crate::minic::*;
use null_tests::{Tested, null_test};

pub fn give_null_where_tested(program: &mut Program) {
    resizing::move_to_tests(program);
    let tested = Tested::of(program);
    program.change_functions(&mut |program, function, source| {
        let mut pass = Pass {
            program,
            function,
            tested: &tested,
            untested: BTreeSet::new(),
        };
        pass.block(&mut source.body);
    });
}

/// The local that a pointer is read from, at whatever type.
fn pointer_local(value: &Expr) -> Option<LocalId> {
    local_read(value.without_casts())
}

fn cleared(place: &Place) -> Stmt {
    let null = Expr::zero(place.ty.clone(), place.span);
    assignment(place.clone(), null, place.span)
}

struct Pass<'p> {
    program: &'p Program,
    function: FunctionId,
    tested: &'p Tested,
    /// The locals that hold a result which may be null, and is yet to be tested.
    untested: BTreeSet<LocalId>,
}

impl Pass<'_> {
    fn is_tested(&self, place: &Place) -> bool {
        self.tested.contains(self.function, place)
    }

    fn block(&mut self, block: &mut Block) {
        let mut rest = std::mem::take(block).into_iter();
        while let Some(mut statement) = rest.next() {
            statement.expressions(&mut |value| {
                value.walk(&mut |part| {
                    if let Some(local) = null_test(part).and_then(pointer_local) {
                        self.untested.remove(&local);
                    }
                })
            });
            statement.blocks_mut(&mut |inner| self.block(inner));
            let StmtKind::Assign(place, value) = &mut statement.kind else {
                block.push(statement);
                continue;
            };
            let PlaceKind::Local(local) = place.kind else {
                block.push(self.store(statement));
                continue;
            };
            let call = match &mut value.kind {
                ExprKind::Cast(call) => call,
                _ => value,
            };
            let is_result = matches!(call.kind, ExprKind::Call(..) | ExprKind::Memory(..));
            let is_copy = pointer_local(call).is_some_and(|it| self.untested.contains(&it));
            self.untested.remove(&local);
            if !place.ty.is_pointer() || !self.is_tested(place) {
                block.push(statement);
                continue;
            }
            self.untested
                .extend((is_result || is_copy).then_some(local));
            let ExprKind::Memory(op, operands) = &mut call.kind else {
                block.push(statement);
                continue;
            };
            let size = operands[operands.len() - 1].clone();
            let resizes = matches!(op, MemoryOp::Reallocate(_));
            if let MemoryOp::Allocate(failure) | MemoryOp::Reallocate(failure) = op {
                *failure = OnFailure::GiveNull;
            }
            let place = place.clone();
            let next = rest.as_mut_slice().iter_mut().find(|it| is_code(it));
            let report = self.on_failure(&place, &size, resizes, next);
            self.push_allocation(block, statement);
            block.extend(report);
        }
    }

    /// The check in front of a `calloc` then gives null too.
    fn push_allocation(&self, block: &mut Block, allocation: Stmt) {
        if let StmtKind::Assign(place, _) = &allocation.kind
            && let Some(StmtKind::If(_, fail, otherwise)) = block.last_mut().map(|it| &mut it.kind)
            && calloc::is_overflow(fail)
        {
            *fail = vec![cleared(place)];
            otherwise.push(allocation);
        } else {
            block.push(allocation);
        }
    }

    /// Adds to the C's own test for failure if that comes `next`, and otherwise gives a test of ours.
    fn on_failure(
        &self,
        result: &Place,
        size: &Expr,
        resizes: bool,
        next: Option<&mut Stmt>,
    ) -> Option<Stmt> {
        let (span, c_library) = (result.span, self.program.c_library);
        let mut report = c_library
            .errno
            .map(|_| ErrorCode::NoMemory.report(c_library, span));
        // Null for a size of 0 means that the memory was freed.
        if resizes && !size.contains_call() {
            report = report.map(|it| if_then(truth(size.clone()), vec![it], span));
        }
        if let Some(StmtKind::If(test, then, otherwise)) = next.map(|it| &mut it.kind)
            && null_test(test)
                .and_then(pointer_local)
                .map(PlaceKind::Local)
                .as_ref()
                == Some(&result.kind)
        {
            let failed = match test.kind {
                ExprKind::Compare(CompareOp::Equal, ..) => then,
                _ => otherwise,
            };
            // This is what makes a public result optional in `if (!p) return p;`.
            let stops = matches!(
                failed.iter().rfind(|it| is_code(it)),
                Some(Stmt {
                    kind: StmtKind::Stop(_),
                    ..
                })
            );
            let is_promised =
                !completes(failed) && !stops && constant_value(self.program, size).is_none();
            failed.splice(
                0..0,
                is_promised
                    .then(|| cleared(result))
                    .into_iter()
                    .chain(report),
            );
            return None;
        }
        report.map(|it| if_then(not(truth(Expr::read(result.clone()))), vec![it], span))
    }

    /// A `Box` that moves to where nothing tests it is no longer optional. So a result that is stored
    /// before its test has to remember by itself that it is null.
    fn store(&mut self, statement: Stmt) -> Stmt {
        let span = statement.span;
        if let StmtKind::Assign(place, value) = &statement.kind
            && let ExprKind::Read(source) = &value.without_casts().kind
            && let PlaceKind::Local(local) = source.kind
            && (Slot::of(self.function, place) == Slot::Memory || !self.is_tested(place))
            && self.untested.remove(&local)
        {
            let is_null = not(truth(Expr::read((**source).clone())));
            let failed = vec![cleared(place), cleared(source)];
            return stmt(StmtKind::If(is_null, failed, vec![statement]), span);
        }
        statement
    }
}

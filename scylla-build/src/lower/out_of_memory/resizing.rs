//! Brings each `realloc` next to its test, by inlining and jump threading. Only there can `plan` tell
//! the path that keeps the old pointers from the one that loses them, so that the memory stays a `Box`.

use std::collections::BTreeMap;

use super::null_tests::{Tested, null_test};
use super::pointer_local;
use crate::lower::traversal::rewrite_bases_in;
use crate::minic::build::*;
use crate::minic::*;

/// In statements, at any depth.
const LARGEST_WRAPPER: usize = 40;
/// How many statements may lie between a `realloc` and its test.
const FURTHEST_TEST: usize = 8;

pub fn move_to_tests(program: &mut Program) {
    loop {
        let wrappers: BTreeMap<_, _> = (program.function_ids())
            .map(|id| (id, program.function(id)))
            .filter(|(_, function)| is_wrapper(function))
            .map(|(id, function)| (id, (function.locals.clone(), function.body.clone())))
            .collect();
        if wrappers.is_empty() {
            break;
        }
        let (tested, mut has_inlined) = (Tested::of(program), false);
        program.change_functions(&mut |_, id, function| {
            let mut inliner = Inliner {
                wrappers: &wrappers,
                is_tested: &|place| tested.contains(id, place),
                locals: &mut function.locals,
                labels: first_unused_label(&function.body),
                has_inlined: &mut has_inlined,
            };
            inliner.block(&mut function.body);
        });
        if !has_inlined {
            break;
        }
    }
    for function in &mut program.functions {
        thread(&mut function.body);
    }
}

fn resized(value: &Expr) -> Option<&Expr> {
    match &value.without_casts().kind {
        ExprKind::Memory(MemoryOp::Reallocate(_), operands) => operands.first(),
        _ => None,
    }
}

/// Whether it is small, and gets memory only from `realloc`.
fn is_wrapper(function: &Function) -> bool {
    if function.result.pointee() != Some(&Type::Void) || function.item.crossing.is_some() {
        return false;
    }
    let (mut statements, mut resizes, mut has_other_source) = (0, false, false);
    walk_statements(&function.body, &mut |it| {
        statements += usize::from(is_code(it))
    });
    walk_expressions(&function.body, &mut |value| match value.kind {
        ExprKind::Memory(MemoryOp::Reallocate(_), _) => resizes = true,
        ExprKind::Call(..) | ExprKind::Memory(..) => has_other_source |= value.ty.is_pointer(),
        _ => {}
    });
    resizes && !has_other_source && statements <= LARGEST_WRAPPER
}

/// A label is defined only once.
fn can_repeat(statement: &Stmt) -> bool {
    first_unused_label(std::slice::from_ref(statement)) == 0
}

/// Whether it is an `if` that tests a local which passes `is_wanted` for null.
fn tests(statement: &Stmt, is_wanted: &dyn Fn(LocalId) -> bool) -> bool {
    let mut found = false;
    if let StmtKind::If(condition, ..) = &statement.kind {
        condition
            .walk(&mut |it| found |= null_test(it).and_then(pointer_local).is_some_and(is_wanted));
    }
    found
}

struct Inliner<'i> {
    wrappers: &'i BTreeMap<FunctionId, (Vec<Local>, Block)>,
    is_tested: &'i dyn Fn(&Place) -> bool,
    locals: &'i mut Vec<Local>,
    labels: u32,
    has_inlined: &'i mut bool,
}

impl Inliner<'_> {
    fn block(&mut self, block: &mut Block) {
        let mut rest = std::mem::take(block).into_iter();
        while let Some(mut statement) = rest.next() {
            statement.blocks_mut(&mut |inner| self.block(inner));
            match self.inlined(&statement, rest.as_slice()) {
                Some((inlined, length)) => {
                    rest.nth(length - 1);
                    block.extend(inlined);
                    *self.has_inlined = true;
                }
                None => block.push(statement),
            }
        }
    }

    /// The body of the wrapper that `call` calls, with the start of the `rest` in place of each
    /// `return`, and the length of that start.
    fn inlined(&mut self, call: &Stmt, rest: &[Stmt]) -> Option<(Block, usize)> {
        let StmtKind::Assign(result, value) = &call.kind else {
            return None;
        };
        let (ExprKind::Call(callee, arguments), &PlaceKind::Local(local)) =
            (&value.without_casts().kind, &result.kind)
        else {
            return None;
        };
        let (locals, body) = self.wrappers.get(callee)?;
        let length = length_to_use(local, rest).filter(|_| (self.is_tested)(result))?;
        let next: Block = rest[..length]
            .iter()
            .filter(|it| is_code(it))
            .cloned()
            .collect();
        let (first_local, span) = (self.locals.len() as u32, call.span);
        self.locals.extend_from_slice(locals);
        let mut body = body.clone();
        rewrite_bases_in(&mut body, &mut |base| {
            if let PlaceKind::Local(id) = &mut base.kind {
                id.0 += first_local;
            }
        });
        let (first_label, end) = (self.labels, Label(self.labels + first_unused_label(&body)));
        self.labels = end.0 + 1;
        walk_statements_mut(&mut body, &mut |it| {
            if let StmtKind::Loop(label, ..)
            | StmtKind::Labelled(label, _)
            | StmtKind::Break(label)
            | StmtKind::Continue(label) = &mut it.kind
            {
                label.0 += first_label;
            }
        });
        replace_returns(&mut body, &|value| {
            let mut instead = vec![assignment(
                result.clone(),
                cast_pointer(value, result.ty.clone()),
                span,
            )];
            instead.extend_from_slice(&next);
            instead.extend(completes(&instead).then(|| stmt(StmtKind::Break(end), span)));
            instead
        });
        let mut inlined = Block::new();
        for (id, argument) in (first_local..).zip(arguments) {
            let parameter = Place::local(LocalId(id), argument.ty.clone(), span);
            inlined.push(assignment(parameter, argument.clone(), span));
        }
        match completes(&next) {
            false => inlined.extend(body),
            true => inlined.push(stmt(StmtKind::Labelled(end, body), span)),
        }
        Some((inlined, length))
    }
}

fn replace_returns(block: &mut Block, instead: &dyn Fn(Expr) -> Block) {
    for mut statement in std::mem::take(block).into_iter().filter(is_code) {
        statement.blocks_mut(&mut |inner| replace_returns(inner, instead));
        match statement.kind {
            StmtKind::Return(Some(value)) => block.extend(instead(value)),
            _ => block.push(statement),
        }
    }
}

/// Puts a test right after each `realloc`, with a copy in each arm of the code up to the C's own.
fn thread(block: &mut Block) {
    let mut rest = std::mem::take(block).into_iter();
    while let Some(mut statement) = rest.next() {
        statement.blocks_mut(&mut thread);
        let result = match &statement.kind {
            StmtKind::Assign(place, value) if resized(value).is_some() => {
                Some(Expr::read(place.clone()))
            }
            _ => None,
        };
        let span = statement.span;
        block.push(statement);
        if let Some(result) = result
            && let Some(length) =
                pointer_local(&result).and_then(|it| length_to_use(it, rest.as_slice()))
            && let path = &rest.as_slice()[..length]
            && matches!(path[length - 1].kind, StmtKind::If(..))
            && path.iter().filter(|it| is_code(it)).count() > 1
        {
            let mut path: Block = rest.by_ref().take(length).collect();
            thread(&mut path);
            let failed = path.iter().filter(|it| is_code(it)).cloned().collect();
            block.push(stmt(StmtKind::If(not(truth(result)), failed, path), span));
        }
    }
}

/// How many statements it takes to reach the last test of `result` or a copy, or else its `return`.
fn length_to_use(result: LocalId, statements: &[Stmt]) -> Option<usize> {
    let (mut copies, mut length) = (vec![result], None);
    let code = statements.iter().enumerate().filter(|(_, it)| is_code(it));
    let code = code
        .take(FURTHEST_TEST)
        .take_while(|(_, it)| can_repeat(it));
    for (at, statement) in code {
        match &statement.kind {
            StmtKind::Assign(_, value) if resized(value).is_some() => break,
            StmtKind::Assign(place, value) if let PlaceKind::Local(local) = place.kind => {
                let is_copy = pointer_local(value).is_some_and(|it| copies.contains(&it));
                copies.extend(is_copy.then_some(local));
            }
            StmtKind::Return(Some(value))
                if pointer_local(value).is_some_and(|it| copies.contains(&it)) =>
            {
                return length.or(Some(at + 1));
            }
            _ if tests(statement, &|it| copies.contains(&it)) => length = Some(at + 1),
            _ => {}
        }
    }
    length
}

//! Looks a pointer's block up once for code that only reads the heap.
//!
//! A read that leaves that block still finds its memory, so this only chooses where it pays.

mod fields;
mod loops;

use std::collections::BTreeSet;

use super::passing::heap;
use crate::rust::names::unique;
use crate::rust::syntax::*;

pub(super) fn look_up_once(function: &mut Function) {
    let mut reads = false;
    let is_any = |it: &Expr| matches!(it, Expr::Method(_, _, call) if is_read(call));
    function.body.walk(&mut |it| reads |= is_any(it));
    if !reads {
        return;
    }
    let mut body = std::mem::take(&mut function.body);
    let mut lookups = Lookups {
        names: (function.variables.iter().map(|it| it.name.clone())).collect(),
        function,
    };
    lookups.improve(&mut body);
    function.body = body;
}

struct Lookups<'f> {
    function: &'f mut Function,
    names: BTreeSet<String>,
}

impl Lookups<'_> {
    /// Outer statements come first, so a block is looked up as seldom as it can be.
    fn improve(&mut self, block: &mut Block) {
        let has_tail = block.tail.is_some();
        let mut all = std::mem::take(&mut block.statements);
        all.extend(block.tail.take().map(|it| Stmt::Expr(*it)));
        let mut rest = all.into_iter();
        while let from_here @ [_, ..] = rest.as_mut_slice() {
            let mut declare = |how: &str, pointer| self.declare(how, pointer, block);
            match &from_here[0] {
                Stmt::Expr(it) if it.is_loop() => loops::share(from_here, &mut declare),
                _ => fields::share(from_here, &mut declare),
            }
            from_here[0].operands_mut(&mut |it| self.descend(it));
            block.statements.extend(rest.next());
        }
        if has_tail && let Some(Stmt::Expr(tail)) = block.statements.pop() {
            block.tail = Some(Box::new(tail));
        }
    }

    fn descend(&mut self, expr: &mut Expr) {
        expr.operands_mut(&mut |it| self.descend(it));
        expr.blocks_mut(&mut |it| self.improve(it));
    }

    fn declare(&mut self, how: &str, pointer: VarId, block: &mut Block) -> Expr {
        let name = &self.function.variables[pointer.0 as usize].name;
        let name = format!("{how}_{}", name.trim_start_matches("r#").trim_matches('_'));
        let name = unique(&name, |it| self.names.contains(it));
        let ty = reference(named("memory::Nearby"), false);
        let variable = self.function.add_local(&name, ty);
        self.names.insert(name);
        let found = method(heap(), how, vec![Expr::Variable(pointer)]);
        (block.statements).push(declare(variable, borrow(found, false)));
        Expr::Variable(variable)
    }
}

/// Looks the pointer up by this method of the heap, and gives what then stands for the heap.
type Declare<'d> = dyn FnMut(&str, VarId) -> Expr + 'd;

fn is_read(call: &Call) -> bool {
    call.name == "get" && call.arguments == [heap()]
}

/// The variable that a pointer is some of these methods away from.
fn origin(pointer: &Expr, steps: &[&str]) -> Option<VarId> {
    match pointer {
        Expr::Variable(variable) => Some(*variable),
        Expr::Method(inner, _, call) if steps.contains(&call.name.as_str()) => origin(inner, steps),
        _ => None,
    }
}

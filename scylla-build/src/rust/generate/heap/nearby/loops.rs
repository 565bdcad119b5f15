//! Loops that only read the heap, through pointers that stay in one object.

use std::collections::BTreeSet;

use super::{Declare, heap, is_read, origin};
use crate::rust::syntax::*;

/// The methods that give a pointer into the same object.
const STEPS: &[&str] = &["plus", "minus", "field", "element", "cast"];

/// The first statement is a loop. Those after it often read where it stopped.
pub fn share(statements: &mut [Stmt], declare: &mut Declare) {
    let census = Census::of(&statements[0]);
    for &pointer in &census.followed {
        if !census.leaves_steady(pointer) {
            continue;
        }
        let goes_on = |it: &&Stmt| {
            let census = Census::of(it);
            !census.has_loop && census.leaves_steady(pointer)
        };
        let after = statements[1..].iter().take_while(goes_on).count();
        let near = declare("near", pointer);
        for statement in &mut statements[..=after] {
            read_through(&near, pointer, statement);
        }
    }
}

/// What a statement does with the heap and with variables.
#[derive(Default)]
struct Census {
    /// The variables that it reads the heap through.
    followed: BTreeSet<VarId>,
    /// Those that it may point at another object.
    replaced: BTreeSet<VarId>,
    reads: usize,
    /// How often it names the heap, for those and for anything else.
    mentions: usize,
    has_loop: bool,
}

impl Census {
    fn of(statement: &Stmt) -> Census {
        let mut census = Census::default();
        census.count_statement(statement);
        statement.operands(&mut |it| it.walk(&mut |it| census.count(it)));
        census
    }

    fn count(&mut self, expr: &Expr) {
        expr.blocks(&mut |it| it.statements.iter().for_each(|it| self.count_statement(it)));
        self.has_loop |= expr.is_loop();
        match expr {
            _ if *expr == heap() => self.mentions += 1,
            Expr::Method(pointer, _, call) if is_read(call) => {
                self.reads += 1;
                self.followed.extend(origin(pointer, STEPS));
            }
            Expr::Binding(variable) => drop(self.replaced.insert(*variable)),
            Expr::Borrow { place, .. } => self.replaced.extend(origin(place, &[])),
            _ => {}
        }
    }

    fn count_statement(&mut self, statement: &Stmt) {
        match statement {
            Stmt::Let { variable, .. } => drop(self.replaced.insert(*variable)),
            Stmt::LetTuple(variables, _) => self.replaced.extend(variables),
            Stmt::Assign(Expr::Variable(variable), value)
                if origin(value, STEPS) != Some(*variable) =>
            {
                self.replaced.insert(*variable);
            }
            _ => {}
        }
    }

    fn leaves_steady(&self, pointer: VarId) -> bool {
        self.mentions == self.reads && !self.replaced.contains(&pointer)
    }
}

fn read_through(near: &Expr, pointer: VarId, statement: &mut Stmt) {
    let mut redirect = |expr: &mut Expr| {
        if let Expr::Method(read, _, call) = expr
            && is_read(call)
            && origin(read, STEPS) == Some(pointer)
        {
            call.arguments = vec![near.clone()];
        }
    };
    statement.operands_mut(&mut |it| it.rewrite(&mut redirect));
}

//! Loop idiom recognition, for loops that go through a run of elements whose length is known when
//! they start. One check of its ends then stands for one in each round.
//!
//! Each loop is replaced by its work and the final values of its variables, of which the removal of
//! dead stores takes most away again.

mod descents;
mod limits;
mod moves;
mod rounds;

use super::declarations::Declarations;
use super::effects::mention_counts;
use super::scalars::name_of;
use super::types::Types;
use crate::rust::syntax::*;

/// Keeps each step short in a long function.
const MOST_STATEMENTS: usize = 64;

/// What stands for a loop.
struct Replacement {
    statements: Vec<Stmt>,
    /// They follow those that the function has.
    variables: Vec<Variable>,
    /// It also stands for the next statement that is code.
    includes_next: bool,
}

/// Returns whether anything changed.
pub fn introduce(function: &mut Function, declarations: &Declarations) -> bool {
    let (variables, mentions) = (&mut function.variables, mention_counts(&function.body));
    let known = variables.len();
    function.body.rewrite_blocks(&mut |block| {
        let mut position = 0;
        while let Some(statement) = block.statements.get(position) {
            if let Stmt::Expr(expr) = statement
                && expr.is_loop()
            {
                let types = Types::new(declarations, variables);
                let next = (position + 1..block.statements.len())
                    .find(|&it| block.statements[it].is_code());
                let following = next.map(|it| &block.statements[it]);
                if let Some(replacement) = moves::replace(expr, following, &mentions, &types)
                    .or_else(|| descents::replace(expr, &types))
                {
                    if let Some(next) = next.filter(|_| replacement.includes_next) {
                        block.remove(next);
                    }
                    variables.extend(replacement.variables);
                    block.remove(position);
                    (block.statements).splice(position..position, replacement.statements);
                }
            }
            position += 1;
        }
    });
    variables.len() > known
}

/// A variable that a `Replacement` adds.
fn new_variable(types: &Types, position: usize) -> VarId {
    VarId((types.variable_count() + position) as u32)
}

fn converted(value: Expr, from: &str, to: &str) -> Expr {
    if from == to { value } else { cast(value, to) }
}

fn wrapping(left: Expr, is_added: bool, right: Expr) -> Expr {
    let name = if is_added {
        "wrapping_add"
    } else {
        "wrapping_sub"
    };
    method(left, name, vec![right])
}

/// Moves an integer up or down by a `usize`.
fn advance(place: &Expr, is_up: bool, distance: Expr, types: &Types) -> Option<Stmt> {
    let distance = converted(distance, "usize", name_of(types.of(place)?)?);
    let value = wrapping(place.clone(), is_up, distance);
    Some(Stmt::Assign(place.clone(), value))
}

fn only_if(test: Option<Expr>, statements: Vec<Stmt>) -> Vec<Stmt> {
    match test {
        Some(test) => vec![Stmt::Expr(Expr::If(
            Box::new(test),
            block_of(statements),
            None,
        ))],
        None => statements,
    }
}

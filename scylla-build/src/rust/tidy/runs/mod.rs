//! Loop idiom recognition, for loops that go through a run of elements whose length is known when
//! they start. One check of its ends then stands for one in each round.
//!
//! A loop is replaced by its work and the final values of its variables, of which the removal of
//! dead stores takes most away again.

mod descents;
mod limits;
mod moves;
mod prefixes;
mod rounds;

use super::declarations::Declarations;
use super::effects::mention_counts;
use super::scalars::name_of;
use super::types::{Route, Types, element};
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

/// For the generator's model. Returns whether anything changed.
pub fn introduce(function: &mut Function, declarations: &Declarations) -> bool {
    let (known, mentions) = (function.variables.len(), mention_counts(&function.body));
    replace_loops(function, declarations, &|expr, next, types| {
        moves::replace(expr, next, &mentions, types).or_else(|| descents::replace(expr, types))
    });
    function.variables.len() > known
}

/// For real `let`s, so that it also sees the loops that have been rolled up.
pub fn skip_prefixes(function: &mut Function, declarations: &Declarations) {
    replace_loops(function, declarations, &|expr, _, types| {
        prefixes::replace(expr, types)
    });
}

/// It is given a loop, and the next statement that is code.
type Replacer<'r> = dyn Fn(&Expr, Option<&Stmt>, &Types) -> Option<Replacement> + 'r;

fn replace_loops(function: &mut Function, declarations: &Declarations, replace: &Replacer) {
    let variables = &mut function.variables;
    function.body.rewrite_blocks(&mut |block| {
        let mut position = 0;
        while let Some(statement) = block.statements.get(position) {
            if let Stmt::Expr(expr) = statement
                && expr.is_loop()
            {
                let types = Types::new(declarations, variables);
                let next = (position + 1..block.statements.len())
                    .find(|&it| block.statements[it].is_code());
                if let Some(replacement) =
                    replace(expr, next.map(|it| &block.statements[it]), &types)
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

/// An array as the argument for a slice, and the type of its elements.
fn as_slice<'e>(array: &'e Expr, mutable: bool, types: &Types<'e>) -> Option<(Expr, &'e Ty)> {
    let (argument, ty) = match types.of(array)? {
        Ty::Reference { to, .. } => (array.clone(), &**to),
        ty => (borrow(array.clone(), mutable), ty),
    };
    let element = types.declarations.resolve(element(ty)?);
    (array.is_path() && types.route(array)?.1 != Route::Overloaded).then_some((argument, element))
}

/// The variable that the statement adds one to, or takes one from.
fn stepped(statement: &Stmt, operator: BinaryOp) -> Option<VarId> {
    let (place, operation) = match statement {
        Stmt::Assign(place, value) => (place, value.as_operation()?),
        Stmt::CompoundAssign(operator, place, amount) => (place, (*operator, place, amount)),
        _ => return None,
    };
    let (found, left @ &Expr::Variable(variable), Expr::Int { value: 1, .. }) = operation else {
        return None;
    };
    (found == operator && left == place).then_some(variable)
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

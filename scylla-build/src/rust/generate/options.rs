//! Unwraps an `Option` once for a run of statements that only use what it holds.

use super::syntax::*;
use crate::collections::SortedMap;

/// Fewer uses than this read better where they are.
const FEWEST_USES: usize = 3;

/// What each optional variable or field holds, by its name. `None` if two of one name differ.
pub type Contents = SortedMap<String, Option<Ty>>;

pub fn unwrap_once(block: &mut Block, variables: &mut Vec<Variable>, contents: &Contents) {
    let mut index = 0;
    while index < block.statements.len() {
        let mut options = Vec::new();
        block.statements[index].operands(&mut |operand| always_unwrapped(operand, &mut options));
        if !options
            .iter()
            .any(|option| share(option, &mut block.statements, index, variables, contents))
        {
            block.statements[index].operands_mut(&mut |operand| {
                operand.blocks_mut(&mut |inner| unwrap_once(inner, variables, contents));
            });
        }
        index += 1;
    }
}

/// The `Option` in `option.as_deref().unwrap()`, and whether it is borrowed mutably.
fn unwrapped(expr: &Expr) -> Option<(&Expr, bool)> {
    let Expr::Method(lent, _, Call { name, .. }) = expr else {
        return None;
    };
    match &**lent {
        Expr::Method(option, how, call)
            if name == "unwrap" && call.name.starts_with("as_deref") && option.is_path() =>
        {
            Some((option, *how == Receiver::Mutable))
        }
        _ => None,
    }
}

fn always_unwrapped(expr: &Expr, found: &mut Vec<Expr>) {
    match (unwrapped(expr), expr) {
        (Some((option, _)), _) if found.contains(option) => {}
        (Some((option, _)), _) => found.push(option.clone()),
        (_, Expr::Binary(BinaryOp::And | BinaryOp::Or, first, _)) => always_unwrapped(first, found),
        _ => expr.operands(&mut |operand| always_unwrapped(operand, found)),
    }
}

#[derive(Clone, Copy, Default)]
struct Tally {
    uses: usize,
    mutable: bool,
    /// The `Option` itself is used, or something that it is part of.
    interrupted: bool,
}

impl Tally {
    fn count(&mut self, expr: &Expr, option: &Expr) {
        match unwrapped(expr) {
            Some((other, mutable)) if other == option => {
                self.uses += 1;
                self.mutable |= mutable;
            }
            _ if expr.is_path() => self.interrupted |= expr.conflicts_with(option),
            _ => {
                expr.operands(&mut |operand| self.count(operand, option));
                expr.blocks(&mut |block| {
                    block.operands(&mut |operand| self.count(operand, option))
                });
            }
        }
    }
}

/// Says whether it has put a statement that unwraps `option` at `first`.
fn share(
    option: &Expr,
    statements: &mut Vec<Stmt>,
    first: usize,
    variables: &mut Vec<Variable>,
    contents: &Contents,
) -> bool {
    let (mut total, mut end) = (Tally::default(), first);
    for statement in &statements[first..] {
        let mut tally = total;
        statement.operands(&mut |operand| tally.count(operand, option));
        if tally.interrupted {
            break;
        }
        (total, end) = (tally, end + 1);
    }
    let name = name_of(option, variables);
    let Some(Some(ty)) = contents.get(&name).filter(|_| total.uses >= FEWEST_USES) else {
        return false;
    };
    let ty = reference(ty.clone(), total.mutable);
    variables.push(Variable {
        name,
        ty,
        start: Start::Unset,
        mutable: false,
        was_unrolled: false,
    });
    let shared = Expr::Variable(VarId(variables.len() as u32 - 1));
    for statement in &mut statements[first..end] {
        statement.operands_mut(&mut |operand| {
            operand.rewrite(&mut |expr| {
                if unwrapped(expr).is_some_and(|(other, _)| other == option) {
                    *expr = shared.clone();
                }
            });
        });
    }
    let lent = place_method(
        option.clone(),
        total.mutable,
        &flavoured("as_deref", total.mutable),
        Vec::new(),
    );
    statements.insert(
        first,
        Stmt::Assign(shared, method(lent, "unwrap", Vec::new())),
    );
    true
}

pub fn name_of(option: &Expr, variables: &[Variable]) -> String {
    match option {
        Expr::Variable(variable) => variables[variable.0 as usize].name.clone(),
        Expr::Field(tuple, number) if number.parse::<usize>().is_ok() => {
            format!("{}_{number}", name_of(tuple, variables))
        }
        Expr::Field(_, name) => name.clone(),
        _ => String::new(),
    }
}

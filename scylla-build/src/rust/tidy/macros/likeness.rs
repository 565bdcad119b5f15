//! Compares two pieces of code, and finds the parts that a macro would have to take as arguments.

use std::iter::zip;
use std::mem::discriminant;

use crate::collections::SortedSet;
use crate::rust::tree::{Block, Expr, Stmt, Ty, UnaryOp, VarId, Variable};

/// A part of the model, by the address of its expression.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Hole {
    Value(*const Expr),
    /// The type of this cast.
    Type(*const Expr),
}

/// What `other` has wherever it differs from `model`, and in the holes that are `known` already.
pub fn fillings(
    model: &Block,
    other: &Block,
    known: &SortedSet<Hole>,
    variables: &[Variable],
) -> Option<Vec<(Hole, Expr)>> {
    let mut comparer = Comparer {
        known,
        variables,
        bound: Vec::new(),
        found: Vec::new(),
    };
    comparer.blocks(model, other).then_some(comparer.found)
}

struct Comparer<'a> {
    known: &'a SortedSet<Hole>,
    variables: &'a [Variable],
    /// The variables that the two declare in the same places. An argument cannot see them.
    bound: Vec<(VarId, VarId)>,
    found: Vec<(Hole, Expr)>,
}

impl Comparer<'_> {
    fn blocks(&mut self, ours: &Block, theirs: &Block) -> bool {
        let tails = match (&ours.tail, &theirs.tail) {
            (Some(ours), Some(theirs)) => Some((ours, theirs)),
            (None, None) => None,
            _ => return false,
        };
        ours.statements.len() == theirs.statements.len()
            && zip(&ours.statements, &theirs.statements).all(|(a, b)| self.statements(a, b))
            && tails.is_none_or(|(ours, theirs)| self.exprs(ours, theirs))
    }

    fn statements(&mut self, ours: &Stmt, theirs: &Stmt) -> bool {
        match (ours, theirs) {
            (
                Stmt::Let {
                    variable: a,
                    annotated: p,
                    value: x,
                },
                Stmt::Let {
                    variable: b,
                    annotated: q,
                    value: y,
                },
            ) => {
                let values = x.is_some() == y.is_some() && zip(x, y).all(|(x, y)| self.exprs(x, y));
                values && p == q && self.bind(*a, *b)
            }
            (Stmt::Assign(a, x), Stmt::Assign(b, y)) => self.exprs(a, b) && self.exprs(x, y),
            (Stmt::CompoundAssign(p, a, x), Stmt::CompoundAssign(q, b, y)) => {
                p == q && self.exprs(a, b) && self.exprs(x, y)
            }
            (Stmt::Discard(x), Stmt::Discard(y)) => self.exprs(x, y),
            (Stmt::Expr(x), Stmt::Expr(y)) => same_shell(x, y) && self.parts(x, y),
            _ => !ours.is_code() && ours == theirs,
        }
    }

    fn bind(&mut self, ours: VarId, theirs: VarId) -> bool {
        self.bound.push((ours, theirs));
        let [ours, theirs] = [ours, theirs].map(|it| &self.variables[it.0 as usize]);
        ours.ty == theirs.ty && ours.mutable == theirs.mutable
    }

    fn exprs(&mut self, ours: &Expr, theirs: &Expr) -> bool {
        let hole = Hole::Value(ours);
        if !self.known.contains(&hole) {
            if let (Expr::Variable(a), Expr::Variable(b)) = (ours, theirs)
                && self.bound.contains(&(*a, *b))
            {
                return true;
            }
            if same_shell(ours, theirs) {
                return self.parts(ours, theirs);
            }
        }
        self.found.push((hole, theirs.clone()));
        self.is_argument(ours) && self.is_argument(theirs)
    }

    fn parts(&mut self, ours: &Expr, theirs: &Expr) -> bool {
        let is_alike = match (ours, theirs) {
            // As an argument, a condition could say the opposite of what the C's said.
            (Expr::If(a, ..), Expr::If(b, ..)) => same_shell(a, b),
            (Expr::For(_, a, ..), Expr::For(_, b, ..)) => self.bind(*a, *b),
            (Expr::Cast(_, a), Expr::Cast(_, b))
                if a != b || self.known.contains(&Hole::Type(ours)) =>
            {
                let (Ty::Named(..), Ty::Named(name, arguments)) = (a, b) else {
                    return false;
                };
                self.found
                    .push((Hole::Type(ours), Expr::Path(name.clone())));
                arguments.is_empty()
            }
            _ => true,
        };
        let ((our_operands, our_blocks), (their_operands, their_blocks)) =
            (children(ours), children(theirs));
        is_alike
            && our_operands.len() == their_operands.len()
            && our_blocks.len() == their_blocks.len()
            && zip(our_operands, their_operands).all(|(a, b)| self.exprs(a, b))
            && zip(our_blocks, their_blocks).all(|(a, b)| self.blocks(a, b))
    }

    fn is_argument(&self, expr: &Expr) -> bool {
        !expr.any(&mut |inner| match inner {
            Expr::Variable(it) => self.bound.iter().any(|(a, b)| it == a || it == b),
            Expr::Break(_) | Expr::Continue(_) | Expr::Return(_) | Expr::Let(..) => true,
            // A format string has to be written out.
            Expr::Str(_) => true,
            _ => inner.is_block_like(),
        })
    }
}

fn children(expr: &Expr) -> (Vec<&Expr>, Vec<&Block>) {
    let (mut operands, mut blocks) = (Vec::new(), Vec::new());
    expr.operands(&mut |operand| operands.push(operand));
    expr.blocks(&mut |block| blocks.push(block));
    (operands, blocks)
}

/// Whether the two are the same but for their operands, their blocks and the type of a cast.
fn same_shell(ours: &Expr, theirs: &Expr) -> bool {
    use Expr::*;
    let same_callee = |a: &crate::rust::tree::Call, b: &crate::rust::tree::Call| {
        a.name == b.name
            && a.type_arguments == b.type_arguments
            && a.arguments.len() == b.arguments.len()
    };
    match (ours, theirs) {
        // The digits of the most negative number do not fit without their sign.
        (Unary(UnaryOp::Negate, digits), _) if matches!(**digits, Int { .. }) => ours == theirs,
        (_, Unary(UnaryOp::Negate, digits)) if matches!(**digits, Int { .. }) => false,
        (Unary(p, _), Unary(q, _)) => p == q,
        (Binary(p, ..), Binary(q, ..)) => p == q,
        (Borrow { mutable: p, .. }, Borrow { mutable: q, .. }) => p == q,
        (Field(_, p), Field(_, q)) => p == q,
        (Call(p), Call(q)) | (Method(_, _, p), Method(_, _, q)) => same_callee(p, q),
        (Macro("panic", a), Macro("panic", b)) => a.len() == b.len(),
        (
            Range {
                start: a,
                inclusive: p,
                ..
            },
            Range {
                start: b,
                inclusive: q,
                ..
            },
        ) => p == q && a.is_some() == b.is_some(),
        (Match(_, a), Match(_, b)) => {
            a.len() == b.len() && zip(a, b).all(|(a, b)| a.patterns == b.patterns)
        }
        (Cast(..) | Index(..) | Tuple(_) | If(..) | Return(_), _)
        | (Block(..) | Loop(..) | While(..) | For(..), _) => {
            discriminant(ours) == discriminant(theirs) && ours.label() == theirs.label()
        }
        _ => ours == theirs,
    }
}

//! Anti-unification: compares two pieces of code, and finds the parts that a macro would have to
//! take as arguments.

use std::collections::BTreeSet;
use std::iter::zip;
use std::mem::discriminant;

use super::effects::size;
use super::scalars::{is_integer, is_scalar};
use super::types::Types;
use crate::rust::tree::{BinaryOp, Block, Expr, Stmt, Ty, UnaryOp, VarId};

/// A part of the model, by how many of its expressions start before it in the text. So it means the
/// same part in every copy of the model.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Hole {
    Value(usize),
    /// The type of this cast.
    Type(usize),
}

/// What `other` has wherever it differs from `model`, and in the holes that are `known` already.
pub fn fillings(
    model: &Block,
    other: &Block,
    known: &BTreeSet<Hole>,
    types: &Types,
) -> Option<Vec<(Hole, Expr)>> {
    Comparer::new(known, types).compare(model, other)
}

/// Whether `model` does what `other` does. It may wrap where `other` cannot overflow, so literals
/// must still have their suffixes.
pub fn is_instance(model: &Block, other: &Block, types: &Types) -> bool {
    let no_holes = BTreeSet::new();
    let comparer = Comparer {
        may_wrap: true,
        ..Comparer::new(&no_holes, types)
    };
    (comparer.compare(model, other)).is_some_and(|found| found.is_empty())
}

/// Visits each of the holes with its expression, innermost first.
pub fn rewrite_holes(
    model: &mut Block,
    holes: &BTreeSet<Hole>,
    visit: &mut dyn FnMut(Hole, &mut Expr),
) {
    let mut visited = 0;
    rewrite_numbered(model, &mut 0, &mut |number, expr| {
        for hole in [Hole::Type(number), Hole::Value(number)] {
            if holes.contains(&hole) {
                visit(hole, expr);
                visited += 1;
            }
        }
    });
    assert!(visited == holes.len(), "the holes are another model's");
}

type NumberedVisitor<'v> = dyn FnMut(usize, &mut Expr) + 'v;

fn rewrite_numbered(block: &mut Block, passed: &mut usize, visit: &mut NumberedVisitor) {
    fn expression(expr: &mut Expr, passed: &mut usize, visit: &mut NumberedVisitor) {
        let number = *passed;
        *passed += 1;
        expr.operands_mut(&mut |operand| expression(operand, passed, visit));
        expr.blocks_mut(&mut |block| rewrite_numbered(block, passed, visit));
        visit(number, expr);
    }
    for statement in &mut block.statements {
        if let Stmt::Assign(place, value) | Stmt::CompoundAssign(_, place, value) = statement {
            expression(place, passed, visit);
            expression(value, passed, visit);
        } else {
            statement.operands_mut(&mut |operand| expression(operand, passed, visit));
        }
    }
    if let Some(tail) = &mut block.tail {
        expression(tail, passed, visit);
    }
}

struct Comparer<'a> {
    known: &'a BTreeSet<Hole>,
    types: &'a Types<'a>,
    may_wrap: bool,
    /// The variables that the two declare in the same places. An argument cannot see them.
    bound: Vec<(VarId, VarId)>,
    found: Vec<(Hole, Expr)>,
    /// How many of the model's expressions have been entered or passed over.
    passed: usize,
}

impl<'a> Comparer<'a> {
    fn new(known: &'a BTreeSet<Hole>, types: &'a Types<'a>) -> Self {
        Comparer {
            known,
            types,
            may_wrap: false,
            bound: Vec::new(),
            found: Vec::new(),
            passed: 0,
        }
    }

    fn compare(mut self, model: &Block, other: &Block) -> Option<Vec<(Hole, Expr)>> {
        if !self.blocks(model, other) {
            return None;
        }
        let mut all = 0;
        model.walk(&mut |_| all += 1);
        assert!(self.passed == all, "an expression was not numbered");
        Some(self.found)
    }

    /// The number of the model's next expression.
    fn enter(&mut self) -> usize {
        self.passed += 1;
        self.passed - 1
    }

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
            (Stmt::Assign(a, value), Stmt::CompoundAssign(q, b, y)) => {
                let is_integer = self.types.of(b).is_some_and(is_integer);
                value
                    .as_wrapping()
                    .filter(|_| is_integer)
                    .is_some_and(|(p, again, x)| {
                        let same_place = p == *q && self.exprs(a, b);
                        self.enter();
                        same_place && self.exprs(again, b) && self.exprs(x, y)
                    })
            }
            (Stmt::MacroCall(p, x), Stmt::MacroCall(q, y)) => {
                p == q && zip(x, y).all(|(x, y)| self.exprs(x, y))
            }
            (Stmt::Discard(x), Stmt::Discard(y)) => self.exprs(x, y),
            (Stmt::Expr(x), Stmt::Expr(y)) => {
                let number = self.enter();
                same_shell(x, y) && self.parts(number, x, y)
            }
            _ => !ours.is_code() && ours == theirs,
        }
    }

    fn bind(&mut self, ours: VarId, theirs: VarId) -> bool {
        self.bound.push((ours, theirs));
        let [ours, theirs] = [ours, theirs].map(|it| self.types.variable(it));
        ours.ty == theirs.ty && ours.mutable == theirs.mutable
    }

    fn exprs(&mut self, ours: &Expr, theirs: &Expr) -> bool {
        let number = self.enter();
        let hole = Hole::Value(number);
        if !self.known.contains(&hole) {
            if let (Expr::Variable(a), Expr::Variable(b)) = (ours, theirs)
                && self.bound.contains(&(*a, *b))
            {
                return true;
            }
            if same_shell(ours, theirs) {
                return self.parts(number, ours, theirs);
            }
            if let Some(is_alike) = self.in_other_words(number, ours, theirs) {
                return is_alike;
            }
        }
        self.passed = number + size(ours);
        self.found.push((hole, theirs.clone()));
        self.is_argument(ours) && self.is_argument(theirs)
    }

    /// Compares the two if `ours` is a more general way to say `theirs`.
    fn in_other_words(&mut self, number: usize, ours: &Expr, theirs: &Expr) -> Option<bool> {
        if let (Expr::Cast(operand, Ty::Named(..)), Expr::Call(_)) = (ours, theirs)
            && let ty @ Ty::Named(name, _) = self.types.of(theirs)?
            && (same_shell(operand, theirs) && is_integer(ty))
        {
            self.found
                .push((Hole::Type(number), Expr::Path(name.clone())));
            return Some(self.exprs(operand, theirs));
        }
        let (operator, left, right) = ours.as_wrapping().filter(|_| self.may_wrap)?;
        match (theirs, right) {
            (_, Expr::Int { value: 0, .. }) if operator != BinaryOp::Multiply => {
                let is_alike = self.exprs(left, theirs);
                self.enter();
                Some(is_alike)
            }
            (Expr::Binary(plain, a, b), _) if *plain == operator => {
                Some(self.exprs(left, a) && self.exprs(right, b))
            }
            _ => None,
        }
    }

    fn parts(&mut self, number: usize, ours: &Expr, theirs: &Expr) -> bool {
        let is_alike = match (ours, theirs) {
            // As an argument, a condition could say the opposite of what the C's said.
            (Expr::If(a, ..), Expr::If(b, ..)) => same_shell(a, b),
            (Expr::For(_, a, ..), Expr::For(_, b, ..)) => self.bind(*a, *b),
            (Expr::Cast(_, a), Expr::Cast(_, b))
                if a != b || self.known.contains(&Hole::Type(number)) =>
            {
                let (Ty::Named(..), Ty::Named(name, arguments)) = (a, b) else {
                    return false;
                };
                self.found
                    .push((Hole::Type(number), Expr::Path(name.clone())));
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
            // A type that is passed to another macro is no expression.
            Expr::Path(name) => is_scalar(&Ty::Named(name.clone(), Vec::new())),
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
        (Macro("panic", a), Macro("panic", b)) | (Macro("assert", a), Macro("assert", b)) => {
            a.len() == b.len()
        }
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

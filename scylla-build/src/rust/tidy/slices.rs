//! Writes a loop that only fills or copies elements as one operation on a slice.

use super::effects::count_mentions;
use super::scalars::{is_scalar, name_of};
use super::types::{Types, element};
use crate::rust::syntax::{binary, block_of, borrow, mutating_method, range};
use crate::rust::tree::{BinaryOp, Block, Expr, Stmt, Ty, VarId};

pub fn introduce(body: &mut Block, types: &Types) {
    body.rewrite(&mut |expr| {
        if let Some(operation) = whole_slice(expr, types) {
            *expr = operation;
        }
    });
}

fn whole_slice(expr: &Expr, types: &Types) -> Option<Expr> {
    let Expr::For(_, counter, range, body) = expr else {
        return None;
    };
    let (start @ Expr::Int { value: 0, .. }, count, false) = range.as_range()? else {
        return None;
    };
    let [Stmt::Assign(place, value)] = &body.statements[..] else {
        return None;
    };
    if name_of(types.declared(*counter)) != Some("usize") {
        return None;
    }
    let target = Elements::of(place, *counter, types)?;
    // Nothing that the operation evaluates once may be changed by the stores.
    let is_fixed = |expr: &Expr| is_arithmetic(expr, types) && count_mentions(expr, *counter) == 0;
    if !is_fixed(count) || !target.offset.is_none_or(is_fixed) {
        return None;
    }
    let (name, source, may_fail) = if is_fixed(value) {
        let computes = value.any(&mut |inner| matches!(inner, Expr::Binary(..)));
        ("fill", value.clone(), target.offset.is_some() || computes)
    } else {
        let source = Elements::of(value, *counter, types)
            .filter(|source| source.root != target.root && source.offset.is_none_or(is_fixed))?;
        let from = borrow(source.slice(count), false);
        (
            "copy_from_slice",
            from,
            target.offset.or(source.offset).is_some(),
        )
    };
    let operation = mutating_method(target.slice(count), name, vec![source]);
    // In a loop that never runs, an offset may be out of bounds and a sum may overflow.
    if !may_fail || matches!(count, Expr::Int { value: 1.., .. }) {
        return Some(operation);
    }
    let runs = binary(BinaryOp::Greater, count.clone(), start.clone());
    let then = block_of(vec![Stmt::Expr(operation)]);
    Some(Expr::If(Box::new(runs), then, None))
}

/// The elements `array[offset + counter]`.
struct Elements<'e> {
    root: &'e Expr,
    array: &'e Expr,
    offset: Option<&'e Expr>,
}

impl<'e> Elements<'e> {
    fn of(place: &'e Expr, counter: VarId, types: &Types) -> Option<Self> {
        let Expr::Index(array, index) = place else {
            return None;
        };
        let counter = Expr::Variable(counter);
        let offset = match &**index {
            index if *index == counter => None,
            Expr::Binary(BinaryOp::Add, offset, last) if **last == counter => Some(&**offset),
            Expr::Binary(BinaryOp::Add, first, offset) if **first == counter => Some(&**offset),
            _ => return None,
        };
        let mut root = &**array;
        while let Expr::Field(base, _) = root {
            root = base;
        }
        if !matches!(root, Expr::Variable(_) | Expr::Path(_)) {
            return None;
        }
        let sequence = match types.of(array)? {
            Ty::Reference { to, .. } => to,
            other => other,
        };
        is_scalar(element(sequence)?).then_some(Elements {
            root,
            array,
            offset,
        })
    }

    fn slice(&self, count: &Expr) -> Expr {
        let cut = |whole: Expr, start: Option<&Expr>, end: Option<&Expr>| {
            Expr::Index(
                Box::new(whole),
                Box::new(range(start.cloned(), end.cloned())),
            )
        };
        let rest = match self.offset {
            Some(offset) => cut(self.array.clone(), Some(offset), None),
            None => self.array.clone(),
        };
        cut(rest, None, Some(count))
    }
}

/// Whether it is made only of constants and of variables that are numbers, and cannot divide by 0.
fn is_arithmetic(expr: &Expr, types: &Types) -> bool {
    use BinaryOp::{Add, Multiply};
    !expr.any(&mut |inner| match inner {
        Expr::Bool(_) | Expr::Int { .. } | Expr::Float { .. } | Expr::Byte(_) => false,
        Expr::Variable(_) | Expr::Path(_) => !types.of(inner).is_some_and(is_scalar),
        Expr::Cast(..) => false,
        Expr::Binary(operator, ..) => !matches!(operator, Add | Multiply),
        Expr::Method(_, _, call) => call.name != "max",
        _ => true,
    })
}

//! Says in one statement what C needs several for: swapping, clamping and filling in a struct.

use rustc_hash::FxHashMap;

use super::edit::take;
use super::effects::{count_mentions, is_pure, mention_counts};
use super::scalars::{integer_bits, name_of};
use super::types::Types;
use crate::rust::syntax::{borrow, call, method, mutating_method};
use crate::rust::tree::{BinaryOp, Block, Expr, Stmt, VarId};

pub fn introduce(body: &mut Block, types: &Types) {
    let mentions = mention_counts(body);
    body.rewrite_blocks(&mut |block| {
        let mut position = 0;
        while position < block.statements.len() {
            let rest = &mut block.statements[position..];
            if let Some((length, statement)) = swap(rest, &mentions, types)
                .or_else(|| clamp(rest, types))
                .or_else(|| struct_literal(rest, types))
            {
                (block.statements).splice(position..position + length, [statement]);
            }
            position += 1;
        }
    });
}

/// `let saved = one; one = other; other = saved;`
fn swap(
    statements: &[Stmt],
    mentions: &FxHashMap<VarId, usize>,
    types: &Types,
) -> Option<(usize, Stmt)> {
    let [
        Stmt::Let {
            variable,
            value: Some(saved),
            ..
        },
        Stmt::Assign(one, other),
        Stmt::Assign(second, restored),
        ..,
    ] = statements
    else {
        return None;
    };
    let ty = types.of(one).filter(|&ty| types.of(other) == Some(ty))?;
    // A variable of another type does as well, if it is wide enough.
    let (saved, restored) = match (saved, restored) {
        (Expr::Cast(saved, kept_as), Expr::Cast(restored, _))
            if integer_bits(kept_as)? >= integer_bits(ty)? =>
        {
            (&**saved, &**restored)
        }
        both => both,
    };
    let is_swap = saved == one && second == other && *restored == Expr::Variable(*variable);
    if !is_swap || mentions[variable] != 1 {
        return None;
    }
    // The first write must not be able to move either place.
    let (one_root, other_root) = (types.route(one)?.0, types.route(other)?.0);
    let is_fixed = |place: &Expr, own: VarId, foreign: VarId| {
        let calls = |inner: &Expr| match inner {
            Expr::Method(_, _, call) => !call.name.starts_with("wrapping_"),
            _ => matches!(inner, Expr::Call(_) | Expr::Macro(..)),
        };
        is_pure(place)
            && !place.any(&mut |inner| calls(inner))
            && count_mentions(place, own) == 1
            && (own == foreign || count_mentions(place, foreign) == 0)
    };
    if !is_fixed(one, one_root, other_root) || !is_fixed(other, other_root, one_root) {
        return None;
    }
    let swap = match (one, other) {
        (Expr::Index(sequence, i), Expr::Index(again, j)) if sequence == again => {
            let positions = vec![(**i).clone(), (**j).clone()];
            mutating_method((**sequence).clone(), "swap", positions)
        }
        _ if one_root != other_root => {
            let places = vec![borrow(one.clone(), true), borrow(other.clone(), true)];
            call("core::mem::swap", places).impure()
        }
        _ => return None,
    };
    Some((3, Stmt::Expr(swap)))
}

/// `if x < low { x = low; } if x > high { x = high; }`, in either order.
fn clamp(statements: &[Stmt], types: &Types) -> Option<(usize, Stmt)> {
    let [first, second, ..] = statements else {
        return None;
    };
    let mut limits = [limit(first)?, limit(second)?];
    limits.sort_by_key(|&(operator, ..)| operator == BinaryOp::Greater);
    let [
        (BinaryOp::Less, subject, low @ Expr::Int { value: least, .. }),
        (BinaryOp::Greater, again, high @ Expr::Int { value: most, .. }),
    ] = limits
    else {
        return None;
    };
    let is_plain = matches!(subject, Expr::Variable(_)) && types.of(subject).is_some();
    (is_plain && subject == again && least <= most).then(|| {
        let clamped = method(subject.clone(), "clamp", vec![low.clone(), high.clone()]);
        (2, Stmt::Assign(subject.clone(), clamped))
    })
}

/// The parts of `if x < limit { x = limit; }`, whatever the operator.
fn limit(statement: &Stmt) -> Option<(BinaryOp, &Expr, &Expr)> {
    if let Stmt::Expr(Expr::If(test, then, None)) = statement
        && let Expr::Binary(operator, subject, limit) = &**test
        && let [Stmt::Assign(place, value)] = &then.statements[..]
    {
        return (**subject == *place && **limit == *value).then_some((*operator, place, value));
    }
    None
}

/// `let mut s = S::default(); s.a = x; s.b = y;`
fn struct_literal(statements: &mut [Stmt], types: &Types) -> Option<(usize, Stmt)> {
    let [
        Stmt::Let {
            variable,
            value: Some(start @ Expr::Call(_)),
            ..
        },
        rest @ ..,
    ] = statements
    else {
        return None;
    };
    let name = name_of(types.declared(*variable))?;
    let field_count = types.declarations.fields(name)?.len();
    if !matches!(start, Expr::Call(call) if call.name.strip_suffix("::default") == Some(name)) {
        return None;
    }
    let (mut fields, mut length) = (Vec::<(String, Expr)>::new(), 1);
    for (position, statement) in rest.iter_mut().enumerate() {
        match statement {
            Stmt::BlankLine if fields.is_empty() => {}
            Stmt::Assign(Expr::Field(owner, field), value)
                if **owner == Expr::Variable(*variable)
                    && count_mentions(value, *variable) == 0
                    && !value.any(&mut |inner| inner.is_block_like())
                    && fields.iter().all(|(earlier, _)| earlier != field) =>
            {
                fields.push((field.clone(), take(value)));
                length = position + 2;
            }
            _ => break,
        }
    }
    (length > 1).then(|| {
        let literal = Expr::Struct {
            name: name.to_owned(),
            rest: (fields.len() < field_count).then(|| Box::new(take(start))),
            fields,
        };
        let declaration = Stmt::Let {
            variable: *variable,
            annotated: true,
            value: Some(literal),
        };
        (length, declaration)
    })
}

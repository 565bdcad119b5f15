//! Libraries clear structs with functions of their own that take bytes, which would force each such
//! struct to be stored as bytes. So we run the callee, and if all that it does is to clear exactly
//! the size of the struct, the call becomes a fill that is not optimised away.

use std::collections::BTreeMap;

use super::run::{self, Setting, Value, number};
use crate::lower::fold;
use crate::lower::traversal::each_expression;
use crate::minic::build::*;
use crate::minic::*;

/// What a callee does if it is given null instead.
#[derive(Clone, Copy)]
enum OnNull {
    Undefined,
    Nothing,
    /// Such as failing an assertion.
    Something,
}

pub fn replace_calls(program: &mut Program) {
    let settled = &settled_globals(program);
    let mut verdicts = BTreeMap::new();
    for index in 0..program.functions.len() {
        let (setting, mut has_wipe) = (&Setting { program, settled }, false);
        walk_statements(&program.functions[index].body, &mut |statement| {
            has_wipe = has_wipe || replacement(statement, setting, &mut verdicts).is_some();
        });
        if has_wipe {
            let mut body = program.functions[index].body.clone();
            replace_in(&mut body, setting, &mut verdicts);
            program.functions[index].body = body;
        }
    }
}

/// A switch for wiping, or a pointer to `memset`, is often left without `const` to stop optimisers.
fn settled_globals(program: &Program) -> Vec<bool> {
    let is_private = |it: &Global| !it.item.public && it.item.crossing.is_none();
    let mut settled: Vec<_> = program.globals.iter().map(is_private).collect();
    let mut unsettle = |place: &Place| {
        if let PlaceKind::Global(id) = place.base().kind {
            settled[id.index()] = false;
        }
    };
    for function in &program.functions {
        walk_statements(&function.body, &mut |stmt| {
            if let StmtKind::Assign(place, _) = &stmt.kind {
                unsettle(place);
            }
        });
    }
    each_expression(program, &mut |value| {
        if let ExprKind::AddressOf(place) = &value.kind {
            unsettle(place);
        }
    });
    for (index, global) in program.globals.iter().enumerate() {
        settled[index] |= global.declared_const;
    }
    settled
}

type Verdicts = BTreeMap<(FunctionId, Vec<Value>, u64), Option<OnNull>>;

fn replace_in(block: &mut Block, setting: &Setting, verdicts: &mut Verdicts) {
    for mut statement in std::mem::take(block) {
        statement.blocks_mut(&mut |inner| replace_in(inner, setting, verdicts));
        match replacement(&statement, setting, verdicts) {
            Some(mut wipe) => block.append(&mut wipe),
            None => block.push(statement),
        }
    }
}

fn replacement(statement: &Stmt, setting: &Setting, verdicts: &mut Verdicts) -> Option<Block> {
    let program = setting.program;
    let StmtKind::Eval(Expr {
        kind: ExprKind::Call(callee, ref arguments),
        span,
        ..
    }) = statement.kind
    else {
        return None;
    };
    let mut object = None;
    let mut values = Vec::new();
    for argument in arguments {
        values.push(match &argument.kind {
            ExprKind::Cast(pointer) if pointer.ty.is_pointer() && object.is_none() => {
                object = Some(Expr::clone(pointer));
                Value::Inside(0)
            }
            _ => number(fold::evaluate(program, argument)?)?,
        });
    }
    let object = object.filter(|object| !object.contains_call())?;
    let ty = object.ty.pointee()?;
    let bytes = program.size_of(ty);
    if !matches!(ty.innermost(), Type::Record(_)) || bytes == 0 {
        return None;
    }
    let on_null = (*verdicts
        .entry((callee, values.clone(), bytes))
        .or_insert_with(|| verdict(setting, callee, values, bytes)))?;

    // The fill must not change where the second statement points.
    let mut reads_memory = false;
    object.walk(&mut |part| {
        reads_memory |= matches!(&part.kind, ExprKind::Read(place) if !matches!(place.kind, PlaceKind::Local(_)))
    });
    if reads_memory && program.holds_pointer(ty) {
        return None;
    }
    let fill = vec![
        object.clone(),
        Expr::zero(Type::U8, span),
        size(bytes, span),
    ];
    let wipe = vec![
        memory_statement(MemoryOp::Fill, fill, span),
        memory_statement(MemoryOp::Observe, vec![object.clone()], span),
    ];
    Some(match on_null {
        OnNull::Undefined => wipe,
        OnNull::Nothing => vec![if_then(truth(object), wipe, span)],
        OnNull::Something => {
            let mut call = statement.clone();
            call.expressions_mut(&mut |call| {
                call.children_mut(&mut |argument| {
                    if argument.ty.is_pointer() {
                        *argument = Expr::zero(argument.ty.clone(), span);
                    }
                })
            });
            vec![stmt(StmtKind::If(truth(object), wipe, vec![call]), span)]
        }
    })
}

/// `None` unless the call only clears the `bytes` of the struct.
fn verdict(
    setting: &Setting,
    callee: FunctionId,
    values: Vec<Value>,
    bytes: u64,
) -> Option<OnNull> {
    let outcome = run::call(setting, callee, &values, bytes).filter(|it| it.clears_all)?;
    if !outcome.tests_null {
        return Some(OnNull::Undefined);
    }
    let nulled = values.iter().map(|&value| match value {
        Value::Inside(_) => Value::Null,
        other => other,
    });
    Some(
        match run::call(setting, callee, &nulled.collect::<Vec<_>>(), bytes) {
            Some(_) => OnNull::Nothing,
            None => OnNull::Something,
        },
    )
}

//! Makes an assignment of each `memcpy` or `memset` of exactly one object that holds pointers.

use std::collections::BTreeSet;

use crate::analysis::{Holder, Usage, View, types_with_visible_padding};
use crate::minic::*;

/// For the calls whose pointers have the object's type.
pub fn type_copies(program: &mut Program) {
    // An assignment would leave out their padding.
    let padded = types_with_visible_padding(program);
    program.change_functions(&mut |program, _, function| {
        walk_statements_mut(&mut function.body, &mut |stmt| {
            if let Some(assignment) = as_assignment(program, stmt, &padded) {
                stmt.kind = assignment;
            }
        });
    });
}

/// For the fills through a `void *`. Says if there were any.
pub fn type_fills(program: &mut Program, usage: &Usage) -> bool {
    let mut found = false;
    program.change_functions(&mut |program, id, function| {
        walk_statements_mut(&mut function.body, &mut |stmt| {
            if let StmtKind::Eval(Expr {
                kind: ExprKind::Memory(MemoryOp::Fill, arguments),
                ..
            }) = &stmt.kind
                && let Some(local) = local_read(&arguments[0])
                && let View::As(ty) = usage.view(&Holder::Local(id, local))
                && let Some(assignment) = zeroing(program, ty, arguments)
            {
                stmt.kind = assignment;
                found = true;
            }
        });
    });
    found
}

fn zeroing(program: &Program, ty: &Type, arguments: &[Expr]) -> Option<StmtKind> {
    let [to, byte, size] = arguments else {
        return None;
    };
    let typed = Expr::new(
        ExprKind::Cast(Box::new(to.clone())),
        Type::pointer_to(ty.clone()),
        to.span,
    );
    let object = object_at(
        program,
        &typed,
        u64::try_from(constant_value(program, size)?).ok()?,
    )?;
    let value = Expr::zero(object.ty.clone(), to.span);
    (constant_value(program, byte)? == 0).then_some(StmtKind::Assign(object, value))
}

fn as_assignment(program: &Program, stmt: &Stmt, padded: &BTreeSet<Type>) -> Option<StmtKind> {
    let StmtKind::Eval(Expr {
        kind: ExprKind::Memory(op, arguments),
        ..
    }) = &stmt.kind
    else {
        return None;
    };
    let [to, from, size] = &arguments[..] else {
        return None;
    };
    let size = u64::try_from(constant_value(program, size)?).ok()?;
    let to = object_at(program, to, size).filter(|_| !to.contains_call())?;
    let kind = match op {
        MemoryOp::Fill if constant_value(program, from) == Some(0) => ExprKind::Zero,
        MemoryOp::Copy if !padded.contains(to.ty.innermost()) => {
            let from = object_at(program, from, size).filter(|from| from.ty == to.ty)?;
            // Two arrays of pointers need not hold them in the same form.
            if matches!(to.ty, Type::Array(..)) && to.ty.innermost().is_pointer() {
                return None;
            }
            ExprKind::Read(Box::new(from))
        }
        _ => return None,
    };
    let value = Expr::new(kind, to.ty.clone(), stmt.span);
    Some(StmtKind::Assign(to, value))
}

fn object_at(program: &Program, pointer: &Expr, size: u64) -> Option<Place> {
    let pointer = pointer.without_void_casts();
    let ty = pointer
        .ty
        .pointee()
        .filter(|ty| program.holds_pointer(ty))?;
    let mut place = match &pointer.kind {
        ExprKind::AddressOf(place) => Place::clone(place),
        _ => Place::new(
            PlaceKind::Deref(Box::new(pointer.clone())),
            ty.clone(),
            pointer.span,
        ),
    };
    while program.size_of(&place.ty) != size {
        place = match place.kind {
            PlaceKind::Index(array, index) if constant_value(program, &index) == Some(0) => *array,
            _ => return None,
        };
    }
    Some(place)
}

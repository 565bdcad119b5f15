//! The wipes that the C itself hides from the optimiser, with `volatile` or with empty inline
//! assembly. These are seen while a function is lowered, since Mini-C has neither.

use crate::lower::emit::Emitter;
use crate::lower::emit::objects::write_memory;
use crate::minic::build::*;
use crate::minic::*;
use crate::source::Span;

/// Follows a store to a volatile object.
pub fn observe_store(code: &mut Emitter, place: Place, span: Span) {
    if !code.program().holds_pointer(&place.ty) {
        code.memory(MemoryOp::Observe, vec![address_of(place)], span);
    }
}

/// Constant-time code reads a volatile global for a value that the optimiser cannot know.
pub fn opaque_read(code: &mut Emitter, place: Place, span: Span) -> Expr {
    let copy = code.materialise("opaque", Expr::read(place));
    code.memory(MemoryOp::Observe, vec![address_of(copy.clone())], span);
    Expr::read(copy)
}

/// No optimiser knows what a volatile pointer calls, so C calls `memset` through one to wipe. Gives
/// the statements that follow such a call.
pub fn observe_arguments(code: &mut Emitter, arguments: &mut [Expr], span: Span) -> Block {
    let mut observations = Block::new();
    for pointer in arguments.iter_mut().filter(|it| it.ty.is_pointer()) {
        *pointer = code.stable("destination", pointer.clone());
        let operands = vec![typed_pointer(pointer.clone())];
        observations.push(memory_statement(MemoryOp::Observe, operands, span));
    }
    observations
}

/// A barrier that names nothing is there for the `memset` before it.
pub fn keep_last_fill(code: &mut Emitter) {
    if let Some(at) = code.statements().iter().rposition(is_code)
        && let StmtKind::Eval(fill) = &code.statements()[at].kind
        && let ExprKind::Memory(MemoryOp::Fill, operands) = &fill.kind
        && let Ok(operands) = operands.clone().try_into()
    {
        let comments = code.take_from(at).split_off(1);
        write_memory(code, MemoryOp::Fill, operands, false, true);
        code.append(comments);
    }
}

/// For an operand of inline assembly.
pub fn observe_operand(code: &mut Emitter, value: Expr, span: Span) {
    match value.kind {
        _ if value.ty.is_pointer() => {
            code.memory(MemoryOp::Observe, vec![typed_pointer(value)], span)
        }
        ExprKind::Read(place) if value.ty.is_number() => {
            code.memory(MemoryOp::Observe, vec![address_of(*place)], span)
        }
        _ => code.discard(value),
    }
}

//! The functions of the C library that copy, fill, compare, allocate and free memory.

use super::{Call, SIZE};
use crate::clang::ast;
use crate::lower::alignment::heap::check_alignment;
use crate::lower::c_library::errno::ErrorCode;
use crate::lower::emit::objects::{assignment_block, write_memory};
use crate::lower::evaluator::Evaluator;
use crate::lower::out_of_memory::calloc::checked_product;
use crate::lower::refusal::{Lowered, unsupported};
use crate::minic::build::*;
use crate::minic::*;
use crate::source::Span;

pub fn lower(eval: &mut dyn Evaluator, call: &Call) -> Lowered<Option<Expr>> {
    let span = call.span;

    let name = call.plain_name();
    let operation = |op, operands: Vec<Expr>, ty| expr(ExprKind::Memory(op, operands), ty, span);
    Ok(Some(match (name, call.arguments) {
        ("memcpy" | "memmove" | "memcpy_inline", [to, from, bytes]) => {
            let operands = eval.typed([(to, None), (from, None), (bytes, SIZE)])?;
            write_memory(eval.code(), MemoryOp::Copy, operands, call.is_used, false)
        }
        ("memset" | "memset_explicit" | "explicit_memset", [to, byte, bytes]) => {
            let operands = eval.typed([(to, None), (byte, Some(&Type::U8)), (bytes, SIZE)])?;
            let is_wipe = name != "memset";
            write_memory(eval.code(), MemoryOp::Fill, operands, call.is_used, is_wipe)
        }
        ("bzero" | "explicit_bzero", [to, bytes]) => {
            let [to, bytes] = eval.typed([(to, None), (bytes, SIZE)])?;
            let operands = [to, Expr::zero(Type::U8, span), bytes];
            let is_wipe = name != "bzero";
            write_memory(eval.code(), MemoryOp::Fill, operands, false, is_wipe)
        }
        ("memset_s", [to, room, byte, bytes]) => {
            let [to, room, byte, bytes] = eval.typed([
                (to, None),
                (room, SIZE),
                (byte, Some(&Type::U8)),
                (bytes, SIZE),
            ])?;
            let code = eval.code();
            let (room, bytes) = (code.stable("room", room), code.stable("size", bytes));
            let filled = match room.kind == bytes.kind {
                true => bytes.clone(),
                false => method("min", vec![bytes.clone(), room.clone()], Type::USIZE),
            };
            write_memory(code, MemoryOp::Fill, [to, byte, filled], false, true);
            compare(CompareOp::Greater, bytes, room)
        }
        ("memcmp" | "bcmp", [left, right, bytes]) => {
            let operands = eval.typed([(left, None), (right, None), (bytes, SIZE)])?;
            operation(MemoryOp::Compare, operands.into(), I32)
        }
        ("malloc", [bytes]) => allocation(eval.value_as(bytes, &Type::USIZE)?),
        ("aligned_alloc", [alignment, bytes]) => {
            let alignment = eval.value_as(alignment, &Type::USIZE)?;
            check_alignment(eval.code(), alignment);
            allocation(eval.value_as(bytes, &Type::USIZE)?)
        }
        ("posix_memalign", [out, alignment, bytes]) => {
            posix_memalign(eval, [out, alignment, bytes], span)?
        }
        ("calloc", [count, bytes]) => {
            let [count, bytes] = eval.typed([(count, SIZE), (bytes, SIZE)])?;
            allocation(checked_product(eval.code(), count, bytes))
        }
        ("realloc", [pointer, bytes]) => {
            let [pointer, mut bytes] = eval.typed([(pointer, None), (bytes, SIZE)])?;
            // It is read again afterwards, to tell a failure from a `free`.
            if eval.code().c_library().errno.is_some() {
                bytes = eval.code().stable("size", bytes);
            }
            reallocation(pointer, bytes)
        }
        ("free", [pointer]) => {
            let operands = eval.typed([(pointer, None)])?;
            operation(MemoryOp::Free, operands.into(), Type::Void)
        }
        ("alloca" | "_alloca", [bytes]) => {
            let memory = allocation(eval.value_as(bytes, &Type::USIZE)?);
            let code = eval.code();
            let pointer = code.temporary("stack_memory", memory.ty.clone(), span);
            code.store(pointer.clone(), memory);
            eval.free_on_return(pointer.clone());
            Expr::read(pointer)
        }
        ("assume_aligned", [pointer, hints @ ..]) => {
            for hint in hints {
                eval.effect(hint)?;
            }
            eval.value(pointer)?
        }
        _ => return Ok(None),
    }))
}

fn posix_memalign(
    eval: &mut dyn Evaluator,
    [out, alignment, bytes]: [&ast::Expr; 3],
    span: Span,
) -> Lowered<Expr> {
    // The cast to `void **` hides the type that the memory will have.
    let out = match eval.value(out)? {
        Expr {
            kind: ExprKind::Cast(out),
            ..
        } if out.ty.pointee().is_some_and(Type::is_pointer) => *out,
        out => out,
    };
    let out = eval.code().stable("out", out);
    let alignment = eval.value_as(alignment, &Type::USIZE)?;
    let least = eval.code().machine().pointer_bytes.into();
    let known = eval.code().known_value(&alignment);
    let is_valid = known.is_some_and(|it| it.count_ones() == 1 && it >= least);
    if !is_valid {
        return unsupported(alignment.span, "an alignment that is not a valid constant");
    }
    check_alignment(eval.code(), alignment);
    let memory = allocation(eval.value_as(bytes, &Type::USIZE)?);
    let code = eval.code();
    let out = deref(out, span);
    let memory = code.snapshot("memory", cast_pointer(memory, out.ty.clone()));
    let status = code.temporary("status", I32, span);
    let set = |value| assignment(status.clone(), value, span);
    let failed = vec![set(ErrorCode::NoMemory.value(code.c_library(), span))];
    let mut stored = assignment_block(code, out, memory.clone())?;
    stored.push(set(Expr::zero(I32, span)));
    code.emit(StmtKind::If(not(truth(memory)), failed, stored), span);
    Ok(Expr::read(status))
}

//! The functions of the C library that copy, fill, compare, allocate and free memory.

use super::body::Builder;
use super::builtins::{SIZE, plain_name};
use super::call::Call;
use super::errno::ErrorCode;
use super::place::Object;
use super::refusal::{Lowered, unsupported};
use crate::clang::ast;
use crate::minic::build::*;
use crate::minic::*;
use crate::source::Span;

impl Builder<'_, '_> {
    pub fn memory_builtin(&mut self, call: &Call) -> Lowered<Option<Expr>> {
        let span = call.span;
        let void_pointer = Type::pointer_to(Type::Void);
        let name = plain_name(call.name);
        let operation =
            |op, operands: Vec<Expr>, ty| expr(ExprKind::Memory(op, operands), ty, span);
        Ok(Some(match (name, call.arguments) {
            ("memcpy" | "memmove" | "memcpy_inline", [to, from, bytes]) => {
                let operands = self.typed([(to, None), (from, None), (bytes, SIZE)])?;
                self.write_memory(MemoryOp::Copy, operands, call.is_used, false)
            }
            ("memset" | "memset_explicit" | "explicit_memset", [to, byte, bytes]) => {
                let operands = self.typed([(to, None), (byte, Some(&Type::U8)), (bytes, SIZE)])?;
                self.write_memory(MemoryOp::Fill, operands, call.is_used, name != "memset")
            }
            ("bzero" | "explicit_bzero", [to, bytes]) => {
                let [to, bytes] = self.typed([(to, None), (bytes, SIZE)])?;
                self.write_memory(
                    MemoryOp::Fill,
                    [to, Expr::zero(Type::U8, span), bytes],
                    false,
                    name != "bzero",
                )
            }
            ("memset_s", [to, room, byte, bytes]) => {
                let [to, room, byte, bytes] = self.typed([
                    (to, None),
                    (room, SIZE),
                    (byte, Some(&Type::U8)),
                    (bytes, SIZE),
                ])?;
                let (room, bytes) = (self.stable("room", room), self.stable("size", bytes));
                let filled = match room.kind == bytes.kind {
                    true => bytes.clone(),
                    false => method("min", vec![bytes.clone(), room.clone()], Type::USIZE),
                };
                self.write_memory(MemoryOp::Fill, [to, byte, filled], false, true);
                compare(CompareOp::Greater, bytes, room)
            }
            ("memcmp" | "bcmp", [left, right, bytes]) => {
                let operands = self.typed([(left, None), (right, None), (bytes, SIZE)])?;
                operation(MemoryOp::Compare, operands.into(), I32)
            }
            ("malloc", [bytes]) => allocation(self.value_as(bytes, &Type::USIZE)?),
            ("aligned_alloc", [alignment, bytes]) => {
                let alignment = self.value_as(alignment, &Type::USIZE)?;
                self.check_alignment(alignment);
                allocation(self.value_as(bytes, &Type::USIZE)?)
            }
            ("posix_memalign", [out, alignment, bytes]) => {
                self.posix_memalign([out, alignment, bytes], span)?
            }
            ("calloc", [count, bytes]) => {
                let [count, bytes] = self.typed([(count, SIZE), (bytes, SIZE)])?;
                allocation(self.checked_product(count, bytes))
            }
            ("realloc", [pointer, bytes]) => {
                let [pointer, mut bytes] = self.typed([(pointer, None), (bytes, SIZE)])?;
                // It is read again afterwards, to tell a failure from a `free`.
                if self.c_library().errno.is_some() {
                    bytes = self.stable("size", bytes);
                }
                reallocation(pointer, bytes)
            }
            ("free", [pointer]) => {
                let operands = self.typed([(pointer, None)])?;
                operation(MemoryOp::Free, operands.into(), Type::Void)
            }
            ("alloca" | "_alloca", [bytes]) => {
                let memory = allocation(self.value_as(bytes, &Type::USIZE)?);
                let id = self.add_local("stack_memory", void_pointer, true, span);
                self.frame.push(id);
                self.store(self.local(id, span), memory);
                Expr::read(self.local(id, span))
            }
            ("assume_aligned", [pointer, hints @ ..]) => {
                for hint in hints {
                    self.effect(hint)?;
                }
                self.value(pointer)?
            }
            _ => return Ok(None),
        }))
    }

    fn posix_memalign(
        &mut self,
        [out, alignment, bytes]: [&ast::Expr; 3],
        span: Span,
    ) -> Lowered<Expr> {
        // The cast to `void **` hides the type that the memory will have.
        let out = match self.value(out)? {
            Expr {
                kind: ExprKind::Cast(out),
                ..
            } if out.ty.pointee().is_some_and(Type::is_pointer) => *out,
            out => out,
        };
        let out = self.stable("out", out);
        let alignment = self.value_as(alignment, &Type::USIZE)?;
        let is_valid = self
            .known_value(&alignment)
            .is_some_and(|it| it.count_ones() == 1 && it >= self.machine().pointer_bytes.into());
        if !is_valid {
            return unsupported(alignment.span, "an alignment that is not a valid constant");
        }
        self.check_alignment(alignment);
        let memory = allocation(self.value_as(bytes, &Type::USIZE)?);
        let out = deref(out, span);
        let memory = self.snapshot("memory", cast_pointer(memory, out.ty.clone()));
        let status = self.temporary("status", I32, span);
        let set = |value| assignment(status.clone(), value, span);
        let failed = vec![set(ErrorCode::NoMemory.value(self.c_library(), span))];
        let (mut stored, ()) =
            self.nested(|this| this.assign(Object::Place(out), memory.clone()))?;
        stored.push(set(Expr::zero(I32, span)));
        self.emit(StmtKind::If(not(truth(memory)), failed, stored), span);
        Ok(Expr::read(status))
    }

    /// Emits a copy or fill, and gives its destination if that `is_used`.
    pub fn write_memory(
        &mut self,
        op: MemoryOp,
        [mut to, from, bytes]: [Expr; 3],
        is_used: bool,
        is_wipe: bool,
    ) -> Expr {
        let span = to.span;
        if is_used || is_wipe {
            to = self.stable("destination", to);
        }
        self.memory(op, vec![to.clone(), from, bytes], span);
        if is_wipe {
            self.memory(MemoryOp::Observe, vec![to.clone()], span);
        }
        if is_used { to } else { nothing(span) }
    }
}

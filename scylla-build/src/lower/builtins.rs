//! The functions of the C library and of the compiler that Mini-C has its own forms for.

use super::body::Builder;
use super::build::*;
use super::call::Call;
use super::layout::{signed, unsigned};
use super::place::Object;
use super::refusal::{Lowered, Reason, refuse, unsupported};
use crate::clang::ERRNO_FUNCTIONS;
use crate::clang::ast;
use crate::minic::*;

/// Without `__builtin_`, a name that starts so is the user's own.
const ONLY_AS_BUILTINS: [&str; 14] = [
    "assume",
    "bitreverse",
    "bswap",
    "clz",
    "ctz",
    "huge_val",
    "inf",
    "isinf_sign",
    "memcpy_inline",
    "parity",
    "popcount",
    "rotate",
    "trap",
    "unreachable",
];

pub fn allocation(bytes: Expr) -> Expr {
    let span = bytes.span;
    expr(
        ExprKind::Memory(MemoryOp::Allocate, vec![bytes]),
        Type::pointer_to(Type::Void),
        span,
    )
}

pub fn method(name: &'static str, operands: Vec<Expr>, ty: Type) -> Expr {
    let span = operands[0].span;
    expr(
        ExprKind::Primitive(Primitive::Core(name), operands),
        ty,
        span,
    )
}

/// The name of a library function, whether or not it is called as a builtin.
pub fn plain_name(name: &str) -> &str {
    name.strip_prefix("__builtin_").unwrap_or(name)
}

impl Builder<'_, '_> {
    /// `None` if the function is not one of them.
    pub fn builtin(&mut self, call: &Call) -> Lowered<Option<Expr>> {
        if ONLY_AS_BUILTINS
            .iter()
            .any(|start| call.name.starts_with(start))
        {
            return Ok(None);
        }
        let families = [
            Self::memory_builtin,
            Self::integer_builtin,
            Self::math_builtin,
            Self::control_builtin,
            Self::format_builtin,
            Self::print_builtin,
            Self::scan_builtin,
        ];
        for family in families {
            if let Some(result) = family(self, call)? {
                return Ok(Some(result));
            }
        }
        Ok(None)
    }

    /// Lowers arguments in order. `None` asks for a pointer, with the type that it has.
    pub fn typed<const N: usize>(
        &mut self,
        sources: [(&ast::Expr, Option<&Type>); N],
    ) -> Lowered<[Expr; N]> {
        let mut values = sources.map(|(source, _)| nothing(source.span));
        for (position, (source, ty)) in sources.into_iter().enumerate() {
            values[position] = self.after(&mut values[..position], |this| match ty {
                Some(ty) => this.value_as(source, ty),
                None => {
                    let pointer = this.unsettled_as(source, &Type::pointer_to(Type::Void))?;
                    Ok(this.settle(typed_pointer(pointer)))
                }
            })?;
        }
        Ok(values)
    }

    fn memory_builtin(&mut self, call: &Call) -> Lowered<Option<Expr>> {
        const SIZE: Option<&Type> = Some(&Type::USIZE);
        let span = call.span;
        let void_pointer = Type::pointer_to(Type::Void);
        let name = plain_name(call.name);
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
                    [to, zero(Type::U8, span), bytes],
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
                expr(
                    ExprKind::Memory(MemoryOp::Compare, operands.into()),
                    I32,
                    span,
                )
            }
            ("malloc", [bytes]) => allocation(self.value_as(bytes, &Type::USIZE)?),
            ("aligned_alloc", [alignment, bytes]) => {
                let alignment = self.value_as(alignment, &Type::USIZE)?;
                self.check_alignment(alignment);
                allocation(self.value_as(bytes, &Type::USIZE)?)
            }
            ("posix_memalign", [out, alignment, bytes]) => {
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
                let is_valid = self.known_value(&alignment).is_some_and(|it| {
                    it.count_ones() == 1 && it >= self.machine().pointer_bytes.into()
                });
                if !is_valid {
                    return unsupported(
                        alignment.span,
                        "an alignment that is not a valid constant",
                    );
                }
                self.check_alignment(alignment);
                let memory = allocation(self.value_as(bytes, &Type::USIZE)?);
                self.assign(Object::Place(deref(out, span)), memory)?;
                zero(I32, span)
            }
            ("calloc", [count, bytes]) => {
                let [count, bytes] = self.typed([(count, SIZE), (bytes, SIZE)])?;
                allocation(self.checked_product(count, bytes))
            }
            ("realloc", [pointer, bytes]) => {
                let operands = self.typed([(pointer, None), (bytes, SIZE)])?;
                expr(
                    ExprKind::Memory(MemoryOp::Reallocate, operands.into()),
                    void_pointer,
                    span,
                )
            }
            ("free", [pointer]) => {
                let operands = self.typed([(pointer, None)])?;
                expr(
                    ExprKind::Memory(MemoryOp::Free, operands.into()),
                    Type::Void,
                    span,
                )
            }
            ("alloca" | "_alloca", [bytes]) => {
                let memory = allocation(self.value_as(bytes, &Type::USIZE)?);
                let id = self.add_local("stack_memory", void_pointer, true, span);
                self.frame.push(id);
                self.store(self.local(id, span), memory);
                read(self.local(id, span))
            }
            ("assume_aligned", [pointer, ..]) => self.value(pointer)?,
            (_, []) if ERRNO_FUNCTIONS.contains(&name) => {
                let id = self.cx.errno(span);
                address_of(self.global(id, span))
            }
            _ => return Ok(None),
        }))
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

    fn integer_builtin(&mut self, call: &Call) -> Lowered<Option<Expr>> {
        let span = call.span;
        let name = plain_name(call.name);
        if let (Some(operation), [left, right, result], true) = (
            name.strip_suffix("_overflow"),
            call.arguments,
            name != call.name,
        ) {
            let op = [("add", ADD), ("sub", SUBTRACT), ("mul", MULTIPLY)]
                .into_iter()
                .find(|(word, _)| operation.contains(word));
            return op
                .map(|(_, op)| self.overflowing(op, left, right, result))
                .transpose();
        }
        if let ([value, count], true) = (
            call.arguments,
            name.starts_with("rotateleft") || name.starts_with("rotateright"),
        ) {
            let ty = self.ty(call.ty, span)?;
            let operands = self.typed([(value, Some(&ty)), (count, Some(&U32))])?;
            let rotate = if name.starts_with("rotateleft") {
                "rotate_left"
            } else {
                "rotate_right"
            };
            return Ok(Some(method(rotate, operands.into(), ty)));
        }
        let [argument] = call.arguments else {
            return Ok(None);
        };
        // Each takes one integer, whose width the name or the prototype fixes.
        let stem =
            name.trim_end_matches(|last: char| last == 'l' || last == '_' || last.is_ascii_digit());
        let (function, gives_count) = match (name, stem) {
            ("abs" | "labs" | "llabs" | "imaxabs", _) => ("wrapping_abs", false),
            ("htonl" | "htons" | "ntohl" | "ntohs", _) => ("to_be", false),
            ("_byteswap_ushort" | "_byteswap_ulong" | "_byteswap_uint64", _)
            | (_, "bswap" | "__bswap" | "_OSSwapInt") => ("swap_bytes", false),
            ("__uint16_identity" | "__uint32_identity" | "__uint64_identity", _) => {
                return self.value(argument).map(Some);
            }
            (_, "bitreverse") => ("reverse_bits", false),
            (_, "clz" | "clzs") => ("leading_zeros", true),
            ("ffs" | "ffsl" | "ffsll", _) | (_, "ctz" | "ctzs") => ("trailing_zeros", true),
            (_, "popcount" | "parity") => ("count_ones", true),
            _ => return Ok(None),
        };
        let ty = self.ty(if gives_count { &argument.ty } else { call.ty }, span)?;
        if !matches!(ty, Type::Int(_)) {
            return Ok(None);
        }
        let mut value = self.value_as(argument, &ty)?;
        if stem == "ffs" {
            value = self.without_calls(value);
        }
        let result = method(
            function,
            vec![value.clone()],
            if gives_count { U32 } else { ty },
        );
        Ok(Some(match stem {
            "parity" => binary(BinaryOp::And, result, integer(1, U32, span)),
            "ffs" => choice(
                truth(value),
                binary(ADD, result, integer(1, U32, span)),
                zero(U32, span),
            ),
            _ => result,
        }))
    }

    /// Computes in a type that holds every result, and tests whether storing it loses anything.
    fn overflowing(
        &mut self,
        op: BinaryOp,
        left: &ast::Expr,
        right: &ast::Expr,
        result: &ast::Expr,
    ) -> Lowered<Expr> {
        let span = result.span;
        let types = [self.ty(&left.ty, span)?, self.ty(&right.ty, span)?];
        let Some(result_type) = result.ty.element() else {
            return unsupported(span, "an overflow builtin without a result");
        };
        let stored = self.ty(result_type, span)?;
        let bytes = 2 * types
            .iter()
            .chain([&stored])
            .map(|ty| self.size_of(ty))
            .max()
            .unwrap_or(4)
            .max(4);
        if bytes > 16 {
            return unsupported(span, "an overflow builtin on 128-bit integers");
        }
        let is_unsigned =
            |source: &ast::Expr| matches!(source.ty, ast::CType::Int(int) if !int.is_signed());
        let wide = if op != SUBTRACT && is_unsigned(left) && is_unsigned(right) {
            unsigned(bytes)
        } else {
            signed(bytes)
        };
        let pointer = Type::pointer_to(stored.clone());
        let [left, right, pointer] = self.typed([
            (left, Some(&wide)),
            (right, Some(&wide)),
            (result, Some(&pointer)),
        ])?;
        let exact = self.snapshot("exact", binary(op, left, right));
        let target = deref(self.without_calls(pointer), span);
        let wrapped = self.cast(exact.clone(), &stored);
        self.assign(Object::Place(target), wrapped.clone())?;
        let wrapped = self.extend_char(wrapped, result_type, &wide);
        Ok(compare(
            CompareOp::NotEqual,
            self.cast(wrapped, &wide),
            exact,
        ))
    }

    fn control_builtin(&mut self, call: &Call) -> Lowered<Option<Expr>> {
        let span = call.span;
        let name = plain_name(call.name);
        let is_builtin = name != call.name;
        if let Some(message) = self.stop_message(name, call.arguments)? {
            self.emit(StmtKind::Panic(message), span);
            return Ok(Some(nothing(span)));
        }
        match (name, call.arguments) {
            (
                "setjmp" | "_setjmp" | "sigsetjmp" | "__sigsetjmp" | "longjmp" | "_longjmp"
                | "siglongjmp",
                _,
            ) => {
                return refuse(
                    span,
                    Reason::NonLocalJump(name.trim_start_matches('_').into()),
                );
            }
            _ if !is_builtin => return Ok(None),
            ("expect" | "expect_with_probability" | "unpredictable", [value, hints @ ..]) => {
                let value = self.operand(value)?;
                hints.iter().try_for_each(|hint| self.effect(hint))?;
                return Ok(Some(value));
            }
            ("constant_p", [value]) => {
                let lowered = self.nested(|this| this.value(value));
                let is_constant = lowered.is_ok_and(|(block, value)| {
                    block.is_empty() && super::fold::evaluate(&self.cx.program, &value).is_some()
                });
                return Ok(Some(boolean(is_constant, span)));
            }
            ("prefetch", arguments) => arguments
                .iter()
                .try_for_each(|argument| self.effect(argument))?,
            ("assume" | "va_end", _) => {}
            ("va_start" | "c23_va_start", [list, ..]) => {
                let list = self.argument_list(list)?;
                self.store(list, size(0, span));
            }
            ("va_copy", [to, from]) => {
                let (to, from) = (self.argument_list(to)?, self.argument_list(from)?);
                self.store(to, read(from));
            }
            _ => return Ok(None),
        }
        Ok(Some(nothing(span)))
    }
}

//! The functions of the C library and of the compiler that Mini-C has its own forms for.

use super::body::Builder;
use super::call::Call;
use crate::minic::build::*;

use super::refusal::{Lowered, Reason, refuse};

use crate::clang::ast;
use crate::minic::*;

/// Asks `typed` for a size.
pub const SIZE: Option<&Type> = Some(&Type::USIZE);

/// Without `__builtin_`, a name that starts so is the user's own.
const ONLY_AS_BUILTINS: [&str; 15] = [
    "assume",
    "bitreverse",
    "bswap",
    "clz",
    "ctz",
    "huge_val",
    "inf",
    "isinf_sign",
    "memcpy_inline",
    "nans",
    "parity",
    "popcount",
    "rotate",
    "trap",
    "unreachable",
];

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
            Self::errno_builtin,
            Self::bundle_builtin,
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
        self.fill_typed(&sources, &mut values)?;
        Ok(values)
    }

    /// Apart from `typed`, so that it is compiled only once.
    fn fill_typed(
        &mut self,
        sources: &[(&ast::Expr, Option<&Type>)],
        values: &mut [Expr],
    ) -> Lowered<()> {
        for (position, &(source, ty)) in sources.iter().enumerate() {
            values[position] = self.after(&mut values[..position], |this| match ty {
                Some(ty) => this.value_as(source, ty),
                None => {
                    let pointer = this.unsettled_as(source, &Type::pointer_to(Type::Void))?;
                    Ok(this.settle(typed_pointer(pointer)))
                }
            })?;
        }
        Ok(())
    }

    fn control_builtin(&mut self, call: &Call) -> Lowered<Option<Expr>> {
        let span = call.span;
        let name = plain_name(call.name);
        let is_builtin = name != call.name;
        if let Some(stop) = self.stop(name, call.arguments)? {
            self.emit(StmtKind::Stop(stop), span);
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
                for hint in hints {
                    self.effect(hint)?;
                }
                return Ok(Some(value));
            }
            ("prefetch" | "va_end", arguments) => {
                for argument in arguments {
                    self.effect(argument)?;
                }
            }
            ("assume", _) => {}
            ("va_start" | "c23_va_start", [list, ..]) => {
                let list = self.argument_list(list)?;
                let first = self.instance.joined.last().map_or(0, |&(_, first)| first);
                self.store(list, size(first as u64, span));
            }
            ("va_copy", [to, from]) => {
                let (to, from) = (self.argument_list(to)?, self.argument_list(from)?);
                self.store(to, Expr::read(from));
            }
            _ => return Ok(None),
        }
        Ok(Some(nothing(span)))
    }
}

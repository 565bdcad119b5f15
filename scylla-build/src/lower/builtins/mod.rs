//! The functions of the C library and of the compiler that Mini-C has its own forms for.
//!
//! Each family has a function `lower`, which gives `None` for a call that is not its own.

mod bundled;
mod clock;
mod control;
mod errors;
pub mod format;
mod integer;
mod math;
mod memory;
mod overflow;
mod printf;
mod scanf;
pub mod sorting;
pub mod stop;
mod streams;

use super::c_library::plain_name;
use super::evaluator::Evaluator;
use super::refusal::Lowered;
use crate::clang::ast::{self, Ast, CType, ExprKind as C};
use crate::minic::build::*;
use crate::minic::*;
use crate::source::Span;

/// A call of a function by its name.
pub struct Call<'c> {
    pub name: &'c str,
    pub arguments: &'c [ast::Expr],
    /// The type that the caller expects.
    pub ty: &'c CType,
    pub is_used: bool,
    pub span: Span,
}

impl<'c> Call<'c> {
    fn plain_name(&self) -> &'c str {
        plain_name(self.name)
    }
}

/// Asks `typed` for a size.
const SIZE: Option<&Type> = Some(&Type::USIZE);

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

/// `None` if the function is not one of them.
pub fn lower(eval: &mut dyn Evaluator, call: &Call) -> Lowered<Option<Expr>> {
    if ONLY_AS_BUILTINS
        .iter()
        .any(|start| call.name.starts_with(start))
    {
        return Ok(None);
    }
    let families = [
        memory::lower,
        overflow::lower,
        integer::lower,
        math::lower,
        control::lower,
        printf::lower,
        streams::lower,
        scanf::lower,
        errors::lower,
        clock::lower,
        bundled::lower,
    ];
    for family in families {
        if let Some(result) = family(eval, call)? {
            return Ok(Some(result));
        }
    }
    Ok(None)
}

impl dyn Evaluator<'_, '_> + '_ {
    /// Lowers arguments in order. `None` asks for a pointer, with the type that it has.
    fn typed<const N: usize>(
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
            let start = self.code().position();
            values[position] = match ty {
                Some(ty) => self.value_as(source, ty)?,
                None => {
                    let pointer = self.unsettled_as(source, &Type::pointer_to(Type::Void))?;
                    self.code().settle(typed_pointer(pointer))
                }
            };
            self.code().run_calls_before(start, &mut values[..position]);
        }
        Ok(())
    }
}

/// The name and arguments of the C library's function that `source` only calls.
fn library_call<'s>(ast: &'s Ast, source: &'s ast::Expr) -> Option<(&'s str, &'s [ast::Expr])> {
    let C::Call(callee, arguments) = &source.without_casts().kind else {
        return None;
    };
    let reference = callee.named_function()?;
    let function = &ast.functions[reference];
    let is_the_users = function.body.is_some()
        || function.is_redirected
        || ast.roles.untranslated.contains(&reference);
    (!is_the_users).then(|| (plain_name(&function.declaration.name), &arguments[..]))
}

//! All that calls, initialisers and builtins may ask of the walk over the C: to evaluate operands.
//!
//! An operand's side effects are emitted as statements, and its value is what is left. A value is
//! *settled* if it may stand anywhere, which a call that gives a pointer may not.

use super::emit::Emitter;
use super::emit::convert::{convert, convert_c, extend_char};
use super::emit::operators::{Operands, shortened};
use super::refusal::{Lowered, unsupported};
use crate::clang::ast::{self, CType, ExprKind as C};
use crate::minic::build::*;
use crate::minic::*;

/// The last parameter only tells the users of a `dyn Evaluator` that `'a` outlives `'b`.
pub trait Evaluator<'b, 'a: 'b, Outlives = &'b &'a ()> {
    fn code(&mut self) -> &mut Emitter<'b, 'a>;

    /// Like `value`, but the result may be a call that has to be assigned to a local.
    fn unsettled(&mut self, source: &ast::Expr) -> Lowered<Expr>;

    /// Lowers an expression whose value nothing uses.
    fn effect(&mut self, source: &ast::Expr) -> Lowered<()>;

    fn place(&mut self, source: &ast::Expr) -> Lowered<Place>;

    /// Has the memory that this local points at freed wherever the function returns.
    fn free_on_return(&mut self, pointer: Place);

    fn value(&mut self, source: &ast::Expr) -> Lowered<Expr> {
        let value = self.unsettled(source)?;
        Ok(self.code().settle(value))
    }

    fn value_as(&mut self, source: &ast::Expr, ty: &Type) -> Lowered<Expr> {
        let value = self.unsettled_as(source, ty)?;
        Ok(self.code().settle(value))
    }

    /// Converts as an assignment to an object of the C type `ty` does.
    fn unsettled_for(&mut self, source: &ast::Expr, ty: &CType) -> Lowered<Expr> {
        let value = self.unsettled(source)?;
        convert_c(self.code(), value, &source.ty, ty)
    }

    fn unsettled_as(&mut self, source: &ast::Expr, ty: &Type) -> Lowered<Expr> {
        let value = self.unsettled(source)?;
        let value = extend_char(self.code(), value, &source.ty, ty);
        convert(self.code(), value, ty)
    }

    /// An operand as it is before C's usual conversions.
    fn operand(&mut self, mut source: &ast::Expr) -> Lowered<Expr> {
        if let C::Cast {
            operand,
            implicit: true,
        } = &source.kind
            && operand.ty.is_integer()
            && source.ty.is_number()
        {
            let narrow = self.code().ty(&operand.ty, source.span)?;
            let wide = self.code().ty(&source.ty, source.span)?;
            if self.code().size_of(&wide) >= self.code().size_of(&narrow).max(4) {
                source = operand;
            }
        }
        let value = self.value(source)?;
        Ok(extend_char(self.code(), value, &source.ty, &I32))
    }

    fn operands<'c>(&mut self, left: &'c ast::Expr, right: &'c ast::Expr) -> Lowered<Operands<'c>> {
        let first = self.operand(left)?;
        let mut first = shortened(self.code(), first, right.span);
        let start = self.code().position();
        let second = self.operand(right)?;
        self.code()
            .run_calls_before(start, std::slice::from_mut(&mut first));
        Ok(Operands {
            values: (first, second),
            types: (&left.ty, &right.ty),
        })
    }

    /// Those beyond the `parameters` get the type that C promotes them to.
    fn arguments(&mut self, sources: &[ast::Expr], parameters: &[CType]) -> Lowered<Vec<Expr>> {
        let mut arguments = Vec::with_capacity(sources.len());
        for (position, source) in sources.iter().enumerate() {
            let start = self.code().position();
            let value = match parameters.get(position) {
                Some(parameter) => self.unsettled_for(source, parameter)?,
                None => self.unsettled_for(source, &source.ty.decayed())?,
            };
            let value = self.code().settle(value);
            self.code().run_calls_before(start, &mut arguments);
            arguments.push(value);
        }
        Ok(arguments)
    }

    /// The local that is a `va_list`.
    fn argument_list(&mut self, source: &ast::Expr) -> Lowered<Place> {
        let source = source.without_casts();
        if source.ty != CType::VaList || self.code().instance.variadic.is_none() {
            return unsupported(
                source.span,
                "a `va_list` that is not a local variable or parameter",
            );
        }
        let mut place = self.place(source)?;
        self.code().remove_calls(&mut place);
        Ok(place)
    }
}

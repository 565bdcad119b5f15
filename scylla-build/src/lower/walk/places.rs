//! Lowers the expressions that designate objects.

use super::{Walker, initial_value_of};
use crate::clang::ast::{self, Ast, CType, ExprKind as C, GlobalRef, Presence};
use crate::lower::context::KnownArgument;
use crate::lower::emit::convert::as_seen_here;
use crate::lower::emit::objects::{Object, member_of, string, viewed_as};
use crate::lower::emit::operators::moved;
use crate::lower::evaluator::Evaluator;
use crate::lower::refusal::{Lowered, unsupported};
use crate::lower::wipes::barriers::opaque_read;
use crate::minic::build::*;
use crate::minic::*;
use crate::source::Span;

impl Walker<'_, '_> {
    /// The value of an object; for an array, the address of its first element.
    pub(super) fn load(&mut self, source: &ast::Expr) -> Lowered<Expr> {
        if let Some(KnownArgument::Size(bytes)) = self.code.instance.known_argument(source) {
            return Ok(size(bytes, source.span));
        }
        if source.ty.is_array() && is_absent(self.code.cx.ast, source) {
            return Ok(Expr::zero(
                self.code.ty(&source.ty.decayed(), source.span)?,
                source.span,
            ));
        }
        let value = match (self.object(source)?, &source.ty) {
            (Object::Place(place), CType::Array(..)) => decay(place),
            (Object::Place(place), CType::VariableArray(..)) => address_of(place),

            (Object::Place(place), ty)
                if ty.is_number() && is_volatile_global(self.code.cx.ast, source) =>
            {
                opaque_read(&mut self.code, place, source.span)
            }
            (Object::Place(place), _) => self.read_object(place),
            (mut bits, _) => {
                self.code.remove_calls(bits.storage_mut());
                bits.read(self.code.machine())
            }
        };
        as_seen_here(&mut self.code, value, &source.ty)
    }

    /// Compilers let the value of a `const` global start another global.
    fn read_object(&mut self, place: Place) -> Expr {
        match place.kind {
            PlaceKind::Global(id) if self.code.is_static() => {
                initial_value_of(self.code.cx, id).unwrap_or_else(|| Expr::read(place))
            }
            _ => Expr::read(place),
        }
    }

    /// A variable-length array is represented by its first element.
    pub(super) fn object(&mut self, source: &ast::Expr) -> Lowered<Object> {
        let span = source.span;
        Ok(Object::Place(match &source.kind {
            C::Variable(variable) => {
                let local = self.code.variable(*variable, span)?;
                match source.ty {
                    CType::VariableArray(..) => deref(Expr::read(local), span),
                    _ => local,
                }
            }
            C::Global(_) if is_absent(self.code.cx.ast, source) => deref(
                Expr::zero(Type::pointer_to(self.code.ty(&source.ty, span)?), span),
                span,
            ),
            C::Global(global) => {
                let id = self.code.cx.global(*global, span)?;
                let place = self.code.global(id, span);
                match self.code.ty(&source.ty, span) {
                    Ok(declared) if numbers_differ(self.code.program(), &declared, &place.ty) => {
                        return unsupported(span, "a global that is defined with another type");
                    }
                    // Its definition has room for a flexible array, or is of another file's struct.
                    Ok(declared @ Type::Record(_)) => viewed_as(place, declared),
                    _ => place,
                }
            }
            C::String(units) => string(&mut self.code, units, &source.ty, span)?,
            C::Member(base, name) => return self.member(base, name, span),
            C::Index(base, index) if matches!(base.ty, CType::Array(..)) => {
                let mut array = self.place(base)?;
                let start = self.code.position();
                let index = self.operand(index)?;
                // The calls on the left come first.
                self.code
                    .ahead_of(start, &mut |code, _| code.remove_calls(&mut array));
                element(array, self.code.cast(index, &Type::USIZE), span)
            }
            C::Index(base, index) => {
                let mut pointer = self.value(base)?;
                let start = self.code.position();
                let index = self.operand(index)?;
                self.code
                    .run_calls_before(start, std::slice::from_mut(&mut pointer));
                deref(moved(&mut self.code, pointer, &base.ty, ADD, index)?, span)
            }
            C::Deref(pointer) => deref(self.value(pointer)?, span),
            C::CompoundLiteral(list) if self.code.is_static() => {
                let value = self.static_value(list, &source.ty)?;
                let name = format!("{}_data", self.code.cx.current_name());
                let item = self.code.cx.items.made_up_item(name, span);
                let id = self.code.cx.items.add_global(item, value, false);
                self.code.global(id, span)
            }
            C::CompoundLiteral(list) => {
                let value = self.initial_value(list, &source.ty)?;
                self.code.materialise("literal", value)
            }
            C::Named(_, inner) => return self.object(inner),
            _ => {
                let value = self.unsettled(source)?;
                self.code.materialise("value", value)
            }
        }))
    }

    fn member(&mut self, base: &ast::Expr, name: &str, span: Span) -> Lowered<Object> {
        let ty = match base.kind {
            C::Global(global) if has_longer_array(self.code.cx.ast, global, &base.ty) => {
                &self.code.cx.ast.globals[global].ty
            }
            _ => base.ty.element().unwrap_or(&base.ty),
        };
        let path = match ty {
            CType::Record(record) => self.code.cx.ast.member_path(*record, name),
            _ => None,
        };
        let record_type = self.code.ty(ty, span)?;
        let Some(path) = path else {
            return unsupported(span, "a member of this type");
        };

        let place = match base.ty.element() {
            Some(_) => deref(
                self.value_as(base, &Type::pointer_to(record_type))?,
                base.span,
            ),
            None => viewed_as(self.place(base)?, record_type),
        };
        let mut object = Object::Place(place);
        for (record, index) in path {
            if let Object::Place(place) = object {
                object = member_of(&mut self.code, place, record, index, span)?;
            }
        }
        Ok(object)
    }
}

fn is_absent(ast: &Ast, source: &ast::Expr) -> bool {
    matches!(source.kind, C::Global(global) if ast.globals[global].presence == Presence::Absent)
}

fn is_volatile_global(ast: &Ast, source: &ast::Expr) -> bool {
    matches!(source.kind, C::Global(global) if ast.globals[global].is_volatile)
}

/// Whether a global's struct is the `declared` one, with room for its flexible array.
fn has_longer_array(ast: &Ast, global: GlobalRef, declared: &CType) -> bool {
    let (CType::Record(own), CType::Record(declared)) = (&ast.globals[global].ty, declared) else {
        return false;
    };
    let [own, declared] = [own, declared].map(|&it| &ast.records[it]);
    own.declaration.name_span == declared.declaration.name_span
        && matches!(declared.fields.last(), Some(last) if matches!(last.ty, CType::Array(_, 0)))
}

/// Whether two types lead to numbers that give the same bytes different values.
fn numbers_differ(program: &Program, one: &Type, other: &Type) -> bool {
    match (one, other) {
        (Type::Pointer(one), Type::Pointer(other))
        | (Type::Array(one, _), Type::Array(other, _)) => numbers_differ(program, one, other),
        (Type::Int(left), Type::Int(right)) => {
            left.is_signed() != right.is_signed() || program.size_of(one) != program.size_of(other)
        }
        _ => one.is_number() && other.is_number() && one != other,
    }
}

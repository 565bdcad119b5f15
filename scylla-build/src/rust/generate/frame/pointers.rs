//! A pointer while it is being generated, and what is stored for it.

use super::Frame;
use super::positions::Position;
use crate::minic::Type;
use crate::plan::{self, Form, Target};
use crate::rust::generate::heap;
use crate::rust::syntax::*;

#[derive(Clone)]
pub enum Pointer<'a> {
    Null,
    At(&'a Target, Position),
    InHeap(heap::Pointer),
    Lost,
}

impl Pointer<'_> {
    /// Whether it is known to lead to no memory.
    pub fn is_nowhere(&self) -> bool {
        matches!(self, Pointer::Null | Pointer::Lost)
    }

    /// Whether it has a root, but may also be null.
    pub fn is_optional(&self) -> bool {
        matches!(self, Pointer::At(target, _) if target.may_be_null())
    }

    /// Whether it has a root, but may be where not even an empty slice can be taken.
    pub fn may_have_no_place(&self) -> bool {
        matches!(self, Pointer::At(target, at) if target.may_be_null() || at.crosses_runs())
    }
}

impl Frame<'_, '_> {
    /// What a variable or a slot of this form holds for `pointer`.
    pub fn held(&mut self, pointer: Pointer, ty: &Type, form: &Form) -> Expr {
        match (pointer, form) {
            (Pointer::InHeap(pointer), _) => pointer.into_value(),
            (Pointer::At(target, position), Form::Owner(shape)) => {
                self.take_box(target, position, shape)
            }
            (Pointer::At(target, position), Form::Owners(shapes)) => {
                let memory = self.variant.key.box_at(target);
                let part = |shape: &plan::Shape| match memory
                    .as_ref()
                    .is_some_and(|it| *it.ty() == shape.ty)
                {
                    true => self.take_box(target, position.clone(), shape),
                    false => none(),
                };
                Expr::Tuple(shapes.iter().map(part).collect())
            }
            (Pointer::At(_, position), _) => position.flat().value(),
            (Pointer::Null | Pointer::Lost, _) => self.generator.zero_in(ty, form),
        }
    }
}

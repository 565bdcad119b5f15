//! What a caller sees of a public constant that is not a plain static inside the library: a typed
//! copy of one that is counted, and a reference into one that is wrapped for its alignment.

use super::super::enums::variant_with;
use super::super::views::reference_ty;
use super::*;
use crate::minic::constant_value;
use crate::minic::{PlaceKind, RecordKind, TAG_FIELD};
use crate::plan::{Anchor, Pointee, Reference, Spot, all_parts, loose_reference};

impl Generator<'_> {
    pub fn public_constants(&mut self) {
        for (id, name) in self.names.typed_copies.clone() {
            let global = self.program.global(id);
            let loose =
                (global.ty.innermost().is_pointer()).then(|| loose_reference(self.program, global));
            let ty = self.copy_ty(&global.ty, loose.as_ref());
            let value = self.copy(&global.value, &Spot::at(Anchor::Type), loose.as_ref());
            self.define_global(id, ItemKind::Static { name, ty, value });
        }
        for (id, name) in self.names.aligned_references.clone() {
            let global = self.program.global(id);
            let Type::Record(record) = global.ty else {
                unreachable!("a wrapper is a struct");
            };
            let inside = FieldId { record, index: 0 };
            let wrapper = self
                .names
                .typed_copies
                .get(&id)
                .unwrap_or(&self.names.globals[id.index()]);
            let value = borrow(field(path(wrapper), self.names.field(inside)), false);
            let ty = reference(self.ty(&inside.of(self.program).ty, &Form::Offset), false);
            self.documented(&global.item, ItemKind::Static { name, ty, value });
        }
    }

    /// Defines the typed static of a global, which is public unless a reference stands for it.
    pub fn define_global(&mut self, id: c::GlobalId, kind: ItemKind) {
        let origin = &self.program.global(id).item;
        match self.names.aligned_references.contains_key(&id) {
            true => self.define(origin, item(Visibility::Crate, kind)),
            false => self.documented(origin, kind),
        }
    }

    fn copy_ty(&mut self, ty: &Type, loose: Option<&Reference>) -> Ty {
        match (ty, loose) {
            (Type::Array(element, length), _) => array_of(self.copy_ty(element, loose), *length),
            (Type::Pointer(_), Some(Reference { shape, element, .. })) => {
                reference_ty(self.copy_ty(element, None), shape, false, "'_")
            }
            _ => self.view_ty(ty, &Spot::at(Anchor::Type), "'_"),
        }
    }

    fn copy(&mut self, value: &c::Expr, spot: &Spot, loose: Option<&Reference>) -> Expr {
        let program = self.program;
        match value.ty {
            _ if !program.holds_pointer(&value.ty) => self.initialiser(value),
            Type::Pointer(_) => match loose {
                Some(loose) => self.constant_reference(value, &loose.shape, None),
                None => {
                    self.constant_reference(value, &self.reference_at(spot, &value.ty).shape, None)
                }
            },
            Type::Record(record) => self.copy_record(record, &all_parts(program, value), spot),
            _ => {
                let parts = all_parts(program, value);
                Expr::Array(
                    parts
                        .iter()
                        .map(|part| self.copy(part, spot, loose))
                        .collect(),
                )
            }
        }
    }

    fn copy_record(&mut self, id: c::RecordId, values: &[c::Expr], spot: &Spot) -> Expr {
        let (program, parts) = (self.program, self.parts(id, spot));
        let name = self.names.views[&id].clone();
        let copy = |this: &mut Self, index: usize| this.copy(&values[index], &parts[index].1, None);
        match program.record(id).kind {
            RecordKind::Slice { data, length } => {
                let shape = self.reference_at(&parts[data].1, parts[data].2).shape;
                let length =
                    constant_value(program, &values[length]).and_then(|it| it.try_into().ok());
                self.constant_reference(&values[data], &shape, length)
            }
            RecordKind::Tuple => Expr::Tuple((0..parts.len()).map(|it| copy(self, it)).collect()),
            RecordKind::Enum(_) => {
                let tag = constant_value(program, &values[TAG_FIELD]);
                let variants = self.variants_named(id, &name);
                let Some((name, variant)) =
                    variants.into_iter().find(|(_, it)| Some(it.tag) == tag)
                else {
                    unreachable!("every tag that is stored has a variant, and so has 0");
                };
                variant_with(name, variant.payload.map(|it| copy(self, it)))
            }
            _ => {
                let field = |(id, ..): &(FieldId, _, _)| {
                    (self.names.field(*id).into(), copy(self, id.index))
                };
                Expr::Struct {
                    name,
                    fields: parts.iter().map(field).collect(),
                    rest: None,
                }
            }
        }
    }

    /// A slice goes on to the end of its array, or for `length` elements if it has that many.
    fn constant_reference(
        &self,
        pointer: &c::Expr,
        shape: &plan::Shape,
        length: Option<u64>,
    ) -> Expr {
        let Some(Pointee { place, start }) = Pointee::of(self.program, pointer) else {
            return match shape.optional {
                true => none(),
                false => borrow(Expr::Array(Vec::new()), false),
            };
        };
        let target = self.constant_place(place);
        // Indexing by a range is not allowed in a constant.
        let half =
            |slice, at, which| field(method(slice, "split_at", vec![usize_literal(at)]), which);
        let reference = match (start, &place.ty) {
            (Some(start), &Type::Array(_, count)) if shape.is_slice() => {
                let rest = if start == 0 {
                    target
                } else {
                    half(target, start, "1")
                };
                match length.filter(|&length| length < count - start) {
                    Some(length) => half(rest, length, "0"),
                    None if start == 0 && !matches!(place.kind, PlaceKind::String(_)) => {
                        borrow(rest, false)
                    }
                    None => rest,
                }
            }
            (Some(start), _) => borrow(index(target, usize_literal(start)), false),
            (None, _) if shape.is_slice() => {
                generic_call(slice_from(false), vec![borrow(target, false)])
            }
            (None, _) => borrow(target, false),
        };
        some_if(shape.optional, reference)
    }

    /// For a string, a reference to it.
    fn constant_place(&self, place: &c::Place) -> Expr {
        match &place.kind {
            PlaceKind::Global(id) => path(&self.names.typed_copies[id]),
            PlaceKind::String(id) => Expr::Bytes(self.program.strings[id.index()].clone()),
            PlaceKind::Field(base, _) if let Some(id) = FieldId::at(place) => {
                field(self.constant_place(base), self.names.field(id))
            }
            PlaceKind::Index(array, at) if let Some(at) = constant_value(self.program, at) => {
                index(self.constant_place(array), usize_literal(at as u64))
            }
            _ => unreachable!("the plan has checked the path of each constant pointer"),
        }
    }
}

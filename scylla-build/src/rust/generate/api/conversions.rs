//! Converts values that borrow between their public form and the one that variants use.

use std::collections::BTreeMap;

use crate::analysis::Uses;
use crate::minic::{self as c, RecordKind, Type};
use crate::plan::{
    Anchor, Exchange, Form, Location, Object, Reference, Source, Spot, Step, Value, VariantId,
};
use crate::rust::generate::code::{Code, Emit};
use crate::rust::generate::frame::{Frame, Offset, Pointer, Position, held_offset};
use crate::rust::generate::generator::Generator;
use crate::rust::generate::heap;
use crate::rust::generate::types::{Types, variant_with};
use crate::rust::syntax::*;

/// A value inside a parameter or the result.
pub struct Part {
    pub slot: Location,
    pub spot: Spot,
}

pub struct Converter<'g, 'a> {
    pub types: &'a Types<'a>,
    pub frame: Frame<'g, 'a>,
    pub copies: heap::Copies<'g>,
    /// `None` for values in heap memory, which holds only heap pointers.
    exchange: Option<&'a Exchange>,
    /// The references that the variant is not told of.
    unread: BTreeMap<Location, VarId>,
}

impl Emit for Converter<'_, '_> {
    fn code(&mut self) -> &mut Code {
        self.frame.code()
    }
}

/// Defines a conversion for values in heap memory. `user` is any variant that needs one.
pub fn define(
    generator: &mut Generator,
    tables: &mut heap::CopyTables,
    user: VariantId,
    conversion: heap::Conversion,
    name: String,
) {
    let heap::Conversion { record, inwards } = conversion;
    let (types, ty) = (generator.types, Type::Record(record));
    let part = Part {
        slot: Location::of(Object::Result, &ty),
        spot: Spot::at(Anchor::Type),
    };
    let (outer, inner) = (types.view_ty(&ty, &part.spot, "'a"), types.ty(&ty));
    let (from, to) = if inwards {
        (outer, inner)
    } else {
        (inner, outer)
    };
    let mut frame = Frame::new(generator, user);
    let value = frame.variable("value", from, Start::Unset);
    let (copies, [tables, heap]) = heap::Copies::received(tables, &mut frame);
    let mut converter = Converter::new(frame, copies, None);
    let converted = match inwards {
        true => converter.inwards(Expr::Variable(value), &part),
        false => converter.outwards(Expr::Variable(value), &part),
    };
    let parameters = vec![value, tables, heap];
    let mut function = converter.code().take_function(name, parameters, Some(to));
    function.lifetimes = vec!["'a: 'h", "'h"];
    function.body.tail = Some(Box::new(converted));
    let origin = &types.program.record(record).item;
    generator.define(origin, Visibility::Crate, ItemKind::Function(function));
}

impl<'g, 'a> Converter<'g, 'a> {
    pub fn new(
        frame: Frame<'g, 'a>,
        copies: heap::Copies<'g>,
        exchange: Option<&'a Exchange>,
    ) -> Self {
        Converter {
            types: frame.types,
            frame,
            copies,
            exchange,
            unread: BTreeMap::new(),
        }
    }

    /// Converts a value that has only heap pointers, whatever the variant has.
    pub fn in_heap(&mut self, convert: impl FnOnce(&mut Self) -> Expr) -> Expr {
        let exchange = self.exchange.take();
        let converted = convert(self);
        self.exchange = exchange;
        converted
    }

    pub fn parts(&self, record: c::RecordId, whole: &Part) -> Vec<(String, Part)> {
        let types = self.types;
        let part = |(id, spot, _)| {
            let slot = whole.slot.field(id, types.program);
            (types.names.field(id).to_owned(), Part { slot, spot })
        };
        types
            .parts(record, &whole.spot)
            .into_iter()
            .map(part)
            .collect()
    }

    fn outer_ty(&self, part: &Part) -> Ty {
        self.types.view_ty(part.slot.ty(), &part.spot, "'_")
    }

    fn inner_ty(&self, part: &Part) -> Ty {
        self.types
            .ty_in(part.slot.ty(), &self.frame.form(&part.slot))
    }

    fn borrowing_record(&self, part: &Part) -> Option<c::RecordId> {
        match part.slot.ty() {
            ty @ Type::Record(id) if self.types.borrows(ty) => Some(*id),
            _ => None,
        }
    }

    fn reference(&self, part: &Part) -> Reference {
        self.types.reference_at(&part.spot, part.slot.ty())
    }

    /// `outer` is a place, which this moves out of.
    pub fn inwards(&mut self, outer: Expr, part: &Part) -> Expr {
        let Some(record) = self.borrowing_record(part) else {
            return if part.slot.ty().is_pointer() {
                self.pointer(outer, part)
            } else {
                outer
            };
        };
        let parts = self.parts(record, part);
        let values = match self.types.program.record(record).kind {
            RecordKind::Enum(_) => return self.each_variant(outer, record, &parts, true),
            RecordKind::Slice { data, length } => {
                let mut values = vec![self.length(&outer, &parts[data].1, &parts[length].1)];
                values.insert(data, self.pointer(outer, &parts[data].1));
                values
            }
            _ => parts
                .iter()
                .map(|(name, part)| self.inwards(field(outer.clone(), name), part))
                .collect(),
        };
        self.types.record_value(record, values)
    }

    fn length(&mut self, slice: &Expr, data: &Part, length: &Part) -> Expr {
        let mut slice = slice.clone();
        if self.reference(data).shape.optional {
            slice = unwrap_or_default(method(slice, "as_deref", Vec::new()));
        }
        let (mut count, ty) = (method(slice, "len", Vec::new()), self.inner_ty(length));
        if *length.slot.ty() != Type::USIZE {
            count = call("offsets::length", vec![count]).with_types(vec![ty.clone()]);
        }
        self.hoist("length", ty, count)
    }

    fn pointer(&mut self, outer: Expr, part: &Part) -> Expr {
        let Reference {
            shape,
            element,
            mutable,
        } = self.reference(part);
        let items = |outer| {
            if shape.is_slice() {
                outer
            } else {
                method(outer, "map", vec![path(slice_from(mutable))])
            }
        };
        match self
            .exchange
            .map_or(Source::InHeap, |it| it.sources[&part.slot])
        {
            Source::InHeap => {
                let items = if shape.optional {
                    items(outer)
                } else {
                    some(outer)
                };
                let is_compared = part
                    .spot
                    .uses(&self.types.plan.analysis)
                    .any(Uses::COMPARED);
                self.copies
                    .lend(&mut self.frame, items, &element, is_compared)
            }
            Source::Unread => {
                let (ty, empty) = (
                    self.outer_ty(part),
                    self.frame.generator.empty_view(part.slot.ty()),
                );
                let kept =
                    self.variable(&format!("old_{}", self.name(part)), ty, Start::Value(empty));
                self.unread.insert(part.slot.clone(), kept);
                self.assign(Expr::Variable(kept), outer);
                path("offsets::UNTOUCHED")
            }
            Source::Root(root) if shape.optional => {
                let mut offset = choose(
                    method(outer.clone(), "is_some", Vec::new()),
                    usize_literal(0),
                    path("NULL"),
                );
                self.hoist_index(&mut offset);
                let root = Expr::Variable(self.frame.root(root));
                self.assign(root, unwrap_or_default(items(outer)));
                offset
            }
            Source::Root(root) => {
                self.assign(Expr::Variable(self.frame.root(root)), outer);
                usize_literal(0)
            }
        }
    }

    pub fn name(&self, part: &Part) -> String {
        match part.slot.step() {
            Step::Field(field) => field.of(self.types.program).name.clone(),
            _ => "items".into(),
        }
    }

    fn each_variant(
        &mut self,
        value: Expr,
        record: c::RecordId,
        parts: &[(String, Part)],
        inwards: bool,
    ) -> Expr {
        let types = self.types;
        let outer = types.variants_named(record, &types.names.views[&record]);
        let inner = types.variants_of(record);
        let (from, to) = if inwards {
            (outer, inner)
        } else {
            (inner, outer)
        };
        let mut arms = Vec::new();
        for ((from, variant), (to, _)) in from.into_iter().zip(to) {
            let (statements, converted) = self.apart(|this| {
                let part = &parts[variant.payload?].1;
                let ty = if inwards {
                    this.outer_ty(part)
                } else {
                    this.inner_ty(part)
                };
                let binding = this.variable("payload", ty, Start::Unset);
                let payload = Expr::Variable(binding);
                let payload = if inwards {
                    this.inwards(payload, part)
                } else {
                    this.outwards(payload, part)
                };
                Some((Expr::Binding(binding), payload))
            });
            let (binding, payload) = converted.unzip();
            let body = valued(statements, variant_with(to, payload));
            arms.push(Arm {
                patterns: vec![variant_with(from, binding)],
                body,
            });
        }
        Expr::Match(Box::new(value), arms)
    }

    /// `inner` is a place, which this moves out of.
    pub fn outwards(&mut self, inner: Expr, part: &Part) -> Expr {
        let Some(record) = self.borrowing_record(part) else {
            return if part.slot.ty().is_pointer() {
                self.cut(inner, part, None)
            } else {
                inner
            };
        };
        let parts = self.parts(record, part);
        match self.types.program.record(record).kind {
            RecordKind::Enum(_) => self.each_variant(inner, record, &parts, false),
            RecordKind::Slice { data, length } => {
                let mut count = field(inner.clone(), &parts[length].0);
                if *parts[length].1.slot.ty() != Type::USIZE {
                    count = cast(count, "usize");
                }
                self.cut(field(inner, &parts[data].0), &parts[data].1, Some(count))
            }
            _ => {
                let convert =
                    |(name, part): &(String, Part)| self.outwards(field(inner.clone(), name), part);
                let values = parts.iter().map(convert).collect();
                self.types.view_value(record, values)
            }
        }
    }

    fn exit_value(&self, part: &Part) -> Value {
        let exit = self.frame.variant.summary.exit.as_ref();
        match (self.exchange, part.slot.step()) {
            (None, _) => Value::InHeap,
            (_, Step::Object(Object::Result)) => exit.map_or(Value::Null, |it| it.result.clone()),
            _ if self.frame.form(&part.slot) == Form::InHeap => Value::InHeap,
            _ => exit.map_or(Value::Null, |it| it.slots.get(&part.slot)),
        }
    }

    /// The reference for a pointer: to `count` objects, or to all that follow.
    fn cut(&mut self, pointer: Expr, part: &Part, count: Option<Expr>) -> Expr {
        let reference = self.reference(part);
        let null = match count.clone() {
            Some(count) => generic_call("offsets::no_items", vec![count]),
            None => self.frame.generator.empty_view(part.slot.ty()),
        };
        let kept = self
            .unread
            .get(&part.slot)
            .map(|&kept| match count.clone() {
                Some(count) => {
                    generic_call("offsets::shortened", vec![Expr::Variable(kept), count])
                }
                None => Expr::Variable(kept),
            });
        let cut = match self.exit_value(part) {
            Value::InHeap => {
                self.copies
                    .traced(&mut self.frame, pointer.clone(), &reference, count)
            }
            Value::At(target) => {
                let position =
                    Position::new(&target.location, held_offset(pointer.clone(), &target));
                let is_null = self.frame.is_null(&Pointer::At(&target, position.clone()));
                let count = count.map(|it| Offset::term(it, false));
                let found = self.frame.self_contained(|frame| {
                    frame.reference_to(position, &reference.shape, count, reference.mutable)
                });
                if target.may_be_null() {
                    choose(is_null, null, found)
                } else {
                    found
                }
            }
            Value::Null => null,
            Value::Either(_) | Value::Lost => {
                unreachable!("a pointer without a root goes out as a heap pointer")
            }
        };
        match kept {
            Some(kept) => {
                let is_untouched = binary(BinaryOp::Equal, pointer, path("offsets::UNTOUCHED"));
                choose(is_untouched, kept, cut)
            }
            None => cut,
        }
    }
}

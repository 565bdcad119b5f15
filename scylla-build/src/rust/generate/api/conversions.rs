//! Converts values that borrow between their public form and the one that variants use.

use super::body::Body;
use super::enums::variant_with;
use super::offsets::Offset;
use super::positions::{Position, held_offset};
use super::*;
use crate::minic::{RecordKind, Type};
use crate::plan::{Exchange, Form, Location, Reference, Source, Spot, Step, Value};

/// A value inside a parameter or the result.
pub struct Part {
    pub slot: Location,
    pub spot: Spot,
}

pub struct Converter<'c, 'g, 'a> {
    pub body: &'c mut Body<'g, 'a>,
    /// `None` for values in counted memory, whose pointers are all counted.
    pub crossing: Option<&'a Exchange>,
    /// The variable that holds the copies, once one is needed.
    pub loans: Option<VarId>,
    /// The references that the variant is not told of.
    pub unread: BTreeMap<Location, VarId>,
}

impl Converter<'_, '_, '_> {
    pub fn parts(&self, record: c::RecordId, whole: &Part) -> Vec<(String, Part)> {
        let generator = &self.body.generator;
        let part = |(id, spot, _)| {
            let slot = whole.slot.field(id, generator.program);
            (generator.names.field(id).to_owned(), Part { slot, spot })
        };
        generator
            .parts(record, &whole.spot)
            .into_iter()
            .map(part)
            .collect()
    }

    fn outer_ty(&mut self, part: &Part) -> Ty {
        self.body
            .generator
            .view_ty(part.slot.ty(), &part.spot, "'_")
    }

    fn inner_ty(&mut self, part: &Part) -> Ty {
        let form = self.body.form(&part.slot);
        self.body.generator.ty(part.slot.ty(), &form)
    }

    fn borrowing_record(&self, part: &Part) -> Option<c::RecordId> {
        match part.slot.ty() {
            ty @ Type::Record(id) if self.body.generator.borrows(ty) => Some(*id),
            _ => None,
        }
    }

    fn reference(&self, part: &Part) -> Reference {
        self.body.generator.reference_at(&part.spot, part.slot.ty())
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
        let values = match self.body.program.record(record).kind {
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
        self.body.generator.record_value(record, values)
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
        self.body.hoist("length", ty, count)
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
            .crossing
            .map_or(Source::Counted, |it| it.sources[&part.slot])
        {
            Source::Counted if shape.optional => self.lend(items(outer), &element),
            Source::Counted => self.lend(some(outer), &element),
            Source::Unread => {
                let (ty, empty) = (
                    self.outer_ty(part),
                    self.body.generator.empty_view(part.slot.ty()),
                );
                let kept = self.body.variable(
                    &format!("old_{}", self.name(part)),
                    ty,
                    Start::Value(empty),
                );
                self.unread.insert(part.slot.clone(), kept);
                self.body.assign(Expr::Variable(kept), outer);
                path("offsets::UNTOUCHED")
            }
            Source::Root(root) if shape.optional => {
                let mut offset = choose(
                    method(outer.clone(), "is_some", Vec::new()),
                    usize_literal(0),
                    path("NULL"),
                );
                self.body.hoist_index(&mut offset);
                let root = Expr::Variable(self.body.roots[root]);
                self.body.assign(root, unwrap_or_default(items(outer)));
                offset
            }
            Source::Root(root) => {
                self.body
                    .assign(Expr::Variable(self.body.roots[root]), outer);
                usize_literal(0)
            }
        }
    }

    pub fn name(&self, part: &Part) -> String {
        match part.slot.step() {
            Step::Field(field) => field.of(self.body.program).name.clone(),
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
        let generator = &self.body.generator;
        let outer = generator.variants_named(record, &generator.names.views[&record]);
        let inner = generator.variants_of(record);
        let (from, to) = if inwards {
            (outer, inner)
        } else {
            (inner, outer)
        };
        let mut arms = Vec::new();
        for ((from, variant), (to, _)) in from.into_iter().zip(to) {
            let before = std::mem::take(&mut self.body.output);
            let converted = variant.payload.map(|index| {
                let part = &parts[index].1;
                let ty = if inwards {
                    self.outer_ty(part)
                } else {
                    self.inner_ty(part)
                };
                let binding = self.body.variable("payload", ty, Start::Unset);
                let payload = Expr::Variable(binding);
                let payload = if inwards {
                    self.inwards(payload, part)
                } else {
                    self.outwards(payload, part)
                };
                (Expr::Binding(binding), payload)
            });
            let (binding, payload) = converted.unzip();
            let statements = std::mem::replace(&mut self.body.output, before);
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
        let (parts, kind) = (
            self.parts(record, part),
            &self.body.program.record(record).kind,
        );
        match *kind {
            RecordKind::Enum(_) => return self.each_variant(inner, record, &parts, false),
            RecordKind::Slice { data, length } => {
                let mut count = field(inner.clone(), &parts[length].0);
                if *parts[length].1.slot.ty() != Type::USIZE {
                    count = cast(count, "usize");
                }
                return self.cut(field(inner, &parts[data].0), &parts[data].1, Some(count));
            }
            _ => {}
        }
        let convert = |(name, part): &(String, Part)| {
            (
                name.clone(),
                self.outwards(field(inner.clone(), name), part),
            )
        };
        let fields: Vec<_> = parts.iter().map(convert).collect();
        match kind {
            RecordKind::Tuple => Expr::Tuple(fields.into_iter().map(|(_, value)| value).collect()),
            _ => Expr::Struct {
                name: self.body.generator.names.views[&record].clone(),
                fields,
                rest: None,
            },
        }
    }

    fn exit_value(&self, part: &Part) -> Value {
        let exit = self.body.variant.summary.exit.as_ref();
        match (self.crossing, part.slot.step()) {
            (None, _) => Value::Counted,
            (_, Step::Object(Object::Result)) => exit.map_or(Value::Null, |it| it.result.clone()),
            _ if self.body.form(&part.slot) == Form::Counted => Value::Counted,
            _ => exit.map_or(Value::Null, |it| it.slots.get(&part.slot)),
        }
    }

    /// The reference for a pointer: to `count` objects, or to all that follow.
    fn cut(&mut self, pointer: Expr, part: &Part, count: Option<Expr>) -> Expr {
        let reference = self.reference(part);
        let null = match count.clone() {
            Some(count) => generic_call("offsets::no_items", vec![count]),
            None => self.body.generator.empty_view(part.slot.ty()),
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
            Value::Counted => self.traced(pointer.clone(), &reference, count),
            Value::At(target) => {
                let position =
                    Position::new(&target.location, held_offset(pointer.clone(), &target));
                let is_null = self
                    .body
                    .is_null(&pointers::Pointer::At(&target, position.clone()));
                let found = self.body.self_contained(|body| {
                    let place = match reference.shape.is_slice() {
                        true => body.slice(
                            position,
                            count.map(|it| Offset::term(it, false)),
                            reference.mutable,
                        ),
                        false => body.place(position, reference.mutable),
                    };
                    some_if(
                        reference.shape.optional,
                        body.lend(place, reference.mutable),
                    )
                });
                if target.may_be_null() {
                    choose(is_null, null, found)
                } else {
                    found
                }
            }
            Value::Null => null,
            Value::Either(_) | Value::Lost => {
                unreachable!("a pointer without a root goes out counted")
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

    /// The reference for a counted pointer, from the original of the copy that it points into.
    fn traced(&mut self, pointer: Expr, reference: &Reference, count: Option<Expr>) -> Expr {
        let name = if reference.element == Type::U8 {
            "trace_bytes"
        } else {
            "trace"
        };
        let mut found = method(
            self.copies(&reference.element),
            name,
            vec![borrow(pointer, false)],
        );
        if let Some(count) = count {
            found = generic_call("offsets::shortened", vec![found, count]);
        }
        match (reference.shape.is_slice(), reference.shape.optional) {
            (true, true) => found,
            (true, false) => unwrap_or_default(found),
            (false, true) => generic_call("loans::one", vec![found]),
            (false, false) => unwrap(generic_call("loans::one", vec![found])),
        }
    }
}

//! Globals and strings that counted pointers reach, as the bytes that C would lay out.

use super::*;
use crate::minic::{Direction, ExprKind, Literal, PlaceKind, Type};

struct Image {
    bytes: Vec<u8>,
    /// In order of position, which the support module `memory` counts on.
    links: Vec<Expr>,
}

fn memory_static(name: String, constructor: &str, arguments: Vec<Expr>) -> ItemKind {
    ItemKind::Static {
        name,
        ty: named("memory::Static"),
        value: call(&format!("memory::Static::{constructor}"), arguments),
    }
}

impl Generator<'_> {
    pub fn image(&mut self, id: c::GlobalId) {
        let global = self.program.global(id);
        let (origin, size) = (&global.item, self.program.size_of(&global.ty));
        let name = self.names.globals[id.index()].clone();
        let mut image = Image {
            bytes: vec![0; size as usize],
            links: Vec::new(),
        };
        self.lay_out(&global.value, 0, &mut image, origin);
        let links = borrow(Expr::Array(image.links), false);
        let kind = if let Some(c::Crossing::Global(source)) = origin.crossing {
            let mut arguments = vec![path(format!("ffi::global_{source}")), usize_literal(size)];
            arguments.extend(global.declared_const.then_some(links));
            let constructor = if global.declared_const {
                "foreign_constant"
            } else {
                "foreign"
            };
            memory_static(name, constructor, arguments)
        } else if plan::is_mutable(self.program, &self.plan.analysis, id) {
            let cells = self.cells(global, &name, image.bytes);
            memory_static(name, "mutable", vec![cells, links, self.slots(id, size)])
        } else {
            let bytes = (array_of(named("u8"), size), deref(Expr::Bytes(image.bytes)));
            let mut arguments =
                self.static_arrays(origin, &format!("{name}_bytes"), size, vec![bytes]);
            arguments.push(links);
            memory_static(name, "constant", arguments)
        };
        self.define_documented(origin, Visibility::Crate, Vec::new(), kind);
    }

    /// A reference to the room for the pointers that are stored in a global.
    fn slots(&mut self, id: c::GlobalId, size: u64) -> Expr {
        if !self.is_given_pointers(id) {
            return borrow(Expr::Array(Vec::new()), false);
        }
        let wanted = format!("{}_pointers", self.names.globals[id.index()]);
        let name = self.names.claim_value(&wanted);
        let kind = ItemKind::Static {
            name: name.clone(),
            ty: array_of(
                named("memory::Slot"),
                size / self.program.machine.pointer_bytes,
            ),
            value: call("memory::slots", Vec::new()),
        };
        self.define(
            &self.program.global(id).item,
            item(Visibility::Private, kind),
        );
        borrow(path(name), false)
    }

    /// Puts the arrays that make up an object of `size` bytes in a new static, in order, and gives a
    /// reference to each. rustc would give equal literals one address.
    pub fn static_arrays(
        &mut self,
        owner: &c::Item,
        wanted: &str,
        size: u64,
        mut arrays: Vec<(Ty, Expr)>,
    ) -> Vec<Expr> {
        let name = self.names.claim_value(wanted);
        let mut places = vec![path(&name)];
        // With 32 bits the C sees the real address: see `spread` in the support module `memory`.
        let is_seen = self.program.machine.pointer_bytes < 8;
        let is_plain = arrays.len() == 1 && !is_seen;
        let (ty, value) = arrays.pop_if(|_| is_plain).unwrap_or_else(|| {
            let (mut declared, mut fields) = (Vec::new(), Vec::new());
            places.clear();
            for (index, (ty, value)) in arrays.into_iter().enumerate() {
                let part = struct_field(Visibility::Private, &format!("part_{index}"), ty);
                places.push(field(path(&name), &part.name));
                fields.push((part.name.clone(), value));
                declared.push(part);
            }
            let alignment = format!("align({})", 1 << size.trailing_zeros().min(12));
            let layout = ["C", &alignment];
            let name = self.names.claim_type(&format!("{wanted}_layout"));
            let kind = ItemKind::Struct {
                name: name.clone(),
                fields: declared,
            };
            let definition = Item {
                attributes: vec![attribute("repr", &layout[..1 + usize::from(is_seen)])],
                ..item(Visibility::Private, kind)
            };
            self.define(owner, definition);
            let rest = None;
            (named(&name), Expr::Struct { name, fields, rest })
        });
        let kind = ItemKind::Static { name, ty, value };
        self.define(owner, item(Visibility::Private, kind));
        places.into_iter().map(|it| borrow(it, false)).collect()
    }

    /// The name of a string's static, which is defined beside its first user.
    pub fn string_image(&mut self, id: c::StringId, user: &c::Item) -> String {
        if let Some(name) = self.strings.get(&id) {
            return name.clone();
        }
        let name = self
            .names
            .claim_value(&format!("STRING_{}", self.strings.len() + 1));
        let bytes = Expr::Bytes(self.program.strings[id.index()].clone());
        let links = borrow(Expr::Array(Vec::new()), false);
        let kind = memory_static(name.clone(), "constant", vec![bytes, links]);
        self.define(user, item(Visibility::Crate, kind));
        self.strings.insert(id, name.clone());
        name
    }

    fn lay_out(&mut self, value: &c::Expr, at: u64, image: &mut Image, user: &c::Item) {
        if let Some((record, parts, Some(tag))) = self.enum_parts(value) {
            let (_, payload) = self.variant_tagged(record, tag);
            for index in payload.into_iter().chain([c::TAG_FIELD]) {
                let offset = self.program.record(record).fields[index].offset;
                self.lay_out(&parts[index], at + offset, image, user);
            }
            return;
        }
        let bits = match (&value.kind, &value.ty) {
            (ExprKind::Aggregate(parts), ty) => {
                for (index, part) in parts.iter().enumerate() {
                    let offset = match ty {
                        Type::Record(record) => self.program.record(*record).fields[index].offset,
                        _ => index as u64 * self.program.size_of(&part.ty),
                    };
                    self.lay_out(part, at + offset, image, user);
                }
                return;
            }
            (ExprKind::Literal(literal), ty) => bits(*literal, ty),
            (ExprKind::Constant(constant), ty) => bits(self.program.constant(*constant).value, ty),
            _ => {
                let Some((object, offset)) = self.link(value, user) else {
                    return;
                };
                let offset = c::IntType::Usize.wrap(offset, self.program.machine) as u64;
                let to = borrow(path(object), false);
                image.links.push(Expr::Tuple(vec![
                    usize_literal(at),
                    to,
                    usize_literal(offset),
                ]));
                image.links.len() as u128
            }
        };
        let size = self.program.size_of(&value.ty) as usize;
        let bytes = &mut image.bytes[at as usize..][..size];
        bytes.copy_from_slice(&bits.to_le_bytes()[..size]);
        if self.program.machine.big_endian {
            bytes.reverse();
        }
    }

    /// The static that a constant pointer points into, and how many bytes in.
    fn link(&mut self, pointer: &c::Expr, user: &c::Item) -> Option<(String, i128)> {
        match &pointer.kind {
            ExprKind::Cast(inner) => self.link(inner, user),
            ExprKind::AddressOf(place) => self.link_to(place, user),
            ExprKind::Offset(inner, direction, count) => {
                let (object, offset) = self.link(inner, user)?;
                let distance = self.bytes_in(count, pointer.ty.pointee()?)?;
                Some((
                    object,
                    if *direction == Direction::Forward {
                        offset + distance
                    } else {
                        offset - distance
                    },
                ))
            }
            _ => None,
        }
    }

    fn link_to(&mut self, place: &c::Place, user: &c::Item) -> Option<(String, i128)> {
        let (base, distance) = match &place.kind {
            PlaceKind::Global(global) => {
                return Some((self.names.globals[global.index()].clone(), 0));
            }
            PlaceKind::String(string) => return Some((self.string_image(*string, user), 0)),
            PlaceKind::Deref(pointer) => return self.link(pointer, user),
            PlaceKind::Index(array, index) => (array, self.bytes_in(index, &place.ty)?),
            PlaceKind::Field(base, index) => match base.ty {
                Type::Record(record) => (
                    base,
                    self.program.record(record).fields[*index].offset.into(),
                ),
                _ => return None,
            },
            PlaceKind::Local(_) => return None,
        };
        self.link_to(base, user)
            .map(|(object, offset)| (object, offset + distance))
    }

    fn bytes_in(&self, count: &c::Expr, element: &Type) -> Option<i128> {
        Some(c::constant_value(self.program, count)? * i128::from(self.program.size_of(element)))
    }
}

fn bits(literal: Literal, ty: &Type) -> u128 {
    match literal {
        Literal::Bool(value) => value.into(),
        Literal::Int(value, _) => value as u128,
        Literal::Float(value) if let Type::Float(float) = ty => float.bits_of(value).into(),
        Literal::Float(value) => value.to_bits().into(),
    }
}

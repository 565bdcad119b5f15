//! Globals and strings that counted pointers reach, as the bytes that C would lay out.

use std::collections::BTreeMap;

use super::cells::define_cells;
use crate::minic::{self as c, Direction, ExprKind, Literal, PlaceKind, Type};
use crate::rust::generate::generator::Generator;
use crate::rust::generate::types::Types;
use crate::rust::syntax::*;

/// The static of each string literal that counted pointers point at.
#[derive(Default)]
pub struct Strings(BTreeMap<c::StringId, String>);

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

pub fn define_global(generator: &mut Generator, id: c::GlobalId) {
    let types = generator.types;
    let global = types.program.global(id);
    let (origin, size) = (&global.item, types.program.size_of(&global.ty));
    let name = types.names.globals[id.index()].clone();
    let mut image = Image {
        bytes: vec![0; size as usize],
        links: Vec::new(),
    };
    lay_out(generator, &global.value, 0, &mut image, origin);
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
    } else if types.plan.is_mutable(id) {
        let cells = define_cells(generator, global, &name, image.bytes);
        memory_static(
            name,
            "mutable",
            vec![cells, links, slots(generator, id, size)],
        )
    } else {
        let bytes = (array_of(named("u8"), size), deref(Expr::Bytes(image.bytes)));
        let mut arguments = static_arrays(
            generator,
            origin,
            &format!("{name}_bytes"),
            size,
            vec![bytes],
        );
        arguments.push(links);
        memory_static(name, "constant", arguments)
    };
    generator.define_documented(origin, Visibility::Crate, Vec::new(), kind);
}

/// A reference to the room for the pointers that are stored in a global.
fn slots(generator: &mut Generator, id: c::GlobalId, size: u64) -> Expr {
    let types = generator.types;
    if !types.plan.is_given_pointers(id) {
        return borrow(Expr::Array(Vec::new()), false);
    }
    let wanted = format!("{}_pointers", types.names.globals[id.index()]);
    let name = generator.output.claim_value(&wanted);
    let kind = ItemKind::Static {
        name: name.clone(),
        ty: array_of(
            named("memory::Slot"),
            size / types.program.machine.pointer_bytes,
        ),
        value: call("memory::slots", Vec::new()),
    };
    generator.define(&types.program.global(id).item, Visibility::Private, kind);
    borrow(path(name), false)
}

/// Puts the arrays that make up an object of `size` bytes in a new static, in order, and gives a
/// reference to each. rustc would give equal literals one address.
pub fn static_arrays(
    generator: &mut Generator,
    owner: &c::Item,
    wanted: &str,
    size: u64,
    mut arrays: Vec<(Ty, Expr)>,
) -> Vec<Expr> {
    let name = generator.output.claim_value(wanted);
    let mut places = vec![path(&name)];
    // With 32 bits the C sees the real address: see `spread` in the support module `memory`.
    let is_seen = generator.types.program.machine.pointer_bytes < 8;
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
        let mut layout = vec![attribute("C", &[])];
        layout.extend(is_seen.then(|| alignment(1 << size.trailing_zeros().min(12))));
        let name = generator.output.claim_type(&format!("{wanted}_layout"));
        let kind = ItemKind::Struct {
            name: name.clone(),
            fields: declared,
        };
        let definition = Item {
            attributes: vec![Attribute::List("repr", layout)],
            ..item(Visibility::Private, kind)
        };
        generator.output.define(owner, definition);
        let rest = None;
        (named(&name), Expr::Struct { name, fields, rest })
    });
    let kind = ItemKind::Static { name, ty, value };
    generator.define(owner, Visibility::Private, kind);
    places.into_iter().map(|it| borrow(it, false)).collect()
}

/// The name of a string's static, which is defined beside its first user.
pub fn string_image(generator: &mut Generator, id: c::StringId, user: &c::Item) -> String {
    if let Some(name) = generator.strings.0.get(&id) {
        return name.clone();
    }
    let name = generator
        .output
        .claim_value(&format!("STRING_{}", generator.strings.0.len() + 1));
    let bytes = Expr::Bytes(generator.types.program.strings[id.index()].clone());
    let links = borrow(Expr::Array(Vec::new()), false);
    let kind = memory_static(name.clone(), "constant", vec![bytes, links]);
    generator.define(user, Visibility::Crate, kind);
    generator.strings.0.insert(id, name.clone());
    name
}

fn lay_out(generator: &mut Generator, value: &c::Expr, at: u64, image: &mut Image, user: &c::Item) {
    let types = generator.types;
    if let Some((record, parts, Some(tag))) = types.enum_parts(value) {
        let (_, payload) = types.variant_tagged(record, tag);
        for index in payload.into_iter().chain([c::TAG_FIELD]) {
            let offset = types.program.record(record).fields[index].offset;
            lay_out(generator, &parts[index], at + offset, image, user);
        }
        return;
    }
    let bits = match (&value.kind, &value.ty) {
        (ExprKind::Aggregate(parts), ty) => {
            for (index, part) in parts.iter().enumerate() {
                let offset = match ty {
                    Type::Record(record) => types.program.record(*record).fields[index].offset,
                    _ => index as u64 * types.program.size_of(&part.ty),
                };
                lay_out(generator, part, at + offset, image, user);
            }
            return;
        }
        (ExprKind::Literal(literal), ty) => bits(*literal, ty),
        (ExprKind::Constant(constant), ty) => bits(types.program.constant(*constant).value, ty),
        _ => {
            let Some((object, offset)) = link(generator, value, user) else {
                return;
            };
            let offset = c::IntType::Usize.wrap(offset, types.program.machine) as u64;
            let to = borrow(path(object), false);
            image.links.push(Expr::Tuple(vec![
                usize_literal(at),
                to,
                usize_literal(offset),
            ]));
            image.links.len() as u128
        }
    };
    let size = types.program.size_of(&value.ty) as usize;
    let bytes = &mut image.bytes[at as usize..][..size];
    bytes.copy_from_slice(&bits.to_le_bytes()[..size]);
    if types.program.machine.big_endian {
        bytes.reverse();
    }
}

/// The static that a constant pointer points into, and how many bytes in.
fn link(generator: &mut Generator, pointer: &c::Expr, user: &c::Item) -> Option<(String, i128)> {
    match &pointer.kind {
        ExprKind::Cast(inner) => link(generator, inner, user),
        ExprKind::AddressOf(place) => link_to(generator, place, user),
        ExprKind::Offset(inner, direction, count) => {
            let (object, offset) = link(generator, inner, user)?;
            let distance = bytes_in(generator.types, count, pointer.ty.pointee()?)?;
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

fn link_to(generator: &mut Generator, place: &c::Place, user: &c::Item) -> Option<(String, i128)> {
    let types = generator.types;
    let (base, distance) = match &place.kind {
        PlaceKind::Global(global) => {
            return Some((types.names.globals[global.index()].clone(), 0));
        }
        PlaceKind::String(string) => return Some((string_image(generator, *string, user), 0)),
        PlaceKind::Deref(pointer) => return link(generator, pointer, user),
        PlaceKind::Index(array, index) => (array, bytes_in(types, index, &place.ty)?),
        PlaceKind::Field(base, index) => match base.ty {
            Type::Record(record) => (
                base,
                types.program.record(record).fields[*index].offset.into(),
            ),
            _ => return None,
        },
        PlaceKind::Local(_) => return None,
    };
    link_to(generator, base, user).map(|(object, offset)| (object, offset + distance))
}

fn bytes_in(types: &Types, count: &c::Expr, element: &Type) -> Option<i128> {
    Some(c::constant_value(types.program, count)? * i128::from(types.program.size_of(element)))
}

fn bits(literal: Literal, ty: &Type) -> u128 {
    match literal {
        Literal::Bool(value) => value.into(),
        Literal::Int(value, _) => value as u128,
        Literal::Float(value) if let Type::Float(float) = ty => float.bits_of(value).into(),
        Literal::Float(value) => value.to_bits().into(),
    }
}

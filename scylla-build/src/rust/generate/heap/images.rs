//! Globals and strings that heap pointers reach, as the bytes that C would lay out.

use super::cells::define_cells;
use super::layouts::stored_ty;
use super::statics::address_literal;
use crate::minic::{self as c, Direction, ExprKind, Literal, PlaceKind, Type};
use crate::plan::Object;
use crate::rust::generate::generator::Generator;
use crate::rust::generate::types::Types;
use crate::rust::syntax::*;

struct Image {
    /// Without the zeros at its end.
    bytes: Vec<u8>,
    /// The pointers that are only known at run time, in a library that is linked with C.
    links: Vec<Expr>,
}

/// A global or a string that a constant pointer points into.
struct Target {
    object: Object,
    name: String,
    size: u64,
}

impl Target {
    fn global(types: &Types, id: c::GlobalId) -> Target {
        Target {
            object: Object::Global(id),
            name: types.names.globals[id.index()].clone(),
            size: types.program.size_of(&types.program.global(id).ty),
        }
    }

    fn string(types: &Types, id: c::StringId, name: String) -> Target {
        let size = types.program.strings[id.index()].len() as u64;
        let object = Object::String(id);
        Target { object, name, size }
    }

    /// `None` in a library that is linked with C.
    fn address(&self, generator: &mut Generator) -> Option<u64> {
        let is_chosen = generator.types.program.externals.prefix.is_none();
        is_chosen.then(|| {
            generator
                .statics
                .address(self.object, &self.name, self.size)
        })
    }

    /// The static for contents that `constructor` takes.
    fn defined(
        self,
        generator: &mut Generator,
        ty: Ty,
        constructor: &str,
        contents: Expr,
        links: Expr,
    ) -> ItemKind {
        let arguments = match self.address(generator) {
            Some(address) => vec![address_literal(address), contents],
            None => vec![contents, links],
        };
        global_static(self.name, ty, constructor, arguments)
    }
}

fn global_static(name: String, ty: Ty, constructor: &str, arguments: Vec<Expr>) -> ItemKind {
    let object = call(&format!("memory::Static::{constructor}"), arguments);
    ItemKind::Static {
        name,
        ty: generic("Global", ty),
        value: call("Global::new", vec![object]),
    }
}

pub fn define_global(generator: &mut Generator, id: c::GlobalId) {
    let types = generator.types;
    let (global, target) = (types.program.global(id), Target::global(types, id));
    let (origin, ty) = (&global.item, stored_ty(types, &global.ty));
    let (bytes, links) = (Vec::new(), Vec::new());
    let mut image = Image { bytes, links };
    lay_out(generator, &global.value, 0, &mut image, origin);
    let Image { mut bytes, links } = image;
    let links = define_links(generator, origin, &target.name, links);
    let kind = if let Some(c::Crossing::Global(source)) = origin.crossing {
        let mut arguments = vec![
            path(format!("ffi::global_{source}")),
            usize_literal(target.size),
        ];
        arguments.extend(global.declared_const.then_some(links));
        let constructor = match global.declared_const {
            true => "foreign_constant",
            false => "foreign",
        };
        global_static(target.name, ty, constructor, arguments)
    } else if types.plan.is_mutable(id) {
        let cells = define_cells(generator, global, &target.name, bytes);
        target.defined(generator, ty, "mutable", cells, links)
    } else {
        bytes.resize(target.size as usize, 0);
        target.defined(generator, ty, "constant", Expr::Bytes(bytes), links)
    };
    generator.define_documented(origin, Visibility::Crate, Vec::new(), kind);
}

fn no_links() -> Expr {
    borrow(Expr::Array(Vec::new()), false)
}

/// Gives a reference to them. Written in place, they would be a temporary.
fn define_links(
    generator: &mut Generator,
    origin: &c::Item,
    owner: &str,
    links: Vec<Expr>,
) -> Expr {
    if links.is_empty() {
        return no_links();
    }
    let name = generator.output.claim_value(&format!("{owner}_pointers"));
    let kind = ItemKind::Static {
        name: name.clone(),
        ty: array_of(named("memory::Relocation"), links.len() as u64),
        value: Expr::Array(links),
    };
    generator.define(origin, Visibility::Private, kind);
    borrow(path(name), false)
}

/// The name of a string's static, which is defined beside its first user.
pub fn string_image(generator: &mut Generator, id: c::StringId, user: &c::Item) -> String {
    let (types, strings) = (generator.types, &generator.statics.strings);
    if let Some(name) = strings.get(&id) {
        return name.clone();
    }
    let name = (generator.output).claim_value(&format!("STRING_{}", strings.len() + 1));
    let target = Target::string(types, id, name.clone());
    let (ty, bytes) = (
        array_of(named("u8"), target.size),
        types.program.strings[id.index()].clone(),
    );
    let kind = target.defined(generator, ty, "constant", Expr::Bytes(bytes), no_links());
    generator.define(user, Visibility::Crate, kind);
    generator.statics.strings.insert(id, name.clone());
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
        _ if let ExprKind::FromAddress(number) = &value.without_casts().kind => {
            return lay_out(generator, number, at, image, user);
        }
        _ => {
            let Some((target, offset)) = link(generator, value, user) else {
                return;
            };
            let offset = c::IntType::Usize.wrap(offset, types.program.machine) as u64;
            let Some(address) = target.address(generator) else {
                let to = borrow(field(path(target.name), "0"), false);
                let link = vec![usize_literal(at), to, usize_literal(offset)];
                return image.links.push(Expr::Tuple(link));
            };
            address.wrapping_add(offset).into()
        }
    };
    if bits == 0 {
        return;
    }
    let (at, size) = (at as usize, types.program.size_of(&value.ty) as usize);
    image.bytes.resize(image.bytes.len().max(at + size), 0);
    let bytes = &mut image.bytes[at..][..size];
    bytes.copy_from_slice(&bits.to_le_bytes()[..size]);
    if types.program.machine.big_endian {
        bytes.reverse();
    }
}

/// The static that a constant pointer points into, and how many bytes in.
fn link(generator: &mut Generator, pointer: &c::Expr, user: &c::Item) -> Option<(Target, i128)> {
    match &pointer.kind {
        ExprKind::Cast(inner) | ExprKind::Address(inner) => link(generator, inner, user),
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

fn link_to(generator: &mut Generator, place: &c::Place, user: &c::Item) -> Option<(Target, i128)> {
    let types = generator.types;
    let (base, distance) = match &place.kind {
        PlaceKind::Global(global) => return Some((Target::global(types, *global), 0)),
        PlaceKind::String(string) => {
            let name = string_image(generator, *string, user);
            return Some((Target::string(types, *string, name), 0));
        }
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

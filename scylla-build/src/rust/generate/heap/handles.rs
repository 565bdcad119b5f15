//! The types of the pointers that Rust callers hold.

use std::collections::BTreeSet;

use super::accessors::{self, accessor};
use super::layouts::note_stored;
use super::passing::heap;
use crate::analysis::Holder;
use crate::minic::{self as c, RecordKind, Type};
use crate::plan::{Parameter, Passing};
use crate::rust::generate::frame::Frame;
use crate::rust::generate::generator::Generator;
use crate::rust::generate::types::Types;
use crate::rust::syntax::*;

const LINK: &str = "link";

/// In a method of a handle.
pub(super) fn link() -> Expr {
    field(parameter(0), LINK)
}

/// The handle for a pointer of this type.
pub(super) fn handle_ty(types: &Types, pointer: &Type) -> Ty {
    let pointee = pointer.pointee_or_self();
    let item = match pointee.innermost() {
        Type::Record(record) if let Some(name) = types.names.handles.get(record) => {
            return named(name);
        }
        inner @ Type::Pointer(_) => generic("Option", handle_ty(types, inner)),
        _ => {
            note_stored(types, pointee);
            types.ty(pointee)
        }
    };
    generic("Handle", item)
}

/// What a caller means by the struct's name.
pub fn public_record_ty(types: &Types, record: c::RecordId) -> Ty {
    let handle = types.names.handles.get(&record);
    match handle.filter(|_| !types.plan.records_held_by_value().contains(&record)) {
        Some(handle) => named(handle),
        None => types.ty(&Type::Record(record)),
    }
}

pub fn handle_parameter_ty(frame: &Frame, position: usize, parameter: &Parameter) -> Ty {
    let holder = Holder::Local(frame.variant.key.function, c::LocalId(position as u32));
    let types = frame.types;
    let declared = (types.forms.handles).type_of(&holder, &frame.function.locals[position].ty);
    let ty = match parameter.passing {
        Passing::Slot => reference(
            generic("Option", handle_ty(types, declared.pointee_or_self())),
            true,
        ),
        _ => reference(handle_ty(types, declared), false),
    };
    option_if(parameter.root.shape.optional, ty)
}

/// An `Option` of a reference to the handle that is passed, or that a slot starts with.
pub(super) fn as_optional_handle(argument: Expr, parameter: &Parameter) -> Expr {
    match (parameter.passing, parameter.root.shape.optional) {
        (Passing::Slot, true) => method(
            as_deref(argument, false),
            "and_then",
            vec![path("Option::as_ref")],
        ),
        (Passing::Slot, false) => method(argument, "as_ref", Vec::new()),
        (_, true) => argument,
        (_, false) => some(argument),
    }
}

/// An `Option` of a handle of this type.
fn handle_for(handle: Ty, pointer: Expr) -> Expr {
    let arguments = vec![handle, named("_")];
    call("memory::handle", vec![pointer, heap()]).with_types(arguments)
}

/// The public result and its type, given the variant's.
pub fn handle_result(frame: &mut Frame, value: Expr, ty: Ty, is_optional: bool) -> (Expr, Ty) {
    let (types, result) = (frame.types, &frame.function.result);
    // Otherwise the variant gives only null, or never returns.
    let pointer = (types.ty(result) == ty).then_some(value);
    let pointer = pointer.unwrap_or_else(|| frame.generator.zero(result));
    let holder = Holder::Result(frame.variant.key.function);
    let ty = handle_ty(types, types.forms.handles.type_of(&holder, result));
    let handle = handle_for(ty.clone(), pointer);
    let expected = || {
        method(
            handle.clone(),
            "expect",
            vec![Expr::Str("out of memory".into())],
        )
    };
    let value = if is_optional {
        handle.clone()
    } else {
        expected()
    };
    (value, option_if(is_optional, ty))
}

/// Does nothing unless pointers to the struct are handles.
pub fn define_handle(generator: &mut Generator, id: c::RecordId) {
    let types = generator.types;
    let (record, Some(name)) = (types.program.record(id), types.names.handles.get(&id)) else {
        return;
    };
    let (own, link_ty) = (named(name), named("memory::Link"));
    let definition = ItemKind::Struct {
        name: name.clone(),
        fields: vec![struct_field(Visibility::Crate, LINK, link_ty.clone())],
    };
    let derives = attribute("derive", &["Clone", "Debug", "PartialEq", "Eq", "Hash"]);
    generator.define_documented(&record.item, Visibility::Public, vec![derives], definition);

    let wrapped = only(Expr::Struct {
        name: name.clone(),
        fields: vec![(LINK.into(), parameter(0))],
        rest: None,
    });
    let from = function(
        "from_link",
        vec![Variable::new(LINK, link_ty.clone())],
        Some(own.clone()),
        wrapped,
    );
    let receiver = vec![Variable::new("self", reference(own.clone(), false))];
    let to = function(
        LINK,
        receiver,
        Some(reference(link_ty.clone(), false)),
        only(borrow(link(), false)),
    );
    let into = function(
        "into_link",
        vec![Variable::new("self", own.clone())],
        Some(link_ty),
        only(link()),
    );
    let conversions = [
        ItemKind::Function(from),
        ItemKind::Method(to),
        ItemKind::Method(into),
    ];
    let conversions = conversions.map(|it| item(Visibility::Private, it)).to_vec();
    let mut implement = |of_trait, items| {
        (generator.output).define(&record.item, implementation(of_trait, own.clone(), items));
    };
    implement(Some("memory::AnyHandle"), conversions);
    if record.is_shown {
        let one = new_memory(record, usize_literal(1));
        implement(Some("Default"), vec![default_function(own.clone(), one)]);
    }
    implement(None, methods(types, id, &own));
}

fn new_memory(record: &c::Record, count: Expr) -> Expr {
    generic_call(
        "memory::Link::zeroed",
        vec![count, usize_literal(record.size)],
    )
    .impure()
}

/// The C's fields have the first pick of names.
fn methods(types: &Types, id: c::RecordId, own: &Ty) -> Vec<Item> {
    let record = types.program.record(id);
    let mut taken = BTreeSet::from(["clone".to_owned(), "default".to_owned()]);
    let mut methods = match record.kind {
        RecordKind::Struct if record.is_shown => accessors::of_handle(types, id, own, &mut taken),
        _ => Vec::new(),
    };
    let receiver = || ("self", reference(own.clone(), false));
    let mut add = |name, docs: &str, signature, body| {
        accessor(&mut taken, name, vec![docs.into()], signature, body)
    };
    let moved = |bytes| only(method(link(), "moved", vec![bytes]));
    let docs = "The same memory, as a cast in C sees it.";
    let mut cast_to = add(
        "cast",
        docs,
        (vec![receiver()], Some(named("H"))),
        moved(usize_literal(0)),
    );
    cast_to.kind = ItemKind::Generic(vec!["H: memory::AnyHandle".into()], Box::new(cast_to.kind));
    methods.push(cast_to);
    if !record.is_shown {
        return methods;
    }
    let docs = "The first of `count` new ones, all zero.";
    let signature = (vec![("count", named("usize"))], Some(own.clone()));
    methods.push(add(
        "array",
        docs,
        signature,
        only(new_memory(record, parameter(0))),
    ));
    let bytes = method(
        cast(parameter(1), "usize"),
        "wrapping_mul",
        vec![usize_literal(record.size)],
    );
    let signature = (
        vec![receiver(), ("count", named("isize"))],
        Some(own.clone()),
    );
    methods.push(add(
        "offset",
        "C's `pointer + count`.",
        signature,
        moved(bytes),
    ));
    let ty = Type::Record(id);
    let is_plain = !types.program.holds_pointer(&ty);
    if is_plain
        && (record.kind != RecordKind::Struct || types.plan.records_held_by_value().contains(&id))
    {
        note_stored(types, &ty);
        let read = only(method(link(), "read", vec![usize_literal(0)]));
        methods.push(add(
            "read",
            "C's `*pointer`.",
            (vec![receiver()], Some(types.ty(&ty))),
            read,
        ));
        let write = method(link(), "write", vec![usize_literal(0), parameter(1)]).impure();
        let signature = (vec![receiver(), ("value", types.ty(&ty))], None);
        let body = block_of(vec![Stmt::Expr(write)]);
        methods.push(add("write", "C's `*pointer = value`.", signature, body));
    }
    methods
}

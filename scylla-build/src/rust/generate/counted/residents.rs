//! What a resident struct has beyond C's fields: its home, its buffers and their accessors.

use std::collections::BTreeSet;

use super::layouts::note_stored;
use crate::analysis::FieldId;
use crate::minic::{self as c, Type};
use crate::plan;
use crate::rust::generate::generator::Generator;
use crate::rust::generate::literals::number_name;
use crate::rust::generate::types::Types;
use crate::rust::names::unique;
use crate::rust::syntax::*;

/// A field that C does not have.
pub struct Companion {
    pub name: String,
    pub ty: Ty,
    pub empty: Expr,
    /// The pointer field that it is the buffer of, and the type of its items.
    buffer_of: Option<(FieldId, Type)>,
}

/// A field of `self`.
fn own(name: &str) -> Expr {
    field(parameter(0), name)
}

fn method_item(
    visibility: Visibility,
    name: &str,
    parameters: Vec<(&str, Ty)>,
    result: Option<Ty>,
    body: Block,
) -> Item {
    let variables = parameters
        .into_iter()
        .map(|(name, ty)| Variable::new(name, ty));
    let method = function(name, variables.collect(), result, body);
    item(visibility, ItemKind::Method(method))
}

/// The home comes last. Empty unless the struct is resident.
pub fn companions(types: &Types, record: c::RecordId) -> Vec<Companion> {
    if types.forms.resident(record).is_none() {
        return Vec::new();
    }
    let count = types.program.record(record).fields.len();
    let is_taken =
        |name: &str| (0..count).any(|index| types.names.field(FieldId { record, index }) == name);
    let buffer = |(id, element): (FieldId, Type)| Companion {
        name: unique(&format!("{}_buffer", types.names.field(id)), is_taken),
        ty: generic("resident::Buffer", named(number_name(&element))),
        empty: call("resident::buffer", Vec::new()),
        buffer_of: Some((id, element)),
    };
    let home = Companion {
        name: unique("home", is_taken),
        ty: generic("resident::Home", types.record_ty(record)),
        empty: call("resident::home", Vec::new()),
        buffer_of: None,
    };
    let buffers = plan::buffer_fields(types.program, &types.plan.analysis, record);
    buffers.into_iter().map(buffer).chain([home]).collect()
}

pub fn implement_companions(generator: &mut Generator, record: c::RecordId) {
    let types = generator.types;
    let companions = companions(types, record);
    let Some((home, buffers)) = companions.split_last() else {
        return;
    };
    note_stored(types, &Type::Record(record));
    let ty = types.record_ty(record);
    let receiver = || ("self", reference(ty.clone(), true));
    let (mut lend, mut refresh) = (Vec::new(), Vec::new());
    for id in types.field_ids(record) {
        let name = types.names.field(id);
        refresh.push(Stmt::Assign(own(name), field(parameter(1), name)));
    }
    for buffer in buffers {
        let on_buffer =
            |action| Stmt::Expr(place_method(own(&buffer.name), true, action, Vec::new()).impure());
        lend.push(on_buffer("lend"));
        refresh.push(on_buffer("take_back"));
    }
    let found = only(borrow(own(&home.name), true));
    let methods = vec![
        method_item(
            Visibility::Private,
            "home",
            vec![receiver()],
            Some(reference(home.ty.clone(), true)),
            found,
        ),
        method_item(
            Visibility::Private,
            "lend_buffers",
            vec![receiver()],
            None,
            block_of(lend),
        ),
        method_item(
            Visibility::Private,
            "refresh",
            vec![receiver(), ("changed", ty.clone())],
            None,
            block_of(refresh),
        ),
    ];
    generator.implement(record, Some("resident::Resident"), methods);
    let mut taken = BTreeSet::from(["clone".to_owned(), "default".to_owned()]);
    let mut methods = Vec::new();
    for buffer in buffers {
        methods.append(&mut accessors(types, &ty, buffer, &mut taken));
    }
    if !methods.is_empty() {
        generator.implement(record, None, methods);
    }
}

fn accessors(
    types: &Types,
    owner: &Ty,
    buffer: &Companion,
    taken: &mut BTreeSet<String>,
) -> Vec<Item> {
    let Some((id, element)) = &buffer.buffer_of else {
        return Vec::new();
    };
    let name = types.names.field(*id);
    let items = reference(slice_of(named(number_name(element))), false);
    let on_buffer = |mutable, action, argument| {
        place_method(own(&buffer.name), mutable, action, vec![argument])
    };
    let cursor = || borrow(own(name), false);
    let half = |which| field(on_buffer(false, "split", cursor()), which);
    let mut accessor = |wanted: String, docs: String, parameters, result, body| {
        let name = unique(&wanted, |name| taken.contains(name));
        taken.insert(name.clone());
        Item {
            docs: vec![docs],
            ..method_item(Visibility::Public, &name, parameters, result, body)
        }
    };
    let set = Stmt::Assign(own(name), on_buffer(true, "set", parameter(1)).impure());
    let rest = if *element == Type::U8 {
        on_buffer(false, "rest", cursor())
    } else {
        half("1")
    };
    let receiver = |mutable| ("self", reference(owner.clone(), mutable));
    vec![
        accessor(
            format!("set_{name}"),
            format!("Points `{name}` at the start of a copy of `items`, which the struct keeps."),
            vec![receiver(true), ("items", items.clone())],
            None,
            block_of(vec![set]),
        ),
        accessor(
            name.into(),
            format!("The items from `{name}` on."),
            vec![receiver(false)],
            Some(items.clone()),
            only(rest),
        ),
        accessor(
            format!("before_{name}"),
            format!("The items that `{name}` has moved past since it was set."),
            vec![receiver(false)],
            Some(items),
            only(half("0")),
        ),
    ]
}

//! The methods by which a caller reaches what is no field of a struct: the members of a union,
//! bit-fields, and its bytes. No translated code uses them, so they have a module of their own.

mod accessors;
mod bytes;

use std::collections::BTreeSet;

use super::generator::Output;
use super::mentioned::{hidden_types, owner};
use super::modules::name_of;
use super::naming::{Names, Namespace};
use super::types::Types;
use crate::minic::{self as c, RecordKind, Type};
use crate::rust::names::unique;
use crate::rust::syntax::*;

pub const MODULE: &str = "c_members";

/// Translated code calls these on a struct, and a method of its own would come first.
const TRAIT_METHODS: [&str; 2] = ["clone", "clone_from"];

/// They object to the C's names.
const ALLOWED_LINTS: [&[&str]; 2] = [
    &["clippy::len_without_is_empty", "clippy::new_ret_no_self"],
    &[
        "clippy::should_implement_trait",
        "clippy::wrong_self_convention",
    ],
];

/// The items of the module, for the types that the root exports.
pub fn items(types: &Types, output: &mut Output) -> Vec<Item> {
    let defined = Vec::from_iter(output.items_mut().map(|it| &*it));
    // An item of that name would be imported for nothing.
    let result = unique("R", |name| {
        defined.iter().any(|it| name_of(it) == Some(name))
    });
    let (mut items, mut with_pointers) = (Vec::new(), Vec::new());
    for id in types.program.record_ids() {
        let record = types.program.record(id);
        if record.kind != RecordKind::Struct {
            continue;
        }
        let (name, ty) = (&types.names.records[id.index()], types.record_ty(id));
        let is_numbers = is_numbers(types.program, &Type::Record(id));
        if record.members.encoded.is_empty() && !is_numbers {
            continue;
        }
        let mut names = taken_methods(name, &defined);
        let accessors = accessors::of(types, id, &mut names);
        with_pointers.extend(accessors.use_pointer_cells.then_some(name));
        if !accessors.methods.is_empty() {
            let mut block = implementation(None, ty.clone(), accessors.methods);
            block.attributes = ALLOWED_LINTS.map(|it| attribute("allow", it)).into();
            items.push(block);
        }
        if is_numbers {
            items.push(implementation(
                None,
                ty,
                bytes::methods(types, id, &result, &mut names),
            ));
            items.push(bytes::layout(types, id));
        }
    }
    let all = defined.iter().copied().chain(&items);
    let hidden = hidden_types(types.program, types.names, all);
    let hidden = BTreeSet::from_iter(hidden.into_iter().map(String::from));
    items.retain(|it| owner(&it.kind).is_none_or(|name| !hidden.contains(name)));
    if with_pointers.iter().any(|&it| !hidden.contains(it)) {
        items.push(bytes::pointer_as_cell(types));
    }
    items
}

pub fn unions(program: &c::Program, names: &Names) -> Unions {
    let all = std::iter::zip(&names.records, &program.records);
    all.filter(|(_, record)| !record.members.parts.is_empty())
        .map(|(name, record)| (name.clone(), record.members.parts.clone()))
        .collect()
}

/// Whether it has the trait of that name. An enum or a tuple is not laid out field by field.
fn is_numbers(program: &c::Program, ty: &Type) -> bool {
    let &Type::Record(id) = ty.innermost() else {
        return true;
    };
    let record = program.record(id);
    record.kind == RecordKind::Struct
        && record.members.are_all_numbers
        && record.fields.iter().all(|it| is_numbers(program, &it.ty))
}

fn taken_methods(record: &str, defined: &[&Item]) -> Namespace {
    let mut names = Namespace::default();
    names.reserve(&TRAIT_METHODS);
    for item in defined.iter().filter(|it| owner(&it.kind) == Some(record)) {
        if let ItemKind::Impl {
            of_trait: None,
            items,
            ..
        } = item.kind.plain()
        {
            for member in items {
                if let ItemKind::Const { name, .. }
                | ItemKind::Function(Function { name, .. })
                | ItemKind::Method(Function { name, .. }) = member.kind.plain()
                {
                    names.reserve(&[name]);
                }
            }
        }
    }
    names
}

fn receiver(types: &Types, id: c::RecordId, mutable: bool) -> Variable {
    Variable::new("self", reference(types.record_ty(id), mutable))
}

fn statement(value: Expr) -> Block {
    block_of(vec![Stmt::Expr(value.impure())])
}

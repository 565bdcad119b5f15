//! Constants, aliases, statics and the definitions of types.

mod constants;
mod enums;
mod records;
mod views;

use std::collections::BTreeSet;

use super::generator::Generator;
use super::literals::literal;
use super::{contexts, heap};
use crate::minic::{RecordKind, Type};
use crate::plan::{self, Form, Object};
use crate::rust::syntax::*;

/// Comes after the functions, which say what accessors and layouts are needed.
pub fn define_all(generator: &mut Generator) {
    let types = generator.types;
    for (constant, name) in types.program.constants.iter().zip(&types.names.constants) {
        let kind = ItemKind::Const {
            name: name.clone(),
            ty: types.ty(&constant.ty),
            value: literal(constant.value, &constant.ty),
        };
        generator.define_as_in_c(&constant.item, kind);
    }
    define_aliases(generator);
    define_globals(generator);
    constants::define_public(generator);
    define_records(generator);
}

fn define_aliases(generator: &mut Generator) {
    let types = generator.types;
    for (alias, name) in types.program.aliases.iter().zip(&types.names.aliases) {
        let (name, ty) = (name.clone(), types.ty_in(&alias.ty, &Form::Offset));
        if types.borrows(&alias.ty) {
            views::define_alias(generator, &alias.item, name, &alias.ty);
            continue;
        }
        let ty = match alias.ty {
            Type::Record(record) => heap::public_record_ty(types, record),
            _ => ty,
        };
        // A typedef such as `u8` says nothing new, and Rust has the name already.
        if ty != named(&alias.item.name) {
            generator.define_as_in_c(&alias.item, ItemKind::Alias { name, ty });
        }
    }
}

fn define_globals(generator: &mut Generator) {
    let types = generator.types;
    for id in types.program.global_ids() {
        if types.forms.is_in_heap(Object::Global(id)) {
            heap::define_global(generator, id);
            continue;
        }
        let global = types.program.global(id);
        let kind = ItemKind::Static {
            name: types.names.globals[id.index()].clone(),
            ty: types.ty_in(&global.ty, &Form::Offset),
            value: generator.initialiser(&global.value),
        };
        constants::define_global(generator, id, kind);
    }
}

fn define_records(generator: &mut Generator) {
    let types = generator.types;
    let placements = plan::placements(types.plan);
    for id in types.program.record_ids() {
        if types.borrows(&Type::Record(id)) {
            views::define(generator, id);
        }
        match types.program.record(id).kind {
            RecordKind::Struct | RecordKind::Slice { .. } => {
                let placement = placements.get(&id).copied().unwrap_or_default();
                records::define_struct(generator, id, placement);
            }
            RecordKind::Tuple => records::define_tuple(generator, id),
            RecordKind::Enum(_) => enums::define(generator, id),
            RecordKind::Absorbed => {}
        }
        let mut methods = BTreeSet::from(["clone".to_owned(), "default".to_owned()]);
        contexts::implement(generator, id, &mut methods);
        heap::implement_companions(generator, id, &mut methods);
        heap::define_handle(generator, id);
    }
}

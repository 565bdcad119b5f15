//! The fields that a struct has beyond C's, because a caller holds it and it points into a heap.

use std::collections::BTreeSet;

use super::{accessors, anchors, residents};
use crate::analysis::FieldId;
use crate::fixpoint::reachable;
use crate::minic::{self as c, Type};
use crate::plan;
use crate::rust::generate::generator::Generator;
use crate::rust::generate::literals::number_name;
use crate::rust::generate::types::Types;
use crate::rust::names::unique;
use crate::rust::syntax::*;

pub struct Companion {
    pub name: String,
    pub ty: Ty,
    pub empty: Expr,
    pub(super) role: Role,
}

pub(super) enum Role {
    Anchor,
    Home,
    /// Of this pointer field, with items of this type.
    Buffer(FieldId, Type),
}

/// The anchor comes first, and then any home.
pub fn companions(types: &Types, record: c::RecordId) -> Vec<Companion> {
    let is_resident = types.forms.resident(record).is_some();
    if !is_resident && !types.plan.heaps.anchored.contains(&record) {
        return Vec::new();
    }
    let is_taken = |name: &str| {
        types
            .field_ids(record)
            .any(|it| types.names.field(it) == name)
    };
    let companion = |wanted: &str, name: &str, arguments, role| Companion {
        name: unique(wanted, is_taken),
        ty: Ty::Named(name.into(), arguments),
        empty: call(&format!("{name}::default"), Vec::new()),
        role,
    };
    let mut all = vec![companion(
        "anchor",
        "memory::Anchor",
        Vec::new(),
        Role::Anchor,
    )];
    if is_resident {
        all.push(companion("home", "memory::Home", Vec::new(), Role::Home));
        for (id, element) in plan::buffer_fields(types.program, &types.plan.analysis, record) {
            let wanted = format!("{}_buffer", types.names.field(id));
            let items = vec![named(number_name(&element))];
            all.push(companion(
                &wanted,
                "memory::Buffer",
                items,
                Role::Buffer(id, element),
            ));
        }
    }
    all
}

/// Whether a value of this type has any inside.
pub fn has_companions(types: &Types, ty: &Type) -> bool {
    let &Type::Record(record) = ty.innermost() else {
        return false;
    };
    let mut fields = types.program.record(record).fields.iter();
    types.plan.heaps.anchored.contains(&record)
        || types.forms.resident(record).is_some()
        || !types.plan.heaps.anchored.is_empty() && fields.any(|it| has_companions(types, &it.ty))
}

/// `taken` has the names of the struct's methods.
pub fn implement_companions(
    generator: &mut Generator,
    record: c::RecordId,
    taken: &mut BTreeSet<String>,
) {
    let types = generator.types;
    let companions = companions(types, record);
    let Some((anchor, others)) = companions.split_first() else {
        if is_part_of_anchored(types, record) {
            anchors::implement_anchored(generator, record, None);
        }
        return;
    };
    anchors::implement_anchored(generator, record, Some(&anchor.name));
    let mut methods = residents::implement(generator, record, anchor, others, taken);
    methods.append(&mut accessors::of_struct(types, record, taken));
    if !methods.is_empty() {
        generator.implement(record, None, methods);
    }
}

fn is_part_of_anchored(types: &Types, record: c::RecordId) -> bool {
    let parts = |it| {
        let fields = types
            .field_ids(it)
            .filter(|&it| plan::can_list_words(types.plan, it));
        fields.flat_map(|it| plan::records_in(types.plan, it))
    };
    let has_own = |it| !companions(types, it).is_empty();
    types
        .field_ids(record)
        .any(|it| plan::has_words(types.plan, it))
        && reachable(types.program.record_ids().filter(|&it| has_own(it)), parts).contains(&record)
}

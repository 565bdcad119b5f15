//! Tells heap pointers how C lays out each record, and how to load and store one.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};

use crate::analysis::FieldId;
use crate::minic::{self as c, TAG_FIELD, Type};
use crate::plan::Form;
use crate::rust::generate::generator::Generator;
use crate::rust::generate::types::{Types, variant_with};
use crate::rust::syntax::*;

/// The records that heap pointers point at, and whether they are also copied whole.
///
/// It is only added to, and only read once all else is generated. The cell lets `Types` be shared.
#[derive(Default)]
pub struct Records(RefCell<BTreeMap<c::RecordId, bool>>);

impl Records {
    fn first_outside(&self, known: &BTreeSet<c::RecordId>) -> Option<(c::RecordId, bool)> {
        let records = self.0.borrow();
        let (record, stored) = records.iter().find(|(id, _)| !known.contains(*id))?;
        Some((*record, *stored))
    }
}

/// Notes that heap pointers point at this type.
pub fn note_reached(types: &Types, ty: &Type) {
    if let Type::Record(record) = *ty.innermost() {
        types.in_heap.0.borrow_mut().entry(record).or_default();
    }
}

/// Notes that values of this type are loaded from or stored to heap memory.
pub fn note_stored(types: &Types, ty: &Type) {
    let Type::Record(record) = *ty.innermost() else {
        return;
    };
    let was_stored = types.in_heap.0.borrow_mut().insert(record, true);
    if was_stored != Some(true) {
        for field in &types.program.record(record).fields {
            note_stored(types, &field.ty);
        }
    }
}

/// The type of something in heap memory.
pub fn stored_ty(types: &Types, ty: &Type) -> Ty {
    note_reached(types, ty);
    types.ty_in(ty, &Form::InHeap)
}

/// Comes after all else, which says what this memory has to be able to hold.
pub fn define_layouts(generator: &mut Generator) {
    let types = generator.types;
    let (mut described, mut implemented) = (BTreeSet::new(), BTreeSet::new());
    // Describing a record can add those of its fields.
    while let Some((record, stored)) = types.in_heap.first_outside(&described) {
        described.insert(record);
        let first = types.first_of_its_type(record);
        if implemented.insert((first, "memory::Layout")) {
            implement_layout(generator, record);
        }
        field_constants(generator, record);
        if stored && implemented.insert((first, "memory::Stored")) {
            implement_stored(generator, record);
        }
    }
}

pub fn field_place(types: &Types, place: Expr, field: FieldId) -> Expr {
    let constant = types.names.field_constant(field);
    let constant = match types.is_tuple(field.record) {
        true => constant.to_owned(),
        false => format!("{}::{constant}", types.names.records[field.record.index()]),
    };
    method(place, "field", vec![path(constant)])
}

fn implement_layout(generator: &mut Generator, record: c::RecordId) {
    let size = ItemKind::Const {
        name: "SIZE".into(),
        ty: named("usize"),
        value: usize_literal(generator.types.program.record(record).size),
    };
    let items = vec![item(Visibility::Private, size)];
    generator.implement(record, Some("memory::Layout"), items);
}

fn field_constants(generator: &mut Generator, record: c::RecordId) {
    let types = generator.types;
    let mut constants = Vec::new();
    for id in types.field_ids(record) {
        let field = id.of(types.program);
        let arguments = vec![types.record_ty(record), stored_ty(types, &field.ty)];
        let kind = ItemKind::Const {
            name: types.names.field_constant(id).into(),
            ty: Ty::Named("memory::Field".into(), arguments),
            value: call("memory::field", vec![usize_literal(field.offset)]),
        };
        constants.push(item(Visibility::Crate, kind));
    }
    if types.is_tuple(record) {
        for constant in constants {
            generator
                .output
                .define(&types.program.record(record).item, constant);
        }
    } else if !constants.is_empty() {
        generator.implement(record, None, constants);
    }
}

fn implement_stored(generator: &mut Generator, record: c::RecordId) {
    let types = generator.types;
    let ty = types.record_ty(record);
    let place = Variable::new("place", generic("Pointer", ty.clone()));
    let memory = |mutable| {
        let ty = match mutable {
            true => "impl memory::Memory",
            false => "impl memory::Readable",
        };
        Variable::new("bytes", reference(named(ty), mutable))
    };
    let variables = vec![
        Variable::new("self", ty.clone()),
        place.clone(),
        memory(true),
    ];
    let mut store = function("store", variables, None, Block::default());
    let loaded = match types.program.record(record).is_enum() {
        true => load_and_store_enum(types, record, &mut store),
        false => load_and_store_struct(types, record, &mut store),
    };
    let load = function("load", vec![place, memory(false)], Some(ty), only(loaded));
    let items = vec![
        item(Visibility::Private, ItemKind::Function(load)),
        item(Visibility::Private, ItemKind::Method(store)),
    ];
    generator.implement(record, Some("memory::Stored"), items);
}

/// In `load(place, bytes)`.
fn load_field(types: &Types, field: FieldId) -> Expr {
    method(
        field_place(types, parameter(0), field),
        "get",
        vec![parameter(1)],
    )
}

/// In `store(self, place, bytes)`.
fn store_field(types: &Types, field: FieldId, value: Expr) -> Stmt {
    let place = field_place(types, parameter(1), field);
    Stmt::Expr(method(place, "set", vec![value, parameter(2)]).impure())
}

/// Fills in `store`, and gives the value that is loaded.
fn load_and_store_struct(types: &Types, record: c::RecordId, store: &mut Function) -> Expr {
    let mut loads = Vec::new();
    for id in types.field_ids(record) {
        // Its elements are no part of the value.
        if types.forms.tail(types.program, &Type::Record(record)) == Some(id) {
            loads.push(call("Box::default", Vec::new()));
            continue;
        }
        loads.push(load_field(types, id));
        let value = field(parameter(0), types.names.field(id));
        store.body.statements.push(store_field(types, id, value));
    }
    types.record_value(record, loads)
}

/// In heap memory an enum is a tag and a union, as in C.
fn load_and_store_enum(types: &Types, record: c::RecordId, store: &mut Function) -> Expr {
    let (mut loads, mut arms) = (Vec::new(), Vec::new());
    for (name, variant) in types.variants_of(record) {
        let (mut load, mut binding, mut body) = (None, None, Block::default());
        if let Some(index) = variant.payload {
            let (id, payload) = (
                FieldId { record, index },
                VarId(store.variables.len() as u32),
            );
            store
                .variables
                .push(Variable::new("payload", types.field_ty(id)));
            body.statements
                .push(store_field(types, id, Expr::Variable(payload)));
            (load, binding) = (Some(load_field(types, id)), Some(Expr::Binding(payload)));
        }
        loads.push(load);
        let patterns = vec![variant_with(name, binding)];
        arms.push(Arm { patterns, body });
    }
    let tag = FieldId {
        record,
        index: TAG_FIELD,
    };
    store.body = block_of(vec![
        store_field(types, tag, method(parameter(0), "tag", Vec::new())),
        Stmt::Expr(Expr::Match(Box::new(parameter(0)), arms)),
    ]);
    types.by_tag(record, load_field(types, tag), loads)
}

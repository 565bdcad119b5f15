//! Tells counted pointers how C lays out each record, and how to load and store one.

use super::*;

use crate::minic::TAG_FIELD;
use enums::variant_with;

impl Generator<'_> {
    pub fn define_layouts(&mut self) {
        let (mut described, mut implemented) = (BTreeSet::new(), BTreeSet::new());
        // Describing a record can add those of its fields.
        while let Some((&record, &stored)) = self
            .counted_records
            .iter()
            .find(|(id, _)| !described.contains(*id))
        {
            described.insert(record);
            let first = self.first_of_its_type(record);
            if implemented.insert((first, "counted::Layout")) {
                self.implement_layout(record);
            }
            self.field_constants(record);
            if stored && implemented.insert((first, "counted::Stored")) {
                self.implement_stored(record);
            }
        }
    }

    pub fn counted_field(&self, place: Expr, field: FieldId) -> Expr {
        let constant = self.names.field_constant(field);
        let constant = match self.is_tuple(field.record) {
            true => constant.to_owned(),
            false => format!("{}::{constant}", self.names.records[field.record.index()]),
        };
        method(place, "field", vec![path(constant)])
    }

    fn implement_layout(&mut self, record: c::RecordId) {
        let size = ItemKind::Const {
            name: "SIZE".into(),
            ty: named("usize"),
            value: usize_literal(self.program.record(record).size),
        };
        let items = vec![item(Visibility::Private, size)];
        self.implement(record, Some("counted::Layout"), items);
    }

    fn field_constants(&mut self, record: c::RecordId) {
        let mut constants = Vec::new();
        for id in self.field_ids(record) {
            let field = id.of(self.program);
            let types = vec![self.record_ty(record), self.counted_ty(&field.ty)];
            let kind = ItemKind::Const {
                name: self.names.field_constant(id).into(),
                ty: Ty::Named("counted::Field".into(), types),
                value: call("counted::field", vec![usize_literal(field.offset)]),
            };
            constants.push(item(Visibility::Crate, kind));
        }
        if self.is_tuple(record) {
            for constant in constants {
                self.define(&self.program.record(record).item, constant);
            }
        } else if !constants.is_empty() {
            self.implement(record, None, constants);
        }
    }

    fn implement_stored(&mut self, record: c::RecordId) {
        let ty = self.record_ty(record);
        let place = Ty::Named("counted::Place".into(), vec![named("'_"), ty.clone()]);
        let place = Variable::new("place", place);
        let variables = vec![Variable::new("self", ty.clone()), place.clone()];
        let mut store = function("store", variables, None, Block::default());
        let loaded = match self.program.record(record).is_enum() {
            true => self.load_and_store_enum(record, &mut store),
            false => self.load_and_store_struct(record, &mut store),
        };
        let load = function("load", vec![place], Some(ty), only(loaded));
        let items = vec![
            item(Visibility::Private, ItemKind::Function(load)),
            item(Visibility::Private, ItemKind::Method(store)),
        ];
        self.implement(record, Some("counted::Stored"), items);
    }

    /// In `load(place)`.
    fn load_field(&self, field: FieldId) -> Expr {
        counted::get(self.counted_field(parameter(0), field))
    }

    /// In `store(self, place)`.
    fn store_field(&self, field: FieldId, value: Expr) -> Stmt {
        Stmt::Expr(counted::set(self.counted_field(parameter(1), field), value))
    }

    /// Fills in `store`, and gives the value that is loaded.
    fn load_and_store_struct(&self, record: c::RecordId, store: &mut Function) -> Expr {
        let mut loads = Vec::new();
        for id in self.field_ids(record) {
            loads.push(self.load_field(id));
            let value = field(parameter(0), self.names.field(id));
            store.body.statements.push(self.store_field(id, value));
        }
        self.record_value(record, loads)
    }

    /// In counted memory an enum is a tag and a union, as in C.
    fn load_and_store_enum(&mut self, record: c::RecordId, store: &mut Function) -> Expr {
        let (mut loads, mut arms) = (Vec::new(), Vec::new());
        for (name, variant) in self.variants_of(record) {
            let (mut load, mut binding, mut body) = (None, None, Block::default());
            if let Some(index) = variant.payload {
                let (id, payload) = (
                    FieldId { record, index },
                    VarId(store.variables.len() as u32),
                );
                store
                    .variables
                    .push(Variable::new("payload", self.field_ty(id)));
                body.statements
                    .push(self.store_field(id, Expr::Variable(payload)));
                (load, binding) = (Some(self.load_field(id)), Some(Expr::Binding(payload)));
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
            self.store_field(tag, method(parameter(0), "tag", Vec::new())),
            Stmt::Expr(Expr::Match(Box::new(parameter(0)), arms)),
        ]);
        self.by_tag(record, self.load_field(tag), loads)
    }
}

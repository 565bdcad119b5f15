//! Structs, aliases, constants and the globals that are plain Rust statics.

mod globals;
mod twins;
mod unused_offsets;

use super::*;
use crate::analysis::FieldId;
use crate::minic::{ExprKind, Type};
use crate::plan::Form;

pub fn visibility(item: &c::Item) -> Visibility {
    if item.public {
        Visibility::Public
    } else {
        Visibility::Crate
    }
}

pub fn function(name: &str, variables: Vec<Variable>, result: Option<Ty>, body: Block) -> Function {
    let parameters = (0..variables.len() as u32).map(VarId).collect();
    Function {
        name: name.into(),
        lifetimes: Vec::new(),
        parameters,
        result,
        variables,
        body,
    }
}

impl Generator<'_> {
    /// Comes after the functions, which say what counted memory has to be able to hold.
    pub fn data(&mut self) {
        let program = self.program;
        self.note_handle_fields();
        for (index, constant) in program.constants.iter().enumerate() {
            let (name, ty) = (
                self.names.constants[index].clone(),
                self.ty(&constant.ty, &Form::Offset),
            );
            let value = types::literal(constant.value, &constant.ty);
            self.documented(&constant.item, ItemKind::Const { name, ty, value });
        }
        for (index, alias) in program.aliases.iter().enumerate() {
            let (name, ty) = (
                self.names.aliases[index].clone(),
                self.ty(&alias.ty, &Form::Offset),
            );
            if self.borrows(&alias.ty) {
                self.view_alias(&alias.item, name, &alias.ty);
                continue;
            }
            // A typedef such as `u8` says nothing new, and Rust has the name already.
            if ty != named(&alias.item.name) {
                self.documented(&alias.item, ItemKind::Alias { name, ty });
            }
        }
        for (id, global) in (0..).map(c::GlobalId).zip(&program.globals) {
            if self.plan.forms.is_counted(Object::Global(id)) {
                self.image(id);
            } else {
                let (name, ty) = (
                    self.names.globals[id.index()].clone(),
                    self.ty(&global.ty, &Form::Offset),
                );
                let value = self.initialiser(&global.value);
                self.documented(&global.item, ItemKind::Static { name, ty, value });
            }
        }
        for (id, record) in (0..).map(c::RecordId).zip(&program.records) {
            if self.borrows(&Type::Record(id)) {
                self.view(id);
            }
            match record.kind {
                c::RecordKind::Struct | c::RecordKind::Slice { .. } => self.record(id),
                c::RecordKind::Tuple => self.tuple_alias(id),
                c::RecordKind::Enum(_) => self.enumeration(id),
                c::RecordKind::Absorbed => {}
            }
            self.residence(id);
        }
        let mut described = SortedSet::new();
        let mut implemented = SortedSet::new();
        while let Some((&record, &stored)) = self
            .counted_records
            .iter()
            .find(|(id, _)| !described.contains(*id))
        {
            described.insert(record);
            let first = self.first_of_its_type(record);
            if implemented.insert((first, "counted::Layout")) {
                self.layout(record);
            }
            self.field_constants(record);
            if stored && implemented.insert((first, "counted::Stored")) {
                self.stored(record);
            }
        }
        self.drop_unused_offsets();
        self.merge_twins();
        self.name_whole_globals();
    }

    pub fn documented(&mut self, origin: &c::Item, kind: ItemKind) {
        self.define(
            origin,
            Item {
                docs: origin.comment.clone(),
                ..item(visibility(origin), kind)
            },
        );
    }

    fn initialiser(&mut self, value: &c::Expr) -> Expr {
        if let Some((record, parts, Some(tag))) = self.enum_parts(value) {
            let (name, payload) = self.variant_tagged(record, tag);
            return enums::variant_with(name, payload.map(|it| self.initialiser(&parts[it])));
        }
        match &value.kind {
            ExprKind::Literal(literal) => types::literal(*literal, &value.ty),
            ExprKind::Constant(constant) => path(&self.names.constants[constant.index()]),
            ExprKind::Aggregate(parts) => {
                let parts = parts.iter().map(|part| self.initialiser(part)).collect();
                self.aggregate(&value.ty, &Form::Offset, parts, Self::constant_zero)
            }
            _ => self.constant_zero(&value.ty),
        }
    }

    /// A static cannot call `default`.
    fn constant_zero(&mut self, ty: &Type) -> Expr {
        match ty {
            Type::Array(element, length) => Expr::Repeat(
                Box::new(self.constant_zero(element)),
                Box::new(usize_literal(*length)),
            ),
            &Type::Record(record) if self.program.record(record).is_enum() => self
                .zero_variant(record, |this, it| {
                    this.constant_zero(&it.of(this.program).ty)
                }),
            Type::Record(record) => {
                let fields = &self.program.record(*record).fields;
                let parts = fields
                    .iter()
                    .map(|field| self.constant_zero(&field.ty))
                    .collect();
                self.aggregate(ty, &Form::Offset, parts, Self::constant_zero)
            }
            _ => self.zero(ty, &Form::Offset),
        }
    }

    fn record(&mut self, id: c::RecordId) {
        let record = self.program.record(id);
        let (mut fields, mut zeros, mut derives_default) = (Vec::new(), Vec::new(), true);
        for (index, field) in record.fields.iter().enumerate() {
            let field_id = FieldId { record: id, index };
            let form = self.plan.forms.field(field_id);
            let is_pointer = field.ty.innermost().is_pointer();
            let is_handle = is_pointer && self.is_handle(field_id);
            let is_internal = is_pointer && !is_handle && !matches!(form, Form::Owner(_));
            derives_default &= !(is_pointer && form.is_offset()) && self.has_default(&field.ty);
            fields.push(StructField {
                docs: field.comment.clone(),
                visibility: if field.visible && !is_internal {
                    Visibility::Public
                } else {
                    Visibility::Crate
                },
                name: self.names.field(field_id).into(),
                ty: self.ty(&field.ty, &form),
            });
            zeros.push(self.zero(&field.ty, &form));
        }
        fields.extend(
            self.companions(id)
                .into_iter()
                .map(|companion| StructField {
                    docs: Vec::new(),
                    visibility: Visibility::Crate,
                    name: companion.name,
                    ty: companion.ty,
                }),
        );
        let ty = Type::Record(id);
        let derives = [
            ("Clone", true),
            ("Copy", self.is_copy(&ty, &Form::Offset)),
            ("Debug", true),
            ("Default", derives_default),
            ("PartialEq", true),
        ];
        let derives: Vec<_> = derives
            .into_iter()
            .filter_map(|(name, wanted)| wanted.then_some(name))
            .collect();
        let mut attributes = vec![attribute("derive", &derives)];
        attributes.extend(
            record
                .alignment
                .map(|bytes| attribute("repr", &[&format!("align({bytes})")])),
        );
        let name = self.names.records[id.index()].clone();
        let kind = ItemKind::Struct {
            name: name.clone(),
            fields,
        };
        // A public field may lead to any struct, so all are public.
        self.define(
            &record.item,
            Item {
                docs: record.item.comment.clone(),
                attributes,
                ..item(Visibility::Public, kind)
            },
        );
        if !derives_default {
            let value = self.aggregate(&ty, &Form::Offset, zeros, Self::constant_zero);
            let default = function(
                "default",
                Vec::new(),
                Some(named(&name)),
                valued(Vec::new(), value),
            );
            self.implement(
                id,
                Some("Default"),
                vec![item(Visibility::Private, ItemKind::Function(default))],
            );
        }
    }

    pub fn implement(&mut self, record: c::RecordId, of_trait: Option<&str>, items: Vec<Item>) {
        let ty = named(&self.names.records[record.index()]);
        let kind = ItemKind::Impl {
            of_trait: of_trait.map(named),
            ty,
            items,
        };
        self.define(
            &self.program.record(record).item,
            item(Visibility::Private, kind),
        );
    }

    /// Tells counted pointers how large C makes the struct.
    fn layout(&mut self, id: c::RecordId) {
        let size = ItemKind::Const {
            name: "SIZE".into(),
            ty: named("usize"),
            value: usize_literal(self.program.record(id).size),
        };
        self.implement(
            id,
            Some("counted::Layout"),
            vec![item(Visibility::Private, size)],
        );
    }

    fn field_constants(&mut self, id: c::RecordId) {
        let record = self.program.record(id);
        let name = self.names.records[id.index()].clone();
        let mut constants = Vec::new();
        for (index, field) in record.fields.iter().enumerate() {
            let kind = ItemKind::Const {
                name: self
                    .names
                    .field_constant(FieldId { record: id, index })
                    .into(),
                ty: Ty::Named(
                    "counted::Field".into(),
                    vec![named(&name), self.counted_ty(&field.ty)],
                ),
                value: call("counted::field", vec![usize_literal(field.offset)]),
            };
            constants.push(item(Visibility::Crate, kind));
        }
        if self.is_tuple(id) {
            constants
                .into_iter()
                .for_each(|it| self.define(&record.item, it));
        } else if !constants.is_empty() {
            self.implement(id, None, constants);
        }
    }

    fn stored(&mut self, record: c::RecordId) {
        let name = &self.names.records[record.index()].clone();
        if self.program.record(record).is_enum() {
            return self.stored_enum(record, name);
        }
        let place = || {
            Variable::new(
                "place",
                Ty::Named("counted::Place".into(), vec![named("'_"), named(name)]),
            )
        };
        let fields =
            (0..self.program.record(record).fields.len()).map(|index| FieldId { record, index });
        let of = |place, id| self.counted_field(Expr::Variable(VarId(place)), id);
        let loads = fields
            .clone()
            .map(|id| method(of(0, id), "get", Vec::new()))
            .collect();
        let store = |id| {
            let value = field(Expr::Variable(VarId(0)), self.names.field(id));
            Stmt::Expr(method(of(1, id), "set", vec![value]).impure())
        };
        let stores = statements(fields.map(store).collect());
        let value = self.aggregate(
            &Type::Record(record),
            &Form::Dynamic,
            loads,
            Self::constant_zero,
        );
        let load = function(
            "load",
            vec![place()],
            Some(named(name)),
            valued(Vec::new(), value),
        );
        let store = function(
            "store",
            vec![Variable::new("self", named(name)), place()],
            None,
            stores,
        );
        let methods = [ItemKind::Function(load), ItemKind::Method(store)];
        self.implement(
            record,
            Some("counted::Stored"),
            methods.map(|kind| item(Visibility::Private, kind)).into(),
        );
    }

    pub fn counted_field(&self, place: Expr, field: FieldId) -> Expr {
        let constant = self.names.field_constant(field);
        let constant = match self.is_tuple(field.record) {
            true => constant.to_owned(),
            false => format!("{}::{constant}", self.names.records[field.record.index()]),
        };
        method(place, "field", vec![path(constant)])
    }

    /// Whether the type implements `Default` as C's zero. A null offset is not 0.
    pub fn has_default(&self, ty: &Type) -> bool {
        match ty {
            Type::Array(element, length) => *length <= 32 && self.has_default(element),
            &Type::Record(id) if self.is_tuple(id) => {
                let mut fields = self.program.record(id).fields.iter();
                !self.program.holds_pointer(ty) && fields.all(|it| self.has_default(&it.ty))
            }
            _ => true,
        }
    }
}

//! Structs, aliases, constants and the globals that are plain Rust statics.

mod constants;
pub mod enums;
pub mod views;

use super::*;
use crate::minic::{ExprKind, Type};
use crate::plan::Form;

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
                self.define_global(id, ItemKind::Static { name, ty, value });
            }
        }
        self.public_constants();
        let placements = plan::placements(self.plan);
        for (id, record) in (0..).map(c::RecordId).zip(&program.records) {
            if self.borrows(&Type::Record(id)) {
                self.view(id);
            }
            match record.kind {
                c::RecordKind::Struct | c::RecordKind::Slice { .. } => {
                    self.record(id, placements.get(&id).copied().unwrap_or_default())
                }
                c::RecordKind::Tuple => self.tuple_alias(id),
                c::RecordKind::Enum(_) => self.enumeration(id),
                c::RecordKind::Absorbed => {}
            }
            self.residence(id);
        }
        self.define_layouts();
        self.drop_unused_offsets();
        self.merge_twins();
        self.name_whole_globals();
    }

    /// Defines an item that is public if the C's is.
    pub fn documented(&mut self, origin: &c::Item, kind: ItemKind) {
        let visibility = if origin.public {
            Visibility::Public
        } else {
            Visibility::Crate
        };
        self.define_documented(origin, visibility, Vec::new(), kind);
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
                let parts: Vec<_> = parts.iter().map(|part| self.initialiser(part)).collect();
                let zero = |this: &mut Self, ty: &Type| this.constant_zero(ty, &Form::Offset);
                self.aggregate(&value.ty, &Form::Offset, parts, &zero)
            }
            _ => self.constant_zero(&value.ty, &Form::Offset),
        }
    }

    /// A static cannot call `default`.
    pub fn constant_zero(&mut self, ty: &Type, content: &Form) -> Expr {
        let of_field = |this: &mut Self, id: FieldId| {
            this.constant_zero(&id.of(this.program).ty, &this.plan.forms.field(id))
        };
        match *ty {
            Type::Array(ref element, length) => Expr::Repeat(
                Box::new(self.constant_zero(element, content)),
                Box::new(usize_literal(length)),
            ),
            Type::Record(record) if self.program.record(record).is_enum() => {
                self.zero_variant(record, of_field)
            }
            Type::Record(record) => {
                let fields = self.field_ids(record).into_iter();
                let parts = fields.map(|it| of_field(self, it)).collect();
                self.record_value(record, parts)
            }
            _ => self.zero(ty, content),
        }
    }

    fn record(&mut self, id: c::RecordId, placement: plan::Placement) {
        let record = self.program.record(id);
        let constant = self.zero_constant(id);
        let (mut fields, mut derives_default) = (Vec::new(), constant.is_none());
        for field_id in self.field_ids(id) {
            let (field, form) = (field_id.of(self.program), self.plan.forms.field(field_id));
            let is_pointer = field.ty.innermost().is_pointer();
            let is_internal =
                is_pointer && !self.is_handle(field_id) && !matches!(form, Form::Owner(_));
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
        }
        for companion in self.companions(id) {
            fields.push(struct_field(
                Visibility::Crate,
                &companion.name,
                companion.ty,
            ));
        }
        let mut attributes = vec![self.derives(id, derives_default)];
        attributes.extend(placement.is_as_in_c.then(|| attribute("repr", &["C"])));
        if let Some(bytes) = record.alignment.max(placement.alignment) {
            attributes.push(attribute("repr", &[&format!("align({bytes})")]));
        }
        let name = self.names.records[id.index()].clone();
        let kind = ItemKind::Struct { name, fields };
        // A public field may lead to any struct, so all are public.
        self.define_documented(&record.item, Visibility::Public, attributes, kind);
        if let Some(constant) = constant {
            self.implement_default(id, constant);
        } else if !derives_default {
            let fields = self.field_ids(id).into_iter();
            let zeros = fields.map(|it| self.zero_in_default(it)).collect();
            self.implement_default(id, self.record_value(id, zeros));
        }
    }

    pub fn derives(&self, record: c::RecordId, with_default: bool) -> Attribute {
        let mut traits = vec!["Clone"];
        if self.is_copy(&Type::Record(record), &Form::Offset) {
            traits.push("Copy");
        }
        traits.push("Debug");
        if with_default {
            traits.push("Default");
        }
        traits.push("PartialEq");
        attribute("derive", &traits)
    }

    /// The type by which an `impl` names the record.
    pub fn record_ty(&self, record: c::RecordId) -> Ty {
        named(&self.names.records[record.index()])
    }

    pub fn implement_default(&mut self, record: c::RecordId, value: Expr) {
        let default = default_function(self.record_ty(record), value);
        self.implement(record, Some("Default"), vec![default]);
    }

    pub fn implement(&mut self, record: c::RecordId, of_trait: Option<&str>, items: Vec<Item>) {
        let block = implementation(of_trait, self.record_ty(record), items);
        self.define(&self.program.record(record).item, block);
    }

    /// Whether the type implements `Default` as C's zero. A null offset is not 0.
    fn has_default(&self, ty: &Type) -> bool {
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

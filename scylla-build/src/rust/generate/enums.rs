//! Enums: their definitions and values, and the methods that reach a tag or a payload.

use super::items::function;
use super::*;
use crate::analysis::FieldId;
use crate::minic::{ExprKind, Literal, TAG_FIELD, Type};

pub fn arm(patterns: Vec<Expr>, value: Expr) -> Arm {
    Arm {
        patterns,
        body: valued(Vec::new(), value),
    }
}

/// A variant as a value or as a pattern.
pub fn variant_with(name: String, payload: Option<Expr>) -> Expr {
    match payload {
        Some(payload) => call(&name, vec![payload]),
        None => path(name),
    }
}

impl<'a> Generator<'a> {
    /// Each variant with its path.
    pub fn variants_of(&self, id: c::RecordId) -> Vec<(String, &'a c::EnumVariant)> {
        self.variants_named(id, &self.names.records[id.index()])
    }

    pub fn variants_named(
        &self,
        id: c::RecordId,
        owner: &str,
    ) -> Vec<(String, &'a c::EnumVariant)> {
        let name = |variant| format!("{owner}::{variant}");
        let names = self.names.enum_variants[id.index()].iter().map(name);
        names.zip(self.program.record(id).variants()).collect()
    }

    fn field_ty(&mut self, record: c::RecordId, index: usize) -> Ty {
        let id = FieldId { record, index };
        self.ty(&id.of(self.program).ty, &self.plan.forms.field(id))
    }

    fn tag_literal(&self, id: c::RecordId, variant: &c::EnumVariant) -> Expr {
        let ty = &self.program.record(id).fields[TAG_FIELD].ty;
        types::literal(Literal::Int(variant.tag, c::Notation::Decimal), ty)
    }

    /// The field of a struct, or the tag or a payload of an enum.
    pub fn member(&self, base: Expr, id: FieldId, mutable: bool) -> Expr {
        match (self.program.record(id.record).is_enum(), id.index) {
            (false, _) => field(base, self.names.field(id)),
            (true, TAG_FIELD) => place_method(base, false, "tag", Vec::new()),
            (true, _) => deref(place_method(
                base,
                mutable,
                &self.accessor(id, mutable),
                Vec::new(),
            )),
        }
    }

    fn accessor(&self, payload: FieldId, mutable: bool) -> String {
        let prefix = if mutable { "mut" } else { "as" };
        format!("{prefix}_{}", self.names.field(payload))
    }

    /// If `value` is an `Aggregate` of an enum: its record, its parts, and its tag if that is constant.
    pub fn enum_parts<'e>(
        &self,
        value: &'e c::Expr,
    ) -> Option<(c::RecordId, &'e [c::Expr], Option<i128>)> {
        match (&value.kind, &value.ty) {
            (ExprKind::Aggregate(parts), &Type::Record(id))
                if self.program.record(id).is_enum() =>
            {
                Some((
                    id,
                    parts,
                    crate::refine::constant_value(self.program, &parts[TAG_FIELD]),
                ))
            }
            _ => None,
        }
    }

    /// The path and the payload of the variant that has this tag.
    pub fn variant_tagged(&self, id: c::RecordId, tag: i128) -> (String, Option<usize>) {
        let found = self
            .variants_of(id)
            .into_iter()
            .find(|(_, it)| it.tag == tag);
        let Some((name, variant)) = found else {
            unreachable!("every tag that is stored has a variant, and so has 0");
        };
        (name, variant.payload)
    }

    /// Picks a variant by a tag that is known only at run time.
    pub fn by_tag(&self, id: c::RecordId, tag: Expr, payloads: Vec<Option<Expr>>) -> Expr {
        let variants = self.variants_of(id).into_iter().zip(payloads);
        let case = |((name, variant), payload)| {
            arm(
                vec![self.tag_literal(id, variant)],
                variant_with(name, payload),
            )
        };
        let mut arms: Vec<_> = variants.map(case).collect();
        let message = format!("`{}` has an unknown tag", self.names.records[id.index()]);
        arms.push(arm(
            Vec::new(),
            Expr::Macro("panic", vec![Expr::Str(message)]),
        ));
        Expr::Match(Box::new(tag), arms)
    }

    /// The variant with tag 0. `zero` gives the zero of a field.
    pub fn zero_variant(
        &mut self,
        id: c::RecordId,
        zero: impl FnOnce(&mut Self, FieldId) -> Expr,
    ) -> Expr {
        let (name, payload) = self.variant_tagged(id, 0);
        variant_with(
            name,
            payload.map(|index| zero(self, FieldId { record: id, index })),
        )
    }

    /// The variants of the enum's definition, given the type of each payload.
    pub fn variant_list(
        &mut self,
        id: c::RecordId,
        mut ty: impl FnMut(&mut Self, FieldId) -> Ty,
    ) -> Vec<Variant> {
        let names = self.names.enum_variants[id.index()].clone();
        let variants = self.program.record(id).variants();
        let variant = |(name, variant): (String, &c::EnumVariant)| {
            let payload = variant.payload.map(|index| FieldId { record: id, index });
            Variant {
                docs: payload.map_or_else(Vec::new, |it| it.of(self.program).comment.clone()),
                attributes: Vec::new(),
                name,
                payload: payload.map(|it| ty(self, it)).into_iter().collect(),
                discriminant: None,
            }
        };
        names.into_iter().zip(variants).map(variant).collect()
    }

    pub fn enumeration(&mut self, id: c::RecordId) {
        let record = self.program.record(id);
        let name = self.names.records[id.index()].clone();
        let variants = self.variant_list(id, |this, it| this.field_ty(id, it.index));
        let mut derives = vec!["Clone", "Debug", "PartialEq"];
        if self.is_copy(&Type::Record(id), &plan::Form::Offset) {
            derives.insert(1, "Copy");
        }
        let kind = ItemKind::Enum {
            name: name.clone(),
            variants,
        };
        let definition = Item {
            docs: record.item.comment.clone(),
            attributes: vec![attribute("derive", &derives)],
            ..item(Visibility::Public, kind)
        };
        self.define(&record.item, definition);

        let zero = self.zero_variant(id, |this, it| {
            this.zero(&it.of(this.program).ty, &this.plan.forms.field(it))
        });
        let default = function(
            "default",
            Vec::new(),
            Some(named(&name)),
            valued(Vec::new(), zero),
        );
        self.implement(
            id,
            Some("Default"),
            vec![item(Visibility::Private, ItemKind::Function(default))],
        );

        let mut methods = vec![self.tag_method(id, self.variants_of(id))];
        let accessed = self
            .accessed_payloads
            .iter()
            .filter(|(it, _)| it.record == id);
        for (payload, mutable) in accessed.copied().collect::<Vec<_>>() {
            methods.push(self.payload_method(payload, mutable));
        }
        self.implement(id, None, methods);
    }

    fn receiver(&self, id: c::RecordId, mutable: bool) -> Variable {
        Variable::new(
            "self",
            reference(named(&self.names.records[id.index()]), mutable),
        )
    }

    pub fn tag_method(
        &mut self,
        id: c::RecordId,
        variants: Vec<(String, &c::EnumVariant)>,
    ) -> Item {
        let case = |(name, variant): (String, &c::EnumVariant)| {
            let pattern = variant_with(name, variant.payload.map(|_| Expr::Wildcard));
            arm(vec![pattern], self.tag_literal(id, variant))
        };
        let arms = variants.into_iter().map(case).collect();
        let body = valued(
            Vec::new(),
            Expr::Match(Box::new(Expr::Variable(VarId(0))), arms),
        );
        let result = self.field_ty(id, TAG_FIELD);
        let method = function("tag", vec![self.receiver(id, false)], Some(result), body);
        Item {
            docs: vec!["The tag that the C gives this variant.".into()],
            ..item(Visibility::Public, ItemKind::Method(method))
        }
    }

    fn payload_method(&mut self, payload: FieldId, mutable: bool) -> Item {
        let id = payload.record;
        let result = reference(self.field_ty(id, payload.index), mutable);
        let mut variables = vec![self.receiver(id, mutable)];
        let (variants, mut arms) = (self.variants_of(id), Vec::new());
        for (name, _) in variants
            .iter()
            .filter(|(_, it)| it.payload == Some(payload.index))
        {
            let binding = VarId(variables.len() as u32);
            variables.push(Variable::new("payload", result.clone()));
            arms.push(arm(
                vec![call(name, vec![Expr::Binding(binding)])],
                Expr::Variable(binding),
            ));
        }
        if arms.len() < variants.len() {
            arms.push(arm(Vec::new(), Expr::Macro("unreachable", Vec::new())));
        }
        let body = valued(
            Vec::new(),
            Expr::Match(Box::new(Expr::Variable(VarId(0))), arms),
        );
        let method = Function {
            parameters: vec![VarId(0)],
            ..function(
                &self.accessor(payload, mutable),
                variables,
                Some(result),
                body,
            )
        };
        item(Visibility::Crate, ItemKind::Method(method))
    }

    /// In counted memory an enum is laid out as in C.
    pub fn stored_enum(&mut self, record: c::RecordId, name: &str) {
        let place = || {
            Variable::new(
                "place",
                Ty::Named("counted::Place".into(), vec![named("'_"), named(name)]),
            )
        };
        let variants = self.variants_of(record);
        let payload_tys: Vec<_> = (variants.iter())
            .map(|(_, it)| it.payload.map(|index| self.field_ty(record, index)))
            .collect();
        let part = |place, index| {
            self.counted_field(Expr::Variable(VarId(place)), FieldId { record, index })
        };
        let get = |index| method(part(0, index), "get", Vec::new());
        let set = |index, value| Stmt::Expr(method(part(1, index), "set", vec![value]).impure());

        let payloads = variants.iter().map(|(_, it)| it.payload.map(get)).collect();
        let value = self.by_tag(record, get(TAG_FIELD), payloads);
        let load = function(
            "load",
            vec![place()],
            Some(named(name)),
            valued(Vec::new(), value),
        );

        let (mut variables, mut arms) = (
            vec![Variable::new("self", named(name)), place()],
            Vec::new(),
        );
        for ((name, variant), ty) in variants.into_iter().zip(payload_tys) {
            let binding = VarId(variables.len() as u32);
            variables.extend(ty.map(|ty| Variable::new("payload", ty)));
            let store = variant
                .payload
                .map(|index| set(index, Expr::Variable(binding)));
            arms.push(Arm {
                patterns: vec![variant_with(
                    name,
                    variant.payload.map(|_| Expr::Binding(binding)),
                )],
                body: statements(store.into_iter().collect()),
            });
        }
        let this = || Expr::Variable(VarId(0));
        let stores = vec![
            set(TAG_FIELD, method(this(), "tag", Vec::new())),
            Stmt::Expr(Expr::Match(Box::new(this()), arms)),
        ];
        let store = Function {
            parameters: vec![VarId(0), VarId(1)],
            ..function("store", variables, None, statements(stores))
        };
        let methods = [ItemKind::Function(load), ItemKind::Method(store)];
        self.implement(
            record,
            Some("counted::Stored"),
            methods.map(|kind| item(Visibility::Private, kind)).into(),
        );
    }
}

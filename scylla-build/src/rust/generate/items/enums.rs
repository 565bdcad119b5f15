//! Enums: their definitions and values, and the methods that reach a tag or a payload.

use super::*;
use crate::minic::{ExprKind, TAG_FIELD, Type};

fn arm(patterns: Vec<Expr>, value: Expr) -> Arm {
    Arm {
        patterns,
        body: only(value),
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

    fn tag_literal(&self, id: c::RecordId, variant: &c::EnumVariant) -> Expr {
        let ty = &self.program.record(id).fields[TAG_FIELD].ty;
        types::integer(variant.tag, ty)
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
                    c::constant_value(self.program, &parts[TAG_FIELD]),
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
        let mut arms = Vec::new();
        for ((name, variant), payload) in self.variants_of(id).into_iter().zip(payloads) {
            let pattern = self.tag_literal(id, variant);
            arms.push(arm(vec![pattern], variant_with(name, payload)));
        }
        let message = format!("`{}` has an unknown tag", self.names.records[id.index()]);
        arms.push(arm(Vec::new(), panic(&message)));
        Expr::Match(Box::new(tag), arms)
    }

    /// The variant with tag 0. `zero` gives the zero of a field.
    pub fn zero_variant(&mut self, id: c::RecordId, zero: fn(&mut Self, FieldId) -> Expr) -> Expr {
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
        ty: &dyn Fn(&mut Self, FieldId) -> Ty,
    ) -> Vec<Variant> {
        let names = self.names.enum_variants[id.index()].clone();
        let variants = self.program.record(id).variants();
        let variant = |(name, variant): (String, &c::EnumVariant)| {
            let payload = variant.payload.map(|index| FieldId { record: id, index });
            Variant {
                docs: payload.map_or_else(Vec::new, |it| it.of(self.program).comment.clone()),
                name,
                payload: payload.map(|it| ty(self, it)).into_iter().collect(),
            }
        };
        names.into_iter().zip(variants).map(variant).collect()
    }

    pub fn enumeration(&mut self, id: c::RecordId) {
        let kind = ItemKind::Enum {
            name: self.names.records[id.index()].clone(),
            variants: self.variant_list(id, &Self::field_ty),
        };
        let (origin, derives) = (&self.program.record(id).item, self.derives(id, false));
        self.define_documented(origin, Visibility::Public, vec![derives], kind);

        let constant = self.zero_constant(id);
        let zero = constant.unwrap_or_else(|| self.zero_variant(id, Self::field_zero));
        self.implement_default(id, zero);

        let mut methods = vec![self.tag_method(id, self.variants_of(id))];
        for payload in self.field_ids(id) {
            for mutable in [false, true] {
                if self.accessed_payloads.contains(&(payload, mutable)) {
                    methods.push(self.payload_method(payload, mutable));
                }
            }
        }
        self.implement(id, None, methods);
    }

    fn receiver(&self, id: c::RecordId, mutable: bool) -> Variable {
        Variable::new("self", reference(self.record_ty(id), mutable))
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
        let arms: Vec<_> = variants.into_iter().map(case).collect();
        let body = only(Expr::Match(Box::new(parameter(0)), arms));
        let result = self.field_ty(FieldId {
            record: id,
            index: TAG_FIELD,
        });
        let method = function("tag", vec![self.receiver(id, false)], Some(result), body);
        Item {
            docs: vec!["The tag that the C gives this variant.".into()],
            ..item(Visibility::Public, ItemKind::Method(method))
        }
    }

    fn payload_method(&mut self, payload: FieldId, mutable: bool) -> Item {
        let id = payload.record;
        let result = reference(self.field_ty(payload), mutable);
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
        let body = only(Expr::Match(Box::new(parameter(0)), arms));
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
}

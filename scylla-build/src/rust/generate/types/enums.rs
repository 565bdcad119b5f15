//! The variants of enums, as values and as patterns.

use super::Types;
use crate::analysis::FieldId;
use crate::minic::{self as c, ExprKind, TAG_FIELD, Type};
use crate::rust::generate::literals::integer;
use crate::rust::syntax::*;

pub fn arm(patterns: Vec<Expr>, value: Expr) -> Arm {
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

pub fn tagged(variants: Vec<(String, &c::EnumVariant)>, tag: i128) -> (String, Option<usize>) {
    let Some((name, variant)) = variants.into_iter().find(|(_, it)| it.tag == tag) else {
        unreachable!("every tag that is stored has a variant, and so has 0");
    };
    (name, variant.payload)
}

impl<'a> Types<'a> {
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

    pub fn tag_literal(&self, id: c::RecordId, variant: &c::EnumVariant) -> Expr {
        let ty = &self.program.record(id).fields[TAG_FIELD].ty;
        integer(variant.tag, ty)
    }

    pub fn accessor(&self, payload: FieldId, mutable: bool) -> String {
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
        tagged(self.variants_of(id), tag)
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

    pub fn holds_enum(&self, ty: &Type) -> bool {
        matches!(*ty.innermost(), Type::Record(id) if {
            let record = self.program.record(id);
            record.is_enum() || record.fields.iter().any(|it| self.holds_enum(&it.ty))
        })
    }
}

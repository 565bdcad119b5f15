//! Builds an enum's variants, and turns a test of its tag into a `match` that binds the payload.

use super::Body;
use super::selections::{Binding, binding, location_of, selection, stays};
use crate::analysis::FieldId;
use crate::minic::{self as c, TAG_FIELD, Type};
use crate::plan::Location;
use crate::rust::generate::code::Emit;
use crate::rust::generate::types::variant_with;
use crate::rust::syntax::*;

impl<'a> Body<'_, 'a> {
    pub fn enum_value(&mut self, value: &'a c::Expr) -> Option<Expr> {
        let (record, parts, tag) = self.types.enum_parts(value)?;
        let payload = |this: &mut Self, index: usize| {
            let form = this.types.forms.field(FieldId { record, index });
            this.value_in(&parts[index], &form)
        };
        if let Some(tag) = tag {
            let (name, index) = self.types.variant_tagged(record, tag);
            return Some(variant_with(name, index.map(|index| payload(self, index))));
        }
        // Refining can roll statements that differ in their constants into a loop.
        let tag = self.value(&parts[TAG_FIELD]);
        let payloads: Vec<_> = (self.program.record(record).variants().iter())
            .map(|it| {
                it.payload
                    .map(|index| self.self_contained(|this| payload(this, index)))
            })
            .collect();
        Some(self.types.by_tag(record, tag, payloads))
    }

    /// A `match` or `if let`, if `stmt` branches on the tag of an enum that is a Rust value.
    pub fn enum_match(&mut self, stmt: &'a c::Stmt) -> Option<Expr> {
        let selection = selection(&self.planned, stmt)?;
        let subject = location_of(&self.planned, selection.subject)?;
        let Type::Record(record) = *subject.ty() else {
            return None;
        };
        let blocks = selection.cases.iter().map(|(_, body)| *body);
        let blocks: Vec<_> = blocks.chain([selection.otherwise]).collect();
        let binding = binding(self.types, &self.planned, subject, &blocks);
        let position = self.position(selection.subject);
        let mut value = self.frame.place(position, false);
        if binding == Binding::Borrowed {
            value = self.frame.lend(value, false);
        }
        let (mut remaining, mut arms) = (self.types.variants_of(record), Vec::new());
        for (tags, body) in selection.cases {
            let variants: Vec<_> = remaining
                .extract_if(.., |(_, it)| tags.contains(&it.tag))
                .collect();
            if !variants.is_empty() {
                arms.push(self.enum_arm(subject, variants, body, binding));
            }
        }
        let is_single = matches!(&arms[..], [Arm { patterns, .. }] if patterns.len() == 1);
        match remaining.len() {
            0 => {}
            1 if !selection.otherwise.is_empty() => {
                arms.push(self.enum_arm(subject, remaining, selection.otherwise, binding));
            }
            _ if is_single => {
                let Arm { mut patterns, body } = arms.pop()?;
                let test = Expr::Let(Box::new(patterns.pop()?), Box::new(value));
                return Some(Expr::If(
                    Box::new(test),
                    body,
                    Some(self.block(selection.otherwise)),
                ));
            }
            _ => arms.push(Arm {
                patterns: Vec::new(),
                body: self.block(selection.otherwise),
            }),
        }
        Some(Expr::Match(Box::new(value), arms))
    }

    fn enum_arm(
        &mut self,
        subject: &Location,
        variants: Vec<(String, &c::EnumVariant)>,
        body: &'a c::Block,
        binding: Binding,
    ) -> Arm {
        let mut bound = None;
        if let ([(_, variant)], &Type::Record(record)) = (&variants[..], subject.ty())
            && let Some(index) = variant.payload
            && stays(&self.planned, subject, body)
        {
            let id = FieldId { record, index };
            let payload = subject.field(id, self.program);
            let ty = self.types.field_ty(id);
            let name = self.types.names.field(id).to_lowercase();
            let (ty, as_place): (_, fn(Expr) -> Expr) = match binding {
                Binding::Copied => (ty, |variable| variable),
                Binding::Borrowed => (reference(ty, false), deref),
            };
            let variable = *bound.insert(self.variable(&name, ty, Start::Unset));
            self.frame.bind(payload, as_place(Expr::Variable(variable)));
        }
        let body = self.block(body);

        let payload = bound
            .filter(|_| self.frame.unbind())
            .map_or(Expr::Wildcard, Expr::Binding);
        let pattern = |(name, variant): (_, &c::EnumVariant)| {
            variant_with(name, variant.payload.map(|_| payload.clone()))
        };
        Arm {
            patterns: variants.into_iter().map(pattern).collect(),
            body,
        }
    }
}

//! What untranslated code does with the pointers that it is given.

use super::{Builder, Holder};
use crate::analysis::{FieldId, Uses};
use crate::minic::{Expr, External, ExternalKind, Type};

impl Builder<'_> {
    pub(super) fn external(&mut self, external: &External, operands: &[Expr]) {
        let is_c = matches!(external.kind, ExternalKind::Opaque(..));
        let is_callback = matches!(external.kind, ExternalKind::Callback { .. });
        let is_rust = is_callback || matches!(external.kind, ExternalKind::Supplied(_));
        for (index, operand) in operands.iter().enumerate() {
            let origin = self.expression(operand);
            let Some(access) = external.access(index) else {
                continue;
            };
            // A closure is shown this as bytes, if at all.
            let is_opaque = is_callback && operand.ty.pointee() == Some(&Type::Void);
            for (applies, uses) in [
                (access.written, Uses::WRITTEN),
                (access.many, Uses::INDEXED),
                (
                    access.many && is_c && access.length.is_none(),
                    Uses::REWOUND,
                ),
                (access.nullable, Uses::OPTIONAL),
                (access.nullable || is_c || is_callback, Uses::NULL_MATTERS),
                (is_rust && !is_opaque, Uses::FOLLOWED),
            ] {
                self.mark(origin.filter(|_| applies), uses);
            }
            if let Some(origin) = origin.filter(|_| is_callback) {
                self.lose_track_to(Uses::OPEN_TO_CLOSURE, origin.node);
            }
            if let Some(origin) = origin.filter(|_| access.behind.written) {
                self.write_contents(origin.node);
            }
            for &(record, index) in &access.behind.written_fields {
                let field = FieldId { record, index };
                if let Some(node) = self.slot(Holder::Field(field), &field.of(self.program).ty) {
                    self.graph.seeds[node] |= Uses::WRITTEN;
                    self.write_contents(node);
                }
            }
            for &owned in &access.owned {
                let field = FieldId::from(owned);
                let node = self.node(Holder::Field(field), &field.of(self.program).ty);
                self.graph.seeds[node] |= Uses::FREED | Uses::FRESH | Uses::NULL_MATTERS;
                if owned.many {
                    self.graph.seeds[node] |= Uses::INDEXED;
                }
            }
        }
    }

    fn write_contents(&mut self, mut node: usize) {
        while let Some(content) = self.content(node) {
            self.graph.seeds[content] |= Uses::WRITTEN;
            node = content;
        }
    }
}

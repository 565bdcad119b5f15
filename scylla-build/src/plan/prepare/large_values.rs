//! Assigns large structs and arrays part by part. As one value they would pass through the stack,
//! several times in an unoptimised build.

use super::splitting::Splitter;
use crate::minic::build::{assignment, element, size, stmt};
use crate::minic::*;

/// Whether a few more copies of such a value than the C makes could overflow a stack.
pub fn is_large(program: &Program, ty: &Type) -> bool {
    program.size_of(ty) > 32 << 10
}

impl Splitter<'_> {
    /// `value` is pinned.
    pub fn assign_elements(&mut self, array: Place, length: u64, value: Expr, block: &mut Block) {
        let span = value.span;
        let at = |array: &Place, index| element(array.clone(), index, span);
        match value.kind {
            ExprKind::Read(source) => {
                let counter = self.function.add_local("index", Type::USIZE, span);
                let index = Expr::read(Place::local(counter, Type::USIZE, span));
                let mut body = Block::new();
                let item = Expr::read(at(&source, index.clone()));
                self.assign(at(&array, index), item, &mut body);
                let range = Range {
                    counter,
                    start: size(0, span),
                    end: size(length, span),
                    inclusive: false,
                    reversed: false,
                    step: 1,
                    was_unrolled: false,
                };
                let repeat = StmtKind::Loop(self.new_label(), LoopKind::Range(range), body);
                block.push(stmt(repeat, span));
            }
            // A table that is written out would take a statement for each entry.
            ExprKind::Aggregate(parts) if parts.len() <= 16 => {
                let zero = Expr::zero(array.ty.clone(), span);
                block.push(assignment(array.clone(), zero, span));
                for (index, part) in (0..).zip(parts) {
                    self.assign(at(&array, size(index, span)), part, block);
                }
            }
            _ => block.push(assignment(array, value, span)),
        }
    }
}

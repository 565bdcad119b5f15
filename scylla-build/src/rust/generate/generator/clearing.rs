//! Zeroes memory where it lies, if assigning a zero value would not do: a large one would pass
//! through the stack, and an enum's would leave the bytes of its other variants.

use super::Generator;
use crate::analysis::FieldId;
use crate::minic::{self as c, Type};
use crate::plan::Form;
use crate::rust::generate::types::variant_with;
use crate::rust::syntax::*;

/// Makes the optimiser keep what has been stored in `place`.
pub fn observation(place: Expr) -> Expr {
    generic_call("core::hint::black_box", vec![borrow(place, false)]).impure()
}

impl Generator<'_> {
    pub fn clearing(&mut self, place: Expr, ty: &Type, content: &Form) -> Stmt {
        match ty {
            Type::Array(element, _) if self.types.is_cleared_in_place(ty) => {
                self.clearing_of_items(place, element, content)
            }
            &Type::Record(record) if self.types.is_cleared_in_place(ty) => {
                Stmt::Expr(call(&self.clearer(record), vec![borrow(place, true)]).impure())
            }
            _ => Stmt::Assign(place, self.zero_in(ty, content)),
        }
    }

    /// `items` is an array or a slice.
    pub fn clearing_of_items(&mut self, items: Expr, element: &Type, content: &Form) -> Stmt {
        let on_items = |name, arguments| place_method(items, true, name, arguments).impure();
        Stmt::Expr(match element {
            Type::Array(inner, _) if self.types.is_cleared_in_place(element) => {
                let flat = deref(on_items("as_flattened_mut", Vec::new()));
                return self.clearing_of_items(flat, inner, content);
            }
            &Type::Record(record) if self.types.is_cleared_in_place(element) => {
                let clearer = path(self.clearer(record));
                method(on_items("iter_mut", Vec::new()), "for_each", vec![clearer]).impure()
            }
            _ => on_items("fill", vec![self.zero_in(element, content)]),
        })
    }

    /// The name of the function that clears a record.
    fn clearer(&mut self, record: c::RecordId) -> String {
        if let Some(name) = self.clearers.get(&record) {
            return name.clone();
        }
        let wanted = format!("clear_{}", self.types.names.records[record.index()]);
        let name = self.output.claim_value(&wanted);
        self.clearers.insert(record, name.clone());
        let (origin, fields) = (
            self.types.program.record(record),
            self.types.field_ids(record),
        );
        let statements = match origin.is_enum() {
            true => self.clear_variants(record),
            false => fields.map(|it| self.clear_member(it)).collect(),
        };
        let value = Variable::new("value", reference(self.types.record_ty(record), true));
        let clearer = function(&name, vec![value], None, block_of(statements));
        self.define(&origin.item, Visibility::Crate, ItemKind::Function(clearer));
        name
    }

    fn clear_member(&mut self, id: FieldId) -> Stmt {
        let place = self.member(deref(parameter(0)), id, true);
        let (ty, content) = self.types.field(id);
        self.clearing(place, ty, &content)
    }

    /// The bytes may be those of any variant that it has ever been, so it becomes each in turn.
    fn clear_variants(&mut self, record: c::RecordId) -> Vec<Stmt> {
        let (value, mut statements) = (deref(parameter(0)), Vec::new());
        for (name, variant) in self.types.variants_of(record) {
            let Some(index) = variant.payload else {
                continue;
            };
            let payload = FieldId { record, index };
            let zero = variant_with(name, Some(self.field_zero(payload)));
            statements.push(Stmt::Assign(value.clone(), zero));
            if self.types.holds_enum(&payload.of(self.types.program).ty) {
                statements.push(self.clear_member(payload));
            }
            statements.push(Stmt::Expr(observation(value.clone())));
        }
        let zero = self.zero_in(&Type::Record(record), &Form::Offset);
        statements.push(Stmt::Assign(value, zero));
        statements
    }
}

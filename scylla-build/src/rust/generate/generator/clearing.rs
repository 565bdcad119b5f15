//! Zeroes memory where it lies, if assigning a zero value would not do: a large one would pass
//! through the stack, and an enum's would leave the bytes of its other variants.

use super::*;
use crate::minic::Type;
use crate::plan::Form;

/// Beyond this nothing fits a stack, and a constant would only slow the build.
const LARGEST_CONSTANT_ZERO: u64 = 16 << 20;

/// Makes the optimiser keep what has been stored in `place`.
pub fn observation(place: Expr) -> Expr {
    generic_call("core::hint::black_box", vec![borrow(place, false)]).impure()
}

pub fn observes_memory(function: &c::Function) -> bool {
    let mut found = false;
    c::walk_expressions(&function.body, &mut |expr| {
        found |= matches!(expr.kind, c::ExprKind::Memory(c::MemoryOp::Observe, _));
    });
    found
}

impl Generator<'_> {
    pub fn is_cleared_in_place(&self, ty: &Type) -> bool {
        plan::is_large(self.program, ty) || self.holds_enum(ty)
    }

    pub fn holds_enum(&self, ty: &Type) -> bool {
        matches!(*ty.innermost(), Type::Record(id) if {
            let record = self.program.record(id);
            record.is_enum() || record.fields.iter().any(|it| self.holds_enum(&it.ty))
        })
    }

    pub fn clearing(&mut self, place: Expr, ty: &Type, content: &Form) -> Stmt {
        match ty {
            Type::Array(element, _) if self.is_cleared_in_place(ty) => {
                self.clearing_of_items(place, element, content)
            }
            &Type::Record(record) if self.is_cleared_in_place(ty) => {
                Stmt::Expr(call(&self.clearer(record), vec![borrow(place, true)]).impure())
            }
            _ => Stmt::Assign(place, self.zero(ty, content)),
        }
    }

    /// `items` is an array or a slice.
    pub fn clearing_of_items(&mut self, items: Expr, element: &Type, content: &Form) -> Stmt {
        let on_items = |name, arguments| place_method(items, true, name, arguments).impure();
        Stmt::Expr(match element {
            Type::Array(inner, _) if self.is_cleared_in_place(element) => {
                let flat = deref(on_items("as_flattened_mut", Vec::new()));
                return self.clearing_of_items(flat, inner, content);
            }
            &Type::Record(record) if self.is_cleared_in_place(element) => {
                let clearer = path(self.clearer(record));
                method(on_items("iter_mut", Vec::new()), "for_each", vec![clearer]).impure()
            }
            _ => on_items("fill", vec![self.zero(element, content)]),
        })
    }

    /// The name of the function that clears a record.
    fn clearer(&mut self, record: c::RecordId) -> String {
        if let Some(name) = self.clearers.get(&record) {
            return name.clone();
        }
        let wanted = format!("clear_{}", self.names.records[record.index()]);
        let name = self.names.claim_value(&wanted);
        self.clearers.insert(record, name.clone());
        let (origin, mut statements) = (self.program.record(record), Vec::new());
        match origin.is_enum() {
            true => statements = self.clear_variants(record),
            false => {
                for id in self.field_ids(record) {
                    statements.push(self.clear_member(id));
                }
            }
        }
        let value = Variable::new("value", reference(self.record_ty(record), true));
        let clearer = function(&name, vec![value], None, block_of(statements));
        let clearer = item(Visibility::Crate, ItemKind::Function(clearer));
        self.define(&origin.item, clearer);
        name
    }

    fn clear_member(&mut self, id: FieldId) -> Stmt {
        let place = self.member(deref(parameter(0)), id, true);
        self.clearing(place, &id.of(self.program).ty, &self.plan.forms.field(id))
    }

    /// The bytes may be those of any variant that it has ever been, so it becomes each in turn.
    fn clear_variants(&mut self, record: c::RecordId) -> Vec<Stmt> {
        let (value, mut statements) = (deref(parameter(0)), Vec::new());
        for (name, variant) in self.variants_of(record) {
            let Some(index) = variant.payload else {
                continue;
            };
            let payload = FieldId { record, index };
            let zero = enums::variant_with(name, Some(self.field_zero(payload)));
            statements.push(Stmt::Assign(value.clone(), zero));
            if self.holds_enum(&payload.of(self.program).ty) {
                self.accessed_payloads.insert((payload, true));
                statements.push(self.clear_member(payload));
            }
            statements.push(Stmt::Expr(observation(value.clone())));
        }
        let zero = self.zero(&Type::Record(record), &Form::Offset);
        statements.push(Stmt::Assign(value, zero));
        statements
    }

    /// A constant for a record's zero, if building the value would do harm. Unoptimised, that takes
    /// the stack twice, and gives an enum whatever the stack held for its unused bytes.
    pub fn zero_constant(&mut self, record: c::RecordId) -> Option<Expr> {
        if let Some(name) = self.zero_constants.get(&record) {
            return Some(path(name));
        }
        let ty = Type::Record(record);
        let does_harm = plan::is_large(self.program, &ty) || self.clearers.contains_key(&record);
        let wanted = self.names.records[record.index()].clone();
        let name = does_harm.then(|| self.define_zero(record, &wanted, &ty, &Form::Offset))??;
        self.zero_constants.insert(record, name.clone());
        Some(path(name))
    }

    /// The zero of a field, in the `Default` of a struct that cannot be a constant as a whole.
    pub fn zero_in_default(&mut self, id: FieldId) -> Expr {
        let (ty, content) = (&id.of(self.program).ty, self.plan.forms.field(id));
        let wanted = format!(
            "{}_{}",
            self.names.records[id.record.index()],
            self.names.field(id)
        );
        let is_large_array = matches!(ty, Type::Array(..)) && plan::is_large(self.program, ty);
        let name = is_large_array.then(|| self.define_zero(id.record, &wanted, ty, &content));
        name.flatten().map_or_else(|| self.field_zero(id), path)
    }

    /// Gives the name of a new constant, if the type can have one.
    fn define_zero(
        &mut self,
        owner: c::RecordId,
        of: &str,
        ty: &Type,
        content: &Form,
    ) -> Option<String> {
        if self.program.size_of(ty) > LARGEST_CONSTANT_ZERO || !self.is_copy(ty, content) {
            return None;
        }
        let name = self
            .names
            .claim_value(&format!("ZERO_{}", of.to_uppercase()));
        let kind = ItemKind::Const {
            name: name.clone(),
            ty: self.ty(ty, content),
            value: self.constant_zero(ty, content),
        };
        let mut constant = item(Visibility::Crate, kind);
        if matches!(ty, Type::Array(..)) {
            constant
                .attributes
                .push(attribute("allow", &["clippy::large_const_arrays"]));
        }
        self.define(&self.program.record(owner).item, constant);
        Some(name)
    }
}

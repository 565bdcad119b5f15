//! Makes a conversion of each access to a union of pointers, so that only the pointer has another
//! type, and not the memory that holds it.

use crate::minic::build::cast_pointer;
use crate::minic::*;

pub fn convert_members(program: &mut Program) {
    program.change_functions(&mut |program, _, function| {
        rewrite_expressions(&mut function.body, &mut |expr| {
            if let ExprKind::Read(member) = &expr.kind
                && let Some(storage) = storage_of(program, member)
            {
                *expr = cast_pointer(Expr::read(storage), expr.ty.clone());
            }
        });
        walk_statements_mut(&mut function.body, &mut |stmt| {
            if let StmtKind::Assign(member, value) = &mut stmt.kind
                && let Some(storage) = storage_of(program, member)
            {
                *value = cast_pointer(value.clone(), storage.ty.clone());
                *member = storage;
            }
        });
    });
}

/// The one pointer that lowering has given a private union, if `member` is that at another type.
fn storage_of(program: &Program, member: &Place) -> Option<Place> {
    if let PlaceKind::Deref(pointer) = &member.kind
        && let ExprKind::AddressOf(storage) = &pointer.without_casts().kind
        && member.ty.is_pointer()
        && storage.ty.is_pointer()
        && let PlaceKind::Index(array, _) = &storage.kind
        && let (PlaceKind::Field(whole, index), Type::Array(_, 1)) = (&array.kind, &array.ty)
        && let Type::Record(record) = whole.ty
        && !program.record(record).fields[*index].visible
        && !program.record(record).item.public
    {
        return Some(Place::clone(storage));
    }
    None
}

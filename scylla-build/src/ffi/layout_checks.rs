//! The C compiler need not be the clang that the Rust has its layouts from, so it checks them.

use super::facts::Facts;
use crate::clang::ast::{CType, FunctionRef};

/// C that asserts the size and offsets of each struct that a parameter is or points at.
pub fn layout_checks(facts: Facts, function: FunctionRef) -> String {
    let types = &facts.signature(function).parameters;
    let mut checks = String::new();
    for (parameter, ty) in facts.function(function).parameters.iter().zip(types) {
        let spelling = &parameter.spelling;
        let (record, spelling) = match (ty, ty.element()) {
            (CType::Record(record), _) => (record, format!("__typeof__({spelling})")),
            (_, Some(CType::Record(record))) if parameter.points_at_complete => {
                (record, format!("__typeof__(*(__typeof__({spelling}))0)"))
            }
            _ => continue,
        };
        let record = &facts.ast.records[*record];
        let fields = record.fields.iter();
        let fields = fields.filter(|it| it.bit_width.is_none() && !it.declaration.name.is_empty());
        let mut condition = format!("sizeof({spelling}) == {}", record.size);
        for field in fields {
            let (name, offset) = (&field.declaration.name, field.bit_offset / 8);
            condition += &format!("\n  && __builtin_offsetof({spelling}, {name}) == {offset}");
        }
        checks += &format!(
            "__extension__ _Static_assert({condition},\n  \"the C compiler and libclang lay out a struct differently\");\n"
        );
    }
    checks
}

//! Writes `0..=255` as `0..256`, since an inclusive range has a flag that LLVM often keeps.

use crate::rust::tree::*;

pub fn make_exclusive(function: &mut Function) {
    let variables = &function.variables;
    function.body.rewrite(&mut |expr| {
        if let Expr::For(_, counter, values, _) = expr
            && let Ty::Named(ty, _) = &variables[counter.0 as usize].ty
            && matches!(
                ty.as_str(),
                "usize" | "isize" | "u32" | "i32" | "u64" | "i64"
            )
        {
            exclusive(values);
        }
    });
}

fn exclusive(values: &mut Expr) {
    match values {
        Expr::Method(range, ..) => exclusive(range),
        Expr::Range {
            end: Some(end),
            inclusive,
            ..
        } => {
            if let Expr::Int { value, .. } = &mut **end
                && *value < i32::MAX as u128
                && std::mem::take(inclusive)
            {
                *value += 1;
            }
        }
        _ => {}
    }
}

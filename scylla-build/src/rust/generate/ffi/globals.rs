//! The globals that both halves use. Translated code asks a function for the address of each.

use super::{calling, signed_number};
use crate::minic::{self as c, Crossing, ExprKind, IntType, SharedGlobal, Type, constant_value};
use crate::rust::generate::literals::number_name;
use crate::rust::syntax::*;

const TABLE: &str = "TABLE";

pub fn address_of(program: &c::Program, shared: &SharedGlobal) -> Item {
    let SharedGlobal { global, symbol, .. } = shared;
    let crossing = Some(Crossing::Global(*global));
    let definition = (program.globals.iter()).find(|it| it.item.crossing == crossing);
    let body = match definition.filter(|_| shared.is_defined_in_rust) {
        Some(definition) => {
            let table = table(program, definition).with(export_name(symbol));
            let address = method(Expr::RawBorrow(Box::new(path(TABLE))), "cast", Vec::new());
            valued(vec![Stmt::Item(Box::new(table))], address)
        }
        None => {
            let in_c = ForeignFunction {
                name: symbol.clone(),
                parameters: Vec::new(),
                result: Some(byte_pointer()),
            };
            calling(in_c, Vec::new(), Vec::new())
        }
    };
    let name = format!("global_{global}");
    let getter = function(&name, Vec::new(), Some(byte_pointer()), body);
    item(Visibility::Super, ItemKind::Function(getter))
}

/// The definition of a number, or of an array of them.
fn table(program: &c::Program, global: &c::Global) -> Item {
    let element = global.ty.innermost();
    let count = program.size_of(&global.ty) / program.size_of(element);
    let parts = match &global.value.kind {
        ExprKind::Aggregate(parts) => &parts[..],
        _ => std::slice::from_ref(&global.value),
    };
    let value = |part| match constant_value(program, part).unwrap_or(0) {
        value if *element == Type::Int(IntType::U128) => number(value as u128),
        value => signed_number(value),
    };
    let first = borrow(Expr::Array(parts.iter().map(value).collect()), false);
    let arguments = vec![named(number_name(element)), named(&count.to_string())];
    let kind = ItemKind::MutableStatic {
        name: TABLE.into(),
        ty: Ty::Named("raw::Table".into(), arguments),
        value: call("raw::table", vec![first, number(0)]),
    };
    item(Visibility::Private, kind)
}

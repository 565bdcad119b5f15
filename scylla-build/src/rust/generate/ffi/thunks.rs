//! The functions by which translated code calls C: each checks its pointers, and calls a thunk.

use super::{argument, calling, converted, parameters, passed_as, returned_as, signed_number};
use crate::minic::{External, Need, Type};
use crate::rust::syntax::*;

pub fn caller(prefix: &str, name: &str, external: &External) -> Item {
    let types = || external.arguments.iter().map(|it| &it.ty);
    let thunk = ForeignFunction {
        name: format!("{prefix}{name}"),
        parameters: parameters(types().map(passed_as)),
        result: returned_as(&external.result),
    };
    let (mut own_types, mut passed, mut checks) = (Vec::new(), Vec::new(), Vec::new());
    for (at, ty) in types().enumerate() {
        let (own_type, value) = match ty.is_pointer() {
            true => (named("Raw"), method(argument(at), "pointer", Vec::new())),
            false => (passed_as(ty), argument(at)),
        };
        own_types.push(own_type);
        passed.push(value);
        checks.extend(checks_of(external, at));
    }
    let (parameters, result) = (parameters(own_types.into_iter()), thunk.result.clone());
    let caller = function(name, parameters, result, calling(thunk, checks, passed));
    item(Visibility::Super, ItemKind::Function(caller)).with(attribute("inline", &[]))
}

/// The statements that panic unless a pointer has what C needs of it.
fn checks_of(external: &External, at: usize) -> Vec<Stmt> {
    let needs = external.access(at).map_or(&[][..], |it| &it.needs);
    let check = |need: &Need| {
        let bytes = bytes_needed(external, at, *need)?;
        let may_be_null = Expr::Bool(!needs.contains(&Need::Presence));
        let name = Expr::Str(external.arguments[at].name.clone());
        let check = method(argument(at), "check", vec![bytes, may_be_null, name]);
        Some(Stmt::Expr(check))
    };
    needs.iter().filter_map(check).collect()
}

fn bytes_needed(external: &External, at: usize, need: Need) -> Option<Expr> {
    Some(match need {
        Need::Presence => return None,
        Need::Terminator => unsafely(method(argument(at), "text_size", Vec::new())),
        Need::Bytes(bytes) => number(bytes.into()),
        Need::Counted {
            position,
            ignores_negative,
            each,
            more,
            least,
        } => {
            let count = match ignores_negative {
                true => method(argument(position), "max", vec![number(0)]),
                false => argument(position),
            };
            let count = converted(count, &external.arguments[position].ty, &Type::USIZE);
            if (each, more, least) == (1, 0, 0) {
                return Some(count);
            }
            let [each, more, least] = [each.into(), more.into(), least.into()].map(signed_number);
            call("raw::bytes", vec![count, each, more, least])
        }
    })
}

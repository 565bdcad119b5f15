//! How a struct of numbers is laid out in C, and the methods that give those bytes to a caller.

use super::receiver;
use crate::minic::{self as c, Type};
use crate::rust::generate::heap;
use crate::rust::generate::naming::Namespace;
use crate::rust::generate::types::Types;
use crate::rust::syntax::*;

/// `result` is the name of their type parameter.
pub fn methods(types: &Types, id: c::RecordId, result: &str, names: &mut Namespace) -> Vec<Item> {
    let size = types.program.record(id).size;
    let method = |mutable| {
        let (helper, bytes, summary) = match mutable {
            false => ("c_bytes::show", "&[u8]", "Shows"),
            true => ("c_bytes::lend", "&mut [u8]", "Lends"),
        };
        let visit = Variable::new("visit", named(&format!("impl FnOnce({bytes}) -> {result}")));
        let zeros = Expr::Repeat(Box::new(number(0)), Box::new(usize_literal(size)));
        let arguments = vec![parameter(0), borrow(zeros, true), parameter(1)];
        let method = function(
            &names.claim(&flavoured("with_bytes", mutable)),
            vec![receiver(types, id, mutable), visit],
            Some(named(result)),
            only(call(helper, arguments).impure()),
        );
        let kind = ItemKind::Generic(vec![result.into()], Box::new(ItemKind::Method(method)));
        Item {
            docs: vec![format!("{summary} `visit` its bytes, as C lays them out.")],
            ..item(Visibility::Public, kind)
        }
    };
    [false, true].map(method).into()
}

pub fn layout(types: &Types, id: c::RecordId) -> Item {
    let transfer = |name: &str, is_load: bool| {
        let step = |it| {
            let part = field(parameter(0), types.names.field(it));
            let at = match it.of(types.program).offset {
                0 => parameter(2),
                offset => binary(BinaryOp::Add, parameter(2), usize_literal(offset)),
            };
            let cells = borrow(deref(parameter(1)), !is_load);
            let arguments = vec![borrow(part, is_load), cells, at];
            Stmt::Expr(call(&format!("c_bytes::{name}"), arguments).impure())
        };
        let cells = reference(slice_of(named("impl c_bytes::Cell")), !is_load);
        let variables = vec![
            receiver(types, id, is_load),
            Variable::new("cells", cells),
            Variable::new("at", named("usize")),
        ];
        let body = block_of(types.field_ids(id).map(step).collect());
        ItemKind::Method(function(name, variables, None, body))
    };
    let zero = only(call("Self::default", Vec::new()));
    let members = [
        size("SIZE", types.program.record(id).size),
        ItemKind::Function(function("zero", Vec::new(), Some(named("Self")), zero)),
        transfer("load", true),
        transfer("store", false),
    ];
    of_trait("c_bytes::Numbers", types.record_ty(id), members)
}

/// A union that has room for a pointer keeps its numbers in the pointer's address.
pub fn pointer_as_cell(types: &Types) -> Item {
    let ty = heap::pointer_ty(types, &Type::Void);
    let address = heap::Pointer::from_value(parameter(0)).address();
    let receiver = vec![Variable::new("self", reference(ty.clone(), false))];
    let bits = function(
        "bits",
        receiver,
        Some(named("u64")),
        only(cast(address, "u64")),
    );

    let untyped = Type::pointer_to(Type::Void);
    let pointer = heap::Pointer::from_address(types, &untyped, cast(parameter(0), "usize"));
    let (parameters, body) = (
        vec![Variable::new("bits", named("u64"))],
        only(pointer.into_value()),
    );
    let members = [
        size("BYTES", types.program.machine.pointer_bytes),
        ItemKind::Method(bits),
        ItemKind::Function(function("with_bits", parameters, Some(named("Self")), body)),
    ];
    of_trait("c_bytes::Cell", ty, members)
}

fn size(name: &str, bytes: u64) -> ItemKind {
    ItemKind::Const {
        name: name.into(),
        ty: named("usize"),
        value: usize_literal(bytes),
    }
}

fn of_trait(name: &str, ty: Ty, members: impl IntoIterator<Item = ItemKind>) -> Item {
    let members = members.into_iter().map(|it| item(Visibility::Private, it));
    implementation(Some(name), ty, members.collect())
}

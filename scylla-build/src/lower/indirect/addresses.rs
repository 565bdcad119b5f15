//! Function pointers that are kept in a `void *`, as POSIX allows. Each is the address of the byte
//! of one constant array that its tag is the index of. Untranslated code would take that for a real
//! address, so a library with any cannot do this.

use crate::lower::emit::Emitter;
use crate::minic::build::*;
use crate::minic::*;
use crate::source::Span;

/// Keeps these addresses apart from those of other objects.
const LENGTH: u64 = 4096;

pub fn address_of_tag(code: &mut Emitter, tag: Expr, ty: Type) -> Expr {
    let (span, tag) = (tag.span, code.without_calls(tag));
    let (first, null) = (first_address(code, span), Expr::zero(ty.clone(), span));
    let at = |index| cast_pointer(offset(first, Direction::Forward, index), ty);
    match code.known_value(&tag) {
        Some(0) => null,
        Some(known) => at(integer(known, TAG, tag.span)),
        None => {
            let address = code.temporary("address", null.ty.clone(), span);
            let set = |value| vec![assignment(address.clone(), value, span)];
            code.emit(
                StmtKind::If(truth(tag.clone()), set(at(tag)), set(null)),
                span,
            );
            Expr::read(address)
        }
    }
}

pub fn tag_of_address(code: &mut Emitter, pointer: Expr) -> Expr {
    let (span, pointer) = (pointer.span, code.without_calls(pointer));
    let first = first_address(code, span);
    let bytes = cast_pointer(pointer.clone(), first.ty.clone());
    let tag = code.cast(difference(bytes, first), &TAG);
    choice(truth(pointer), tag, Expr::zero(TAG, span))
}

fn first_address(code: &mut Emitter, span: Span) -> Expr {
    code.cx.indirect.has_hidden_tags = true;
    let ty = Type::Array(Type::U8.into(), LENGTH);
    let id = code.cx.indirect.addresses.unwrap_or_else(|| {
        let mut item = code
            .cx
            .items
            .made_up_item("FUNCTION_ADDRESSES".into(), span);
        item.comment = vec!["What a function pointer points into while it is a `void *`.".into()];
        code.cx.items.add_global(item, Expr::zero(ty, span), true)
    });
    code.cx.indirect.addresses = Some(id);
    decay(code.global(id, span))
}

//! Function pointers that are kept in a `void *`, as POSIX allows. Each is the address of the byte
//! of one constant array that its tag is the index of. Untranslated code would take that for a real
//! address, so a library with any cannot do this.

use super::*;

/// Keeps these addresses apart from those of other objects.
const LENGTH: u64 = 4096;

impl Builder<'_, '_> {
    pub fn address_of_tag(&mut self, tag: Expr, ty: Type) -> Expr {
        let (span, tag) = (tag.span, self.without_calls(tag));
        let (first, null) = (self.first_address(span), Expr::zero(ty.clone(), span));
        let at = |index| cast_pointer(offset(first, Direction::Forward, index), ty);
        match self.known_value(&tag) {
            Some(0) => null,
            Some(known) => at(integer(known, TAG, tag.span)),
            None => {
                let address = self.temporary("address", null.ty.clone(), span);
                let set = |value| vec![assignment(address.clone(), value, span)];
                self.emit(
                    StmtKind::If(truth(tag.clone()), set(at(tag)), set(null)),
                    span,
                );
                Expr::read(address)
            }
        }
    }

    pub fn tag_of_address(&mut self, pointer: Expr) -> Expr {
        let (span, pointer) = (pointer.span, self.without_calls(pointer));
        let first = self.first_address(span);
        let bytes = cast_pointer(pointer.clone(), first.ty.clone());
        let tag = self.cast(difference(bytes, first), &TAG);
        choice(truth(pointer), tag, Expr::zero(TAG, span))
    }

    fn first_address(&mut self, span: Span) -> Expr {
        self.cx.indirect.has_hidden_tags = true;
        let ty = Type::Array(Type::U8.into(), LENGTH);
        let id = self.cx.indirect.addresses.unwrap_or_else(|| {
            let mut item = self.cx.made_up_item("FUNCTION_ADDRESSES".into(), span);
            item.comment =
                vec!["What a function pointer points into while it is a `void *`.".into()];
            self.cx.add_global(item, Expr::zero(ty, span), true)
        });
        self.cx.indirect.addresses = Some(id);
        decay(self.global(id, span))
    }
}

//! What one definition can tell of where memory is. This reads cursors and not the copy, so it also
//! covers vector code, and the intrinsics that system headers define.

use std::collections::BTreeSet;

use clang_sys::*;

use crate::clang::cursor::{Cursor, Number, Type};
use crate::clang::survey::{Addresses, FUNDAMENTAL_ALIGNMENT};

/// They read what they are given, and give no pointer into it back.
const READERS: [&str; 6] = ["memcmp", "memcpy", "memmove", "strcmp", "strlen", "strncmp"];

#[derive(Default)]
struct Walk<'u> {
    found: Addresses,
    pointed_at: Vec<Cursor<'u>>,
    /// The functions of system headers that have been read.
    entered: BTreeSet<usize>,
}

/// Also gives the declarations of the globals that it makes pointers to.
pub fn addresses(definition: Cursor) -> (Addresses, Vec<Cursor>) {
    let mut walk = Walk::default();
    walk.visit(definition);
    (walk.found, walk.pointed_at)
}

impl<'u> Walk<'u> {
    fn visit(&mut self, cursor: Cursor<'u>) {
        let mut children = cursor.children();
        match (cursor.kind(), &children[..]) {
            (CXCursor_UnaryOperator, &[place])
                if cursor.unary_operator() == CXUnaryOperator_AddrOf =>
            {
                self.point_at(place);
            }
            (CXCursor_ArraySubscriptExpr, _) => {
                children = children
                    .into_iter()
                    .map(|it| decayed(it).unwrap_or(it))
                    .collect();
            }
            (CXCursor_UnexposedExpr, &[operand]) | (CXCursor_CStyleCastExpr, &[.., operand]) => {
                match decayed(cursor) {
                    Some(array) => self.point_at(array),
                    None => self.convert(operand, cursor.ty()),
                }
            }
            (CXCursor_BinaryOperator, &[left, right]) => {
                let is_relation = (CXBinaryOperator_LT..=CXBinaryOperator_NE)
                    .contains(&cursor.binary_operator())
                    || cursor.binary_operator() == CXBinaryOperator_Sub;
                let is_object = |it: Cursor| {
                    is_pointer(it) && !matches!(uncast(it).evaluate(), Some(Number::Int(_)))
                };
                self.found.tells_apart |= is_relation && is_object(left) && is_object(right);
            }
            (CXCursor_CallExpr, _) => return self.call(cursor, children),
            (CXCursor_AsmStmt, _) => {
                let mut names = cursor.descendants(CXCursor_DeclRefExpr).into_iter();
                if names.any(|it| leads_somewhere(it.ty())) {
                    self.assume(FUNDAMENTAL_ALIGNMENT);
                    self.found.tells_apart = true;
                }
            }
            _ => {}
        }
        for child in children {
            self.visit(child);
        }
    }

    fn call(&mut self, call: Cursor<'u>, children: Vec<Cursor<'u>>) {
        let callee = call
            .referenced()
            .filter(|it| it.kind() == CXCursor_FunctionDecl && it.is_system());
        let name = callee.map(Cursor::name).unwrap_or_default();
        if name.starts_with("__builtin_") && name.contains("align") {
            self.assume(FUNDAMENTAL_ALIGNMENT);
        }
        if let Some(definition) = callee.and_then(Cursor::definition) {
            // The argument of an unaligned load is cast to the aligned type, by custom.
            for (argument, parameter) in call.parameters().into_iter().zip(definition.parameters())
            {
                let argument = uncast(argument);
                self.convert(argument, parameter.ty());
                self.visit(argument);
            }
            if self.entered.insert(definition.key()) {
                let known = self.pointed_at.len();
                self.visit(definition);
                self.pointed_at.truncate(known);
            }
        } else if READERS.contains(&name.trim_start_matches("__builtin_")) {
            for argument in call.parameters().into_iter().map(uncast) {
                self.visit(decayed(argument).unwrap_or(argument));
            }
        } else {
            children.into_iter().for_each(|it| self.visit(it));
        }
    }

    fn assume(&mut self, alignment: u64) {
        self.found.assumed_alignment = self.found.assumed_alignment.max(alignment);
    }

    fn convert(&mut self, operand: Cursor, to: Type) {
        if !is_pointer(operand) {
            return;
        }
        if (CXType_Char_U..=CXType_Int128).contains(&to.canonical().kind()) {
            self.found.tells_apart = true;
            self.found.takes_integers = true;
        } else if leads_somewhere(to)
            && pointee_alignment(to) > pointee_alignment(operand.ty())
            && !is_own_memory(uncast(operand))
        {
            self.assume(pointee_alignment(to));
        }
    }

    fn point_at(&mut self, place: Cursor<'u>) {
        let object = object_of(place);
        match object.kind() {
            CXCursor_StringLiteral | CXCursor_CompoundLiteralExpr => {
                self.found.points_at_literal = true
            }
            CXCursor_DeclRefExpr => {
                (self.pointed_at).extend(object.referenced().filter(|it| it.is_static_storage()));
            }
            _ => {}
        }
    }
}

/// The array that an implicit conversion takes the address of.
fn decayed(cursor: Cursor) -> Option<Cursor> {
    if cursor.kind() != CXCursor_UnexposedExpr || !is_pointer(cursor) {
        return None;
    }
    cursor.children().pop().filter(|&it| is_array(it))
}

/// What a place is part of, as far as no pointer is followed.
fn object_of(place: Cursor) -> Cursor {
    let outer = match place.kind() {
        CXCursor_ParenExpr | CXCursor_MemberRefExpr => {
            let is_part = |it: &Cursor| place.kind() == CXCursor_ParenExpr || !is_pointer(*it);
            place.children().pop().filter(is_part)
        }
        CXCursor_ArraySubscriptExpr => place.children().into_iter().find_map(decayed),
        _ => None,
    };
    outer.map_or(place, object_of)
}

/// Without parentheses, and conversions from one pointer or integer to a pointer.
fn uncast(cursor: Cursor) -> Cursor {
    let is_cast = matches!(
        cursor.kind(),
        CXCursor_ParenExpr | CXCursor_UnexposedExpr | CXCursor_CStyleCastExpr
    );
    if !is_cast || !is_pointer(cursor) || decayed(cursor).is_some() {
        return cursor;
    }
    match cursor.children()[..] {
        [inner] => uncast(inner),
        [_, inner] if cursor.kind() == CXCursor_CStyleCastExpr => uncast(inner),
        _ => cursor,
    }
}

/// Whether a pointer is plainly null, new, or into one of the C's own variables.
fn is_own_memory(pointer: Cursor) -> bool {
    let place = match pointer.kind() {
        CXCursor_IntegerLiteral => return true,
        CXCursor_CallExpr => {
            return ["malloc", "calloc", "aligned_alloc"].contains(&&*pointer.name());
        }
        CXCursor_UnaryOperator if pointer.unary_operator() == CXUnaryOperator_AddrOf => {
            pointer.children().pop()
        }
        _ => decayed(pointer),
    };
    let variable = place
        .map(object_of)
        .filter(|it| it.kind() == CXCursor_DeclRefExpr);
    (variable.and_then(Cursor::referenced)).is_some_and(|it| it.kind() == CXCursor_VarDecl)
}

/// A typedef may lower it, so the type is taken as it is written where libclang shows that.
fn pointee_alignment(pointer: Type) -> u64 {
    let canonical = pointer.canonical();
    let mut pointees = [pointer.pointee(), canonical.pointee(), canonical.element()].into_iter();
    (pointees.find(|it| it.kind() != CXType_Invalid)).map_or(1, Type::alignment)
}

fn leads_somewhere(ty: Type) -> bool {
    let ty = ty.canonical();
    ty.kind() == CXType_Pointer || ty.element().kind() != CXType_Invalid
}

fn is_pointer(value: Cursor) -> bool {
    leads_somewhere(value.ty()) && !is_array(value)
}

/// libclang also gives an array's type to a parameter that is declared as one, and to its uses.
fn is_array(value: Cursor) -> bool {
    value.ty().canonical().element().kind() != CXType_Invalid
        && match value.kind() {
            CXCursor_ParenExpr => value.children().into_iter().all(is_array),
            CXCursor_DeclRefExpr => value
                .referenced()
                .is_some_and(|it| it.kind() != CXCursor_ParmDecl),
            CXCursor_UnaryOperator => value.unary_operator() == CXUnaryOperator_Deref,
            CXCursor_MemberRefExpr
            | CXCursor_ArraySubscriptExpr
            | CXCursor_StringLiteral
            | CXCursor_CompoundLiteralExpr => true,
            _ => false,
        }
}

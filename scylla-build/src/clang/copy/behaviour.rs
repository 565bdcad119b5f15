//! What one definition names, and what it does with pointers. This reads cursors and not the copy,
//! so it also covers C that cannot be translated.

use clang_sys::*;

use crate::clang::cursor::{Cursor, Number, Type};
use crate::clang::survey::Behaviour;

const ALIGNED_ALLOCATORS: [&str; 3] = ["aligned_alloc", "posix_memalign", "memalign"];

/// The declarations of the functions and globals that a definition names.
pub fn references(definition: Cursor) -> Vec<Cursor> {
    let mut declarations = Vec::new();
    for name in definition.descendants(CXCursor_DeclRefExpr) {
        if let Some(declared) = name.referenced()
            && (declared.kind() == CXCursor_FunctionDecl || declared.is_static_storage())
        {
            declarations.push(declared);
        }
    }
    declarations
}

fn is_use_of(cursor: Cursor, variable: Cursor) -> bool {
    cursor.kind() == CXCursor_DeclRefExpr
        && cursor
            .referenced()
            .is_some_and(|it| it.key() == variable.key())
}

pub fn is_only_followed(parent: Cursor, parameter: Cursor) -> bool {
    let is_parameter = |cursor: Cursor| match cursor.children()[..] {
        [inner] if cursor.kind() == CXCursor_UnexposedExpr => is_use_of(inner, parameter),
        _ => false,
    };
    is_pointer(parameter.ty())
        && parent
            .children()
            .into_iter()
            .all(|cursor| match cursor.kind() {
                CXCursor_DeclRefExpr => !is_use_of(cursor, parameter),
                CXCursor_UnaryOperator if cursor.unary_operator() == CXUnaryOperator_AddrOf => {
                    let mut inside = cursor.descendants(CXCursor_DeclRefExpr).into_iter();
                    !inside.any(|it| is_use_of(it, parameter))
                }
                CXCursor_UnaryOperator if cursor.unary_operator() != CXUnaryOperator_Deref => {
                    is_only_followed(cursor, parameter)
                }
                CXCursor_UnaryOperator | CXCursor_MemberRefExpr
                    if cursor.children().into_iter().all(is_parameter) =>
                {
                    true
                }
                _ => is_only_followed(cursor, parameter),
            })
}

fn is_null(value: Cursor) -> bool {
    matches!(innermost(value).evaluate(), Some(Number::Int(0)))
}

impl Behaviour {
    pub(super) fn of(definition: Cursor) -> Self {
        let mut behaviour = Behaviour::default();
        behaviour.note_alignment(definition);
        behaviour.note_all(definition);
        behaviour
    }

    fn note_all(&mut self, parent: Cursor) {
        for cursor in parent.children() {
            self.note(cursor);
            self.note_all(cursor);
        }
    }

    fn note(&mut self, cursor: Cursor) {
        let operand = || cursor.children().pop().unwrap_or(cursor);
        match cursor.kind() {
            CXCursor_MemberRefExpr => drop(self.mentioned_fields.insert(cursor.name())),
            CXCursor_WhileStmt | CXCursor_DoStmt | CXCursor_ForStmt => self.note_loop(cursor),
            CXCursor_VarDecl => self.note_alignment(cursor),
            CXCursor_BinaryOperator
                if cursor.binary_operator() == CXBinaryOperator_Assign
                    && holds_pointer(cursor.ty()) =>
            {
                if let [place, value] = cursor.children()[..] {
                    self.note_assignment(innermost(place), innermost(value));
                }
            }
            CXCursor_UnaryOperator if cursor.unary_operator() == CXUnaryOperator_AddrOf => {
                let place = innermost(operand());
                if is_pointer(place.ty()) {
                    self.assigned_fields.insert(place.name());
                }
            }
            CXCursor_InitListExpr if holds_pointer(cursor.ty()) => self.note_whole(cursor.ty()),
            CXCursor_CStyleCastExpr => {
                let (from, to) = (operand().ty(), cursor.ty());
                self.makes_integers_from_pointers |= is_pointer(from) && is_integer(to);
                self.makes_pointers_from_integers |=
                    is_integer(from) && is_pointer(to) && operand().evaluate().is_none();
            }
            CXCursor_CallExpr => {
                self.asks_for_alignment |= ALIGNED_ALLOCATORS.contains(&&*cursor.name())
            }
            _ => {}
        }
    }

    fn note_loop(&mut self, cursor: Cursor) {
        let mut heading = cursor.children();
        match cursor.kind() {
            CXCursor_DoStmt => heading.drain(..heading.len().min(1)).for_each(drop),
            _ => drop(heading.pop()),
        }
        let is_signal = |global: Cursor| {
            let ty = global.ty().canonical();
            ty.is_volatile() && !is_pointer(ty) || ty.kind() == CXType_Atomic
        };
        self.spins |= heading.into_iter().flat_map(references).any(is_signal);
    }

    fn note_alignment(&mut self, declaration: Cursor) {
        self.asks_for_alignment |= super::alignment::is_over_aligned(declaration);
    }

    fn note_assignment(&mut self, place: Cursor, value: Cursor) {
        if is_null(value) {
            return;
        }
        let fields = match place.kind() {
            CXCursor_MemberRefExpr => vec![place],
            // An element of an array stands for the array.
            _ => place.descendants(CXCursor_MemberRefExpr),
        };
        for field in fields {
            self.assigned_fields.insert(field.name());
        }
    }

    fn note_whole(&mut self, ty: Type) {
        let ty = ty.canonical();
        match ty.kind() {
            CXType_ConstantArray => self.note_whole(ty.element()),
            CXType_Record => {
                for field in ty.fields() {
                    self.mentioned_fields.insert(field.name());
                    self.assigned_fields.insert(field.name());
                    self.note_whole(field.ty());
                }
            }
            _ => {}
        }
    }
}

/// Without parentheses and casts.
fn innermost(cursor: Cursor) -> Cursor {
    match (cursor.kind(), &cursor.children()[..]) {
        (CXCursor_ParenExpr | CXCursor_UnexposedExpr, &[inner])
        | (CXCursor_CStyleCastExpr, &[.., inner]) => innermost(inner),
        _ => cursor,
    }
}

fn is_pointer(ty: Type) -> bool {
    ty.canonical().kind() == CXType_Pointer
}

fn is_integer(ty: Type) -> bool {
    (CXType_Char_U..=CXType_Int128).contains(&ty.canonical().kind())
}

fn holds_pointer(ty: Type) -> bool {
    let ty = ty.canonical();
    match ty.kind() {
        CXType_ConstantArray | CXType_IncompleteArray | CXType_VariableArray => {
            holds_pointer(ty.element())
        }
        CXType_Record => ty.fields().iter().any(|field| holds_pointer(field.ty())),
        kind => kind == CXType_Pointer,
    }
}

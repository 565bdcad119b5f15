//! What one definition names, and what it does with pointers. This reads cursors and not the copy,
//! so it also covers C that cannot be translated.

use clang_sys::*;

use crate::clang::cursor::{Cursor, Number, Type};
use crate::clang::survey::Habits;

const ALLOCATORS: [&str; 4] = ["malloc", "calloc", "aligned_alloc", "strdup"];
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

/// A pointer that is freed from inside a struct was stored there first, so only variables count.
fn frees_what_it_is_given(function: Cursor) -> bool {
    let is_freeing = |cursor: &Cursor| ["free", "realloc"].contains(&&*cursor.name());
    let frees_its_own = |call: &Cursor| {
        let freed = call.parameters().first().map_or(*call, |&it| innermost(it));
        freed.kind() == CXCursor_MemberRefExpr
            || freed
                .referenced()
                .is_some_and(|it| is_allocated_in(function, it))
    };
    let (mut mentions, mut harmless) = (
        references(function),
        function.descendants(CXCursor_CallExpr),
    );
    mentions.retain(is_freeing);
    harmless.retain(|call| is_freeing(call) && frees_its_own(call));
    harmless.len() < mentions.len()
}

/// Whether a variable is only ever given new memory or null.
fn is_allocated_in(function: Cursor, variable: Cursor) -> bool {
    let is_new = |value: Cursor| ALLOCATORS.contains(&&*innermost(value).name()) || is_null(value);
    let keeps_it_new = |operation: &Cursor| match operation.children()[..] {
        [place, value] if is_use_of(place, variable) => is_new(value),
        _ => true,
    };
    variable.kind() == CXCursor_VarDecl
        && variable.initialiser().is_none_or(is_new)
        && function
            .descendants(CXCursor_BinaryOperator)
            .iter()
            .all(keeps_it_new)
}

fn is_null(value: Cursor) -> bool {
    matches!(innermost(value).evaluate(), Some(Number::Int(0)))
}

impl Habits {
    pub(super) fn of(definition: Cursor) -> Self {
        let mut habits = Habits {
            frees_what_it_is_given: frees_what_it_is_given(definition),
            ..Habits::default()
        };
        habits.note_alignment(definition);
        habits.note_all(definition);
        habits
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
            CXCursor_MemberRefExpr => drop(self.mentioned.insert(cursor.name())),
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
                    self.stores_pointers = true;
                    self.assigned.insert(place.name());
                }
            }
            CXCursor_InitListExpr if holds_pointer(cursor.ty()) => {
                self.stores_pointers = true;
                self.note_whole(cursor.ty());
            }
            CXCursor_CStyleCastExpr => {
                let (from, to) = (operand().ty(), cursor.ty());
                self.makes_integers_from_pointers |= is_pointer(from) && is_integer(to);
                self.makes_pointers_from_integers |=
                    is_integer(from) && is_pointer(to) && operand().evaluate().is_none();
            }
            CXCursor_CallExpr => self.note_call(cursor),
            CXCursor_AsmStmt => {
                let mut operands = cursor.children().into_iter();
                self.stores_pointers |= operands.any(|it| holds_pointer(it.ty()));
            }
            _ => {}
        }
    }

    fn note_alignment(&mut self, declaration: Cursor) {
        self.asks_for_alignment |= declaration.has_attributes()
            && (declaration.printed(false).to_lowercase()).contains("align");
    }

    fn note_assignment(&mut self, place: Cursor, value: Cursor) {
        let is_local = place.kind() == CXCursor_DeclRefExpr
            && place.referenced().is_some_and(|it| !it.is_static_storage());
        if is_null(value) {
            return;
        }
        let is_new = value.kind() == CXCursor_CallExpr && ALLOCATORS.contains(&&*value.name());
        self.stores_pointers |= !is_local && !is_new;
        let fields = match place.kind() {
            CXCursor_MemberRefExpr => vec![place],
            // An element of an array stands for the array.
            _ => place.descendants(CXCursor_MemberRefExpr),
        };
        for field in fields {
            self.assigned.insert(field.name());
        }
    }

    /// A function that we cannot see into may store one argument in another, as `strtol` does.
    fn note_call(&mut self, call: Cursor) {
        self.asks_for_alignment |= ALIGNED_ALLOCATORS.contains(&&*call.name());
        let is_system = |callee: Cursor| callee.location().is_in_system_header();
        if call.referenced().is_some_and(is_system) && call.name() != "free" {
            let mut arguments = call.parameters().into_iter().map(innermost);
            self.stores_pointers |=
                arguments.any(|it| holds_pointer(it.ty().canonical().pointee()));
        }
    }

    fn note_whole(&mut self, ty: Type) {
        let ty = ty.canonical();
        match ty.kind() {
            CXType_ConstantArray => self.note_whole(ty.element()),
            CXType_Record => {
                for field in ty.fields() {
                    self.mentioned.insert(field.name());
                    self.assigned.insert(field.name());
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

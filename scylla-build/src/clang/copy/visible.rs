//! The names that a function declares, as they are seen where libclang gives a type or an
//! expression only as text: in a `_Generic`, and in the attributes of a variable.

use std::collections::BTreeMap;

use clang_sys::*;

use crate::clang::cursor::Cursor;

#[derive(Default)]
pub struct Visible<'u> {
    /// Until it has been searched.
    definition: Option<Cursor<'u>>,
    /// By the key of the place's location, outermost first.
    declared: BTreeMap<u32, Vec<Cursor<'u>>>,
}

impl<'u> Visible<'u> {
    pub fn within(definition: Cursor<'u>) -> Self {
        Self {
            definition: Some(definition),
            declared: BTreeMap::new(),
        }
    }

    /// `None` for a place outside the definition.
    pub fn at(&mut self, place: Cursor) -> Option<&[Cursor<'u>]> {
        if let Some(definition) = self.definition.take() {
            self.search(definition, &mut Vec::new());
        }
        self.declared
            .get(&place.location().key())
            .map(Vec::as_slice)
    }

    fn search(&mut self, cursor: Cursor<'u>, declared: &mut Vec<Cursor<'u>>) {
        let (kind, outer) = (cursor.kind(), declared.len());
        if is_tag(cursor) {
            declared.push(cursor);
        }
        if kind == CXCursor_GenericSelectionExpr
            || kind == CXCursor_VarDecl && cursor.has_attributes()
        {
            self.declared
                .insert(cursor.location().key(), declared.clone());
        }
        for child in cursor.children() {
            self.search(child, declared);
        }
        match kind {
            CXCursor_TypedefDecl
            | CXCursor_EnumConstantDecl
            | CXCursor_VarDecl
            | CXCursor_ParmDecl => declared.push(cursor),
            CXCursor_CompoundStmt | CXCursor_FunctionDecl | CXCursor_IfStmt..=CXCursor_ForStmt => {
                declared.truncate(outer)
            }
            _ => {}
        }
    }
}

pub fn is_tag(cursor: Cursor) -> bool {
    matches!(
        cursor.kind(),
        CXCursor_StructDecl | CXCursor_UnionDecl | CXCursor_EnumDecl
    )
}

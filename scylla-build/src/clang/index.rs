//! What one unit defines at file scope, and where its macros are.

use std::collections::BTreeMap;

use clang_sys::*;
use rustc_hash::FxHashMap;

use super::ast::{CType, Origin};
use super::cursor::{Cursor, FileKey, Position};
use super::pragmas::Weak;
use super::unit::Unit;
use crate::source::{FileId, Span};

pub struct Index<'u> {
    pub unit: &'u Unit,
    pub files: BTreeMap<FileKey, (FileId, &'u [u8])>,
    pub main_file: FileId,
    pub origin: Origin,
    pub big_endian: bool,
    /// The user's functions and variables, by name.
    pub definitions: BTreeMap<String, Cursor<'u>>,
    /// The functions with external linkage that system headers define `inline`, by name.
    pub system_inlines: BTreeMap<String, Cursor<'u>>,
    pub weak: Weak,
    /// The user's complete structs and unions, by tag.
    pub tags: BTreeMap<String, Cursor<'u>>,
    /// Every declaration of one of the user's functions that has an attribute.
    pub attributed_functions: Vec<Cursor<'u>>,
    /// Each `#include` that took effect, even if its header had been read before.
    pub inclusions: Vec<Cursor<'u>>,
    pub enums: Vec<Cursor<'u>>,
    pub typedefs: Vec<Cursor<'u>>,
    /// The user's macro definitions, by where they start.
    pub macros: BTreeMap<Position, Cursor<'u>>,
    /// The macro uses that are not inside a macro's definition, by where they start.
    pub expansions: BTreeMap<Position, Cursor<'u>>,
    /// The types converted so far, by their keys.
    pub types: FxHashMap<usize, CType>,
}

impl<'u> Index<'u> {
    pub fn new(
        unit: &'u Unit,
        files: BTreeMap<FileKey, (FileId, &'u [u8])>,
        main_file: FileId,
        origin: Origin,
    ) -> Self {
        let mut index = Self {
            unit,
            files,
            main_file,
            origin,
            big_endian: false,
            definitions: BTreeMap::new(),
            system_inlines: BTreeMap::new(),
            weak: Weak::default(),
            tags: BTreeMap::new(),
            attributed_functions: Vec::new(),
            inclusions: Vec::new(),
            enums: Vec::new(),
            typedefs: Vec::new(),
            macros: BTreeMap::new(),
            expansions: BTreeMap::new(),
            types: FxHashMap::default(),
        };
        for cursor in unit.root().children() {
            index.add(cursor);
        }
        index.weak = Weak::of(&index);
        index
    }

    fn add(&mut self, cursor: Cursor<'u>) {
        let location = cursor.location();
        if cursor.kind() == CXCursor_FunctionDecl
            && !location.is_in_system_header()
            && cursor.has_attributes()
        {
            self.attributed_functions.push(cursor);
        }
        match cursor.kind() {
            CXCursor_InclusionDirective => self.inclusions.push(cursor),
            CXCursor_TypedefDecl => self.typedefs.push(cursor),
            CXCursor_MacroDefinition => {
                let position = location.written();
                if position.file == 0 {
                    self.big_endian |= cursor.name() == "__BIG_ENDIAN__";
                } else if !location.is_in_system_header() {
                    self.macros.insert(position, cursor);
                }
            }
            CXCursor_MacroExpansion => {
                self.expansions.insert(location.written(), cursor);
            }
            // A header-only library may be included as a system header.
            CXCursor_FunctionDecl if cursor.is_definition() => {
                match location.is_in_system_header() && cursor.is_external() && cursor.is_inline() {
                    true => self.system_inlines.insert(cursor.name(), cursor),
                    false => self.definitions.insert(cursor.name(), cursor),
                };
            }
            CXCursor_VarDecl if cursor.initialiser().is_some() => {
                self.definitions.insert(cursor.name(), cursor);
            }
            CXCursor_VarDecl if !cursor.is_extern() => {
                let known = self.definitions.entry(cursor.name()).or_insert(cursor);
                // In `int a[]; int a[4];` only the second has the length.
                if known.ty().canonical().kind() == CXType_IncompleteArray {
                    *known = cursor;
                }
            }
            _ if location.is_in_system_header() => {}
            CXCursor_StructDecl | CXCursor_UnionDecl if cursor.is_definition() => {
                self.tags.insert(cursor.name(), cursor);
            }
            CXCursor_EnumDecl => self.enums.push(cursor),
            _ => {}
        }
    }

    /// What has no file, such as a builtin, is placed at the start of the source.
    pub fn span(&self, start: Position, end: Position) -> Span {
        let Some(&(file, _)) = self.files.get(&start.file) else {
            return Span {
                file: self.main_file,
                start: 0,
                end: 0,
            };
        };
        let end = if end.file == start.file { end } else { start };
        Span {
            file,
            start: start.offset,
            end: end.offset.max(start.offset),
        }
    }

    /// The text of a file from a position on.
    pub fn text_from(&self, position: Position) -> &'u [u8] {
        let bytes = self.files.get(&position.file).map(|&(_, bytes)| bytes);
        bytes
            .and_then(|bytes| bytes.get(position.offset as usize..))
            .unwrap_or_default()
    }
}

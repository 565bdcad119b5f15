//! Selects the public functions, and the names that a caller needs beside them.

use std::collections::{BTreeMap, BTreeSet};

use clang_sys::*;

use super::{Copier, Located, spelling, types};
use crate::clang::ast::Origin;
use crate::clang::cursor::{Cursor, FileKey, Type};
use crate::diagnostic::Diagnostic;
use crate::library::NamePattern;

impl<'u> Copier<'u, '_> {
    pub(super) fn copy_api(&mut self) {
        let mut seen_types = BTreeSet::new();
        let mut seen_headers = BTreeSet::new();
        let mut headers: BTreeMap<usize, Vec<FileKey>> = BTreeMap::new();
        let selected = self.select_api();
        let declaring = |(_, it): &Located| it.first_declaration().location().expanded().file;
        let api_files: BTreeSet<_> = selected.iter().map(declaring).collect();
        for (unit, cursor) in selected {
            self.unit = unit;
            if cursor.kind() == CXCursor_FunctionDecl {
                let function = self.function(cursor);
                self.ast.api.functions.push(function);
            } else {
                let global = self.global(cursor);
                self.ast.api.globals.push(global);
            }
            self.publish_type(cursor.ty(), &api_files, &mut seen_types);

            let declared = cursor.first_declaration().location();
            let key = declared.expanded().file;
            if let Some(&(file, _)) = self.index().files.get(&key)
                && file != self.index().main_file
                && !declared.is_in_system_header()
                && seen_headers.insert(file)
            {
                headers.entry(unit).or_default().push(key);
            }
        }
        for (unit, files) in headers {
            self.unit = unit;
            for declaration in self.index().enums.clone() {
                if files.contains(&declaration.location().expanded().file) {
                    self.publish_enumerators(declaration);
                }
            }
            self.publish_macros(&files);
        }
    }

    pub(super) fn select_api(&mut self) -> Vec<Located<'u>> {
        let mut externals = BTreeMap::new();
        for (name, definitions) in &self.externals {
            let (unit, cursor) = definitions[0];
            if cursor.kind() == CXCursor_FunctionDecl || types::is_const(cursor.ty()) {
                externals.insert(name, (unit, cursor));
            }
        }
        let Some(patterns) = &self.parser.library.api else {
            return externals.into_values().collect();
        };
        let mut selected = BTreeMap::new();
        for entry in patterns {
            let mut matched = externals.clone();
            matched.retain(|name, _| entry.pattern.matches(name));
            if matched.is_empty() {
                // A header-only library has nothing but `static inline` functions.
                for (unit, index) in self.units.iter().enumerate() {
                    for (name, &cursor) in &index.definitions {
                        if cursor.is_inline()
                            && entry.pattern.matches(name)
                            && !cursor.location().is_in_system_header()
                        {
                            matched.entry(name).or_insert((unit, cursor));
                        }
                    }
                }
            }
            if matched.is_empty() {
                let callees = self.callees_of_macros(&entry.pattern);
                matched = externals.clone();
                matched.retain(|&name, _| callees.contains(name));
            }
            if matched.is_empty() {
                let names: Vec<_> = externals.keys().map(|&name| name.clone()).collect();
                self.diagnostics.push(self.unmatched(entry, &names));
            }
            selected.extend(matched);
        }
        selected.into_values().collect()
    }

    fn unmatched(&self, entry: &NamePattern, externals: &[String]) -> Diagnostic {
        let pattern = entry.pattern.as_str();
        let mut definitions = self.units.iter().flat_map(|index| &index.definitions);
        let closest = spelling::closest(pattern, externals);
        let help = match (
            definitions.find(|(name, _)| entry.pattern.matches(name)),
            closest,
        ) {
            (Some((name, cursor)), _) if cursor.kind() == CXCursor_VarDecl => {
                format!(
                    "`{name}` is a variable that is `static` or can change: list a function that uses it"
                )
            }
            (Some((name, _)), _) => format!("`{name}` is `static`: list a function that calls it"),
            (_, Some(name)) => format!("did you mean `{name}`?"),
            _ => "add the file that defines it to `sources`, or remove the entry".to_owned(),
        };
        Diagnostic::error(format!("`{pattern}` in `api` matches no function"), help).at(entry.span)
    }

    /// Publishes the typedefs and enums that a type is spelled with.
    fn publish_type(
        &mut self,
        ty: Type<'u>,
        api_files: &BTreeSet<FileKey>,
        seen: &mut BTreeSet<(usize, usize)>,
    ) {
        if !seen.insert((self.unit, ty.key())) {
            return;
        }
        let inner = match ty.kind() {
            CXType_Pointer => vec![ty.pointee()],
            CXType_ConstantArray | CXType_IncompleteArray | CXType_VariableArray => {
                vec![ty.element()]
            }
            CXType_Elaborated => vec![ty.named()],
            CXType_FunctionProto | CXType_FunctionNoProto => {
                [ty.parameters(), vec![ty.result()]].concat()
            }
            CXType_Record => {
                self.note_if_shown(ty.declaration(), api_files);
                ty.fields().iter().map(|field| field.ty()).collect()
            }
            CXType_Typedef | CXType_Enum => {
                let cursor = ty.declaration();
                let declaration = self.declaration(cursor);
                if declaration.origin != Origin::User {
                    return;
                }
                let aliases = &self.ast.api.aliases;
                if !declaration.name.is_empty()
                    && aliases
                        .iter()
                        .all(|(known, _)| known.name != declaration.name)
                {
                    let aliased = self.ty(ty);
                    self.ast.api.aliases.push((declaration, aliased));
                }
                if ty.kind() == CXType_Enum {
                    return self.publish_enumerators(cursor);
                }
                vec![cursor.typedef_target()]
            }
            _ => Vec::new(),
        };
        for ty in inner {
            self.publish_type(ty, api_files, seen);
        }
    }

    /// A struct is hidden if a header of the API only declares it, and another file defines it.
    fn note_if_shown(&mut self, declared: Cursor<'u>, api_files: &BTreeSet<FileKey>) {
        let is_in_api = |it: Cursor| api_files.contains(&it.location().expanded().file);
        let is_shown = |&it: &Cursor| is_in_api(it) || !is_in_api(it.first_declaration());
        if let Some(definition) = declared.definition().filter(is_shown) {
            let record = self.record(definition);
            self.ast.api.shown_records.insert(record);
        }
    }

    fn publish_enumerators(&mut self, declaration: Cursor<'u>) {
        for enumerator in declaration.children() {
            if enumerator.kind() == CXCursor_EnumConstantDecl {
                let (ty, span) = (self.ty(enumerator.ty()), self.extent(enumerator));
                let constant = self.enumerator(enumerator, ty, span);
                self.ast.api.constants.push(constant);
            }
        }
    }
}

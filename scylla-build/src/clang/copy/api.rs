//! Selects the public functions, and the names that a caller needs beside them.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

use clang_sys::*;

use super::macros::Replacement;
use super::{Copier, Located, spelling, types};
use crate::clang::ast::{Expr, ExprKind, Origin};
use crate::clang::cursor::{Cursor, FileKey, Type};
use crate::diagnostic::Diagnostic;
use crate::library::NamePattern;

const PROBE_PREFIX: &str = "scylla_probe_";

impl<'u> Copier<'u, '_> {
    pub(super) fn copy_api(&mut self) {
        let mut seen_types = BTreeSet::new();
        let mut seen_headers = BTreeSet::new();
        let mut headers: BTreeMap<usize, Vec<FileKey>> = BTreeMap::new();
        for (unit, cursor) in self.select_api() {
            self.unit = unit;
            if cursor.kind() == CXCursor_FunctionDecl {
                let function = self.function(cursor);
                self.ast.api.functions.push(function);
            } else {
                let global = self.global(cursor);
                self.ast.api.globals.push(global);
            }
            self.publish_type(cursor.ty(), &mut seen_types);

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
    fn publish_type(&mut self, ty: Type<'u>, seen: &mut BTreeSet<(usize, usize)>) {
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
            CXType_Record => ty.fields().iter().map(|field| field.ty()).collect(),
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
            self.publish_type(ty, seen);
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

    /// A macro has a type and value only where it is used, so clang is shown a use of each.
    fn publish_macros(&mut self, headers: &[FileKey]) {
        let mut definitions = Vec::new();
        for (position, &definition) in &self.index().macros {
            if headers.contains(&position.file) {
                definitions.push(definition);
            }
        }
        definitions.retain(|&definition| self.replacement(definition) != Replacement::Other);
        definitions.sort_by_cached_key(|&definition| self.extent(definition));
        if definitions.is_empty() {
            return;
        }
        // Of a macro that is defined twice, the last definition counts.
        let mut names = BTreeMap::new();
        for definition in definitions {
            names.insert(definition.name(), self.name(definition));
        }
        let mut probes = String::from("\n\n");
        for name in names.keys() {
            let _ = writeln!(
                probes,
                "static __auto_type {PROBE_PREFIX}{name} = ({name});"
            );
        }
        let Some(index) = self
            .parser
            .parse_extended(self.unit, self.index().main_file, &probes)
        else {
            return;
        };
        self.unit = self.units.len();
        self.units.push(index);
        self.scope.in_macro = true;
        for (name, reference) in names {
            let probe = self
                .index()
                .definitions
                .get(&format!("{PROBE_PREFIX}{name}"));
            let value = probe
                .and_then(|probe| probe.initialiser())
                .filter(|value| value.evaluate().is_some());
            if let Some(value) = value {
                let value = self.expr(value);
                let (ty, span) = (value.ty.clone(), value.span);
                let kind = ExprKind::Named(reference, Box::new(value));
                self.ast.api.constants.push(Expr { kind, ty, span });
            }
        }
        self.scope.in_macro = false;
    }
}

//! Reads the attributes of a declaration, most of which libclang shows only as text.

use clang_sys::*;

use super::{Copier, Located};
use crate::clang::cursor::Cursor;
use crate::diagnostic::Diagnostic;

impl Copier<'_, '_> {
    /// Nothing refers to such a function, yet leaving it out would change what the library does.
    pub(super) fn refuse_constructors(&mut self) {
        for unit in 0..self.units.len() {
            self.unit = unit;
            for &cursor in self.units[unit].definitions.values() {
                let (attribute, side, turn) = if has_attribute(cursor, "constructor") {
                    ("constructor", "before", "first")
                } else if has_attribute(cursor, "destructor") {
                    ("destructor", "after", "last")
                } else if is_in_startup_section(cursor) {
                    ("section", "before or after", "yourself")
                } else {
                    continue;
                };
                let declaration = self.declaration(cursor);
                let message = format!(
                    "`{}` runs {side} `main`, which safe Rust cannot arrange",
                    declaration.name
                );
                let help = format!(
                    "turn the `{attribute}` attribute off with `defines`, list the function in `api`, and call it {turn}"
                );
                self.diagnostics
                    .push(Diagnostic::error(message, help).at(declaration.name_span));
            }
        }
    }

    /// We do not follow an alias, and no weak or standard function of its name may stand in for it.
    pub(super) fn note_aliases(&mut self) {
        for index in &self.units {
            for &function in &index.attributed_functions {
                let name = function.name();
                if !function.is_external()
                    || index.definitions.contains_key(&name)
                    || !is_alias(function)
                {
                    continue;
                }
                if (self.externals.get(&name))
                    .is_some_and(|definitions| definitions.iter().all(|&it| self.is_weak(it)))
                {
                    self.externals.remove(&name);
                }
                self.aliases.insert(name);
            }
        }
    }

    pub(super) fn is_weak(&self, (unit, cursor): Located) -> bool {
        if cursor.is_system() || !cursor.has_attributes() {
            return false;
        }
        has_attribute(cursor, "weak") || self.units[unit].weak.names.contains(&cursor.name())
    }
}

pub fn is_alias(function: Cursor) -> bool {
    ["alias", "ifunc", "weakref"]
        .iter()
        .any(|name| has_attribute(function, name))
}

/// The loader calls the functions that such a variable points at.
fn is_in_startup_section(variable: Cursor) -> bool {
    const SECTIONS: [&str; 7] = [
        ".preinit_array",
        ".init_array",
        ".fini_array",
        ".ctors",
        ".dtors",
        ".CRT$X",
        "__DATA,__mod_",
    ];
    if variable.kind() != CXCursor_VarDecl || !variable.has_attributes() {
        return false;
    }
    let text = variable.printed(false);
    SECTIONS
        .iter()
        .any(|name| text.contains(&format!("(\"{name}")))
}

/// An inherited attribute is printed only where it was written, but it is a child everywhere.
pub fn has_attribute(cursor: Cursor, name: &str) -> bool {
    let is_written_on = |cursor: Cursor| {
        let text = cursor.printed(false);
        text.contains(&format!("(({name}")) || text.contains(&format!("::{name}"))
    };
    let is_it = |child: Cursor| {
        child.kind() >= CXCursor_UnexposedAttr
            && child
                .first_token()
                .is_some_and(|token| token.trim_matches('_') == name)
    };
    cursor.has_attributes()
        && (is_written_on(cursor)
            || is_written_on(cursor.first_declaration())
            || cursor.children().into_iter().any(is_it))
}

/// Those of a declaration's `annotate` attributes that are meant for us. Each one's name is its text.
pub fn annotations(declaration: Cursor) -> Vec<Cursor> {
    if !declaration.has_attributes() {
        return Vec::new();
    }
    let mut attributes = declaration.children();
    attributes.retain(|it| it.kind() == CXCursor_AnnotateAttr && it.name().starts_with("scylla_"));
    attributes
}

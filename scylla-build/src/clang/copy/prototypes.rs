//! Copies how a function's parameters are written, for its documentation.

use clang_sys::*;

use super::Copier;
use crate::clang::ast::{Prototype, WrittenParameter};
use crate::clang::cursor::{Cursor, Type};

impl<'u> Copier<'u, '_> {
    /// The user's first declaration if there is one before `cursor`, and then that of `cursor`.
    pub(super) fn prototypes(&self, cursor: Cursor<'u>) -> Vec<Prototype> {
        let first = cursor.first_declaration();
        // Clang declares a function of the C library by itself, where the name first stands.
        let is_separate = first.location().key() != cursor.location().key() && !first.is_system();
        let declarations = is_separate.then_some(first).into_iter().chain([cursor]);
        declarations.map(|it| self.prototype(it)).collect()
    }

    fn prototype(&self, function: Cursor<'u>) -> Prototype {
        let parameter = |cursor: Cursor| WrittenParameter {
            name: cursor.name(),
            extent: self.extent(cursor),
            length: declared_length(cursor.ty()),
        };
        Prototype {
            extent: self.extent(function),
            parameters: function.parameters().into_iter().map(parameter).collect(),
        }
    }
}

fn declared_length(ty: Type) -> Option<String> {
    let ty = ty.canonical();
    match ty.kind() {
        CXType_ConstantArray => Some(ty.length().to_string()),
        CXType_VariableArray => {
            let spelling = ty.spelling();
            let (inside, _) = spelling.split_once('[')?.1.split_once(']')?;
            let mut words = Vec::from_iter(inside.split(' '));
            words.retain(|it| !["static", "const", "volatile"].contains(it));
            words.retain(|it| !["restrict", "__restrict"].contains(it));
            // Behind a `(`, the first brackets may be those of what the elements point at.
            let is_plain = !spelling.contains("(*") && !inside.contains('[') && words != ["*"];
            is_plain.then(|| words.join(" "))
        }
        _ => None,
    }
}

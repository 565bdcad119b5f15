//! Publishes the macros of the API's headers: numbers, strings, and calls of public functions.
//!
//! A macro has a type and a value only where it is used, so clang is shown a use of each, or of each
//! of its parts. Such a probe is a variable at the end of the source.

mod tokens;

use std::collections::BTreeMap;
use std::fmt::Write;

use clang_sys::*;

use super::macros::Replacement;
use super::variable_arrays::has_effect;
use super::{Copier, literal};
use crate::clang::ast::{CType, Declaration, Expr, ExprKind, NameRef};
use crate::clang::cursor::{Cursor, FileKey, Number};
use crate::clang::index::Index;
use crate::minic::{Expansion, Literal, MacroArgument, MacroCall, Notation};
use tokens::{Argument, Call, Definitions};

const PROBE_PREFIX: &str = "scylla_probe_";

struct Candidate {
    declaration: Declaration,
    /// If it may be a number or a string.
    value: Option<NameRef>,
    call: Option<Call>,
}

impl Candidate {
    /// The expression of each probe, by its number: the whole, the callee, and then the arguments.
    fn probes(&self) -> Vec<Option<String>> {
        let mut probes = vec![self.value.map(|_| self.declaration.name.clone())];
        if let Some(call) = &self.call {
            probes.push(Some(call.callee.clone()));
            probes.extend(call.arguments.iter().map(|argument| match argument {
                Argument::Parameter(_, cast) => cast.as_ref().map(|ty| format!("({ty})0")),
                Argument::Closed(text) => Some(text.clone()),
            }));
        }
        probes
    }
}

impl<'u> Copier<'u, '_> {
    pub(super) fn publish_macros(&mut self, headers: &[FileKey]) {
        let (candidates, definitions) = self.candidates(headers);
        if candidates.is_empty() {
            return;
        }
        let mut text = String::from("\n\n");
        for (name, candidate) in &candidates {
            let _ = writeln!(text, "#ifdef {name}");
            for (number, probe) in candidate.probes().into_iter().enumerate() {
                if let Some(probe) = probe {
                    let variable = format!("{PROBE_PREFIX}{number}_{name}");
                    let _ = writeln!(text, "static __auto_type {variable} = ({probe});");
                }
            }
            text += "#endif\n";
        }
        let main_file = self.index().main_file;
        let Some(index) = self.parser.parse_extended(self.unit, main_file, &text) else {
            return;
        };
        self.unit = self.units.len();
        self.units.push(index);
        self.scope.in_macro = true;
        for candidate in candidates.into_values() {
            self.publish_macro(candidate, &definitions);
        }
        self.scope.in_macro = false;
    }

    /// `api` may name a macro that is one call, in place of its function.
    pub(super) fn callees_of_macros(&self, pattern: &glob::Pattern) -> Vec<String> {
        let mut callees = Vec::new();
        for index in &self.units {
            let mut names = Vec::from_iter(index.macros.values().map(|it| it.name()));
            names.retain(|it| pattern.matches(it));
            if !names.is_empty() {
                let definitions = definitions_in(index);
                names.retain(|it| !definitions.depends_on_place(it));
                callees.extend(
                    names
                        .iter()
                        .filter_map(|it| Some(definitions.call(it)?.callee)),
                );
            }
        }
        callees
    }

    fn candidates(&mut self, headers: &[FileKey]) -> (BTreeMap<String, Candidate>, Definitions) {
        let mut all = Vec::from_iter(self.index().macros.iter().map(|(at, it)| (at.file, *it)));
        all.sort_by_cached_key(|&(_, definition)| self.extent(definition));
        let definitions = definitions_in(self.index());
        let mut candidates = BTreeMap::new();
        for (_, cursor) in all.into_iter().filter(|(file, _)| headers.contains(file)) {
            let may_be_value = self.replacement(cursor) != Replacement::Other;
            let candidate = Candidate {
                declaration: self.declaration(cursor),
                value: may_be_value.then(|| self.name(cursor)),
                call: definitions.call(&cursor.name()),
            };
            // Of a macro that is defined twice, the last definition counts.
            if candidate.value.is_some() || candidate.call.is_some() {
                candidates.insert(cursor.name(), candidate);
            }
        }
        (candidates, definitions)
    }

    fn probe(&self, name: &str, number: usize) -> Option<Cursor<'u>> {
        let variable = format!("{PROBE_PREFIX}{number}_{name}");
        self.index().definitions.get(&variable)?.initialiser()
    }

    fn publish_macro(&mut self, candidate: Candidate, definitions: &Definitions) {
        let name = &candidate.declaration.name;
        let whole = self.probe(name, 0);
        if let (Some(reference), Some(value)) = (candidate.value, whole)
            && value.evaluate().is_some()
        {
            let value = self.expr(value);
            let (ty, span) = (value.ty.clone(), value.span);
            let kind = ExprKind::Named(reference, Box::new(value));
            return self.ast.api.constants.push(Expr { kind, ty, span });
        }
        let call = || {
            self.macro_call(name, candidate.call?, definitions)
                .map(Expansion::Call)
        };
        let text = whole.and_then(text_of).map(Expansion::Text);
        if let Some(expansion) = text.or_else(call)
            && !definitions.depends_on_place(name)
        {
            self.ast.api.macros.push((candidate.declaration, expansion));
        }
    }

    fn macro_call(&mut self, name: &str, call: Call, all: &Definitions) -> Option<MacroCall> {
        let callee = operand(self.probe(name, 1)?, false);
        let callee = (callee.referenced()).filter(|_| callee.kind() == CXCursor_DeclRefExpr)?;
        let mut public = (self.ast.api.functions.iter()).map(|&it| &self.ast.functions[it]);
        let function = public.find(|it| {
            it.declaration.name == callee.name() && it.is_external == callee.is_external()
        })?;
        let signature = function.signature.clone();
        // A macro that renames the callee may lead to one that stands in front of the function.
        let is_hidden = call.callee != callee.name() && all.is_function_like(&callee.name());
        if is_hidden || call.arguments.len() != signature.parameters.len() {
            return None;
        }
        let mut arguments = Vec::new();
        for (position, argument) in call.arguments.into_iter().enumerate() {
            let (probe, ty) = (
                self.probe(name, 2 + position),
                &signature.parameters[position],
            );
            arguments.push(match argument {
                Argument::Parameter(index, None) => MacroArgument::Parameter(index),
                Argument::Parameter(index, Some(_)) => {
                    let cast = Some(operand(probe?, false));
                    let cast = cast.filter(|it| it.kind() == CXCursor_CStyleCastExpr)?;
                    let target = self.ty(cast.ty());
                    let changes_nothing = target == *ty || is_pointer(&target) && is_pointer(ty);
                    changes_nothing.then_some(MacroArgument::Parameter(index))?
                }
                Argument::Closed(written) => constant(probe?, ty, written)?,
            });
        }
        Some(MacroCall {
            parameters: call.parameters,
            callee: callee.name(),
            arguments,
        })
    }
}

fn definitions_in(index: &Index) -> Definitions {
    let mut definitions = Definitions::default();
    for cursor in index.macros.values() {
        definitions.add(cursor.name(), &cursor.tokens(), cursor.is_function_like());
    }
    definitions
}

fn is_pointer(ty: &CType) -> bool {
    matches!(ty, CType::Pointer(_))
}

/// `ty` is that of the parameter which gets it.
fn constant(value: Cursor, ty: &CType, written: String) -> Option<MacroArgument> {
    if has_effect(value) {
        return None;
    }
    if is_pointer(ty) {
        let is_null = operand(value, true).evaluate_integer() == Some(0);
        let text = || Some(MacroArgument::Text(text_of(value)?, written));
        return is_null.then_some(MacroArgument::Null).or_else(text);
    }
    // libclang gives only 64 bits of a value.
    let number = match value.evaluate().filter(|_| value.ty().size() <= 8)? {
        Number::Int(number) => {
            let notation = literal::notation(written.as_bytes());
            Literal::Int(number, notation.unwrap_or(Notation::Decimal))
        }
        Number::Float(number) => Literal::Float(number),
    };
    ty.is_number()
        .then_some(MacroArgument::Number(number, written))
}

/// The bytes of a narrow string literal, and its terminator.
fn text_of(value: Cursor) -> Option<Vec<u8>> {
    let string = operand(value, true);
    if string.kind() != CXCursor_StringLiteral
        || string.ty().element().size() != 1
        || value.ty().canonical().pointee().size() > 1
    {
        return None;
    }
    let units = literal::code_units(&string.name());
    Some(units.into_iter().map(|it| it as u8).chain([0]).collect())
}

/// What is inside any parentheses and implicit conversions, and casts to pointers if so asked.
fn operand(cursor: Cursor, skips_casts: bool) -> Cursor {
    let inner = match (cursor.kind(), &cursor.children()[..]) {
        (CXCursor_ParenExpr, &[inner]) => inner,
        (CXCursor_UnexposedExpr, &[inner]) if inner.has_extent_of(cursor) => inner,
        (CXCursor_CStyleCastExpr, &[.., inner])
            if skips_casts && cursor.ty().canonical().kind() == CXType_Pointer =>
        {
            inner
        }
        _ => return cursor,
    };
    operand(inner, skips_casts)
}

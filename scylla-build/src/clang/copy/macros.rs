//! Finds the macro that an expression is the expansion of.
//!
//! Only a constant's name depends on this. Its value always comes from the expression itself.

use super::Copier;
use crate::clang::ast::{Expr, ExprKind, NameRef, Origin};
use crate::clang::cursor::{Cursor, Position};

/// What the definition of a macro looks like.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Replacement {
    /// One literal, perhaps in parentheses.
    Literal,
    /// One operand, whatever surrounds it.
    Operand,
    /// Perhaps an expression, but one that its neighbours can pull apart, such as `4 + 2`.
    Open,
    Other,
}

impl<'u> Copier<'u, '_> {
    pub(super) fn replacement(&mut self, definition: Cursor<'u>) -> Replacement {
        let key = (self.unit, definition.key());
        *self.macro_replacements.entry(key).or_insert_with(|| {
            let tokens = definition.tokens();
            let tokens: Vec<_> = tokens.iter().map(String::as_str).collect();
            match tokens[..] {
                _ if definition.is_function_like() => Replacement::Other,
                [] | ["true" | "false", ..] => Replacement::Other,
                [name, ..] if name.starts_with("__") => Replacement::Other,
                [_, ref body @ ..] => replacement_of(body),
            }
        })
    }

    /// The macro whose use, written in a file, covers `start..end`.
    pub(super) fn macro_at(&mut self, start: Position, end: Position) -> Option<Cursor<'u>> {
        let expansion = *self.index().expansions.get(&start)?;
        if end < start || end > expansion.extent().1.written() {
            return None;
        }
        let definition = expansion.referenced()?;
        matches!(
            self.replacement(definition),
            Replacement::Literal | Replacement::Operand
        )
        .then_some(definition)
    }

    /// The macro that is defined as the literal at `spelled`. This finds uses inside other macros.
    pub(super) fn macro_defined_as(&mut self, spelled: Position) -> Option<Cursor<'u>> {
        let (start, &definition) = self.index().macros.range(..spelled).next_back()?;
        let is_inside = start.file == spelled.file && spelled < definition.extent().1.written();
        (is_inside && self.replacement(definition) == Replacement::Literal).then_some(definition)
    }

    pub(super) fn note_macro_uses(&mut self, body: Cursor<'u>) {
        let (start, end) = body.extent();
        let (start, end) = (start.expanded(), end.written());
        let mut inside = Vec::new();
        for (&at, &expansion) in self.index().expansions.range(start..) {
            if at >= end || at.file != start.file {
                break;
            }
            inside.push(expansion);
        }
        for expansion in inside {
            if let Some(definition) = expansion.referenced()
                && matches!(
                    self.replacement(definition),
                    Replacement::Other | Replacement::Open
                )
                && let declaration = self.declaration(definition)
                && declaration.origin == Origin::User
            {
                self.ast
                    .macro_uses
                    .insert(self.extent(expansion), declaration);
            }
        }
    }

    pub(super) fn name(&mut self, declared: Cursor<'u>) -> NameRef {
        let declaration = self.declaration(declared);
        // The command line has no file, so its macros are given a different place in each unit.
        let place = match declared.location().written().file {
            0 => self.parser.library.span,
            _ => declaration.name_span,
        };
        let names = &mut self.ast.names;
        *self
            .names
            .entry((declaration.name.clone(), place))
            .or_insert_with(|| {
                names.push(declaration);
                names.len() - 1
            })
    }

    pub(super) fn named(&mut self, declared: Cursor<'u>, value: Expr) -> Expr {
        Expr {
            ty: value.ty.clone(),
            span: value.span,
            kind: ExprKind::Named(self.name(declared), Box::new(value)),
        }
    }
}

fn replacement_of(body: &[&str]) -> Replacement {
    let is_literal = |token: &str| {
        token.starts_with(|first: char| first.is_ascii_digit() || "'.".contains(first))
    };
    if let [token] | ["(", token, ")"] = body
        && is_literal(token)
    {
        return Replacement::Literal;
    }
    let mut depth = 0;
    let mut is_open = false;
    let mut previous = "";
    for (position, &token) in body.iter().enumerate() {
        match token {
            "(" | "[" => depth += 1,
            ")" | "]" if depth > 0 => depth -= 1,
            ")" | "]" | "{" | "}" | ";" | "_Pragma" => return Replacement::Other,
            "," if depth == 0 => return Replacement::Other,
            "~" | "!" => {}
            _ if depth > 0 || position == 0 || is_literal(token) => {}
            _ if token.starts_with(|first: char| first.is_alphabetic() || first == '_') => {}
            "-" if previous == "~" || previous == "!" => {}
            _ => is_open = true,
        }
        previous = token;
    }
    match (depth, is_open) {
        (0, false) if !body.is_empty() => Replacement::Operand,
        (0, true) => Replacement::Open,
        _ => Replacement::Other,
    }
}

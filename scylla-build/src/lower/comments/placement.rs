//! Carries a function's comments over to its Mini-C.

use std::collections::BTreeMap;

use super::Comments;
use super::macros::macro_uses;
use crate::clang::ast::{self, StmtKind as C, VariableRef};
use crate::lower::emit::{Emitter, Locals};
use crate::minic::build::*;
use crate::minic::*;
use crate::source::{FileId, Span};

#[derive(Default)]
pub struct Placement {
    /// Comments before this offset have been emitted.
    commented: u32,
    /// The comments beside declarations that run no code, with the variables that they are about.
    descriptions: Vec<(Vec<VariableRef>, String)>,
}

impl Placement {
    pub fn for_body(comments: &mut Comments, body: Span) -> Self {
        comments.give_back(body);
        Self {
            commented: body.start,
            descriptions: Vec::new(),
        }
    }

    /// Emits the comments that go above a statement.
    pub fn lead(&mut self, code: &mut Emitter, source: &ast::Stmt) {
        let span = source.span;
        if !is_own_text(code, span) {
            return;
        }
        // A macro that expands to nothing leaves only its `;`.
        if let C::Empty = source.kind {
            let between = comments_between(code, span.file, self.commented, span.start);
            code.append(between);
        }
        // The comments above a label go below it, with the code that it leads to.
        if !matches!(source.kind, C::Labelled(..)) {
            self.before(code, span);
            comments_within(code, source);
        }
    }

    /// Emits the comment beside a statement, whose code is what has been emitted from `start` on.
    pub fn trail(&mut self, code: &mut Emitter, source: &ast::Stmt, start: usize) {
        let span = source.span;
        if !is_own_text(code, span) || span.end <= self.commented {
            return;
        }
        self.commented = span.end;
        let has_code = code.statements().iter().skip(start).any(is_code);
        if (has_code || matches!(source.kind, C::Sequence(_)))
            && let Some(comment) = code.cx.items.comments.take_after(span.file, span.end)
        {
            match &source.kind {
                C::Sequence(parts) if !has_code => self.describe_variables(parts, comment),
                _ => code.emit(StmtKind::TrailingComment(comment), span),
            }
        }
    }

    /// The statements of one macro all start at its use, and only the first gets the comments.
    pub fn before(&mut self, code: &mut Emitter, span: Span) {
        if !is_own_text(code, span) || span.start <= self.commented {
            return;
        }
        self.commented = span.start;
        for kind in code.cx.items.comments.take_before(span.file, span.start) {
            let last = code.statements().last();
            let is_spaced = last.is_none_or(|last| last.kind == StmtKind::BlankLine);
            if kind != StmtKind::BlankLine || !is_spaced {
                code.emit(kind, span);
            }
        }
    }

    /// Emits the comments before the closing brace of a block.
    pub fn closing(&mut self, code: &mut Emitter, block: Span) {
        let comments = &code.cx.items.comments;
        if block.end > block.start + 1 && comments.is_at(block.file, block.end - 1, b'}') {
            let start = block.end - 1;
            self.before(code, Span { start, ..block });
            if let [earlier @ .., last] = code.statements()
                && last.kind == StmtKind::BlankLine
            {
                code.take_from(earlier.len());
            }
        }
    }

    fn describe_variables(&mut self, declarations: &[ast::Stmt], comment: String) {
        let declared = declarations.iter().filter_map(|it| match it.kind {
            C::Declare(variable, _) => Some(variable),
            _ => None,
        });
        self.descriptions.push((declared.collect(), comment));
    }

    /// Rust declares a variable where it is first used, so its comment goes there too.
    pub fn place_descriptions(self, body: &mut Block, locals: &Locals) {
        let (mut comments, mut described) = (Vec::new(), BTreeMap::new());
        for (variables, text) in self.descriptions {
            let name = |&variable: &VariableRef| locals.variables()[variable].name.as_str();
            let names: Vec<_> = variables.iter().map(name).collect();
            let bound = variables
                .iter()
                .filter_map(|&variable| locals.binding(variable));
            described.extend(bound.map(|local| (local, comments.len())));
            comments.push(Some(format!("{}: {text}", names.join(", "))));
        }
        if !described.is_empty() {
            comment_first_uses(body, &mut |local| comments[*described.get(&local)?].take());
        }
    }
}

fn is_own_text(code: &Emitter, span: Span) -> bool {
    span.file == code.cx.current_file() && !code.is_static()
}

/// Those among a statement's own tokens, and those of the macros that are first used there.
fn comments_within(code: &mut Emitter, source: &ast::Stmt) {
    let end = match &source.kind {
        C::If(test, ..)
        | C::Switch(test, _)
        | C::For {
            condition: Some(test),
            ..
        } => test.span.end,
        C::Expr(_) | C::Return(_) => source.span.end,
        // A `static` has no parts, and keeps its comments as documentation.
        C::Sequence(parts) if !parts.is_empty() => source.span.end,
        _ => source.span.start + 1,
    };
    let span = Span { end, ..source.span };
    let mut lines = Comment::new();
    for (_, definition) in macro_uses(code.cx.ast, span) {
        let mut about = code.cx.items.comments.take_about(definition.extent);
        if let Some(first) = about.first_mut() {
            *first = format!("{}: {first}", definition.name);
        }
        lines.append(&mut about);
    }
    lines.extend(code.cx.items.comments.take_within(span));
    if !lines.is_empty() {
        code.emit(StmtKind::Comment(lines), source.span);
    }
}

/// The comments in a stretch of a file that have no place yet, as at most one statement.
pub fn comments_between(code: &mut Emitter, file: FileId, start: u32, end: u32) -> Block {
    let span = Span { file, start, end };
    if !is_own_text(code, span) {
        return Block::new();
    }
    let lines = code.cx.items.comments.take_within(span);
    Block::from_iter((!lines.is_empty()).then(|| stmt(StmtKind::Comment(lines), span)))
}

fn comment_first_uses(block: &mut Block, comment_on: &mut dyn FnMut(LocalId) -> Option<String>) {
    for mut statement in std::mem::take(block) {
        let mut lines = Comment::new();
        let mut mention = |place: &Place| {
            if let PlaceKind::Local(local) = place.base().kind {
                lines.extend(comment_on(local));
            }
        };
        if let StmtKind::Assign(place, _) = &statement.kind {
            mention(place);
        }
        statement.expressions(&mut |outer| {
            outer.walk(&mut |inner| {
                if let ExprKind::Read(place) | ExprKind::AddressOf(place) = &inner.kind {
                    mention(place);
                }
            });
        });
        if !lines.is_empty() {
            block.push(stmt(StmtKind::Comment(lines), statement.span));
        }
        statement.blocks_mut(&mut |inner| comment_first_uses(inner, comment_on));
        block.push(statement);
    }
}

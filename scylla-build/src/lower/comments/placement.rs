//! Carries a function's comments over to its Mini-C.

use std::collections::BTreeMap;

use crate::clang::ast::{self, StmtKind as C, VariableRef};
use crate::lower::body::Builder;
use crate::minic::build::*;
use crate::minic::*;
use crate::source::{FileId, Span};

impl<'a> Builder<'_, 'a> {
    pub fn commented_statement(&mut self, source: &ast::Stmt) {
        let span = source.span;
        if !self.is_own_text(span) {
            return self.statement(source);
        }
        // A macro that expands to nothing leaves only its `;`.
        if let C::Empty = source.kind {
            self.comments_between(span.file, self.commented, span.start);
        }
        // The comments above a label go below it, with the code that it leads to.
        if !matches!(source.kind, C::Labelled(..)) {
            self.comments_before(span);
            self.comments_within(source);
        }
        let start = self.out.len();
        self.statement(source);
        if span.end <= self.commented {
            return;
        }
        self.commented = span.end;
        let has_code = self.out.iter().skip(start).any(is_code);
        if (has_code || matches!(source.kind, C::Sequence(_)))
            && let Some(comment) = self.cx.comments.take_after(span.file, span.end)
        {
            match &source.kind {
                C::Sequence(parts) if !has_code => self.describe_variables(parts, comment),
                _ => self.emit(StmtKind::TrailingComment(comment), span),
            }
        }
    }

    fn is_own_text(&self, span: Span) -> bool {
        span.file == self.cx.current.file && !self.is_static
    }

    /// The statements of one macro all start at its use, and only the first gets the comments.
    pub fn comments_before(&mut self, span: Span) {
        if !self.is_own_text(span) || span.start <= self.commented {
            return;
        }
        self.commented = span.start;
        for kind in self.cx.comments.take_before(span.file, span.start) {
            let is_spaced = (self.out.last()).is_none_or(|last| last.kind == StmtKind::BlankLine);
            if kind != StmtKind::BlankLine || !is_spaced {
                self.emit(kind, span);
            }
        }
    }

    /// Those among a statement's own tokens, and those of the macros that are first used there.
    fn comments_within(&mut self, source: &ast::Stmt) {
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
        for (_, definition) in self.macro_uses(span) {
            let mut about = self.cx.comments.take_about(definition.extent);
            if let Some(first) = about.first_mut() {
                *first = format!("{}: {first}", definition.name);
            }
            lines.append(&mut about);
        }
        lines.extend(self.cx.comments.take_within(span));
        if !lines.is_empty() {
            self.emit(StmtKind::Comment(lines), source.span);
        }
    }

    pub fn comments_between(&mut self, file: FileId, start: u32, end: u32) {
        let span = Span { file, start, end };
        if self.is_own_text(span) {
            let lines = self.cx.comments.take_within(span);
            (self.out).extend((!lines.is_empty()).then(|| stmt(StmtKind::Comment(lines), span)));
        }
    }

    /// Lowers a branch or a loop's body, and opens it with the comments left between it and `start`.
    pub fn branch_after(&mut self, start: u32, source: &ast::Stmt) -> Block {
        let outer = std::mem::take(&mut self.out);
        self.comments_between(source.span.file, start, source.span.start);
        let comments = std::mem::replace(&mut self.out, outer);
        let mut branch = self.block(source);
        // A comment between `else` and `if` would part them.
        let opened = match (&source.kind, &mut branch[..]) {
            (
                C::If(..),
                [
                    Stmt {
                        kind: StmtKind::If(_, then, _),
                        ..
                    },
                ],
            ) => then,
            _ => &mut branch,
        };
        opened.splice(0..0, comments);
        branch
    }

    pub fn closing_comments(&mut self, block: Span) {
        if block.end > block.start + 1 && self.cx.comments.is_at(block.file, block.end - 1, b'}') {
            self.comments_before(Span {
                start: block.end - 1,
                ..block
            });
            self.out.pop_if(|last| last.kind == StmtKind::BlankLine);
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
    pub fn place_descriptions(&mut self) {
        let (mut comments, mut described) = (Vec::new(), BTreeMap::new());
        for (variables, text) in std::mem::take(&mut self.descriptions) {
            let name = |&variable: &VariableRef| self.variables[variable].name.as_str();
            let names: Vec<_> = variables.iter().map(name).collect();
            let locals = variables
                .iter()
                .filter_map(|&variable| self.bindings[variable]);
            described.extend(locals.map(|local| (local, comments.len())));
            comments.push(Some(format!("{}: {text}", names.join(", "))));
        }
        if !described.is_empty() {
            comment_first_uses(&mut self.out, &mut |local| {
                comments[*described.get(&local)?].take()
            });
        }
    }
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

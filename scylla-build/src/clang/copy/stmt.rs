//! Copies function bodies.

use std::collections::BTreeMap;

use clang_sys::*;

use super::attributes::has_attribute;
use super::printed::{self, Printed};
use super::variable_arrays::has_effect;
use super::visible::Visible;
use super::{Copier, limits, types};
use crate::clang::ast::*;
use crate::clang::cursor::Cursor;

/// What is known of the definition that is being copied.
#[derive(Default)]
pub struct Scope<'u> {
    pub variables: Vec<Variable>,
    pub variable_keys: BTreeMap<usize, VariableRef>,
    pub visible: Visible<'u>,
    /// The typedefs of variable-length arrays, by their keys.
    pub variable_types: BTreeMap<usize, CType>,
    pub printed: Printed<'u>,
    /// Inside an expression that already has a macro's name.
    pub in_macro: bool,
    named_labels: usize,
    /// Those of the innermost `switch`.
    case_labels: usize,
}

impl<'u> Scope<'u> {
    pub fn of(definition: Cursor<'u>) -> Self {
        Self {
            printed: Printed::of(definition),
            visible: Visible::within(definition),
            ..Self::default()
        }
    }
}

pub fn unsupported(what: &str) -> StmtKind {
    StmtKind::Unsupported(what.into())
}

fn is_constant(variable: Cursor) -> bool {
    let is_folded = |value: Cursor| !has_effect(value) && value.evaluate().is_some();
    types::is_const(variable.ty()) && variable.initialiser().is_some_and(is_folded)
}

impl<'u> Copier<'u, '_> {
    pub(super) fn body(&mut self, function: Cursor<'u>) -> Option<Body> {
        let parameters = function.parameters();
        for &parameter in &parameters {
            self.add_variable(parameter);
        }
        let mut prologue = Vec::new();
        for (variable, &parameter) in parameters.iter().enumerate() {
            let ty = self.declared_type(parameter, parameter.ty(), &mut prologue);
            let variable = &mut self.scope.variables[variable];
            variable.declared_as_array = ty.is_array();
            variable.points_at_const = types::points_at_const(parameter.ty());
            variable.is_restrict = parameter.ty().canonical().is_restrict();
            variable.ty = ty.decayed();
        }
        let block = function.body()?;
        self.note_macro_uses(block);
        let block = match limits::check(block) {
            Ok(()) => self.stmt(block),
            Err(excess) => Stmt::unlabelled(unsupported(&excess.what), self.extent(excess.at)),
        };
        Some(Body {
            variables: std::mem::take(&mut self.scope.variables),
            prologue,
            block,
        })
    }

    fn add_variable(&mut self, cursor: Cursor<'u>) -> VariableRef {
        let declaration = self.declaration(cursor);
        let mut declared = Variable::new(
            declaration.name,
            declaration.name_span,
            self.ty(cursor.ty()),
        );
        declared.is_volatile = cursor.ty().canonical().is_volatile();
        let variable = self.scope.variables.len();
        self.scope.variables.push(declared);
        self.scope.variable_keys.insert(cursor.key(), variable);
        variable
    }

    pub(super) fn stmt(&mut self, cursor: Cursor<'u>) -> Stmt {
        let labels = self.scope.named_labels + self.scope.case_labels;
        let kind = match cursor.is_expression() {
            true => StmtKind::Expr(self.expr(cursor)),
            false => self.stmt_kind(cursor),
        };
        Stmt {
            kind,
            span: self.extent(cursor),
            has_label: labels != self.scope.named_labels + self.scope.case_labels,
        }
    }

    fn nested(&mut self, cursor: Cursor<'u>) -> Box<Stmt> {
        Box::new(self.stmt(cursor))
    }

    fn stmt_kind(&mut self, cursor: Cursor<'u>) -> StmtKind {
        let children = cursor.children();
        match (cursor.kind(), &children[..]) {
            (CXCursor_NullStmt, _) => StmtKind::Empty,
            (CXCursor_CompoundStmt, _) => {
                StmtKind::Block(children.iter().map(|&child| self.stmt(child)).collect())
            }
            (CXCursor_DeclStmt, _) => {
                let mut parts = Vec::new();
                for &child in &children {
                    self.local_declaration(child, &mut parts);
                }
                StmtKind::Sequence(parts)
            }
            (CXCursor_IfStmt, [condition, then, otherwise @ ..]) => StmtKind::If(
                self.expr(*condition),
                self.nested(*then),
                otherwise.first().map(|&otherwise| self.nested(otherwise)),
            ),
            (CXCursor_WhileStmt, &[condition, body]) => StmtKind::For {
                start: None,
                condition: Some(self.expr(condition)),
                step: None,
                body: self.nested(body),
            },
            (CXCursor_DoStmt, &[body, condition]) => {
                StmtKind::DoWhile(self.nested(body), self.expr(condition))
            }
            (CXCursor_ForStmt, [parts @ .., body]) => self.for_loop(cursor, parts, *body),
            (CXCursor_SwitchStmt, &[value, body]) => {
                let outer_cases = self.scope.case_labels;
                let switch = StmtKind::Switch(self.expr(value), self.nested(body));
                self.scope.case_labels = outer_cases;
                switch
            }
            (CXCursor_CaseStmt | CXCursor_DefaultStmt | CXCursor_LabelStmt, _) => {
                self.labelled(cursor)
            }
            (CXCursor_GotoStmt, [label]) => StmtKind::Goto(label.name()),
            (CXCursor_BreakStmt, _) => StmtKind::Break,
            (CXCursor_ContinueStmt, _) => StmtKind::Continue,
            (CXCursor_ReturnStmt, value) => {
                StmtKind::Return(value.first().map(|&value| self.expr(value)))
            }
            (CXCursor_AsmStmt, operands) => self.assembly(cursor, operands),
            // A statement with attributes, such as `fallthrough`.
            (CXCursor_UnexposedStmt, &[inner]) => self.stmt(inner).kind,
            (CXCursor_IndirectGotoStmt, _) => unsupported("a computed `goto`"),
            _ => unsupported("this kind of statement"),
        }
    }

    fn local_declaration(&mut self, cursor: Cursor<'u>, parts: &mut Vec<Stmt>) {
        let kind = match cursor.kind() {
            CXCursor_TypedefDecl => {
                let ty = self.declared_type(cursor, cursor.typedef_target(), parts);
                if ty.is_variable() {
                    self.scope.variable_types.insert(cursor.key(), ty);
                }
                return;
            }
            CXCursor_VarDecl if !cursor.is_static_storage() => {
                self.note_alignment(cursor);
                let variable = self.add_variable(cursor);
                self.scope.variables[variable].ty = self.declared_type(cursor, cursor.ty(), parts);
                let is_foreign = matches!(self.scope.variables[variable].ty, CType::Unsupported(_));
                match has_attribute(cursor, "cleanup") {
                    true => unsupported("the `cleanup` attribute"),
                    // Each use of it is folded, or else refused.
                    false if is_foreign && is_constant(cursor) => return,
                    false => StmtKind::Declare(
                        variable,
                        cursor.initialiser().map(|value| self.expr(value)),
                    ),
                }
            }
            CXCursor_VarDecl
            | CXCursor_StructDecl
            | CXCursor_UnionDecl
            | CXCursor_FunctionDecl
            | CXCursor_StaticAssert
            | CXCursor_EnumDecl => return,
            // `__label__` lets one name stand for several labels.
            _ => unsupported("this kind of declaration"),
        };
        parts.push(Stmt::unlabelled(kind, self.extent(cursor)));
    }

    fn for_loop(&mut self, cursor: Cursor<'u>, parts: &[Cursor<'u>], body: Cursor<'u>) -> StmtKind {
        // libclang leaves out the empty parts, and does not say which they are.
        let present: Vec<bool> = match parts.len() {
            0 | 3 => vec![!parts.is_empty(); 3],
            _ => {
                let header = self
                    .scope
                    .printed
                    .contents(cursor, "for")
                    .unwrap_or_default();
                printed::split(header, b';')
                    .iter()
                    .map(|part| !part.is_empty())
                    .collect()
            }
        };
        if present.len() != 3
            || present.iter().filter(|&&is_present| is_present).count() != parts.len()
        {
            return unsupported("this form of `for`");
        }
        let mut parts = parts.iter().copied();
        let mut part = |position: usize| present[position].then(|| parts.next()).flatten();
        StmtKind::For {
            start: part(0).map(|start| self.nested(start)),
            condition: part(1).map(|condition| self.expr(condition)),
            step: part(2).map(|step| self.expr(step)),
            body: self.nested(body),
        }
    }

    fn labelled(&mut self, mut cursor: Cursor<'u>) -> StmtKind {
        let mut targets = Vec::new();
        while matches!(
            cursor.kind(),
            CXCursor_CaseStmt | CXCursor_DefaultStmt | CXCursor_LabelStmt
        ) {
            let children = cursor.children();
            let Some((&labelled, bounds)) = children.split_last() else {
                return unsupported("this label");
            };
            if cursor.kind() == CXCursor_LabelStmt {
                self.scope.named_labels += 1;
                targets.push(Target::Name(cursor.name()));
            } else {
                self.scope.case_labels += 1;
                targets.push(match bounds {
                    [] => Target::Default,
                    [low, high @ ..] => {
                        Target::Case(self.expr(*low), high.first().map(|&high| self.expr(high)))
                    }
                });
            }
            cursor = labelled;
        }
        StmtKind::Labelled(targets, self.nested(cursor))
    }
}

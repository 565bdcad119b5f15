//! Copies function bodies.

use std::rc::Rc;

use clang_sys::*;

use super::printed::{self, Printed};
use super::{Copier, has_attribute, limits};
use crate::clang::ast::*;
use crate::clang::cursor::{Cursor, Type};
use crate::collections::SortedMap;
use crate::minic::IntType;

/// What is known of the definition that is being copied.
#[derive(Default)]
pub struct Scope<'u> {
    pub variables: Vec<Variable>,
    pub variable_keys: SortedMap<usize, VariableRef>,
    pub typedefs: Vec<Cursor<'u>>,
    /// The typedefs of variable-length arrays, by their keys.
    pub variable_types: SortedMap<usize, CType>,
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
            ..Self::default()
        }
    }
}

fn unsupported(what: &str) -> StmtKind {
    StmtKind::Unsupported(what.into())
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
            variable.ty = ty.decayed();
        }
        let block = function
            .children()
            .into_iter()
            .rfind(|child| child.kind() == CXCursor_CompoundStmt)?;
        self.note_macro_uses(block);
        let block = match limits::check(block) {
            Ok(()) => self.stmt(block),
            Err(excess) => Stmt {
                kind: unsupported(&excess.what),
                span: self.extent(excess.at),
                has_label: false,
            },
        };
        Some(Body {
            variables: std::mem::take(&mut self.scope.variables),
            prologue,
            block,
        })
    }

    fn add_variable(&mut self, cursor: Cursor<'u>) -> VariableRef {
        let Declaration {
            name,
            name_span: span,
            ..
        } = self.declaration(cursor);
        let ty = self.ty(cursor.ty());
        let is_volatile = cursor.ty().canonical().is_volatile();
        let variable = self.scope.variables.len();
        self.scope.variables.push(Variable {
            name,
            span,
            ty,
            declared_as_array: false,
            escapes: false,
            is_volatile,
        });
        self.scope.variable_keys.insert(cursor.key(), variable);
        variable
    }

    /// The type of a declaration, with a new variable for each length that is not constant.
    fn declared_type(
        &mut self,
        declaration: Cursor<'u>,
        ty: Type<'u>,
        statements: &mut Vec<Stmt>,
    ) -> CType {
        let plain = self.ty(ty);
        if !plain.is_variable() {
            return plain;
        }
        // The lengths are the declaration's children, innermost first, before any initialiser.
        let mut lengths = declaration.children();
        lengths.retain(|child| child.is_expression());
        if declaration.initialiser().is_some() {
            lengths.pop();
        }
        let is_parameter = declaration.kind() == CXCursor_ParmDecl;
        let bound = self.bind_lengths(declaration, ty, is_parameter, &mut lengths, statements);
        bound.filter(|_| lengths.is_empty()).unwrap_or(plain)
    }

    fn bind_lengths(
        &mut self,
        declaration: Cursor<'u>,
        ty: Type<'u>,
        decays: bool,
        lengths: &mut Vec<Cursor<'u>>,
        statements: &mut Vec<Stmt>,
    ) -> Option<CType> {
        let mut inner = |this: &mut Self, ty, lengths: &mut _| {
            this.bind_lengths(declaration, ty, false, lengths, statements)
                .map(Rc::new)
        };
        Some(match ty.kind() {
            CXType_Elaborated => {
                return self.bind_lengths(declaration, ty.named(), decays, lengths, statements);
            }
            CXType_Pointer => CType::Pointer(inner(self, ty.pointee(), lengths)?),
            CXType_IncompleteArray => CType::Array(inner(self, ty.element(), lengths)?, 0),
            CXType_ConstantArray => {
                lengths.pop()?;
                CType::Array(inner(self, ty.element(), lengths)?, ty.length())
            }
            CXType_VariableArray => {
                let length = self.expr(lengths.pop()?);
                let element = inner(self, ty.element(), lengths)?;
                let (span, variable) = (length.span, self.scope.variables.len());
                self.scope.variables.push(Variable {
                    name: format!("{}_length", declaration.name()),
                    span,
                    ty: CType::Int(IntType::Usize),
                    declared_as_array: false,
                    escapes: false,
                    is_volatile: false,
                });
                let kind = match decays {
                    true => StmtKind::Expr(length),
                    false => StmtKind::Declare(variable, Some(length)),
                };
                statements.push(Stmt {
                    kind,
                    span,
                    has_label: false,
                });
                CType::VariableArray(element, Some(variable).filter(|_| !decays))
            }
            _ => match self.scope.variable_types.get(&ty.declaration().key()) {
                Some(known) => known.clone(),
                None => self.ty(ty),
            },
        })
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
                self.scope.typedefs.push(cursor);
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
                match has_attribute(cursor, "cleanup") {
                    true => unsupported("the `cleanup` attribute"),
                    false => StmtKind::Declare(
                        variable,
                        cursor.initialiser().map(|value| self.expr(value)),
                    ),
                }
            }
            CXCursor_VarDecl | CXCursor_FunctionDecl | CXCursor_StaticAssert => return,
            CXCursor_StructDecl | CXCursor_UnionDecl | CXCursor_EnumDecl => return,
            // `__label__` lets one name stand for several labels.
            _ => unsupported("this kind of declaration"),
        };
        parts.push(Stmt {
            kind,
            span: self.extent(cursor),
            has_label: false,
        });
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

    /// Assembly without instructions only hides values from the optimiser.
    fn assembly(&mut self, cursor: Cursor<'u>, operands: &[Cursor<'u>]) -> StmtKind {
        let text = self
            .scope
            .printed
            .contents(cursor, "asm")
            .unwrap_or_default()
            .to_owned();
        let sections = printed::split(&text, b':');
        let constraints = |section: usize| -> Vec<&str> {
            let listed = sections
                .get(section)
                .map(|section| printed::split(section, b','));
            listed
                .into_iter()
                .flatten()
                .filter_map(|operand| operand.split('"').nth(1))
                .collect()
        };
        let (outputs, inputs) = (constraints(1), constraints(2));
        if sections[0] != "\"\"" || outputs.len() + inputs.len() != operands.len() {
            return unsupported("inline assembly");
        }
        let mut operands: Vec<_> = operands.iter().map(|&operand| self.expr(operand)).collect();
        let mut statements = Vec::new();
        match (&outputs[..], &inputs[..]) {
            // An output tied to an input is an assignment.
            ([output], ["0"]) if output.starts_with('=') && operands[0].ty == operands[1].ty => {
                let (value, target) = (operands.remove(1), operands.remove(0));
                let (ty, span) = (target.ty.clone(), target.span);
                let assignment = Assignment {
                    target,
                    operator: None,
                    value,
                    gives_old_value: false,
                    is_volatile: true,
                };
                let kind = ExprKind::Assign(Box::new(assignment));
                statements.push(Stmt {
                    kind: StmtKind::Expr(Expr { kind, ty, span }),
                    span,
                    has_label: false,
                });
                StmtKind::Sequence(statements)
            }
            _ if outputs
                .iter()
                .all(|output| output.starts_with('+') || *output == "=m") =>
            {
                StmtKind::Barrier(operands)
            }
            _ => unsupported("inline assembly"),
        }
    }
}

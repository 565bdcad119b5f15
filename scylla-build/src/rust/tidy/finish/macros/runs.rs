//! Finds the runs of statements that each came from one use of a macro.

use std::iter::zip;
use std::mem::discriminant;

use rustc_hash::FxHashMap;

use crate::rust::syntax::block_of;
use crate::rust::tidy::effects::mention_counts;
use crate::rust::tidy::scalars::is_scalar;
use crate::rust::tidy::types::Types;
use crate::rust::tree::{Block, Expr, Label, Stmt, VarId};

/// One step of the path from a function's body to a block within it.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Descent {
    /// The tail counts as one more.
    pub statement: usize,
    /// Which of the statement's blocks.
    branch: usize,
    pub label: Label,
}

/// The block that a path leads to.
pub fn block_at<'b>(body: &'b mut Block, path: &[Descent]) -> &'b mut Block {
    path.iter().fold(body, |block, step| {
        let outer = match (block.statements.get_mut(step.statement), &mut block.tail) {
            (Some(Stmt::Expr(outer)), _) => outer,
            (None, Some(tail)) => &mut **tail,
            _ => unreachable!("a path leads only through statements that have blocks"),
        };
        let mut branches = Vec::new();
        outer.blocks_mut(&mut |branch| branches.push(branch));
        branches.swap_remove(step.branch)
    })
}

pub struct Run<'a> {
    pub names: &'a [String],
    /// The way to its block, and the position there of its first statement.
    pub path: Vec<Descent>,
    pub start: usize,
    pub source: &'a [Stmt],
    /// Of the variables that later code uses, which a macro would keep to itself.
    pub declarations: Vec<Stmt>,
    /// The statements of `body` that declare such a variable by a name that the call gives.
    pub exported: Vec<usize>,
    pub body: Block,
}

pub struct Finder<'a> {
    types: &'a Types<'a>,
    mentions: FxHashMap<VarId, usize>,
}

/// Looks at a block's statements from some position on, and says how many to pass over, or 0 to look
/// inside the first.
type Visitor<'v, 'a> = dyn FnMut(&[Descent], usize, &'a [Stmt]) -> usize + 'v;

impl<'a> Finder<'a> {
    pub fn new(body: &Block, types: &'a Types<'a>) -> Self {
        let mentions = mention_counts(body);
        Finder { types, mentions }
    }

    pub fn marked(&self, body: &'a Block) -> Vec<Run<'a>> {
        let mut runs = Vec::new();
        search_block(body, &mut Vec::new(), &mut |path, start, statements| {
            if let [Stmt::MacroStart(names), rest @ ..] = statements
                && let Some(end) = rest.iter().position(Stmt::is_mark)
                && rest[end] == Stmt::MacroEnd
            {
                runs.extend(self.run(names, path, start + 1, &rest[..end]));
                return end + 2;
            }
            0
        });
        runs
    }

    /// The runs within `whole` that are `like` a model. A macro that another uses leaves no marks.
    pub fn parts(
        &self,
        whole: &Run<'a>,
        model: &[Stmt],
        like: &dyn Fn(&Run) -> bool,
    ) -> Vec<Run<'a>> {
        let mut parts = Vec::new();
        let mut visit = |path: &[Descent], start, statements: &'a [Stmt]| {
            if let Some(source) = statements.get(..model.len())
                && zip(source, model).all(|(a, b)| discriminant(a) == discriminant(b))
                && let Some(part) = self.run(whole.names, path, start, source)
                && like(&part)
            {
                parts.push(part);
                return source.len();
            }
            0
        };
        search(
            &mut whole.path.clone(),
            whole.start,
            whole.source,
            &mut visit,
        );
        parts
    }

    fn run(
        &self,
        names: &'a [String],
        path: &[Descent],
        start: usize,
        source: &'a [Stmt],
    ) -> Option<Run<'a>> {
        let is_call = |statement: &Stmt| matches!(statement, Stmt::MacroCall(..));
        if source.iter().all(|it| is_call(it) || !it.is_code()) {
            return None;
        }
        let whole = block_of(source.to_vec());
        let mentioned = mention_counts(&whole);
        let escapes = |variable| mentioned.get(&variable) != self.mentions.get(&variable);
        let name = |variable| &self.types.variable(variable).name;
        let (mut declarations, mut exported, mut body) = (Vec::new(), Vec::new(), Block::default());
        for statement in whole.statements {
            match statement {
                Stmt::LetTuple(..) | Stmt::LetElse(_) | Stmt::MacroRules { .. } => return None,
                Stmt::Let { variable, .. } if !escapes(variable) => body.statements.push(statement),
                // What only prepares for the macro, such as unwrapping an `Option` for all its uses.
                Stmt::Let { variable, .. } if !is_scalar(&self.types.variable(variable).ty) => {
                    declarations.push((!body.has_code()).then_some(statement)?);
                }
                Stmt::Let { value: None, .. } if source.iter().any(is_call) => {
                    exported.push(body.statements.len());
                    body.statements.push(statement);
                }
                Stmt::Let {
                    variable, value, ..
                } => {
                    let is_hidden = |&it: &VarId| it != variable && name(it) == name(variable);
                    if mentioned.keys().any(is_hidden) {
                        return None;
                    }
                    declarations.push(Stmt::Let {
                        variable,
                        annotated: true,
                        value: None,
                    });
                    let assignment = |value| Stmt::Assign(Expr::Variable(variable), value);
                    body.statements.extend(value.map(assignment));
                }
                _ => body.statements.push(statement),
            }
        }
        body.has_code().then(|| Run {
            names,
            path: path.to_vec(),
            start,
            source,
            declarations,
            exported,
            body,
        })
    }
}

/// `first` is the position of `statements` in their block.
fn search<'a>(
    path: &mut Vec<Descent>,
    first: usize,
    statements: &'a [Stmt],
    visit: &mut Visitor<'_, 'a>,
) {
    let mut index = 0;
    while let rest @ [statement, ..] = &statements[index..] {
        let passed = visit(path, first + index, rest);
        // Only blocks of statements: there a label or a variable covers all of it.
        if let (0, Stmt::Expr(inner)) = (passed, statement) {
            search_inside(inner, path, first + index, visit);
        }
        index += passed.max(1);
    }
}

fn search_inside<'a>(
    expr: &'a Expr,
    path: &mut Vec<Descent>,
    statement: usize,
    visit: &mut Visitor<'_, 'a>,
) {
    let mut branch = 0;
    expr.blocks(&mut |block| {
        path.push(Descent {
            statement,
            branch,
            label: expr.label().cloned(),
        });
        search_block(block, path, visit);
        path.pop();
        branch += 1;
    });
}

fn search_block<'a>(block: &'a Block, path: &mut Vec<Descent>, visit: &mut Visitor<'_, 'a>) {
    search(path, 0, &block.statements, visit);
    if let Some(tail) = &block.tail {
        search_inside(tail, path, block.statements.len(), visit);
    }
}

//! Finds the runs of statements that each came from one use of a macro.

use std::iter::zip;
use std::mem::discriminant;

use rustc_hash::FxHashMap;

use crate::rust::syntax::block_of;
use crate::rust::tidy::effects::mention_counts;
use crate::rust::tidy::scalars::is_scalar;
use crate::rust::tidy::types::Types;
use crate::rust::tree::{Block, Expr, Stmt, VarId};

/// A block, and the position of a statement in it.
pub type Site = (*const Block, usize);

/// The statements that hold a run, outermost first, each with its label.
type Ancestors = Vec<(Site, Option<String>)>;

pub struct Run<'a> {
    pub names: &'a [String],
    pub site: Site,
    pub source: &'a [Stmt],
    pub ancestors: Ancestors,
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

/// Looks at the statements from a site on, and says how many to pass over, or 0 to look inside.
type Visitor<'v, 'a> = dyn FnMut(Site, &'a [Stmt], &Ancestors) -> usize + 'v;

impl<'a> Finder<'a> {
    pub fn new(body: &Block, types: &'a Types<'a>) -> Self {
        let mentions = mention_counts(body);
        Finder { types, mentions }
    }

    pub fn marked(&self, body: &'a Block) -> Vec<Run<'a>> {
        let mut runs = Vec::new();
        search_block(body, &mut Vec::new(), &mut |site, statements, ancestors| {
            if let [Stmt::MacroStart(names), rest @ ..] = statements
                && let Some(end) = rest.iter().position(Stmt::is_mark)
                && rest[end] == Stmt::MacroEnd
            {
                runs.extend(self.run(names, (site.0, site.1 + 1), &rest[..end], ancestors));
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
        let mut visit = |site, statements: &'a [Stmt], ancestors: &Ancestors| {
            if let Some(source) = statements.get(..model.len())
                && zip(source, model).all(|(a, b)| discriminant(a) == discriminant(b))
                && let Some(part) = self.run(whole.names, site, source, ancestors)
                && like(&part)
            {
                parts.push(part);
                return source.len();
            }
            0
        };
        let mut ancestors = whole.ancestors.clone();
        search(whole.site, whole.source, &mut ancestors, &mut visit);
        parts
    }

    fn run(
        &self,
        names: &'a [String],
        site: Site,
        source: &'a [Stmt],
        ancestors: &Ancestors,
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
                Stmt::LetTuple(..) | Stmt::MacroRules { .. } => return None,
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
            site,
            source,
            ancestors: ancestors.clone(),
            declarations,
            exported,
            body,
        })
    }
}

fn search<'a>(
    (block, first): Site,
    statements: &'a [Stmt],
    ancestors: &mut Ancestors,
    visit: &mut Visitor<'_, 'a>,
) {
    let mut index = 0;
    while let rest @ [statement, ..] = &statements[index..] {
        let site = (block, first + index);
        let passed = visit(site, rest, ancestors);
        // Only blocks of statements: there a label or a variable covers all of it.
        if let (0, Stmt::Expr(inner)) = (passed, statement) {
            search_inside(inner, site, ancestors, visit);
        }
        index += passed.max(1);
    }
}

fn search_inside<'a>(
    expr: &'a Expr,
    site: Site,
    ancestors: &mut Ancestors,
    visit: &mut Visitor<'_, 'a>,
) {
    ancestors.push((site, expr.label().cloned()));
    expr.blocks(&mut |block| search_block(block, ancestors, visit));
    ancestors.pop();
}

fn search_block<'a>(block: &'a Block, ancestors: &mut Ancestors, visit: &mut Visitor<'_, 'a>) {
    search((block, 0), &block.statements, ancestors, visit);
    if let Some(tail) = &block.tail {
        search_inside(tail, (block, block.statements.len()), ancestors, visit);
    }
}

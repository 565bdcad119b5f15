//! Finds the runs of statements that each came from one use of a macro.

use crate::collections::SortedMap;
use crate::rust::tidy::edit::block_of;
use crate::rust::tidy::effects::mention_counts;
use crate::rust::tidy::types::is_scalar;
use crate::rust::tree::{Block, Expr, Function, Stmt, VarId};

/// A block, and the position of a statement in it.
pub type Site = (*const Block, usize);

pub struct Run {
    pub names: Vec<String>,
    pub site: Site,
    /// How many statements it takes up there, marks included.
    pub length: usize,
    /// The statements that hold it, outermost first, each with its label.
    pub ancestors: Vec<(Site, Option<String>)>,
    /// Of the variables that later code uses, which a macro would keep to itself.
    pub declarations: Vec<Stmt>,
    pub body: Block,
}

pub fn find(function: &Function) -> Vec<Run> {
    let mut finder = Finder {
        function,
        mentions: mention_counts(&function.body),
        ancestors: Vec::new(),
        runs: Vec::new(),
    };
    finder.block(&function.body);
    finder.runs
}

struct Finder<'a> {
    function: &'a Function,
    mentions: SortedMap<VarId, usize>,
    ancestors: Vec<(Site, Option<String>)>,
    runs: Vec<Run>,
}

impl Finder<'_> {
    fn block(&mut self, block: &Block) {
        let mut index = 0;
        while let Some(statement) = block.statements.get(index) {
            let site = (std::ptr::from_ref(block), index);
            match self.run_at(site, &block.statements[index..]) {
                Some(run) => {
                    index += run.length;
                    self.runs.push(run);
                }
                None => {
                    index += 1;
                    // Only blocks of statements: there a label or a variable covers all of it.
                    if let Stmt::Expr(inner) = statement {
                        self.blocks_of(inner, site);
                    }
                }
            }
        }
        if let Some(tail) = &block.tail {
            self.blocks_of(tail, (std::ptr::from_ref(block), index));
        }
    }

    fn blocks_of(&mut self, expr: &Expr, site: Site) {
        self.ancestors.push((site, expr.label().cloned()));
        expr.blocks(&mut |inner| self.block(inner));
        self.ancestors.pop();
    }

    fn run_at(&self, site: Site, statements: &[Stmt]) -> Option<Run> {
        let [Stmt::MacroStart(names), rest @ ..] = statements else {
            return None;
        };
        let end = rest.iter().position(Stmt::is_mark)?;
        let inside = Some(&rest[..end]).filter(|_| rest[end] == Stmt::MacroEnd)?;
        let (declarations, body) = self.without_escaping(inside)?;
        body.has_code().then(|| Run {
            names: names.clone(),
            site,
            length: end + 2,
            ancestors: self.ancestors.clone(),
            declarations,
            body,
        })
    }

    fn without_escaping(&self, statements: &[Stmt]) -> Option<(Vec<Stmt>, Block)> {
        let whole = block_of(statements.to_vec());
        let mentioned = mention_counts(&whole);
        let escapes = |variable| mentioned.get(&variable) != self.mentions.get(&variable);
        let of = |variable: VarId| &self.function.variables[variable.0 as usize];
        let (mut declarations, mut body) = (Vec::new(), Block::default());
        for statement in whole.statements {
            match statement {
                Stmt::LetTuple(..) => return None,
                Stmt::Let { variable, .. } if !escapes(variable) => body.statements.push(statement),
                // What only prepares for the macro, such as unwrapping an `Option` for all its uses.
                Stmt::Let { variable, .. } if !is_scalar(&of(variable).ty) => {
                    declarations.push((!body.has_code()).then_some(statement)?);
                }
                Stmt::Let {
                    variable, value, ..
                } => {
                    let is_hidden =
                        |&it: &VarId| it != variable && of(it).name == of(variable).name;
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
        Some((declarations, body))
    }
}

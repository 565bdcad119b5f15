//! Gathers the runs that one macro could stand for.

use std::collections::BTreeSet;
use std::iter::zip;

use super::runs::{Descent, Finder, Run};
use crate::rust::tidy::effects::size;
use crate::rust::tidy::likeness::{Hole, fillings};
use crate::rust::tidy::types::Types;
use crate::rust::tree::{Block, Expr, Label};

const MOST_PARAMETERS: usize = 6;
/// In nodes of the tree: what a line costs besides its expressions, and what a definition does.
const LINE_SIZE: usize = 4;
const DEFINITION_SIZE: usize = 56;

/// Runs that differ only in their holes, which are parts of the first.
pub struct Family<'a> {
    types: &'a Types<'a>,
    pub runs: Vec<Run<'a>>,
    holes: BTreeSet<Hole>,
    /// The macros that every run may have come from.
    names: Vec<String>,
}

/// Holes that every run fills alike, and what each run fills them with.
pub struct Parameter {
    pub holes: Vec<Hole>,
    pub arguments: Vec<Expr>,
}

impl<'a> Family<'a> {
    pub fn new(run: Run<'a>, types: &'a Types<'a>) -> Self {
        let count = if run.exported.is_empty() {
            run.names.len()
        } else {
            1
        };
        Family {
            types,
            names: run.names[..count].to_vec(),
            runs: vec![run],
            holes: BTreeSet::new(),
        }
    }

    pub fn name(&self) -> &str {
        &self.names[0]
    }

    pub fn is_related(&self, run: &Run) -> bool {
        self.names.iter().any(|name| run.names.contains(name))
    }

    /// The holes that the family would have with one more run, if that is enough like the others.
    pub fn holes_with(&self, run: &Run) -> Option<BTreeSet<Hole>> {
        let holes = self.holes_for(run)?;
        if holes != self.holes {
            let parameters = self.parameters_of(&holes, Some(run))?;
            let own = parameters.iter().filter_map(|it| it.arguments.last());
            let is_mostly_shared = 2 * own.map(size).sum::<usize>() <= block_size(&run.body);
            return (parameters.len() <= MOST_PARAMETERS && is_mostly_shared).then_some(holes);
        }
        Some(holes)
    }

    fn holes_for(&self, run: &Run) -> Option<BTreeSet<Hole>> {
        let model = Some(&self.runs[0]).filter(|it| it.exported == run.exported)?;
        let filled = fillings(&model.body, &run.body, &self.holes, self.types)?;
        Some(filled.into_iter().map(|(hole, _)| hole).collect())
    }

    pub fn add(&mut self, run: Run<'a>, holes: BTreeSet<Hole>) {
        self.names.retain(|name| run.names.contains(name));
        self.runs.push(run);
        self.holes = holes;
    }

    /// Takes in the parts of others' runs that need no further hole. Says whether there were any.
    pub fn adopt_parts_of(&mut self, others: &[Family<'a>], finder: &Finder<'a>) -> bool {
        let wholes = others.iter().flat_map(|it| &it.runs);
        let model = &self.runs[0].body.statements;
        let fits = |part: &Run| self.holes_for(part).is_some_and(|it| it == self.holes);
        let parts: Vec<Run> = (wholes.filter(|it| it.names.contains(&self.names[0])))
            .flat_map(|whole| finder.parts(whole, model, &fits))
            .collect();
        let has_parts = !parts.is_empty();
        self.runs.extend(parts);
        has_parts
    }

    pub fn parameters(&self) -> Option<Vec<Parameter>> {
        (self.parameters_of(&self.holes, None)).filter(|all| all.len() <= MOST_PARAMETERS)
    }

    fn parameters_of(&self, holes: &BTreeSet<Hole>, extra: Option<&Run>) -> Option<Vec<Parameter>> {
        let mut columns: Vec<(Hole, Vec<Expr>)> = Vec::new();
        for body in (self.runs.iter().map(|it| &it.body)).chain(extra.map(|it| &it.body)) {
            let filled = fillings(&self.runs[0].body, body, holes, self.types)?;
            if columns.is_empty() {
                columns.extend(filled.iter().map(|(hole, _)| (*hole, Vec::new())));
            }
            if !(columns.iter().map(|it| it.0)).eq(filled.iter().map(|it| it.0)) {
                return None;
            }
            for ((_, column), (_, argument)) in columns.iter_mut().zip(filled) {
                column.push(argument);
            }
        }
        let mut parameters: Vec<Parameter> = Vec::new();
        for (hole, arguments) in columns {
            match parameters.iter_mut().find(|it| it.arguments == arguments) {
                Some(parameter) => parameter.holes.push(hole),
                None => parameters.push(Parameter {
                    holes: vec![hole],
                    arguments,
                }),
            }
        }
        Some(parameters)
    }

    /// By how many nodes a macro would make the function smaller.
    pub fn saving(&self) -> usize {
        let Some(parameters) = self.runs.get(1).and_then(|_| self.parameters()) else {
            return 0;
        };
        let arguments = parameters.iter().flat_map(|it| &it.arguments);
        let calls = LINE_SIZE * self.runs.len() + arguments.map(size).sum::<usize>();
        let copies = block_size(&self.runs[0].body) * (self.runs.len() - 1);
        copies.saturating_sub(DEFINITION_SIZE + calls)
    }

    /// Where to define the macro: before the first run, in the innermost block that holds them all.
    /// The variables that they share are declared by then.
    pub fn home(&self) -> Option<(Vec<Descent>, usize)> {
        self.parameters()?;
        let model = &self.runs[0];
        let shared = |run: &Run| {
            zip(&run.path, &model.path)
                .take_while(|(a, b)| a == b)
                .count()
        };
        let depth = self.runs.iter().map(shared).min()?;

        // A label in a macro means the one that is in scope at its definition.
        let is_hidden = |label: &Label| model.path[depth..].iter().any(|it| it.label == *label);
        let mut jumps_there = false;
        model.body.walk(&mut |expr| {
            if let Expr::Break(label @ Some(_)) | Expr::Continue(label @ Some(_)) = expr {
                jumps_there |= is_hidden(label);
            }
        });
        let position = |run: &Run| run.path.get(depth).map_or(run.start, |it| it.statement);
        let first = self.runs.iter().map(position).min()?;
        (!jumps_there).then(|| (model.path[..depth].to_vec(), first))
    }
}

fn block_size(block: &Block) -> usize {
    let mut lines = block.statements.len();
    let mut nodes = 0;
    block.walk(&mut |expr| {
        nodes += 1;
        expr.blocks(&mut |inner| lines += inner.statements.len() + 1);
    });
    nodes + LINE_SIZE * lines
}

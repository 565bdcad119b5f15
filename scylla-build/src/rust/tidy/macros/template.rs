//! Makes one macro of runs that are alike.

use super::likeness::{Hole, fillings};
use super::runs::{Run, Site};
use crate::collections::{SortedMap, SortedSet};
use crate::rust::names::unique;
use crate::rust::tree::{Block, Expr, Stmt, Ty, Variable};

const FEWEST_RUNS: usize = 3;
const MOST_PARAMETERS: usize = 6;
/// In nodes of the tree: what a call costs besides its arguments, and what a definition does.
const CALL_SIZE: usize = 4;
const DEFINITION_SIZE: usize = 40;

/// Runs that differ only in their holes, which are parts of the first.
pub struct Family<'a> {
    variables: &'a [Variable],
    runs: Vec<Run>,
    holes: SortedSet<Hole>,
    /// The macros that every run may have come from.
    names: Vec<String>,
}

/// Holes that every run fills alike, and what each run fills them with.
struct Parameter {
    holes: Vec<Hole>,
    arguments: Vec<Expr>,
}

impl<'a> Family<'a> {
    pub fn new(run: Run, variables: &'a [Variable]) -> Self {
        Family {
            variables,
            names: run.names.clone(),
            runs: vec![run],
            holes: SortedSet::new(),
        }
    }

    pub fn name(&self) -> &str {
        &self.names[0]
    }

    pub fn is_related(&self, run: &Run) -> bool {
        self.names.iter().any(|name| run.names.contains(name))
    }

    /// The holes that the family would have with one more run, if that is enough like the others.
    pub fn holes_with(&self, run: &Run) -> Option<SortedSet<Hole>> {
        let model = &self.runs[0].body;
        let filled = fillings(model, &run.body, &self.holes, self.variables)?;
        let holes: SortedSet<Hole> = filled.iter().map(|(hole, _)| *hole).collect();
        if holes != self.holes {
            let parameters = self.parameters(&holes, Some(run))?;
            let own = parameters.iter().filter_map(|it| it.arguments.last());
            let is_mostly_shared = 2 * own.map(size).sum::<usize>() <= block_size(&run.body);
            return (parameters.len() <= MOST_PARAMETERS && is_mostly_shared).then_some(holes);
        }
        Some(holes)
    }

    pub fn add(&mut self, run: Run, holes: SortedSet<Hole>) {
        self.names.retain(|name| run.names.contains(name));
        self.runs.push(run);
        self.holes = holes;
    }

    fn parameters(&self, holes: &SortedSet<Hole>, extra: Option<&Run>) -> Option<Vec<Parameter>> {
        let mut columns: Vec<(Hole, Vec<Expr>)> = Vec::new();
        for run in self.runs.iter().chain(extra) {
            let filled = fillings(&self.runs[0].body, &run.body, holes, self.variables)?;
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

    /// Where to define the macro, if it is worth having: before the first run, in the innermost
    /// block that holds them all. The variables that they share are declared by then.
    pub fn home(&self) -> Option<Site> {
        let (first, others) = self
            .runs
            .split_first()
            .filter(|_| self.runs.len() >= FEWEST_RUNS)?;
        let parameters = self.parameters(&self.holes, None)?;
        let arguments = parameters.iter().flat_map(|it| &it.arguments);
        let cost =
            DEFINITION_SIZE + CALL_SIZE * self.runs.len() + arguments.map(size).sum::<usize>();
        if block_size(&first.body) * others.len() < cost || parameters.len() > MOST_PARAMETERS {
            return None;
        }
        let site = |run: &Run, depth: usize| match run.ancestors.get(depth) {
            Some((site, _)) => Some(*site),
            None => (depth == run.ancestors.len()).then_some(run.site),
        };
        let block = |run, depth| site(run, depth).map(|(block, _)| block);
        let is_shared = |&depth: &usize| {
            others
                .iter()
                .all(|it| block(it, depth) == block(first, depth))
        };
        let depth = (0..=first.ancestors.len()).take_while(is_shared).last()?;

        // A label in a macro means the one that is in scope at its definition.
        let hidden = first.ancestors[depth..]
            .iter()
            .filter_map(|(_, label)| label.as_ref());
        let hidden: Vec<&String> = hidden.collect();
        let mut jumps_there = false;
        first.body.walk(&mut |expr| {
            if let Expr::Break(Some(label)) | Expr::Continue(Some(label)) = expr {
                jumps_there |= hidden.contains(&label);
            }
        });
        site(first, depth).filter(|_| !jumps_there)
    }

    /// The definition, and each run with its arguments.
    pub fn into_macro(mut self, name: &str) -> (Stmt, Vec<(Run, Vec<Expr>)>) {
        let parameters = self.parameters(&self.holes, None);
        let parameters = parameters.expect("a family that has a home has parameters");
        let mut declared: Vec<(String, &'static str)> = Vec::new();
        let mut names = SortedMap::new();
        for Parameter { holes, arguments } in &parameters {
            let (wish, fragment) = match (holes[0], &arguments[0]) {
                (Hole::Type(_), _) => ("ty", "ty"),
                (_, Expr::Variable(it)) => (self.variables[it.0 as usize].name.as_str(), "expr"),
                _ => ("value", "expr"),
            };
            let is_taken = |name: &str| declared.iter().any(|(taken, _)| taken == name);
            let name = unique(&format!("${wish}"), is_taken);
            names.extend(holes.iter().map(|hole| (*hole, name.clone())));
            declared.push((name, fragment));
        }
        let mut body = std::mem::take(&mut self.runs[0].body);
        body.rewrite(&mut |expr| {
            let address = std::ptr::from_ref(expr);
            if let Some(name) = names.get(&Hole::Value(address)) {
                *expr = Expr::Path(name.clone());
            } else if let (Some(name), Expr::Cast(_, ty)) = (names.get(&Hole::Type(address)), expr)
            {
                *ty = Ty::Named(name.clone(), Vec::new());
            }
        });
        let definition = Stmt::MacroRules {
            name: name.to_owned(),
            parameters: declared,
            body: Expr::Block(None, body),
        };
        let arguments = |index: usize| parameters.iter().map(move |it| it.arguments[index].clone());
        let uses = self.runs.into_iter().enumerate();
        let uses = uses.map(|(index, run)| (run, arguments(index).collect()));
        (definition, uses.collect())
    }
}

fn size(expr: &Expr) -> usize {
    let mut count = 0;
    expr.walk(&mut |inner| {
        count += 1;
        inner.blocks(&mut |block| count += CALL_SIZE * block.statements.len());
    });
    count
}

fn block_size(block: &Block) -> usize {
    let mut count = CALL_SIZE * block.statements.len();
    block.operands(&mut |operand| count += size(operand));
    count
}

//! Folds the repeated expansions of a C macro back into a `macro_rules!` inside their function.
//!
//! It only shares text: each use expands to the code that it replaces. The generator's marks say
//! where to look and what to call it, and nothing relies on their being right.

mod family;
mod runs;
mod template;

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use crate::rust::names::{identifier, unique};
use crate::rust::tidy::conditions;
use crate::rust::tidy::declarations::Declarations;
use crate::rust::tidy::edit::keep;
use crate::rust::tidy::types::Types;
use crate::rust::tree::{Block, Function, Stmt, Variable};
use family::Family;
use runs::{Descent, Finder, block_at};

/// How many of the latest families a run is tried in.
const MOST_TRIED: usize = 12;
/// Each round can fold macros that are defined with those of the round before.
const MOST_ROUNDS: usize = 6;
/// Generated code uses these macros itself.
const RESERVED: [&str; 7] = [
    "assert",
    "unrolled",
    "format",
    "matches",
    "panic",
    "unreachable",
    "vec",
];

/// What happens before, and in place of, one statement and the `replaced - 1` that follow it.
#[derive(Default)]
struct Edit {
    definitions: Vec<Stmt>,
    replaced: usize,
    declarations: Vec<Stmt>,
    call: Option<Stmt>,
}

/// By the path to a block, and then by the position in it.
type Edits = BTreeMap<Vec<Descent>, BTreeMap<usize, Edit>>;

pub fn fold(function: &mut Function, declarations: &Declarations) {
    let mut is_marked = false;
    (function.body).rewrite_blocks(&mut |it| is_marked |= it.statements.iter().any(Stmt::is_mark));
    if !is_marked {
        return;
    }
    let mut names = BTreeSet::from(RESERVED.map(String::from));
    for _ in 0..MOST_ROUNDS {
        let mut variables = function.variables.clone();
        let types = Types::new(declarations, &function.variables);
        let edits = plan_round(&function.body, &types, &mut names, &mut variables);
        if edits.is_empty() {
            break;
        }
        function.variables = variables;
        // Inner blocks come first, while the paths to them still hold.
        for (path, edits) in edits.into_iter().rev() {
            apply(block_at(&mut function.body, &path), edits);
        }
    }
    (function.body).rewrite_blocks(&mut |block| block.statements.retain(|it| !it.is_mark()));
    // The marks stood between an `if` and the one inside it.
    conditions::merge(&mut function.body);
}

fn plan_round(
    body: &Block,
    types: &Types,
    names: &mut BTreeSet<String>,
    variables: &mut Vec<Variable>,
) -> Edits {
    let finder = Finder::new(body, types);
    let found = families(&finder, body, types).into_iter();
    let mut ranked: Vec<_> = found.map(|it| (it.saving(), it)).collect();
    ranked.sort_by_key(|&(saving, _)| Reverse(saving));
    let worthwhile = ranked.partition_point(|&(saving, _)| saving > 0);
    let mut families: Vec<_> = ranked.into_iter().map(|(_, family)| family).collect();
    let mut edits = Edits::new();
    for _ in 0..worthwhile {
        let mut family = families.remove(0);
        let Some(home) = family.home() else {
            continue;
        };
        let has_parts = family.adopt_parts_of(&families, &finder);
        let Some((path, position)) = (if has_parts { family.home() } else { Some(home) }) else {
            continue;
        };
        let name = unique(&identifier(family.name()), |name| names.contains(name));
        let (definition, uses) = template::of(family, &name, variables);
        let edit = edits.entry(path).or_default().entry(position).or_default();
        edit.definitions.push(definition);
        for (run, arguments) in uses {
            let edit = edits
                .entry(run.path)
                .or_default()
                .entry(run.start)
                .or_default();
            (edit.replaced, edit.declarations) = (run.source.len(), run.declarations);
            edit.call = Some(Stmt::MacroCall(name.clone(), arguments));
        }
        names.insert(name);
        // The runs that held those parts are out of date.
        if has_parts {
            break;
        }
    }
    edits
}

fn families<'a>(finder: &Finder<'a>, body: &'a Block, types: &'a Types) -> Vec<Family<'a>> {
    let mut families: Vec<Family> = Vec::new();
    for run in finder.marked(body) {
        let mut related = families.iter_mut().rev().filter(|it| it.is_related(&run));
        let mut tried = related.by_ref().take(MOST_TRIED);
        match tried.find_map(|family| Some((family.holes_with(&run)?, family))) {
            Some((holes, family)) => family.add(run, holes),
            None => families.push(Family::new(run, types)),
        }
    }
    families
}

fn apply(block: &mut Block, mut edits: BTreeMap<usize, Edit>) {
    let (mut list, mut resumes_at) = (Vec::new(), 0);
    // The place after the last statement is that of the tail.
    for index in 0..=block.statements.len() {
        if let Some(edit) = edits.remove(&index) {
            list.extend(edit.declarations);
            // A definition may use the variables just declared, but does not part a comment from
            // its code.
            let at = Stmt::start_of_heading(&list);
            let spaced = |definition| [Stmt::BlankLine, definition, Stmt::BlankLine];
            list.splice(at..at, edit.definitions.into_iter().flat_map(spaced));
            list.extend(edit.call);
            resumes_at = resumes_at.max(index + edit.replaced);
        }
        if let Some(statement) = block.statements.get_mut(index)
            && index >= resumes_at
        {
            keep(statement, &mut list);
        }
    }
    block.statements = list;
}

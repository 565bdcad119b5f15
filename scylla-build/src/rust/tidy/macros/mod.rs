//! Folds the repeated expansions of a C macro back into a `macro_rules!` inside their function.
//!
//! A macro hides jumps and assignments from any pass, so this is done as a function is printed. It
//! only shares text: each use expands to the code that it replaces. The generator's marks say where to
//! look and what to call it, and nothing relies on their being right.

mod likeness;
mod runs;
mod template;

use std::borrow::Cow;

use super::branches::merge_conditions;
use super::edit::keep;
use crate::collections::{SortedMap, SortedSet};
use crate::rust::names::{identifier, unique};
use crate::rust::tree::{Block, Function, Stmt};
use runs::{Run, Site};
use template::Family;

/// How many of the latest families a run is tried in.
const MOST_TRIED: usize = 12;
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

pub fn with_macros(function: &Function) -> Cow<'_, Function> {
    let has_marks = |block: &Block| block.statements.iter().any(Stmt::is_mark);
    let mut is_marked = has_marks(&function.body);
    (function.body).walk(&mut |expr| expr.blocks(&mut |block| is_marked |= has_marks(block)));
    if !is_marked {
        return Cow::Borrowed(function);
    }
    let mut function = function.clone();
    let mut edits = SortedMap::new();
    let mut names = SortedSet::from(RESERVED.map(String::from));
    for family in families(&function) {
        if let Some(home) = family.home() {
            let name = unique(&identifier(family.name()), |name| names.contains(name));
            plan_edits(family, &name, home, &mut edits);
            names.insert(name);
        }
    }
    function
        .body
        .rewrite_blocks(&mut |block| apply(block, &mut edits));
    // The marks stood between an `if` and the one inside it.
    merge_conditions(&mut function.body);
    Cow::Owned(function)
}

fn families(function: &Function) -> Vec<Family<'_>> {
    let mut families: Vec<Family> = Vec::new();
    for run in runs::find(function) {
        let mut related = families.iter_mut().rev().filter(|it| it.is_related(&run));
        let mut tried = related.by_ref().take(MOST_TRIED);
        match tried.find_map(|family| Some((family.holes_with(&run)?, family))) {
            Some((holes, family)) => family.add(run, holes),
            None => families.push(Family::new(run, &function.variables)),
        }
    }
    families
}

fn plan_edits(family: Family, name: &str, home: Site, edits: &mut SortedMap<Site, Edit>) {
    let (definition, uses) = family.into_macro(name);
    edits.entry(home).or_default().definitions.push(definition);
    for (run, arguments) in uses {
        let Run {
            declarations,
            length,
            ..
        } = run;
        let edit = edits.entry(run.site).or_default();
        (edit.replaced, edit.declarations) = (length, declarations);
        edit.call = Some(Stmt::MacroCall(name.to_owned(), arguments));
    }
}

fn apply(block: &mut Block, edits: &mut SortedMap<Site, Edit>) {
    let address = std::ptr::from_ref(block);
    let (mut list, mut resumes_at) = (Vec::new(), 0);
    // The place after the last statement is that of the tail.
    for index in 0..=block.statements.len() {
        if let Some(edit) = edits.remove(&(address, index)) {
            list.extend(edit.declarations);
            // A definition may use the variables just declared, but does not part a comment from
            // its code.
            let is_above = |it: &&Stmt| matches!(it, Stmt::Comment(_));
            let at = list.len() - list.iter().rev().take_while(is_above).count();
            let spaced = |definition| [Stmt::BlankLine, definition, Stmt::BlankLine];
            list.splice(at..at, edit.definitions.into_iter().flat_map(spaced));
            list.extend(edit.call);
            resumes_at = index + edit.replaced;
        }
        let statement = block.statements.get_mut(index);
        if let Some(statement) = statement.filter(|it| index >= resumes_at && !it.is_mark()) {
            keep(statement, &mut list);
        }
    }
    block.statements = list;
}

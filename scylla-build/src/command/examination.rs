//! Watches a translation, and keeps what became of each C function.

use std::collections::{BTreeMap, BTreeSet};

use super::Outcome;
use super::project::{Attempt, Project};
use crate::clang::ast::{Ast, Declaration, FunctionRef, Origin};
use crate::clang::survey::Symbol;
use crate::cut::Kept;
use crate::diagnostic::Diagnostic;
use crate::fixpoint::reachable;
use crate::library::{Library, OnUnsupported};
use crate::minic::{FunctionId, Program};
use crate::plan::Plan;
use crate::rust::{self, Definition};
use crate::source::{Sources, Span};
use crate::translate::Observer;

/// What a subcommand reads from the plan, which does not outlive the translation.
pub type Study<'a, T> = dyn Fn(&Ast, &Plan, &Sources) -> T + Sync + 'a;

pub struct Examination<T> {
    pub attempt: Attempt,
    /// What the API reaches, in the order of the files. Empty if the attempt failed.
    pub functions: Vec<Function>,
    /// What the study made of the plan.
    pub studied: Option<T>,
    /// Pointer casts that C leaves undefined.
    pub puns: Vec<Diagnostic>,
}

pub struct Function {
    pub declaration: Declaration,
    pub state: State,
    pub is_public: bool,
    /// A supplied function may be only declared.
    pub has_body: bool,
    /// The functions that lead to this one, itself included, by `key`. Only for one that stays C.
    pub reached_from: BTreeSet<(Span, String)>,
}

pub enum State {
    /// Empty if no call of it is left.
    Translated(Vec<Definition>),
    /// With the path of what replaces it.
    Supplied(String),
    Kept(Kept),
}

impl Function {
    /// A function in a header is read once for each file that includes it, and has one key.
    pub fn key(&self) -> (Span, String) {
        key(&self.declaration)
    }
}

fn key(declaration: &Declaration) -> (Span, String) {
    (declaration.name_span, declaration.name.clone())
}

struct Examiner<'a, T> {
    library: &'a Library,
    study: &'a Study<'a, T>,
    studied: Option<T>,
    functions: BTreeMap<(Span, String), Function>,
    puns: Vec<Diagnostic>,
}

impl Project<'_> {
    pub fn examine<T: Send>(&self, library: &Library, study: &Study<T>) -> Outcome<Examination<T>> {
        let mut examiner = Examiner {
            library,
            study,
            studied: None,
            functions: BTreeMap::new(),
            puns: Vec::new(),
        };
        let attempt = self.attempt(library, &mut examiner)?;
        if attempt.translation.is_none() {
            examiner.functions.clear();
        }
        Ok(Examination {
            attempt,
            functions: examiner.functions.into_values().collect(),
            studied: examiner.studied,
            puns: examiner.puns,
        })
    }

    /// Where C is refused, shows what would translate if that stayed C. Also gives the attempt that
    /// failed, whose errors are the build's.
    pub fn examine_leniently<T: Send>(
        &self,
        library: &mut Library,
        study: &Study<T>,
    ) -> Outcome<(Examination<T>, Option<Attempt>)> {
        let strict = self.examine(library, study)?;
        if strict.attempt.translation.is_some() {
            return Ok((strict, None));
        }
        library.boundary.on_unsupported = OnUnsupported::Opaque;
        Ok((self.examine(library, study)?, Some(strict.attempt)))
    }
}

impl<T> Examiner<'_, T> {
    fn add(&mut self, ast: &Ast, function: FunctionRef, state: State) -> &mut Function {
        let function = Function {
            declaration: ast.functions[function].declaration.clone(),
            has_body: ast.functions[function].body.is_some(),
            is_public: ast.api.functions.contains(&function),
            state,
            reached_from: BTreeSet::new(),
        };
        self.functions.remove(&function.key());
        self.functions.entry(function.key()).or_insert(function)
    }
}

impl<T> Observer for Examiner<'_, T> {
    fn lowered(&mut self, program: &Program) {
        self.puns = crate::analysis::warnings(program);
    }

    fn planned(&mut self, ast: &Ast, plan: &Plan, sources: &Sources) {
        self.studied = Some((self.study)(ast, plan, sources));
        let definitions = rust::definitions(plan);
        let declarations = ast.functions.iter().map(|it| &it.declaration).enumerate();
        for (function, declaration) in declarations.filter(|(_, it)| it.origin == Origin::User) {
            let lowered = lowered_from(declaration, plan.program);
            let stated = self.library.boundary.function(&declaration.name);
            let state = match stated.and_then(|it| it.rust.clone()) {
                Some(path) => State::Supplied(path),
                // An untranslated function has only a stub. If it has a body, it comes back as kept.
                None if lowered.is_empty() || ast.roles.untranslated.contains(&function) => {
                    continue;
                }
                None => {
                    let its_own = definitions
                        .iter()
                        .filter(|it| lowered.contains(&it.function));
                    State::Translated(its_own.cloned().collect())
                }
            };
            self.add(ast, function, state);
        }
    }

    fn kept(&mut self, ast: &Ast, kept: &[Kept]) {
        let declaration = |function: FunctionRef| &ast.functions[function].declaration;
        for it in kept {
            let callers = reaching(ast, [it.function]).into_iter();
            let function = self.add(ast, it.function, State::Kept(it.clone()));
            function.reached_from = callers.map(|it| key(declaration(it))).collect();
        }
    }
}

/// Lowering may make several functions of one, under other names; one macro may define several.
pub fn lowered_from(declaration: &Declaration, program: &Program) -> Vec<FunctionId> {
    let item = |id: &FunctionId| &program.function(*id).item;
    let here = program
        .function_ids()
        .filter(|it| item(it).span == declaration.name_span);
    let (same, renamed): (Vec<_>, _) = here.partition(|it| item(it).name == declaration.name);
    if same.is_empty() { renamed } else { same }
}

/// These functions and all that lead to them. It needs the survey of a library with a boundary.
pub fn reaching(
    ast: &Ast,
    callees: impl IntoIterator<Item = FunctionRef>,
) -> BTreeSet<FunctionRef> {
    let users = |symbol| {
        ast.survey
            .symbols
            .get(&symbol)
            .into_iter()
            .flat_map(|it| it.users.iter().copied())
    };
    let reached = reachable(callees.into_iter().map(Symbol::Function), users);
    reached.into_iter().filter_map(Symbol::function).collect()
}

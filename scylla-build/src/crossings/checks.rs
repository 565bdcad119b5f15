//! Finds what cannot cross between C and Rust, and blames the functions that have to stay C for it.

use std::cell::OnceCell;
use std::collections::BTreeSet;

use super::regions::{Region, RegionFinder, Unknown};
use crate::analysis::{Analysis, Usage};
use crate::clang::ast::{self, CType, FunctionRef, GlobalRef};
use crate::clang::survey::{Home, Symbol};
use crate::cut::addresses::{comparers_of_public_copy, end_of_declaration};
use crate::cut::signature::{self, cannot_enter, keep_in_c};
use crate::cut::{Cut, Dossier, Problem};
use crate::diagnostic::Diagnostic;
use crate::library::Term;
use crate::minic::*;

/// A function that C calls, and what each call has to lend.
pub type Measure = ((FunctionId, FunctionRef), Vec<Region>);

struct Checker<'a> {
    dossier: Dossier<'a>,
    cut: &'a Cut,
    finder: RegionFinder<'a>,
    /// Only the functions that C calls need it.
    analysis: OnceCell<Analysis>,
    measures: Vec<Measure>,
    problems: Vec<Problem>,
}

/// `functions` are those that cross. The untranslated ones have their stubs.
pub fn check(
    dossier: Dossier,
    cut: &Cut,
    program: &mut Program,
    functions: &[(FunctionId, FunctionRef)],
) -> (Vec<Measure>, Vec<Problem>) {
    program.number_nodes();
    let usage = Usage::of_numbered(program);
    let mut checker = Checker {
        dossier,
        cut,
        finder: RegionFinder {
            dossier,
            program,
            usage: &usage,
        },
        analysis: OnceCell::new(),
        measures: Vec::new(),
        problems: Vec::new(),
    };
    checker.check_functions(functions);
    for (id, global) in (0..).map(GlobalId).zip(&program.globals) {
        if let Some(Crossing::Global(source)) = global.item.crossing {
            checker.check_global(id, source);
        }
    }
    if dossier.any_does(&cut.c, &|it| it.makes_pointers_from_integers) {
        checker.check_addresses();
    }
    (checker.measures, checker.problems)
}

fn missing_length(dossier: Dossier, function: FunctionRef, path: &Term) -> String {
    let key = match path {
        Term::Name(name) => name.clone(),
        _ => format!("\"{path}\""),
    };
    let table = dossier.table(function);
    format!("add to {table} in Scylla.toml: pointers.{key} = {{ length = \"…\" }}")
}

fn missing_ownership(dossier: Dossier, function: FunctionRef, path: &Term) -> String {
    let (table, fact) = (dossier.table(function), r#"{ ownership = "owned" }"#);
    format!("if it owns its memory, add to {table} in Scylla.toml: pointers.\"{path}\" = {fact}")
}

impl<'a> Checker<'a> {
    fn check_functions(&mut self, functions: &[(FunctionId, FunctionRef)]) {
        let entered = self.cut.entered();
        for &crossing @ (_, source) in functions {
            if self.cut.is_only_c(self.dossier, source) {
                self.check_call(crossing);
            } else if self.cut.untranslated.contains(&source) {
                self.check_supplied(crossing);
            }
            if entered.contains(&source) {
                match self.regions(crossing) {
                    Ok(regions) => self.measures.push((crossing, regions)),
                    Err(error) => self.problems.push(Problem::Unenterable(source, error)),
                }
            }
        }
    }

    /// A function pointer is a tag in Rust and an address in C, so only one side may use it.
    fn contested_field<'t>(&'t self, ty: &'t CType, by_any_c: bool) -> Option<String> {
        let is_used = |side, name| {
            self.dossier
                .any_does(side, &|it| it.mentioned_fields.contains(name))
        };
        let mut fields = signature::function_fields(self.dossier, ty).into_iter();
        let name = fields
            .find(|&it| is_used(&self.cut.rust, it) && (by_any_c || is_used(&self.cut.c, it)))?;
        Some(format!(
            "leads to the function pointer `{name}`, which C and Rust cannot share"
        ))
    }

    /// The names of the fields that a call into C may assign.
    fn assigned_fields(&self, source: FunctionRef) -> BTreeSet<&'a str> {
        let dossier = self.dossier;
        let closure = dossier.closure(Symbol::Function(source));
        let mut assigned = BTreeSet::new();
        for &symbol in closure.intersection(&self.cut.c) {
            for name in &dossier.surveyed(symbol).behaviour.assigned_fields {
                assigned.insert(name.as_str());
            }
        }
        if dossier.calls_system(&closure, &|_| true) {
            let has_no_source = dossier.function(source).home == Home::Nowhere;
            for record in &dossier.ast.records {
                if has_no_source || record.declaration.origin == ast::Origin::System {
                    assigned.extend(record.fields.iter().map(|it| it.declaration.name.as_str()));
                }
            }
        }
        assigned
    }

    fn check_call(&mut self, crossing @ (id, source): (FunctionId, FunctionRef)) {
        let dossier = self.dossier;
        let assigned = self.assigned_fields(source);
        let declared = dossier.signature(source).parameters.len();
        let extra = &self.finder.program.function(id).parameters()[declared..];
        let is_unseen = !dossier.is_defined(Symbol::Function(source));
        let contested =
            || signature::types(dossier, source).find_map(|ty| self.contested_field(ty, is_unseen));
        let (why, fact) = match signature::problem(dossier, source).or_else(contested) {
            Some(why) => (why, None),
            None if extra.iter().any(|it| matches!(it.ty, Type::Record(_))) => {
                ("is passed a struct through `...`".into(), None)
            }
            None => match self.finder.of_call(crossing, &assigned) {
                Ok(()) => return,
                Err(Unknown::Nameable(path)) => (
                    format!("gives Rust the pointer `{path}`, whose length is not known"),
                    Some(missing_length(dossier, source, &path)),
                ),
                Err(Unknown::Hidden(name)) => (
                    format!(
                        "may set pointers in or behind `{name}` that the manifest cannot describe"
                    ),
                    None,
                ),
            },
        };
        self.blame_users(Symbol::Function(source), "which is in C and", &why, fact);
    }

    fn blame_users(&mut self, used: Symbol, link: &str, why: &str, fact: Option<String>) {
        let dossier = self.dossier;
        let declaration = dossier.declaration(used);
        let users = self.cut.rust_users(dossier, used);
        for &user in &users {
            let message = format!(
                "`{}` uses `{}`, {link} {why}",
                dossier.name(user),
                declaration.name
            );
            self.problems
                .push(Problem::within(dossier, user, message, fact.clone()));
        }
        if users.is_empty() {
            let help = fact.unwrap_or_else(|| "take what leads to it out of `api`".into());
            let error = Diagnostic::error(format!("`{}` {why}", declaration.name), help);
            self.problems
                .push(Problem::Untranslatable(error.at(declaration.name_span)));
        }
    }

    fn check_global(&mut self, id: GlobalId, source: GlobalRef) {
        let symbol = Symbol::Global(source);
        let ty = &self.dossier.ast.globals[source].ty;
        let is_in_function = self.dossier.surveyed(symbol).home == Home::Function;
        let why = if self.cut.identified.contains(&source) {
            let (dossier, name) = (self.dossier, &self.dossier.declaration(symbol).name);
            for function in comparers_of_public_copy(dossier, source) {
                let message = format!(
                    "`{}` compares pointers with `{name}`, which has one address in the API and another in C",
                    dossier.name(function)
                );
                let help = format!(
                    "translate every function that takes the address of `{name}`, or take this one out of `api`"
                );
                self.problems
                    .push(Problem::within(dossier, function, message, Some(help)));
            }
            // Its initialiser says what its pointers lead to.
            if !is_in_function || end_of_declaration(self.dossier, source).is_some() {
                return;
            }
            "would have two addresses: a function that both sides run declares it in a macro or a list".into()
        } else if is_in_function {
            "is `static` inside a function that both sides run".into()
        } else if ty.holds_function_pointer() {
            "holds a function pointer, which C and Rust cannot share".into()
        } else if let Some(why) = self.contested_field(ty, false) {
            why
        } else if self.finder.of_global(id).is_err() {
            "holds a pointer whose length is not known".into()
        } else {
            return;
        };
        self.blame_users(symbol, "which C uses too and", &why, None);
    }

    /// C could make a pointer of that integer, and write behind the back of Rust's references.
    fn check_addresses(&mut self) {
        let dossier = self.dossier;
        for &symbol in &self.cut.rust {
            if let Symbol::Function(function) = symbol
                && dossier
                    .surveyed(symbol)
                    .behaviour
                    .makes_integers_from_pointers
            {
                let name = dossier.name(function);
                let message = format!(
                    "`{name}` turns a pointer into an integer, which the library's C may turn back"
                );
                self.problems
                    .push(Problem::within(dossier, function, message, None));
            }
        }
    }

    fn regions(
        &self,
        crossing @ (_, source): (FunctionId, FunctionRef),
    ) -> Result<Vec<Region>, Diagnostic> {
        let dossier = self.dossier;
        let refuse = |why: &str| cannot_enter(dossier, source, why, keep_in_c(dossier, source));
        signature::can_enter(dossier, source)?;
        let is_exposed = self.cut.exposed.contains(&source);
        if let Some(why) =
            signature::types(dossier, source).find_map(|ty| self.contested_field(ty, is_exposed))
        {
            return Err(refuse(&why));
        }
        let is_fixed =
            dossier.is_defined(Symbol::Function(source)) && dossier.function(source).body.is_none();
        if is_fixed && self.cut.routed.contains(&source) {
            return Err(refuse("is defined in a header or by a macro"));
        }
        let analyse = || Analysis::of(self.finder.program, self.finder.usage.clone());
        self.finder
            .of_entry(self.analysis.get_or_init(analyse), crossing)
            .map_err(|unknown| match unknown {
                Unknown::Nameable(path) => {
                    let why = format!("follows `{path}`, whose length is not known");
                    cannot_enter(
                        dossier,
                        source,
                        &why,
                        missing_length(dossier, source, &path),
                    )
                }
                Unknown::Hidden(name) => refuse(&format!(
                    "follows pointers in or behind `{name}` that the manifest cannot describe"
                )),
            })
    }

    fn check_supplied(&mut self, (id, source): (FunctionId, FunctionRef)) {
        let (dossier, program) = (self.dossier, self.finder.program);
        let function = program.function(id);
        let mut help = "supply a function that calls it instead".to_owned();
        let mut is_unusable = |parameter: &Local| match parameter.ty.pointee() {
            Some(&Type::Record(record)) => program.record(record).fields.iter().any(|field| {
                let path = Term::name(&parameter.name).deref().field(&field.name);
                let is_box = dossier.owned(source, &path).is_some();
                if field.ty.is_pointer() && !is_box {
                    help = missing_ownership(dossier, source, &path);
                }
                program.holds_pointer(field.ty.pointee().filter(|_| is_box).unwrap_or(&field.ty))
            }),
            pointee => program.holds_pointer(pointee.unwrap_or(&parameter.ty)),
        };
        let why = if let Some(why) = signature::problem(dossier, source) {
            why
        } else if dossier.signature(source).variadic {
            "takes a variable number of arguments".into()
        } else if program.holds_pointer(&function.result) {
            "returns a pointer".into()
        } else if let Some(parameter) = function.parameters().iter().find(|it| is_unusable(it)) {
            format!("reaches other pointers through `{}`", parameter.name)
        } else {
            return;
        };
        let message = format!(
            "`{}` cannot be supplied in Rust: it {why}",
            dossier.name(source)
        );
        let span = dossier
            .stated(source)
            .map_or(function.item.span, |it| it.span);
        self.problems
            .push(Problem::Fatal(Diagnostic::error(message, help).at(span)));
    }
}

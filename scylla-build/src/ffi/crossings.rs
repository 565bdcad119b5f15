//! Completes a lowered program with its boundary, or says what cannot cross it.

use std::collections::BTreeSet;

use super::addresses::{comparers_of_public_copy, end_of_declaration};
use super::cut::Cut;
use super::extents::{Extents, Unknown};
use super::facts::Facts;
use super::problems::Problem;
use super::safety;
use super::signature::{self, cannot_enter, keep_in_c};
use super::stubs::{self, Precautions};
use super::{Term, symbols};
use crate::analysis;
use crate::clang::ast::{self, CType, FunctionRef, GlobalRef};
use crate::clang::survey::{Home, Symbol};
use crate::diagnostic::Diagnostic;
use crate::minic::*;

struct Boundary<'a> {
    facts: Facts<'a>,
    cut: &'a Cut,
    problems: Vec<Problem>,
}

pub fn complete(facts: Facts, cut: &Cut, program: &mut Program) -> Vec<Problem> {
    let mut boundary = Boundary {
        facts,
        cut,
        problems: Vec::new(),
    };
    let crossing = |id| match program.function(id).item.crossing {
        Some(Crossing::Function(source)) => Some((id, source)),
        _ => None,
    };
    let crossings: Vec<_> = program.function_ids().filter_map(crossing).collect();
    let safety = safety::judge(facts, cut);
    program.externals.guards = safety.guards;
    let precautions = Precautions {
        checks: &safety.checks,
        alignment_matters: facts.any_habit(&cut.rust, &|it| it.asks_for_alignment),
    };
    for &crossing in crossings
        .iter()
        .filter(|it| cut.untranslated.contains(&it.1))
    {
        if let Err(error) = stubs::write_stub(facts, program, crossing, precautions) {
            return vec![Problem::Fatal(error)];
        }
    }
    let analysis = analysis::analyse(program);
    let extents = Extents {
        facts,
        program,
        analysis: &analysis,
    };
    let entered = cut.entered();
    let mut measures = Vec::new();
    for &crossing @ (_, source) in &crossings {
        if cut.is_only_c(facts, source) {
            boundary.check_call(&extents, crossing);
        } else if cut.untranslated.contains(&source) {
            boundary.check_supplied(program, crossing);
        }
        if entered.contains(&source) {
            match boundary.loans(&extents, crossing) {
                Ok(loans) => measures.push((crossing, loans)),
                Err(error) => boundary.problems.push(Problem::Unenterable(source, error)),
            }
        }
    }
    for (id, global) in (0..).map(GlobalId).zip(&program.globals) {
        if let Some(Crossing::Global(source)) = global.item.crossing {
            boundary.check_global(&extents, id, source);
        }
    }
    if facts.any_habit(&cut.c, &|it| it.makes_pointers_from_integers) {
        boundary.check_addresses();
    }
    for (crossing, loans) in measures {
        let written = stubs::write_measure(facts, program, crossing, loans);
        boundary.problems.extend(written.err().map(Problem::Fatal));
    }
    symbols::assign(facts, cut, program);
    boundary.problems
}

fn missing_length(facts: Facts, function: FunctionRef, path: &Term) -> String {
    let key = match path {
        Term::Name(name) => name.clone(),
        _ => format!("\"{path}\""),
    };
    let table = facts.table(function);
    format!("add to {table} in Scylla.toml: pointers.{key} = {{ length = \"…\" }}")
}

fn missing_ownership(facts: Facts, function: FunctionRef, path: &Term) -> String {
    let (table, fact) = (facts.table(function), r#"{ ownership = "owned" }"#);
    format!("if it owns its memory, add to {table} in Scylla.toml: pointers.\"{path}\" = {fact}")
}

impl<'a> Boundary<'a> {
    /// A function pointer is a tag in Rust and an address in C, so only one side may use it.
    fn contested_field<'t>(&'t self, ty: &'t CType, by_any_c: bool) -> Option<String> {
        let is_used = |side, name| {
            self.facts
                .any_habit(side, &|it| it.mentioned.contains(name))
        };
        let mut fields = signature::function_fields(self.facts, ty).into_iter();
        let name = fields
            .find(|&it| is_used(&self.cut.rust, it) && (by_any_c || is_used(&self.cut.c, it)))?;
        Some(format!(
            "leads to the function pointer `{name}`, which C and Rust cannot share"
        ))
    }

    /// The names of the fields that a call into C may assign.
    fn assigned_fields(&self, source: FunctionRef) -> BTreeSet<&'a str> {
        let facts = self.facts;
        let closure = facts.closure(Symbol::Function(source));
        let mut assigned = BTreeSet::new();
        for &symbol in closure.intersection(&self.cut.c) {
            for name in &facts.surveyed(symbol).habits.assigned {
                assigned.insert(name.as_str());
            }
        }
        if facts.calls_system(&closure, &|_| true) {
            let has_no_source = facts.function(source).home == Home::Nowhere;
            for record in &facts.ast.records {
                if has_no_source || record.declaration.origin == ast::Origin::System {
                    assigned.extend(record.fields.iter().map(|it| it.declaration.name.as_str()));
                }
            }
        }
        assigned
    }

    fn check_call(
        &mut self,
        extents: &Extents,
        crossing @ (id, source): (FunctionId, FunctionRef),
    ) {
        let facts = self.facts;
        let assigned = self.assigned_fields(source);
        let declared = facts.signature(source).parameters.len();
        let extra = &extents.program.function(id).parameters()[declared..];
        let is_unseen = !facts.is_defined(Symbol::Function(source));
        let contested =
            || signature::types(facts, source).find_map(|ty| self.contested_field(ty, is_unseen));
        let (why, fact) = match signature::problem(facts, source).or_else(contested) {
            Some(why) => (why, None),
            None if extra.iter().any(|it| matches!(it.ty, Type::Record(_))) => {
                ("is passed a struct through `...`".into(), None)
            }
            None => match extents.of_call(crossing, &assigned) {
                Ok(()) => return,
                Err(Unknown::Nameable(path)) => (
                    format!("gives Rust the pointer `{path}`, whose length is not known"),
                    Some(missing_length(facts, source, &path)),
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
        let facts = self.facts;
        let declaration = facts.declaration(used);
        let users = self.cut.rust_users(facts, used);
        for &user in &users {
            let message = format!(
                "`{}` uses `{}`, {link} {why}",
                facts.name(user),
                declaration.name
            );
            self.problems
                .push(Problem::within(facts, user, message, fact.clone()));
        }
        if users.is_empty() {
            let help = fact.unwrap_or_else(|| "take what leads to it out of `api`".into());
            let error = Diagnostic::error(format!("`{}` {why}", declaration.name), help);
            self.problems
                .push(Problem::Untranslatable(error.at(declaration.name_span)));
        }
    }

    fn check_global(&mut self, extents: &Extents, id: GlobalId, source: GlobalRef) {
        let symbol = Symbol::Global(source);
        let ty = &self.facts.ast.globals[source].ty;
        let is_in_function = self.facts.surveyed(symbol).home == Home::Function;
        let why = if self.cut.identified.contains(&source) {
            let (facts, name) = (self.facts, &self.facts.declaration(symbol).name);
            for function in comparers_of_public_copy(facts, source) {
                let message = format!(
                    "`{}` compares pointers with `{name}`, which has one address in the API and another in C",
                    facts.name(function)
                );
                let help = format!(
                    "translate every function that takes the address of `{name}`, or take this one out of `api`"
                );
                self.problems
                    .push(Problem::within(facts, function, message, Some(help)));
            }
            // Its initialiser says what its pointers lead to.
            if !is_in_function || end_of_declaration(self.facts, source).is_some() {
                return;
            }
            "would have two addresses: a function that both sides run declares it in a macro or a list".into()
        } else if is_in_function {
            "is `static` inside a function that both sides run".into()
        } else if crate::lower::holds_function_pointer(ty) {
            "holds a function pointer, which C and Rust cannot share".into()
        } else if let Some(why) = self.contested_field(ty, false) {
            why
        } else if extents.of_global(id).is_err() {
            "holds a pointer whose length is not known".into()
        } else {
            return;
        };
        self.blame_users(symbol, "which C uses too and", &why, None);
    }

    /// C could make a pointer of that integer, and write behind the back of Rust's references.
    fn check_addresses(&mut self) {
        let facts = self.facts;
        for &symbol in &self.cut.rust {
            if let Symbol::Function(function) = symbol
                && facts.surveyed(symbol).habits.makes_integers_from_pointers
            {
                let name = facts.name(function);
                let message = format!(
                    "`{name}` turns a pointer into an integer, which the library's C may turn back"
                );
                self.problems
                    .push(Problem::within(facts, function, message, None));
            }
        }
    }

    fn loans(
        &self,
        extents: &Extents,
        crossing @ (_, source): (FunctionId, FunctionRef),
    ) -> Result<Vec<stubs::Loan>, Diagnostic> {
        let facts = self.facts;
        let refuse = |why: &str| cannot_enter(facts, source, why, keep_in_c(facts, source));
        signature::can_enter(facts, source)?;
        let is_exposed = self.cut.exposed.contains(&source);
        if let Some(why) =
            signature::types(facts, source).find_map(|ty| self.contested_field(ty, is_exposed))
        {
            return Err(refuse(&why));
        }
        let is_fixed =
            facts.is_defined(Symbol::Function(source)) && facts.function(source).body.is_none();
        if is_fixed && self.cut.routed.contains(&source) {
            return Err(refuse("is defined in a header or by a macro"));
        }
        extents.of_entry(crossing).map_err(|unknown| match unknown {
            Unknown::Nameable(path) => {
                let why = format!("follows `{path}`, whose length is not known");
                cannot_enter(facts, source, &why, missing_length(facts, source, &path))
            }
            Unknown::Hidden(name) => refuse(&format!(
                "follows pointers in or behind `{name}` that the manifest cannot describe"
            )),
        })
    }

    fn check_supplied(&mut self, program: &Program, (id, source): (FunctionId, FunctionRef)) {
        let facts = self.facts;
        let function = program.function(id);
        let mut help = "supply a function that calls it instead".to_owned();
        let mut is_unusable = |parameter: &Local| match parameter.ty.pointee() {
            Some(&Type::Record(record)) => program.record(record).fields.iter().any(|field| {
                let path = Term::name(&parameter.name).deref().field(&field.name);
                let is_box = facts.owned(source, &path).is_some();
                if field.ty.is_pointer() && !is_box {
                    help = missing_ownership(facts, source, &path);
                }
                program.holds_pointer(field.ty.pointee().filter(|_| is_box).unwrap_or(&field.ty))
            }),
            pointee => program.holds_pointer(pointee.unwrap_or(&parameter.ty)),
        };
        let why = if let Some(why) = signature::problem(facts, source) {
            why
        } else if facts.signature(source).variadic {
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
            facts.name(source)
        );
        let span = facts
            .stated(source)
            .map_or(function.item.span, |it| it.span);
        self.problems
            .push(Problem::Fatal(Diagnostic::error(message, help).at(span)));
    }
}

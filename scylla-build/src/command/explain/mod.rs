//! `explain`: one function's Rust, and the reasons for it.

mod kind;
mod pointers;

use std::fmt;

use serde::Serialize;

use super::arguments::Explain;
use super::examination::{Examination, Function, State};
use super::excerpts::{Place, c_text, rust_text};
use super::package::Package;
use super::project::Project;
use super::shell::{BOLD, GOOD, MIDDLING, Shell, harmless};
use super::{Failure, Outcome};
use crate::diagnostic::Diagnostic;
use crate::manifest::{Anchors, names};
use crate::plan::Plan;
use crate::rust::Definition;
use kind::Kind;
use pointers::{Account, Accounts};

#[derive(Serialize)]
struct Explanation {
    library: String,
    function: String,
    place: Place,
    /// Why it has no Rust, if it has none.
    untranslated: Option<Cause>,
    variants: Vec<Variant>,
}

/// One of the Rust functions that a C function became.
#[derive(Serialize)]
struct Variant {
    name: String,
    rust: String,
    /// One call that needs it. A public function may have none.
    call: Option<Place>,
    pointers: Vec<Pointer>,
}

#[derive(Serialize)]
struct Pointer {
    name: String,
    form: Kind,
    description: String,
    cause: Option<Cause>,
    cheaper: Option<&'static str>,
}

#[derive(Serialize)]
struct Cause {
    text: String,
    place: Option<Place>,
}

pub fn run(options: &Explain, package: &Package, shell: &Shell) -> Outcome {
    let (project, libraries) = Project::select(&options.selection, package, shell)?;
    let name = &options.function;
    let (mut known, mut is_refused) = (Vec::new(), false);
    for mut library in libraries {
        let study = |ast: &_, plan: &Plan, _: &_| pointers::accounts(name, ast, plan);
        let (examination, refused) = project.examine_leniently(&mut library, &study)?;
        for function in &examination.functions {
            known.push(function.declaration.name.clone());
            if function.declaration.name == *name {
                let explanation = explain(&library.name, function, &examination, &project.anchors);
                shell.report("explain", &explanation);
            }
        }
        if let Some(refused) = refused.filter(|_| examination.attempt.translation.is_none()) {
            is_refused |= project.insist(refused).is_err();
        }
    }
    match known.contains(name) {
        true => Ok(()),
        false if is_refused => Err(Failure::Found),
        false => Err(Failure::Unusable(Diagnostic::error(
            format!("the API reaches no function `{name}`"),
            names::did_you_mean(name, &known).unwrap_or_else(|| {
                "use the name that it has after macros are expanded, and check that `api` reaches it".into()
            }),
        ))),
    }
}

fn explain(
    library: &str,
    function: &Function,
    examination: &Examination<Accounts>,
    anchors: &Anchors,
) -> Explanation {
    let sources = &examination.attempt.sources;
    let place = |span| Place::of(span, sources, anchors);
    let cause = |text: &str, span: Option<_>| Cause {
        text: text.to_owned(),
        place: span.map(place),
    };
    let c = c_text(function.declaration.extent, sources);
    let variant = |definition: &Definition| {
        let rust = rust_text(definition, examination.attempt.translation.as_ref()?)?;
        let (call, accounts) = examination.studied.as_ref()?.get(&definition.name)?;
        // Lowering adds variables of its own.
        let is_users = |it: &&Account| !it.is_variable || has_word(&c, &it.name);
        let pointer = |account: &Account| {
            let form = match account.kind {
                Kind::Offset if is_borrowed(rust, &account.name) => Kind::Reference,
                other => other,
            };
            Pointer {
                name: account.name.clone(),
                form,
                description: form.description().to_owned() + &account.detail,
                cause: account
                    .reason
                    .as_ref()
                    .map(|it| cause(&it.text, Some(it.span))),
                cheaper: form.advice(),
            }
        };
        Some(Variant {
            name: definition.name.clone(),
            rust: rust.to_owned(),
            call: call.map(place),
            pointers: accounts.iter().filter(is_users).map(pointer).collect(),
        })
    };
    let (variants, untranslated) = match &function.state {
        State::Translated(definitions) if definitions.is_empty() => {
            (Vec::new(), Some(cause("no call of it is left", None)))
        }
        State::Translated(definitions) => (definitions.iter().filter_map(variant).collect(), None),
        State::Supplied(path) => (
            Vec::new(),
            Some(cause(&format!("`{path}` replaces it"), None)),
        ),
        State::Kept(kept) => {
            let span = kept.diagnostic().and_then(|it| it.span);
            (Vec::new(), Some(cause(kept.why(), span)))
        }
    };
    Explanation {
        library: library.to_owned(),
        function: function.declaration.name.clone(),
        place: place(function.declaration.name_span),
        untranslated,
        variants,
    }
}

fn has_word(text: &str, word: &str) -> bool {
    (text.split(|it: char| !it.is_alphanumeric() && it != '_')).any(|it| it == word)
}

/// The generator turns offsets back into slices after planning, so only its output tells.
fn is_borrowed(rust: &str, name: &str) -> bool {
    [" = &", ": &"]
        .iter()
        .any(|it| rust.contains(&format!("let {name}{it}")))
}

impl fmt::Display for Explanation {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(
            out,
            "\n{BOLD}{}::{}{BOLD:#}\n{}",
            self.library, self.function, self.place
        )?;
        if let Some(cause) = &self.untranslated {
            write!(out, "\nIt is not translated\n{cause}")?;
        }
        for variant in &self.variants {
            writeln!(out, "\n{}\n", harmless(&variant.rust))?;
            if let Some(call) = variant.call.as_ref().filter(|_| self.variants.len() > 1) {
                writeln!(out, "  This variant is for calls like {call}")?;
            }
            variant.pointers.iter().try_for_each(|it| it.fmt(out))?;
        }
        Ok(())
    }
}

impl fmt::Display for Pointer {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let style = if self.cheaper.is_some() {
            MIDDLING
        } else {
            GOOD
        };
        writeln!(out, "  {style}{}{style:#}: {}", self.name, self.description)?;
        self.cause.iter().try_for_each(|it| it.fmt(out))?;
        (self.cheaper.iter()).try_for_each(|it| writeln!(out, "      cheaper: {it}"))
    }
}

impl fmt::Display for Cause {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(out, "      because {}", harmless(&self.text))?;
        self.place
            .iter()
            .try_for_each(|it| writeln!(out, "      {it}"))
    }
}

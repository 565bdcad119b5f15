//! Every reason for which lowering turns C down, and the way out of each.

use crate::diagnostic::Diagnostic;
use crate::source::Span;

pub type Lowered<T> = Result<T, Box<Refusal>>;

pub struct Refusal {
    pub span: Span,
    pub reason: Reason,
}

#[derive(PartialEq)]
pub enum Reason {
    /// A construct or type, as a noun phrase.
    Unsupported(String),
    IntegerToPointer,
    NonLocalJump(String),
    /// The function prints to a stream that is not named as `stdout` or `stderr`.
    OtherStream(String),
    UndefinedFunction {
        name: String,
        is_system: bool,
    },
    UndefinedGlobal {
        name: String,
        is_system: bool,
    },
    /// The call and the definition disagree.
    MismatchedCall(String),
    /// What a function of the API takes or returns that Rust cannot supply, as a verb phrase.
    Interface(&'static str),
}

pub fn refuse<T>(span: Span, reason: Reason) -> Lowered<T> {
    Err(Box::new(Refusal { span, reason }))
}

pub fn unsupported<T>(span: Span, what: &str) -> Lowered<T> {
    refuse(span, Reason::Unsupported(what.into()))
}

impl Refusal {
    /// `item` is the function or global that the C is in, and `function` the one that needs it.
    pub fn diagnostic(&self, item: &str, function: &str, library: &str) -> Diagnostic {
        let problem = match &self.reason {
            Reason::Unsupported(what) => format!("uses {what}, which cannot be translated"),
            Reason::IntegerToPointer => {
                "turns an integer into a pointer, which safe Rust cannot do".into()
            }
            Reason::NonLocalJump(name) => {
                format!("calls `{name}`, but safe Rust cannot jump between functions")
            }
            Reason::OtherStream(name) => {
                format!("calls `{name}` on a stream that is not written as `stdout` or `stderr`")
            }
            Reason::UndefinedFunction {
                name,
                is_system: true,
            } => {
                format!("calls `{name}`, a system function that has no translation")
            }
            Reason::UndefinedGlobal {
                name,
                is_system: true,
            } => {
                format!("uses `{name}`, a system variable that has no translation")
            }
            Reason::UndefinedFunction { name, .. } => {
                format!(
                    "calls `{name}`, which has no body in `sources` and is neither supplied in Rust nor opaque"
                )
            }
            Reason::UndefinedGlobal { name, .. } => {
                format!("uses `{name}`, which is not defined in `sources`")
            }
            Reason::MismatchedCall(name) => {
                format!("calls `{name}` with arguments that its definition does not take")
            }
            Reason::Interface(what) => format!("cannot be public, because it {what}"),
        };
        Diagnostic::error(
            format!("`{item}` {problem}"),
            help(&self.reason, function, library),
        )
        .at(self.span)
    }
}

/// The way out of most refusals.
pub fn keep_in_c(library: &str, function: &str) -> String {
    format!("to keep it in C, add to [library.{library}] in Scylla.toml: opaque = [\"{function}\"]")
}

/// For a constant that `api` selects. `objection` is a verb phrase.
pub fn constant_left_out(name: &str, objection: &str) -> Diagnostic {
    Diagnostic::warning(
        format!("`{name}` cannot be public, because it {objection}"),
        "take it out of `api` in Scylla.toml, and list a C function that uses it",
    )
}

pub fn provide_function(library: &str, name: &str) -> String {
    format!(
        "add the file that defines `{name}` to `sources`, or list it in `opaque` if you link it yourself;\n\
         to supply it in Rust, add to [library.{library}.functions.{name}] in Scylla.toml: rust = \"crate::{name}\""
    )
}

fn help(reason: &Reason, function: &str, library: &str) -> String {
    match reason {
        Reason::UndefinedFunction {
            name,
            is_system: false,
        } => provide_function(library, name),
        Reason::UndefinedGlobal {
            name,
            is_system: false,
        } => format!(
            "under [library.{library}] in Scylla.toml, add the file that defines `{name}` to `sources`"
        ),
        Reason::MismatchedCall(name) => {
            format!("make the declaration of `{name}` agree with its definition")
        }
        _ => keep_in_c(library, function),
    }
}

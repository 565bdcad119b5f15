//! Every reason for which lowering turns C down, and the way out of each.

use crate::diagnostic::Diagnostic;
use crate::source::Span;

pub type Lowered<T> = Result<T, Box<Refusal>>;

#[derive(Debug)]
pub struct Refusal {
    pub span: Span,
    pub reason: Reason,
}

#[derive(Debug, PartialEq, Eq)]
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
    /// A function of the API has a parameter or result, as a noun phrase, that Rust cannot supply.
    Interface(&'static str),
}

pub fn refuse<T>(span: Span, reason: Reason) -> Lowered<T> {
    Err(Box::new(Refusal { span, reason }))
}

pub fn unsupported<T>(span: Span, what: impl Into<String>) -> Lowered<T> {
    refuse(span, Reason::Unsupported(what.into()))
}

impl Refusal {
    /// `item` is the function or global that the C is in.
    pub fn diagnostic(&self, item: &str, library: &str) -> Diagnostic {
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
                format!("calls `{name}`, which has no body in `sources`")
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
            help(&self.reason, item, library),
        )
        .at(self.span)
    }
}

fn help(reason: &Reason, item: &str, library: &str) -> String {
    let table = format!("[library.{library}] in Scylla.toml");
    let avoid = format!("narrow `api` so that it does not reach `{item}`");
    match reason {
        Reason::UndefinedFunction {
            name,
            is_system: false,
        }
        | Reason::UndefinedGlobal {
            name,
            is_system: false,
        } => {
            format!("under {table}, add the file that defines `{name}` to `sources`, or {avoid}")
        }
        Reason::UndefinedFunction { name, .. }
        | Reason::UndefinedGlobal { name, .. }
        | Reason::OtherStream(name) => {
            format!("under {table}, add a C file with your own `{name}` to `sources`, or {avoid}")
        }
        Reason::MismatchedCall(name) => {
            format!("make the declaration of `{name}` agree with its definition")
        }
        Reason::Interface(_) => {
            format!(
                "under {table}, leave `{item}` out of `api`; to use it, add a C function that calls it"
            )
        }
        Reason::Unsupported(_) | Reason::IntegerToPointer | Reason::NonLocalJump(_) => {
            format!(
                "under {table}, select a portable version with `defines` if the C has one, or {avoid}"
            )
        }
    }
}

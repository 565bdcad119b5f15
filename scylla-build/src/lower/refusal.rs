//! Every reason for which lowering turns C down, and the way out of each.

use crate::diagnostic::Diagnostic;
use crate::library::Library;
use crate::source::Span;

pub type Lowered<T> = Result<T, Box<Refusal>>;

pub struct Refusal {
    pub span: Span,
    pub obstacle: Obstacle,
}

#[derive(PartialEq)]
pub enum Obstacle {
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

pub fn refuse<T>(span: Span, obstacle: Obstacle) -> Lowered<T> {
    Err(Box::new(Refusal { span, obstacle }))
}

pub fn unsupported<T>(span: Span, what: &str) -> Lowered<T> {
    refuse(span, Obstacle::Unsupported(what.into()))
}

impl Refusal {
    /// `item` is the function or global that the C is in, and `function` the one that needs it.
    fn diagnostic(&self, item: &str, function: &str, library: &Library) -> Diagnostic {
        let problem = match &self.obstacle {
            Obstacle::Unsupported(what) => format!("uses {what}, which cannot be translated"),
            Obstacle::IntegerToPointer => {
                "turns an integer into a pointer to memory that translated code does not have"
                    .into()
            }
            Obstacle::NonLocalJump(name) => {
                format!("calls `{name}`, but safe Rust cannot jump between functions")
            }
            Obstacle::OtherStream(name) => {
                format!("calls `{name}` on a stream that is not written as `stdout` or `stderr`")
            }
            Obstacle::UndefinedFunction {
                name,
                is_system: true,
            } => {
                format!("calls `{name}`, a system function that has no translation")
            }
            Obstacle::UndefinedGlobal {
                name,
                is_system: true,
            } => {
                format!("uses `{name}`, a system variable that has no translation")
            }
            Obstacle::UndefinedFunction { name, .. } => {
                format!(
                    "calls `{name}`, which has no body in `sources` and is neither supplied in Rust nor opaque"
                )
            }
            Obstacle::UndefinedGlobal { name, .. } => {
                format!("uses `{name}`, which is not defined in `sources`")
            }
            Obstacle::MismatchedCall(name) => {
                format!("calls `{name}` with arguments that its definition does not take")
            }
            Obstacle::Interface(what) => format!("cannot be public, because it {what}"),
        };
        Diagnostic::error(
            format!("`{item}` {problem}"),
            help(&self.obstacle, function, library),
        )
        .at(self.span)
    }
}

/// An item, and the one that lowering started from when it was found.
#[derive(Clone, Copy)]
pub struct Reached<'a> {
    pub name: &'a str,
    /// The nearest of the user's own functions, which is what can be kept in C.
    pub function: &'a str,

    pub from: &'a str,
    pub user: User,
}

/// Who needs an item that lowering starts from.
#[derive(Clone, Copy)]
pub enum User {
    Api,
    C,
}

impl<'a> Reached<'a> {
    pub fn root(name: &'a str, user: User) -> Self {
        Self {
            name,
            function: name,
            from: name,
            user,
        }
    }
}

/// Turns refusals into errors that say how the item was reached.
pub struct Reporter<'a> {
    library: &'a Library,
    /// One error is enough for each obstacle in each item.
    reported: Vec<(&'a str, Obstacle)>,
}

impl<'a> Reporter<'a> {
    pub fn new(library: &'a Library) -> Self {
        Self {
            library,
            reported: Vec::new(),
        }
    }

    pub fn diagnose(&mut self, refusal: Refusal, reached: Reached<'a>) -> Option<Diagnostic> {
        let Reached {
            name,
            function,
            from,
            user,
        } = reached;
        let is_per_library = matches!(
            refusal.obstacle,
            Obstacle::UndefinedFunction { .. } | Obstacle::UndefinedGlobal { .. }
        );
        let is_same = |(item, obstacle): &(&str, Obstacle)| {
            *obstacle == refusal.obstacle && (is_per_library || *item == name)
        };
        if self.reported.iter().any(is_same) {
            return None;
        }
        let role = match (user, self.library.api.is_some()) {
            (User::C, _) => "is used by code that stays in C",
            (User::Api, true) => "is in `api`",
            (User::Api, false) => "is public, because there is no `api`",
        };
        let note = match name == from {
            true => format!("`{from}` {role}"),
            false => format!("reached from `{from}`, which {role}"),
        };
        let error = refusal.diagnostic(name, function, self.library);
        self.reported.push((name, refusal.obstacle));
        Some(error.note(note))
    }
}

/// For a constant that `api` selects. `objection` is a verb phrase.
pub fn constant_left_out(name: &str, objection: &str) -> Diagnostic {
    Diagnostic::warning(
        format!("`{name}` cannot be public, because it {objection}"),
        "take it out of `api` in Scylla.toml, and list a C function that uses it",
    )
}

fn help(obstacle: &Obstacle, function: &str, library: &Library) -> String {
    match obstacle {
        Obstacle::UndefinedFunction {
            name,
            is_system: false,
        } => library.how_to_provide(name),
        Obstacle::UndefinedGlobal {
            name,
            is_system: false,
        } => format!(
            "under [library.{}] in Scylla.toml, add the file that defines `{name}` to `sources`",
            library.name
        ),
        Obstacle::MismatchedCall(name) => {
            format!("make the declaration of `{name}` agree with its definition")
        }
        _ => library.how_to_keep_in_c(function),
    }
}

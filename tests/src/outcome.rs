//! What became of a program.

use std::fmt;

use crate::program::Program;
use crate::rust_side::Profile;

#[derive(Clone, Debug)]
pub enum Outcome {
    /// Only translation was asked for.
    Translated,
    Agrees {
        leaked: i64,
    },
    Refused(String),
    TranslatorFailed(String),
    /// The program itself is at fault.
    BadC(String),
    /// A generated program that runs too long to be compared.
    SlowC,
    RustcError(Profile, String),
    Differs {
        profile: Profile,
        seed: usize,
        c: String,
        rust: String,
    },
    Panics {
        profile: Profile,
        seed: usize,
        message: String,
    },
    Timeout {
        profile: Profile,
        seed: usize,
    },
}

impl Outcome {
    /// Whether this is what the program's tier demands; if not, why.
    pub fn check(&self, program: &Program) -> Result<(), String> {
        match self {
            Self::Refused(errors) if program.must_be_refused => {
                match errors.split("\n\n").find(|it| !points_into_c(it)) {
                    None => Ok(()),
                    Some(error) => Err(format!("refused without pointing into the C:\n{error}")),
                }
            }
            Self::Translated | Self::Agrees { .. } if program.must_be_refused => {
                Err(format!("{self}, so remove it from `refused` in tier.toml"))
            }
            Self::Agrees { leaked } if program.must_not_leak && *leaked != 0 => {
                Err(self.to_string())
            }
            Self::Translated | Self::Agrees { .. } => Ok(()),
            _ => Err(self.to_string()),
        }
    }

    /// One line, with the first error if there are any.
    pub fn summary(&self) -> String {
        match self {
            Self::Refused(errors) => format!("refused: {}", first_error(errors)),
            Self::RustcError(profile, errors) => {
                format!("rustc error ({profile}): {}", first_error(errors))
            }
            _ => self
                .to_string()
                .lines()
                .take(2)
                .collect::<Vec<_>>()
                .join(" "),
        }
    }
}

impl fmt::Display for Outcome {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Translated => write!(out, "translated"),
            Self::Agrees { leaked: 0 } => write!(out, "agrees"),
            Self::Agrees { leaked } => write!(out, "agrees, but leaks {leaked} allocations"),
            Self::Refused(errors) => write!(out, "refused:\n{errors}"),
            Self::TranslatorFailed(text) => write!(out, "translator failed: {text}"),
            Self::BadC(text) => write!(out, "the C does not run: {text}"),
            Self::SlowC => write!(out, "skipped, because the C is too slow"),
            Self::RustcError(profile, errors) => write!(out, "rustc error ({profile}):\n{errors}"),
            Self::Differs {
                profile,
                seed,
                c,
                rust,
            } => {
                write!(
                    out,
                    "differs at seed {seed} ({profile}): C gives {c:?}, Rust {rust:?}"
                )
            }
            Self::Panics {
                profile,
                seed,
                message,
            } => {
                write!(out, "panics at seed {seed} ({profile}): {message}")
            }
            Self::Timeout { profile, seed } => write!(out, "timeout at seed {seed} ({profile})"),
        }
    }
}

fn location(error: &str) -> Option<&str> {
    error
        .lines()
        .find_map(|line| line.trim_start().strip_prefix("--> "))
}

fn points_into_c(error: &str) -> bool {
    location(error).is_some_and(|place| place.contains(".c:") || place.contains(".h:"))
}

fn first_error(errors: &str) -> String {
    let first = errors.split("\n\n").next().unwrap_or(errors);
    let title = first.lines().next().unwrap_or(first);
    let mut text = title.trim_start_matches("error: ").to_owned();
    if let Some(place) = location(first) {
        text += &format!(" ({})", place.rsplit(['/', '\\']).next().unwrap_or(place));
    }
    match errors
        .lines()
        .filter(|line| line.starts_with("error"))
        .count()
    {
        0 | 1 => text,
        count => format!("{text} and {} more", count - 1),
    }
}

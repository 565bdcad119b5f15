//! What came of one function, and where two runs first differ.

use std::fmt;

use serde::Serialize;

use super::process::Ending;
use super::signature::{Parameter, ROOM, Signature};
use super::values::Scalar;
use crate::command::counted;
use crate::command::shell::{BAD, GOOD, MIDDLING, harmless};

/// A person is shown this many characters of an argument, and JSON has them all.
const WIDEST_ARGUMENT: usize = 200;

#[derive(Serialize)]
pub struct Verdict {
    pub library: String,
    pub function: String,
    #[serde(flatten)]
    pub finding: Finding,
}

#[derive(Serialize)]
#[serde(tag = "verdict", rename_all = "lowercase")]
pub enum Finding {
    /// `discarded` counts the inputs on which the C trapped, stopped or ran too long.
    Agrees {
        compared: usize,
        discarded: usize,
        /// The buffers whose length is not known.
        unmeasured: Vec<String>,
    },
    Differs(Difference),
    Skipped {
        because: String,
    },
}

#[derive(Serialize)]
pub struct Difference {
    /// Each name and value.
    arguments: Vec<(String, String)>,
    what: String,
    c: String,
    rust: String,
}

impl Difference {
    /// A driver writes what the function prints, then each argument as it is left, then the result.
    pub fn find(
        signature: &Signature,
        arguments: &[Vec<u8>],
        c: &[u8],
        rust: &Ending,
    ) -> Option<Self> {
        let stopped = |how: &str| Some(("the call".into(), "returns".into(), how.into()));
        let (what, c, rust) = match rust {
            Ending::Finished(rust) => first_difference(signature, arguments, c, rust),
            Ending::Failed(how) => stopped(how),
            Ending::TimedOut => stopped("runs too long"),
        }?;
        let arguments = signature.parameters.iter().zip(arguments);
        Some(Self {
            arguments: arguments
                .map(|(it, bytes)| (it.name.clone(), show(it, bytes)))
                .collect(),
            what,
            c,
            rust,
        })
    }
}

fn first_difference(
    signature: &Signature,
    arguments: &[Vec<u8>],
    c: &[u8],
    rust: &[u8],
) -> Option<(String, String, String)> {
    let size =
        arguments.iter().map(Vec::len).sum::<usize>() + signature.result.map_or(0, Scalar::size);
    let [(c_printed, mut c), (rust_printed, mut rust)] =
        [c, rust].map(|it| it.split_at(it.len().saturating_sub(size)));
    if c_printed != rust_printed || c.len() != rust.len() {
        let [c, rust] = [c_printed, rust_printed].map(|it| format!("\"{}\"", it.escape_ascii()));
        return Some(("what it prints".into(), c, rust));
    }
    let mut differing = |scalar: Scalar| {
        let (c, rust) = (
            c.split_off(..scalar.size())?,
            rust.split_off(..scalar.size())?,
        );
        let shown = (c != rust).then(|| (scalar.show(c), scalar.show(rust)));
        shown.filter(|(c, rust)| c != rust)
    };
    for (parameter, bytes) in signature.parameters.iter().zip(arguments) {
        for index in 0..bytes.len() / parameter.scalar.size() {
            if let Some((c, rust)) = differing(parameter.scalar) {
                return Some((format!("{}[{index}]", parameter.name), c, rust));
            }
        }
    }
    let (c, rust) = differing(signature.result?)?;
    Some(("the result".into(), c, rust))
}

fn show(parameter: &Parameter, bytes: &[u8]) -> String {
    let numbers = bytes
        .chunks(parameter.scalar.size())
        .map(|it| parameter.scalar.show(it));
    let numbers = numbers.collect::<Vec<_>>().join(", ");
    if parameter.buffer.is_some() {
        format!("[{numbers}]")
    } else {
        numbers
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = format!("{}::{}", self.library, self.function);
        match &self.finding {
            Finding::Agrees {
                compared,
                discarded,
                unmeasured,
            } => {
                write!(
                    out,
                    "{GOOD}{:>12}{GOOD:#} {name} on {}",
                    "Agrees",
                    counted(*compared, "input")
                )?;
                if !unmeasured.is_empty() {
                    write!(
                        out,
                        ", with {ROOM} elements for `{}`",
                        unmeasured.join("` and `")
                    )?;
                }
                match discarded {
                    0 => writeln!(out),
                    _ => writeln!(
                        out,
                        "; on {discarded} more the C was undefined or did not return"
                    ),
                }
            }
            Finding::Skipped { because } => {
                writeln!(
                    out,
                    "{MIDDLING}{:>12}{MIDDLING:#} {name}, because {because}",
                    "Skipped"
                )
            }
            Finding::Differs(difference) => {
                writeln!(
                    out,
                    "{BAD}{:>12}{BAD:#} {name} in {}",
                    "Differs", difference.what
                )?;
                for (name, value) in &difference.arguments {
                    let more = if value.len() > WIDEST_ARGUMENT {
                        "…"
                    } else {
                        ""
                    };
                    writeln!(out, "{:13}{name} = {value:.WIDEST_ARGUMENT$}{more}", "")?;
                }
                writeln!(out, "{:13}C:    {}", "", harmless(&difference.c))?;
                writeln!(out, "{:13}Rust: {}", "", harmless(&difference.rust))?;
                writeln!(
                    out,
                    "{:13}Unless the C has undefined behaviour here or depends on its compiler, this is a bug in Scylla.",
                    ""
                )
            }
        }
    }
}

//! Checks what the passes write, that it means the same, and that they are quick.

mod expressions;
mod generator;
mod interpreter;
mod meaning;
mod output;
mod scale;

use std::path::Path;

use crate::minic::Program;
use crate::source::{Sources, Span};

fn nowhere() -> Span {
    let file = Sources::default().intern(Path::new("random.c"), Vec::new);
    Span {
        file,
        start: 0,
        end: 0,
    }
}

/// Lowers one file, whose functions with external linkage are public.
fn lowered(text: &str) -> Program {
    crate::lower::tests::lowered(&format!("#include <stddef.h>\n#include <stdint.h>\n{text}"))
}

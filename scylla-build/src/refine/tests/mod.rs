mod expressions;
mod generator;
mod interpreter;
mod meaning;

use std::path::Path;

use crate::source::{Sources, Span};

fn nowhere() -> Span {
    let file = Sources::default().intern(Path::new("random.c"), Vec::new);
    Span {
        file,
        start: 0,
        end: 0,
    }
}

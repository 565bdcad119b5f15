mod expressions;
mod generator;
mod interpreter;
mod meaning;
mod output;
mod scale;

use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::{fs, process};

use crate::library::Library;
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
    static COUNT: AtomicUsize = AtomicUsize::new(0);
    let number = COUNT.fetch_add(1, Ordering::Relaxed);
    let path = std::env::temp_dir().join(format!("scylla-refine-{}-{number}.c", process::id()));
    fs::write(
        &path,
        format!("#include <stddef.h>\n#include <stdint.h>\n{text}"),
    )
    .unwrap();
    let library = Library {
        conditions: Vec::new(),
        boundary: Default::default(),
        name: "sample".into(),

        sources: vec![path.clone()],
        arguments: Vec::new(),
        api: None,
        types: Vec::new(),
        span: nowhere(),
    };
    let mut diagnostics = Vec::new();
    let program = crate::lower::program(&library, &mut Sources::default(), &mut diagnostics);
    fs::remove_file(path).unwrap();
    program.unwrap_or_else(|| panic!("{diagnostics:#?}"))
}

//! The names by which the linker joins a library's two halves.

use crate::cargo::environment;
use crate::clang::ast::{CType, FunctionRef};
use crate::clang::survey::{Home, Symbol};
use crate::cut::{Cut, Dossier};
use crate::minic::*;

/// Differs between packages, versions and libraries, so that all of them can be linked together.
fn prefix(dossier: Dossier) -> String {
    let package = ["CARGO_PKG_NAME", "CARGO_PKG_VERSION"].map(environment::text);
    // FNV-1a, which unlike the standard hasher is the same in every version of Rust.
    let mut hash = 0x811c_9dc5_u32;
    let mut absorb = |bytes: &[u8]| {
        for &byte in bytes {
            hash = (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193);
        }
    };
    for text in package {
        absorb(text.unwrap_or_default().as_bytes());
    }
    for unit in &dossier.ast.survey.units {
        absorb(&dossier.sources.file(unit.file).bytes);
    }
    format!("scylla_{}_{hash:08x}_", dossier.library.name)
}

/// What the library's own C calls to reach a function in Rust, after the prefix.
pub fn entrance(function: FunctionRef) -> String {
    format!("rust_{function}")
}

/// What a function or global with external linkage is called in C, after the prefix.
pub fn renamed(name: &str) -> String {
    format!("c_{name}")
}

/// The type in which C passes a number or a pointer.
pub fn passed_as(ty: &CType) -> Type {
    match ty {
        CType::Void => Type::Void,
        CType::Bool => Type::Bool,
        CType::Char { signed: true } => Type::Int(IntType::I8),
        CType::Char { signed: false } => Type::U8,
        CType::Int(int) => Type::Int(*int),
        CType::Float(float) => Type::Float(*float),
        _ => Type::pointer_to(Type::Void),
    }
}

/// Records in the program what C calls and which globals it shares, with their symbols.
pub fn assign(dossier: Dossier, cut: &Cut, program: &mut Program) {
    if cut.units.is_empty() && cut.exposed.is_empty() {
        return;
    }
    let prefix = prefix(dossier);
    for function in cut.entered() {
        let signature = dossier.signature(function);
        let mut symbols = Vec::new();
        if cut.exposed.contains(&function) {
            symbols.push(dossier.name(function).to_owned());
        }
        if cut.routed.contains(&function) {
            symbols.push(format!("{prefix}{}", entrance(function)));
        }
        program.externals.entrances.push(Entrance {
            function,
            symbols,
            parameters: signature.parameters.iter().map(passed_as).collect(),
            result: passed_as(&signature.result),
            reaches_only_arguments: reaches_only_arguments(dossier, cut, function),
        });
    }
    for global in &program.globals {
        if let Some(Crossing::Global(source)) = global.item.crossing {
            let is_defined_in_rust = cut.exported.contains(&source);
            let name = match is_defined_in_rust {
                true => renamed(&global.item.name),
                false => format!("address_{source}"),
            };
            program.externals.globals.push(SharedGlobal {
                global: source,
                symbol: format!("{prefix}{name}"),
                is_defined_in_rust,
            });
        }
    }
    program.externals.prefix = Some(prefix);
}

/// Whether the function has no second way to the memory that its arguments point at.
fn reaches_only_arguments(dossier: Dossier, cut: &Cut, function: FunctionRef) -> bool {
    let closure = dossier.closure(Symbol::Function(function));
    closure.into_iter().all(|symbol| match symbol {
        Symbol::Function(callee) => !cut.is_only_c(dossier, callee),
        Symbol::Global(global) => {
            let source = &dossier.ast.globals[global];
            source.is_const && !dossier.holds_pointer(&source.ty)
                || dossier.surveyed(symbol).home == Home::System
        }
    })
}

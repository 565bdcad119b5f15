//! The C that is compiled: a copy of each file that is needed, in which functions that are now Rust
//! hand over to it, followed by what Rust needs to reach the rest.

#[cfg(feature = "opaque")]
pub mod compile;
mod renames;

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use crate::clang::ast::{CType, FunctionRef};
use crate::clang::survey::{Home, Symbol};
use crate::crossings::symbols::{entrance, passed_as, renamed};
use crate::cut::addresses::end_of_declaration;
use crate::cut::{self, Cut, Dossier};
use crate::files::identity;
use crate::library::Source;
use crate::minic::*;
use crate::rust::identifier;
use crate::source::FileId;
use renames::Renames;

/// Where the C half is built.
#[derive(Clone, Copy)]
pub struct Destination<'a> {
    pub folder: &'a Path,
    /// Whether Cargo reads our output, and is told how to link.
    pub is_build_script: bool,
}

/// What is added to a file's text, by offset.
type Insertions = BTreeMap<usize, String>;

pub struct CHalf {
    prefix: String,
    renames: Renames,
    files: Vec<CFile>,
    /// Says why each function is still C.
    pub report: String,
}

struct CFile {
    original: Source,
    /// For it and for its headers, by real path.
    insertions: BTreeMap<PathBuf, Insertions>,
    appendix: String,
    /// Its names with external linkage.
    defines: BTreeSet<String>,
    /// The opaque functions that Rust callers get bindings for, and their symbols.
    bound: BTreeMap<String, String>,
    /// Those of them that are in the API, for want of a safe wrapper.
    public: Vec<String>,
}

impl CFile {
    fn module_name(&self) -> String {
        let stem = self.original.path.file_stem().unwrap_or_default();
        identifier(&stem.to_string_lossy().to_lowercase())
    }
}

struct Writer<'a> {
    dossier: Dossier<'a>,
    cut: &'a Cut,
    program: &'a Program,
    prefix: &'a str,
}

/// `None` if nothing stays C. `frees_through_rust` is for a library whose Rust keeps track of heap
/// memory.
pub fn write(
    dossier: Dossier,
    cut: &Cut,
    program: &Program,
    frees_through_rust: bool,
) -> Option<CHalf> {
    if cut.units.is_empty() {
        return None;
    }
    let prefix = program.externals.prefix.as_deref();
    let writer = Writer {
        dossier,
        cut,
        program,
        prefix: prefix.expect("the crossings have their symbols"),
    };
    let renames = writer.renames(frees_through_rust);
    let files = cut.units.iter().map(|&it| writer.file(it, &renames));
    Some(CHalf {
        prefix: writer.prefix.to_owned(),
        files: files.collect(),
        renames: Renames(renames),
        report: cut::report(dossier, &cut.kept),
    })
}

impl Writer<'_> {
    fn file(&self, unit: usize, renames: &BTreeMap<String, String>) -> CFile {
        let dossier = self.dossier;
        let (mut bound, mut public) = (BTreeMap::new(), Vec::new());
        for &function in &self.cut.untranslated {
            let surveyed = dossier.function(function);
            let name = dossier.name(function).to_owned();
            if self.cut.is_only_c(dossier, function)
                && surveyed.unit == unit
                && surveyed.home == Home::Library
            {
                bound.insert(name.clone(), renames.get(&name).unwrap_or(&name).clone());
                public.extend(self.cut.unwrapped.contains(&function).then_some(name));
            }
        }
        let mut file = CFile {
            original: dossier.library.sources[unit].clone(),
            insertions: BTreeMap::new(),
            appendix: String::new(),
            defines: dossier.ast.survey.units[unit].defines.clone(),
            bound,
            public,
        };
        self.patch(unit, &mut file);
        file
    }

    fn renames(&self, frees_through_rust: bool) -> BTreeMap<String, String> {
        let (dossier, prefix) = (self.dossier, self.prefix);
        let mut renames = BTreeMap::new();
        if frees_through_rust {
            for name in ["free", "realloc"] {
                renames.insert(name.to_owned(), format!("{prefix}{name}"));
            }
        }
        for name in dossier
            .ast
            .survey
            .units
            .iter()
            .flat_map(|unit| &unit.defines)
        {
            renames.insert(name.clone(), format!("{prefix}{}", renamed(name)));
        }
        for &function in &self.cut.routed {
            if !self.is_patched(function) {
                let symbol = format!("{prefix}{}", entrance(function));
                renames.insert(dossier.name(function).to_owned(), symbol);
            }
        }
        for &function in &dossier.ast.survey.exposed {
            if self.cut.is_only_c(dossier, function) {
                renames.remove(dossier.name(function));
            }
        }
        renames
    }

    fn is_patched(&self, function: FunctionRef) -> bool {
        let surveyed = self.dossier.function(function);
        surveyed.body.is_some() && self.cut.units.contains(&surveyed.unit)
    }

    /// No body is removed, since it may define macros, and no line moves.
    fn patch(&self, unit: usize, file: &mut CFile) {
        let dossier = self.dossier;
        let mut insert = |source: FileId, at: u32, text: String| {
            let path = identity(&dossier.sources.file(source).path);
            let insertions = file.insertions.entry(path).or_default();
            insertions.entry(at as usize).or_default().push_str(&text);
        };
        for &function in &self.cut.routed {
            let surveyed = dossier.function(function);
            if let Some(body) = surveyed.body.filter(|_| surveyed.unit == unit) {
                insert(
                    body.file,
                    body.start,
                    format!("{{ {} ", self.handover(function)),
                );
                insert(body.file, body.end, " }".into());
            }
        }
        for external in &self.program.externals.operations {
            if let ExternalKind::Opaque(function, thunk) = &external.kind
                && dossier.function(*function).unit == unit
            {
                file.appendix += &self.thunk(*function, thunk, external);
            }
        }
        for shared in &self.program.externals.globals {
            let symbol = Symbol::Global(shared.global);
            let surveyed = dossier.surveyed(symbol);
            if shared.is_defined_in_rust || surveyed.unit != unit {
                continue;
            }
            let (accessor, name) = (&shared.symbol, &dossier.declaration(symbol).name);
            let mut address = format!("&{name}");
            // Only the assembler lets us see into a function, by a label.
            if surveyed.home == Home::Function
                && let Some((source, end)) = end_of_declaration(dossier, shared.global)
            {
                let (inner, outer) = (format!("{accessor}_inner"), format!("{accessor}_outer"));
                let declared = |label| format!("const void *const {label} __asm__(\"{label}\")");
                let pointer = format!(
                    " static {} __attribute__((used)) = {address};",
                    declared(&inner)
                );
                insert(source, end, pointer);
                file.appendix += &format!(
                    "__asm__(\".set {outer}, {inner}\");\nextern {};\n",
                    declared(&outer)
                );
                address = outer;
            }
            file.appendix +=
                &format!("#undef {name}\nvoid *{accessor}(void) {{ return (void *){address}; }}\n");
        }
    }

    fn handover(&self, function: FunctionRef) -> String {
        let signature = self.dossier.signature(function);
        let symbol = format!("{}{}", self.prefix, entrance(function));
        let (mut types, mut arguments) = (Vec::new(), Vec::new());
        let parameters = &self.dossier.function(function).parameters;
        for (ty, parameter) in signature.parameters.iter().zip(parameters) {
            let ty = self.spelled(&passed_as(ty));
            arguments.push(format!("({ty}){}", parameter.name));
            types.push(ty);
        }
        let result = self.spelled(&passed_as(&signature.result));
        let declaration = format!("extern {result} {symbol}({});", parameter_list(&types));
        let call = format!("{symbol}({})", arguments.join(", "));
        match signature.result {
            CType::Void => format!("{declaration} {call}; return;"),
            _ => format!("{declaration} return {call};"),
        }
    }

    /// Takes only numbers and `void *`, and so has an ABI that Rust is sure to agree on.
    fn thunk(&self, function: FunctionRef, thunk: &str, external: &External) -> String {
        let surveyed = self.dossier.function(function);
        let signature = self.dossier.signature(function);
        let name = |position: usize| format!("scylla_argument_{position}");
        let behind =
            |spelling: &str, position| format!("*(__typeof__({spelling}) *){}", name(position));
        let declared = external.arguments.iter().enumerate();
        let declared: Vec<_> = declared
            .map(|(at, it)| format!("{} {}", self.spelled(&it.ty), name(at)))
            .collect();
        let has_destination = external.result == Type::Void && signature.result != CType::Void;
        let count = declared.len() - usize::from(has_destination);
        let argument = |position: usize| match signature.parameters.get(position) {
            Some(CType::Record(_)) => behind(&surveyed.parameters[position].spelling, position),
            _ => name(position),
        };
        let arguments: Vec<_> = (0..count).map(argument).collect();
        let call = format!(
            "({})({})",
            self.dossier.name(function),
            arguments.join(", ")
        );
        let statement = match signature.result {
            CType::Void => call,
            CType::Record(_) => format!(
                "__typeof__({call}) scylla_result = {call}; \
                 __builtin_memcpy({}, &scylla_result, sizeof scylla_result)",
                name(count)
            ),
            _ if has_destination => format!("*(void **){} = (void *){call}", name(count)),
            _ => format!("return {call}"),
        };
        let (result, prefix) = (self.spelled(&external.result), self.prefix);
        format!(
            "#undef {}\n{result} {prefix}{thunk}({}) {{ {statement}; }}\n",
            self.dossier.name(function),
            parameter_list(&declared)
        )
    }

    fn spelled(&self, ty: &Type) -> String {
        match ty {
            Type::Void => "void".into(),
            Type::Bool => "_Bool".into(),
            Type::Float(FloatType::F32) => "float".into(),
            Type::Float(FloatType::F64) => "double".into(),
            Type::Int(int) => match (int.is_signed(), int.bits(self.program.machine)) {
                (true, 128) => "__int128_t".into(),
                (false, 128) => "__uint128_t".into(),
                (true, bits) => format!("__INT{bits}_TYPE__"),
                (false, bits) => format!("__UINT{bits}_TYPE__"),
            },
            _ => "void *".into(),
        }
    }
}

fn parameter_list(parameters: &[String]) -> String {
    match parameters {
        [] => "void".into(),
        _ => parameters.join(", "),
    }
}

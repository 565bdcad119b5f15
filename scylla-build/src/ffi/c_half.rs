//! The C that is compiled: a copy of each file that is needed, in which functions that are now Rust
//! hand over to it, followed by what Rust needs to reach the rest.

use std::path::PathBuf;

use super::cut::Cut;
use super::facts::Facts;
use super::symbols::{self, entrance, passed_as, renamed};
use crate::clang::ast::{CType, FunctionRef};
use crate::clang::survey::{Home, Symbol};
use crate::collections::{SortedMap, SortedSet};
use crate::minic::*;

#[derive(Debug)]
pub struct CHalf {
    pub prefix: String,
    /// Included before each file.
    pub renames: String,
    pub files: Vec<CFile>,
    /// Says why each function is still C.
    pub report: String,
}

#[derive(Debug)]
pub struct CFile {
    pub original: PathBuf,
    pub text: Vec<u8>,
    /// The opaque functions that Rust callers get bindings for, and their symbols.
    pub bound: SortedMap<String, String>,
    /// Those of them that are in the API, for want of a safe wrapper.
    pub public: Vec<String>,
}

struct Writer<'a> {
    facts: Facts<'a>,
    cut: &'a Cut,
    program: &'a Program,
    prefix: String,
}

/// `frees_through_rust` is for a library whose Rust keeps track of heap memory.
pub fn write(
    facts: Facts,
    cut: &Cut,
    program: &Program,
    unwrapped: &SortedSet<FunctionRef>,
    frees_through_rust: bool,
) -> CHalf {
    let writer = Writer {
        facts,
        cut,
        program,
        prefix: symbols::prefix(facts),
    };
    let renames = writer.renames(frees_through_rust);
    let file = |&unit: &usize| {
        let is_bound = |&&it: &&FunctionRef| {
            let surveyed = facts.function(it);
            cut.is_only_c(facts, it) && surveyed.unit == unit && surveyed.home == Home::Library
        };
        let bound = cut.untranslated.iter().filter(is_bound);
        let name = |&it: &FunctionRef| facts.name(it).to_owned();
        let symbol = |name: String| (name.clone(), renames.get(&name).cloned().unwrap_or(name));
        CFile {
            original: facts.library.sources[unit].clone(),
            text: writer.unit(unit),
            bound: bound.clone().map(name).map(symbol).collect(),
            public: bound
                .filter(|it| unwrapped.contains(it))
                .map(name)
                .collect(),
        }
    };
    CHalf {
        files: cut.units.iter().map(file).collect(),
        renames: (renames
            .iter()
            .map(|(name, symbol)| format!("#define {name} {symbol}\n")))
        .collect(),
        prefix: writer.prefix,
        report: String::new(),
    }
}

impl Writer<'_> {
    fn renames(&self, frees_through_rust: bool) -> SortedMap<String, String> {
        let (facts, prefix) = (self.facts, &self.prefix);
        let mut renames = SortedMap::new();
        for name in ["free", "realloc"]
            .into_iter()
            .filter(|_| frees_through_rust)
        {
            renames.insert(name.to_owned(), format!("{prefix}{name}"));
        }
        for name in facts.ast.survey.units.iter().flat_map(|unit| &unit.defines) {
            renames.insert(name.clone(), format!("{prefix}{}", renamed(name)));
        }
        for &function in &self.cut.routed {
            if !self.is_patched(function) {
                let symbol = format!("{prefix}{}", entrance(function));
                renames.insert(facts.name(function).to_owned(), symbol);
            }
        }
        for &function in &facts.ast.survey.exposed {
            if self.cut.is_only_c(facts, function) {
                renames.remove(facts.name(function));
            }
        }
        renames
    }

    fn is_patched(&self, function: FunctionRef) -> bool {
        let surveyed = self.facts.function(function);
        surveyed.body.is_some() && self.cut.units.contains(&surveyed.unit)
    }

    /// Nothing is removed and no line moves, so macros and the compiler's messages stay right.
    fn unit(&self, unit: usize) -> Vec<u8> {
        let facts = self.facts;
        let file = facts.sources.file(facts.ast.survey.units[unit].file);
        let (mut insertions, mut appendix) =
            (SortedMap::<usize, String>::new(), String::from("\n\n"));
        for &function in &self.cut.routed {
            let surveyed = facts.function(function);
            if let Some(body) = surveyed.body.filter(|_| surveyed.unit == unit) {
                insertions.insert(
                    body.start as usize,
                    format!("{{ {} ", self.handover(function)),
                );
                insertions.insert(body.end as usize, " }".to_owned());
                appendix += &self.layout_checks(function);
            }
        }
        for external in &self.program.externals.operations {
            if let ExternalKind::Opaque(function, thunk) = &external.kind
                && facts.function(*function).unit == unit
            {
                appendix += &self.layout_checks(*function);
                appendix += &self.thunk(*function, thunk, external);
            }
        }
        for shared in &self.program.externals.globals {
            let symbol = Symbol::Global(shared.global);
            if !shared.is_defined_in_rust && facts.surveyed(symbol).unit == unit {
                let (accessor, name) = (&shared.symbol, &facts.declaration(symbol).name);
                appendix += &format!("void *{accessor}(void) {{ return (void *)&{name}; }}\n");
            }
        }
        let mut text =
            format!("#line 1 \"{}\"\n", escaped(&file.path.to_string_lossy())).into_bytes();
        let mut copied = if file.bytes.starts_with(crate::source::BYTE_ORDER_MARK) {
            3
        } else {
            0
        };
        insertions
            .entry(file.bytes.len())
            .or_default()
            .push_str(&appendix);
        for (at, insertion) in insertions {
            text.extend_from_slice(&file.bytes[copied..at]);
            text.extend(insertion.as_bytes());
            copied = at;
        }
        text
    }

    fn handover(&self, function: FunctionRef) -> String {
        let signature = &self.facts.ast.functions[function].signature;
        let symbol = format!("{}{}", self.prefix, entrance(function));
        let types: Vec<_> = signature
            .parameters
            .iter()
            .map(|ty| self.spelled(&passed_as(ty)))
            .collect();
        let parameters = types.iter().zip(&self.facts.function(function).parameters);
        let arguments: Vec<_> = parameters
            .map(|(ty, it)| format!("({ty}){}", it.name))
            .collect();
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
        let surveyed = self.facts.function(function);
        let signature = &self.facts.ast.functions[function].signature;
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
        let call = format!("({})({})", self.facts.name(function), arguments.join(", "));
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
        let (result, prefix) = (self.spelled(&external.result), &self.prefix);
        format!(
            "{result} {prefix}{thunk}({}) {{ {statement}; }}\n",
            parameter_list(&declared)
        )
    }

    /// The C compiler need not be the clang that the Rust has its layouts from.
    fn layout_checks(&self, function: FunctionRef) -> String {
        let types = &self.facts.ast.functions[function].signature.parameters;
        let mut checks = String::new();
        for (parameter, ty) in self.facts.function(function).parameters.iter().zip(types) {
            let spelling = &parameter.spelling;
            let (record, spelling) = match (ty, ty.element()) {
                (CType::Record(record), _) => (record, format!("__typeof__({spelling})")),
                (_, Some(CType::Record(record))) if parameter.points_at_complete => {
                    (record, format!("__typeof__(*(__typeof__({spelling}))0)"))
                }
                _ => continue,
            };
            let record = &self.facts.ast.records[*record];
            let fields = record.fields.iter();
            let fields =
                fields.filter(|it| it.bit_width.is_none() && !it.declaration.name.is_empty());
            let mut condition = format!("sizeof({spelling}) == {}", record.size);
            for field in fields {
                let (name, offset) = (&field.declaration.name, field.bit_offset / 8);
                condition += &format!("\n  && __builtin_offsetof({spelling}, {name}) == {offset}");
            }
            checks += &format!(
                "__extension__ _Static_assert({condition},\n  \"the C compiler and libclang lay out a struct differently\");\n"
            );
        }
        checks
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

/// The inside of a C string literal.
fn escaped(text: &str) -> String {
    let escape = |byte: u8| match byte {
        b'"' | b'\\' | b'?' | ..b' ' | 0x7f.. => format!("\\{byte:03o}"),
        _ => char::from(byte).to_string(),
    };
    text.bytes().map(escape).collect()
}

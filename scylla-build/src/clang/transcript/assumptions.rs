//! What libclang took for granted in reading a file, and another compiler may see otherwise.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use clang_sys::*;

use super::OwnFiles;
use crate::clang::cursor::{Cursor, FileKey, Type};
use crate::clang::index::Index;
use crate::clang::load::Libclang;
use crate::clang::unit::Unit;

/// Constant expressions that show the flags which change C's own types and literals.
const DIALECT: [(&str, &str); 9] = [
    ("whether `char` is signed", "(char)-1 < 0"),
    ("the size of `long`", "sizeof(long)"),
    ("the size of a pointer", "sizeof(void *)"),
    ("the size of `wchar_t`", "sizeof(L'a')"),
    ("the size of a floating constant", "sizeof(1.0)"),
    ("the character set", "'a' + sizeof(\"é\")"),
    (
        "whether a bit-field is signed",
        "(__typeof__(((struct { int b : 8 * sizeof(int); } *)0)->b + 0))-1 < 0",
    ),
    (
        "the padding of structs",
        "sizeof(struct { char a; long long b; })",
    ),
    (
        "the packing of bit-fields",
        "sizeof(struct { char a : 1; int b : 1; })",
    ),
];

const ANSWER: &str = "__scylla_dialect_";

#[derive(Default)]
pub struct Assumptions {
    /// The compiler's own macros that the C expands, each with its definition from the name on.
    pub predefined: BTreeMap<String, String>,
    /// The macros of system headers that the C uses as integers, and their values.
    pub constants: BTreeMap<String, String>,
    pub measures: Vec<Measure>,
}

/// An integer constant expression that is valid at the end of the file.
pub struct Measure {
    /// As a noun phrase.
    pub what: String,
    pub expression: String,
    pub value: u64,
}

pub(super) fn dialect_questions() -> String {
    let question =
        |(index, (_, expression))| format!("\n\nenum {{ {ANSWER}{index} = {expression} }};");
    DIALECT.into_iter().enumerate().map(question).collect()
}

struct Gatherer<'a> {
    own: &'a OwnFiles,
    /// The headers that come with libclang. A C compiler has others, with other private names.
    private: BTreeSet<FileKey>,
    measured: BTreeSet<String>,
    found: Assumptions,
}

impl Assumptions {
    pub(super) fn of(index: &Index, own: &OwnFiles, libclang: &Libclang) -> Assumptions {
        let folders = [
            libclang.resource_directory.clone(),
            Some(PathBuf::from(crate::clang::bundle::path(""))),
        ];
        let mut files = index.unit.files();
        files.retain(|file| {
            (folders.iter().flatten()).any(|it| Path::new(&file.path).starts_with(it))
        });
        let mut gatherer = Gatherer {
            own,
            private: files.iter().map(|it| it.key).collect(),
            measured: BTreeSet::new(),
            found: Assumptions::default(),
        };
        let cursors = index.unit.root().children();
        gatherer.macros(&cursors);
        for &cursor in &cursors {
            gatherer.declaration(cursor);
        }
        gatherer.found
    }

    /// `unit` ends with the [`dialect_questions`].
    pub(super) fn add_dialect(&mut self, unit: &Unit) {
        let mut measures = Vec::new();
        for answer in unit.root().descendants(CXCursor_EnumConstantDecl) {
            if let Some(Ok(index)) = answer.name().strip_prefix(ANSWER).map(str::parse::<usize>) {
                let (what, expression) = DIALECT[index];
                measures.push(Measure {
                    what: what.into(),
                    expression: expression.into(),
                    value: answer.enumerator_value() as u64,
                });
            }
        }
        self.measures.splice(0..0, measures);
    }
}

fn file_of(cursor: Cursor) -> FileKey {
    cursor.location().expanded().file
}

impl Gatherer<'_> {
    fn macros(&mut self, cursors: &[Cursor]) {
        let (mut definitions, mut used) = (BTreeMap::<_, Vec<_>>::new(), BTreeSet::new());
        for &cursor in cursors {
            if cursor.kind() == CXCursor_MacroDefinition {
                definitions.entry(cursor.name()).or_default().push(cursor);
            } else if cursor.kind() == CXCursor_MacroExpansion
                && let position = cursor.location().written()
                && let Some(text) = self.own.get(&position.file)
                && !text.is_in_directive(position.offset as usize)
            {
                used.insert(cursor.name());
            }
        }
        let mut pending: Vec<_> = used.iter().map(|name| (name.clone(), true)).collect();
        while let Some((name, is_named_by_library)) = pending.pop() {
            let Some(definitions) = definitions.get(&name) else {
                continue;
            };
            for &definition in definitions {
                let (tokens, file) = (definition.tokens(), file_of(definition));
                let is_own = self.own.contains_key(&file);
                match &tokens[..] {
                    _ if definitions.len() > 1 || is_own => {}
                    [_, rest @ ..] if file == 0 && name.starts_with("__") => {
                        let gap = if definition.is_function_like() {
                            ""
                        } else {
                            " "
                        };
                        let text = format!("{name}{gap}{}", rest.join(" "));
                        self.found.predefined.insert(name.clone(), text);
                    }
                    [_, value @ ..]
                        if file != 0 && is_named_by_library && !self.private.contains(&file) =>
                    {
                        let value = is_integer(value).then(|| (name.clone(), value.join(" ")));
                        self.found.constants.extend(value);
                    }
                    _ => {}
                }
                let new = tokens.into_iter().filter(|it| used.insert(it.clone()));
                pending.extend(new.map(|it| (it, is_own)));
            }
        }
    }

    fn declaration(&mut self, cursor: Cursor) {
        let is_preprocessing = (CXCursor_PreprocessingDirective..=CXCursor_InclusionDirective)
            .contains(&cursor.kind());
        if is_preprocessing || !self.own.contains_key(&file_of(cursor)) {
            return;
        }
        if cursor.kind() == CXCursor_VarDecl && !cursor.ty().canonical().fields().is_empty() {
            let name = cursor.name();
            self.measure_type(
                &format!("`{name}`"),
                &format!("__typeof__({name})"),
                cursor.ty(),
            );
        }
        let names = cursor.descendants(CXCursor_TypeRef).into_iter();
        for declared in names.filter_map(Cursor::referenced) {
            let is_global = declared
                .parent()
                .is_some_and(|it| it.kind() == CXCursor_TranslationUnit);
            let file = file_of(declared);
            if is_global && file != 0 && !self.private.contains(&file) {
                let spelling = declared.ty().spelling();
                self.measure_type(&format!("`{spelling}`"), &spelling, declared.ty());
            }
        }
    }

    fn measure_type(&mut self, name: &str, spelling: &str, ty: Type) {
        let is_function = matches!(
            ty.canonical().kind(),
            CXType_FunctionProto | CXType_FunctionNoProto
        );
        if is_function || ty.size() == 0 || !self.measured.insert(spelling.to_owned()) {
            return;
        }
        let mut measure = |what, expression, value| {
            self.found.measures.push(Measure {
                what,
                expression,
                value,
            });
        };
        measure(
            format!("the size of {name}"),
            format!("sizeof({spelling})"),
            ty.size(),
        );
        // The system may name its fields differently for each compiler.
        let ty = ty.canonical();
        if !self.own.contains_key(&file_of(ty.declaration())) {
            return;
        }
        for field in ty.fields() {
            let member = field.name();
            if field.bit_width().is_some() || member.is_empty() || member.contains('(') {
                continue;
            }
            measure(
                format!("the offset of `{member}` in {name}"),
                format!("__builtin_offsetof({spelling}, {member})"),
                field.bit_offset() / 8,
            );
            if field.ty().size() > 0 {
                measure(
                    format!("the size of `{member}` in {name}"),
                    format!("sizeof((({spelling} *)0)->{member})"),
                    field.ty().size(),
                );
            }
        }
    }
}

/// Whether the tokens are one integer, perhaps negative or in parentheses.
fn is_integer(tokens: &[String]) -> bool {
    match tokens {
        [number] => {
            let digits = number
                .trim_start_matches("0x")
                .trim_end_matches(['u', 'U', 'l', 'L']);
            number.starts_with(|it: char| it.is_ascii_digit())
                && u64::from_str_radix(digits, if number.starts_with("0x") { 16 } else { 10 })
                    .is_ok()
        }
        [open, inner @ .., close] if open == "(" && close == ")" => is_integer(inner),
        [sign, rest @ ..] => sign == "-" && is_integer(rest),
        [] => false,
    }
}

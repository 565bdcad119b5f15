//! Globals that all files share, and names that mean something else in each.

use super::linkage::Function;
use super::{Buffer, Generator, REACH, Topic};
use crate::fuzz::source::Piece;

/// The same text in every file, which only its types, macros and constants tell apart.
const STEP: &str = "\
struct state copy = *s;
s->count += (uint64_t)x * SCALE;
s->flags += LIMIT;
s->inner.first ^= s->link->second ^ table[x & 3];
s->link->first = copy.inner.second;
calls++;
return s->cells[sizeof s->cells / sizeof *s->cells - 1] + (uint64_t)copy.count + calls;
";

impl Generator {
    pub fn declare_globals(&mut self) {
        if !self.has(Topic::Files) && !self.has(Topic::Hybrid) {
            return;
        }
        let (name, ty) = (self.name("global"), self.integer_type());
        let value = self.random.pick(&["", " = 1", " = 100"]);
        self.global(&name, &format!("{ty} {name}"), value);
        self.globals.scalars.push(name);
        if self.random.one_in(2) {
            let (name, record) = (self.name("global"), self.record());
            self.global(&name, &format!("{} {name}", record.ty), "");
            let fields = record.members.behind(&format!("{name}."));
            self.globals
                .scalars
                .extend(fields.integers.into_iter().take(3));
        }
        if self.random.one_in(3) {
            let (name, element, length) = (self.name("global"), self.element, 2 * REACH);
            let value = self.random.pick(&["", " = {1, 2, 3}"]);
            self.global(&name, &format!("{element} {name}[{length}]"), value);
            self.globals.buffers.push(Buffer {
                pointer: name,
                element,
                length,
            });
        }
    }

    fn global(&mut self, name: &str, declaration: &str, initialiser: &str) {
        self.census.add_global(name);
        let files = self.library.file_count();
        let prefix = match files == 1 && self.random.one_in(2) {
            true => "static ",
            false => {
                self.library.declare(format!("extern {declaration};"));
                ""
            }
        };
        let definition = format!("{prefix}{declaration}{initialiser};");
        self.library
            .declare_in(self.random.below(files), definition);
    }

    /// Uses the current file's own `struct state`.
    pub fn private_state(&mut self, depth: u32) -> Piece {
        self.define_private_names();
        let (s, link) = (self.name("state"), self.name("link"));
        let (a, b, c) = (self.value(1), self.value(0), self.value(0));
        let head = format!(
            "{{\nstruct target {link} = {{{a}, {b}}};\nstruct state {s} = {{.count = {c}, .link = &{link}}};"
        );
        let fields = [
            "count",
            "flags",
            "inner.first",
            "inner.second",
            "link->first",
        ];
        let fields = fields.map(|field| format!("{s}.{field}"));
        let call = format!("h ^= step(&{s}, {}) + sizeof {s};\n", self.value(0));
        let tail = call + &self.hash(&fields, &[]) + "}";
        let element = self.element;
        let body = self.block(depth, |scope| {
            scope.scalars.extend(fields);
            scope.add_buffer(&format!("{s}.cells"), element);
        });
        Piece::around(head, body, tail)
    }

    /// Each choice is mostly the usual one, so that two files often differ in one detail alone.
    fn define_private_names(&mut self) {
        let file = self.current.file;
        let mut steps = self.routines.iter().filter(|it| it.name == "step");
        if steps.any(|it| it.file == file) {
            return;
        }
        let element = self.element;
        let mut mostly = |usual: &'static str, others: &[&'static str]| match self.random.one_in(6)
        {
            true => self.random.pick(others),
            false => usual,
        };
        let word = mostly("uint32_t", &["int32_t", "uint8_t", "uint64_t"]);
        let [inner, target] = [(); 2].map(|()| {
            mostly(
                "uint16_t first, second;",
                &[
                    "uint16_t second, first;",
                    "int16_t first, second;",
                    "uint8_t first; uint64_t second;",
                    "uint16_t first : 9, second : 7;",
                ],
            )
        });
        let flags = mostly(
            "unsigned flags : 5",
            &["unsigned flags : 6", "signed flags : 5"],
        );
        let cells = mostly("REACH", &["REACH + 1"]);
        let (scale, limit) = (mostly("3", &["5"]), mostly("7", &["9"]));
        let (table, calls) = (mostly("4", &["40"]), mostly("uint32_t", &["uint8_t"]));
        for text in [
            format!("#define SCALE {scale}"),
            format!("enum {{ LIMIT = {limit} }};"),
            format!("typedef {word} word;"),
            format!("struct inner {{ {inner} }};"),
            format!("struct target {{ {target} }};"),
            format!(
                "struct state {{ word count; {flags}; struct inner inner; struct target *link; {element} cells[{cells}]; }};"
            ),
            format!("static const uint8_t table[4] = {{1, 2, 3, {table}}};"),
            format!("static {calls} calls;"),
        ] {
            self.library.declare_in(file, text);
        }
        let first = self.routines.iter().find(|it| it.name == "step").cloned();
        let step = first.unwrap_or_else(|| Function {
            name: "step".to_owned(),
            stays_c: self.has(Topic::Hybrid) && self.random.one_in(3),
            ..Function::entry()
        });
        let step = self.static_twin(&step);
        let facts = ["s.length = 1", r#""s->link".length = 1"#];
        self.define_text(
            &step,
            "uint64_t NAME(struct state *s, uint32_t x)",
            &facts,
            STEP,
        );
        self.routines.push(step);
    }
}

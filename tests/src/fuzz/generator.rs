//! The outline of a random program, and what is in scope as it is written.

use super::random::Random;
use super::source::Piece;

/// A kind of C that a program may contain. Each program mixes a few, so that one that is refused
/// does not hide the rest.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Topic {
    Loops,
    Gotos,
    Chunks,
    Aliases,
    Cursors,
    Bytes,
    Choices,
    Structs,
    Ownership,
}

impl Topic {
    pub const ALL: [Topic; 9] = [
        Topic::Loops,
        Topic::Gotos,
        Topic::Chunks,
        Topic::Aliases,
        Topic::Cursors,
        Topic::Bytes,
        Topic::Choices,
        Topic::Structs,
        Topic::Ownership,
    ];

    pub fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }
}

/// Every buffer has at least this many elements, and every counter stays below it.
pub const REACH: usize = 8;

/// An expression for a pointer to `length` initialised elements.
#[derive(Clone)]
pub struct Buffer {
    pub pointer: String,
    pub element: &'static str,
    pub length: usize,
}

#[derive(Clone, Default)]
pub struct Scope {
    /// Integers that can be read and assigned.
    pub scalars: Vec<String>,
    /// Integers from 0 to `REACH - 1` that can only be read.
    pub counters: Vec<String>,
    pub buffers: Vec<Buffer>,
    /// Statements that jump.
    pub exits: Vec<String>,
}

/// A function of two buffers, which may overlap, and a number.
#[derive(Clone)]
pub struct Helper {
    pub name: String,
    pub element: &'static str,
}

pub struct Generator {
    pub random: Random,
    pub topics: Vec<Topic>,
    pub scope: Scope,
    pub helpers: Vec<Helper>,
    /// The element type of most buffers, so that they can stand in for each other.
    pub element: &'static str,
    names: usize,
}

/// A program that is free of undefined behaviour for every argument of `run`.
pub fn program(seed: u64, allowed: &[Topic]) -> Piece {
    let mut random = Random(seed);
    let topics = (0..3).map(|_| random.pick(allowed)).collect();
    let element = random.pick(&["uint8_t", "uint16_t", "uint32_t", "uint64_t", "int32_t"]);
    let mut generator = Generator {
        random,
        topics,
        scope: Scope::default(),
        helpers: Vec::new(),
        element,
        names: 0,
    };
    let mut items = generator.support();
    if generator.topics.contains(&Topic::Aliases) {
        items.extend([generator.helper(), generator.helper()]);
    }
    items.push(generator.entry());
    let headers = ["stddef", "stdint", "stdlib", "string"].map(|it| format!("#include <{it}.h>\n"));
    let head = format!("{}#define REACH {REACH}", headers.concat());
    Piece::around(head, items, "")
}

impl Generator {
    pub fn name(&mut self, stem: &str) -> String {
        self.names += 1;
        format!("{stem}{}", self.names)
    }

    /// Statements that see whatever `declare` adds to the scope.
    pub fn block(&mut self, depth: u32, declare: impl FnOnce(&mut Scope)) -> Vec<Piece> {
        let outer = self.scope.clone();
        declare(&mut self.scope);
        let count = 1 + self.random.below(3);
        let block = (0..count).map(|_| self.statement(depth)).collect();
        self.scope = outer;
        block
    }

    /// The types and functions that statements rely on.
    fn support(&self) -> Vec<Piece> {
        let mut items = Vec::new();
        let mut add = |topic, texts: &[&str]| {
            if self.topics.contains(&topic) {
                let texts = texts.iter().map(|it| it.replace("ELEMENT", self.element));
                items.extend(texts.map(Piece::line));
            }
        };
        add(
            Topic::Structs,
            &[
                "struct span { ELEMENT *data; size_t length; };",
                "struct stream { const ELEMENT *in; ELEMENT *out; unsigned left; };",
                "struct ring { ELEMENT cells[2 * REACH]; ELEMENT *head; };",
                "static struct span tail(struct span s) {\ns.data++;\ns.length--;\nreturn s;\n}",
                "static void pump(struct stream *s) {\nif (s->left == 0) return;\n*s->out++ ^= *s->in++ >> 1;\ns->left--;\n}",
            ],
        );
        add(
            Topic::Ownership,
            &[
                "static ELEMENT *copy_of(const ELEMENT *from, size_t n) {\nELEMENT *to = malloc(n * sizeof *to);\nif (!to) abort();\nmemcpy(to, from, n * sizeof *to);\nreturn to;\n}",
                "static uint64_t consume(ELEMENT *owned) {\nuint64_t sum = (uint64_t)owned[0] + owned[REACH - 1];\nfree(owned);\nreturn sum;\n}",
            ],
        );
        add(
            Topic::Aliases,
            &[
                "static void blend(ELEMENT *a, ELEMENT *b, size_t n) {\nfor (size_t i = 0; i < n; i++) a[i] ^= b[n - 1 - i] >> 1;\n}",
                "static void trade(ELEMENT *a, ELEMENT *b, unsigned n) {\nfor (unsigned i = 0; i < n; i++) {\nELEMENT held = a[i + 1];\na[i + 1] = b[i];\nb[i] = held >> 1;\n}\n}",
            ],
        );
        add(
            Topic::Cursors,
            &[
                "static ELEMENT *find_odd(ELEMENT *p, size_t n) {\nfor (; n > 0; n--, p++)\nif (*p & 1) return p;\nreturn NULL;\n}",
                "static ELEMENT next(ELEMENT **cursor) { return *(*cursor)++; }",
            ],
        );
        items
    }

    fn declare_scalars(&mut self) -> String {
        self.scope.scalars.push("x".to_owned());
        let mut text = "uint64_t h = x;\nint shared;\n".to_owned();
        for _ in 0..3 {
            let (ty, name, value) = (self.integer_type(), self.name("v"), self.value(1));
            text += &format!("{ty} {name} = {value};\n");
            self.scope.scalars.push(name);
        }
        text
    }

    fn result(&mut self) -> String {
        let scalars = std::mem::take(&mut self.scope).scalars;
        let mixes = scalars.iter().map(|it| format!("h = h * 31 + {it};\n"));
        mixes.collect::<String>() + "return h;\n}"
    }

    fn helper(&mut self) -> Piece {
        let (name, element) = (self.name("helper"), self.element);
        let head = format!("static uint64_t {name}({element} *a, {element} *b, uint32_t x) {{\n");
        self.scope.buffers.extend(["a", "b"].map(|pointer| Buffer {
            pointer: pointer.to_owned(),
            element,
            length: REACH,
        }));
        let head = head + &self.declare_scalars();
        self.scope.exits.push("return h;".to_owned());
        let body = (0..3).map(|_| self.statement(1)).collect();
        let tail = self.result();
        self.helpers.push(Helper { name, element });
        Piece::around(head, body, tail)
    }

    fn entry(&mut self) -> Piece {
        let mut head =
            "uint64_t run(uint32_t seed) {\nuint32_t x = seed * 2654435761u;\n".to_owned();
        let mut tail = String::new();
        for _ in 0..2 {
            let (name, element, length) = (self.name("buffer"), self.element, 4 * REACH);
            let each = format!("for (int i = 0; i < {length}; i++)");
            let factor = self.random.next() | 1;
            head += &format!("{element} {name}[{length}];\n");
            head += &format!("{each} {name}[i] = (x + i) * {factor:#x}ull >> 17;\n");
            tail += &format!("{each} h = h * 31 + {name}[i];\n");
            self.scope.buffers.push(Buffer {
                pointer: name,
                element,
                length,
            });
        }
        head += &self.declare_scalars();
        let body = (0..6).map(|_| self.statement(2)).collect();
        Piece::around(head, body, tail + &self.result())
    }
}

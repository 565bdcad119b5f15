//! Statements that make pointers, each with a known number of elements behind it.

use super::routines::{BLEND, CONSUME, COPY_OF, FIND_ODD, NEXT, PUMP, TAIL, TRADE};
use super::{Buffer, Generator, REACH};
use crate::fuzz::source::Piece;

impl Generator {
    /// A pointer somewhere into a buffer, with at least `REACH` elements left.
    fn part_of(&mut self, whole: &Buffer) -> Buffer {
        let slack = self.random.below(whole.length - REACH + 1);
        let (start, offset) = (&whole.pointer, self.below(slack + 1));
        let pointer = match self.random.below(4) {
            _ if slack == 0 => start.clone(),
            0 => format!("(&{start}[{offset}])"),
            1 => format!("({start} + {slack} - {offset})"),
            _ => format!("({start} + {offset})"),
        };
        Buffer {
            pointer,
            element: whole.element,
            length: whole.length - slack,
        }
    }

    pub fn part(&mut self, element: &str) -> Buffer {
        let whole = self.buffer_of(element);
        self.part_of(&whole)
    }

    /// Statements that can use `pointer`, which has `REACH` elements.
    pub fn using(&mut self, depth: u32, pointer: &str, element: &'static str) -> Vec<Piece> {
        self.block(depth, |scope| scope.add_buffer(pointer, element))
    }

    pub fn chunks(&mut self, depth: u32) -> Piece {
        let whole = self.buffer();
        let mut head = "{".to_owned();
        let chunks = [(); 2].map(|()| {
            let (part, name) = (self.part_of(&whole), self.name("chunk"));
            head += &format!("\n{} *{name} = {};", part.element, part.pointer);
            Buffer {
                pointer: name,
                ..part
            }
        });
        Piece::around(
            head,
            self.block(depth, |scope| scope.buffers.extend(chunks)),
            "}",
        )
    }

    /// Two chunks whose places depend on one length, and which touch or overlap by little.
    fn call_on_neighbours(&mut self) -> Piece {
        let whole = self.buffer_of(self.element);
        let (n, length) = (self.name("n"), self.below(whole.length / 4));
        let ty = self.random.pick(&["size_t", "unsigned", "int", "uint8_t"]);
        let [a, b] = [(); 2].map(|()| {
            let offset = self.random.pick(&["0", "0", "1", "N", "N + 1", "2 * N"]);
            format!("{} + {}", whole.pointer, offset.replace('N', &n))
        });
        let routine = self.random.pick(&[&BLEND, &TRADE]);
        let (callee, more) = (self.routine(routine), self.random.below(2));
        Piece::line(format!(
            "{{\n{ty} {n} = {length};\n{callee}({a}, {b}, {n} + {more});\n}}"
        ))
    }

    pub fn call(&mut self) -> Piece {
        if self.random.one_in(3) {
            return self.call_on_neighbours();
        }
        let Some(helper) = self.helper() else {
            return Piece::line(format!("{} = {};", self.element(), self.value(1)));
        };
        let call = format!("{helper}({})", self.helper_arguments());
        // The helper may write to the target, but to nothing that says where the target is.
        let target = match self.random.one_in(2) {
            true => self.scalar(),
            false => format!("{}[{}]", self.buffer().pointer, self.random.below(REACH)),
        };
        Piece::line(match self.random.below(8) {
            0 => format!("{target} {} {call};", self.random.pick(&["=", "^=", "+="])),
            1 => format!("h += {target} & 1 && {call} & 2 && {target} & 4;"),
            2 => format!("h += ({call}, {target});"),
            3 => {
                format!("{{\nuint64_t old = {target};\n{call};\nh = (h + old) * 3 + {target};\n}}")
            }
            _ => format!("h ^= {call};"),
        })
    }

    pub fn cursor(&mut self, depth: u32) -> Piece {
        let ty = self.element;
        let (from, to) = (self.part(ty).pointer, self.part(ty).pointer);
        let [p, q, n] = ["p", "q", "n"].map(|stem| self.name(stem));
        let count = self.below(REACH + 1);
        let setup = format!("{{\n{ty} *{p} = {from}, *{q} = {to};\nsize_t {n} = {count};\n");
        let mut tail = "}".to_owned();
        let head = match self.random.below(7) {
            0 => format!("while ({n}--) {{\n*{q}++ = *{p}++;"),
            1 => {
                tail = format!("}}\nh += {q} - {p};");
                format!("for ({q} = {p} + {n}; {p} < {q}; {p}++) {{\nh = h * 5 + *{p};")
            }
            2 => format!("for ({q} = {p} + {n}; {q} != {p};) {{\n*--{q} ^= h;"),
            3 => format!("for ({p}++; {n} > 1; {n}--, {p}++) {{\n{p}[0] ^= {p}[-1];"),
            4 => {
                let next = self.routine(&NEXT);
                format!("for (; {n}; {n}--) {{\nh = h * 3 + {next}(&{p});")
            }
            5 => format!(
                "while (({q} = {}({p}, {n})) != NULL) {{\n{n} -= {q} + 1 - {p};\n{p} = {q} + 1;\n*{q} >>= 1;",
                self.routine(&FIND_ODD)
            ),
            _ => format!(
                "for ({q} = {p} + REACH - 1; {p} < {q}; {p}++, {q}--) {{\n{ty} held = *{p};\n*{p} = *{q};\n*{q} = held;"
            ),
        };
        Piece::around(setup + &head, self.loop_body(depth, None), tail + "\n}")
    }

    pub fn bytes(&mut self, depth: u32) -> Piece {
        let (a, b) = (self.buffer(), self.buffer());
        let (to, from) = (self.part_of(&a).pointer, self.part_of(&b).pointer);
        let (name, size) = (self.name("bytes"), self.below(REACH + 1));
        let word = self.random.pick(&["uint16_t", "uint32_t", "int64_t"]);
        let skip = self.below(5);
        Piece::line(match self.random.below(8) {
            0 => format!("memmove({to}, {from}, {size});"),
            1 => format!("memset({to}, {}, {size});", self.value(0)),
            2 => format!("h += memcmp({to}, {from}, {size}) < 0;"),
            3 => format!("{{\n{word} w;\nmemcpy(&w, {from}, sizeof w);\nh ^= w;\n}}"),
            4 => format!("{{\nuint32_t w = h;\nmemcpy((uint8_t *){to} + {skip}, &w, 4);\n}}"),
            5 if a.element == b.element => {
                format!("memmove({to}, {from}, {size} * sizeof({}));", a.element)
            }
            _ => {
                let head = format!("{{\nuint8_t *{name} = (uint8_t *){to};");
                return Piece::around(head, self.using(depth, &name, "uint8_t"), "}");
            }
        })
    }

    pub fn chosen_pointer(&mut self, depth: u32) -> Piece {
        let ty = self.element;
        let (a, b) = (self.part(ty).pointer, self.part(ty).pointer);
        let (p, q, condition) = (self.name("p"), self.name("q"), self.condition(0));
        let (head, tail) = match self.random.below(4) {
            0 => (format!("{{\n{ty} *{p} = ({condition}) ? {a} : {b};"), "}"),
            1 => (
                format!("{{\n{ty} *{p} = NULL;\nif ({condition}) {p} = {a};\nif ({p}) {{"),
                "}\n}",
            ),
            2 => (
                format!("{{\n{ty} *{q}[2] = {{{a}, {b}}};\n{ty} *{p} = {q}[x & 1];"),
                "}",
            ),
            _ => {
                let swap = format!("{ty} *held = {p};\n{p} = {q};\n{q} = held;\n*{p} ^= {q}[1];");
                let head = format!(
                    "{{\n{ty} *{p} = {a}, *{q} = {b};\nfor (int round = 0; round < 3; round++) {{\n{swap}"
                );
                (head, "}\n}")
            }
        };
        Piece::around(head, self.using(depth, &p, ty), tail)
    }

    pub fn pointer_in_struct(&mut self, depth: u32) -> Piece {
        let ty = self.element;
        let (a, b) = (self.part(ty), self.part(ty));
        let (s, count) = (self.name("s"), self.below(REACH + 1));
        match self.random.below(3) {
            0 => {
                self.declare_type_of(&TAIL);
                let mut head = format!("{{\nstruct span {s} = {{{}, {}}};", a.pointer, a.length);
                if a.length > REACH {
                    head += &format!("\n{s} = {}({s});", self.routine(&TAIL));
                }
                let tail = format!("h += {s}.data[{s}.length - 1];\n}}");
                Piece::around(head, self.using(depth, &format!("{s}.data"), ty), tail)
            }
            1 => {
                let start = format!(
                    "struct stream {s} = {{{}, {}, {count}}};",
                    a.pointer, b.pointer
                );
                let pump = self.routine(&PUMP);
                let head = format!("{{\n{start}\nwhile ({s}.left) {{\n{pump}(&{s});");
                Piece::around(head, self.loop_body(depth, None), "}\n}")
            }
            _ => {
                (self.library).declare(format!(
                    "struct wheel {{ {ty} cells[2 * REACH]; {ty} *head; }};"
                ));
                let head = format!(
                    "{{\nstruct wheel {s} = {{{{1, 2, 3}}}};\n{s}.head = {s}.cells + {count};"
                );
                let tail = format!("h += {s}.cells[REACH] + (size_t)({s}.head - {s}.cells);\n}}");
                Piece::around(head, self.using(depth, &format!("{s}.head"), ty), tail)
            }
        }
    }

    pub fn ownership(&mut self, depth: u32) -> Piece {
        let ty = self.element;
        let (p, q, from) = (self.name("owner"), self.name("heir"), self.part(ty).pointer);
        let start = match self.random.one_in(2) {
            true => format!(
                "{{\n{ty} *{p} = {}({from}, REACH);\n",
                self.routine(&COPY_OF)
            ),
            false => format!("{{\n{ty} *{p} = calloc(REACH, sizeof *{p});\nif (!{p}) abort();\n"),
        };
        let (change, owner) = match self.random.below(5) {
            0 => (format!("{ty} *{q} = {p};\n{p} = NULL;"), &q),
            1 => (
                format!("{p} = realloc({p}, 2 * REACH * sizeof *{p});\nif (!{p}) abort();"),
                &p,
            ),
            2 => (
                format!(
                    "{ty} *{q} = {}({p}, REACH);\nfree({p});\n{p} = {q};",
                    self.routine(&COPY_OF)
                ),
                &p,
            ),
            _ => (String::new(), &p),
        };
        let end = match self.random.one_in(2) {
            true => format!("h ^= {}({owner});\n}}", self.routine(&CONSUME)),
            false => format!("h ^= {owner}[1];\nfree({owner});\n}}"),
        };
        // A jump out would leak.
        let body = self.closed_block(depth, |scope| scope.add_buffer(owner, ty));
        Piece::around(start + &change, body, end)
    }
}

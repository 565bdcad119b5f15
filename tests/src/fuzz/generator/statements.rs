//! Assignments and control flow. Every loop is bounded, whatever is cut from its body.

use super::{Generator, REACH, Topic, scenarios};
use crate::fuzz::source::Piece;

impl Generator {
    pub fn statement(&mut self, depth: u32) -> Piece {
        if depth == 0 || self.random.one_in(5) {
            return self.simple_statement();
        }
        let depth = depth - 1;
        if self.random.one_in(5) {
            return self.choice(depth);
        }
        let topic = self.random.pick(&self.topics);
        self.statement_about(topic, depth)
    }

    /// `depth` is that of the statements inside it.
    pub fn statement_about(&mut self, topic: Topic, depth: u32) -> Piece {
        match topic {
            Topic::Loops => self.counted_loop(depth),
            Topic::Gotos => self.goto(depth),
            Topic::Chunks => self.chunks(depth),
            Topic::Aliases => self.call(),
            Topic::Cursors => self.cursor(depth),
            Topic::Bytes => self.bytes(depth),
            Topic::Choices => self.chosen_pointer(depth),
            Topic::Structs => self.pointer_in_struct(depth),
            Topic::Ownership => self.ownership(depth),
            Topic::Lists => self.scenario(depth, scenarios::lists::ALL),
            Topic::Trees => self.scenario(depth, scenarios::trees::ALL),
            Topic::Arenas => self.scenario(depth, scenarios::arenas::ALL),
            // An address cannot cross in an integer, and `run` alone is certain to be Rust.
            Topic::Casts if self.has(Topic::Hybrid) && self.nesting > 1 => self.simple_statement(),
            Topic::Casts => self.scenario(depth, scenarios::casts::ALL),
            Topic::Unions if self.random.one_in(4) => self.scenario(depth, scenarios::unions::ALL),
            Topic::Unions => self.union(depth),
            Topic::Floats => self.floats(depth),
            Topic::Callbacks if self.random.one_in(4) => {
                self.scenario(depth, scenarios::function_pointers::ALL)
            }
            Topic::Callbacks => self.function_pointer(depth),
            Topic::Files | Topic::Hybrid
                if self.has_room_for_functions() && !self.random.one_in(4) =>
            {
                self.interface(depth)
            }
            Topic::Files if self.random.one_in(3) => self.private_state(depth),
            Topic::Files | Topic::Hybrid if self.random.one_in(4) => self.call(),
            Topic::Files | Topic::Hybrid => {
                let all = [scenarios::data::ALL, scenarios::addresses::ALL].concat();
                self.scenario(depth, &all)
            }
        }
    }

    pub fn simple_statement(&mut self) -> Piece {
        let value = self.value(2);
        let target = match self.random.one_in(3) {
            true => self.scalar(),
            false => self.element(),
        };
        Piece::line(match self.random.below(9) {
            0 | 1 => format!("h = h * 33 + {value};"),
            2 => format!("{target} {}= {value};", self.random.pick(&["^", "|", "&"])),
            3 => format!(
                "{target} {}= (uint64_t){value};",
                self.random.pick(&["+", "-", "*"])
            ),
            4 => format!("{}[h++ % REACH] = {value};", self.buffer().pointer),
            5 if !self.scope.exits.is_empty() => {
                let exit = self.random.pick(&self.scope.exits);
                format!("if ({}) {exit}", self.condition(1))
            }
            6 if self.has(Topic::Aliases) => return self.call(),
            7 if self.has(Topic::Floats) => {
                let target = self.random.pick(&self.scope.reals);
                format!("{target} = {};", self.real(2))
            }
            _ => format!("{target} = {value};"),
        })
    }

    fn choice(&mut self, depth: u32) -> Piece {
        if self.random.one_in(2) {
            let head = format!("if ({}) {{", self.condition(1));
            let then = Piece::around("", self.block(depth, |_| {}), "} else {");
            let mut both = vec![then];
            both.append(&mut self.block(0, |_| {}));
            return Piece::around(head, both, "}");
        }
        let head = format!("switch ({} & 7) {{", self.value(1));
        let labels = ["case 0:", "case 1: case 5:", "default:", "case 2:"];
        let arms = labels.map(|label| {
            let body = self.block(0, |scope| scope.exits.push("break;".to_owned()));
            Piece::around(label, body, self.random.pick(&["break;", "break;", ";"]))
        });
        Piece::around(head, arms.into(), "}")
    }

    /// The body of a loop, which `break` and `continue` can leave.
    pub fn loop_body(&mut self, depth: u32, counter: Option<&str>) -> Vec<Piece> {
        self.block(depth, |scope| {
            scope.counters.extend(counter.map(str::to_owned));
            scope
                .exits
                .extend(["break;", "continue;"].map(str::to_owned));
        })
    }

    fn counted_loop(&mut self, depth: u32) -> Piece {
        let (i, n) = (self.name("i"), self.name("n"));
        let ty = self
            .random
            .pick(&["int", "int", "unsigned", "size_t", "uint8_t", "int64_t"]);
        let bound_type = self.random.pick(&[ty, "int", "size_t", "uint32_t"]);
        let (count, step) = (self.below(REACH + 1), 1 + self.random.below(3));
        let setup = format!("{{\n{bound_type} {n} = {count};\n");
        let is_shared_free = !self.scope.counters.iter().any(|it| it == "shared");
        let mut tail = "}".to_owned();
        let head = match self.random.below(12) {
            0 => format!("for ({ty} {i} = 0; {i} < {n}; {i} += {step}) {{"),
            1 => format!("for ({ty} {i} = 0; {i} != {n}; ++{i}) {{"),
            2 => format!("for (int {i} = (int){n} - 1; {i} >= 0; {i} -= {step}) {{"),
            3 => format!("for ({ty} {i} = {n}; {i}-- > 0;) {{"),
            4 => format!("for (int {i} = 1; {i} <= (int){n} - 2; {i}++) {{"),
            5 => {
                tail = format!("}}\nh += {i};");
                format!("{ty} {i} = {n};\nwhile ({i}--) {{")
            }
            6 => {
                tail = format!("}}\nh += {i};");
                format!("{ty} {i};\nfor ({i} = 0; {i} < {n}; {i}++) {{")
            }
            7 => {
                tail = format!("}} while (++{i} < {n});");
                format!("{ty} {i} = 0;\ndo {{")
            }
            8 => {
                let bound = self.element();
                format!("for ({ty} {i} = 0; {i} < ({bound} & 7); {i}++) {{")
            }
            9 if is_shared_free => {
                let head = format!("{setup}for (shared = 0; shared < (int){n}; shared++) {{");
                return Piece::around(head, self.loop_body(depth, Some("shared")), "}\n}");
            }
            10 => return self.unrolled(depth, ty),
            _ => format!("for ({ty} {i} = 0; {i} < REACH; {i}++) {{"),
        };
        Piece::around(setup + &head, self.loop_body(depth, Some(&i)), tail + "\n}")
    }

    fn unrolled(&mut self, depth: u32, ty: &str) -> Piece {
        let (i, twice) = (self.name("i"), self.name("TWICE"));
        // A label cannot be repeated.
        let depth = if self.has(Topic::Gotos) { 0 } else { depth };
        let body = self.block(depth.min(1), |scope| scope.counters.push(i.clone()));
        if body.iter().any(|piece| piece.to_string().contains('#')) {
            return self.simple_statement();
        }
        let copy = format!("{{ __VA_ARGS__ }} {i} += 1;");
        let head = format!("#define {twice}(...) {copy} {copy}\n{{\n{ty} {i} = 0;\n{twice}(");
        Piece::around(head, body, ")\n}")
    }

    fn goto(&mut self, depth: u32) -> Piece {
        let (label, tries) = (self.name("label"), self.name("tries"));
        let jump = format!("goto {label};");
        match self.random.below(4) {
            0 => {
                let head = format!("{{\nint {tries} = 0;\n{label}: {{");
                let again = format!(
                    "}}\nif (++{tries} < 3 && ({})) {jump}\n}}",
                    self.condition(0)
                );
                Piece::around(
                    head,
                    self.block(depth, |scope| scope.counters.push(tries)),
                    again,
                )
            }
            1 => {
                let head = format!("{{\nint {tries} = 0;\nif ({}) {jump}\n", self.condition(0));
                let head =
                    format!("{head}for (; {tries} < 3; {tries}++) {{\nh ^= h >> 7;\n{label}:;");
                Piece::around(head, self.loop_body(depth, Some(&tries)), "}\n}")
            }
            _ => {
                let head = format!("{{\nif ({}) {jump}", self.condition(1));
                let body = self.block(depth, |scope| scope.exits.extend([jump.clone(), jump]));
                Piece::around(head, body, format!("}}\n{label}:;"))
            }
        }
    }
}

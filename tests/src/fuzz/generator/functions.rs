//! Functions whose bodies are random statements. Each has a number `x`, and hashes into `h`.

use std::mem;

use super::linkage::Function;
use super::{Buffer, Generator, REACH, Scope, Topic};
use crate::fuzz::source::Piece;

/// What a function does around its random statements.
pub struct Outline<'a> {
    pub start: &'a str,
    /// What the parameters and `start` bring into scope.
    pub scope: Scope,
    /// One statement that returns.
    pub end: &'a str,
}

impl Default for Outline<'_> {
    fn default() -> Self {
        Self {
            start: "",
            scope: Scope::default(),
            end: "return h;",
        }
    }
}

impl Generator {
    /// Leaves most of the functions to `run`, or its first statement would use them all up.
    pub fn has_room_for_functions(&self) -> bool {
        self.bodies + 2 * self.nesting < 8
    }

    /// An outline for a function that has these pointers, each to `REACH` elements.
    pub fn with_buffers(&self, pointers: &[&str]) -> Outline<'static> {
        let mut outline = Outline::default();
        for pointer in pointers {
            outline.scope.add_buffer(pointer, self.element);
        }
        outline
    }

    pub fn body(&mut self, function: &Function, outline: Outline) -> Piece {
        self.body_of(function, outline, REACH, |this| {
            let mut statements = vec![this.statement(1), this.statement(1)];
            if this.has(Topic::Files) && this.random.one_in(2) {
                statements.insert(0, this.private_state(0));
            }
            if this.has(Topic::Hybrid) && this.has_room_for_functions() {
                statements.insert(0, this.interface(0));
            }
            statements
        })
    }

    pub fn entry(&mut self) {
        let entry = Function::entry();
        let body = self.body_of(&entry, Outline::default(), 4 * REACH, |this| {
            let mut statements = Vec::new();
            for topic in this.topics.clone() {
                statements.push(this.statement_about(topic, 1));
            }
            statements.extend([this.statement(2), this.statement(2)]);
            if this.has(Topic::Files) {
                statements.push(this.private_state(0));
            }
            statements
        });
        let body = body.wrapped("uint32_t x = seed * 2654435761u;\n", "");
        self.define(&entry, "uint64_t NAME(uint32_t seed)", &[], body);
    }

    /// It gets arrays of `length` elements, until it has two buffers.
    pub fn body_of(
        &mut self,
        function: &Function,
        outline: Outline,
        length: usize,
        statements: impl FnOnce(&mut Self) -> Vec<Piece>,
    ) -> Piece {
        let caller = mem::replace(&mut self.current, function.clone());
        let outer = mem::replace(&mut self.scope, outline.scope);
        self.nesting += 1;
        self.bodies += 1;

        let start = outline.start.replace("ELEMENT", self.element);
        let mut head = format!("uint64_t h = x;\nint shared;\n{start}");
        let mut tail = String::new();
        while self.scope.buffers.len() < 2 {
            let (name, element) = (self.name("buffer"), self.element);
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
        // A function that uses no global is called in a cheaper way, so some must use none.
        if self.nesting == 1 || !self.random.one_in(3) {
            self.scope.scalars.extend(self.globals.scalars.clone());
            self.scope.buffers.splice(..0, self.globals.buffers.clone());
        }
        head += &self.declare_numbers();
        let end = outline.end.replace("ELEMENT", self.element);
        self.scope
            .exits
            .extend((self.nesting > 1).then(|| end.clone()));
        let statements = statements(self);
        let Scope { scalars, reals, .. } = self.scope.clone();
        tail += &self.hash(&scalars, &reals);

        self.nesting -= 1;
        (self.current, self.scope) = (caller, outer);
        Piece::around(head, statements, format!("{tail}{end}\n"))
    }

    fn declare_numbers(&mut self) -> String {
        self.scope.scalars.push("x".to_owned());
        let mut text = String::new();
        for _ in 0..2 {
            let (ty, name, value) = (self.integer_type(), self.name("v"), self.value(1));
            text += &format!("{ty} {name} = {value};\n");
            self.scope.scalars.push(name);
            if self.has(Topic::Floats) {
                let (ty, name, value) = (self.real_type(), self.name("r"), self.real(1));
                text += &format!("{ty} {name} = {value};\n");
                self.scope.reals.push(name);
            }
        }
        text
    }

    /// Statements that mix numbers into `h`.
    pub fn hash(&mut self, integers: &[String], reals: &[String]) -> String {
        let mut values = integers.to_vec();
        values.extend(reals.iter().map(|it| self.bits_of(it)));
        let mixes = values.iter().map(|it| format!("h = h * 31 + {it};\n"));
        mixes.collect()
    }

    /// A function of two buffers, which may overlap, and a number. `None` if there is no room for one.
    pub fn helper(&mut self) -> Option<String> {
        let mut visible = self.helpers.clone();
        visible.retain(|it| it.is_visible_in(self.current.file));
        match self.has_room_for_functions() {
            true if visible.len() < 2 && (visible.is_empty() || self.random.one_in(2)) => {
                Some(self.new_helper())
            }
            _ if visible.is_empty() => None,
            _ => Some(self.random.pick(&visible).name),
        }
    }

    pub fn new_helper(&mut self) -> String {
        let helper = self.callee("helper");
        let outline = Outline {
            start: self.random.pick(&["", "", "h += a == b;\n"]),
            ..self.with_buffers(&["a", "b"])
        };
        let body = self.body(&helper, outline);
        let signature = "uint64_t NAME(ELEMENT *a, ELEMENT *b, uint32_t x)";
        let facts = ["a.length = REACH", "b.length = REACH"];
        self.define(&helper, signature, &facts, body);
        self.helpers.push(helper.clone());
        helper.name
    }

    pub fn helper_arguments(&mut self) -> String {
        let a = self.part(self.element).pointer;
        let b = match self.random.one_in(4) {
            true => a.clone(),
            false => self.part(self.element).pointer,
        };
        format!("{a}, {b}, {}", self.value(1))
    }
}

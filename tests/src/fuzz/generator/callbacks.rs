//! Function pointers: in variables, tables and fields, as results, and as callbacks with a context.
//! None crosses from Rust into C, but they point at functions of both sides.

use super::functions::Outline;
use super::routines::Routine;
use super::{Generator, Topic};
use crate::fuzz::census::Feature;
use crate::fuzz::source::Piece;

const OPERATION: &str = "typedef uint64_t (*operation)(ELEMENT *, ELEMENT *, uint32_t);";

const INVOKE: Routine = Routine {
    name: "invoke",
    declaration: Some("struct method { uint32_t bias; operation apply; ELEMENT *data; };"),
    signature: "uint64_t NAME(const struct method *m, ELEMENT *other)",
    facts: None,
    body: "return m->apply ? m->apply(m->data, other, m->bias) : 0;\n",
};

const EACH: Routine = Routine {
    name: "each",
    declaration: Some("typedef int visitor(void *context, ELEMENT *item, uint32_t x);"),
    signature: "int NAME(ELEMENT *items, int n, visitor *visit, void *context)",
    facts: None,
    body: "int sum = 0;\nfor (int i = 0; i < n && sum != 3; i++) sum += visit(context, items + i, items[i]);\nreturn sum;\n",
};

const ASCENDING: Routine = Routine {
    name: "ascending",
    declaration: None,
    signature: "int NAME(const void *a, const void *b)",
    facts: None,
    body: "ELEMENT left = *(const ELEMENT *)a, right = *(const ELEMENT *)b;\nreturn (left > right) - (left < right);\n",
};

impl Generator {
    pub fn function_pointer(&mut self, depth: u32) -> Piece {
        match self.random.below(12) {
            0 => {
                let (items, order) = (self.part(self.element).pointer, self.routine(&ASCENDING));
                let (count, ty) = (self.below(8), self.element);
                Piece::line(format!("qsort({items}, {count}, sizeof({ty}), {order});"))
            }
            1..=3 if self.has_room_for_functions() => self.callback(),
            _ => match (self.helper(), self.helper()) {
                (Some(f), Some(g)) => self.operations(depth, &f, &g),
                _ => self.simple_statement(),
            },
        }
    }

    /// Calls one of two helpers.
    fn operations(&mut self, depth: u32, f: &str, g: &str) -> Piece {
        (self.library).declare(OPERATION.replace("ELEMENT", self.element));
        let (name, arguments) = (self.name("op"), self.helper_arguments());
        let (condition, index) = (self.condition(0), self.below(3));
        let (head, tail) = match self.random.below(8) {
            0..=2 => {
                self.note(Feature::FunctionTable);
                let storage = self.random.pick(&["", "const ", "static const "]);
                let mut head = format!("{storage}operation {name}[] = {{{f}, {g}, &{f}}};");
                if storage.is_empty() {
                    head += &format!("\nif ({condition}) {name}[0] = {name}[1];");
                }
                (head, format!("h ^= {name}[{index}]({arguments});"))
            }
            3 | 4 => self.methods(f, g),
            5 => {
                let chooser = self.translated_chooser(f, g);
                let head = format!("operation {name} = {chooser}({});", self.value(0));
                (head, format!("h ^= {name}({arguments});"))
            }
            // A function that both sides run would have two.
            6 if !self.has(Topic::Hybrid) || self.nesting == 1 => (
                format!("static operation {name} = {g};"),
                format!("h ^= {name}({arguments});\n{name} = ({condition}) ? {f} : {g};"),
            ),
            _ => (
                format!("operation {name} = NULL;\nif ({condition}) {name} = x & 4 ? {f} : {g};"),
                format!("if ({name}) h ^= (*{name})({arguments});\nh += {name} == {g};"),
            ),
        };
        let body = self.closed_block(depth, |_| {});
        Piece::around(format!("{{\n{head}"), body, tail + "\n}")
    }

    /// A function in the current file that returns one of the two.
    fn translated_chooser(&mut self, f: &str, g: &str) -> String {
        let chooser = self.translated_callee("choose");
        let chooser = self.static_twin(&chooser);
        let body = format!("if (x & 1) return {f};\nreturn {g};\n");
        self.define_text(&chooser, "operation NAME(uint32_t x)", &[], &body);
        chooser.name
    }

    fn methods(&mut self, f: &str, g: &str) -> (String, String) {
        self.note(Feature::FunctionField);
        self.declare_type_of(&INVOKE);
        let (m, bias, index) = (self.name("methods"), self.value(0), self.below(2));
        let [a, b, c] = [(); 3].map(|()| self.part(self.element).pointer);
        let head = format!("struct method {m}[2] = {{{{{bias}, {f}, {a}}}, {{.data = {b}}}}};");
        let call = match self.random.one_in(2) {
            true => format!("{}(&{m}[{index}], {c})", self.routine(&INVOKE)),
            false => format!("{m}[{index}].apply({m}[0].data, {c}, x)"),
        };
        (head, format!("{m}[1].apply = {g};\nh ^= {call};"))
    }

    /// All callbacks of a program pass through one function, each with its own type of context.
    fn callback(&mut self) -> Piece {
        self.note(Feature::Callback);
        let (visitor, context) = (self.callee("visit"), self.name("context"));
        let mut facts = vec!["item.length = 1"];
        let mut outline = Outline::default();
        let (start, head, argument, tail);
        if self.random.one_in(3) {
            start = "ELEMENT *cells = context;\n".to_owned();
            outline = self.with_buffers(&["cells"]);
            (head, tail) = (String::new(), String::new());
            argument = self.part(self.element).pointer;
            facts.push(self.size_of_context());
        } else {
            let record = self.record();
            start = format!("{} *own = context;\n", record.ty);
            record.members.behind("own->").add_to(&mut outline.scope);
            let members;
            (head, members) = self.variable_of(&record, &context);
            (argument, tail) = (format!("&{context}"), self.hash_members(&members));
        }
        outline.scope.scalars.push("(*item)".to_owned());
        let end = "{\n*item ^= h;\nreturn h >> 5 & 3;\n}";
        let body = self.body(
            &visitor,
            Outline {
                start: &start,
                end,
                ..outline
            },
        );
        let signature = "int NAME(void *context, ELEMENT *item, uint32_t x)";
        self.define(&visitor, signature, &facts, body);
        let (each, items) = (self.routine(&EACH), self.part(self.element).pointer);
        let (count, name) = (self.below(4), &visitor.name);
        let call = format!("h += {each}({items}, 1 + {count}, {name}, {argument});");
        Piece::line(format!("{{\n{head}{call}\n{tail}}}"))
    }

    /// The length of a `void *` is in bytes.
    fn size_of_context(&self) -> &'static str {
        match self.element {
            "uint8_t" => "context.length = REACH",
            "uint16_t" => r#"context.length = "2 * REACH""#,
            "uint64_t" => r#"context.length = "8 * REACH""#,
            _ => r#"context.length = "4 * REACH""#,
        }
    }
}

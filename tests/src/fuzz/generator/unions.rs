//! Unions that are read through another member than was written, and unions with a tag.

use super::functions::Outline;
use super::records::{Members, Record};
use super::{Generator, REACH, Topic};
use crate::fuzz::census::Feature;
use crate::fuzz::source::Piece;

#[derive(Clone)]
enum Payload {
    Empty,
    Numbers(Members),
    /// The path to an array of `REACH` elements.
    Array(String),
    /// The path to a pointer to as many.
    Pointer(String),
}

#[derive(Clone)]
struct Tagged {
    ty: String,
    /// Each tag's constant, and what goes with it.
    variants: Vec<(String, Payload)>,
}

impl Generator {
    pub fn union(&mut self, depth: u32) -> Piece {
        match self.random.below(8) {
            0 | 1 => self.punning(depth),
            2 => self.punned_array(depth),
            3 => self.punned_pointers(depth),
            _ => self.tagged(depth),
        }
    }

    pub fn punned_union(&mut self) -> Record {
        self.note(Feature::PunnedUnion);
        let size = self.random.pick(&[2, 4, 4, 8, 8, 16]);
        let members = self.tiles(size);
        self.declare_record("union", members)
    }

    fn punning(&mut self, depth: u32) -> Piece {
        let (record, name) = (self.punned_union(), self.name("u"));
        let (mut head, mut members) = self.variable_of(&record, &name);
        let (ty, other) = (&record.ty, self.name("u"));
        let (declaration, prefix) = match self.random.below(4) {
            0 => (format!("{ty} *{other} = &{name};"), format!("{other}->")),
            1 => (
                format!("{ty} {other}[2] = {{{name}, {name}}};"),
                format!("{other}[x & 1]."),
            ),
            _ => (String::new(), format!("{name}.")),
        };
        head += &declaration;
        let in_use = record.members.behind(&prefix);
        if !declaration.is_empty() {
            members = members.and(in_use.clone());
        }
        let body = self.block(depth, |scope| in_use.add_to(scope));
        let tail = self.hash_members(&members);
        Piece::around(format!("{{\n{head}"), body, tail + "}")
    }

    /// Only bytes may alias the elements, so the words are read when no pointer is left.
    fn punned_array(&mut self, depth: u32) -> Piece {
        self.note(Feature::PunnedUnion);
        let (u, ty, from) = (self.name("u"), self.element, self.part(self.element));
        let members = format!(
            "{ty} cells[REACH]; uint8_t bytes[REACH * sizeof({ty})]; uint32_t words[2 * sizeof({ty})];"
        );
        let copy = format!("memcpy({u}.cells, {}, sizeof {u});", from.pointer);
        let head = format!("{{\nunion {{ {members} }} {u};\n{copy}");
        let body = self.block(depth, |scope| {
            scope.add_buffer(&format!("{u}.cells"), ty);
            scope.add_buffer(&format!("{u}.bytes"), "uint8_t");
        });
        let tail = format!("h = h * 31 + {u}.words[0] + {u}.words[x & 1];\n}}");
        Piece::around(head, body, tail)
    }

    fn punned_pointers(&mut self, depth: u32) -> Piece {
        self.note(Feature::PunnedUnion);
        let (u, ty, from) = (self.name("u"), self.element, self.part(self.element));
        let (other, written) = self.random.pick(&[
            ("const ELEMENT *fixed;", "fixed"),
            ("void *untyped;", "untyped"),
            (
                "struct { ELEMENT *data; size_t length; } span;",
                "span.data",
            ),
        ]);
        let other = other.replace("ELEMENT", ty);
        let mut head = format!("{{\nunion {{ uint64_t number; {ty} *pointer; {other} }} {u};\n");
        if self.random.one_in(2) {
            head += &format!("{u}.number = h;\nh += {u}.number >> 3;\n");
        }
        head += &format!("{u}.{written} = {};", from.pointer);
        Piece::around(head, self.using(depth, &format!("{u}.pointer"), ty), "}")
    }

    fn tagged_type(&mut self, may_point: bool) -> Tagged {
        let union = (!self.random.one_in(3)).then(|| self.name("as"));
        let prefix = union
            .as_ref()
            .map(|it| format!("{it}."))
            .unwrap_or_default();
        let (mut text, mut variants) = (String::new(), Vec::new());
        for index in 0..2 + self.random.below(2) {
            let (name, element) = (self.name("m"), self.element);
            let payload = match self.random.below(6) {
                0 if index > 0 => Payload::Empty,
                1 => {
                    text += &format!("{element} {name}[REACH]; ");
                    Payload::Array(format!("{prefix}{name}"))
                }
                2 | 3 if may_point => {
                    text += &format!("{element} *{name}; ");
                    Payload::Pointer(format!("{prefix}{name}"))
                }
                _ => {
                    let member = self.member();
                    text += &format!("{} ", member.text);
                    Payload::Numbers(member.behind(&prefix))
                }
            };
            variants.push((self.name("KIND"), payload));
        }
        let name = self.name("tagged");
        let tags: Vec<_> = variants.iter().map(|it| it.0.as_str()).collect();
        let first = self.random.pick(&["", "", "UNUSED, "]);
        let first = first.replace("UNUSED", &name.to_uppercase());
        let kind = format!("enum {name}_kind");
        let tag = self.random.pick(&[kind.as_str(), "uint8_t", "int"]);
        let union = union.unwrap_or_default();
        (self.library).declare(format!("{kind} {{ {first}{} }};", tags.join(", ")));
        (self.library).declare(format!(
            "struct {name} {{ {tag} tag; union {{ {text}}} {union}; }};"
        ));
        Tagged {
            ty: format!("struct {name}"),
            variants,
        }
    }

    /// Statements that give `target` one of the variants.
    fn construct(&mut self, tagged: &Tagged, target: &str) -> String {
        let count = tagged.variants.len();
        let mut text = format!("switch ((unsigned){} % {count}) {{\n", self.scalar());
        for (index, (tag, payload)) in tagged.variants.iter().enumerate() {
            let mut values = match payload {
                Payload::Empty => Vec::new(),
                Payload::Numbers(members) => self.values_for(members),
                Payload::Array(path) => vec![(path.clone(), format!("{{1, {}}}", self.value(0)))],
                Payload::Pointer(path) => vec![(path.clone(), self.part(self.element).pointer)],
            };
            let at = self.random.pick(&[0, values.len()]);
            values.insert(at, ("tag".to_owned(), tag.clone()));
            text += &match index {
                0 => "default:\n".to_owned(),
                _ => format!("case {index}:\n"),
            };
            if matches!(payload, Payload::Array(_)) || self.random.one_in(2) {
                let fields = values.iter().map(|(path, it)| format!(".{path} = {it}, "));
                let fields: String = fields.collect();
                text += &format!("{target} = ({}){{{fields}}};\n", tagged.ty);
            } else {
                text.extend(
                    values
                        .iter()
                        .map(|(path, it)| format!("{target}.{path} = {it};\n")),
                );
            }
            text += "break;\n";
        }
        text + "}\n"
    }

    /// Statements that give `target` a variant whose numbers come from the `old` one.
    fn transition(&mut self, tagged: &Tagged, old: &Payload, target: &str) -> String {
        let (tag, new) = self.random.pick(&tagged.variants);
        let (Payload::Numbers(old), Payload::Numbers(new)) = (old, new) else {
            return String::new();
        };
        let (Some(source), paths) = (old.integers.last(), [new.integers, new.reals].concat())
        else {
            return String::new();
        };
        let value = format!("{target}.{source} ^ {}", self.value(0));
        match &paths[..] {
            [only] if self.random.one_in(2) => {
                format!("{target}.tag = {tag};\n{target}.{only} = {value};\n")
            }
            _ => format!(
                "{target} = ({}){{{tag}, .{} = {value}}};\n",
                tagged.ty, paths[0]
            ),
        }
    }

    /// Statements that use the payload of `target`, each under a test of its tag.
    fn inspect(&mut self, depth: u32, tagged: &Tagged, target: &str) -> Piece {
        let (uses_switch, element) = (self.random.one_in(2), self.element);
        let mut arms = Vec::new();
        for (tag, payload) in &tagged.variants {
            let (body, mut hash) = match payload {
                Payload::Empty => (Vec::new(), "h++;\n".to_owned()),
                Payload::Numbers(members) => {
                    let members = members.behind(&format!("{target}."));
                    let body = self.block(depth, |scope| members.add_to(scope));
                    (body, self.hash_members(&members))
                }
                Payload::Array(path) | Payload::Pointer(path) => {
                    let pointer = format!("{target}.{path}");
                    let hash = format!("h = h * 31 + {pointer}[x % REACH];\n");
                    (self.using(depth, &pointer, element), hash)
                }
            };
            if self.random.one_in(3) {
                hash += &self.transition(tagged, payload, target);
            }
            arms.push(match uses_switch {
                true => Piece::around(format!("case {tag}:"), body, hash + "break;"),
                false => {
                    let test = match self.random.below(4) {
                        0 => format!("if ({target}.tag != {tag}) h--;\nelse {{"),
                        1 => format!("if (({}) && {tag} == {target}.tag) {{", self.condition(0)),
                        _ => format!("if ({target}.tag == {tag}) {{"),
                    };
                    Piece::around(test, body, hash + "}")
                }
            });
        }
        match uses_switch {
            true => Piece::around(format!("switch ({target}.tag) {{"), arms, "}"),
            false => Piece::around("{", arms, "}"),
        }
    }

    fn tagged(&mut self, depth: u32) -> Piece {
        self.note(Feature::TaggedUnion);
        let is_passed = self.has_room_for_functions() && self.random.one_in(2);
        // The manifest cannot describe a pointer in a union.
        let tagged = self.tagged_type(!(is_passed && self.has(Topic::Hybrid)));
        let (ty, t) = (&tagged.ty, self.name("t"));
        let (mut head, mut target) = (format!("{{\n{ty} {t};\n"), t.clone());
        head += &self.construct(&tagged, &t);
        let other = self.name("t");
        match self.random.below(4) {
            0 => {
                head += &format!("{ty} {other}[2];\n{other}[0] = {t};\n");
                head += &self.construct(&tagged, &format!("{other}[1]"));
                head += &format!("{ty} *{t}_chosen = &{other}[{}];\n", self.below(2));
                target = format!("(*{t}_chosen)");
            }
            1 => {
                head += &format!("{ty} {other};\nmemcpy(&{other}, &{t}, sizeof {t});\n");
                target = other;
            }
            _ => {}
        }
        let mut body = Vec::new();
        if is_passed {
            body.push(self.pass_tagged(&tagged, &target));
        }
        body.push(self.inspect(depth.min(u32::from(!is_passed)), &tagged, &target));
        Piece::around(head, body, "}")
    }

    /// Calls a function that uses the union, and may give it another variant.
    fn pass_tagged(&mut self, tagged: &Tagged, target: &str) -> Piece {
        let (function, x) = (self.callee("change"), self.value(0));
        let (ty, name) = (&tagged.ty, &function.name);
        let (signature, facts, parameter, end, call) = match self.random.one_in(2) {
            true => (
                format!("uint64_t NAME({ty} *t, uint32_t x)"),
                &["t.length = 1"][..],
                "(*t)",
                "return h;",
                format!("h ^= {name}(&{target}, {x});"),
            ),
            false => (
                format!("{ty} NAME({ty} t, uint64_t *out, uint32_t x)"),
                &["out.length = 1"][..],
                "t",
                "{\n*out ^= h;\nreturn t;\n}",
                format!(
                    "{{\nuint64_t out = 0;\n{target} = {name}({target}, &out, {x});\nh ^= out;\n}}"
                ),
            ),
        };
        // A pointer to the function's own arrays would dangle.
        let mut lasting = tagged.clone();
        (lasting.variants).retain(|it| !matches!(it.1, Payload::Pointer(_)));
        let outline = Outline {
            end,
            ..Outline::default()
        };
        let body = self.body_of(&function, outline, REACH, |this| {
            let mut statements = vec![this.inspect(0, tagged, parameter)];
            if !lasting.variants.is_empty() {
                let (condition, change) = (this.condition(0), this.construct(&lasting, parameter));
                statements.push(Piece::line(format!("if ({condition}) {{\n{change}}}")));
            }
            statements
        });
        self.define(&function, &signature, facts, body);
        Piece::line(call)
    }
}

//! Calls of new functions, one for each way in which C passes data. The callee may be in another file,
//! and in a hybrid it is mostly on the other side.

use super::functions::Outline;
use super::linkage::{Function, Linkage};
use super::{Generator, REACH, Topic};
use crate::fuzz::census::Feature;
use crate::fuzz::source::Piece;

impl Generator {
    pub fn interface(&mut self, depth: u32) -> Piece {
        match self.random.below(14) {
            0 => self.pass_numbers(),
            1 | 11 => self.pass_record(depth),
            12 => self.recursion(),
            2 | 3 => self.write_through_const(),
            4 | 5 => self.keep(depth),
            6 => self.return_part(depth),
            7 => self.return_static(depth),
            8 | 9 => self.hand_over(depth),
            10 => self.handle(depth),
            _ => {
                let helper = self.new_helper();
                Piece::line(format!("h ^= {helper}({});", self.helper_arguments()))
            }
        }
    }

    fn note_in_c(&mut self, callee: &Function, feature: Feature) {
        if callee.stays_c {
            self.note(feature);
        }
    }

    /// There may be more than the registers hold.
    fn pass_numbers(&mut self) -> Piece {
        let function = self.callee("compute");
        let mut outline = Outline::default();
        let (mut parameters, mut arguments) = (String::new(), String::new());
        for _ in 0..1 + self.random.below(10) {
            let name = self.name("a");
            let (ty, value, list) = match self.has(Topic::Floats) && self.random.one_in(2) {
                true => (self.real_type(), self.real(1), &mut outline.scope.reals),
                false => (
                    self.integer_type(),
                    self.value(0),
                    &mut outline.scope.scalars,
                ),
            };
            parameters += &format!("{ty} {name}, ");
            arguments += &format!("{value}, ");
            list.push(name);
        }
        let mut call = format!("{}({arguments}{})", function.name, self.value(0));
        let mut result = self.integer_type();
        if self.has(Topic::Floats) && self.random.one_in(2) {
            (result, call) = (self.real_type(), self.bits_of(&call));
        }
        let body = self.body(&function, outline);
        let signature = format!("{result} NAME({parameters}uint32_t x)");
        self.define(&function, &signature, &[], body);
        Piece::line(format!("h ^= {call};"))
    }

    fn pass_record(&mut self, depth: u32) -> Piece {
        let record = match self.has(Topic::Unions) && self.random.one_in(2) {
            true => self.punned_union(),
            false => self.record(),
        };
        let (function, s, x) = (self.callee("update"), self.name("s"), self.value(0));
        let (mut head, mut members) = self.variable_of(&record, &s);
        let (ty, name) = (&record.ty, &function.name);
        let mut outline = Outline::default();
        let (signature, prefix, fact, call);
        if self.random.one_in(3) {
            head += &format!("{ty} {s}_all[3] = {{{s}, {s}, {s}}};\n");
            members = record.members.behind(&format!("{s}_all[x % 3]."));
            signature = format!("uint64_t NAME({ty} *s, uint32_t x)");
            (prefix, fact) = ("s[x & 1].", "s.length = 2");
            call = format!("h ^= {name}({s}_all + {}, {x});", self.below(2));
        } else if self.random.one_in(2) {
            signature = format!("uint64_t NAME({ty} *s, uint32_t x)");
            (prefix, fact) = ("s->", "s.length = 1");
            call = format!("h ^= {name}(&{s}, {x});");
        } else {
            signature = format!("{ty} NAME({ty} s, uint64_t *out, uint32_t x)");
            (prefix, fact) = ("s.", "out.length = 1");
            outline.end = "{\n*out ^= h;\nreturn s;\n}";
            call = format!("{s} = {name}({s}, &h, {x});");
        }
        record.members.behind(prefix).add_to(&mut outline.scope);
        let body = self.body(&function, outline);
        self.define(&function, &signature, &[fact], body);
        let tail = self.hash_members(&members) + "}";
        let body = self.block(depth, |scope| members.add_to(scope));
        Piece::around(format!("{{\n{head}{call}"), body, tail)
    }

    /// Two functions call each other, with their own arrays and with their callers'.
    fn recursion(&mut self) -> Piece {
        let (mut outer, name) = (self.callee("descend"), self.name("relay"));
        let mut inner = self.place(name, self.has(Topic::Hybrid) && !outer.stays_c);
        (outer.linkage, inner.linkage) = (Linkage::External, Linkage::External);
        let signature = "uint64_t NAME(ELEMENT *a, ELEMENT *b, int levels, uint32_t x)";
        let facts = ["a.length = REACH", "b.length = REACH"];
        let relay = format!(
            "b[levels] ^= a[0];\nreturn {}(b, a, levels - 1, x + 1);",
            outer.name
        );
        self.define_text(&inner, signature, &facts, &relay);
        let start = format!(
            "ELEMENT own[REACH] = {{x, 1}};\nif (levels) h += {}(own, x & 1 ? a : b, levels, x);\n",
            inner.name
        );
        let outline = Outline {
            start: &start,
            ..self.with_buffers(&["own", "a", "b"])
        };
        let body = self.body(&outer, outline);
        self.define(&outer, signature, &facts, body);
        let [a, b] = [(); 2].map(|()| self.part(self.element).pointer);
        Piece::line(format!(
            "h ^= {}({a}, {b}, 2, {});",
            outer.name,
            self.value(0)
        ))
    }

    /// No buffer is itself `const`, so this is defined.
    fn write_through_const(&mut self) -> Piece {
        let function = self.callee("scribble");
        self.note_in_c(&function, Feature::CWritesThroughConst);
        let start = self.random.pick(&[
            "ELEMENT *a = (ELEMENT *)from;\n",
            "ELEMENT *a;\nmemcpy(&a, &from, sizeof a);\n",
            "union { const ELEMENT *fixed; ELEMENT *free; } both = {from};\nELEMENT *a = both.free;\n",
            "const void *untyped = from;\nELEMENT *a = (void *)untyped;\n",
        ]);
        let outline = Outline {
            start,
            end: "{\na[n - 1] ^= h;\nreturn h;\n}",
            ..self.with_buffers(&["a"])
        };
        let body = self.body(&function, outline);
        let signature = "uint64_t NAME(const ELEMENT *from, size_t n, uint32_t x)";
        self.define(&function, signature, &[r#"from.length = "n""#], body);
        let (part, x) = (self.part(self.element), self.value(0));
        let (name, pointer, length) = (function.name, part.pointer, part.length);
        Piece::line(format!("h ^= {name}({pointer}, {length}, {x});"))
    }

    /// One function stores a pointer, and another uses it after the caller has used the memory.
    fn keep(&mut self, depth: u32) -> Piece {
        let (keeper, kept, ty) = (self.callee("keep"), self.name("kept"), self.element);
        self.note_in_c(&keeper, Feature::CKeeps);
        let (pointer, x) = (self.part(ty).pointer, self.value(0));
        let mut head = "{\n".to_owned();
        let (user, place, parameter, argument, facts);
        if self.random.one_in(3) {
            (self.library).declare(format!("struct holder {{ int uses; {ty} *data; }};"));
            head += &format!("struct holder {kept} = {{0}};\n");
            (user, place) = (self.callee("use"), "holder->data".to_owned());
            (parameter, argument) = ("struct holder *holder, ", format!("&{kept}, "));
            facts = vec!["holder.length = 1", r#""holder->data".length = REACH"#];
        } else {
            let (declaration, path) = self.random.pick(&[
                ("ELEMENT *NAME", "NAME"),
                ("ELEMENT *NAME[2]", "NAME[1]"),
                ("struct { int uses; ELEMENT *data; } NAME", "NAME.data"),
            ]);
            let declaration = declaration.replace("NAME", &kept).replace("ELEMENT", ty);
            (self.library).declare_in(keeper.file, format!("static {declaration};"));
            // The two sides cannot share a global pointer.
            (user, place) = (self.beside(&keeper, "use"), path.replace("NAME", &kept));
            (parameter, argument, facts) = ("", String::new(), Vec::new());
        }
        let store = self.random.pick(&[
            "PLACE = p;\n",
            "memcpy(&PLACE, &p, sizeof p);\n",
            "ELEMENT **slot = &PLACE;\n*slot = &p[0];\n",
            "void *untyped = p + 1;\nPLACE = (ELEMENT *)untyped - 1;\n",
        ]);
        let signature = format!("void NAME({parameter}ELEMENT *p)");
        let all_facts = [&facts[..], &["p.length = REACH"]].concat();
        self.define_text(
            &keeper,
            &signature,
            &all_facts,
            &store.replace("PLACE", &place),
        );
        let outline = Outline {
            end: &format!("{{\n{place}[x % REACH] ^= h;\nreturn h + {place}[0];\n}}"),
            ..self.with_buffers(&[&place])
        };
        let body = self.body(&user, outline);
        let signature = format!("uint64_t NAME({parameter}uint32_t x)");
        self.define(&user, &signature, &facts, body);
        head += &format!("{}({argument}{pointer});", keeper.name);
        let tail = format!("h ^= {}({argument}{x});\n}}", user.name);
        Piece::around(head, self.closed_block(depth, |_| {}), tail)
    }

    fn return_part(&mut self, depth: u32) -> Piece {
        let (function, p, ty) = (self.callee("find"), self.name("found"), self.element);
        self.note_in_c(&function, Feature::CReturns);
        let outline = Outline {
            end: "return h % 7 == 3 ? NULL : a + h % (n - REACH + 1);",
            ..self.with_buffers(&["a"])
        };
        let body = self.body(&function, outline);
        let signature = "ELEMENT *NAME(ELEMENT *a, size_t n, uint32_t x)";
        let facts = [r#"a.length = "n""#, r#"return.within = "a""#];
        self.define(&function, signature, &facts, body);
        let (whole, x) = (self.buffer_of(ty), self.value(0));
        let (name, start, length) = (function.name, whole.pointer, whole.length);
        let head = format!(
            "{{\n{ty} *{p} = {name}({start}, {length}, {x});\nif ({p}) {{\nh += {p} - {start};"
        );
        Piece::around(head, self.using(depth, &p, ty), "}\n}")
    }

    fn return_static(&mut self, depth: u32) -> Piece {
        let (function, p, ty) = (self.callee("lend"), self.name("lent"), self.element);
        self.note_in_c(&function, Feature::CReturns);
        let store = self.name("store");
        let declaration = format!("static {ty} {store}[2 * REACH] = {{5, 6}};");
        self.library.declare_in(function.file, declaration);
        let body = format!("{store}[x % REACH] ^= {store}[REACH] ^ x;\nreturn {store} + x % 3;\n");
        let facts = ["return.length = REACH"];
        self.define_text(&function, "ELEMENT *NAME(uint32_t x)", &facts, &body);
        let (name, x) = (function.name, self.value(0));
        let head = format!("{{\n{ty} *{p} = {name}({x});");
        let tail = format!("h += {name}(x)[1];\nh ^= {p}[x % REACH];\n}}");
        Piece::around(head, self.using(depth, &p, ty), tail)
    }

    /// Memory is allocated, perhaps grown, and freed, each by the caller or by a callee.
    fn hand_over(&mut self, depth: u32) -> Piece {
        let (p, ty) = (self.name("owned"), self.element);
        let mut head = format!("{{\n{ty} *{p};\n{}", self.allocation(&p));
        if self.random.one_in(3) {
            let function = self.callee("grow");
            let body =
                "p = realloc(p, n * sizeof *p);\nif (!p) abort();\np[n - 1] = p[0];\nreturn p;\n";
            let facts = ["p.length = REACH", r#"return.length = "n""#];
            self.define_text(
                &function,
                "ELEMENT *NAME(ELEMENT *p, size_t n)",
                &facts,
                body,
            );
            head += &format!("{p} = {}({p}, 40);\nh += {p}[39];\n", function.name);
        }
        let body = self.closed_block(depth, |scope| scope.add_buffer(&p, ty));
        if self.random.one_in(3) {
            return Piece::around(head, body, format!("h ^= {p}[x % REACH];\nfree({p});\n}}"));
        }
        let function = self.callee("release");
        self.note_in_c(&function, Feature::CFrees);
        let end = self.random.pick(&[
            "{\nh += p[1];\nfree(p);\nreturn h;\n}",
            "{\nvoid *untyped = p;\nh += p[2];\nfree(untyped);\nreturn h;\n}",
            "{\nh += p[3];\nfree(realloc(p, 100));\nreturn h;\n}",
        ]);
        let outline = Outline {
            end,
            ..self.with_buffers(&["p"])
        };
        let release = self.body(&function, outline);
        let signature = "uint64_t NAME(ELEMENT *p, uint32_t x)";
        self.define(&function, signature, &["p.length = REACH"], release);
        Piece::around(head, body, format!("h ^= {}({p}, x);\n}}", function.name))
    }

    /// Statements that point `p` at `REACH` new elements.
    fn allocation(&mut self, p: &str) -> String {
        let allocate = |p| format!("{p} = calloc({REACH}, sizeof *{p});\nif (!{p}) abort();\n");
        if self.random.one_in(3) {
            return allocate(p);
        }
        let function = self.callee("make");
        self.note_in_c(&function, Feature::CReturns);
        let (name, x) = (&function.name, self.value(0));
        let (signature, facts, end, call) = match self.random.one_in(2) {
            true => (
                "ELEMENT *NAME(uint32_t x)",
                &["return.length = REACH"][..],
                "return p;\n",
                format!("{p} = {name}({x});\n"),
            ),
            false => (
                "void NAME(ELEMENT **out, uint32_t x)",
                &["out.length = 1", r#""*out".length = REACH"#][..],
                "*out = p;\n",
                format!("{p} = NULL;\n{name}(&{p}, {x});\n"),
            ),
        };
        let body = format!("ELEMENT *p;\n{}p[x % REACH] = x;\n{end}", allocate("p"));
        self.define_text(&function, signature, facts, &body);
        call
    }

    /// A struct that is complete in one file, and that the caller only carries.
    fn handle(&mut self, depth: u32) -> Piece {
        let (user, tag, p) = (self.callee("feed"), self.name("handle"), self.name("p"));
        let (opener, closer) = (self.beside(&user, "open_"), self.beside(&user, "close_"));
        let (ty, member) = (format!("struct {tag}"), self.member());
        self.library.declare(format!("{ty};"));
        let (text, element) = (&member.text, self.element);
        let definition = format!("{ty} {{ {text} {element} cells[REACH]; }};");
        self.library.declare_in(user.file, definition);

        let body = format!("{ty} *p = calloc(1, sizeof *p);\nif (!p) abort();\nreturn p;\n");
        let signature = format!("{ty} *NAME(void)");
        self.define_text(&opener, &signature, &[], &body);
        let mut outline = self.with_buffers(&["p->cells"]);
        member.behind("p->").add_to(&mut outline.scope);
        let body = self.body(&user, outline);
        self.define(
            &user,
            &format!("uint64_t NAME({ty} *p, uint32_t x)"),
            &[],
            body,
        );
        self.define_text(&closer, &format!("void NAME({ty} *p)"), &[], "free(p);\n");

        let [first, second] =
            [(); 2].map(|()| format!("h ^= {}({p}, {});", user.name, self.value(0)));
        let head = format!("{{\n{ty} *{p} = {}();\n{first}", opener.name);
        let tail = format!("{second}\n{}({p});\n}}", closer.name);
        Piece::around(head, self.closed_block(depth, |_| {}), tail)
    }
}

//! Small functions with a fixed text, each defined when it is first called.

use super::linkage::{Function, Linkage};
use super::{Generator, Topic};

pub struct Routine {
    pub name: &'static str,
    /// A type that it needs, for the header.
    pub declaration: Option<&'static str>,
    pub signature: &'static str,
    /// What the manifest says of its pointers. With `None`, Rust could not call it in C.
    pub facts: Option<&'static [&'static str]>,
    pub body: &'static str,
}

pub const TAIL: Routine = Routine {
    name: "tail",
    declaration: Some("struct span { ELEMENT *data; size_t length; };"),
    signature: "struct span NAME(struct span s)",
    facts: Some(&[r#""return.data".within = "s.data""#]),
    body: "s.data++;\ns.length--;\nreturn s;\n",
};

pub const PUMP: Routine = Routine {
    name: "pump",
    declaration: Some("struct stream { const ELEMENT *in; ELEMENT *out; unsigned left; };"),
    signature: "void NAME(struct stream *s)",
    facts: Some(&[
        r#""s->in".length = "s->left""#,
        r#""s->out".length = "s->left""#,
    ]),
    body: "if (s->left == 0) return;\n*s->out++ ^= *s->in++ >> 1;\ns->left--;\n",
};

pub const COPY_OF: Routine = Routine {
    name: "copy_of",
    declaration: None,
    signature: "ELEMENT *NAME(const ELEMENT *from, size_t n)",
    facts: Some(&[r#"from.length = "n""#, r#"return.length = "n""#]),
    body: "ELEMENT *to = malloc(n * sizeof *to);\nif (!to) abort();\nmemcpy(to, from, n * sizeof *to);\nreturn to;\n",
};

pub const CONSUME: Routine = Routine {
    name: "consume",
    declaration: None,
    signature: "uint64_t NAME(ELEMENT *owned)",
    facts: Some(&["owned.length = REACH"]),
    body: "uint64_t sum = (uint64_t)owned[0] + owned[REACH - 1];\nfree(owned);\nreturn sum;\n",
};

pub const BLEND: Routine = Routine {
    name: "blend",
    declaration: None,
    signature: "void NAME(ELEMENT *a, ELEMENT *b, size_t n)",
    facts: Some(&[r#"a.length = "n""#, r#"b.length = "n""#]),
    body: "for (size_t i = 0; i < n; i++) a[i] ^= b[n - 1 - i] >> 1;\n",
};

pub const TRADE: Routine = Routine {
    name: "trade",
    declaration: None,
    signature: "void NAME(ELEMENT *a, ELEMENT *b, unsigned n)",
    facts: Some(&[r#"a.length = "n + 1""#, r#"b.length = "n""#]),
    body: "for (unsigned i = 0; i < n; i++) {\nELEMENT held = a[i + 1];\na[i + 1] = b[i];\nb[i] = held >> 1;\n}\n",
};

pub const FIND_ODD: Routine = Routine {
    name: "find_odd",
    declaration: None,
    signature: "ELEMENT *NAME(ELEMENT *p, size_t n)",
    facts: Some(&[r#"p.length = "n""#, r#"return.within = "p""#]),
    body: "for (; n > 0; n--, p++)\nif (*p & 1) return p;\nreturn NULL;\n",
};

pub const NEXT: Routine = Routine {
    name: "next",
    declaration: None,
    signature: "ELEMENT NAME(ELEMENT **cursor)",
    facts: None,
    body: "return *(*cursor)++;\n",
};

impl Generator {
    /// Makes a routine callable from the current function, and gives its name.
    pub fn routine(&mut self, routine: &Routine) -> &'static str {
        let file = self.current.file;
        let copies = self.routines.iter().filter(|it| it.name == routine.name);
        let copies: Vec<_> = copies.collect();
        let function = match copies.first() {
            _ if copies.iter().any(|it| it.is_visible_in(file)) => return routine.name,
            Some(&other) => self.static_twin(other),
            None => self.place_routine(routine),
        };
        self.declare_type_of(routine);
        let facts = routine.facts.unwrap_or_default();
        self.define_text(&function, routine.signature, facts, routine.body);
        self.routines.push(function);
        routine.name
    }

    pub fn declare_type_of(&mut self, routine: &Routine) {
        if let Some(declaration) = routine.declaration {
            (self.library).declare(declaration.replace("ELEMENT", self.element));
        }
    }

    fn place_routine(&mut self, routine: &Routine) -> Function {
        let stays_c = self.has(Topic::Hybrid) && routine.facts.is_some() && self.random.one_in(2);
        let mut function = self.place(routine.name.to_owned(), stays_c);
        if self.has(Topic::Files) && !stays_c && self.random.one_in(3) {
            function.linkage = Linkage::Inline;
        }
        function
    }
}

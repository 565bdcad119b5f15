//! Which file each function is in, whether it stays C, and the manifest that says so.

use std::collections::BTreeSet;

use super::random::Random;
use super::{Generator, REACH, Topic};
use crate::fuzz::census::Census;
use crate::fuzz::sample::Sample;
use crate::fuzz::source::Piece;

const HEADER: &str = "shared.h";

#[derive(Clone, Copy, PartialEq)]
pub enum Linkage {
    Static,
    External,
    /// `static inline`, in the header.
    Inline,
}

#[derive(Clone)]
pub struct Function {
    pub name: String,
    pub file: usize,
    pub linkage: Linkage,
    pub stays_c: bool,
}

impl Function {
    pub fn entry() -> Self {
        Self {
            name: "run".to_owned(),
            file: 0,
            linkage: Linkage::External,
            stays_c: false,
        }
    }

    pub fn is_visible_in(&self, file: usize) -> bool {
        self.linkage != Linkage::Static || self.file == file
    }
}

/// How a hybrid says which functions stay C.
#[derive(Clone, Copy, PartialEq)]
enum Cut {
    Names,
    LastFile,
    /// They have inline assembly, and the manifest has `on-unsupported`.
    Assembly,
}

pub struct Library {
    header: Vec<Piece>,
    files: Vec<Vec<Piece>>,
    cut: Option<Cut>,
    opaque: BTreeSet<String>,
    facts: BTreeSet<String>,
    needs_math: bool,
}

impl Library {
    pub fn new(random: &mut Random, topics: &[Topic]) -> Self {
        let (files, cuts) = match topics.contains(&Topic::Files) {
            true => (2 + random.below(2), [Cut::Names, Cut::LastFile]),
            false => (1, [Cut::Names, Cut::Names]),
        };
        let cut = random.pick(&[&cuts[..], &[Cut::Assembly]].concat());
        Self {
            header: Vec::new(),
            files: vec![Vec::new(); files],
            cut: topics.contains(&Topic::Hybrid).then_some(cut),
            opaque: BTreeSet::new(),
            facts: BTreeSet::new(),
            needs_math: topics.contains(&Topic::Floats),
        }
    }

    pub fn file_count(&self) -> usize {
        self.files.len()
    }

    /// Adds to the header, unless it has this already.
    pub fn declare(&mut self, text: impl Into<String>) {
        declare_once(&mut self.header, text.into());
    }

    /// Adds to a file, unless it has this already.
    pub fn declare_in(&mut self, file: usize, text: impl Into<String>) {
        declare_once(&mut self.files[file], text.into());
    }

    pub fn finish(mut self, census: Census) -> Sample {
        if self.cut == Some(Cut::LastFile) {
            self.opaque.insert(file_name(self.files.len() - 1));
        }
        let mut manifest = Vec::new();
        if self.cut == Some(Cut::Assembly) {
            manifest.push(Piece::line("on-unsupported = \"opaque\""));
        }
        if !self.opaque.is_empty() {
            let entries = self.opaque.iter().map(|it| Piece::line(format!("{it:?},")));
            manifest.push(Piece::around("opaque = [", entries.collect(), "]"));
        }
        // No seed breaks what the C relies on, but reading the C cannot always prove that.
        manifest.extend(self.cut.map(|_| Piece::line("functions.run.safe = true")));
        manifest.extend(self.facts.into_iter().map(Piece::line));

        let mut system = vec!["stddef", "stdint", "stdlib", "string"];
        system.extend(self.needs_math.then_some("math"));
        let includes = system.iter().map(|it| format!("#include <{it}.h>\n"));
        let head = format!("{}#define REACH {REACH}", includes.collect::<String>());
        if let [only] = &mut self.files[..] {
            self.header.append(only);
            let whole = Piece::around(head, self.header, "");
            return Sample::new(vec![(file_name(0), whole)], manifest, census);
        }
        let mut files = vec![(HEADER.to_owned(), Piece::around(head, self.header, ""))];
        for (index, items) in self.files.into_iter().enumerate().rev() {
            let include = format!("#include {HEADER:?}");
            files.push((file_name(index), Piece::around(include, items, "")));
        }
        Sample::new(files, manifest, census)
    }
}

fn file_name(index: usize) -> String {
    format!("part{index}.c")
}

fn declare_once(items: &mut Vec<Piece>, text: String) {
    let item = Piece::line(text);
    if !items.contains(&item) {
        items.push(item);
    }
}

impl Generator {
    /// A place for a function that the current one is to call. In a hybrid it is mostly on the other side.
    pub fn callee(&mut self, stem: &str) -> Function {
        let crosses = !self.random.one_in(4);
        let stays_c = self.library.cut.is_some() && self.current.stays_c != crosses;
        let name = self.name(stem);
        self.place(name, stays_c)
    }

    /// For a function whose signature cannot cross from Rust into C.
    pub fn translated_callee(&mut self, stem: &str) -> Function {
        let name = self.name(stem);
        self.place(name, false)
    }

    pub fn place(&mut self, name: String, stays_c: bool) -> Function {
        let count = self.library.file_count();
        let file = match self.library.cut {
            Some(Cut::LastFile) if stays_c => count - 1,
            Some(Cut::LastFile) => self.random.below(count - 1),
            _ => self.random.below(count),
        };
        let linkage = match file == self.current.file && !self.random.one_in(4) {
            true => Linkage::Static,
            false => Linkage::External,
        };
        Function {
            name,
            file,
            linkage,
            stays_c,
        }
    }

    /// In the same file as `other`, and on the same side.
    pub fn beside(&mut self, other: &Function, stem: &str) -> Function {
        Function {
            name: self.name(stem),
            ..other.clone()
        }
    }

    /// A `static` function of the current file, with the same name as `other`. The manifest cannot tell
    /// them apart by name.
    pub fn static_twin(&self, other: &Function) -> Function {
        let file = self.current.file;
        Function {
            name: other.name.clone(),
            file,
            linkage: Linkage::Static,
            stays_c: match self.library.cut {
                Some(Cut::LastFile) => file == self.library.file_count() - 1,
                _ => other.stays_c,
            },
        }
    }

    /// `signature` has `NAME` for the function's name. `facts` are about its pointers, as in the manifest.
    pub fn define(&mut self, function: &Function, signature: &str, facts: &[&str], body: Piece) {
        let Function { name, file, .. } = function;
        let signature = signature.replace("NAME", name);
        let signature = signature.replace("ELEMENT", self.element);
        let library = &mut self.library;
        let mut opening = format!("{signature} {{\n");
        match library.cut.filter(|_| function.stays_c) {
            Some(Cut::Names) => drop(library.opaque.insert(name.clone())),
            Some(Cut::Assembly) => opening += "__asm__ volatile(\"nop\");\n",
            Some(Cut::LastFile) | None => {}
        }
        for fact in facts.iter().filter(|_| library.cut.is_some()) {
            // A call into C must be right without the lengths of its parameters.
            let is_optional =
                function.stays_c && !fact.starts_with('"') && !fact.starts_with("return");
            if !(is_optional && self.random.one_in(2)) {
                let fact = fact.replace("REACH", &REACH.to_string());
                library
                    .facts
                    .insert(format!("functions.{name}.pointers.{fact}"));
            }
        }
        (self.census).add_function(name, *file, function.stays_c, &body.to_string());
        let (items, prefix) = match function.linkage {
            Linkage::Static => (&mut library.files[*file], "static "),
            Linkage::Inline => (&mut library.header, "static inline "),
            Linkage::External => {
                library.declare(format!("{signature};"));
                (&mut library.files[*file], "")
            }
        };
        items.push(body.wrapped(&format!("{prefix}{opening}"), "}"));
    }

    /// A function without random statements.
    pub fn define_text(
        &mut self,
        function: &Function,
        signature: &str,
        facts: &[&str],
        body: &str,
    ) {
        let body = Piece::line(body.replace("ELEMENT", self.element));
        self.define(function, signature, facts, body);
    }
}

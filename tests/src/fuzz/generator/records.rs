//! Random structs and unions of numbers, and the paths to those numbers.

use super::{Generator, Scope, Topic};

/// Declarations of members.
#[derive(Clone, Default)]
pub struct Members {
    pub text: String,
    pub integers: Vec<String>,
    /// These may overlap integers, so no NaN may be stored in them: C leaves its bits open.
    pub reals: Vec<String>,
}

impl Members {
    fn integers(text: String, integers: Vec<String>) -> Self {
        Self {
            text,
            integers,
            reals: Vec::new(),
        }
    }

    pub fn and(mut self, other: Members) -> Self {
        self.text = format!("{} {}", self.text, other.text).trim().to_owned();
        self.integers.extend(other.integers);
        self.reals.extend(other.reals);
        self
    }

    /// With each path starting from `prefix`, such as `s.` or `p->`.
    pub fn behind(&self, prefix: &str) -> Self {
        let prefixed = |paths: &[String]| paths.iter().map(|it| format!("{prefix}{it}")).collect();
        Self {
            text: self.text.clone(),
            integers: prefixed(&self.integers),
            reals: prefixed(&self.reals),
        }
    }

    /// One member, a `struct` or a `union`, that holds these. It is anonymous without a name.
    pub fn nested(self, keyword: &str, name: Option<String>) -> Self {
        let prefix = name.as_ref().map(|it| format!("{it}."));
        Self {
            text: format!(
                "{keyword} {{ {} }} {};",
                self.text,
                name.unwrap_or_default()
            ),
            ..self.behind(&prefix.unwrap_or_default())
        }
    }

    pub fn add_to(&self, scope: &mut Scope) {
        scope.scalars.extend(self.integers.iter().cloned());
    }
}

/// A type in the header.
pub struct Record {
    pub ty: String,
    pub members: Members,
}

impl Generator {
    pub fn record(&mut self) -> Record {
        let mut members = self.integer_member();
        for _ in 0..1 + self.random.below(2) {
            members = members.and(match self.has(Topic::Unions) && self.random.one_in(2) {
                true => self.nested_union(8),
                false => self.member(),
            });
        }
        self.declare_record("struct", members)
    }

    pub fn declare_record(&mut self, keyword: &str, members: Members) -> Record {
        let (name, text) = (self.name("record"), &members.text);
        let (declaration, ty) = match self.random.one_in(3) {
            true => (format!("typedef {keyword} {{ {text} }} {name};"), name),
            false => (
                format!("{keyword} {name} {{ {text} }};"),
                format!("{keyword} {name}"),
            ),
        };
        self.library.declare(declaration);
        Record { ty, members }
    }

    fn integer_member(&mut self) -> Members {
        let (ty, name) = (self.integer_type(), self.name("m"));
        Members::integers(format!("{ty} {name};"), vec![name])
    }

    fn real_member(&mut self, ty: &str) -> Members {
        let name = self.name("m");
        Members {
            text: format!("{ty} {name};"),
            integers: Vec::new(),
            reals: vec![name],
        }
    }

    fn array_member(&mut self, element: &str, length: usize) -> Members {
        let name = self.name("m");
        let paths = (0..length).map(|index| format!("{name}[{index}]"));
        Members::integers(format!("{element} {name}[{length}];"), paths.collect())
    }

    /// A struct of bit-fields that fill 32 bits.
    fn bit_fields(&mut self) -> Members {
        let (low, high, width) = (self.name("m"), self.name("m"), 1 + self.random.below(31));
        let ty = self.random.pick(&["unsigned", "signed"]);
        let text = format!("{ty} {low} : {width}; unsigned {high} : {};", 32 - width);
        self.nest("struct", Members::integers(text, vec![low, high]))
    }

    fn nest(&mut self, keyword: &str, members: Members) -> Members {
        let name = (!self.random.one_in(3)).then(|| self.name("m"));
        members.nested(keyword, name)
    }

    /// One member, whose numbers do not overlap.
    pub fn member(&mut self) -> Members {
        match self.random.below(7) {
            0 => {
                let element = self.integer_type();
                self.array_member(element, 2)
            }
            1 => self.bit_fields(),
            2 => {
                let both = self.integer_member().and(self.member());
                self.nest("struct", both)
            }
            3 => {
                let ty = self.real_type();
                self.real_member(ty)
            }
            _ => self.integer_member(),
        }
    }

    /// One member of exactly `size` bytes, a power of two. Without padding, every bit has a value.
    fn tile(&mut self, size: usize) -> Members {
        let sign = self.random.pick(&["u", ""]);
        match (self.random.below(7), size) {
            (0 | 1, 4) => self.real_member("float"),
            (0 | 1, 8) => self.real_member("double"),
            (2, 4) => self.bit_fields(),
            (3, 2..) => {
                let length = self.random.pick(&[2, size.min(4)]);
                self.array_member(&format!("{sign}int{}_t", 8 * size / length), length)
            }
            (4, 4) => self.nested_union(size),
            (5, 2..) | (_, 16..) => {
                let halves = self.tile(size / 2).and(self.tile(size / 2));
                self.nest("struct", halves)
            }
            _ => {
                let name = self.name("m");
                Members::integers(format!("{sign}int{}_t {name};", 8 * size), vec![name])
            }
        }
    }

    /// The members of a union that can be written through one and read through another.
    pub fn tiles(&mut self, size: usize) -> Members {
        let mut members = Members::default();
        for _ in 0..2 + self.random.below(2) {
            members = members.and(self.tile(size));
        }
        members
    }

    fn nested_union(&mut self, size: usize) -> Members {
        let members = self.tiles(size);
        self.nest("union", members)
    }

    /// A value for each of the numbers.
    pub fn values_for(&mut self, members: &Members) -> Vec<(String, String)> {
        let mut values = Vec::new();
        for path in &members.integers {
            values.push((path.clone(), self.value(0)));
        }
        for path in &members.reals {
            values.push((path.clone(), self.real_without_nan()));
        }
        values
    }

    /// Statements that assign a few of the numbers.
    pub fn assign_some(&mut self, members: &Members) -> String {
        let values = self.values_for(members);
        let chosen = (0..values.len().min(3)).map(|_| self.random.pick(&values));
        chosen
            .map(|(path, value)| format!("{path} = {value};\n"))
            .collect()
    }

    /// Declares a variable in which every number has a value.
    pub fn variable_of(&mut self, record: &Record, name: &str) -> (String, Members) {
        let members = record.members.behind(&format!("{name}."));
        let assignments = self.assign_some(&members);
        (
            format!("{} {name} = {{0}};\n{assignments}", record.ty),
            members,
        )
    }

    pub fn hash_members(&mut self, members: &Members) -> String {
        self.hash(&members.integers, &members.reals)
    }
}

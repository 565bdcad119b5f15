//! Floating point as IEEE 754 defines it. Neither the sign nor the payload of a NaN reaches a result,
//! and only a number that fits is converted to an integer.

use super::routines::Routine;
use super::{Generator, Topic};
use crate::fuzz::census::Feature;
use crate::fuzz::source::Piece;

const LITERALS: [&str; 20] = [
    "0.0",
    "-0.0",
    "1.0f",
    "0.5",
    "-2.5f",
    "0.1",
    "0.1f",
    "3.",
    "1e-3",
    "255.5",
    "16777217.0",
    "4294967296.0",
    "-9007199254740993.0",
    "1e38f",
    "1.7e308",
    "0x1p-149f",
    "0x1.8p-1060",
    "INFINITY",
    "-HUGE_VAL",
    "NAN",
];

/// Each type, and the open range of the numbers that it can be given.
const CONVERSIONS: [(&str, &str, &str); 7] = [
    ("int8_t", "-129", "128"),
    ("uint8_t", "-1", "256"),
    ("int16_t", "-32769", "32768"),
    ("int32_t", "-2147483649.0", "2147483648.0"),
    ("uint32_t", "-1", "4294967296.0"),
    ("int64_t", "-0x1p63", "0x1p63"),
    ("uint64_t", "-1", "0x1p64"),
];

const BITS_OF: Routine = Routine {
    name: "bits_of",
    declaration: None,
    signature: "uint64_t NAME(double real)",
    facts: Some(&[]),
    body: "uint64_t bits;\nmemcpy(&bits, &real, sizeof bits);\nreturn real == real ? bits ^ bits >> 32 : 1;\n",
};

impl Generator {
    pub fn real_type(&mut self) -> &'static str {
        self.random.pick(&["float", "double"])
    }

    /// An integer that tells any two numbers apart, and is the same for every NaN.
    pub fn bits_of(&mut self, real: &str) -> String {
        format!("{}({real})", self.routine(&BITS_OF))
    }

    fn real_from_integer(&mut self) -> String {
        let (ty, value) = (self.real_type(), self.value(0));
        let scale = self.random.pick(&["", " / 8", " / 3", " * 0.001f"]);
        format!("(({ty}){value}{scale})")
    }

    fn real_operand(&mut self) -> String {
        match self.random.below(5) {
            0 => format!("({})", self.random.pick(&LITERALS)),
            1..=3 if !self.scope.reals.is_empty() => self.random.pick(&self.scope.reals),
            _ => self.real_from_integer(),
        }
    }

    pub fn real_without_nan(&mut self) -> String {
        if !self.has(Topic::Floats) {
            return self.real_from_integer();
        }
        let real = self.real(1);
        format!("(isnan({real}) ? 1 : {real})")
    }

    pub fn real(&mut self, depth: u32) -> String {
        if !self.has(Topic::Floats) {
            return self.real_from_integer();
        }
        if depth == 0 || self.random.one_in(6) {
            return self.real_operand();
        }
        let a = self.real(depth - 1);
        let operator = self.random.pick(&["+", "-", "*", "/"]);
        let suffix = self.random.pick(&["", "f"]);
        match self.random.below(13) {
            0 => format!("(-{a})"),
            1 => format!("({}){a}", self.real_type()),
            2 => format!("({a} {operator} {})", self.value(0)),
            3 => format!("({} ? {a} : {})", self.real_test(0), self.value(0)),
            4 | 5 => {
                // Only those that every C library rounds exactly.
                let exact = ["fabs", "sqrt", "floor", "ceil", "trunc", "round", "rint"];
                format!("{}{suffix}({a})", self.random.pick(&exact))
            }
            6 => match self.random.below(3) {
                0 => format!("fmod{suffix}({a}, {})", self.real(0)),
                1 => format!("ldexp{suffix}({a}, (int8_t){})", self.value(0)),
                _ => format!("copysign{suffix}({a}, {})", self.real_from_integer()),
            },
            7 | 8 => self.real_idiom(&a),
            _ => format!("({a} {operator} {})", self.real(depth - 1)),
        }
    }

    /// What could be simplified, but for NaN, infinity and the sign of zero.
    fn real_idiom(&mut self, a: &str) -> String {
        let (b, comparison) = (self.real(0), self.random.pick(&["<", "<=", ">", ">="]));
        match self.random.below(6) {
            0 | 1 => format!("({a} {comparison} {b} ? {a} : {b})"),
            2 => format!("({a} {comparison} 0 ? -{a} : {a})"),
            3 => format!("({a} < 0 ? 0 : {a} > 1 ? 1 : {a})"),
            4 => format!("({a} {} {a})", self.random.pick(&["-", "/"])),
            _ => format!("({a} {})", self.random.pick(&["+ 0", "* 0", "* -1", "/ 2"])),
        }
    }

    /// A condition, which is 0 or 1.
    pub fn real_test(&mut self, depth: u32) -> String {
        let a = self.real(depth);
        let comparison = self.random.pick(&["<", "<=", ">", ">=", "==", "!="]);
        match self.random.below(9) {
            0 => format!("(!{a})"),
            1 => format!("(_Bool){a}"),
            2 => {
                let class = self
                    .random
                    .pick(&["isnan", "isinf", "isfinite", "isnormal"]);
                format!("({class}({a}) != 0)")
            }
            3 => format!("({a} == {a} && signbit({a}))"),
            4 => format!("({a} {comparison} {})", self.value(0)),
            5 | 6 => format!("(!({a} {comparison} {}))", self.real(depth)),
            _ => format!("({a} {comparison} {})", self.real(depth)),
        }
    }

    pub fn integer_from_real(&mut self, depth: u32) -> String {
        let a = self.real(depth);
        let (ty, low, high) = self.random.pick(&CONVERSIONS);
        match self.random.one_in(3) {
            true => self.bits_of(&a),
            false => format!("({a} > {low} && {a} < {high} ? ({ty}){a} : 7)"),
        }
    }

    pub fn floats(&mut self, depth: u32) -> Piece {
        self.note(Feature::Float);
        let target = self.random.pick(&self.scope.reals);
        let operator = self.random.pick(&["+=", "-=", "*=", "/="]);
        let name = self.name("f");
        Piece::line(match self.random.below(9) {
            0 => format!("{target}{};", self.random.pick(&["++", "--"])),
            1 => format!("{target} {operator} {};", self.value(1)),
            2 => format!("{target} {operator} {};", self.real(2)),
            3 => {
                let (value, real) = (self.value(1), self.random.pick(&["1.5f", "2.75", "-0.3"]));
                format!(
                    "{{\nint {name} = (int16_t){value};\n{name} {operator} {real};\nh += {name};\n}}"
                )
            }
            4 => {
                let (ty, step) = (self.real_type(), self.random.pick(&["0.3", "0.25f"]));
                let head = format!(
                    "for ({ty} {name} = 0; {name} < 1; {name} += {step}) {{\n{target} {operator} {name};"
                );
                return Piece::around(head, self.loop_body(depth, None), "}");
            }
            5 => {
                let (ty, a, b) = (self.real_type(), self.real(1), self.value(0));
                let head = format!("{{\n{ty} {name}[3] = {{{a}, {b}}};");
                let elements = [format!("{name}[0]"), format!("{name}[x % 3]")];
                let tail = self.hash(&[], &elements) + "}";
                let mut body = self.block(depth, |scope| scope.reals.extend(elements));
                body.push(Piece::line(format!("{target} {operator} {name}[1];")));
                return Piece::around(head, body, tail);
            }
            6 => format!("h = h * 33 + {};", self.integer_from_real(2)),
            _ => format!("{target} = {};", self.real(3)),
        })
    }
}

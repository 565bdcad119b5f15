//! Integer expressions without side effects, defined for all values of their operands.

use super::{Buffer, Generator};

const TYPES: [&str; 13] = [
    "int8_t", "uint8_t", "char", "int16_t", "uint16_t", "int", "int", "unsigned", "uint32_t",
    "int64_t", "uint64_t", "size_t", "_Bool",
];

const LITERALS: [&str; 18] = [
    "0",
    "1",
    "2",
    "7",
    "REACH",
    "-1",
    "-128",
    "255",
    "0x80",
    "'a'",
    "65535",
    "0x7fffffff",
    "0x80000000",
    "4294967295u",
    "1u",
    "(1 << 20)",
    "-5000000000ll",
    "0xffffffffffffffffull",
];

impl Generator {
    pub fn integer_type(&mut self) -> &'static str {
        self.random.pick(&TYPES)
    }

    pub fn scalar(&mut self) -> String {
        self.random.pick(&self.scope.scalars)
    }

    /// The newest buffers are the ones that a statement has set up to be tried.
    pub fn buffer(&mut self) -> Buffer {
        let buffers = &self.scope.buffers;
        let recent = if self.random.one_in(2) {
            2
        } else {
            buffers.len()
        };
        self.random.pick(&buffers[buffers.len() - recent..])
    }

    pub fn buffer_of(&mut self, element: &str) -> Buffer {
        let mut buffers = self.scope.buffers.clone();
        buffers.retain(|buffer| buffer.element == element);
        self.random.pick(&buffers)
    }

    /// A number from 0 to `limit - 1`, of any type.
    pub fn below(&mut self, limit: usize) -> String {
        match self.random.below(4) {
            0 => format!("((unsigned){} % {limit})", self.scalar()),
            1 => format!("({} & {})", self.scalar(), (1 << limit.ilog2()) - 1),
            _ => self.random.below(limit).to_string(),
        }
    }

    pub fn element_of(&mut self, buffer: &Buffer) -> String {
        let index = if self.scope.counters.is_empty() || self.random.one_in(4) {
            self.below(buffer.length)
        } else {
            let counter = self.random.pick(&self.scope.counters);
            match self.random.below(4) {
                0 => format!("{} - {counter}", buffer.length - 1),
                1 if buffer.length >= 16 => format!("2 * {counter} + 1"),
                _ => counter,
            }
        };
        match self.random.one_in(6) {
            true => format!("(*({} + ({index})))", buffer.pointer),
            false => format!("{}[{index}]", buffer.pointer),
        }
    }

    pub fn element(&mut self) -> String {
        let buffer = self.buffer();
        self.element_of(&buffer)
    }

    fn operand(&mut self) -> String {
        match self.random.below(6) {
            0 => format!("({})", self.random.pick(&LITERALS)),
            1 if !self.scope.counters.is_empty() => self.random.pick(&self.scope.counters),
            2 | 3 => self.scalar(),
            _ => self.element(),
        }
    }

    pub fn value(&mut self, depth: u32) -> String {
        if depth == 0 || self.random.one_in(5) {
            return self.operand();
        }
        if !self.scope.reals.is_empty() && self.random.one_in(6) {
            return self.integer_from_real(depth - 1);
        }
        let (a, b) = (self.value(depth - 1), self.value(depth - 1));
        let unsigned = self.random.pick(&["uint32_t", "uint64_t", "size_t"]);
        let narrow = self.random.pick(&["int8_t", "uint8_t", "char", "int16_t"]);
        let arithmetic = self.random.pick(&["+", "-", "*"]);
        let division = self.random.pick(&["/", "%"]);
        let count = self.below(32);
        match self.random.below(13) {
            0 | 1 => format!("(({unsigned}){a} {arithmetic} ({unsigned}){b})"),
            2 => format!("(({narrow}){a} {arithmetic} (uint8_t){b})"),
            3 | 4 => format!("({a} {} {b})", self.random.pick(&["&", "|", "^"])),
            5 => format!("(({unsigned}){a} {division} (({unsigned}){b} | 1))"),
            6 => format!("(({narrow}){a} {division} ((int8_t){b} | 1))"),
            7 => format!("(({unsigned}){a} << {count})"),
            8 => format!("({a} >> {count})"),
            9 => format!("({}){a}", self.integer_type()),
            10 => match self.random.below(4) {
                0 => format!("(~{a})"),
                1 => format!("(-({narrow}){a})"),
                2 => format!("(-({unsigned}){a})"),
                _ => format!("((uint32_t){a} << {count} | (uint32_t){a} >> (-{count} & 31))"),
            },
            11 => format!("({})", self.condition(depth - 1)),
            _ => format!("({} ? {a} : {b})", self.condition(depth - 1)),
        }
    }

    pub fn condition(&mut self, depth: u32) -> String {
        if !self.scope.reals.is_empty() && self.random.one_in(4) {
            return self.real_test(depth);
        }
        let (a, b) = (self.value(depth), self.value(depth));
        let comparison = self.random.pick(&["<", "<=", ">", ">=", "==", "!="]);
        match self.random.below(6) {
            0 => format!("{a} & 1"),
            1 => format!("!({a} & 4)"),
            2 if depth > 0 => {
                let (op, rest) = (self.random.pick(&["&&", "||"]), self.condition(depth - 1));
                format!("{a} {comparison} {b} {op} ({rest})")
            }
            _ => format!("{a} {comparison} {b}"),
        }
    }
}

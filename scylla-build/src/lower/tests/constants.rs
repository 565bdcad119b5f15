//! Random constant expressions must fold to what the C compiler makes of them.

use super::*;
use crate::minic::ExprKind;
use crate::rust::testing::dice::Dice;

const INTEGERS: &str = "_Bool, char, signed char, unsigned char, short, unsigned short, int, \
    unsigned, long, unsigned long, long long, __int128, unsigned __int128";
const INTEGER_LITERALS: &str = "0, 1, 2, 7, -1, -128, 255, 'a', '\\377', 65535, 0x7fffffff, \
    0x80000000, 2147483648, 4294967295u, 16777217, -5000000000ll, 9007199254740993, \
    0x7fffffffffffffff, 0xffffffffffffffff, sizeof(short), ((__int128)0x1234567 << 100)";
const FLOAT_LITERALS: &str = "0.0, -0.0, 0.1, 0.1f, -1.5, 2.5f, 1e10, 16777217.0, 1e-40f, 3e38f";

struct Generator(Dice);

impl Generator {
    fn one_of(&mut self, choices: &'static str) -> &'static str {
        self.0.pick(&choices.split(", ").collect::<Vec<_>>())
    }

    /// Defined for any operands, given that signed arithmetic wraps.
    fn integer(&mut self, depth: u32) -> String {
        if depth == 0 {
            let literal = self.one_of(INTEGER_LITERALS);
            return match self.0.below(2) {
                0 => format!("({literal})"),
                _ => format!("(({}){literal})", self.one_of(INTEGERS)),
            };
        }
        let (a, b) = (self.integer(depth - 1), self.integer(depth - 1));
        let comparison = self.one_of("<, <=, >, >=, ==, !=");
        let text = match self.0.below(12) {
            0..4 => format!("{a} {} {b}", self.one_of("+, -, *, &, |, ^")),
            4 => format!("{a} {} (({b} | 1) & ~2)", self.one_of("/, %")),
            5 => format!("{a} {} ({b} & 31)", self.one_of("<<, >>")),
            6 => format!("{}{a}", self.one_of("-, ~, !, +")),
            7 => format!("({}){a}", self.one_of(INTEGERS)),
            8 => format!("({a} {comparison} {b}) {} {b}", self.one_of("&&, ||, +")),
            9 => format!("{} & 1 ? {a} : {b}", self.integer(depth - 1)),
            10 => format!("{} {comparison} {a}", self.float(depth - 1)),
            _ => {
                let float = self.float(depth - 1);
                format!("(long long)({float} > -1e18 && {float} < 1e18 ? {float} : 0)")
            }
        };
        format!("({text})")
    }

    fn float(&mut self, depth: u32) -> String {
        let ty = self.one_of("float, double");
        let text = match self.0.below(5) {
            _ if depth == 0 => self.one_of(FLOAT_LITERALS).to_owned(),
            0 => format!("({ty}){}", self.integer(depth - 1)),
            1 => format!("({ty})-{}", self.float(depth - 1)),
            _ => {
                let operator = self.one_of("+, -, *, /");
                let (a, b) = (self.float(depth - 1), self.float(depth - 1));
                format!("{a} {operator} {b}")
            }
        };
        format!("({text})")
    }
}

#[test]
fn random_constants_fold_to_the_compilers_values() {
    let mut generator = Generator(Dice::new(1));
    let mut source = String::new();
    let mut uses = String::new();
    for index in 0..600 {
        let (integer, float) = (generator.integer(3), generator.float(2));
        source += &format!("static unsigned __int128 i{index} = {integer};\n");
        source += &format!("static double f{index} = {float};\n");
        uses += &format!("h = mix(h, i{index}, f{index});\n");
    }
    // C leaves the bits of a NaN open.
    source += &format!(
        "typedef unsigned long long u64;
         static u64 mix(u64 h, unsigned __int128 integer, double real) {{
             u64 bits = 1;
             if (real == real) __builtin_memcpy(&bits, &real, 8);
             h = ((h * 31 + (u64)integer) * 31 + (u64)(integer >> 64)) * 31 + bits;
             return h ^ h >> 29;
         }}
         u64 run(unsigned seed) {{ u64 h = seed; {uses} return h; }}"
    );
    let globals = lowered(&source).globals;
    let is_folded = |kind: &ExprKind| matches!(kind, ExprKind::Literal(_) | ExprKind::Zero);
    let folded = globals.iter().filter(|it| is_folded(&it.value.kind));
    assert_eq!(folded.count(), 1200);
    assert_keeps_its_meaning(&source);
}

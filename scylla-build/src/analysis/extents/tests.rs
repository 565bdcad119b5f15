//! Random functions must never reach past the extent that is claimed for them.

use super::Extents;
use super::linear::Linear;
use crate::lower::tests::{compiled_output, lowered};
use crate::rust::testing::dice::Dice;

const FUNCTIONS: usize = 400;
const TYPES: [&str; 6] = ["int", "unsigned", "size_t", "size_t", "uint8_t", "long"];
const HEADERS: &str = "#include <stddef.h>\n#include <stdint.h>\n#include <string.h>\n";

const REAL: &str = "
#define POINTER short *
#define WRITE(p, i) p[i] = 1
#define CLEAR(p, bytes) memset(p, 0, bytes)
#define TURN()
";

/// A pointer is a number here. Each seed gives a line with how far each function reached, or -1
/// where it left any sensible array or ran too long.
const MEASURING: &str = r#"
#include <setjmp.h>
#include <stdio.h>
#define POINTER __int128
#define WRITE(p, i) touch(p + (i))
#define CLEAR(p, bytes) if ((size_t)(bytes)) touch(p + ((size_t)(bytes) - 1) / sizeof(short))
#define TURN() if (++turns > 2000) longjmp(lost, 1)
#define MEASURE(f) reach = turns = 0; \
    if (setjmp(lost)) reach = -1; else f(0, seed % 8, seed / 8); \
    printf("%d ", reach);
static jmp_buf lost;
static int reach, turns;
static void touch(__int128 at) {
    if (at < -1000 || at > 1000) longjmp(lost, 1);
    if (at >= reach) reach = at + 1;
}
"#;

struct Generator {
    dice: Dice,
    variables: Vec<String>,
    /// How many there are to call.
    functions: usize,
}

impl Generator {
    fn number(&mut self, depth: u32) -> String {
        let small = 1 + self.dice.below(4);
        if depth == 0 {
            return match self.dice.below(4) {
                0 => (small - 1).to_string(),
                _ => self.dice.pick(&self.variables),
            };
        }
        let (a, b) = (self.number(depth - 1), self.number(0));
        match self.dice.below(9) {
            0 | 1 => format!("({a} + {b})"),
            2 => format!("({a} - {b})"),
            3 => format!("({a} {} {small})", self.dice.pick(&["/", "%", ">>", "*"])),
            4 => format!("({a} & {b})"),
            5 => format!("({}){a}", self.dice.pick(&TYPES)),
            _ => a,
        }
    }

    fn statement(&mut self, depth: u32) -> String {
        let (a, b) = (self.number(2), self.number(1));
        let pointer = self.dice.pick(&["p", "q"]);
        match self.dice.below(if depth == 0 { 9 } else { 14 }) {
            0 => format!("{} = {a};", self.dice.pick(&["n", "m"])),
            1 => format!("q = {pointer} + {b};"),
            2 => format!("CLEAR({pointer}, {b} * {});", 1 + self.dice.below(2)),
            3 if self.functions > 0 => {
                let (callee, skip) = (self.dice.below(self.functions), self.number(0));
                format!("f{callee}({pointer} + {skip}, {a}, {b});")
            }
            9 => format!("if ({a} < {b}) {}", self.block(depth - 1)),
            10.. => {
                let (ty, i) = (self.dice.pick(&TYPES), format!("i{depth}"));
                let (start, step) = (self.number(0), 1 + self.dice.below(2));
                let head = match self.dice.below(5) {
                    0 => format!("{i} = {b}; {i}-- > 0;"),
                    1 => format!("{i} = {start}; {i} <= {b}; {i}++"),
                    2 => format!("{i} = {start}; {i} < {b}; {i} += {step}"),
                    _ => format!("{i} = 0; {i} < {b}; {i}++"),
                };
                self.variables.extend([i.clone(), i]);
                let body = self.block(depth - 1);
                self.variables.truncate(self.variables.len() - 2);
                format!("for ({ty} {head}) {{ TURN(); {body} }}")
            }
            _ => format!("WRITE({pointer}, {a});"),
        }
    }

    fn block(&mut self, depth: u32) -> String {
        let statements: String = (0..=self.dice.below(2))
            .map(|_| self.statement(depth))
            .collect();
        format!("{{ {statements} }}")
    }

    fn function(&mut self) -> String {
        let (n, m) = (self.dice.pick(&TYPES), self.dice.pick(&TYPES));
        let (index, body) = (self.functions, self.block(2));
        self.functions += 1;
        format!("void f{index}(POINTER p, {n} n, {m} m) {{ POINTER q = p; {body} }}\n")
    }
}

#[test]
fn random_functions_stay_within_their_extents() {
    let mut generator = Generator {
        dice: Dice::new(1),
        variables: vec!["n".to_owned(), "m".to_owned()],
        functions: 0,
    };
    let functions: Vec<_> = (0..FUNCTIONS).map(|_| generator.function()).collect();
    let source = functions.concat();
    let calls: String = (0..FUNCTIONS).map(|it| format!("MEASURE(f{it})")).collect();
    let run = format!("unsigned long long run(unsigned seed) {{ {calls} return 0; }}");
    let output = compiled_output(&[HEADERS, MEASURING, &source, &run].concat());
    let numbers = |line: &str| line.split(' ').map(|it| it.parse().unwrap()).collect();
    let reaches: Vec<Vec<i128>> = output.lines().take(64).map(numbers).collect();

    let mut program = lowered(&[HEADERS, REAL, &source].concat());
    crate::refine::refine(&mut program);
    program.number_nodes();
    let mut extents = Extents::of(&program);
    let mut met_exactly = 0;
    for id in program.function_ids() {
        let index: usize = program.function(id).item.name[1..].parse().unwrap();
        let Some(ends) = extents.of_function(&program, id).swap_remove(0) else {
            continue;
        };
        for (seed, reaches) in (0..).zip(&reaches) {
            let arguments = [0, seed % 8, seed / 8].map(Linear::constant);
            let value = |end: &Linear| {
                let sum = end.substitute(|symbol| Some(arguments[symbol.0].clone()));
                sum.and_then(|sum| sum.as_constant()).unwrap()
            };
            let claimed = ends.iter().map(value).fold(0, i128::max);
            let (reach, text) = (reaches[index], &functions[index]);
            assert!(reach <= claimed, "seed {seed}: {reach} > {ends:?}\n{text}");
            met_exactly += usize::from(reach > 0 && reach == claimed);
        }
    }
    assert!(met_exactly > 2000, "{met_exactly}");
}

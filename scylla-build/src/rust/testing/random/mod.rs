//! Random functions of the kind that the generator writes, which always compile and always end.

mod statements;

use super::dice::Dice;
use super::trees::*;
use crate::rust::tree::BinaryOp::*;
use crate::rust::tree::{Expr, Function, Label, Start, Stmt, Ty, UnaryOp, VarId};

/// What the functions call. `tick` gives false once a call has used up its fuel.
pub const SUPPORT: &str = "
use std::cell::Cell;
thread_local!(static STATE: Cell<(u64, u32)> = const { Cell::new((0, 0)) });
pub fn log(value: u64) -> u64 {
    let (hash, fuel) = STATE.get();
    STATE.set(((hash ^ value).wrapping_mul(0x100_0000_01b3).rotate_left(9), fuel));
    hash
}
pub fn tick() -> bool {
    let (hash, fuel) = STATE.get();
    STATE.set((hash, fuel.saturating_sub(1)));
    fuel % 4 != 0
}
pub fn stir(value: &mut u32) -> u32 {
    *value = value.wrapping_mul(5) ^ log(1) as u32;
    *value >> 3
}
pub fn repeatedly(mut value: u64, mut step: impl FnMut(u64) -> u64) -> u64 {
    for _ in 0..log(2) % 3 {
        value = step(value);
    }
    value
}
pub fn id<T>(value: T) -> T {
    value
}
pub fn report(function: fn(u32, u64, &mut [u32]) -> u64) {
    for seed in 0..6u32 {
        STATE.set((seed.into(), 41 + seed));
        let mut out = [seed; 4];
        let result = function(seed.wrapping_mul(0x9e37_79b9), u64::from(seed) << 29, &mut out);
        print!(\"{result} {out:?} {:?} \", STATE.get());
    }
    println!();
}
";

const INTEGERS: [(&str, u32); 5] = [
    ("u8", 8),
    ("u32", 32),
    ("i32", 31),
    ("u64", 64),
    ("usize", 16),
];
const NAMES: [&str; 9] = [
    "t",
    "t",
    "x",
    "x_2",
    "type",
    "None",
    "log",
    "accumulator",
    "a_rather_long_name",
];

pub fn function(name: &str, seed: u64) -> Function {
    let mut function = Function::empty(name, Some(named("u64")));
    let mut scalars = vec![
        function.add_parameter("x", named("u32")),
        function.add_parameter("t", named("u64")),
    ];
    let slice = Ty::Slice(Box::new(named("u32")));
    let out = function.add_parameter("out", reference(true, slice.clone()));
    for (position, name) in NAMES.into_iter().enumerate() {
        let (ty, _) = INTEGERS[position % INTEGERS.len()];
        let start = Start::Value(int(position as u128, ty));
        scalars.push(function.add_variable(name, named(ty), start));
    }
    let mut add = |name, ty, value| function.add_variable(name, ty, Start::Value(value));
    let zero = || int(0, "u32");
    let zeros = Expr::VecRepeat(Box::new(zero()), Box::new(int(4, "usize")));
    let fields = vec![
        ("a".to_owned(), zero()),
        ("b".to_owned(), repeat(zero(), 4)),
    ];
    let (name, rest) = ("Pair".to_owned(), None);
    let cell = Ty::Named("Cell".to_owned(), vec![named("u32")]);
    let boxed = Ty::Named("Box".to_owned(), vec![slice]);
    let mut writer = Writer {
        dice: Dice::new(seed),
        sequences: [
            out,
            add("t", array("u32", 4), repeat(zero(), 4)),
            add("heap", boxed, method(zeros, "into_boxed_slice", vec![])),
        ],
        pair: add("pair", named("Pair"), Expr::Struct { name, fields, rest }),
        cell: add(
            "cell",
            cell,
            Expr::Call(callee("Cell::new", true, vec![zero()])),
        ),
        pointer: add("p", reference(false, named("u32")), borrow(false, zero())),
        scalars,
        function,
        targets: Vec::new(),
        counters: Vec::new(),
    };
    let mut statements = writer.statements(3);
    statements.extend(writer.statements(2));
    statements.push(give(writer.integer("u64", 2)));
    writer.function.body = block(statements);
    writer.function
}

struct Writer {
    dice: Dice,
    function: Function,
    scalars: Vec<VarId>,
    /// Each has four `u32`s.
    sequences: [VarId; 3],
    pair: VarId,
    cell: VarId,
    pointer: VarId,
    /// The enclosing labels, and whether each is that of a loop.
    targets: Vec<(Label, bool)>,
    counters: Vec<VarId>,
}

impl Writer {
    fn any_type(&mut self) -> &'static str {
        self.dice.pick(&INTEGERS).0
    }

    fn temporary(&mut self, ty: Ty) -> VarId {
        let name = self.dice.pick(&NAMES);
        self.function.add_variable(name, ty, Start::Unset)
    }

    fn variable(&mut self, ty: &str, among: Vec<VarId>) -> Expr {
        let variables = &self.function.variables;
        let mut fitting = among;
        fitting.retain(|id| variables[id.0 as usize].ty == named(ty));
        Expr::Variable(self.dice.pick(&fitting))
    }

    /// An index has no effect, because Rust objects to some on what is being indexed.
    fn subscript(&mut self) -> Expr {
        match (self.dice.below(3), self.counters.last().copied()) {
            (0 | 1, Some(counter)) => Expr::Variable(counter),
            (0, None) => int(self.dice.below(4) as u128, "usize"),
            _ => binary(
                self.variable("usize", self.scalars.clone()),
                Remainder,
                int(4, "usize"),
            ),
        }
    }

    fn place(&mut self, ty: &str) -> Expr {
        let pair = Expr::Variable(self.pair);
        match self.dice.below(if ty == "u32" { 6 } else { 1 }) {
            3 => index(
                Expr::Variable(self.dice.pick(&self.sequences)),
                self.subscript(),
            ),
            4 => field(pair, "a"),
            5 => index(field(pair, "b"), self.subscript()),
            _ => self.variable(ty, self.scalars.clone()),
        }
    }

    fn leaf(&mut self, ty: &'static str) -> Expr {
        let bits = INTEGERS.iter().find(|(name, _)| *name == ty).unwrap().1;
        let most = u128::MAX >> (128 - bits);
        match self.dice.below(8) {
            0..=2 => int(self.dice.pick(&[0, 1, 7, most / 3, most]), ty),
            3 if ty == "u32" => unary(UnaryOp::Deref, Expr::Variable(self.pointer)),
            4 if ty == "u32" => method(Expr::Variable(self.cell), "get", vec![]),
            5 => self.variable(ty, [&self.scalars[..], &self.counters].concat()),
            _ => self.place(ty),
        }
    }

    fn integer(&mut self, ty: &'static str, depth: usize) -> Expr {
        let Some(depth) = depth.checked_sub(1) else {
            return self.leaf(ty);
        };
        let other = self.any_type();
        match self.dice.below(18) {
            0..=3 => {
                let operator = self
                    .dice
                    .pick(&[Add, Subtract, Multiply, BitAnd, BitOr, BitXor]);
                binary(self.integer(ty, depth), operator, self.integer(ty, depth))
            }
            4 => {
                let amount = match self.dice.below(2) {
                    0 => int(3, other),
                    _ => binary(self.integer(other, depth), BitAnd, int(7, other)),
                };
                binary(
                    self.integer(ty, depth),
                    self.dice.pick(&[ShiftLeft, ShiftRight]),
                    amount,
                )
            }
            5 | 6 => cast(self.integer(other, depth), ty),
            7 if ty == "i32" => unary(UnaryOp::Negate, self.integer(ty, depth)),
            7 => unary(UnaryOp::Not, self.integer(ty, depth)),
            8 | 9 => {
                let name = self.dice.pick(&["wrapping_add", "wrapping_mul", "max"]);
                method(self.integer(ty, depth), name, vec![self.integer(ty, depth)])
            }
            10 => cast(
                method(self.integer(other, depth), "leading_zeros", vec![]),
                ty,
            ),
            11 => {
                let condition = Box::new(self.condition(depth));
                let then = valued(vec![], self.integer(ty, depth));
                Expr::If(
                    condition,
                    then,
                    Some(valued(vec![], self.integer(ty, depth))),
                )
            }
            12 => {
                let saved = Expr::Variable(self.temporary(named(ty)));
                let save = Stmt::Assign(saved.clone(), self.integer(ty, depth));
                Expr::Block(None, valued(vec![save, self.assignment(depth)], saved))
            }
            13 => cast(call("log", vec![self.integer("u64", depth)]), ty),
            14 => cast(call("stir", vec![borrow(true, self.place("u32"))]), ty),
            15 => cast(self.condition(depth), ty),
            16 if ty == "u64" => {
                let (first, parameter) = (self.place(ty), self.temporary(named(ty)));
                let next = binary(Expr::Variable(parameter), BitXor, self.leaf(ty));
                let body = valued(vec![self.assignment(0)], next);
                call(
                    "repeatedly",
                    vec![first, Expr::Closure(vec![Expr::Binding(parameter)], body)],
                )
            }
            _ => self.leaf(ty),
        }
    }

    fn condition(&mut self, depth: usize) -> Expr {
        let ty = self.any_type();
        match (self.dice.below(14), depth.checked_sub(1)) {
            (0, _) => Expr::Bool(self.dice.below(2) == 0),
            (1, _) => call("tick", vec![]),
            (2 | 3, Some(depth)) => unary(UnaryOp::Not, self.condition(depth)),
            (4..=6, Some(depth)) => binary(
                self.condition(depth),
                self.dice.pick(&[And, Or]),
                self.condition(depth),
            ),
            (8, _) => {
                let subject = self.variable(ty, [&self.scalars[..], &self.counters].concat());
                let (lower, joint) = self.dice.pick(&[(GreaterOrEqual, And), (Less, Or)]);
                let upper = self
                    .dice
                    .pick(&[Less, LessOrEqual, Greater, GreaterOrEqual]);
                binary(
                    binary(subject.clone(), lower, int(1, ty)),
                    joint,
                    binary(subject, upper, int(7, ty)),
                )
            }
            (9, _) => {
                let remainder = binary(self.integer(ty, depth), Remainder, int(3, ty));
                binary(remainder, self.dice.pick(&[Equal, NotEqual]), int(0, ty))
            }
            (7, _) => {
                let ratio = cast(self.leaf(ty), "f64");
                let ratio = binary(ratio.clone(), Divide, ratio);
                let (digits, suffix) = ("2".to_owned(), Some("f64"));
                binary(ratio, Less, Expr::Float { digits, suffix })
            }
            _ => {
                let operator = [Equal, NotEqual, Less, LessOrEqual, Greater, GreaterOrEqual];
                binary(
                    self.integer(ty, depth),
                    self.dice.pick(&operator),
                    self.integer(ty, depth),
                )
            }
        }
    }
}

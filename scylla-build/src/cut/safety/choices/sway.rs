//! How far the caller can move a number or a pointer.

use std::collections::BTreeSet;

use crate::clang::ast::{Ast, CType, FunctionRef, GlobalRef, RecordRef, VariableRef};
use crate::minic::BinaryOp;

pub type Field = (RecordRef, usize);
/// A public function, and the position of one of its parameters.
pub type Parameter = (FunctionRef, usize);

/// Something that safe Rust is free to choose.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Input {
    Argument(Parameter),
    /// A number behind a pointer, or in a struct.
    Content(Parameter, Option<Field>),
    /// The result of a supplied function.
    Result(FunctionRef),
}

/// Memory whose value outlasts the function that stores it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Slot {
    Variable(FunctionRef, VariableRef),
    Global(GlobalRef),
    Field(Field),
}

/// Stands for any distance.
const FAR: i128 = 1 << 62;
/// A byte or a `short` that indexes memory of unknown size is taken to index a table made for it.
pub const WIDE: i128 = 1 << 22;

/// The furthest that a value goes in one direction. Whatever the C works out for itself counts as 0.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Limit {
    pub value: i128,
    /// What takes it there. Empty if the caller cannot.
    pub by: BTreeSet<Input>,
    /// It stays in proportion to each of these.
    pub under: BTreeSet<Input>,
}

#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Memory {
    pub bytes: Option<i128>,
    /// Its size follows from these.
    pub measured_by: BTreeSet<Input>,
    /// The size that the caller can bring it down to, while nothing has tested that.
    pub least_bytes: Option<i128>,
    /// The caller has chosen the numbers in it.
    pub filled_by: Option<Parameter>,
    /// The caller has chosen its size too.
    pub is_lent: bool,
    /// All that C reaches of it has been checked.
    pub is_checked: bool,
    pub is_terminated: bool,
    /// The variable that it is, and what that held when its address was taken.
    pub variable: Option<(Slot, Box<Sway>)>,
}

/// For a pointer, the limits are those of its offset in bytes.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Sway {
    pub up: Limit,
    /// That of the negated value.
    pub down: Limit,
    pub memory: Memory,
}

impl Limit {
    fn of(value: i128, by: Option<Input>) -> Limit {
        let (by, under) = (by.into_iter().collect(), by.into_iter().collect());
        Limit {
            value: value.clamp(-FAR, FAR),
            by,
            under,
        }
    }

    pub fn is_chosen(&self) -> bool {
        !self.by.is_empty()
    }

    pub fn is_wide(&self) -> bool {
        self.is_chosen() && self.value >= WIDE
    }

    pub fn wide_input(&self) -> Option<Input> {
        self.by.first().copied().filter(|_| self.is_wide())
    }

    fn at(&self, value: i128) -> Limit {
        Limit {
            value: value.clamp(-FAR, FAR),
            ..self.clone()
        }
    }

    /// A limit that both have a part in.
    fn with(&self, other: &Limit, value: i128) -> Limit {
        let mut both = match (self.is_chosen(), other.is_chosen()) {
            (true, true) => Limit {
                value,
                by: &self.by | &other.by,
                under: &self.under & &other.under,
            },
            (true, false) => self.clone(),
            (false, _) => other.clone(),
        };
        both.value = value.clamp(-FAR, FAR);
        both
    }

    /// To take away a number that is never negative moves nothing up.
    fn plus(&self, other: &Limit) -> Limit {
        let value = self.value + other.value;
        match (
            self.is_chosen() && self.value > 0,
            other.is_chosen() && other.value > 0,
        ) {
            (true, false) => self.at(value),
            (false, true) => other.at(value),
            _ => self.with(other, value),
        }
    }

    fn join(&self, other: &Limit) -> Limit {
        match self.is_chosen() || other.is_chosen() || self == other {
            true => self.with(other, self.value.max(other.value)),
            false => Limit::default(),
        }
    }

    /// The C has made sure that it is no more than `bound`.
    pub fn lower_to(&mut self, bound: &Limit) {
        if !bound.is_chosen() {
            *self = Limit::default();
        } else if self.is_chosen() {
            self.value = self.value.min(bound.value);
            self.under.extend(bound.by.iter().chain(&bound.under));
        }
    }

    pub fn is_measured_by(&self, inputs: &BTreeSet<Input>) -> bool {
        self.by.is_subset(inputs) || !self.under.is_disjoint(inputs)
    }
}

/// The least and the greatest value of a type of number.
fn bounds(ast: &Ast, ty: &CType) -> Option<(i128, i128)> {
    let (bits, is_signed) = match *ty {
        CType::Bool => (1, false),
        CType::Char { signed } => (8, signed),
        CType::Int(int) => (int.bits(ast.machine).min(64), int.is_signed()),
        CType::Float(_) => (64, true),
        _ => return None,
    };
    let count = 1 << (bits - u32::from(is_signed));
    Some((if is_signed { -count } else { 0 }, count - 1))
}

pub fn is_unsigned(ast: &Ast, ty: &CType) -> bool {
    bounds(ast, ty).is_some_and(|it| it.0 == 0)
}

impl Sway {
    pub fn constant(value: i128) -> Sway {
        Sway::number(
            Limit::of(value, None),
            Limit::of(value.saturating_neg(), None),
        )
    }

    pub fn number(up: Limit, down: Limit) -> Sway {
        Sway {
            up,
            down,
            memory: Memory::default(),
        }
    }

    pub fn start_of(memory: Memory) -> Sway {
        Sway {
            memory,
            ..Sway::default()
        }
    }

    /// Any value of a type. A struct or a pointer leads to more that the caller has chosen.
    pub fn any(ast: &Ast, ty: &CType, input: Input) -> Sway {
        match (bounds(ast, ty), input) {
            (Some((least, most)), _) => {
                Sway::number(Limit::of(most, Some(input)), Limit::of(-least, Some(input)))
            }
            (None, Input::Argument(parameter) | Input::Content(parameter, _)) => {
                Sway::start_of(Memory {
                    filled_by: Some(parameter),
                    is_lent: ty.element().is_some(),
                    ..Memory::default()
                })
            }
            (None, Input::Result(_)) => Sway::default(),
        }
    }

    pub fn is_chosen(&self) -> bool {
        self.up.is_chosen() || self.down.is_chosen()
    }

    /// The smallest size that the caller can make of it.
    pub fn least(&self) -> Option<i128> {
        self.down.is_chosen().then_some((-self.down.value).max(0))
    }

    pub fn negated(self) -> Sway {
        Sway::number(self.down, self.up)
    }

    /// A pointer comes first.
    pub fn plus(self, other: &Sway) -> Sway {
        Sway {
            up: self.up.plus(&other.up),
            down: self.down.plus(&other.down),
            memory: self.memory,
        }
    }

    pub fn times(&self, factor: i128) -> Sway {
        let scale = |it: &Limit| it.at(it.value.saturating_mul(factor.saturating_abs()));
        let scaled = Sway::number(scale(&self.up), scale(&self.down));
        if factor < 0 { scaled.negated() } else { scaled }
    }

    pub fn join(&self, other: &Sway) -> Sway {
        let (one, two) = (&self.memory, &other.memory);
        let is_unknown = |it: &Memory| *it == Memory::default();
        let memory = match (is_unknown(one), is_unknown(two)) {
            (_, true) => one.clone(),
            (true, _) => two.clone(),
            _ => Memory {
                bytes: one.bytes.into_iter().chain(two.bytes).min(),
                measured_by: &one.measured_by | &two.measured_by,
                least_bytes: one
                    .least_bytes
                    .zip(two.least_bytes)
                    .map(|(one, two)| one.min(two)),
                filled_by: one.filled_by.or(two.filled_by),
                is_lent: one.is_lent || two.is_lent,
                is_checked: one.is_checked && two.is_checked,
                is_terminated: [one, two].iter().all(|it| it.is_terminated || !it.is_lent),
                variable: one.variable.clone().or(two.variable.clone()),
            },
        };
        Sway {
            up: self.up.join(&other.up),
            down: self.down.join(&other.down),
            memory,
        }
    }

    /// As `join`, but what has grown once goes on growing.
    pub fn widen(&self, later: &Sway) -> Sway {
        let mut both = self.join(later);
        for (now, before) in [(&mut both.up, &self.up), (&mut both.down, &self.down)] {
            if before.is_chosen() && now.value > before.value {
                now.value = FAR;
            }
        }
        both
    }

    /// Without the detail that would make each call of a function a new case.
    pub fn outline(mut self, is_coarse: bool) -> Sway {
        for limit in [&mut self.up, &mut self.down] {
            if !limit.is_chosen() {
                limit.value = 0;
            } else if is_coarse {
                limit.value = if limit.value > 0xffff { FAR } else { 0 };
            }
        }
        if is_coarse {
            let memory = &mut self.memory;
            (memory.bytes, memory.least_bytes, memory.variable) = (None, None, None);
        }
        self
    }

    /// C that overflows a signed type with a large unsigned number is wrong by itself.
    pub fn converted(mut self, ast: &Ast, to: &CType) -> Sway {
        let Some((least, most)) = bounds(ast, to) else {
            return self;
        };
        let is_narrow = most < WIDE;
        if self.down.is_chosen() && self.down.value > -least {
            self.up = self.up.with(&self.down, most);
            self.down.value = -least;
        }
        if self.up.is_chosen() && self.up.value > most {
            self.up.value = most;
            if is_narrow {
                self.down = self.up.at(-least);
            }
        }
        Sway::number(self.up, self.down)
    }

    /// `constant` is the value of `right`, if it has one.
    pub fn operate(
        self,
        op: BinaryOp,
        right: &Sway,
        constant: Option<i128>,
        is_signed: bool,
    ) -> Sway {
        let divided = |by: i128| {
            let divide = |it: &Limit| {
                it.at(if it.value == FAR && by < WIDE {
                    FAR
                } else {
                    it.value / by
                })
            };
            Sway::number(divide(&self.up), divide(&self.down))
        };
        let size = |it: &Sway| it.up.with(&it.down, it.up.value.max(it.down.value));
        match (op, constant) {
            _ if !self.is_chosen() && !right.is_chosen() => Sway::default(),
            (BinaryOp::Add(_), _) => self.plus(right),
            (BinaryOp::Subtract(_), _) => self.plus(&right.clone().negated()),
            (BinaryOp::Multiply(_), Some(by)) => self.times(by),
            (BinaryOp::ShiftLeft, Some(by @ 0..64)) => self.times(1 << by),
            (BinaryOp::Divide, Some(by @ 1..)) => divided(by),
            (BinaryOp::Divide, _) => self,
            (BinaryOp::ShiftRight, Some(by @ 0..64)) => divided(1 << by),
            (BinaryOp::ShiftRight, _) => Sway::default(),
            (BinaryOp::And, Some(mask)) if !(0..WIDE).contains(&mask) => Sway::number(
                self.up.clone(),
                if mask < 0 {
                    self.down
                } else {
                    Limit::default()
                },
            ),
            (BinaryOp::And | BinaryOp::Remainder, _) => {
                let (mut up, mut down) = (size(&self), Limit::default());
                up.lower_to(&size(right));
                if op == BinaryOp::Remainder && is_signed && self.down.value > 0 {
                    down = self
                        .down
                        .at(constant.map_or(self.down.value, |it| it.saturating_abs() - 1));
                }
                Sway::number(up, down)
            }
            (BinaryOp::Or | BinaryOp::Xor | BinaryOp::Multiply(_) | BinaryOp::ShiftLeft, _) => {
                let (one, other) = (size(&self), size(right));
                let most = match op {
                    BinaryOp::Or | BinaryOp::Xor => {
                        (one.value.max(other.value).unsigned_abs() + 1).next_power_of_two() as i128
                            - 1
                    }
                    BinaryOp::ShiftLeft if other.is_chosen() => FAR,
                    _ => one.value.max(1) * other.value.max(1),
                };
                let up = one.with(&other, most);
                let is_negative = |it: &Sway| it.down.is_chosen() && it.down.value > 0;
                let down = if is_negative(&self) || is_negative(right) {
                    up.clone()
                } else {
                    Limit::default()
                };
                Sway::number(up, down)
            }
        }
    }
}

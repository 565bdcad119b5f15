//! Random C expressions, with every promotion spelled out as lowering would.

use IntType::*;

use crate::minic::build::{binary, compare, expr, integer, plain_cast, read_local};
use crate::minic::*;
use crate::source::Span;

pub const INT: Type = Type::Int(I32);
pub const ELEMENT: Type = Type::Int(U32);
pub const TABLE_LENGTH: u64 = 64;

pub struct Random(pub u64);

impl Random {
    pub fn next(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        mixed ^ mixed >> 31
    }

    pub fn below(&mut self, limit: usize) -> usize {
        (self.next() % limit as u64) as usize
    }

    pub fn one_in(&mut self, odds: usize) -> bool {
        self.below(odds) == 0
    }

    pub fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())].clone()
    }

    /// Mostly small, and otherwise near a power of two, where mistakes hide.
    pub fn number(&mut self) -> i128 {
        let near = self.below(5) as i128 - 2;
        match self.below(8) {
            0..=3 => self.below(12) as i128,
            4 => near,
            5 | 6 => (1 << self.pick(&[7, 8, 15, 16, 31, 32, 63, 64])) + near,
            _ => self.next().into(),
        }
    }

    pub fn int_type(&mut self) -> IntType {
        match self.below(3) {
            0 => I32,
            1 => self.pick(&[U8, U32, Usize, U64]),
            _ => self.pick(&[U8, U16, U32, U64, U128, Usize, I8, I16, I64, I128, Isize]),
        }
    }
}

pub struct Expressions {
    pub random: Random,
    pub machine: Machine,
    pub span: Span,
    pub constant_count: usize,
    /// The integer locals that can be read.
    pub visible: Vec<(LocalId, IntType)>,
    /// The counters of the loops around the current statement.
    pub counters: Vec<(LocalId, IntType)>,
    pub cursor: LocalId,
}

impl Expressions {
    pub fn int(&self, value: i128) -> Expr {
        integer(value, INT, self.span)
    }

    pub fn read(&self, (local, ty): (LocalId, IntType)) -> Expr {
        read_local(local, Type::Int(ty), self.span)
    }

    fn promoted(&self, value: Expr) -> Expr {
        match int_type(&value.ty) {
            Some(ty) if ty.bits(self.machine) >= 32 => value,
            _ => plain_cast(value, INT),
        }
    }

    fn balanced(&self, left: Expr, right: Expr) -> (Expr, Expr) {
        let (left, right) = (self.promoted(left), self.promoted(right));
        let rank = |ty: &&Type| int_type(ty).map(|ty| (ty.bits(self.machine), !ty.is_signed()));
        let common = std::cmp::max_by_key(&left.ty, &right.ty, rank).clone();
        (plain_cast(left, common.clone()), plain_cast(right, common))
    }

    pub fn operate(&self, op: BinaryOp, left: Expr, right: Expr) -> Expr {
        let (left, right) = match op.is_shift() {
            true => (self.promoted(left), self.promoted(right)),
            false => self.balanced(left, right),
        };
        binary(op, left, right)
    }

    pub fn compare(&self, op: CompareOp, left: Expr, right: Expr) -> Expr {
        let (left, right) = self.balanced(left, right);
        compare(op, left, right)
    }

    pub fn masked(&mut self, depth: u32, mask: i128) -> Expr {
        let value = self.value(depth);
        self.operate(BinaryOp::And, value, self.int(mask))
    }

    pub fn variable(&mut self) -> Expr {
        let local = match self.counters.is_empty() || self.random.one_in(2) {
            true => self.random.pick(&self.visible),
            false => self.random.pick(&self.counters),
        };
        self.read(local)
    }

    pub fn constant(&mut self) -> Expr {
        let id = ConstantId(self.random.below(self.constant_count) as u32);
        expr(ExprKind::Constant(id), INT, self.span)
    }

    pub fn literal(&mut self) -> Expr {
        let ty = match self.random.one_in(2) {
            true => I32,
            false => self.random.int_type(),
        };
        let value = ty.wrap(self.random.number(), self.machine);
        integer(value, Type::Int(ty), self.span)
    }

    pub fn value(&mut self, depth: u32) -> Expr {
        use BinaryOp::*;
        use Overflow::Wraps;
        let choice = self.random.below(if depth == 0 { 6 } else { 22 });
        let depth = depth.saturating_sub(1);
        match choice {
            0..=2 => self.variable(),
            3 | 4 => self.literal(),
            5 => self.constant(),
            6..=11 => {
                let op = (self.random).pick(&[
                    Add(Wraps),
                    Subtract(Wraps),
                    Multiply(Wraps),
                    And,
                    Or,
                    Xor,
                ]);
                let (left, right) = (self.value(depth), self.value(depth));
                self.operate(op, left, right)
            }
            12 => {
                let (op, left) = (self.random.pick(&[Divide, Remainder]), self.value(depth));
                let right = self.value(depth);
                self.operate(op, left, self.operate(Or, right, self.int(1)))
            }
            13 | 14 => {
                let (op, left) = (
                    self.random.pick(&[ShiftLeft, ShiftRight]),
                    self.value(depth),
                );
                let count = self.shift_count(depth);
                self.operate(op, left, count)
            }
            15 | 16 => plain_cast(self.value(depth), Type::Int(self.random.int_type())),
            17 => {
                let op = self.random.pick(&[UnaryOp::Not, UnaryOp::Negate(Wraps)]);
                let operand = self.value(depth);
                let operand = self.promoted(operand);
                let ty = operand.ty.clone();
                expr(ExprKind::Unary(op, Box::new(operand)), ty, self.span)
            }
            18 => plain_cast(self.condition(depth), INT),
            19 => {
                let condition = Box::new(self.condition(depth));
                let (then, otherwise) = (self.value(depth), self.value(depth));
                let (then, otherwise) = self.balanced(then, otherwise);
                let ty = then.ty.clone();
                let kind = ExprKind::Conditional(condition, Box::new(then), Box::new(otherwise));
                expr(kind, ty, self.span)
            }
            20 => self.near_rotation(),
            _ => {
                let index = self.index(depth);
                self.load(index)
            }
        }
    }

    fn shift_count(&mut self, depth: u32) -> Expr {
        let count = self.random.pick(&[0, 1, 2, 4, 7, 8, 15, 16, 31]);
        match self.random.one_in(3) {
            true => self.masked(depth, count),
            false => self.int(count),
        }
    }

    /// A rotation, or something that only looks like one.
    fn near_rotation(&mut self) -> Expr {
        use BinaryOp::*;
        let value = self.variable();
        let bits = int_type(&value.ty).map_or(32, |ty| ty.bits(self.machine));
        let width = self
            .random
            .pick(&[bits.into(), bits.into(), bits.into(), 32]);
        let count = self.shift_count(0);
        let from = self.random.pick(&[width, width, 0]);
        let mut rest = self.operate(Subtract(Overflow::Wraps), self.int(from), count.clone());
        if from == 0 || self.random.one_in(3) {
            rest = self.operate(And, rest, self.int(width - 1));
        }
        let [first, second] =
            (self.random).pick(&[[ShiftLeft, ShiftRight], [ShiftRight, ShiftLeft]]);
        let join = self.random.pick(&[Or, Or, Xor, Add(Overflow::Wraps)]);
        let (a, b) = (
            self.operate(first, value.clone(), count),
            self.operate(second, value.clone(), rest),
        );
        plain_cast(self.operate(join, a, b), value.ty)
    }

    pub fn comparison(&mut self) -> CompareOp {
        use CompareOp::*;
        (self.random).pick(&[Equal, NotEqual, Less, LessOrEqual, Greater, GreaterOrEqual])
    }

    pub fn condition(&mut self, depth: u32) -> Expr {
        let choice = self.random.below(if depth == 0 { 4 } else { 7 });
        let depth = depth.saturating_sub(1);
        let kind = match choice {
            0 => {
                let value = self.value(depth);
                return self.compare(CompareOp::NotEqual, value, self.int(0));
            }
            1..=4 => {
                let (op, left, right) = (self.comparison(), self.value(depth), self.value(depth));
                return self.compare(op, left, right);
            }
            5 => ExprKind::Unary(UnaryOp::Not, Box::new(self.condition(depth))),
            _ => {
                let op = self.random.pick(&[LogicalOp::And, LogicalOp::Or]);
                let (left, right) = (self.condition(depth), self.condition(depth));
                ExprKind::Logical(op, Box::new(left), Box::new(right))
            }
        };
        expr(kind, Type::Bool, self.span)
    }

    /// Often, but not always, within the table.
    pub fn index(&mut self, depth: u32) -> Expr {
        use BinaryOp::*;
        use Overflow::Wraps;
        if self.counters.is_empty() || self.random.one_in(4) {
            let masked = self.masked(depth, 15);
            let op = self.random.pick(&[Add(Wraps), Remainder, Or]);
            return self.operate(op, masked, self.int(5));
        }
        let counter = self.random.pick(&self.counters);
        let mut index = self.read(counter);
        for _ in 0..self.random.below(3) {
            let op = self.random.pick(&[
                Add(Wraps),
                Add(Wraps),
                Subtract(Wraps),
                Multiply(Wraps),
                ShiftRight,
                Divide,
                And,
            ]);
            let (small, other) = (
                self.random.below(2) as i128 + 1,
                self.random.pick(&self.counters),
            );
            let operand = match self.random.below(4) {
                0 if op != Divide => self.read(other),
                1 if op != Divide => self.constant(),
                _ => self.int(small),
            };
            index = self.operate(op, index, operand);
        }
        index
    }

    pub fn table_element(&self, index: Expr) -> Place {
        let table = Place::new(
            PlaceKind::Global(GlobalId(0)),
            Type::Array(ELEMENT.into(), TABLE_LENGTH),
            self.span,
        );
        let index = Box::new(plain_cast(index, Type::USIZE));
        Place::new(PlaceKind::Index(Box::new(table), index), ELEMENT, self.span)
    }

    pub fn offset(&self, pointer: LocalId, count: Expr) -> Expr {
        let ty = Type::pointer_to(ELEMENT);
        let is_signed = int_type(&count.ty).is_some_and(IntType::is_signed);
        let count = plain_cast(count, if is_signed { Type::ISIZE } else { Type::USIZE });
        let pointer = Box::new(read_local(pointer, ty.clone(), self.span));
        let kind = ExprKind::Offset(pointer, Direction::Forward, Box::new(count));
        expr(kind, ty, self.span)
    }

    pub fn pointee(&self, pointer: Expr) -> Place {
        Place::new(PlaceKind::Deref(Box::new(pointer)), ELEMENT, self.span)
    }

    pub fn element(&mut self, index: Expr) -> Place {
        if self.random.one_in(2) {
            return self.table_element(index);
        }
        let count = match self.random.one_in(8) && index.ty == INT {
            true => expr(
                ExprKind::Unary(UnaryOp::Negate(Overflow::Wraps), Box::new(index)),
                INT,
                self.span,
            ),
            false => index,
        };
        self.pointee(self.offset(self.cursor, count))
    }

    pub fn load(&mut self, index: Expr) -> Expr {
        let place = Box::new(self.element(index));
        expr(ExprKind::Read(place), ELEMENT, self.span)
    }
}

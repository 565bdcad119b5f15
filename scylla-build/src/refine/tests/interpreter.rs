//! Runs the integer part of Mini-C, with one global array that pointers can move over. It shares
//! no arithmetic with the passes that it checks.

use crate::minic::*;

#[derive(Clone, Debug, PartialEq)]
pub enum Trap {
    Undefined(&'static str),
    OutOfBounds,
    OutOfFuel,
    /// The program claims something that is not so.
    Broken(&'static str),
}

#[derive(Debug, PartialEq)]
pub struct Outcome {
    pub result: i128,
    pub table: Vec<i128>,
}

pub struct Interpreter<'a> {
    program: &'a Program,
    table: Vec<i128>,
    fuel: u32,
    /// Evaluates operands from right to left, which Mini-C allows.
    pub backwards: bool,
    /// Treats signed overflow by a constant step as undefined, as the passes may for counters.
    pub strict_steps: bool,
    pub signed_overflowed: bool,
}

enum Exit {
    Next,
    Break(Label),
    Continue(Label),
    Return(i128),
}

type Run<T> = Result<T, Trap>;

impl<'a> Interpreter<'a> {
    pub fn new(program: &'a Program, table: &[i128], fuel: u32) -> Self {
        Interpreter {
            program,
            table: table.to_vec(),
            fuel,
            backwards: false,
            strict_steps: false,
            signed_overflowed: false,
        }
    }

    /// Calls the public function.
    pub fn run(&mut self, arguments: &[i128]) -> Run<Outcome> {
        let entry = self.program.functions.iter().find(|f| f.item.public);
        let entry = entry.expect("a public function");
        let arguments = std::iter::zip(arguments, entry.parameters())
            .map(|(&argument, parameter)| self.wrap(argument, &parameter.ty))
            .collect();
        let result = self.call(entry, arguments)?;
        let table = self.table.clone();
        Ok(Outcome { result, table })
    }

    fn call(&mut self, function: &Function, mut locals: Vec<i128>) -> Run<i128> {
        locals.resize(function.locals.len(), 0);
        match self.block(&function.body, &mut locals)? {
            Exit::Return(value) => Ok(value),
            _ => Err(Trap::Broken("ran off the end")),
        }
    }

    fn block(&mut self, block: &[Stmt], locals: &mut [i128]) -> Run<Exit> {
        self.fuel = self.fuel.checked_sub(1).ok_or(Trap::OutOfFuel)?;
        for stmt in block {
            match self.statement(stmt, locals)? {
                Exit::Next => {}
                exit => return Ok(exit),
            }
        }
        Ok(Exit::Next)
    }

    fn statement(&mut self, stmt: &Stmt, locals: &mut [i128]) -> Run<Exit> {
        Ok(match &stmt.kind {
            StmtKind::Assign(place, value) => {
                if let PlaceKind::Local(local) = place.kind {
                    locals[local.index()] = self.value(value, locals)?;
                } else if self.backwards {
                    let value = self.value(value, locals)?;
                    let cell = self.cell(place, locals)?;
                    self.table[cell] = value;
                } else {
                    let cell = self.cell(place, locals)?;
                    self.table[cell] = self.value(value, locals)?;
                }
                Exit::Next
            }
            StmtKind::Eval(call) => self.value(call, locals).map(|_| Exit::Next)?,
            StmtKind::If(condition, then, otherwise) => match self.value(condition, locals)? {
                0 => self.block(otherwise, locals)?,
                _ => self.block(then, locals)?,
            },
            StmtKind::Loop(label, kind, body) => self.repeat(*label, kind, body, locals)?,
            StmtKind::Labelled(label, body) => match self.block(body, locals)? {
                Exit::Break(to) if to == *label => Exit::Next,
                exit => exit,
            },
            StmtKind::Match {
                value,
                arms,
                default,
            } => {
                let value = self.value(value, locals)?;
                let mut chosen = default;
                for arm in arms {
                    if self.value(&arm.cases[0].low, locals)? == value {
                        chosen = &arm.body;
                    }
                }
                self.block(chosen, locals)?
            }
            StmtKind::Break(label) => Exit::Break(*label),
            StmtKind::Continue(label) => Exit::Continue(*label),
            StmtKind::Return(Some(value)) => Exit::Return(self.value(value, locals)?),
            _ => Exit::Next,
        })
    }

    fn repeat(
        &mut self,
        label: Label,
        kind: &LoopKind,
        body: &[Stmt],
        locals: &mut [i128],
    ) -> Run<Exit> {
        let mut values = match kind {
            LoopKind::Range(range) => self.counter_values(range, locals)?,
            _ => Box::new(std::iter::empty()),
        };
        loop {
            match kind {
                LoopKind::While(condition) if self.value(condition, locals)? == 0 => break,
                LoopKind::Range(range) => match values.next() {
                    Some(value) => locals[range.counter.index()] = value,
                    None => break,
                },
                _ => {}
            }
            match self.block(body, locals)? {
                Exit::Break(to) if to == label => break,
                Exit::Continue(to) if to == label => {}
                Exit::Next => {}
                exit => return Ok(exit),
            }
        }
        Ok(Exit::Next)
    }

    fn counter_values(
        &mut self,
        range: &Range,
        locals: &[i128],
    ) -> Run<Box<dyn Iterator<Item = i128>>> {
        let flip = order_flip(&range.start.ty);
        let start = self.value(&range.start, locals)? ^ flip;
        let end = self.value(&range.end, locals)? ^ flip;
        let all: Box<dyn DoubleEndedIterator<Item = i128>> = match range.inclusive {
            true => Box::new(start..=end),
            false => Box::new(start..end),
        };
        let ordered = if range.reversed {
            Box::new(all.rev())
        } else {
            all
        };
        Ok(Box::new(
            ordered
                .step_by(range.step as usize)
                .map(move |value| value ^ flip),
        ))
    }

    fn cell(&mut self, place: &Place, locals: &[i128]) -> Run<usize> {
        let (PlaceKind::Index(_, position) | PlaceKind::Deref(position)) = &place.kind else {
            return Err(Trap::Broken("an unexpected place"));
        };
        let position = usize::try_from(self.value(position, locals)?).ok();
        (position.filter(|&position| position < self.table.len())).ok_or(Trap::OutOfBounds)
    }

    fn wrap(&self, value: i128, ty: &Type) -> i128 {
        match ty {
            Type::Int(int) => int.wrap(value, self.program.machine),
            _ => value,
        }
    }

    fn operands(&mut self, expr: &Expr, locals: &[i128]) -> Run<Vec<i128>> {
        let mut operands = Vec::new();
        expr.children(&mut |operand| operands.push(operand));
        let mut values = vec![0; operands.len()];
        for turn in 0..operands.len() {
            let index = match self.backwards {
                true => operands.len() - 1 - turn,
                false => turn,
            };
            values[index] = self.value(operands[index], locals)?;
        }
        Ok(values)
    }

    fn value(&mut self, expr: &Expr, locals: &[i128]) -> Run<i128> {
        let number = |literal| match literal {
            Literal::Int(value, _) => Ok(value),
            Literal::Bool(value) => Ok(value.into()),
            Literal::Float(_) => Err(Trap::Broken("a float")),
        };
        let value = match &expr.kind {
            ExprKind::Literal(literal) => number(*literal)?,
            ExprKind::Constant(id) => number(self.program.constant(*id).value)?,
            ExprKind::Read(place) => match place.kind {
                PlaceKind::Local(local) => locals[local.index()],
                _ => self.cell(place, locals).map(|cell| self.table[cell])?,
            },
            ExprKind::AddressOf(place) => self.cell(place, locals)? as i128,
            ExprKind::Logical(op, left, right) => match (op, self.value(left, locals)?) {
                (LogicalOp::And, 0) => 0,
                (LogicalOp::Or, 1) => 1,
                _ => self.value(right, locals)?,
            },
            ExprKind::Conditional(condition, then, otherwise) => {
                let is_true = self.value(condition, locals)? != 0;
                self.value(if is_true { then } else { otherwise }, locals)?
            }
            _ => {
                let operands = self.operands(expr, locals)?;
                self.operation(expr, operands)?
            }
        };
        match self.wrap(value, &expr.ty) == value {
            true => Ok(value),
            false => Err(Trap::Broken("a value outside its type")),
        }
    }

    fn operation(&mut self, expr: &Expr, operands: Vec<i128>) -> Run<i128> {
        let ty = &expr.ty;
        Ok(match (&expr.kind, &operands[..]) {
            (ExprKind::Call(callee, _), _) => {
                self.call(self.program.function(*callee), operands)?
            }
            (ExprKind::Cast(_), &[a]) => self.wrap(a, ty),
            (ExprKind::Unary(UnaryOp::Not, _), &[a]) if *ty == Type::Bool => 1 - a,
            (ExprKind::Unary(UnaryOp::Not, _), &[a]) => self.wrap(!a, ty),
            (ExprKind::Unary(UnaryOp::Negate(overflow), _), &[a]) => {
                self.arithmetic(0i128.overflowing_sub(a), 0, a, *overflow, expr)?
            }
            (ExprKind::Binary(op, ..), &[a, b]) => self.binary(*op, a, b, expr)?,
            (ExprKind::Compare(op, left, _), &[a, b]) => {
                let flip = order_flip(&left.ty);
                let (a, b) = (a ^ flip, b ^ flip);
                i128::from(match op {
                    CompareOp::Equal => a == b,
                    CompareOp::NotEqual => a != b,
                    CompareOp::Less => a < b,
                    CompareOp::LessOrEqual => a <= b,
                    CompareOp::Greater => a > b,
                    CompareOp::GreaterOrEqual => a >= b,
                })
            }
            (ExprKind::Offset(_, Direction::Forward, _), &[a, b]) => a + b,
            (ExprKind::Offset(_, Direction::Backward, _), &[a, b]) => a - b,
            (ExprKind::Primitive(Primitive::Core("max"), _), &[a, b]) => a.max(b),
            (ExprKind::Primitive(Primitive::Core(method), _), &[a, count]) => {
                let bits = self.program.size_of(ty) as i128 * 8;
                let left = (if *method == "rotate_left" {
                    count
                } else {
                    -count
                })
                .rem_euclid(bits);
                let low = (a as u128).unbounded_shr((bits - left) as u32);
                self.wrap(a << left | low as i128, ty)
            }
            _ => return Err(Trap::Broken("an unexpected expression")),
        })
    }

    fn binary(&mut self, op: BinaryOp, a: i128, b: i128, expr: &Expr) -> Run<i128> {
        let ty = &expr.ty;
        let is_signed = matches!(ty, Type::Int(int) if int.is_signed());
        let bits = self.program.size_of(ty) as i128 * 8;
        Ok(match op {
            BinaryOp::Add(overflow) => {
                self.arithmetic(a.overflowing_add(b), a, b, overflow, expr)?
            }
            BinaryOp::Subtract(overflow) => {
                self.arithmetic(a.overflowing_sub(b), a, b, overflow, expr)?
            }
            BinaryOp::Multiply(overflow) => {
                self.arithmetic(a.overflowing_mul(b), a, b, overflow, expr)?
            }
            BinaryOp::Divide | BinaryOp::Remainder
                if b == 0 || is_signed && b == -1 && a == -1 << (bits - 1) =>
            {
                return Err(Trap::Undefined("division"));
            }
            BinaryOp::Divide if is_signed => a / b,
            BinaryOp::Divide => (a as u128 / b as u128) as i128,
            BinaryOp::Remainder if is_signed => a % b,
            BinaryOp::Remainder => (a as u128 % b as u128) as i128,
            BinaryOp::And => a & b,
            BinaryOp::Or => a | b,
            BinaryOp::Xor => a ^ b,
            _ if !(0..bits).contains(&b) => return Err(Trap::Undefined("shift")),
            BinaryOp::ShiftLeft => {
                self.signed_overflowed |= is_signed && self.wrap(a << b, ty) >> b != a;
                self.wrap(a << b, ty)
            }
            BinaryOp::ShiftRight if is_signed => a >> b,
            BinaryOp::ShiftRight => (a as u128 >> b) as i128,
        })
    }

    fn arithmetic(
        &mut self,
        (exact, is_huge): (i128, bool),
        a: i128,
        b: i128,
        overflow: Overflow,
        expr: &Expr,
    ) -> Run<i128> {
        let wrapped = self.wrap(exact, &expr.ty);
        let crosses_top = expr.ty == Type::Int(IntType::U128) && (a | b | exact) < 0;
        if wrapped == exact && !is_huge && !crosses_top {
            return Ok(exact);
        }
        if overflow == Overflow::Never {
            return Err(Trap::Broken("overflow that was ruled out"));
        }
        if matches!(expr.ty, Type::Int(int) if int.is_signed()) {
            self.signed_overflowed = true;
            let is_product = matches!(expr.kind, ExprKind::Binary(BinaryOp::Multiply(_), ..));
            if self.strict_steps && !is_product && b.unsigned_abs() <= 0xffff {
                return Err(Trap::Undefined("signed overflow"));
            }
        }
        Ok(wrapped)
    }
}

/// The bit to flip in values of this type, so that they sort as `i128`s do.
fn order_flip(ty: &Type) -> i128 {
    i128::from(*ty == Type::Int(IntType::U128)) << 127
}

//! A concrete interpreter: runs a function that may do nothing but clear bytes, to see which it clears.

use std::collections::BTreeMap;

use crate::lower::fold;
use crate::minic::build::*;
use crate::minic::*;

/// Enough for a loop over some tens of kilobytes.
const MOST_STEPS: u32 = 200_000;
const DEEPEST_CALL: u32 = 8;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Value {
    /// An integer or a boolean.
    Number(i128),
    Null,
    /// So many bytes into the struct.
    Inside(i128),
}

/// The code that is run, and what is known of it beforehand.
pub struct Setting<'p> {
    pub program: &'p Program,
    /// For each global, whether it always has its initial value.
    pub settled: &'p [bool],
}

pub struct Outcome {
    pub clears_all: bool,
    pub tests_null: bool,
}

/// `None` if the call does anything else. `bytes` is the size of the struct.
pub fn call(
    setting: &Setting,
    callee: FunctionId,
    arguments: &[Value],
    bytes: u64,
) -> Option<Outcome> {
    let mut run = Execution {
        program: setting.program,
        settled: setting.settled,
        cleared: vec![false; bytes.min(MOST_STEPS.into()) as usize],
        tests_null: false,
        steps: 0,
        depth: 0,
    };
    run.call(callee, arguments)?;
    Some(Outcome {
        clears_all: run.cleared.iter().filter(|&&cleared| cleared).count() as u64 == bytes,
        tests_null: run.tests_null,
    })
}

pub fn number(literal: Literal) -> Option<Value> {
    match literal {
        Literal::Bool(value) => Some(Value::Number(value.into())),
        Literal::Int(value, _) => Some(Value::Number(value)),
        Literal::Float(_) => None,
    }
}

/// Each method gives `None` for anything but counting, moving pointers and storing zeros.
struct Execution<'p> {
    program: &'p Program,
    settled: &'p [bool],
    cleared: Vec<bool>,
    tests_null: bool,
    steps: u32,
    depth: u32,
}

type Frame = BTreeMap<LocalId, Value>;

enum Completion {
    End,
    Break(Label),
    Continue(Label),
    Return(Value),
}

impl Execution<'_> {
    fn call(&mut self, callee: FunctionId, arguments: &[Value]) -> Option<Value> {
        let Function { item, body, .. } = self.program.function(callee);
        // What is not translated may do anything.
        if body.is_empty() && item.crossing.is_some() || self.depth == DEEPEST_CALL {
            return None;
        }
        let mut frame = (0..).map(LocalId).zip(arguments.iter().copied()).collect();
        self.depth += 1;
        let exit = self.block(body, &mut frame)?;
        self.depth -= 1;
        Some(match exit {
            Completion::Return(value) => value,
            _ => Value::Null,
        })
    }

    fn block(&mut self, block: &Block, frame: &mut Frame) -> Option<Completion> {
        self.steps += 1;
        if self.steps > MOST_STEPS {
            return None;
        }
        for statement in block.iter().filter(|statement| is_code(statement)) {
            match self.statement(statement, frame)? {
                Completion::End => {}
                exit => return Some(exit),
            }
        }
        Some(Completion::End)
    }

    fn statement(&mut self, statement: &Stmt, frame: &mut Frame) -> Option<Completion> {
        match &statement.kind {
            StmtKind::Assign(place, value) => match (&place.kind, self.value(value, frame)?) {
                (&PlaceKind::Local(local), value) => drop(frame.insert(local, value)),
                (PlaceKind::Deref(pointer), Value::Number(0)) => {
                    let start = self.value(pointer, frame)?;
                    self.clear(start, self.program.size_of(&place.ty).into())?
                }
                _ => return None,
            },
            StmtKind::Eval(value) => drop(self.value(value, frame)?),
            StmtKind::If(condition, then, otherwise) => {
                let holds = self.number(condition, frame)? != 0;
                return self.block(if holds { then } else { otherwise }, frame);
            }
            StmtKind::Match {
                value,
                arms,
                default,
            } => {
                let value = self.number(value, frame)?;
                for Arm { cases, body } in arms {
                    for Case { low, high } in cases {
                        let high = self.number(high.as_ref().unwrap_or(low), frame)?;
                        let low = self.number(low, frame)?;
                        if (low..=high).contains(&value) {
                            return self.block(body, frame);
                        }
                    }
                }
                return self.block(default, frame);
            }
            StmtKind::Loop(label, kind, body) => loop {
                match kind {
                    LoopKind::While(condition) if self.number(condition, frame)? == 0 => break,
                    LoopKind::Range(_) => return None,
                    _ => {}
                }
                match self.block(body, frame)? {
                    Completion::End => {}
                    Completion::Continue(target) if target == *label => {}
                    Completion::Break(target) if target == *label => break,
                    exit => return Some(exit),
                }
            },
            StmtKind::Labelled(label, body) => match self.block(body, frame)? {
                Completion::Break(target) if target == *label => {}
                exit => return Some(exit),
            },
            &StmtKind::Break(label) => return Some(Completion::Break(label)),
            &StmtKind::Continue(label) => return Some(Completion::Continue(label)),
            StmtKind::Return(None) => return Some(Completion::Return(Value::Null)),
            StmtKind::Return(Some(value)) => {
                return Some(Completion::Return(self.value(value, frame)?));
            }
            _ => return None,
        }
        Some(Completion::End)
    }

    fn clear(&mut self, start: Value, bytes: i128) -> Option<()> {
        let Value::Inside(start) = start else {
            return None;
        };
        let range = usize::try_from(start).ok()?..usize::try_from(start + bytes).ok()?;
        self.cleared.get_mut(range)?.fill(true);
        Some(())
    }

    fn number(&mut self, value: &Expr, frame: &Frame) -> Option<i128> {
        match self.value(value, frame)? {
            Value::Number(number) => Some(number),
            _ => None,
        }
    }

    fn value(&mut self, value: &Expr, frame: &Frame) -> Option<Value> {
        match &value.kind {
            ExprKind::Zero if value.ty.is_pointer() => Some(Value::Null),
            ExprKind::Read(place) => match place.kind {
                PlaceKind::Local(local) => frame.get(&local).copied(),
                PlaceKind::Global(id) if self.settled[id.index()] => {
                    number(fold::literal(self.program, &self.program.global(id).value)?)
                }
                _ => None,
            },
            ExprKind::Cast(pointer) if value.ty.is_pointer() => self.value(pointer, frame),
            ExprKind::Offset(pointer, direction, count) => {
                let Value::Inside(start) = self.value(pointer, frame)? else {
                    return None;
                };
                let unit = i128::from(self.program.size_of(value.ty.pointee()?));
                let distance = self.number(count, frame)?.checked_mul(unit)?;
                Some(Value::Inside(match direction {
                    Direction::Forward => start.checked_add(distance)?,
                    Direction::Backward => start.checked_sub(distance)?,
                }))
            }
            ExprKind::Compare(op, left, right) if left.ty.is_pointer() => {
                let sides = [self.value(left, frame)?, self.value(right, frame)?];
                self.tests_null |= sides.contains(&Value::Null);
                let holds = op.holds(sides[0].cmp(&sides[1]));
                Some(Value::Number(holds.into()))
            }
            ExprKind::Call(callee, arguments) => {
                let mut values = Vec::new();
                for argument in arguments {
                    values.push(self.value(argument, frame)?);
                }
                self.call(*callee, &values)
            }
            ExprKind::Memory(MemoryOp::Observe, operands) => {
                (!operands[0].contains_call()).then_some(Value::Null)
            }
            ExprKind::Memory(MemoryOp::Fill, operands)
                if self.number(&operands[1], frame)? == 0 =>
            {
                let start = self.value(&operands[0], frame)?;
                let bytes = self.number(&operands[2], frame)?;
                self.clear(start, bytes).map(|()| Value::Null)
            }
            ExprKind::Literal(_) | ExprKind::Constant(_) => {
                number(fold::literal(self.program, value)?)
            }
            // `Logical` and `Conditional` skip operands, so those must have no effect.
            ExprKind::Unary(..)
            | ExprKind::Binary(..)
            | ExprKind::Compare(..)
            | ExprKind::Cast(_)
            | ExprKind::Logical(..)
            | ExprKind::Conditional(..)
                if !value.contains_call() =>
            {
                self.computed(value, frame)
            }
            _ => None,
        }
    }

    fn computed(&mut self, value: &Expr, frame: &Frame) -> Option<Value> {
        let mut folded = value.clone();
        let mut is_known = true;
        folded.children_mut(&mut |operand| match self.number(operand, frame) {
            Some(number) if operand.ty == Type::Bool => {
                *operand = boolean(number != 0, operand.span)
            }
            Some(number) => *operand = integer(number, operand.ty.clone(), operand.span),
            None => is_known = false,
        });
        number(fold::evaluate(self.program, &folded).filter(|_| is_known)?)
    }
}

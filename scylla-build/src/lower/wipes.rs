//! Libraries clear structs with functions of their own that take bytes, which would force each such
//! struct to be stored as bytes. So we run the callee, and if all that it does is to clear exactly
//! the size of the struct, the call becomes a fill that is not optimised away.

use super::build::*;
use super::fold;
use crate::collections::{IntoVec, SortedMap};
use crate::minic::*;

/// Enough for a loop over some tens of kilobytes.
const MOST_STEPS: u32 = 200_000;
const DEEPEST_CALL: u32 = 8;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Value {
    /// An integer or a boolean.
    Number(i128),
    Null,
    /// So many bytes into the struct.
    Inside(i128),
}

/// What a callee does if it is given null instead.
#[derive(Clone, Copy)]
enum OnNull {
    Undefined,
    Nothing,
}

pub fn replace_calls(program: &mut Program) {
    let mut verdicts = SortedMap::new();
    for index in 0..program.functions.len() {
        let mut body = program.functions[index].body.clone();
        replace_in(&mut body, program, &mut verdicts);
        program.functions[index].body = body;
    }
}

type Verdicts = SortedMap<(FunctionId, Vec<Value>, u64), Option<OnNull>>;

fn replace_in(block: &mut Block, program: &Program, verdicts: &mut Verdicts) {
    for mut statement in std::mem::take(block) {
        statement.blocks_mut(&mut |inner| replace_in(inner, program, verdicts));
        match replacement(&statement, program, verdicts) {
            Some(mut wipe) => block.append(&mut wipe),
            None => block.push(statement),
        }
    }
}

fn replacement(statement: &Stmt, program: &Program, verdicts: &mut Verdicts) -> Option<Block> {
    let StmtKind::Eval(Expr {
        kind: ExprKind::Call(callee, ref arguments),
        span,
        ..
    }) = statement.kind
    else {
        return None;
    };
    let mut object = None;
    let mut values = Vec::new();
    for argument in arguments {
        values.push(match &argument.kind {
            ExprKind::Cast(pointer) if pointer.ty.is_pointer() && object.is_none() => {
                object = Some(Expr::clone(pointer));
                Value::Inside(0)
            }
            _ => number(fold::evaluate(program, argument)?)?,
        });
    }
    let object = object.filter(|object| !object.contains_call())?;
    let ty = object.ty.pointee()?;
    let bytes = program.size_of(ty);
    if !matches!(ty.innermost(), Type::Record(_)) || bytes == 0 {
        return None;
    }
    let on_null = (*verdicts
        .entry((callee, values.clone(), bytes))
        .or_insert_with(|| verdict(program, callee, values, bytes)))?;

    // The fill must not change where the second statement points.
    let mut reads_memory = false;
    object.walk(&mut |part| {
        reads_memory |= matches!(&part.kind, ExprKind::Read(place) if !matches!(place.kind, PlaceKind::Local(_)))
    });
    if reads_memory && program.holds_pointer(ty) {
        return None;
    }
    let fill = vec![
        object.clone(),
        Expr::zero(Type::U8, span),
        size(bytes, span),
    ];
    let wipe = vec![
        memory_statement(MemoryOp::Fill, fill, span),
        memory_statement(MemoryOp::Observe, vec![object.clone()], span),
    ];
    Some(match on_null {
        OnNull::Undefined => wipe,
        OnNull::Nothing => vec![if_then(truth(object), wipe, span)],
    })
}

/// `None` unless the call only clears the `bytes` of the struct.
fn verdict(
    program: &Program,
    callee: FunctionId,
    values: Vec<Value>,
    bytes: u64,
) -> Option<OnNull> {
    let mut run = Run {
        program,
        cleared: vec![false; bytes.min(MOST_STEPS.into()) as usize],
        tests_null: false,
        steps: 0,
        depth: 0,
    };
    run.call(callee, &values)?;
    if run.cleared.iter().filter(|&&cleared| cleared).count() as u64 != bytes {
        return None;
    }
    if !run.tests_null {
        return Some(OnNull::Undefined);
    }
    let nulled = values.iter().map(|&value| match value {
        Value::Inside(_) => Value::Null,
        other => other,
    });
    run.call(callee, &nulled.into_vec())?;
    Some(OnNull::Nothing)
}

fn number(literal: Literal) -> Option<Value> {
    match literal {
        Literal::Bool(value) => Some(Value::Number(value.into())),
        Literal::Int(value, _) => Some(Value::Number(value)),
        Literal::Float(_) => None,
    }
}

/// Each method gives `None` for anything but counting, moving pointers and storing zeros.
struct Run<'p> {
    program: &'p Program,
    cleared: Vec<bool>,
    tests_null: bool,
    steps: u32,
    depth: u32,
}

type Frame = SortedMap<LocalId, Value>;

enum Exit {
    End,
    Break(Label),
    Continue(Label),
    Return(Value),
}

impl Run<'_> {
    fn call(&mut self, callee: FunctionId, arguments: &[Value]) -> Option<Value> {
        let body = &self.program.function(callee).body;
        // What has no body here may do anything.
        if body.is_empty() || self.depth == DEEPEST_CALL {
            return None;
        }
        let mut frame = (0..).map(LocalId).zip(arguments.iter().copied()).collect();
        self.depth += 1;
        let exit = self.block(body, &mut frame)?;
        self.depth -= 1;
        Some(match exit {
            Exit::Return(value) => value,
            _ => Value::Null,
        })
    }

    fn block(&mut self, block: &Block, frame: &mut Frame) -> Option<Exit> {
        self.steps += 1;
        if self.steps > MOST_STEPS {
            return None;
        }
        for statement in block.iter().filter(|statement| is_code(statement)) {
            match self.statement(statement, frame)? {
                Exit::End => {}
                exit => return Some(exit),
            }
        }
        Some(Exit::End)
    }

    fn statement(&mut self, statement: &Stmt, frame: &mut Frame) -> Option<Exit> {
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
            StmtKind::Loop(label, kind, body) => loop {
                match kind {
                    LoopKind::While(condition) if self.number(condition, frame)? == 0 => break,
                    LoopKind::Range(_) => return None,
                    _ => {}
                }
                match self.block(body, frame)? {
                    Exit::End => {}
                    Exit::Continue(target) if target == *label => {}
                    Exit::Break(target) if target == *label => break,
                    exit => return Some(exit),
                }
            },
            StmtKind::Labelled(label, body) => match self.block(body, frame)? {
                Exit::Break(target) if target == *label => {}
                exit => return Some(exit),
            },
            &StmtKind::Break(label) => return Some(Exit::Break(label)),
            &StmtKind::Continue(label) => return Some(Exit::Continue(label)),
            StmtKind::Return(None) => return Some(Exit::Return(Value::Null)),
            StmtKind::Return(Some(value)) => return Some(Exit::Return(self.value(value, frame)?)),
            _ => return None,
        }
        Some(Exit::End)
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
                PlaceKind::Global(id) if self.program.global(id).declared_const => {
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

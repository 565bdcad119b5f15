//! Checks the invariants that Mini-C's definitions state.

use super::*;
use crate::collections::{SortedSet, sort};

type Checked = Result<(), String>;

/// Fails with the first broken invariant, and the item and code that break it.
pub fn check(program: &Program) -> Checked {
    let items = (program.records.iter().map(|record| &record.item))
        .chain(program.constants.iter().map(|constant| &constant.item))
        .chain(program.globals.iter().map(|global| &global.item))
        .chain(program.functions.iter().map(|function| &function.item))
        .chain(program.aliases.iter().map(|alias| &alias.item));
    for item in items {
        within(
            item,
            require(
                item.module.index() < program.modules.len(),
                "no such module",
            ),
        )?;
    }
    let outside = Checker {
        program,
        function: None,
        open: Vec::new(),
        counters: Vec::new(),
        all_counters: SortedSet::new(),
    };
    for record in &program.records {
        within(&record.item, outside.record(record))?;
    }
    for alias in &program.aliases {
        within(
            &alias.item,
            require(!alias.ty.innermost().is_pointer(), "an alias of a pointer"),
        )?;
    }
    for constant in &program.constants {
        within(
            &constant.item,
            outside.literal(constant.value, &constant.ty),
        )?;
    }
    for global in &program.globals {
        within(&global.item, outside.global(global))?;
    }
    require(
        program.strings.iter().all(|bytes| bytes.last() == Some(&0)),
        "a string has no terminator",
    )?;
    for function in &program.functions {
        let checker = Checker {
            function: Some(function),
            ..outside.clone()
        };
        within(&function.item, checker.function(function))?;
    }
    Ok(())
}

fn require(holds: bool, problem: &str) -> Checked {
    if holds { Ok(()) } else { Err(problem.into()) }
}

fn within(item: &Item, checked: Checked) -> Checked {
    checked.map_err(|problem| format!("in `{}`: {problem}", item.name))
}

#[derive(Clone)]
struct Checker<'p> {
    program: &'p Program,
    function: Option<&'p Function>,
    /// The enclosing labels, and whether each is a loop's.
    open: Vec<(Label, bool)>,
    /// The counters of the enclosing range loops.
    counters: Vec<LocalId>,
    /// The locals that are the counter of some range loop.
    all_counters: SortedSet<LocalId>,
}

impl Checker<'_> {
    fn record(&self, record: &Record) -> Checked {
        let mut end = 0;
        for field in &record.fields {
            require(*field.ty.innermost() != Type::Void, "a field is void")?;
            require(field.offset >= end || record.is_enum(), "fields overlap")?;
            end = field.offset + self.program.size_of(&field.ty);
        }
        require(end <= record.size, "the fields do not fit")
    }

    fn global(&self, global: &Global) -> Checked {
        require(global.value.ty == global.ty, "the value has another type")?;
        let mut is_folded = true;
        global.value.walk(&mut |inner| {
            is_folded &= match inner.kind {
                ExprKind::Literal(_)
                | ExprKind::Constant(_)
                | ExprKind::Zero
                | ExprKind::Aggregate(_) => true,
                ExprKind::Cast(_) | ExprKind::Offset(..) | ExprKind::AddressOf(_) => {
                    inner.ty.is_pointer()
                }
                _ => false,
            }
        });
        require(is_folded, "the value is not folded")?;
        self.expr(&global.value)
    }

    fn function(mut self, function: &Function) -> Checked {
        require(
            function.parameter_count <= function.locals.len(),
            "too few locals",
        )?;
        require(
            function.locals.iter().all(|local| local.ty != Type::Void),
            "a local is void",
        )?;
        require(
            function.result == Type::Void || !completes(&function.body),
            "it runs off its end",
        )?;
        walk_statements(&function.body, &mut |stmt| {
            if let StmtKind::Loop(_, LoopKind::Range(range), _) = &stmt.kind {
                self.all_counters.insert(range.counter);
            }
        });
        self.block(&function.body)
    }

    fn block(&mut self, block: &[Stmt]) -> Checked {
        for stmt in block {
            self.stmt(stmt)
                .map_err(|problem| format!("{problem}, at byte {}", stmt.span.start))?;
            let (open, counters) = (self.open.len(), self.counters.len());
            if let StmtKind::Loop(label, ..) | StmtKind::Labelled(label, _) = &stmt.kind {
                require(
                    self.open.iter().all(|(outer, _)| outer != label),
                    "a label is inside itself",
                )?;
                self.open
                    .push((*label, matches!(stmt.kind, StmtKind::Loop(..))));
            }
            if let StmtKind::Loop(_, LoopKind::Range(range), _) = &stmt.kind {
                self.counters.push(range.counter);
            }
            let mut inner = Ok(());
            stmt.blocks(&mut |block| {
                if inner.is_ok() {
                    inner = self.block(block);
                }
            });
            inner?;
            self.open.truncate(open);
            self.counters.truncate(counters);
        }
        Ok(())
    }

    /// Checks a statement apart from the blocks in it.
    fn stmt(&self, stmt: &Stmt) -> Checked {
        match &stmt.kind {
            StmtKind::Assign(place, value) => {
                self.place(place)?;
                self.not_a_counter(place)?;
                require(
                    place.ty == value.ty,
                    "the sides of an assignment differ in type",
                )?;
                let mut has_call = false;
                place.operands(&mut |operand| has_call |= operand.contains_call());
                require(!has_call, "an assigned place contains a call")?;
                return match (&place.kind, &value.kind) {
                    (PlaceKind::Local(_), ExprKind::Cast(call))
                        if value.ty.is_pointer() && call.ty.is_pointer() =>
                    {
                        self.alone(call)
                    }
                    (PlaceKind::Local(_), _) => self.alone(value),
                    _ => self.expr(value),
                };
            }
            StmtKind::Eval(value) => {
                require(
                    matches!(value.kind, ExprKind::Call(..) | ExprKind::Memory(..)),
                    "`Eval` of no call",
                )?;
                return self.alone(value);
            }
            StmtKind::If(condition, ..) | StmtKind::Loop(_, LoopKind::While(condition), _) => {
                require(condition.ty == Type::Bool, "a condition is not a boolean")?;
            }
            StmtKind::Loop(_, LoopKind::Range(range), _) => {
                let counter = self
                    .function
                    .and_then(|function| function.locals.get(range.counter.index()));
                let fits = |bound: &Expr| {
                    counter.is_some_and(|local| local.ty == bound.ty) && !bound.contains_call()
                };
                require(
                    fits(&range.start) && fits(&range.end) && range.step > 0,
                    "a range has a bad bound",
                )?;
            }
            StmtKind::Match { value, arms, .. } => self.cases(value, arms)?,
            StmtKind::Break(label) => require(
                self.open.iter().any(|(open, _)| open == label),
                "`Break` of no enclosing label",
            )?,
            StmtKind::Continue(label) => require(
                self.open.contains(&(*label, true)),
                "`Continue` of no enclosing loop",
            )?,
            StmtKind::Return(value) => {
                let ty = value.as_ref().map_or(&Type::Void, |value| &value.ty);
                require(
                    self.function.is_some_and(|function| function.result == *ty),
                    "the wrong type is returned",
                )?;
            }
            StmtKind::Panic(parts) => {
                let is_bad = |part: &MessagePart| matches!(part, MessagePart::Number(value) if !is_integer(value));
                require(
                    !parts.iter().any(is_bad),
                    "a message shows something other than an integer",
                )?;
            }
            _ => {}
        }
        let mut checked = Ok(());
        stmt.expressions(&mut |value| checked = checked.clone().and_then(|()| self.expr(value)));
        checked
    }

    fn not_a_counter(&self, place: &Place) -> Checked {
        require(
            !matches!(place.kind, PlaceKind::Local(id) if self.all_counters.contains(&id)),
            "a counter can change",
        )
    }

    fn cases(&self, value: &Expr, arms: &[Arm]) -> Checked {
        require(
            is_integer(value),
            "a match on something other than an integer",
        )?;
        // This order is that of the values, for `U128` too.
        let flip = if value.ty == Type::Int(IntType::U128) {
            i128::MIN
        } else {
            0
        };
        let bound = |bound: &Expr| {
            let literal = match bound.kind {
                ExprKind::Literal(literal) => Some(literal),
                ExprKind::Constant(id) => self
                    .program
                    .constants
                    .get(id.index())
                    .map(|constant| constant.value),
                _ => None,
            };
            match literal {
                Some(Literal::Int(number, _)) if bound.ty == value.ty => Ok(number ^ flip),
                _ => Err("a case is not a constant of the matched type"),
            }
        };
        let mut ranges = Vec::new();
        for Arm { cases, .. } in arms {
            require(!cases.is_empty(), "an arm has no case")?;
            for Case { low, high } in cases {
                ranges.push((bound(low)?, bound(high.as_ref().unwrap_or(low))?));
            }
        }
        sort(&mut ranges);
        require(
            ranges.iter().all(|(low, high)| low <= high),
            "a range of cases is empty",
        )?;
        require(
            ranges.windows(2).all(|pair| pair[0].1 < pair[1].0),
            "cases overlap",
        )
    }

    fn literal(&self, literal: Literal, ty: &Type) -> Checked {
        let fits = match (literal, ty) {
            (Literal::Bool(_), Type::Bool) | (Literal::Float(_), Type::Float(FloatType::F64)) => {
                true
            }
            (Literal::Int(value, _), Type::Int(int)) => {
                int.wrap(value, self.program.machine) == value
            }
            (Literal::Float(value), Type::Float(FloatType::F32)) => {
                value.is_nan() || f64::from(value as f32) == value
            }
            _ => false,
        };
        require(fits, "a literal does not fit its type")
    }

    fn expr(&self, value: &Expr) -> Checked {
        require(value.ty != Type::Void, "a void expression is used")?;
        let is_call = matches!(value.kind, ExprKind::Call(..) | ExprKind::Memory(..));
        require(
            !is_call || !self.program.holds_pointer(&value.ty),
            "a call that gives a pointer does not stand alone",
        )?;
        self.alone(value)
    }

    /// Checks an expression in a position where any call may be.
    fn alone(&self, value: &Expr) -> Checked {
        match &value.kind {
            ExprKind::Literal(literal) => self.literal(*literal, &value.ty)?,
            ExprKind::Read(place) => {
                self.place(place)?;
                return require(
                    place.ty == value.ty,
                    "a read has another type than its place",
                );
            }
            ExprKind::AddressOf(place) => {
                self.place(place)?;
                self.not_a_counter(place)?;
                require(
                    !matches!(place.kind, PlaceKind::Deref(_)),
                    "the address of a `Deref`",
                )?;
                return require(
                    value.ty.pointee() == Some(&place.ty),
                    "an address has the wrong type",
                );
            }
            _ if self.is_well_typed(value) => {}
            _ => {
                return Err(format!(
                    "ill-typed: {}",
                    self.program.show(self.function, value)
                ));
            }
        }
        let mut checked = Ok(());
        value.children(&mut |child| {
            if checked.is_ok() {
                checked = self.expr(child);
            }
        });
        checked
    }

    fn is_well_typed(&self, value: &Expr) -> bool {
        let (program, ty) = (self.program, &value.ty);
        let is_float = matches!(ty, Type::Float(_));
        let may_overflow =
            |overflow: &Overflow| ty.is_number() && (!is_float || *overflow == Overflow::Never);
        match &value.kind {
            ExprKind::Literal(_) | ExprKind::Read(_) | ExprKind::AddressOf(_) => true,
            ExprKind::Constant(id) => program
                .constants
                .get(id.index())
                .is_some_and(|constant| constant.ty == *ty),
            ExprKind::Zero => matches!(ty, Type::Pointer(_) | Type::Array(..) | Type::Record(_)),
            ExprKind::Aggregate(parts) => match ty {
                Type::Array(element, length) => {
                    parts.len() as u64 <= *length && parts.iter().all(|part| part.ty == **element)
                }
                Type::Record(id) => have_types(
                    parts,
                    program.record(*id).fields.iter().map(|field| &field.ty),
                ),
                _ => false,
            },
            ExprKind::Unary(UnaryOp::Negate(overflow), operand) => {
                operand.ty == *ty && may_overflow(overflow)
            }
            ExprKind::Unary(UnaryOp::Not, operand) => {
                operand.ty == *ty && matches!(ty, Type::Int(_) | Type::Bool)
            }
            ExprKind::Binary(BinaryOp::ShiftLeft | BinaryOp::ShiftRight, left, right) => {
                left.ty == *ty && is_integer(left) && is_integer(right)
            }
            ExprKind::Binary(op, left, right) => {
                let is_allowed = match op {
                    BinaryOp::Add(overflow)
                    | BinaryOp::Subtract(overflow)
                    | BinaryOp::Multiply(overflow) => may_overflow(overflow),
                    BinaryOp::Divide | BinaryOp::Remainder => ty.is_number(),
                    _ => matches!(ty, Type::Int(_) | Type::Bool),
                };
                is_allowed && left.ty == *ty && right.ty == *ty
            }
            ExprKind::Compare(_, left, right) => {
                let is_scalar =
                    left.ty.is_number() || matches!(left.ty, Type::Bool | Type::Pointer(_));
                *ty == Type::Bool && left.ty == right.ty && is_scalar && left.kind != ExprKind::Zero
            }
            ExprKind::Logical(_, left, right) => [ty, &left.ty, &right.ty] == [&Type::Bool; 3],
            ExprKind::Conditional(condition, then, otherwise) => {
                condition.ty == Type::Bool
                    && then.ty == *ty
                    && otherwise.ty == *ty
                    && !program.holds_pointer(ty)
            }
            ExprKind::Cast(operand) => match &operand.ty {
                Type::Bool => is_integer(value),
                Type::Pointer(_) => ty.is_pointer(),
                from => from.is_number() && ty.is_number(),
            },
            ExprKind::Offset(pointer, _, count) => {
                ty.is_pointer()
                    && pointer.ty == *ty
                    && [Type::USIZE, Type::ISIZE].contains(&count.ty)
            }
            ExprKind::Difference(left, right) => {
                *ty == Type::ISIZE && left.ty.is_pointer() && left.ty == right.ty
            }
            ExprKind::Address(pointer) => *ty == Type::USIZE && pointer.ty.is_pointer(),
            ExprKind::Call(id, arguments) => {
                program.functions.get(id.index()).is_some_and(|callee| {
                    callee.result == *ty
                        && have_types(arguments, callee.parameters().iter().map(|local| &local.ty))
                })
            }
            ExprKind::Memory(op, operands) => is_well_typed_memory(*op, operands, ty),
            ExprKind::Primitive(_, operands) => {
                !operands.is_empty() && operands.iter().all(|operand| operand.ty.is_number())
            }
        }
    }

    fn place(&self, place: &Place) -> Checked {
        let program = self.program;
        let ty = match &place.kind {
            PlaceKind::Local(id) => {
                require(
                    !self.all_counters.contains(id) || self.counters.contains(id),
                    "a counter is used outside its loop",
                )?;
                self.function
                    .and_then(|function| function.locals.get(id.index()))
                    .map(|local| local.ty.clone())
            }
            PlaceKind::Global(id) => program
                .globals
                .get(id.index())
                .map(|global| global.ty.clone()),
            PlaceKind::String(id) => program
                .strings
                .get(id.index())
                .map(|bytes| Type::Array(Type::U8.into(), bytes.len() as u64)),
            PlaceKind::Deref(pointer) => {
                self.expr(pointer)?;
                pointer.ty.pointee().cloned()
            }
            PlaceKind::Field(base, index) => {
                self.place(base)?;
                match base.ty {
                    Type::Record(id) => program
                        .record(id)
                        .fields
                        .get(*index)
                        .map(|field| field.ty.clone()),
                    _ => None,
                }
            }
            PlaceKind::Index(base, index) => {
                self.place(base)?;
                self.expr(index)?;
                match &base.ty {
                    Type::Array(element, _) if index.ty == Type::USIZE => Some((**element).clone()),
                    _ => None,
                }
            }
        };
        require(
            ty.as_ref() == Some(&place.ty) && place.ty != Type::Void,
            "a place has the wrong type",
        )
    }
}

fn is_integer(value: &Expr) -> bool {
    matches!(value.ty, Type::Int(_))
}

fn have_types<'t>(values: &'t [Expr], types: impl Iterator<Item = &'t Type>) -> bool {
    values.iter().map(|value| &value.ty).eq(types)
}

fn is_well_typed_memory(op: MemoryOp, operands: &[Expr], ty: &Type) -> bool {
    let untyped = Type::pointer_to(Type::Void);
    let (pointer, size) = (&untyped, &Type::USIZE);
    let (expected, result): (&[&Type], _) = match op {
        MemoryOp::Copy => (&[pointer, pointer, size], &Type::Void),
        MemoryOp::Fill => (&[pointer, &Type::U8, size], &Type::Void),
        MemoryOp::Compare => (&[pointer, pointer, size], &Type::Int(IntType::I32)),
        MemoryOp::Allocate => (&[size], pointer),
        MemoryOp::Reallocate => (&[pointer, size], pointer),
        MemoryOp::External(_) => return !ty.is_pointer(),
        MemoryOp::Free | MemoryOp::Observe => (&[pointer], &Type::Void),
        MemoryOp::Output(Output::Queue) => (&[&Type::U8], &Type::Void),
        MemoryOp::Output(_) => (&[], &Type::ISIZE),
    };
    let found = operands.iter().map(|operand| {
        if operand.ty.is_pointer() {
            pointer
        } else {
            &operand.ty
        }
    });
    ty == result && found.eq(expected.iter().copied())
}

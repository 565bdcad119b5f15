//! Checks the invariants that Mini-C's definitions state.

mod expressions;

use std::collections::BTreeSet;

use crate::minic::*;

type Checked = Result<(), String>;

/// Fails with the first broken invariant, and the item and code that break it.
pub fn check(program: &Program) -> Checked {
    let in_item = |item: &Item, checked: Checked| {
        let has_module = item.module.index() < program.modules.len();
        let checked = require(has_module, "no such module").and(checked);
        checked.map_err(|problem| format!("in `{}`: {problem}", item.name))
    };
    let outside = Checker {
        program,
        function: None,
        open: Vec::new(),
        counters: Vec::new(),
        all_counters: BTreeSet::new(),
    };
    for record in &program.records {
        in_item(&record.item, outside.record(record))?;
    }
    for alias in &program.aliases {
        in_item(
            &alias.item,
            require(!alias.ty.innermost().is_pointer(), "an alias of a pointer"),
        )?;
    }
    for constant in &program.constants {
        in_item(
            &constant.item,
            outside.literal(constant.value, &constant.ty),
        )?;
    }
    for global in &program.globals {
        in_item(&global.item, outside.global(global))?;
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
        in_item(&function.item, checker.function(function))?;
    }
    Ok(())
}

fn require(holds: bool, problem: &str) -> Checked {
    if holds { Ok(()) } else { Err(problem.into()) }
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
    all_counters: BTreeSet<LocalId>,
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
            is_folded &= match &inner.kind {
                ExprKind::Literal(_)
                | ExprKind::Constant(_)
                | ExprKind::Zero
                | ExprKind::Address(_)
                | ExprKind::FromAddress(_)
                | ExprKind::Aggregate(_) => true,
                ExprKind::Cast(word) if matches!(word.kind, ExprKind::Address(_)) => true,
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
                require(!place.contains_call(), "an assigned place contains a call")?;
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
            StmtKind::Stop(Stop::Exit(_, status)) => {
                require(
                    status.ty == Type::Int(IntType::I32),
                    "a status is not an `int`",
                )?;
            }
            StmtKind::Stop(Stop::Message(parts)) => {
                let is_bad = |part: &MessagePart| matches!(part, MessagePart::Number(value) if !is_integer(value));
                require(
                    !parts.iter().any(is_bad),
                    "a message shows something other than an integer",
                )?;
            }
            _ => {}
        }
        let mut checked = Ok(());
        stmt.expressions(&mut |value| {
            if checked.is_ok() {
                checked = self.expr(value);
            }
        });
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
        ranges.sort();
        require(
            ranges.iter().all(|(low, high)| low <= high),
            "a range of cases is empty",
        )?;
        require(
            ranges.windows(2).all(|pair| pair[0].1 < pair[1].0),
            "cases overlap",
        )
    }
}

fn is_integer(value: &Expr) -> bool {
    matches!(value.ty, Type::Int(_))
}

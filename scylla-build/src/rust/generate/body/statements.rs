//! Blocks and control flow.

use super::Body;
use super::runtime::stopping;
use crate::minic::build::is_code;
use crate::minic::{self as c, ExprKind, Literal, LoopKind, StmtKind, Type};
use crate::plan;
use crate::rust::generate::code::Emit;
use crate::rust::generate::literals::integer;
use crate::rust::generate::signature::result_form;
use crate::rust::syntax::*;
use crate::source::Span;

/// How a jump names its target. Tidying completes it.
fn jump_key(label: c::Label) -> Label {
    Some(format!("#{}", label.0))
}

impl<'a> Body<'_, 'a> {
    pub fn block(&mut self, block: &'a c::Block) -> Block {
        block_of(self.apart(|this| this.inline(block)).0)
    }

    /// Emits the statements that can be reached.
    pub fn inline(&mut self, block: &'a c::Block) {
        let progress = self.planned.variant.facts.progress(block);
        let (mut reached, rest) = block.split_at(progress.statements);
        while let [first, ..] = reached {
            let count = self.expansion(reached).unwrap_or_else(|| {
                let length = self.code().position();
                self.statement(first);
                match self
                    .vanished_pointer(reached)
                    .filter(|_| self.code().position() == length)
                {
                    Some(comment) => {
                        self.push(comment);
                        2
                    }
                    None => 1,
                }
            });
            reached = &reached[count..];
        }
        for comment in rest.iter().take_while(|it| !is_code(it)) {
            self.statement(comment);
        }
        // Rust does not know what the plan does, such as that a callee always aborts.
        if !progress.completes {
            self.emit(Expr::Macro("unreachable", Vec::new()));
        }
    }

    /// The comment beside the assignment of a pointer that needs no variable, saying which it was.
    fn vanished_pointer(&self, statements: &[c::Stmt]) -> Option<Stmt> {
        if let [first, second, ..] = statements
            && let (StmtKind::Assign(place, _), StmtKind::TrailingComment(text)) =
                (&first.kind, &second.kind)
            && let c::PlaceKind::Local(local) = place.kind
        {
            let name = &self.frame.function.local(local).name;
            return Some(Stmt::Comment(vec![format!("{name}: {text}")]));
        }
        None
    }

    /// Emits and marks the leading statements that came from one use of a macro, and counts them.
    fn expansion(&mut self, statements: &'a [c::Stmt]) -> Option<usize> {
        let used = self.program.wording.macro_use(statements[0].span)?;
        let is_inside = |stmt: &&c::Stmt| {
            let mut all = is_code(stmt);
            c::walk_statements(std::slice::from_ref(stmt), &mut |it| {
                all &= used.contains(it.span);
            });
            all
        };
        let count = Some(statements.iter().take_while(is_inside).count()).filter(|&it| it > 0)?;
        let (code, ()) =
            self.apart(|this| statements[..count].iter().for_each(|it| this.statement(it)));
        let mut code = block_of(code);
        code.rewrite_blocks(&mut |block| block.statements.retain(|it| !it.is_mark()));
        if !code.statements.is_empty() {
            self.push(Stmt::MacroStart(used.names.clone()));
            self.extend(code.statements);
            self.push(Stmt::MacroEnd);
        }
        Some(count)
    }

    fn label(&self, label: c::Label, span: Span, otherwise: &str) -> Label {
        let name = self.program.wording.labels.get(&span);
        Some(name.map_or(otherwise, String::as_str).to_owned() + &jump_key(label)?)
    }

    fn statement(&mut self, stmt: &'a c::Stmt) {
        if let Some(branches) = self.enum_match(stmt) {
            return self.emit(branches);
        }
        match &stmt.kind {
            StmtKind::Assign(place, value) if place.ty.is_pointer() => {
                self.assign_pointer(place, value)
            }
            StmtKind::Assign(place, value) => self.assign_value(place, value),
            StmtKind::Eval(value) => self.effects(value),
            StmtKind::If(condition, then, otherwise) => {
                match self.planned.outcome(condition) {
                    Some(holds) => {
                        self.effects(condition);
                        self.inline(if holds { then } else { otherwise });
                    }
                    None => {
                        let condition = Box::new(self.value(condition));
                        let branches =
                            Expr::If(condition, self.block(then), Some(self.block(otherwise)));
                        self.emit(branches);
                    }
                }
                let unwrapped = self.planned.variant.facts.unwrapped.get(stmt);
                for memory in unwrapped.into_iter().flatten() {
                    self.frame.unwrap_tested(memory);
                }
            }
            StmtKind::Loop(name, kind, body) => {
                let looping = self.looping(self.label(*name, stmt.span, "outer"), kind, body);
                self.emit(looping);
            }
            StmtKind::Labelled(name, body) => {
                let body = self.block(body);
                self.emit(Expr::Block(self.label(*name, stmt.span, "block"), body));
            }
            StmtKind::Match {
                value,
                arms,
                default,
            } => {
                let value = Box::new(self.value(value));
                let mut arms: Vec<_> = arms.iter().map(|arm| self.arm(arm)).collect();
                arms.push(Arm {
                    patterns: Vec::new(),
                    body: self.block(default),
                });
                self.emit(Expr::Match(value, arms));
            }
            StmtKind::Break(name) => self.emit(Expr::Break(jump_key(*name))),
            StmtKind::Continue(name) => self.emit(Expr::Continue(jump_key(*name))),
            StmtKind::Return(value) => {
                let form = result_form(self.planned.variant);
                let value = value.as_ref().map(|value| match value.ty.is_pointer() {
                    true => self.value_in(value, &form),
                    false => self.value(value),
                });
                self.emit(Expr::Return(value.map(Box::new)));
            }
            StmtKind::Stop(stop) => {
                let stop = stopping(self.program, stop, |it| self.value(it));
                self.emit(stop);
            }
            StmtKind::Comment(lines) => self.push(Stmt::Comment(lines.clone())),
            StmtKind::TrailingComment(text) => self.push(Stmt::TrailingComment(text.clone())),
            StmtKind::BlankLine => self.push(Stmt::BlankLine),
        }
    }

    fn looping(&mut self, label: Label, kind: &'a LoopKind, body: &'a c::Block) -> Expr {
        match kind {
            LoopKind::Forever => Expr::Loop(label, self.block(body)),
            LoopKind::While(condition) => {
                let condition = self.self_contained(|this| this.value(condition));
                Expr::While(label, Box::new(condition), self.block(body))
            }
            LoopKind::Range(range) => {
                let mut values = Expr::Range {
                    start: Some(Box::new(self.value(&range.start))),
                    end: Some(Box::new(self.value(&range.end))),
                    inclusive: range.inclusive,
                };
                if range.reversed {
                    values = method(values, "rev", Vec::new());
                }
                if range.step != 1 {
                    values = method(values, "step_by", vec![usize_literal(range.step)]);
                }
                let counter = self.frame.local(range.counter);
                let variable = &mut self.code()[counter];
                variable.start = Start::Unset;
                if range.was_unrolled {
                    variable.role = Role::UnrolledCounter;
                }
                Expr::For(label, counter, Box::new(values), self.block(body))
            }
        }
    }

    fn arm(&mut self, arm: &'a c::Arm) -> Arm {
        let mut bound = |bound: &'a c::Expr| match bound.kind {
            // A pattern cannot hold the cast that a character needs to be a wider integer.
            ExprKind::Literal(Literal::Int(value, c::Notation::Character))
                if bound.ty != Type::U8 =>
            {
                integer(value, &bound.ty)
            }
            _ => self.value(bound),
        };
        let pattern = |case: &'a c::Case| match &case.high {
            None => bound(&case.low),
            Some(high) => Expr::Range {
                start: Some(Box::new(bound(&case.low))),
                end: Some(Box::new(bound(high))),
                inclusive: true,
            },
        };
        let patterns: Vec<_> = arm.cases.iter().map(pattern).collect();
        Arm {
            patterns,
            body: self.block(&arm.body),
        }
    }

    /// Evaluates an expression whose value is not needed.
    pub fn effects(&mut self, expr: &'a c::Expr) {
        match &expr.kind {
            ExprKind::Call(..) => {
                let call = self.call(expr);
                self.emit(call);
            }
            // A choice owns nothing, whichever root it has.
            ExprKind::Memory(c::MemoryOp::Free | c::MemoryOp::Reallocate(_), arguments)
                if matches!(
                    self.planned.value(arguments[0].without_void_casts()),
                    plan::Value::Either(_)
                ) =>
            {
                for argument in arguments {
                    self.effects(argument);
                }
            }
            ExprKind::Memory(op, arguments) => {
                let pointers: Vec<_> = arguments.iter().filter(|it| it.ty.is_pointer()).collect();
                self.by_cases(&pointers, &mut |this| {
                    this.memory_statement(*op, arguments);
                    None
                });
            }
            _ if !expr.contains_call() => {}
            // It was evaluated to pick the case.
            ExprKind::Read(_) if self.planned.decision(expr).is_some() => {}
            ExprKind::Logical(..) | ExprKind::Conditional(..) => {
                let value = self.evaluated(expr);
                self.push(Stmt::Discard(value));
            }
            _ => expr.children(&mut |child| self.effects(child)),
        }
    }
}

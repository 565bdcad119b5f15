//! Lowers `switch` to a `Match` whose arms jump to the labels in its body.

use super::body::Builder;
use super::fold;
use super::refusal::{Lowered, unsupported};
use crate::clang::ast::{self, Target};
use crate::minic::build::*;
use crate::minic::*;
use crate::source::Span;

/// The labels found so far in the body of a `switch`.
pub struct Switch {
    ty: Type,
    cases: Vec<(Label, Case)>,
    default: Option<Label>,
}

impl Switch {
    fn covers_its_type(&self, program: &Program) -> bool {
        let Type::Int(int) = self.ty else {
            return false;
        };
        let bound = |bound| constant_value(program, bound).unwrap_or(0);
        // Cases cannot overlap, so it is enough to count their values, modulo the type's.
        let mut count = 0i128;
        for (_, Case { low, high }) in &self.cases {
            let width = high
                .as_ref()
                .map_or(0, |high| bound(high).wrapping_sub(bound(low)));
            count = count.wrapping_add(width).wrapping_add(1);
        }
        !self.cases.is_empty() && int.wrap(count, program.machine) == 0
    }

    /// Jumps to the label that `value` selects, or else to `end`.
    fn dispatch(mut self, program: &Program, value: Expr, end: Label, span: Span) -> Stmt {
        // rustc warns of a default that nothing reaches.
        if self.covers_its_type(program) {
            self.default = self.cases.last().map(|(label, _)| *label);
        }
        let jump = |label| vec![stmt(StmtKind::Break(label), span)];
        let mut arms: Vec<Arm> = Vec::new();
        let mut previous = None;
        for (label, case) in self.cases {
            match arms.last_mut() {
                _ if Some(label) == self.default => continue,
                Some(last) if previous == Some(label) => last.cases.push(case),
                _ => arms.push(arm(case.low, case.high, jump(label))),
            }
            previous = Some(label);
        }
        let default = jump(self.default.unwrap_or(end));
        stmt(
            StmtKind::Match {
                value,
                arms,
                default,
            },
            span,
        )
    }
}

impl Builder<'_, '_> {
    pub fn switch(&mut self, source: &ast::Expr, body: &ast::Stmt, span: Span) -> Lowered<()> {
        let value = self.sequenced(|this| this.value(source))?;
        let ty = self.common_type(&source.ty, &[&value])?;
        let value = self.cast(value, &ty);
        let end = self.labels.fresh();
        self.switch_labels.insert(end, "switch".into());
        if let Some(live) = self.live_cases(&value, body)? {
            return self.constant_switch(live, end, span);
        }
        self.switches.push(Switch {
            ty,
            cases: Vec::new(),
            default: None,
        });
        self.breaks.push(self.exit(StmtKind::Break(end)));
        let mut block = self.block(body);
        self.breaks.pop();
        if let Some(switch) = self.switches.pop() {
            block.insert(0, switch.dispatch(&self.cx.program, value, end, span));
        }
        self.emit(StmtKind::Labelled(end, block), span);
        Ok(())
    }

    fn constant_switch(&mut self, live: &[ast::Stmt], end: Label, span: Span) -> Lowered<()> {
        self.breaks.push(self.exit(StmtKind::Break(end)));
        let lowered = self.nested(|this| {
            this.scoped(span, |this| {
                for statement in live {
                    if !this.has_left() {
                        this.statement(without_labels(statement));
                    }
                }
            });
            Ok(())
        });
        self.breaks.pop();
        self.emit(StmtKind::Labelled(end, lowered?.0), span);
        Ok(())
    }

    /// If the value is constant and only the `switch` jumps into its body, the statements from the
    /// selected case on. The others are dead, and must not cause a refusal.
    fn live_cases<'s>(
        &mut self,
        value: &Expr,
        body: &'s ast::Stmt,
    ) -> Lowered<Option<&'s [ast::Stmt]>> {
        let (ast::StmtKind::Block(statements), Some(_)) = (&body.kind, self.known_value(value))
        else {
            return Ok(None);
        };
        let (mut selected, mut default) = (None, None);
        for (position, statement) in statements.iter().enumerate() {
            if without_labels(statement).has_label {
                return Ok(None);
            }
            let ast::StmtKind::Labelled(targets, _) = &statement.kind else {
                continue;
            };
            for target in targets {
                match target {
                    Target::Default => default = Some(position),
                    Target::Case(case, None) => {
                        let case = self.case_bound(case, &value.ty)?;
                        if self.known_value(&case) == self.known_value(value) {
                            selected = Some(position);
                        }
                    }
                    _ => return Ok(None),
                }
            }
        }
        Ok(Some(
            &statements[selected.or(default).unwrap_or(statements.len())..],
        ))
    }

    pub fn add_case(&mut self, target: &Target, label: Label) -> Lowered<()> {
        let Some(innermost) = self.switches.len().checked_sub(1) else {
            return Ok(());
        };
        let Target::Case(low, high) = target else {
            self.switches[innermost].default = Some(label);
            self.switch_labels.insert(label, "default".into());
            return Ok(());
        };
        let ty = self.switches[innermost].ty.clone();
        let low = self.case_bound(low, &ty)?;
        let name = match low.kind {
            ExprKind::Constant(id) => self.cx.program.constant(id).item.name.to_lowercase(),
            ExprKind::Literal(Literal::Int(value, _)) => format!("case_{value}"),
            _ => "case".into(),
        };
        self.switch_labels.entry(label).or_insert(name);
        let high = high
            .as_ref()
            .map(|high| self.case_bound(high, &ty))
            .transpose()?;
        let is_empty = high.as_ref().is_some_and(|high| {
            self.known_value(&compare(CompareOp::Greater, low.clone(), high.clone())) == Some(1)
        });
        if !is_empty {
            self.switches[innermost]
                .cases
                .push((label, Case { low, high }));
        }
        Ok(())
    }

    fn case_bound(&mut self, source: &ast::Expr, ty: &Type) -> Lowered<Expr> {
        let mut bound = self.value_as(source, ty)?;
        fold::fold(&self.cx.program, &mut bound);
        match bound.kind {
            ExprKind::Literal(_) | ExprKind::Constant(_) => Ok(bound),
            _ => unsupported(source.span, "a `case` that is not a plain constant"),
        }
    }
}

fn without_labels(statement: &ast::Stmt) -> &ast::Stmt {
    match &statement.kind {
        ast::StmtKind::Labelled(_, inner) => inner,
        _ => statement,
    }
}

//! A `switch` is a `Match` whose arms jump to the labels in its body.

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
    pub fn on(ty: Type) -> Self {
        Self {
            ty,
            cases: Vec::new(),
            default: None,
        }
    }

    pub fn ty(&self) -> &Type {
        &self.ty
    }

    pub fn add_default(&mut self, label: Label) {
        self.default = Some(label);
    }

    /// An empty range is left out.
    pub fn add_case(&mut self, program: &Program, label: Label, case: Case) {
        let is_empty = case.high.as_ref().is_some_and(|high| {
            constant_value(
                program,
                &compare(CompareOp::Greater, case.low.clone(), high.clone()),
            ) == Some(1)
        });
        if !is_empty {
            self.cases.push((label, case));
        }
    }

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
    pub fn dispatch(mut self, program: &Program, value: Expr, end: Label, span: Span) -> Stmt {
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

/// What to call the label of a case that starts at `low`.
pub fn case_name(program: &Program, low: &Expr) -> String {
    match low.kind {
        ExprKind::Constant(id) => program.constant(id).item.name.to_lowercase(),
        ExprKind::Literal(Literal::Int(value, _)) => format!("case_{value}"),
        _ => "case".into(),
    }
}

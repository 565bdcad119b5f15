//! Copies inline assembly without instructions, which only hides values from the optimiser.

use super::stmt::unsupported;
use super::{Copier, printed};
use crate::clang::ast::*;
use crate::clang::cursor::Cursor;

impl<'u> Copier<'u, '_> {
    pub(super) fn assembly(&mut self, cursor: Cursor<'u>, operands: &[Cursor<'u>]) -> StmtKind {
        let text = self.scope.printed.contents(cursor, "asm");
        let text = text.unwrap_or_default().to_owned();
        let sections = printed::split(&text, b':');
        let (outputs, inputs) = (constraints(sections.get(1)), constraints(sections.get(2)));
        if sections[0] != "\"\"" || outputs.len() + inputs.len() != operands.len() {
            return unsupported("inline assembly");
        }
        let mut operands: Vec<_> = operands.iter().map(|&operand| self.expr(operand)).collect();
        let keeps_value = |output: &&str| output.starts_with('+') || *output == "=m";
        match (&outputs[..], &inputs[..]) {
            // An output tied to an input is an assignment.
            ([output], ["0"]) if output.starts_with('=') && operands[0].ty == operands[1].ty => {
                let (value, target) = (operands.remove(1), operands.remove(0));
                let (ty, span) = (target.ty.clone(), target.span);
                let kind = ExprKind::Assign(Box::new(Assignment {
                    target,
                    operator: None,
                    value,
                    gives_old_value: false,
                    is_volatile: true,
                }));
                let assignment = StmtKind::Expr(Expr { kind, ty, span });
                StmtKind::Sequence(vec![Stmt::unlabelled(assignment, span)])
            }
            _ if outputs.iter().all(keeps_value) => StmtKind::Barrier(operands),
            _ => unsupported("inline assembly"),
        }
    }
}

fn constraints<'t>(section: Option<&&'t str>) -> Vec<&'t str> {
    let mut constraints = Vec::new();
    for operand in printed::split(section.unwrap_or(&""), b',') {
        constraints.extend(operand.split('"').nth(1));
    }
    constraints
}

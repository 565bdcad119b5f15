//! Whether an expression can be evaluated later, or while some place is borrowed.

use super::tree::*;

impl Expr {
    /// A variable, or a field of one at any depth.
    pub fn is_path(&self) -> bool {
        match self {
            Expr::Field(base, _) => base.is_path(),
            _ => matches!(self, Expr::Variable(_)),
        }
    }

    /// The variable that a place is in.
    pub fn root(&self) -> Option<VarId> {
        self.borrow_path().map(|(variable, ..)| variable)
    }

    pub fn has_effects(&self) -> bool {
        self.any(&mut |expr| match expr {
            Expr::Call(call) | Expr::Method(_, _, call) => !call.pure,
            _ => matches!(expr, Expr::Block(..)),
        })
    }

    /// The variable that a place is in, and the fields that the borrow checker can tell apart.
    /// The flag says that the path is complete: nothing but fields lies on it.
    fn borrow_path(&self) -> Option<(VarId, Vec<&str>, bool)> {
        let stop = |(variable, fields, _)| (variable, fields, false);
        match self {
            Expr::Variable(variable) => Some((*variable, Vec::new(), true)),
            Expr::Unary(UnaryOp::Deref, inner) | Expr::Borrow { place: inner, .. } => {
                inner.borrow_path()
            }
            Expr::Field(base, name) => {
                let (variable, mut fields, complete) = base.borrow_path()?;
                fields.extend(complete.then_some(name.as_str()));
                Some((variable, fields, complete))
            }
            Expr::Index(base, _) | Expr::Method(base, ..) => base.borrow_path().map(stop),
            Expr::Call(call) => call.arguments.first()?.borrow_path().map(stop),
            _ => None,
        }
    }

    /// Whether evaluating this would be refused while `borrowed` is borrowed mutably.
    pub fn conflicts_with(&self, borrowed: &Expr) -> bool {
        borrowed
            .borrow_path()
            .is_some_and(|(variable, fields, _)| self.touches(variable, &fields))
    }

    fn touches(&self, variable: VarId, fields: &[&str]) -> bool {
        if let Some((mine, my_fields, true)) = self.borrow_path() {
            return mine == variable
                && my_fields
                    .iter()
                    .zip(fields)
                    .all(|(one, other)| one == other);
        }
        let mut found = false;
        self.operands(&mut |operand| found = found || operand.touches(variable, fields));
        self.blocks(&mut |block| {
            block.operands(&mut |it| found = found || it.touches(variable, fields))
        });
        found
    }
}

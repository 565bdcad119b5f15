//! Which members can be read at any point of a function, as far as the borrow checker goes.

use std::collections::BTreeSet;

use super::origins::{Origin, Source, owner_of};
use crate::rust::syntax::*;

#[derive(Default)]
pub struct Borrows {
    /// The parameters that are references, and of which no variable may borrow the whole.
    free: BTreeSet<VarId>,
    /// Their fields that one may borrow.
    fields: BTreeSet<(VarId, String)>,
}

impl Borrows {
    pub fn of(function: &Function) -> Borrows {
        let variable = |id: VarId| &function.variables[id.0 as usize];
        let is_reference =
            |it: &VarId| matches!(variable(*it).ty, Ty::Reference { .. }) && !variable(*it).mutable;
        let mut borrows = Borrows {
            free: function
                .parameters
                .iter()
                .copied()
                .filter(is_reference)
                .collect(),
            fields: BTreeSet::new(),
        };
        let may_borrow = |id: &VarId| has_mutable_borrow(&variable(*id).ty);
        let note_block = |borrows: &mut Borrows, block: &Block| {
            for statement in &block.statements {
                match statement {
                    Stmt::Let {
                        variable,
                        value: Some(value),
                        ..
                    }
                    | Stmt::Assign(Expr::Variable(variable), value)
                        if may_borrow(variable) =>
                    {
                        borrows.lend(value)
                    }
                    Stmt::LetTuple(_, value) => borrows.lend(value),
                    _ => {}
                }
            }
        };
        note_block(&mut borrows, &function.body);
        function.body.walk(&mut |expr| {
            expr.blocks(&mut |it| note_block(&mut borrows, it));
            match expr {
                Expr::For(_, item, value, _) if may_borrow(item) => borrows.lend(value),
                Expr::Let(_, value) => borrows.lend(value),
                Expr::Match(value, arms) if arms.iter().flat_map(|it| &it.patterns).any(binds) => {
                    borrows.lend(value)
                }
                _ => {}
            }
        });
        borrows
    }

    /// Whatever the value mentions may stay borrowed.
    fn lend(&mut self, value: &Expr) {
        match (value, owner_of(value)) {
            (_, Some((variable, field))) => drop(self.fields.insert((variable, field.into()))),
            (Expr::Variable(variable), _) => drop(self.free.remove(variable)),
            _ => {
                value.operands(&mut |it| self.lend(it));
                value.blocks(&mut |it| it.operands(&mut |it| self.lend(it)));
            }
        }
    }

    pub fn allow(&self, origin: &Origin) -> bool {
        let Source::Member(member) = &origin.source else {
            return true;
        };
        owner_of(member).is_some_and(|(variable, field)| {
            self.free.contains(&variable) && !self.fields.contains(&(variable, field.into()))
        })
    }
}

fn binds(pattern: &Expr) -> bool {
    pattern.any(&mut |it| matches!(it, Expr::Binding(_)))
}

/// A named type with a lifetime may have one.
fn has_mutable_borrow(ty: &Ty) -> bool {
    let mut found = false;
    ty.walk(&mut |part| {
        found |= matches!(part, Ty::Reference { mutable: true, .. })
            || matches!(part, Ty::Named(name, _) if name.starts_with('\''));
    });
    found
}

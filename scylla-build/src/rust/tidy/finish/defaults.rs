//! Leaves out of a struct literal what the struct's `Default` says already.

use std::collections::BTreeMap;

use crate::rust::syntax::call;
use crate::rust::tree::{Block, Expr, Item, ItemKind, Stmt, Ty};

/// The fields of each `Default` that is written out, by the name of its struct.
pub struct Zeros(BTreeMap<String, Vec<(String, Expr)>>);

impl Zeros {
    pub fn of<'a>(items: impl Iterator<Item = &'a Item>) -> Zeros {
        let mut zeros = BTreeMap::new();
        for item in items {
            if let ItemKind::Impl {
                of_trait: Some(Ty::Named(of_trait, _)),
                items,
                ..
            } = &item.kind
                && let ("Default", [member]) = (of_trait.as_str(), &items[..])
                && let ItemKind::Function(default) = &member.kind
                && let Some(Expr::Struct { name, fields, .. }) = default.body.tail.as_deref()
            {
                zeros.insert(name.clone(), fields.clone());
            }
        }
        Zeros(zeros)
    }

    pub fn leave_out(&self, body: &mut Block) {
        body.rewrite_blocks(&mut |block| {
            // Clippy would ask for the literal back if a field were assigned next.
            let mut is_filled_in = false;
            for statement in block.statements.iter_mut().rev().filter(|it| it.is_code()) {
                if let (Stmt::Let { value, .. }, false) = (&mut *statement, is_filled_in) {
                    value.iter_mut().for_each(|it| self.shorten(it));
                }
                is_filled_in = matches!(statement, Stmt::Assign(Expr::Field(..), _));
            }
        });
    }

    fn shorten(&self, literal: &mut Expr) {
        if let Expr::Struct { name, fields, rest } = literal
            && let Some(zeros) = self.0.get(name)
        {
            let default = call(&format!("{name}::default"), Vec::new());
            let is_zero = |field: &(String, Expr)| zeros.contains(field);
            if rest.as_ref().is_none_or(|it| **it == default) && fields.iter().all(is_zero) {
                *literal = default;
            }
        }
    }
}

//! Which translated items the `ffi` module may name. Those have to stay visible to it.

use std::collections::BTreeSet;

use crate::rust::syntax::*;

/// Every segment of its paths but the first, since it imports nothing that is translated.
pub struct Mentions(BTreeSet<String>);

impl Mentions {
    pub fn of(items: &[Item]) -> Mentions {
        let mut mentions = Mentions(BTreeSet::new());
        items.iter().for_each(|item| mentions.item(item));
        mentions
    }

    /// Errs towards yes: a name counts even if a segment only begins with it.
    pub fn may_name(&self, name: &str) -> bool {
        let next = self.0.range(name.to_owned()..).next();
        next.is_some_and(|segment| segment.starts_with(name))
    }

    fn item(&mut self, item: &Item) {
        match &item.kind {
            ItemKind::Function(function) => {
                function.body.walk(&mut |expr| self.expr(expr));
                for statement in &function.body.statements {
                    if let Stmt::Item(inner) = statement {
                        self.item(inner);
                    }
                }
            }
            ItemKind::MutableStatic { ty, value, .. } => {
                value.walk(&mut |expr| self.expr(expr));
                if let Ty::Named(path, _) = ty {
                    self.path(path);
                }
            }
            _ => {}
        }
    }

    fn expr(&mut self, expr: &Expr) {
        if let Expr::Call(call) = expr {
            self.path(&call.name);
        }
    }

    fn path(&mut self, path: &str) {
        self.0.extend(path.split("::").skip(1).map(String::from));
    }
}

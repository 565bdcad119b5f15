//! Joins a null test and the `unwrap` that follows it into `let … else` or `if let`.

use std::collections::BTreeSet;

use crate::rust::syntax::*;
use crate::rust::tidy::conditions::joined;
use crate::rust::tidy::declarations::Declarations;
use crate::rust::tidy::effects::{block_diverges, size};
use crate::rust::tidy::types::{Types, pointee};

/// In nodes. A larger `return` is not repeated for each alternative of a test.
const LARGEST_EXIT: usize = 4;

pub fn bind(function: &mut Function, declarations: &Declarations) {
    let binder = Binder {
        types: Types::new(declarations, &function.variables),
        parameters: &function.parameters,
    };
    binder.block(&mut function.body);
}

struct Binder<'f> {
    types: Types<'f>,
    parameters: &'f [VarId],
}

/// `let variable = option.unwrap();`, where `option` is `owner` or a borrow of it.
struct Unwrapping<'e> {
    variable: VarId,
    option: &'e Expr,
    owner: &'e Expr,
}

impl Unwrapping<'_> {
    fn as_test(&self) -> Expr {
        let pattern = some(Expr::Binding(self.variable));
        Expr::Let(Box::new(pattern), Box::new(self.option.clone()))
    }
}

impl Binder<'_> {
    /// Leaves the expansions of macros alone, so that they can be folded.
    fn block(&self, block: &mut Block) {
        let (mut position, mut open_macros) = (0, 0usize);
        while let Some(statement) = block.statements.get_mut(position) {
            match statement {
                Stmt::MacroStart(_) => open_macros += 1,
                Stmt::MacroEnd => open_macros = open_macros.saturating_sub(1),
                _ if open_macros > 0 => {}
                _ => {
                    statement.operands_mut(&mut |operand| self.nested(operand));
                    if let Some((statements, length)) = self.guard(&block.statements[position..]) {
                        let added = statements.len();
                        (block.statements).splice(position..position + length, statements);
                        position += added - 1;
                    }
                }
            }
            position += 1;
        }
        block.tail.iter_mut().for_each(|tail| self.nested(tail));
    }

    fn nested(&self, expr: &mut Expr) {
        if let Expr::If(test, then, otherwise) = expr
            && let Some(first) = then.statements.first().and_then(|it| self.unwrapping(it))
            && test.tested_by("is_some") == Some(first.owner)
            && otherwise.iter().all(|it| self.is_beside(it, &first))
        {
            **test = first.as_test();
            then.remove(0);
        }
        expr.blocks_mut(&mut |block| self.block(block));
    }

    fn unwrapping<'e>(&self, statement: &'e Stmt) -> Option<Unwrapping<'e>> {
        let &Stmt::Let {
            variable,
            value: Some(Expr::Method(ref option, _, ref call)),
            ..
        } = statement
        else {
            return None;
        };
        let (owner, mutable) = match &**option {
            Expr::Method(owner, how, view) if view.name.starts_with("as_deref") => {
                (&**owner, Some(*how == Receiver::Mutable))
            }
            owner => (owner, None),
        };
        let content = match self.types.of(owner)? {
            Ty::Named(name, content) if name == "Option" => content.first()?,
            _ => return None,
        };
        // A pattern has no annotation that could convert it.
        let keeps_type = match (mutable, self.types.declared(variable)) {
            (None, declared) => declared == content,
            (Some(lent), Ty::Reference { mutable, to, .. }) => {
                lent == *mutable && pointee(content) == Some(to)
            }
            _ => false,
        };
        (call.name == "unwrap" && owner.is_path() && keeps_type).then_some(Unwrapping {
            variable,
            option,
            owner,
        })
    }

    /// What stands for an `if` that leaves and the `let`s after it, and how many those are.
    fn guard(&self, statements: &[Stmt]) -> Option<(Vec<Stmt>, usize)> {
        let [Stmt::Expr(Expr::If(test, exit, None)), rest @ ..] = statements else {
            return None;
        };
        let mut unwrappings = Vec::from_iter(rest.iter().map_while(|it| self.unwrapping(it)));
        let alternatives = test.alternatives();
        let is_tested = |it: &&Unwrapping| {
            (alternatives.iter()).any(|test| test.tested_by("is_none") == Some(it.owner))
        };
        let count = unwrappings.iter().take_while(is_tested).count();
        unwrappings.truncate(count);
        let is_short = matches!((&exit.statements[..], &exit.tail), ([Stmt::Expr(only)], None)
            if size(only) <= LARGEST_EXIT);
        if count == 0 || !block_diverges(exit) || alternatives.len() > 1 && !is_short {
            return None;
        }
        let (mut result, mut bound) = (Vec::new(), Vec::new());
        for alternative in alternatives {
            let mut test = alternative.clone();
            test.rewrite(&mut |part| use_bindings(part, &bound));
            if !self.can_follow(&test, exit, &bound) {
                return None;
            }
            let owner = test.tested_by("is_none");
            if let Some(at) = unwrappings.iter().position(|it| Some(it.owner) == owner) {
                let next = unwrappings.remove(at);
                self.is_beside(exit, &next).then_some(())?;
                let choice = Expr::If(
                    Box::new(next.as_test()),
                    Block::default(),
                    Some(exit.clone()),
                );
                result.push(Stmt::LetElse(choice));
                bound.push(next);
            } else if let Some(Stmt::Expr(Expr::If(earlier, ..))) = result.last_mut() {
                **earlier = joined(BinaryOp::Or, (**earlier).clone(), test);
            } else {
                result.push(Stmt::Expr(Expr::If(Box::new(test), exit.clone(), None)));
            }
        }
        unwrappings.is_empty().then_some((result, count + 1))
    }

    /// Whether the other branch leaves the owner alone, whose borrow now starts before that branch.
    fn is_beside(&self, other: &Block, Unwrapping { option, owner, .. }: &Unwrapping) -> bool {
        let mut may_borrow = |expr: &Expr| matches!(*expr, Expr::Variable(it) if self.may_borrow(it) && Some(it) != owner.root());
        let mut conflicts = false;
        other.operands(&mut |it| conflicts |= it.conflicts_with(owner) || it.any(&mut may_borrow));
        !conflicts || option == owner
    }

    /// Whether it may be borrowed from another variable.
    fn may_borrow(&self, variable: VarId) -> bool {
        !self.parameters.contains(&variable)
            && (self.types.declarations).holds_borrow(self.types.declared(variable))
    }

    /// Whether a test and its exit mean the same after these bindings as they did before them.
    fn can_follow(&self, test: &Expr, exit: &Block, bound: &[Unwrapping]) -> bool {
        let name = |variable| &self.types.variable(variable).name;
        let hidden = BTreeSet::from_iter(bound.iter().map(|it| name(it.variable)));
        let mut is_disturbed = |expr: &Expr| match *expr {
            Expr::Variable(it) if bound.iter().any(|own| own.variable == it) => false,
            Expr::Variable(it) => hidden.contains(name(it)) || self.may_borrow(it),
            _ => false,
        };
        let mut parts = vec![test];
        exit.operands(&mut |operand| parts.push(operand));
        bound.is_empty()
            || hidden.len() == bound.len()
                && parts.into_iter().all(|part| {
                    !part.any(&mut is_disturbed)
                        && !bound.iter().any(|it| part.conflicts_with(it.owner))
                })
    }
}

/// Reads `owner.as_deref().unwrap().field` through the owner's variable, and likewise the rest of it.
fn use_bindings(expr: &mut Expr, bound: &[Unwrapping]) {
    if let Expr::Field(base, _) | Expr::Index(base, _) | Expr::Unary(UnaryOp::Deref, base) = expr {
        let is_read = |it: &&Unwrapping| {
            let owner = it.owner.clone();
            **base == unwrap(as_deref(owner.clone(), false)) || **base == unwrap(owner)
        };
        if let Some(found) = bound.iter().find(is_read) {
            **base = Expr::Variable(found.variable);
        }
    }
}

//! What a loop does with the heap and with variables, in no order.

use std::collections::{BTreeMap, BTreeSet};

use super::super::pools;
use super::heap;
use super::origins::{Origin, is_read, is_write, stepped_from};
use crate::rust::syntax::*;

/// More would not fit in registers. It also keeps the search linear.
const MOST_ORIGINS: usize = 16;

#[derive(Default)]
pub struct Census {
    /// Each with the number of its accesses.
    origins: Vec<(Origin, usize)>,
    /// The variables that it declares as a step from another, as for `*p++`.
    aliases: BTreeMap<VarId, VarId>,
    /// Those that it may point at another object.
    replaced: BTreeSet<VarId>,
    /// The assignments to fields.
    stores: Vec<(Expr, Expr)>,
    /// Those that are not in a pool.
    pub accesses: usize,
    /// How often it names the heap, for those and for anything else.
    pub mentions: usize,
    pub loops: usize,
}

impl Census {
    pub fn of(code: &Expr) -> Census {
        let mut census = Census::default();
        code.walk(&mut |it| census.count(it));
        census
    }

    /// The origins that stay in one object, and their accesses. Those with the most come first.
    pub fn steady(&self) -> Vec<(Origin, usize)> {
        let mut steady = self.origins.clone();
        steady.retain(|(it, _)| !self.replaced.contains(&it.variable));
        steady.retain(|(it, _)| {
            !self
                .stores
                .iter()
                .any(|(place, value)| it.is_replaced_by(place, value))
        });
        steady.sort_by_key(|(_, count)| std::cmp::Reverse(*count));
        steady
    }

    pub fn origin_of(&self, pointer: &Expr) -> Option<Origin> {
        Origin::of(pointer, &|it| self.original(it))
    }

    fn count(&mut self, expr: &Expr) {
        expr.blocks(&mut |it| it.statements.iter().for_each(|it| self.count_statement(it)));
        self.loops += usize::from(expr.is_loop());
        match expr {
            _ if *expr == heap() => self.mentions += 1,
            Expr::Method(pointer, _, call) if is_read(call) || is_write(call) => {
                self.accesses += usize::from(call.name != pools::READ);
                if let Some(origin) = self.origin_of(pointer) {
                    self.count_access(origin);
                }
            }
            Expr::Binding(variable) => drop(self.replaced.insert(*variable)),
            Expr::Borrow { place, .. } => self.replaced.extend(stepped_from(place)),
            _ => {}
        }
    }

    fn count_access(&mut self, origin: Origin) {
        match self.origins.iter().position(|it| it.0 == origin) {
            Some(known) => self.origins[known].1 += 1,
            None if self.origins.len() < MOST_ORIGINS => self.origins.push((origin, 1)),
            None => {}
        }
    }

    fn original(&self, variable: VarId) -> VarId {
        self.aliases.get(&variable).copied().unwrap_or(variable)
    }

    fn count_statement(&mut self, statement: &Stmt) {
        let source = |value| stepped_from(value).map(|it| self.original(it));
        match statement {
            Stmt::Let {
                variable, value, ..
            } => {
                let source = value.as_ref().and_then(source);
                self.aliases.extend(source.map(|it| (*variable, it)));
                self.replaced.insert(*variable);
            }
            Stmt::LetTuple(variables, _) => self.replaced.extend(variables),
            Stmt::Assign(Expr::Variable(variable), value) if source(value) != Some(*variable) => {
                self.replaced.insert(*variable);
            }
            Stmt::Assign(place @ Expr::Field(..), value) => {
                self.stores.push((place.clone(), value.clone()))
            }
            _ => {}
        }
    }
}

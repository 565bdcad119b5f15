//! How much each function does with the heap.

use std::collections::{BTreeMap, BTreeSet};

use super::anchors::TIE;
use super::passing::heap;
use super::pools;
use crate::fixpoint::reachable;
use crate::rust::syntax::*;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Demand {
    Reads,
    /// It changes what is there, and adds nothing.
    Writes,
    Anything,
}

/// The functions that gain the heap as a parameter.
pub struct Takers(BTreeMap<String, Demand>);

impl Takers {
    /// `functions` are those that could.
    pub fn among<'a>(functions: impl Iterator<Item = &'a Function>) -> Takers {
        let (mut callers, mut users) = (BTreeMap::<_, Vec<_>>::new(), Vec::new());
        let mut takers = Takers(BTreeMap::new());
        for function in functions {
            let name = function.name.as_str();
            users.extend(takers.demand_of(&function.body).map(|it| (it, name)));
            function.body.walk(&mut |expr| {
                if let Expr::Call(call) = expr {
                    callers.entry(callee_name(call)).or_default().push(name);
                }
            });
        }
        for demand in BTreeSet::from_iter(users.iter().map(|it| it.0)) {
            let own = users.iter().filter(|it| it.0 == demand).map(|it| it.1);
            let all = reachable(own, |it| callers.get(it).into_iter().flatten().copied());
            (takers.0).extend(all.into_iter().map(|it| (it.into(), demand)));
        }
        takers
    }

    pub fn has(&self, call: &Call) -> bool {
        self.0.contains_key(callee_name(call))
    }

    /// `None` if it does not mention the heap.
    pub fn demand_of(&self, body: &Block) -> Option<Demand> {
        let mut most = None;
        body.operands(&mut |it| most = most.max(self.demand_in(it)));
        most
    }

    pub fn demand_in(&self, code: &Expr) -> Option<Demand> {
        let (mut most, mut mentions, mut known) = (None, 0, 0);
        code.walk(&mut |expr| {
            mentions += usize::from(*expr == heap());
            let demand = self.demand_at(expr);
            known += usize::from(demand.is_some());
            most = most.max(demand);
        });
        most.max((mentions > known).then_some(Demand::Anything))
    }

    /// For a call that names the heap as its receiver or its last argument.
    pub fn demand_at(&self, expr: &Expr) -> Option<Demand> {
        let is_given = |call: &Call| call.arguments.last() == Some(&heap());
        Some(match expr {
            Expr::Method(_, _, call) if is_given(call) => match call.name.as_str() {
                "get" | "guess" | "compare" | "compare_bytes" | "read_bytes" => Demand::Reads,
                "set" | "fill" | "copy_from" | "write_bytes" | "free" => Demand::Writes,
                pools::READ => Demand::Reads,
                pools::WRITE => Demand::Writes,
                _ => Demand::Anything,
            },
            Expr::Index(on, _) if **on == heap() => Demand::Reads,
            Expr::Method(on, _, call) if **on == heap() => match call.name.as_str() {
                "at" | "near" => Demand::Reads,
                name if name.starts_with("lend_") => Demand::Writes,
                _ => Demand::Anything,
            },
            Expr::Call(call) if is_given(call) => match self.0.get(callee_name(call)) {
                Some(&demand) => demand,
                None if call.name == TIE => Demand::Writes,
                None => Demand::Anything,
            },
            _ => return None,
        })
    }
}

/// The `ffi` module names translated functions by their paths.
fn callee_name(call: &Call) -> &str {
    match call.name.strip_prefix("super::") {
        Some(path) => path.rsplit("::").next().unwrap_or(path),
        None => &call.name,
    }
}

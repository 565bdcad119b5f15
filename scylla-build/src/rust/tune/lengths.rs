//! Hoists bounds checks: a slice's length is checked once, on entry, where a function is certain to
//! index it that far.
//!
//! LLVM has to keep each of `a[0]`, `a[1]` and `a[2]`, because their panics differ. After one
//! `assert!` it drops them all, and the function is small enough to inline as it was in C. The
//! assertion fails only in a call that would have panicked on an index before it could return,
//! print, or stop for a reason of its own.

use std::collections::BTreeMap;

use super::{accesses, length_of, number};
use crate::rust::syntax::binary;
use crate::rust::tree::*;

/// An assertion that saves fewer checks than this is only noise.
const FEWEST_CHECKS: usize = 3;

/// LLVM unrolls a loop of up to so many rounds, and keeps a check for each.
const MOST_UNROLLED: u128 = 32;

/// Every target's `usize` holds this.
const LARGEST: u128 = 1 << 15;

/// What every call of a function does.
#[derive(Clone)]
struct Demands {
    /// For each parameter.
    needs: Vec<LeastLength>,
    /// It may panic on purpose, print, or run code that is not translated.
    may_stop: bool,
}

#[derive(Clone, Copy, Default)]
struct LeastLength {
    length: u128,
    /// How often that has grown, which is how many checks LLVM would keep.
    checks: usize,
}

struct Callees<'a> {
    functions: BTreeMap<&'a str, &'a Function>,
    constants: BTreeMap<&'a str, u128>,
    /// `None` while the function is being scanned.
    demands: BTreeMap<&'a str, Option<Demands>>,
}

pub fn check_on_entry(modules: &mut [(String, File)]) {
    let mut callees = Callees {
        functions: BTreeMap::new(),
        constants: BTreeMap::new(),
        demands: BTreeMap::new(),
    };
    for item in modules.iter().flat_map(|(_, file)| &file.items) {
        match &item.kind {
            ItemKind::Function(function) => {
                callees.functions.insert(&function.name, function);
            }
            ItemKind::Const {
                name,
                value: Expr::Int { value, .. },
                ..
            } => {
                callees.constants.insert(name, *value);
            }
            _ => {}
        }
    }
    let mut assertions = BTreeMap::new();
    for (name, function) in callees.functions.clone() {
        let needs = callees
            .demands_of(name)
            .map(|it| it.needs)
            .unwrap_or_default();
        let assertion = assertion(function, &needs);
        assertions.extend(assertion.map(|it| (name.to_owned(), it)));
    }
    for item in modules.iter_mut().flat_map(|(_, file)| &mut file.items) {
        if let ItemKind::Function(function) = &mut item.kind
            && let Some(assertion) = assertions.remove(&function.name)
        {
            function.body.statements.insert(0, Stmt::Expr(assertion));
        }
    }
}

fn assertion(function: &Function, needs: &[LeastLength]) -> Option<Expr> {
    let test = |(&parameter, need): (&VarId, &LeastLength)| {
        let (length, least) = (length_of(Expr::Variable(parameter)), number(need.length));
        binary(BinaryOp::GreaterOrEqual, length, least)
    };
    let worthwhile =
        std::iter::zip(&function.parameters, needs).filter(|(_, it)| it.checks >= FEWEST_CHECKS);
    let both = |left, right| binary(BinaryOp::And, left, right);
    Some(Expr::Macro(
        "assert",
        vec![worthwhile.map(test).reduce(both)?],
    ))
}

impl<'a> Callees<'a> {
    /// `None` for a function of another kind, and in a recursion.
    fn demands_of(&mut self, name: &str) -> Option<Demands> {
        let (&name, &function) = self.functions.get_key_value(name)?;
        if let Some(known) = self.demands.get(name) {
            return known.clone();
        }
        self.demands.insert(name, None);
        let mut path = CertainPath {
            callees: self,
            variables: &function.variables,
            numbers: BTreeMap::new(),
            slices: BTreeMap::new(),
            needs: vec![LeastLength::default(); function.parameters.len()],
            is_certain: true,
            copies: 1,
        };
        for (parameter, &id) in function.parameters.iter().enumerate() {
            let Variable { ty, mutable, .. } = &function.variables[id.0 as usize];
            if !mutable && matches!(ty, Ty::Reference { to, .. } if matches!(**to, Ty::Slice(_))) {
                path.slices.insert(
                    id,
                    Rest {
                        parameter,
                        start: 0,
                    },
                );
            }
        }
        if !path.slices.is_empty() {
            path.block(&function.body);
        }
        let needs = path.needs;
        let mut may_stop = false;
        function
            .body
            .walk(&mut |expr| may_stop = may_stop || self.stops(expr));
        let demands = Some(Demands { needs, may_stop });
        self.demands.insert(name, demands.clone());
        demands
    }

    /// Whether this node, its operands aside, may stop as `Demands::may_stop` says.
    fn stops(&mut self, expr: &Expr) -> bool {
        match expr {
            Expr::Macro(..) => true,
            Expr::Call(call) if !call.pure => {
                self.demands_of(&call.name).is_none_or(|it| it.may_stop)
            }
            _ => false,
        }
    }
}

/// A parameter's elements from `start` on.
#[derive(Clone, Copy)]
struct Rest {
    parameter: usize,
    start: u128,
}

/// Follows a function for as long as each step is certain to be taken.
struct CertainPath<'s, 'a> {
    callees: &'s mut Callees<'a>,
    variables: &'a [Variable],
    numbers: BTreeMap<VarId, u128>,
    slices: BTreeMap<VarId, Rest>,
    needs: Vec<LeastLength>,
    is_certain: bool,
    /// How often the code at hand stands there, once the loops around it are unrolled.
    copies: usize,
}

impl CertainPath<'_, '_> {
    fn block(&mut self, block: &Block) {
        for statement in &block.statements {
            statement.operands(&mut |operand| self.expression(operand));
            if let Stmt::Let {
                variable,
                value: Some(value),
                ..
            } = statement
                && !self.variables[variable.0 as usize].mutable
            {
                self.numbers
                    .extend(self.number(value).map(|it| (*variable, it)));
                self.slices
                    .extend(self.slice(value).map(|it| (*variable, it)));
            }
        }
        block.tail.iter().for_each(|tail| self.expression(tail));
    }

    fn expression(&mut self, expr: &Expr) {
        match expr {
            _ if !self.is_certain => return,
            Expr::Binary(BinaryOp::And | BinaryOp::Or, first, second) => {
                self.expression(first);
                return self.skip(second);
            }
            _ => expr.operands(&mut |operand| self.expression(operand)),
        }
        match expr {
            Expr::Index(base, at) => self.index(base, at),
            Expr::Call(call) => self.call(call),
            _ => self.is_certain &= !expr.is_jump(),
        }
        self.is_certain &= !self.callees.stops(expr);
        expr.blocks(&mut |block| block.operands(&mut |inner| self.skip(inner)));
        // Nothing can leave the loop early, so its last round is certain to run.
        if let Expr::For(_, counter, values, body) = expr
            && self.is_certain
            && let Some((first, last)) = self.ends_of(values)
        {
            let (rounds, outside) = (last - first + 1, self.copies);
            if rounds <= MOST_UNROLLED {
                self.copies = outside.saturating_mul(rounds as usize);
            }
            self.numbers.insert(*counter, last);
            self.block(body);
            self.copies = outside;
        }
    }

    /// Passes over code that may not run.
    fn skip(&mut self, expr: &Expr) {
        self.is_certain = self.is_certain
            && !expr.any(&mut |inner| {
                inner.is_jump() || matches!(inner, Expr::Loop(..)) || self.callees.stops(inner)
            });
    }

    fn index(&mut self, base: &Expr, at: &Expr) {
        let length = match at {
            Expr::Range { start, end, .. } => end
                .as_ref()
                .or(start.as_ref())
                .and_then(|it| self.number(it)),
            _ => self.number(at).map(|at| at + 1),
        };
        self.require(base, length);
    }

    fn call(&mut self, call: &Call) {
        if let Some(demands) = self.callees.demands_of(&call.name) {
            for (argument, need) in call.arguments.iter().zip(demands.needs) {
                self.require(argument, Some(need.length));
            }
        } else if let Some((bytes, count)) = accesses::number_in_bytes(call) {
            self.require(bytes, Some(count.into()));
        }
    }

    fn require(&mut self, slice: &Expr, length: Option<u128>) {
        if let (Some(Rest { parameter, start }), Some(length), true) =
            (self.slice(slice), length, self.is_certain)
        {
            let need = &mut self.needs[parameter];
            if start + length > need.length && start + length <= LARGEST {
                // It cannot have grown more often than by one element at a time.
                let growth = (start + length - need.length) as usize;
                *need = LeastLength {
                    length: start + length,
                    checks: need.checks + growth.min(self.copies),
                };
            }
        }
    }

    fn slice(&self, expr: &Expr) -> Option<Rest> {
        match expr {
            Expr::Variable(id) => self.slices.get(id).copied(),
            Expr::Borrow { place: inner, .. } | Expr::Unary(UnaryOp::Deref, inner) => {
                self.slice(inner)
            }
            Expr::Index(base, at) => match &**at {
                Expr::Range {
                    start: Some(start),
                    end: None,
                    ..
                } => {
                    let whole = self.slice(base)?;
                    Some(Rest {
                        start: whole.start + self.number(start)?,
                        ..whole
                    })
                }
                _ => None,
            },
            _ => None,
        }
    }

    fn ends_of(&self, values: &Expr) -> Option<(u128, u128)> {
        let (start, end, inclusive) = values.as_range()?;
        let last = self.number(end)?.checked_sub(u128::from(!inclusive))?;
        let first = self.number(start)?;
        (first <= last).then_some((first, last))
    }

    /// Only plain operators are followed, and the generator uses those where nothing overflows.
    fn number(&self, expr: &Expr) -> Option<u128> {
        let value = match expr {
            Expr::Int { value, .. } => *value,
            Expr::Variable(id) => *self.numbers.get(id)?,
            Expr::Path(name) => *self.callees.constants.get(name.as_str())?,
            Expr::Cast(operand, Ty::Named(ty, _)) if ty == "usize" => self.number(operand)?,
            Expr::Binary(op, left, right) => {
                let (left, right) = (self.number(left)?, self.number(right)?);
                match op {
                    BinaryOp::Add => left + right,
                    BinaryOp::Subtract => left.checked_sub(right)?,
                    BinaryOp::Multiply => left * right,
                    _ => return None,
                }
            }
            _ => return None,
        };
        (value <= LARGEST).then_some(value)
    }
}

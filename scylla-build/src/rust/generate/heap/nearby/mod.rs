//! Looks a pointer's block up once for a loop or a run of statements.
//!
//! An access that leaves that block still finds its memory, so this only chooses where it pays. Code
//! that only reads borrows the block, and a loop that writes takes it out of the heap.

mod borrows;
mod census;
mod flow;
mod origins;

use std::collections::BTreeSet;

use super::demands::Takers;
use super::passing::heap;
use crate::rust::names::unique;
use crate::rust::syntax::*;
use borrows::Borrows;
use census::Census;
use flow::Flow;
use origins::{Origin, Source, is_read, is_write};

/// In statements. It keeps the search linear.
const LONGEST_RUN: usize = 32;

/// Each takes some tens of instructions to take out and to put back.
const MOST_HELD: usize = 3;

pub(super) fn look_up_once(function: &mut Function, takers: &Takers, items: &BTreeSet<String>) {
    let borrows = Borrows::of(function);
    let mut body = std::mem::take(&mut function.body);
    let mut lookups = Lookups {
        names: (function.variables.iter().map(|it| it.name.clone())).collect(),
        first_own: VarId(function.variables.len() as u32),
        function,
        borrows,
        takers,
        items,
    };
    lookups.improve(&mut body);
    function.body = body;
}

struct Lookups<'f> {
    function: &'f mut Function,
    borrows: Borrows,
    takers: &'f Takers,
    /// The names that are taken, in the library and in the function.
    items: &'f BTreeSet<String>,
    names: BTreeSet<String>,
    /// The variables from this one on stand for the heap.
    first_own: VarId,
}

impl Lookups<'_> {
    /// Outer statements come first, so a block is looked up as seldom as it can be.
    fn improve(&mut self, block: &mut Block) {
        let has_tail = block.tail.is_some();
        // The next statement is the last of these.
        let mut rest = std::mem::take(&mut block.statements);
        rest.extend(block.tail.take().map(|it| Stmt::Expr(*it)));
        rest.reverse();
        while let Some(next) = rest.last_mut() {
            let is_loop = matches!(next, Stmt::Expr(it) if it.is_loop());
            let writes = is_loop && Flow::writes_as_it_goes(next, self.takers);
            if writes
                && let Stmt::Expr(code) = next
                && self.hold(code)
            {
                block.statements.extend(rest.pop());
                continue;
            }
            let origins = match next {
                _ if writes => Vec::new(),
                Stmt::Expr(code) if is_loop => Census::of(code)
                    .steady()
                    .into_iter()
                    .map(|it| it.0)
                    .collect(),
                _ => origins_read_by(next),
            };
            // A field is read through its struct's own look-up, so that has to come before.
            let (fields, variables): (Vec<_>, _) = origins
                .into_iter()
                .partition(|it| matches!(it.source, Source::Loaded(_)));
            let mut share = |all: Vec<Origin>, rest: &mut [Stmt]| {
                Vec::from_iter(all.iter().filter_map(|it| self.share(it, rest, is_loop)))
            };
            let guesses = share(fields, &mut rest);
            if !guesses.is_empty() {
                rest.extend(guesses);
                continue;
            }
            block.statements.extend(share(variables, &mut rest));
            block.statements.extend(rest.pop().map(|mut statement| {
                statement.operands_mut(&mut |it| self.descend(it));
                statement
            }));
        }
        if has_tail && let Some(Stmt::Expr(tail)) = block.statements.pop() {
            block.tail = Some(Box::new(tail));
        }
    }

    fn descend(&mut self, expr: &mut Expr) {
        expr.operands_mut(&mut |it| self.descend(it));
        expr.blocks_mut(&mut |it| self.improve(it));
    }

    /// Gives the look-up that has to come before the last of `reversed`, if one pays.
    fn share(&mut self, origin: &Origin, reversed: &mut [Stmt], is_loop: bool) -> Option<Stmt> {
        if !self.borrows.allow(origin) {
            return None;
        }
        let run = reversed.iter_mut().rev().take(LONGEST_RUN);
        let flow = Flow::through(run, Some(origin), self.takers);
        let (how, fewest) = match (&origin.source, flow.goes_back) {
            // LLVM shares these look-ups itself, until the pointer moves.
            (Source::Pooled, _) => ("items", usize::MAX),
            (Source::Loaded(_), true) => ("near", 3),
            (Source::Loaded(_), false) => ("at", 3),
            (_, true) => ("near", 2),
            (_, false) => ("at", 2),
        };
        if !flow.has_repeated_read() && (is_loop || flow.reads.len() < fewest) {
            return None;
        }
        let variable = self.variable(
            &format!("{how}_{}", self.name_of(origin)),
            "memory::Nearby",
            false,
        );
        for read in flow.reads {
            read.call.arguments = vec![Expr::Variable(variable)];
        }
        let found = method(heap(), how, vec![origin.value()]);
        Some(declare(variable, borrow(found, false)))
    }

    /// For a loop that writes. Says whether it has been given objects to hold.
    fn hold(&mut self, code: &mut Expr) -> bool {
        let census = Census::of(code);
        let mut held = census.steady();
        held.retain(|it| self.borrows.allow(&it.0));
        held.truncate(MOST_HELD);
        let pays =
            census.loops == 1 && 2 * held.iter().map(|it| it.1).sum::<usize>() > census.accesses;
        let mut borrows = |it: &Expr| matches!(*it, Expr::Variable(it) if it >= self.first_own);
        if !pays || census.mentions > census.accesses || code.any(&mut borrows) {
            return false;
        }
        let variable = self.variable("held", "memory::Holding", true);
        code.rewrite(&mut |expr| match expr {
            Expr::Method(pointer, _, call) if is_read(call) || is_write(call) => {
                let (origin, is_write) = (census.origin_of(pointer), is_write(call));
                let position = held.iter().position(|it| Some(&it.0) == origin.as_ref());
                let whole = Expr::Variable(variable);
                call.arguments.pop();
                call.arguments.push(position.map_or(whole.clone(), |it| {
                    let name = flavoured("nth", is_write);
                    borrow(
                        place_method(whole, is_write, &name, vec![number(it as u128)]),
                        is_write,
                    )
                }));
            }
            _ => {}
        });
        let addresses = held
            .iter()
            .map(|it| method(it.0.value(), "address", Vec::new()));
        let holding = method(heap(), "holding", vec![Expr::Array(addresses.collect())]);
        let inner = std::mem::replace(code, Expr::Wildcard);
        *code = Expr::Block(
            None,
            valued(vec![declare(variable, borrow(holding, true))], inner),
        );
        true
    }

    fn name_of(&self, origin: &Origin) -> String {
        let name = match &origin.source {
            Source::Loaded(Expr::Method(_, _, call))
                if let [Expr::Path(field)] = &call.arguments[..] =>
            {
                field.rsplit("::").next().unwrap_or(field).to_lowercase()
            }
            Source::Member(Expr::Field(_, name)) => name.clone(),
            _ => self.function.variables[origin.variable.0 as usize]
                .name
                .clone(),
        };
        name.trim_start_matches("r#").trim_matches('_').into()
    }

    fn variable(&mut self, name: &str, ty: &str, is_mutable: bool) -> VarId {
        let name = unique(name, |it| {
            self.names.contains(it) || self.items.contains(it)
        });
        let variable = (self.function).add_local(&name, reference(named(ty), is_mutable));
        self.names.insert(name);
        variable
    }
}

/// Outside its blocks.
fn origins_read_by(statement: &Stmt) -> Vec<Origin> {
    fn find(expr: &Expr, origins: &mut Vec<Origin>) {
        if let Expr::Method(pointer, _, call) = expr
            && is_read(call)
        {
            origins.extend(Origin::of(pointer, &|it| it).filter(|it| !origins.contains(it)));
        }
        expr.operands(&mut |it| find(it, origins));
    }
    let mut origins = Vec::new();
    statement.operands(&mut |it| find(it, &mut origins));
    origins
}

//! Applies a callee's summary to the arguments of one call.

use super::body::Tracker;
use super::points_to::Origins;
use super::{DEEPEST, Effect, Origin, Recipient};
use crate::clang::ast::{CType, Expr, ExprKind, FunctionRef};
use crate::cut::reading::syntax::{bare, is_null};
use crate::cut::reading::system::Role;
use crate::minic::IntType;

/// The origins of an argument's pointers at each depth.
type Levels = [Origins; DEEPEST as usize + 1];

impl Tracker<'_> {
    pub(super) fn call(&mut self, callee: &Expr, arguments: &[Expr]) -> Origins {
        let Some(function) = callee.named_function() else {
            self.pointers.summary.calls_by_pointer = true;
            self.value(callee);
            for argument in arguments {
                let origins = self.value(argument);
                self.pointers.lose(origins);
            }
            return Origins::new();
        };
        self.called.insert(function);
        let known = self.dossier.known(function);
        self.pointers.summary.may_leave |= self.callees.may_leave(self.dossier, function);
        let mut levels: Vec<Levels> = Vec::new();
        for (position, argument) in arguments.iter().enumerate() {
            let given = self.value(argument);
            match known.map(|it| it.role(position)) {
                Some(Role::Starts) => {
                    let rest = self.dossier.signature(self.function).parameters.len();
                    self.store(bare(argument), [Origin::Argument(rest, 0)].into());
                }
                Some(Role::End) => self.store_through(argument, levels[0][0].clone()),
                Some(Role::Printed) if argument.ty.element().is_some_and(is_counter) => {
                    self.pointers.mark(&given, Effect::WRITTEN)
                }
                _ => {}
            }
            let behind = self.pointers.contents(&given);
            let beyond = self.pointers.reachable(self.pointers.contents(&behind));
            levels.push([given, behind, beyond]);
            for (depth, origins) in (0..).zip(&levels[position]) {
                self.pass(origins, (function, position, depth));
            }
        }
        self.result(function, &levels)
    }

    fn result(&self, function: FunctionRef, arguments: &[Levels]) -> Origins {
        let rest = self.dossier.signature(function).parameters.len();
        let mut result = Origins::new();
        for origin in self.callees.returned(self.dossier, function) {
            let Origin::Argument(position, depth) = origin else {
                result.insert(origin);
                continue;
            };
            let is_rest = position == rest && self.dossier.known(function).is_none();
            let count = if is_rest { usize::MAX } else { 1 };
            let given = arguments.iter().skip(position).take(count);
            result.extend(given.flat_map(|it| &it[usize::from(depth)]));
        }
        result
    }

    fn pass(&mut self, origins: &Origins, to @ (callee, position, depth): Recipient) {
        if origins.is_empty() {
            return;
        }
        self.pointers.mark(
            origins,
            self.callees.on(self.dossier, callee, position, depth),
        );
        for &origin in origins {
            if matches!(origin, Origin::Argument(..)) {
                self.pointers
                    .summary
                    .passed
                    .entry(origin)
                    .or_default()
                    .insert(to);
            }
        }
    }

    fn store_through(&mut self, pointer: &Expr, origins: Origins) {
        match &bare(pointer).kind {
            ExprKind::AddressOf(place) => self.store(place, origins),
            _ if is_null(pointer) => {}
            _ => self.pointers.lose(origins),
        }
    }
}

/// Whether `%n` could store in it.
fn is_counter(ty: &CType) -> bool {
    matches!(ty, CType::Int(int) if *int != IntType::U8)
}

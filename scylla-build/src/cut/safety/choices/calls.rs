//! Calls, within one half and across the boundary.

use std::collections::{BTreeMap, BTreeSet};

use super::conditions::Fork;
use super::library::{known_outcome, misuse, unseen_length};
use super::state::{State, Step};
use super::sway::{Input, Limit, Memory, Slot, Sway};
use super::{Outcome, Reliance, Run, Search, overrun};
use crate::clang::ast::*;
use crate::cut::Dossier;
use crate::cut::reading::syntax::{bare, constant, size_of};
use crate::cut::reading::system::{Gives, Role};
use crate::cut::reading::{Count, End};
use crate::library::{Operator, Term};

/// Beyond this many for one public function, the cases of a callee are told apart only roughly.
const MOST_CASES: usize = 12;

impl Outcome {
    pub(super) fn giving(result: Sway) -> Outcome {
        Outcome {
            result,
            exits: [Some(BTreeMap::new()), Some(BTreeMap::new())],
            ..Outcome::default()
        }
    }
}

impl Run<'_, '_> {
    pub(super) fn call(&mut self, callee: &Expr, arguments: &[Expr], ty: &CType) -> (Sway, Fork) {
        let dossier = self.search.dossier;
        let direct = callee.named_function();
        if let (Some("__builtin_expect"), [tested, _]) =
            (direct.map(|it| dossier.name(it)), arguments)
        {
            return self.fork(tested);
        }
        // C is often careless about what the pointers of a callback point at.
        let is_alike = |(ty, it): (&CType, &Expr)| {
            *ty == it.ty || ty.element().is_some() && it.ty.element().is_some()
        };
        let fits = |&it: &FunctionRef| {
            let signature = dossier.signature(it);
            let mut parameters = signature.parameters.iter().zip(arguments);
            signature.parameters.len() == arguments.len()
                && parameters.all(|it| {
                    is_alike(it)
                        || it.0.is_integer()
                            && size_of(dossier.ast, it.0) == size_of(dossier.ast, &it.1.ty)
                })
                && size_of(dossier.ast, &signature.result) == size_of(dossier.ast, ty)
        };
        let targets: Vec<_> = match direct {
            Some(function) => vec![function],
            None => {
                self.value(callee);
                self.search
                    .dossier
                    .addressed()
                    .iter()
                    .copied()
                    .filter(fits)
                    .collect()
            }
        };
        let values: Vec<_> = arguments.iter().map(|it| self.value(it)).collect();
        let mut outcome = Outcome::giving(Sway::default());
        for &target in targets.iter().filter(|_| self.state.is_reached) {
            let called = self
                .search
                .call((self.function, self.is_c), target, values.clone());
            self.outcome.reliance = self.outcome.reliance.or(called.reliance);
            self.outcome.is_provisional |= called.is_provisional;
            outcome.result = outcome
                .result
                .join(&called.result.converted(dossier.ast, ty));
            if direct.is_some() {
                outcome.exits = called.exits;
            }
        }
        match direct.and_then(|it| dossier.known(it)) {
            Some(known) if known.gives == Gives::First => self.note_copy(arguments, &values),
            Some(known) if matches!(known.gives, Gives::Memory | Gives::Stack) => {
                let sizes = (0..arguments.len()).filter(|&it| known.role(it) == Role::Value);
                let mut sizes = sizes.map(|it| constant(dossier.ast, &arguments[it]));
                outcome.result.memory.bytes = sizes.try_fold(1, |all, it| it?.checked_mul(all));
            }
            _ => {}
        }
        let before = std::mem::take(&mut self.state);
        let fork = outcome.exits.map(|exit| {
            let mut state = before.clone();
            state.is_reached &= exit.is_some();
            for (position, after) in exit.into_iter().flatten() {
                state = self.limited(state, &arguments[position], &|it| {
                    it.up.lower_to(&after.up);
                    it.down.lower_to(&after.down);
                });
            }
            state
        });
        (outcome.result, fork)
    }

    /// A variable that the caller's bytes are copied into is of the caller's choosing.
    fn note_copy(&mut self, arguments: &[Expr], values: &[Sway]) {
        let Some(parameter) = values.get(1).and_then(|it| it.memory.filled_by) else {
            return;
        };
        let target = match &bare(&arguments[0]).kind {
            ExprKind::AddressOf(place) => place,
            _ if bare(&arguments[0]).ty.is_array() => bare(&arguments[0]),
            _ => return,
        };
        let mut any = Sway::any(
            self.search.dossier.ast,
            &target.ty,
            Input::Content(parameter, None),
        );
        any.memory.is_lent = false;
        self.store(target, &Sway::default(), &any);
    }
}

impl<'a> Search<'a> {
    /// `from` is the caller, and whether it runs as C.
    pub(super) fn call(
        &mut self,
        from: (FunctionRef, bool),
        function: FunctionRef,
        mut arguments: Vec<Sway>,
    ) -> Outcome {
        let (dossier, (caller, is_from_c)) = (self.dossier, from);
        let is_routed = is_from_c && self.cut.routed.contains(&function);
        let is_c = !is_routed && (is_from_c || self.cut.is_only_c(dossier, function));
        if is_c && !is_from_c {
            self.enter_c(function, &mut arguments);
        }
        let lent = is_routed
            .then(|| self.lent_to_rust(function, &arguments))
            .flatten();
        let (mut outcome, input) = if dossier.supplied(function).is_some() {
            let result = &dossier.signature(function).result;
            (
                Outcome::giving(Sway::any(dossier.ast, result, Input::Result(function))),
                lent,
            )
        } else if let Some(known) = dossier.known(function) {
            let input = misuse(dossier, known, &arguments).filter(|_| is_c);
            (known_outcome(dossier, known, &arguments), input)
        } else if let Some(body) = dossier.readable_body(function) {
            (self.run(function, body, is_c, arguments), lent)
        } else {
            let input = unseen_length(dossier, function, &arguments).filter(|_| is_c);
            (Outcome::giving(Sway::default()), input)
        };
        outcome.result.memory.is_checked &= is_from_c;
        if self.cut.is_only_c(dossier, function) && dossier.is_vouched_for(function) {
            return Outcome {
                reliance: None,
                ..outcome
            };
        }
        let function = if is_from_c { caller } else { function };
        outcome.reliance = input
            .map(|input| Reliance { function, input })
            .or(outcome.reliance);
        outcome
    }

    fn run(
        &mut self,
        function: FunctionRef,
        body: &'a Body,
        is_c: bool,
        mut arguments: Vec<Sway>,
    ) -> Outcome {
        arguments.truncate(self.dossier.signature(function).parameters.len());
        let cases = self.cases.get(&function).copied().unwrap_or(0);
        let outlines = arguments
            .into_iter()
            .map(|it| it.outline(cases > MOST_CASES));
        let case = (function, is_c, outlines.collect::<Vec<_>>());
        match self.outcomes.get(&case) {
            Some(Some(outcome)) => return outcome.clone(),
            Some(None) => {
                return Outcome {
                    is_provisional: true,
                    ..Outcome::giving(Sway::default())
                };
            }
            None => self.outcomes.insert(case.clone(), None),
        };
        self.cases.insert(function, cases + 1);
        let mut state = State::default();
        state.is_reached = true;
        for (variable, argument) in case.2.iter().enumerate() {
            state.refine(vec![Step::Variable(variable)], argument.clone());
        }
        let mut run = Run {
            search: self,
            function,
            body,
            is_c,
            state,
            jumps: Default::default(),
            assigned: BTreeSet::new(),
            exits: Default::default(),
            outcome: Outcome::default(),
            latest: Sway::default(),
        };
        run.run();
        let Run {
            mut outcome,
            exits,
            assigned,
            ..
        } = run;
        let is_kept = |it: &usize| case.2[*it].is_chosen() && !assigned.contains(it);
        outcome.exits = exits.map(|exit| {
            let value = |it| Some((it, exit.get(&[Step::Variable(it)])?));
            (exit.is_reached).then(|| {
                (0..case.2.len())
                    .filter(is_kept)
                    .filter_map(value)
                    .collect()
            })
        });
        self.outcomes.insert(case, Some(outcome.clone()));
        outcome
    }

    /// Replaces each pointer by what the checks on the way into C leave of it.
    fn enter_c(&mut self, function: FunctionRef, arguments: &mut [Sway]) {
        let dossier = self.dossier;
        let given = arguments.to_vec();
        let parameters = &dossier.signature(function).parameters;
        for (position, (ty, argument)) in parameters.iter().zip(&given).enumerate() {
            let Some(pointee) = ty.element() else {
                continue;
            };
            let requirement = self.dossier.requirement(function, position);
            let is_swayed = |end: &End| match end.bytes.count {
                Some(Count::Argument(it) | Count::Size(it)) => {
                    given.get(it).is_some_and(Sway::is_chosen)
                }
                _ => false,
            };
            if argument.is_chosen()
                || !argument.memory.measured_by.is_empty()
                || requirement.ends.iter().any(is_swayed)
            {
                self.checked.insert((function, position));
            }
            let stated = dossier
                .parameter(function, position)
                .and_then(|it| it.length());
            let mut memory = Memory {
                is_terminated: requirement.ends.contains(&End::OF_TEXT),
                ..argument.memory.clone()
            };
            match (stated, requirement.declared) {
                _ if requirement.is_complete => memory.is_checked = true,
                (Some(Term::Number(count)), _) => {
                    let each = size_of(dossier.ast, pointee).unwrap_or(1);
                    memory.bytes = Some(i128::from(*count) * i128::from(each));
                }
                (Some(length), _) => {
                    let count = self.term(function, length, &given).0;
                    let bytes = count.times(size_of(dossier.ast, pointee).unwrap_or(1).into());
                    let checked = requirement
                        .ends
                        .iter()
                        .filter_map(|it| it.bytes.as_constant());
                    memory.least_bytes = bytes.least().map(|it| checked.fold(it, i128::max));
                    memory.measured_by.extend(count.up.by);
                    memory.bytes = None;
                }
                (None, Some(bytes)) if memory.is_lent || argument.is_chosen() => {
                    memory.bytes = Some(bytes.into())
                }
                (None, _) => continue,
            }
            arguments[position] = Sway::start_of(memory);
            // The check fails on a negative length.
            if let Some(Term::Name(name)) = stated
                && let Some(length) =
                    position_of(dossier, function, name).and_then(|it| arguments.get_mut(it))
            {
                length.down.value = length.down.value.min(0);
            }
        }
    }

    /// Rust believes the lengths that are stated for a call from C.
    fn lent_to_rust(&self, function: FunctionRef, arguments: &[Sway]) -> Option<Input> {
        self.dossier.pointers(function).iter().find_map(|stated| {
            let count = self.term(function, stated.length()?, arguments).0;
            let (pointer, ty) = self.term(function, &stated.path, arguments);
            let each = ty.element().and_then(|it| size_of(self.dossier.ast, it));
            overrun(
                &pointer,
                &Sway::number(count.up, Limit::default()).times(each.unwrap_or(1).into()),
            )
        })
    }

    fn term(&self, function: FunctionRef, term: &Term, arguments: &[Sway]) -> (Sway, CType) {
        let dossier = self.dossier;
        let evaluated = || match term {
            Term::Number(number) => Some((Sway::constant((*number).into()), CType::INT)),
            Term::Name(name) => {
                let position = position_of(dossier, function, name)?;
                Some((
                    arguments.get(position)?.clone(),
                    dossier.signature(function).parameters[position].clone(),
                ))
            }
            Term::Deref(pointer) => {
                let (address, ty) = self.term(function, pointer, arguments);
                Some((
                    self.content(&address, None, ty.element()?),
                    ty.element()?.clone(),
                ))
            }
            Term::Field(whole, name) => {
                let (whole, CType::Record(record)) = self.term(function, whole, arguments) else {
                    return None;
                };
                let fields = &dossier.ast.records[record].fields;
                let index = fields.iter().position(|it| it.declaration.name == *name)?;
                let ty = fields[index].ty.clone();
                Some((
                    self.content(&whole, Some(Slot::Field((record, index))), &ty),
                    ty,
                ))
            }
            Term::Binary(op, left, right) => {
                let [left, right] = [left, right].map(|it| self.term(function, it, arguments).0);
                let value = match (op, left.is_chosen(), right.is_chosen()) {
                    (Operator::Multiply, true, false) => left.times(right.up.value.max(1)),
                    (Operator::Multiply, false, true) => right.times(left.up.value.max(1)),
                    (Operator::Divide | Operator::Subtract, _, false) => left,
                    _ => left.plus(&right),
                };
                Some((value, CType::INT))
            }
        };
        evaluated().unwrap_or((Sway::default(), CType::Void))
    }
}

fn position_of(dossier: Dossier, function: FunctionRef, name: &str) -> Option<usize> {
    let mut parameters = dossier.function(function).parameters.iter();
    parameters.position(|it| it.name == name)
}

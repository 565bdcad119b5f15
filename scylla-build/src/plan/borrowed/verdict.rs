//! Decides whether the references that go in and out of a public function can be made right.

use std::collections::BTreeSet;

use super::exchange::{Leaf, demote_reachable, leaves};
use super::{Anchor, Exchange, Passage, Source, Spot, element_of};
use crate::analysis::{Analysis, FieldId, Uses};
use crate::diagnostic::Diagnostic;
use crate::minic::*;
use crate::plan::forms::Change;
use crate::plan::handles::{Refusal, openings};
use crate::plan::planner::Planner;
use crate::plan::{
    Entry, Form, LocalForms, Location, Object, Passing, Reason, Summary, Target, Value, boundary,
    slot_form,
};
use crate::type_facts::TypeFact;

/// Completes "`f` …".
pub type Objection = String;

/// Completes the entry's exchange, and how each of its parameters is passed.
pub fn judge(
    planner: &Planner,
    entry: &mut Entry,
    changes: &mut Vec<Change>,
) -> Result<(), Objection> {
    let Some(mut exchange) = entry.exchange.take() else {
        return Ok(());
    };
    let function = planner.program.function(entry.function);
    exchange.linked = vec![false; function.parameter_count];
    let verdict = Judge {
        program: planner.program,
        analysis: planner.analysis,
        function,
        planner,
        summary: planner.summary(entry.variant),
        entry,
        exchange: &mut exchange,
        changes,
    }
    .judge();
    entry.exchange = Some(exchange);
    verdict
}

/// The structs of the signature stop borrowing; without any, the function is refused.
pub fn retreat<'a>(
    planner: &mut Planner<'a>,
    entry: &Entry,
    objection: &str,
) -> Result<(), Refusal<'a>> {
    let (program, id) = (planner.program, entry.function);
    let function = program.function(id);
    // A copy in the heap may yet do for an array.
    for passage in entry.exchange.iter().flat_map(|it| &it.passages) {
        if let Passage::Filled(element) = passage {
            demote_reachable(
                planner,
                element.ty(),
                Reason::HandedBackWithoutRoot.at(&function.item),
            );
            return Ok(());
        }
    }
    let mut records = Vec::new();
    for ty in function.signature() {
        if let ty @ Type::Record(record) = ty.pointee_or_self().innermost()
            && planner.forms.borrowing.borrows(ty)
        {
            records.push(*record);
        }
    }
    if records.is_empty() {
        let mut cursors = openings(program, id);
        cursors.retain(|(_, ty)| ty.pointee().is_some_and(Type::is_pointer));
        return Err(Refusal {
            error: boundary::refusal(function, format!("it {objection}")),
            remedy: cursors,
        });
    }
    for record in records {
        abandon(planner, function, record, objection);
    }
    Ok(())
}

/// The struct stops borrowing, with a warning.
pub fn abandon(planner: &mut Planner, function: &Function, record: RecordId, objection: &str) {
    let (name, culprit) = (
        &planner.program.record(record).item.name,
        &function.item.name,
    );
    let why = Diagnostic::warning(
        format!("the pointers of `{name}` cannot be references, because `{culprit}` {objection}"),
        format!("to make them references, take `{culprit}` out of `api` in Scylla.toml"),
    );
    let why = why.at(function.item.span);
    (planner.forms.borrowing).abandon(planner.program, planner.analysis, record, Some(why));
    planner.forms.note_change_of_api(true);
}

/// The struct stops borrowing because it is a handle, which leaves nothing to warn of.
pub fn abandon_quietly(planner: &mut Planner, record: RecordId) {
    (planner.forms.borrowing).abandon(planner.program, planner.analysis, record, None);
    planner.forms.note_change_of_api(true);
}

pub(super) struct Judge<'j, 'a> {
    pub program: &'a Program,
    pub analysis: &'a Analysis,
    pub function: &'a Function,
    pub planner: &'j Planner<'a>,
    pub entry: &'j mut Entry,
    pub exchange: &'j mut Exchange,
    pub changes: &'j mut Vec<Change>,
    summary: &'j Summary,
}

impl Judge<'_, '_> {
    fn judge(&mut self) -> Result<(), Objection> {
        let incoming = self.exchange.incoming(self.program, self.entry.function);
        for leaf in &incoming {
            if matches!(self.exchange.sources[&leaf.slot], Source::Root(root) if self.summary.written.contains(&root))
            {
                self.make_mutable(&leaf.spot)?;
            }
        }
        self.choose_passing();
        let outgoing = self.outgoing()?;
        let mut in_heap = Vec::new();
        for (leaf, value) in &outgoing {
            match value {
                Value::InHeap => in_heap.push(leaf),
                _ => self.cut_from_root(leaf, value, &incoming, &outgoing)?,
            }
        }
        let is_reference = |slot: &Location, field: FieldId| {
            self.planner
                .forms
                .borrowing
                .borrows(&Type::Record(field.record))
                || incoming.iter().any(|it| it.slot == *slot)
        };
        let second_owners = boundary::second_owners(self.planner, self.entry, &is_reference);
        self.changes.extend(second_owners);
        let mut has_copies = false;
        for index in 0..self.function.parameter_count {
            let mut is_copied = self.copied_parameter(index, &in_heap)?;
            for leaf in &incoming {
                if leaf.parameter == Some(index)
                    && self.exchange.sources[&leaf.slot] == Source::InHeap
                {
                    self.can_copy(leaf, &mut BTreeSet::new())?;
                    is_copied = true;
                }
            }
            has_copies |= is_copied;
            self.exchange.linked[index] |= is_copied && !in_heap.is_empty();
        }
        if has_copies && self.has_private_pointers() && self.may_keep_lent_pointer() {
            return Err("may keep a pointer that it is lent".into());
        }
        self.trace(&in_heap)
    }

    pub fn uses(&self, index: usize) -> Uses {
        self.analysis
            .parameter(self.program, self.entry.function, LocalId(index as u32))
    }

    pub fn is_passed_on(&self, index: usize) -> bool {
        (self.analysis).is_passed_on(self.entry.function, LocalId(index as u32))
    }

    pub fn spot(&self, index: usize) -> Spot {
        Spot::at(Anchor::Parameter(
            self.entry.function,
            LocalId(index as u32),
        ))
    }

    pub fn name(&self, leaf: &Leaf) -> String {
        match (leaf.spot.last_field(), leaf.parameter) {
            (Some(field), _) => format!("`{}`", field.of(self.program).name),
            (_, Some(index)) => format!("`*{}`", self.function.locals[index].name),
            _ => "its result".into(),
        }
    }

    fn make_mutable(&mut self, spot: &Spot) -> Result<(), Objection> {
        let forms = &self.planner.forms;
        if let Some(field) = spot
            .last_field()
            .filter(|_| forms.borrowing.is_read_only(spot))
            && self
                .program
                .record(field.record)
                .is_stated(&TypeFact::ReadOnly)
        {
            return Err(format!(
                "writes through `{}`, which is read-only",
                field.of(self.program).name
            ));
        }
        self.changes.push(Change::MutableReference(spot.clone()));
        Ok(())
    }

    /// The parameter that is this root, if one is.
    fn owner_of(&self, root: usize) -> Option<usize> {
        boundary::rooted(&self.entry.parameters).get(root).copied()
    }

    fn choose_passing(&mut self) {
        for index in 0..self.function.parameter_count {
            let Some(parameter) = &self.entry.parameters[index] else {
                continue;
            };
            let (forms, ty) = (&self.planner.forms, &parameter.root.shape.ty);
            let is_written = match parameter.copied {
                None => self
                    .summary
                    .written
                    .iter()
                    .any(|&root| self.owner_of(root) == Some(index)),
                Some(_) => self.uses(index).any(Uses::WRITTEN),
            };
            let is_written = is_written
                || matches!(self.exchange.passages[index], Passage::Filled(_))
                || forms.is_always_mutable(self.program, ty);
            let has_mutable = self.exchange.passages[index] != Passage::Plain
                && forms
                    .borrowing
                    .has_mutable(self.program, &self.spot(index), ty);
            if (is_written || has_mutable) && parameter.passing == Passing::Shared {
                self.pass(index, Passing::Mutable);
            }
        }
    }

    pub fn pass(&mut self, index: usize, passing: Passing) {
        if let Some(parameter) = &mut self.entry.parameters[index] {
            parameter.passing = passing;
        }
    }

    pub fn link(&mut self, parameter: Option<usize>) {
        if let Some(index) = parameter {
            self.exchange.linked[index] = true;
        }
    }

    pub fn passing(&self, index: usize) -> Option<Passing> {
        self.entry.parameters[index].as_ref().map(|it| it.passing)
    }

    /// The pointers that become references, and where each points.
    fn outgoing(&self) -> Result<Vec<(Leaf, Value)>, Objection> {
        let (program, result) = (self.program, &self.function.result);
        let borrowing = &self.planner.forms.borrowing;
        let mut all = Vec::new();
        for (index, passage) in self.exchange.passages.iter().enumerate() {
            let element = element_of(&self.function.locals[index].ty);
            let at = match passage {
                Passage::Plain if borrowing.borrows(element.innermost()) => {
                    return Err("takes a pointer to an array of them".into());
                }
                Passage::Plain => continue,
                _ if self.passing(index) == Some(Passing::Given) => return Err("frees one".into()),
                _ if self.passing(index) != Some(Passing::Mutable) => continue,
                Passage::Exchanged(at) | Passage::Filled(at) => at.clone(),
                _ if self.is_passed_on(index) => continue,
                _ => Location::of(Object::Argument(index), &element),
            };
            all.extend(leaves(program, Some(index), at, self.spot(index)));
        }
        let is_fresh = self
            .summary
            .exit
            .as_ref()
            .is_some_and(|it| it.fresh().is_some());
        let element = element_of(result);
        if is_fresh && borrowing.borrows(element.innermost()) {
            return Err("allocates one".into());
        } else if is_fresh && element.innermost().is_pointer() {
            return Err("allocates an array of pointers".into());
        } else if result.is_pointer()
            && !is_fresh
            && program.holds_pointer(&element)
            && !borrowing.borrows(&element)
        {
            return Err("returns a pointer to private pointers".into());
        } else if borrowing.borrows(result) || result.is_pointer() && !is_fresh {
            let spot = Spot::at(Anchor::Result(self.entry.function));
            all.extend(leaves(
                program,
                None,
                Location::of(Object::Result, result),
                spot,
            ));
        }
        let mut outgoing = Vec::new();
        for leaf in all {
            let value = self.value_at_exit(&leaf);
            outgoing.push((leaf, value));
        }
        Ok(outgoing)
    }

    fn value_at_exit(&self, leaf: &Leaf) -> Value {
        let (key, exit) = (
            &self.planner.variants.get(self.entry.variant).key,
            self.summary.exit.as_ref(),
        );
        if leaf.parameter.is_none() && self.function.result.is_pointer() {
            return exit.map_or(Value::Null, |exit| exit.result.clone());
        }
        match slot_form(&self.planner.forms, key, &LocalForms::default(), &leaf.slot) {
            Form::InHeap => Value::InHeap,
            _ => exit.map_or(Value::Null, |exit| exit.slots.get(&leaf.slot)),
        }
    }

    fn cut_from_root(
        &mut self,
        leaf: &Leaf,
        value: &Value,
        incoming: &[Leaf],
        all: &[(Leaf, Value)],
    ) -> Result<(), Objection> {
        let name = self.name(leaf);
        if leaf.parameter.is_none()
            && leaf.spot.last_field().is_none()
            && value.target().is_none_or(Target::may_be_null)
        {
            self.changes
                .push(Change::NullableReference(leaf.spot.clone()));
        }
        let target = match (value, leaf.spot.last_field()) {
            (Value::At(target), _) => target,
            (Value::Lost | Value::Either(_), Some(field)) => {
                let cause = Reason::HandedBackWithoutRoot.at(&self.function.item);
                self.changes.push(Change::DemotedField(field, cause));
                return Ok(());
            }
            (Value::Lost | Value::Either(_), None) => {
                return Err(format!("may point {name} into different objects"));
            }
            _ => return Ok(()),
        };
        if *target.location.ty() != element_of(leaf.slot.ty()) {
            return Err(format!("points {name} at memory of another type"));
        }
        let is_mutable = self.planner.forms.borrowing.mutable.contains(&leaf.spot);
        let Object::Root(root) = target.location.object() else {
            return match target.location.object() {
                Object::Global(_) | Object::String(_) if !is_mutable => Ok(()),
                _ => Err(format!(
                    "points {name} at memory that the caller did not lend"
                )),
            };
        };
        let sharers = all
            .iter()
            .filter(|(_, it)| it.points_into(target.location.top()));
        if is_mutable && sharers.count() > 1 {
            return Err(format!(
                "points {name}, which is written through, into the same memory as another pointer"
            ));
        }
        self.link_to_source(leaf, target, root, incoming)
    }

    /// Notes that the reference at `leaf` is cut from what came in as `root`.
    fn link_to_source(
        &mut self,
        leaf: &Leaf,
        target: &Target,
        root: usize,
        incoming: &[Leaf],
    ) -> Result<(), Objection> {
        let name = self.name(leaf);
        let is_mutable = self.planner.forms.borrowing.mutable.contains(&leaf.spot);
        let field = incoming
            .iter()
            .find(|it| self.exchange.sources[&it.slot] == Source::Root(root));
        let source = match (field, self.owner_of(root)) {
            (Some(field), _) => {
                if is_mutable {
                    self.make_mutable(&field.spot)?;
                }
                field.parameter
            }
            (_, Some(index)) if self.exchange.passages[index] == Passage::Plain => {
                if is_mutable {
                    self.pass(index, Passing::Mutable);
                }
                if target.location.top().shape().optional
                    && self.passing(index) == Some(Passing::Mutable)
                {
                    return Err(format!(
                        "points {name} into an argument that is both optional and written"
                    ));
                }
                Some(index)
            }
            _ => return Err(format!("points {name} into the struct itself")),
        };
        if source != leaf.parameter {
            self.link(source);
            self.link(leaf.parameter);
        }
        Ok(())
    }
}

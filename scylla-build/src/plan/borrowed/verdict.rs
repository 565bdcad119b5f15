//! Decides whether the references that go in and out of a public function can be made right.

use super::crossing::{Leaf, leaves};
use super::{Anchor, Exchange, Passage, Source, Spot, element_of};
use crate::analysis::{Analysis, Uses};
use crate::collections::SortedSet;
use crate::diagnostic::Diagnostic;
use crate::minic::*;
use crate::plan::handles::{Refusal, openings};
use crate::plan::planner::Planner;
use crate::plan::*;
use crate::type_facts::TypeFact;

/// Completes "`f` …".
pub(super) type Objection = String;

/// `revision` is that of the forms when the variants were first planned.
pub fn finish<'a>(
    planner: &mut Planner<'a>,
    mut entry: Entry,
    revision: usize,
) -> Result<Entry, Refusal<'a>> {
    // A judgement on a plan that is out of date could give up a struct for nothing.
    let Some(mut crossing) = entry
        .crossing
        .take_if(|_| planner.forms.revision == revision)
    else {
        return Ok(entry);
    };
    let function = planner.program.function(entry.function);
    crossing.linked = vec![false; function.parameter_count];
    let summary = planner.variants[entry.variant.0].summary.clone();
    let (program, analysis) = (planner.program, planner.analysis);
    let verdict = Judge {
        program,
        analysis,
        function,
        planner,
        entry: &mut entry,
        crossing: &mut crossing,
        summary,
    }
    .judge();
    entry.crossing = Some(crossing);
    match verdict {
        Err(objection) if planner.forms.revision == revision => {
            object(planner, entry.function, &objection)?
        }
        _ => {}
    }
    Ok(entry)
}

/// The structs of the signature stop borrowing; without any, the function is refused.
fn object<'a>(
    planner: &mut Planner<'a>,
    id: FunctionId,
    objection: &str,
) -> Result<(), Refusal<'a>> {
    let (program, function) = (planner.program, planner.program.function(id));
    let borrowing = |(_, ty): (_, &Type)| match *ty.pointee().unwrap_or(ty).innermost() {
        ref ty @ Type::Record(record) if planner.forms.borrowing.borrows(ty) => Some(record),
        _ => None,
    };
    let records: Vec<_> = openings(program, id).filter_map(borrowing).collect();
    if records.is_empty() {
        let is_cursor = |(_, ty): &(_, &Type)| ty.pointee().is_some_and(Type::is_pointer);
        return Err(Refusal {
            error: boundary::refusal(function, format!("it {objection}")),
            remedy: openings(program, id).filter(is_cursor).collect(),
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
    (planner.forms.borrowing).abandon(planner.program, planner.analysis, record, why);
    planner.forms.revision += 1;
}

pub(super) struct Judge<'j, 'a> {
    pub program: &'a Program,
    pub analysis: &'a Analysis,
    pub function: &'a Function,
    pub planner: &'j mut Planner<'a>,
    pub entry: &'j mut Entry,
    pub crossing: &'j mut Exchange,
    summary: Summary,
}

impl Judge<'_, '_> {
    fn judge(&mut self) -> Result<(), Objection> {
        let incoming = self.crossing.incoming(self.program, self.entry.function);
        for leaf in &incoming {
            if matches!(self.crossing.sources[&leaf.slot], Source::Root(root) if self.summary.written.contains(&root))
            {
                self.make_mutable(&leaf.spot)?;
            }
        }
        self.choose_passing();
        let outgoing = self.outgoing()?;
        let (counted, rooted): (Vec<_>, Vec<_>) = outgoing
            .iter()
            .partition(|(_, value)| *value == Value::Dynamic);
        let counted: Vec<_> = counted.into_iter().map(|(leaf, _)| leaf).collect();
        for (leaf, value) in &rooted {
            self.cut_from_root(leaf, value, &incoming, &rooted)?;
        }
        self.release_owners(&incoming);
        let mut has_copies = false;
        for index in 0..self.function.parameter_count {
            let is_copied = self.copied_parameter(index, &counted)?;
            let has_counted = |it: &&Leaf| {
                it.parameter == Some(index) && self.crossing.sources[&it.slot] == Source::Counted
            };
            let inside: Vec<_> = incoming.iter().filter(has_counted).collect();
            inside
                .iter()
                .try_for_each(|it| self.can_copy(it, &mut SortedSet::new()))?;
            has_copies |= is_copied || !inside.is_empty();
            self.crossing.linked[index] |= !counted.is_empty() && (is_copied || !inside.is_empty());
        }
        if has_copies && self.can_keep_pointers() {
            return Err("may keep a pointer that it is lent".into());
        }
        self.trace(&counted)
    }

    pub fn uses(&self, index: usize) -> Uses {
        self.analysis
            .local(self.entry.function, LocalId(index as u32))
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

    fn reason(&self, text: &'static str) -> Reason {
        Reason {
            span: self.function.item.span,
            text,
        }
    }

    fn make_mutable(&mut self, spot: &Spot) -> Result<(), Objection> {
        let forms = &mut self.planner.forms;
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
        forms.revision += usize::from(forms.borrowing.mutable.insert(spot.clone()));
        Ok(())
    }

    /// The parameter that is this root, if one is.
    fn owner_of(&self, root: usize) -> Option<usize> {
        let is_rooted = |it: &usize| {
            self.entry.parameters[*it]
                .as_ref()
                .is_some_and(|it| it.copied.is_none())
        };
        (0..self.function.parameter_count)
            .filter(is_rooted)
            .nth(root)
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
                Some(_) => {
                    self.uses(index).any(Uses::WRITTEN) || forms.has_residents(self.program, ty)
                }
            };
            let has_mutable = self.crossing.passages[index] != Passage::Plain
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

    pub fn passing(&self, index: usize) -> Option<Passing> {
        self.entry.parameters[index].as_ref().map(|it| it.passing)
    }

    /// The pointers that become references, and where each points.
    fn outgoing(&mut self) -> Result<Vec<(Leaf, Value)>, Objection> {
        let (program, result) = (self.program, &self.function.result);
        let borrowing = &self.planner.forms.borrowing;
        let mut all = Vec::new();
        for (index, passage) in self.crossing.passages.iter().enumerate() {
            let element = element_of(&self.function.locals[index].ty);
            let at = match passage {
                Passage::Plain if borrowing.borrows(element.innermost()) => {
                    return Err("takes a pointer to an array of them".into());
                }
                Passage::Plain => continue,
                _ if self.passing(index) == Some(Passing::Given) => return Err("frees one".into()),
                _ if self.passing(index) != Some(Passing::Mutable) => continue,
                Passage::Exchanged(at) => at.clone(),
                _ if self.uses(index).any(Uses::ESCAPES) => continue,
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
        let key = &self.planner.variants[self.entry.variant.0].key;
        let with_value = |leaf: Leaf| {
            let value = match &self.summary.exit {
                Some(exit) if leaf.parameter.is_none() && result.is_pointer() => {
                    exit.result.clone()
                }
                None if leaf.parameter.is_none() && result.is_pointer() => Value::Null,
                _ if slot_form(&self.planner.forms, key, &LocalForms::default(), &leaf.slot)
                    == Form::Dynamic =>
                {
                    Value::Dynamic
                }
                exit => exit
                    .as_ref()
                    .map_or(Value::Null, |it| it.slots.get(&leaf.slot)),
            };
            (leaf, value)
        };
        Ok(all.into_iter().map(with_value).collect())
    }

    fn cut_from_root(
        &mut self,
        leaf: &Leaf,
        value: &Value,
        incoming: &[Leaf],
        all: &[&(Leaf, Value)],
    ) -> Result<(), Objection> {
        let name = self.name(leaf);
        if leaf.parameter.is_none()
            && leaf.spot.last_field().is_none()
            && value.target().is_none_or(Target::may_be_null)
        {
            self.planner
                .forms
                .borrowing
                .nullable
                .insert(leaf.spot.clone());
        }
        let target = match (value, leaf.spot.last_field()) {
            (Value::At(target), _) => target,
            (Value::Lost | Value::Either(_), Some(field)) => {
                let reason = self.reason("it goes back to the caller without a single root");
                self.planner.forms.make_dynamic(field, reason);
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
        let field = incoming
            .iter()
            .find(|it| self.crossing.sources[&it.slot] == Source::Root(root));
        let source = match (field, self.owner_of(root)) {
            (Some(field), _) => {
                is_mutable
                    .then(|| self.make_mutable(&field.spot))
                    .transpose()?;
                field.parameter
            }
            (_, Some(index)) if self.crossing.passages[index] == Passage::Plain => {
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
            for index in [source, leaf.parameter].into_iter().flatten() {
                self.crossing.linked[index] = true;
            }
        }
        Ok(())
    }

    /// C may leave a second pointer to memory that has moved on; a `Box` cannot.
    fn release_owners(&mut self, incoming: &[Leaf]) {
        let reason = self.reason("its memory gets a second owner");
        for slot in self
            .summary
            .exit
            .iter()
            .flat_map(|exit| exit.slots.0.keys())
        {
            if let Step::Field(field) = slot.run().step()
                && !self
                    .planner
                    .forms
                    .borrowing
                    .borrows(&Type::Record(field.record))
                && incoming.iter().all(|it| it.slot != *slot)
            {
                self.planner.forms.make_dynamic(field, reason);
            }
        }
    }
}

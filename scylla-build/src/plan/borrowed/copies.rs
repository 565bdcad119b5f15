//! Whether the C can be given copies in heap memory, and its pointers be traced back from them.

use std::collections::BTreeSet;

use super::exchange::{Leaf, leaves};
use super::verdict::{Judge, Objection};
use super::{Anchor, Passage, Spot, element_of, scans};
use crate::analysis::{Holder, Uses, View, pointer_fields};
use crate::minic::*;
use crate::plan::forms::Change;
use crate::plan::{Form, Location, Object, Passing, record_of, residents};

impl Judge<'_, '_> {
    /// Whether the variant gets a copy of the argument, and may hand on pointers into that.
    pub fn copied_parameter(&mut self, index: usize, in_heap: &[&Leaf]) -> Result<bool, Objection> {
        let parameter = self.entry.parameters[index].as_ref();
        let Some(parameter) = parameter.filter(|it| it.passing != Passing::Captured) else {
            return Ok(false);
        };
        let (declared, uses) = (&self.function.locals[index], self.uses(index));
        let (name, element) = (&declared.name, element_of(&declared.ty));
        let is_plain = self.exchange.passages[index] == Passage::Plain;
        let is_cursor = !is_plain && uses.any(Uses::WRITTEN) && !self.is_passed_on(index);
        if element.innermost().is_pointer()
            && !is_cursor
            && (parameter.copied.is_some() || is_plain && parameter.root.content == Form::InHeap)
        {
            return Err(format!(
                "takes `{name}`, which points at pointers that have no single root"
            ));
        }
        let Some(cause) = parameter.copied else {
            return Ok(false);
        };
        let is_resident = record_of(&parameter.root.shape)
            .is_some_and(|it| self.planner.forms.resident(it).is_some());
        if is_plain && self.program.holds_pointer(&element) {
            for field in pointer_fields(self.program, &element) {
                self.changes.push(Change::DemotedField(field, cause));
            }
            return match is_resident || !self.is_passed_on(index) {
                true => Ok(false),
                false => Err(format!("may keep `{name}`")),
            };
        }
        let stands_in = keeps_address(self.program, &element) && !uses.any(Uses::WRITTEN);
        if uses.any(Uses::COMPARED) && !stands_in
            || *self
                .analysis
                .view(&Holder::Local(self.entry.function, LocalId(index as u32)))
                == View::Several
        {
            return Err(format!(
                "compares or converts `{name}`, which has to be copied"
            ));
        }
        let at = Location::of(Object::Argument(index), &element);
        for leaf in leaves(self.program, Some(index), at, self.spot(index)) {
            self.can_copy(&leaf, &mut BTreeSet::new())?;
        }
        if self.is_passed_on(index) && !in_heap.is_empty() || !is_plain && !uses.any(Uses::WRITTEN)
        {
            let is_read_only = |it: &&Leaf| self.planner.forms.borrowing.is_read_only(&it.spot);
            if uses.any(Uses::WRITTEN) && !in_heap.iter().all(is_read_only)
                || self.passing(index) == Some(Passing::Given)
            {
                return Err(format!(
                    "may both change `{name}` and hand it back, and it has to be copied"
                ));
            }
            self.exchange.passages[index] = Passage::Lent;
            self.pass(index, Passing::Shared);
        } else if !is_plain && self.is_passed_on(index) {
            return Err(format!("may both change and keep `{name}`"));
        }
        Ok(!is_plain || self.is_passed_on(index))
    }

    /// Whether the C can tell no difference when it is given a copy of what `leaf` leads to.
    pub fn can_copy(&self, leaf: &Leaf, seen: &mut BTreeSet<Type>) -> Result<(), Objection> {
        let (uses, borrowing) = (leaf.spot.uses(self.analysis), &self.planner.forms.borrowing);
        let is_written = uses.any(Uses::WRITTEN) && !borrowing.is_read_only(&leaf.spot);
        let what = if is_written || borrowing.mutable.contains(&leaf.spot) {
            "written through"
        } else if uses.any(Uses::COMPARED)
            && !keeps_address(self.program, &element_of(leaf.slot.ty()))
        {
            "compared"
        } else {
            let element = element_of(leaf.slot.ty());
            let at = Location::of(Object::Result, &element);
            if seen.insert(element) {
                for inner in leaves(self.program, None, at, Spot::at(Anchor::Type)) {
                    self.can_copy(&inner, seen)?;
                }
            }
            return Ok(());
        };
        Err(format!(
            "needs a copy of what {} points at, and that pointer may be {what}",
            self.name(leaf)
        ))
    }

    /// Whether the function can reach pointers that are not references.
    pub fn has_private_pointers(&self) -> bool {
        let is_private = |ty: &Type| {
            let inside = ty.pointee_or_self();
            let is_in_heap = |it| self.planner.forms.field(it) == Form::InHeap;
            !self.planner.forms.borrowing.borrows(inside)
                && self.program.holds_pointer(inside)
                && !inside.is_pointer()
                && scans::reachable_fields(self.program, inside)
                    .into_iter()
                    .any(is_in_heap)
        };
        let footprint = self.analysis.footprint(self.entry.function);
        self.function.signature().into_iter().any(is_private)
            || self.program.externals.keep_pointers()
            || footprint.has_global_pointers
                && residents::reaches_pointer_globals(self.planner, self.entry.function)
    }

    pub fn may_keep_lent_pointer(&self) -> bool {
        let (effects, id) = (&self.analysis.effects, self.entry.function);
        (0..self.function.parameter_count)
            .any(|it| effects.on_argument(id, it).keeps || effects.behind_argument(id, it).keeps)
    }

    /// A heap pointer that goes out has to lead into a copy of something that came in.
    pub fn trace(&mut self, in_heap: &[&Leaf]) -> Result<(), Objection> {
        if in_heap.is_empty() {
            return Ok(());
        }
        let untraceable =
            scans::untraceable_types(self.program, self.analysis, &self.planner.forms);
        let allocates = self.analysis.footprint(self.entry.function).allocates;
        for leaf in in_heap {
            if allocates
                || untraceable.contains(&element_of(leaf.slot.ty()))
                || self.has_private_pointers()
            {
                return Err(format!(
                    "may point {} at memory that the caller did not lend",
                    self.name(leaf)
                ));
            }
            if self.planner.forms.borrowing.mutable.contains(&leaf.spot) {
                return Err(format!(
                    "gives {}, which is written through, no single root",
                    self.name(leaf)
                ));
            }
            self.link(leaf.parameter);
        }
        Ok(())
    }
}

/// Whether a shared slice of these can be lent to the heap without a copy.
pub fn keeps_address(program: &Program, element: &Type) -> bool {
    *element == Type::U8 && program.externals.prefix.is_none()
}

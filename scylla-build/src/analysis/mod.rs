//! Facts about the whole program that hold however its pointers come to be planned.

mod addresses;
mod calls;
mod certainty;
mod effects;
mod extents;
mod flow;
mod footprint;
mod modes;
mod padding;
mod parameters;
mod points_to;
mod puns;
mod usage;
mod uses;
pub mod value_flow;

pub use calls::CallGraph;
pub use certainty::Followed;
pub use effects::{Effect, Effects};
pub use extents::Linear;
pub use extents::{Reach, Relation};
pub use flow::{Holder, copies_of_fields};
pub use footprint::{FieldId, Footprint, footprints, pointer_fields};
pub use padding::types_with_visible_padding;
pub use points_to::{Allocation, Class, PointsTo};
pub use puns::warnings;
pub use usage::{Usage, View};
pub use uses::Uses;

use crate::minic::{Expr, Function, FunctionId, GlobalId, LocalId, Program};

pub struct Analysis {
    pub effects: Effects,
    pub points_to: PointsTo,
    pub usage: Usage,
    pub modes: modes::Modes,
    footprints: Vec<Footprint>,
    always_followed: Vec<Vec<Followed>>,
    extents: extents::Extents,
    /// For each local of each function, whether its address is taken.
    addressed: Vec<Vec<bool>>,
}

impl Analysis {
    /// The program's nodes must be numbered.
    pub fn of(program: &Program, usage: Usage) -> Analysis {
        let calls = CallGraph::of(program);
        let points_to = PointsTo::of(program, &calls);
        Analysis {
            effects: Effects::solve(program, &calls, &points_to),
            usage: usage.with_exposed(program, &points_to),
            points_to,
            modes: modes::Modes::of(program),
            footprints: footprints(program, &calls),
            always_followed: certainty::solve(program, &calls),
            extents: extents::Extents::of(program),
            addressed: program
                .functions
                .iter()
                .map(Function::addressed_locals)
                .collect(),
        }
    }

    pub fn is_addressed(&self, function: FunctionId, local: LocalId) -> bool {
        self.addressed[function.index()][local.index()]
    }

    /// What happens, anywhere in the program, to the pointers that `holder` holds.
    pub fn uses(&self, holder: &Holder) -> Uses {
        self.usage.uses(holder)
    }

    pub fn local(&self, function: FunctionId, local: LocalId) -> Uses {
        self.uses(&Holder::Local(function, local))
    }

    /// What is proven of two arguments of a call.
    pub fn relation(&self, call: &Expr, first: usize, second: usize) -> Option<Relation> {
        self.extents.relation(call, first, second)
    }

    /// How far a callee may go through this argument, if that is known and may be past one pointee.
    pub fn reach(&self, argument: &Expr) -> Option<Reach> {
        self.extents.reach(argument)
    }

    /// The function reaches no element of this parameter at or past the largest of these.
    pub fn extent(&self, function: FunctionId, parameter: usize) -> Option<&[Linear]> {
        self.extents.of_parameter(function, parameter)
    }

    /// What the `void *` in `holder` is converted to.
    pub fn view(&self, holder: &Holder) -> &View {
        self.usage.view(holder)
    }

    /// How every call is certain to read or write through this parameter.
    pub fn always_follows(&self, function: FunctionId, parameter: usize) -> Followed {
        self.always_followed[function.index()][parameter]
    }

    /// Whether a pointer goes from this variable into memory or a result, here or in a callee. It
    /// need not outlive the call for that.
    pub fn is_passed_on(&self, function: FunctionId, local: LocalId) -> bool {
        self.effects.is_stored(function, local) || self.local(function, local).any(Uses::RETURNED)
    }

    /// The same for the address of a global.
    pub fn is_address_passed_on(&self, global: GlobalId) -> bool {
        self.effects.is_address_stored(global)
            || self.uses(&Holder::AddressOf(global)).any(Uses::RETURNED)
    }

    pub fn footprint(&self, function: FunctionId) -> &Footprint {
        &self.footprints[function.index()]
    }
}

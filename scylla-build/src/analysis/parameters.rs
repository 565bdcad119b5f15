//! What one function does with one of its parameters, for its public signature.
//!
//! `usage` and `effects` each say too much, in different places: the first blames a function for
//! what others do with the same field or result, and the second confuses pointers that it has seen
//! in the same memory. A parameter is given only the uses on which they agree.

use super::{Analysis, Effect, FieldId, Uses, pointer_fields};
use crate::minic::{FunctionId, LocalId, Program, Type};

impl Analysis {
    /// Whether it is written, indexed, freed and tested does not depend on other functions, unless
    /// it outlasts the call and so has to suit them.
    pub fn parameter(&self, program: &Program, function: FunctionId, local: LocalId) -> Uses {
        let declared = program.function(function).local(local);
        let effect = self.effects.on_argument(function, local.index());
        let mut uses = self.local(function, local);
        let outlasts = effect.keeps || effect.returns;
        // The last owner of a `const` pointer may free it, but nobody gives one away by storing it.
        let is_given =
            effect.plainly_frees || (effect.frees || effect.keeps) && !declared.points_at_const;
        // Bytes that are copied to a buffer may seem to keep it, but that writes nothing.
        let is_written_later = effect.keeps
            && (self.has_room_for_pointers(program, function)
                || self.effects.writes_through_memory(function));
        let may_be_written = !declared.points_at_const || uses.any(Uses::WRITTEN_BY_LIBRARY);
        for (doubted, is_borne_out) in [
            (
                Uses::WRITTEN,
                may_be_written && (effect.writes || is_written_later),
            ),
            (Uses::INDEXED, effect.reach > 0 || outlasts || is_given),
            (Uses::FREED, is_given),
        ] {
            if !is_borne_out {
                uses = uses.without(doubted);
            }
        }
        if effect.tests_null {
            uses |= Uses::OPTIONAL;
        }
        if is_array_of_numbers(program, function, &declared.ty, effect)
            || self.is_end_pointer(program, function, local)
        {
            uses |= Uses::INDEXED;
        }
        uses
    }

    /// Whether the function writes what a parameter points at, or a buffer that such a struct holds,
    /// and no other pointer can have been mistaken for it.
    pub fn is_plainly_changed(
        &self,
        program: &Program,
        function: FunctionId,
        local: LocalId,
    ) -> bool {
        let declared = program.function(function).local(local);
        let changes_own_buffer = || {
            let fields = pointer_fields(program, declared.ty.pointee_or_self());
            let is_buffer = |it: &FieldId| it.of(program).ty.pointee().is_some_and(Type::is_number);
            !fields.is_empty()
                && fields.iter().all(is_buffer)
                && (self.effects.behind_argument(function, local.index())).plainly_writes
        };
        !declared.points_at_const
            && (self
                .effects
                .on_argument(function, local.index())
                .plainly_writes
                || changes_own_buffer())
    }

    /// Whether the function can reach anything that is declared to hold a pointer, and outlasts it.
    fn has_room_for_pointers(&self, program: &Program, function: FunctionId) -> bool {
        let mut types = program.function(function).signature().into_iter();
        types.any(|it| program.holds_pointer(it.pointee_or_self()))
            || self.footprint(function).has_global_pointers
            || program.externals.keep_pointers()
    }

    /// Whether it only marks where the array in the parameter before it ends.
    fn is_end_pointer(&self, program: &Program, function: FunctionId, end: LocalId) -> bool {
        let Some(start) = end.0.checked_sub(1).map(LocalId) else {
            return false;
        };
        let [start_ty, end_ty] = [start, end].map(|it| &program.function(function).local(it).ty);
        let [on_start, on_end] =
            [start, end].map(|it| self.effects.on_argument(function, it.index()));
        start_ty == end_ty
            && on_start.compares
            && on_start.reach > 0
            && on_end.compares
            && !(on_end.reads || on_end.writes || on_end.frees || on_end.keeps)
    }
}

/// Whether structs such as complex numbers are read as one run of numbers, as many as a count says.
fn is_array_of_numbers(program: &Program, function: FunctionId, ty: &Type, effect: Effect) -> bool {
    let (pointee, parameters) = (
        ty.pointee_or_self(),
        program.function(function).parameters(),
    );
    let has_count = parameters.iter().any(|it| matches!(it.ty, Type::Int(_)));
    program.sole_number(pointee).is_some()
        && effect.reach > program.size_of(pointee)
        && (has_count || effect.reach < u64::MAX)
}

//! Rewrites copies of structs that hold pointers so that each pointer can be followed by itself,
//! and those of large values so that they stay off the stack.

mod assignments;
mod fix_ups;
mod large_values;
mod named_strings;
mod pointer_unions;
mod splitting;

pub use large_values::is_large;

use super::forms::initial_field_forms;
use crate::analysis::{Usage, pointer_fields};
use crate::minic::{Program, Type};

/// Gives the usage of the program as it is left, with its nodes numbered.
pub fn prepare(program: &mut Program) -> Usage {
    pointer_unions::convert_members(program);
    named_strings::make_arrays(program);
    assignments::type_copies(program);
    let mut usage = Usage::of(program);
    if assignments::type_fills(program, &usage) {
        usage = Usage::of(program);
    }
    let owners = initial_field_forms(program, &usage);
    let has_owners = |record| {
        let fields = pointer_fields(program, &Type::Record(record));
        fields.iter().any(|it| owners.contains_key(it))
    };
    let owning: Vec<bool> = program.record_ids().map(has_owners).collect();
    let has_work = |function| splitting::has_work(program, &owning, function);
    if program.functions.iter().any(has_work) {
        program.change_functions(&mut |program, _, function| {
            splitting::split_structs(program, &owning, function);
        });
        fix_ups::mend_copies(program, &owners);
        usage = Usage::of(program);
    }
    program.number_nodes();
    usage
}

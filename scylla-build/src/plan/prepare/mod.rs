//! Rewrites copies of structs that hold pointers so that each pointer can be followed by itself,
//! and those of large values so that they stay off the stack.

mod assignments;
mod large_values;
mod splitting;

pub use large_values::is_large;

use super::Forms;
use crate::analysis::{self, Analysis};
use crate::minic::*;

pub fn prepare(program: &mut Program) -> Analysis {
    assignments::type_copies(program);
    let mut analysis = analysis::analyse(program);
    if assignments::type_fills(program, &analysis) {
        analysis = analysis::analyse(program);
    }
    let forms = Forms::initial(program, &analysis);
    let owning: Vec<bool> = program
        .record_ids()
        .map(|record| forms.has_owners(program, &Type::Record(record)))
        .collect();
    let has_work = |function| splitting::has_work(program, &owning, function);
    if !program.functions.iter().any(has_work) {
        return analysis;
    }
    program.change_functions(&mut |program, _, function| {
        splitting::split_structs(program, &owning, function);
    });
    analysis::analyse(program)
}

//! How far each function reaches through its pointer parameters, by symbolic evaluation over linear
//! sums, and so which arguments of a call are separate chunks of one array.

mod linear;
#[cfg(test)]
mod tests;
mod walk;

use std::collections::BTreeMap;

use crate::minic::{Expr, FunctionId, NodeMap, Program};
pub use linear::Linear;

/// The parameter reaches no element at or past the largest of these, which are in terms of the
/// function's integer parameters. `None` if that is not known.
type Extent = Option<Vec<Linear>>;

/// What is proven of two pointer arguments, in that order.
#[derive(Clone, Copy, PartialEq)]
pub enum Relation {
    Same,
    /// All that the callee reaches through the first lies before the second.
    Before,
}

#[derive(Clone, Copy)]
pub enum Reach {
    Pointees(i128),
    /// As many as an integer says at run time.
    Variable,
}

pub type Relations = BTreeMap<(usize, usize), Relation>;

pub struct Extents {
    /// `None` until the function has been walked.
    parameters: Vec<Option<Vec<Extent>>>,
    calls: NodeMap<Expr, Relations>,
    /// For the arguments through which the callee is known to be able to reach several pointees.
    reaches: NodeMap<Expr, Reach>,
}

impl Extents {
    pub fn of(program: &Program) -> Extents {
        let mut extents = Extents {
            parameters: vec![None; program.functions.len()],
            calls: NodeMap::default(),
            reaches: NodeMap::default(),
        };
        for id in program.function_ids() {
            extents.of_function(program, id);
        }
        extents
    }

    fn of_function(&mut self, program: &Program, id: FunctionId) -> Vec<Extent> {
        if let Some(known) = &self.parameters[id.index()] {
            return known.clone();
        }
        // A recursive call finds that nothing is known.
        self.parameters[id.index()] = Some(vec![None; program.function(id).parameter_count]);
        let extents = walk::function(program, program.function(id), self);
        self.parameters[id.index()].insert(extents).clone()
    }

    pub fn of_parameter(&self, function: FunctionId, parameter: usize) -> Option<&[Linear]> {
        self.parameters[function.index()].as_ref()?[parameter].as_deref()
    }

    pub fn reach(&self, argument: &Expr) -> Option<Reach> {
        self.reaches.get(argument).copied()
    }

    pub fn relation(&self, call: &Expr, first: usize, second: usize) -> Option<Relation> {
        self.calls.get(call)?.get(&(first, second)).copied()
    }
}

//! The state of planning, as the rules for the API see it.

use super::variants::Variants;
use super::{Forms, Key, Summary, VariantId};
use crate::analysis::{Analysis, Uses};
use crate::minic::{FunctionId, LocalId, Program};

pub struct Planner<'a> {
    pub program: &'a Program,
    pub analysis: &'a Analysis,
    pub forms: Forms,
    pub variants: Variants,
}

impl<'a> Planner<'a> {
    pub fn new(program: &'a Program, analysis: &'a Analysis) -> Self {
        Planner {
            program,
            analysis,
            forms: Forms::initial(program, analysis),
            variants: Variants::default(),
        }
    }

    pub fn begin_round(&mut self) {
        self.variants.begin_round(&mut self.forms);
    }

    /// Plans a call from outside the program, with all that it leads to.
    pub fn enter(&mut self, key: Key) -> VariantId {
        let id = (self.variants).plan(self.program, self.analysis, &mut self.forms, key);
        (self.variants).settle(self.program, self.analysis, &mut self.forms);
        id
    }

    pub fn summary(&self, id: VariantId) -> &Summary {
        &self.variants.get(id).summary
    }

    /// Whether two or more of the function's pointer parameters are compared with something.
    pub fn compares_parameters(&self, function: FunctionId) -> bool {
        let parameters = 0..self.program.function(function).parameter_count as u32;
        let is_compared = |&it: &u32| {
            self.analysis
                .local(function, LocalId(it))
                .any(Uses::COMPARED)
        };
        parameters.filter(is_compared).count() > 1
    }
}

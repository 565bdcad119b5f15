//! What reading the C proves of a function that is not translated. Whatever is not recognised may
//! do anything.
//!
//! This works on the copied C, apart from `analysis`, since what stays C may have no Mini-C.

mod escape;
mod passed;
mod requirement;
pub mod syntax;
pub mod system;

pub use escape::{DEEPEST, Effect, Escapes, Origin, OriginEffects};
pub use passed::Passed;
pub use requirement::{Count, End, Requirement};

use std::cell::OnceCell;
use std::collections::BTreeSet;

use super::Dossier;
use crate::clang::ast::{Ast, FunctionRef};

/// What is the same for every cut. Each part is worked out when it is first needed.
pub struct Readings {
    escapes: OnceCell<Escapes>,
    addressed: OnceCell<BTreeSet<FunctionRef>>,
    /// By function and position. The last of each function stands for all of `...`.
    requirements: Vec<Vec<OnceCell<Requirement>>>,
}

impl Readings {
    pub fn new(ast: &Ast) -> Self {
        let counts = ast.functions.iter().map(|it| it.signature.parameters.len());
        Self {
            escapes: OnceCell::new(),
            addressed: OnceCell::new(),
            requirements: counts.map(|it| vec![OnceCell::new(); it + 1]).collect(),
        }
    }
}

impl<'a> Dossier<'a> {
    pub fn escapes(self) -> &'a Escapes {
        self.readings.escapes.get_or_init(|| Escapes::of(self))
    }

    /// The functions that are named other than to be called.
    pub fn addressed(self) -> &'a BTreeSet<FunctionRef> {
        (self.readings.addressed).get_or_init(|| syntax::addressed(self.ast))
    }

    pub fn requirement(self, function: FunctionRef, position: usize) -> &'a Requirement {
        let cells = &self.readings.requirements[function];
        cells[position.min(cells.len() - 1)]
            .get_or_init(|| Requirement::of(self, function, position))
    }
}

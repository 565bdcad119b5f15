//! What one function's variables may point at, and what has happened to those pointers.
//!
//! A pointer stays in sight while it is in the function's own variables, even as an integer. It is
//! lost once it is stored through a pointer or in a global, read as bytes, or given to code that we
//! cannot read. So a value that is loaded from anywhere else needs no origin.

use std::collections::{BTreeMap, BTreeSet};

use super::{DEEPEST, Effect, EscapeSummary, Origin};
use crate::clang::ast::VariableRef;

pub type Origins = BTreeSet<Origin>;

pub struct PointsTo {
    held: BTreeMap<VariableRef, Origins>,
    has_grown: bool,
    pub summary: EscapeSummary,
}

impl PointsTo {
    /// On entry to a function with so many parameters.
    pub fn new(parameters: usize) -> Self {
        let argument = |position| (position, [Origin::Argument(position, 0)].into());
        Self {
            held: (0..parameters).map(argument).collect(),
            has_grown: true,
            summary: EscapeSummary::default(),
        }
    }

    /// Whether a variable has gained an origin since this was last asked.
    pub fn take_growth(&mut self) -> bool {
        std::mem::take(&mut self.has_grown)
    }

    /// The origins of the pointers that are stored at these addresses.
    pub fn contents(&self, addresses: &Origins) -> Origins {
        let deeper = |depth: u8| (depth + 1).min(DEEPEST);
        let mut contents = Origins::new();
        for &address in addresses {
            match address {
                Origin::Argument(it, depth) => {
                    contents.extend([Origin::Argument(it, deeper(depth))])
                }
                Origin::Global(it, depth) => contents.extend([Origin::Global(it, deeper(depth))]),
                Origin::Local(it) => contents.extend(self.held.get(&it).into_iter().flatten()),
                Origin::Field(..) => {}
            }
        }
        contents
    }

    /// These, and all that they lead to.
    pub fn reachable(&self, mut origins: Origins) -> Origins {
        loop {
            let count = origins.len();
            origins.extend(self.contents(&origins));
            if origins.len() == count {
                return origins;
            }
        }
    }

    pub fn mark(&mut self, origins: &Origins, effect: Effect) {
        for &origin in origins {
            if !matches!(origin, Origin::Local(_)) {
                self.summary.effects.add(origin, effect);
            }
        }
    }

    pub fn lose(&mut self, origins: Origins) {
        let lost = self.reachable(origins);
        self.mark(&lost, Effect::ANYTHING);
        let arguments = lost
            .into_iter()
            .filter(|it| matches!(it, Origin::Argument(..)));
        self.summary.lost_here.extend(arguments);
    }

    /// The memory at these addresses is used as another type than it has.
    pub fn pun(&mut self, addresses: &Origins) {
        self.lose(self.contents(addresses));
    }

    pub fn hold(&mut self, variable: VariableRef, origins: Origins) {
        let held = self.held.entry(variable).or_default();
        let count = held.len();
        held.extend(origins);
        self.has_grown |= held.len() > count;
    }

    /// A pointer that is measured against itself shows nothing of where it lies.
    pub fn measure(&mut self, first: &Origins, second: &Origins) {
        let both = first | second;
        if !first.is_empty() && !second.is_empty() && both.len() > 1 {
            self.mark(&both, Effect::MEASURED);
        }
    }
}

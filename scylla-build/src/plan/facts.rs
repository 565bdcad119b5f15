//! What the interpreter finds out about each node of a variant, for the generator to read.

use std::collections::{BTreeMap, BTreeSet};

use super::{Location, Tag, Target, Value, VariantId};
use crate::minic::{Expr, LocalId, NodeMap, Place, Stmt};
use crate::source::Span;

/// Where a C place is.
#[derive(Clone, PartialEq)]
pub enum Site {
    /// A pointer variable whose address is never taken.
    Variable(LocalId),
    /// If the types differ, the place lies over the numbers that start there.
    At(Target),
    /// `At` or `Nowhere`, according to the tag of the pointer that it is behind.
    Either(BTreeMap<Tag, Site>),
    /// Behind a heap pointer.
    InHeap,
    /// Behind a pointer that is always null.
    Nowhere,
}

impl Site {
    /// Where `pointer` leads.
    pub fn behind(pointer: Value) -> Site {
        match pointer {
            Value::At(target) => Site::At(target),
            Value::Either(cases) => {
                let mut sites = BTreeMap::new();
                for (tag, case) in cases {
                    sites.insert(tag, Site::behind(case));
                }
                Site::Either(sites)
            }
            Value::Null => Site::Nowhere,
            Value::InHeap | Value::Lost => Site::InHeap,
        }
    }

    pub fn address(self) -> Value {
        match self {
            Site::At(target) => Value::At(target),
            Site::Either(sites) => {
                let mut cases = BTreeMap::new();
                for (tag, site) in sites {
                    cases.insert(tag, site.address());
                }
                Value::Either(cases)
            }
            Site::Nowhere => Value::Null,
            Site::InHeap | Site::Variable(_) => Value::InHeap,
        }
    }
}

#[derive(Clone)]
pub struct CallPlan {
    #[cfg_attr(not(feature = "command"), expect(dead_code))]
    pub span: Span,
    pub variant: VariantId,
    /// One for each of the variant's roots.
    pub loans: Vec<Loan>,
    pub splits: Vec<Split>,
}

/// The roots that are chunks of one array, from left to right. Those in one piece are only read.
#[derive(Clone)]
pub struct Split {
    pub pieces: Vec<Vec<usize>>,
}

/// How a caller provides a root.
#[derive(Clone)]
pub enum Loan {
    /// All of this memory; offsets keep their meaning.
    Whole(Location),
    /// The one object that this argument points at.
    One(usize),
    /// The same, as a slice of length 1.
    Alone(usize),
    /// The rest of the array, from where this argument points.
    Rest(usize),
    /// The `Box` with these contents, for good.
    Given(Location),
}

/// How far a block gets.
#[derive(Clone, Copy)]
pub struct Progress {
    pub statements: usize,
    pub completes: bool,
}

/// What generating a variant's code needs. Code that is never reached has none.
#[derive(Default)]
pub struct Facts {
    pub values: NodeMap<Expr, Value>,
    /// Locals that hold no pointer and whose address is never taken are left out.
    pub sites: NodeMap<Place, Site>,
    pub calls: NodeMap<Expr, CallPlan>,
    /// Conditions that always come out one way.
    pub outcomes: NodeMap<Expr, bool>,
    /// Whether each statement can lead to the next.
    pub completes: NodeMap<Stmt, bool>,
    /// The optional `Box` variables whose contents move to plain ones after a test.
    pub unwrapped: NodeMap<Stmt, Vec<Location>>,
    /// `Box` variables that the borrow checker could not see are filled wherever they are used.
    pub refilled: BTreeSet<Location>,
}

impl Facts {
    pub fn progress(&self, block: &[Stmt]) -> Progress {
        let goes_on = |stmt: &&Stmt| self.completes.get(stmt) == Some(&true);
        let passed = block.iter().take_while(goes_on).count();
        let last = block.get(passed);
        Progress {
            statements: passed
                + usize::from(last.is_some_and(|it| self.completes.get(it).is_some())),
            completes: last.is_none(),
        }
    }
}

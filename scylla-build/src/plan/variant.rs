//! A variant is one C function as planned for one way of calling it.

use super::{Form, Location, Object, Position, Reason, Shape, Slots, Step, Tag, Target, Value};
use crate::collections::{SortedMap, SortedSet};
use crate::minic::{Block, Expr, FunctionId, LocalId, Place};
use crate::source::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct VariantId(pub usize);

#[derive(Debug)]
pub struct Variant {
    pub key: Key,
    pub locals: LocalForms,
    pub summary: Summary,
    pub facts: Facts,
}

/// Everything about a call that the callee's code depends on.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Key {
    pub function: FunctionId,
    pub roots: Vec<Root>,
    /// One for each parameter; `None` for those that are not pointers.
    pub arguments: Vec<Option<Value>>,
    /// The pointers inside the roots, and inside structs passed by value.
    pub slots: Slots,
    pub wanted: Wanted,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Root {
    pub shape: Shape,
    /// The form of the pointers that it holds outside any struct.
    pub content: Form,
    /// It comes as a `Box` rather than a reference.
    pub given: bool,
}

/// What the caller does with a pointer result.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Wanted {
    Anything,
    /// It uses untyped new memory as this.
    Shaped(Shape),
    Dynamic,
}

impl Key {
    pub fn root(&self, index: usize) -> Location {
        Location::shaped(Object::Root(index), self.roots[index].shape.clone())
    }

    /// Whether the object is a `Box` in a variable of this function.
    pub fn is_home(&self, object: Object) -> bool {
        match object {
            Object::Block(_) => true,
            Object::Root(index) => self.roots[index].given,
            _ => false,
        }
    }

    /// The contents of the `Box` that `target` points at the very start of.
    pub fn box_at(&self, target: &Target) -> Option<Location> {
        let is_boxed = |it: &&Location| match it.step() {
            Step::Object(object) => self.is_home(object),
            step => step == Step::Owned,
        };
        let memory = target.location.ancestors().find(is_boxed)?;
        let mut steps = target.location.ancestors().take_while(|it| *it != memory);
        (target.position == Position::START && steps.all(|it| it.level().is_some()))
            .then(|| memory.clone())
    }
}

/// The choices that hold for one variant.
#[derive(Clone, Debug, Default)]
pub struct LocalForms {
    /// Pointer variables, and arrays of pointers, that are not offsets.
    pub slots: SortedMap<LocalId, Form>,
    /// Why each of those became a choice or a counted pointer, unless it was passed as one.
    pub reasons: SortedMap<LocalId, Reason>,
    /// Locals, blocks and the result, where they are reached through counted pointers.
    pub counted: SortedMap<Object, Reason>,
}

impl LocalForms {
    pub fn slot(&self, local: LocalId) -> Form {
        self.slots.get(&local).cloned().unwrap_or(Form::Offset)
    }

    pub fn is_counted(&self, object: Object) -> bool {
        self.counted.contains_key(&object)
    }
}

/// What a variant cannot do with a root as it was passed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Demand {
    /// The root has to be reached through counted pointers.
    Counted,
    /// The pointers that it holds have to be counted ones.
    DynamicContent,
}

/// All that a caller needs to know of a variant.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Summary {
    /// A variant with demands is never used: its caller meets them, and so calls another.
    pub demands: SortedMap<(usize, Demand), Reason>,
    pub written: SortedSet<usize>,
    /// Owned memory inside the roots that may have been freed or moved.
    pub replaced: SortedSet<Location>,
    /// `None` if it never returns.
    pub exit: Option<Exit>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Exit {
    /// `Null` for a result that is not a pointer.
    pub result: Value,
    pub slots: Slots,
}

impl Exit {
    pub fn merge(into: &mut Option<Exit>, other: Exit) {
        match into {
            Some(exit) => {
                exit.result = exit.result.join(&other.result);
                exit.slots.join(&other.slots);
            }
            None => *into = Some(other),
        }
    }

    /// The `Box` that is returned, if the result is new memory.
    pub fn fresh(&self) -> Option<Shape> {
        let target = self
            .result
            .target()
            .filter(|it| it.location.object() == Object::Result)?;
        Some(Shape {
            optional: target.marked,
            ..target.location.top().shape().clone()
        })
    }
}

/// Where a C place is.
#[derive(Clone, Debug, PartialEq)]
pub enum Site {
    /// A pointer variable whose address is never taken.
    Variable(LocalId),
    /// If the types differ, the place lies over the numbers that start there.
    At(Target),
    /// `At` or `Nowhere`, according to the tag of the pointer that it is behind.
    Either(SortedMap<Tag, Site>),
    /// Behind a counted pointer.
    Counted,
    /// Behind a pointer that is always null.
    Nowhere,
}

impl Site {
    /// Where `pointer` leads.
    pub fn behind(pointer: Value) -> Site {
        match pointer {
            Value::At(target) => Site::At(target),
            Value::Either(cases) => Site::Either(
                cases
                    .into_iter()
                    .map(|(tag, it)| (tag, Site::behind(it)))
                    .collect(),
            ),
            Value::Null => Site::Nowhere,
            Value::Dynamic | Value::Lost => Site::Counted,
        }
    }

    pub fn address(self) -> Value {
        match self {
            Site::At(target) => Value::At(target),
            Site::Either(cases) => Value::Either(
                cases
                    .into_iter()
                    .map(|(tag, it)| (tag, it.address()))
                    .collect(),
            ),
            Site::Nowhere => Value::Null,
            Site::Counted | Site::Variable(_) => Value::Dynamic,
        }
    }
}

#[derive(Clone, Debug)]
pub struct CallPlan {
    #[cfg_attr(not(feature = "command"), expect(dead_code))]
    pub span: Span,
    pub variant: VariantId,
    /// One for each of the variant's roots.
    pub loans: Vec<Loan>,
    pub splits: Vec<Split>,
}

/// The roots that are chunks of one array, from left to right. Those in one piece are only read.
#[derive(Clone, Debug)]
pub struct Split {
    pub pieces: Vec<Vec<usize>>,
}

/// How a caller provides a root.
#[derive(Clone, Debug)]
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
#[derive(Clone, Copy, Debug)]
pub struct Reach {
    pub statements: usize,
    pub completes: bool,
}

/// Something for each node of the program, which is known by its address and so must not move.
#[derive(Debug)]
pub struct Table<Node, Fact>(SortedMap<*const Node, Fact>);

impl<Node, Fact> Default for Table<Node, Fact> {
    fn default() -> Self {
        Table(SortedMap::new())
    }
}

impl<Node, Fact> Table<Node, Fact> {
    pub fn get(&self, node: &Node) -> Option<&Fact> {
        self.0.get(&std::ptr::from_ref(node))
    }

    pub fn set(&mut self, node: &Node, fact: Fact) {
        self.0.insert(node, fact);
    }

    pub fn facts(&self) -> impl Iterator<Item = &Fact> {
        self.0.values()
    }

    pub fn remove(&mut self, node: &Node) -> Option<Fact> {
        self.0.remove(&std::ptr::from_ref(node))
    }
}

/// What generating a variant's code needs. Code that is never reached has none.
#[derive(Debug, Default)]
pub struct Facts {
    pub values: Table<Expr, Value>,
    /// Locals that hold no pointer and whose address is never taken are left out.
    pub sites: Table<Place, Site>,
    pub calls: Table<Expr, CallPlan>,
    /// Conditions that always come out one way.
    pub outcomes: Table<Expr, bool>,
    pub reach: Table<Block, Reach>,
    /// `Box` variables that the borrow checker could not see are filled wherever they are used.
    pub refilled: SortedSet<Location>,
}

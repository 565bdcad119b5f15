//! The places that own memory, as paths from an object.
//!
//! A path does not say which element of an array it goes through. A pointer is a path and one
//! offset, which counts through all of the path's levels as if they were a single array.

use std::rc::Rc;

use crate::analysis::FieldId;
use crate::minic::{GlobalId, LocalId, Program, StringId, Type};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Object {
    Local(LocalId),
    /// Memory that the caller lends or gives.
    Root(usize),
    /// Heap memory, which lives in a variable named after the local that first pointed at it.
    Block(LocalId),
    Global(GlobalId),
    String(StringId),
    /// A value on its way into a call.
    Argument(usize),
    /// What the function returns: a struct, or new memory.
    Result,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Step {
    Object(Object),
    Field(FieldId),
    /// A level: one of this many elements. Only a path's first level can have an unknown count, 0.
    Element(u64),
    /// A last level: one of this many narrower integers that make up a number.
    View(u64),
    /// From a pointer that owns its memory to that memory.
    Owned,
}

/// The Rust type of memory that is reached through a reference or a `Box`.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Shape {
    /// An array of length 0 is a slice.
    pub ty: Type,
    pub optional: bool,
}

impl Shape {
    pub fn new(element: Type, many: bool, optional: bool) -> Shape {
        let ty = match many {
            true => Type::Array(Rc::new(element), 0),
            false => element,
        };
        Shape { ty, optional }
    }

    pub fn is_slice(&self) -> bool {
        matches!(self.ty, Type::Array(_, 0))
    }
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Location(Rc<Node>);

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Node {
    object: Object,
    depth: usize,
    step: Step,
    parent: Option<Location>,
    shape: Shape,
    /// It is a field of an enum, which Rust cannot borrow apart from the others.
    is_payload: bool,
}

impl Location {
    pub fn of(object: Object, ty: &Type) -> Location {
        Location::shaped(object, Shape::new(ty.clone(), false, false))
    }

    /// For an object: the same one, when it is not behind an `Option`.
    pub fn without_option(&self) -> Location {
        let shape = Shape {
            optional: false,
            ..self.shape().clone()
        };
        Location::shaped(self.object(), shape)
    }

    pub fn shaped(object: Object, shape: Shape) -> Location {
        Location(Rc::new(Node {
            object,
            depth: 0,
            step: Step::Object(object),
            parent: None,
            shape,
            is_payload: false,
        }))
    }

    fn child(&self, step: Step, shape: Shape) -> Location {
        self.part(step, shape, false)
    }

    fn part(&self, step: Step, shape: Shape, is_payload: bool) -> Location {
        Location(Rc::new(Node {
            object: self.0.object,
            depth: self.0.depth + 1,
            step,
            parent: Some(self.clone()),
            shape,
            is_payload,
        }))
    }

    pub fn field(&self, field: FieldId, program: &Program) -> Location {
        let ty = field.of(program).ty.clone();
        let is_payload = program.record(field.record).is_enum();
        self.part(Step::Field(field), Shape::new(ty, false, false), is_payload)
    }

    pub fn element(&self) -> Option<Location> {
        let Type::Array(element, count) = self.ty() else {
            return None;
        };
        let shape = Shape::new(Type::clone(element), false, false);
        Some(self.child(Step::Element(*count), shape))
    }

    /// The first element below all array dimensions.
    pub fn innermost(&self) -> Location {
        self.element()
            .map_or_else(|| self.clone(), |element| element.innermost())
    }

    /// The pointers inside this memory, not counting those behind owners.
    pub fn slots(&self, program: &Program) -> Vec<Location> {
        let memory = self.innermost();
        match *memory.ty() {
            Type::Pointer(_) => vec![memory],
            Type::Record(record) => FieldId::all(program, record)
                .filter(|field| program.holds_pointer(&field.of(program).ty))
                .flat_map(|field| memory.field(field, program).slots(program))
                .collect(),
            _ => Vec::new(),
        }
    }

    pub fn view(&self, count: u64, narrow: Type) -> Location {
        self.child(Step::View(count), Shape::new(narrow, false, false))
    }

    pub fn owned(&self, shape: Shape) -> Location {
        self.child(Step::Owned, shape)
    }

    /// Where a pointer to the start of this memory points.
    pub fn start(&self) -> Location {
        let first = self.element().filter(|_| self.shape().is_slice());
        first.unwrap_or_else(|| self.clone())
    }

    pub fn object(&self) -> Object {
        self.0.object
    }

    pub fn step(&self) -> Step {
        self.0.step
    }

    pub fn parent(&self) -> Option<&Location> {
        self.0.parent.as_ref()
    }

    pub fn shape(&self) -> &Shape {
        &self.0.shape
    }

    pub fn ty(&self) -> &Type {
        &self.0.shape.ty
    }

    /// This location, then each one that it is a part of.
    pub fn ancestors(&self) -> impl Iterator<Item = &Location> {
        std::iter::successors(Some(self), |location| location.parent())
    }

    pub fn top(&self) -> &Location {
        self.ancestors().last().unwrap_or(self)
    }

    /// The count of this location's own step, if that is a level.
    pub fn level(&self) -> Option<u64> {
        match self.step() {
            Step::Element(count) | Step::View(count) => Some(count),
            _ => None,
        }
    }

    pub fn levels(&self) -> usize {
        self.ancestors().filter(|it| it.level().is_some()).count()
    }

    /// Whether it lies in some element of an array, within its own allocation.
    pub fn is_in_element(&self) -> bool {
        let mut own = self.ancestors().take_while(|it| it.step() != Step::Owned);
        own.any(|it| it.level().is_some())
    }

    /// The contiguous memory that a pointer here can move through.
    pub fn run(&self) -> &Location {
        self.ancestors()
            .find(|it| it.level().is_none())
            .unwrap_or(self)
    }

    /// The largest array that the offset counts through, or this location if it counts nothing.
    pub fn whole(&self) -> &Location {
        let first_level = self.ancestors().filter(|it| it.level().is_some()).last();
        first_level.and_then(Location::parent).unwrap_or(self)
    }

    /// The contents of the innermost `Box` on the path that a slot owns.
    pub fn innermost_owned(&self) -> Option<&Location> {
        self.ancestors().find(|it| it.step() == Step::Owned)
    }

    pub fn innermost_optional(&self) -> Option<&Location> {
        self.ancestors().find(|it| it.shape().optional)
    }

    /// Whether this is `outer` or a part of it.
    pub fn is_within(&self, outer: &Location) -> bool {
        self.0.object == outer.0.object
            && self.0.depth >= outer.0.depth
            && self.ancestors().nth(self.0.depth - outer.0.depth) == Some(outer)
    }

    pub fn overlaps(&self, other: &Location) -> bool {
        self.is_within(other) || other.is_within(self)
    }

    /// The outermost enum that this lies in a payload of.
    pub fn enclosing_enum(&self) -> Option<&Location> {
        self.ancestors()
            .filter(|it| it.0.is_payload)
            .last()?
            .parent()
    }

    pub fn shares_enum_with(&self, other: &Location) -> bool {
        self.enclosing_enum().is_some_and(|it| other.is_within(it))
    }

    pub fn common_ancestor(&self, other: &Location) -> Option<&Location> {
        self.ancestors().find(|it| other.is_within(it))
    }

    /// The same path, from `new` instead of `old`.
    pub fn rebase(&self, old: &Location, new: &Location) -> Option<Location> {
        if self.0.depth <= old.0.depth {
            return (self == old).then(|| new.clone());
        }
        let parent = self.parent()?.rebase(old, new)?;
        Some(parent.part(self.step(), self.shape().clone(), self.0.is_payload))
    }
}

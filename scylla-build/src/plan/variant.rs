//! A variant is one C function as planned for one way of calling it.

use std::collections::{BTreeMap, BTreeSet};

use super::{
    Cause, Displacement, Facts, Form, Forms, Location, Object, Shape, Slots, Step, Target, Value,
};
use crate::minic::{FunctionId, LocalId, RecordId, Type};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct VariantId(pub usize);

pub struct Variant {
    pub key: Key,
    pub locals: LocalForms,
    pub summary: Summary,
    pub facts: Facts,
}

/// Everything about a call that the callee's code depends on.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Key {
    pub function: FunctionId,
    pub roots: Vec<Root>,
    /// One for each parameter; `None` for those that are not pointers.
    pub arguments: Vec<Option<Value>>,
    /// The pointers inside the roots, and inside structs passed by value.
    pub slots: Slots,
    pub wanted: Wanted,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Root {
    pub shape: Shape,
    /// The form of the pointers that it holds outside any struct.
    pub content: Form,
    /// It comes as a `Box` rather than a reference.
    pub given: bool,
}

impl Root {
    pub fn lent_slice(element: Type) -> Root {
        Root {
            shape: Shape::new(element, true, false),
            content: Form::Offset,
            given: false,
        }
    }
}

/// What the caller does with a pointer result.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Wanted {
    Anything,
    /// It uses untyped new memory as this.
    Shaped(Shape),
    InHeap,
}

impl Key {
    pub fn root(&self, index: usize) -> Location {
        Location::shaped(Object::Root(index), self.roots[index].shape.clone())
    }

    pub fn new(function: FunctionId) -> Key {
        Key {
            function,
            roots: Vec::new(),
            arguments: Vec::new(),
            slots: Slots::default(),
            wanted: Wanted::Anything,
        }
    }

    /// Gives a pointer to the start of the new root.
    pub fn add_root(&mut self, root: Root) -> Target {
        self.roots.push(root);
        Target::start(self.root(self.roots.len() - 1).start())
    }

    /// Whether the object is a `Box` in a variable of this function.
    pub fn is_home(&self, object: Object) -> bool {
        match object {
            Object::Block(_) => true,
            Object::Root(index) => self.roots[index].given,
            _ => false,
        }
    }

    /// The contents of the innermost `Box` that `location` is in.
    pub fn box_around<'l>(&self, location: &'l Location) -> Option<&'l Location> {
        location.ancestors().find(|it| match it.step() {
            Step::Object(object) => self.is_home(object),
            step => step == Step::Owned,
        })
    }

    /// The contents of the `Box` that `target` points at the very start of.
    pub fn box_at(&self, target: &Target) -> Option<Location> {
        let memory = self.box_around(&target.location)?;
        let mut steps = target.location.ancestors().take_while(|it| *it != memory);
        (target.displacement == Displacement::START && steps.all(|it| it.level().is_some()))
            .then(|| memory.clone())
    }
}

/// The choices that hold for one variant.
#[derive(Clone, Default)]
pub struct LocalForms {
    /// Pointer variables, and arrays of pointers, that are not offsets.
    pub slots: BTreeMap<LocalId, Form>,
    /// Why each of those became a choice or a heap pointer, unless it was passed as one.
    pub causes: BTreeMap<LocalId, Cause>,
    /// Locals, blocks and the result, where they are reached through heap pointers.
    pub in_heap: BTreeMap<Object, Cause>,
}

impl LocalForms {
    pub fn slot(&self, local: LocalId) -> Form {
        self.slots.get(&local).cloned().unwrap_or(Form::Offset)
    }

    pub fn is_in_heap(&self, object: Object) -> bool {
        self.in_heap.contains_key(&object)
    }
}

/// What a variant cannot do with a root as it was passed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Demand {
    /// The root has to be reached through heap pointers.
    InHeap,
    /// The pointers that it holds have to be heap pointers.
    ContentInHeap,
}

/// What a variant does with a root that is right or wrong depending on where the root lies.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reliance {
    /// It is measured against this other root.
    Root(usize),
    /// It is measured against this global or string.
    Static(Object),
    /// Its address is used as a number.
    Address,
    /// Its numbers are seen as this struct.
    Struct(RecordId),
}

/// All that a caller needs to know of a variant.
#[derive(Clone, Default, PartialEq)]
pub struct Summary {
    /// A variant with demands is never used: its caller meets them, and so calls another.
    pub demands: BTreeMap<(usize, Demand), Cause>,
    pub reliances: BTreeSet<(usize, Reliance)>,
    pub written: BTreeSet<usize>,
    /// Owned memory inside the roots that may have been freed or moved.
    pub replaced: BTreeSet<Location>,
    /// `None` if it never returns.
    pub exit: Option<Exit>,
}

#[derive(Clone, PartialEq)]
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

/// The form of the pointer at `slot`.
pub fn slot_form(forms: &Forms, key: &Key, locals: &LocalForms, slot: &Location) -> Form {
    match slot.run().step() {
        Step::Field(field) => forms.field(field),
        Step::Object(Object::Local(local)) => locals.slot(local),
        Step::Object(Object::Root(index)) => key.roots[index].content.clone(),
        _ => Form::InHeap,
    }
}

//! What is known at one point of a function.

use std::collections::{BTreeMap, BTreeSet};

use super::sway::{Field, Input, Sway};
use crate::clang::ast::*;
use crate::cut::reading::syntax::{bare, constant, field_of};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Step {
    Variable(VariableRef),
    Global(GlobalRef),
    Field(Field),
    Element(i128),
}

/// An expression such as `s->items[i]`, which means one place until a part of it is assigned.
pub type Path = Vec<Step>;

pub fn path(ast: &Ast, place: &Expr) -> Option<Path> {
    let then = |base, step| Some([path(ast, bare(base))?, vec![step]].concat());
    match &place.kind {
        ExprKind::Variable(variable) => Some(vec![Step::Variable(*variable)]),
        ExprKind::Global(global) => Some(vec![Step::Global(*global)]),
        ExprKind::Member(base, name) => then(base, Step::Field(field_of(ast, base, name)?)),
        ExprKind::Deref(pointer) => then(pointer, Step::Element(0)),
        ExprKind::Index(array, index) => match (constant(ast, index), &bare(index).kind) {
            (Some(index), _) => then(array, Step::Element(index)),
            (_, ExprKind::Variable(variable)) => then(array, Step::Variable(*variable)),
            _ => None,
        },
        _ => None,
    }
}

#[derive(Clone, Default, PartialEq)]
pub struct State {
    /// One that is missing is none of the caller's choosing.
    variables: BTreeMap<VariableRef, Sway>,
    /// One that is missing has whatever its memory may hold.
    places: BTreeMap<Path, Sway>,
    pub is_reached: bool,
}

impl State {
    pub fn get(&self, path: &[Step]) -> Option<Sway> {
        match path {
            [Step::Variable(it)] => Some(self.variables.get(it).cloned().unwrap_or_default()),
            _ => self.places.get(path).cloned(),
        }
    }

    /// More is known of a value that has not changed.
    pub fn refine(&mut self, path: Path, value: Sway) {
        match path[..] {
            [Step::Variable(it)] if value == Sway::default() => drop(self.variables.remove(&it)),
            [Step::Variable(it)] => drop(self.variables.insert(it, value)),
            _ => drop(self.places.insert(path, value)),
        }
    }

    /// Forgets every place that may be, or be found through, this one.
    pub fn forget(&mut self, path: &[Step]) {
        match path {
            [.., last @ Step::Field(_)] | [last] => self.places.retain(|it, _| !it.contains(last)),
            _ => self
                .places
                .retain(|it, _| it.len() == 1 || it[0] != path[0]),
        }
    }

    /// Once the C has looked at a length, it is taken to know whether the memory is too short.
    pub fn note_test(&mut self, inputs: &BTreeSet<Input>) {
        for Sway { memory, .. } in self.variables.values_mut().chain(self.places.values_mut()) {
            if !memory.measured_by.is_disjoint(inputs) {
                memory.least_bytes = None;
            }
        }
    }

    pub fn merge(&mut self, other: &State, combine: fn(&Sway, &Sway) -> Sway) {
        if !self.is_reached {
            return self.clone_from(other);
        }
        if !other.is_reached {
            return;
        }
        for variable in other.variables.keys() {
            self.variables.entry(*variable).or_default();
        }
        let none = Sway::default();
        self.variables.retain(|variable, value| {
            let theirs = other.variables.get(variable).unwrap_or(&none);
            if value != theirs {
                *value = combine(value, theirs);
            }
            *value != none
        });
        self.places.retain(|path, value| {
            let theirs = other.places.get(path);
            theirs.map(|it| *value = combine(value, it)).is_some()
        });
    }

    pub fn join(&mut self, other: &State) {
        self.merge(other, Sway::join);
    }
}

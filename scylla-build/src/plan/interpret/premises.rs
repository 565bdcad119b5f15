//! What holds throughout one variant.

use crate::analysis::{Analysis, Holder, Uses};
use crate::minic::{Expr, Function, LocalId, Program, Type, constant_value};
use crate::plan::{Form, Key, LocalForms, Location, Object, Reason, Value, Wanted, owners};

#[derive(Clone, Copy)]
pub struct Premises<'a> {
    pub program: &'a Program,
    pub analysis: &'a Analysis,
    pub key: &'a Key,
    pub function: &'a Function,
}

impl<'a> Premises<'a> {
    pub fn new(program: &'a Program, analysis: &'a Analysis, key: &'a Key) -> Self {
        Premises {
            program,
            analysis,
            key,
            function: program.function(key.function),
        }
    }

    pub fn holder(self, local: LocalId) -> Holder {
        Holder::Local(self.key.function, local)
    }

    pub fn uses(self, local: LocalId) -> Uses {
        self.analysis.local(self.key.function, local)
    }

    pub fn type_of(self, local: LocalId) -> &'a Type {
        &self.function.local(local).ty
    }

    pub fn is_addressed(self, local: LocalId) -> bool {
        self.analysis.is_addressed(self.key.function, local)
    }

    pub fn constant(self, expr: &Expr) -> Option<i128> {
        constant_value(self.program, expr)
    }

    pub fn outlives_call(self, location: &Location) -> bool {
        match location.object() {
            Object::Root(index) => !self.key.roots[index].given,
            Object::Result | Object::Global(_) | Object::String(_) => true,
            Object::Local(_) | Object::Block(_) | Object::Argument(_) => false,
        }
    }

    /// A pointer variable owns its memory if its address is passed around and it is freed.
    pub fn initial_forms(self) -> LocalForms {
        let mut forms = LocalForms::default();
        for id in (0..self.function.locals.len() as u32).map(LocalId) {
            let form = match self.key.arguments.get(id.index()) {
                Some(Some(Value::InHeap)) => Some(Form::InHeap),
                Some(Some(Value::Either(_))) => Some(Form::Choice),
                None if self.is_addressed(id) => {
                    let (holder, ty) = (self.holder(id), self.type_of(id));
                    owners::owner(self.program, &self.analysis.usage, &holder, ty).map(Form::Owner)
                }
                _ => None,
            };
            forms.slots.extend(form.map(|form| (id, form)));
        }
        if self.key.wanted == Wanted::InHeap {
            let cause = Reason::ResultWantedInHeap.at(&self.function.item);
            forms.in_heap.insert(Object::Result, cause);
        }
        forms
    }
}

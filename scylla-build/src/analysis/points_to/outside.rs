//! What code that is not analysed can do with the memory that it shares with the program.

use std::collections::BTreeMap;

use super::Allocation;
use super::classes::{Class, Classes};
use crate::analysis::FieldId;
use crate::minic::{Program, Type};

pub struct Outside<'a> {
    program: &'a Program,
    /// What a Rust caller's pointers to each type point at.
    by_type: BTreeMap<Type, Class>,
    /// What its numbers would, and those of untranslated code.
    pub numbers: Class,
    /// All that untranslated code has seen, which it may link in any way.
    untranslated: Class,
}

impl<'a> Outside<'a> {
    pub fn new(program: &'a Program, classes: &mut Classes) -> Self {
        let untranslated = classes.allocate(Allocation::Outside);
        classes.collapse(untranslated);
        classes.access(untranslated, u64::MAX);
        classes.point_at(untranslated);
        let content = classes.content(untranslated);
        classes.unify(untranslated, content);
        Outside {
            program,
            by_type: BTreeMap::new(),
            numbers: classes.fresh(),
            untranslated,
        }
    }

    pub fn share_with_untranslated(&self, classes: &mut Classes, places: Class) {
        classes.unify(places, self.untranslated);
    }

    /// A Rust caller may read and write these places, as far as their fields are public.
    pub fn share_with_caller(&mut self, classes: &mut Classes, places: Class, ty: &Type) {
        match ty.innermost() {
            Type::Pointer(pointee) => {
                let content = classes.content(places);
                if let Some(&known) = self.by_type.get(pointee) {
                    return classes.unify(content, known);
                }
                let theirs = classes.allocate(Allocation::Outside);
                classes.point_at(theirs);
                classes.unify(content, theirs);
                self.by_type.insert(Type::clone(pointee), theirs);
                self.share_with_caller(classes, theirs, pointee);
            }
            &Type::Record(record) if self.program.record(record).item.public => {
                for field in FieldId::all(self.program, record) {
                    if field.of(self.program).visible {
                        let member = classes.field(places, field, self.program);
                        self.share_with_caller(classes, member, &field.of(self.program).ty);
                    }
                }
            }
            _ => self.share_numbers(classes, places, ty),
        }
    }

    /// What is put in these places may come back anywhere, if it has room for an address.
    pub fn share_numbers(&self, classes: &mut Classes, places: Class, ty: &Type) {
        if matches!(ty.innermost(), number @ Type::Int(_)
            if self.program.size_of(number) >= self.program.machine.pointer_bytes)
        {
            let content = classes.content(places);
            classes.unify_if_pointed_at(content, self.numbers);
            classes.unify_if_pointed_at(self.numbers, content);
        }
    }
}

//! What an untranslated function may do with each pointer that it is passed, in Mini-C's terms.

use std::collections::BTreeSet;

use crate::clang::ast::FunctionRef;
use crate::clang::survey::Symbol;
use crate::cut::addresses::{is_only_public, needed_alignment};
use crate::cut::reading::{Effect, Origin, Passed};
use crate::cut::safety::Passage;
use crate::cut::{Dossier, signature};
use crate::library::Term;
use crate::minic::*;

/// What the library as a whole does, which every call into C has to allow for.
#[derive(Clone, Copy)]
pub struct Precautions<'a> {
    pub checked: &'a BTreeSet<Passage>,
    pub alignment_matters: bool,
}

/// A parameter of an untranslated function, and the local that stands for it in the stub.
pub struct Parameter<'a> {
    pub dossier: Dossier<'a>,
    pub program: &'a Program,
    pub function: FunctionRef,
    pub position: usize,
    pub local: &'a Local,
}

impl<'a> Parameter<'a> {
    /// `None` if it is no pointer.
    pub fn access(&self, precautions: Precautions) -> Option<Access> {
        let (dossier, function, position) = (self.dossier, self.function, self.position);
        let (pointee, passed) = (self.local.ty.pointee()?, self.passed());
        let stated = dossier.parameter(function, position);
        let is_c = dossier.supplied(function).is_none();
        let is_bytes = matches!(pointee, Type::Void | Type::Int(IntType::U8 | IntType::I8));
        let is_array =
            is_bytes || self.local.declared_as_array || stated.is_some_and(|it| it.array);
        let mut access = Access {
            written: passed.is_mutable(),
            many: is_array
                || (dossier.length(function, position)).map_or(is_c, |it| it != Term::Number(1)),
            nullable: stated.is_some_and(|it| it.nullable),
            may_copy: stated.is_some_and(|it| it.copy),
            owned: self.owned_fields(pointee),
            ..Access::default()
        };
        if precautions.checked.contains(&(function, position)) {
            access.needs = dossier.requirement(function, position).needs();
        }
        if is_c {
            access.kept = passed.may_outlive_call();
            access.behind = self.behind(pointee);
            access.aligned = precautions.alignment_matters
                || passed.may_be(Effect::ENCLOSED) && !is_only_public(dossier, function);
            access.alignment = needed_alignment(dossier, function);
            access.measured = passed.may_be(Effect::MEASURED);
        }
        Some(access)
    }

    /// For a struct that C takes by value, which its thunk is given the address of.
    pub fn access_to_struct(&self) -> Access {
        Access {
            behind: self.behind(&self.local.ty),
            ..Access::default()
        }
    }

    fn passed(&self) -> Passed<'a> {
        self.dossier.passed(self.function, self.position)
    }

    fn owned_fields(&self, pointee: &Type) -> Vec<OwnedField> {
        let Type::Record(record) = *pointee else {
            return Vec::new();
        };
        let owned = |(index, field): (usize, &Field)| {
            let path = Term::name(&self.local.name).deref().field(&field.name);
            let many = self.dossier.owned(self.function, &path)?.array;
            Some(OwnedField {
                record,
                index,
                many,
            })
        };
        let fields = self.program.record(record).fields.iter();
        fields.enumerate().filter_map(owned).collect()
    }

    /// `pointee` is what the argument points at, or the struct that it is.
    fn behind(&self, pointee: &Type) -> Behind {
        let pointers = self.passed().behind();
        let mut behind = Behind {
            kept: pointers.may_be(Effect::KEPT),
            written: pointers.may_be(Effect::WRITTEN),
            written_fields: Vec::new(),
        };
        if !behind.written {
            return behind;
        }
        // Bytes that are read through a `void *` seldom hold pointers, and their type is not known.
        let is_any = *pointee != Type::Void && pointers.may_be(Effect::LOST);
        let named = self.written_fields();
        let is_read_only = |name: &str| {
            (self.dossier.pointers(self.function).iter()).any(|it| {
                it.mutable == Some(false)
                    && matches!(&it.path, Term::Field(_, field) if field == name)
            })
        };
        for record in records(self.program, pointee) {
            for (index, field) in self.program.record(record).fields.iter().enumerate() {
                if field.ty.innermost().is_pointer()
                    && (is_any || named.contains(field.name.as_str()))
                    && !is_read_only(&field.name)
                {
                    behind.written_fields.push((record, index));
                }
            }
        }
        behind
    }

    /// The names of the fields that the function may write through, or any other once it is kept.
    fn written_fields(&self) -> BTreeSet<&'a str> {
        let dossier = self.dossier;
        let users = match self.passed().may_outlive_call() {
            true => dossier.ast.survey.symbols.keys().copied().collect(),
            false => dossier.closure(Symbol::Function(self.function)),
        };
        let declared = dossier
            .signature(self.function)
            .parameters
            .get(self.position);
        let reached = declared.map(|ty| signature::records(dossier, ty));
        let mut names = BTreeSet::new();
        for (origin, effect) in dossier.escapes().within(&users).iter() {
            if let Origin::Field(record, index) = origin
                && effect.any(Effect::WRITTEN)
                && reached.as_ref().is_none_or(|it| it.contains(&record))
            {
                names.insert(&*dossier.ast.records[record].fields[index].declaration.name);
            }
        }
        names
    }
}

/// The structs that `ty` leads to. `void` may be any.
fn records<'a>(program: &'a Program, ty: &'a Type) -> BTreeSet<RecordId> {
    if *ty == Type::Void {
        return program.record_ids().collect();
    }
    let (mut found, mut pending) = (BTreeSet::new(), vec![ty]);
    while let Some(ty) = pending.pop() {
        match ty.innermost() {
            &Type::Record(record) if found.insert(record) => {
                pending.extend(program.record(record).fields.iter().map(|it| &it.ty));
            }
            other => pending.extend(other.pointee()),
        }
    }
    found
}

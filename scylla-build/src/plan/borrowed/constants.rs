//! Which public constants a Rust caller can be given a typed copy of, with references for their
//! pointers. The library's own are bytes, as in the heap, if they hold pointers, or if another points at them.

use std::collections::BTreeSet;

use super::{Anchor, Reference, Spot, element_of};
use crate::analysis::{Analysis, FieldId};
use crate::minic::*;
use crate::plan::globals::is_mutable;
use crate::plan::owners::is_byte;
use crate::plan::{Forms, Object, Shape};

/// Completes "it cannot be public, because it …".
type Objection = &'static str;

/// What a constant pointer leads to.
pub struct Pointee<'p> {
    /// A global or a string, or a part of one.
    pub place: &'p Place,
    /// The element that it points at, if the place is an array of what it points at.
    pub start: Option<u64>,
}

impl<'p> Pointee<'p> {
    /// `None` for null, for an array's end, and for a pointer at another type than its target has.
    pub fn of(program: &Program, pointer: &'p Expr) -> Option<Self> {
        let pointee = Self::uncast(program, pointer.without_casts())?;
        let ty = match (&pointee.place.ty, pointee.start) {
            (Type::Array(element, length), Some(start)) if start < *length => element,
            (_, Some(_)) => return None,
            (ty, None) => ty,
        };
        (*ty == element_of(&pointer.ty)).then_some(pointee)
    }

    fn uncast(program: &Program, pointer: &'p Expr) -> Option<Self> {
        let count = |count| constant_value(program, count);
        let (place, start) = match &pointer.kind {
            ExprKind::AddressOf(place) => match &place.kind {
                PlaceKind::Index(array, index) => (&**array, Some(count(index)?)),
                _ => (&**place, None),
            },
            ExprKind::Offset(pointer, direction, distance) => {
                let Self { place, start } = Self::uncast(program, pointer)?;
                let sign = if *direction == Direction::Forward {
                    1
                } else {
                    -1
                };
                (place, Some(i128::from(start?) + sign * count(distance)?))
            }
            _ => return None,
        };
        let start = start.map(u64::try_from).transpose().ok()?;
        Some(Self { place, start })
    }
}

/// Every field of a struct or element of an array, with the zeros that the value leaves out.
pub fn all_parts(program: &Program, value: &Expr) -> Vec<Expr> {
    let mut parts = match &value.kind {
        ExprKind::Aggregate(parts) => parts.clone(),
        _ => Vec::new(),
    };
    let zero = |ty: &Type| Expr::zero(ty.clone(), value.span);
    match &value.ty {
        Type::Array(element, length) => parts.resize(*length as usize, zero(element)),
        Type::Record(id) => {
            let rest = program.record(*id).fields.iter().skip(parts.len());
            parts.extend(rest.map(|field| zero(&field.ty)))
        }
        _ => {}
    }
    parts
}

/// What stands for the pointers of a global that has them outside any struct. Its value decides.
pub fn loose_reference(program: &Program, global: &Global) -> Reference {
    let element = element_of(global.ty.innermost());
    let (mut many, mut optional) = (is_byte(&element), false);
    let mut pending = vec![global.value.clone()];
    while let Some(value) = pending.pop() {
        match Pointee::of(program, &value) {
            Some(pointee) => many |= pointee.start.is_some(),
            None if value.ty.is_pointer() => optional = true,
            None => pending.append(&mut all_parts(program, &value)),
        }
    }
    Reference {
        shape: Shape::new(element.clone(), many, optional),
        element,
        mutable: false,
    }
}

#[derive(Default)]
pub struct TypedCopies {
    /// The public constants that get one, and all that those lead to.
    pub globals: BTreeSet<GlobalId>,
    pub missing: Vec<(GlobalId, Objection)>,
}

impl TypedCopies {
    pub fn of(program: &Program, analysis: &Analysis, forms: &Forms) -> Self {
        let (mut copies, mut recognised) = (Self::default(), None);
        for id in program.global_ids() {
            let global = program.global(id);
            if !(global.item.public
                && global.declared_const
                && forms.is_in_heap(Object::Global(id)))
            {
                continue;
            }
            let search = Search {
                program,
                analysis,
                forms,
                pending: vec![id],
            };
            match search.run(recognised.get_or_insert_with(|| recognised_by_address(program))) {
                Ok(mut found) => copies.globals.append(&mut found),
                Err(objection) => copies.missing.push((id, objection)),
            }
        }
        copies
    }
}

/// The globals whose own address the library compares, or any two pointers to whose struct.
fn recognised_by_address(program: &Program) -> BTreeSet<GlobalId> {
    let (mut globals, mut structs) = (BTreeSet::new(), BTreeSet::new());
    for function in &program.functions {
        walk_expressions(&function.body, &mut |value| {
            if let ExprKind::Compare(CompareOp::Equal | CompareOp::NotEqual, left, right) =
                &value.kind
                && right.kind != ExprKind::Zero
            {
                structs.extend(
                    left.ty
                        .pointee()
                        .filter(|it| matches!(it, Type::Record(_)))
                        .cloned(),
                );
                for side in [left, right] {
                    if let ExprKind::AddressOf(place) = &side.without_casts().kind
                        && let PlaceKind::Global(id) = place.base().kind
                    {
                        globals.insert(id);
                    }
                }
            }
        });
    }
    globals.extend(
        program
            .global_ids()
            .filter(|&id| structs.contains(program.global(id).ty.innermost())),
    );
    globals
}

struct Search<'p> {
    program: &'p Program,
    analysis: &'p Analysis,
    forms: &'p Forms,
    pending: Vec<GlobalId>,
}

impl Search<'_> {
    fn run(mut self, recognised: &BTreeSet<GlobalId>) -> Result<BTreeSet<GlobalId>, Objection> {
        let mut found = BTreeSet::new();
        while let Some(id) = self.pending.pop() {
            if is_mutable(self.program, self.analysis, self.forms, id) {
                return Err("leads to memory that can change");
            }
            if recognised.contains(&id) {
                return Err("may be recognised by its address, which a copy would not have");
            }
            if found.insert(id) {
                self.check(&self.program.global(id).value, &Spot::at(Anchor::Type))?;
            }
        }
        Ok(found)
    }

    fn check(&mut self, value: &Expr, spot: &Spot) -> Result<(), Objection> {
        let (program, borrowing) = (self.program, &self.forms.borrowing);
        match value.ty {
            _ if value.contains_address() => Err("holds an address in an integer"),
            _ if !program.holds_pointer(&value.ty) => Ok(()),
            Type::Pointer(_) => self.check_pointer(value, spot),
            Type::Record(record) if borrowing.borrows(&value.ty) => {
                let parts = FieldId::all(program, record).zip(all_parts(program, value));
                for (field, part) in parts {
                    self.check(&part, &spot.field(program, field))?;
                }
                Ok(())
            }
            Type::Record(_) => Err("holds a struct whose pointers are not references"),
            _ => (all_parts(program, value).iter()).try_for_each(|part| self.check(part, spot)),
        }
    }

    fn check_pointer(&mut self, pointer: &Expr, spot: &Spot) -> Result<(), Objection> {
        let (program, borrowing) = (self.program, &self.forms.borrowing);
        let element = element_of(&pointer.ty);
        if borrowing
            .reference(program, self.analysis, spot, &pointer.ty)
            .mutable
        {
            return Err("holds a pointer that the library writes through");
        }
        if program.holds_pointer(&element) && !borrowing.borrows(&element) {
            return Err("leads to pointers that are not references");
        }
        if pointer.kind == ExprKind::Zero {
            return Ok(());
        }
        let pointee = Pointee::of(program, pointer).filter(|it| self.has_path(it.place));
        match pointee.map(|it| &it.place.base().kind) {
            Some(PlaceKind::Global(id)) => self.pending.push(*id),
            Some(_) => {}
            None => return Err("holds a pointer that no reference can stand for"),
        }
        Ok(())
    }

    fn has_path(&self, place: &Place) -> bool {
        match &place.kind {
            PlaceKind::Index(array, _) => self.has_path(array),
            PlaceKind::Field(base, _) if let Type::Record(id) = base.ty => {
                self.program.record(id).kind == RecordKind::Struct && self.has_path(base)
            }
            kind => matches!(kind, PlaceKind::Global(_) | PlaceKind::String(_)),
        }
    }
}

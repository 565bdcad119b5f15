//! Where conversions, arithmetic, fields and indices lead. Memory that they would take out of its
//! type is demoted.

use std::collections::BTreeMap;

use super::demoter::Demoter;
use super::layout::view_as_struct;
use super::mistakes;
use crate::analysis::FieldId;
use crate::minic::{Direction, Expr, Field, IntType, Place, Program, Type};
use crate::plan::{Displacement, Location, Object, Reason, Site, Step, Target, Value};

/// Applies `change` wherever the pointer may point. `None` means that the memory was demoted.
fn each_target(
    demoter: &mut Demoter,
    value: Value,
    change: &dyn Fn(&mut Demoter, Target) -> Option<Target>,
) -> Value {
    match value {
        Value::At(target) => change(demoter, target).map_or(Value::InHeap, Value::At),
        Value::Either(before) => {
            let mut after = BTreeMap::new();
            for (&tag, case) in &before {
                after.insert(tag, each_target(demoter, case.clone(), change));
            }
            if after.values().all(|it| *it != Value::InHeap) {
                return Value::Either(after);
            }
            demoter.demote_targets(&Value::Either(before), Reason::OneOfSeveral);
            Value::InHeap
        }
        other => other,
    }
}

/// The same wherever a place may be.
fn each_site(
    demoter: &mut Demoter,
    site: Site,
    change: &dyn Fn(&mut Demoter, Target) -> Option<Target>,
) -> Site {
    match site {
        Site::Variable(_) => site,
        _ => Site::behind(each_target(demoter, site.address(), change)),
    }
}

/// The place of type `ty` behind a pointer.
pub fn follow(demoter: &mut Demoter, pointer: Value, ty: &Type) -> Site {
    let program = demoter.premises.program;
    Site::behind(each_target(demoter, pointer, &|demoter, mut target| {
        let stored = target.location.ty();
        if stored != ty
            && (!stored.is_number() || program.holds_pointer(ty))
            && !demoter.is_mistaken(stored, ty)
        {
            demoter.demote_memory(&target.location, Reason::UsedAtOtherType);
            return None;
        }
        target.displacement = target.displacement.min(Displacement::Forward);
        Some(target.not_null())
    }))
}

/// The site is read or written at type `ty`.
pub fn access(demoter: &mut Demoter, site: Site, ty: &Type) -> Site {
    let program = demoter.premises.program;
    each_site(demoter, site, &|demoter, target| {
        let location = &target.location;
        let fits =
            || location.level().is_some() || program.size_of(location.ty()) == program.size_of(ty);
        if location.ty() == ty || ty.is_number() && fits() {
            return Some(target);
        }
        demoter.demote_memory(location, Reason::AccessedAtOtherType);
        None
    })
}

/// `None` if the struct is another kind of state, which has no such field.
pub fn field(demoter: &mut Demoter, base: Site, field: FieldId) -> Option<Site> {
    let program = demoter.premises.program;
    if let Site::At(target) = &base
        && demoter.is_mistaken(target.location.ty(), &Type::Record(field.record))
    {
        let part = mistakes::counterpart(program, &target.location, field);
        if part.is_none() && mistakes::may_be_shared(program, target.location.ty(), field) {
            demoter.demote_memory(&target.location, Reason::UsedAtOtherType);
            return Some(Site::InHeap);
        }
        return part.map(|location| {
            Site::At(Target {
                location,
                ..target.clone()
            })
        });
    }
    Some(each_site(demoter, base, &|demoter, mut target| {
        if *target.location.ty() == Type::Record(field.record) {
            target.location = target.location.field(field, program);
            return Some(target);
        }
        let Field { offset, ty, .. } = field.of(program);
        advance(
            demoter,
            fit(program, target, program.size_of(ty)),
            *offset,
            Some(1),
        )
    }))
}

/// `site` is that of `array`.
pub fn element(demoter: &mut Demoter, site: Site, array: &Place, ty: &Type, index: &Expr) -> Site {
    let program = demoter.premises.program;
    let index = demoter.premises.constant(index);
    each_site(demoter, site, &|demoter, mut target| {
        let is_exact = *target.location.ty() == array.ty;
        let Some(element) = target.location.element().filter(|_| is_exact) else {
            return advance(demoter, target, program.size_of(ty), index);
        };
        if is_flexible(program, &target.location) && !demoter.is_tail(&target.location) {
            demoter.demote_memory(&target.location, Reason::FlexibleArray);
            return None;
        }
        let first = target.displacement.scaled(element.level().unwrap_or(1));
        (target.displacement, target.location) = (first.moved(index), element);
        Some(target)
    })
}

pub fn offset(
    demoter: &mut Demoter,
    pointer: Value,
    pointee: &Type,
    direction: Direction,
    count: &Expr,
) -> Value {
    let program = demoter.premises.program;
    let constant = demoter
        .premises
        .constant(count)
        .map(|count| match direction {
            Direction::Forward => count,
            Direction::Backward => -count,
        });
    each_target(demoter, pointer, &|demoter, target| {
        let mut moved = advance(demoter, target, program.size_of(pointee), constant)?;
        if constant.is_none() && (direction == Direction::Backward || count.ty == Type::ISIZE) {
            moved.displacement = Displacement::Any;
        }
        Some(moved)
    })
}

/// A conversion that makes no sense yet is left for the use to object to: most are undone.
pub fn convert(demoter: &mut Demoter, pointer: Value, ty: &Type) -> Value {
    each_target(demoter, pointer, &|demoter, target| {
        Some(converted(demoter, target, ty))
    })
}

fn converted(demoter: &mut Demoter, mut target: Target, ty: &Type) -> Target {
    let program = demoter.premises.program;
    if ty == &Type::Void || ty == target.location.ty() {
        return target;
    }
    if let Some(outer) = enclosing(program, &target, ty) {
        target.location = outer;
        return target;
    }
    let mut inner = target.clone();
    while inner.location.ty() != ty {
        inner.location = match *inner.location.ty() {
            Type::Array(_, count @ 1..) => {
                inner.displacement = inner.displacement.scaled(count);
                inner.location.element().unwrap_or(inner.location)
            }
            Type::Record(record)
                if matches!(ty, Type::Record(_)) && !program.record(record).fields.is_empty() =>
            {
                let first = FieldId { record, index: 0 };
                inner.location.field(first, program)
            }
            _ => break,
        };
        if inner.location.run() == target.location.run() || inner.location.ty() == ty {
            target = inner.clone();
        }
    }
    if let Type::Record(record) = *ty.innermost()
        && target.location.ty().is_number()
    {
        view_as_struct(demoter, &target.location, record);
    }
    fit(program, target, program.size_of(ty))
}

/// The object of type `ty` that starts where `target` points.
fn enclosing(program: &Program, target: &Target, ty: &Type) -> Option<Location> {
    let mut location = &target.location;
    while location.ty() != ty {
        match location.step() {
            Step::Field(field) if field.of(program).offset == 0 => {}
            Step::Element(_) | Step::View(_) if target.displacement == Displacement::START => {}
            _ => return None,
        }
        location = location.parent()?;
    }
    Some(location.clone())
}

/// Views numbers as narrower ones, if need be, so that `bytes` is a whole count of them.
fn fit(program: &Program, mut target: Target, bytes: u64) -> Target {
    let unit = program.size_of(target.location.ty());
    if !target.location.ty().is_number() || bytes.is_multiple_of(unit) {
        return target;
    }
    let narrow = 1 << bytes.trailing_zeros();
    let number = match (target.location.step(), target.location.parent()) {
        (Step::View(_), Some(number)) => number,
        _ => &target.location,
    };
    let ty = Type::Int(match narrow {
        1 => IntType::U8,
        2 => IntType::U16,
        4 => IntType::U32,
        _ => IntType::U64,
    });
    target.location = number.view(program.size_of(number.ty()) / narrow, ty);
    target.displacement = target.displacement.scaled(unit / narrow);
    target
}

/// Moves by `count` steps of `bytes`. `None` means that the memory had to be demoted.
fn advance(
    demoter: &mut Demoter,
    target: Target,
    bytes: u64,
    count: Option<i128>,
) -> Option<Target> {
    let program = demoter.premises.program;
    let mut target = fit(program, target, bytes);
    if count == Some(0) || bytes == 0 {
        return Some(target);
    }
    let unit = program.size_of(target.location.ty());
    if target.location.level().is_none() || !bytes.is_multiple_of(unit) {
        demoter.demote_memory(&target.location, Reason::IrregularStep);
        return None;
    }
    let distance = count.map(|count| count.saturating_mul((bytes / unit).into()));
    target.displacement = target.displacement.moved(distance);
    Some(target)
}

/// Before C99, a last member of length 1 was how to write a flexible one.
fn is_flexible(program: &Program, array: &Location) -> bool {
    match (array.ty(), array.step()) {
        (Type::Array(_, 0), _) => true,
        (Type::Array(element, 1), Step::Field(_)) => {
            let is_variable = matches!(array.object(), Object::Local(_) | Object::Global(_))
                && array.innermost_owned().is_none();
            // A struct of nothing but one wider element only wraps it.
            let mut last_fields = array.ancestors().map_while(|it| match it.step() {
                Step::Field(FieldId { record, index }) => {
                    Some(index).filter(|it| it + 1 == program.record(record).fields.len())
                }
                _ => None,
            });
            let is_text = program.size_of(element) == 1;
            last_fields.any(|index| index > 0 || is_text) && !is_variable
        }
        _ => false,
    }
}

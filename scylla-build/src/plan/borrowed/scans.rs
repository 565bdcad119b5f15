//! Questions about the whole program that only borrowing types ask.

use std::collections::BTreeSet;

use super::element_of;
use crate::analysis::{Analysis, Effect, FieldId, pointer_fields};
use crate::fixpoint::reachable;
use crate::minic::*;
use crate::plan::globals::is_mutable;
use crate::plan::handles::public_functions;
use crate::plan::{Forms, referent};

/// The pointer fields that a value of this type leads to, also through other pointers.
pub fn reachable_fields(program: &Program, ty: &Type) -> BTreeSet<FieldId> {
    let behind = |field: FieldId| pointer_fields(program, referent(&field.of(program).ty));
    reachable(pointer_fields(program, ty), behind)
}

pub fn external_fields(program: &Program) -> BTreeSet<FieldId> {
    let mut types = Vec::new();
    for function in &program.functions {
        if function.item.crossing.is_some() {
            types.append(&mut function.signature());
        }
    }
    for global in &program.globals {
        if global.item.crossing.is_some() {
            types.push(&global.ty);
        }
    }
    let mut fields = BTreeSet::new();
    for ty in types {
        fields.extend(reachable_fields(program, ty.pointee_or_self()));
    }
    fields
}

/// The pointer types that may be tested against null.
pub fn tested_types(program: &Program) -> BTreeSet<Type> {
    let mut tested = BTreeSet::new();
    for function in &program.functions {
        walk_expressions(&function.body, &mut |value| match &value.kind {
            ExprKind::Compare(_, pointer, null) if null.kind == ExprKind::Zero => {
                tested.insert(pointer.ty.clone());
            }
            ExprKind::Address(pointer) => drop(tested.insert(pointer.ty.clone())),
            _ => {}
        });
    }
    // What is converted may be tested at its new type.
    loop {
        let before = tested.len();
        for function in &program.functions {
            walk_expressions(&function.body, &mut |value| {
                if let ExprKind::Cast(operand) = &value.kind
                    && tested.contains(&value.ty)
                {
                    tested.insert(operand.ty.clone());
                }
            });
        }
        if tested.len() == before {
            return tested;
        }
    }
}

/// Whether the field may be given anything but null or an argument of the API as it came.
pub fn is_advanced(program: &Program, field: FieldId) -> bool {
    let is_field = |place: &Place| FieldId::at(place) == Some(field);
    let mut called = BTreeSet::new();
    for function in &program.functions {
        walk_expressions(&function.body, &mut |value| {
            if let ExprKind::Call(callee, _) = value.kind {
                called.insert(callee);
            }
        });
    }
    program.function_ids().any(|id| {
        let function = program.function(id);
        let mut changed = function.addressed_locals();
        walk_statements(&function.body, &mut |stmt| {
            if let Some((local, _)) = local_assignment(stmt) {
                changed[local.index()] = true;
            }
        });
        let is_as_it_came = |value: &Expr| match &value.without_casts().kind {
            ExprKind::Read(place) => {
                !called.contains(&id) && whole_local(place).is_some_and(|it| !changed[it.index()])
            }
            kind => *kind == ExprKind::Zero,
        };
        let mut found = false;
        walk_statements(&function.body, &mut |stmt| {
            if let StmtKind::Assign(place, value) = &stmt.kind {
                found |= is_field(place) && !is_as_it_came(value);
            }
        });
        walk_expressions(&function.body, &mut |value| match &value.kind {
            ExprKind::AddressOf(place) => found |= is_field(place),
            ExprKind::Aggregate(parts) if value.ty == Type::Record(field.record) => {
                found |= !is_as_it_came(&parts[field.index]);
            }
            _ => {}
        });
        found
    })
}

/// Whether any public function may follow or move what its caller has left in the field.
pub fn may_use_callers_pointer(program: &Program, analysis: &Analysis, field: FieldId) -> bool {
    let is_used = |it: Effect| it.reads || it.writes || it.reach > 0;
    public_functions(program).into_iter().any(|id| {
        let mut parameters = program.function(id).parameters().iter().enumerate();
        parameters.any(|(position, Local { ty, .. })| {
            let effects = &analysis.effects;
            reachable_fields(program, referent(ty)).contains(&field)
                && (is_used(effects.behind_argument(id, position))
                    || !ty.is_pointer() && is_used(effects.on_argument(id, position)))
        })
    })
}

/// Whether the function cannot see the pointers that its caller left where this parameter points.
pub fn is_only_result(program: &Program, function: FunctionId, parameter: LocalId) -> bool {
    overwrites_first(program.function(function), parameter)
        || only_writes_pointers(program, function, parameter)
}

/// Whether the first thing that it does with a pointer to a pointer is to assign through it.
fn overwrites_first(function: &Function, parameter: LocalId) -> bool {
    let mentions = |stmt: &Stmt| {
        let mut count = 0;
        walk_expressions(std::slice::from_ref(stmt), &mut |value| {
            if let ExprKind::Read(place) | ExprKind::AddressOf(place) = &value.kind {
                count += usize::from(whole_local(place) == Some(parameter));
            }
        });
        count
    };
    // After an early return, the caller's pointer would have to be as it was.
    let may_return = |stmt: &Stmt| {
        let mut found = false;
        walk_statements(std::slice::from_ref(stmt), &mut |it| {
            found |= matches!(it.kind, StmtKind::Return(_));
        });
        found
    };
    let mut statements = function.body.iter();
    let first = statements.find(|it| mentions(it) > 0 || may_return(it));
    first.is_some_and(|stmt| match &stmt.kind {
        StmtKind::Assign(place, _) if let PlaceKind::Deref(pointer) = &place.kind => {
            place.ty.is_pointer() && local_read(pointer) == Some(parameter) && mentions(stmt) == 1
        }
        _ => false,
    })
}

/// Whether the function never reads a pointer from what this parameter points at.
fn only_writes_pointers(program: &Program, function: FunctionId, parameter: LocalId) -> bool {
    let (mut pending, mut seen) = (vec![(function, parameter)], BTreeSet::new());
    while let Some((function, parameter)) = pending.pop() {
        if !seen.insert((function, parameter)) {
            continue;
        }
        let is_it = |place: &Place| whole_local(place) == Some(parameter);
        let is_read = |value: &Expr| local_read(value) == Some(parameter);
        let is_behind = |place: &Place| match &place.base().kind {
            PlaceKind::Deref(pointer) => match &pointer.kind {
                ExprKind::Offset(first, ..) => is_read(first),
                _ => is_read(pointer),
            },
            _ => false,
        };
        let (mut mentions, mut harmless) = (0, 0);
        let body = &program.function(function).body;
        walk_statements(body, &mut |stmt| {
            harmless +=
                usize::from(matches!(&stmt.kind, StmtKind::Assign(place, _) if is_behind(place)));
        });
        walk_expressions(body, &mut |value| match &value.kind {
            ExprKind::Read(place) | ExprKind::AddressOf(place) => {
                mentions += usize::from(is_it(place));
                harmless += usize::from(is_behind(place) && !program.holds_pointer(&place.ty));
            }
            ExprKind::Compare(_, left, right) if right.kind == ExprKind::Zero => {
                harmless += usize::from(is_read(left));
            }
            ExprKind::Call(callee, arguments) => {
                for (index, argument) in (0..).zip(arguments) {
                    let is_part = matches!(&argument.kind, ExprKind::AddressOf(place)
                        if is_behind(place) && program.holds_pointer(&place.ty));
                    if is_part || is_read(argument) {
                        harmless += 1;
                        pending.push((*callee, LocalId(index)));
                    }
                }
            }
            _ => {}
        });
        if mentions != harmless {
            return false;
        }
    }
    true
}

/// The types of which a pointer that is kept may lead to something other than an element of what a
/// caller lent, or a constant byte: a part of a struct, a global, or memory of another type.
pub fn untraceable_types(program: &Program, analysis: &Analysis, forms: &Forms) -> BTreeSet<Type> {
    let mut scan = Scan {
        program,
        analysis,
        forms,
        found: BTreeSet::new(),
    };
    for global in &program.globals {
        scan.expression(&global.value, true);
    }
    for id in program.function_ids() {
        walk_statements(&program.function(id).body, &mut |stmt| match &stmt.kind {
            StmtKind::Assign(place, value) => {
                place.operands(&mut |operand| scan.expression(operand, false));
                let is_kept = match place.kind {
                    PlaceKind::Local(local) if place.ty.is_pointer() => {
                        analysis.is_passed_on(id, local)
                    }
                    _ => true,
                };
                scan.expression(value, is_kept);
            }
            kind => stmt.expressions(&mut |value| {
                scan.expression(value, matches!(kind, StmtKind::Return(_)))
            }),
        });
    }
    scan.found
}

struct Scan<'a> {
    program: &'a Program,
    analysis: &'a Analysis,
    forms: &'a Forms,
    found: BTreeSet<Type>,
}

impl Scan<'_> {
    fn expression(&mut self, value: &Expr, is_kept: bool) {
        let element = element_of(&value.ty);
        let is_untraceable = match &value.kind {
            ExprKind::Cast(operand) => {
                value.ty.is_pointer()
                    && operand.kind != ExprKind::Zero
                    && element_of(&operand.ty) != element
            }
            ExprKind::FromAddress(_) => true,
            ExprKind::AddressOf(place) => match place.base().kind {
                PlaceKind::Global(id) => {
                    element != Type::U8 || is_mutable(self.program, self.analysis, self.forms, id)
                }
                PlaceKind::Deref(_) => true,
                _ => false,
            },
            _ => false,
        };
        if is_kept && is_untraceable {
            self.found.insert(element);
        }
        match &value.kind {
            ExprKind::Call(callee, arguments) => {
                for (index, argument) in (0..).zip(arguments) {
                    let escapes = self.analysis.is_passed_on(*callee, LocalId(index));
                    self.expression(argument, escapes || !argument.ty.is_pointer());
                }
            }
            ExprKind::Aggregate(_) => value.children(&mut |part| self.expression(part, true)),
            ExprKind::Cast(_) | ExprKind::Offset(..) => {
                value.children(&mut |it| self.expression(it, is_kept))
            }
            _ => value.children(&mut |child| self.expression(child, false)),
        }
    }
}

//! C copies a struct that owns memory with `memcpy`, and then mends the pointers of the copy.
//!
//! In between, two structs would own one `Box`. So a copied owner that is overwritten before anything
//! reads it is not copied at all. Where the C first tests whether a pointer leads into the original, it
//! is made to check that none is left there.

use std::collections::{BTreeMap, BTreeSet};

use crate::analysis::{CallGraph, FieldId, Footprint, footprints, pointer_fields};
use crate::minic::build::{address_of, compare, element, expr, if_then, panic, size};
use crate::minic::*;
use crate::plan::Form;

/// `to = from`, for one pointer field of two structs.
struct FieldCopy {
    field: FieldId,
    to: Place,
    from: Place,
}

fn field_copy(stmt: &Stmt) -> Option<FieldCopy> {
    let StmtKind::Assign(
        to,
        Expr {
            kind: ExprKind::Read(from),
            ..
        },
    ) = &stmt.kind
    else {
        return None;
    };
    let field =
        FieldId::at(to).filter(|&it| to.ty.is_pointer() && FieldId::at(from) == Some(it))?;
    variable_of(to).and(variable_of(from))?;
    Some(FieldCopy {
        field,
        to: to.clone(),
        from: Place::clone(from),
    })
}

/// The variable that points at the struct which a place is a field of.
fn variable_of(place: &Place) -> Option<LocalId> {
    match &place.kind {
        PlaceKind::Field(base, _) => variable_of(base),
        PlaceKind::Deref(pointer) => local_read(pointer),
        _ => None,
    }
}

/// For a program whose structs are copied field by field.
pub fn mend_copies(program: &mut Program, owners: &BTreeMap<FieldId, Form>) {
    let footprints = footprints(program, &CallGraph::of(program));
    let (mut addressed_fields, mut held) = (BTreeSet::new(), BTreeSet::new());
    for function in &program.functions {
        walk_expressions(&function.body, &mut |value| {
            if let ExprKind::AddressOf(place) = &value.kind {
                addressed_fields.extend(FieldId::at(place));
            }
        });
        let types = function
            .signature()
            .into_iter()
            .filter(|_| function.item.public);
        held.extend(
            types
                .filter(|it| matches!(it.pointee(), Some(Type::Record(_))))
                .cloned(),
        );
    }
    program.change_functions(&mut |program, _, function| {
        let mender = Mender {
            program,
            footprints: &footprints,
            owners: &|it| owners.contains_key(&it) && !addressed_fields.contains(&it),
            addressed: function.addressed_locals(),
            has_context: function.parameters().iter().any(|it| held.contains(&it.ty)),
        };
        mender.mend(&mut function.body);
    });
}

struct Mender<'a> {
    program: &'a Program,
    footprints: &'a [Footprint],
    /// Whether a field owns its memory, and is only ever reached by its name.
    owners: &'a dyn Fn(FieldId) -> bool,
    addressed: Vec<bool>,
    /// It takes a struct that a Rust caller holds. Elsewhere the heap can do all that the C does.
    has_context: bool,
}

impl Mender<'_> {
    fn mend(&self, block: &mut Block) {
        let mut at = 0;
        while let [stmt, rest @ ..] = &mut block[at..] {
            stmt.blocks_mut(&mut |inner| self.mend(inner));
            match field_copy(stmt) {
                Some(copy) if (self.owners)(copy.field) && self.is_overwritten(&copy, rest) => {
                    block.remove(at);
                    continue;
                }
                Some(copy) if self.has_context => {
                    rest.iter_mut().for_each(|it| check_other_arm(&copy, it))
                }
                _ => {}
            }
            at += 1;
        }
    }

    fn is_overwritten(&self, copy: &FieldCopy, rest: &[Stmt]) -> bool {
        let variables = [&copy.to, &copy.from].map(variable_of);
        if variables
            .iter()
            .flatten()
            .any(|it| self.addressed[it.index()])
        {
            return false;
        }
        for stmt in rest {
            let mut is_blind = true;
            walk_statements(std::slice::from_ref(stmt), &mut |it| {
                is_blind &= (!it.is_jump() || matches!(it.kind, StmtKind::Stop(_)))
                    && local_assignment(it)
                        .is_none_or(|(local, _)| !variables.contains(&Some(local)));
            });
            walk_expressions(std::slice::from_ref(stmt), &mut |it| {
                is_blind &= !self.may_read(copy, it)
            });
            if !is_blind
                || matches!(&stmt.kind, StmtKind::Assign(place, _) if same_place(place, &copy.to))
            {
                return is_blind;
            }
        }
        false
    }

    /// The original's field may be read: if the two structs are one, the copy changed nothing.
    fn may_read(&self, copy: &FieldCopy, value: &Expr) -> bool {
        let has_field = |ty: &Type| pointer_fields(self.program, ty).contains(&copy.field);
        let shows_bytes =
            |it: &Expr| it.ty.pointee() == Some(&Type::Void) || it.ty.pointee() == Some(&Type::U8);
        let is_struct = |it: &Expr| it.without_casts().ty.pointee().is_some_and(has_field);
        match &value.kind {
            ExprKind::Read(place) if FieldId::at(place) == Some(copy.field) => {
                !same_place(place, &copy.from)
            }
            ExprKind::Read(place) => has_field(&place.ty),
            ExprKind::Cast(_) => shows_bytes(value) && is_struct(value),
            ExprKind::Memory(MemoryOp::External(_), _) => true,
            ExprKind::Memory(_, operands) => operands.iter().any(is_struct),
            ExprKind::Call(callee, arguments) => {
                self.footprints[callee.index()]
                    .mentioned
                    .contains(&copy.field)
                    || arguments
                        .iter()
                        .any(|it| local_read(it.without_casts()) == variable_of(&copy.to))
            }
            _ => false,
        }
    }
}

/// For `if (… < original->array) copy->field = …`.
fn check_other_arm(copy: &FieldCopy, stmt: &mut Stmt) {
    let StmtKind::If(condition, then, otherwise) = &mut stmt.kind else {
        return;
    };
    let is_mending =
        |it: &Stmt| matches!(&it.kind, StmtKind::Assign(place, _) if same_place(place, &copy.to));
    let Some((array, length)) =
        array_tested(condition, copy).filter(|_| then.iter().any(is_mending))
    else {
        return;
    };
    if otherwise.iter().any(is_mending) {
        return;
    }
    let span = stmt.span;
    let bound = |op, index| {
        let end = address_of(element(array.clone(), size(index, span), span));
        Box::new(compare(op, Expr::read(copy.to.clone()), end))
    };
    let (low, high) = (
        bound(CompareOp::GreaterOrEqual, 0),
        bound(CompareOp::LessOrEqual, length),
    );
    let is_inside = expr(
        ExprKind::Logical(LogicalOp::And, low, high),
        Type::Bool,
        span,
    );
    let stop = panic("a copy is left pointing into its original", span);
    otherwise.push(if_then(is_inside, vec![stop], span));
}

/// The array of the original that a condition compares a pointer with, if the field could point into it.
fn array_tested(condition: &Expr, copy: &FieldCopy) -> Option<(Place, u64)> {
    let mut found = None;
    condition.walk(&mut |it| match &it.kind {
        ExprKind::Compare(op, left, _) if !op.is_equality() && left.ty == copy.to.ty => {
            it.walk(&mut |it| {
                if let ExprKind::AddressOf(place) = &it.kind
                    && let PlaceKind::Index(array, _) = &place.kind
                    && let Type::Array(_, length @ 1..) = array.ty
                    && it.ty == copy.to.ty
                    && variable_of(array) == variable_of(&copy.from)
                {
                    found = Some((Place::clone(array), length));
                }
            })
        }
        _ => {}
    });
    found
}

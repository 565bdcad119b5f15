//! Copies structs that own memory field by field, and gives each field of such a local its own.
//!
//! C often copies such a struct only to read it, as in `state s = *p`. If the copy were a struct,
//! its boxes would have to move; as separate locals, they just point into the original.
//! Large values are copied part by part too.

use std::collections::BTreeMap;

use super::large_values::is_large;
use crate::minic::*;

/// Whether `split_structs` may change the function, and so outdate what is known of it.
pub fn has_work(program: &Program, owning: &[bool], function: &Function) -> bool {
    let owns = |ty: &Type| matches!(ty, Type::Record(record) if owning[record.index()]);
    let mut locals = function.locals.iter().zip(function.addressed_locals());
    let mut found = locals.any(|(local, is_addressed)| owns(&local.ty) && !is_addressed);
    walk_statements(&function.body, &mut |stmt| {
        if let StmtKind::Assign(_, value) | StmtKind::Return(Some(value)) = &stmt.kind
            && matches!(value.ty, Type::Record(_) | Type::Array(..))
        {
            found |= owns(&value.ty) || is_large(program, &value.ty);
        }
    });
    found
}

pub fn split_structs(program: &Program, owning: &[bool], function: &mut Function) {
    let mut body = std::mem::take(&mut function.body);
    let mut splitter = Splitter {
        labels: first_unused_label(&body),
        program,
        owning,
        function,
    };
    splitter.split_copies(&mut body);
    splitter.function.body = body;
    while splitter.split_locals() {}
}

pub struct Splitter<'a> {
    pub program: &'a Program,
    /// For each record, whether it has a field that owns memory.
    owning: &'a [bool],
    pub function: &'a mut Function,
    labels: u32,
}

impl<'a> Splitter<'a> {
    fn fields(&self, ty: &Type) -> Option<&'a [Field]> {
        match ty {
            Type::Record(record) if self.owning[record.index()] => {
                Some(&self.program.record(*record).fields)
            }
            _ => None,
        }
    }

    /// An enum has no parts that could be assigned by themselves.
    fn is_assigned_in_parts(&self, value: &Expr) -> bool {
        let is_too_large = is_large(self.program, &value.ty) && value.kind != ExprKind::Zero;
        (self.fields(&value.ty).is_some() || is_too_large)
            && self.program.as_enum(&value.ty).is_none()
            && matches!(
                value.kind,
                ExprKind::Read(_) | ExprKind::Aggregate(_) | ExprKind::Zero
            )
    }

    pub fn new_label(&mut self) -> Label {
        self.labels += 1;
        Label(self.labels - 1)
    }

    fn split_copies(&mut self, block: &mut Block) {
        for mut stmt in std::mem::take(block) {
            stmt.blocks_mut(&mut |inner| self.split_copies(inner));
            match stmt.kind {
                StmtKind::Assign(mut place, mut value) if self.is_assigned_in_parts(&value) => {
                    self.pin_value(&mut value, block);
                    place.operands_mut(&mut |operand| self.pin(operand, block));
                    self.assign(place, value, block);
                }
                StmtKind::Return(Some(mut value))
                    if self.fields(&value.ty).is_some()
                        && matches!(value.kind, ExprKind::Aggregate(_)) =>
                {
                    self.pin_value(&mut value, block);
                    let result = self.temporary("result", &value);
                    self.assign(result.clone(), value, block);
                    block.push(Stmt::new(
                        StmtKind::Return(Some(Expr::read(result))),
                        stmt.span,
                    ));
                }
                _ => block.push(stmt),
            }
        }
    }

    fn temporary(&mut self, name: &str, like: &Expr) -> Place {
        let local = self.function.add_local(name, like.ty.clone(), like.span);
        Place::local(local, like.ty.clone(), like.span)
    }

    /// Evaluates now whatever the assignments that follow could change.
    fn pin(&mut self, expr: &mut Expr, block: &mut Block) {
        let mut stable = true;
        expr.walk(&mut |part| {
            stable &= match &part.kind {
                ExprKind::Read(place) => matches!(place.kind, PlaceKind::Local(_)),
                ExprKind::Call(..) | ExprKind::Memory(..) => false,
                _ => true,
            };
        });
        if !stable {
            let place = self.temporary("value", expr);
            let value = std::mem::replace(expr, Expr::read(place.clone()));
            self.assign(place, value, block);
        }
    }

    fn pin_value(&mut self, value: &mut Expr, block: &mut Block) {
        match &mut value.kind {
            ExprKind::Read(place) => place.operands_mut(&mut |operand| self.pin(operand, block)),
            ExprKind::Aggregate(parts) => {
                for part in parts {
                    match part.kind {
                        ExprKind::Aggregate(_) => self.pin_value(part, block),
                        _ => self.pin(part, block),
                    }
                }
            }
            _ => {}
        }
    }

    pub fn assign(&mut self, place: Place, value: Expr, block: &mut Block) {
        let span = value.span;
        let fields = match place.ty {
            Type::Record(id) if self.is_assigned_in_parts(&value) => {
                &self.program.record(id).fields
            }
            Type::Array(_, length) if self.is_assigned_in_parts(&value) => {
                return self.assign_elements(place, length, value, block);
            }
            _ => {
                let kind = StmtKind::Assign(place, value);
                return block.push(Stmt::new(kind, span));
            }
        };
        for (index, field) in fields.iter().enumerate() {
            let of = |whole: &Place| {
                Place::new(
                    PlaceKind::Field(Box::new(whole.clone()), index),
                    field.ty.clone(),
                    span,
                )
            };
            let part = match &value.kind {
                ExprKind::Aggregate(parts) => parts[index].clone(),
                ExprKind::Read(source) => Expr::read(of(source)),
                _ => Expr::zero(field.ty.clone(), span),
            };
            self.assign(of(&place), part, block);
        }
    }

    /// Replaces the struct locals that are only ever used field by field.
    fn split_locals(&mut self) -> bool {
        let mut whole = self.function.addressed_locals();
        let mut mentioned = vec![false; whole.len()];
        let mut body = std::mem::take(&mut self.function.body);
        walk_statements_mut(&mut body, &mut |stmt| {
            stmt.places_mut(&mut |place| match (&place.kind, &place.base().kind) {
                (PlaceKind::Local(local), _) => whole[local.index()] = true,
                (_, PlaceKind::Local(local)) => mentioned[local.index()] = true,
                _ => {}
            });
        });
        let mut parts = BTreeMap::new();
        for index in self.function.parameter_count..whole.len() {
            let Local { name, ty, span, .. } = self.function.locals[index].clone();
            if let Some(fields) = self
                .fields(&ty)
                .filter(|_| mentioned[index] && !whole[index])
            {
                for (number, field) in fields.iter().enumerate() {
                    let part = self.function.add_local(
                        format!("{name}_{}", field.name),
                        field.ty.clone(),
                        span,
                    );
                    parts.insert((LocalId(index as u32), number), part);
                }
            }
        }
        walk_statements_mut(&mut body, &mut |stmt| {
            stmt.places_mut(&mut |place| substitute(place, &parts));
        });
        self.function.body = body;
        !parts.is_empty()
    }
}

fn substitute(place: &mut Place, parts: &BTreeMap<(LocalId, usize), LocalId>) {
    match &mut place.kind {
        PlaceKind::Field(base, index) => match base.kind {
            PlaceKind::Local(local) => {
                if let Some(&part) = parts.get(&(local, *index)) {
                    place.kind = PlaceKind::Local(part);
                }
            }
            _ => substitute(base, parts),
        },
        PlaceKind::Index(array, _) => substitute(array, parts),
        _ => {}
    }
}

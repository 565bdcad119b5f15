//! Joins the separate stores of a tag and its payload into one store of the whole enum.
//!
//! The stores move down to the last of them, and their values are computed where they were. So
//! nothing in between may look at what has been stored, or change which object is meant.

use std::collections::BTreeMap;

use super::access::{Aliasing, Callees, is_found_by_reading, touched};
use super::tag_set::TagSet;
use super::{Enums, UseKind, ancestors};
use crate::minic::build::*;
use crate::minic::*;
use crate::source::Span;

pub fn gather(program: &mut Program, enums: &mut Enums, callees: &Callees) {
    program.change_functions(&mut |program, _, function| {
        let aliasing = Aliasing::of(function);
        let mut body = std::mem::take(&mut function.body);
        Gatherer {
            program,
            enums,
            callees,
            aliasing,
            function,
        }
        .block(&mut body);
        function.body = body;
    });
}

struct Gatherer<'a> {
    program: &'a Program,
    enums: &'a mut Enums,
    callees: &'a Callees,
    aliasing: Aliasing,
    function: &'a mut Function,
}

/// The stores to one enum that have been found so far.
struct Construction {
    id: RecordId,
    whole: Place,
    /// The position of each store, and the fields and elements that lead to its place.
    stores: Vec<(usize, Vec<usize>)>,
}

impl Construction {
    fn has_tag(&self) -> bool {
        self.stores.iter().any(|(_, path)| *path == [TAG_FIELD])
    }

    fn payload(&self) -> Option<usize> {
        let mut fields = self.stores.iter().map(|(_, path)| path[0]);
        fields.find(|&field| field != TAG_FIELD)
    }

    fn accepts(&self, path: &[usize]) -> bool {
        let overlaps = |other: &[usize]| path.starts_with(other) || other.starts_with(path);
        (path[0] == TAG_FIELD || self.payload().is_none_or(|it| it == path[0]))
            && !self.stores.iter().any(|(_, other)| overlaps(other))
    }
}

impl Gatherer<'_> {
    fn block(&mut self, block: &mut Block) {
        for stmt in block.iter_mut() {
            stmt.blocks_mut(&mut |inner| self.block(inner));
        }
        // Joining the stores of a payload that is itself an enum can complete an earlier run.
        let mut has_joined = true;
        while std::mem::take(&mut has_joined) {
            let mut start = 0;
            while start < block.len() {
                match self.run_from(block, start) {
                    Some(run) => {
                        self.join(block, run);
                        has_joined = true;
                    }
                    None => start += 1,
                }
            }
        }
    }

    /// A whole construction that starts at this statement. Of nested enums the inner comes first.
    fn run_from(&self, block: &Block, start: usize) -> Option<Construction> {
        let StmtKind::Assign(place, _) = &block[start].kind else {
            return None;
        };
        ancestors(place).skip(1).find_map(|whole| {
            let mut run = Construction {
                id: self.enums.of(&whole.ty)?,
                whole: whole.clone(),
                stores: vec![(start, self.path(whole, place)?)],
            };
            let rest = block.iter().enumerate().skip(start + 1);
            for (position, next) in rest.filter(|(_, it)| is_code(it)) {
                self.extend(&mut run, position, next)?;
                if run.has_tag() && run.payload().is_some_and(|it| self.covers(&run, it)) {
                    return Some(run);
                }
            }
            None
        })
    }

    fn extend(&self, run: &mut Construction, position: usize, next: &Stmt) -> Option<()> {
        let mut is_blind = true;
        next.expressions(&mut |value| value.walk(&mut |it| is_blind &= self.is_blind(run, it)));
        match &next.kind {
            StmtKind::Eval(_) if is_blind => Some(()),
            StmtKind::Assign(place, _) if is_blind => match self.path(&run.whole, place) {
                Some(path) => run
                    .accepts(&path)
                    .then(|| run.stores.push((position, path))),
                None if self.sees(run, place) => None,
                None => (!self.aliasing.store_moves(place, &run.whole)).then_some(()),
            },
            _ => None,
        }
    }

    fn sees(&self, run: &Construction, place: &Place) -> bool {
        self.aliasing.may_overlap(place, &run.whole)
            && touched(self.program, self.enums, place).contains(&run.id)
    }

    /// Whether this node gives the same whether or not the stores so far have been made.
    fn is_blind(&self, run: &Construction, value: &Expr) -> bool {
        let is_in_payload = |place| {
            ancestors(place)
                .any(|it| matches!(self.enums.field(it), Some((id, _, 1..)) if id == run.id))
        };
        match (
            &value.kind,
            self.callees.call(self.program, self.enums, value),
        ) {
            (ExprKind::Read(place), _) if run.payload().is_none() && is_in_payload(place) => true,
            (ExprKind::Read(place) | ExprKind::AddressOf(place), _) => !self.sees(run, place),
            (_, Some(call)) => {
                (self.aliasing.is_private(&run.whole) || !call.touches.contains(&run.id))
                    && !self.aliasing.call_moves(&call, &run.whole)
            }
            _ => true,
        }
    }

    /// The steps from `whole` to `part`, if they are all known and there is one.
    fn path(&self, whole: &Place, part: &Place) -> Option<Vec<usize>> {
        let (container, step) = match &part.kind {
            PlaceKind::Field(container, index) => (container, *index),
            PlaceKind::Index(array, index) => (
                array,
                usize::try_from(constant_value(self.program, index)?).ok()?,
            ),
            _ => return None,
        };
        if same_place(container, whole) {
            return (!self.is_found_through_itself(whole)).then(|| vec![step]);
        }
        let mut path = self.path(whole, container)?;
        path.push(step);
        self.enums.of(&container.ty).is_none().then_some(path)
    }

    /// Whether a store into `whole` may change which object it is.
    fn is_found_through_itself(&self, whole: &Place) -> bool {
        is_found_by_reading(whole, &|place| {
            self.aliasing.may_overlap(place, whole) && ancestors(place).any(|it| it.ty == whole.ty)
        })
    }

    fn covers(&self, run: &Construction, payload: usize) -> bool {
        let ty = &self.program.record(run.id).fields[payload].ty;
        let placeholder = |(_, path): &(usize, Vec<usize>)| {
            (path.clone(), Expr::zero(Type::Void, run.whole.span))
        };
        let mut values = run.stores.iter().map(placeholder).collect();
        self.assemble(ty, vec![payload], &mut values, run.whole.span)
            .is_some()
    }

    /// The value at `path`, if `values` has every part of it.
    fn assemble(
        &self,
        ty: &Type,
        path: Vec<usize>,
        values: &mut BTreeMap<Vec<usize>, Expr>,
        span: Span,
    ) -> Option<Expr> {
        if let Some(value) = values.remove(&path) {
            return Some(value);
        }
        let mut part = |step, ty| self.assemble(ty, [&path[..], &[step]].concat(), values, span);
        let mut parts = Vec::new();
        match ty {
            Type::Record(id) if self.enums.of(ty).is_none() => {
                for field in &self.program.record(*id).fields {
                    parts.push(part(parts.len(), &field.ty)?);
                }
            }
            Type::Array(element, length) => {
                for index in 0..*length as usize {
                    parts.push(part(index, element)?);
                }
            }
            _ => return None,
        }
        Some(expr(ExprKind::Aggregate(parts), ty.clone(), span))
    }

    fn join(&mut self, block: &mut Block, run: Construction) {
        let (payload, last) = (
            run.payload().unwrap_or(TAG_FIELD),
            run.stores[run.stores.len() - 1].0,
        );
        let span = block[last].span;
        let (mut values, mut dropped) = (BTreeMap::new(), Vec::new());
        for (position, path) in run.stores {
            let StmtKind::Assign(place, value) = &mut block[position].kind else {
                continue;
            };
            if is_fixed(value) {
                dropped.push(position);
                values.insert(path, value.clone());
            } else {
                let local = self
                    .function
                    .add_local("payload", value.ty.clone(), value.span);
                place.kind = PlaceKind::Local(local);
                values.insert(path, Expr::read(place.clone()));
            }
        }
        let fields = self.program.record(run.id).fields.iter().enumerate();
        let part = |(index, field): (usize, &Field)| {
            let value = self.assemble(&field.ty, vec![index], &mut values, span);
            value.unwrap_or_else(|| Expr::zero(field.ty.clone(), span))
        };
        let parts: Vec<_> = fields.map(part).collect();
        if let Some(tag) = self.enums.store(self.program, run.id, &parts[TAG_FIELD]) {
            self.enums
                .note_use(run.id, TagSet::only(tag), UseKind::Payload(payload), span);
        }
        let value = expr(ExprKind::Aggregate(parts), run.whole.ty.clone(), span);
        block.insert(last + 1, assignment(run.whole, value, span));
        for position in dropped.into_iter().rev() {
            block.remove(position);
        }
    }
}

/// Makes each store of a tag by itself a store of the whole enum, with the payload that it has.
pub fn complete_retags(program: &mut Program) {
    program.change_functions(&mut |program, _, function| {
        walk_statements_mut(&mut function.body, &mut |stmt| {
            if let StmtKind::Assign(place, tag) = &stmt.kind
                && let PlaceKind::Field(whole, TAG_FIELD) = &place.kind
                && let Some(record) = program.as_enum(&whole.ty)
            {
                let (span, value) = (stmt.span, constant_value(program, tag));
                let variant = record.variants().iter().find(|it| Some(it.tag) == value);
                let part = |(index, field): (usize, &Field)| match index {
                    TAG_FIELD => tag.clone(),
                    _ if variant.and_then(|it| it.payload) == Some(index) => {
                        Expr::read(Place::new(
                            PlaceKind::Field(whole.clone(), index),
                            field.ty.clone(),
                            span,
                        ))
                    }
                    _ => Expr::zero(field.ty.clone(), span),
                };
                let parts: Vec<_> = record.fields.iter().enumerate().map(part).collect();
                let value = expr(ExprKind::Aggregate(parts), whole.ty.clone(), span);
                stmt.kind = StmtKind::Assign(Place::clone(whole), value);
            }
        });
    });
}

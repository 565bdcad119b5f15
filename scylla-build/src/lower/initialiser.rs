//! Resolves designators and elided braces, and builds the value that an initialiser describes.

use super::body::Builder;
use super::build::*;
use super::fold;
use super::layout::Storage;
use super::place::{Object, member_path};
use super::refusal::{Lowered, unsupported};
use crate::clang::ast::{self, CType, Designator, ExprKind as C, RecordRef};
use crate::minic::*;
use crate::source::Span;

/// A value in the shape of its C type.
#[derive(Clone, Default)]
pub enum Shaped {
    #[default]
    Zero,
    Value(Expr),
    /// Elements or members by position. Of a union's, at most one is not `Zero`.
    Parts(Vec<Shaped>),
}

/// One step down from an array or record to the parts `first..=last` of it.
#[derive(Clone, Copy)]
struct Step<'t> {
    container: &'t CType,
    first: usize,
    last: usize,
}

impl<'a> Builder<'_, 'a> {
    /// The result need not be settled.
    pub fn initial_value(&mut self, source: &ast::Expr, ty: &CType) -> Lowered<Expr> {
        if !matches!(source.kind, C::List(_)) && !ty.is_array() {
            return self.unsettled_for(source, ty);
        }
        let shaped = self.sequenced(|this| this.shaped(source, ty))?;
        self.assemble(shaped, ty, source.span)
    }

    pub fn static_value(&mut self, source: &ast::Expr, ty: &CType) -> Lowered<Expr> {
        let mut value = self.initial_value(source, ty)?;
        fold::fold(&self.cx.program, &mut value);
        match self.out.is_empty() && fold::is_static(&value) {
            true => Ok(value),
            false => unsupported(
                source.span,
                "a static initialiser that is not a plain number or address",
            ),
        }
    }

    fn shaped(&mut self, source: &ast::Expr, ty: &CType) -> Lowered<Shaped> {
        let is_aggregate = matches!(ty, CType::Array(..) | CType::Record(_));
        match (&source.kind, ty) {
            (C::String(units), CType::Array(element, length)) => {
                let element = self.ty(element, source.span)?;
                let unit = |&unit: &u32| {
                    let notation = if (0x20..0x7f).contains(&unit) {
                        Notation::Character
                    } else {
                        Notation::Decimal
                    };
                    let unit = expr(
                        ExprKind::Literal(Literal::Int(unit.into(), notation)),
                        U32,
                        source.span,
                    );
                    Shaped::Value(self.cast(unit, &element))
                };
                Ok(Shaped::Parts(
                    units.iter().take(*length as usize).map(unit).collect(),
                ))
            }
            (C::CompoundLiteral(list), _) if is_aggregate => self.shaped(list, ty),
            (C::List(items), _) => match &items[..] {
                [] => Ok(Shaped::Zero),
                [first, ..]
                    if !is_aggregate
                        || ty.is_array()
                            && first.designators.is_empty()
                            && is_text_for(&first.value, ty) =>
                {
                    self.shaped(&first.value, ty)
                }
                _ => self.list(items, ty),
            },
            (_, CType::Array(..) | CType::VariableArray(..)) => {
                unsupported(source.span, "this way to initialise an array")
            }
            _ => {
                let start = self.out.len();
                let value = self.unsettled_for(source, ty)?;
                // The items of a list run one after another, so `{++i, ++i}` has two values.
                Ok(Shaped::Value(match self.out.len() > start {
                    true => self.snapshot("item", value),
                    false => self.settle(value),
                }))
            }
        }
    }

    fn list<'t>(&mut self, items: &[ast::Initialiser], ty: &'t CType) -> Lowered<Shaped>
    where
        'a: 't,
    {
        let mut shaped = Shaped::Zero;
        let mut path: Vec<Step> = self.part_from(ty, 0).into_iter().collect();
        for ast::Initialiser { designators, value } in items {
            if !designators.is_empty() {
                path = self.designated(designators, ty, value.span)?;
            }
            // Compilers ignore what there is no room for.
            let Some(&step) = path.last() else {
                continue;
            };
            let mut part = self.part_type(step);
            while matches!(part, CType::Array(..) | CType::Record(_))
                && !matches!(value.kind, C::List(_))
                && !is_text_for(value, part)
                && (value.ty != *part || part.is_array())
            {
                let Some(step) = self.part_from(part, 0) else {
                    return unsupported(
                        value.span,
                        "an initialiser for an empty struct or a flexible array",
                    );
                };
                path.push(step);
                part = self.part_type(step);
            }
            if matches!(part, CType::Array(_, 0))
                && !matches!(&value.kind, C::List(items) if items.is_empty())
            {
                return unsupported(
                    value.span,
                    "an initialiser for an empty struct or a flexible array",
                );
            }
            let mut new = self.shaped(value, part)?;
            if path.iter().any(|step| step.first != step.last) {
                self.evaluate_once(&mut new);
            }
            self.put(&mut shaped, &path, new, value.span)?;
            self.advance(&mut path);
        }
        Ok(shaped)
    }

    fn evaluate_once(&mut self, shaped: &mut Shaped) {
        match shaped {
            Shaped::Zero => {}
            Shaped::Value(value) => *value = self.without_calls(value.clone()),
            Shaped::Parts(parts) => parts.iter_mut().for_each(|part| self.evaluate_once(part)),
        }
    }

    /// The first part of `container`, from `position` on, that takes an initialiser.
    fn part_from<'t>(&self, container: &'t CType, position: usize) -> Option<Step<'t>> {
        let first = match container {
            CType::Array(_, length) => {
                Some(position).filter(|&position| (position as u64) < *length)
            }
            CType::Record(record) => {
                let fields = &self.cx.ast.records[*record].fields;
                let is_padding = |field: &ast::Field| {
                    field.bit_width.is_some() && field.declaration.name.is_empty()
                };
                (position..fields.len()).find(|&position| !is_padding(&fields[position]))
            }
            _ => None,
        }?;
        Some(Step {
            container,
            first,
            last: first,
        })
    }

    fn part_type<'t>(&self, step: Step<'t>) -> &'t CType
    where
        'a: 't,
    {
        match step.container {
            CType::Record(record) => &self.cx.ast.records[*record].fields[step.first].ty,
            container => container.element().unwrap_or(container),
        }
    }

    fn is_union(&self, ty: &CType) -> bool {
        matches!(ty, CType::Record(record) if self.cx.ast.records[*record].is_union)
    }

    fn advance(&self, path: &mut Vec<Step>) {
        while let Some(step) = path.pop() {
            if let Some(next) = self
                .part_from(step.container, step.last + 1)
                .filter(|_| !self.is_union(step.container))
            {
                path.iter_mut().for_each(|outer| outer.first = outer.last);
                return path.push(next);
            }
        }
    }

    fn designated<'t>(
        &self,
        designators: &[Designator],
        ty: &'t CType,
        span: Span,
    ) -> Lowered<Vec<Step<'t>>>
    where
        'a: 't,
    {
        let mut path: Vec<Step> = Vec::new();
        for designator in designators {
            let current = |path: &[Step<'t>]| path.last().map_or(ty, |&step| self.part_type(step));
            let container = current(&path);
            let (first, last) = match (designator, container) {
                (Designator::Field(name), CType::Record(record)) => {
                    for (_, first) in member_path(self.cx.ast, *record, name)
                        .into_iter()
                        .flatten()
                    {
                        path.push(Step {
                            container: current(&path),
                            first,
                            last: first,
                        });
                    }
                    continue;
                }
                (&Designator::Index(index), CType::Array(_, length)) if index < *length => {
                    (index, index)
                }
                (&Designator::Range(first, last), CType::Array(_, length)) if last < *length => {
                    (first, last)
                }
                (&Designator::RangeOrIndices(first, last), CType::Array(element, _))
                    if !element.is_array() =>
                {
                    (first, last)
                }
                _ => return unsupported(span, "this designator"),
            };
            path.push(Step {
                container,
                first: first as usize,
                last: last as usize,
            });
        }
        Ok(path)
    }

    fn put(&self, shaped: &mut Shaped, path: &[Step], new: Shaped, span: Span) -> Lowered<()> {
        let [step, rest @ ..] = path else {
            *shaped = new;
            return Ok(());
        };
        if matches!(shaped, Shaped::Zero) {
            *shaped = Shaped::Parts(Vec::new());
        }
        // gcc and clang disagree on what becomes of the rest of the value.
        let Shaped::Parts(parts) = shaped else {
            return unsupported(span, "a designator that overrides part of an earlier value");
        };
        if self.is_union(step.container) && parts.len() != step.last + 1 {
            parts.clear();
        }
        if parts.len() <= step.last {
            parts.resize(step.last + 1, Shaped::Zero);
        }
        for part in &mut parts[step.first..step.last] {
            self.put(part, rest, new.clone(), span)?;
        }
        self.put(&mut parts[step.last], rest, new, span)
    }

    pub fn assemble(&mut self, shaped: Shaped, ty: &CType, span: Span) -> Lowered<Expr> {
        let lowered = self.ty(ty, span)?;
        let mut parts = match (shaped, ty) {
            (Shaped::Value(value), _) => return Ok(value),
            (Shaped::Parts(parts), CType::Record(record)) => {
                return self.assemble_record(parts, *record, span);
            }
            (Shaped::Parts(parts), CType::Array(element, _)) => parts
                .into_iter()
                .map(|part| self.assemble(part, element, span))
                .collect::<Lowered<Vec<_>>>()?,
            _ => Vec::new(),
        };
        if parts.iter().all(is_zero) {
            parts.clear();
        }
        Ok(if parts.is_empty() {
            zero(lowered, span)
        } else {
            expr(ExprKind::Aggregate(parts), lowered, span)
        })
    }

    fn assemble_record(
        &mut self,
        parts: Vec<Shaped>,
        record: RecordRef,
        span: Span,
    ) -> Lowered<Expr> {
        let layout = self.cx.layout(record, "unnamed");
        let members = &self.cx.ast.records[record].fields;
        let fields = match layout.ty {
            Type::Record(id) => &self.cx.program.record(id).fields[..],
            _ => &[],
        };
        let mut values: Vec<_> = fields
            .iter()
            .map(|field| zero(field.ty.clone(), span))
            .collect();
        let mut encoded = Vec::new();
        let listed = parts.len();
        for (index, part) in parts.into_iter().enumerate() {
            if matches!(part, Shaped::Zero)
                || matches!(&part, Shaped::Value(value) if is_zero(value))
            {
                continue;
            }
            self.cx
                .used_members
                .entry(record)
                .or_default()
                .insert(index);
            match layout.members[index] {
                Storage::Whole => return self.assemble(part, &members[index].ty, span),
                Storage::Field(field) => {
                    values[field] = self.assemble(part, &members[index].ty, span)?
                }
                _ => encoded.push((index, part)),
            }
        }
        if self.is_static && !encoded.is_empty() {
            self.encode(std::mem::take(&mut encoded), record, &mut values, span)?;
        }
        // Which payload is meant matters even when it is zero, except in the idiom `{0}`.
        if self.cx.payload_unions.contains_key(&record)
            && (listed > 1 || !values.iter().all(is_zero))
        {
            values.truncate(listed);
            return Ok(expr(ExprKind::Aggregate(values), layout.ty.clone(), span));
        }
        let value = match values.iter().all(is_zero) {
            true => zero(layout.ty.clone(), span),
            false => expr(ExprKind::Aggregate(values), layout.ty.clone(), span),
        };
        if encoded.is_empty() {
            return Ok(value);
        }
        let id = self.add_local("initial", layout.ty.clone(), false, span);
        let place = self.local(id, span);
        self.store(place.clone(), value);
        for (index, part) in encoded {
            let member = self.member_of(place.clone(), record, index, span)?;
            self.store_shaped(member, part, &members[index].ty, span)?;
        }
        Ok(read(place))
    }

    /// Stores into zeroed memory. An array that is only a view is written element by element.
    fn store_shaped(
        &mut self,
        target: Object,
        shaped: Shaped,
        ty: &CType,
        span: Span,
    ) -> Lowered<()> {
        match (target, shaped, ty) {
            (_, Shaped::Zero, _) => Ok(()),
            (Object::Place(array), Shaped::Parts(parts), CType::Array(element_type, _))
                if matches!(array.kind, PlaceKind::Deref(_)) =>
            {
                parts.into_iter().zip(0..).try_for_each(|(part, index)| {
                    let target = Object::Place(element(array.clone(), size(index, span), span));
                    self.store_shaped(target, part, element_type, span)
                })
            }
            (target, shaped, _) => {
                let value = self.assemble(shaped, ty, span)?;
                self.assign(target, value)
            }
        }
    }
}

fn is_text_for(value: &ast::Expr, ty: &CType) -> bool {
    matches!((&value.kind, ty), (C::String(_), CType::Array(element, _)) if element.is_integer())
}

//! Resolves the designators and elided braces of an initialiser.

use super::body::Builder;
use super::build::*;
use super::fold;

use super::place::member_path;
use super::refusal::{Lowered, unsupported};
use crate::clang::ast::{self, CType, Designator, ExprKind as C};
use crate::minic::*;
use crate::source::Span;

pub const NOT_STATIC: &str = "a static initialiser that is not a plain number or address";
const NO_ROOM: &str = "an initialiser for an empty struct or a flexible array";

/// A value in the shape of its C type.
#[derive(Clone)]
pub enum Shaped {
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
            false => unsupported(source.span, NOT_STATIC),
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
                    let unit = integer_in(unit.into(), notation, U32, source.span);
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
                    return unsupported(value.span, NO_ROOM);
                };
                path.push(step);
                part = self.part_type(step);
            }
            if matches!(part, CType::Array(_, 0))
                && !matches!(&value.kind, C::List(items) if items.is_empty())
            {
                return unsupported(value.span, NO_ROOM);
            }
            let start = self.out.len();
            let mut new = self.shaped(value, part)?;
            if path.iter().any(|step| step.first != step.last) {
                self.evaluate_once(&mut new);
            }
            self.keep_order(&mut shaped, &path, start);
            self.put(&mut shaped, &path, new, value.span)?;
            self.advance(&mut path);
        }
        Ok(shaped)
    }

    fn evaluate_once(&mut self, shaped: &mut Shaped) {
        match shaped {
            Shaped::Zero => {}
            Shaped::Value(value) => self.remove_calls_from(value),
            Shaped::Parts(parts) => parts.iter_mut().for_each(|part| self.evaluate_once(part)),
        }
    }

    /// C leaves the order of items open, but compilers evaluate them by position. So those before
    /// `path` stay ahead of the statements from `start` on, which the item there needs.
    fn keep_order(&mut self, mut shaped: &mut Shaped, path: &[Step], start: usize) {
        if self.out.len() == start {
            return;
        }
        let mut later = self.out.split_off(start);
        for step in path {
            let Shaped::Parts(parts) = shaped else {
                break;
            };
            for part in parts.iter_mut().take(step.first) {
                self.evaluate_before(part, &later);
            }
            let Some(inner) = parts.get_mut(step.first) else {
                break;
            };
            shaped = inner;
        }
        self.out.append(&mut later);
    }

    fn evaluate_before(&mut self, shaped: &mut Shaped, later: &[Stmt]) {
        match shaped {
            Shaped::Value(value) if value.contains_call() || self.may_change(later, value) => {
                *value = self.snapshot("item", value.clone())
            }
            Shaped::Parts(parts) => {
                for part in parts {
                    self.evaluate_before(part, later);
                }
            }
            _ => {}
        }
    }

    fn may_change(&self, statements: &[Stmt], value: &Expr) -> bool {
        let mut may_change = false;
        value.walk(&mut |part| match &part.kind {
            ExprKind::Read(read) if self.is_private(read) => walk_statements(
                statements,
                &mut |it| {
                    may_change |=
                        matches!(&it.kind, StmtKind::Assign(place, _) if place.kind == read.kind)
                },
            ),
            ExprKind::Read(_) => may_change = true,
            _ => {}
        });
        may_change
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
                    for (_, first) in member_path(self.cx.ast, *record, name).unwrap_or_default() {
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
}

fn is_text_for(value: &ast::Expr, ty: &CType) -> bool {
    matches!((&value.kind, ty), (C::String(_), CType::Array(element, _)) if element.is_integer())
}

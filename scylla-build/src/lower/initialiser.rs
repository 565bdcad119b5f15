//! Lowers the items of an initialiser, in the order in which compilers evaluate them.

use super::body::Builder;
use super::fold;
use super::refusal::{Lowered, unsupported};
use crate::clang::ast::{self, CType, ExprKind as C};
use crate::clang::items::{Item, Step, is_text_for};
use crate::minic::build::*;
use crate::minic::*;
use crate::source::Span;

pub const NOT_STATIC: &str = "a static initialiser that is not a plain number or address";

/// A value in the shape of its C type.
#[derive(Clone)]
pub enum Shaped {
    Zero,
    Value(Expr),
    /// Elements or members by position. Of a union's, at most one is not `Zero`.
    Parts(Vec<Shaped>),
}

impl Builder<'_, '_> {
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

    fn list(&mut self, list: &[ast::Initialiser], ty: &CType) -> Lowered<Shaped> {
        let mut shaped = Shaped::Zero;
        let items =
            (self.cx.ast.items(list, ty)).or_else(|(span, what)| unsupported(span, what))?;
        for Item { value, path, ty } in items {
            let start = self.out.len();
            let mut new = self.shaped(value, ty)?;
            if path.iter().any(|step| step.first != step.last) {
                self.evaluate_once(&mut new);
            }
            self.keep_order(&mut shaped, &path, start);
            self.put(&mut shaped, &path, new, value.span)?;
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
        if self.cx.ast.is_union(step.container) && parts.len() != step.last + 1 {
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

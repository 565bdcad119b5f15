//! Pointers that are a tag and an offset: each use becomes a `match` over the roots.

use std::collections::BTreeMap;

use super::Body;
use super::planned::origin;
use crate::minic::{self as c, ExprKind, Node};
use crate::plan::{Chooser, Site, Tag, Target, Value};
use crate::rust::generate::code::Emit;
use crate::rust::generate::frame::{Offset, Pointer};
use crate::rust::syntax::*;

/// The tags, grouped by the value that they stand for.
fn alike_tags(cases: &BTreeMap<Tag, Value>) -> Vec<Vec<Tag>> {
    let mut groups: Vec<Vec<Tag>> = Vec::new();
    for (&tag, value) in cases {
        match groups.iter_mut().find(|group| cases[&group[0]] == *value) {
            Some(group) => group.push(tag),
            None => groups.push(vec![tag]),
        }
    }
    groups
}

impl<'a> Body<'_, 'a> {
    /// Calls `build` for each combination of roots that `pointers` may have. It gives a value, or
    /// `None` if all that it makes is statements.
    pub fn by_cases(
        &mut self,
        pointers: &[&'a c::Expr],
        build: &mut dyn FnMut(&mut Self) -> Option<Expr>,
    ) -> Option<Expr> {
        let undecided = pointers.iter().find_map(|&pointer| {
            let read = origin(pointer);
            match (self.planned.value(read), &read.kind) {
                (Value::Either(cases), ExprKind::Read(place)) => Some((read, place, cases)),
                _ => None,
            }
        });
        let Some((read, place, cases)) = undecided else {
            return build(self);
        };
        let pair = self.slot(place);
        let mut arms: Vec<Arm> = Vec::new();
        for tags in alike_tags(cases) {
            self.planned.decide(read, tags[0], pair.clone());
            let (statements, value) = self.apart(|this| this.by_cases(pointers, build));
            self.planned.undecide();
            let body = Block {
                statements,
                tail: value.map(Box::new),
            };
            let at = arms.iter().take_while(|arm| arm.body != body).count();
            if at == arms.len() {
                arms.push(Arm {
                    patterns: Vec::new(),
                    body,
                });
            }
            for tag in tags {
                let pattern = self.types.choice_tag(tag);
                if !arms[at].patterns.contains(&pattern) {
                    arms[at].patterns.push(pattern);
                }
            }
        }
        let last = arms.pop()?;
        if arms.is_empty() {
            self.extend(last.body.statements);
            return last.body.tail.map(|value| *value);
        }
        let has_value = last.body.tail.is_some();
        arms.push(Arm {
            patterns: Vec::new(),
            ..last
        });
        let choice = Expr::Match(Box::new(field(pair, "0")), arms);
        if has_value {
            return Some(choice);
        }
        self.emit(choice);
        None
    }

    pub fn value_by_cases(
        &mut self,
        pointers: &[&'a c::Expr],
        mut build: impl FnMut(&mut Self) -> Expr,
    ) -> Expr {
        let value = self.by_cases(pointers, &mut |this| Some(build(this)));
        value.unwrap_or(Expr::Tuple(Vec::new()))
    }

    /// The variable or slot that holds a pointer, unless that is in heap memory.
    pub fn slot(&mut self, place: &'a c::Place) -> Expr {
        match self.planned.site(place) {
            Some(Site::Variable(local)) => Expr::Variable(self.frame.local(*local)),
            _ => {
                let position = self.position(place);
                self.frame.place(position, false)
            }
        }
    }

    /// The pair for `pointer`, which comes from `expr`.
    pub fn pair(&mut self, pointer: Pointer, expr: &c::Expr) -> Expr {
        let Pointer::At(_, position) = pointer else {
            return self.types.null_pair();
        };
        let tag = match self.planned.decision(expr) {
            Some(decision) => field(decision.pair.clone(), "0"),
            None => self.types.tag_from(Chooser::Store(expr.id())),
        };
        Expr::Tuple(vec![tag, position.flat().value()])
    }

    /// A choice among plain arrays of its pointee moves alike in each, so needs no `match`.
    fn moved_choice(&mut self, expr: &'a c::Expr) -> Option<Expr> {
        let ExprKind::Offset(pointer, direction, count) = &expr.kind else {
            return None;
        };
        let (value @ Value::Either(_), ExprKind::Read(place)) =
            (self.planned.value(pointer), &pointer.kind)
        else {
            return None;
        };
        let is_plain = |it: &Target| {
            it.location.level().is_some() && Some(it.location.ty()) == expr.ty.pointee()
        };
        if expr.contains_call()
            || !value.targets().all(is_plain)
            || !matches!(self.planned.value(expr), Value::Either(_))
        {
            return None;
        }
        let pair = self.slot(place);
        let count = self.distance(*direction, count);
        let offset = Offset::term(field(pair.clone(), "1"), true).plus(count);
        Some(Expr::Tuple(vec![field(pair, "0"), offset.value()]))
    }

    /// The pair of tag and offset for a pointer.
    pub fn chosen(&mut self, expr: &'a c::Expr) -> Expr {
        if let (Value::Either(_), ExprKind::Read(place)) = (self.planned.value(expr), &expr.kind) {
            return self.slot(place);
        }
        if let Some(moved) = self.moved_choice(expr) {
            return moved;
        }
        self.value_by_cases(&[expr], |this| {
            let pointer = this.pointer(expr);
            this.pair(pointer, expr)
        })
    }
}

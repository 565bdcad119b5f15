//! Pointers that are a tag and an offset: each use becomes a `match` over the roots.

use super::body::Body;
use super::offsets::Offset;
use super::pointers::Pointer;
use super::*;
use crate::minic::{ExprKind, Node, PlaceKind};
use crate::plan::{Site, Tag, Target, Value};

/// The case that is being generated for one read of a choice.
pub struct Decision {
    read: c::NodeId,
    tag: Tag,
    /// The pair of tag and offset.
    pub pair: Expr,
}

pub fn pair_ty() -> Ty {
    Ty::Tuple(vec![named("u32"), named("usize")])
}

pub fn tag_literal(plan: &Plan, tag: Tag) -> Expr {
    Expr::Int {
        value: plan.tags.number(tag).into(),
        notation: Notation::Decimal,
        suffix: Some("u32"),
    }
}

pub fn null_pair(plan: &Plan) -> Expr {
    Expr::Tuple(vec![tag_literal(plan, Tag::NULL), path("NULL")])
}

pub fn pointer_of(place: &c::Place) -> Option<&c::Expr> {
    match &place.base().kind {
        PlaceKind::Deref(pointer) => Some(pointer),
        _ => None,
    }
}

/// The expression that a pointer is derived from.
fn origin(pointer: &c::Expr) -> &c::Expr {
    match &pointer.kind {
        ExprKind::Cast(inner) | ExprKind::Offset(inner, ..) => origin(inner),
        ExprKind::AddressOf(place) => pointer_of(place).map_or(pointer, origin),
        _ => pointer,
    }
}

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
    pub fn decision(&self, pointer: &c::Expr) -> Option<&Decision> {
        self.decisions
            .iter()
            .find(|it| it.read == origin(pointer).id())
    }

    /// What the plan knows of a pointer, in the case that is being generated.
    pub fn planned(&self, pointer: &c::Expr) -> &'a Value {
        let value = self
            .variant
            .facts
            .values
            .get(pointer)
            .unwrap_or(&Value::Null);
        match value {
            Value::Either(cases) => self.decision(pointer).map_or(value, |it| &cases[&it.tag]),
            _ => value,
        }
    }

    pub fn site(&self, place: &c::Place) -> Option<&'a Site> {
        let site = self.variant.facts.sites.get(place)?;
        match (site, pointer_of(place)) {
            (Site::Either(cases), Some(pointer)) => {
                Some(self.decision(pointer).map_or(site, |it| &cases[&it.tag]))
            }
            _ => Some(site),
        }
    }

    /// Calls `build` for each combination of roots that `pointers` may have. It gives a value, or
    /// `None` if all that it makes is statements.
    pub fn by_cases(
        &mut self,
        pointers: &[&'a c::Expr],
        build: &mut dyn FnMut(&mut Self) -> Option<Expr>,
    ) -> Option<Expr> {
        let undecided = pointers.iter().find_map(|&pointer| {
            let read = origin(pointer);
            match (self.planned(read), &read.kind) {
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
            self.decisions.push(Decision {
                read: read.id(),
                tag: tags[0],
                pair: pair.clone(),
            });
            let (statements, value) = self.apart(|this| this.by_cases(pointers, build));
            self.decisions.pop();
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
                let pattern = tag_literal(self.plan, tag);
                if !arms[at].patterns.contains(&pattern) {
                    arms[at].patterns.push(pattern);
                }
            }
        }
        let mut last = arms.pop()?;
        if arms.is_empty() {
            self.output.append(&mut last.body.statements);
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

    /// The variable or slot that holds a pointer with a root.
    pub fn slot(&mut self, place: &'a c::Place) -> Expr {
        match self.site(place) {
            Some(Site::Variable(local)) => Expr::Variable(self.local(*local)),
            _ => {
                let position = self.position(place);
                self.place(position, false)
            }
        }
    }

    /// The pair for `pointer`, which comes from `expr`.
    pub fn pair(&mut self, pointer: Pointer, expr: &c::Expr) -> Expr {
        let Pointer::At(_, position) = pointer else {
            return null_pair(self.plan);
        };
        let tag = match self.decision(expr) {
            Some(decision) => field(decision.pair.clone(), "0"),
            None => tag_literal(
                self.plan,
                self.plan.tags.get(plan::Chooser::Store(expr.id())),
            ),
        };
        Expr::Tuple(vec![tag, position.flat().value()])
    }

    /// A choice among plain arrays of its pointee moves alike in each, so needs no `match`.
    fn moved_choice(&mut self, expr: &'a c::Expr) -> Option<Expr> {
        let ExprKind::Offset(pointer, direction, count) = &expr.kind else {
            return None;
        };
        let (value @ Value::Either(_), ExprKind::Read(place)) =
            (self.planned(pointer), &pointer.kind)
        else {
            return None;
        };
        let is_plain = |it: &Target| {
            it.location.level().is_some() && Some(it.location.ty()) == expr.ty.pointee()
        };
        if expr.contains_call()
            || !value.targets().all(is_plain)
            || !matches!(self.planned(expr), Value::Either(_))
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
        if let (Value::Either(_), ExprKind::Read(place)) = (self.planned(expr), &expr.kind) {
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

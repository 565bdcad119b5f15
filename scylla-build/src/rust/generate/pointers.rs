//! Pointers with a known root: their offsets, and the places and slices that those select.

use super::body::Body;
use super::offsets::Offset;
use super::types::number_name;
use super::*;
use crate::minic::{Direction, ExprKind, PlaceKind, Type};
use crate::plan::{Form, Location, Site, Step, Target, Value};

/// A pointer while it is being generated.
#[derive(Clone)]
pub enum Pointer<'a> {
    Null,
    At(&'a Target, Position),
    /// A `Ptr`, which may be a place that has to be cloned.
    Counted(Expr),
    Lost,
}

/// A location with the offsets that pick one of its objects.
#[derive(Clone)]
pub struct Position {
    pub location: Location,
    /// Outermost first. `a[i][j]` has two, and a pointer variable one for all its levels.
    segments: Vec<Segment>,
}

#[derive(Clone)]
struct Segment {
    levels: usize,
    offset: Offset,
}

impl Position {
    pub fn new(location: &Location, offset: Offset) -> Position {
        let segments = vec![Segment {
            levels: location.levels(),
            offset,
        }];
        Position {
            location: location.clone(),
            segments,
        }
    }

    /// The count of each level, innermost first.
    fn counts(&self) -> Vec<u64> {
        self.location
            .ancestors()
            .filter_map(Location::level)
            .collect()
    }

    fn run_levels(&self) -> usize {
        self.location
            .ancestors()
            .take_while(|it| it.level().is_some())
            .count()
    }

    pub fn terms_mut(&mut self) -> impl Iterator<Item = &mut Expr> {
        self.segments
            .iter_mut()
            .flat_map(|segment| segment.offset.terms_mut())
    }

    /// Removes the offset through the innermost `levels`, after `skipped` have been removed.
    fn pop(&mut self, counts: &[u64], skipped: usize, levels: usize) -> Offset {
        let (mut offset, mut taken) = (Offset::default(), 0);
        while let Some(mut segment) = self.segments.pop_if(|_| taken < levels) {
            let inner: u64 = counts[skipped..skipped + taken].iter().product();
            let wanted = levels - taken;
            if segment.levels > wanted {
                let (outer, rest) = segment
                    .offset
                    .split(counts[skipped + taken..skipped + levels].iter().product());
                self.segments.push(Segment {
                    levels: segment.levels - wanted,
                    offset: outer,
                });
                segment = Segment {
                    levels: wanted,
                    offset: rest,
                };
            }
            offset = segment.offset.times(inner).plus(offset);
            taken += segment.levels;
        }
        offset
    }

    /// The one offset through all levels.
    pub fn flat(mut self) -> Offset {
        match self.counts() {
            counts if counts.is_empty() => {
                self.segments.pop().map(|it| it.offset).unwrap_or_default()
            }
            counts => self.pop(&counts, 0, counts.len()),
        }
    }

    /// An index for each level that is left after `skipped`, innermost first.
    fn indices(mut self, skipped: usize) -> Vec<Expr> {
        let counts = self.counts();
        (skipped..counts.len())
            .map(|level| self.pop(&counts, level, 1).index())
            .collect()
    }

    fn advanced(mut self, distance: Offset) -> Position {
        if distance.is_zero() {
            return self;
        }
        let levels = self.run_levels();
        if self
            .segments
            .last()
            .is_some_and(|last| last.levels < levels)
        {
            let offset = self.pop(&self.counts(), 0, levels);
            self.segments.push(Segment { levels, offset });
        }
        if let Some(last) = self.segments.last_mut() {
            last.offset = std::mem::take(&mut last.offset).plus(distance);
        }
        self
    }

    /// The same address along another path: into or out of a first part, or as narrower numbers.
    pub fn converted(mut self, to: &Location, marked: bool) -> Position {
        if *to == self.location {
            return self;
        }
        let (mine, theirs) = (self.location.levels(), to.levels());
        let factor = match (self.location.step(), to.step()) {
            (Step::View(old), Step::View(new)) if mine == theirs => new / old,
            _ => to
                .ancestors()
                .filter_map(Location::level)
                .take(theirs.saturating_sub(mine))
                .product(),
        };
        if marked || theirs < mine {
            let offset = self.flat();
            let scale = |offset: Offset| {
                call(
                    "offsets::scale",
                    vec![offset.value(), usize_literal(factor)],
                )
            };
            return Position::new(
                to,
                if factor > 1 {
                    Offset::term(scale(offset), true)
                } else {
                    offset
                },
            );
        }
        match self.segments.last_mut() {
            Some(last) if mine == theirs => {
                last.offset = std::mem::take(&mut last.offset).times(factor)
            }
            _ => self.segments.push(Segment {
                levels: theirs - mine,
                offset: Offset::default(),
            }),
        }
        Position {
            location: to.clone(),
            segments: self.segments,
        }
    }
}

impl<'a> Body<'_, 'a> {
    pub fn pointer(&mut self, expr: &'a c::Expr) -> Pointer<'a> {
        match self.planned(expr) {
            Value::At(target) => Pointer::At(target, self.pointed_at(expr, target)),
            Value::Dynamic => Pointer::Counted(self.counted(expr)),
            value => {
                self.effects(expr);
                if *value == Value::Lost {
                    Pointer::Lost
                } else {
                    Pointer::Null
                }
            }
        }
    }

    fn inner_position(&mut self, expr: &'a c::Expr) -> Position {
        match self.pointer(expr) {
            Pointer::At(_, position) => position,
            _ => unreachable!("a pointer with a root comes only from another"),
        }
    }

    fn pointed_at(&mut self, expr: &'a c::Expr, target: &Target) -> Position {
        match &expr.kind {
            ExprKind::AddressOf(place) => self.position(place),
            ExprKind::Cast(operand) => self
                .inner_position(operand)
                .converted(&target.location, target.marked),
            ExprKind::Offset(pointer, direction, count) => {
                let position = self
                    .inner_position(pointer)
                    .converted(&target.location, target.marked);
                let count = self.count(count);
                let count = if *direction == Direction::Forward {
                    count
                } else {
                    count.negated()
                };
                self.moved(position, count, pointer.ty.pointee().unwrap_or(&Type::Void))
            }
            ExprKind::Read(place) => {
                let offset = if let Some(at) = target.fixed() {
                    self.effects(expr);
                    Offset::constant(at.into())
                } else if let Some(decision) = self.decision(expr) {
                    held_offset(field(decision.pair.clone(), "1"), target)
                } else if self.holder_form(place) == Some(Form::Choice) {
                    held_offset(field(self.slot(place), "1"), target)
                } else {
                    held_offset(self.slot(place), target)
                };
                Position::new(&target.location, offset)
            }
            _ => unreachable!("a call that returns a pointer stands alone"),
        }
    }

    fn moved(&self, position: Position, count: Offset, step: &Type) -> Position {
        let units = self.size_of(step) / self.size_of(position.location.ty()).max(1);
        position.advanced(count.times(units))
    }

    /// An index or a count of pointees, in which a negative number wraps.
    pub fn count(&mut self, count: &'a c::Expr) -> Offset {
        let signed = count.ty == Type::ISIZE;
        let term = match &count.kind {
            ExprKind::Literal(c::Literal::Int(value, _)) if value.abs() < 1 << 31 => {
                return Offset::constant(*value);
            }
            ExprKind::Cast(operand) if signed && operand.ty == Type::USIZE => self.value(operand),
            ExprKind::Cast(operand) if signed && matches!(operand.ty, Type::Int(_)) => {
                cast(self.value(operand), "usize")
            }
            _ if signed => cast(self.value(count), "usize"),
            _ => self.value(count),
        };
        Offset::term(self.settled("index", named("usize"), term), signed)
    }

    /// For a place whose site is `At`.
    pub fn position(&mut self, place: &'a c::Place) -> Position {
        let Some(Site::At(Target { location, .. })) = self.site(place) else {
            unreachable!("a place with a root is part of another");
        };
        match &place.kind {
            PlaceKind::Deref(pointer) => self.inner_position(pointer),
            PlaceKind::Field(base, index) => {
                let whole = self.position(base);
                let overlaid = *whole.location.ty() != base.ty;
                let position = whole.converted(location, false);
                match base.ty {
                    Type::Record(record) if overlaid => {
                        let offset = self.program.record(record).fields[*index].offset;
                        position.advanced(Offset::constant(
                            (offset / self.size_of(location.ty())).into(),
                        ))
                    }
                    _ => position,
                }
            }
            PlaceKind::Index(array, index) => {
                let whole = self.position(array);
                let overlaid = *whole.location.ty() != array.ty;
                let mut position = whole.converted(location, false);
                let count = self.count(index);
                match position.segments.last_mut() {
                    Some(last) if !overlaid => {
                        last.offset = count;
                        position
                    }
                    _ => self.moved(position, count, &place.ty),
                }
            }
            _ => Position::new(location, Offset::default()),
        }
    }

    /// The one object at `position`.
    pub fn place(&mut self, position: Position, mutable: bool) -> Expr {
        let mut trailing = position.segments.iter().rev();
        let flat = matches!(position.location.step(), Step::View(_))
            || position.run_levels() > 1 && trailing.next().is_some_and(|last| last.levels > 1);
        if flat {
            let (run, at) = self.run(position, mutable);
            return self.index(run, at.index(), mutable);
        }
        let location = position.location.clone();
        self.memory(&location, &mut position.indices(0).into_iter(), mutable)
    }

    /// All the contiguous objects around `position`, as an array or a slice, and the offset in it.
    pub fn run(&mut self, mut position: Position, mutable: bool) -> (Expr, Offset) {
        let (location, levels) = (position.location.clone(), position.run_levels());
        let at = position.pop(&position.counts(), 0, levels);
        let mut run = self.memory(
            location.run(),
            &mut position.indices(levels).into_iter(),
            mutable,
        );
        let number = location
            .parent()
            .filter(|_| matches!(location.step(), Step::View(_)));
        let dimensions = levels - usize::from(number.is_some());
        if dimensions == 0 {
            let from = if mutable {
                "core::slice::from_mut"
            } else {
                "core::slice::from_ref"
            };
            run = deref(generic_call(from, vec![self.lend(run, mutable)]));
        }
        for _ in 1..dimensions {
            run = deref(place_method(
                run,
                mutable,
                &flavoured("as_flattened", mutable),
                Vec::new(),
            ));
        }
        match number {
            Some(number) => (self.viewed(run, number.ty(), location.ty(), mutable), at),
            None => (run, at),
        }
    }

    fn viewed(&mut self, run: Expr, stored: &Type, seen: &Type, mutable: bool) -> Expr {
        if stored == seen {
            return run;
        }
        self.generator.needs_bytemuck = true;
        let view = call(
            &flavoured("bytemuck::cast_slice", mutable),
            vec![self.lend(run, mutable)],
        );
        deref(view.with_types(vec![named(number_name(stored)), named(number_name(seen))]))
    }

    /// The objects from `position` on: `count` of them, or all.
    pub fn slice(&mut self, position: Position, count: Option<Offset>, mutable: bool) -> Expr {
        let (run, at) = self.run(position, mutable);
        self.part(run, at, count, mutable)
    }

    pub fn part(&mut self, run: Expr, at: Offset, count: Option<Offset>, mutable: bool) -> Expr {
        let start = (!at.is_zero()).then(|| at.clone().index());
        match (start, count) {
            (None, None) => run,
            (start, Some(count))
                if at.as_constant().is_none() && start.as_ref().is_some_and(is_long) =>
            {
                let rest = self.index(run, range(start, None), mutable);
                self.index(rest, range(None, Some(count.index())), mutable)
            }
            (start, count) => self.index(
                run,
                range(start, count.map(|count| at.plus(count).index())),
                mutable,
            ),
        }
    }

    /// The bytes of the numbers around `position`, and its offset in them.
    pub fn byte_run(&mut self, mut position: Position, mutable: bool) -> (Expr, Offset) {
        let unit = self.size_of(position.location.ty());
        if let (Step::View(count), Some(number)) =
            (position.location.step(), position.location.parent())
        {
            let bytes = number.view(count * unit, Type::U8);
            position = position.converted(&bytes, false);
            return self.run(position, mutable);
        }
        let stored = position.location.ty().clone();
        let (run, at) = self.run(position, mutable);
        (
            self.viewed(run, &stored, &Type::U8, mutable),
            at.times(unit),
        )
    }

    pub fn bytes(&mut self, position: Position, count: Option<Offset>, mutable: bool) -> Expr {
        let (run, at) = self.byte_run(position, mutable);
        self.part(run, at, count, mutable)
    }

    /// What a variable or a slot of this form holds for `pointer`.
    pub fn held(&mut self, pointer: Pointer, ty: &Type, form: &Form) -> Expr {
        match (pointer, form) {
            (Pointer::Counted(pointer), _) => counted::owned(pointer),
            (Pointer::At(target, position), Form::Owner(shape)) => {
                self.take_box(target, position, shape)
            }
            (Pointer::At(target, position), Form::Owners(shapes)) => {
                let memory = self.variant.key.box_at(target);
                let part = |shape: &plan::Shape| match memory
                    .as_ref()
                    .is_some_and(|it| *it.ty() == shape.ty)
                {
                    true => self.take_box(target, position.clone(), shape),
                    false => none(),
                };
                Expr::Tuple(shapes.iter().map(part).collect())
            }
            (Pointer::At(_, position), _) => position.flat().value(),
            (Pointer::Null | Pointer::Lost, _) => self.generator.zero(ty, form),
        }
    }

    /// `None` for a place behind a null pointer.
    fn holder_form(&self, place: &c::Place) -> Option<Form> {
        match self.site(place)? {
            Site::Variable(local) => Some(self.variant.locals.slot(*local)),
            Site::At(slot) => Some(self.form(&slot.location)),
            Site::Counted | Site::Either(_) => Some(Form::Dynamic),
            Site::Nowhere => None,
        }
    }

    pub fn assign_pointer(&mut self, place: &'a c::Place, value: &'a c::Expr) {
        let Some(form) = self.holder_form(place) else {
            self.effects(value);
            return self.write(place, usize_literal(0), &Form::Offset);
        };
        let pointer = match value.without_casts().kind {
            ExprKind::Call(..) | ExprKind::Memory(..) => self.produced(value),
            _ if form == Form::Choice => {
                let pair = self.chosen(value);
                return self.write(place, pair, &form);
            }
            _ => self.pointer(value),
        };
        if form == Form::Choice {
            let pair = self.pair(pointer, value);
            return self.write(place, pair, &form);
        }
        if let (Pointer::At(target, _), Some(Site::At(slot)), true) =
            (&pointer, self.site(place), form.is_owner())
            && self
                .variant
                .key
                .box_at(target)
                .is_some_and(|it| it.parent() == Some(&slot.location))
        {
            return;
        }
        if let (Pointer::At(target, _), Some(&Site::Variable(local))) = (&pointer, self.site(place))
            && local.index() >= self.function.parameter_count
            && target.position == plan::Position::Forward
            && target.location.levels() == 1
            && !target.may_be_null()
        {
            let element = self.generator.ty(
                target.location.ty(),
                &self.form(&target.location.innermost()),
            );
            let variable = self.local(local);
            self.sliceable.push((variable, element));
        }
        if !matches!(pointer, Pointer::Lost) {
            let value = self.held(pointer, &place.ty, &form);
            self.write(place, value, &form);
        }
    }
}

/// The offset in a variable or a slot.
pub fn held_offset(holder: Expr, target: &Target) -> Offset {
    Offset::term(holder, target.position == plan::Position::Any)
}

/// Whether an index is better written once than twice.
fn is_long(index: &Expr) -> bool {
    !matches!(index, Expr::Variable(_) | Expr::Path(_))
}

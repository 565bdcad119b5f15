//! Pointer expressions: conversions, arithmetic and comparisons.

use super::layout::Measure;
use super::*;

impl<'a> Interpreter<'_, 'a> {
    /// Never `Lost`.
    pub(super) fn pointer(&mut self, expr: &'a Expr) -> Value {
        let pointee = expr.ty.pointee().unwrap_or(&Type::Void);
        let value = match &expr.kind {
            ExprKind::Read(place) => {
                let site = self.accessed(place);
                match self.load(&site) {
                    Value::Lost => self.widen(&site),
                    value => value,
                }
            }
            ExprKind::AddressOf(place) => self.site(place).address(),
            ExprKind::Cast(operand) => {
                let value = self.pointer(operand);
                self.convert(value, pointee)
            }
            ExprKind::Offset(pointer, direction, count) => {
                self.evaluate(count);
                let value = self.pointer(pointer);
                self.each_target(value, &mut |this, target| {
                    this.offset(target, pointee, *direction, count)
                })
            }
            _ => Value::Null,
        };
        for target in value.targets() {
            self.touch(&target.location);
            self.pointed_at.push(target.location.clone());
        }
        self.facts.values.set(expr, value.clone());
        value
    }

    pub(super) fn assign_pointer(&mut self, place: &'a Place, expr: &'a Expr) {
        let source = expr.without_casts();
        let value = match (&place.kind, &source.kind) {
            (&PlaceKind::Local(local), ExprKind::Call(..) | ExprKind::Memory(..)) => {
                let value = match &source.kind {
                    ExprKind::Memory(op, arguments) => self.allocate(local, *op, arguments),
                    _ => self.call(source, Some(local)),
                };
                self.facts.values.set(source, value.clone());
                match expr.ty.pointee().filter(|_| source.id() != expr.id()) {
                    Some(pointee) => self.convert(value, pointee),
                    None => value,
                }
            }
            // Copying a lost pointer is no use of it.
            (&PlaceKind::Local(local), ExprKind::Read(from))
                if source.id() == expr.id()
                    && !self.addressed[local.index()]
                    && self.locals.slot(local) == Form::Offset =>
            {
                let site = self.accessed(from);
                let value = self.load(&site);
                if let Some(target) = value.target().filter(|target| target.absent) {
                    self.touch(&target.location);
                }
                value
            }
            _ => self.pointer(expr),
        };
        self.facts.values.set(expr, value.clone());
        let site = self.accessed(place);
        self.store(site, value, Chooser::Store(expr.id()));
    }

    /// A conversion that makes no sense yet is left for the use to object to: most are undone.
    fn convert(&mut self, value: Value, ty: &Type) -> Value {
        self.each_target(value, &mut |this, target| this.converted(target, ty))
    }

    fn converted(&mut self, mut target: Target, ty: &Type) -> Value {
        if ty == &Type::Void || ty == target.location.ty() {
            return Value::At(target);
        }
        if let Some(outer) = self.enclosing(&target, ty) {
            target.location = outer;
            return Value::At(target);
        }
        let mut inner = target.clone();
        while inner.location.ty() != ty {
            inner.location = match *inner.location.ty() {
                Type::Array(_, count @ 1..) => {
                    inner.position = inner.position.scaled(count);
                    inner.location.element().unwrap_or(inner.location)
                }
                Type::Record(record)
                    if matches!(ty, Type::Record(_))
                        && !self.program.record(record).fields.is_empty() =>
                {
                    let first = crate::analysis::FieldId { record, index: 0 };
                    inner.location.field(first, self.program)
                }
                _ => break,
            };
            if inner.location.run() == target.location.run() || inner.location.ty() == ty {
                target = inner.clone();
            }
        }
        if let Type::Record(record) = *ty.innermost()
            && target.location.ty().is_number()
        {
            self.view_as_struct(&target.location, record);
        }
        Value::At(self.fit(target, self.program.size_of(ty)))
    }

    /// The object of type `ty` that starts where `target` points.
    fn enclosing(&self, target: &Target, ty: &Type) -> Option<Location> {
        let mut location = &target.location;
        while location.ty() != ty {
            match location.step() {
                Step::Field(field) if field.of(self.program).offset == 0 => {}
                Step::Element(_) | Step::View(_) if target.position == Position::START => {}
                _ => return None,
            }
            location = location.parent()?;
        }
        Some(location.clone())
    }

    /// Views numbers as narrower ones, if need be, so that `bytes` is a whole count of them.
    pub(super) fn fit(&self, mut target: Target, bytes: u64) -> Target {
        let unit = self.program.size_of(target.location.ty());
        if !target.location.ty().is_number() || bytes.is_multiple_of(unit) {
            return target;
        }
        let narrow = 1 << bytes.trailing_zeros();
        let number = match (target.location.step(), target.location.parent()) {
            (Step::View(_), Some(number)) => number,
            _ => &target.location,
        };
        let ty = Type::Int(match narrow {
            1 => IntType::U8,
            2 => IntType::U16,
            4 => IntType::U32,
            _ => IntType::U64,
        });
        target.location = number.view(self.program.size_of(number.ty()) / narrow, ty);
        target.position = target.position.scaled(unit / narrow);
        target
    }

    fn offset(
        &mut self,
        target: Target,
        pointee: &Type,
        direction: Direction,
        count: &Expr,
    ) -> Value {
        let constant = self.constant(count).map(|count| match direction {
            Direction::Forward => count,
            Direction::Backward => -count,
        });
        let size = self.program.size_of(pointee);
        let Some(mut moved) = self.advance(target, size, constant) else {
            return Value::Counted;
        };
        if constant.is_none() && (direction == Direction::Backward || count.ty == Type::ISIZE) {
            moved.position = Position::Any;
        }
        Value::At(moved)
    }

    /// Moves by `count` steps of `bytes`. `None` means that the memory had to be demoted.
    pub(super) fn advance(
        &mut self,
        target: Target,
        bytes: u64,
        count: Option<i128>,
    ) -> Option<Target> {
        let mut target = self.fit(target, bytes);
        if count == Some(0) || bytes == 0 {
            return Some(target);
        }
        let unit = self.program.size_of(target.location.ty());
        if target.location.level().is_none() || !bytes.is_multiple_of(unit) {
            self.demote(
                &target.location,
                "a pointer moves through it in steps that are not its elements",
            );
            return None;
        }
        let distance = count.map(|count| count.saturating_mul((bytes / unit).into()));
        target.position = target.position.moved(distance);
        Some(target)
    }

    pub(super) fn compare(
        &mut self,
        op: CompareOp,
        left: &'a Expr,
        right: &'a Expr,
    ) -> (Option<State>, Option<State>) {
        let sides = [self.pointer(left), self.pointer(right)];
        let (equal, unequal) = match (op, &sides) {
            (CompareOp::Equal | CompareOp::NotEqual, [Value::Null, Value::Null]) => {
                (self.suspend(), None)
            }
            (CompareOp::Equal | CompareOp::NotEqual, [Value::At(target), Value::Null]) => {
                let null = self.state_if_null(left).filter(|_| target.may_be_null());
                self.learn_not_null(left);
                (null, self.suspend())
            }
            (CompareOp::Equal | CompareOp::NotEqual, [Value::Either(_), Value::Null]) => {
                let null = self.snapshot();
                self.learn_not_null(left);
                (null, self.suspend())
            }
            _ => {
                self.measure(&sides, Measure::Order);
                (self.snapshot(), self.suspend())
            }
        };
        match op {
            CompareOp::NotEqual => (unequal, equal),
            _ => (equal, unequal),
        }
    }

    pub(super) fn learn_not_null(&mut self, pointer: &Expr) {
        let place = match &pointer.kind {
            ExprKind::Cast(inner) | ExprKind::Offset(inner, ..) => {
                return self.learn_not_null(inner);
            }
            ExprKind::Read(place) => place,
            _ => return,
        };
        let known = match self.facts.sites.get(place) {
            Some(Site::Variable(local)) => self.state.locals.get_mut(local),
            Some(Site::At(slot)) if slot.location.levels() == 0 => {
                self.state.slots.0.get_mut(&slot.location)
            }
            _ => None,
        };
        let Some(known) = known else { return };
        let target = known.target().filter(|it| it.absent);
        let present = target
            .and_then(|it| it.location.innermost_optional())
            .cloned();
        if let Value::Either(cases) = known {
            cases.remove(&Tag::NULL);
        }
        for target in known.targets_mut() {
            *target = target.clone().not_null();
        }
        // Its copies are null only when the same new memory is missing.
        let Some(block) = present.filter(|it| matches!(it.step(), Step::Object(Object::Block(_))))
        else {
            return;
        };
        for target in self.state.locals.values_mut().flat_map(Value::targets_mut) {
            target.absent &= target.location.innermost_optional() != Some(&block);
        }
    }
}

//! The object, the slice or the bytes that a position selects.

use super::Frame;
use super::offsets::Offset;
use super::positions::Position;
use crate::minic::Type;
use crate::plan::{Shape, Step};
use crate::rust::generate::literals::number_name;
use crate::rust::syntax::*;

impl Frame<'_, '_> {
    /// The one object at `position`.
    pub fn place(&mut self, position: Position, mutable: bool) -> Expr {
        if matches!(position.location.step(), Step::View(_)) || position.crosses_rows() {
            let (run, at) = self.run(position, mutable);
            return self.index(run, at.index(), mutable);
        }
        let location = position.location.clone();
        self.memory(&location, &mut position.indices(0).into_iter(), mutable)
    }

    /// All the contiguous objects around `position`, as an array or a slice, and the offset in it.
    pub fn run(&mut self, mut position: Position, mutable: bool) -> (Expr, Offset) {
        let (location, levels) = (position.location.clone(), position.run_levels());
        let at = position.pop_run();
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
            run = deref(generic_call(
                slice_from(mutable),
                vec![self.lend_exactly(run, mutable)],
            ));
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
        self.generator.output.needs.bytemuck = true;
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

    /// A reference of this shape to what is at `position`. A slice has `count` objects, or all.
    pub fn reference_to(
        &mut self,
        position: Position,
        shape: &Shape,
        count: Option<Offset>,
        mutable: bool,
    ) -> Expr {
        let place = match shape.is_slice() {
            true => self.slice(position, count, mutable),
            false => self.place(position, mutable),
        };
        some_if(shape.optional, self.lend(place, mutable))
    }

    /// The objects of `run` from `at` on: `count` of them, or all.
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
        let unit = self.types.program.size_of(position.location.ty());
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
}

/// Whether an index is better written once than twice.
fn is_long(index: &Expr) -> bool {
    !matches!(index, Expr::Variable(_) | Expr::Path(_))
}

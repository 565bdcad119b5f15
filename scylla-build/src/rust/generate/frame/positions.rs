//! The arithmetic between one offset through nested arrays and an index for each of their levels.

use super::offsets::Offset;
use crate::plan::{self, Location, Step, Target};
use crate::rust::syntax::*;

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

    /// How many levels a pointer here can move through.
    pub fn run_levels(&self) -> usize {
        self.location
            .ancestors()
            .take_while(|it| it.level().is_some())
            .count()
    }

    pub fn terms_mut(&mut self) -> Vec<&mut Expr> {
        let mut terms = Vec::new();
        for segment in &mut self.segments {
            terms.extend(segment.offset.terms_mut());
        }
        terms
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

    /// Removes the offset within the run.
    pub fn pop_run(&mut self) -> Offset {
        self.pop(&self.counts(), 0, self.run_levels())
    }

    /// Whether one offset counts through several levels of the run, so that it is best flattened.
    pub fn crosses_rows(&self) -> bool {
        self.run_levels() > 1 && self.segments.last().is_some_and(|last| last.levels > 1)
    }

    /// Whether one offset counts through the run and the array around it. The end of the last run
    /// is then outside that array.
    pub fn crosses_runs(&self) -> bool {
        let levels = self.run_levels();
        let mut inside = 0;
        self.segments.iter().rev().any(|segment| {
            let before = inside;
            inside += segment.levels;
            before < levels && levels < inside
        })
    }

    /// For a position that has just been converted to the first element of an array.
    pub fn with_last_index(mut self, index: Offset) -> Position {
        if let Some(last) = self.segments.last_mut() {
            last.offset = index;
        }
        self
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
    pub fn indices(mut self, skipped: usize) -> Vec<Expr> {
        let counts = self.counts();
        (skipped..counts.len())
            .map(|level| self.pop(&counts, level, 1).index())
            .collect()
    }

    pub fn advanced(mut self, distance: Offset) -> Position {
        if distance.is_zero() {
            return self;
        }
        let levels = self.run_levels();
        if self
            .segments
            .last()
            .is_some_and(|last| last.levels < levels)
        {
            let offset = self.pop_run();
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
            let mut offset = self.flat();
            if factor > 1 {
                let arguments = vec![offset.value(), usize_literal(factor)];
                offset = Offset::term(call("offsets::scale", arguments), true);
            }
            return Position::new(to, offset);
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

/// The offset in a variable or a slot.
pub fn held_offset(held: Expr, target: &Target) -> Offset {
    Offset::term(held, target.displacement == plan::Displacement::Any)
}

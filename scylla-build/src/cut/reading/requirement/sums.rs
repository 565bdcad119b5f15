//! Amounts in terms of one argument, and the values that loops run through.

/// A number that is known when a call is made.
#[derive(Clone, Copy, PartialEq)]
pub enum Count {
    /// An argument, or 0 if that is negative.
    Argument(usize),
    /// An argument, converted to `size_t`.
    Size(usize),
    /// The length of the string that is being measured.
    Length,
}

/// `factor * count + constant`, where the factor is not negative.
#[derive(Clone, Copy, PartialEq)]
pub struct Sum {
    pub count: Option<Count>,
    pub factor: i128,
    pub constant: i128,
}

/// Keeps every product far from overflow.
const LARGEST: i128 = 1 << 31;

impl Sum {
    pub fn constant(constant: i128) -> Sum {
        Sum {
            count: None,
            factor: 0,
            constant,
        }
    }

    pub fn as_constant(self) -> Option<i128> {
        self.count.is_none().then_some(self.constant)
    }

    /// `self + times * other`
    pub fn add(self, times: i128, other: Sum) -> Option<Sum> {
        if self.count.zip(other.count).is_some_and(|(a, b)| a != b) {
            return None;
        }
        let sum = Sum {
            count: self.count.or(other.count),
            factor: self.factor.checked_add(times.checked_mul(other.factor)?)?,
            constant: self
                .constant
                .checked_add(times.checked_mul(other.constant)?)?,
        };
        ((0..LARGEST).contains(&sum.factor) && sum.constant.abs() < LARGEST).then_some(sum)
    }
}

/// How a value changes from one turn of the loops around it to the next.
#[derive(Clone, Copy, PartialEq)]
pub enum Trend {
    Fixed,
    Rising,
    Falling,
    /// So it need never be as high as its bound.
    Mixed,
}

#[derive(Clone, Copy, PartialEq)]
pub struct Range {
    /// `None` for an argument that may be negative.
    pub lowest: Option<i128>,
    pub highest: Sum,
    pub trend: Trend,
}

impl Range {
    pub fn constant(value: i128) -> Range {
        Range {
            lowest: Some(value),
            highest: Sum::constant(value),
            trend: Trend::Fixed,
        }
    }

    pub fn of(count: Count, lowest: Option<i128>) -> Range {
        let highest = Sum {
            count: Some(count),
            factor: 1,
            constant: 0,
        };
        Range {
            lowest,
            highest,
            trend: Trend::Fixed,
        }
    }

    pub fn as_constant(self) -> Option<i128> {
        self.highest
            .as_constant()
            .filter(|_| self.trend == Trend::Fixed)
    }

    /// The count, if this is nothing but that.
    pub fn as_count(self) -> Option<Count> {
        self.highest
            .count
            .filter(|&it| self == Range::of(it, self.lowest))
    }

    /// `self + times * other`
    pub fn add(self, times: i128, other: Range) -> Option<Range> {
        let (mut lowest, mut highest, mut trend) = (other.lowest?, other.highest, other.trend);
        if times < 0 {
            (lowest, highest) = (highest.as_constant()?, Sum::constant(lowest));
            trend = match trend {
                Trend::Rising => Trend::Falling,
                Trend::Falling => Trend::Rising,
                other => other,
            };
        }
        Some(Range {
            lowest: Some(self.lowest?.checked_add(times.checked_mul(lowest)?)?),
            highest: self.highest.add(times, highest)?,
            trend: match (self.trend, trend) {
                (Trend::Fixed, only) | (only, Trend::Fixed) => only,
                (one, other) if one == other => one,
                _ => Trend::Mixed,
            },
        })
    }
}

/// The number of bytes from a pointer to the end of something that is reached through it.
#[derive(Clone, Copy, PartialEq)]
pub struct End {
    pub bytes: Sum,
    /// Nothing is reached if the count is 0.
    pub needs_a_turn: bool,
}

impl End {
    pub fn constant(bytes: u64) -> End {
        End {
            bytes: Sum::constant(bytes.into()),
            needs_a_turn: false,
        }
    }

    /// Just after the terminator.
    pub const OF_TEXT: End = End {
        bytes: Sum {
            count: Some(Count::Length),
            factor: 1,
            constant: 1,
        },
        needs_a_turn: false,
    };

    /// Whether `other` is never further.
    pub fn covers(self, other: End) -> bool {
        let at_zero = |it: End| {
            if it.needs_a_turn {
                0
            } else {
                it.bytes.constant
            }
        };
        let at_one = |it: End| it.bytes.factor + it.bytes.constant;
        if self.bytes.count != other.bytes.count {
            return other.bytes.factor == 0 && other.bytes.constant <= at_zero(self);
        }
        other.bytes.factor <= self.bytes.factor
            && at_zero(other) <= at_zero(self)
            && at_one(other) <= at_one(self)
    }
}

//! What is known of a pointer at one point of a function.

use std::collections::BTreeMap;

use super::Location;

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Value {
    Null,
    At(Target),
    /// `Null` or `At`, according to a tag that it carries.
    Either(BTreeMap<Tag, Value>),
    /// A heap pointer, which can point anywhere in heap memory.
    InHeap,
    /// It has no one root, or its root is gone. That is harmless until it is used.
    Lost,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Tag(pub u32);

impl Tag {
    pub const NULL: Tag = Tag(0);
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Target {
    pub location: Location,
    pub displacement: Displacement,
    /// It is null when its offset is the `NULL` marker.
    pub marked: bool,
    /// It is null when the innermost `Option` on its path is `None`.
    pub absent: bool,
    /// It is in a field that never moves from the start, which is worth remembering.
    pub stays: bool,
}

/// What is known of an offset.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Displacement {
    Exactly(u64),
    /// It has only ever moved away from the start.
    Forward,
    /// It may be before the start, so its arithmetic wraps.
    Any,
}

impl Displacement {
    pub const START: Displacement = Displacement::Exactly(0);

    pub fn join(self, other: Displacement) -> Displacement {
        match self == other {
            true => self,
            false => self.max(other).max(Displacement::Forward),
        }
    }

    pub fn scaled(self, factor: u64) -> Displacement {
        match self {
            Displacement::Exactly(at) => Displacement::at(i128::from(at) * i128::from(factor)),
            other => other,
        }
    }

    /// `None` is an unknown distance forwards.
    pub fn moved(self, distance: Option<i128>) -> Displacement {
        match (self, distance) {
            (Displacement::Exactly(at), Some(by)) => {
                Displacement::at(i128::from(at).saturating_add(by))
            }
            (_, Some(by)) if by < 0 => Displacement::Any,
            (known, _) => known.max(Displacement::Forward),
        }
    }

    fn at(offset: i128) -> Displacement {
        match i32::try_from(offset) {
            Ok(offset @ 0..) => Displacement::Exactly(offset as u64),
            _ => Displacement::Any,
        }
    }
}

impl Target {
    pub fn start(location: Location) -> Target {
        Target {
            location,
            displacement: Displacement::START,
            marked: false,
            absent: false,
            stays: false,
        }
    }

    pub fn may_be_null(&self) -> bool {
        self.marked || self.absent
    }

    /// The offset, when no variable has to be read for it.
    pub fn fixed(&self) -> Option<u64> {
        match self.displacement {
            Displacement::Exactly(at) if !self.marked => Some(at),
            _ => None,
        }
    }

    pub fn not_null(self) -> Target {
        Target {
            marked: false,
            absent: false,
            ..self
        }
    }

    /// Forgets an exact displacement, which would only multiply variants and rounds.
    pub fn blurred(mut self) -> Target {
        if self.location.levels() > 0 && !self.stays {
            self.displacement = self.displacement.max(Displacement::Forward);
        }
        self
    }
}

impl Value {
    pub fn target(&self) -> Option<&Target> {
        match self {
            Value::At(target) => Some(target),
            _ => None,
        }
    }

    /// Every place that it may point at.
    pub fn targets(&self) -> impl Iterator<Item = &Target> {
        let mut cases = self.cases();
        std::iter::from_fn(move || {
            loop {
                if let (_, Value::At(target)) = cases.next()? {
                    return Some(target);
                }
            }
        })
    }

    /// What it may be, and under which tag if it has one.
    pub fn cases(&self) -> impl Iterator<Item = (Option<Tag>, &Value)> {
        let (mut tagged, mut only) = match self {
            Value::Either(cases) => (Some(cases.iter()), None),
            only => (None, Some(only)),
        };
        std::iter::from_fn(move || match &mut tagged {
            Some(cases) => cases.next().map(|(&tag, value)| (Some(tag), value)),
            None => Some((None, only.take()?)),
        })
    }

    pub fn targets_mut(&mut self) -> Vec<&mut Target> {
        match self {
            Value::At(target) => vec![target],
            Value::Either(cases) => {
                let mut targets = Vec::new();
                for case in cases.values_mut() {
                    targets.append(&mut case.targets_mut());
                }
                targets
            }
            _ => Vec::new(),
        }
    }

    pub fn blurred(mut self) -> Value {
        for target in self.targets_mut() {
            *target = target.clone().blurred();
        }
        self
    }

    /// Without its tag, if that would not tell which root it has.
    pub fn untagged(self) -> Value {
        let Value::Either(cases) = &self else {
            return self;
        };
        let mut joined: Option<Value> = None;
        for case in cases.values() {
            joined = Some(joined.as_ref().unwrap_or(case).join(case));
        }
        joined
            .filter(|joined| *joined != Value::Lost)
            .unwrap_or(self)
    }

    pub fn join(&self, other: &Value) -> Value {
        match (self, other) {
            _ if self == other => self.clone(),
            (Value::InHeap, _) | (_, Value::InHeap) => Value::InHeap,
            (Value::Null, Value::At(target)) | (Value::At(target), Value::Null) => {
                Value::At(Target {
                    marked: true,
                    ..target.clone()
                })
            }
            (Value::At(one), Value::At(other)) if one.location == other.location => {
                Value::At(Target {
                    location: one.location.clone(),
                    displacement: one.displacement.join(other.displacement),
                    marked: one.marked || other.marked,
                    absent: one.absent || other.absent,
                    stays: one.stays && other.stays,
                })
            }
            (Value::Null, Value::Either(_)) => other.join(self),
            (Value::Either(_), Value::Null) => {
                self.join(&Value::Either(BTreeMap::from([(Tag::NULL, Value::Null)])))
            }
            (Value::Either(mine), Value::Either(theirs)) => {
                let mut cases = mine.clone();
                for (&tag, value) in theirs {
                    let case = cases.entry(tag).or_insert(value.clone());
                    *case = case.join(value);
                    if *case == Value::Lost {
                        return Value::Lost;
                    }
                }
                Value::Either(cases)
            }
            _ => Value::Lost,
        }
    }

    /// The same pointer, with `old` in its path replaced by `new`.
    pub fn rebased(mut self, old: &Location, new: &Location) -> Value {
        for target in self.targets_mut() {
            if let Some(location) = target.location.rebase(old, new) {
                target.location = location;
            }
        }
        self
    }

    pub fn points_into(&self, memory: &Location) -> bool {
        self.targets()
            .any(|target| target.location.is_within(memory))
    }
}

//! Classes of places in memory, kept in a union-find. All that the places of one class hold point
//! into one other class.

use std::collections::{BTreeMap, BTreeSet};
use std::mem::take;

use petgraph::unionfind::UnionFind;

use super::Allocation;
use crate::analysis::FieldId;
use crate::fixpoint::reachable;
use crate::minic::{Program, RecordId, Type};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Class(usize);

/// What the places of a class are used as. The elements of an array are one place.
#[derive(Clone, Copy, Default, PartialEq)]
enum Layout {
    #[default]
    Unused,
    Scalar,
    Record(RecordId),
    /// Several of those. Each field is then the class itself.
    Collapsed,
}

impl Layout {
    fn join(self, other: Layout) -> Layout {
        match (self, other) {
            (Layout::Unused, only) | (only, Layout::Unused) => only,
            _ if self == other => self,
            _ => Layout::Collapsed,
        }
    }
}

/// Some places of a class are fields of the places of another.
struct Membership {
    container: Class,
    bytes: u64,
    is_array: bool,
}

#[derive(Default)]
struct Places {
    allocations: Vec<Allocation>,
    layout: Layout,
    fields: BTreeMap<FieldId, Class>,
    memberships: Vec<Membership>,
    content: Option<Class>,
    /// The most bytes that one access takes.
    widest_access: u64,
    /// A pointer to them is moved.
    is_walked: bool,
    /// A value of pointer type leads here, and not only a number.
    is_pointed_at: bool,
    /// The classes to unify with this one if it is ever pointed at.
    pending: Vec<Class>,
}

impl Places {
    /// Whether an access may leave a member for another part of its struct.
    fn overruns(&self, member: &Membership) -> bool {
        self.widest_access > member.bytes
            || self.is_walked && (!member.is_array || self.layout == Layout::Collapsed)
    }
}

#[derive(Default)]
pub struct Classes {
    sets: UnionFind<usize>,
    /// Empty for all but the representative of each set.
    places: Vec<Places>,
    to_unify: Vec<(Class, Class)>,
}

impl Classes {
    pub fn fresh(&mut self) -> Class {
        self.places.push(Places::default());
        Class(self.sets.new_set())
    }

    pub fn allocate(&mut self, allocation: Allocation) -> Class {
        let class = self.fresh();
        self.places[class.0].allocations.push(allocation);
        class
    }

    fn places(&mut self, class: Class) -> &mut Places {
        &mut self.places[self.sets.find_mut(class.0)]
    }

    /// What the scalars that are kept in `class` point at.
    pub fn content(&mut self, class: Class) -> Class {
        self.use_as(class, Layout::Scalar);
        self.places(class).content.unwrap_or_else(|| {
            let content = self.fresh();
            *self.places(class).content.insert(content)
        })
    }

    pub fn field(&mut self, class: Class, field: FieldId, program: &Program) -> Class {
        self.use_as(class, Layout::Record(field.record));
        let places = self.places(class);
        if places.layout == Layout::Collapsed {
            return class;
        }
        if let Some(&known) = places.fields.get(&field) {
            return known;
        }
        let (member, ty) = (self.fresh(), &field.of(program).ty);
        self.places(member).memberships.push(Membership {
            container: class,
            // A flexible array has no size, but has room for its elements.
            bytes: program.size_of(ty).max(program.size_of(ty.innermost())),
            is_array: matches!(ty, Type::Array(..)),
        });
        self.places(class).fields.insert(field, member);
        member
    }

    fn use_as(&mut self, class: Class, layout: Layout) {
        let places = self.places(class);
        let joined = places.layout.join(layout);
        if places.layout != joined {
            places.layout = joined;
            self.settle(class);
        }
    }

    pub fn collapse(&mut self, class: Class) {
        self.use_as(class, Layout::Collapsed);
    }

    /// This many bytes are used from where a pointer points.
    pub fn access(&mut self, class: Class, bytes: u64) {
        let places = self.places(class);
        if bytes > places.widest_access {
            places.widest_access = bytes;
            self.settle(class);
        }
    }

    pub fn walk(&mut self, class: Class) {
        if !std::mem::replace(&mut self.places(class).is_walked, true) {
            self.settle(class);
        }
    }

    pub fn point_at(&mut self, class: Class) {
        if !std::mem::replace(&mut self.places(class).is_pointed_at, true) {
            self.settle(class);
        }
    }

    pub fn unify(&mut self, one: Class, other: Class) {
        self.to_unify.push((one, other));
        self.unify_all();
    }

    /// Steensgaard's conditional join, for a number that flows from one place to another. Most
    /// numbers never become pointers, and would merge everything if they counted as such.
    pub fn unify_if_pointed_at(&mut self, from: Class, to: Class) {
        match self.places(to) {
            places if places.is_pointed_at => self.unify(from, to),
            places => places.pending.push(from),
        }
    }

    fn settle(&mut self, class: Class) {
        self.draw_consequences(class);
        self.unify_all();
    }

    fn unify_all(&mut self) {
        while let Some((one, other)) = self.to_unify.pop() {
            let roots = [one, other].map(|it| self.sets.find_mut(it.0));
            if self.sets.union(roots[0], roots[1]) {
                let root = self.sets.find_mut(roots[0]);
                let absorbed = take(&mut self.places[roots[usize::from(roots[0] == root)]]);
                self.absorb(root, absorbed);
                self.draw_consequences(one);
            }
        }
    }

    fn absorb(&mut self, root: usize, other: Places) {
        let places = &mut self.places[root];
        places.allocations.extend(other.allocations);
        places.layout = places.layout.join(other.layout);
        for (field, member) in other.fields {
            let known = *places.fields.entry(field).or_insert(member);
            self.to_unify.push((known, member));
        }
        places.memberships.extend(other.memberships);
        if let Some(content) = other.content {
            let known = *places.content.get_or_insert(content);
            self.to_unify.push((known, content));
        }
        places.widest_access = places.widest_access.max(other.widest_access);
        places.is_walked |= other.is_walked;
        places.is_pointed_at |= other.is_pointed_at;
        places.pending.extend(other.pending);
    }

    /// Queues the unifications that follow from what is now known of the class.
    fn draw_consequences(&mut self, class: Class) {
        let places = &mut self.places[self.sets.find_mut(class.0)];
        let mut same = Vec::new();
        for member in take(&mut places.memberships) {
            if self.sets.equiv(member.container.0, class.0) {
                continue;
            }
            match places.overruns(&member) {
                true => same.push(member.container),
                false => places.memberships.push(member),
            }
        }
        if !same.is_empty() || places.layout == Layout::Collapsed {
            places.layout = Layout::Collapsed;
            same.extend(take(&mut places.fields).into_values());
        }
        if places.is_pointed_at {
            same.append(&mut places.pending);
        }
        self.to_unify
            .extend(same.into_iter().map(|other| (class, other)));
    }

    /// What the places of a class point at, and those of its fields at any depth.
    pub fn contents_within(&self, class: Class) -> Vec<Class> {
        let places = |class: Class| &self.places[self.sets.find(class.0)];
        let all = reachable([class], |it| places(it).fields.values().copied());
        all.into_iter()
            .filter_map(|it| places(it).content)
            .collect()
    }

    pub fn is_accessed(&self, class: Class) -> bool {
        self.places[self.sets.find(class.0)].widest_access > 0
    }

    pub fn representative(&self, class: Class) -> Class {
        Class(self.sets.find(class.0))
    }

    pub fn are_one(&self, one: Class, other: Class) -> bool {
        self.sets.equiv(one.0, other.0)
    }

    pub fn is_pointed_at(&self, class: Class) -> bool {
        self.places[self.sets.find(class.0)].is_pointed_at
    }

    /// All that is left to know of these classes: what their places are, and are parts of.
    pub fn into_containment(mut self, classes: impl Iterator<Item = Class>) -> Containment {
        let (mut pending, mut containment) = (Vec::from_iter(classes), BTreeMap::new());
        while let Some(class) = pending.pop() {
            containment.entry(class).or_insert_with(|| {
                let root = Class(self.sets.find_mut(class.0));
                // Only a representative has any of its own.
                let places = take(&mut self.places[class.0]);
                let containers = places.memberships.iter().map(|it| it.container);
                let around: Vec<_> = containers.chain([root]).collect();
                pending.extend(&around);
                (places.allocations, around)
            });
        }
        Containment(containment)
    }
}

/// For each class its own allocations, and the classes that have the rest. The last of those is its
/// representative.
pub struct Containment(BTreeMap<Class, (Vec<Allocation>, Vec<Class>)>);

impl Containment {
    pub fn representative(&self, class: Class) -> Class {
        self.0[&class].1.last().copied().unwrap_or(class)
    }

    /// The allocations of a representative whose places are no fields of others.
    pub fn unless_contained(&self, class: Class) -> Option<&[Allocation]> {
        let (own, around) = &self.0[&class];
        (around[..] == [class]).then_some(own)
    }

    pub fn allocations(&self, classes: &[Class]) -> BTreeSet<Allocation> {
        let around = |class| self.0[&class].1.iter().copied();
        let all = reachable(classes.iter().copied(), around);
        all.iter().flat_map(|it| &self.0[it].0).copied().collect()
    }
}

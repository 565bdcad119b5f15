//! Finds the points-to classes whose objects are all alike, and are only ever used at their own type.

use std::collections::BTreeMap;

use petgraph::unionfind::UnionFind;

use crate::analysis::{Class, PointsTo};
use crate::minic::*;

/// One or more classes. A helper's code serves those of all its calls.
#[derive(Default)]
pub struct Group {
    pub pointers: Vec<NodeId>,
    /// The type at which they are followed and moved.
    item: Option<Type>,
    /// What each allocation asks for.
    bytes: Option<u64>,
    is_irregular: bool,
}

impl Group {
    /// The type of the items in each object, and their number.
    pub fn shape(&self, program: &Program) -> Option<(&Type, u64)> {
        let (item, bytes) = (self.item.as_ref()?, self.bytes?);
        let size = program.size_of(item);
        let is_whole = size > 0 && bytes > 0 && bytes.is_multiple_of(size);
        (is_whole && !self.is_irregular).then(|| (item, bytes / size))
    }

    fn use_at(&mut self, ty: &Type) {
        self.is_irregular |= self.item.get_or_insert_with(|| ty.clone()) != ty;
    }

    fn allocate(&mut self, bytes: Option<u64>) {
        self.is_irregular |= bytes.is_none() || self.bytes.is_some_and(|it| Some(it) != bytes);
        self.bytes = bytes;
    }
}

struct Groups<'a> {
    program: &'a Program,
    points_to: &'a PointsTo,
    numbers: BTreeMap<Class, usize>,
    sets: UnionFind<usize>,
    groups: BTreeMap<usize, Group>,
}

pub fn find(program: &Program, points_to: &PointsTo) -> Vec<Group> {
    let mut all = Groups {
        program,
        points_to,
        numbers: BTreeMap::new(),
        sets: UnionFind::new_empty(),
        groups: BTreeMap::new(),
    };
    let bodies = || program.functions.iter().map(|it| &it.body);
    bodies().for_each(|body| walk_expressions(body, &mut |it| all.unite(it)));
    for (&class, &number) in &all.numbers {
        let group = all.groups.entry(all.sets.find(number)).or_default();
        group.is_irregular |= !points_to.has_only_whole_allocations(class);
    }
    for body in bodies() {
        walk_expressions(body, &mut |it| all.note(it));
        walk_statements(body, &mut |stmt| {
            if let StmtKind::Assign(place, _) = &stmt.kind {
                all.note_access(place);
            }
        });
    }
    all.groups.into_values().collect()
}

impl Groups<'_> {
    /// A pointer into a pool may have the bits of any other, so those that are compared go together.
    fn unite(&mut self, expr: &Expr) {
        let pointers = match &expr.kind {
            ExprKind::Compare(_, left, right) | ExprKind::Difference(left, right) => {
                vec![&**left, right]
            }
            _ => vec![expr],
        };
        let mut first = None;
        for class in pointers
            .into_iter()
            .flat_map(|it| self.points_to.classes(it))
        {
            let number = *(self.numbers.entry(class)).or_insert_with(|| self.sets.new_set());
            self.sets.union(*first.get_or_insert(number), number);
        }
    }

    fn change(&mut self, pointer: &Expr, change: impl FnOnce(&mut Group)) {
        if let Some(class) = self.points_to.classes(pointer).next() {
            change(
                self.groups
                    .entry(self.sets.find_mut(self.numbers[&class]))
                    .or_default(),
            );
        }
    }

    fn rule_out(&mut self, pointer: &Expr) {
        self.change(pointer, |it| it.is_irregular = true);
    }

    fn note(&mut self, expr: &Expr) {
        self.change(expr, |it| it.pointers.push(expr.id()));
        match &expr.kind {
            ExprKind::Read(place) => self.note_access(place),
            ExprKind::AddressOf(place) => {
                if let PlaceKind::Deref(pointer) = &place.base().kind {
                    self.rule_out(pointer);
                }
            }
            ExprKind::Offset(..) => self.change(expr, |it| it.use_at(expr.ty.pointee_or_self())),
            ExprKind::FromAddress(_) => self.rule_out(expr),
            ExprKind::Memory(MemoryOp::Allocate(_), size) => {
                let bytes =
                    constant_value(self.program, &size[0]).and_then(|it| it.try_into().ok());
                self.change(expr, |it| it.allocate(bytes));
            }
            ExprKind::Memory(MemoryOp::Free, _) => {}
            ExprKind::Memory(_, arguments) => {
                (arguments.iter().chain([expr])).for_each(|it| self.rule_out(it));
            }
            _ => {}
        }
    }

    fn note_access(&mut self, place: &Place) {
        let base = place.base();
        if let PlaceKind::Deref(pointer) = &base.kind {
            self.change(pointer, |it| it.use_at(&base.ty));
        }
    }
}

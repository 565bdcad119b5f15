//! Which of the heap's objects are kept in typed pools instead of blocks.
//!
//! This comes last, and changes nothing that planning has read: a pointer into a pool is a heap
//! pointer like any other, and only following, allocating and freeing it differ.

mod groups;

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashSet;

use super::{Form, Plan, Reason, Value};
use crate::analysis::{FieldId, pointer_fields};
use crate::minic::*;

/// The heap keeps them in a tuple, and a pointer has four bits for their number.
const MOST_POOLS: usize = 12;

/// In bytes. A larger object would leave its slot too few generations.
const LARGEST_OBJECT: u64 = 1024;

#[derive(Default)]
pub struct Pools {
    /// For each type of item, how many make one object.
    pub counts: BTreeMap<Type, u64>,
    pointers: BTreeMap<Type, FxHashSet<NodeId>>,
}

impl Pools {
    /// The type of the items in the pool that a heap pointer leads into, if it does.
    pub fn behind(&self, pointer: &Expr) -> Option<&Type> {
        let mut all = self.pointers.iter();
        Some(all.find(|(_, it)| it.contains(&pointer.id()))?.0)
    }

    pub fn has(&self, place: &Place) -> bool {
        matches!(&place.base().kind, PlaceKind::Deref(pointer) if self.behind(pointer).is_some())
    }
}

pub fn assign(plan: &mut Plan) {
    let program = plan.program;
    // A pointer into a pool takes all 64 bits, means nothing to C, and has no room for its heap's number.
    let can_have_any = program.machine.pointer_bytes == 8
        && program.externals.prefix.is_none()
        && plan.heaps.sharing.merging().is_none();
    let sites = allocations_in_heap(plan);
    if !can_have_any || sites.is_empty() {
        return;
    }
    let typed = records_outside_heap(plan);
    for group in groups::find(program, &plan.analysis.points_to) {
        let Some((item, count)) = group.shape(program) else {
            continue;
        };
        let pools = &mut plan.pools;
        let has_room = match pools.counts.get(item) {
            Some(&known) => known == count,
            None => pools.counts.len() < MOST_POOLS,
        };
        // Nothing has read the form of a field that is only ever in the heap.
        let fields = pointer_fields(program, item);
        let can_be_word =
            |it: &FieldId| plan.forms.field(*it) == Form::InHeap || !typed.contains(&it.record);
        if has_room
            && group.pointers.iter().any(|it| sites.contains(it))
            && count * program.size_of(item) <= LARGEST_OBJECT
            && (item.is_number() || is_plain_struct(program, item, count == 1))
            && fields.iter().all(can_be_word)
        {
            pools.counts.insert(item.clone(), count);
            (pools.pointers.entry(item.clone()).or_default()).extend(&group.pointers);
            for field in fields {
                let cause = Reason::StructInHeap.at(&program.record(field.record).item);
                plan.forms.demote_field(field, cause);
            }
        }
    }
}

/// Whether Rust's struct has all that C reaches in it. C may run on past an array that is short, is
/// a row of another, or has more memory after its struct.
fn is_plain_struct(program: &Program, ty: &Type, is_alone: bool) -> bool {
    let &Type::Record(record) = ty else {
        return false;
    };
    let record = program.record(record);
    let is_plain = |ty: &Type| {
        !matches!(ty, Type::Array(..) | Type::Record(_)) || is_plain_struct(program, ty, is_alone)
    };
    matches!(record.kind, RecordKind::Struct)
        && !record.item.public
        && record.fields.iter().all(|field| match &field.ty {
            Type::Array(element, length) => is_alone && *length > 1 && is_plain(element),
            other => is_plain(other),
        })
}

fn allocations_in_heap(plan: &Plan) -> FxHashSet<NodeId> {
    let mut sites = FxHashSet::default();
    for id in plan.used_variants() {
        let variant = plan.variant(id);
        walk_expressions(
            &plan.program.function(variant.key.function).body,
            &mut |expr| {
                let is_allocation = matches!(expr.kind, ExprKind::Memory(MemoryOp::Allocate(_), _));
                if is_allocation && variant.facts.values.get(expr) == Some(&Value::InHeap) {
                    sites.insert(expr.id());
                }
            },
        );
    }
    sites
}

/// Those of which Rust may hold a value.
fn records_outside_heap(plan: &Plan) -> BTreeSet<RecordId> {
    let (program, mut records) = (plan.program, BTreeSet::new());
    let is_in_local = |place: &Place| matches!(place.base().kind, PlaceKind::Local(_));
    let mut add = |ty: &Type| {
        if let Type::Record(record) = *ty.innermost() {
            records.insert(record);
        }
    };
    for function in &program.functions {
        function.parameters().iter().for_each(|it| add(&it.ty));
        walk_expressions(&function.body, &mut |expr| match &expr.kind {
            ExprKind::Zero => {}
            ExprKind::Read(place) | ExprKind::AddressOf(place) if is_in_local(place) => {
                add(&place.base().ty)
            }
            _ => add(&expr.ty),
        });
        walk_statements(&function.body, &mut |stmt| match &stmt.kind {
            StmtKind::Assign(place, _) if is_in_local(place) => add(&place.base().ty),
            _ => {}
        });
    }
    program
        .global_ids()
        .for_each(|it| add(&program.global(it).ty));
    for record in program.record_ids() {
        program
            .record(record)
            .fields
            .iter()
            .for_each(|it| add(&it.ty));
    }
    for id in plan.used_variants() {
        let targets = plan
            .variant(id)
            .facts
            .values
            .facts()
            .flat_map(Value::targets);
        (targets.flat_map(|it| it.location.ancestors())).for_each(|it| add(it.ty()));
    }
    records
}

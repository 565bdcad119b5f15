//! Plans a public function for each state that its contexts may be in.

use std::collections::BTreeMap;

use super::{Context, context_at, moved};
use crate::analysis::FieldId;
use crate::minic::*;
use crate::plan::planner::Planner;
use crate::plan::{
    Cause, Demand, Form, Key, Location, Object, Parameter, Reason, Root, Step, Target, Value,
    VariantId, boundary,
};

/// With more combinations of kinds than this, the code for them all would be too much.
const MOST_CASES: usize = 16;

/// How a public function takes up the state of the contexts that it is passed.
#[derive(Default)]
pub struct Resumption {
    pub(super) contexts: Vec<Passed>,
    /// The last roots of each variant.
    pub buffers: Vec<BufferRoot>,
    /// The parameters whose kind of state chooses the variant.
    pub choosers: Vec<(usize, RecordId)>,
    /// The entry's own variant is for all other combinations.
    pub cases: Vec<Case>,
}

pub(super) struct Passed {
    pub position: usize,
    pub record: RecordId,
    pub place: Location,
}

pub struct BufferRoot {
    pub root: usize,
    pub field: FieldId,
    pub element: Type,
    /// The parameters that point into it. With several, one may be left pointing into another's buffer.
    pub positions: Vec<usize>,
}

pub struct Case {
    /// One for each chooser.
    pub kinds: Vec<usize>,
    pub variant: VariantId,
}

impl Resumption {
    /// Whether the variant needs nothing beyond the caller's arguments.
    pub fn is_plain(&self) -> bool {
        self.buffers.is_empty() && self.cases.is_empty()
    }

    /// The root that a context's buffer field points into, unless the function leaves that field alone.
    pub(super) fn root_of(&self, position: usize, field: FieldId) -> Option<usize> {
        let is_it = |it: &&BufferRoot| it.field == field && it.positions.contains(&position);
        self.buffers.iter().find(is_it).map(|it| it.root)
    }
}

pub struct Entered {
    pub variant: VariantId,
    pub resumption: Resumption,
    /// Of all cases, for the roots that the key came with.
    pub demands: BTreeMap<(usize, Demand), Cause>,
}

/// `key` has a root for each of `parameters` that is not copied, and may have more.
pub fn enter(planner: &mut Planner, key: Key, parameters: &[Option<Parameter>]) -> Entered {
    let mut shares_buffers = false;
    loop {
        let (with_buffers, mut resumption) =
            resume(planner, key.clone(), parameters, shares_buffers);
        let mut cases = Vec::new();
        for kinds in combinations(planner, &resumption, key.function) {
            let key = seeded(planner, with_buffers.clone(), &resumption, &kinds);
            let variant = planner.enter(key);
            cases.push(Case { kinds, variant });
        }
        let mut demands = BTreeMap::new();
        for case in &cases {
            demands.extend(planner.summary(case.variant).demands.clone());
        }
        let of_buffers = demands.split_off(&(key.roots.len(), Demand::InHeap));
        for (&(root, _), &cause) in &of_buffers {
            let field = resumption.buffers[root - key.roots.len()].field;
            planner.forms.demote_field(field, cause);
        }
        let may_cross = |case: &Case| may_swap_buffers(planner, &resumption, case.variant);
        if demands.is_empty() && !of_buffers.is_empty() {
            continue;
        } else if !shares_buffers && cases.iter().any(may_cross) {
            shares_buffers = true;
            continue;
        }
        let variant = cases.remove(0).variant;
        resumption.cases = cases;
        return Entered {
            variant,
            resumption,
            demands,
        };
    }
}

/// Adds a root for each buffer that the function has any use for.
fn resume(
    planner: &Planner,
    mut key: Key,
    parameters: &[Option<Parameter>],
    shares_buffers: bool,
) -> (Key, Resumption) {
    let (forms, mut resumption) = (&planner.forms, Resumption::default());
    let mentioned = &planner.analysis.footprint(key.function).mentioned;
    for (root, position) in boundary::rooted(parameters).into_iter().enumerate() {
        let Some((record, place)) = context_at(forms, key.root(root), &key.roots[root].content)
        else {
            continue;
        };
        resumption.contexts.push(Passed {
            position,
            record,
            place,
        });
        let context = forms.contexts[&record].clone().without_outdated(forms);
        let kinds = context
            .kinds
            .filter(|it| it.shapes.len() > 1 && mentioned.contains(&it.field));
        resumption
            .choosers
            .extend(kinds.map(|_| (position, record)));
        for (field, element) in context.buffers {
            if !mentioned.contains(&field) || !forms.field(field).is_offset() {
                continue;
            }
            let mut earlier = resumption.buffers.iter_mut();
            match earlier.find(|it| {
                shares_buffers && it.field == field && forms.field(field) == Form::Offset
            }) {
                Some(shared) => shared.positions.push(position),
                None => {
                    let (root, positions) = (key.roots.len(), vec![position]);
                    key.add_root(Root::lent_slice(element.clone()));
                    resumption.buffers.push(BufferRoot {
                        root,
                        field,
                        element,
                        positions,
                    });
                }
            }
        }
    }
    (key, resumption)
}

/// Each way to give the choosers a kind. The first gives each its first.
fn combinations(
    planner: &mut Planner,
    resumption: &Resumption,
    function: FunctionId,
) -> Vec<Vec<usize>> {
    let mut all = vec![Vec::new()];
    for (_, record) in &resumption.choosers {
        let kinds = planner.forms.contexts[record].kinds.clone();
        let count = kinds.as_ref().map_or(1, |it| it.shapes.len());
        let longer = |before: &Vec<usize>| {
            Vec::from_iter((0..count).map(|it| [&before[..], &[it]].concat()))
        };
        all = all.iter().flat_map(longer).collect();
        if let Some(kinds) = kinds.filter(|_| all.len() > MOST_CASES) {
            let cause = Reason::TooManyVariants.at(&planner.program.function(function).item);
            planner.forms.demote_field(kinds.field, cause);
            all.truncate(1);
        }
    }
    all
}

/// Tells the variant of every pointer in the contexts, since it may move a box that it never looks into.
fn seeded(planner: &mut Planner, mut key: Key, resumption: &Resumption, kinds: &[usize]) -> Key {
    let program = planner.program;
    for passed in &resumption.contexts {
        let context = Context::current(program, &mut planner.forms, passed.record);
        let chooser = (resumption.choosers.iter()).position(|it| it.0 == passed.position);
        for (slot, mut value) in in_kind(program, &context, chooser.map_or(0, |it| kinds[it])) {
            let buffer = context
                .buffers
                .iter()
                .position(|it| slot.step() == Step::Field(it.0));
            let root = buffer.map(|it| resumption.root_of(passed.position, context.buffers[it].0));
            let (Some(slot), false) = (
                slot.rebase(&context.itself, &passed.place),
                root == Some(None),
            ) else {
                continue;
            };
            for target in value.targets_mut() {
                *target = match root.flatten().zip(buffer) {
                    Some((root, index)) if target.location.is_within(&context.buffer(index)) => {
                        moved(target, &context.buffer(index), &key.root(root))
                    }
                    _ => moved(target, &context.itself, &passed.place),
                };
            }
            key.slots.set(slot, value);
        }
    }
    key
}

/// The context's slots while it has one kind of state.
fn in_kind(program: &Program, context: &Context, kind: usize) -> BTreeMap<Location, Value> {
    let mut slots = context.slots.0.clone();
    let Some(kinds) = &context.kinds else {
        return slots;
    };
    let owner = context.itself.field(kinds.field, program);
    let state = owner.owned(kinds.shapes[kind].clone());
    slots.retain(|slot, _| !slot.is_within(&owner) || slot.is_within(&state));
    let target = Target {
        absent: kind == 0,
        ..Target::start(state.start())
    };
    slots.insert(owner, Value::At(target));
    slots
}

/// Whether one stream's field may be left pointing into another's buffer, as in a copy.
fn may_swap_buffers(planner: &Planner, resumption: &Resumption, variant: VariantId) -> bool {
    let Some(exit) = &planner.summary(variant).exit else {
        return false;
    };
    let has_strayed = |passed: &Passed, buffer: &BufferRoot| {
        let value = exit
            .slots
            .get(&passed.place.field(buffer.field, planner.program));
        let is_in_another = |it: &BufferRoot| {
            it.root != buffer.root
                && value
                    .targets()
                    .any(|target| target.location.object() == Object::Root(it.root))
        };
        value == Value::Lost || resumption.buffers.iter().any(is_in_another)
    };
    resumption.buffers.iter().any(|buffer| {
        let is_holder = |it: &&Passed| buffer.positions.contains(&it.position);
        resumption
            .buffers
            .iter()
            .filter(|it| it.field == buffer.field)
            .count()
            > 1
            && resumption
                .contexts
                .iter()
                .filter(is_holder)
                .any(|it| has_strayed(it, buffer))
    })
}

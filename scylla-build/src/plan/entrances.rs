//! The variants that C calls.

use super::planner::Planner;
use super::{Key, Root, Value, VariantId, Wanted};
use crate::minic::*;

/// How calls from C reach one function.
pub struct EntranceVariants {
    /// An index into the program's entrances.
    pub entrance: usize,
    pub measure: VariantId,
    /// Takes any arguments: null, misaligned or overlapping.
    pub in_heap: VariantId,
    /// Takes a slice for each pointer.
    pub sliced: Option<VariantId>,
}

impl EntranceVariants {
    pub fn variants(&self) -> impl Iterator<Item = VariantId> {
        [self.measure, self.in_heap].into_iter().chain(self.sliced)
    }

    pub(super) fn variants_mut(&mut self) -> impl Iterator<Item = &mut VariantId> {
        [&mut self.measure, &mut self.in_heap]
            .into_iter()
            .chain(&mut self.sliced)
    }
}

pub fn enter_all(planner: &mut Planner) -> Vec<EntranceVariants> {
    let entrances = 0..planner.program.externals.entrances.len();
    entrances
        .filter_map(|index| enter(planner, index))
        .collect()
}

fn enter(planner: &mut Planner, index: usize) -> Option<EntranceVariants> {
    let program = planner.program;
    let entrance = &program.externals.entrances[index];
    let find = |crossing| {
        program
            .function_ids()
            .find(|&id| program.function(id).item.crossing == Some(crossing))
    };
    let function = find(Crossing::Function(entrance.function))?;
    let measure = find(Crossing::Measure(entrance.function))?;
    // Pointers that are compared have to keep the distance that they have in C.
    let can_slice = entrance.reaches_only_arguments && !planner.compares_parameters(function);
    let sliced = sliced_key(program, function).filter(|_| can_slice);
    let sliced = sliced.map(|key| planner.enter(key));
    let measure = planner.enter(heap_key(program, measure));
    let in_heap = planner.enter(heap_key(program, function));
    Some(EntranceVariants {
        entrance: index,
        measure,
        in_heap,
        sliced: sliced.filter(|it| planner.summary(*it).demands.is_empty()),
    })
}

fn heap_key(program: &Program, id: FunctionId) -> Key {
    let function = program.function(id);
    let argument = |parameter: &Local| parameter.ty.is_pointer().then_some(Value::InHeap);
    Key {
        arguments: function.parameters().iter().map(argument).collect(),
        wanted: match function.result.is_pointer() {
            true => Wanted::InHeap,
            false => Wanted::Anything,
        },
        ..Key::new(id)
    }
}

/// For a function that takes pointers, all of them to numbers, and returns none.
fn sliced_key(program: &Program, id: FunctionId) -> Option<Key> {
    let function = program.function(id);
    let mut key = heap_key(program, id);
    for (index, parameter) in function.parameters().iter().enumerate() {
        let element = match parameter.ty.pointee() {
            None => continue,
            Some(Type::Void) => Type::U8,
            Some(ty) => ty.is_number().then(|| ty.clone())?,
        };
        key.arguments[index] = Some(Value::At(key.add_root(Root::lent_slice(element))));
    }
    (!key.roots.is_empty() && !function.result.is_pointer()).then_some(key)
}

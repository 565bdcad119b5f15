//! Which of the places that hold a closure's number may outlast a call.

use std::collections::BTreeSet;

use crate::analysis::value_flow::Slot;
use crate::analysis::{Allocation, Analysis};
use crate::minic::*;
use crate::plan::flows::Node;

/// The structs that are ever anywhere but in a local variable.
pub struct Lasting(BTreeSet<RecordId>);

fn add_records(program: &Program, ty: &Type, records: &mut BTreeSet<RecordId>) {
    if let Type::Record(record) = *ty.innermost()
        && records.insert(record)
    {
        for field in &program.record(record).fields {
            add_records(program, &field.ty, records);
        }
    }
}

impl Lasting {
    /// Only the structs that have a field among `destinations` are judged.
    pub fn of(program: &Program, analysis: &Analysis, destinations: &[BTreeSet<Node>]) -> Lasting {
        let mut asked = BTreeSet::new();
        for node in destinations.iter().flatten() {
            if let &Node::Slot(Slot::Field(record, _)) = node {
                asked.insert(record);
            }
        }
        let is_asked = |id| {
            let mut inside = BTreeSet::new();
            add_records(program, &Type::Record(id), &mut inside);
            !inside.is_disjoint(&asked)
        };
        let asked: BTreeSet<_> = program.record_ids().filter(|&it| is_asked(it)).collect();
        let mut lasting = BTreeSet::new();
        for global in &program.globals {
            add_records(program, &global.ty, &mut lasting);
        }
        for function in &program.functions {
            for ty in function
                .signature()
                .into_iter()
                .filter(|_| function.item.public)
            {
                add_records(program, ty.pointee_or_self(), &mut lasting);
            }
            walk_expressions(&function.body, &mut |value| {
                let is_local = |it: &Allocation| matches!(it, Allocation::Local(..));
                if let Some(pointee @ Type::Record(record)) = value.ty.pointee()
                    && asked.contains(record)
                    && !lasting.contains(record)
                    && !analysis.points_to.allocations(value).iter().all(is_local)
                {
                    add_records(program, pointee, &mut lasting);
                }
            });
        }
        Lasting(lasting)
    }

    pub fn slots_among(&self, nodes: &BTreeSet<Node>) -> Vec<Slot> {
        let lasting = |node: &Node| match *node {
            Node::Slot(slot @ (Slot::Global(_) | Slot::Memory)) => Some(slot),
            Node::Slot(slot @ Slot::Field(record, _)) => self.0.contains(&record).then_some(slot),
            _ => None,
        };
        nodes.iter().filter_map(lasting).collect()
    }
}

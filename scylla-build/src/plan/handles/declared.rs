//! The pointers that are handles whatever the plan is, because the C means more by them than one
//! value of their type.

use std::collections::BTreeSet;

use super::{Handles, openings, public_functions, referent};
use crate::analysis::value_flow::Slot;
use crate::analysis::{Analysis, FieldId, Holder, Uses, View};
use crate::minic::*;
use crate::plan::callbacks::Callbacks;
use crate::plan::flows::{Flows, Node};

pub fn handles(program: &Program, analysis: &Analysis, callbacks: &Callbacks) -> Handles {
    let mut all = Vec::new();
    for id in public_functions(program) {
        all.extend(
            openings(program, id)
                .into_iter()
                .filter(|it| it.1.is_pointer()),
        );
    }
    let pointed_at = |(_, ty): &(Holder, &Type)| match *referent(ty) {
        Type::Record(record) => Some(record),
        _ => None,
    };
    let records: BTreeSet<_> = all.iter().filter_map(pointed_at).collect();
    let mut handles = Handles::default();
    if all.is_empty() {
        return handles;
    }
    let api = Api {
        program,
        analysis,
        openings: all,
    };
    let parts = api.parts_of_larger_objects();
    for &record in &records {
        let has_part =
            |it: &Field| matches!(*it.ty.innermost(), Type::Record(it) if parts.contains(&it));
        if parts.contains(&record)
            || program.record(record).fields.iter().any(has_part)
            // Its closures can call the library only if they can be given it.
            || !program.record(record).is_shown && callbacks.are_in(program, &Type::Record(record))
            || api.is_incomplete(record)
            || api.runs_past_its_end(record)
            || api.counts_its_owners(record)
            || api.steps_through_table(record)
        {
            handles.records.insert(record);
        }
    }
    api.add_untyped(&mut handles);
    handles
}

struct Api<'a> {
    program: &'a Program,
    analysis: &'a Analysis,
    /// The parameters and results that are pointers.
    openings: Vec<(Holder, &'a Type)>,
}

impl Api<'_> {
    /// The public parameters that point at the struct.
    fn parameters(&self, record: RecordId) -> impl Iterator<Item = (FunctionId, LocalId)> {
        self.openings
            .iter()
            .filter_map(move |(holder, ty)| match *holder {
                Holder::Local(id, local) if ty.pointee() == Some(&Type::Record(record)) => {
                    Some((id, local))
                }
                _ => None,
            })
    }

    /// What may happen to each pointer to this type that the caller is given.
    fn given(&self, pointee: &Type) -> impl Iterator<Item = (Holder, Uses)> {
        self.openings.iter().filter_map(move |(holder, ty)| {
            let holder = match (holder, ty.pointee()?) {
                (Holder::Result(_), given) if given == pointee => holder.clone(),
                (Holder::Local(..), slot) if slot.pointee() == Some(pointee) => {
                    Holder::Content(Box::new(holder.clone()))
                }
                _ => return None,
            };
            Some((holder.clone(), self.analysis.uses(&holder)))
        })
    }

    /// Those that a public function takes, and converts to a larger struct.
    fn parts_of_larger_objects(&self) -> BTreeSet<RecordId> {
        let program = self.program;
        let conversions: Vec<_> = program.record_ids().map(Node::Converted).collect();
        let mut parts = BTreeSet::new();
        for (conversion, origins) in Flows::of(program).origins(program, &conversions) {
            for origin in origins {
                if let (Node::Converted(whole), Node::Slot(Slot::Local(id, local))) =
                    (conversion, origin)
                    && let Some(&Type::Record(part)) =
                        program.function(id).local(local).ty.pointee()
                    && program.record(whole).size > program.record(part).size
                    && !self.analysis.local(id, local).any(Uses::INDEXED)
                {
                    parts.insert(part);
                }
            }
        }
        parts
    }

    fn is_incomplete(&self, record: RecordId) -> bool {
        let ty = Type::Record(record);
        self.program.record(record).fields.is_empty() && self.given(&ty).next().is_some()
    }

    /// Whether the library allocates more than the struct, for an array of one at its end.
    fn runs_past_its_end(&self, record: RecordId) -> bool {
        let (ty, last) = (
            Type::Record(record),
            self.program.record(record).fields.last(),
        );
        let is_one = |(id, local)| !self.analysis.local(id, local).any(Uses::STRAYS);
        last.is_some_and(|it| matches!(it.ty, Type::Array(_, 1)))
            && self
                .given(&ty)
                .any(|(_, uses)| uses.any(Uses::FRESH) && uses.any(Uses::INDEXED))
            && self.parameters(record).any(is_one)
    }

    /// Whether a function that may free it first counts down one of its fields, once.
    fn counts_its_owners(&self, record: RecordId) -> bool {
        self.parameters(record).any(|(id, local)| {
            self.analysis.effects.on_argument(id, local.index()).frees
                && counts_down(&self.program.function(id).body, record)
        })
    }

    /// Whether it is given from a constant array, and taken back to find its neighbours there.
    fn steps_through_table(&self, record: RecordId) -> bool {
        let ty = Type::Record(record);
        let is_table = |it: &Global| {
            !it.item.public && matches!(&it.ty, Type::Array(element, _) if **element == ty)
        };
        let is_placed = |(id, local)| {
            let uses = self.analysis.local(id, local);
            uses.any(Uses::INDEXED) && uses.any(Uses::COMPARED)
        };
        self.program.globals.iter().any(is_table)
            && self.given(&ty).any(|(_, uses)| !uses.any(Uses::FRESH))
            && self.parameters(record).any(is_placed)
    }

    /// A library that gives new memory as a `void *`, and takes that back as a struct.
    fn add_untyped(&self, handles: &mut Handles) {
        let (program, analysis) = (self.program, self.analysis);
        let mut records = BTreeSet::new();
        let mut holders = Vec::new();
        for (holder, ty) in self
            .openings
            .iter()
            .filter(|it| it.1.pointee() == Some(&Type::Void))
        {
            match (holder, analysis.view(holder)) {
                (Holder::Local(..), &View::As(Type::Record(record))) => {
                    records.insert(record);
                }
                (Holder::Local(..), View::Unknown) if analysis.uses(holder).any(Uses::FREED) => {}
                _ => continue,
            }
            holders.push((holder.clone(), Type::clone(ty)));
        }
        let is_new = |(_, uses): &(Holder, Uses)| uses.any(Uses::FRESH);
        let given: Vec<_> = self.given(&Type::Void).filter(is_new).collect();
        if given.is_empty() || !records.iter().any(|&it| is_given_untyped(program, it)) {
            return;
        }
        for (holder, _) in given {
            holders.push(match holder {
                Holder::Content(slot) => (*slot, Type::pointer_to(Type::pointer_to(Type::Void))),
                result => (result, Type::pointer_to(Type::Void)),
            });
        }
        let sole = records.first().filter(|_| records.len() == 1);
        handles.records.extend(sole);
        for (holder, ty) in holders {
            let ty = sole.map_or(ty.clone(), |&it| retyped(&ty, it));
            handles.holders.insert(holder, ty);
        }
    }
}

/// With the struct in place of `void`.
fn retyped(ty: &Type, record: RecordId) -> Type {
    ty.pointee().map_or(Type::Record(record), |it| {
        Type::pointer_to(retyped(it, record))
    })
}

/// Whether a pointer to the struct is returned as a `void *`, or stored through a `void **`.
fn is_given_untyped(program: &Program, record: RecordId) -> bool {
    let mut found = false;
    for function in &program.functions {
        walk_statements(&function.body, &mut |statement| {
            let value = match &statement.kind {
                StmtKind::Return(Some(value)) => value,
                StmtKind::Assign(place, value) if matches!(place.kind, PlaceKind::Deref(_)) => {
                    value
                }
                _ => return,
            };
            found |= value.ty.pointee() == Some(&Type::Void)
                && value.without_casts().ty.pointee() == Some(&Type::Record(record));
        });
    }
    found
}

fn counts_down(block: &[Stmt], record: RecordId) -> bool {
    let is_count = |it: &Expr| {
        matches!(&it.without_casts().kind, ExprKind::Read(place)
            if FieldId::at(place).is_some_and(|it| it.record == record))
    };
    block.iter().any(|statement| match &statement.kind {
        StmtKind::Loop(..) => false,
        StmtKind::Assign(_, value) => {
            matches!(&value.without_casts().kind, ExprKind::Binary(BinaryOp::Subtract(_), count, one)
                if is_count(count) && matches!(one.kind, ExprKind::Literal(Literal::Int(1, _))))
        }
        _ => {
            let mut found = false;
            statement.blocks(&mut |inner| found |= counts_down(inner, record));
            found
        }
    })
}

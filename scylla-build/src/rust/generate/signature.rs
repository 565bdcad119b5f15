//! What a variant takes and gives, on which it and its callers have to agree.

use std::collections::BTreeSet;

use crate::plan::{self, Form, Key, Object, Value};

/// One parameter of a variant.
#[derive(Clone, Copy)]
pub enum Passed {
    Root(usize),
    /// A C parameter itself: a value, a heap pointer or an offset.
    Argument(usize),
}

/// Each root stands where the first pointer into it does; one that only slots lead to comes last.
pub fn passed(key: &Key) -> Vec<Passed> {
    let mut passed = Vec::new();
    let mut remaining: BTreeSet<usize> = (0..key.roots.len()).collect();
    for (index, argument) in key.arguments.iter().enumerate() {
        match argument {
            Some(Value::Null) => {}
            Some(value @ (Value::At(_) | Value::Either(_))) => {
                for target in value.targets() {
                    if let Object::Root(root) = target.location.object()
                        && remaining.remove(&root)
                    {
                        passed.push(Passed::Root(root));
                    }
                }
                let is_fixed = value
                    .target()
                    .is_some_and(|target| target.fixed().is_some());
                passed.extend((!is_fixed).then_some(Passed::Argument(index)));
            }
            _ => passed.push(Passed::Argument(index)),
        }
    }
    passed.extend(remaining.into_iter().map(Passed::Root));
    passed
}

/// The form in which a pointer is returned.
pub fn result_form(variant: &plan::Variant) -> Form {
    match &variant.summary.exit {
        Some(exit) if exit.result == Value::InHeap => Form::InHeap,
        Some(exit) => exit.fresh().map_or(Form::Offset, Form::Owner),
        None => Form::Offset,
    }
}

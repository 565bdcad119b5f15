//! What a public function does for its contexts around the call: it lends the variant their buffers, and
//! picks the variant for their kinds of state.

use super::if_present;
use crate::analysis::FieldId;
use crate::plan::{BufferRoot, Entry, Passing, VariantId, rooted};
use crate::rust::generate::code::Emit;
use crate::rust::generate::contexts::{buffer_name, buffer_ty};
use crate::rust::generate::frame::Frame;
use crate::rust::generate::signature::{Passed, passed};
use crate::rust::generate::types::arm;
use crate::rust::syntax::*;

/// The slices that the caller lends, in place of the buffers that the stream keeps for these fields.
pub type Lent<'a> = &'a [(FieldId, VarId)];

pub struct Resumed<'e> {
    entry: &'e Entry,
    /// One for each of the C's parameters.
    variables: Vec<VarId>,
    /// The items of each buffer root.
    buffers: Vec<Expr>,
    /// Has to follow the call.
    pub afterwards: Vec<Stmt>,
}

impl<'e> Resumed<'e> {
    pub fn new(frame: &mut Frame, entry: &'e Entry, variables: &[VarId], lent: Lent) -> Self {
        let mut resumed = Resumed {
            entry,
            variables: variables.to_vec(),
            buffers: Vec::new(),
            afterwards: Vec::new(),
        };
        let mut exchanges = vec![Vec::new(); variables.len()];
        for buffer in &entry.resumption.buffers {
            let slice = lent.iter().find(|it| it.0 == buffer.field).map(|it| it.1);
            let variable = slice.unwrap_or_else(|| {
                let holder = if buffer.positions.len() > 1 {
                    "Joined"
                } else {
                    "Buffer"
                };
                let empty = Start::Value(call(&format!("buffers::{holder}::default"), Vec::new()));
                let name = frame.types.names.field(buffer.field);
                let variable = frame.variable(name, buffer_ty(holder, &buffer.element), empty);
                for &position in &buffer.positions {
                    exchanges[position].push((buffer, variable));
                }
                variable
            });
            resumed.buffers.push(deref(match buffer.positions.len() {
                1 => Expr::Variable(variable),
                _ => field(Expr::Variable(variable), "all"),
            }));
        }
        for (position, buffers) in exchanges.iter().enumerate().filter(|it| !it.1.is_empty()) {
            resumed.exchange(frame, position, buffers);
        }
        resumed
    }

    /// The variant borrows the whole stream, so its buffers have to be elsewhere meanwhile.
    fn exchange(&mut self, frame: &mut Frame, position: usize, buffers: &[(&BufferRoot, VarId)]) {
        let Some(parameter) = &self.entry.parameters[position] else {
            return;
        };
        let (types, variable) = (frame.types, self.variables[position]);
        let each = |frame: &mut Frame, is_before: bool| {
            let ty = types.pointee_ty(&parameter.root.shape);
            if_present(frame, variable, parameter, ty, &|frame, stream| {
                for &(buffer, held) in buffers {
                    let kept = field(stream.clone(), &buffer_name(types, buffer.field));
                    let cursor = field(stream.clone(), types.names.field(buffer.field));
                    frame.push(step(buffer, Expr::Variable(held), kept, cursor, is_before));
                }
            })
        };
        each(frame, true);
        if parameter.passing != Passing::Given {
            self.afterwards.extend(frame.apart(|it| each(it, false)).0);
        }
    }

    /// `arguments` suit the entry's own variant, and lack the buffers.
    pub fn call(&self, frame: &mut Frame, arguments: Vec<Expr>) -> Expr {
        let resumption = &self.entry.resumption;
        let own = self.call_of(frame, self.entry.variant, arguments.clone());
        if resumption.cases.is_empty() {
            return own;
        }
        let together = |mut parts: Vec<Expr>| match parts.len() {
            1 => parts.remove(0),
            _ => Expr::Tuple(parts),
        };
        let mut arms = Vec::new();
        for case in &resumption.cases {
            let kinds = case.kinds.iter().map(|&it| usize_literal(it as u64));
            let called = self.call_of(frame, case.variant, arguments.clone());
            arms.push(arm(vec![together(kinds.collect())], called));
        }
        arms.push(arm(Vec::new(), own));
        let kinds = resumption.choosers.iter().map(|&(position, record)| {
            let (context, kind_of) = (
                Expr::Variable(self.variables[position]),
                &frame.types.names.kinds[&record],
            );
            match self.entry.parameters[position]
                .as_ref()
                .is_some_and(|it| it.root.shape.optional)
            {
                true => method(
                    as_deref(context, false),
                    "map_or",
                    vec![usize_literal(0), path(kind_of)],
                ),
                false => call(kind_of, vec![frame.lend(deref(context), false)]),
            }
        });
        Expr::Match(Box::new(together(kinds.collect())), arms)
    }

    fn call_of(&self, frame: &Frame, id: VariantId, mut arguments: Vec<Expr>) -> Expr {
        let variant = frame.types.plan.variant(id);
        let is_written = |root| variant.summary.written.contains(&root);
        let positions = rooted(&self.entry.parameters);
        for (argument, passed) in arguments.iter_mut().zip(passed(&variant.key)) {
            // An `Option` of a reference does not lose its `mut` by itself.
            if let Passed::Root(root) = passed
                && let Some(&position) = positions.get(root).filter(|_| !is_written(root))
                && *argument == as_deref(Expr::Variable(self.variables[position]), true)
            {
                *argument = as_deref(Expr::Variable(self.variables[position]), false);
            }
        }
        for (buffer, items) in self.entry.resumption.buffers.iter().zip(&self.buffers) {
            arguments.push(frame.lend(items.clone(), is_written(buffer.root)));
        }
        call(&frame.types.names.variants[&id], arguments).impure()
    }
}

/// Moves a buffer from where the stream has `kept` it to where it is `held` for the call, or back.
fn step(buffer: &BufferRoot, held: Expr, kept: Expr, cursor: Expr, is_before: bool) -> Stmt {
    match (buffer.positions.len() > 1, is_before) {
        (false, true) => Stmt::Assign(
            held,
            generic_call("core::mem::take", vec![borrow(kept, true)]).impure(),
        ),
        (false, false) => Stmt::Assign(kept, held),
        (true, _) => {
            let arguments = vec![borrow(kept, !is_before), cursor.clone()];
            let name = if is_before { "add" } else { "take" };
            Stmt::Assign(
                cursor,
                place_method(held, is_before, name, arguments).impure(),
            )
        }
    }
}

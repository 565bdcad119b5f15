//! Replaces each call through a pointer with a direct call, or with a call of a function that
//! matches on its tag.

use std::collections::BTreeMap;

use super::narrowing::narrow_candidates;
use super::{Callee, Indirect, PendingCall, Target, add_place, stub};
use crate::lower::context::Items;
use crate::minic::build::*;
use crate::minic::*;
use crate::source::Span;

pub fn resolve_calls(indirect: &mut Indirect, items: &mut Items) {
    if indirect.pending_calls.is_empty() {
        return;
    }
    if !indirect.has_hidden_tags {
        narrow_candidates(&items.program, indirect);
    }
    let (count, dispatchers) = (items.program.functions.len(), BTreeMap::new());
    let mut resolver = Resolver {
        indirect,
        items,
        dispatchers,
    };
    for index in 0..count {
        let mut body = std::mem::take(&mut resolver.items.program.functions[index].body);
        resolver.resolve_in(&mut body);
        resolver.items.program.functions[index].body = body;
    }
}

struct Resolver<'r, 'a> {
    indirect: &'r Indirect,
    items: &'r mut Items<'a>,
    /// Calls with the same types and targets share one.
    dispatchers: BTreeMap<&'r PendingCall, FunctionId>,
}

impl<'r> Resolver<'r, '_> {
    fn resolve_in(&mut self, block: &mut Block) {
        for mut statement in std::mem::take(block) {
            statement.blocks_mut(&mut |inner| self.resolve_in(inner));
            if let StmtKind::Eval(call) | StmtKind::Assign(_, call) = &mut statement.kind
                && let ExprKind::Call(id, arguments) = &mut call.kind
                && let Some(pending) = self.indirect.pending_call(*id)
            {
                let span = call.span;
                let pending = &self.indirect.pending_calls[pending];
                let PendingCall {
                    result, candidates, ..
                } = pending;
                if let (1, Some(&only)) = (candidates.len(), candidates.first())
                    && let target @ Target {
                        callee: Callee::C(_),
                        ..
                    } = &self.indirect.targets[only]
                {
                    let is_other = compare(
                        CompareOp::NotEqual,
                        arguments.remove(0),
                        expr(ExprKind::Constant(target.tag), TAG, span),
                    );
                    block.push(if_then(is_other, vec![bad_call(span)], span));
                    *call = self.call_target(target, std::mem::take(arguments), result, span);
                } else {
                    *id = self.dispatcher(pending, &arguments[0], span);
                }
            }
            block.push(statement);
        }
    }

    /// The result is converted to `result`, unless that is `Void`.
    fn call_target(
        &self,
        target: &Target,
        arguments: Vec<Expr>,
        result: &Type,
        span: Span,
    ) -> Expr {
        let convert = |value: Expr, ty: &Type| match ty {
            Type::Void => value,
            Type::Pointer(_) => cast_pointer(value, ty.clone()),
            _ => cast_number(value, ty, self.items.program.machine),
        };
        let id = target.id.expect("a candidate has been requested");
        let function = self.items.program.function(id);
        let arguments = arguments
            .into_iter()
            .zip(function.parameters())
            .map(|(value, local)| convert(value, &local.ty));
        convert(
            expr(
                ExprKind::Call(id, arguments.collect()),
                function.result.clone(),
                span,
            ),
            result,
        )
    }

    fn dispatcher(&mut self, pending: &'r PendingCall, pointer: &Expr, span: Span) -> FunctionId {
        if let Some(&id) = self.dispatchers.get(pending) {
            return id;
        }
        let name = match &pointer.kind {
            ExprKind::Read(place) => self.name_of(place),
            _ => None,
        };
        let item = self
            .items
            .made_up_item(format!("call_{}", name.unwrap_or("function")), span);
        let PendingCall {
            parameters,
            result,
            candidates,
        } = pending;
        let mut function = stub(item, parameters.len(), result, Inline::Hint);
        let tag = Expr::read(add_place(&mut function, "function", &TAG));
        // The parameters are named as those of the first C function.
        let model = candidates.iter().find_map(|&index| {
            let target = &self.indirect.targets[index];
            target.id.filter(|_| matches!(target.callee, Callee::C(_)))
        });
        let mut arguments = Vec::new();
        for (position, ty) in parameters.iter().enumerate() {
            let name = model.map_or("argument", |id| {
                &self.items.program.function(id).locals[position].name
            });
            arguments.push(Expr::read(add_place(&mut function, name, ty)));
        }
        let returned = self
            .items
            .program
            .holds_pointer(result)
            .then(|| add_place(&mut function, "result", result));
        let mut arms = Vec::new();
        for &index in candidates {
            let target = &self.indirect.targets[index];
            let (mut arguments, mut high) = (arguments.clone(), None);
            if let Callee::Rust(operation) = target.callee {
                arguments.insert(0, tag.clone());
                let last = Externals::first_tag(operation + 1) - 1;
                high = Some(hexadecimal(last.into(), TAG, span));
            }
            let call = self.call_target(target, arguments, result, span);
            let leave = |value| stmt(StmtKind::Return(Some(value)), span);
            let body = match &returned {
                Some(place) => vec![
                    assignment(place.clone(), call, span),
                    leave(Expr::read(place.clone())),
                ],
                None if *result == Type::Void => vec![stmt(StmtKind::Eval(call), span)],
                None => vec![leave(call)],
            };
            let low = expr(ExprKind::Constant(target.tag), TAG, span);
            arms.push(arm(low, high, body));
        }
        let (value, default) = (tag, vec![bad_call(span)]);
        function.body = vec![stmt(
            StmtKind::Match {
                value,
                arms,
                default,
            },
            span,
        )];
        let id = self.items.add_function(function);
        self.dispatchers.insert(pending, id);
        id
    }

    fn name_of(&self, place: &Place) -> Option<&str> {
        match &place.kind {
            PlaceKind::Global(id) => Some(&self.items.program.global(*id).item.name),
            PlaceKind::Index(array, _) => self.name_of(array),
            PlaceKind::Field(base, index) => match base.ty {
                Type::Record(id) => Some(&self.items.program.record(id).fields[*index].name),
                _ => None,
            },
            _ => None,
        }
    }
}

fn bad_call(span: Span) -> Stmt {
    panic("bad function pointer", span)
}

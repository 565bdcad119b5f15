//! Replaces each call through a pointer with a direct call, or with a call of a function that
//! matches on its tag.

use super::*;

impl Context<'_> {
    pub fn resolve_indirect_calls(&mut self) {
        if self.indirect.sites.is_empty() {
            return;
        }
        if !self.indirect.has_hidden_tags {
            flow::narrow_candidates(&self.program, &mut self.indirect);
        }
        let mut dispatchers = BTreeMap::new();
        for index in 0..self.program.functions.len() {
            let mut body = std::mem::take(&mut self.program.functions[index].body);
            self.resolve_in(&mut body, &mut dispatchers);
            self.program.functions[index].body = body;
        }
    }

    fn resolve_in(&mut self, block: &mut Block, dispatchers: &mut Dispatchers) {
        for mut statement in std::mem::take(block) {
            statement.blocks_mut(&mut |inner| self.resolve_in(inner, dispatchers));
            if let StmtKind::Eval(call) | StmtKind::Assign(_, call) = &mut statement.kind
                && let ExprKind::Call(id, arguments) = &mut call.kind
                && let Some(site) = self.indirect.site_of(*id)
            {
                let span = call.span;
                let Site {
                    parameters,
                    result,
                    candidates,
                } = &self.indirect.sites[site];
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
                    let key = (parameters.clone(), result.clone(), candidates.clone());
                    *id = *dispatchers
                        .entry(key)
                        .or_insert_with(|| self.dispatcher(site, &arguments[0], span));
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
            _ => cast_number(value, ty, self.program.machine),
        };
        let id = target.id.expect("a candidate has been requested");
        let function = self.program.function(id);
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

    fn dispatcher(&mut self, site: usize, pointer: &Expr, span: Span) -> FunctionId {
        let name = match &pointer.kind {
            ExprKind::Read(place) => self.name_of(place),
            _ => None,
        };
        let item = self.made_up_item(format!("call_{}", name.unwrap_or("function")), span);
        let Site {
            parameters,
            result,
            candidates,
        } = &self.indirect.sites[site];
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
                &self.program.function(id).locals[position].name
            });
            arguments.push(Expr::read(add_place(&mut function, name, ty)));
        }
        let returned = self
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
        self.program.functions.push(function);
        FunctionId(self.program.functions.len() as u32 - 1)
    }

    fn name_of(&self, place: &Place) -> Option<&str> {
        match &place.kind {
            PlaceKind::Global(id) => Some(&self.program.global(*id).item.name),
            PlaceKind::Index(array, _) => self.name_of(array),
            PlaceKind::Field(base, index) => match base.ty {
                Type::Record(id) => Some(&self.program.record(id).fields[*index].name),
                _ => None,
            },
            _ => None,
        }
    }
}

/// By parameters, result and targets.
type Dispatchers = BTreeMap<(Vec<Type>, Type, BTreeSet<usize>), FunctionId>;

fn bad_call(span: Span) -> Stmt {
    panic("bad function pointer", span)
}

//! Reads from the plan which form each pointer of a function has, and what forced it.

use std::collections::{BTreeMap, BTreeSet};

use super::kind::Kind;
use crate::clang::ast::Ast;
use crate::command::examination::lowered_from;
use crate::minic::*;
use crate::plan::{
    CallPlan, Cause, Demand, Entry, Form, Location, Object, Passing, Plan, Step, Target, Value,
    Variant,
};
use crate::rust;
use crate::source::Span;

/// For each Rust function by name: a call that needs it, and its pointers.
pub type Accounts = BTreeMap<String, (Option<Span>, Vec<Account>)>;

pub struct Account {
    pub name: String,
    /// Rather than a parameter, a field or a global.
    pub is_variable: bool,
    pub kind: Kind,
    /// Continues the kind's description.
    pub detail: String,
    pub reason: Option<Why>,
}

/// The C that gave a pointer its kind.
pub struct Why {
    pub span: Span,
    /// Completes "here, …".
    pub text: String,
}

impl From<Cause> for Why {
    fn from(Cause { reason, span }: Cause) -> Why {
        let text = reason.to_string();
        Why { span, text }
    }
}

pub fn accounts(name: &str, ast: &Ast, plan: &Plan) -> Accounts {
    let named = ast
        .functions
        .iter()
        .filter(|it| it.declaration.name == name);
    let lowered: Vec<_> = named
        .flat_map(|it| lowered_from(&it.declaration, plan.program))
        .collect();
    let definitions = rust::definitions(plan);
    let used: Vec<_> = definitions.iter().filter_map(|it| it.variant).collect();
    let mut accounts = Accounts::new();
    for definition in definitions
        .iter()
        .filter(|it| lowered.contains(&it.function))
    {
        let Some(id) = definition.variant else {
            let entries = plan
                .entries
                .iter()
                .filter(|it| it.function == definition.function);
            let copied = entries
                .flat_map(|it| of_wrapper(plan.program, it))
                .collect();
            accounts.insert(definition.name.clone(), (None, copied));
            continue;
        };
        let calls = used
            .iter()
            .flat_map(|&it| plan.variant(it).facts.calls.facts());
        let reader = Reader {
            plan,
            variant: plan.variant(id),
            function: plan.program.function(definition.function),
            call: calls.filter(|it| it.variant == id).min_by_key(|it| it.span),
        };
        accounts.insert(
            definition.name.clone(),
            (reader.call.map(|it| it.span), reader.all()),
        );
    }
    accounts
}

fn account(name: &str, kind: Kind, reason: Option<Why>) -> Account {
    Account {
        name: name.to_owned(),
        is_variable: false,
        kind,
        detail: String::new(),
        reason,
    }
}

fn of_wrapper(program: &Program, entry: &Entry) -> Vec<Account> {
    let declared = program.function(entry.function).parameters().iter();
    let copied = declared
        .zip(&entry.parameters)
        .filter_map(|(local, parameter)| {
            let parameter = parameter.as_ref()?;
            let kind = match parameter.passing {
                Passing::Kept | Passing::Handle | Passing::Slot | Passing::Captured => {
                    Kind::HeapPointer
                }
                _ => Kind::Copied,
            };
            Some(account(&local.name, kind, Some(parameter.copied?.into())))
        });
    copied.collect()
}

fn kind_of(form: &Form) -> Kind {
    match form {
        Form::Offset => Kind::Offset,
        Form::Choice => Kind::Choice,
        Form::Owner(_) | Form::Owners(_) => Kind::Box,
        Form::InHeap => Kind::HeapPointer,
    }
}

struct Reader<'a> {
    plan: &'a Plan<'a>,
    variant: &'a Variant,
    function: &'a Function,
    call: Option<&'a CallPlan>,
}

impl Reader<'_> {
    fn all(&self) -> Vec<Account> {
        let (program, forms) = (self.plan.program, &self.plan.forms);
        let mut accounts = Vec::new();
        for (id, local) in (0..).map(LocalId).zip(&self.function.locals) {
            if local.ty.innermost().is_pointer() {
                accounts.extend(self.pointer(id));
            }
            for (object, star) in [(Object::Local(id), ""), (Object::Block(id), "*")] {
                if let Some(&cause) = self.variant.locals.in_heap.get(&object) {
                    let name = format!("{star}{}", local.name);
                    accounts.push(account(&name, Kind::HeapMemory, Some(cause.into())));
                }
            }
        }
        let footprint = self.plan.analysis.footprint(self.variant.key.function);
        for &field in &footprint.mentioned {
            let record = &program.record(field.record).item.name;
            let name = format!("{record}.{}", field.of(program).name);
            let kind = kind_of(&forms.field(field));
            accounts.push(account(
                &name,
                kind,
                forms.field_cause(field).map(Why::from),
            ));
        }
        for global in self.globals() {
            let name = &program.global(global).item.name;
            let cause = forms.static_cause(Object::Global(global));
            accounts.extend(cause.map(|it| account(name, Kind::HeapMemory, Some(it.into()))));
        }
        // Refinement splits a variable that is used for several things.
        let mut seen = BTreeSet::new();
        accounts.retain(|it| seen.insert((it.name.clone(), it.kind, it.detail.clone())));
        accounts
    }

    /// `None` for a variable that this variant never assigns.
    fn pointer(&self, id: LocalId) -> Option<Account> {
        let (name, locals) = (&self.function.local(id).name, &self.variant.locals);
        let argument = self
            .variant
            .key
            .arguments
            .get(id.index())
            .and_then(Option::as_ref);
        let found = match (locals.causes.get(&id), argument, locals.slot(id)) {
            (None, Some(argument), _) => self.parameter(id, argument),
            (None, None, Form::Offset) => match self.first_target(id) {
                Some(it) if it.location.object() == Object::Block(id) => {
                    account(name, Kind::Box, None)
                }
                Some(target) => self.within(account(name, Kind::Offset, None), target),
                None if self.function.local(id).ty.is_pointer() => return None,
                None => account(name, Kind::Offset, None),
            },
            (cause, _, form) => account(name, kind_of(&form), cause.map(|&it| it.into())),
        };
        Some(Account {
            is_variable: argument.is_none(),
            ..found
        })
    }

    fn parameter(&self, id: LocalId, argument: &Value) -> Account {
        let name = &self.function.local(id).name;
        let at_call = |text: &str| {
            self.call.map(|it| Why {
                span: it.span,
                text: text.into(),
            })
        };
        let target = match argument {
            Value::Null => return account(name, Kind::Null, at_call("this call passes null")),
            Value::Either(_) => {
                return account(
                    name,
                    Kind::Choice,
                    at_call("this call passes one of several objects"),
                );
            }
            Value::InHeap | Value::Lost => {
                let reason = self
                    .demand(id)
                    .map(Why::from)
                    .or(at_call("this call passes a heap pointer"));
                return account(name, Kind::HeapPointer, reason);
            }
            Value::At(target) => target,
        };
        let Object::Root(root) = target.location.object() else {
            let reason = at_call("this call passes a pointer into static memory");
            return self.within(account(name, Kind::Offset, reason), target);
        };
        let others: Vec<_> = self.parameters_in(root).filter(|it| it != name).collect();
        let mut splits = self
            .call
            .iter()
            .flat_map(|it| &it.splits)
            .flat_map(|it| &it.pieces);
        if !others.is_empty() {
            let reason = at_call("the arguments of this call may overlap");
            Account {
                detail: format!(" with `{}`", others.join("`, `")),
                ..account(name, Kind::SharedRoot, reason)
            }
        } else if self.variant.key.roots[root].given {
            account(name, Kind::Box, None)
        } else if splits.any(|piece| piece.contains(&root)) {
            account(
                name,
                Kind::Split,
                at_call("this call passes chunks that cannot overlap"),
            )
        } else if target.fixed().is_none() {
            let reason =
                at_call("this call passes a pointer that may be null, move backwards or be kept");
            Account {
                detail: ", beside a reference to all that it points into".into(),
                ..account(name, Kind::Offset, reason)
            }
        } else {
            account(name, Kind::Reference, None)
        }
    }

    /// Why a variant of this function that was tried could not take the parameter as a reference.
    fn demand(&self, parameter: LocalId) -> Option<Cause> {
        let tried = self.plan.variants.iter();
        (tried.filter(|it| it.key.function == self.variant.key.function)).find_map(|it| {
            match it.key.arguments[parameter.index()]
                .as_ref()?
                .target()?
                .location
                .object()
            {
                Object::Root(root) => it.summary.demands.get(&(root, Demand::InHeap)).copied(),
                _ => None,
            }
        })
    }

    fn parameters_in(&self, root: usize) -> impl Iterator<Item = &str> {
        let is_inside = move |it: &Value| {
            it.targets()
                .any(|it| it.location.object() == Object::Root(root))
        };
        let arguments = self.function.locals.iter().zip(&self.variant.key.arguments);
        let inside = arguments.filter(move |(_, it)| it.as_ref().is_some_and(is_inside));
        inside.map(|(local, _)| local.name.as_str())
    }

    fn within(&self, account: Account, target: &Target) -> Account {
        let name = match target.location.object() {
            Object::Local(id) | Object::Block(id) => Some(self.function.local(id).name.as_str()),
            Object::Global(id) => Some(self.plan.program.global(id).item.name.as_str()),
            Object::Root(root) => self.parameters_in(root).next(),
            Object::String(_) | Object::Argument(_) | Object::Result => None,
        };
        let field = |it: &Location| match it.step() {
            Step::Field(field) => Some(format!(".{}", field.of(self.plan.program).name)),
            _ => None,
        };
        let fields: Vec<_> = target.location.ancestors().filter_map(field).collect();
        let fields: String = fields.into_iter().rev().collect();
        let detail = name
            .map(|it| format!(" into `{it}{fields}`"))
            .unwrap_or_default();
        Account { detail, ..account }
    }

    fn first_target(&self, id: LocalId) -> Option<&Target> {
        let mut first = None;
        walk_statements(&self.function.body, &mut |stmt| {
            if let StmtKind::Assign(place, value) = &stmt.kind
                && place.kind == PlaceKind::Local(id)
            {
                first = first.or(self.variant.facts.values.get(value).and_then(Value::target));
            }
        });
        first
    }

    fn globals(&self) -> BTreeSet<GlobalId> {
        let mut globals = BTreeSet::new();
        let mut note = |place: &Place| {
            if let PlaceKind::Global(global) = place.base().kind {
                globals.insert(global);
            }
        };
        walk_statements(&self.function.body, &mut |stmt| {
            if let StmtKind::Assign(place, _) = &stmt.kind {
                note(place);
            }
        });
        walk_expressions(&self.function.body, &mut |expr| {
            if let ExprKind::Read(place) | ExprKind::AddressOf(place) = &expr.kind {
                note(place);
            }
        });
        globals
    }
}

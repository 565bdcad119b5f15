//! The variants that C calls, and the calls that a supplied function cannot take.

use super::planner::Planner;
use super::*;
use crate::analysis::FieldId;
use crate::collections::SortedSet;
use crate::minic::*;
use crate::source::Span;

/// How calls from C reach one function.
#[derive(Debug)]
pub struct Shim {
    /// An index into the program's entrances.
    pub entrance: usize,
    pub measure: VariantId,
    /// Takes any arguments: null, misaligned or overlapping.
    pub counted: VariantId,
    /// Takes a slice for each pointer.
    pub sliced: Option<VariantId>,
}

impl Shim {
    pub fn variants(&self) -> impl Iterator<Item = VariantId> {
        [self.measure, self.counted].into_iter().chain(self.sliced)
    }
}

pub fn enter_from_c(planner: &mut Planner) -> Vec<Shim> {
    let program = planner.program;
    let find = |crossing| {
        let mut ids = program.function_ids();
        ids.find(|&id| program.function(id).item.crossing == Some(crossing))
    };
    let shim = |(index, entrance): (usize, &Entrance)| {
        let function = find(Crossing::Function(entrance.function))?;
        let measure = find(Crossing::Measure(entrance.function))?;
        // Pointers that are compared have to keep the distance that they have in C.
        let parameters = (0..entrance.parameters.len() as u32).map(LocalId);
        let compared =
            parameters.filter(|&it| planner.analysis.local(function, it).any(Uses::COMPARED));
        let can_slice = entrance.reaches_only_arguments && compared.count() < 2;
        let sliced = sliced_key(program, function).filter(|_| can_slice);
        let sliced = sliced.map(|key| planner.variant(key, None));
        let [measure, counted] =
            [measure, function].map(|it| planner.variant(counted_key(program, it), None));
        planner.settle();
        Some(Shim {
            entrance: index,
            measure,
            counted,
            sliced: sliced.filter(|it| planner.variants[it.0].summary.demands.is_empty()),
        })
    };
    let entrances = program.externals.entrances.iter();
    entrances.enumerate().filter_map(shim).collect()
}

fn counted_key(program: &Program, id: FunctionId) -> Key {
    let function = program.function(id);
    let argument = |parameter: &Local| parameter.ty.is_pointer().then_some(Value::Dynamic);
    Key {
        function: id,
        roots: Vec::new(),
        arguments: function.parameters().iter().map(argument).collect(),
        slots: Slots::default(),
        wanted: match function.result.is_pointer() {
            true => Wanted::Dynamic,
            false => Wanted::Anything,
        },
    }
}

/// For a function that takes pointers, all of them to numbers, and returns none.
fn sliced_key(program: &Program, id: FunctionId) -> Option<Key> {
    let function = program.function(id);
    let mut key = counted_key(program, id);
    for (index, parameter) in function.parameters().iter().enumerate() {
        let element = match parameter.ty.pointee() {
            None => continue,
            Some(Type::Void) => Type::U8,
            Some(ty) => ty.is_number().then(|| ty.clone())?,
        };
        key.roots.push(Root {
            shape: Shape::new(element, true, false),
            content: Form::Offset,
            given: false,
        });
        let start = key.root(key.roots.len() - 1).start();
        key.arguments[index] = Some(Value::At(Target::start(start)));
    }
    (!key.roots.is_empty() && !function.result.is_pointer()).then_some(key)
}

/// Whether two of a variant's pointer operands may point into the same memory.
pub fn may_overlap(one: Option<&Value>, other: Option<&Value>) -> bool {
    match (one, other) {
        (Some(Value::Dynamic), Some(Value::Dynamic)) => true,
        (Some(Value::At(one)), Some(Value::At(other))) => {
            one.location.object() == other.location.object()
        }
        _ => false,
    }
}

pub fn check_supplied(plan: &Plan) -> Vec<Diagnostic> {
    let is_supplied = |it: &External| matches!(it.kind, ExternalKind::Supplied(_));
    if !plan.program.externals.operations.iter().any(is_supplied) {
        return Vec::new();
    }
    let entered = plan.entries.iter().map(|it| it.variant);
    let entered = entered.chain(plan.shims.iter().flat_map(Shim::variants));
    let mut pending: Vec<_> = entered.map(|id| (id, None)).collect();
    let (mut seen, mut errors) = (SortedSet::new(), Vec::new());
    while let Some((id, called_at)) = pending.pop() {
        let variant = plan.variant(id);
        let function = plan.program.function(variant.key.function);
        let is_new = seen.insert(id);
        if !is_new && function.item.crossing.is_none() {
            continue;
        }
        walk_expressions(&function.body, &mut |expr| {
            if let Some(call) = variant.facts.calls.get(expr).filter(|_| is_new) {
                pending.push((call.variant, Some(expr.span)));
            } else if let ExprKind::Memory(MemoryOp::External(index), operands) = &expr.kind
                && let external = &plan.program.externals.operations[*index]
                && is_supplied(external)
            {
                let span = called_at.unwrap_or(function.item.span);
                errors.extend(check_call(plan, variant, external, operands, span));
            }
        });
    }
    errors
}

fn check_call(
    plan: &Plan,
    variant: &Variant,
    external: &External,
    operands: &[Expr],
    span: Span,
) -> Option<Diagnostic> {
    let name = &plan.program.function(variant.key.function).item.name;
    let value = |index: usize| variant.facts.values.get(&operands[index]);
    let pointers =
        || (0..operands.len()).filter_map(|index| Some((index, external.access(index)?)));
    for (index, access) in pointers() {
        let this = &external.arguments[index].name;
        for &OwnedField {
            record,
            index: field,
            ..
        } in &access.owned
        {
            let field = FieldId {
                record,
                index: field,
            };
            if !matches!(plan.forms.field(field), Form::Owner(_))
                || value(index) == Some(&Value::Dynamic)
            {
                let field = &field.of(plan.program).name;
                let message = format!(
                    "`{name}` is supplied in Rust, but `{this}->{field}` has no single owner and so cannot be a `Box`"
                );
                return Some(
                    Diagnostic::error(message, "supply a function that calls it instead").at(span),
                );
            }
        }
        let clashes = |&(other, it): &(usize, &Access)| {
            other != index
                && (it.written || !it.may_copy)
                && may_overlap(value(index), value(other))
        };
        if let Some((other, other_access)) = pointers().find(clashes).filter(|_| access.written) {
            let other = &external.arguments[other].name;
            let help = match other_access.written {
                true => "supply a function that calls it instead, or say which of the two is only read with `mutable = false`".into(),
                false => format!(
                    "if `{name}` gives the same result for a copy of `{other}`, add to its table in Scylla.toml: pointers.{other} = {{ copy = true }}"
                ),
            };
            let message = format!(
                "`{name}` is supplied in Rust and writes `{this}`, which may overlap `{other}` here"
            );
            return Some(Diagnostic::error(message, help).at(span));
        }
    }
    None
}

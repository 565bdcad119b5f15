//! Opens the heap that a public function works on, and ties the caller's structs to it.

use super::companions::companions;
use super::handles::as_optional_handle;
use super::passing::{heap, heap_parameter};
use super::residents::follow_cursors;
use crate::analysis::FieldId;
use crate::minic as c;
use crate::plan::{self, Entry, Form, HeapUse, Passing};
use crate::rust::generate::code::Emit;
use crate::rust::generate::frame::Frame;
use crate::rust::generate::generator::Generator;
use crate::rust::generate::types::Types;
use crate::rust::syntax::*;

pub(super) const HEAP_OF: &str = "memory::heap_of";
const HEAP_IN: &str = "memory::heap_in";
pub(super) const TIE: &str = "memory::tie";

/// In the `ffi` module. The memory that C shares belongs to no heap, so any will do.
pub fn heap_for_call() -> Stmt {
    Stmt::Expr(call("super::memory::Heap::for_call", Vec::new()))
}

/// `variables` has one for each of the C's parameters, if the function is a wrapper.
pub fn open_heap(frame: &mut Frame, entry: &Entry, variables: &[VarId]) {
    let heap_of = |&position: &usize| {
        let argument = Expr::Variable(variables[position]);
        match &entry.parameters[position] {
            Some(it) if it.passing.is_pointer() => {
                let heap = generic_call(
                    "memory::heap_behind",
                    vec![as_optional_handle(argument, it)],
                );
                match it.passing {
                    Passing::Slot => method(heap, "into_owned", Vec::new()),
                    _ => heap,
                }
            }
            Some(it) if it.passing == Passing::Shared => {
                generic_call(HEAP_IN, vec![borrow(argument, false)])
            }
            _ => generic_call(HEAP_OF, vec![borrow(argument, false)]),
        }
    };
    let lasting = match &entry.heap {
        HeapUse::None => return,
        HeapUse::ForCall => return frame.emit(call("Heap::for_call", Vec::new()).impure()),
        HeapUse::Library => return frame.emit(call("Heap::of_library", Vec::new()).impure()),
        HeapUse::Of(positions) => (positions.iter().map(heap_of))
            .reduce(|all, next| generic_call("memory::merged", vec![all, next]))
            .unwrap_or_else(|| call("memory::Lasting::fresh", Vec::new())),
    };
    frame.emit(call("Heap::enter", vec![lasting]).impure());
}

/// For a call that leaves nothing new in the heap. A struct that has none yet is then given none.
pub(super) fn open_only_if_there(opening: &mut Call) {
    if let [Expr::Call(lasting)] = &mut opening.arguments[..]
        && [HEAP_OF, HEAP_IN].contains(&lasting.name.as_str())
    {
        lasting.name = lasting.name.replace("::", "::any_");
        opening.name = "Heap::enter_any".into();
    }
}

fn tie(value: Expr) -> Stmt {
    Stmt::Expr(generic_call(TIE, vec![borrow(value, true), heap()]).impure())
}

/// For after the call. With a heap of their own they need it before too, in case the call panics.
pub fn tie_parameters(frame: &mut Frame, entry: &Entry, variables: &[VarId]) -> Vec<Stmt> {
    let mut ties = Vec::new();
    for (position, parameter) in entry.parameters.iter().enumerate() {
        let is_anchored = plan::is_anchored(frame.types.plan, &frame.function.locals[position].ty);
        let Some(parameter) = parameter.as_ref().filter(|_| is_anchored) else {
            continue;
        };
        if parameter.passing == Passing::Mutable {
            let variable = Expr::Variable(variables[position]);
            let value = match parameter.root.shape.optional {
                true => variable,
                false => deref(variable),
            };
            let has_own = matches!(&entry.heap, HeapUse::Of(all) if all.contains(&position));
            frame.extend(has_own.then(|| tie(value.clone())));
            ties.push(tie(value));
        }
    }
    ties
}

/// Gives the result to return in place of `value`.
pub fn tie_result(frame: &mut Frame, value: Expr, ty: &Ty) -> Expr {
    if !plan::is_anchored(frame.types.plan, &frame.function.result) {
        return value;
    }
    let result = frame.hoist("result", ty.clone(), value);
    frame.push(tie(result.clone()));
    result
}

/// A call of a supplied function. That may call the library, so the heap is given up meanwhile.
pub fn call_out(types: &Types, function: &str, mut arguments: Vec<Expr>) -> Expr {
    if !types.plan.entries.iter().any(|it| it.may_be_reentered) {
        return call(function, arguments).impure();
    }
    let resuming = |result| generic_call("memory::resuming", vec![result, heap()]).impure();
    let Some(last) = arguments.pop() else {
        let suspend = Stmt::Expr(method(heap(), "suspend", Vec::new()).impure());
        let called = resuming(call(function, arguments).impure());
        return Expr::Block(None, valued(vec![suspend], called));
    };
    arguments.push(generic_call("memory::suspending", vec![last, heap()]).impure());
    resuming(call(function, arguments).impure())
}

/// `anchor` is the name of that field. Without one, the struct is only a part of another.
pub fn implement_anchored(generator: &mut Generator, record: c::RecordId, anchor: Option<&str>) {
    let types = generator.types;
    let receiver = |mutable| Variable::new("self", reference(types.record_ty(record), mutable));
    let method_item = |name, variables, result, body| {
        item(
            Visibility::Private,
            ItemKind::Method(function(name, variables, result, body)),
        )
    };
    let add_words = |id: FieldId| {
        let (place, form) = (
            field(parameter(0), types.names.field(id)),
            types.forms.field(id),
        );
        let parts = match &form {
            Form::Owners(shapes) => {
                let with_words = shapes
                    .iter()
                    .filter(|it| plan::type_has_words(types.plan, &it.ty));
                with_words
                    .map(|it| types.owner_of(place.clone(), &form, it))
                    .collect()
            }
            _ => vec![place],
        };
        let add = |part| generic_call("memory::words", vec![borrow(part, false), parameter(1)]);
        parts
            .into_iter()
            .map(move |it| Stmt::Expr(add(it).impure()))
    };
    let fields = types
        .field_ids(record)
        .filter(|&it| plan::can_list_words(types.plan, it));
    let words = Variable::new("words", reference(named("memory::Words"), true));
    let body = block_of(fields.flat_map(add_words).collect());
    let mut items = vec![method_item(
        "words",
        vec![receiver(false), words],
        None,
        body,
    )];
    if let Some(anchor) = anchor {
        let own = || field(parameter(0), anchor);
        let lasting = generic("Option", reference(named("memory::Lasting"), false));
        let body = only(method(own(), "heap", Vec::new()));
        items.push(method_item(
            "heap",
            vec![receiver(false)],
            Some(lasting),
            body,
        ));
        let holds = generic_call("memory::holds_for", vec![parameter(0), heap()]);
        let mut body = block_of(follow_cursors(types, &companions(types, record)));
        body.statements.push(Stmt::Expr(mutating_method(
            own(),
            "renew",
            vec![holds, heap()],
        )));
        items.push(method_item(
            "tie",
            vec![receiver(true), heap_parameter()],
            None,
            body,
        ));
    }
    generator.implement(record, Some("memory::Anchored"), items);
}

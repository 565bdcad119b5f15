//! Moves the arguments of a public function into heap memory, and its result out.

use super::handles::as_optional_handle;
use super::layouts::note_stored;
use super::passing::heap;
use super::{Pointer, pointee_ty, pointer_ty};
use crate::analysis::Uses;
use crate::minic as c;
use crate::plan::{self, Entry, Object, Parameter, Passing, Shape, Shown};
use crate::rust::generate::code::Emit;
use crate::rust::generate::frame::Frame;
use crate::rust::generate::generator::observation;
use crate::rust::generate::types::{DEFAULT_CONTENT, Types, with_lifetime};
use crate::rust::syntax::*;

/// `Option<&[T]>` or `Option<&mut [T]>` for an argument of any shape.
pub fn as_items(argument: Expr, shape: &Shape, mutable: bool) -> Expr {
    let from = slice_from(mutable);
    match (shape.optional, shape.is_slice()) {
        (true, true) => as_deref(argument, mutable),
        (true, false) => method(as_deref(argument, mutable), "map", vec![path(from)]),
        (false, true) => some(borrow(deref(argument), mutable)),
        (false, false) => some(generic_call(from, vec![borrow(deref(argument), mutable)])),
    }
}

fn unwrap_unless(optional: bool, option: Expr) -> Expr {
    if optional { option } else { unwrap(option) }
}

/// Stands for a `void *` that only comes back to a closure. The C may test it for null.
pub fn captured(types: &Types, declared: &c::Type) -> Expr {
    Pointer::from_address(types, declared, usize_literal(1)).into_value()
}

pub(super) fn behind_handle(
    types: &Types,
    variable: VarId,
    parameter: &Parameter,
    ty: &c::Type,
) -> Pointer {
    let handle = as_optional_handle(Expr::Variable(variable), parameter);
    Pointer(call("memory::pointer", vec![handle, heap()]).with_types(vec![pointee_ty(types, ty)]))
}

/// `Option<&mut T>` for a parameter that is one, or is a `&mut T` or a `Box`.
fn as_optional_place(argument: Expr, shape: &Shape) -> Expr {
    match shape.optional {
        true => as_deref(argument, true),
        false => some(borrow(deref(argument), true)),
    }
}

/// The pointer for a parameter that its variant reaches through the heap. `afterwards` follows the call.
pub fn argument(
    frame: &mut Frame,
    entry: &Entry,
    (position, variable): (usize, VarId),
    parameter: &Parameter,
    afterwards: &mut Vec<Stmt>,
) -> Expr {
    let (types, declared) = (frame.types, &frame.function.locals[position]);
    let (argument, shape) = (Expr::Variable(variable), &parameter.root.shape);
    let place = || as_optional_place(argument.clone(), shape);
    let in_heap = |name: &str, mut arguments: Vec<Expr>| {
        arguments.push(heap());
        generic_call(name, arguments).impure()
    };
    let is_resident = plan::record_of(shape).is_some_and(|it| types.forms.resident(it).is_some());
    match parameter.passing {
        Passing::Handle => behind_handle(types, variable, parameter, &declared.ty).into_value(),
        Passing::Slot => {
            let is_read = types
                .plan
                .analysis
                .effects
                .on_argument(entry.function, position)
                .reads;
            let slot = in_heap("memory::slot", vec![place(), Expr::Bool(is_read)]);
            let slot = frame.hoist(
                &format!("{}_slot", declared.name),
                types.ty(&declared.ty),
                slot,
            );
            afterwards.push(Stmt::Expr(in_heap(
                "memory::take_slot",
                vec![slot.clone(), place()],
            )));
            slot
        }
        Passing::Shared if is_resident => {
            let seen = || some_if(!shape.optional, argument.clone());
            afterwards.push(Stmt::Expr(in_heap("memory::end_visit", vec![seen()])));
            in_heap("memory::visit", vec![seen()])
        }
        passing if is_resident => {
            let ending = match passing {
                Passing::Given => "memory::wipe",
                _ => "memory::leave",
            };
            afterwards.push(Stmt::Expr(in_heap(ending, vec![place()])));
            in_heap("memory::enter", vec![place()])
        }
        _ => lent_or_copied(
            frame,
            entry,
            position,
            argument.clone(),
            parameter,
            afterwards,
        ),
    }
}

/// Whether a call from inside a callback may follow the pointer, and so must find it in the heap.
fn is_seen_by_inner_calls(types: &Types, entry: &Entry, local: c::LocalId) -> bool {
    let (program, forms) = (types.program, types.forms);
    let shows_any_memory = |operation: usize| {
        let (parameters, _) = program.externals.operations[operation].callback_signature();
        let shown = forms
            .callbacks
            .parameters(program, &forms.handles, operation);
        let is_own = |ty: &c::Type| matches!(ty.pointee(), Some(&c::Type::Record(it)) if forms.handles.has_record(it));
        (parameters.iter().zip(shown))
            .any(|(it, shown)| matches!(shown, Shown::Handle { .. }) && !is_own(&it.ty))
    };
    entry.may_be_reentered
        && (types.plan.analysis.effects.is_stored(entry.function, local)
            || forms.callbacks.operations().any(shows_any_memory))
}

fn lent_or_copied(
    frame: &mut Frame,
    entry: &Entry,
    position: usize,
    argument: Expr,
    parameter: &Parameter,
    afterwards: &mut Vec<Stmt>,
) -> Expr {
    let (types, shape, local) = (
        frame.types,
        &parameter.root.shape,
        c::LocalId(position as u32),
    );
    let memory = plan::Location::shaped(Object::Result, shape.clone());
    let element = memory.start().ty().clone();
    note_stored(types, &element);
    let on_heap = |name: &str, mutable| {
        method(
            heap(),
            name,
            vec![as_items(argument.clone(), shape, mutable)],
        )
        .impure()
    };
    let is_mutable = parameter.passing == Passing::Mutable;
    let uses = |it| {
        types
            .plan
            .analysis
            .local(entry.function, c::LocalId(it as u32))
    };
    let is_related = uses(position).any(plan::RELATED);
    // Two copies would not be as far apart as their originals.
    let has_relative =
        (0..entry.parameters.len()).any(|it| it != position && uses(it).any(Uses::COMPARED));
    // C may need more alignment than the original has.
    let may_keep_address = types.program.externals.prefix.is_none()
        && (is_related && has_relative || !is_seen_by_inner_calls(types, entry, local));
    let copying = match parameter.passing {
        Passing::Kept => return on_heap("kept_copy", false),
        Passing::Given => {
            // The C frees the copy, and wipes only that.
            wipe_original(frame, argument.clone(), shape, &element, afterwards);
            return on_heap("allocated_copy", false);
        }
        _ if may_keep_address && element.is_number() => {
            return lend_numbers(as_items(argument, shape, is_mutable), &element, is_mutable);
        }
        _ if may_keep_address && is_related => "stand_in",
        _ => "local_copy",
    };
    let name = format!("{}_copy", frame.function.local(local).name);
    let copy = frame.hoist(&name, pointer_ty(types, &element), on_heap(copying, false));
    if is_mutable {
        // Storing an enum leaves the bytes of its old variant, which the C may have wiped.
        if types.holds_enum(&element) {
            wipe_original(frame, argument.clone(), shape, &element, afterwards);
        }
        let arguments = vec![as_items(argument, shape, true), heap()];
        afterwards.push(Stmt::Expr(
            method(copy.clone(), "copy_back", arguments).impure(),
        ));
    }
    copy
}

/// A pointer to `items` themselves, which are an `Option` of a slice.
pub fn lend_numbers(items: Expr, element: &c::Type, is_mutable: bool) -> Expr {
    let name = match *element {
        c::Type::U8 => "lend_bytes",
        _ => "lend_numbers",
    };
    method(heap(), &flavoured(name, is_mutable), vec![items]).impure()
}

fn wipe_original(
    frame: &mut Frame,
    argument: Expr,
    shape: &Shape,
    element: &c::Type,
    afterwards: &mut Vec<Stmt>,
) {
    let items = match (shape.optional, shape.is_slice()) {
        (true, _) => unwrap_or_default(as_items(argument, shape, true)),
        (false, true) => borrow(deref(argument), true),
        (false, false) => generic_call(slice_from(true), vec![borrow(deref(argument), true)]),
    };
    let ty = reference(slice_of(frame.types.ty(element)), true);
    let original = Expr::Variable(frame.variable("original", ty, Start::Unset));
    afterwards.extend([
        Stmt::Assign(original.clone(), items),
        frame
            .generator
            .clearing_of_items(deref(original.clone()), element, DEFAULT_CONTENT),
        Stmt::Expr(observation(deref(original))),
    ]);
}

/// The reference for a pointer into a constant, and its type.
pub fn constant_result(types: &Types, shape: &Shape, pointer: Expr) -> (Expr, Ty) {
    let mut ty = reference(types.pointee_ty(shape), false);
    with_lifetime(&mut ty, "'static");
    let constant = Pointer(pointer).constant();
    (
        unwrap_unless(shape.optional, constant),
        option_if(shape.optional, ty),
    )
}

/// The `Box` for a pointer to a new resident struct, and its type.
pub fn adopted_result(types: &Types, shape: &Shape, pointer: Expr) -> (Expr, Ty) {
    let adopted = generic_call("memory::adopt", vec![pointer, heap()]).impure();
    (unwrap_unless(shape.optional, adopted), types.box_ty(shape))
}

/// The `Box` for a pointer to other new memory, and its type.
pub fn copied_result(types: &Types, shape: &Shape, pointer: Expr) -> (Expr, Ty) {
    note_stored(types, &shape.ty);
    let name = if shape.is_slice() {
        "into_boxed_slice"
    } else {
        "into_box"
    };
    let copy = method(pointer, name, vec![heap()]).impure();
    (unwrap_unless(shape.optional, copy), types.box_ty(shape))
}

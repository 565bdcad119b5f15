//! Moves the arguments of a public function into counted memory, and its result out.

use super::layouts::note_stored;
use super::scoped_ty;
use crate::minic as c;
use crate::plan::{self, Object, Parameter, Passing, Shape};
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

/// The pointer for a parameter that is a handle or is copied. `afterwards` follows the call.
pub fn argument(
    frame: &mut Frame,
    variable: VarId,
    parameter: &Parameter,
    afterwards: &mut Vec<Stmt>,
) -> Expr {
    let (argument, shape) = (Expr::Variable(variable), &parameter.root.shape);
    if parameter.passing == Passing::Handle {
        return method(argument, "clone", Vec::new());
    }
    let memory = plan::Location::shaped(Object::Result, shape.clone());
    let element = memory.start().ty().clone();
    if plan::record_of(shape).is_some_and(|record| frame.types.forms.resident(record).is_some()) {
        let lent = || match shape.optional {
            true => as_deref(argument.clone(), true),
            false => some(borrow(deref(argument.clone()), true)),
        };
        let ending = match parameter.passing {
            Passing::Given => "resident::wipe",
            _ => "resident::leave",
        };
        afterwards.push(Stmt::Expr(generic_call(ending, vec![lent()]).impure()));
        return generic_call("resident::enter", vec![lent()]).impure();
    }
    note_stored(frame.types, &element);
    let items = as_items(argument.clone(), shape, false);
    if parameter.passing == Passing::Given {
        // The C frees the copy, and wipes only that.
        wipe_original(frame, argument, shape, &element, afterwards);
        return generic_call("counted::copy_of", vec![items]);
    }
    let name = format!("{}_copy", frame.code()[variable].name);
    let ty = scoped_ty(frame.types, &element);
    let copy = frame.hoist(
        &name,
        ty,
        generic_call("counted::scoped_copy_of", vec![items]),
    );
    if parameter.passing == Passing::Mutable {
        // Storing an enum leaves the bytes of its old variant, which the C may have wiped.
        if frame.types.holds_enum(&element) {
            wipe_original(frame, argument.clone(), shape, &element, afterwards);
        }
        afterwards.push(Stmt::Expr(
            method(
                copy.clone(),
                "copy_back",
                vec![as_items(argument, shape, true)],
            )
            .impure(),
        ));
    }
    method(copy, "clone", Vec::new())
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
    let constant = method(pointer, "constant", Vec::new());
    (
        unwrap_unless(shape.optional, constant),
        option_if(shape.optional, ty),
    )
}

/// The `Box` for a pointer to a new resident struct, and its type.
pub fn adopted_result(types: &Types, shape: &Shape, pointer: Expr) -> (Expr, Ty) {
    let adopted = generic_call("resident::adopt", vec![pointer]).impure();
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
    let copy = method(pointer, name, Vec::new());
    (unwrap_unless(shape.optional, copy), types.box_ty(shape))
}

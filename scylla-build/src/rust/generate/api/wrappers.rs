//! Public functions that only adapt their pointers: none of their types borrows.

use super::resuming::{Lent, Resumed};
use super::{call_variant, define_entry, in_signature, passed_on};
use crate::plan::{Entry, Object, Passing, Returning, Shape, Value};
use crate::rust::generate::code::Emit;
use crate::rust::generate::frame::{Frame, Pointer, Position, held_offset};
use crate::rust::generate::generator::Generator;
use crate::rust::generate::heap;
use crate::rust::generate::types::with_lifetime;
use crate::rust::syntax::*;

pub fn define(generator: &mut Generator, entry: &Entry) {
    let mut frame = Frame::new(generator, entry.variant);
    let positions = 0..entry.parameters.len();
    let variables = Vec::from_iter(positions.map(|it| declare(&mut frame, entry, it)));
    heap::open_heap(&mut frame, entry, &variables);
    let (lifetimes, result) = call_and_return(&mut frame, entry, &variables, &[]);
    let parameters = in_signature(entry, &variables);
    define_entry(frame, entry, lifetimes, parameters, result);
}

/// Gives the function's lifetimes, and what it returns.
pub(super) fn call_and_return(
    frame: &mut Frame,
    entry: &Entry,
    variables: &[VarId],
    lent: Lent,
) -> (Vec<&'static str>, Option<(Expr, Ty)>) {
    let (types, mut afterwards) = (frame.types, Vec::new());
    let ties = heap::tie_parameters(frame, entry, variables);
    let pass = |it| passed_on(frame, entry, variables, it, &mut afterwards);
    let arguments = (0..variables.len()).map(pass).collect();
    let resumed = Resumed::new(frame, entry, variables, lent);
    let returned = call_variant(frame, entry, resumed, arguments);
    frame.extend(afterwards.into_iter().chain(ties));
    let mut lifetimes = Vec::new();
    let result = returned.map(|(value, ty)| {
        let (value, ty) = match &entry.returning {
            Returning::Directly => (value, ty),
            Returning::Borrowed(shape) => {
                return borrowed_result(frame, shape, value, &mut lifetimes);
            }
            &Returning::Handle { is_optional } => {
                heap::handle_result(frame, value, ty, is_optional)
            }
            Returning::Constant(shape) => heap::constant_result(types, shape, value),
            Returning::Adopted(shape) => heap::adopted_result(types, shape, value),
            Returning::Copied(shape) => heap::copied_result(types, shape, value),
        };
        (heap::tie_result(frame, value, &ty), ty)
    });
    (lifetimes, result)
}

pub(super) fn declare(frame: &mut Frame, entry: &Entry, position: usize) -> VarId {
    if let Some(closure) = heap::declare_closure(frame, position) {
        return closure;
    }
    let (types, declared) = (frame.types, &frame.function.locals[position]);
    let ty = match &entry.parameters[position] {
        Some(it) if it.passing == Passing::Captured => types.ty(&declared.ty),
        Some(it) if it.passing.is_pointer() => heap::handle_parameter_ty(frame, position, it),
        Some(it) => types.root_ty(&it.root, it.passing == Passing::Mutable),
        None => types.ty(&declared.ty),
    };
    frame.variable(&declared.name, ty, Start::Unset)
}

fn borrowed_result(
    frame: &mut Frame,
    shape: &Shape,
    offset: Expr,
    lifetimes: &mut Vec<&'static str>,
) -> (Expr, Ty) {
    let result = frame.variant.summary.exit.as_ref().map(|exit| &exit.result);
    let target = result.and_then(Value::target);
    let root = match target.map(|target| target.location.object()) {
        Some(Object::Root(root)) => Some(root),
        _ => None,
    };
    let mutable = root.is_some_and(|root| frame.variant.summary.written.contains(&root));
    let mut ty = option_if(
        shape.optional,
        reference(frame.types.pointee_ty(shape), mutable),
    );
    with_lifetime(&mut ty, if root.is_some() { "'a" } else { "'static" });
    if let Some(root) = root {
        lifetimes.push("'a");
        let variable = frame.root(root);
        with_lifetime(&mut frame.code()[variable].ty, "'a");
    }
    let Some(target) = target else {
        return (none(), ty);
    };
    let position = Position::new(&target.location, held_offset(offset, target));
    let is_null = frame.is_null(&Pointer::At(target, position.clone()));
    if target.may_be_null() {
        let leave = Stmt::Expr(Expr::Return(Some(Box::new(none()))));
        frame.emit_if(is_null, vec![leave]);
    }
    // Reborrowing through the `Option` would tie the result to this function's own variable.
    let top = target.location.top();
    if let Some(root) = root.filter(|_| top.shape().optional && mutable) {
        frame.open(top.clone(), unwrap(Expr::Variable(frame.root(root))));
    }
    (frame.reference_to(position, shape, None, mutable), ty)
}

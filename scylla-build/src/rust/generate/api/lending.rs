//! The second form of a stream's function, which points its buffers at the caller's own slices.

use super::in_signature;
use super::wrappers::{call_and_return, declare};
use crate::plan::{Entry, Lending};
use crate::rust::generate::code::Emit;
use crate::rust::generate::contexts::{buffer_name, callers_cursor};
use crate::rust::generate::frame::Frame;
use crate::rust::generate::generator::Generator;
use crate::rust::generate::heap;
use crate::rust::generate::literals::number_name;
use crate::rust::syntax::*;

pub fn define(generator: &mut Generator, entry: &Entry, lending: &Lending) {
    let (types, mut frame) = (generator.types, Frame::new(generator, entry.variant));
    let positions = 0..entry.parameters.len();
    let mut variables = Vec::from_iter(positions.map(|it| declare(&mut frame, entry, it)));
    let declared = variables[lending.position];
    let Variable { name, ty, .. } = frame.code()[declared].clone();
    // There is nothing to lend to a null stream.
    let stream = match ty {
        Ty::Named(_, mut inside) => frame.variable(&name, inside.remove(0), Start::Unset),
        _ => declared,
    };
    variables[lending.position] = stream;
    let mut parameters = in_signature(entry, &variables);
    let at = parameters.iter().take_while(|&&it| it != stream).count() + 1;
    heap::open_heap(&mut frame, entry, &variables);
    let (mut names, mut slices) = (Vec::new(), Vec::new());
    for buffer in &lending.buffers {
        let name = types.names.field(buffer.field);
        let items = slice_of(named(number_name(&buffer.element)));
        let slice = frame.variable(name, reference(items, buffer.is_written), Start::Unset);
        let of_stream = |name: &str| field(deref(Expr::Variable(stream)), name);
        let pointer = if types.forms.resident(buffer.field.record).is_some() {
            let lent = some(borrow(deref(Expr::Variable(slice)), buffer.is_written));
            heap::lend_numbers(lent, &buffer.element, buffer.is_written)
        } else {
            slices.push((buffer.field, slice));
            let kept = of_stream(&buffer_name(types, buffer.field));
            callers_cursor(
                types,
                buffer.field,
                place_method(kept, true, "forget", Vec::new()).impure(),
            )
        };
        frame.assign(of_stream(name), pointer);
        parameters.insert(at + names.len(), slice);
        names.push(format!("`{name}`"));
    }
    if stream != declared {
        let present = some(borrow(deref(Expr::Variable(stream)), true));
        frame.assign(Expr::Variable(declared), present);
        variables[lending.position] = declared;
    }
    let (lifetimes, result) = call_and_return(&mut frame, entry, &variables, &slices);
    let (plain, names) = (&types.names.entries[&entry.function], names.join(" and "));
    let name = (frame.generator.output).claim_value(&format!("{plain}_with_buffers"));
    let docs = vec![
        format!("Points {names} at these slices, and does what `{plain}` does."),
        String::new(),
        "Nothing is copied, so the stream cannot use them after this call.".into(),
    ];
    super::define_public(frame, (name, docs), lifetimes, parameters, result);
}

//! The body of a variant: a recursive walk over its Mini-C, which asks `Planned` what each pointer
//! is and `Frame` where its memory lies.

mod allocation;
mod bulk;
mod choices;
mod expressions;
mod external;
mod matches;
mod places;
mod planned;
mod pointers;
mod runtime;
mod selections;
mod statements;
mod supplied;

use super::code::{Code, Emit};
use super::frame::Frame;
use super::generator::Generator;
use super::heap;
use super::rewrite::{offsets_to_slices, reborrow};
use super::types::Types;
use crate::minic::{self as c, Type};
use crate::plan::{Entry, VariantId};
use crate::rust::syntax::*;
use planned::Planned;

struct Body<'g, 'a> {
    types: &'a Types<'a>,
    program: &'a c::Program,
    planned: Planned<'a>,
    frame: Frame<'g, 'a>,
    /// Offset variables that could be slices, with their element type.
    sliceable: Vec<(VarId, Ty)>,
}

impl Emit for Body<'_, '_> {
    fn code(&mut self) -> &mut Code {
        self.frame.code()
    }
}

impl Body<'_, '_> {
    fn constant(&self, expr: &c::Expr) -> Option<i128> {
        c::constant_value(self.program, expr)
    }

    fn size_of(&self, ty: &Type) -> u64 {
        self.program.size_of(ty)
    }
}

pub fn define(generator: &mut Generator, id: VariantId) {
    let plan = generator.types.plan;
    let source = plan.program.function(plan.variant(id).key.function);
    let inline = match source.inline {
        c::Inline::Unspecified => None,
        c::Inline::Hint => Some(attribute("inline", &[])),
        c::Inline::Always => Some(attribute("inline", &["always"])),
        c::Inline::Never => Some(attribute("inline", &["never"])),
    };
    let is_public = |entry: &Entry| entry.variant == id && entry.is_direct();
    let visibility = match plan.entries.iter().any(is_public) {
        true => Visibility::Public,
        false => Visibility::Crate,
    };
    let kind = ItemKind::Function(variant_function(generator, id));
    let attributes = inline.into_iter().collect();
    generator.define_documented(&source.item, visibility, attributes, kind);
}

fn variant_function(generator: &mut Generator, id: VariantId) -> Function {
    let types = generator.types;
    let variant = types.plan.variant(id);
    let mut body = Body {
        types,
        program: types.program,
        planned: Planned::new(types.plan, variant),
        frame: Frame::new(generator, id),
        sliceable: Vec::new(),
    };
    let mut entries = types.plan.entries.iter();
    let entry = entries.find(|it| it.variant == id && it.is_direct());
    if let Some(entry) = entry {
        heap::open_heap(&mut body.frame, entry, &[]);
    }
    let parameters = body.frame.parameters();
    body.inline(&body.frame.function.body);

    let name = types.names.variants[&id].clone();
    let mut function = body
        .code()
        .take_function(name, parameters, types.result_ty(variant));
    let null_is_empty = types.program.externals.prefix.is_none();
    let borrows = reborrow(&mut function, body.frame.options(), null_is_empty);
    offsets_to_slices(&mut function, &body.sliceable, &borrows);
    function
}

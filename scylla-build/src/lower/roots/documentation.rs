//! Gives each public function its documentation, and notes the lengths that its buffers are said to have.

use super::variable_arguments::public_instance;
use crate::clang::ast::{self, FunctionRef};
use crate::library::{Library, Term};
use crate::lower::context::Context;
use crate::minic::StatedLength;

pub fn document_api(cx: &mut Context, library: &Library) {
    let ast = cx.ast;
    for &function in &ast.api.functions {
        document(cx, library, function);
    }
}

fn document(cx: &mut Context, library: &Library, function: FunctionRef) {
    let source = &cx.ast.functions[function];
    let Some(&id) = cx.instances().get(&public_instance(cx.ast, function)) else {
        return;
    };
    let comment = cx.items.comments.of_public_function(source);
    let program = &mut cx.items.program;
    program.functions[id.index()].item.comment = comment;
    for position in 0..source.signature.parameters.len() {
        let length = in_manifest(library, source, position).map(StatedLength::InManifest);
        if let Some(length) = length.or_else(|| declared(source, position)) {
            let parameter = (source.declaration.name.clone(), position);
            program.wording.lengths.insert(parameter, length);
        }
    }
}

fn in_manifest(library: &Library, function: &ast::Function, position: usize) -> Option<String> {
    let name = Term::name(&function.prototypes.last()?.parameters.get(position)?.name);
    let facts = library.boundary.function(&function.declaration.name)?;
    let length = facts.pointers.iter().find(|it| it.path == name)?.length()?;
    let text = length.to_string();
    Some(match length {
        Term::Binary(..) => text[1..text.len() - 1].into(),
        _ => text,
    })
}

/// A header's length is of no use if it is in terms of names that the definition does not have.
fn declared(function: &ast::Function, position: usize) -> Option<StatedLength> {
    let names =
        |it: &ast::Prototype| Vec::from_iter(it.parameters.iter().map(|it| it.name.clone()));
    let defined = names(function.prototypes.last()?);
    function.prototypes.iter().find_map(|prototype| {
        let length = prototype.parameters.get(position)?.length.as_ref()?;
        (length.parse::<u64>().is_ok() || names(prototype) == defined)
            .then(|| StatedLength::Declared(length.clone()))
    })
}

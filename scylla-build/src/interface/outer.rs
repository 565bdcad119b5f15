//! Writes the outer functions.

use std::collections::BTreeMap;

use super::Request;
use crate::minic::build::*;
use crate::minic::*;

pub fn in_place_name(function: &str) -> String {
    format!("{function}_in_place")
}

pub fn add(program: &mut Program, id: FunctionId, request: &Request) {
    let original = program.function(id);
    let name = original.item.name.clone();
    let mut added = vec![outer(original, id, request, &BTreeMap::new())];
    if !request.sharing.is_empty() {
        let mut in_place = outer(original, id, request, &request.sharing);
        in_place.item.name = in_place_name(&name);
        in_place.item.comment = vec![format!("Does what `{name}` does, in place.")];
        for (&dropped, &kept) in &request.sharing {
            let [dropped, kept] = [dropped, kept].map(|it| &original.locals[it].name);
            let line = format!("`{kept}` is also its `{dropped}`.");
            in_place.item.comment.push(line);
        }
        if let Some(guard) = program.externals.guards.get(&name).cloned() {
            (program.externals.guards).insert(in_place_name(&name), guard);
        }
        added.push(in_place);
    }
    program.functions[id.index()].item.make_inner();
    program.functions.append(&mut added);
}

/// Positions come last, so that the C's parameters keep theirs. The generator puts them in order.
fn outer(
    original: &Function,
    id: FunctionId,
    request: &Request,
    sharing: &BTreeMap<usize, usize>,
) -> Function {
    let mut function = Function {
        item: Item {
            crossing: None,
            ..original.item.clone()
        },
        locals: Vec::new(),
        parameter_count: 0,
        result: original.result.clone(),
        inline: Inline::Hint,
        body: Block::new(),
    };
    let mut locals = BTreeMap::new();
    for (index, parameter) in original.parameters().iter().enumerate() {
        if !sharing.contains_key(&index) {
            locals.insert(index, LocalId(function.locals.len() as u32));
            function.locals.push(Local {
                choice: request.choices.get(&index).cloned().map(Box::new),
                ..parameter.clone()
            });
        }
    }
    let mut positions = BTreeMap::new();
    for &index in request.positions.keys() {
        let Local { name, span, .. } = &original.locals[index];
        let mut name = format!("{name}_position");
        while position_is_taken(&function, &name) {
            name.push('_');
        }
        if let Some(pointer) = locals.get(&index) {
            let choice = &mut function.locals[pointer.index()].choice;
            let choice = choice.get_or_insert_with(|| Box::new(Choice::nothing(*span)));
            choice.spelling = Spelling::WithPosition(name.clone());
        }
        positions.insert(index, function.add_local(name, Type::USIZE, *span));
    }
    function.parameter_count = function.locals.len();

    let mut arguments = Vec::new();
    for (index, Local { ty, span, .. }) in original.parameters().iter().enumerate() {
        let given = locals[sharing.get(&index).unwrap_or(&index)];
        let argument = read_local(given, ty.clone(), *span);
        arguments.push(match positions.get(&index) {
            Some(&position) => moved(&mut function, argument, position, request.positions[&index]),
            None => argument,
        });
    }
    let (result, span) = (function.result.clone(), function.item.span);
    end_with(
        &mut function,
        expr(ExprKind::Call(id, arguments), result, span),
    );
    function
}

fn position_is_taken(function: &Function, name: &str) -> bool {
    function.locals.iter().any(|it| it.name == name)
}

fn moved(function: &mut Function, start: Expr, position: LocalId, may_be_null: bool) -> Expr {
    let (ty, span) = (start.ty.clone(), start.span);
    let elements = match ty.pointee() {
        Some(Type::Void) => cast_pointer(start.clone(), Type::pointer_to(Type::U8)),
        _ => start.clone(),
    };
    let count = read_local(position, Type::USIZE, span);
    let moved = cast_pointer(offset(elements, Direction::Forward, count), ty.clone());
    if !may_be_null {
        return moved;
    }
    let pointer = function.add_local("pointer", ty.clone(), span);
    let set = vec![set_local(pointer, moved)];
    let null = set_local(pointer, Expr::zero(ty.clone(), span));
    function.body.push(null);
    function.body.push(if_then(truth(start), set, span));
    read_local(pointer, ty, span)
}

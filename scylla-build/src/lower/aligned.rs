//! Wraps each over-aligned variable in a struct, since Rust can align only types.

use crate::collections::SortedMap;
use crate::minic::*;
use crate::source::Span;

/// `alignments` knows a variable by where it is declared and its name.
pub fn wrap_variables(program: &mut Program, alignments: &SortedMap<(Span, String), u64>) {
    if alignments.is_empty() {
        return;
    }
    let asked = |span, name: &String| alignments.get(&(span, name.clone())).copied();
    let mut wrappers = SortedMap::new();
    let mut globals = SortedMap::new();
    for index in 0..program.globals.len() {
        let Global { item, ty, .. } = &program.globals[index];
        if let Some(alignment) = asked(item.span, &item.name).filter(|_| !item.public) {
            let ty = wrapper(program, &mut wrappers, item.clone(), ty.clone(), alignment);
            let global = &mut program.globals[index];
            let kind = ExprKind::Aggregate(vec![global.value.clone()]);
            (global.value.kind, global.value.ty, global.ty) = (kind, ty.clone(), ty.clone());
            globals.insert(GlobalId(index as u32), ty);
        }
    }
    for global in &mut program.globals {
        unwrap_in(&mut global.value, &|kind| match kind {
            PlaceKind::Global(id) => globals.get(id).cloned(),
            _ => None,
        });
    }
    let mut functions = std::mem::take(&mut program.functions);
    for function in &mut functions {
        let mut locals = SortedMap::new();
        for (index, addressed) in function
            .addressed_locals()
            .into_iter()
            .enumerate()
            .skip(function.parameter_count)
        {
            let local = &mut function.locals[index];
            if let Some(alignment) =
                asked(local.span, &local.name).filter(|_| addressed && !local.ty.is_pointer())
            {
                local.ty = wrapper(
                    program,
                    &mut wrappers,
                    function.item.clone(),
                    local.ty.clone(),
                    alignment,
                );
                locals.insert(LocalId(index as u32), local.ty.clone());
            }
        }
        let wrapped = |kind: &PlaceKind| match kind {
            PlaceKind::Global(id) => globals.get(id).cloned(),
            PlaceKind::Local(id) => locals.get(id).cloned(),
            _ => None,
        };
        walk_statements_mut(&mut function.body, &mut |stmt| {
            if let StmtKind::Assign(place, _) = &mut stmt.kind {
                unwrap(place, &wrapped);
            }
            stmt.expressions_mut(&mut |expr| unwrap_in(expr, &wrapped));
        });
    }
    program.functions = functions;
}

fn wrapper(
    program: &mut Program,
    known: &mut SortedMap<(Type, u64), Type>,
    user: Item,
    ty: Type,
    alignment: u64,
) -> Type {
    let make = || {
        program.records.push(Record {
            item: Item {
                name: format!("Aligned{alignment}"),
                comment: Vec::new(),
                public: false,
                ..user
            },
            size: program.size_of(&ty).next_multiple_of(alignment),
            fields: vec![Field {
                name: "value".into(),
                ty: ty.clone(),
                offset: 0,
                comment: Vec::new(),
                visible: false,
            }],
            alignment: Some(alignment),
            kind: RecordKind::Struct,
            facts: Vec::new(),
        });
        Type::Record(RecordId(program.records.len() as u32 - 1))
    };
    known
        .entry((ty.clone(), alignment))
        .or_insert_with(make)
        .clone()
}

/// The new type of a variable, if it has one.
type Wrapped<'a> = &'a dyn Fn(&PlaceKind) -> Option<Type>;

fn unwrap(place: &mut Place, wrapped: Wrapped) {
    if let PlaceKind::Field(base, _) | PlaceKind::Index(base, _) = &mut place.kind {
        unwrap(base, wrapped);
    } else if let Some(ty) = wrapped(&place.kind) {
        place.kind = PlaceKind::Field(
            Box::new(Place {
                ty,
                ..place.clone()
            }),
            0,
        );
    }
}

fn unwrap_in(expr: &mut Expr, wrapped: Wrapped) {
    if let ExprKind::Read(place) | ExprKind::AddressOf(place) = &mut expr.kind {
        unwrap(place, wrapped);
    }
    expr.children_mut(&mut |child| unwrap_in(child, wrapped));
}

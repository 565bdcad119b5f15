//! Wraps each over-aligned variable in a struct, since Rust can align only types.

use std::collections::BTreeMap;

use super::walk::{each_function, rewrite_bases, rewrite_bases_in};
use crate::clang::ast::Alignment;
use crate::minic::*;
use crate::source::Span;

/// Stands in for an alignment that could not be read, if the program could tell that it has less.
const PAGE: u64 = 4096;

/// `alignments` knows a variable by where it is declared and its name.
pub fn wrap_variables(program: &mut Program, alignments: &BTreeMap<(Span, String), Alignment>) {
    if alignments.is_empty() {
        return;
    }
    let sees_addresses = sees_addresses(program);
    let asked = |span, name: &String| {
        let asked = alignments.get(&(span, name.clone()))?;
        Some(match asked.may_be_more && sees_addresses {
            true => asked.bytes.max(PAGE),
            false => asked.bytes,
        })
    };
    let mut wrappers = BTreeMap::new();
    let mut globals = BTreeMap::new();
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
        rewrite_bases(&mut global.value, &mut |base| {
            unwrap(base, &globals, &BTreeMap::new())
        });
    }
    each_function(program, &mut |program, function| {
        let (addressed, mut locals) = (function.addressed_locals(), BTreeMap::new());
        for (index, local) in function.locals.iter_mut().enumerate() {
            if index >= function.parameter_count
                && addressed[index]
                && !local.ty.is_pointer()
                && let Some(alignment) = asked(local.span, &local.name)
            {
                let (user, ty) = (function.item.clone(), local.ty.clone());
                local.ty = wrapper(program, &mut wrappers, user, ty, alignment);
                locals.insert(LocalId(index as u32), local.ty.clone());
            }
        }
        rewrite_bases_in(&mut function.body, &mut |base| {
            unwrap(base, &globals, &locals)
        });
    });
}

/// Whether any pointer becomes an integer.
pub fn sees_addresses(program: &Program) -> bool {
    let mut found = false;
    for function in &program.functions {
        walk_expressions(&function.body, &mut |it| {
            found |= matches!(it.kind, ExprKind::Address(_))
        });
    }
    found
}

fn wrapper(
    program: &mut Program,
    known: &mut BTreeMap<(Type, u64), Type>,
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

/// Makes a wrapped variable the field of its wrapper, whose type the maps have.
fn unwrap(base: &mut Place, globals: &BTreeMap<GlobalId, Type>, locals: &BTreeMap<LocalId, Type>) {
    let wrapper = match &base.kind {
        PlaceKind::Global(id) => globals.get(id),
        PlaceKind::Local(id) => locals.get(id),
        _ => None,
    };
    if let Some(ty) = wrapper.cloned() {
        base.kind = PlaceKind::Field(Box::new(Place { ty, ..base.clone() }), 0);
    }
}

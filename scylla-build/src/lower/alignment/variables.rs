//! Wraps each over-aligned variable in a struct, since Rust can align only types.

use std::collections::{BTreeMap, BTreeSet};

use super::sees_addresses;
use crate::clang::ast::{Alignment, Ast};
use crate::diagnostic::Diagnostic;
use crate::lower::traversal::{rewrite_bases, rewrite_bases_in};
use crate::minic::*;
use crate::source::Span;

/// Heap memory has no more.
const MOST: u64 = 4096;

/// Refuses the variables that might get less than they ask for, if any code could tell.
pub fn check(program: &Program, ast: &Ast, diagnostics: &mut Vec<Diagnostic>) {
    let alignments = &ast.alignments;
    if alignments.values().all(is_met) || !sees_addresses(program) && ast.roles.is_all_translated()
    {
        return;
    }
    let globals = program
        .globals
        .iter()
        .map(|it| (it.item.span, it.item.name.clone()));
    let locals = program.functions.iter().flat_map(|it| &it.locals);
    for variable in BTreeSet::from_iter(globals.chain(locals.map(|it| (it.span, it.name.clone()))))
    {
        let (span, name) = &variable;
        let problem = match alignments.get(&variable) {
            Some(asked) if asked.may_be_more => "in terms of a local variable".into(),
            Some(asked) if !is_met(asked) => format!("to more than {MOST} bytes"),
            _ => continue,
        };
        let message = format!(
            "`{name}` is aligned {problem} in a library that may look at addresses, which cannot be translated"
        );
        let help =
            "to keep the functions that use it in C, add their names to `opaque` in Scylla.toml";
        diagnostics.push(Diagnostic::error(message, help).at(*span));
    }
}

fn is_met(asked: &Alignment) -> bool {
    asked.bytes <= MOST && !asked.may_be_more
}

/// `alignments` knows a variable by where it is declared and its name.
pub fn wrap(program: &mut Program, alignments: &BTreeMap<(Span, String), Alignment>) {
    if alignments.is_empty() {
        return;
    }
    let sees_addresses = sees_addresses(program);
    let asked = |span, name: &String| Some(alignments.get(&(span, name.clone()))?.bytes);
    let mut wrappers = BTreeMap::new();
    let mut globals = BTreeMap::new();
    for index in 0..program.globals.len() {
        let Global { item, ty, .. } = &program.globals[index];
        // A wrapper changes the type of a public constant, so that has one only if it could matter.
        let is_wanted = item.crossing.is_none() && (!item.public || sees_addresses);
        if let Some(alignment) = asked(item.span, &item.name).filter(|_| is_wanted) {
            let ty = wrapper(program, &mut wrappers, item.clone(), ty.clone(), alignment);
            let global = &mut program.globals[index];
            let kind = ExprKind::Aggregate(vec![global.value.clone()]);
            (global.value.kind, global.value.ty, global.ty) = (kind, ty.clone(), ty.clone());
            global.exposure.is_wrapped = global.item.public;
            globals.insert(GlobalId(index as u32), ty);
        }
    }
    for global in &mut program.globals {
        rewrite_bases(&mut global.value, &mut |base| {
            unwrap(base, &globals, &BTreeMap::new())
        });
    }
    let mut functions = std::mem::take(&mut program.functions);
    for function in &mut functions {
        let (addressed, mut locals) = (function.addressed_locals(), BTreeMap::new());
        for (index, local) in function.locals.iter_mut().enumerate() {
            if index >= function.parameter_count
                && addressed[index]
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
    }
    program.functions = functions;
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
            members: Members::default(),
            is_shown: false,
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
        base.kind = PlaceKind::Field(Box::new(Place::new(base.kind.clone(), ty, base.span)), 0);
    }
}

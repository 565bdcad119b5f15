//! How a resident struct enters its home and leaves it, and the accessors of its buffers.

use std::collections::BTreeSet;

use super::companions::{Companion, Role};
use super::layouts::note_stored;
use super::passing::{heap, heap_parameter};
use crate::analysis::FieldId;
use crate::minic::{self as c, Type};
use crate::rust::generate::contexts::{self, BufferBodies};
use crate::rust::generate::generator::Generator;
use crate::rust::generate::types::Types;
use crate::rust::syntax::*;

/// A field of `self`.
fn own(name: &str) -> Expr {
    field(parameter(0), name)
}

/// `others` are its companions after the anchor. Gives its public methods.
pub fn implement(
    generator: &mut Generator,
    record: c::RecordId,
    anchor: &Companion,
    others: &[Companion],
    taken: &mut BTreeSet<String>,
) -> Vec<Item> {
    let types = generator.types;
    let Some((home, buffers)) = others.split_first() else {
        return Vec::new();
    };
    note_stored(types, &Type::Record(record));
    let ty = types.record_ty(record);
    let (mut lend, mut refresh) = (Vec::new(), Vec::new());
    for id in types.field_ids(record) {
        let name = types.names.field(id);
        refresh.push(Stmt::Assign(own(name), field(parameter(1), name)));
    }
    for buffer in buffers {
        let on_buffer = |action| {
            Stmt::Expr(place_method(own(&buffer.name), true, action, vec![heap()]).impure())
        };
        lend.push(on_buffer("lend"));
        refresh.push(on_buffer("take_back"));
    }
    let method = |name, mut variables: Vec<Variable>, result, body| {
        variables.insert(0, Variable::new("self", reference(ty.clone(), true)));
        item(
            Visibility::Private,
            ItemKind::Method(function(name, variables, result, body)),
        )
    };
    let home_getter = |mutable| {
        let receiver = vec![Variable::new("self", reference(ty.clone(), mutable))];
        let (result, found) = (
            reference(home.ty.clone(), mutable),
            borrow(own(&home.name), mutable),
        );
        let getter = function(
            &flavoured("home", mutable),
            receiver,
            Some(result),
            only(found),
        );
        item(Visibility::Private, ItemKind::Method(getter))
    };
    let changed = Variable::new("changed", ty.clone());
    let methods = vec![
        home_getter(false),
        home_getter(true),
        method("lend_buffers", vec![heap_parameter()], None, block_of(lend)),
        method(
            "refresh",
            vec![changed, heap_parameter()],
            None,
            block_of(refresh),
        ),
    ];
    generator.implement(record, Some("memory::Resident"), methods);
    let mut methods = flexible_accessors(types, record, home, taken);
    for buffer in buffers {
        methods.append(&mut buffer_accessors(types, anchor, buffer, taken));
    }
    methods
}

/// What its `tie` has to do for its buffers.
pub fn follow_cursors(types: &Types, companions: &[Companion]) -> Vec<Stmt> {
    let follow = |buffer: &Companion| {
        // Memory that C shares cannot be taken away, so a home could not be told from a buffer.
        let (&Role::Buffer(id, _), None) = (&buffer.role, &types.program.externals.prefix) else {
            return None;
        };
        let arguments = vec![own(types.names.field(id)), heap()];
        Some(Stmt::Expr(
            place_method(own(&buffer.name), true, "follow", arguments).impure(),
        ))
    };
    companions.iter().filter_map(follow).collect()
}

/// For a flexible array, whose elements are only in the home.
fn flexible_accessors(
    types: &Types,
    record: c::RecordId,
    home: &Companion,
    taken: &mut BTreeSet<String>,
) -> Vec<Item> {
    let bodies = |id: FieldId, element: &Type| {
        let (start, each) = (id.of(types.program).offset, types.program.size_of(element));
        let offset = call(
            "memory::element",
            vec![
                usize_literal(start),
                parameter(1),
                usize_literal(each),
                none(),
            ],
        );
        let read = place_method(own(&home.name), false, "read", vec![offset.clone()]);
        let write = place_method(own(&home.name), true, "write", vec![offset, parameter(2)]);
        (read, Stmt::Expr(write.impure()))
    };
    contexts::element_accessors(types, record, &bodies, taken)
}

fn buffer_accessors(
    types: &Types,
    anchor: &Companion,
    buffer: &Companion,
    taken: &mut BTreeSet<String>,
) -> Vec<Item> {
    let Role::Buffer(id, element) = &buffer.role else {
        return Vec::new();
    };
    let name = types.names.field(*id);
    let on_buffer =
        |mutable, action, arguments| place_method(own(&buffer.name), mutable, action, arguments);
    let half = |which| field(on_buffer(false, "split", vec![own(name)]), which);
    let bodies = BufferBodies {
        start: on_buffer(
            true,
            "set",
            vec![parameter(1), borrow(own(&anchor.name), true)],
        ),
        rest: match *element == Type::U8 {
            true => on_buffer(false, "rest", vec![own(name)]),
            false => half("1"),
        },
        before: half("0"),
    };
    contexts::buffer_accessors(types, *id, element, bodies, taken)
}

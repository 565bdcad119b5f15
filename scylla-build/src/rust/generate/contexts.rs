//! What a context has beyond C's fields: its buffers and its flexible array with their accessors, a function that tells its
//! kind of state, and a `Clone` that minds its back pointers.

use std::collections::BTreeSet;

use super::code::{Code, Emit};
use super::generator::Generator;
use super::heap::{self, accessor};
use super::literals::number_name;
use super::types::{Types, arm};
use crate::analysis::FieldId;
use crate::minic::{self as c, Type};
use crate::plan::{Chooser, Form, Location, Object, Shape, Step, Value, flexible_array};
use crate::rust::names::unique;
use crate::rust::syntax::*;

/// The name of the field that has the buffer for this one.
pub fn buffer_name(types: &Types, id: FieldId) -> String {
    let is_taken = |name: &str| {
        types
            .field_ids(id.record)
            .any(|it| types.names.field(it) == name)
    };
    unique(&format!("{}_buffer", types.names.field(id)), is_taken)
}

/// `holder` is a type of the support module `buffers`.
pub fn buffer_ty(holder: &str, element: &Type) -> Ty {
    generic(&format!("buffers::{holder}"), named(number_name(element)))
}

fn buffers<'a>(types: &Types<'a>, record: c::RecordId) -> &'a [(FieldId, Type)] {
    types
        .forms
        .contexts
        .get(&record)
        .map_or(&[], |it| &it.buffers)
}

/// The name, the type and the first value of each field that the struct has beyond C's.
pub fn added_fields(types: &Types, record: c::RecordId) -> Vec<(String, Ty, Expr)> {
    let of_heap = heap::companions(types, record).into_iter();
    let buffer = |(id, element): &(FieldId, Type)| {
        let empty = call("buffers::Buffer::default", Vec::new());
        (buffer_name(types, *id), buffer_ty("Buffer", element), empty)
    };
    let buffers = buffers(types, record).iter().map(buffer);
    of_heap
        .map(|it| (it.name, it.ty, it.empty))
        .chain(buffers)
        .collect()
}

pub fn has_back_pointers(types: &Types, record: c::RecordId) -> bool {
    (types.forms.contexts.get(&record)).is_some_and(|it| it.back_pointers().next().is_some())
}

/// `taken` has the names of the struct's methods.
pub fn implement(generator: &mut Generator, record: c::RecordId, taken: &mut BTreeSet<String>) {
    let types = generator.types;
    let mut methods = Vec::new();
    for (id, element) in buffers(types, record) {
        methods.append(&mut buffer_accessors(
            types,
            *id,
            element,
            bodies(types, *id, element),
            taken,
        ));
    }
    if types
        .forms
        .tail(types.program, &Type::Record(record))
        .is_some()
        && types.program.record(record).item.public
    {
        let bodies = |id, _: &Type| {
            let element = index(field(parameter(0), types.names.field(id)), parameter(1));
            (element.clone(), Stmt::Assign(element, parameter(2)))
        };
        methods.append(&mut element_accessors(types, record, &bodies, taken));
    }
    if !methods.is_empty() {
        generator.implement(record, None, methods);
    }
    if has_back_pointers(types, record) {
        generator.implement(record, Some("Clone"), vec![clone(types, record)]);
    }
    let kinds = types
        .forms
        .contexts
        .get(&record)
        .and_then(|it| it.kinds.as_ref());
    if let (Some(kinds), Some(name)) = (kinds, types.names.kinds.get(&record)) {
        let origin = &types.program.record(record).item;
        generator
            .output
            .define(origin, kind_function(types, kinds.field, name));
    }
}

/// What a buffer's accessors give, in methods of its struct.
pub struct BufferBodies {
    /// The field's new value, for the items in the second parameter.
    pub start: Expr,
    pub rest: Expr,
    pub before: Expr,
}

fn bodies(types: &Types, id: FieldId, element: &Type) -> BufferBodies {
    let own = |name: &str| field(parameter(0), name);
    let cursor = own(types.names.field(id));
    let on_buffer = |mutable, action, argument| {
        place_method(
            own(&buffer_name(types, id)),
            mutable,
            action,
            vec![argument],
        )
    };
    if types.forms.field(id).is_offset() {
        let halves = halves(types, id, own(&buffer_name(types, id)), cursor);
        return BufferBodies {
            start: callers_cursor(types, id, on_buffer(true, "set", parameter(1))),
            rest: field(halves.clone(), "1"),
            before: field(halves, "0"),
        };
    }
    let (cursor, ty) = (heap::Pointer::from_value(cursor), &id.of(types.program).ty);
    let given = on_buffer(false, "at", cursor.clone().address());
    let start = heap::Pointer::from_address(types, ty, on_buffer(true, "set_aside", parameter(1)));
    BufferBodies {
        start: start.into_value(),
        rest: match *element == Type::U8 {
            true => method(cursor.constant(), "unwrap_or", vec![given]),
            false => given,
        },
        before: borrow(Expr::Array(Vec::new()), false),
    }
}

/// What a buffer's field holds when the caller has pointed it at `offset`.
pub fn callers_cursor(types: &Types, id: FieldId, offset: Expr) -> Expr {
    match types.forms.field(id) {
        Form::Choice => Expr::Tuple(vec![types.tag_from(Chooser::Caller(id)), offset]),
        _ => offset,
    }
}

/// The items before a cursor and those from it on: in the caller's buffer, or wherever the library has moved it.
fn halves(types: &Types, id: FieldId, buffer: Expr, cursor: Expr) -> Expr {
    let split = |items, at| {
        generic_call(
            "buffers::split",
            vec![borrow(index(items, range(None, None)), false), at],
        )
    };
    let Some(Value::Either(cases)) = types.forms.contexts[&id.record].cursor(id) else {
        return split(buffer, cursor);
    };
    let mut arms: Vec<Arm> = Vec::new();
    for (&tag, case) in cases {
        let Some(items) = case
            .target()
            .and_then(|it| own_place(types, it.location.run()))
        else {
            continue;
        };
        let (pattern, body) = (
            types.choice_tag(tag),
            only(split(items, field(cursor.clone(), "1"))),
        );
        match arms.iter_mut().find(|it| it.body == body) {
            Some(arm) if arm.patterns.contains(&pattern) => {}
            Some(arm) => arm.patterns.push(pattern),
            None => arms.push(Arm {
                patterns: vec![pattern],
                body,
            }),
        }
    }
    arms.push(arm(Vec::new(), split(buffer, field(cursor.clone(), "1"))));
    Expr::Match(Box::new(field(cursor, "0")), arms)
}

/// In a method of a context, its own memory or a constant. `None` for a buffer.
fn own_place(types: &Types, memory: &Location) -> Option<Expr> {
    let parent = memory.parent().map(|it| (it.step(), own_place(types, it)));
    Some(match (memory.step(), parent) {
        (Step::Field(id), Some((_, base))) => field(base?, types.names.field(id)),
        (Step::Owned, Some((Step::Field(id), owner))) => {
            let home = types.owner_of(owner?, &types.forms.field(id), memory.shape());
            match memory.shape() {
                Shape {
                    optional: false, ..
                } => home,
                shape if shape.is_slice() => deref(unwrap_or_default(as_deref(home, false))),
                _ => deref(unwrap(as_deref(home, false))),
            }
        }
        (Step::Object(Object::Root(0)), _) => parameter(0),
        (Step::Object(Object::Global(id)), _) => path(&types.names.globals[id.index()]),
        (Step::Object(Object::String(id)), _) => {
            Expr::Bytes(types.program.strings[id.index()].clone())
        }
        _ => return None,
    })
}

pub fn buffer_accessors(
    types: &Types,
    id: FieldId,
    element: &Type,
    bodies: BufferBodies,
    taken: &mut BTreeSet<String>,
) -> Vec<Item> {
    let name = types.names.field(id);
    let items = reference(slice_of(named(number_name(element))), false);
    let receiver = |mutable| ("self", reference(types.record_ty(id.record), mutable));
    let setter = accessor(
        taken,
        &format!("set_{name}"),
        vec![format!(
            "Points `{name}` at the start of a copy of `items`, which the struct keeps."
        )],
        (vec![receiver(true), ("items", items.clone())], None),
        block_of(vec![Stmt::Assign(
            field(parameter(0), name),
            bodies.start.impure(),
        )]),
    );
    let mut getter = |wanted: &str, docs, value| {
        let signature = (vec![receiver(false)], Some(items.clone()));
        accessor(taken, wanted, vec![docs], signature, only(value))
    };
    let passed = format!("The items that `{name}` has moved past since it was set.");
    vec![
        setter,
        getter(name, format!("The items from `{name}` on."), bodies.rest),
        getter(&format!("before_{name}"), passed, bodies.before),
    ]
}

/// For a flexible array of numbers. `bodies` gives how to read an element, and how to write one.
pub fn element_accessors(
    types: &Types,
    record: c::RecordId,
    bodies: &dyn Fn(FieldId, &Type) -> (Expr, Stmt),
    taken: &mut BTreeSet<String>,
) -> Vec<Item> {
    let Some(id) = flexible_array(types.program, &Type::Record(record)) else {
        return Vec::new();
    };
    let source = id.of(types.program);
    let element = match &source.ty {
        Type::Array(element, _) if element.is_number() && source.visible => element,
        _ => return Vec::new(),
    };
    let parameters = |mutable| {
        vec![
            ("self", reference(types.record_ty(record), mutable)),
            ("index", named("usize")),
        ]
    };
    let ((read, write), docs, element) = (bodies(id, element), &source.comment, types.ty(element));
    let written = [parameters(true), vec![("value", element.clone())]].concat();
    let getter = (parameters(false), Some(element));
    vec![
        accessor(
            taken,
            types.names.field(id),
            docs.clone(),
            getter,
            only(read),
        ),
        accessor(
            taken,
            &heap::setter_name(types, id),
            docs.clone(),
            (written, None),
            block_of(vec![write]),
        ),
    ]
}

fn kind_function(types: &Types, id: FieldId, name: &str) -> Item {
    let boxes = field(parameter(0), types.names.field(id));
    let kinds = 1..types.forms.field(id).boxes().len() as u64;
    let value = kinds.rev().fold(usize_literal(0), |otherwise, kind| {
        let is_there = place_method(
            field(boxes.clone(), &kind.to_string()),
            false,
            "is_some",
            Vec::new(),
        );
        choose(is_there, usize_literal(kind), otherwise)
    });
    let context = Variable::new("context", reference(types.record_ty(id.record), false));
    let kind = ItemKind::Function(function(
        name,
        vec![context],
        Some(named("usize")),
        only(value),
    ));
    Item {
        docs: vec![format!(
            "Which box `{}` has filled. Having none counts as the first.",
            types.names.field(id)
        )],
        attributes: vec![attribute("inline", &[])],
        ..item(Visibility::Crate, kind)
    }
}

/// A copy in C has the original's back pointers, so those of a clone must not equal it.
fn clone(types: &Types, record: c::RecordId) -> Item {
    let (mut code, ty) = (Code::default(), types.record_ty(record));
    let original = code.variable("self", reference(ty.clone(), false), Start::Unset);
    let cloned = |name: String, is_copy| {
        let value = field(Expr::Variable(original), &name);
        (
            name,
            if is_copy {
                value
            } else {
                place_method(value, false, "clone", Vec::new())
            },
        )
    };
    let of_c = types.field_ids(record).map(|id| {
        let (ty, form) = types.field(id);
        cloned(types.names.field(id).into(), types.is_copy(ty, &form))
    });
    let added = added_fields(types, record)
        .into_iter()
        .map(|it| cloned(it.0, false));
    let value = Expr::Struct {
        name: types.names.records[record.index()].clone(),
        fields: of_c.chain(added).collect(),
        rest: None,
    };
    let copy = code.hoist("copy", ty.clone(), value);
    for slot in types.forms.contexts[&record].back_pointers() {
        let mut steps = Vec::from_iter(slot.ancestors());
        steps.pop();
        estrange(types, &mut code, copy.clone(), &steps);
    }
    code.emit(Expr::Return(Some(Box::new(copy))));
    let function = code.take_function("clone".into(), vec![original], Some(ty));
    item(Visibility::Private, ItemKind::Method(function))
}

/// `steps` lead from `place` to a back pointer, the last first.
fn estrange(types: &Types, code: &mut Code, place: Expr, steps: &[&Location]) {
    let Some((next, further)) = steps.split_last() else {
        return code.emit(call("offsets::estrange", vec![borrow(place, true)]).impure());
    };
    let owner = match (next.step(), next.parent().map(Location::step)) {
        (Step::Field(id), _) => {
            return estrange(types, code, field(place, types.names.field(id)), further);
        }
        (Step::Owned, Some(Step::Field(owner))) => {
            types.owner_of(place, &types.forms.field(owner), next.shape())
        }
        _ => unreachable!("a back pointer is in no array"),
    };
    let ty = reference(types.pointee_ty(next.shape()), true);
    let state = code.variable("state", ty, Start::Unset);
    let (inside, ()) =
        code.apart(|code| estrange(types, code, deref(Expr::Variable(state)), further));
    let pattern = call("Some", vec![Expr::Binding(state)]);
    code.emit_if(
        Expr::Let(Box::new(pattern), Box::new(as_deref(owner, true))),
        inside,
    );
}

//! Getters and setters: for the fields of a handle, and for the pointer fields of a struct.

use std::collections::BTreeSet;

use super::companions::companions;
use super::handles::{handle_ty, link};
use super::layouts::note_stored;
use crate::analysis::FieldId;
use crate::minic::{self as c, Type};
use crate::plan::{self, Access};
use crate::rust::generate::types::Types;
use crate::rust::names::unique;
use crate::rust::syntax::*;

/// Its parameters, from `self` on, and its result.
type Signature<'a> = (Vec<(&'a str, Ty)>, Option<Ty>);

/// A public method or, without `self`, a function of the type.
pub fn accessor(
    taken: &mut BTreeSet<String>,
    wanted: &str,
    docs: Vec<String>,
    (parameters, result): Signature,
    body: Block,
) -> Item {
    let name = unique(wanted, |name| taken.contains(name));
    let is_method = parameters.first().is_some_and(|it| it.0 == "self");
    let variables = parameters
        .into_iter()
        .map(|(name, ty)| Variable::new(name, ty));
    let function = function(&name, variables.collect(), result, body);
    taken.insert(name);
    let kind = match is_method {
        true => ItemKind::Method(function),
        false => ItemKind::Function(function),
    };
    Item {
        docs,
        ..item(Visibility::Public, kind)
    }
}

pub fn setter_name(types: &Types, id: FieldId) -> String {
    format!("set_{}", types.names.field(id).trim_start_matches("r#"))
}

/// For a struct that has an anchor.
pub fn of_struct(types: &Types, record: c::RecordId, taken: &mut BTreeSet<String>) -> Vec<Item> {
    let mut methods = Vec::new();
    for id in types.field_ids(record) {
        let (access, source) = (plan::pointer_access(types.plan, id), id.of(types.program));
        if access == Access::None || types.forms.handles.has_record(record) {
            continue;
        }
        let name = types.names.field(id);
        let mut pointer = PointerInStruct {
            record,
            place: field(parameter(0), name),
            indices: 0,
            ty: &source.ty,
            docs: &source.comment,
        };
        while let Type::Array(element, _) = pointer.ty {
            pointer.indices += 1;
            (pointer.place, pointer.ty) =
                (index(pointer.place, parameter(pointer.indices)), element);
        }
        methods.push(pointer.getter(types, name, taken));
        if access == Access::ReadAndWrite {
            methods.push(pointer.setter(types, &setter_name(types, id), taken));
        }
    }
    methods
}

/// For a member of a union that is the pointer at `cell`. Only heaps that can be linked allow a setter.
pub fn member_accessors(
    types: &Types,
    record: c::RecordId,
    member: &c::Member,
    cell: Expr,
    [getter, setter]: [String; 2],
) -> Vec<Item> {
    let pointer = PointerInStruct {
        record,
        place: cell,
        indices: 0,
        ty: &member.ty,
        docs: &member.comment,
    };
    let taken = &mut BTreeSet::new();
    let mut methods = vec![pointer.getter(types, &getter, taken)];
    methods.extend(
        (types.plan.heaps.sharing != plan::Sharing::Apart)
            .then(|| pointer.setter(types, &setter, taken)),
    );
    methods
}

/// A pointer in a struct that has an anchor.
struct PointerInStruct<'a> {
    record: c::RecordId,
    /// In a method that takes so many indices after `self`.
    place: Expr,
    indices: u32,
    ty: &'a Type,
    docs: &'a c::Comment,
}

impl PointerInStruct<'_> {
    fn parameters(&self, types: &Types, mutable: bool) -> Vec<(&'static str, Ty)> {
        let mut parameters = vec![("self", reference(types.record_ty(self.record), mutable))];
        parameters.extend((0..self.indices).map(|_| ("index", named("usize"))));
        parameters
    }

    fn anchor(&self, types: &Types) -> Expr {
        field(parameter(0), &companions(types, self.record)[0].name)
    }

    fn getter(&self, types: &Types, name: &str, taken: &mut BTreeSet<String>) -> Item {
        let result = generic("Option", handle_ty(types, self.ty));
        let value = place_method(
            self.anchor(types),
            false,
            "handle",
            vec![self.place.clone()],
        );
        accessor(
            taken,
            name,
            self.docs.clone(),
            (self.parameters(types, false), Some(result)),
            only(value),
        )
    }

    fn setter(&self, types: &Types, name: &str, taken: &mut BTreeSet<String>) -> Item {
        let mut parameters = self.parameters(types, true);
        parameters.push((
            "value",
            generic("Option", reference(handle_ty(types, self.ty), false)),
        ));
        let value = place_method(
            self.anchor(types),
            true,
            "pointer",
            vec![parameter(self.indices + 1)],
        );
        let body = block_of(vec![Stmt::Assign(self.place.clone(), value.impure())]);
        accessor(taken, name, self.docs.clone(), (parameters, None), body)
    }
}

/// What the getter of a handle's field gives.
enum Gotten<'a> {
    Copy(&'a Type),
    /// The handle that is stored there.
    Pointer(&'a Type, Access),
    /// A handle to the field itself.
    Part(c::RecordId),
}

/// An array of numbers is copied whole, unless it may go on past its struct.
fn gotten<'a>(types: &Types<'a>, id: FieldId) -> Option<(Gotten<'a>, bool)> {
    let (program, source) = (types.program, id.of(types.program));
    let is_array = matches!(source.ty, Type::Array(..));
    let gotten = match source.ty.innermost() {
        _ if !source.visible => return None,
        pointer @ Type::Pointer(_) => match plan::pointer_access(types.plan, id) {
            Access::None => return None,
            access => Gotten::Pointer(pointer, access),
        },
        &Type::Record(part) if types.forms.handles.has_record(part) => Gotten::Part(part),
        number if number.is_number() && !is_open_ended(program, id) => {
            return Some((Gotten::Copy(&source.ty), false));
        }
        plain => Gotten::Copy(plain),
    };
    Some((gotten, is_array))
}

fn is_open_ended(program: &c::Program, id: FieldId) -> bool {
    let is_last = id.index + 1 == program.record(id.record).fields.len();
    matches!(id.of(program).ty, Type::Array(_, length) if length == 0 || is_last && length == 1)
}

/// `own` is the handle's type.
pub fn of_handle(
    types: &Types,
    record: c::RecordId,
    own: &Ty,
    taken: &mut BTreeSet<String>,
) -> Vec<Item> {
    let (program, mut methods) = (types.program, Vec::new());
    for id in types.field_ids(record) {
        let (source, Some((gotten, is_indexed))) = (id.of(program), gotten(types, id)) else {
            continue;
        };
        let mut parameters = vec![("self", reference(own.clone(), false))];
        let mut offset = usize_literal(source.offset);
        if is_indexed {
            parameters.push(("index", named("usize")));
            let each = program.size_of(source.ty.innermost());
            let length = match is_open_ended(program, id) {
                true => none(),
                false => some(usize_literal(program.size_of(&source.ty) / each.max(1))),
            };
            offset = call(
                "memory::element",
                vec![offset, parameter(1), usize_literal(each), length],
            );
        }
        let (result, reader, written) = match gotten {
            Gotten::Copy(ty) => {
                note_stored(types, ty);
                (types.ty(ty), "read", Some((types.ty(ty), "write")))
            }
            Gotten::Pointer(ty, access) => {
                let taken = generic("Option", reference(handle_ty(types, ty), false));
                let written = (access == Access::ReadAndWrite).then_some((taken, "write_handle"));
                (generic("Option", handle_ty(types, ty)), "read", written)
            }
            Gotten::Part(part) => (named(&types.names.handles[&part]), "moved", None),
        };
        let (name, docs) = (types.names.field(id), &source.comment);
        let value = only(method(link(), reader, vec![offset.clone()]));
        methods.push(accessor(
            taken,
            name,
            docs.clone(),
            (parameters.clone(), Some(result)),
            value,
        ));
        if let Some((ty, writer)) = written {
            let value = parameter(parameters.len() as u32);
            parameters.push(("value", ty));
            let write = Stmt::Expr(method(link(), writer, vec![offset, value]).impure());
            let (name, body) = (setter_name(types, id), block_of(vec![write]));
            methods.push(accessor(
                taken,
                &name,
                docs.clone(),
                (parameters, None),
                body,
            ));
        }
    }
    methods
}

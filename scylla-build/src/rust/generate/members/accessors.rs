//! A getter and a setter for each member that has no field of its own.

use super::{is_numbers, receiver, statement};
use crate::analysis::FieldId;
use crate::minic::{self as c, Encoding, Member, RecordKind, Type};
use crate::plan::Form;
use crate::rust::generate::heap;
use crate::rust::generate::literals::number_name;
use crate::rust::generate::naming::Namespace;
use crate::rust::generate::types::Types;
use crate::rust::syntax::*;

#[derive(Default)]
pub struct Accessors {
    pub methods: Vec<Item>,
    /// Some member lies in the room of a pointer.
    pub use_pointer_cells: bool,
}

/// The field that stores a member, as a method reaches it.
struct Storage<'a> {
    place: Expr,
    ty: &'a Type,
}

pub fn of(types: &Types, id: c::RecordId, names: &mut Namespace) -> Accessors {
    let members = types.program.record(id).members.encoded.iter();
    let mut members = Vec::from_iter(members.filter_map(|it| Some((it, storage(types, id, it)?))));
    members.retain(|(it, storage)| match it.ty.is_pointer() {
        true => cell(types, it, storage).is_some() && types.plan.heaps.anchored.contains(&id),
        false => is_numbers(types.program, &it.ty),
    });
    // The members keep their names, even one that is called as another's setter is.
    let getters = Vec::from_iter(members.iter().map(|(it, _)| names.claim(&it.name)));
    let mut accessors = Accessors::default();
    for ((member, storage), getter) in members.into_iter().zip(getters) {
        if let Some(cell) = cell(types, member, &storage).filter(|_| member.ty.is_pointer()) {
            let setter = names.claim(&format!("set_{}", member.name));
            (accessors.methods).append(&mut heap::member_accessors(
                types,
                id,
                member,
                cell,
                [getter, setter],
            ));
            continue;
        }
        accessors.use_pointer_cells |= storage.ty.innermost().is_pointer();
        let ty = types.ty(&member.ty);
        let public = |docs, method| Item {
            docs,
            ..item(Visibility::Public, ItemKind::Method(method))
        };
        let (variables, body) = (
            vec![receiver(types, id, false)],
            only(read(member, &storage, &ty)),
        );
        let get = function(&getter, variables, Some(ty.clone()), body);
        accessors.methods.push(public(member.comment.clone(), get));

        let name = names.claim(&format!("set_{}", member.name));
        let variables = vec![receiver(types, id, true), Variable::new("value", ty)];
        let summary = match member.encoding {
            Encoding::Bits { width: 1, .. } => {
                format!("Sets `{getter}` to the low bit of `value`.")
            }
            Encoding::Bits { width, .. } => {
                format!("Sets `{getter}` to the low {width} bits of `value`.")
            }
            _ => format!("Sets `{getter}`."),
        };
        let set = function(&name, variables, None, write(member, &storage));
        accessors.methods.push(public(vec![summary], set));
    }
    accessors
}

/// The one pointer of the storage that a member is, if it is just that.
fn cell(types: &Types, member: &Member, storage: &Storage) -> Option<Expr> {
    let word = types.program.machine.pointer_bytes;
    match (member.encoding, storage.ty) {
        (Encoding::Bytes(at), Type::Array(cell, _))
            if cell.is_pointer() && at.is_multiple_of(word) =>
        {
            Some(index(storage.place.clone(), usize_literal(at / word)))
        }
        _ => None,
    }
}

fn storage<'a>(types: &Types<'a>, id: c::RecordId, member: &Member) -> Option<Storage<'a>> {
    let (mut place, mut whole, mut last) = (deref(parameter(0)), Some(id), None);
    for &index in &member.path {
        let record = whole.filter(|&it| types.program.record(it).kind == RecordKind::Struct)?;
        let id = FieldId { record, index };
        let (ty, form) = types.field(id);
        place = field(place, types.names.field(id));
        whole = match *ty {
            Type::Record(inner) => Some(inner),
            _ => None,
        };
        last = Some((ty, form));
    }
    let (ty, form) = last?;
    let is_usable = match ty.innermost() {
        // Only such a pointer can be any number, and C must never get one that a caller made up.
        Type::Pointer(_) => form == Form::InHeap && types.program.externals.prefix.is_none(),
        _ => types.is_copy(ty, &form),
    };
    is_usable.then_some(Storage { place, ty })
}

impl Storage<'_> {
    fn cells(&self, mutable: bool) -> Expr {
        let whole = borrow(self.place.clone(), mutable);
        match self.ty {
            Type::Array(..) => whole,
            _ => generic_call(slice_from(mutable), vec![whole]),
        }
    }
}

fn read(member: &Member, storage: &Storage, ty: &Ty) -> Expr {
    match member.encoding {
        Encoding::Whole => storage.place.clone(),
        Encoding::Bytes(at) => {
            let arguments = vec![storage.cells(false), usize_literal(at)];
            call("c_bytes::get", arguments).with_types(vec![ty.clone()])
        }
        Encoding::Bits {
            start,
            width,
            is_signed,
        } => {
            let (name, wide) = match is_signed {
                true => ("c_bytes::get_signed_bits", "i128"),
                false => ("c_bytes::get_bits", "u128"),
            };
            let [start, width] = [start, width.into()].map(usize_literal);
            let bits = call(name, vec![storage.cells(false), start, width]);
            match number_name(&member.ty) {
                "bool" => binary(BinaryOp::NotEqual, bits, number(0)),
                name if name == wide => bits,
                name => cast(bits, name),
            }
        }
    }
}

fn write(member: &Member, storage: &Storage) -> Block {
    let value = parameter(1);
    match member.encoding {
        Encoding::Whole => block_of(vec![Stmt::Assign(storage.place.clone(), value)]),
        Encoding::Bytes(at) => {
            let arguments = vec![borrow(value, false), storage.cells(true), usize_literal(at)];
            statement(call("c_bytes::store", arguments))
        }
        Encoding::Bits { start, width, .. } => {
            let [start, width] = [start, width.into()].map(usize_literal);
            let arguments = vec![storage.cells(true), start, width, cast(value, "u128")];
            statement(call("c_bytes::set_bits", arguments))
        }
    }
}

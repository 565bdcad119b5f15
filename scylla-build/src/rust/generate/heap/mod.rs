//! The last resort: memory that is laid out as in C, and reached through pointers that are words.
//!
//! This file lists all that the rest of the generator may ask of that memory. Only this folder names
//! the items of its support code, or knows what a pointer or a place in it is made of.

mod accessors;
mod anchors;
mod arguments;
mod cells;
mod closures;
mod companions;
mod copies;
mod demands;
mod from_c;
mod handles;
mod images;
mod layouts;
mod linkage;
mod nearby;
mod passing;
mod pools;
mod residents;
mod statics;

// Statics: a global or a string that pointers reach.
pub use images::define_global;
pub use statics::{MAP, Statics};
// Structs: how those in this memory are laid out, and what they have beyond C's fields.
pub use companions::{companions, has_companions, implement_companions};
pub use layouts::{Records, define_layouts};
pub use pools::{EACH_POOL, list_pools};
// The heap that a call works on.
pub use anchors::{call_out, heap_for_call, open_heap, tie_parameters, tie_result};
pub use passing::{HEAP, heap, pass_heap};
// The public API: pointers that a caller holds, and what it lends or is given.
pub use accessors::{accessor, member_accessors, setter_name};
pub use arguments::{
    adopted_result, argument, captured, constant_result, copied_result, lend_numbers,
};
pub use closures::{call_back, closure_number, declare_closure, define_adapters};
pub use copies::{Conversion, Copies, CopyTables};
pub use handles::{define_handle, handle_parameter_ty, handle_result, public_record_ty};
// Memory that C lends.
pub use from_c::{CallFromC, lend, pointer_from_c};
// The library as a whole: the names that this memory takes, and who can reach it.
pub use linkage::{IMPORTS, MEMBER_NAMES, TYPE_NAMES, exported, shares_heap};

use super::code::Emit;
use super::frame::Offset;
use super::generator::Generator;
use super::literals::integer;
use super::operators::comparison;
use super::types::Types;
use crate::analysis::FieldId;
use crate::minic::{self as c, Type};
use crate::rust::syntax::*;
use layouts::{note_reached, note_stored, stored_ty};

/// The type of a pointer, as a variable or a field holds it.
pub fn pointer_ty(types: &Types, pointee: &Type) -> Ty {
    generic("Pointer", stored_ty(types, pointee))
}

/// The type and the first value of the variable for a local that lives in this memory.
pub fn local(types: &Types, ty: &Type) -> (Ty, Start) {
    let memory = method(heap(), passing::LOCAL, Vec::new()).with_types(vec![stored_ty(types, ty)]);
    (pointer_ty(types, ty), Start::Guard(memory))
}

/// A pointer to a copy of `value` that lasts for the call.
pub fn local_copy(value: Expr) -> Expr {
    generic_call("memory::local_with", vec![value, heap()]).impure()
}

/// Code that gives a pointer. Every size is in bytes, and every count in pointees.
#[derive(Clone)]
pub struct Pointer(Expr);

impl Pointer {
    pub fn null(types: &Types, pointee: &Type) -> Pointer {
        Pointer(call("memory::null", Vec::new()).with_types(vec![stored_ty(types, pointee)]))
    }

    /// `value` is a variable, a field or a call, and has a `pointer_ty`.
    pub fn from_value(value: Expr) -> Pointer {
        Pointer(value)
    }

    /// `address` is a `usize`, and `ty` the C's pointer type.
    pub fn from_address(types: &Types, ty: &Type, address: Expr) -> Pointer {
        Pointer(call("memory::from_address", vec![address]).with_types(vec![pointee_ty(types, ty)]))
    }

    pub fn into_value(self) -> Expr {
        self.0
    }

    /// `from` and `to` are the C's pointer types.
    pub fn cast(self, types: &Types, from: &Type, to: &Type) -> Pointer {
        let [from, to] = [from, to].map(|ty| pointee_ty(types, ty));
        if from == to { self } else { self.cast_to(to) }
    }

    fn cast_to(self, pointee: Ty) -> Pointer {
        Pointer(method(self.0, "cast", Vec::new()).with_types(vec![pointee]))
    }

    pub fn moved(self, direction: c::Direction, count: Offset) -> Pointer {
        let is_forward = direction == c::Direction::Forward;
        let (is_forward, count) = match count.as_constant() {
            Some(0) => return self,
            Some(..0) => (!is_forward, count.negated()),
            _ => (is_forward, count),
        };
        let name = if is_forward { "plus" } else { "minus" };
        Pointer(method(self.0, name, vec![count.value()]))
    }

    /// The object of type `ty` that it points at.
    pub fn pointee(self, types: &Types, ty: &Type) -> Place {
        Place::new(types, self.0, Reach::Pointer, ty)
    }

    /// The object of type `ty` that is `count` further on.
    pub fn at(self, types: &Types, count: Offset, ty: &Type) -> Place {
        self.moved(c::Direction::Forward, count).pointee(types, ty)
    }

    // Comparing

    pub fn is_null(&self) -> Expr {
        method(self.0.clone(), "is_null", Vec::new())
    }

    pub fn compare(self, op: c::CompareOp, other: Pointer) -> Expr {
        binary(comparison(op), self.0, other.0)
    }

    /// An `isize`.
    pub fn distance_from(self, other: Pointer) -> Expr {
        method(self.0, "distance_from", vec![other.0])
    }

    /// A `usize`.
    pub fn address(self) -> Expr {
        method(self.0, "address", Vec::new())
    }

    /// An `Option` of the rest of the constant that it points into. It has to point at bytes.
    pub fn constant(self) -> Expr {
        method(self.0, "constant", Vec::new())
    }

    // Allocating

    /// `ty` is the C's pointer type.
    pub fn allocate(types: &Types, ty: &Type, size: Expr) -> Pointer {
        Pointer(
            call("memory::allocate", vec![size, heap()]).with_types(vec![pointee_ty(types, ty)]),
        )
    }

    /// The same for an `allocation` whose objects are in a pool.
    pub fn new_in_pool(types: &Types, allocation: &c::Expr, ty: &Type) -> Option<Pointer> {
        let item = types.plan.pools.behind(allocation)?;
        let new = call("memory::new", vec![heap()]).with_types(vec![stored_ty(types, item)]);
        Some(Pointer(new).cast(types, &Type::pointer_to(item.clone()), ty))
    }

    pub fn reallocate(self, size: Expr) -> Pointer {
        Pointer(method(self.0, "reallocate", vec![size, heap()]).impure())
    }

    /// `freed` is the C for this pointer, which may lead into a pool.
    pub fn free(self, types: &Types, freed: &c::Expr) -> Expr {
        let Some(item) = types.plan.pools.behind(freed) else {
            return method(self.0, "free", vec![heap()]).impure();
        };
        let pointer = self.cast(types, &freed.ty, &Type::pointer_to(item.clone()));
        generic_call("memory::delete", vec![pointer.0, heap()]).impure()
    }

    // Bulk operations

    pub fn fill(self, byte: Expr, size: Expr) -> Expr {
        method(self.0, "fill", vec![byte, size, heap()]).impure()
    }

    pub fn copy_from(self, source: Pointer, size: Expr) -> Expr {
        method(self.0, "copy_from", vec![source.0, size, heap()]).impure()
    }

    /// Copies here from `bytes`, a Rust place.
    pub fn write_bytes(self, bytes: Expr) -> Expr {
        method(self.0, "write_bytes", vec![borrow(bytes, false), heap()]).impure()
    }

    /// Evaluates it now, so that `read_bytes` can borrow what it reads.
    pub fn hoisted_as_bytes(self, code: &mut impl Emit) -> Pointer {
        let bytes = self.cast_to(named("u8"));
        Pointer(code.hoist("source", generic("Pointer", named("u8")), bytes.0))
    }

    /// Copies from here until `bytes`, a Rust place, is full.
    pub fn read_bytes(self, bytes: Expr) -> Expr {
        method(self.0, "read_bytes", vec![borrow(bytes, true), heap()]).impure()
    }

    /// The number that starts here, whatever the pointer's own type.
    pub fn load_as(self, types: &Types, ty: &Type) -> Expr {
        self.cast_to(stored_ty(types, ty))
            .pointee(types, ty)
            .load(types)
    }

    /// An `Ordering`, as `memcmp` finds it.
    pub fn compare_with(self, other: Pointer, size: Expr) -> Expr {
        method(self.0, "compare", vec![other.0, size, heap()])
    }

    /// The same for `bytes`, a Rust place.
    pub fn compare_with_bytes(self, bytes: Expr) -> Expr {
        method(self.0, "compare_bytes", vec![borrow(bytes, false), heap()])
    }

    // Calls of what is not translated

    /// An `ffi::Raw`, for C.
    pub fn raw(self) -> Expr {
        method(self.0, "raw", Vec::new())
    }

    /// An `Option<copies::Wiped<_>>` of `count` objects from here, or of all.
    pub fn copy_items(self, types: &Types, pointee: &Type, count: Option<Expr>) -> Expr {
        note_stored(types, pointee);
        method(
            self.0,
            "copy_items",
            vec![count.map_or_else(none, some), heap()],
        )
        .impure()
    }

    /// Writes back `items`, an `Option` of a slice.
    pub fn store_items(self, items: Expr) -> Expr {
        method(self.0, "store_items", vec![items, heap()]).impure()
    }
}

fn pointee_ty(types: &Types, pointer: &Type) -> Ty {
    stored_ty(types, pointer.pointee().unwrap_or(&Type::Void))
}

/// Code that names an object. Each constructor takes the C type of that object.
pub struct Place {
    code: Expr,
    reach: Reach,
    ty: Type,
}

#[derive(Clone, Copy)]
enum Reach {
    /// The code is a pointer to it.
    Pointer,
    /// The code is a global or a part of one, which needs no heap.
    Name,
    /// The code is an object in a pool, or a part of one.
    Pool,
}

impl Place {
    fn new(types: &Types, code: Expr, reach: Reach, ty: &Type) -> Place {
        note_reached(types, ty);
        let ty = ty.clone();
        Place { code, reach, ty }
    }

    /// `pointer` is the C that leads here, which may be into a pool.
    pub fn reached_by(mut self, types: &Types, pointer: &c::Expr) -> Place {
        if let Some(item) = types.plan.pools.behind(pointer) {
            let name = match types.plan.pools.counts[item] {
                1 => pools::OBJECT,
                _ => pools::ITEM,
            };
            self.code = method(self.code, name, Vec::new());
            self.reach = Reach::Pool;
        }
        self
    }

    /// `variable` was declared as [`local`] says.
    pub fn local(types: &Types, variable: VarId, ty: &Type) -> Place {
        Pointer(Expr::Variable(variable)).pointee(types, ty)
    }

    pub fn global(types: &Types, id: c::GlobalId, ty: &Type) -> Place {
        Place::new(
            types,
            path(&types.names.globals[id.index()]),
            Reach::Name,
            ty,
        )
    }

    /// The string is defined beside its first `user`.
    pub fn string(generator: &mut Generator, id: c::StringId, user: &c::Item, ty: &Type) -> Place {
        let name = images::string_image(generator, id, user);
        Place::new(generator.types, path(name), Reach::Name, ty)
    }

    pub fn field(self, types: &Types, index: usize, ty: &Type) -> Place {
        let Type::Record(record) = self.ty else {
            unreachable!("only a record has fields");
        };
        let id = FieldId { record, index };
        let code = match self.reach {
            Reach::Pool => method(
                self.code,
                &format!("{}{}", pools::MEMBER, types.names.field(id)),
                Vec::new(),
            ),
            Reach::Pointer | Reach::Name => layouts::field_place(types, self.code, id),
        };
        Place::new(types, code, self.reach, ty)
    }

    pub fn element(self, types: &Types, index: Offset, ty: &Type) -> Place {
        let code = method(self.code, "element", vec![index.value()]);
        Place::new(types, code, self.reach, ty)
    }

    pub fn address(self) -> Pointer {
        Pointer(match self.reach {
            Reach::Pointer => self.code,
            Reach::Name => method(self.code, "pointer", Vec::new()),
            Reach::Pool => unreachable!("no address is taken in a pool"),
        })
    }

    /// The second name is for a pool.
    fn access(self, names: [&str; 2], mut arguments: Vec<Expr>) -> Expr {
        arguments.extend((!matches!(self.reach, Reach::Name)).then(heap));
        let name = names[usize::from(matches!(self.reach, Reach::Pool))];
        method(self.code, name, arguments)
    }

    pub fn load(self, types: &Types) -> Expr {
        note_stored(types, &self.ty);
        self.access(["get", pools::READ], Vec::new())
    }

    pub fn store(self, types: &Types, value: Expr) -> Expr {
        note_stored(types, &self.ty);
        self.access(["set", pools::WRITE], vec![value]).impure()
    }

    /// Zeroes all its bytes, padding too.
    pub fn clear(self, types: &Types) -> Expr {
        let size = usize_literal(types.program.size_of(&self.ty));
        match self.reach {
            Reach::Pointer | Reach::Pool => self.address().fill(integer(0, &Type::U8), size),
            Reach::Name => method(self.code, "clear", Vec::new()).impure(),
        }
    }
}

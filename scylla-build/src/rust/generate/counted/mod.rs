//! The last resort: memory that is laid out as in C, and reached through counted pointers.
//!
//! This file lists all that the rest of the generator may ask of that memory. Only this folder names
//! the items of its support code, or knows what a pointer or a place in it is made of.

mod arguments;
mod cells;
mod copies;
mod from_c;
mod globals;
mod handles;
mod images;
mod layouts;
mod linkage;
mod residents;

// Statics: a global or a string that counted pointers reach.
pub use globals::name_whole_globals;
pub use images::{Strings, define_global};
// Structs: how those in this memory are laid out, and what they have beyond C's fields.
pub use layouts::{Records, define_layouts};
pub use residents::{companions, implement_companions};
// The public API: pointers that a caller holds, and copies of what it lends or is given.
pub use arguments::{adopted_result, argument, constant_result, copied_result};
pub use copies::{Conversion, Copies, CopyTables};
pub use handles::{handle_result, handle_ty, is_handle};
// Memory that C lends.
pub use from_c::{CallFromC, lend};
// The library as a whole: the names that this memory takes, and who can reach it.
pub use linkage::{IMPORTS, MEMBER_NAMES, Sharing, TYPE_NAMES, exported, sharing};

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
    generic("Ptr", stored_ty(types, pointee))
}

/// The type and the first value of the variable for a local that lives in this memory.
pub fn local(types: &Types, ty: &Type) -> (Ty, Start) {
    let memory = call("counted::scoped", Vec::new()).with_types(vec![stored_ty(types, ty)]);
    (scoped_ty(types, ty), Start::Guard(memory))
}

/// A pointer to memory that is freed at the end of the function.
fn scoped_ty(types: &Types, pointee: &Type) -> Ty {
    generic("Scoped", stored_ty(types, pointee))
}

/// Code that gives a pointer. Every size is in bytes, and every count in pointees.
#[derive(Clone)]
pub struct Pointer(Expr);

impl Pointer {
    pub fn null(types: &Types, pointee: &Type) -> Pointer {
        Pointer(call("counted::null", Vec::new()).with_types(vec![stored_ty(types, pointee)]))
    }

    /// `value` is a variable, a field or a call, and has a `pointer_ty`.
    pub fn from_value(value: Expr) -> Pointer {
        Pointer(value)
    }

    /// A value that can be stored or passed on.
    pub fn into_value(self) -> Expr {
        match self.0 {
            Expr::Call(_) | Expr::Method(..) => self.0,
            place => method(place, "clone", Vec::new()),
        }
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
        Place::new(types, method(self.0, "place", Vec::new()), ty)
    }

    /// The object of type `ty` that is `count` further on.
    pub fn at(self, types: &Types, count: Offset, ty: &Type) -> Place {
        Place::new(types, method(self.0, "at", vec![count.value()]), ty)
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
        method(self.0, "distance_from", vec![borrow(other.0, false)])
    }

    /// A `usize`.
    pub fn address(self) -> Expr {
        method(self.0, "address", Vec::new())
    }

    // Allocating

    /// `ty` is the C's pointer type.
    pub fn allocate(types: &Types, ty: &Type, size: Expr) -> Pointer {
        Pointer(call("counted::allocate", vec![size]).with_types(vec![pointee_ty(types, ty)]))
    }

    pub fn reallocate(self, size: Expr) -> Pointer {
        Pointer(method(self.0, "reallocate", vec![size]).impure())
    }

    pub fn free(self) -> Expr {
        method(self.0, "free", Vec::new()).impure()
    }

    // Bulk operations

    pub fn fill(self, byte: Expr, size: Expr) -> Expr {
        method(self.0, "fill", vec![byte, size]).impure()
    }

    pub fn copy_from(self, source: Pointer, size: Expr) -> Expr {
        method(self.0, "copy_from", vec![borrow(source.0, false), size]).impure()
    }

    /// Copies here from `bytes`, a Rust place.
    pub fn write_bytes(self, bytes: Expr) -> Expr {
        method(self.0, "write_bytes", vec![borrow(bytes, false)]).impure()
    }

    /// Evaluates it now, so that `read_bytes` can borrow what it reads.
    pub fn hoisted_as_bytes(self, code: &mut impl Emit) -> Pointer {
        let bytes = self.cast_to(named("u8"));
        Pointer(code.hoist("source", generic("Ptr", named("u8")), bytes.0))
    }

    /// Copies from here until `bytes`, a Rust place, is full.
    pub fn read_bytes(self, bytes: Expr) -> Expr {
        method(self.0, "read_bytes", vec![borrow(bytes, true)]).impure()
    }

    /// The number that starts here, whatever the pointer's own type.
    pub fn load_as(self, types: &Types, ty: &Type) -> Expr {
        self.cast_to(stored_ty(types, ty))
            .pointee(types, ty)
            .load(types)
    }

    /// A Rust place for the bytes from here, only to be read.
    pub fn bytes(self, size: Expr) -> Expr {
        deref(method(self.0, "bytes", vec![size]))
    }

    /// A Rust place which, if the optimiser has to keep it, keeps what was stored here too.
    pub fn observable(self) -> Expr {
        self.0
    }

    // Calls of what is not translated

    /// An `ffi::Raw`, for C.
    pub fn raw(self) -> Expr {
        method(method(self.0, "untyped", Vec::new()), "raw", Vec::new())
    }

    /// An `Option<copies::Wiped<_>>` of `count` objects from here, or of all.
    pub fn copy_items(self, types: &Types, pointee: &Type, count: Option<Expr>) -> Expr {
        note_stored(types, pointee);
        method(self.0, "copy_items", vec![count.map_or_else(none, some)]).impure()
    }

    /// Writes back `items`, an `Option` of a slice.
    pub fn store_items(self, items: Expr) -> Expr {
        method(self.0, "store_items", vec![items]).impure()
    }
}

fn pointee_ty(types: &Types, pointer: &Type) -> Ty {
    stored_ty(types, pointer.pointee().unwrap_or(&Type::Void))
}

/// Code that names an object. Each constructor takes the C type of that object.
pub struct Place {
    code: Expr,
    ty: Type,
}

impl Place {
    fn new(types: &Types, code: Expr, ty: &Type) -> Place {
        note_reached(types, ty);
        Place {
            code,
            ty: ty.clone(),
        }
    }

    /// `variable` was declared as [`local`] says.
    pub fn local(types: &Types, variable: VarId, ty: &Type) -> Place {
        Pointer(Expr::Variable(variable)).pointee(types, ty)
    }

    pub fn global(types: &Types, id: c::GlobalId, ty: &Type) -> Place {
        Place::in_static(types, &types.names.globals[id.index()], ty)
    }

    /// The string is defined beside its first `user`.
    pub fn string(generator: &mut Generator, id: c::StringId, user: &c::Item, ty: &Type) -> Place {
        let name = images::string_image(generator, id, user);
        Place::in_static(generator.types, &name, ty)
    }

    fn in_static(types: &Types, name: &str, ty: &Type) -> Place {
        let start = call("counted::global", vec![borrow(path(name), false)]);
        Pointer(start.with_types(vec![stored_ty(types, ty)])).pointee(types, ty)
    }

    pub fn field(self, types: &Types, index: usize, ty: &Type) -> Place {
        let Type::Record(record) = self.ty else {
            unreachable!("only a record has fields");
        };
        let code = layouts::field_place(types, self.code, FieldId { record, index });
        Place::new(types, code, ty)
    }

    pub fn element(self, types: &Types, index: Offset, ty: &Type) -> Place {
        Place::new(types, method(self.code, "element", vec![index.value()]), ty)
    }

    pub fn address(self) -> Pointer {
        Pointer(method(self.code, "address", Vec::new()))
    }

    pub fn load(self, types: &Types) -> Expr {
        note_stored(types, &self.ty);
        layouts::get(self.code)
    }

    pub fn store(self, types: &Types, value: Expr) -> Expr {
        note_stored(types, &self.ty);
        layouts::set(self.code, value)
    }

    /// Zeroes all its bytes, padding too.
    pub fn clear(self, types: &Types) -> Expr {
        let size = usize_literal(types.program.size_of(&self.ty));
        self.address().fill(integer(0, &Type::U8), size)
    }
}

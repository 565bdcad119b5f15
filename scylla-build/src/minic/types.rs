//! Types, with typedefs and qualifiers gone and sizes fixed for the target.

use std::rc::Rc;

use super::RecordId;

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Type {
    Void,
    Bool,
    Int(IntType),
    Float(FloatType),
    /// A pointer to data.
    Pointer(Rc<Type>),
    Array(Rc<Type>, u64),
    Record(RecordId),
}

/// An integer as Rust will hold it. Plain `char` is `U8`: where the target's `char` is signed,
/// lowering widens it through `I8`. An enum is its underlying integer.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum IntType {
    U8,
    U16,
    U32,
    U64,
    U128,
    Usize,
    I8,
    I16,
    I32,
    I64,
    I128,
    Isize,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum FloatType {
    F32,
    F64,
}

/// What the rest of the pipeline needs to know of the target.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Machine {
    pub pointer_bytes: u64,
    pub big_endian: bool,
    /// The C is built with a flag such as `-fwrapv`, which defines signed overflow.
    pub signed_overflow_wraps: bool,
}

impl IntType {
    pub fn is_signed(self) -> bool {
        use IntType::*;
        matches!(self, I8 | I16 | I32 | I64 | I128 | Isize)
    }

    pub fn bytes(self, machine: Machine) -> u64 {
        use IntType::*;
        match self {
            U8 | I8 => 1,
            U16 | I16 => 2,
            U32 | I32 => 4,
            U64 | I64 => 8,
            U128 | I128 => 16,
            Usize | Isize => machine.pointer_bytes,
        }
    }

    pub fn bits(self, machine: Machine) -> u32 {
        self.bytes(machine) as u32 * 8
    }

    /// The value of this type that has the low bits of `value`. A `U128` above `i128::MAX` is
    /// held as its bit pattern, so it looks negative.
    pub fn wrap(self, value: i128, machine: Machine) -> i128 {
        let spare = 128 - self.bits(machine);
        if self.is_signed() {
            value << spare >> spare
        } else {
            ((value as u128) << spare >> spare) as i128
        }
    }

    /// Whether C computes in this type and leaves its overflow undefined. No pass makes wrapping
    /// arithmetic of such a type, so wherever there is some, the C had it.
    pub fn overflow_is_undefined(self, machine: Machine) -> bool {
        self.is_signed() && self.bits(machine) >= 32 && !machine.signed_overflow_wraps
    }

    pub fn name(self) -> &'static str {
        use IntType::*;
        match self {
            U8 => "u8",
            U16 => "u16",
            U32 => "u32",
            U64 => "u64",
            U128 => "u128",
            Usize => "usize",
            I8 => "i8",
            I16 => "i16",
            I32 => "i32",
            I64 => "i64",
            I128 => "i128",
            Isize => "isize",
        }
    }
}

impl FloatType {
    pub fn bytes(self) -> u64 {
        match self {
            FloatType::F32 => 4,
            FloatType::F64 => 8,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            FloatType::F32 => "f32",
            FloatType::F64 => "f64",
        }
    }

    /// The bits of a literal of this type. A cast would make a signalling NaN quiet.
    pub fn bits_of(self, literal: f64) -> u64 {
        let bits = literal.to_bits();
        match self {
            FloatType::F64 => bits,
            FloatType::F32 if literal.is_nan() => bits >> 63 << 31 | bits >> 29 & 0x7fff_ffff,
            FloatType::F32 => (literal as f32).to_bits().into(),
        }
    }

    /// A NaN converted to this type. It becomes quiet, and keeps the top of its payload.
    pub fn converted_nan(self, nan: f64) -> f64 {
        let dropped = if self == FloatType::F32 { 29 } else { 0 };
        self.nan(nan.to_bits() >> dropped, true).copysign(nan)
    }

    /// The literal for a NaN, as GCC and clang make it. `F32` keeps its fraction in the top bits.
    pub fn nan(self, payload: u64, is_quiet: bool) -> f64 {
        const QUIET: u64 = 1 << 51;
        let payload = (payload << if self == FloatType::F32 { 29 } else { 0 }) % QUIET;
        let fraction = match payload {
            _ if is_quiet => payload | QUIET,
            0 => QUIET >> 1,
            _ => payload,
        };
        f64::from_bits(f64::INFINITY.to_bits() | fraction)
    }
}

impl Type {
    pub const U8: Type = Type::Int(IntType::U8);
    pub const USIZE: Type = Type::Int(IntType::Usize);
    pub const ISIZE: Type = Type::Int(IntType::Isize);

    pub fn pointer_to(pointee: Type) -> Type {
        Type::Pointer(Rc::new(pointee))
    }

    pub fn pointee(&self) -> Option<&Type> {
        match self {
            Type::Pointer(pointee) => Some(pointee),
            _ => None,
        }
    }

    /// What a pointer points at, and any other type itself.
    pub fn pointee_or_self(&self) -> &Type {
        self.pointee().unwrap_or(self)
    }

    pub fn is_pointer(&self) -> bool {
        matches!(self, Type::Pointer(_))
    }

    /// An integer or a float: a type for which every bit pattern is a value.
    pub fn is_number(&self) -> bool {
        matches!(self, Type::Int(_) | Type::Float(_))
    }

    /// The type below all array dimensions.
    pub fn innermost(&self) -> &Type {
        match self {
            Type::Array(element, _) => element.innermost(),
            other => other,
        }
    }
}

pub fn int_type(ty: &Type) -> Option<IntType> {
    match ty {
        Type::Int(int) => Some(*int),
        _ => None,
    }
}

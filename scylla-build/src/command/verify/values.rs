//! Numbers as the drivers read and write them: in this machine's byte order, at their own width.

use crate::minic::{FloatType, IntType, Machine, Type};

#[derive(Clone, Copy, PartialEq)]
pub enum Scalar {
    Bool,
    /// With its size.
    Int(IntType, usize),
    Float(FloatType),
}

impl Scalar {
    pub fn of(ty: &Type, machine: Machine) -> Option<Self> {
        match *ty {
            Type::Bool => Some(Self::Bool),
            Type::Int(int) if int.bytes(machine) <= 8 => {
                Some(Self::Int(int, int.bytes(machine) as usize))
            }
            Type::Float(float) => Some(Self::Float(float)),
            _ => None,
        }
    }

    pub fn size(self) -> usize {
        match self {
            Self::Bool => 1,
            Self::Int(_, size) => size,
            Self::Float(float) => float.bytes() as usize,
        }
    }

    pub fn in_rust(self) -> &'static str {
        match self {
            Self::Bool => "bool",
            Self::Int(int, _) => int.name(),
            Self::Float(float) => float.name(),
        }
    }

    pub fn in_c(self) -> String {
        match self {
            Self::Bool => "_Bool".into(),
            Self::Int(int, size) if int.is_signed() => format!("__INT{}_TYPE__", 8 * size),
            Self::Int(_, size) => format!("__UINT{}_TYPE__", 8 * size),
            Self::Float(FloatType::F32) => "float".into(),
            Self::Float(FloatType::F64) => "double".into(),
        }
    }

    /// The low bytes of `bits`.
    pub fn store(self, bits: u64) -> Vec<u8> {
        let mut bytes = bits.to_le_bytes()[..self.size()].to_vec();
        if cfg!(target_endian = "big") {
            bytes.reverse();
        }
        bytes
    }

    fn load(bytes: &[u8]) -> u64 {
        let append = |bits: u64, byte: &u8| bits << 8 | u64::from(*byte);
        match cfg!(target_endian = "big") {
            true => bytes.iter().fold(0, append),
            false => bytes.iter().rev().fold(0, append),
        }
    }

    pub fn integer(self, bytes: &[u8]) -> Option<i128> {
        let (bits, spare) = (Self::load(bytes), 64 - 8 * self.size());
        match self {
            Self::Int(int, _) if int.is_signed() => Some(((bits << spare) as i64 >> spare).into()),
            Self::Int(..) | Self::Bool => Some(bits.into()),
            Self::Float(_) => None,
        }
    }

    /// Equal for equal values, and for any two NaNs, whose bits neither language fixes.
    pub fn show(self, bytes: &[u8]) -> String {
        match (self, self.integer(bytes)) {
            (Self::Bool, value) => (value != Some(0)).to_string(),
            (_, Some(value)) => value.to_string(),
            (Self::Float(FloatType::F32), _) => {
                format!("{:?}", f32::from_bits(Self::load(bytes) as u32))
            }
            _ => format!("{:?}", f64::from_bits(Self::load(bytes))),
        }
    }
}

/// Each argument is its size in 8 bytes, and then its bytes.
pub fn encode(arguments: &[Vec<u8>]) -> Vec<u8> {
    let framed = |bytes: &Vec<u8>| [&(bytes.len() as u64).to_ne_bytes()[..], bytes].concat();
    arguments.iter().flat_map(framed).collect()
}

//! Makes up arguments. The first cases are the smallest, so that a difference is easy to read.

use std::cell::RefCell;
use std::collections::BTreeSet;

use super::signature::{Buffer, Signature};
use super::values::Scalar;
use crate::minic::FloatType;

const LONGEST_BUFFER: i128 = 1 << 20;

/// Each side of the sizes that blocks tend to have.
const LENGTHS: [u64; 16] = [
    7, 8, 9, 15, 16, 17, 31, 32, 33, 55, 56, 63, 64, 65, 128, 257,
];

const FLOATS: [f64; 8] = [0.0, -0.0, 1.0, -1.0, 0.5, 1e-40, f64::INFINITY, f64::NAN];

/// A whole case has one range: signed arithmetic overflows on almost any mixture.
#[derive(Clone, Copy)]
enum Range {
    Small,
    Edges,
    Any,
}

pub struct Inputs<'a> {
    signature: &'a Signature,
    names: Vec<&'a str>,
    /// The parameters that some buffer's length depends on.
    sizes: BTreeSet<usize>,
    state: u64,
}

impl<'a> Inputs<'a> {
    pub fn new(signature: &'a Signature, seed: u64) -> Self {
        let names: Vec<_> = signature
            .parameters
            .iter()
            .map(|it| it.name.as_str())
            .collect();
        let sizes = RefCell::new(BTreeSet::new());
        for buffer in signature
            .parameters
            .iter()
            .filter_map(|it| it.buffer.as_ref())
        {
            buffer.length.evaluate(&names, &|index| {
                sizes.borrow_mut().insert(index);
                Some(1)
            });
        }
        Self {
            signature,
            names,
            sizes: sizes.into_inner(),
            state: seed,
        }
    }

    /// The bytes of each argument, unless a buffer would be too long. `is_slow` says that some
    /// scalar is a count of steps.
    pub fn generate(&mut self, case: u32, is_slow: bool) -> Option<Vec<Vec<u8>>> {
        let range = [Range::Small, Range::Any, Range::Edges, Range::Any][case as usize % 4];
        let parameters = &self.signature.parameters;
        let mut arguments = vec![Vec::new(); parameters.len()];
        for (index, parameter) in parameters
            .iter()
            .enumerate()
            .filter(|(_, it)| it.buffer.is_none())
        {
            let scalar = parameter.scalar;
            let may_be_size =
                matches!(scalar, Scalar::Int(..)) && !self.signature.unmeasured().is_empty();
            let bits = if self.sizes.contains(&index) || may_be_size && self.below(4) > 0 {
                self.size(case) % Self::size_limit(scalar)
            } else if is_slow || self.below(2) == 0 {
                // Large data often comes with a count or an index.
                self.number(scalar, Range::Small)
            } else {
                self.number(scalar, range)
            };
            arguments[index] = scalar.store(bits);
        }
        for (index, parameter) in parameters.iter().enumerate() {
            if let Some(Buffer { length, .. }) = &parameter.buffer {
                let value = |index: usize| parameters[index].scalar.integer(&arguments[index]);
                let length = length.evaluate(&self.names, &value)?;
                let elements = (0..=LONGEST_BUFFER)
                    .contains(&length)
                    .then_some(0..length)?;
                let element = |_| parameter.scalar.store(self.number(parameter.scalar, range));
                arguments[index] = elements.flat_map(element).collect();
            }
        }
        Some(arguments)
    }

    /// Keeps a size from wrapping, or turning negative, in a narrow type.
    fn size_limit(scalar: Scalar) -> u64 {
        match scalar {
            Scalar::Bool => 2,
            _ => 1 << (8 * scalar.size() - 1),
        }
    }

    fn size(&mut self, case: u32) -> u64 {
        match self.below(3) {
            0 if case >= 8 => LENGTHS[self.below(16) as usize],
            _ => self.below((2 + 3 * u64::from(case)).min(300)),
        }
    }

    /// Its bits.
    fn number(&mut self, scalar: Scalar, range: Range) -> u64 {
        let bits = 8 * scalar.size() as u64;
        match (scalar, range) {
            (Scalar::Bool, _) => self.below(2),
            (Scalar::Int(..), Range::Small) if self.below(4) == 0 => self.below(2),
            (Scalar::Int(int, _), Range::Small) if int.is_signed() => {
                self.below(40).wrapping_sub(8)
            }
            (Scalar::Int(..), Range::Small) => self.below(32),
            (Scalar::Int(..), Range::Edges) => {
                let power = [0, 1 << (bits - 1), 1 << self.below(bits)][self.below(3) as usize];
                u64::wrapping_sub(power + self.below(3), 1)
            }
            (Scalar::Int(..), Range::Any) => self.next(),
            (Scalar::Float(float), _) => {
                let value = match range {
                    Range::Small => self.below(400) as f64 / 8.0 - 10.0,
                    Range::Edges => FLOATS[self.below(8) as usize],
                    Range::Any => self.next() as i64 as f64 / 2_f64.powi(self.below(80) as i32),
                };
                match float {
                    FloatType::F32 => (value as f32).to_bits().into(),
                    FloatType::F64 => value.to_bits(),
                }
            }
        }
    }

    fn below(&mut self, limit: u64) -> u64 {
        self.next() % limit
    }

    /// SplitMix64.
    fn next(&mut self) -> u64 {
        self.state = self.state.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.state ^ self.state >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        mixed ^ mixed >> 31
    }
}

//! Planned locations as Rust places.

mod chunks;
pub mod comparisons;
mod locations;
pub mod offsets;
pub mod positions;
mod slices;

use super::*;

//! Public functions that are no variant.

pub mod conversions;
mod exchanges;
mod wrappers;

use super::*;

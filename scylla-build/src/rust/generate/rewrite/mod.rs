//! Passes over the generated tree that need what the plan knew.

pub mod reborrowing;
pub mod references;
mod twins;
mod unused_offsets;

use super::*;

//! What the items share.

pub mod clearing;

use super::*;

//! Maps, sets and sorts that are quick to compile.
//!
//! Every user's first build compiles this crate, and those of `std` add thousands of lines for each
//! type that they are used with. These keep their algorithms in `order`, which is compiled once.

mod groups;
mod iter;
mod map;
mod order;
#[cfg(feature = "command")]
mod serialize;
mod set;
mod sort;
#[cfg(test)]
mod tests;
mod vectors;

pub use groups::Groups;
pub use map::SortedMap;
pub use set::SortedSet;
pub use sort::{sort, sort_by_key};
pub use vectors::{IntoVec, PushAll};

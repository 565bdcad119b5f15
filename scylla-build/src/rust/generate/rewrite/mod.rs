//! Passes over the generated tree that need what the plan knew, and so cannot wait for tidying.

mod reborrowing;
mod references;
mod twins;
mod unused_offsets;

pub use reborrowing::{Contents, reborrow};
pub use references::offsets_to_slices;
pub use twins::merge_twins;
pub use unused_offsets::drop_unused_offsets;

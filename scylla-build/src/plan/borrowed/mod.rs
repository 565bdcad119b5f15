//! API types that borrow: structs and enums whose pointers a Rust caller sees as references, and
//! pointers to such pointers.
//!
//! Inside the library those pointers stay offsets or heap pointers, and each public function
//! converts. A reference that comes in is one more root, or is copied to heap memory; one that
//! goes out is cut from whatever its pointer ends up in. Where that cannot be done, the struct keeps
//! its pointers private.

mod constants;
mod copies;
mod exchange;
mod report;
mod scans;
mod types;
mod verdict;

pub use constants::{Pointee, TypedCopies, all_parts, loose_reference};
pub use copies::keeps_address;
pub use exchange::{Exchange, Passage, Source, demote_reachable, enter, expose, is_needed};
pub use report::report;
pub use scans::reachable_fields;
pub use types::{Anchor, Borrowing, Reference, Spot, element_of};
pub use verdict::{abandon, abandon_quietly, judge, retreat};

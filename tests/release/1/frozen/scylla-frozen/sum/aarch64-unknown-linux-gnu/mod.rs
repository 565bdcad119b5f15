// Translated from C by Scylla. The next build overwrites any change.

#![forbid(unsafe_code)]
#![allow(non_camel_case_types, non_snake_case, non_upper_case_globals)]
#![allow(arithmetic_overflow, dead_code, unconditional_panic)]
#![allow(unconditional_recursion)]
#![allow(clippy::module_inception, clippy::too_many_arguments)]
#![allow(clippy::explicit_counter_loop, clippy::needless_range_loop)]

mod sum;
mod sum_h;

#[allow(unused_imports)]
pub use self::sum::checksum;
#[allow(unused_imports)]
pub use self::sum_h::MODULUS;

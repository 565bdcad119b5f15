//! HACL*'s C, translated when this crate is built. `tests/` shows how to call it.

#![forbid(unsafe_code)]

scylla_macros::include_scylla!(hacl);

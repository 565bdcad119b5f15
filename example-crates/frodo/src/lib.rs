//! PQClean's FrodoKEM-640-AES, translated when this crate is built. `tests/` shows how to call it.

#![forbid(unsafe_code)]

pub mod random;

scylla_macros::include_scylla!(frodo640);

//! Libraries with untranslated functions, for the tests beside this crate.

#![deny(warnings, unsafe_code)]

mod supplies;

scylla_macros::include_scylla!(supplied);
scylla_macros::include_scylla!(wrapped);

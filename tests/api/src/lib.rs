//! Translated C for the tests beside this crate.

#![no_std]
#![deny(warnings)]

scylla_macros::include_scylla!(borrowing);
scylla_macros::include_scylla!(callbacks);
scylla_macros::include_scylla!(faults);
scylla_macros::include_scylla!(handles);
scylla_macros::include_scylla!(signatures);
scylla_macros::include_scylla!(streams);
scylla_macros::include_scylla!(trees);

//! A CBOR (RFC 8949) reader and writer in C, translated when this crate is built.
//!
//! The C's tagged unions are enums, and its pointers are slices of the caller's own bytes:
//!
//! ```
//! use cbor_example::cbor::{CBOR_OK, cbor_item, cbor_read, cbor_reader};
//!
//! let mut reader = cbor_reader { rest: b"\x64IETF" };
//! let mut item = cbor_item::Null;
//! assert_eq!(cbor_read(&mut reader, &mut item), CBOR_OK);
//! assert_eq!(item, cbor_item::Text(b"IETF"));
//! ```

#![forbid(unsafe_code)]
#![no_std]

scylla_macros::include_scylla!(cbor);

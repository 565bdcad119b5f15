//! bzip2 1.0.8 at each stage of its move from C to Rust, as `docs/migration.md` tells it.
//!
//! One piece of safe code serves every stage, because the generated signatures do not change.
//! The last stage also streams, through `Encoder` and `Decoder`.

#![deny(unsafe_code)]
#![cfg_attr(
    not(any(
        feature = "all-c",
        feature = "huffman-in-rust",
        feature = "compression-in-rust"
    )),
    forbid(unsafe_code)
)]

use std::fmt;

#[cfg(feature = "all-rust")]
mod streaming;

#[cfg(feature = "all-rust")]
pub use streaming::{Decoder, Encoder};

/// One of bzip2's negative `BZ_…` codes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Error(pub i32);

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "bzip2 failed with code {}", self.0)
    }
}

impl std::error::Error for Error {}

/// The C leaves this to its user when it is built without `stdio`.
fn internal_error(code: i32) {
    panic!("bzip2 found itself inconsistent, with code {code}");
}

macro_rules! stage {
    ($feature:literal, $name:literal, $library:ident) => {
        #[cfg(feature = $feature)]
        #[doc = concat!("The stage that the feature `", $feature, "` builds.")]
        pub mod $library {
            use self::$library::*;
            use crate::Error;

            scylla_macros::include_scylla!(pub(crate) $library);

            /// `level`, from 1 to 9, is the size of a block in units of 100,000 bytes.
            pub fn compress(input: &[u8], level: i32) -> Result<Vec<u8>, Error> {
                let size = u32::try_from(input.len()).map_err(|_| Error(BZ_PARAM_ERROR))?;
                fill(size.saturating_add(size / 100 + 600), |output, written| {
                    BZ2_bzBuffToBuffCompress(Some(output), Some(written), Some(input), size, level, 0, 0)
                })
            }

            /// Fails if the result would be longer than `limit`.
            pub fn decompress(input: &[u8], limit: u32) -> Result<Vec<u8>, Error> {
                let size = u32::try_from(input.len()).map_err(|_| Error(BZ_PARAM_ERROR))?;
                fill(limit, |output, written| {
                    BZ2_bzBuffToBuffDecompress(Some(output), Some(written), Some(input), size, 0, 0)
                })
            }

            fn fill(mut size: u32, write: impl FnOnce(&mut [u8], &mut u32) -> i32) -> Result<Vec<u8>, Error> {
                let mut output = vec![0; size as usize];
                let code = write(&mut output, &mut size);
                output.truncate(size as usize);
                if code == BZ_OK { Ok(output) } else { Err(Error(code)) }
            }
        }

        #[cfg(last_stage = $name)]
        pub use $library::{compress, decompress};
    };
}

stage!("all-c", "all_c", all_c);
stage!("huffman-in-rust", "huffman_in_rust", huffman_in_rust);
stage!(
    "compression-in-rust",
    "compression_in_rust",
    compression_in_rust
);
stage!("all-rust", "all_rust", all_rust);

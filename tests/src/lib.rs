//! The differential harness. A program is C that defines `uint64_t run(uint32_t seed)`. It is
//! compiled as C and as translated Rust, and both must print the same for every seed.

pub mod bench;
pub mod build_time;
pub mod c_side;
pub mod callers;
pub mod compare;
mod cross;
pub mod demo;
pub mod fuzz;
pub mod long_c;
pub mod outcome;
pub mod process;
pub mod program;
pub mod quality;
pub mod rust_side;
pub mod selection;
pub mod tier;
pub mod translation;

use std::path::{Path, PathBuf};

/// A failure of the harness or its input, as opposed to an [`outcome::Outcome`] of a program.
pub type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error + Send + Sync>>;

pub fn tests_folder() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

pub fn checkout() -> &'static Path {
    tests_folder().parent().expect("tests/ is in the checkout")
}

pub fn target_folder() -> PathBuf {
    checkout().join("target")
}

/// The value of a command line's `option`.
pub fn positive_number(option: &str, value: Option<&str>) -> Result<u32> {
    let number = value.and_then(|it| it.parse().ok()).filter(|it| *it > 0);
    Ok(number.ok_or(format!("`{option}` needs a positive number"))?)
}

//! The only reader of environment variables, so that Cargo hears of every one that matters.

use std::collections::BTreeSet;
use std::ffi::OsString;
use std::sync::{Mutex, MutexGuard, PoisonError};

/// Read by clang-sys or by libclang itself, where we cannot see it.
const READ_BY_CLANG: [&str; 5] = [
    "CPATH",
    "C_INCLUDE_PATH",
    "LIBCLANG_PATH",
    "LLVM_CONFIG_PATH",
    "SDKROOT",
];

/// Process-wide, as the environment is.
static READ_BY_US: Mutex<BTreeSet<String>> = Mutex::new(BTreeSet::new());

/// The value of a variable. An empty one counts as not set.
pub fn var(name: &str) -> Option<OsString> {
    read(name).filter(|value| !value.is_empty())
}

/// Even if it is empty.
pub fn is_set(name: &str) -> bool {
    read(name).is_some()
}

#[expect(clippy::disallowed_methods, reason = "this is the one reader")]
fn read(name: &str) -> Option<OsString> {
    if !is_set_by_cargo(name) {
        read_by_us().insert(name.to_owned());
    }
    std::env::var_os(name)
}

pub fn text(name: &str) -> Option<String> {
    var(name).map(|value| value.to_string_lossy().into_owned())
}

/// The variables whose change must rerun the build script.
pub fn watched() -> BTreeSet<String> {
    let mut names = read_by_us().clone();
    names.extend(READ_BY_CLANG.map(String::from));
    names
}

fn read_by_us() -> MutexGuard<'static, BTreeSet<String>> {
    READ_BY_US.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Cargo tracks these itself, and `rerun-if-env-changed` does not work on them.
fn is_set_by_cargo(name: &str) -> bool {
    matches!(
        name,
        "CARGO" | "HOST" | "OPT_LEVEL" | "OUT_DIR" | "RUSTC" | "TARGET"
    ) || name.starts_with("CARGO_")
}

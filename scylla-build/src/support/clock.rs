//! C's `time`.

extern crate std;

use std::time::{SystemTime, UNIX_EPOCH};

/// Whole seconds since the start of 1970, or C's -1 if the clock is set before that.
pub fn time() -> i64 {
    let passed = SystemTime::now().duration_since(UNIX_EPOCH);
    passed.map_or(-1, |passed| passed.as_secs() as i64)
}

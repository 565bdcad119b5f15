//! Runs the translator where neither deep recursion nor a panic takes the build script down.

use std::any::Any;
use std::thread;

use crate::diagnostic::Diagnostic;

/// Passes recurse over the C's nesting, unoptimised. Only the pages that they touch cost memory.
const STACK_BYTES: usize = if usize::BITS < 64 { 128 << 20 } else { 1 << 30 };

const INTERNAL_ERROR: &str = "internal error";

pub fn isolate<T: Send>(library: &str, work: impl FnOnce() -> T + Send) -> Result<T, Diagnostic> {
    thread::scope(|scope| {
        let worker = thread::Builder::new().name("scylla".to_owned());
        let worker = worker.stack_size(STACK_BYTES).spawn_scoped(scope, work);
        let worker = worker.map_err(|error| {
            Diagnostic::error(
                format!("cannot start the translator's thread: {error}"),
                format!(
                    "raise the limit on threads or address space: its stack reserves {} MiB",
                    STACK_BYTES >> 20
                ),
            )
        })?;
        worker
            .join()
            .map_err(|panic| internal_error(library, &*panic))
    })
}

/// Whether it stands for a panic.
#[cfg(feature = "command")]
pub fn is_internal(diagnostic: &Diagnostic) -> bool {
    diagnostic.message.starts_with(INTERNAL_ERROR)
}

fn internal_error(library: &str, panic: &(dyn Any + Send)) -> Diagnostic {
    let formatted = panic.downcast_ref::<String>().map(String::as_str);
    let reason = formatted.or_else(|| panic.downcast_ref::<&str>().copied());
    Diagnostic::error(
        format!(
            "{INTERNAL_ERROR} while translating `{library}`: {}",
            reason.unwrap_or("the translator panicked")
        ),
        "report it with the C and this message; meanwhile a narrower `api` may avoid it",
    )
    .note(format!(
        "this is a bug in Scylla {}, not in your code",
        env!("CARGO_PKG_VERSION")
    ))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_becomes_a_diagnostic() {
        let error = isolate("zip", || panic!("no root for {}", "p".to_owned())).unwrap_err();
        assert_eq!(
            error.message,
            "internal error while translating `zip`: no root for p"
        );
    }

    #[test]
    fn recursion_may_go_deeper_than_on_a_main_thread() {
        fn descend(depth: usize) -> usize {
            let frame = std::hint::black_box([1_u8; 1024]);
            if depth == 0 {
                0
            } else {
                descend(depth - 1) + usize::from(frame[0])
            }
        }
        assert_eq!(isolate("deep", || descend(20_000)), Ok(20_000));
    }
}

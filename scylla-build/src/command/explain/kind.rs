//! The forms of a pointer as a user hears of them, each with its way to a cheaper one.

use serde::Serialize;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Kind {
    Null,
    Reference,
    Box,
    Split,
    Offset,
    SharedRoot,
    Choice,
    HeapPointer,
    HeapMemory,
    Copied,
}

impl Kind {
    pub fn description(self) -> &'static str {
        match self {
            Kind::Null => "always null, so it is left out",
            Kind::Reference => "a reference",
            Kind::Box => "a `Box`, which owns its memory",
            Kind::Split => "a reference to one chunk of an array, cut off with `split_at_mut`",
            Kind::Offset => "an offset",
            Kind::SharedRoot => "a position in one reference that it shares",
            Kind::Choice => "a tag and an offset, with a `match` at each use",
            Kind::HeapPointer => "a heap pointer, `Pointer`",
            Kind::HeapMemory => "memory that only heap pointers reach",
            Kind::Copied => "a reference whose contents move to heap memory for the call",
        }
    }

    /// Nothing is to be gained for a form that costs at most a bounds check.
    pub fn advice(self) -> Option<&'static str> {
        match self {
            Kind::Null | Kind::Reference | Kind::Box | Kind::Split | Kind::Offset => None,
            Kind::SharedRoot => Some(
                "pass separate buffers, or chunks whose offsets and lengths are sums of constants and parameters",
            ),
            Kind::Choice => {
                Some("use one pointer for each object, or choose by calling a function on each")
            }
            Kind::HeapPointer => Some(
                "let it point into one object for as long as it lives, or hold an index into an array instead",
            ),
            Kind::HeapMemory | Kind::Copied => Some(
                "give it one owner and one type, by changing that line or supplying that function in Rust",
            ),
        }
    }
}

//! What each pass makes of a little C, and what it has to leave alone.

mod inlining;
mod lengths;
mod ranges;
mod unrolling;
mod windows;

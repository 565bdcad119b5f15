//! Tests of the passes that improve the Rust tree.

mod behaviour;
mod examples;
mod identity;
mod runs;
mod scale;
mod translations;

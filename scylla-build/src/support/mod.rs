//! Code that is copied into the output. It is compiled here only to be tested.

mod math;
mod math_tests;

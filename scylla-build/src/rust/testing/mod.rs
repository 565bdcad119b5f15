//! What the tests of tidying and printing share: trees to try, and the real tools to judge them.

pub mod dice;
pub mod random;
pub mod tools;
pub mod trees;

mod names;
mod print;
mod tidy;
mod tree;
mod visit;

mod names;
mod print;
#[cfg(test)]
mod testing;
mod tidy;
mod tree;
mod visit;

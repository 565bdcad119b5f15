pub(crate) const SEPARATOR: i32 = b' ' as i32;

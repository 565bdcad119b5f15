pub const MODULUS: i32 = 251;

#![deny(warnings)]

mod default {
    scylla_macros::include_scylla!(numbers);
}

mod restricted {
    scylla_macros::include_scylla!(pub(crate) numbers);
}

mod forwarded {
    macro_rules! forward {
        ($visibility:vis $name:ident) => {
            scylla_macros::include_scylla!($visibility $name);
        };
    }
    forward!(pub(super) numbers);
}

fn main() {
    assert_eq!(default::numbers::answer(), 42);
    assert_eq!(restricted::numbers::answer(), 42);
    assert_eq!(forwarded::numbers::answer(), 42);
}

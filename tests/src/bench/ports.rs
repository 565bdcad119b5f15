//! Ports to Rust by hand, which show what a translation could reach.

pub struct Port {
    pub name: &'static str,
    /// With their features. Each depends on the one before it, and the last has the C's API.
    pub packages: &'static [(&'static str, &'static [&'static str])],
}

pub static BZIP2: Port = Port {
    name: "libbz2-rs-sys",
    packages: &[(
        "libbz2-rs-sys",
        &["export-symbols", "rust-allocator", "std"],
    )],
};

pub static ZLIB: Port = Port {
    name: "zlib-rs",
    packages: &[
        ("zlib-rs", &["__internal-api", "rust-allocator", "std"]),
        ("libz-rs-sys", &["rust-allocator", "std"]),
    ],
};

//! The ordinary Rust modules that are copied beside a translation that uses them, and the names
//! that they take.

/// A file of `support`, and the name of the module that it becomes.
#[derive(Clone, Copy)]
pub struct Module {
    pub name: &'static str,
    pub text: &'static str,
}

macro_rules! module {
    ($name:literal) => {
        module!($name, $name)
    };
    ($name:literal, $file:literal) => {
        Module {
            name: $name,
            text: include_str!(concat!("../support/", $file, ".rs")),
        }
    };
}

pub const BOXES: Module = module!("boxes");
pub const COPIES: Module = module!("copies");

/// Those that are written out if a translated module imports them.
pub const ON_REQUEST: [Module; 14] = [
    BOXES,
    module!("chosen_kinds"),
    COPIES,
    module!("c_bytes"),
    module!("clock"),
    module!("global_errno"),
    module!("loans"),
    module!("local_errno"),
    module!("math"),
    module!("offsets"),
    module!("output"),
    module!("resident"),
    module!("rust_callbacks"),
    module!("va_args"),
];

/// Counted memory, and its back ends.
pub mod counted {
    use super::Module;

    pub const CELLS: Module = module!("cells");
    pub const POINTERS: Module = module!("counted");
    pub const HANDLES: Module = module!("counted_api");
    pub const OWN_MEMORY: Module = module!("memory");
    pub const ONE_THREAD: Module = module!("sharing", "one_thread");
    pub const ANY_THREAD: Module = module!("sharing", "any_thread");
    pub const SHARED_MEMORY: Module = module!("memory", "ffi/memory");
    pub const REGIONS: Module = module!("regions", "ffi/regions");
}

/// The other children of `ffi`.
pub mod ffi {
    use super::Module;

    pub const LIBC: Module = module!("libc", "ffi/libc");
    pub const LOCK: Module = module!("lock", "ffi/lock");
    pub const RAW: Module = module!("raw", "ffi/raw");
}

/// The path by which translated code reaches the real C library.
pub const C_LIBRARY: &str = "ffi::libc";

/// The modules that generated code refers to by name.
pub const IMPORTED: &[&str] = &[
    "boxes",
    "c_bytes",
    "cells",
    "chosen_kinds",
    "clock",
    "copies",
    "counted",
    "ffi",
    "global_errno",
    "loans",
    "local_errno",
    "math",
    "memory",
    "offsets",
    "output",
    "resident",
    "rust_callbacks",
    "va_args",
];

/// No generated module or type may have one of these names, or one of `IMPORTED`.
pub const OTHER_NAMES: &[&str] = &[
    "c_members",
    "counted_api",
    "ffi_api",
    "ffi_bindings",
    "ffi_libc",
    "ffi_lock",
    "ffi_memory",
    "ffi_raw",
    "ffi_regions",
    "sharing",
    "unrolling",
];

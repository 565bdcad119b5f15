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
pub const BUFFERS: Module = module!("buffers");
pub const OFFSETS: Module = module!("offsets");
pub const COPIES: Module = module!("copies");

/// Those that are written out if a translated module imports them.
pub const ON_REQUEST: [Module; 14] = [
    BOXES,
    BUFFERS,
    module!("chosen_kinds"),
    COPIES,
    module!("c_bytes"),
    module!("clock"),
    module!("global_errno"),
    module!("local_errno"),
    module!("math"),
    OFFSETS,
    module!("output"),
    module!("overlapping"),
    module!("paged_cells"),
    module!("va_args"),
];

/// The children of `memory`. Each group needs those before it.
pub mod memory {
    use super::Module;

    macro_rules! children {
        ($($name:literal),*) => {
            &[$(Module {
                name: $name,
                text: include_str!(concat!("../support/memory/", $name, ".rs")),
            }),*]
        };
    }

    /// These need only `core`.
    pub const GLOBALS: &[Module] = children!("cells", "faults", "globals", "pointers");
    pub const HEAP: &[Module] = children!(
        "access",
        "callbacks",
        "gifts",
        "heap",
        "lazy",
        "links",
        "loans",
        "operations",
        "stored_closures"
    );
    pub const INTERFACE: &[Module] = children!(
        "anchors",
        "closures",
        "handles",
        "residents",
        "tracing",
        "views"
    );

    pub const ONE_THREAD: &[Module] = &[module!("sharing", "memory/one_thread")];
    pub const ANY_THREAD: &[Module] = &[
        module!("sharing", "memory/any_thread"),
        module!("territories", "memory/territories"),
    ];

    pub const POOLS: Module = module!("pools", "memory/pools");
    pub const NO_POOLS: Module = module!("pools", "memory/no_pools");

    /// The back end that only Rust sees.
    pub const OWN_STATICS: Module = module!("statics", "memory/statics");
    pub const OWN_BLOCKS: Module = module!("blocks", "memory/blocks");
    pub const WITH_OWN_BLOCKS: &[Module] = children!("held", "nearby", "table", "windows");

    /// The one that C shares, which are children of `ffi`.
    pub const SHARED_WITH_C: [Module; 5] = [
        module!("access", "ffi/access"),
        module!("blocks", "ffi/blocks"),
        module!("regions", "ffi/regions"),
        module!("sites", "ffi/sites"),
        module!("statics", "ffi/statics"),
    ];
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
    "buffers",
    "c_bytes",
    "chosen_kinds",
    "clock",
    "copies",
    "ffi",
    "global_errno",
    "local_errno",
    "math",
    "memory",
    "offsets",
    "output",
    "overlapping",
    "paged_cells",
    "va_args",
];

/// No generated module or type may have one of these names, or one of `IMPORTED`.
pub const OTHER_NAMES: &[&str] = &[
    "c_members",
    "ffi_access",
    "ffi_api",
    "ffi_bindings",
    "ffi_blocks",
    "ffi_libc",
    "ffi_lock",
    "ffi_raw",
    "ffi_regions",
    "ffi_sites",
    "ffi_statics",
    "memory_access",
    "memory_anchors",
    "memory_blocks",
    "memory_callbacks",
    "memory_cells",
    "memory_closures",
    "memory_faults",
    "memory_gifts",
    "memory_globals",
    "memory_handles",
    "memory_heap",
    "memory_held",
    "memory_lazy",
    "memory_links",
    "memory_loans",
    "memory_map",
    "memory_nearby",
    "memory_operations",
    "memory_pointers",
    "memory_pools",
    "memory_residents",
    "memory_sharing",
    "memory_statics",
    "memory_stored_closures",
    "memory_table",
    "memory_territories",
    "memory_tracing",
    "memory_views",
    "memory_windows",
    "unrolling",
];

//! Decides which C library a translation behaves as, and what state it shares with real C.

pub mod errno;

use std::collections::BTreeSet;

use crate::cargo::configuration;
use crate::clang::ERRNO_FUNCTIONS;
use crate::clang::ast::Ast;
use crate::clang::survey::{Home, Symbol};
use crate::library::Library;
use crate::minic::*;

/// Those that read `errno` without naming it.
const REPORT_ERRNO: &str = "perror err verr warn vwarn error error_at_line syslog vsyslog";

/// Those that write to `stdout` or `stderr`, or flush them.
const USE_STREAMS: &str = "stdout stderr __stdoutp __stderrp __acrt_iob_func printf vprintf puts \
    putchar putchar_unlocked wprintf vwprintf putwchar fflush fflush_unlocked perror psignal err \
    verr errx verrx warn vwarn warnx vwarnx error error_at_line exit";

const CHANGE_LOCALE: &str = "setlocale uselocale _wsetlocale";

/// With glibc, these all have one state.
const USE_RAND: &str = "rand srand random srandom initstate setstate";

/// Parts of the triples that have no `std`, or no process for it to end.
const BARE: [&str; 9] = [
    "none",
    "uefi",
    "cuda",
    "amdhsa",
    "psp",
    "psx",
    "freestanding",
    "avr",
    "solid_asp3",
];

/// The name of a library function, whether or not it is called as a builtin.
pub fn plain_name(name: &str) -> &str {
    name.strip_prefix("__builtin_").unwrap_or(name)
}

fn triple(library: &Library) -> String {
    let host = || configuration::host().unwrap_or_default();
    library.target.clone().unwrap_or_else(host)
}

fn vendor(triple: &str) -> Option<Vendor> {
    let parts: Vec<_> = triple.split('-').collect();
    let has = |start| parts.iter().any(|it| it.starts_with(start));
    if triple.ends_with("-unknown-unknown") || parts.iter().any(|it| BARE.contains(it)) {
        return None;
    }
    Some(match () {
        _ if has("windows") => Vendor::Microsoft,
        _ if has("wasi") => Vendor::Wasi,
        _ if has("linux") && has("gnu") => Vendor::Glibc,
        _ if has("musl") || has("ohos") => Vendor::Musl,
        _ if has("apple") => Vendor::Apple,
        _ if ["hermit", "fortanix", "xous", "zkvm", "trusty"]
            .map(has)
            .contains(&true) =>
        {
            Vendor::Unknown
        }
        _ => Vendor::Unix,
    })
}

/// Everything that the functions which stay in C name, up to where they call Rust.
fn used_by_c(ast: &Ast, library: &Library) -> BTreeSet<Symbol> {
    let is_supplied = |function: usize| {
        let stated = library
            .boundary
            .function(&ast.functions[function].declaration.name);
        stated.is_some_and(|it| it.rust.is_some())
    };
    let untranslated = ast.roles.untranslated.iter();
    let mut pending: Vec<_> = untranslated.map(|&it| Symbol::Function(it)).collect();
    let mut used = BTreeSet::new();
    while let Some(symbol) = pending.pop() {
        let is_rust = matches!(symbol, Symbol::Function(it)
            if is_supplied(it) || ast.roles.entered.contains(&it));
        if !is_rust && used.insert(symbol) {
            pending.extend(&ast.survey.symbols[&symbol].uses);
        }
    }
    used
}

/// C that is not in `sources` may do anything.
fn meets_unknown_c(ast: &Ast, used: &BTreeSet<Symbol>) -> bool {
    is_linked(ast, used) && !ast.survey.exposed.is_empty()
        || (used.iter()).any(|it| ast.survey.symbols[it].home == Home::Nowhere)
}

fn is_linked(ast: &Ast, used: &BTreeSet<Symbol>) -> bool {
    !used.is_empty() || !ast.roles.entered.is_empty()
}

/// Whether what stays in C may turn a pointer into an integer.
pub fn c_makes_addresses(ast: &Ast, library: &Library) -> bool {
    let used = used_by_c(ast, library);
    let does = |it| ast.survey.symbols[it].addresses.takes_integers;
    meets_unknown_c(ast, &used) || used.iter().any(does)
}

/// Leaves out an `errno` that only translated code could read.
pub fn choose(ast: &Ast, library: &Library) -> CLibrary {
    let (vendor, used) = (vendor(&triple(library)), used_by_c(ast, library));
    let has_std = vendor.is_some() && library.allows_std;
    let (is_linked, meets_unknown_c) = (is_linked(ast, &used), meets_unknown_c(ast, &used));
    let c_uses = |names: &str| {
        let is_named = |symbol: &Symbol| {
            let declaration = match *symbol {
                Symbol::Function(it) => &ast.functions[it].declaration,
                Symbol::Global(it) => &ast.globals[it].declaration,
            };
            let name = plain_name(&declaration.name);
            names.split_whitespace().any(|it| it == name)
        };
        vendor.is_some() && meets_unknown_c || used.iter().any(is_named)
    };
    let reads_errno = c_uses(&ERRNO_FUNCTIONS.join(" ")) || c_uses(REPORT_ERRNO);
    CLibrary {
        vendor: vendor.unwrap_or_default(),
        has_std,
        is_linked,
        errno: reads_errno.then_some(ErrnoHome::C),
        shares_streams: c_uses(USE_STREAMS),
        shares_locale: c_uses(CHANGE_LOCALE),
        shares_rand: c_uses(USE_RAND),
    }
}

/// Rust's `std` gives the texts of the C library wherever that has POSIX's `strerror`.
pub fn can_describe_errors(c_library: CLibrary) -> bool {
    !matches!(c_library.vendor, Vendor::Microsoft | Vendor::Unknown) && c_library.has_std
}

/// Whether `libc/rand.c` has this library's generator. Another may not even share its `RAND_MAX`.
pub fn has_known_rand(c_library: CLibrary) -> bool {
    !matches!(c_library.vendor, Vendor::Unix | Vendor::Unknown)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_target_with_a_process_has_a_c_library() {
        for (triple, expected) in [
            ("x86_64-unknown-linux-gnu", Some(Vendor::Glibc)),
            ("armv7-unknown-linux-gnueabihf", Some(Vendor::Glibc)),
            ("x86_64-unknown-linux-musl", Some(Vendor::Musl)),
            ("aarch64-apple-darwin", Some(Vendor::Apple)),
            ("x86_64-unknown-freebsd", Some(Vendor::Unix)),
            ("i686-pc-windows-gnu", Some(Vendor::Microsoft)),
            ("wasm32-wasip1", Some(Vendor::Wasi)),
            ("wasm32-unknown-unknown", None),
            ("thumbv7em-none-eabihf", None),
            ("x86_64-unknown-uefi", None),
        ] {
            assert!(vendor(triple) == expected, "{triple}");
        }
    }
}

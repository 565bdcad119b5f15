//! Our own C library: plain C that is translated like the user's, when the user's calls it.

/// No such folder exists. Clang is handed the files in it from memory.
const FOLDER: &str = "/scylla-libc";

/// Lowering calls the functions with these prefixes itself, so they are copied though no C names them.
pub fn is_helper(function: &str) -> bool {
    ["error_", "format_", "print_", "scan_", "search_", "sort_"]
        .iter()
        .any(|prefix| function.starts_with(prefix))
}

/// What `errno` expands to a call of, in each C library.
pub const ERRNO_FUNCTIONS: [&str; 4] = ["__errno_location", "__error", "__errno", "_errno"];

pub struct BundledFile {
    pub name: &'static str,
    pub text: &'static str,
    /// The functions that it is needed for, separated by spaces.
    functions: &'static str,
}

macro_rules! source {
    ($name:literal, $functions:literal) => {
        BundledFile {
            name: $name,
            text: include_str!(concat!("libc/", $name)),
            functions: $functions,
        }
    };
}

/// A file may call only those after it.
pub const FILES: &[BundledFile] = &[
    source!("format.c", "snprintf sprintf vsnprintf vsprintf"),
    source!(
        "print.c",
        "printf fprintf vprintf vfprintf perror puts fputs fwrite fputs_unlocked fwrite_unlocked"
    ),
    source!("error.c", "strerror perror"),
    source!("scan.c", "sscanf"),
    source!("strtod.c", "strtod strtof atof"),
    source!("rand.c", "rand srand"),
    source!("sort.c", "qsort bsearch"),
    source!(
        "stdlib.c",
        "atoi atol atoll strtol strtoll strtoul strtoull strtoimax strtoumax"
    ),
    source!(
        "string.c",
        "memchr memrchr memmem strlen strnlen strcmp strncmp strcasecmp strncasecmp strcpy stpcpy \
         strncpy strcat strncat strchr strrchr strstr strspn strcspn strpbrk strtok strtok_r strdup \
         strndup"
    ),
    source!(
        "ctype.c",
        "isalnum isalpha isascii isblank iscntrl isdigit isgraph islower isprint ispunct isspace \
         isupper isxdigit tolower toupper"
    ),
];

macro_rules! headers {
    ($($name:literal),*) => {
        [$(($name, include_str!(concat!("libc/", $name)))),*]
    };
}

impl BundledFile {
    pub fn serves(&self, function: &str) -> bool {
        self.functions.split(' ').any(|name| name == function)
    }
}

pub fn has(function: &str) -> bool {
    FILES.iter().any(|source| source.serves(function))
}

pub fn path(name: &str) -> String {
    format!("{FOLDER}/{name}")
}

/// Those in `include` are searched last, so they count only for a target that has no headers of its
/// own. The others are parts of our sources.
pub fn headers() -> Vec<(String, &'static [u8])> {
    headers!(
        "ascii.h",
        "conversions.h",
        "decimal.h",
        "directives.h",
        "error.h",
        "lowering.h",
        "include/assert.h",
        "include/ctype.h",
        "include/errno.h",
        "include/stdlib.h",
        "include/string.h"
    )
    .map(|(name, text)| (path(name), text.as_bytes()))
    .into()
}

/// Keeps those of the user's arguments that choose the target, and none that could change our C.
pub fn arguments(users: &[String]) -> Vec<String> {
    let mut arguments = Vec::new();
    let mut users = users.iter();
    while let Some(argument) = users.next() {
        if argument == "-target" {
            arguments.push(argument.clone());
            arguments.extend(users.next().cloned());
        } else if argument.starts_with("--target=")
            || argument.starts_with("-m")
            || argument.ends_with("signed-char")
        {
            arguments.push(argument.clone());
        }
    }
    arguments.extend(["-std=gnu11", "-ffreestanding", "-nostdlibinc"].map(String::from));
    arguments
}

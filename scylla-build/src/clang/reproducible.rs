//! Keeps where and when the C is built out of its predefined macros.

use std::collections::BTreeSet;
use std::fmt::Write;
use std::path::{Path, is_separator};

use crate::library::Source;
use crate::path_flags::{self, Role};

const TIMES: [&str; 3] = [
    "-D__DATE__=\"Jan  1 1970\"",
    "-D__TIME__=\"00:00:00\"",
    "-D__TIMESTAMP__=\"Thu Jan  1 00:00:00 1970\"",
];

/// For GCC or clang, ahead of the source's own flags. The source's folder and each one that is
/// searched for headers become `./`, so `__FILE__` has a folder and `#include __FILE__` still works.
pub fn flags(source: &Source) -> Vec<String> {
    let mut folders = BTreeSet::from([Path::new("/")]);
    folders.extend(source.path.parent());
    for flag in path_flags::find(&source.flags) {
        folders.extend(match flag.role {
            Role::Header => Path::new(flag.path).parent(),
            _ => Some(Path::new(flag.path)),
        });
    }
    folders.retain(|folder| folder.has_root());

    let mut flags = TIMES.map(String::from).to_vec();
    let name = source.path.file_name().unwrap_or_default();
    let mut base = String::from("-D__BASE_FILE__=\"./");
    for byte in name.as_encoded_bytes() {
        let _ = write!(base, "\\{byte:03o}");
    }
    flags.push(base + "\"");
    // GCC takes the last prefix that fits and clang the longest, so each folder follows its parents.
    for folder in folders {
        let folder = folder.to_string_lossy();
        flags.push(match folder.trim_end_matches(is_separator) {
            // Clang would end the prefix at this sign.
            folder if folder.contains('=') => "-D__FILE__=\"./\" __FILE_NAME__".into(),
            folder => format!("-fmacro-prefix-map={folder}/=./"),
        });
    }
    flags
}

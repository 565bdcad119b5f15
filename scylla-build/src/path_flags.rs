//! The compiler's flags that name a file or a folder.

use std::path::{self, PathBuf};

use crate::library::Source;

#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    /// A folder that is searched for `#include "…"` alone.
    Quoted,
    /// A folder that is searched for any header.
    Include,
    /// The same, but later, and its headers count as the system's.
    System,
    /// The same, after the system's own folders.
    AfterSystem,
    /// A folder that is searched for `#embed`.
    Embedded,
    /// A header that is read before the source, from the working folder or else the search path.
    Header,
    /// The folder that holds the system's headers.
    Root,
}

/// A name comes before any that starts it. The path follows directly, or is the next flag.
const NAMES: [(&str, Role); 16] = [
    ("-I", Role::Include),
    ("-iquote", Role::Quoted),
    ("-isystem", Role::System),
    ("-idirafter", Role::AfterSystem),
    ("--include-directory=", Role::Include),
    ("--include-directory", Role::Include),
    ("--embed-dir=", Role::Embedded),
    ("-include", Role::Header),
    ("--include=", Role::Header),
    ("--include", Role::Header),
    ("-imacros", Role::Header),
    ("--imacros=", Role::Header),
    ("--imacros", Role::Header),
    ("-isysroot", Role::Root),
    ("--sysroot=", Role::Root),
    ("--sysroot", Role::Root),
];

pub struct PathFlag<'a> {
    pub role: Role,
    /// Of the flag that holds the path.
    pub index: usize,
    /// What that flag has before the path.
    pub prefix: &'a str,
    pub path: &'a str,
}

/// Those whose files are the user's, and not the system's.
pub fn users_folders(source: &Source) -> Vec<PathBuf> {
    let named = paths(&source.flags).into_iter();
    let named = named.filter_map(|(role, path)| match role {
        Role::Root => None,
        Role::Header => path.parent().map(PathBuf::from),
        _ => Some(path),
    });
    named
        .chain(source.path.parent().map(PathBuf::from))
        .collect()
}

/// Every path that clang is given, including those that are passed through to a later stage of it.
pub fn paths(flags: &[String]) -> Vec<(Role, PathBuf)> {
    let mut plain = Vec::new();
    for flag in flags {
        match flag.strip_prefix("-Wp,") {
            Some(passed) => plain.extend(passed.split(',')),
            None if flag == "-Xclang" || flag == "-Xpreprocessor" => {}
            None => plain.push(flag),
        }
    }
    let found = find(&plain).into_iter();
    found
        .filter_map(|it| Some((it.role, path::absolute(it.path).ok()?)))
        .collect()
}

pub fn find(flags: &[impl AsRef<str>]) -> Vec<PathFlag<'_>> {
    let mut found = Vec::new();
    let mut flags = flags.iter().map(AsRef::as_ref).enumerate();
    while let Some((index, flag)) = flags.next() {
        let Some(&(name, role)) = NAMES.iter().find(|(name, _)| flag.starts_with(name)) else {
            continue;
        };
        let (index, prefix, path) = match &flag[name.len()..] {
            "" if name.ends_with('=') => continue,
            "" => match flags.next() {
                Some((index, path)) => (index, "", path),
                None => break,
            },
            path => (index, name, path),
        };
        // Another flag, such as `-include-pch`, or a path inside the sysroot.
        if !path.starts_with(['-', '=']) && !path.starts_with("$SYSROOT") {
            found.push(PathFlag {
                role,
                index,
                prefix,
                path,
            });
        }
    }
    found
}

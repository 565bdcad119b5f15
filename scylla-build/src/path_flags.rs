//! The compiler's flags that name a file or a folder.

#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    /// A folder that is searched for headers or for `#embed`.
    Search,
    /// A header that is read before the source, from the working folder or else the search path.
    Header,
    /// The folder that holds the system's headers.
    Root,
}

/// A name comes before any that starts it. The path follows directly, or is the next flag.
const NAMES: [(&str, Role); 15] = [
    ("-I", Role::Search),
    ("-iquote", Role::Search),
    ("-isystem", Role::Search),
    ("-idirafter", Role::Search),
    ("--include-directory=", Role::Search),
    ("--embed-dir=", Role::Search),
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

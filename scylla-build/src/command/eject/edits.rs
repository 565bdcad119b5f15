//! Takes Scylla out of the user's Rust, a line at a time. What that cannot do safely is not done.

use std::path::Path;

use crate::command::{changes, paths};
use crate::diagnostic::Diagnostic;

const BUILD_CALL: &str = "scylla_build::build();";
const IMPORT: &str = "use scylla_macros::include_scylla;";

struct Line<'a> {
    /// Up to any comment, without the space after it.
    code: &'a str,
    /// The comment, if any, and the line ending.
    rest: &'a str,
    /// Nothing above it, such as an attribute, would pass to the next line if this one were removed.
    is_removable: bool,
}

impl Line<'_> {
    fn names_macro(&self) -> bool {
        self.code.contains("scylla_macros") || self.code.contains("include_scylla")
    }

    /// What replaces a line whose code is removed.
    fn comment(&self) -> &str {
        self.rest.trim_start()
    }
}

fn lines(text: &str) -> impl Iterator<Item = Line<'_>> {
    let mut starts_afresh = true;
    text.split_inclusive('\n').map(move |line| {
        let code = line.split("//").next().unwrap_or(line).trim_end();
        let line = Line {
            code,
            rest: &line[code.len()..],
            is_removable: starts_afresh,
        };
        if line.comment().starts_with("///") {
            starts_afresh = false;
        } else if !code.is_empty() {
            starts_afresh = code.ends_with(['{', '}', ';']) || code.starts_with("#![");
        }
        line
    })
}

pub fn uses_macro(text: &str) -> bool {
    lines(text).any(|it| it.names_macro())
}

/// Turns each call of the macro into `mod`. `home` is given where `mod` alone would not find it.
pub fn declare_modules(
    text: &str,
    file: &Path,
    libraries: &[&str],
    home: Option<&Path>,
) -> Result<String, Diagnostic> {
    let mut edited = String::new();
    for (number, line) in (1..).zip(lines(text)) {
        let call = macro_call(line.code).filter(|(_, name)| libraries.contains(name));
        if !line.names_macro() {
            edited.extend([line.code, line.rest]);
        } else if let Some((visibility, name)) = call {
            if let (Some(home), Some(folder)) = (home, file.parent()) {
                let path = paths::relative(&home.join(name).join("mod.rs"), folder);
                edited += &changes::with_line_endings_of(text, &format!("#[path = {path:?}]\n"));
            }
            edited += format!("{visibility} mod {name};{}", line.rest).trim_start();
        } else if line.code == IMPORT && line.is_removable {
            edited += line.comment();
        } else {
            return Err(Diagnostic::error(
                format!("{}:{number} uses the macro in a way that cannot be replaced", file.display()),
                "write `scylla_macros::include_scylla!(library);` on a line of its own, outside any `mod { … }` and without a `use`; nothing has been changed",
            )
            .note(format!("the line is: {}", line.code.trim())));
        }
    }
    Ok(edited)
}

/// The visibility and the library. An indented call may be in an inline module, which we cannot place.
fn macro_call(code: &str) -> Option<(&str, &str)> {
    let call = code
        .trim_start_matches("::")
        .trim_start_matches("scylla_macros::");
    let inside = call
        .strip_prefix("include_scylla!(")?
        .strip_suffix(");")?
        .trim();
    let (visibility, name) = inside.split_at(inside.rfind([' ', ')']).map_or(0, |at| at + 1));
    match visibility.trim() {
        "" => Some(("pub", name)),
        "pub(self)" => Some(("", name)),
        other => Some((other, name)),
    }
}

/// Whether a build script has nothing else in it, not even a comment.
pub fn only_builds(script: &str) -> bool {
    script.split_whitespace().collect::<String>() == format!("fnmain(){{{BUILD_CALL}}}")
}

/// `None` unless the script calls Scylla, and only on lines that can go.
pub fn without_build_call(script: &str) -> Option<String> {
    let mut edited = String::new();
    for line in lines(script) {
        if line.code.trim() == BUILD_CALL && line.is_removable {
            edited += line.comment();
        } else if line.code.contains("scylla_build") {
            return None;
        } else {
            edited.extend([line.code, line.rest]);
        }
    }
    (edited != script).then_some(edited)
}

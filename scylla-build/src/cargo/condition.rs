//! `cfg(…)` conditions: their syntax, and which of them a build script can decide.

use std::fs;
use std::io::Write;
use std::path::Path;
use std::process::Stdio;

use cargo_platform::{Cfg, CfgExpr};

use super::tool;
use crate::diagnostic::Diagnostic;

/// Cargo runs a build script once for all of these, or does not tell it what the profile says.
const UNDECIDED: [&str; 12] = [
    "clippy",
    "contract_checks",
    "doc",
    "docsrs",
    "doctest",
    "fmt_debug",
    "overflow_checks",
    "panic",
    "proc_macro",
    "rustfmt",
    "test",
    "ub_checks",
];

/// The error says what is wrong with the syntax.
pub fn parse(text: &str) -> Result<CfgExpr, String> {
    // Rust allows any white space and a comma after a sole operand, and Cargo does not.
    let words: Vec<&str> = text.split_whitespace().collect();
    let text = words.join(" ").replace(", )", ")").replace(",)", ")");
    let inside = text
        .strip_prefix("cfg(")
        .and_then(|it| it.strip_suffix(')'));
    let inside = inside.ok_or("it does not end with `)`")?;
    inside.parse::<CfgExpr>().map_err(|it| it.to_string())
}

/// The names and `name = "value"` pairs in a condition.
pub fn atoms(condition: &CfgExpr) -> Vec<&Cfg> {
    match condition {
        CfgExpr::Value(atom) => vec![atom],
        CfgExpr::Not(inner) => atoms(inner),
        CfgExpr::All(parts) | CfgExpr::Any(parts) => parts.iter().flat_map(atoms).collect(),
        CfgExpr::True | CfgExpr::False => Vec::new(),
    }
}

pub fn name_and_value(atom: &Cfg) -> (&str, Option<&str>) {
    match atom {
        Cfg::Name(name) => (name.as_str(), None),
        Cfg::KeyPair(name, value) => (name.as_str(), Some(value)),
    }
}

/// An error for each of `atoms` that would be false for ever, or for no reason that its author
/// meant. `declared` is the crate's `check-cfg` list, and rustc may write to `scratch`.
pub fn check(atoms: &[&Cfg], declared: &[String], scratch: &Path) -> Vec<Diagnostic> {
    let (mut errors, mut program) = (Vec::new(), String::new());
    for (name, value) in atoms.iter().map(|atom| name_and_value(atom)) {
        if UNDECIDED.contains(&name) {
            errors.push(Diagnostic::error(
                format!("Cargo does not tell a build script whether `{name}` is set"),
                "test a feature of your own instead",
            ));
        } else {
            let value = value.map(|it| format!(" = {it:?}")).unwrap_or_default();
            program += &format!("#[cfg(r#{name}{value})] const _: () = ();\n");
        }
    }
    if !program.is_empty() {
        errors.extend(
            ask_rustc(&program, declared, scratch).unwrap_or_else(|error| {
                let help = "check that rustc runs, and that the folder for the output is writable";
                vec![
                    Diagnostic::error("rustc cannot check this condition", help)
                        .note(error.to_string()),
                ]
            }),
        );
    }
    errors
}

/// Only rustc knows every name and value that some target has, and it tells by its lint alone.
fn ask_rustc(
    program: &str,
    declared: &[String],
    scratch: &Path,
) -> std::io::Result<Vec<Diagnostic>> {
    fs::create_dir_all(scratch)?;
    let mut rustc = tool::command("rustc");
    rustc
        .args([
            "-",
            "--crate-type=lib",
            "--emit=mir=-",
            "--error-format=json",
        ])
        .args(["-Dunexpected_cfgs", "--check-cfg=cfg()"])
        .args(declared.iter().map(|it| format!("--check-cfg={it}")))
        .current_dir(scratch)
        .stdin(Stdio::piped())
        .stdout(Stdio::null())
        .stderr(Stdio::piped());
    let mut child = rustc.spawn()?;
    child
        .stdin
        .as_mut()
        .expect("it is piped")
        .write_all(program.as_bytes())?;
    let output = child.wait_with_output()?;
    let said = String::from_utf8_lossy(&output.stderr);
    let remarks = said.lines().filter_map(|it| serde_json::from_str(it).ok());
    let errors: Vec<_> = remarks.filter_map(|it| explain(&it)).collect();
    match output.status.success() || !errors.is_empty() {
        true => Ok(errors),
        false => Err(std::io::Error::other(said.trim())),
    }
}

fn explain(remark: &cargo_metadata::diagnostic::Diagnostic) -> Option<Diagnostic> {
    remark.code.as_ref()?;
    let mut spans = remark.children.iter().flat_map(|child| {
        let is_guess = child.message.contains("similar");
        child.spans.iter().filter(move |_| is_guess)
    });
    let help = match spans.find_map(|it| it.suggested_replacement.as_ref()) {
        Some(similar) => format!("did you mean `{similar}`?"),
        None => {
            "correct it; if it is your own, from `--cfg` in RUSTFLAGS, declare it in Cargo.toml:\n\
                 [lints.rust]\n\
                 unexpected_cfgs = { level = \"warn\", check-cfg = [\"cfg(my_name)\"] }"
                .into()
        }
    };
    Some(Diagnostic::error(&remark.message, help))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_syntax_is_rusts() {
        let plain = parse("cfg(all(unix, not(windows)))");
        assert!(plain.is_ok());
        assert_eq!(parse("cfg( all (\tunix ,\nnot(windows,), ), )"), plain);
        for text in ["cfg()", "cfg(a, b)", "cfg(a", "cfg(a = b)", "cfg(a) or (b)"] {
            assert!(parse(text).is_err(), "{text}");
        }
    }
}

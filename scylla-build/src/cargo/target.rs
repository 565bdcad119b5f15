//! The arguments that make clang see C as the compiler for a Cargo target does.

use super::{configuration, environment};
use crate::diagnostic::Diagnostic;

const FLAGS_VARIABLE: &str = "SCYLLA_CFLAGS";

/// With no target, clang uses the machine that it runs on.
pub fn clang_argument(target: Option<&str>) -> Option<String> {
    target.map(|target| format!("--target={}", clang_triple(target)))
}

/// Whether clang's arguments may name another machine than the one that we run on.
pub fn is_foreign(arguments: &[String]) -> bool {
    let host = || clang_argument(configuration::host().ok().as_deref());
    let mut targets = arguments.iter().filter(|it| it.starts_with("--target="));
    targets.any(|target| Some(target) != host().as_ref())
}

/// Flags that belong to a machine rather than to a project, such as a sysroot.
pub fn environment_flags(target: Option<&str>) -> Result<Vec<String>, Diagnostic> {
    let host = environment::text("HOST");
    for name in flag_variables(target, host.as_deref()) {
        if let Some(value) = environment::text(&name) {
            return shlex::split(&value).ok_or_else(|| {
                Diagnostic::error(
                    format!("the environment variable `{name}` has an unfinished quote or escape"),
                    "write the flags as you would in a shell",
                )
                .note(format!("its value is: {value}"))
            });
        }
    }
    Ok(Vec::new())
}

/// Most specific first, in the order of the `cc` crate.
fn flag_variables(target: Option<&str>, host: Option<&str>) -> Vec<String> {
    let mut names = Vec::new();
    if let Some(target) = target {
        let kind = if Some(target) == host {
            "HOST"
        } else {
            "TARGET"
        };
        names.push(format!("{FLAGS_VARIABLE}_{target}"));
        names.push(format!(
            "{FLAGS_VARIABLE}_{}",
            target.replace(['-', '.'], "_")
        ));
        names.push(format!("{kind}_{FLAGS_VARIABLE}"));
    }
    names.push(FLAGS_VARIABLE.to_owned());
    names
}

fn clang_triple(target: &str) -> String {
    let mut parts: Vec<&str> = target.split('-').collect();
    let is_apple = parts.contains(&"apple");
    parts[0] = match parts[0] {
        "aarch64" if is_apple => "arm64",
        "wasm32v1" => "wasm32",
        // Rust appends the extensions, which do not change C's types.
        arch if arch.starts_with("riscv32") => "riscv32",
        arch if arch.starts_with("riscv64") => "riscv64",
        arch => arch,
    };
    for part in &mut parts[1..] {
        *part = match *part {
            "sim" => "simulator",
            "gnullvm" => "gnu",
            "espidf" => "elf",
            "win7" | "uwp" => "pc",
            "uefi" => "windows",
            other => other,
        };
    }
    parts.join("-")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn triples_are_spelled_for_clang() {
        for (rust, clang) in [
            ("x86_64-unknown-linux-gnu", "x86_64-unknown-linux-gnu"),
            ("aarch64-unknown-linux-gnu", "aarch64-unknown-linux-gnu"),
            ("riscv64gc-unknown-linux-gnu", "riscv64-unknown-linux-gnu"),
            ("riscv32imc-esp-espidf", "riscv32-esp-elf"),
            ("aarch64-apple-darwin", "arm64-apple-darwin"),
            ("aarch64-apple-ios-sim", "arm64-apple-ios-simulator"),
            ("x86_64-pc-windows-gnullvm", "x86_64-pc-windows-gnu"),
        ] {
            assert_eq!(clang_triple(rust), clang);
        }
    }

    #[test]
    fn the_most_specific_variable_comes_first() {
        assert_eq!(
            flag_variables(Some("thumbv8m.main-none-eabi"), Some("x86_64-apple-darwin")),
            [
                "SCYLLA_CFLAGS_thumbv8m.main-none-eabi",
                "SCYLLA_CFLAGS_thumbv8m_main_none_eabi",
                "TARGET_SCYLLA_CFLAGS",
                "SCYLLA_CFLAGS",
            ]
        );
    }
}

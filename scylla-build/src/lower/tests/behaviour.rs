//! Compiles C and its Mini-C, and compares what they compute.

use std::process::Command;

use super::*;

const DRIVER: &str = r#"
int printf(const char *, ...);
unsigned long long run(unsigned);
int main(void) { for (unsigned seed = 0; seed < 64; seed++) printf("%llu\n", run(seed)); }
"#;

pub fn results(paths: &[PathBuf], arguments: &[&str]) -> String {
    let folder = Folder::with(&[("driver.c", DRIVER)]);
    let program = folder.0.join("program");
    let mut compiler = Command::new("cc");
    compiler
        .args(["-w", "-std=gnu11", "-fwrapv", "-fno-strict-aliasing", "-o"])
        .arg(&program);
    let compiled = compiler
        .args(arguments)
        .args(paths)
        .args(folder.sources())
        .arg("-lm")
        .output()
        .unwrap();
    assert!(
        compiled.status.success(),
        "{}",
        String::from_utf8_lossy(&compiled.stderr)
    );
    let ran = Command::new(program).output().unwrap();
    format!("{}{}", String::from_utf8_lossy(&ran.stdout), ran.status)
}

pub fn agrees(paths: &[PathBuf], arguments: &[&str]) -> Result<(), String> {
    let program =
        lower(paths, arguments, &["run"]).map_err(|errors| format!("{paths:?}: {errors:#?}"))?;
    let folder = Folder::with(&[("lowered.c", &as_c::as_c(&program))]);
    match results(&folder.sources(), &[]) == results(paths, arguments) {
        true => Ok(()),
        false => Err(format!("{paths:?} computes something else as\n{program}")),
    }
}

/// These use glibc's extensions.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[test]
fn the_c_library_gives_what_the_systems_does() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("src/lower/tests/cases");
    let failures: Vec<_> = c_files(&folder)
        .into_iter()
        .filter_map(|path| agrees(&[path], &["-std=gnu11"]).err())
        .collect();
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

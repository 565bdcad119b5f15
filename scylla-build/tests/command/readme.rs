//! Follows the README's own text.

use std::fs;
use std::path::Path;

use crate::sandbox::{COMMAND, Run, Sandbox, assert_contains, checkout};

#[test]
fn a_crate_that_follows_the_readme_runs() {
    let readme = fs::read_to_string(checkout().join("README.md")).unwrap();
    let section = readme
        .split("\n## ")
        .find(|it| it.starts_with("Use it"))
        .unwrap();
    let blocks = section.split("```").skip(1).step_by(2);
    let (sandbox, mut shown) = (Sandbox::empty(), Vec::new());
    // This stands in for `cargo install`, which would compile Scylla once more.
    let path = format!(
        "{}:{}",
        Path::new(COMMAND).parent().unwrap().display(),
        env!("PATH")
    );
    for (language, text) in blocks.filter_map(|it| it.split_once('\n')) {
        if language == "sh" {
            let script: Vec<_> = text
                .lines()
                .filter(|it| !it.starts_with("cargo install"))
                .collect();
            let mut shell = sandbox.command("sh", "-ec");
            if sandbox.path("sum").exists() {
                shell.current_dir(sandbox.path("sum"));
                sandbox.pin_versions("sum");
            }
            shown.push(Run::of(shell.arg(script.join("\n")).env("PATH", &path)).exits(0));
        } else if let Some(file) = text.lines().next().and_then(|it| it.strip_prefix("// ")) {
            sandbox.write(&format!("sum/{file}"), text);
        } else {
            assert_contains(&shown.last().unwrap().stdout, &[text]);
        }
    }
    let (_, promise) = section.split_once("# prints ").unwrap();
    let promise = promise.lines().next().unwrap();
    assert!(
        shown
            .iter()
            .any(|it| it.stdout.lines().any(|line| line == promise))
    );
    assert!(shown.iter().all(|it| !it.stderr.contains("warning")));
}

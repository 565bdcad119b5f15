//! `dep:` paths.

use std::fs;

use crate::project::{ANSWER_C, Project, Run, assert_contains};

const C_CRATE: &str = "[target.'cfg(any())'.dependencies]\n\
                       alias = { package = 'c-code', path = '../c-code' }\n";

/// A crate that holds C, and cannot be built.
fn write_c_crate(project: &Project) {
    project.write(
        "c-code/Cargo.toml",
        "[package]\nname = 'c-code'\nversion = '1.0.0-pre'\n",
    );
    project.write("c-code/src/lib.rs", "compile_error!(\"built\");");
    project.write("c-code/.c/answer.c", "int answer(void) { return 7; }");
}

/// A package in `user/` that takes `path` from it, and has no lock file.
fn project_using(path: &str) -> Project {
    let project = Project::empty();
    write_c_crate(&project);
    project.write(
        "user/Cargo.toml",
        format!("[package]\nname = 'user'\n{C_CRATE}"),
    );
    project.write("user/src/lib.rs", "");
    project.write(
        "user/Scylla.toml",
        format!("[library.demo]\nsources = ['{path}']"),
    );
    project
}

fn errors_of(project: &Project) -> String {
    let builder = project.builder().manifest(project.path("user/Scylla.toml"));
    builder.build().unwrap_err().to_string()
}

#[test]
fn are_found_without_writing_a_lock_file() {
    let project = project_using("dep:alias/.c/*.c");
    let builder = project.builder().manifest(project.path("user/Scylla.toml"));
    let output = builder.build().unwrap();
    assert_eq!(
        output.libraries()[0].c_sources(),
        [project.path("c-code/.c/answer.c")]
    );
    assert!(!project.path("user/Cargo.lock").exists());
}

#[test]
fn an_unknown_dependency_says_what_to_add() {
    let errors = errors_of(&project_using("dep:lz4-sys/lz4.c"));
    assert_contains(
        &errors,
        &[
            "Scylla.toml:2:12",
            "cargo add lz4-sys --target 'cfg(any())'",
        ],
    );
    assert_contains(
        &errors_of(&project_using("dep:alais/a.c")),
        &["did you mean `alias`?"],
    );
}

#[test]
fn an_optional_dependency_is_found() {
    let project = project_using("dep:alias/.c/*.c");
    let optional = C_CRATE.replace(" }", ", optional = true }");
    project.write(
        "user/Cargo.toml",
        format!("[package]\nname = 'user'\n{optional}"),
    );
    let builder = project.builder().manifest(project.path("user/Scylla.toml"));
    assert_eq!(builder.build().unwrap().libraries()[0].c_sources().len(), 1);
}

#[test]
fn a_failure_of_cargo_is_passed_on_once() {
    let project = project_using("dep:alias/a.c', 'dep:alias/b.c");
    fs::remove_dir_all(project.path("c-code")).unwrap();
    let errors = errors_of(&project);
    assert_contains(&errors, &["Cargo cannot say where", "c-code"]);
    assert_eq!(errors.matches("= help: ").count(), 1, "{errors}");
}

#[test]
fn work_in_a_crate_that_is_itself_a_dependency() {
    let project = project_using("dep:alias/.c/answer.c");
    // Nobody who depends on a crate resolves its dev-dependencies.
    let more_toml = format!("{C_CRATE}[dev-dependencies]\ngone = {{ path = '../gone' }}");
    project.write_package("user", "user", &more_toml);
    project.write("user/src/lib.rs", "scylla_macros::include_scylla!(demo);");
    project.write(
        "top/Cargo.toml",
        "[package]\nname = 'top'\nedition = '2024'\n[dependencies]\nuser = { path = '../user' }",
    );
    project.write(
        "top/src/main.rs",
        "fn main() { print!(\"{}\", user::demo::answer()); }",
    );
    project.copy_lock_file("top");
    Run::of(project.cargo("top").arg("run")).assert_prints("7");
    assert!(!project.path("user/Cargo.lock").exists());
}

#[test]
fn are_found_in_a_vendor_folder() {
    let project = Project::with_manifest("[library.demo]\nsources = ['dep:c-code/answer.c']");
    project.write(
        "Cargo.toml",
        "[package]\nname = 'user'\n[target.'cfg(any())'.dependencies]\nc-code = '=1.0.0'",
    );
    project.write("src/lib.rs", "");
    project.write(
        ".cargo/config.toml",
        "net.offline = true\nsource.crates-io.replace-with = 'ours'\nsource.ours.directory = 'vendor'",
    );
    for (name, text) in [
        (
            "Cargo.toml",
            "[package]\nname = 'c-code'\nversion = '1.0.0'",
        ),
        (".cargo-checksum.json", r#"{"files": {}}"#),
        ("src/lib.rs", ""),
        ("answer.c", ANSWER_C),
    ] {
        project.write(format!("vendor/c-code/{name}"), text);
    }
    // As an interrupted build would leave it.
    project.write("out/cargo-metadata/Cargo.lock", "version = 4\n[[pack");
    let vendored = project
        .path("vendor/c-code/answer.c")
        .canonicalize()
        .unwrap();
    let assert_found = || {
        let output = project.builder().build().unwrap();
        assert_eq!(
            output.libraries()[0].c_sources()[0].canonicalize().unwrap(),
            vendored
        );
    };
    assert_found();
    Run::of(project.cargo("").arg("generate-lockfile")).assert_prints("");
    assert_found();
}

/// Adds a version of `c-code` to a registry that is a folder. Its `answer` is the patch number.
fn publish(project: &Project, patch: u32) {
    let folder = format!("registry/c-code-{patch}");
    let package = format!("[package]\nname = 'c-code'\nversion = '1.0.{patch}'");
    project.write(format!("{folder}/Cargo.toml"), package);
    project.write(format!("{folder}/.cargo-checksum.json"), r#"{"files": {}}"#);
    project.write(format!("{folder}/src/lib.rs"), "");
    let c = format!("int answer(void) {{ return {patch}; }}");
    project.write(format!("{folder}/answer.c"), c);
}

/// The target folder is outside both packages, and `user` is a dependency only with a feature.
#[test]
fn the_version_is_that_of_the_workspace_that_is_built() {
    let project = Project::empty();
    project.write(
        ".cargo/config.toml",
        "registries.ours.index = 'file:///ours'\n\
         source.ours = { registry = 'file:///ours', replace-with = 'folder' }\n\
         source.folder.directory = 'registry'",
    );
    project.write_package(
        "user",
        "locks-user",
        "[target.'cfg(any())'.dependencies]\nc-code = { version = '1', registry = 'ours' }",
    );
    project.write(
        "user/Scylla.toml",
        "[library.demo]\nsources = ['dep:c-code/answer.c']",
    );
    project.write("user/src/lib.rs", "scylla_macros::include_scylla!(demo);");
    project.write(
        "user/src/main.rs",
        "fn main() { print!(\"{}\", locks_user::demo::answer()); }",
    );
    project.write(
        "top/Cargo.toml",
        "[package]\nname = 'locks-top'\nedition = '2024'\n\
         [dependencies]\nlocks-user = { path = '../user', optional = true }",
    );
    project.write(
        "top/src/main.rs",
        "fn main() { print!(\"{}\", locks_user::demo::answer()); }",
    );
    for (folder, patch) in [("top", 1), ("user", 2)] {
        publish(&project, patch);
        project.copy_lock_file(folder);
        Run::of(project.cargo(folder).arg("fetch")).assert_prints("");
    }
    publish(&project, 3);

    let run = |folder: &str, words: &str, workspace: &str| {
        let mut cargo = project.cargo(folder);
        Run::of(
            cargo
                .args(words.split(' '))
                .env("SCYLLA_WORKSPACE", workspace),
        )
    };
    run("top", "run --features locks-user", "").assert_prints("1");
    run("user", "run", "").assert_prints("2");
    let from_elsewhere = "run --all-features --manifest-path ../top/Cargo.toml";
    project.write(
        "user/Scylla.toml",
        "[library.demo]\nsources = ['dep:c-code/*.c']",
    );
    run("user", from_elsewhere, "").assert_prints("1");

    // An alias hides which workspace it is.
    project.write(
        "elsewhere/.cargo/config.toml",
        format!("alias.top = '{from_elsewhere}'"),
    );
    project.write(
        "user/Scylla.toml",
        "[library.demo]\nsources = ['dep:c-code/answer.c']",
    );
    run("elsewhere", "top", "").assert_fails_with(&[
        "cannot tell which version of `c-code`",
        "Scylla.toml:2:12",
        "SCYLLA_WORKSPACE",
    ]);
    run("elsewhere", "top", project.path("top").to_str().unwrap()).assert_prints("1");
}

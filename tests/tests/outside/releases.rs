//! The files that earlier releases wrote and read, from `tests/release`, keep their meaning.

use std::fs;
use std::path::Path;

use scylla_tests::tests_folder;

use crate::project::{Project, Run, assert_contains};

fn copy(from: &Path, to: &Path, project: &Project) {
    for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
        let to = to.join(entry.file_name());
        match entry.path().is_dir() {
            true => copy(&entry.path(), &to, project),
            false => project.write(to, fs::read(entry.path()).unwrap()),
        }
    }
}

fn pinned(folder: &str, more_toml: &str, main: &str) -> Project {
    let project = Project::empty();
    let folder = tests_folder().join("release").join(folder);
    copy(&folder, Path::new(""), &project);
    project.write_package("", &project.name, more_toml);
    project.copy_lock_file("");
    project.write("src/main.rs", main);
    project
}

const FROZEN_MAIN: &str = r#"
scylla_macros::include_scylla!(sum);
scylla_macros::include_scylla!(words);
fn main() { print!("{} {}", sum::checksum(&[100, 200], 2), words::count_words(b"a b c\0")); }
"#;

#[test]
fn each_frozen_copy_is_used_as_it_is_and_says_that_it_is_old() {
    let project = pinned("1/frozen", "[features]\nwide = []", FROZEN_MAIN);
    for target in ["x86_64-unknown-linux-gnu", "aarch64-apple-darwin"] {
        let output = project.builder().target(target).build().unwrap();
        assert_eq!(output.warnings().len(), 2);
        for (library, warning) in output.libraries().iter().zip(output.warnings()) {
            let copy = format!("scylla-frozen/{}/{target}", library.name());
            assert_contains(warning, &[&copy, "earlier release", "cargo scylla freeze"]);
            for module in ["mod.rs".into(), format!("{}.rs", library.name())] {
                assert_eq!(
                    fs::read(library.root().with_file_name(&module)).unwrap(),
                    fs::read(project.path(&copy).join(module)).unwrap()
                );
            }
        }
    }
}

#[cfg(all(target_arch = "x86_64", target_os = "linux", target_env = "gnu"))]
#[test]
fn a_frozen_crate_builds_without_libclang() {
    let project = pinned("1/frozen", "[features]\nwide = []", FROZEN_MAIN);
    project.set_libclang_path("src");
    let run = project.cargo_run();
    assert_contains(&run.assert_prints("249 3").stderr, &["earlier release"]);
    Run::of(project.cargo("").args(["run", "--features", "wide"])).assert_prints("500 3");
}

#[test]
fn what_init_wrote_still_translates() {
    let project = pinned("1/frozen", "[features]\nwide = []", FROZEN_MAIN);
    fs::remove_dir_all(project.path("scylla-frozen")).unwrap();
    let output = project.builder().build().unwrap();
    let include = format!("-I{}", project.path("c/words/config").display());
    let flags = output.libraries()[1].c_flags();
    assert_eq!(flags, [&include, "-DFIRST=1", "-std=c99"]);
}

#[test]
fn every_key_keeps_its_meaning() {
    let more_toml = "[features]\nkeyed = []\nsmall = []\n\
                     [target.'cfg(any())'.dependencies]\nvendor = { path = 'vendor' }";
    let main = r#"
        scylla_macros::include_scylla!(hash);
        scylla_macros::include_scylla!(kem);
        scylla_macros::include_scylla!(shapes);

        fn fill(output: &mut [u8], _: std::ffi::c_ulong) { output.copy_from_slice(&[1, 2, 3, 4]) }
        fn mix(to: &mut [u8], from: &[u8], _: Option<&i32>) { to.copy_from_slice(&from[..2]) }
        extern "C" { fn kem_keypair() -> i32; }

        fn main() {
            assert_eq!((hash::hash_settings(), hash::keyed()), (11108, 7));
            assert_eq!((kem::kem_keypair(), unsafe { kem_keypair() }), (20, 20));
            assert_eq!((shapes::add((1, 2)), shapes::last(&[5, 6])), (3, 6));
            assert_eq!(shapes::value(shapes::item::Break), -1);
            assert_eq!(shapes::make(9).values[1], 9);
        }
    "#;
    let project = pinned("1/every-key", more_toml, main);
    project.write("vendor/Cargo.toml", "[package]\nname = 'vendor'");
    project.write("vendor/src/lib.rs", "");
    Run::of(project.cargo("").args(["run", "--features", "keyed"])).assert_prints("");
}

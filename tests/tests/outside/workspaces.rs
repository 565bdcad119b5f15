//! Several crates that use Scylla, built together as a packager would build them.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use crate::project::{Project, Run};

/// Both crates call a library `demo`, and keep a C function called `next` with a counter of its own.
const LIBRARIES: &str = "[library.demo]\nsources = ['../c/counter.c']\n\
                         api = ['answer']\nopaque = ['next']\n";
const COUNTER_C: &str = "int count;\nint next(void) { return count += STEP; }\n\
                         int answer(void) { return next(); }\n";

/// When each file and folder was last changed. Root may write anywhere, so this is the real check.
fn set_read_only(path: &Path, read_only: bool) -> BTreeMap<PathBuf, SystemTime> {
    let metadata = path.metadata().unwrap();
    let mut permissions = metadata.permissions();
    permissions.set_readonly(read_only);
    fs::set_permissions(path, permissions).unwrap();
    let mut times = BTreeMap::from([(path.to_owned(), metadata.modified().unwrap())]);
    for entry in fs::read_dir(path).into_iter().flatten() {
        times.extend(set_read_only(&entry.unwrap().path(), read_only));
    }
    times
}

#[test]
fn two_crates_and_three_libraries_link_offline_from_a_read_only_tree() {
    let project = Project::empty();
    project.write(
        "Cargo.toml",
        "[workspace]\nresolver = '2'\nmembers = ['app', 'base']",
    );
    project.copy_lock_file("");
    project.write("c/counter.c", COUNTER_C);

    project.write_package("base", "workspace-base", "");
    project.write("base/Scylla.toml", format!("{LIBRARIES}defines.STEP = 1"));
    project.write("base/src/lib.rs", "scylla_macros::include_scylla!(demo);");

    let dependencies = "workspace-base = { path = '../base' }\n\
                        [target.'cfg(any())'.dependencies]\nbzip2-sys = '=0.1.13'";
    project.write_package("app", "workspace-app", dependencies);
    project.write(
        "app/Scylla.toml",
        format!(
            "{LIBRARIES}defines.STEP = 10\n\
             [library.crc]\nsources = ['dep:bzip2-sys/bzip2-1.0.8/crctable.c', 'answer.c']"
        ),
    );
    project.write(
        "app/answer.c",
        "extern unsigned BZ2_crc32Table[256];\nunsigned answer(void) { return BZ2_crc32Table[1]; }",
    );
    project.write(
        "app/src/main.rs",
        "scylla_macros::include_scylla!(demo);\nscylla_macros::include_scylla!(crc);\n\
         use workspace_base::demo as base;\n\
         fn main() {\n\
             let counts = [base::answer(), demo::answer(), base::answer(), demo::answer()];\n\
             print!(\"{counts:?} {:x}\", crc::answer());\n\
         }",
    );
    Run::of(project.cargo("").arg("fetch")).assert_prints("");

    let before = set_read_only(&project.path(""), true);
    let mut cargo = project.cargo("");
    let run = Run::of(
        cargo
            .args(["run", "--frozen"])
            .env("CARGO_NET_OFFLINE", "true"),
    );
    let after = set_read_only(&project.path(""), false);
    run.assert_prints("[1, 10, 2, 20] 4c11db7");
    assert_eq!(before, after);
}

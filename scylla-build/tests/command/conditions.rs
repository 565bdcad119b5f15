//! Features and target `cfg`s in the manifest, as Cargo and as the command evaluate them.

use crate::sandbox::Sandbox;

const TABLES: &str = r#"defines = { BASE = 1 }
[library.demo.'cfg(feature = "more-speed")']
sources = ["fast.c"]
defines = { BASE = 20 }
[library.demo.'cfg(not(feature = "more-speed"))']
sources = ["slow.c"]
[library.demo.'cfg(all(target_os = "none", not(unix)))']
defines = { BASE = 300 }
[library.demo.'cfg(any(unix, windows))']
defines = { SYSTEM = 1000 }
"#;

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::initialised(
        "#ifndef SYSTEM\n#define SYSTEM 0\n#endif\n\
         int part(void);\nint answer(void) { return SYSTEM + BASE + part(); }",
    );
    sandbox.write("fast.c", "int part(void) { return 2; }");
    sandbox.write("slow.c", "int part(void) { return 3; }");
    sandbox.append("Scylla.toml", TABLES);
    sandbox.append(
        "Cargo.toml",
        "[features]\nall = [\"more-speed\"]\nmore-speed = []\n",
    );
    sandbox
}

#[test]
fn features_select_sources_and_defines_and_frozen_copies() {
    let sandbox = sandbox();
    sandbox.scylla("freeze --features all").exits(0);
    sandbox.cargo("run").prints("1004");
    sandbox.hide_libclang(true);
    sandbox.cargo("run --features more-speed").prints("1022");
    sandbox.cargo("run --all-features").prints("1022");
}

#[test]
fn the_target_selects_too_and_later_tables_win() {
    let sandbox = sandbox();
    let run = sandbox.scylla("check --all-features --target thumbv7m-none-eabi --html page.html");
    assert!(!run.exits(0).says(&["fast.c"]).stdout.contains("slow.c"));
    sandbox.write(
        "fast.c",
        "_Static_assert(BASE == 300, \"\");\nint part(void) { return 2; }",
    );
    sandbox
        .scylla("check --all-features --target thumbv7m-none-eabi")
        .exits(0);
    sandbox.scylla("check --all-features").exits(1);
    sandbox
        .scylla("check --target no-such-target")
        .exits(2)
        .says(&["target-list"]);
}

#[test]
fn mistakes_are_errors_even_where_the_condition_is_false() {
    let sandbox = sandbox();
    sandbox.append(
        "Scylla.toml",
        "[library.demo.'cfg(feature = \"more_speed\")']\n\
         [library.demo.'cfg(feature = fast)']\n\
         [library.demo.'cfg(false)']\nsources = 3\ntypes = {}\n",
    );
    sandbox.scylla("check").exits(2).says(&[
        "did you mean `more-speed`?",
        "invalid condition",
        "`sources` has an invalid type",
        "`types` cannot be under a condition",
    ]);
}

#[test]
fn the_profile_and_the_crates_own_cfgs_select_too() {
    let sandbox = Sandbox::initialised("int answer(void) { return CHECKED * 10 + OWN; }");
    sandbox.append(
        "Scylla.toml",
        "defines = { CHECKED = 2, OWN = 0 }\n\
         [library.demo.'cfg(debug_assertions)']\ndefines.CHECKED = 1\n\
         [library.demo.'cfg(own = \"on\")']\ndefines.OWN = 1\n",
    );
    sandbox
        .scylla("check")
        .exits(2)
        .says(&["`own`", "check-cfg"]);
    let name = std::thread::current().name().unwrap().replace("::", "-");
    sandbox.append(
        "Cargo.toml",
        "[lints]\nworkspace = true\n[workspace.lints.rust]\n\
         unexpected_cfgs = { level = 'warn', check-cfg = ['cfg(own, values(\"on\"))'] }\n",
    );
    sandbox.cargo("run").prints("10");
    let unchecked = format!("run --config profile.dev.package.{name}.debug-assertions=false");
    sandbox.cargo(&unchecked).prints("20");

    // New flags would make Cargo compile Scylla again, so the command stands for the build.
    sandbox.append("c/demo.c", "\n_Static_assert(OWN, \"\");");
    sandbox.scylla("check").exits(1);
    let configuration = "build.rustflags = ['--cfg', 'own=\"on\"']";
    sandbox.write(".cargo/config.toml", configuration);
    sandbox.scylla("check").exits(0);
}

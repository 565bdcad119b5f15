//! Types, constants and layouts come from the target, whose Rust standard library we may not have.

use std::process::Command;

use crate::project::{ANSWER_C, MANIFEST, Project, Run, assert_contains};

const TARGETS: [&str; 10] = [
    "aarch64-apple-ios-sim",
    "aarch64-unknown-linux-gnu",
    "i686-pc-windows-gnu",
    "i686-unknown-linux-gnu",
    "powerpc-unknown-linux-gnu",
    "powerpc64-unknown-linux-gnu",
    "riscv64gc-unknown-linux-gnu",
    "thumbv7em-none-eabihf",
    "wasm32-unknown-unknown",
    "x86_64-pc-windows-msvc",
];

/// Each translation runs on this machine, and clang then checks its answers for the target.
#[test]
fn the_rust_agrees_with_clang_on_each_target() {
    let project = Project::with_manifest(MANIFEST);
    project.write("c/answer.c", include_str!("targets/facts.c"));
    project.write("c/facts.h", include_str!("targets/facts.h"));
    project.write("claims.rs", include_str!("targets/claims.rs"));
    let (mut modules, mut calls) = (String::new(), String::new());
    for (n, target) in TARGETS.into_iter().enumerate() {
        let builder = project.builder().out_dir(project.path(format!("t{n}")));
        builder.target(target).build().expect(target);
        modules += &format!("mod t{n} {{ pub mod demo; include!(\"claims.rs\"); }}\n");
        calls += &format!("t{n}::claims();");
    }
    project.write("main.rs", format!("{modules}fn main() {{ {calls} }}"));
    let arguments = ["--edition=2024", "main.rs", "-o", "claims.exe"];
    Run::of(project.tool("RUSTC", "").args(arguments)).assert_prints("");
    let claims = Run::of(&mut Command::new(project.path("claims.exe")));
    assert!(claims.succeeded, "{}", claims.stderr);

    let lines: Vec<&str> = claims.stdout.lines().collect();
    let check = |target: &str, claims: &str| {
        let c = format!("#include \"facts.h\"\n{}", claims.replace("; ", ";\n"));
        project.write("c/answer.c", c);
        project.builder().target(target).build()
    };
    for (n, target) in TARGETS.into_iter().enumerate() {
        check(target, lines[n]).expect(target);
    }
    let mismatch = check(TARGETS[0], lines[9]).unwrap_err().to_string();
    assert_contains(&mismatch, &["static assertion failed"]);
}

#[test]
fn globals_in_bytes_keep_their_alignment_where_addresses_have_32_bits() {
    let project = Project::with_manifest(format!("{MANIFEST}api = ['run']"));
    project.write(
        "c/case.c",
        include_str!("../../cases/beyond/addresses_and_alignment.c"),
    );
    project
        .builder()
        .target("i686-unknown-linux-gnu")
        .build()
        .unwrap();
    let rust = project.rust();
    let (before, _) = rust.split_once(", &pool_cells").unwrap();
    let (_, address) = before.rsplit_once("0x").unwrap();
    assert_eq!(u32::from_str_radix(address, 16).unwrap() % 256, 0);
}

#[test]
fn a_header_that_needs_a_sysroot_says_so() {
    let project = Project::with_manifest(MANIFEST);
    project.write("c/answer.c", "#include <stdio.h>\n");
    let builder = project.builder().target("wasm32-unknown-unknown");
    assert_contains(
        &builder.build().unwrap_err().to_string(),
        &["`stdio.h`", "--sysroot"],
    );
}

#[test]
fn headers_are_used_only_if_they_describe_the_target() {
    let project = Project::empty();
    let sysroot = format!("--sysroot={}", project.path("root").display());
    project.write("Scylla.toml", format!("{MANIFEST}flags = [{sysroot:?}]"));
    project.write(
        "root/usr/include/string.h",
        "#undef LONG_MAX\n#define LONG_MAX 2147483647L\n#define answer from_sysroot\n",
    );
    project.write("c/answer.c", format!("#include <string.h>\n{ANSWER_C}"));
    for (target, function) in [
        ("powerpc-unknown-linux-gnu", "fn from_sysroot"),
        ("powerpc64-unknown-linux-gnu", "fn answer"),
    ] {
        project.builder().target(target).build().unwrap();
        assert_contains(&project.rust(), &[function]);
    }
}

#[test]
fn a_target_whose_int_has_16_bits_is_refused() {
    let project = Project::with_manifest(MANIFEST);
    let errors = project
        .builder()
        .target("msp430-none-elf")
        .build()
        .unwrap_err();
    assert_contains(&errors.to_string(), &["`int` that is not 32 bits wide"]);
}

#[test]
fn the_headers_of_glibc_do_not_stand_in_for_another_c_library() {
    let project = Project::empty();
    let sysroot = format!("--sysroot={}", project.path("root").display());
    project.write("Scylla.toml", format!("{MANIFEST}flags = [{sysroot:?}]"));
    project.write("root/usr/include/string.h", "#define __GLIBC__ 2\n");
    project.write("root/usr/include/stdio.h", "#define answer from_glibc\n");
    let musl = "root/usr/include/x86_64-linux-musl/stdio.h";
    project.write(musl, "#define answer from_musl\n");
    project.write("c/answer.c", format!("#include <stdio.h>\n{ANSWER_C}"));
    for (target, expected) in [
        ("aarch64-unknown-linux-gnu", "fn from_glibc"),
        ("x86_64-unknown-linux-musl", "fn from_musl"),
        ("aarch64-unknown-linux-musl", "--sysroot"),
        ("x86_64-linux-android", "--sysroot"),
    ] {
        let outcome = project.builder().target(target).build();
        let text = outcome.map_or_else(|errors| errors.to_string(), |_| project.rust());
        assert_contains(&text, &[expected]);
    }
}

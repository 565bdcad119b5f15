//! Builds two programs that make the same calls: one of the C, and one of its translation.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use super::process::{self, Ending};
use super::signature::{Parameter, Signature};
use crate::cargo::tool;
use crate::command::changes::unwritable;
use crate::command::package::Package;
use crate::diagnostic::Diagnostic;
use crate::files::write_if_changed;
use crate::generated::GeneratedRust;
use crate::library::Library;

const C_LIMIT: Duration = Duration::from_secs(2);
/// Far more than the C's, so that a slow machine or a heap pointer is never a difference.
const RUST_LIMIT: Duration = Duration::from_secs(120);

/// Traps need no library. Scylla gives misaligned and aliasing casts their intended meaning.
const C_FLAGS: [&str; 10] = [
    "-w",
    "-O1",
    "-ffp-contract=off",
    "-fno-strict-aliasing",
    "-fsanitize=undefined,float-cast-overflow",
    "-fno-sanitize=alignment,shift-base",
    "-fsanitize-undefined-trap-on-error",
    "-ffunction-sections",
    "-fdata-sections",
    "-Dmain=scylla_verify_main",
];

pub struct Drivers {
    c: PathBuf,
    rust: PathBuf,
    /// Keeps another `verify` of this crate out of the folder.
    _lock: fs::File,
}

impl Drivers {
    pub fn build(
        library: &Library,
        translation: &GeneratedRust,
        functions: &[&Signature],
        target: &str,
        package: &Package,
    ) -> Result<Self, Diagnostic> {
        let folder = package.scratch.join("verify").join(&library.name);
        let lock = folder.join("lock");
        write(&lock, "")?;
        let locked = fs::File::open(&lock).and_then(|it| it.lock().map(|()| it));
        Ok(Self {
            _lock: locked.map_err(|error| unwritable(&lock, &error))?,
            c: build_c(library, functions, target, &folder.join("c"))?,
            rust: build_rust(
                translation,
                functions,
                target,
                &folder.join("rust"),
                package,
            )?,
        })
    }

    pub fn run_c(&self, function: usize, input: &[u8]) -> Result<Ending, Diagnostic> {
        run(&self.c, function, input, C_LIMIT)
    }

    pub fn run_rust(&self, function: usize, input: &[u8]) -> Result<Ending, Diagnostic> {
        run(&self.rust, function, input, RUST_LIMIT)
    }
}

fn run(
    program: &Path,
    function: usize,
    input: &[u8],
    limit: Duration,
) -> Result<Ending, Diagnostic> {
    process::run(program, function, input, limit).map_err(|error| {
        Diagnostic::error(
            format!("cannot run {}: {error}", program.display()),
            "check that programs may run from the target folder, and that its disk has room",
        )
    })
}

/// Leaves a file that would not change alone, so that Cargo need not compile it again.
fn write(path: &Path, text: &str) -> Result<(), Diagnostic> {
    let folder = fs::create_dir_all(path.with_file_name(""));
    (folder.and_then(|()| write_if_changed(path, text))).map_err(|it| unwritable(path, &it))
}

fn succeed(command: &mut Command, what: &str, help: &str) -> Result<(), Diagnostic> {
    let said = match command.output() {
        Ok(output) if output.status.success() => return Ok(()),
        Ok(output) => String::from_utf8_lossy(&output.stderr).into_owned(),
        Err(error) => error.to_string(),
    };
    let message = format!("{} cannot build {what}", command.get_program().display());
    Err(Diagnostic::error(message, help).note(said.trim()))
}

/// Each source is compiled with the calls of its functions after it, so they need no prototypes.
fn build_c(
    library: &Library,
    functions: &[&Signature],
    target: &str,
    folder: &Path,
) -> Result<PathBuf, Diagnostic> {
    let help =
        "install GCC or Clang or name one in `CC`, and give `flags` that suit it as well as clang";
    let compiler = crate::c_half::compile::c_compiler(target, folder)
        .map_err(|error| Diagnostic::error("cannot find a C compiler", help).note(error))?;
    let program = folder.join("driver");
    let mut link = compiler.to_command();
    for (unit, source) in library.sources.iter().enumerate() {
        let its_own = functions
            .iter()
            .enumerate()
            .filter(|(_, it)| it.unit == unit);
        let calls: String = its_own.map(|(index, it)| c_call(index, it)).collect();
        let (path, object) = (
            folder.join(format!("{unit}.c")),
            folder.join(format!("{unit}.o")),
        );
        write(&path, &calls)?;
        let mut compile = compiler.to_command();
        compile.args(&source.flags).args(C_FLAGS);
        compile
            .arg("-include")
            .arg(&source.path)
            .arg("-c")
            .arg(path)
            .arg("-o")
            .arg(&object);
        succeed(&mut compile, &source.path.to_string_lossy(), help)?;
        link.arg(object);
    }
    let names: Vec<_> = (0..functions.len())
        .map(|index| format!("scylla_verify_{index}"))
        .collect();
    let declared: String = names
        .iter()
        .map(|it| format!("int {it}(void **, void *);\n"))
        .collect();
    let table = format!(
        "int (*const scylla_verify_calls[])(void **, void *) = {{{}}};\n",
        names.join(", ")
    );
    let main = folder.join("driver.c");
    write(
        &main,
        &format!("{}\n{declared}{table}", include_str!("driver.c")),
    )?;
    // Functions that are never called may name some that are defined nowhere.
    let prune = if target.contains("apple") {
        "-Wl,-dead_strip"
    } else {
        "-Wl,--gc-sections"
    };
    link.arg(main).args([prune, "-lm", "-o"]).arg(&program);
    succeed(&mut link, "a program of the C", help).map(|()| program)
}

fn c_call(index: usize, function: &Signature) -> String {
    let argument = |(at, parameter): (usize, &Parameter)| match parameter.buffer {
        Some(_) => format!("scylla_arguments[{at}]"),
        None => format!("*({} *)scylla_arguments[{at}]", parameter.scalar.in_c()),
    };
    let arguments: Vec<_> = function
        .parameters
        .iter()
        .enumerate()
        .map(argument)
        .collect();
    let store = function
        .result
        .map(|it| format!("*({} *)scylla_result = ", it.in_c()));
    format!(
        "int scylla_verify_{index}(void **scylla_arguments, void *scylla_result) {{\n  {}({})({});\n  return {};\n}}\n",
        store.unwrap_or_default(),
        function.name,
        arguments.join(", "),
        function.result.map_or(0, |it| it.size()),
    )
}

fn build_rust(
    translation: &GeneratedRust,
    functions: &[&Signature],
    target: &str,
    folder: &Path,
    package: &Package,
) -> Result<PathBuf, Diagnostic> {
    for file in &translation.files {
        write(&folder.join("src/library").join(&file.name), &file.text)?;
    }
    let calls: String = functions.iter().map(|it| rust_call(it)).collect();
    let main = format!(
        "{}const CALLS: &[fn()] = &[\n{calls}];\n",
        include_str!("driver.rs.in")
    );
    write(&folder.join("src/main.rs"), &main)?;
    let cargo_toml = format!(
        "[workspace]\n[package]\nname = \"driver\"\nedition = \"2024\"\n\
         [profile.dev]\nopt-level = 1\ndebug = false\nincremental = false\n[dependencies]\n{}",
        if translation.needs_bytemuck {
            "bytemuck = \"1\"\n"
        } else {
            ""
        }
    );
    write(&folder.join("Cargo.toml"), &cargo_toml)?;
    if let Ok(lock) = fs::read_to_string(&package.lock_file) {
        write(&folder.join("Cargo.lock"), &lock)?;
    }
    let cargo = || {
        let mut cargo = tool::command("cargo");
        cargo.args(["build", "--quiet", "--target", target, "--manifest-path"]);
        cargo
            .arg(folder.join("Cargo.toml"))
            .arg("--target-dir")
            .arg(folder.join("target"));
        cargo
    };
    let help = "if bytemuck could not be downloaded, run `cargo fetch`; any other error is a bug in Scylla";
    succeed(cargo().arg("--offline"), "the Rust", help)
        .or_else(|_| succeed(&mut cargo(), "the Rust", help))?;
    Ok(folder.join(format!("target/{target}/debug/driver")))
}

fn rust_call(function: &Signature) -> String {
    let (mut reads, mut arguments, mut writes) = (String::new(), Vec::new(), String::new());
    for (at, Parameter { scalar, buffer, .. }) in function.parameters.iter().enumerate() {
        reads += &format!("let mut a{at} = read::<{}>(); ", scalar.in_rust());
        writes += &format!("write(&a{at}); ");
        arguments.push(buffer.as_ref().map_or(format!("a{at}[0]"), |buffer| {
            let lent = format!("&mut a{at}[{}]", if buffer.is_slice { ".." } else { "0" });
            if buffer.is_optional {
                format!("Some({lent})")
            } else {
                lent
            }
        }));
    }
    writes.extend(
        function
            .result
            .map(|it| format!("write::<{}>(&[result]); ", it.in_rust())),
    );
    let (name, arguments) = (&function.rust_name, arguments.join(", "));
    format!("    || {{ {reads}let result = library::{name}({arguments}); {writes}}},\n")
}

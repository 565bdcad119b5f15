//! Compiles the C half with cc.

use std::path::{Path, PathBuf};
use std::{fs, io};

use super::CHalf;
use super::bindings::add_bindings;
use crate::cargo::{configuration, environment};
use crate::diagnostic::Diagnostic;
use crate::library::Library;
use crate::translate::GeneratedFile;

/// What cc reads, each also with the target in its name.
const VARIABLES: [&str; 4] = ["AR", "ARFLAGS", "CC", "CFLAGS"];

/// Builds an archive in `folder`, and adds the bindings to `files`.
pub fn compile(
    c_half: &CHalf,
    library: &Library,
    folder: &Path,
    files: &mut Vec<GeneratedFile>,
) -> Result<PathBuf, Diagnostic> {
    let unwritable = |error: io::Error| {
        Diagnostic::error(
            format!("cannot write to {}: {error}", folder.display()),
            "check that the folder is writable and that its disk has room",
        )
    };
    let unusable = |error: String| {
        Diagnostic::error(
            format!(
                "library `{}` keeps functions in C, and the C compiler cannot be run",
                library.name
            ),
            "install GCC or Clang, or name one in the environment variable `CC`",
        )
        .note(error)
    };
    if folder.exists() {
        fs::remove_dir_all(folder).map_err(unwritable)?;
    }
    fs::create_dir_all(folder).map_err(unwritable)?;
    fs::write(folder.join("report.txt"), &c_half.report).map_err(unwritable)?;
    let renames = folder.join("renames.h");
    fs::write(&renames, &c_half.renames).map_err(unwritable)?;

    let mut build = configure(library.target.as_deref(), folder).map_err(unusable)?;
    let compiler = build
        .try_get_compiler()
        .map_err(|error| unusable(error.to_string()))?;
    if compiler.is_like_msvc() {
        return Err(unusable("Microsoft's compiler is not supported".into()));
    }
    for (index, file) in c_half.files.iter().enumerate() {
        let source = folder.join(format!("{index}-{}.c", file.module_name()));
        fs::write(&source, &file.text).map_err(unwritable)?;
        let mut command = compiler.to_command();
        // Rust never fuses a multiplication with an addition, so the C must not either.
        command
            .args(["-w", "-ffp-contract=off", "-include"])
            .arg(&renames);
        command
            .arg("-iquote")
            .arg(file.original.path.parent().unwrap_or(folder));
        command
            .args(&file.original.flags)
            .arg("-c")
            .arg(&source)
            .arg("-o")
            .arg(source.with_extension("o"));
        let output = (command.output())
            .map_err(|error| unusable(format!("{}: {error}", compiler.path().display())))?;
        if !output.status.success() {
            return Err(Diagnostic::error(
                format!("{} cannot compile {}", compiler.path().display(), file.original.path.display()),
                "give `flags` that suit both clang and this compiler, or choose another with the environment variable `CC`",
            )
            .note(format!("{}\n{}", output.status, String::from_utf8_lossy(&output.stderr).trim())));
        }
        build.object(source.with_extension("o"));
    }
    let name = format!("{}c", c_half.prefix);
    build
        .try_compile(&name)
        .map_err(|error| unusable(error.to_string()))?;
    add_bindings(c_half, library, files)?;
    Ok(folder.join(format!("lib{name}.a")))
}

fn configure(target: Option<&str>, folder: &Path) -> Result<cc::Build, String> {
    let host = configuration::host()?;
    let target = target.unwrap_or(&host);
    let plain_target = target.replace(['-', '.'], "_");
    // Reading a variable makes Cargo build again when it changes.
    for name in VARIABLES {
        for variant in [
            name.to_owned(),
            format!("{name}_{target}"),
            format!("{name}_{plain_target}"),
            format!("HOST_{name}"),
            format!("TARGET_{name}"),
        ] {
            environment::var(&variant);
        }
    }
    let mut build = cc::Build::new();
    build.host(&host).target(target).out_dir(folder);
    build
        .cargo_metadata(false)
        .cargo_warnings(false)
        .warnings(false);
    if environment::var("OPT_LEVEL").is_none() {
        build.opt_level(2).debug(false);
    }
    Ok(build)
}

/// The compiler that functions which stay C would get.
#[cfg(feature = "command")]
pub fn c_compiler(target: &str, folder: &Path) -> Result<cc::Tool, String> {
    let compiler = configure(Some(target), folder)?.try_get_compiler();
    compiler.map_err(|error| error.to_string())
}

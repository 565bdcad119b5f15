//! Compiles the C half with cc, and declares it with bindgen.

use std::path::{Path, PathBuf};
use std::{fs, io};

use bindgen::callbacks::{ItemInfo, ParseCallbacks};

use super::c_half::{CFile, CHalf};
use crate::cargo::{configuration, environment};
use crate::collections::SortedMap;
use crate::diagnostic::Diagnostic;
use crate::library::Library;
use crate::rust::{identifier, unique};
use crate::translate::GeneratedFile;

/// What cc reads, each also with the target in its name.
const VARIABLES: [&str; 4] = ["AR", "ARFLAGS", "CC", "CFLAGS"];

const BINDINGS_HEADING: &str = "//! The C functions of the library, as bindgen declares them.\n\n\
    #![allow(warnings, clippy::all, missing_docs, unnameable_types, unreachable_pub)]\n";

/// Builds an archive in `folder`, and adds the bindings to `files`. `flags` has no target.
pub fn compile(
    c_half: &CHalf,
    library: &Library,
    (flags, target): (&[String], Option<&str>),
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

    let mut build = configure(target, folder).map_err(unusable)?;
    let compiler = build
        .try_get_compiler()
        .map_err(|error| unusable(error.to_string()))?;
    if compiler.is_like_msvc() {
        return Err(unusable("Microsoft's compiler is not supported".into()));
    }
    for (index, file) in c_half.files.iter().enumerate() {
        let source = folder.join(format!("{index}-{}.c", module_name(file)));
        fs::write(&source, &file.text).map_err(unwritable)?;
        let mut command = compiler.to_command();
        // Rust never fuses a multiplication with an addition, so the C must not either.
        command
            .args(["-w", "-ffp-contract=off", "-include"])
            .arg(&renames);
        command
            .arg("-iquote")
            .arg(file.original.parent().unwrap_or(folder));
        command
            .args(flags)
            .arg("-c")
            .arg(&source)
            .arg("-o")
            .arg(source.with_extension("o"));
        let output = (command.output())
            .map_err(|error| unusable(format!("{}: {error}", compiler.path().display())))?;
        if !output.status.success() {
            return Err(Diagnostic::error(
                format!("{} cannot compile {}", compiler.path().display(), file.original.display()),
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
    for name in VARIABLES {
        let plain_target = target.replace(['-', '.'], "_");
        let names = [
            name.to_owned(),
            format!("{name}_{target}"),
            format!("{name}_{plain_target}"),
        ];
        for name in names
            .into_iter()
            .chain(["HOST", "TARGET"].map(|it| format!("{it}_{name}")))
        {
            environment::var(&name);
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

fn module_name(file: &CFile) -> String {
    let stem = file.original.file_stem().unwrap_or_default();
    identifier(&stem.to_string_lossy().to_lowercase())
}

#[derive(Debug)]
struct LinkNames(SortedMap<String, String>);

impl ParseCallbacks for LinkNames {
    fn generated_link_name_override(&self, item: ItemInfo<'_>) -> Option<String> {
        self.0.get(item.name).cloned()
    }
}

fn add_bindings(
    c_half: &CHalf,
    library: &Library,
    files: &mut Vec<GeneratedFile>,
) -> Result<(), Diagnostic> {
    let (mut text, mut exports, mut modules) =
        (BINDINGS_HEADING.to_owned(), String::new(), Vec::new());
    for file in c_half.files.iter().filter(|it| !it.bound.is_empty()) {
        let module = unique(&module_name(file), |name| {
            modules.iter().any(|it| it == name)
        });
        let declarations = declarations(file, library)?;
        for name in &file.public {
            if !declarations.contains(&format!("pub fn {name} (")) {
                return Err(Diagnostic::error(
                    format!("`{name}` stays in C, and bindgen cannot declare it under that name"),
                    "take it out of `api`, and call it from a small C function of your own",
                ));
            }
            exports += &format!(
                "#[allow(unused_imports)]\npub use self::ffi::bindings::{module}::{name};\n"
            );
        }
        text += &format!("\npub mod {module} {{\n{declarations}}}\n");
        modules.push(module);
    }
    for file in files.iter_mut() {
        match file.name.as_str() {
            "mod.rs" => file.text += &exports,
            "ffi.rs" => file.text += "\n#[path = \"ffi_bindings.rs\"]\npub mod bindings;\n",
            _ => {}
        }
    }
    let name = "ffi_bindings.rs".into();
    files.push(GeneratedFile { name, text });
    Ok(())
}

/// Runs on the thread that has libclang loaded, so that bindgen uses the same one.
fn declarations(file: &CFile, library: &Library) -> Result<String, Diagnostic> {
    let resources = crate::clang::resource_directory()?;
    let builder = bindgen::Builder::default()
        .header(file.original.to_string_lossy())
        .detect_include_paths(false)
        .clang_args(["-xc", "-w"])
        .clang_args(resources.map(|it| format!("-resource-dir={}", it.display())))
        .clang_args(&library.arguments)
        .use_core()
        .derive_default(true)
        .wrap_unsafe_ops(true)
        .generate_comments(false)
        .disable_header_comment()
        .formatter(bindgen::Formatter::None)
        .parse_callbacks(Box::new(LinkNames(file.bound.clone())));
    let builder = (file.bound.keys()).fold(builder, |builder, name| {
        builder.allowlist_function(name.replace('$', r"\$"))
    });
    let bindings = builder.generate().map_err(|error| {
        Diagnostic::error(
            format!(
                "bindgen cannot declare the functions of {}",
                file.original.display()
            ),
            "check `BINDGEN_EXTRA_CLANG_ARGS`, which bindgen adds to the library's flags",
        )
        .note(error.to_string())
    })?;
    Ok(bindings.to_string())
}

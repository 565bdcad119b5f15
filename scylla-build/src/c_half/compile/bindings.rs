//! Declares the functions that stay C to Rust callers, with bindgen.

use std::collections::BTreeMap;

use bindgen::callbacks::{ItemInfo, ParseCallbacks};

use super::checks;
use crate::c_half::{CFile, CHalf};
use crate::cargo::environment;
use crate::clang::LENIENT_ARGUMENTS;
use crate::diagnostic::Diagnostic;
use crate::generated::GeneratedFile;
use crate::library::{Library, Source};
use crate::rust::unique;

const HEADING: &str = "//! The C functions of the library, as bindgen declares them.\n\n\
    #![allow(warnings, clippy::all, missing_docs, unnameable_types, unreachable_pub)]\n";

#[derive(Debug)]
struct LinkNames(BTreeMap<String, String>);

impl ParseCallbacks for LinkNames {
    fn generated_link_name_override(&self, item: ItemInfo<'_>) -> Option<String> {
        self.0.get(item.name).cloned()
    }

    /// Transcript a variable makes Cargo build again when it changes.
    fn read_env_var(&self, key: &str) {
        environment::var(key);
    }
}

/// `copies` are what the C compiler got, one for each file.
pub fn add_bindings(
    c_half: &CHalf,
    copies: &[Source],
    library: &Library,
    files: &mut Vec<GeneratedFile>,
) -> Result<(), Diagnostic> {
    let (mut text, mut exports, mut modules) = (HEADING.to_owned(), String::new(), Vec::new());
    let compiled = c_half.files.iter().zip(copies);
    for (file, copy) in compiled.filter(|(it, _)| !it.bound.is_empty()) {
        let module = unique(&file.module_name(), |name| {
            modules.iter().any(|it| it == name)
        });
        let declarations = declarations(file, copy, library)?;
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
fn declarations(file: &CFile, copy: &Source, library: &Library) -> Result<String, Diagnostic> {
    let resources = crate::clang::resource_directory()?;
    let builder = bindgen::Builder::default()
        .header(copy.path.to_string_lossy())
        .detect_include_paths(false)
        .clang_args(["-xc", "-w"])
        .clang_args(LENIENT_ARGUMENTS)
        .clang_args(resources.map(|it| format!("-resource-dir={}", it.display())))
        .clang_args(library.clang_arguments(copy))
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
        let messages = error.to_string();
        let note = match checks::differences(&messages).first() {
            Some(difference) => format!("it disagrees with the translator on {difference}"),
            None => messages,
        };
        Diagnostic::error(
            format!(
                "bindgen cannot declare the functions of {}",
                file.original.path.display()
            ),
            "check `BINDGEN_EXTRA_CLANG_ARGS`, which bindgen adds to the library's flags",
        )
        .note(note)
    })?;
    Ok(bindings.to_string())
}

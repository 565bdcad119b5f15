//! Finds libclang and the headers that come with it.

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use clang_sys::SharedLibrary;

use super::cursor::owned_string;
use crate::diagnostic::Diagnostic;

/// Older versions cannot name an operator that a macro produced.
const OLDEST_VERSION: u32 = 17;

/// Proof that this thread can call libclang.
pub struct Libclang {
    pub resource_directory: Option<PathBuf>,
}

pub fn load() -> Result<Libclang, Diagnostic> {
    // The handle is per thread and shared with bindgen, so it is loaded once and never unloaded.
    static LIBRARY: OnceLock<Result<Arc<SharedLibrary>, String>> = OnceLock::new();
    let library = LIBRARY
        .get_or_init(|| {
            parse_on_the_calling_thread();
            clang_sys::load_manually().map(Arc::new)
        })
        .as_ref()
        .map_err(|reason| {
            Diagnostic::error("cannot find libclang, which reads the C", how_to_install())
                .note(reason.clone())
        })?;
    clang_sys::set_library(Some(library.clone()));

    let path = library.path();
    if !clang_sys::clang_getClangVersion::is_loaded() {
        let message = format!("{} is not libclang", path.display());
        return Err(Diagnostic::error(message, how_to_install()));
    }
    // SAFETY: the function is loaded and has no preconditions.
    let version = owned_string(unsafe { clang_sys::clang_getClangVersion() });
    // Vendors number their versions differently, so ask for the function that version 17 added.
    if !clang_sys::clang_getCursorBinaryOperatorKind::is_loaded() {
        let message = format!("libclang is too old: version {OLDEST_VERSION} or newer is needed");
        return Err(Diagnostic::error(message, how_to_install())
            .note(format!("found {version} at {}", path.display())));
    }
    Ok(Libclang {
        resource_directory: resource_directory(path, &version),
    })
}

/// Otherwise libclang parses on a stack of 8 MB, which a few thousand levels of nesting overflow.
/// It has no other setting for this. On Windows, bindgen would be left with the main thread's 1 MB.
fn parse_on_the_calling_thread() {
    if cfg!(unix) {
        // SAFETY: Rust's own readers of the environment take a lock, and the C that we run reads
        // it only once libclang is loaded. The manual asks other threads not to run C meanwhile.
        unsafe { std::env::set_var("LIBCLANG_NOTHREADS", "1") };
    }
}

/// libclang looks for `stddef.h` relative to itself, which fails where packagers have moved it.
fn resource_directory(library: &Path, version: &str) -> Option<PathBuf> {
    let number = version.split("version ").nth(1)?.split(' ').next()?;
    let major = number.split('.').next()?;
    let real = library.canonicalize().ok()?;
    let folders = [
        library.parent()?.to_owned(),
        real.parent()?.to_owned(),
        real.parent()?.join("../lib"),
        PathBuf::from(format!("/usr/lib/llvm-{major}/lib")),
        PathBuf::from("/usr/lib"),
        PathBuf::from("/usr/lib64"),
    ];
    folders
        .iter()
        .flat_map(|folder| [major, number].map(|name| folder.join("clang").join(name)))
        .find(|candidate| candidate.join("include/stddef.h").is_file())
}

fn how_to_install() -> String {
    let release = std::fs::read_to_string("/etc/os-release").unwrap_or_default();
    let install = match install_command(std::env::consts::OS, &release) {
        Some(command) => format!("run `{command}`"),
        None => format!("install libclang {OLDEST_VERSION} or newer"),
    };
    format!("{install}; if it is installed already, set LIBCLANG_PATH to the folder that holds it")
}

fn install_command(system: &str, os_release: &str) -> Option<&'static str> {
    let mut families = os_release
        .lines()
        .filter_map(|line| line.strip_prefix("ID=").or(line.strip_prefix("ID_LIKE=")))
        .flat_map(|names| names.trim_matches('"').split(' '));
    match system {
        "macos" => Some("brew install llvm"),
        "windows" => Some("winget install LLVM.LLVM"),
        "freebsd" => Some("pkg install llvm"),
        _ => families.find_map(|family| match family {
            "debian" | "ubuntu" => Some("sudo apt-get install libclang-19-dev"),
            "fedora" | "rhel" => Some("sudo dnf install clang-devel"),
            "arch" => Some("sudo pacman -S clang"),
            "alpine" => Some("sudo apk add clang-dev"),
            "suse" | "opensuse" => Some("sudo zypper install clang-devel"),
            _ => None,
        }),
    }
}

#[cfg(test)]
mod tests {
    use super::install_command;

    #[test]
    fn a_derived_distribution_gets_the_command_of_its_family() {
        let rocky = "NAME=\"Rocky\"\nID=\"rocky\"\nID_LIKE=\"rhel centos fedora\"\n";
        assert_eq!(
            install_command("linux", rocky),
            Some("sudo dnf install clang-devel")
        );
        assert_eq!(install_command("linux", "ID=unheard-of\n"), None);
    }
}

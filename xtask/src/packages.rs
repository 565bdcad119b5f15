//! Installs a tool with the system's package manager, printing each command before it runs.

use std::fmt;
use std::process::Command;

use crate::shell::{Result, describe, is_installed, read, run};

const OLDEST_LIBCLANG: u32 = 17;

#[derive(Clone, Copy)]
pub enum Tool {
    CCompiler,
    Libclang,
    /// A program that the tests run, whose package has its name.
    Program(&'static str),
    /// Likewise, but the tests also include its C headers.
    WithHeaders(&'static str),
}

impl Tool {
    /// The environment variable that overrides the search for it.
    pub fn variable(self) -> Option<&'static str> {
        match self {
            Self::CCompiler => Some("CC"),
            Self::Libclang => Some("LIBCLANG_PATH"),
            Self::Program(_) | Self::WithHeaders(_) => None,
        }
    }
}

impl fmt::Display for Tool {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::CCompiler => write!(out, "a C compiler"),
            Self::Libclang => write!(out, "libclang {OLDEST_LIBCLANG} or newer"),
            Self::Program(name) => write!(out, "`{name}`"),
            Self::WithHeaders(name) => write!(out, "`{name}` with its headers"),
        }
    }
}

struct Manager {
    install: &'static str,
    c_compiler: &'static str,
    libclang: &'static str,
    /// Added to a package's name to give that of its headers.
    headers: &'static str,
    needs_root: bool,
}

/// apt is apart, because its package for libclang has to be looked up.
const MANAGERS: [Manager; 6] = [
    Manager {
        install: "dnf install -y",
        c_compiler: "gcc",
        libclang: "clang-devel",
        headers: "-devel",
        needs_root: true,
    },
    Manager {
        install: "pacman -S --needed --noconfirm",
        c_compiler: "gcc",
        libclang: "clang",
        headers: "",
        needs_root: true,
    },
    Manager {
        install: "zypper install -y",
        c_compiler: "gcc",
        libclang: "clang-devel",
        headers: "-devel",
        needs_root: true,
    },
    Manager {
        install: "apk add",
        c_compiler: "build-base",
        libclang: "clang-dev",
        headers: "-dev",
        needs_root: true,
    },
    Manager {
        install: "brew install",
        c_compiler: "llvm",
        libclang: "llvm",
        headers: "",
        needs_root: false,
    },
    Manager {
        install: "winget install",
        c_compiler: "LLVM.LLVM",
        libclang: "LLVM.LLVM",
        headers: "",
        needs_root: false,
    },
];

pub fn install(tool: Tool) -> Result {
    if is_installed("apt-get") {
        return install_with_apt(tool);
    }
    let is_present = |it: &&Manager| it.install.split(' ').next().is_some_and(is_installed);
    let manager = MANAGERS.iter().find(is_present).ok_or_else(|| {
        format!(
            "no known package manager is here: install {tool}, and point `{}` at it",
            tool.variable().unwrap_or("PATH")
        )
    })?;
    let packages = match tool {
        Tool::CCompiler => manager.c_compiler.to_owned(),
        Tool::Libclang => manager.libclang.to_owned(),
        Tool::WithHeaders(name) if !manager.headers.is_empty() => {
            format!("{name} {name}{}", manager.headers)
        }
        Tool::Program(name) | Tool::WithHeaders(name) => name.to_owned(),
    };
    announce_and_run(
        &format!("{} {packages}", manager.install),
        manager.needs_root,
    )
}

fn install_with_apt(tool: Tool) -> Result {
    // One unreachable source fails the update, though the others may have what we need.
    if let Err(error) = announce_and_run("apt-get update", true) {
        eprintln!("warning: {error}");
    }
    let packages = match tool {
        Tool::CCompiler => "gcc libc6-dev".to_owned(),
        Tool::WithHeaders("csmith") => "csmith libcsmith-dev".to_owned(),
        Tool::Program(name) | Tool::WithHeaders(name) => name.to_owned(),
        Tool::Libclang => {
            // Plain `libclang-dev` can be too old: on Debian 12 it is 14.
            let search = ["search", "--names-only", "^libclang-[0-9]+-dev$"];
            let listing = read(Command::new("apt-cache").args(search)).unwrap_or_default();
            let version = newest_libclang(&listing).ok_or_else(|| {
                format!("apt does not offer {tool}: install an LLVM release, and set `LIBCLANG_PATH` to its lib folder")
            })?;
            format!("libclang-{version}-dev libclang-common-{version}-dev")
        }
    };
    announce_and_run(
        &format!("apt-get install -y --no-install-recommends {packages}"),
        true,
    )
}

fn newest_libclang(listing: &str) -> Option<u32> {
    let version = |line: &str| {
        line.strip_prefix("libclang-")?
            .split_once("-dev ")?
            .0
            .parse()
            .ok()
    };
    listing
        .lines()
        .filter_map(version)
        .max()
        .filter(|newest| *newest >= OLDEST_LIBCLANG)
}

fn announce_and_run(line: &str, needs_root: bool) -> Result {
    let is_root = || read(Command::new("id").arg("-u")).is_some_and(|id| id.trim() == "0");
    let sudo = (needs_root && !is_root()).then_some("sudo");
    let words: Vec<&str> = sudo.into_iter().chain(line.split(' ')).collect();
    let mut command = Command::new(words[0]);
    command
        .args(&words[1..])
        .env("DEBIAN_FRONTEND", "noninteractive");
    eprintln!("$ {}", describe(&command));
    run(&mut command)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn picks_the_newest_libclang_that_is_new_enough() {
        let old = "libclang-9-dev - Clang library\nlibclang-14-dev - Clang library\n";
        let new = "libclang-22-dev - Clang library\nlibclang-19-dev - Clang library\n";
        assert_eq!(newest_libclang(old), None);
        assert_eq!(newest_libclang(&format!("{old}{new}")), Some(22));
    }
}

//! The public interface: what a build script calls.

#[cfg(feature = "opaque")]
mod agreement;
mod isolate;
mod out_dir;
mod outcome;
mod production;
mod render;
mod session;

use std::path::PathBuf;

#[cfg(feature = "command")]
pub(crate) use {
    isolate::{is_internal, isolate},
    production::Production,
    render::{Line, render_with},
};

pub use outcome::{Error, Output, TranslatedLibrary};

/// Translates every library of the package's `Scylla.toml`, for `include_scylla!` to include.
///
/// ```no_run
/// // In the `main` of build.rs:
/// scylla_build::build();
/// ```
///
/// # Panics
///
/// If anything cannot be translated, prints every error and unwinds, which fails the build.
/// [`Builder::build`] returns the errors instead.
pub fn build() {
    let (result, directives) = session::run(&Builder::new());
    match result {
        Ok(_) => print!("{directives}"),
        // Cargo reruns a failed script anyway, and would show the directives above the errors.
        Err(error) => {
            eprintln!("{error}");
            // Unlike `panic!`, this adds no message or backtrace that points into Scylla.
            std::panic::resume_unwind(Box::new(error));
        }
    }
}

/// A build with settings. The defaults are those of [`build`], and come from Cargo.
///
/// In a build script:
///
/// ```no_run
/// scylla_build::Builder::new().manifest("c/Scylla.toml").library("bz2").build()?;
/// # Ok::<(), scylla_build::Error>(())
/// ```
///
/// Anywhere else:
///
/// ```no_run
/// let output = scylla_build::Builder::new()
///     .manifest("Scylla.toml")
///     .out_dir("translated")
///     .cargo_directives(false)
///     .build()?;
/// for library in output.libraries() {
///     println!("{} is in {}", library.name(), library.root().display());
/// }
/// # Ok::<(), scylla_build::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use = "nothing is translated until `build` is called"]
pub struct Builder {
    manifest: Option<PathBuf>,
    out_dir: Option<PathBuf>,
    target: Option<String>,
    libraries: Vec<String>,
    cargo_directives: bool,
}

impl Builder {
    /// A builder with every default.
    pub fn new() -> Self {
        Self {
            manifest: None,
            out_dir: None,
            target: None,
            libraries: Vec::new(),
            cargo_directives: true,
        }
    }

    /// The manifest to read. The default is `Scylla.toml` beside the package's `Cargo.toml`.
    pub fn manifest(mut self, path: impl Into<PathBuf>) -> Self {
        self.manifest = Some(path.into());
        self
    }

    /// Where to write a folder of Rust for each library. The default is `$OUT_DIR/scylla`.
    ///
    /// Each manifest needs a folder of its own: a build removes the libraries that its manifest
    /// does not name, and any other `.rs` file in a library's folder. It is an error if that folder
    /// holds Rust before the first build.
    pub fn out_dir(mut self, path: impl Into<PathBuf>) -> Self {
        self.out_dir = Some(path.into());
        self
    }

    /// The Rust target triple, which decides the sizes and layout of C's types. The default is
    /// Cargo's target, or this machine outside a build script.
    pub fn target(mut self, triple: impl Into<String>) -> Self {
        self.target = Some(triple.into());
        self
    }

    /// Selects a library; call it again for more. The default is all in the manifest.
    pub fn library(mut self, name: impl Into<String>) -> Self {
        self.libraries.push(name.into());
        self
    }

    /// Whether to act as a build script: print the `cargo::` lines that rebuilds, warnings and
    /// `include_scylla!` depend on, and check the package's dependencies. The default is `true`.
    pub fn cargo_directives(mut self, enabled: bool) -> Self {
        self.cargo_directives = enabled;
        self
    }

    /// Translates the selected libraries.
    ///
    /// # Errors
    ///
    /// Returns all the errors of the manifest and of every selected library. No Rust is then left
    /// for any of them, not even from an earlier build.
    pub fn build(&self) -> Result<Output, Error> {
        let (result, directives) = session::run(self);
        if self.cargo_directives {
            print!("{directives}");
        }
        result
    }
}

impl Default for Builder {
    fn default() -> Self {
        Self::new()
    }
}

//! The command line. The doc comments are the text of `--help`.

use std::io;
use std::path::PathBuf;

use clap::builder::{PathBufValueParser, TypedValueParser};
use clap::{Args, ColorChoice, Parser, ValueEnum};

const EXIT_CODES: &str = "\
Exit codes:
  0  all is well
  1  the C is refused, its translation differs from it, or a frozen copy or a saved API is stale
  2  the arguments, the crate, the tools or the standard output are unusable
  3  a bug in Scylla";

#[derive(Parser)]
#[command(name = "cargo", bin_name = "cargo")]
pub enum Cargo {
    Scylla(Arguments),
}

/// Translates unmodified C to safe Rust
#[derive(Args)]
#[command(version, after_help = EXIT_CODES, arg_required_else_help = true)]
pub struct Arguments {
    #[command(subcommand)]
    pub subcommand: Subcommand,
    /// The crate's Cargo.toml [default: the closest one]
    #[arg(long, global = true, value_name = "PATH", value_parser = absolute(), display_order = 90)]
    pub manifest_path: Option<PathBuf>,
    /// With `json`, each line of the standard output is one object
    #[arg(
        long,
        global = true,
        value_name = "FORMAT",
        default_value = "human",
        display_order = 91
    )]
    pub message_format: Format,
    /// `auto` colours a terminal, unless NO_COLOR is set
    #[arg(
        long,
        global = true,
        value_name = "WHEN",
        default_value = "auto",
        display_order = 92
    )]
    pub color: ColorChoice,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Format {
    Human,
    Json,
}

#[derive(clap::Subcommand)]
pub enum Subcommand {
    /// Set up this crate to translate a folder of C or a compile_commands.json
    Init(Init),
    /// Translate without compiling, and show what is Rust, what is C and why
    Check(Check),
    /// Show a function's Rust, and why each of its pointers has its form
    Explain(Explain),
    /// Run the C and its translation on generated inputs, and compare them
    Verify(Verify),
    /// Print the public signatures, or compare them with a saved copy
    Api(Api),
    /// Save the translation in the crate, so that building it needs no libclang
    Freeze(Freeze),
    /// Make the translation ordinary modules of the crate, and remove Scylla from it
    Eject(Eject),
    /// Print the JSON Schema of Scylla.toml
    Schema,
}

impl Subcommand {
    pub fn name(&self) -> &'static str {
        match self {
            Self::Init(_) => "init",
            Self::Check(_) => "check",
            Self::Explain(_) => "explain",
            Self::Verify(_) => "verify",
            Self::Api(_) => "api",
            Self::Freeze(_) => "freeze",
            Self::Eject(_) => "eject",
            Self::Schema => "schema",
        }
    }

    pub fn is_dry_run(&self) -> bool {
        matches!(
            self,
            Self::Init(Init { dry_run: true, .. })
                | Self::Api(Api { save: false, .. })
                | Self::Freeze(Freeze { check: true, .. })
                | Self::Eject(Eject { dry_run: true, .. })
        )
    }
}

#[derive(Args)]
pub struct Init {
    /// A folder of C, or a compile_commands.json
    #[arg(value_parser = absolute())]
    pub input: PathBuf,
    /// The library's name, which is that of its Rust module [default: the folder's, or the crate's]
    #[arg(long)]
    pub name: Option<String>,
    /// Depend on Scylla in this git repository [default: where this command came from]
    #[arg(long, value_name = "URL", conflicts_with = "path")]
    pub git: Option<String>,
    /// Depend on Scylla in this checkout
    #[arg(long, value_name = "FOLDER", value_parser = absolute())]
    pub path: Option<PathBuf>,
    /// Say what would change, and change nothing
    #[arg(long)]
    pub dry_run: bool,
}

#[derive(Args)]
pub struct Check {
    /// Also write a page with each C function beside its Rust
    #[arg(long, value_name = "FILE", value_parser = absolute())]
    pub html: Option<PathBuf>,
    #[command(flatten)]
    pub selection: Selection,
}

#[derive(Args)]
pub struct Explain {
    /// The function's name in the C
    pub function: String,
    #[command(flatten)]
    pub selection: Selection,
}

#[derive(Args)]
pub struct Verify {
    /// Public functions, as names or globs [default: all]
    #[arg(value_name = "FUNCTION")]
    pub functions: Vec<glob::Pattern>,
    /// How many inputs to give each function
    #[arg(long, default_value_t = 100, value_parser = clap::value_parser!(u32).range(1..))]
    pub cases: u32,
    /// The same seed gives the same inputs
    #[arg(long, default_value_t = 0)]
    pub seed: u64,
    #[command(flatten)]
    pub selection: Selection,
}

#[derive(Args)]
pub struct Api {
    /// Write them to a file for each library
    #[arg(long, group = "copy")]
    pub save: bool,
    /// Show how they differ from the saved ones, and fail if they do
    #[arg(long, group = "copy")]
    pub check: bool,
    /// Where they are saved [default: scylla-api beside Scylla.toml]
    #[arg(long, value_name = "FOLDER", value_parser = absolute(), requires = "copy")]
    pub folder: Option<PathBuf>,
    #[command(flatten)]
    pub selection: Selection,
}

#[derive(Args)]
pub struct Freeze {
    /// Write nothing, and fail unless every copy is what would be written now
    #[arg(long)]
    pub check: bool,
    #[command(flatten)]
    pub selection: Selection,
}

#[derive(Args)]
pub struct Eject {
    /// Say what would change, and change nothing
    #[arg(long)]
    pub dry_run: bool,
    #[command(flatten)]
    pub build: Build,
}

#[derive(Args)]
pub struct Selection {
    /// Only this library; repeat it for more
    #[arg(long = "library", value_name = "NAME")]
    pub libraries: Vec<String>,
    #[command(flatten)]
    pub build: Build,
}

/// What Cargo would tell the build script.
#[derive(Args, Default)]
pub struct Build {
    /// The manifest that build.rs names [default: Scylla.toml beside Cargo.toml]
    #[arg(long, value_name = "PATH", value_parser = absolute())]
    pub scylla_toml: Option<PathBuf>,
    /// The target triple [default: Cargo's `build.target`, or this machine's]
    #[arg(long, value_name = "TRIPLE")]
    pub target: Option<String>,
    /// Features to turn on, separated by commas or spaces
    #[arg(long, short = 'F')]
    pub features: Vec<String>,
    /// Turn on every feature
    #[arg(long)]
    pub all_features: bool,
    /// Leave the default features off
    #[arg(long)]
    pub no_default_features: bool,
}

/// The command moves to the crate's folder, where a relative path would mean something else.
fn absolute() -> impl TypedValueParser<Value = PathBuf> {
    PathBufValueParser::new().try_map(|path| -> io::Result<_> { std::path::absolute(path) })
}

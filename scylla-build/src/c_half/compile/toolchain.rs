//! The C compiler that the cc crate would use, and what its flags mean for the translator.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use crate::c_half::Destination;
use crate::cargo::{configuration, environment};
use crate::clang::LENIENT_ARGUMENTS;
use crate::diagnostic::Diagnostic;
use crate::library::{Library, Source};

/// Flags that change what C means, and that GCC and clang take alike, by how they start.
const MEANINGFUL: [&str; 13] = [
    "-D",
    "-U",
    "-I",
    "-iquote",
    "-isystem",
    "-idirafter",
    "-include",
    "-imacros",
    "-isysroot",
    "--sysroot",
    "--include",
    "--imacros",
    "-std=",
];

/// More of them, which follow `-f` or `-fno-`.
const DIALECTS: [&str; 11] = [
    "signed-char",
    "unsigned-char",
    "short-enums",
    "short-wchar",
    "pack-struct",
    "wrapv",
    "strict-overflow",
    "ms-extensions",
    "gnu89-inline",
    "freestanding",
    "hosted",
];

pub struct Toolchain {
    build: cc::Build,
    compiler: cc::Tool,
    library: String,
    /// Flags that the translator has to be given too. They are expected among each source's.
    pub meaningful: Vec<String>,
    /// Flags that say what the processor can do. A program means the same with and without them,
    /// unless it asks.
    pub processor: Vec<String>,
    others: Vec<OsString>,
    /// Ours, which override all others.
    last: Vec<&'static str>,
}

impl Toolchain {
    pub fn find(library: &Library, destination: Destination) -> Result<Toolchain, Diagnostic> {
        let unusable = |error| unusable(&library.name, error);
        let (mut build, target) =
            configure(library.target.as_deref(), destination.folder).map_err(unusable)?;
        // cc tells Cargo of each variable that it, the compiler or the archiver reads.
        build.cargo_metadata(destination.is_build_script);
        let compiler = (build.try_get_compiler()).map_err(|it| unusable(it.to_string()))?;
        if compiler.is_like_msvc() {
            return Err(unusable("Microsoft's compiler is not supported".into()));
        }
        // Rust rounds each operation by itself, to its own type, so the C must too.
        let mut last = vec![
            "-fno-fast-math",
            "-fno-unsafe-math-optimizations",
            "-fno-finite-math-only",
            "-ffp-contract=off",
        ];
        let is_bare = target.ends_with("-none") || target.ends_with("-uefi");
        if (target.starts_with("x86_64") || target.starts_with("i686")) && !is_bare {
            last.extend(["-msse2", "-mfpmath=sse"]);
        }
        // As for libclang, this keeps the `./` in `__FILE__`.
        let plain_paths = "-fno-file-reproducible";
        if compiler.is_like_clang() && build.is_flag_supported(plain_paths).unwrap_or(false) {
            last.push(plain_paths);
        }
        let mut toolchain = Toolchain {
            build,
            compiler,
            library: library.name.clone(),
            meaningful: Vec::new(),
            processor: Vec::new(),
            others: Vec::new(),
            last,
        };
        let command = toolchain.compiler.to_command();
        toolchain.sort(command.get_args().map(OsString::from).collect());
        Ok(toolchain)
    }

    fn sort(&mut self, arguments: Vec<OsString>) {
        let mut arguments = arguments.into_iter();
        while let Some(argument) = arguments.next() {
            let flag = argument.to_str().unwrap_or_default();
            let dialect = flag.strip_prefix("-fno-").or(flag.strip_prefix("-f"));
            let dialect = dialect.and_then(|it| it.split('=').next());
            if let Some(list) = flag
                .strip_prefix("-Wp,-")
                .filter(|it| it.starts_with(['D', 'U', 'I', 'i']))
            {
                self.sort(format!("-{list}").split(',').map(OsString::from).collect());
            } else if let Some(words) = flag.strip_prefix('@').and_then(response_file) {
                self.sort(words);
            } else if MEANINGFUL.iter().any(|it| flag.starts_with(it))
                || dialect.is_some_and(|it| DIALECTS.contains(&it))
                || ["-ansi", "-pthread"].contains(&flag)
            {
                let operand = MEANINGFUL
                    .contains(&flag)
                    .then(|| arguments.next())
                    .flatten();
                self.meaningful.push(flag.into());
                (self.meaningful).extend(operand.map(|it| it.to_string_lossy().into_owned()));
            } else if let Some(map) = flag.strip_prefix("-ffile-prefix-map=") {
                // `__FILE__` is the translator's to decide.
                self.others.push(format!("-fdebug-prefix-map={map}").into());
            } else if flag.starts_with("-X") || flag == "-mllvm" {
                self.others.push(argument);
                self.others.extend(arguments.next());
            } else if !flag.starts_with("-fmacro-prefix-map=") {
                let is_default =
                    ["-m32", "-m64"].contains(&flag) || flag.ends_with("frame-pointer");
                (self.processor)
                    .extend((flag.starts_with("-m") && !is_default).then(|| flag.into()));
                self.others.push(argument);
            }
        }
    }

    pub fn name(&self) -> impl std::fmt::Display {
        self.compiler.path().display()
    }

    fn command(&self, source: &Source, is_wanted: &dyn Fn(&str) -> bool) -> Command {
        let model = self.compiler.to_command();
        let mut command = Command::new(model.get_program());
        command.envs(self.compiler.get_envs());
        // Warnings are the author's concern. This one alone has to stop the build.
        let is_about_warnings =
            |flag: &str| ["-w", "-pedantic-errors"].contains(&flag) || flag.starts_with("-Werror");
        let is_kept = |flag: &str| is_wanted(flag) && !is_about_warnings(flag);
        command.args(
            self.others
                .iter()
                .filter(|it| it.to_str().is_none_or(is_kept)),
        );
        command
            .args(LENIENT_ARGUMENTS)
            .arg("-Wno-builtin-macro-redefined");
        // GCC takes a builtin that only clang has for a function that nobody declared.
        let is_c89 = |it: &String| {
            it == "-ansi" || it.starts_with("-std=") && (it.ends_with("89") || it.ends_with("90"))
        };
        if !source.flags.iter().any(is_c89) {
            command.arg("-Werror=implicit-function-declaration");
        }
        command.args(source.flags.iter().filter(|it| !is_about_warnings(it)));
        command.args(&self.last).arg(&source.path);
        command
    }

    fn run(&self, command: &mut Command) -> Result<Output, Diagnostic> {
        (command.output()).map_err(|it| unusable(&self.library, format!("{}: {it}", self.name())))
    }

    pub fn compile(&self, source: &Source, object: &Path) -> Result<Output, Diagnostic> {
        self.run(
            self.command(source, &|_| true)
                .arg("-c")
                .arg("-o")
                .arg(object),
        )
    }

    /// Leaves out what the C may do without: optimisation, and extensions of the processor.
    pub fn preprocess(&self, source: &Source) -> Result<Output, Diagnostic> {
        let is_extension = |flag: &str| {
            self.processor.iter().any(|it| it == flag)
                && !flag.contains('=')
                && !flag.starts_with("-mno-")
        };
        self.run(
            self.command(source, &|it| !is_extension(it))
                .args(["-O0", "-E"]),
        )
    }

    pub fn archive(&self, objects: &[PathBuf], name: &str) -> Result<(), Diagnostic> {
        let archived = self.build.clone().objects(objects).try_compile(name);
        archived.map_err(|it| unusable(&self.library, it.to_string()))
    }
}

fn response_file(path: &str) -> Option<Vec<OsString>> {
    let words = shlex::split(&std::fs::read_to_string(path).ok()?)?;
    let is_flat = words.iter().all(|it| !it.starts_with('@'));
    is_flat.then(|| words.into_iter().map(OsString::from).collect())
}

fn unusable(library: &str, error: String) -> Diagnostic {
    Diagnostic::error(
        format!("library `{library}` keeps functions in C, and the C compiler cannot be run"),
        "install GCC or Clang, or name one in the environment variable `CC`",
    )
    .note(error)
}

/// Also gives the target.
fn configure(target: Option<&str>, folder: &Path) -> Result<(cc::Build, String), String> {
    let host = configuration::host()?;
    let target = target.unwrap_or(&host);
    let mut build = cc::Build::new();
    build.host(&host).target(target).out_dir(folder);
    build
        .cargo_metadata(false)
        .cargo_warnings(false)
        .warnings(false);
    if environment::var("OPT_LEVEL").is_none() {
        build.opt_level(2).debug(false);
    }
    Ok((build, target.to_owned()))
}

/// The compiler that functions which stay C would get.
#[cfg(feature = "command")]
pub fn c_compiler(target: &str, folder: &Path) -> Result<cc::Tool, String> {
    let compiler = configure(Some(target), folder)?.0.try_get_compiler();
    compiler.map_err(|error| error.to_string())
}

//! The translator by itself. The harness is built as a build script is: without optimisation.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use super::cost::{self, Cost};
use crate::bench::find_clang;
use crate::translation::{self, WORKER_COMMAND};
use crate::{Result, tests_folder};

/// Every function with external linkage is public.
const BZIP2_MANIFEST: &str = "[library.rust]\nsources = ['*/*.c']\ndefines.BZ_NO_STDIO = true\n\
                              functions.bz_internal_error.rust = 'crate::internal_error'\n";

pub fn run(folder: &Path, rounds: u32) -> Result {
    let workload = scylla_build::Builder::new()
        .manifest(tests_folder().join("workloads/Scylla.toml"))
        .library("bzip2_compress")
        .out_dir(folder.join("workload"))
        .cargo_directives(false)
        .build()?;
    let mut sources = workload.libraries()[0].c_sources().to_vec();
    sources.retain(|path| !path.starts_with(tests_folder()));
    let bzip2 = [copies(folder, &sources, 1)?, copies(folder, &sources, 10)?];

    let clang = find_clang()?;
    let labels = [&format!("{clang} -O3 -c"), "Scylla"];
    cost::print_table("bzip2", rounds, labels, |row| {
        let mut compiler = Command::new(&clang);
        compiler.args(["-O3", "-c", "-DBZ_NO_STDIO"]).args(&sources);
        match row {
            0 => cost::of(compiler.current_dir(folder)),
            _ => translate(&bzip2[0]),
        }
    })?;
    let labels = ["bzip2", "ten copies in one library"];
    cost::print_table("more functions", rounds, labels, |row| {
        translate(&bzip2[row])
    })?;
    let functions = [
        long_function(folder, 2_000)?,
        long_function(folder, 20_000)?,
    ];
    let labels = ["2,000 lines", "20,000 lines"];
    cost::print_table("a longer function", rounds, labels, |row| {
        translate(&functions[row])
    })
}

fn translate(project: &Path) -> Result<Cost> {
    let mut command = Command::new(env::current_exe()?);
    command.args([WORKER_COMMAND, "Scylla.toml", "rust", "."]);
    // Its warnings are about the C.
    let cost = cost::of(
        command
            .current_dir(project)
            .stderr(std::process::Stdio::null()),
    )?;
    translation::reply_in(project)??;
    Ok(cost)
}

/// A project of several bzip2s, each with its own prefix.
fn copies(folder: &Path, sources: &[PathBuf], count: u32) -> Result<PathBuf> {
    let project = folder.join(format!("bzip2-{count}"));
    let headers = ["bzlib.h", "bzlib_private.h"].map(|name| sources[0].with_file_name(name));
    for copy in 0..count {
        let folder = project.join(copy.to_string());
        fs::create_dir_all(&folder)?;
        for path in sources.iter().chain(&headers) {
            let text = fs::read_to_string(path)?.replace("BZ2_", &format!("BZ2_{copy}_"));
            fs::write(folder.join(path.file_name().unwrap_or_default()), text)?;
        }
    }
    fs::write(project.join("Scylla.toml"), BZIP2_MANIFEST)?;
    Ok(project)
}

fn long_function(folder: &Path, lines: usize) -> Result<PathBuf> {
    let project = folder.join(format!("lines-{lines}"));
    fs::create_dir_all(&project)?;
    fs::write(
        project.join("Scylla.toml"),
        "[library.rust]\nsources = ['long.c']\n",
    )?;
    let body = crate::long_c::statements(lines);
    let c = format!(
        "#include <stdint.h>\nuint32_t mix(uint32_t s, uint32_t r) {{\n{body}return r;\n}}"
    );
    fs::write(project.join("long.c"), c)?;
    Ok(project)
}

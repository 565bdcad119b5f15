//! Programs from Csmith, whose result is a checksum of their globals.

use std::path::PathBuf;
use std::process::Command;
use std::{env, fs};

use super::census::Census;
use super::sample::Sample;
use super::source::Piece;
use crate::{Result, process, target_folder};

const ENTRY: &str = "uint64_t run(uint32_t seed) { return seed == 0 ? csmith_main(1, 0) : 0; }";

pub fn program(number: u64) -> Result<Sample> {
    let text = generated(number)?;
    let (_, items) = text
        .split_once("#include \"csmith.h\"")
        .ok_or("Csmith's program does not include csmith.h")?;
    let head = format!("#include {:?}\n#define main csmith_main", header()?);
    let whole = Piece::around(head, pieces(&mut items.lines()), ENTRY);
    Ok(Sample::new(
        vec![("csmith.c".to_owned(), whole)],
        Vec::new(),
        Census::default(),
    ))
}

/// Kept, because generating a program takes longer than translating it.
fn generated(number: u64) -> Result<String> {
    let path = target_folder().join(format!("csmith/seed_{number}.c"));
    if !path.is_file() {
        // Csmith leaves a file where it runs, and reads it back.
        let private = path.with_extension(std::process::id().to_string());
        fs::create_dir_all(&private)?;
        let mut command = Command::new("csmith");
        command.args(["--seed", &number.to_string()]);
        let text = process::output(command.current_dir(&private))?;
        fs::write(private.join("whole.c"), text)?;
        fs::rename(private.join("whole.c"), &path)?;
        fs::remove_dir_all(private)?;
    }
    Ok(fs::read_to_string(path)?)
}

/// Packagers call its folder `csmith` or `csmith-<version>`, off the compiler's search path.
fn header() -> Result<PathBuf> {
    let path = env::var_os("PATH").unwrap_or_default();
    let includes = env::split_paths(&path).filter_map(|it| it.join("../include").read_dir().ok());
    let mut candidates = includes.flatten().flatten().map(|it| it.path());
    let found = candidates.find_map(|it| it.join("csmith.h").canonicalize().ok());
    Ok(found.ok_or("csmith.h is missing: `cargo xtask fuzz csmith` installs it")?)
}

/// The pieces up to the end of a block. Csmith puts each statement and brace on a line of its own.
fn pieces<'a>(lines: &mut impl Iterator<Item = &'a str>) -> Vec<Piece> {
    let mut all: Vec<Piece> = Vec::new();
    let mut head = String::new();
    while let Some(line) = lines.next().map(str::trim) {
        if line.starts_with('}') {
            break;
        }
        head = head + line + "\n";
        if line.starts_with('{') || line.ends_with('{') {
            let (head, inside) = (std::mem::take(&mut head), pieces(lines));
            match all.last_mut() {
                Some(choice) if head.starts_with("else") => {
                    let then = std::mem::replace(&mut choice.inside, inside);
                    let then = Piece::around("", then, format!("}}\n{head}"));
                    choice.inside.insert(0, then);
                }
                _ if line.starts_with("struct") || line.starts_with("union") => {
                    all.push(Piece::around(head, inside, "};"))
                }
                _ => all.push(Piece::around(head, inside, "}")),
            }
        } else if line.starts_with('#') || line.contains(';') && !line.starts_with("for (") {
            all.push(Piece::line(std::mem::take(&mut head)));
        }
    }
    all
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_statement_is_one_piece_with_its_label_and_its_else() {
        let text = "struct S {\nint f;\n};\nint f(void)\n{ /* 0 */\nagain:\nfor (;;)\na++;\n\
                    if (a)\n{ /* 1 */\nb++;\n}\nelse\n{ /* 2 */\nc++;\n}\n}\n";
        let whole = Piece::around("", pieces(&mut text.lines()), "");
        assert_eq!(whole.to_string().replace("  ", ""), text);
        assert_eq!((whole.inside.len(), whole.inside[1].inside.len()), (2, 2));
    }
}

//! Lays out `use` declarations, and orders them by the version sort of the Rust style guide.

use super::area::{Area, MAX_WIDTH};
use super::list::filled;

/// Part of a name. Underscores sort first, and numbers by their value.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Chunk {
    Underscore,
    /// How many significant digits there are, and the digits.
    Number(usize, String),
    Letters(String),
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct Segment(u8, Vec<Chunk>);

const NAME_RANK: u8 = 3;
const LIST_RANK: u8 = 5;

fn segment(name: &str) -> Segment {
    let rank = match name {
        "self" => 0,
        "super" => 1,
        "crate" => 2,
        "*" => 4,
        _ => NAME_RANK,
    };
    let same_chunk =
        |a: &u8, b: &u8| *a != b'_' && *b != b'_' && a.is_ascii_digit() == b.is_ascii_digit();
    let chunk = |bytes: &[u8]| {
        let text = String::from_utf8_lossy(bytes);
        match bytes[0] {
            b'_' => Chunk::Underscore,
            b'0'..=b'9' => {
                let digits = text.trim_start_matches('0');
                Chunk::Number(digits.len(), digits.to_owned())
            }
            _ => Chunk::Letters(text.into_owned()),
        }
    };
    let original = name.split(' ').next().unwrap_or(name);
    Segment(
        rank,
        original
            .as_bytes()
            .chunk_by(same_chunk)
            .map(chunk)
            .collect(),
    )
}

fn segments(path: &str) -> Vec<Segment> {
    path.split("::").map(segment).collect()
}

fn sorted(names: &[String]) -> Vec<String> {
    let mut names = names.to_vec();
    names.sort_by_cached_key(|name| (segments(name), name.clone()));
    names.dedup();
    names
}

/// The key by which adjacent declarations are ordered.
pub fn order(path: &str, names: &[String]) -> Vec<Segment> {
    let names = sorted(names);
    let mut key = segments(path);
    if names.len() != 1 {
        key.push(Segment(LIST_RANK, Vec::new()));
    }
    key.extend(names.iter().flat_map(|name| segments(name)));
    key
}

pub fn declaration(visibility: &str, path: &str, names: &[String], indent: usize) -> String {
    let names = sorted(names);
    let head = format!("{visibility}use {path}");
    match names.as_slice() {
        [name] if name == "self" => return format!("{head};"),
        [name] => return format!("{head}::{name};"),
        _ => {}
    }
    let one_line = format!("{head}::{{{}}};", names.join(", "));
    // rustfmt leaves two columns spare here.
    if indent + one_line.len() + 2 <= MAX_WIDTH {
        return one_line;
    }
    let line = Area::line(indent);
    let nested = line.nested().before(1).unwrap_or(line);
    let names = filled(&names, nested);
    format!(
        "{head}::{{{}{names},{}}};",
        nested.newline(),
        line.newline()
    )
}

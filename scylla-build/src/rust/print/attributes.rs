//! Lays out attributes.

use super::area::{Area, MAX_WIDTH, TAB, newline};
use super::list::{FILLED_ITEM_WIDTH, filled};
use super::tokens;
use crate::rust::tree::Attribute;

/// The most that an attribute's arguments may take and stay on one line.
const ATTRIBUTE_WIDTH: usize = 70;

/// Whole lines. `sigil` is `#` or `#!`.
pub fn lines(sigil: &str, attribute: &Attribute, indent: usize) -> String {
    let start = format!("{}{sigil}[", " ".repeat(indent));
    let one_line = format!("{start}{}]", unbroken(attribute));
    let (name, arguments) = match attribute {
        Attribute::List(name, arguments) if *name != "unsafe" => (*name, arguments),
        _ => return one_line + "\n",
    };
    let texts: Vec<String> = arguments.iter().map(unbroken).collect();
    let joined = texts.join(", ");
    let is_derive = name == "derive";
    let unlimited = is_derive || texts.len() == 1;
    let spare = if is_derive { TAB } else { 1 };
    if one_line.len() + spare <= MAX_WIDTH && (unlimited || joined.len() <= ATTRIBUTE_WIDTH) {
        return one_line + "\n";
    }
    let (inner, outer) = (newline(indent + TAB), newline(indent));
    if is_derive && indent + TAB + joined.len() <= MAX_WIDTH {
        return format!("{start}{name}({inner}{joined},{outer})]\n");
    }
    let is_short = |argument: &Attribute| match argument {
        Attribute::Word(word) => word.len() <= FILLED_ITEM_WIDTH && !word.contains("::"),
        _ => false,
    };
    let broken = match Area::line(indent + TAB).before(1) {
        Some(line) if !is_derive && arguments.iter().all(is_short) => filled(&texts, line),
        _ => texts.join(&format!(",{inner}")),
    };
    let comma = if is_derive { "," } else { "" };
    format!("{start}{name}({inner}{broken}{comma}{outer})]\n")
}

fn unbroken(attribute: &Attribute) -> String {
    match attribute {
        Attribute::Word(word) => word.clone(),
        Attribute::List(name, arguments) => {
            let arguments: Vec<String> = arguments.iter().map(unbroken).collect();
            format!("{name}({})", arguments.join(", "))
        }
        Attribute::Setting(name, text) => format!("{name} = {}", tokens::string(text)),
    }
}

//! Prints the tree as rustfmt would lay it out, with its default settings and the 2024 style.
//!
//! `build` turns code into `Node`s, which settles every token, parentheses included. `layout` then
//! chooses only white space, and commas and braces that change nothing, so a mistake there cannot
//! change what the code means.

mod area;
mod attributes;
mod build;
mod chain;
mod closure;
mod control;
mod fill;
mod functions;
mod imports;
mod items;
mod layout;
mod list;
mod node;
mod precedence;
mod prose;
mod statements;
mod tokens;

use super::tree::File;

pub fn print(file: &File) -> String {
    let lines = |lines: Vec<String>| lines.into_iter().map(|line| line + "\n").collect();
    let inner = |attribute| attributes::lines("#!", attribute, 0);
    let mut sections: Vec<String> = vec![
        lines(prose::comment(&file.header)),
        lines(prose::module_docs(&file.docs)),
        file.attributes.iter().map(inner).collect(),
        items::items(&file.items, 0),
    ];
    sections.retain(|section| !section.is_empty());
    if sections.is_empty() {
        return "\n".to_owned();
    }
    sections.join("\n")
}

#[cfg(test)]
mod tests;

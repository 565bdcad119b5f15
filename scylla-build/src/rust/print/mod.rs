//! Prints the tree as rustfmt would lay it out, with its default settings and the 2024 style.
//!
//! `build` turns code into `Node`s, which settles every token, parentheses included. `layout` then
//! chooses only the white space, so a mistake there cannot change what the code means.

mod build;
mod chain;
mod control;
mod fill;
mod imports;
mod items;
mod layout;
mod list;
mod node;
mod precedence;
mod prose;
mod shape;
mod tokens;

use super::tree::File;

pub fn print(file: &File) -> String {
    let (mut header, mut attributes) = (String::new(), String::new());
    for line in prose::comment(&file.header) {
        header += &(line + "\n");
    }
    for attribute in &file.attributes {
        attributes += &items::attribute("#!", attribute, 0);
    }
    let mut sections = vec![header, attributes, items::items(&file.items, 0)];
    sections.retain(|section| !section.is_empty());
    if sections.is_empty() {
        return "\n".to_owned();
    }
    sections.join("\n")
}

#[cfg(test)]
mod tests;

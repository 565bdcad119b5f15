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
mod prose;
mod shape;
mod tokens;

use super::tree::File;

pub fn print(file: &File) -> String {
    let header = prose::comment(&file.header)
        .into_iter()
        .map(|line| line + "\n");
    let attributes = file
        .attributes
        .iter()
        .map(|attribute| items::attribute("#!", attribute, 0));
    let mut sections: Vec<String> = vec![
        header.collect(),
        attributes.collect(),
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

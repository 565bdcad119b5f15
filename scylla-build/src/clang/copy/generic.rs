//! Works out which association a `_Generic` selects, which libclang does not say.

use clang_sys::*;

use super::{Copier, printed};
use crate::clang::cursor::{Cursor, Type};

/// A type in a form that can be compared: its base, then a `*` for each pointer, each followed by
/// its qualifiers. The outermost qualifiers come last. A base whose declaration is known ends in `#`
/// and its key, and that of an enum starts with its integer type.
type Words = Vec<String>;

const QUALIFIERS: [&str; 3] = ["const", "restrict", "volatile"];

impl<'u> Copier<'u, '_> {
    pub(super) fn selected_association(&mut self, selection: Cursor<'u>) -> Option<Cursor<'u>> {
        let children = selection.children();
        let (controlling, associations) = children.split_first()?;
        let result = selection.ty().canonical().key();
        let fits = |association: &&Cursor| association.ty().canonical().key() == result;
        if let [only] = associations.iter().filter(fits).collect::<Vec<_>>()[..] {
            return Some(*only);
        }

        let text = self
            .scope
            .printed
            .contents(selection, "_Generic")?
            .to_owned();
        let parts = printed::split(&text, b',');
        if parts.len() != children.len() {
            return None;
        }
        let mut wanted = words_of(controlling.ty().canonical(), true)?;
        while wanted
            .last()
            .is_some_and(|word| QUALIFIERS.contains(&word.as_str()))
        {
            wanted.pop();
        }
        let mut default = None;
        for (part, association) in parts[1..].iter().zip(associations) {
            match printed::split(part, b':')[0] {
                "default" => default = Some(association),
                name if are_compatible(&self.words_of_name(name)?, &wanted) => {
                    return Some(association).filter(fits).copied();
                }
                _ => {}
            }
        }
        default.filter(fits).copied()
    }

    /// Reads a type as clang prints it, unless it has an array or function in it.
    fn words_of_name(&self, name: &str) -> Option<Words> {
        if name.contains(['(', '[']) {
            return None;
        }
        let mut words = Words::new();
        for (level, part) in name.split('*').enumerate() {
            let (qualifiers, base): (Vec<_>, Vec<_>) = part
                .split_whitespace()
                .partition(|word| QUALIFIERS.contains(word));
            if level > 0 {
                words.push("*".into());
            } else {
                let base = base.join(" ");
                let mut typedefs = self
                    .scope
                    .typedefs
                    .iter()
                    .rev()
                    .chain(&self.index().typedefs);
                words = match typedefs.find(|typedef| typedef.name() == base) {
                    Some(typedef) => words_of(typedef.typedef_target().canonical(), false)?,
                    None if base.starts_with("enum ") => return None,
                    None if self.may_name_two_types(&base) => return None,
                    None if base == "bool" => vec!["_Bool".into()],
                    // The compiler's own typedefs are in no file.
                    None if base == "__int128_t" => vec!["__int128".into()],
                    None if base == "__uint128_t" => vec!["unsigned __int128".into()],
                    None if base.starts_with("__") && base != "__int128" => return None,
                    None => vec![base],
                };
            }
            qualify(&mut words, &qualifiers);
        }
        Some(words)
    }

    fn may_name_two_types(&self, base: &str) -> bool {
        let tag = base.split_once(' ').map_or("", |(_, tag)| tag);
        let local = self.scope.tags.iter().filter(|it| *it == tag).count();
        !tag.is_empty() && local + usize::from(self.index().tags.contains_key(tag)) > 1
    }
}

/// An enum is compatible with its integer type, but not with another enum.
fn are_compatible(one: &Words, other: &Words) -> bool {
    let is_stem_of = |stem: &str, base: &str| base.split('#').next() == Some(stem);
    let (first, second) = (&one[0], &other[0]);
    one[1..] == other[1..]
        && (first == second || is_stem_of(first, second) || is_stem_of(second, first))
}

fn words_of(ty: Type, decays: bool) -> Option<Words> {
    let spelling = ty.spelling();
    let own = [("const", ty.is_const()), ("volatile", ty.is_volatile())];
    let mut own: Vec<_> = own.iter().filter(|it| it.1).map(|it| it.0).collect();
    let mut words = match ty.kind() {
        CXType_Pointer => words_of(ty.pointee(), false)?,
        CXType_ConstantArray | CXType_IncompleteArray
            if decays && !spelling.contains("restrict") =>
        {
            // A canonical array has the qualifiers of its elements.
            let mut words = words_of(ty.element(), false)?;
            qualify(&mut words, &own);
            words.push("*".into());
            return Some(words);
        }
        CXType_Enum => words_of(ty.declaration().enum_integer().canonical(), false)?,
        _ if spelling.contains(['(', '[']) => return None,
        CXType_Bool => vec!["_Bool".into()],
        _ => {
            let base: Vec<_> = spelling
                .split(' ')
                .filter(|word| !QUALIFIERS.contains(word))
                .collect();
            vec![base.join(" ")]
        }
    };
    match ty.kind() {
        CXType_Pointer => {
            words.push("*".into());
            own.extend(spelling.ends_with("restrict").then_some("restrict"));
        }
        CXType_Enum | CXType_Record => words[0] += &format!("#{}", ty.declaration().key()),
        _ => {}
    }
    qualify(&mut words, &own);
    Some(words)
}

/// Gives the outermost level the qualifiers among `added`, keeping them sorted and distinct.
fn qualify(words: &mut Words, added: &[&str]) {
    let level = words
        .iter()
        .rposition(|word| !QUALIFIERS.contains(&word.as_str()));
    let present = words.split_off(level.map_or(0, |level| level + 1));
    for qualifier in QUALIFIERS {
        if added.contains(&qualifier) || present.iter().any(|word| word == qualifier) {
            words.push(qualifier.into());
        }
    }
}

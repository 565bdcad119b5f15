//! Gives each source of a library the flags that it is compiled with.

use std::path::PathBuf;

use super::paths::{Kind, Resolver};
use super::schema::{FileTable, LibraryTable, Options};
use crate::diagnostic::Diagnostic;
use crate::files::identity;
use crate::library::Source;

/// [`Options`] with their paths resolved.
struct Flags {
    include: Vec<String>,
    others: Vec<String>,
}

/// `None` means that `errors` gained one.
pub fn sources(
    table: &LibraryTable,
    from_environment: &[String],
    resolver: &mut Resolver<'_>,
    errors: &mut Vec<Diagnostic>,
) -> Option<Vec<Source>> {
    let paths = resolver.resolve_all(&table.sources, Kind::File, errors);
    let shared = flags(&table.options, resolver, errors);
    let paths = paths?;
    let identities: Vec<PathBuf> = paths.iter().map(|path| identity(path)).collect();
    let tables: Vec<_> = (table.files.iter())
        .map(|table| {
            let matched = matched(table, &identities, resolver, errors);
            matched.zip(flags(&table.options, resolver, errors))
        })
        .collect();
    let (shared, tables) = (shared?, tables.into_iter().collect::<Option<Vec<_>>>()?);

    let source = |(path, identity): (PathBuf, &PathBuf)| {
        let own = tables.iter().filter(|(files, _)| files.contains(identity));
        // A file's own settings win: the first folder that has a header does, and the last macro.
        let flags = (own.clone().flat_map(|(_, flags)| &flags.include))
            .chain(&shared.include)
            .chain(&shared.others)
            .chain(own.flat_map(|(_, flags)| &flags.others))
            .chain(from_environment);
        let flags = flags.cloned().collect();
        Source { path, flags }
    };
    Some(paths.into_iter().zip(&identities).map(source).collect())
}

fn flags(
    options: &Options,
    resolver: &mut Resolver<'_>,
    errors: &mut Vec<Diagnostic>,
) -> Option<Flags> {
    let folders = resolver.resolve_all(&options.include, Kind::Folder, errors);
    let flags = resolver.resolve_flags(&options.flags);
    let flags = flags.map_err(|error| errors.push(error)).ok()?;
    let include = folders?.into_iter().map(|it| format!("-I{}", it.display()));
    Some(Flags {
        include: include.collect(),
        others: [options.defines.clone(), flags].concat(),
    })
}

/// Those of `sources` that the table is for.
fn matched(
    table: &FileTable,
    sources: &[PathBuf],
    resolver: &mut Resolver<'_>,
    errors: &mut Vec<Diagnostic>,
) -> Option<Vec<PathBuf>> {
    let files = resolver.resolve_all(std::slice::from_ref(&table.files), Kind::File, errors)?;
    let files = files.iter().map(|path| identity(path));
    let matched: Vec<PathBuf> = files.filter(|it| sources.contains(it)).collect();
    if matched.is_empty() {
        let error = Diagnostic::error(
            format!("`{}` matches none of `sources`", table.files.text),
            "add it to `sources`; if it is there under a condition, put this table under the same one",
        );
        errors.push(error.at(table.files.span));
        return None;
    }
    Some(matched)
}

//! A function's signature is the same whatever else is public, and whatever else is in the library.
//! Each test lists the functions for which that does not hold, as `docs/mapping.md` admits.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use scylla_tests::program::{Origin, Program, read_toml};
use scylla_tests::{Result, checkout, target_folder};
use serde_json::{Value, json};

use crate::{listing, translate_library};

/// It needs the last resort for its list, and keeps, frees and writes pointers in a global.
const UNRELATED: &str = "
#include <stdlib.h>
static struct unrelated { struct unrelated *next; unsigned char *bytes; } *unrelated_list;
void unrelated_push(unsigned count) {
  struct unrelated *node = malloc(sizeof *node);
  node->bytes = calloc(count + 1, 1);
  node->bytes[count] = 1;
  node->next = unrelated_list;
  if (unrelated_list) free(unrelated_list->bytes);
  unrelated_list = node;
}";

/// Each public function's signature, by its name.
type Signatures = BTreeMap<String, String>;

fn signatures(program: &Program, folder: &Path) -> Result<(Signatures, Value)> {
    let (translated, modules) = translate_library(program, folder)?;
    let mut signatures = Signatures::new();
    for line in listing::public_api(&modules)? {
        let rest = line.strip_prefix("pub fn ").unwrap_or_default();
        if let Some((name, _)) = rest.split_once(['(', '<'])
            && !name.contains("::")
            && !name.ends_with("_with_buffers")
        {
            signatures.insert(name.to_owned(), line);
        }
    }
    assert!(!signatures.is_empty(), "{} has no functions", program.name);
    let mut files = json!({});
    for (path, flags) in &translated.c_flags {
        files[path.to_string_lossy().as_ref()] = json!({ "flags": flags });
    }
    let paths = json!({ "sources": translated.c_sources, "files": files });
    Ok((signatures, paths))
}

fn inline_toml(value: &Value) -> String {
    let Some(members) = value.as_object() else {
        return value.to_string();
    };
    let member = |(key, it)| format!("{} = {}", json!(key), inline_toml(it));
    let members: Vec<_> = members.iter().map(member).collect();
    format!("{{ {} }}", members.join(", "))
}

/// Translates a library in other ways, and gives the functions whose signatures then differ.
fn moved(manifest: &Path, program: &Program, wider: &[&str]) -> Result<BTreeMap<String, String>> {
    let folder = target_folder().join("stability").join(&program.name);
    let stated = &read_toml::<Value>(manifest)?["library"][&program.name];
    let (original, mut table) = signatures(program, &folder.join("original"))?;
    for key in ["types", "functions", "std", "opaque", "expose"] {
        if let Some(value) = stated.get(key) {
            table[key] = value.clone();
        }
    }
    let names = Vec::from_iter(original.keys().map(String::as_str));
    let half = |start| Vec::from_iter(names.iter().copied().skip(start).step_by(2));
    let unrelated = folder.join("unrelated.c");
    fs::write(&unrelated, UNRELATED)?;
    let sources = table["sources"].as_array_mut().ok_or("no sources")?;
    sources.push(json!(unrelated));

    let mut moved = BTreeMap::new();
    for (change, api) in [
        ("even", half(0)),
        ("odd", half(1)),
        ("wider", [&names[..], wider, &["unrelated_push"]].concat()),
    ] {
        if api.is_empty() {
            continue;
        }
        table["api"] = json!(api);
        let manifest = folder.join(format!("{change}.toml"));
        let text = format!("library.{} = {}", program.name, inline_toml(&table));
        fs::write(&manifest, text)?;
        let changed = Program {
            origin: Origin::Manifest(manifest),
            ..program.clone()
        };
        for (name, now) in signatures(&changed, &folder.join(change))?.0 {
            if let Some(before) = original.get(&name).filter(|&it| *it != now) {
                moved.insert(name, format!("{change}: {before} -> {now}"));
            }
        }
    }
    Ok(moved)
}

/// `wider` is more for `api`, by library. `exceptions` are the functions that may move if `api` narrows.
fn check(package: &str, wider: &[(&str, &[&str])], exceptions: &[&str]) -> Result {
    let manifest = checkout().join(package).join("Scylla.toml");
    let mut all = BTreeMap::new();
    for program in Program::all_in_manifest(&manifest)? {
        let wider = wider.iter().find(|it| it.0 == program.name);
        all.append(&mut moved(
            &manifest,
            &program,
            wider.map_or(&[], |it| it.1),
        )?);
    }
    all.retain(|name, how| how.starts_with("wider") || !exceptions.contains(&name.as_str()));
    assert!(all.is_empty(), "{all:#?}");
    Ok(())
}

#[test]
fn compressors() -> Result {
    let lz4 = ["LZ4_*"];
    let zlib = ["deflateSetDictionary", "deflateParams", "inflateSync"];
    check("tests/signatures", &[("lz4", &lz4), ("zlib", &zlib)], &[])
}

#[test]
fn api() -> Result {
    // A type that borrows has to suit every function that uses it.
    let borrowing = ["halve", "sink_over", "word_last"];
    // So has a handle.
    let handles = ["counted_length", "tree_new"];
    check("tests/api", &[], &[&handles[..], &borrowing].concat())
}

#[test]
fn bzip2() -> Result {
    check("example-crates/bzip2", &[], &[])
}

#[test]
fn cbor() -> Result {
    check("example-crates/cbor", &[], &[])
}

#[test]
fn cryptography() -> Result {
    check("example-crates/hacl", &[], &[])?;
    check("example-crates/sha3", &[], &[])
}

//! The JSON Schema and the reader have to accept the same keys, with the same kinds of value.

use std::path::Path;

use serde_json::{Value, json};

use super::conditions::CONDITIONAL_KEYS;
use super::files::FILE_KEYS;
use super::functions::{FUNCTION_KEYS, POINTER_KEYS};
use super::signatures::PARAMETER_KEYS;
use super::types::EMPTY_VARIANTS;
use super::{Context, KEYS, parse};
use crate::cargo::configuration::Configuration;
use crate::manifest::JSON_SCHEMA;
use crate::source::Sources;
use crate::type_facts::FLAGS;

/// The part of JSON Schema that ours uses. Its patterns are plain text, but for `^` and `\`.
fn conforms(value: &Value, schema: &Value, root: &Value) -> bool {
    let matches =
        |text: &str, pattern: &str| format!("^{text}").contains(&pattern.replace('\\', ""));
    let has_type = |name: &Value| match name.as_str().unwrap() {
        "object" => value.is_object(),
        "array" => value.is_array(),
        "string" => value.is_string(),
        "boolean" => value.is_boolean(),
        "number" => value.is_number(),
        "integer" => value.is_i64(),
        other => panic!("unknown type {other}"),
    };
    let of_member = |key: &String| {
        let mut patterns = schema["patternProperties"]
            .as_object()
            .into_iter()
            .flatten();
        let by_pattern = patterns
            .find(|(pattern, _)| matches(key, pattern))
            .map(|it| it.1);
        (schema["properties"].get(key).or(by_pattern)).unwrap_or(&schema["additionalProperties"])
    };
    let at_least = |size: Option<usize>, least: &Value| {
        size.is_none_or(|it| it as u64 >= least.as_u64().unwrap())
    };
    let holds = |(keyword, operand): (&String, &Value)| match keyword.as_str() {
        "$ref" => conforms(
            value,
            root.pointer(&operand.as_str().unwrap()[1..]).unwrap(),
            root,
        ),
        "type" => operand
            .as_array()
            .map_or_else(|| has_type(operand), |it| it.iter().any(has_type)),
        "enum" => operand.as_array().unwrap().contains(value),
        "pattern" => value
            .as_str()
            .is_none_or(|it| matches(it, operand.as_str().unwrap())),
        "minLength" => at_least(value.as_str().map(str::len), operand),
        "minItems" => at_least(value.as_array().map(Vec::len), operand),
        "minProperties" => at_least(value.as_object().map(|it| it.len()), operand),
        "required" => {
            (operand.as_array().unwrap().iter()).all(|it| value.get(it.as_str().unwrap()).is_some())
        }
        "items" => (value.as_array().into_iter().flatten()).all(|it| conforms(it, operand, root)),
        "additionalProperties" => (value.as_object().into_iter().flatten())
            .all(|(key, it)| conforms(it, of_member(key), root)),
        "properties" | "patternProperties" | "definitions" => true,
        "$schema" | "title" | "description" | "default" => true,
        other => panic!("unknown keyword {other}"),
    };
    schema.as_object().is_some_and(|it| it.iter().all(holds))
}

fn toml(value: &Value) -> String {
    let Some(members) = value.as_object() else {
        return value.to_string();
    };
    let members: Vec<_> = members
        .iter()
        .map(|(key, it)| format!("{key:?} = {}", toml(it)))
        .collect();
    format!("{{ {} }}", members.join(", "))
}

fn is_read(manifest: &Value) -> bool {
    let text = format!("library = {}", toml(&manifest["library"]));
    let file = Sources::default().intern(Path::new("Scylla.toml"), Vec::new);
    let context = Context {
        configuration: &Configuration::new(None),
        features: None,
        cfgs: Vec::new(),
        scratch: Path::new("unused"),
    };
    let mut errors = Vec::new();
    parse(file, text.as_bytes(), &context, &mut errors);
    // Whether a library is left with sources depends on its conditions, which no schema can test.
    errors
        .iter()
        .all(|it| it.message.contains("has no sources"))
}

#[test]
fn the_json_schema_accepts_what_the_manifest_does() {
    let schema: Value = serde_json::from_str(JSON_SCHEMA).unwrap();
    let type_keys = [&FLAGS.map(|(_, key, _)| key)[..], &[EMPTY_VARIANTS]].concat();
    let tables: [(&str, &[&str], &[&str]); 7] = [
        ("library", &[], &KEYS.map(|(key, _)| key)),
        ("conditional", &["cfg(false)"], &CONDITIONAL_KEYS),
        ("file", &["files", "f.c"], &FILE_KEYS),
        ("function", &["functions", "f"], &FUNCTION_KEYS),
        (
            "pointer",
            &["functions", "f", "pointers", "p"],
            &POINTER_KEYS,
        ),
        ("parameter", &["signatures", "f", "p"], &PARAMETER_KEYS),
        ("type", &["types", "t"], &type_keys),
    ];
    let values = json!([
        true, 3, 1.5, "name", "crate::f", "error", "opaque", "borrowed", "kept", "owned",
        [], ["name"], [""], [3], {}, {"name": true}, {"name": 1.5}, {"name": "text"}, {"name": {}}
    ]);
    let all_keys = tables
        .iter()
        .flat_map(|(.., keys)| *keys)
        .chain(&["unknown"]);
    for (definition, path, keys) in tables {
        let listed = schema["definitions"][definition]["properties"]
            .as_object()
            .unwrap();
        assert!(
            listed.keys().all(|it| keys.contains(&it.as_str())),
            "{definition}"
        );
        for key in all_keys.clone() {
            let mut accepted = 0;
            for value in values.as_array().unwrap() {
                // The schema does not know the syntax of a length or a name.
                if ["length", "within", "same-as"].contains(key) && value == "crate::f" {
                    continue;
                }
                let library =
                    (path.iter().rev()).fold(json!({*key: value}), |it, step| json!({*step: it}));
                let manifest = json!({"library": {"demo": library}});
                assert_eq!(
                    conforms(&manifest, &schema, &schema),
                    is_read(&manifest),
                    "{manifest}"
                );
                accepted += usize::from(is_read(&manifest));
            }
            assert_eq!(accepted > 0, keys.contains(key), "{definition}.{key}");
        }
    }
}

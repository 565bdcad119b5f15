//! The `[library.….functions.…]` tables, and the other keys about untranslated functions.

use toml::de::{DeTable, DeValue};

use super::{Key, Reader, Text, Value, invalid_glob, names};
use crate::ffi::{Extent, FunctionFacts, OnUnsupported, Ownership, PointerFacts, Term};
use crate::library::NamePattern;

pub const FUNCTION_KEYS: [&str; 2] = ["rust", "pointers"];
pub const POINTER_KEYS: [&str; 7] = [
    "length",
    "within",
    "mutable",
    "nullable",
    "array",
    "copy",
    "ownership",
];
const POINTERS_EXAMPLE: &str = r#"write it like this: pointers.buffer = { length = "size" }"#;

impl Reader<'_> {
    pub(super) fn patterns(&mut self, key: &str, value: &Value<'_>) -> Vec<NamePattern> {
        let mut patterns = Vec::new();
        for Text { text, span } in self.strings(key, value) {
            match glob::Pattern::new(&text.replace('\\', "/")) {
                Ok(pattern) => patterns.push(NamePattern { pattern, span }),
                Err(error) => self.diagnostics.push(invalid_glob(&text, &error).at(span)),
            }
        }
        patterns
    }

    pub(super) fn on_unsupported(&mut self, value: &Value<'_>) -> OnUnsupported {
        let choices = [
            ("error", OnUnsupported::Error),
            ("opaque", OnUnsupported::Opaque),
        ];
        self.choice("on-unsupported", value, &choices)
            .unwrap_or_default()
    }

    pub(super) fn functions(&mut self, value: &Value<'_>) -> Vec<FunctionFacts> {
        let functions = self.subtable("functions", value, &super::example("functions"));
        let functions = functions.into_iter().flatten();
        functions
            .map(|(name, facts)| self.function(name, facts))
            .collect()
    }

    pub(super) fn subtable<'v, 't>(
        &mut self,
        key: &str,
        value: &'v Value<'t>,
        help: &str,
    ) -> Option<&'v DeTable<'t>> {
        let table = value.get_ref().as_table();
        if table.is_none() {
            self.error(value.span(), format!("`{key}` must be a table"), help);
        }
        table
    }

    fn unknown_fact(&mut self, key: &Key<'_>, known: &[&str]) {
        let help = names::suggest(key.get_ref(), known, "the keys are");
        self.error(key.span(), format!("unknown key `{}`", key.get_ref()), help);
    }

    fn function(&mut self, name: &Key<'_>, value: &Value<'_>) -> FunctionFacts {
        let mut facts = FunctionFacts {
            name: name.get_ref().to_string(),
            span: self.span(name.span()),
            rust: None,
            pointers: Vec::new(),
        };
        let entries = self.subtable(&facts.name, value, &super::example("functions"));
        for (key, value) in entries.into_iter().flatten() {
            match key.get_ref().as_ref() {
                "rust" => facts.rust = self.rust_path(value),
                "pointers" => {
                    let pointers = self.subtable("pointers", value, POINTERS_EXAMPLE);
                    for (path, value) in pointers.into_iter().flatten() {
                        facts.pointers.extend(self.pointer(path, value));
                    }
                }
                _ => self.unknown_fact(key, &FUNCTION_KEYS),
            }
        }
        facts
    }

    /// Gives a path that means the same in every module.
    fn rust_path(&mut self, value: &Value<'_>) -> Option<String> {
        let text = value.get_ref().as_str().unwrap_or_default();
        let text = text.strip_prefix("::").unwrap_or(text);
        match text.split_once("::") {
            Some((first, rest)) if rest.split("::").all(names::is_module_name) => match first {
                "crate" => return Some(text.to_owned()),
                _ if names::is_module_name(first) => return Some(format!("::{text}")),
                _ => {}
            },
            _ => {}
        }
        self.error(
            value.span(),
            "`rust` must be the path of a function, from `crate` or from a dependency",
            r#"write it like this: rust = "crate::random::fill""#,
        );
        None
    }

    fn pointer(&mut self, key: &Key<'_>, value: &Value<'_>) -> Option<PointerFacts> {
        let Some(path) = Term::parse(key.get_ref()) else {
            self.error(
                key.span(),
                format!("`{}` does not name a pointer", key.get_ref()),
                r#"name a parameter, `return`, or a pointer behind one, such as "state->buffer""#,
            );
            return None;
        };
        let mut facts = PointerFacts {
            path,
            span: self.span(key.span()),
            extent: None,
            mutable: None,
            nullable: false,
            array: false,
            copy: false,
            ownership: None,
        };
        let ownerships = [
            ("borrowed", Ownership::Borrowed),
            ("kept", Ownership::Kept),
            ("owned", Ownership::Owned),
        ];
        for (key, value) in self.subtable(key.get_ref(), value, POINTERS_EXAMPLE)? {
            match key.get_ref().as_ref() {
                "length" | "within" if facts.extent.is_some() => self.error(
                    key.span(),
                    "a pointer has both `length` and `within`",
                    "keep one of them",
                ),
                "length" => facts.extent = self.term("length", value).map(Extent::Length),
                "within" => facts.extent = self.term("within", value).map(Extent::Within),
                "mutable" => facts.mutable = self.flag("mutable", value),
                "nullable" => facts.nullable = self.flag("nullable", value) == Some(true),
                "array" => facts.array = self.flag("array", value) == Some(true),
                "copy" => facts.copy = self.flag("copy", value) == Some(true),
                "ownership" => facts.ownership = self.choice("ownership", value, &ownerships),
                _ => self.unknown_fact(key, &POINTER_KEYS),
            }
        }
        Some(facts)
    }

    fn term(&mut self, key: &str, value: &Value<'_>) -> Option<Term> {
        let term = match value.get_ref() {
            DeValue::String(text) => Term::parse(text),
            DeValue::Integer(number) => u32::from_str_radix(number.as_str(), number.radix())
                .ok()
                .map(Term::Number),
            _ => None,
        };
        if term.is_none() {
            self.error(
                value.span(),
                format!("`{key}` is not an expression that Scylla can read"),
                r#"use parameters, their fields, decimal numbers and + - * /, as in "2 * state->count""#,
            );
        }
        term
    }

    fn flag(&mut self, key: &str, value: &Value<'_>) -> Option<bool> {
        let flag = value.get_ref().as_bool();
        if flag.is_none() {
            let help = format!("write it like this: {key} = true");
            self.error(value.span(), format!("`{key}` must be a boolean"), help);
        }
        flag
    }

    fn choice<T: Copy>(&mut self, key: &str, value: &Value<'_>, of: &[(&str, T)]) -> Option<T> {
        let text = value.get_ref().as_str();
        let found = of.iter().find(|(name, _)| Some(*name) == text);
        if found.is_none() {
            let known: Vec<_> = of.iter().map(|(name, _)| name).collect();
            let message = match text {
                Some(text) => format!("`{key}` cannot be `{text}`"),
                None => format!("`{key}` must be a string"),
            };
            let help = names::suggest(text.unwrap_or_default(), &known, "its values are");
            self.error(value.span(), message, help);
        }
        found.map(|(_, choice)| *choice)
    }
}

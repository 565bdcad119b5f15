//! The `[library.….functions.…]` tables, and the other keys about untranslated functions.

use toml::de::DeValue;

use super::{Key, Reader, Value, example, names};
use crate::library::{Extent, FunctionFacts, OnUnsupported, Ownership, PointerFacts, Term};

pub const FUNCTION_KEYS: [&str; 3] = ["rust", "pointers", "safe"];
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
    pub(super) fn on_unsupported(&mut self, value: &Value<'_>) -> OnUnsupported {
        match self.choice("on-unsupported", value, &["error", "opaque"]) {
            Some("opaque") => OnUnsupported::Opaque,
            _ => OnUnsupported::Error,
        }
    }

    pub(super) fn functions(&mut self, value: &Value<'_>) -> Vec<FunctionFacts> {
        let mut functions = Vec::new();
        for (name, facts) in self.entries("functions", value, &example("functions")) {
            functions.push(self.function(name, facts));
        }
        functions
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
            safe: false,
            pointers: Vec::new(),
        };
        for (key, value) in self.entries(&facts.name, value, &example("functions")) {
            match key.get_ref().as_ref() {
                "rust" => facts.rust = self.rust_path(value),
                "safe" => facts.safe = self.flag("safe", value).unwrap_or(false),
                "pointers" => {
                    for (path, value) in self.entries("pointers", value, POINTERS_EXAMPLE) {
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
        if let Some((first, rest)) = text.split_once("::")
            && rest.split("::").all(names::is_module_name)
        {
            if first == "crate" {
                return Some(text.to_owned());
            } else if names::is_module_name(first) {
                return Some(format!("::{text}"));
            }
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
        for (key, value) in self.entries(key.get_ref(), value, POINTERS_EXAMPLE) {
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
                "ownership" => facts.ownership = self.ownership(value),
                _ => self.unknown_fact(key, &POINTER_KEYS),
            }
        }
        Some(facts)
    }

    fn ownership(&mut self, value: &Value<'_>) -> Option<Ownership> {
        let choices = ["borrowed", "kept", "owned"];
        Some(match self.choice("ownership", value, &choices)? {
            "borrowed" => Ownership::Borrowed,
            "kept" => Ownership::Kept,
            _ => Ownership::Owned,
        })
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
}

//! The `[library.….signatures.NAME]` tables.

use toml::de::DeValue;

use super::{Key, Reader, Value, example, names};
use crate::library::{ParameterTable, SignatureTable};
use crate::minic::{Choice, Spelling};

pub const PARAMETER_KEYS: [&str; 7] = [
    "ownership",
    "nullable",
    "slice",
    "length",
    "c-string",
    "position",
    "same-as",
];
const EXAMPLE: &str = "write it like this: key = { length = 32 }";

impl Reader<'_> {
    pub(super) fn signatures(&mut self, value: &Value<'_>) -> Vec<SignatureTable> {
        let mut tables = Vec::new();
        for (name, parameters) in self.entries("signatures", value, &example("signatures")) {
            let parameters = self.entries(name.get_ref(), parameters, &example("signatures"));
            tables.push(SignatureTable {
                function: name.get_ref().to_string(),
                span: self.span(name.span()),
                parameters: (parameters.into_iter())
                    .map(|(name, value)| self.parameter(name, value))
                    .collect(),
            });
        }
        tables
    }

    fn parameter(&mut self, name: &Key<'_>, value: &Value<'_>) -> ParameterTable {
        let mut table = ParameterTable {
            name: name.get_ref().to_string(),
            choice: Choice::nothing(self.span(name.span())),
            same_as: None,
            has_position: None,
        };
        // Those of the keys that each say what the whole parameter is.
        let mut shapes = Vec::new();
        for (key, value) in self.entries(name.get_ref(), value, EXAMPLE) {
            let (word, choice) = (key.get_ref().as_ref(), &mut table.choice);
            let is_shape = match word {
                "ownership" => {
                    let ownership = self.choice(word, value, &["borrowed", "owned"]);
                    choice.is_owned = ownership.map(|it| it == "owned");
                    false
                }
                "nullable" => {
                    choice.is_nullable = self.flag(word, value);
                    false
                }
                "slice" => {
                    choice.is_slice = self.flag(word, value);
                    choice.is_slice == Some(false)
                }
                "length" => {
                    choice.spelling = self.length(value);
                    true
                }
                "c-string" => {
                    let is_string = self.flag(word, value) == Some(true);
                    if is_string {
                        choice.spelling = Spelling::CString;
                    }
                    is_string
                }
                "position" => {
                    table.has_position = self.flag(word, value);
                    table.has_position == Some(true)
                }
                "same-as" => {
                    table.same_as = self.parameter_name(word, value);
                    false
                }
                _ => {
                    let help = names::suggest(word, &PARAMETER_KEYS, "the keys are");
                    self.error(key.span(), format!("unknown key `{word}`"), help);
                    false
                }
            };
            shapes.extend(is_shape.then_some(word));
        }
        if let [one, other, ..] = shapes[..] {
            let message = format!("`{}` has both `{one}` and `{other}`", table.name);
            self.error(name.span(), message, "keep one of them");
        }
        table
    }

    fn length(&mut self, value: &Value<'_>) -> Spelling {
        let spelling = match value.get_ref() {
            DeValue::Integer(number) => u32::from_str_radix(number.as_str(), number.radix())
                .ok()
                .map(|it| Spelling::Array(it.into())),
            DeValue::String(name) if names::is_identifier(name) => {
                Some(Spelling::WithLength(name.to_string()))
            }
            _ => None,
        };
        spelling.unwrap_or_else(|| {
            let message = "`length` must be a number of elements, or the name of a parameter";
            let help = r#"write it like this: length = 32, or length = "count""#;
            self.error(value.span(), message, help);
            Spelling::Plain
        })
    }

    fn parameter_name(&mut self, key: &str, value: &Value<'_>) -> Option<String> {
        let name = value.get_ref().as_str();
        let name = name.filter(|it| names::is_identifier(it));
        if name.is_none() {
            let message = format!("`{key}` must be the name of a parameter");
            let help = format!(r#"write it like this: {key} = "output""#);
            self.error(value.span(), message, help);
        }
        name.map(String::from)
    }
}

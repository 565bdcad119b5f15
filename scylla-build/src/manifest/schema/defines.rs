//! The `defines` table, which becomes `-D` and `-U` arguments.

use toml::de::DeValue;

use super::{Key, Reader, Value, example, names};

impl Reader<'_> {
    pub(super) fn defines(&mut self, value: &Value<'_>) -> Vec<String> {
        let mut arguments = Vec::new();
        for (name, value) in self.entries("defines", value, &example("defines")) {
            arguments.extend(self.define(name, value));
        }
        arguments
    }

    fn define(&mut self, key: &Key<'_>, value: &Value<'_>) -> Option<String> {
        let name = key.get_ref();
        let without_parameters = name.split('(').next().unwrap_or(name);
        if !names::is_identifier(without_parameters) || name.contains(['=', '\0', '\n', '\r']) {
            let message = format!("`{name}` cannot be the name of a macro");
            self.error(key.span(), message, example("defines"));
            return None;
        }
        let body = match value.get_ref() {
            DeValue::Boolean(true) => return Some(format!("-D{name}")),
            DeValue::Boolean(false) => return Some(format!("-U{name}")),
            DeValue::Integer(number) => match number.radix() {
                16 => format!("0x{}", number.as_str()),
                8 => format!("0{}", number.as_str()),
                2 => format!("0b{}", number.as_str()),
                _ => number.as_str().to_owned(),
            },
            DeValue::Float(number) => number.as_str().to_owned(),
            DeValue::String(text) if !text.contains(['\0', '\n', '\r']) => text.to_string(),
            _ => {
                let message = format!("`{name}` must be a boolean, a number or one line of text");
                self.error(value.span(), message, example("defines"));
                return None;
            }
        };
        Some(format!("-D{name}={body}"))
    }
}

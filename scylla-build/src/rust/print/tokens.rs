//! The spelling of literals, operators and types.

use crate::rust::tree::{BinaryOp, Notation, Ty};

/// A hexadecimal number is padded to `digits`, so that tables line up.
pub fn integer(value: u128, notation: Notation, suffix: Option<&str>, digits: usize) -> String {
    let mut text = match notation {
        Notation::Decimal => value.to_string(),
        Notation::Hexadecimal => {
            let digits = digits.max(hexadecimal_digits(value));
            // A word that starts with a zero reads better in full.
            let digits = digits + usize::from(digits % 8 == 7);
            format!("0x{value:0digits$x}")
        }
        Notation::Octal => format!("0o{value:o}"),
        Notation::Binary => format!("0b{value:b}"),
    };
    if let Some(suffix) = suffix {
        text.push_str(suffix);
    }
    text
}

pub fn hexadecimal_digits(value: u128) -> usize {
    (u128::BITS - value.leading_zeros()).div_ceil(4) as usize
}

pub fn float(digits: &str, suffix: Option<&str>) -> String {
    let fraction = if digits.ends_with('.') {
        "0"
    } else if digits.contains(['.', 'e', 'E']) {
        ""
    } else {
        ".0"
    };
    [digits, fraction, suffix.unwrap_or("")].concat()
}

pub fn byte(byte: u8) -> String {
    format!("b'{}'", escaped(byte, b'\'', None))
}

pub fn bytes(bytes: &[u8]) -> String {
    let mut text = String::from("b\"");
    for (index, &byte) in bytes.iter().enumerate() {
        text += &escaped(byte, b'"', bytes.get(index + 1).copied());
    }
    text + "\""
}

pub fn string(string: &str) -> String {
    let mut text = String::from("\"");
    for (index, character) in string.char_indices() {
        if character.is_ascii() {
            let next = string.as_bytes().get(index + 1).copied();
            text += &escaped(character as u8, b'"', next);
        } else {
            text.extend(character.escape_unicode());
        }
    }
    text + "\""
}

fn escaped(byte: u8, quote: u8, next: Option<u8>) -> String {
    match byte {
        // Before a digit, `\0` would read as one of C's octal escapes.
        0 if !next.is_some_and(|next| next.is_ascii_digit()) => "\\0".to_owned(),
        b'\'' | b'"' if byte != quote => char::from(byte).to_string(),
        _ => byte.escape_ascii().to_string(),
    }
}

pub fn operator(operator: BinaryOp) -> &'static str {
    match operator {
        BinaryOp::Add => "+",
        BinaryOp::Subtract => "-",
        BinaryOp::Multiply => "*",
        BinaryOp::Divide => "/",
        BinaryOp::Remainder => "%",
        BinaryOp::BitAnd => "&",
        BinaryOp::BitOr => "|",
        BinaryOp::BitXor => "^",
        BinaryOp::ShiftLeft => "<<",
        BinaryOp::ShiftRight => ">>",
        BinaryOp::Equal => "==",
        BinaryOp::NotEqual => "!=",
        BinaryOp::Less => "<",
        BinaryOp::LessOrEqual => "<=",
        BinaryOp::Greater => ">",
        BinaryOp::GreaterOrEqual => ">=",
        BinaryOp::And => "&&",
        BinaryOp::Or => "||",
    }
}

pub fn ty(ty: &Ty) -> String {
    match ty {
        Ty::Named(name, arguments) if arguments.is_empty() => name.clone(),
        Ty::Named(name, arguments) => format!("{name}<{}>", types(arguments)),
        Ty::Array(element, length) => format!("[{}; {length}]", self::ty(element)),
        Ty::Slice(element) => format!("[{}]", self::ty(element)),
        Ty::Reference {
            lifetime,
            mutable,
            to,
        } => reference(*lifetime, *mutable) + &self::ty(to),
        Ty::RawPointer(to) => format!("*mut {}", self::ty(to)),
        Ty::Closure(closure) => {
            let result = closure
                .result
                .as_ref()
                .map(|it| format!(" -> {}", self::ty(it)));
            let (keyword, bounds) = match (closure.is_dynamic, closure.is_owned) {
                (false, false) => ("impl", ""),
                (false, true) => ("impl", " + Send + 'static"),
                (true, false) => ("dyn", ""),
                (true, true) => ("dyn", " + Send"),
            };
            let (parameters, result) = (types(&closure.parameters), result.unwrap_or_default());
            format!("{keyword} FnMut({parameters}){result}{bounds}")
        }
        Ty::Tuple(elements) if elements.len() == 1 => format!("({},)", types(elements)),
        Ty::Tuple(elements) => format!("({})", types(elements)),
    }
}

/// `&`, `&mut ` or `&'a mut `.
pub fn reference(lifetime: Option<&str>, mutable: bool) -> String {
    let lifetime = lifetime.map_or(String::new(), |lifetime| format!("{lifetime} "));
    format!("&{lifetime}{}", if mutable { "mut " } else { "" })
}

pub fn types(types: &[Ty]) -> String {
    types.iter().map(ty).collect::<Vec<_>>().join(", ")
}

/// `<parameters, …>`, if there are any.
pub fn generics(parameters: &[String]) -> String {
    if parameters.is_empty() {
        String::new()
    } else {
        format!("<{}>", parameters.join(", "))
    }
}

//! Reads from its tokens whether a macro is one call. Clang then says what the parts mean.

use std::collections::{BTreeMap, BTreeSet};

/// What they stand for depends on where they are used.
const OF_THE_PLACE: [&str; 12] = [
    "__BASE_FILE__",
    "__COUNTER__",
    "__FILE_NAME__",
    "__FILE__",
    "__FUNCTION__",
    "__INCLUDE_LEVEL__",
    "__LINE__",
    "__PRETTY_FUNCTION__",
    "__builtin_FILE",
    "__builtin_FUNCTION",
    "__builtin_LINE",
    "__func__",
];

/// Starts the token that stands for a parameter, before its position. No token of C starts so.
const PARAMETER: char = '@';

/// A longer expansion is a macro that doubles its argument again and again.
const MOST_TOKENS: usize = 1000;

struct Definition {
    /// `None` for an object-like macro.
    parameters: Option<Vec<String>>,
    body: Vec<String>,
    /// There are several, which are all in `body`. Only clang knows the one that counts.
    is_repeated: bool,
}

/// The user's macros, by name.
#[derive(Default)]
pub struct Definitions(BTreeMap<String, Definition>);

pub struct Call {
    pub parameters: Vec<String>,
    pub callee: String,
    pub arguments: Vec<Argument>,
}

pub enum Argument {
    /// With the type that it is cast to, if any.
    Parameter(usize, Option<String>),
    /// An expression that mentions no parameter.
    Closed(String),
}

impl Definition {
    fn new(tokens: &[String], is_function_like: bool) -> Self {
        let unfolded = |token: &String| token.replace("\\\r\n", "").replace("\\\n", "");
        let mut body = Vec::from_iter(tokens.iter().skip(1).map(unfolded));
        let parameters = is_function_like.then(|| {
            let length = body.iter().position(|it| it == ")").map_or(0, |it| it + 1);
            let list = body.drain(..length);
            list.filter(|it| !["(", ",", ")"].contains(&&**it))
                .collect()
        });
        Self {
            parameters,
            body,
            is_repeated: false,
        }
    }

    fn expand(&self, arguments: &[&[String]]) -> Option<Vec<String>> {
        let parameters = self.parameters.as_deref().unwrap_or_default();
        let is_unusual = |it: &String| ["#", "##", "...", "{", "}", ";"].contains(&&**it);
        if self.is_repeated
            || parameters.len() != arguments.len()
            || parameters.iter().chain(&self.body).any(is_unusual)
        {
            return None;
        }
        let mut tokens = Vec::new();
        for token in &self.body {
            match parameters.iter().position(|it| it == token) {
                Some(position) => tokens.extend_from_slice(arguments[position]),
                None => tokens.push(token.clone()),
            }
        }
        (tokens.len() <= MOST_TOKENS).then_some(tokens)
    }
}

impl Definitions {
    /// `tokens` start with the name.
    pub fn add(&mut self, name: String, tokens: &[String], is_function_like: bool) {
        let mut definition = Definition::new(tokens, is_function_like);
        if let Some(other) = self.0.remove(&name) {
            definition.body.extend(other.body);
            definition.parameters = definition.parameters.or(other.parameters);
            definition.is_repeated = true;
        }
        self.0.insert(name, definition);
    }

    pub fn is_function_like(&self, name: &str) -> bool {
        self.0.get(name).is_some_and(|it| it.parameters.is_some())
    }

    pub fn depends_on_place(&self, name: &str) -> bool {
        let (mut pending, mut seen) = (vec![name], BTreeSet::new());
        while let Some(name) = pending.pop() {
            if let Some(definition) = self.0.get(name).filter(|_| seen.insert(name)) {
                pending.extend(definition.body.iter().map(String::as_str));
            } else if OF_THE_PLACE.contains(&name) {
                return true;
            }
        }
        false
    }

    /// Goes through the macros that are one call themselves.
    pub fn call(&self, name: &str) -> Option<Call> {
        let definition = self.0.get(name)?;
        let parameters = definition.parameters.clone().unwrap_or_default();
        let marks = Vec::from_iter((0..parameters.len()).map(|it| format!("{PARAMETER}{it}")));
        let mut tokens = definition.expand(&Vec::from_iter(marks.chunks(1)))?;
        let mut expanded = BTreeSet::from([name.to_owned()]);
        loop {
            let [callee, list @ ..] = bare(&tokens) else {
                return None;
            };
            let arguments = split(inside(list)?);
            if self.is_function_like(callee) && expanded.insert(callee.clone()) {
                tokens = self.0[callee].expand(&arguments)?;
                continue;
            }
            let mentions = |mark| tokens.iter().filter(|&it| it == mark).count();
            let is_name = callee.starts_with(|it: char| it.is_alphabetic() || it == '_');
            if !is_name || marks.iter().any(|it| mentions(it) != 1) {
                return None;
            }
            return Some(Call {
                parameters,
                callee: callee.clone(),
                arguments: arguments.into_iter().map(argument).collect::<Option<_>>()?,
            });
        }
    }
}

fn argument(tokens: &[String]) -> Option<Argument> {
    let position = |tokens: &[String]| match bare(tokens) {
        [only] => only.strip_prefix(PARAMETER)?.parse().ok(),
        _ => None,
    };
    let tokens = bare(tokens);
    if !tokens.iter().any(|it| it.starts_with(PARAMETER)) {
        return Some(Argument::Closed(tokens.join(" ")));
    }
    if let Some(position) = position(tokens) {
        return Some(Argument::Parameter(position, None));
    }
    let (cast, operand) = tokens.split_at(group_length(tokens)?);
    Some(Argument::Parameter(
        position(operand)?,
        Some(inside(cast)?.join(" ")),
    ))
}

/// Each token with the number of brackets that are open after it.
fn depths(tokens: &[String]) -> impl Iterator<Item = (&String, i32)> {
    tokens.iter().scan(0, |depth, token| {
        *depth += i32::from(token == "(") - i32::from(token == ")");
        Some((token, *depth))
    })
}

/// Of the parentheses that the tokens start with.
fn group_length(tokens: &[String]) -> Option<usize> {
    tokens.first().filter(|&it| it == "(")?;
    Some(depths(tokens).position(|(_, depth)| depth == 0)? + 1)
}

fn inside(tokens: &[String]) -> Option<&[String]> {
    (group_length(tokens)? == tokens.len()).then(|| &tokens[1..tokens.len() - 1])
}

fn bare(tokens: &[String]) -> &[String] {
    inside(tokens).map_or(tokens, bare)
}

fn split(list: &[String]) -> Vec<&[String]> {
    let (mut parts, mut start) = (Vec::new(), 0);
    for (position, (token, depth)) in depths(list).enumerate() {
        if token == "," && depth == 0 {
            parts.push(&list[start..position]);
            start = position + 1;
        }
    }
    parts.extend((!list.is_empty()).then(|| &list[start..]));
    parts
}

//! Finds the C that a translation stands for, from the text of both and without the translator.

use std::collections::BTreeSet;
use std::ops::Range;

use super::tokens::Token;

struct Definition<'a> {
    file: usize,
    tokens: Range<usize>,
    names: Vec<&'a str>,
    is_macro: bool,
}

/// For each file, the tokens of the definitions that have one of `rust_names`, of the macros that
/// those use, and the comments directly above or beside any of them.
pub fn translated<'t, 'a>(
    files: &'t [Vec<Token<'a>>],
    rust_names: &BTreeSet<&str>,
) -> Vec<Vec<&'t Token<'a>>> {
    let mut waiting = Vec::new();
    for (file, tokens) in files.iter().enumerate() {
        waiting.extend(macros(file, tokens));
        waiting.extend(items(file, tokens));
    }
    let mut chosen = vec![BTreeSet::new(); files.len()];
    let mut mentioned = BTreeSet::new();
    loop {
        let is_translated = |it: &mut Definition| {
            let wanted = if it.is_macro { &mentioned } else { rust_names };
            it.names.iter().any(|name| wanted.contains(name))
        };
        let found: Vec<_> = waiting.extract_if(.., is_translated).collect();
        if found.is_empty() {
            break;
        }
        for definition in found {
            let tokens = &files[definition.file];
            for index in with_comments(tokens, definition.tokens) {
                // A directive inside a function counts only if it defines a macro that is used.
                if definition.is_macro || tokens[index].directive.is_none() {
                    chosen[definition.file].insert(index);
                    mentioned.insert(tokens[index].text);
                }
            }
        }
    }
    (files.iter().zip(chosen))
        .map(|(tokens, chosen)| chosen.into_iter().map(|index| &tokens[index]).collect())
        .collect()
}

fn with_comments(tokens: &[Token], mut range: Range<usize>) -> Range<usize> {
    let follows = |index: usize, gap: usize| {
        index > 0 && *tokens[index].lines.start() <= tokens[index - 1].lines.end() + gap
    };
    while follows(range.start, 1)
        && tokens[range.start - 1].is_comment()
        && !follows(range.start - 1, 0)
    {
        range.start -= 1;
    }
    if tokens.get(range.end).is_some_and(Token::is_comment) && follows(range.end, 0) {
        range.end += 1;
    }
    range
}

fn macros<'a>(file: usize, tokens: &[Token<'a>]) -> Vec<Definition<'a>> {
    let (mut found, mut start) = (Vec::new(), 0);
    for run in tokens.chunk_by(|a, b| a.directive == b.directive) {
        if let [hash, define, name, ..] = run
            && (hash.text, define.text) == ("#", "define")
        {
            found.push(Definition {
                file,
                tokens: start..start + run.len(),
                names: vec![name.text],
                is_macro: true,
            });
        }
        start += run.len();
    }
    found
}

/// Functions with bodies, variables with values, and types. A prototype is not a definition.
fn items<'a>(file: usize, tokens: &[Token<'a>]) -> Vec<Definition<'a>> {
    let (mut found, mut code) = (Vec::new(), Vec::<&Token>::new());
    let (mut start, mut depth, mut is_function) = (0, 0, false);
    for (index, token) in tokens.iter().enumerate() {
        if token.is_comment() || token.directive.is_some() {
            continue;
        }
        if code.is_empty() {
            start = index;
        }
        is_function |=
            depth == 0 && token.text == "{" && code.last().is_some_and(|it| it.text == ")");
        depth += i32::from(token.text == "{") - i32::from(token.text == "}");
        code.push(token);
        if depth == 0 && token.text == if is_function { "}" } else { ";" } {
            found.push(Definition {
                file,
                tokens: start..index + 1,
                names: names_defined(&code, is_function),
                is_macro: false,
            });
            code.clear();
            is_function = false;
        }
    }
    found
}

fn names_defined<'a>(code: &[&Token<'a>], is_function: bool) -> Vec<&'a str> {
    let position = |text: &str| code.iter().position(|it| it.text == text);
    let before = |code: &[&Token<'a>], marks: &[&str]| -> Vec<&'a str> {
        (code.windows(2))
            .filter(|pair| pair[0].is_word() && marks.contains(&pair[1].text))
            .map(|pair| pair[0].text)
            .collect()
    };
    let (brace, equals) = (position("{"), position("="));
    if is_function {
        // A macro may wrap the name: `API(name)(parameters)`.
        let head = &code[..brace.unwrap_or(0)];
        let wrapped = head.windows(3).filter(|it| it[2].text == "(");
        let wrapped = wrapped.flat_map(|it| before(&it[..2], &[")"]));
        return wrapped.chain(before(head, &["("])).collect();
    }
    match (brace, equals) {
        (Some(brace), _) if code[..brace].iter().any(|it| it.text == "enum") => {
            before(code, &["{", "=", ",", "}", ";"])
        }
        (_, Some(equals)) => before(&code[..=equals], &["[", "="]),
        (Some(brace), None) => {
            let end = code.iter().rposition(|it| it.text == "}").unwrap_or(brace);
            [
                before(&code[..=brace], &["{"]),
                before(&code[end..], &[",", ";"]),
            ]
            .concat()
        }
        (None, None) if position("(").is_none() && position("extern").is_none() => {
            before(code, &["[", ";"])
        }
        (None, None) => Vec::new(),
    }
}

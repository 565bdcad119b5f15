//! The small C expressions with which the manifest names a pointer and gives its length.

use std::fmt;

/// Deeper nesting is a mistake, and would overflow the stack of whatever walks it.
const MOST_TOKENS: usize = 200;

#[derive(Clone, Debug, PartialEq)]
pub enum Term {
    Number(u32),
    /// A parameter, or `return`.
    Name(String),
    Deref(Box<Term>),
    Field(Box<Term>, String),
    Binary(Operator, Box<Term>, Box<Term>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
}

impl Operator {
    fn symbol(self) -> &'static str {
        match self {
            Self::Add => "+",
            Self::Subtract => "-",
            Self::Multiply => "*",
            Self::Divide => "/",
        }
    }
}

impl Term {
    /// The name of a function's result, which no parameter can have.
    pub const RESULT: &str = "return";

    pub fn parse(text: &str) -> Option<Term> {
        let tokens = tokens(text);
        let mut parser = Parser(&tokens);
        let term = (tokens.len() <= MOST_TOKENS).then(|| parser.sum())??;
        parser.0.is_empty().then_some(term)
    }

    pub fn name(name: &str) -> Term {
        Term::Name(name.into())
    }

    pub fn deref(&self) -> Term {
        Term::Deref(Box::new(self.clone()))
    }

    pub fn field(&self, name: &str) -> Term {
        Term::Field(Box::new(self.clone()), name.into())
    }

    pub fn mentions(&self, wanted: &str) -> bool {
        match self {
            Term::Number(_) => false,
            Term::Name(name) => name == wanted,
            Term::Deref(inner) | Term::Field(inner, _) => inner.mentions(wanted),
            Term::Binary(_, left, right) => left.mentions(wanted) || right.mentions(wanted),
        }
    }

    /// How many pointers are followed, one after another, to evaluate it.
    pub fn depth(&self) -> usize {
        match self {
            Term::Number(_) | Term::Name(_) => 0,
            Term::Deref(pointer) => pointer.depth() + 1,
            Term::Field(base, _) => base.depth(),
            Term::Binary(_, left, right) => left.depth().max(right.depth()),
        }
    }

    /// The pointers that are followed to evaluate it, each after those that lead to it.
    pub fn followed(&self) -> Vec<&Term> {
        match self {
            Term::Number(_) | Term::Name(_) => Vec::new(),
            Term::Deref(pointer) => [pointer.followed(), vec![pointer]].concat(),
            Term::Field(base, _) => base.followed(),
            Term::Binary(_, left, right) => [left.followed(), right.followed()].concat(),
        }
    }
}

impl fmt::Display for Term {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Term::Number(number) => write!(out, "{number}"),
            Term::Name(name) => out.write_str(name),
            Term::Deref(pointer) => write!(out, "*{pointer}"),
            Term::Field(base, name) => match &**base {
                Term::Deref(pointer) if matches!(**pointer, Term::Deref(_)) => {
                    write!(out, "({pointer})->{name}")
                }
                Term::Deref(pointer) => write!(out, "{pointer}->{name}"),
                _ => write!(out, "{base}.{name}"),
            },
            Term::Binary(op, left, right) => write!(out, "({left} {} {right})", op.symbol()),
        }
    }
}

fn is_word(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

fn tokens(mut text: &str) -> Vec<&str> {
    let mut tokens = Vec::new();
    while let Some(first) = text.trim_start().chars().next() {
        text = text.trim_start();
        let length = match first {
            _ if is_word(first) => text.find(|it| !is_word(it)).unwrap_or(text.len()),
            _ if text.starts_with("->") => 2,
            _ => first.len_utf8(),
        };
        tokens.push(&text[..length]);
        text = &text[length..];
    }
    tokens
}

struct Parser<'a>(&'a [&'a str]);

impl<'a> Parser<'a> {
    fn accept(&mut self, token: &str) -> bool {
        self.0.first() == Some(&token) && self.0.split_off_first().is_some()
    }

    fn word(&mut self) -> Option<&'a str> {
        let token = *self.0.split_off_first()?;
        token.starts_with(is_word).then_some(token)
    }

    fn sum(&mut self) -> Option<Term> {
        self.chain([Operator::Add, Operator::Subtract], |this| {
            this.chain([Operator::Multiply, Operator::Divide], Self::unary)
        })
    }

    fn chain(
        &mut self,
        operators: [Operator; 2],
        operand: fn(&mut Self) -> Option<Term>,
    ) -> Option<Term> {
        let mut term = operand(self)?;
        while let Some(op) = operators.into_iter().find(|op| self.accept(op.symbol())) {
            term = Term::Binary(op, Box::new(term), Box::new(operand(self)?));
        }
        Some(term)
    }

    fn unary(&mut self) -> Option<Term> {
        if self.accept("*") {
            return Some(self.unary()?.deref());
        }
        let mut term = if self.accept("(") {
            self.sum().filter(|_| self.accept(")"))?
        } else {
            match self.word()? {
                // C would read this as octal.
                word if word.len() > 1 && word.starts_with('0') => return None,
                word if word.starts_with(char::is_numeric) => Term::Number(word.parse().ok()?),
                word => Term::name(word),
            }
        };
        loop {
            term = if self.accept("->") {
                term.deref().field(self.word()?)
            } else if self.accept(".") {
                term.field(self.word()?)
            } else {
                return Some(term);
            };
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn operators_bind_as_in_c() {
        let shown = |text| Term::parse(text).unwrap().to_string();
        assert_eq!(shown("1 + 2*n - m"), "((1 + (2 * n)) - m)");
        assert_eq!(shown("(n+7)/8 * *s->a.b"), "(((n + 7) / 8) * *s->a.b)");
        assert_eq!(shown("(**out).size"), "(*out)->size");
    }

    #[test]
    fn anything_else_is_rejected() {
        for text in ["", "n +", "(n", "n m", "010", "1x", "f(n)", "-1", "n; exit"] {
            assert_eq!(Term::parse(text), None, "{text}");
        }
    }
}

//! Code whose tokens are settled, grouped in the ways that decide where lines break.

use super::area::{Area, SHORT_WIDTH};
use crate::rust::tree::Item;
use std::cell::RefCell;

pub struct Node {
    pub kind: Kind,
    /// The text, if it is so short that it takes one line wherever it fits. Atoms hold their own.
    short: Option<String>,
    /// The layouts already tried.
    pub layouts: RefCell<Vec<(Area, Option<String>)>>,
}

pub enum Kind {
    Atom(String, Atom),
    /// A unary operator or a borrow.
    Unary(&'static str, Box<Node>),
    /// `return value`, `..end` or `start..`.
    Affixed(&'static str, Box<Node>, &'static str),
    Parenthesised(Box<Node>),
    /// Two or more operands of one binary operator.
    Operators(&'static str, Vec<Node>),
    Cast(Box<[Node; 2]>),
    Range(&'static str, Box<[Node; 2]>),
    Repeat(Box<[Node; 2]>),
    VecRepeat(Box<[Node; 2]>),
    Index(Box<[Node; 2]>),
    /// A left side, an operator such as `=` or `in`, and a right side.
    Assign(String, Box<[Node; 2]>),
    List(Box<List>),
    /// A root, then its fields and method calls, each with its dot.
    Chain(Box<Node>, Vec<Node>),
    /// Each field has its `name: `, or `..`, or nothing if it is a shorthand.
    Struct(String, Vec<(String, Node)>),
    /// The conditions and bodies of an `else if` chain, and the final `else`.
    If(Vec<(Node, Body)>, Option<Box<Body>>),
    Match(Box<Node>, Vec<(Vec<String>, Body)>),
    /// A label and keyword, a condition if the keyword takes one, and a body.
    Headed(String, Option<Box<Node>>, Box<Body>),
    /// The parameters between their bars, and a body that has braces only if it needs them.
    Closure(String, Box<Body>),
    /// The head of a macro's definition, and the matcher and body of its one rule.
    Rule(String, String, Box<Body>),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Atom {
    /// A literal or a name of one segment.
    Simple,
    /// A string, which may run past the margin.
    Text,
    Other,
}

pub struct List {
    pub kind: ListKind,
    /// What comes before the opening bracket.
    pub head: String,
    pub items: Vec<Node>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum ListKind {
    Call,
    Macro,
    /// One of ours, whose rule takes no comma after the last argument.
    OwnMacro,
    Tuple,
    Array,
}

#[derive(Default)]
pub struct Body {
    pub lines: Vec<Line>,
    /// The text at each indentation already tried.
    pub layouts: RefCell<Vec<(usize, String)>>,
}

pub enum Line {
    Code {
        node: Node,
        semicolon: bool,
        comment: Option<String>,
    },
    Item(Box<Item>),
    Comment(String),
    Blank,
}

impl Node {
    pub fn new(kind: Kind) -> Node {
        let short = kind.one_line().filter(|text| text.len() <= SHORT_WIDTH);
        Node {
            kind,
            short,
            layouts: RefCell::default(),
        }
    }

    pub fn atom(text: String, atom: Atom) -> Node {
        Node {
            kind: Kind::Atom(text, atom),
            short: None,
            layouts: RefCell::default(),
        }
    }

    pub fn short(&self) -> Option<&str> {
        match &self.kind {
            Kind::Atom(text, _) => Some(text),
            _ => self.short.as_deref(),
        }
    }

    /// The operand under any unary operators and casts.
    pub fn core(&self) -> &Node {
        match &self.kind {
            Kind::Unary(_, operand) => operand.core(),
            Kind::Cast(parts) => parts[0].core(),
            _ => self,
        }
    }

    /// Whether it is plain enough to share a line with its neighbours in a broken list.
    pub fn is_simple(&self) -> bool {
        match &self.core().kind {
            Kind::Atom(_, atom) => *atom != Atom::Other,
            Kind::Index(parts) | Kind::Repeat(parts) => parts.iter().all(Node::is_simple),
            Kind::Chain(root, links) => {
                links.iter().all(|link| matches!(link.kind, Kind::Atom(..))) && root.is_simple()
            }
            _ => false,
        }
    }

    pub fn is_method_call(&self) -> bool {
        matches!(&self.kind, Kind::Chain(_, links)
            if links.last().is_some_and(|link| matches!(link.kind, Kind::List(_))))
    }

    /// Whether it ends in a bracket that can close on a line of its own.
    pub fn is_bracketed(&self) -> bool {
        self.is_method_call()
            || matches!(
                self.kind,
                Kind::List(_)
                    | Kind::VecRepeat(_)
                    | Kind::Struct(..)
                    | Kind::If(..)
                    | Kind::Match(..)
                    | Kind::Headed(..)
                    | Kind::Closure(..)
            )
    }

    pub fn is_bare_block(&self) -> bool {
        matches!(&self.kind, Kind::Headed(head, None, _) if !head.ends_with("loop "))
    }

    pub fn is_unsafe_block(&self) -> bool {
        matches!(&self.kind, Kind::Headed(head, ..) if head == "unsafe ")
    }

    pub fn is_closure(&self) -> bool {
        matches!(self.kind, Kind::Closure(..))
    }
}

impl Kind {
    fn one_line(&self) -> Option<String> {
        let pair = |open: &str, parts: &[Node; 2], infix: &str, close: &str| {
            Some([open, parts[0].short()?, infix, parts[1].short()?, close].concat())
        };
        match self {
            Kind::Unary(operator, operand) => Some([operator, operand.short()?].concat()),
            Kind::Affixed(prefix, inner, suffix) => Some([prefix, inner.short()?, suffix].concat()),
            Kind::Parenthesised(inner) => Some(["(", inner.short()?, ")"].concat()),
            Kind::Operators(operator, operands) => joined(operands, &[" ", operator, " "].concat()),
            Kind::Cast(parts) => pair("", parts, " as ", ""),
            Kind::Range(dots, parts) => pair("", parts, dots, ""),
            Kind::Repeat(parts) => pair("[", parts, "; ", "]"),
            Kind::VecRepeat(parts) => pair("vec![", parts, "; ", "]"),
            Kind::Index(parts) => pair("", parts, "[", "]"),
            Kind::Assign(operator, parts) => pair("", parts, &[" ", operator, " "].concat(), ""),
            Kind::List(list) => Some(list.on_one_line(&joined(&list.items, ", ")?)),
            Kind::Chain(root, links) => Some([root.short()?, &joined(links, "")?].concat()),
            Kind::Atom(..) | Kind::Struct(..) | Kind::If(..) | Kind::Match(..) => None,
            Kind::Headed(..) | Kind::Closure(..) | Kind::Rule(..) => None,
        }
    }
}

fn joined(nodes: &[Node], separator: &str) -> Option<String> {
    if nodes.len() > SHORT_WIDTH {
        return None;
    }
    let texts: Option<Vec<&str>> = nodes.iter().map(Node::short).collect();
    Some(texts?.join(separator))
}

impl List {
    pub fn brackets(&self) -> (&'static str, &'static str) {
        match self.kind {
            ListKind::Array => ("[", "]"),
            _ => ("(", ")"),
        }
    }

    /// The comma that makes a tuple of one.
    pub fn final_comma(&self) -> &'static str {
        match (self.kind, self.items.len()) {
            (ListKind::Tuple, 1) => ",",
            _ => "",
        }
    }

    pub fn on_one_line(&self, items: &str) -> String {
        let (open, close) = self.brackets();
        [&self.head, open, items, self.final_comma(), close].concat()
    }
}

impl Body {
    /// The expression that is all it holds.
    pub fn only_expression(&self) -> Option<&Node> {
        match self.lines.as_slice() {
            [
                Line::Code {
                    node,
                    semicolon: false,
                    comment: None,
                },
            ] => Some(node),
            _ => None,
        }
    }
}

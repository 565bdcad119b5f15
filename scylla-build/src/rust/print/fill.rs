//! The layout for code that rustfmt gives up on, and so leaves alone: greedy line filling.

use super::area::{Area, MAX_WIDTH, TAB, last_line, newline};
use super::node::{Body, Kind, Node};

/// Deeply nested code still gets this much room on each line.
const LEAST_ROOM: usize = 60;

pub fn wrapped(node: &Node, indent: usize) -> String {
    filled(node, indent, MAX_WIDTH.max(indent + LEAST_ROOM))
}

pub fn on_one_line(node: &Node) -> String {
    filled(node, 0, usize::MAX)
}

fn filled(node: &Node, indent: usize, margin: usize) -> String {
    let mut filler = Filler {
        text: String::new(),
        word: String::new(),
        gap: None,
        column: indent,
        indent,
        margin,
    };
    filler.node(node);
    filler.end_word();
    filler.text
}

struct Filler {
    text: String,
    /// What has been written since the last place where a line may break.
    word: String,
    /// What separates `word` from `text` if the line does not break there.
    gap: Option<&'static str>,
    column: usize,
    indent: usize,
    margin: usize,
}

impl Filler {
    fn end_word(&mut self) {
        match self.gap.take() {
            Some(gap) if self.column + gap.len() + self.word.len() < self.margin => {
                self.text += gap;
                self.column += gap.len();
            }
            Some(_) => {
                self.column = self.indent + TAB;
                self.text += &newline(self.column);
            }
            None => {}
        }
        self.column += self.word.len();
        self.text += &self.word;
        self.word.clear();
    }

    fn may_break(&mut self, gap: &'static str) {
        self.end_word();
        self.gap = Some(gap);
    }

    fn lines(&mut self, text: &str) {
        self.end_word();
        self.text += text;
        self.column = last_line(text).len();
    }

    fn body(&mut self, body: &Body) {
        self.lines(&body.layout(Area::line(self.indent)));
    }

    fn between(&mut self, prefix: &str, node: &Node, suffix: &str) {
        self.word += prefix;
        self.node(node);
        self.word += suffix;
    }

    fn pair(&mut self, open: &str, [first, second]: &[Node; 2], infix: &str, close: &str) {
        self.between(open, first, infix);
        self.between("", second, close);
    }

    fn separated<'a>(&mut self, items: impl Iterator<Item = (&'a str, &'a Node)>) {
        for (index, (label, item)) in items.enumerate() {
            if index > 0 {
                self.word += ",";
                self.may_break(" ");
            }
            self.between(label, item, "");
        }
    }

    fn node(&mut self, node: &Node) {
        match &node.kind {
            Kind::Atom(text, _) => self.word += text,
            Kind::Unary(operator, operand) => self.between(operator, operand, ""),
            Kind::Affixed(prefix, inner, suffix) => self.between(prefix, inner, suffix),
            Kind::Parenthesised(inner) => self.between("(", inner, ")"),
            Kind::Operators(operator, operands) => {
                self.node(&operands[0]);
                for operand in &operands[1..] {
                    self.may_break(" ");
                    self.between(&format!("{operator} "), operand, "");
                }
            }
            Kind::Cast(parts) => self.pair("", parts, " as ", ""),
            Kind::Range(dots, parts) => self.pair("", parts, dots, ""),
            Kind::Repeat(parts) => self.pair("[", parts, "; ", "]"),
            Kind::VecRepeat(parts) => self.pair("vec![", parts, "; ", "]"),
            Kind::Index(parts) => self.pair("", parts, "[", "]"),
            Kind::Assign(operator, parts) => self.pair("", parts, &format!(" {operator} "), ""),
            Kind::List(list) => {
                let (open, close) = list.brackets();
                self.word.extend([&list.head, open]);
                self.separated(list.items.iter().map(|item| ("", item)));
                self.word.extend([list.final_comma(), close]);
            }
            Kind::Chain(root, links) => {
                self.node(root);
                for link in links {
                    if let Kind::List(_) = link.kind {
                        self.may_break("");
                    }
                    self.node(link);
                }
            }
            Kind::Struct(name, fields) => {
                self.word.extend([name, " { "]);
                self.separated(fields.iter().map(|(label, value)| (label.as_str(), value)));
                self.word += " }";
            }
            Kind::If(branches, otherwise) => {
                for (index, (condition, body)) in branches.iter().enumerate() {
                    self.between(if index == 0 { "if " } else { " else if " }, condition, " ");
                    self.body(body);
                }
                if let Some(otherwise) = otherwise {
                    self.word += " else ";
                    self.body(otherwise);
                }
            }
            Kind::Match(scrutinee, arms) => {
                self.between("match ", scrutinee, " {");
                let inner = self.indent + TAB;
                for (patterns, body) in arms {
                    let (patterns, body) = (patterns.join(" | "), body.layout(Area::line(inner)));
                    self.lines(&format!("{}{patterns} => {body}", newline(inner)));
                }
                self.lines(&(newline(self.indent) + "}"));
            }
            Kind::Rule(head, matcher, body) => {
                let mut rule = Area::line(self.indent + TAB);
                rule.margin = rule.indent;
                let (inner, body) = (rule.newline(), body.layout(rule));
                let outer = newline(self.indent);
                self.lines(&format!("{head}{{{inner}{matcher}{body};{outer}}}"));
            }
            Kind::Closure(head, body) => {
                self.word += head;
                self.body(body);
            }
            Kind::Headed(head, condition, body) => {
                self.word += head;
                if let Some(condition) = condition {
                    self.between("", condition, " ");
                }
                self.body(body);
            }
        }
    }
}

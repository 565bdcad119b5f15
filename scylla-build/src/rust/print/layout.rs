//! Chooses the line breaks of an expression. `None` means that it cannot fit the shape.

use super::node::{Atom, Kind, Node};
use super::shape::{MAX_WIDTH, Shape, TAB, first_line, is_multiline, last_line, line_count};
use super::{chain, closure, fill};

/// How many shapes one node is tried in. Deep nesting would otherwise multiply them without end.
const MOST_ATTEMPTS: usize = 96;
/// The most that the fields of a struct literal may take and stay on one line.
const STRUCT_WIDTH: usize = 18;

/// Lays out a whole statement or item, leaving room for `suffix`.
pub fn statement(node: &Node, line: Shape, suffix: usize) -> String {
    line.before(suffix)
        .and_then(|shape| node.layout(shape))
        .unwrap_or_else(|| fill::wrapped(node, line.indent))
}

impl Node {
    pub fn layout(&self, shape: Shape) -> Option<String> {
        match (self.short(), &self.kind) {
            (Some(text), Kind::Atom(_, Atom::Text)) => return Some(text.to_owned()),
            (Some(text), Kind::Atom(..)) => {
                return (text.len() <= shape.width).then(|| text.into());
            }
            // A shape can reach past the margin, which some operators measure from instead.
            (Some(text), _) if text.len() <= shape.width.min(shape.unreserved().width) => {
                return Some(text.to_owned());
            }
            _ => {}
        }
        {
            let layouts = self.layouts.borrow();
            if let Some((_, text)) = layouts.iter().find(|(tried, _)| *tried == shape) {
                return text.clone();
            }
            if layouts.len() == MOST_ATTEMPTS || shape.indent > MAX_WIDTH {
                return None;
            }
        }
        let text = self.broken(shape);
        self.layouts.borrow_mut().push((shape, text.clone()));
        text
    }

    /// The layout, if it takes one line.
    pub fn single_line(&self, shape: Shape) -> Option<String> {
        self.layout(shape).filter(|text| !is_multiline(text))
    }

    fn broken(&self, shape: Shape) -> Option<String> {
        match &self.kind {
            Kind::Atom(..) | Kind::Rule(..) => None,
            Kind::Unary(operator, operand) => affixed(operator, operand, "", shape),
            Kind::Affixed(prefix, inner, suffix) => affixed(prefix, inner, suffix, shape),
            Kind::Parenthesised(inner) => affixed("(", inner, ")", shape),
            Kind::Operators(operator, operands) => operators(operator, operands, shape),
            Kind::Cast(parts) => infixed(&parts[0], " as ", &parts[1], shape),
            Kind::Range(dots, parts) => infixed(&parts[0], dots, &parts[1], shape),
            Kind::Repeat(parts) => repeat(parts, shape),
            Kind::VecRepeat(parts) => vec_repeat(parts, shape),
            Kind::Index(parts) => index(parts, shape),
            Kind::Assign(operator, parts) => {
                let left = parts[0].layout(shape.before(operator.len() + 1)?)?;
                assigned(format!("{left} {operator}"), &parts[1], shape)
            }
            Kind::List(list) => list.layout(shape),
            Kind::Chain(root, links) => chain::layout(root, links, shape),
            Kind::Closure(head, body) => closure::layout(head, body, shape),
            Kind::Struct(name, fields) => structure(name, fields, shape),
            Kind::If(..) | Kind::Match(..) | Kind::Headed(..) => self.control(shape, true),
        }
    }
}

fn affixed(prefix: &str, inner: &Node, suffix: &str, shape: Shape) -> Option<String> {
    let inner = inner.layout(shape.after(prefix.len())?.before(suffix.len())?)?;
    Some([prefix, &inner, suffix].concat())
}

fn operators(operator: &str, operands: &[Node], shape: Shape) -> Option<String> {
    let own_line = shape
        .continuation()
        .and_then(|line| line.after(operator.len() + 1));
    let texts: Vec<Option<String>> = (operands.iter().enumerate())
        .map(|(index, operand)| operand.layout(if index == 0 { shape } else { own_line? }))
        .collect();
    let infix = format!(" {operator} ");
    operators_on_one_line(&infix, operands, &texts, shape)
        .or_else(|| operator_per_line(&infix, operands, &texts, shape))
        .or_else(|| match operands {
            [left, right] => infixed(left, &infix, right, shape),
            _ => None,
        })
}

fn operators_on_one_line(
    infix: &str,
    operands: &[Node],
    texts: &[Option<String>],
    shape: Shape,
) -> Option<String> {
    let mut line = String::new();
    for text in &texts[..texts.len() - 1] {
        line += text.as_ref().filter(|text| !is_multiline(text))?;
        line += infix;
    }
    let last = operands.last()?.layout(shape.after(line.len())?)?;
    if is_multiline(&last) && (last.starts_with('(') || line.len() > TAB) {
        return None;
    }
    Some(line + &last).filter(|text| shape.holds(text))
}

fn operator_per_line(
    infix: &str,
    operands: &[Node],
    texts: &[Option<String>],
    shape: Shape,
) -> Option<String> {
    let nested = shape.continuation()?;
    let mut text = texts[0].clone()?;
    for (operand, on_own_line) in operands.iter().zip(texts).skip(1) {
        let line = last_line(&text);
        let start = if line.len() == text.len() {
            shape.column()
        } else {
            0
        };
        // A line that ends before the next would begin is not left on its own.
        let joined = (start + line.len() <= nested.indent)
            .then(|| operand.layout(shape.after(infix.len() + line.trim().len())?))
            .flatten();
        text += &match joined {
            Some(joined) => [infix, &joined].concat(),
            None => [&nested.newline(), &infix[1..], on_own_line.as_ref()?].concat(),
        };
    }
    Some(text)
}

/// The right part of a pair, if it can follow `left` and `infix` on their line.
fn beside(left: &str, infix: &str, right: &Node, shape: Shape) -> Option<String> {
    let room = shape.after(shape.end_of(left) + infix.len())?;
    let right = right.layout(room)?;
    let may_break = left.len() <= TAB || first_line(&right).ends_with('{');
    let fits = first_line(&right).len() <= room.width && (may_break || !is_multiline(&right));
    fits.then_some(right)
}

fn infixed(left: &Node, infix: &str, right: &Node, shape: Shape) -> Option<String> {
    let left = left.layout(shape.unreserved())?;
    if let Some(right) = beside(&left, infix, right, shape) {
        return Some([&left, infix, &right].concat());
    }
    let infix = infix.trim_start();
    let line = shape.continuation()?;
    let right = right.layout(line.after(infix.len())?)?;
    Some([&left, &line.newline(), infix, &right].concat())
}

fn repeat([value, length]: &[Node; 2], shape: Shape) -> Option<String> {
    let left = format!("[{}", value.layout(shape.unreserved().before(2)?)?);
    if let Some(length) = beside(&left, "; ", length, shape.before(1)?) {
        return Some(format!("{left}; {length}]"));
    }
    let line = shape.continuation()?;
    Some(format!(
        "{left};{}{}]",
        line.newline(),
        length.layout(line)?
    ))
}

fn vec_repeat([value, length]: &[Node; 2], shape: Shape) -> Option<String> {
    let nested = Shape {
        width: shape.width.checked_sub("vec!".len())?,
        ..shape.nested()
    };
    let (value, length) = (value.layout(nested)?, length.layout(nested)?);
    let one_line = format!("vec![{value}; {length}]");
    if !is_multiline(&one_line) && one_line.len() <= shape.width {
        return Some(one_line);
    }
    let (inner, outer) = (nested.newline(), shape.newline());
    Some(format!("vec![{inner}{value};{inner}{length}{outer}]"))
}

fn index([base, index]: &[Node; 2], shape: Shape) -> Option<String> {
    let base = base.layout(shape)?;
    let line = if is_multiline(&base) {
        let width = MAX_WIDTH.saturating_sub(shape.reserved() + shape.margin);
        Shape {
            width,
            ..shape.next_line()
        }
    } else {
        shape
    };
    let within = |line: Shape, start| index.layout(line.after(start + 1)?.before(1)?);
    let same_line = within(line, shape.end_of(&base));
    if let Some(index) = same_line.as_ref().filter(|text| !is_multiline(text)) {
        return Some(format!("{base}[{index}]"));
    }
    let next = shape.continuation()?;
    match (same_line, within(next, 0)) {
        (Some(_), Some(index)) if !is_multiline(&index) => {
            Some(format!("{base}{}[{index}]", next.newline()))
        }
        (Some(index), _) => Some(format!("{base}[{index}]")),
        (None, index) => Some(format!("{base}{}[{}]", next.newline(), index?)),
    }
}

/// Puts `value` after `left`, which ends in its operator, or on the next line.
fn assigned(left: String, value: &Node, shape: Shape) -> Option<String> {
    let indentation = if is_multiline(&left) { shape.indent } else { 0 };
    let room = shape.squeezed_after(last_line(&left).len().saturating_sub(indentation) + 1);
    let same_line = value.layout(room);
    if let Some(text) = &same_line
        && !is_multiline(text)
        && text.len() <= room.width
    {
        return Some(format!("{left} {text}"));
    }
    let next = room.continuation()?;
    match (same_line, value.layout(next)) {
        (Some(same), Some(below)) if next.holds(&below) && is_better_below(&same, &below) => {
            Some(left + &next.newline() + &below)
        }
        (Some(same), _) => Some(format!("{left} {same}")),
        (None, below) => Some(left + &next.newline() + &below?),
    }
}

/// Whether starting on a new line saves enough breaking to be worth it.
pub fn is_better_below(same_line: &str, below: &str) -> bool {
    let opens = |text, bracket| first_line(text).ends_with(bracket);
    !is_multiline(below)
        || line_count(same_line) > line_count(below) + 1
        || ['(', '{', '[']
            .into_iter()
            .any(|bracket| opens(same_line, bracket) && !opens(below, bracket))
}

fn structure(name: &str, fields: &[(String, Node)], shape: Shape) -> Option<String> {
    shape.before(name.len() + 2)?;
    if fields.is_empty() {
        return Some(format!("{name} {{}}"));
    }
    let line = shape.nested();
    let field = |(label, value): &(String, Node)| {
        let room = line.before(1)?.after(label.len())?;
        if let Some(value) = value.layout(room) {
            return Some([label.as_str(), &value].concat());
        }
        let below = line.nested();
        Some([label.trim_end(), &below.newline(), &value.layout(below)?].concat())
    };
    let texts: Vec<String> = fields.iter().map(field).collect::<Option<_>>()?;
    let one_line = texts.join(", ");
    let room = shape.width.saturating_sub(name.len() + " {  }".len());
    if !is_multiline(&one_line) && one_line.len() <= room.min(STRUCT_WIDTH) {
        return Some(format!("{name} {{ {one_line} }}"));
    }
    let (inner, outer) = (line.newline(), shape.newline());
    let comma = if fields.last()?.0 == ".." { "" } else { "," };
    let texts = texts.join(&format!(",{inner}"));
    Some(format!("{name} {{{inner}{texts}{comma}{outer}}}"))
}

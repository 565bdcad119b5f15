//! Chooses the line breaks of an expression, by a memoised top-down search: each node tries its
//! layouts in order of preference. `None` means that none fits the area.

use super::area::{Area, MAX_WIDTH, TAB, first_line, is_multiline, last_line, line_count};
use super::node::{Atom, Kind, Node};
use super::{chain, closure, fill};

/// How many areas one node is tried in. Deep nesting would otherwise multiply them without end.
const MOST_ATTEMPTS: usize = 96;
/// The most that the fields of a struct literal may take and stay on one line.
const STRUCT_WIDTH: usize = 18;

/// Lays out a whole statement or item, leaving room for `suffix`.
pub fn statement(node: &Node, line: Area, suffix: usize) -> String {
    line.before(suffix)
        .and_then(|area| node.layout(area))
        .unwrap_or_else(|| fill::wrapped(node, line.indent))
}

impl Node {
    pub fn layout(&self, area: Area) -> Option<String> {
        match (self.short(), &self.kind) {
            (Some(text), Kind::Atom(_, Atom::Text)) => return Some(text.to_owned()),
            (Some(text), Kind::Atom(..)) => {
                return (text.len() <= area.width).then(|| text.into());
            }
            // An area can reach past the margin, which some operators measure from instead.
            (Some(text), _) if text.len() <= area.width.min(area.unreserved().width) => {
                return Some(text.to_owned());
            }
            _ => {}
        }
        {
            let layouts = self.layouts.borrow();
            if let Some((_, text)) = layouts.iter().find(|(tried, _)| *tried == area) {
                return text.clone();
            }
            if layouts.len() == MOST_ATTEMPTS || area.indent > MAX_WIDTH {
                return None;
            }
        }
        let text = self.broken(area);
        self.layouts.borrow_mut().push((area, text.clone()));
        text
    }

    /// The layout, if it takes one line.
    pub fn single_line(&self, area: Area) -> Option<String> {
        self.layout(area).filter(|text| !is_multiline(text))
    }

    fn broken(&self, area: Area) -> Option<String> {
        match &self.kind {
            Kind::Atom(..) | Kind::Rule(..) => None,
            Kind::Unary(operator, operand) => affixed(operator, operand, "", area),
            Kind::Affixed(prefix, inner, suffix) => affixed(prefix, inner, suffix, area),
            Kind::Parenthesised(inner) => affixed("(", inner, ")", area),
            Kind::Operators(operator, operands) => operators(operator, operands, area),
            Kind::Cast(parts) => infixed(&parts[0], " as ", &parts[1], area),
            Kind::Range(dots, parts) => infixed(&parts[0], dots, &parts[1], area),
            Kind::Repeat(parts) => repeat(parts, area),
            Kind::VecRepeat(parts) => vec_repeat(parts, area),
            Kind::Index(parts) => index(parts, area),
            Kind::Assign(operator, parts) => {
                let left = parts[0].layout(area.before(operator.len() + 1)?)?;
                assigned(format!("{left} {operator}"), &parts[1], area)
            }
            Kind::List(list) => list.layout(area),
            Kind::Chain(root, links) => chain::layout(root, links, area),
            Kind::Closure(head, body) => closure::layout(head, body, area),
            Kind::Struct(name, fields) => structure(name, fields, area),
            Kind::If(..) | Kind::Match(..) | Kind::Headed(..) => self.control(area, true),
        }
    }
}

fn affixed(prefix: &str, inner: &Node, suffix: &str, area: Area) -> Option<String> {
    let inner = inner.layout(area.after(prefix.len())?.before(suffix.len())?)?;
    Some([prefix, &inner, suffix].concat())
}

fn operators(operator: &str, operands: &[Node], area: Area) -> Option<String> {
    let own_line = area
        .continuation()
        .and_then(|line| line.after(operator.len() + 1));
    let texts: Vec<Option<String>> = (operands.iter().enumerate())
        .map(|(index, operand)| operand.layout(if index == 0 { area } else { own_line? }))
        .collect();
    let infix = format!(" {operator} ");
    operators_on_one_line(&infix, operands, &texts, area)
        .or_else(|| operator_per_line(&infix, operands, &texts, area))
        .or_else(|| match operands {
            [left, right] => infixed(left, &infix, right, area),
            _ => None,
        })
}

fn operators_on_one_line(
    infix: &str,
    operands: &[Node],
    texts: &[Option<String>],
    area: Area,
) -> Option<String> {
    let mut line = String::new();
    for text in &texts[..texts.len() - 1] {
        line += text.as_ref().filter(|text| !is_multiline(text))?;
        line += infix;
    }
    let last = operands.last()?.layout(area.after(line.len())?)?;
    if is_multiline(&last) && (last.starts_with('(') || line.len() > TAB) {
        return None;
    }
    Some(line + &last).filter(|text| area.holds(text))
}

fn operator_per_line(
    infix: &str,
    operands: &[Node],
    texts: &[Option<String>],
    area: Area,
) -> Option<String> {
    let nested = area.continuation()?;
    let mut text = texts[0].clone()?;
    for (operand, on_own_line) in operands.iter().zip(texts).skip(1) {
        let line = last_line(&text);
        let start = if line.len() == text.len() {
            area.column()
        } else {
            0
        };
        // A line that ends before the next would begin is not left on its own.
        let joined = (start + line.len() <= nested.indent)
            .then(|| operand.layout(area.after(infix.len() + line.trim().len())?))
            .flatten();
        text += &match joined {
            Some(joined) => [infix, &joined].concat(),
            None => [&nested.newline(), &infix[1..], on_own_line.as_ref()?].concat(),
        };
    }
    Some(text)
}

/// The right part of a pair, if it can follow `left` and `infix` on their line.
fn beside(left: &str, infix: &str, right: &Node, area: Area) -> Option<String> {
    let room = area.after(area.end_of(left) + infix.len())?;
    let right = right.layout(room)?;
    let may_break = left.len() <= TAB || first_line(&right).ends_with('{');
    let fits = first_line(&right).len() <= room.width && (may_break || !is_multiline(&right));
    fits.then_some(right)
}

fn infixed(left: &Node, infix: &str, right: &Node, area: Area) -> Option<String> {
    let left = left.layout(area.unreserved())?;
    if let Some(right) = beside(&left, infix, right, area) {
        return Some([&left, infix, &right].concat());
    }
    let infix = infix.trim_start();
    let line = area.continuation()?;
    let right = right.layout(line.after(infix.len())?)?;
    Some([&left, &line.newline(), infix, &right].concat())
}

fn repeat([value, length]: &[Node; 2], area: Area) -> Option<String> {
    let left = format!("[{}", value.layout(area.unreserved().before(2)?)?);
    if let Some(length) = beside(&left, "; ", length, area.before(1)?) {
        return Some(format!("{left}; {length}]"));
    }
    let line = area.continuation()?;
    Some(format!(
        "{left};{}{}]",
        line.newline(),
        length.layout(line)?
    ))
}

fn vec_repeat([value, length]: &[Node; 2], area: Area) -> Option<String> {
    let nested = Area {
        width: area.width.checked_sub("vec!".len())?,
        ..area.nested()
    };
    let (value, length) = (value.layout(nested)?, length.layout(nested)?);
    let one_line = format!("vec![{value}; {length}]");
    if !is_multiline(&one_line) && one_line.len() <= area.width {
        return Some(one_line);
    }
    let (inner, outer) = (nested.newline(), area.newline());
    Some(format!("vec![{inner}{value};{inner}{length}{outer}]"))
}

fn index([base, index]: &[Node; 2], area: Area) -> Option<String> {
    let base = base.layout(area)?;
    let line = if is_multiline(&base) {
        let width = MAX_WIDTH.saturating_sub(area.reserved() + area.margin);
        Area {
            width,
            ..area.next_line()
        }
    } else {
        area
    };
    let within = |line: Area, start| index.layout(line.after(start + 1)?.before(1)?);
    let same_line = within(line, area.end_of(&base));
    if let Some(index) = same_line.as_ref().filter(|text| !is_multiline(text)) {
        return Some(format!("{base}[{index}]"));
    }
    let next = area.continuation()?;
    match (same_line, within(next, 0)) {
        (Some(_), Some(index)) if !is_multiline(&index) => {
            Some(format!("{base}{}[{index}]", next.newline()))
        }
        (Some(index), _) => Some(format!("{base}[{index}]")),
        (None, index) => Some(format!("{base}{}[{}]", next.newline(), index?)),
    }
}

/// Puts `value` after `left`, which ends in its operator, or on the next line.
fn assigned(left: String, value: &Node, area: Area) -> Option<String> {
    let indentation = if is_multiline(&left) { area.indent } else { 0 };
    let room = area.squeezed_after(last_line(&left).len().saturating_sub(indentation) + 1);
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

fn structure(name: &str, fields: &[(String, Node)], area: Area) -> Option<String> {
    area.before(name.len() + 2)?;
    if fields.is_empty() {
        return Some(format!("{name} {{}}"));
    }
    let line = area.nested();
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
    let room = area.width.saturating_sub(name.len() + " {  }".len());
    if !is_multiline(&one_line) && one_line.len() <= room.min(STRUCT_WIDTH) {
        return Some(format!("{name} {{ {one_line} }}"));
    }
    let (inner, outer) = (line.newline(), area.newline());
    let comma = if fields.last()?.0 == ".." { "" } else { "," };
    let texts = texts.join(&format!(",{inner}"));
    Some(format!("{name} {{{inner}{texts}{comma}{outer}}}"))
}

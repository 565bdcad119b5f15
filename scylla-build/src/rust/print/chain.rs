//! Lays out chains of fields and method calls.

use super::area::{Area, SHORT_WIDTH, TAB, ends_in_closers, first_line, is_multiline, line_count};
use super::node::{Kind, Node};

/// A last call of this many lines stays beside its receiver whatever the alternative.
const LONG_CALL_LINES: usize = 5;

pub fn layout(root: &Node, links: &[Node], area: Area) -> Option<String> {
    let limit = match links.len() {
        1 => area.width,
        _ => area.width.min(SHORT_WIDTH),
    };
    let mut head = root.layout(area)?;
    let mut closed = ends_in_bracket(root) && is_multiline(&head);
    let mut links = links;
    // A root no wider than an indentation keeps the next link on its line.
    while let [link, rest @ ..] = links
        && head.len() + area.offset <= TAB
        && !is_multiline(&head)
        && let Some(text) = link.layout(area.after(head.len())?)
    {
        head += &text;
        closed = ends_in_closers(&head);
        links = rest;
    }
    let Some((last, middle)) = links.split_last() else {
        return area.holds(&head).then_some(head);
    };
    let line = if closed {
        area.next_line()
    } else {
        area.nested()
    };
    let mut texts = vec![head];
    for link in middle {
        texts.push(link.layout(line)?);
    }
    let (text, one_line) = last_link(last, &texts, limit, area, line)?;
    texts.push(text);
    if !one_line && area.whole_chains {
        return None;
    }
    let joint = if one_line {
        String::new()
    } else {
        line.newline()
    };
    Some(texts.join(&joint)).filter(|text| area.holds(text))
}

/// The text of the last link, and whether the chain runs up to it without a break.
fn last_link(
    last: &Node,
    texts: &[String],
    limit: usize,
    area: Area,
    line: Area,
) -> Option<(String, bool)> {
    let extends = ends_in_closers(&texts[0]);
    let start = if extends {
        area.end_of(&texts[0])
    } else {
        texts.iter().map(String::len).sum()
    };
    let room = limit.saturating_sub(start);
    let unbroken = room > 0 && !texts.iter().any(|text| is_multiline(text));
    let own_line = line.before(area.reserved());
    let outer = match (unbroken, extends) {
        (true, _) => area,
        (false, true) => line,
        (false, false) => return Some((last.layout(own_line?)?, false)),
    };
    let Some(beside) = outer.after(start).and_then(|rest| last.layout(rest)) else {
        let is_field = matches!(last.kind, Kind::Atom(..));
        return Some((
            last.layout(if is_field { own_line? } else { outer })?,
            false,
        ));
    };
    let fits = first_line(&beside).len() <= room;
    if fits && (line_count(&beside) >= LONG_CALL_LINES || !is_multiline(&beside)) {
        return Some((beside, unbroken));
    }
    match last.layout(own_line?) {
        Some(below) if !fits || line_count(&below) < line_count(&beside) => Some((below, false)),
        _ => Some((beside, fits && unbroken)),
    }
}

fn ends_in_bracket(node: &Node) -> bool {
    match &node.kind {
        Kind::Parenthesised(inner) => ends_in_bracket(inner),
        Kind::Unary(operator, operand) => !operator.starts_with('&') && ends_in_bracket(operand),
        Kind::Operators(_, operands) => operands.last().is_some_and(ends_in_bracket),
        Kind::Index(parts) => ends_in_bracket(&parts[1]),
        Kind::List(list) if list.kind == super::node::ListKind::Tuple => false,
        _ => node.is_bracketed(),
    }
}

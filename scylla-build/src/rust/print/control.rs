//! Lays out blocks, and the expressions that hold them.

use super::area::{
    Area, MAX_WIDTH, TAB, ends_in_closers, first_line, is_multiline, last_line, newline,
};
use super::items;
use super::layout::{is_better_below, statement};
use super::node::{Body, Kind, Line, Node};

/// The widest `if` with an `else` that stays on one line.
const IF_ELSE_WIDTH: usize = 50;
/// The widest pattern with which broken alternatives still share lines.
const FILLED_PATTERN_WIDTH: usize = 20;
/// rustfmt moves a comment that would start beyond this, after the last statement of a block.
const COMMENT_WIDTH: usize = 80;

impl Body {
    /// The braces and what is between them, for a block that opens on this line.
    pub fn layout(&self, opening: Area) -> String {
        let indent = opening.indent;
        let nested = Area {
            whole_chains: false,
            ..opening.nested()
        };
        if self.lines.is_empty() {
            return "{}".to_owned();
        }
        if let Some((_, text)) = self.layouts.borrow().iter().find(|(at, _)| *at == indent) {
            return text.clone();
        }
        let inner = newline(indent + TAB);
        let mut text = String::from("{");
        for (index, line) in self.lines.iter().enumerate() {
            match line {
                Line::Blank => text.push('\n'),
                Line::Item(item) => text.extend(["\n", items::item(item, indent + TAB).trim_end()]),
                Line::Comment(comment) => text.extend([&inner, comment].map(String::as_str)),
                Line::Code {
                    node,
                    semicolon,
                    comment,
                } => {
                    let is_last = !self.lines[index + 1..]
                        .iter()
                        .any(|line| matches!(line, Line::Code { .. } | Line::Item(_)));
                    let code = code(node, *semicolon, is_last, nested);
                    text += &inner;
                    text += &match comment {
                        None => code,
                        // rustfmt would move it, or the comments below it.
                        Some(comment)
                            if is_last
                                && (index + 1 < self.lines.len()
                                    || !has_room_for_comment(&code, indent + TAB)) =>
                        {
                            [comment.as_str(), &inner, &code].concat()
                        }
                        Some(comment) => format!("{code} {comment}"),
                    };
                }
            }
        }
        text += &newline(indent);
        text.push('}');
        self.layouts.borrow_mut().push((indent, text.clone()));
        text
    }

    /// Like `layout`, but the braces of an empty block take a line each.
    pub fn open_layout(&self, opening: Area) -> String {
        if self.lines.is_empty() {
            format!("{{{}}}", opening.newline())
        } else {
            self.layout(opening)
        }
    }
}

fn has_room_for_comment(code: &str, indent: usize) -> bool {
    last_line(code).trim_start().len() < COMMENT_WIDTH.min(MAX_WIDTH.saturating_sub(indent))
}

fn code(node: &Node, semicolon: bool, is_last: bool, line: Area) -> String {
    if semicolon {
        return statement(node, line, 1) + ";";
    }
    match &node.kind {
        Kind::If(..) | Kind::Match(..) | Kind::Headed(..) => node
            .control(line, is_last)
            .unwrap_or_else(|| super::fill::wrapped(node, line.indent)),
        _ => statement(node, line, 0),
    }
}

impl Node {
    /// Only an `unsafe` block, or an expression that `is_value`, may go on one line.
    pub fn control(&self, area: Area, is_value: bool) -> Option<String> {
        match &self.kind {
            Kind::If(branches, otherwise) => {
                let otherwise = otherwise.as_deref();
                is_value
                    .then(|| if_on_one_line(branches, otherwise?, area))
                    .flatten()
                    .or_else(|| if_chain(branches, otherwise, area))
            }
            Kind::Match(scrutinee, arms) => match_arms(scrutinee, arms, area),
            Kind::Headed(head, Some(condition), body) => headed(head, condition, body, area),
            Kind::Headed(head, None, body) => {
                let one_line = (is_value && self.is_bare_block() || self.is_unsafe_block())
                    .then(|| body.only_expression()?.single_line(area))
                    .flatten()
                    .map(|value| format!("{head}{{ {value} }}"))
                    .filter(|text| text.len() <= area.width);
                one_line.or_else(|| Some(head.clone() + &body.layout(area)))
            }
            _ => self.layout(area),
        }
    }

    pub fn has_broken_condition(&self, area: Area) -> bool {
        let text = match &self.kind {
            Kind::If(branches, _) => header("if ", &branches[0].0, area),
            Kind::Match(scrutinee, _) => area.after(8).and_then(|room| scrutinee.layout(room)),
            _ => None,
        };
        text.is_some_and(|text| is_multiline(&text))
    }
}

fn headed(keyword: &str, condition: &Node, body: &Body, area: Area) -> Option<String> {
    let header = header(keyword, condition, area)?;
    let last = last_line(header.trim_end()).len();
    let start = if is_multiline(header.trim_end()) {
        0
    } else {
        area.column()
    };
    Some(match start + last + "{}".len() <= MAX_WIDTH {
        true => header + &body.layout(area),
        false => header + &body.open_layout(area),
    })
}

/// A keyword, its condition, and the space or line break before the brace.
fn header(keyword: &str, condition: &Node, area: Area) -> Option<String> {
    let room = area.unreserved().after(keyword.len())?;
    let condition = condition.layout(room)?;
    let fits = !is_multiline(&condition) && condition.len() + " {".len() <= room.width;
    let last = last_line(&condition);
    let closes = ends_in_closers(last) && last.len() - last.trim_start().len() <= area.column();
    let gap = if fits || closes {
        " ".to_owned()
    } else {
        area.newline()
    };
    Some([keyword, &condition, &gap].concat())
}

fn if_on_one_line(branches: &[(Node, Body)], otherwise: &Body, area: Area) -> Option<String> {
    let [(condition, then)] = branches else {
        return None;
    };
    let (then, otherwise) = (then.only_expression()?, otherwise.only_expression()?);
    let room = Area {
        width: IF_ELSE_WIDTH,
        ..Area::line(0)
    };
    let text = format!(
        "if {} {{ {} }} else {{ {} }}",
        condition.single_line(room)?,
        then.single_line(room)?,
        otherwise.single_line(room)?
    );
    (text.len() <= area.width.min(IF_ELSE_WIDTH)).then_some(text)
}

fn if_chain(branches: &[(Node, Body)], otherwise: Option<&Body>, area: Area) -> Option<String> {
    if let ([(condition, then)], None) = (branches, otherwise) {
        return headed("if ", condition, then, area);
    }
    let mut text = String::new();
    for (condition, body) in branches {
        if text.is_empty() {
            text = header("if ", condition, area)?;
        } else {
            // The brace that closes the branch before is already there.
            text += &header("} else if ", condition, area.next_line())?[1..];
        }
        text += &body.open_layout(area);
    }
    if let Some(otherwise) = otherwise {
        text += " else ";
        text += &otherwise.open_layout(area);
    }
    Some(text)
}

fn match_arms(scrutinee: &Node, arms: &[(Vec<String>, Body)], area: Area) -> Option<String> {
    let room = area.unreserved().after("match ".len())?;
    let scrutinee = scrutinee.layout(room)?;
    let fits = !is_multiline(&scrutinee) && scrutinee.len() + " {".len() <= room.width;
    let gap = if fits || ends_in_closers(&scrutinee) {
        " ".to_owned()
    } else {
        area.newline()
    };
    let mut text = format!("match {scrutinee}{gap}{{");
    let line = area.nested();
    for (patterns, body) in arms {
        text += &line.newline();
        text += &arm(alternatives(patterns, line)?, body, line)?;
    }
    Some(text + &area.newline() + "}")
}

fn alternatives(patterns: &[String], line: Area) -> Option<String> {
    let width = line.before(" => {".len())?.width;
    let one_line = patterns.join(" | ");
    if one_line.len() <= width {
        return Some(one_line);
    }
    let is_short = |pattern: &String| {
        pattern.len() <= FILLED_PATTERN_WIDTH && !pattern.contains("::") && !pattern.contains("..")
    };
    let shares = patterns.iter().all(is_short);
    let mut text = patterns[0].clone();
    let mut used = text.len();
    for pattern in &patterns[1..] {
        used += " | ".len() + pattern.len();
        if shares && used <= width {
            text.push(' ');
        } else {
            text += &line.newline();
            used = "| ".len() + pattern.len();
        }
        text += "| ";
        text += pattern;
    }
    Some(text)
}

fn arm(pattern: String, body: &Body, line: Area) -> Option<String> {
    let start = last_line(&pattern).trim_start().len() + " => ".len();
    let room = line.after(start).and_then(|room| room.before(1));
    let in_block = || {
        let block = match line.after(start + "{}".len()) {
            Some(_) => body.layout(line),
            None => body.open_layout(line),
        };
        Some(format!("{pattern} => {block}"))
    };
    let inline = |text: &str| Some(format!("{pattern} => {text},"));
    let Some(value) = body.only_expression() else {
        return match unit_statement(body).and_then(|node| node.single_line(room?)) {
            Some(text) if room.is_some_and(|room| room.holds(&text)) => inline(&text),
            _ => in_block(),
        };
    };
    if value.is_bare_block() {
        let comma = if value.is_unsafe_block() { "," } else { "" };
        let block = value.control(room?, false)?;
        return Some(format!("{pattern} => {block}{comma}"));
    }
    if room.is_some_and(|room| value.has_broken_condition(room)) {
        return in_block();
    }
    let beside = room.and_then(|room| {
        let text = value.control(room, false)?;
        (first_line(&text).len() <= room.width).then_some(text)
    });
    if let Some(text) = beside.as_ref().filter(|text| !is_multiline(text)) {
        return inline(text);
    }
    let nested = line.nested();
    match (beside, value.control(nested, false)) {
        (Some(beside), Some(below)) if hangs(value) && !is_better_below(&beside, &below) => {
            inline(&beside)
        }
        (_, Some(below)) => Some(format!(
            "{pattern} => {{{}{below}{}}}",
            nested.newline(),
            line.newline()
        )),
        (Some(beside), None) => inline(&beside),
        (None, None) => in_block(),
    }
}

/// The assignment or jump that is all a body holds, and so needs no braces.
fn unit_statement(body: &Body) -> Option<&Node> {
    let [
        Line::Code {
            node,
            comment: None,
            ..
        },
    ] = body.lines.as_slice()
    else {
        return None;
    };
    let first_word =
        |text: &str, words: &[&str]| words.contains(&text.split(' ').next().unwrap_or(""));
    let is_unit = match &node.kind {
        Kind::Assign(_, parts) => !parts[0]
            .short()
            .is_some_and(|left| first_word(left, &["let"])),
        Kind::Affixed(prefix, ..) => first_word(prefix, &["return"]),
        Kind::Atom(text, _) => first_word(text, &["break", "continue", "return"]),
        _ => false,
    };
    is_unit.then_some(node)
}

/// Whether an arm's value may start beside its pattern and go on below.
fn hangs(value: &Node) -> bool {
    match &value.core().kind {
        Kind::Index(parts) => hangs(&parts[0]),
        Kind::If(..) | Kind::Headed(_, Some(_), _) => false,
        _ => value.core().is_bracketed(),
    }
}

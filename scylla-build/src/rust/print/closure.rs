//! Lays out closures.

use super::area::Area;
use super::node::{Body, Kind, Node};

pub fn layout(head: &str, body: &Body, area: Area) -> Option<String> {
    let room = area.after(head.len())?;
    let value = body.only_expression().filter(|it| !wants_braces(it));
    let bare = value.and_then(|value| match may_break_bare(value) {
        true => value.layout(room),
        false => value.single_line(room),
    });
    Some([head, &bare.unwrap_or_else(|| body.layout(room))].concat())
}

/// The layout that starts on the line of the call.
pub fn as_last_argument(head: &str, body: &Body, area: Area) -> Option<String> {
    // rustfmt keeps some columns spare after any number of parameters but one.
    let spare = match head {
        "|| " => 3,
        _ if head.contains(", ") => 2,
        _ => 0,
    };
    area.after(head.len() + spare)?;
    let room = area.after(head.len())?;
    let text = match body.only_expression() {
        Some(value) if wants_braces(value) => {
            (value.single_line(area)).unwrap_or_else(|| body.layout(room))
        }
        Some(value) if value.has_broken_condition(room) => body.layout(room),
        _ => return layout(head, body, area),
    };
    Some([head, &text].concat())
}

/// An `if` or a loop.
fn wants_braces(value: &Node) -> bool {
    let core = value.core();
    matches!(core.kind, Kind::If(..) | Kind::Headed(..)) && !core.is_bare_block()
}

/// Whether it has braces of its own to break inside.
fn may_break_bare(value: &Node) -> bool {
    matches!(
        value.core().kind,
        Kind::Match(..) | Kind::Headed(..) | Kind::Struct(..)
    )
}

//! The room that a piece of code may take, and measures of text that has been laid out.
//!
//! Code is ASCII, so its width is its length. Every line but the first carries its own indentation.

pub const MAX_WIDTH: usize = 100;
pub const TAB: usize = 4;
/// Code that nests deeper is indented no further, or its size would be quadratic.
const DEEPEST_INDENT: usize = 120;
/// The most that arguments, array elements or a method chain may take and stay on one line.
pub const SHORT_WIDTH: usize = 60;

#[derive(Clone, Copy, PartialEq)]
pub struct Area {
    /// Of the line on which the code starts.
    pub indent: usize,
    /// How far beyond `indent` it starts.
    pub offset: usize,
    /// The room from there, less whatever has to follow the code.
    pub width: usize,
    /// Method chains may not be broken.
    pub whole_chains: bool,
    /// The indentation that rustfmt takes off a macro's body while it formats that.
    pub margin: usize,
}

impl Area {
    pub fn line(indent: usize) -> Area {
        Area {
            indent,
            offset: 0,
            width: MAX_WIDTH.saturating_sub(indent),
            whole_chains: false,
            margin: 0,
        }
    }

    /// A whole new line at the same indentation.
    pub fn next_line(self) -> Area {
        Area {
            whole_chains: self.whole_chains,
            margin: self.margin,
            ..Area::line(self.indent)
        }
    }

    /// A whole new line, indented once more.
    pub fn nested(self) -> Area {
        Area {
            whole_chains: self.whole_chains,
            margin: self.margin,
            ..Area::line(self.indent + TAB)
        }
    }

    /// A nested line that keeps room for what follows this area.
    pub fn continuation(self) -> Option<Area> {
        self.nested().before(self.reserved())
    }

    /// What is left after a prefix.
    pub fn after(self, prefix: usize) -> Option<Area> {
        Some(Area {
            offset: self.offset + prefix,
            width: self.width.checked_sub(prefix)?,
            ..self
        })
    }

    /// Like `after`, with a width of 0 rather than `None` if the prefix is too long.
    pub fn squeezed_after(self, prefix: usize) -> Area {
        Area {
            offset: self.offset + prefix,
            width: self.width.saturating_sub(prefix),
            ..self
        }
    }

    /// What is left before a suffix.
    pub fn before(self, suffix: usize) -> Option<Area> {
        Some(Area {
            width: self.width.checked_sub(suffix)?,
            ..self
        })
    }

    /// From the same column to the right margin.
    pub fn unreserved(self) -> Area {
        Area {
            width: MAX_WIDTH.saturating_sub(self.column()),
            ..self
        }
    }

    /// Where a text ends, as rustfmt sees it: with its indentation if it has several lines.
    pub fn end_of(self, text: &str) -> usize {
        let hidden = if is_multiline(text) { self.margin } else { 0 };
        last_line(text).len().saturating_sub(hidden)
    }

    pub fn column(self) -> usize {
        self.indent + self.offset
    }

    /// The room kept for what follows.
    pub fn reserved(self) -> usize {
        MAX_WIDTH.saturating_sub(self.column() + self.width)
    }

    pub fn newline(self) -> String {
        newline(self.indent)
    }

    pub fn holds(self, text: &str) -> bool {
        first_line(text).len() <= self.width
            && (!is_multiline(text)
                || last_line(text).len() <= self.column() + self.width
                    && text.lines().all(|line| {
                        line.len() <= MAX_WIDTH || line.contains("// ") && !line.contains('"')
                    }))
    }
}

pub fn newline(indent: usize) -> String {
    format!("\n{}", " ".repeat(indent.min(DEEPEST_INDENT)))
}

pub fn is_multiline(text: &str) -> bool {
    text.contains('\n')
}

pub fn line_count(text: &str) -> usize {
    text.matches('\n').count() + 1
}

pub fn first_line(text: &str) -> &str {
    text.find('\n').map_or(text, |end| &text[..end])
}

pub fn last_line(text: &str) -> &str {
    text.rfind('\n').map_or(text, |end| &text[end + 1..])
}

/// Whether the last line only closes brackets, so that more may follow on it.
pub fn ends_in_closers(text: &str) -> bool {
    text.bytes()
        .rev()
        .take_while(|&byte| byte != b'\n')
        .all(|byte| b" ()]}>".contains(&byte))
}

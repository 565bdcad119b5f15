//! Lays out arguments, tuples and arrays.

use super::area::{Area, SHORT_WIDTH, TAB, first_line, is_multiline, line_count};
use super::closure;
use super::node::{Kind, List, ListKind, Node};

/// The widest item with which a broken list still puts several on a line.
pub const FILLED_ITEM_WIDTH: usize = 10;

impl List {
    pub fn layout(&self, area: Area) -> Option<String> {
        let is_function = self.kind == ListKind::Call && !self.head.starts_with('.');
        if !is_function || self.head.len() <= area.width {
            return self.layout_after(self.head.len(), area);
        }
        // Type arguments that do not fit get a line each.
        let (name, types) = self.head.strip_suffix('>')?.split_once("::<")?;
        let nested = area.after(name.len() + "::".len())?.nested();
        let mut depth = 0;
        let types = types.split(|character| {
            depth += i32::from("<([".contains(character)) - i32::from(">)]".contains(character));
            character == ',' && depth == 0
        });
        let mut head = format!("{name}::<");
        for ty in types.map(str::trim) {
            nested.after(ty.len() + 1)?;
            head += &format!("{}{ty},", nested.newline());
        }
        let text = self.layout_after(1usize.saturating_sub(area.offset), area)?;
        Some(head + &area.newline() + ">" + &text[self.head.len()..])
    }

    /// `used` is how much of the area the head takes.
    fn layout_after(&self, used: usize, area: Area) -> Option<String> {
        let Some((last, leading)) = self.items.split_last() else {
            return Some(self.on_one_line(""));
        };
        let nested = area.nested().before(1)?;
        let mut texts: Vec<String> = (leading.iter())
            .map(|item| item.layout(nested))
            .collect::<Option<_>>()?;
        let mut inside = area.squeezed_after(used + 1);
        inside.width = inside.width.saturating_sub(1);

        if let Some(text) = self.overflowing(&texts, last, inside, nested) {
            // rustfmt forgets a bracket here, and so can overrun the margin by one.
            let fits = first_line(&text).len() <= inside.width + 1;
            texts.push(text);
            let items = texts.join(", ");
            return Some(match fits {
                true => self.on_one_line(&items),
                false => self.around(&items, self.final_comma(), area),
            });
        }
        texts.push(last.layout(nested)?);
        let limit = match texts.len() {
            1 => inside.width,
            _ => inside.width.min(SHORT_WIDTH),
        };
        if share_a_line(&texts, limit) {
            return Some(self.on_one_line(&texts.join(", ")));
        }
        let comma = if self.kind == ListKind::OwnMacro {
            ""
        } else {
            ","
        };
        Some(self.around(&self.broken(&texts, nested), comma, area))
    }

    /// The brackets, on lines of their own.
    fn around(&self, items: &str, comma: &str, area: Area) -> String {
        let (open, close) = self.brackets();
        let (inner, outer) = (area.nested().newline(), area.newline());
        [&self.head, open, &inner, items, comma, &outer, close].concat()
    }

    /// The last item, if it can start on the line of the head and the others, and break inside.
    fn overflowing(
        &self,
        leading: &[String],
        last: &Node,
        inside: Area,
        nested: Area,
    ) -> Option<String> {
        let alone = leading.is_empty();
        let hugs = alone && self.head.len() < TAB;
        let core = last.core();
        let opens_body = core.is_bare_block() || core.is_closure();
        if !(hugs || opens_body || alone && core.is_bracketed()) {
            return None;
        }
        let limit = inside.width.min(SHORT_WIDTH);
        if !share_a_line(leading, limit) {
            return None;
        }
        let start: usize = leading.iter().map(|text| text.len() + 2).sum();
        let is_call = match &core.kind {
            Kind::List(list) => !matches!(list.kind, ListKind::Tuple | ListKind::Array),
            kind => matches!(kind, Kind::VecRepeat(_)),
        };
        let mut room = inside;
        if !alone || is_call {
            room.width = limit;
            room = room.after(start)?;
        }
        room.whole_chains |= !hugs && core.is_method_call();
        if last.has_broken_condition(room) {
            return None;
        }
        let text = match &last.kind {
            Kind::Closure(..) if self.items[..leading.len()].iter().any(Node::is_closure) => None,
            Kind::Closure(head, body) => closure::as_last_argument(head, body, room),
            _ => last.layout(room),
        }?;
        if start + first_line(&text).len() > limit {
            return None;
        }
        // One break is not worth it if the item fits whole on a line of its own.
        let breaks_once = alone && line_count(&text) == 2;
        let whole = breaks_once.then(|| last.single_line(nested)).flatten();
        Some(whole.unwrap_or(text))
    }

    fn broken(&self, texts: &[String], nested: Area) -> String {
        let separator = format!(",{}", nested.newline());
        let all_simple = self.items.iter().all(Node::is_simple);
        match self.format_string_position() {
            Some(position) if all_simple && position < texts.len() => {
                let groups = [
                    &texts[..position],
                    &texts[position..=position],
                    &texts[position + 1..],
                ];
                if share_a_line(groups[0], nested.width) && share_a_line(groups[2], nested.width) {
                    let groups = groups.iter().filter(|group| !group.is_empty());
                    let lines: Vec<String> = groups.map(|group| group.join(", ")).collect();
                    return lines.join(&separator);
                }
            }
            None if all_simple && texts.iter().all(|text| text.len() <= FILLED_ITEM_WIDTH) => {
                return filled(texts, nested);
            }
            _ => {}
        }
        texts.join(&separator)
    }

    fn format_string_position(&self) -> Option<usize> {
        match self.head.strip_suffix('!')? {
            "eprint" | "eprintln" | "format" | "format_args" | "panic" | "print" | "println"
            | "unreachable" => Some(0),
            "assert" | "debug_assert" | "write" | "writeln" => Some(1),
            "assert_eq" | "assert_ne" | "debug_assert_eq" | "debug_assert_ne" => Some(2),
            _ => None,
        }
    }
}

fn share_a_line(texts: &[String], width: usize) -> bool {
    let mut used = 0;
    texts.iter().all(|text| {
        used += text.len() + 2;
        used <= width + 2 && !is_multiline(text)
    })
}

/// As many items on each line as fit. The caller adds the last comma.
pub fn filled(texts: &[String], area: Area) -> String {
    let newline = area.newline();
    let mut text = String::new();
    let mut used = 0;
    let mut has_broken = false;
    for (index, item) in texts.iter().enumerate() {
        // rustfmt overlooks the last comma of a list that takes one line.
        let comma = usize::from(has_broken || index + 1 < texts.len());
        if used > 0 && used + 1 + item.len() + comma > area.width {
            text.push(',');
            text.push_str(&newline);
            used = 0;
            has_broken = true;
        } else if used > 0 {
            text.push_str(", ");
            used += 1;
        }
        text.push_str(item);
        used += item.len() + 1;
    }
    text
}

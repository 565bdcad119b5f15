//! Copies the items of an initialiser list with their designators.

use super::{Copier, name_of};
use crate::clang::ast::{Designator, Initialiser};
use crate::clang::cursor::Cursor;

impl<'u> Copier<'u, '_> {
    pub(super) fn initialiser(&mut self, item: Cursor<'u>) -> Initialiser {
        let children = if item.is_designated() {
            item.children()
        } else {
            Vec::new()
        };
        let Some((&value, mut rest)) = children.split_last() else {
            return Initialiser {
                designators: Vec::new(),
                value: self.expr(item),
            };
        };
        let index = |cursor: Cursor| cursor.evaluate_integer().unwrap_or(0) as u64;
        let mut designators = Vec::new();
        while let [first, tail @ ..] = rest {
            rest = tail;
            if !first.is_expression() {
                let name = first
                    .referenced()
                    .map(name_of)
                    .filter(|name| !name.is_empty());
                designators.extend(name.map(Designator::Field));
                continue;
            }
            let pair = tail.first().filter(|next| next.is_expression());
            let designator = match pair.map(|&next| (next, self.is_range(*first, next))) {
                Some((next, Some(true))) => Designator::Range(index(*first), index(next)),
                Some((next, None)) => Designator::RangeOrIndices(index(*first), index(next)),
                _ => Designator::Index(index(*first)),
            };
            if !matches!(designator, Designator::Index(_)) {
                rest = &tail[1..];
            }
            designators.push(designator);
        }
        Initialiser {
            designators,
            value: self.expr(value),
        }
    }

    /// Whether two indices in a row are `[a ... b]` rather than `[a][b]`.
    fn is_range(&mut self, first: Cursor, second: Cursor) -> Option<bool> {
        let (end, start) = (first.extent().1.written(), second.extent().0.written());
        let length = start.offset.saturating_sub(end.offset) as usize;
        match self
            .index()
            .text_from(end)
            .get(..length)
            .map(<[u8]>::trim_ascii)
        {
            Some(b"...") => Some(true),
            Some(b"][") => Some(false),
            _ => (!self.scope.printed.text().contains(" ... ")).then_some(false),
        }
    }
}

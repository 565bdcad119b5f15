//! C as a tree, from which any piece can be cut without making the behaviour undefined. At worst
//! what is left does not compile.

use std::fmt;

#[derive(Clone, Debug, Default)]
pub struct Piece {
    pub before: String,
    pub inside: Vec<Piece>,
    pub after: String,
}

impl Piece {
    pub fn line(text: impl Into<String>) -> Self {
        Self::around(text, Vec::new(), "")
    }

    pub fn around(before: impl Into<String>, inside: Vec<Piece>, after: impl Into<String>) -> Self {
        Self {
            before: before.into(),
            inside,
            after: after.into(),
        }
    }

    /// How many pieces are inside this one, at any depth.
    pub fn size(&self) -> usize {
        self.inside.iter().map(|piece| 1 + piece.size()).sum()
    }

    /// The list that holds the piece at `position`, counting each piece before those inside it,
    /// and its index there.
    fn locate(&mut self, mut position: usize) -> Option<(&mut Vec<Piece>, usize)> {
        for index in 0..self.inside.len() {
            let size = self.inside[index].size();
            match position {
                0 => return Some((&mut self.inside, index)),
                _ if position <= size => return self.inside[index].locate(position - 1),
                _ => position -= size + 1,
            }
        }
        None
    }

    /// A copy without the piece at `position`; `None` past the last.
    pub fn without(&self, position: usize) -> Option<Piece> {
        let mut copy = self.clone();
        let (list, index) = copy.locate(position)?;
        list.remove(index);
        Some(copy)
    }

    fn write(&self, out: &mut fmt::Formatter<'_>, depth: &mut usize) -> fmt::Result {
        write_lines(&self.before, out, depth)?;
        for piece in &self.inside {
            piece.write(out, depth)?;
        }
        write_lines(&self.after, out, depth)
    }
}

fn write_lines(text: &str, out: &mut fmt::Formatter<'_>, depth: &mut usize) -> fmt::Result {
    for line in text.lines() {
        *depth -= usize::from(line.starts_with('}'));
        writeln!(out, "{:indent$}{line}", "", indent = 2 * *depth)?;
        *depth += usize::from(line.ends_with('{'));
    }
    Ok(())
}

impl fmt::Display for Piece {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write(out, &mut 0)
    }
}

#[cfg(test)]
mod tests {
    use super::Piece;

    #[test]
    fn each_position_cuts_one_piece_and_what_is_inside_it() {
        let block = Piece::around("{", vec![Piece::line("a;")], "}");
        let whole = Piece::around("", vec![block, Piece::line("b;")], "");
        let cuts: Vec<_> = (0..)
            .map_while(|position| whole.without(position))
            .collect();
        let texts: Vec<_> = cuts.iter().map(Piece::to_string).collect();
        assert_eq!(texts, ["b;\n", "{\n}\nb;\n", "{\n  a;\n}\n"]);
    }
}

//! C as a tree of pieces that can be cut out, and the search for the smallest that still fails.

use std::fmt;

use crate::Result;

#[derive(Clone, PartialEq)]
pub struct Piece {
    before: String,
    pub inside: Vec<Piece>,
    after: String,
}

type Test<'a> = dyn FnMut(&Piece) -> Result<bool> + 'a;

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

    /// With more text at either end, which no cut removes.
    pub fn wrapped(self, before: &str, after: &str) -> Self {
        let (before, after) = (before.to_owned() + &self.before, self.after + after);
        Self::around(before, self.inside, after)
    }

    /// Tries to cut each piece once, and keeps the cuts that `still_fails` allows. Whether there were any.
    pub fn shrink(&mut self, still_fails: &mut Test) -> Result<bool> {
        self.shrink_at(&[], still_fails)
    }

    /// It goes from the end, because uses follow their declarations.
    fn shrink_at(&mut self, path: &[usize], still_fails: &mut Test) -> Result<bool> {
        let original = self.list_at(path).len();
        let mut run = original;
        while run > 0 {
            for start in (0..self.list_at(path).len()).step_by(run).rev() {
                let mut smaller = self.clone();
                let list = smaller.list_at(path);
                list.drain(start..list.len().min(start + run));
                if still_fails(&smaller)? {
                    *self = smaller;
                }
            }
            run /= 2;
        }
        let left = self.list_at(path).len();
        let mut has_cut = left < original;
        for index in (0..left).rev() {
            has_cut |= self.shrink_at(&[path, &[index]].concat(), still_fails)?;
        }
        Ok(has_cut)
    }

    fn list_at(&mut self, path: &[usize]) -> &mut Vec<Piece> {
        let holder = (path.iter()).fold(self, |piece, &index| &mut piece.inside[index]);
        &mut holder.inside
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
        *depth += usize::from(line.starts_with('{') || line.ends_with('{'));
    }
    Ok(())
}

impl fmt::Display for Piece {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write(out, &mut 0)
    }
}

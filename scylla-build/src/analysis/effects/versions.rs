//! Splits a variable at its assignments, so that a pointer is not blamed for what is done with the
//! next one in its variable.
//!
//! Each assignment starts a version that lasts to the end of its block. It also adds to the versions
//! of the blocks around, which are read again when it has ended.

use crate::minic::LocalId;

pub struct Versions {
    /// For each local, its versions from the outermost in, each with the depth of its block.
    open: Vec<Vec<(usize, LocalId)>>,
    /// For each block that is being walked, the locals that have a version in it.
    blocks: Vec<Vec<LocalId>>,
    count: u32,
}

impl Versions {
    /// The first version of each local has that local's number.
    pub fn new(locals: usize) -> Versions {
        let count = locals as u32;
        Versions {
            open: (0..count).map(|it| vec![(0, LocalId(it))]).collect(),
            blocks: Vec::new(),
            count,
        }
    }

    pub fn enter_block(&mut self) {
        self.blocks.push(Vec::new());
    }

    pub fn leave_block(&mut self) {
        for local in self.blocks.pop().unwrap_or_default() {
            self.open[local.index()].pop();
        }
    }

    pub fn current(&self, local: LocalId) -> LocalId {
        self.open[local.index()].last().map_or(local, |it| it.1)
    }

    /// Gives the versions that get the value.
    pub fn assign(&mut self, local: LocalId) -> Vec<LocalId> {
        let (open, depth) = (&mut self.open[local.index()], self.blocks.len());
        if open.pop_if(|it| it.0 == depth).is_none()
            && let Some(block) = self.blocks.last_mut()
        {
            block.push(local);
        }
        open.push((depth, LocalId(self.count)));
        self.count += 1;
        open.iter().map(|it| it.1).collect()
    }
}

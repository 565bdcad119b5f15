//! New memory that may be missing is an `Option<Box>`. If the C tests it at once, and gives up if it
//! is missing, it is a plain `Box` from there on.

use super::*;

impl<'a> Interpreter<'_, 'a> {
    /// Runs after each statement. `fresh` is the locals that calls have filled since the last branch.
    pub(super) fn unwrap_tested(&mut self, stmt: &'a Stmt, fresh: &mut Vec<LocalId>) {
        match &stmt.kind {
            StmtKind::Assign(place, value) => match place.kind {
                PlaceKind::Local(local) if is_new(value) => fresh.push(local),
                PlaceKind::Local(_) => {}
                _ => fresh.clear(),
            },
            StmtKind::If(_, failed, otherwise)
                if !fresh.is_empty() && otherwise.is_empty() && gives_up(failed) =>
            {
                let mut unwrapped = Vec::new();
                fresh.retain(|&local| match self.present_memory(local) {
                    Some(memory) => {
                        unwrapped.push(memory);
                        false
                    }
                    None => true,
                });
                for old in &unwrapped {
                    let new = old.without_option();
                    self.touch(old);
                    self.transfer(&Target::start(old.start()), old, &new);
                    self.state.filled.insert(new);
                }
                self.facts.unwrapped.set(stmt, unwrapped);
            }
            StmtKind::Comment(_) | StmtKind::TrailingComment(_) | StmtKind::BlankLine => {}
            _ => fresh.clear(),
        }
    }

    /// The optional memory of a local, if it is known to be there. Paths on which the local gets
    /// memory in another way would not agree on where that is.
    fn present_memory(&self, local: LocalId) -> Option<Location> {
        let target = self.state.locals.get(&local)?.target()?;
        let memory = target.location.top();
        let is_its_own = memory.object() == Object::Block(local) && memory.shape().optional;
        if !self.reached || !is_its_own || target.may_be_null() {
            return None;
        }
        let mut sources = 0;
        walk_statements(&self.function.body, &mut |stmt| {
            sources += usize::from(matches!(&stmt.kind, StmtKind::Assign(place, value)
                if place.kind == PlaceKind::Local(local) && is_new(value)));
        });
        (sources == 1).then(|| memory.clone())
    }
}

/// `realloc` is left out, as it keeps memory where it is.
fn is_new(value: &Expr) -> bool {
    let source = &value.without_casts().kind;
    value.ty.is_pointer()
        && matches!(
            source,
            ExprKind::Call(..) | ExprKind::Memory(MemoryOp::Allocate(_), _)
        )
}

/// Whether no path through a block leads to any other code of its function.
fn gives_up(block: &Block) -> bool {
    if completes(block) {
        return false;
    }
    let mut jumps = false;
    walk_statements(block, &mut |stmt| {
        jumps |= matches!(stmt.kind, StmtKind::Break(_) | StmtKind::Continue(_))
    });
    !jumps
}

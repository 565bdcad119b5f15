//! Whether C counts on the public functions being called in some order.

use std::collections::{BTreeMap, BTreeSet};

use crate::clang::ast::*;
use crate::clang::survey::Symbol;
use crate::cut::reading::syntax::{Node, bare, is_null, step_of};
use crate::cut::reading::{Effect, Origin, OriginEffects};
use crate::cut::{Cut, Dossier};
use crate::minic::BinaryOp;

pub enum Disorder {
    /// It follows a pointer that only an earlier call sets.
    Unset(GlobalRef),
    /// It frees a pointer, and leaves it for C to use.
    Dangling(GlobalRef),
    /// Each call moves a position that nothing tests.
    Creeping(GlobalRef),
}

/// What some functions do with globals. A field stands for its whole struct.
#[derive(Default)]
struct GlobalUses {
    tested: BTreeSet<GlobalRef>,
    /// The signs of the steps, which are 0 for any other assignment.
    assigned: BTreeMap<GlobalRef, BTreeSet<i128>>,
    /// They tell C where in memory to go.
    positions: BTreeSet<GlobalRef>,
}

pub struct Order<'a> {
    dossier: Dossier<'a>,
    cut: &'a Cut,
    changing: &'a BTreeSet<GlobalRef>,
    uses: BTreeMap<Symbol, GlobalUses>,
    by_any_c: OriginEffects,
}

impl<'a> Order<'a> {
    pub fn new(dossier: Dossier<'a>, cut: &'a Cut, changing: &'a BTreeSet<GlobalRef>) -> Self {
        let uses = |&symbol| match symbol {
            Symbol::Function(it) => Some((
                symbol,
                GlobalUses::of(dossier.readable_body(it)?, cut.c.contains(&symbol)),
            )),
            Symbol::Global(_) => None,
        };
        Self {
            dossier,
            cut,
            changing,
            uses: cut.c.union(&cut.rust).filter_map(uses).collect(),
            by_any_c: dossier.escapes().within(&cut.c),
        }
    }

    /// For the public function that reaches all this.
    pub fn disorder(&self, closure: &BTreeSet<Symbol>) -> Option<Disorder> {
        let done = self.dossier.escapes().within(closure);
        let by_c = self.dossier.escapes().within(&(closure & &self.cut.c));
        let assigns = |global| done.on(Origin::Global(global, 0)).any(Effect::WRITTEN);
        let uses: Vec<_> = closure.iter().filter_map(|it| self.uses.get(it)).collect();
        let globals = self.changing.iter().copied();
        let globals: Vec<_> = globals
            .filter(|&it| closure.contains(&Symbol::Global(it)))
            .collect();
        let tests = |global| uses.iter().any(|it| it.tested.contains(&global));
        // Any global may be the flag that says whether a pointer is set.
        let tests_a_flag = globals.iter().any(|&it| tests(it));
        let is_flag = |global| self.uses.values().any(|it| it.tested.contains(&global));
        let sets_a_flag = globals.iter().any(|&it| assigns(it) && is_flag(it));
        globals.iter().find_map(|&global| {
            let source = &self.dossier.ast.globals[global];
            let pointer = Origin::Global(global, 1);
            let starts_null = self.dossier.holds_pointer(&source.ty)
                && source.initialiser.as_ref().is_none_or(is_null);
            let steps: BTreeSet<_> = uses
                .iter()
                .filter_map(|it| it.assigned.get(&global))
                .flatten()
                .collect();
            let only_steps = steps.len() == 1 && !steps.contains(&0);
            if only_steps && !tests(global) && uses.iter().any(|it| it.positions.contains(&global))
            {
                Some(Disorder::Creeping(global))
            } else if assigns(global) {
                None
            } else if starts_null && !tests_a_flag && by_c.on(pointer).any(Effect::FOLLOWED) {
                Some(Disorder::Unset(global))
            } else {
                let is_used = self
                    .by_any_c
                    .on(pointer)
                    .any(Effect::FOLLOWED | Effect::FREED);
                (is_used && !sets_a_flag && done.on(pointer).any(Effect::FREED))
                    .then_some(Disorder::Dangling(global))
            }
        })
    }
}

/// The global that a place is, or is a field of.
fn global_around(place: &Expr) -> Option<GlobalRef> {
    match &place.kind {
        ExprKind::Global(global) => Some(*global),
        ExprKind::Member(base, _) if base.ty.element().is_none() => global_around(base),
        _ => None,
    }
}

impl GlobalUses {
    fn of(body: &Body, is_c: bool) -> GlobalUses {
        let mut uses = GlobalUses::default();
        body.block.walk(&mut |node| match node {
            Node::Stmt(stmt) => match &stmt.kind {
                StmtKind::If(condition, ..)
                | StmtKind::DoWhile(_, condition)
                | StmtKind::Switch(condition, _)
                | StmtKind::For {
                    condition: Some(condition),
                    ..
                } => uses.test(condition),
                _ => {}
            },
            Node::Expr(value) => match &value.kind {
                ExprKind::Conditional(condition, ..) | ExprKind::Logical(_, condition, _) => {
                    uses.test(condition)
                }
                ExprKind::Compare(..) => uses.test(value),
                ExprKind::Index(_, position) | ExprKind::Deref(position) if is_c => {
                    uses.position(position)
                }
                ExprKind::Assign(it) if let Some(global) = global_around(&it.target) => {
                    let signs = uses.assigned.entry(global).or_default();
                    signs.insert(step_of(it).map_or(0, |it| it.0));
                }
                _ => {}
            },
        });
        uses
    }

    fn test(&mut self, condition: &Expr) {
        condition.walk(&mut |node| {
            self.tested
                .extend(node.expression().and_then(global_around))
        });
    }

    fn position(&mut self, value: &Expr) {
        match &bare(value).kind {
            ExprKind::Assign(assignment) => self.position(&assignment.target),
            ExprKind::Binary(
                BinaryOp::Add(_) | BinaryOp::Subtract(_) | BinaryOp::Multiply(_),
                left,
                right,
            ) => {
                self.position(left);
                self.position(right);
            }
            _ => self
                .positions
                .extend(global_around(bare(value)).filter(|_| !bare(value).ty.is_array())),
        }
    }
}

//! Removes the items and locals that nothing mentions any more.

use super::syntax::*;
use crate::minic::*;

pub fn remove_unused_items(program: &mut Program) {
    let mut used = Used {
        functions: program.functions.iter().map(|f| f.item.public).collect(),
        globals: program.globals.iter().map(|g| g.item.public).collect(),
        constants: program.constants.iter().map(|c| c.item.public).collect(),
        pending: Vec::new(),
    };
    used.pending
        .extend(marked(&used.functions).map(Pending::Function));
    used.pending
        .extend(marked(&used.globals).map(Pending::Global));
    while let Some(item) = used.pending.pop() {
        match item {
            Pending::Function(index) => used.block(&program.functions[index].body),
            Pending::Global(index) => used.expr(&program.globals[index].value),
        }
    }
    let tables = [&used.functions, &used.globals, &used.constants];
    if tables.iter().any(|table| table.contains(&false)) {
        renumber(program, &used);
    }
}

pub fn remove_unused_locals(function: &mut Function) {
    let counts = mention_counts(function).into_iter().enumerate();
    let used: Vec<bool> = counts
        .map(|(index, count)| count > 0 || index < function.parameter_count)
        .collect();
    if used.contains(&false) {
        let new = compact(&mut function.locals, &used);
        mentions_mut(&mut function.body, &mut |local| {
            local.0 = new[local.index()]
        });
    }
}

enum Pending {
    Function(usize),
    Global(usize),
}

struct Used {
    functions: Vec<bool>,
    globals: Vec<bool>,
    constants: Vec<bool>,
    pending: Vec<Pending>,
}

impl Used {
    fn block(&mut self, block: &[Stmt]) {
        walk_statements(block, &mut |stmt| {
            if let StmtKind::Assign(place, _) = &stmt.kind {
                self.place(place);
            }
            stmt.expressions(&mut |expr| self.expr(expr));
        });
    }

    fn expr(&mut self, expr: &Expr) {
        match &expr.kind {
            ExprKind::Constant(id) => self.constants[id.index()] = true,
            ExprKind::Read(place) | ExprKind::AddressOf(place) => self.place(place),
            ExprKind::Call(id, _) if !self.functions[id.index()] => {
                self.functions[id.index()] = true;
                self.pending.push(Pending::Function(id.index()));
            }
            _ => {}
        }
        expr.children(&mut |child| self.expr(child));
    }

    fn place(&mut self, place: &Place) {
        if let PlaceKind::Global(id) = place.base().kind
            && !std::mem::replace(&mut self.globals[id.index()], true)
        {
            self.pending.push(Pending::Global(id.index()));
        }
    }
}

fn marked(table: &[bool]) -> impl Iterator<Item = usize> {
    (0..table.len()).filter(|&index| table[index])
}

/// Keeps the used entries of a table, and returns the new index of each.
fn compact<T>(table: &mut Vec<T>, used: &[bool]) -> Vec<u32> {
    let mut new = Vec::with_capacity(used.len());
    let mut kept = 0;
    table.retain(|_| {
        let is_used = used[new.len()];
        new.push(kept);
        kept += u32::from(is_used);
        is_used
    });
    new
}

fn renumber(program: &mut Program, used: &Used) {
    let functions = compact(&mut program.functions, &used.functions);
    let globals = compact(&mut program.globals, &used.globals);
    let constants = compact(&mut program.constants, &used.constants);
    let in_place = |place: &mut Place| {
        if let PlaceKind::Global(id) = &mut base_mut(place).kind {
            id.0 = globals[id.index()];
        }
    };
    let mut in_expr = |expr: &mut Expr| match &mut expr.kind {
        ExprKind::Constant(id) => id.0 = constants[id.index()],
        ExprKind::Call(id, _) => id.0 = functions[id.index()],
        ExprKind::Read(place) | ExprKind::AddressOf(place) => in_place(place),
        _ => {}
    };
    for global in &mut program.globals {
        rewrite(&mut global.value, &mut in_expr);
    }
    for function in &mut program.functions {
        walk_statements_mut(&mut function.body, &mut |stmt| {
            if let StmtKind::Assign(place, _) = &mut stmt.kind {
                in_place(place);
            }
            stmt.expressions_mut(&mut |expr| rewrite(expr, &mut in_expr));
        });
    }
}

//! Removes the functions, globals and constants that nothing public leads to, by mark and sweep.

use crate::minic::*;

pub fn remove_unused_items(program: &mut Program) {
    let mut used = Used {
        functions: vec![false; program.functions.len()],
        globals: vec![false; program.globals.len()],
        constants: program.constants.iter().map(|it| it.item.public).collect(),
        pending: Vec::new(),
    };
    for id in program.function_ids() {
        if program.function(id).item.public {
            used.function(id);
        }
    }
    for id in program.global_ids() {
        if program.global(id).item.public {
            used.global(id);
        }
    }
    while let Some(item) = used.pending.pop() {
        match item {
            Pending::Function(id) => used.block(&program.function(id).body),
            Pending::Global(id) => used.expr(&program.global(id).value),
        }
    }
    let tables = [&used.functions, &used.globals, &used.constants];
    if tables.iter().any(|table| table.contains(&false)) {
        renumber(program, &used);
    }
}

enum Pending {
    Function(FunctionId),
    Global(GlobalId),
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
            ExprKind::Call(id, _) => self.function(*id),
            _ => {}
        }
        expr.children(&mut |child| self.expr(child));
    }

    fn place(&mut self, place: &Place) {
        if let PlaceKind::Global(id) = place.base().kind {
            self.global(id);
        }
    }

    fn function(&mut self, id: FunctionId) {
        if !std::mem::replace(&mut self.functions[id.index()], true) {
            self.pending.push(Pending::Function(id));
        }
    }

    fn global(&mut self, id: GlobalId) {
        if !std::mem::replace(&mut self.globals[id.index()], true) {
            self.pending.push(Pending::Global(id));
        }
    }
}

/// Keeps the used entries of a table, and returns the new index of each.
pub fn compact<T>(table: &mut Vec<T>, used: &[bool]) -> Vec<u32> {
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
        if let PlaceKind::Global(id) = &mut place.base_mut().kind {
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
        global.value.rewrite(&mut in_expr);
    }
    for function in &mut program.functions {
        walk_statements_mut(&mut function.body, &mut |stmt| {
            if let StmtKind::Assign(place, _) = &mut stmt.kind {
                in_place(place);
            }
            stmt.expressions_mut(&mut |expr| expr.rewrite(&mut in_expr));
        });
    }
}

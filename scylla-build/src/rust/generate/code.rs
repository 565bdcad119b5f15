//! The variables and statements of a function, while it is being written.

use std::ops::{Index, IndexMut};

use crate::rust::syntax::*;

#[derive(Default)]
pub struct Code {
    variables: Vec<Variable>,
    /// Those of the innermost block so far. Temporaries are assigned here.
    statements: Vec<Stmt>,
}

impl Code {
    pub fn variables(&self) -> &[Variable] {
        &self.variables
    }

    /// How many statements the innermost block has so far.
    pub fn position(&self) -> usize {
        self.statements.len()
    }

    /// Makes a function of all that has been written.
    pub fn take_function(
        &mut self,
        name: String,
        parameters: Vec<VarId>,
        result: Option<Ty>,
    ) -> Function {
        Function {
            safety: Safety::Safe,
            name,
            lifetimes: Vec::new(),
            parameters,
            result,
            variables: std::mem::take(&mut self.variables),
            body: block_of(std::mem::take(&mut self.statements)),
        }
    }
}

impl Index<VarId> for Code {
    type Output = Variable;

    fn index(&self, id: VarId) -> &Variable {
        &self.variables[id.0 as usize]
    }
}

impl IndexMut<VarId> for Code {
    fn index_mut(&mut self, id: VarId) -> &mut Variable {
        &mut self.variables[id.0 as usize]
    }
}

impl Emit for Code {
    fn code(&mut self) -> &mut Code {
        self
    }
}

/// Whatever writes a function.
pub trait Emit: Sized {
    fn code(&mut self) -> &mut Code;

    fn variable(&mut self, name: &str, ty: Ty, start: Start) -> VarId {
        let variables = &mut self.code().variables;
        variables.push(Variable {
            start,
            ..Variable::new(name, ty)
        });
        VarId(variables.len() as u32 - 1)
    }

    fn push(&mut self, statement: Stmt) {
        self.code().statements.push(statement);
    }

    fn extend(&mut self, statements: impl IntoIterator<Item = Stmt>) {
        self.code().statements.extend(statements);
    }

    fn emit(&mut self, expr: Expr) {
        self.push(Stmt::Expr(expr));
    }

    fn assign(&mut self, place: Expr, value: Expr) {
        self.push(Stmt::Assign(place, value));
    }

    fn emit_if(&mut self, condition: Expr, then: Vec<Stmt>) {
        self.emit(Expr::If(Box::new(condition), block_of(then), None));
    }

    /// Evaluates `value` now, before the statement that it is for.
    fn hoist(&mut self, name: &str, ty: Ty, value: Expr) -> Expr {
        let variable = Expr::Variable(self.variable(name, ty, Start::Unset));
        self.assign(variable.clone(), value);
        variable
    }

    /// `value`, in a form that may be repeated, dropped or evaluated later.
    fn settled(&mut self, name: &str, ty: Ty, value: Expr) -> Expr {
        if value.has_effects() {
            self.hoist(name, ty, value)
        } else {
            value
        }
    }

    /// Evaluates an operand now, in place of `value`. Tidying puts it back if no borrow objects.
    fn hoist_operand(&mut self, name: &str, ty: Ty, value: &mut Expr) {
        *value = self.hoist(name, ty, value.clone());
        if let Some(hoisted) = self.code().variables.last_mut() {
            hoisted.role = Role::EarlyOperand;
        }
    }

    fn hoist_index(&mut self, term: &mut Expr) {
        self.hoist_operand("at", named("usize"), term);
    }

    /// Keeps the statements that `build` emits apart from those before.
    fn apart<T>(&mut self, build: impl FnOnce(&mut Self) -> T) -> (Vec<Stmt>, T) {
        let outer = std::mem::take(&mut self.code().statements);
        let built = build(self);
        (std::mem::replace(&mut self.code().statements, outer), built)
    }

    /// For an expression that is not always evaluated, or is evaluated many times.
    fn self_contained(&mut self, build: impl FnOnce(&mut Self) -> Expr) -> Expr {
        match self.apart(build) {
            (before, value) if before.is_empty() => value,
            (before, value) => Expr::Block(None, valued(before, value)),
        }
    }
}

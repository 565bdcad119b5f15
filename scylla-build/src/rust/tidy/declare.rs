//! Makes each web a variable of its own, and gives it a `let` as late and as deep as possible.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::borrows;
use super::declarations::Declarations;
use super::edit::{keep, take};
use super::flow::{Access, Flow};
use super::types::Types;
use super::webs::{self, Origin, Web};
use crate::rust::tree::{Block, Expr, Function, Start, Stmt, VarId, Variable};

struct Declaration {
    variable: VarId,
    value: Value,
}

enum Value {
    Given(Expr),
    /// The assignment that the declaration stands before.
    Merged,
    Deferred,
}

pub fn variables(function: &mut Function, declarations: &Declarations) {
    let types = Types::new(declarations, &function.variables);
    let flow = Flow::of(function, &types);
    let mut webs = webs::find(&flow, function);
    borrows::extend_scopes(&mut webs, &flow, &types);

    let mut variables = Vec::new();
    let mut parameters = function.parameters.clone();
    let mut renamed: FxHashMap<*const VarId, VarId> = FxHashMap::default();
    let mut planned: BTreeMap<*const Block, BTreeMap<usize, Vec<Declaration>>> = BTreeMap::new();
    for web in &webs {
        let variable = VarId(variables.len() as u32);
        let original = &function.variables[web.variable.0 as usize];
        variables.push(Variable {
            name: original.name.clone(),
            ty: original.ty.clone(),
            start: Start::Unset,
            mutable: false,
            role: original.role,
        });
        for event in web.events.iter().map(|&event| &flow.events[event]) {
            if event.access != Access::Entry {
                renamed.insert(event.site, variable);
            }
        }
        let value = match (web.origin, &original.start) {
            (Origin::Pattern, _) => continue,
            (Origin::Parameter, _) => {
                let places = parameters.iter_mut().zip(&function.parameters);
                for (parameter, _) in places.filter(|(_, old)| **old == web.variable) {
                    *parameter = variable;
                }
                continue;
            }
            (Origin::Start, Start::Value(value)) => Value::Given(value.clone()),
            _ if starts_with_assignment(web, &flow) => Value::Merged,
            _ => Value::Deferred,
        };
        let block = planned.entry(flow.scopes[web.position.scope].block);
        let before = block.or_default().entry(web.position.statement);
        before.or_default().push(Declaration { variable, value });
    }

    function.variables = variables;
    function.parameters = parameters;
    function
        .body
        .rewrite_blocks(&mut |block| rename(block, &renamed));
    function.body.rewrite_blocks(&mut |block| {
        if let Some(declarations) = planned.remove(&std::ptr::from_ref(block)) {
            insert(block, declarations);
        }
    });
}

/// Whether the first that happens to a web is its assignment, by the statement at its position.
fn starts_with_assignment(web: &Web, flow: &Flow) -> bool {
    let first = &flow.events[web.events[0]];
    first.access == Access::Assign && first.position == web.position
}

fn rename(block: &mut Block, renamed: &FxHashMap<*const VarId, VarId>) {
    fn site(variable: &mut VarId, renamed: &FxHashMap<*const VarId, VarId>) {
        if let Some(new) = renamed.get(&std::ptr::from_ref(variable)) {
            *variable = *new;
        }
    }
    fn expression(expr: &mut Expr, renamed: &FxHashMap<*const VarId, VarId>) {
        if let Expr::Variable(variable) | Expr::Binding(variable) | Expr::For(_, variable, ..) =
            expr
        {
            site(variable, renamed);
        }
        expr.operands_mut(&mut |operand| expression(operand, renamed));
    }
    block.operands_mut(&mut |operand| expression(operand, renamed));
    for statement in &mut block.statements {
        if let Stmt::LetTuple(variables, _) = statement {
            variables.iter_mut().for_each(|name| site(name, renamed));
        }
    }
}

fn insert(block: &mut Block, mut declarations: BTreeMap<usize, Vec<Declaration>>) {
    let mut statements = Vec::new();
    // The place after the last statement is that of the tail.
    let mut places: Vec<Option<&mut Stmt>> = block.statements.iter_mut().map(Some).collect();
    places.push(None);
    for (position, statement) in places.into_iter().enumerate() {
        let mut merged = None;
        for Declaration { variable, value } in declarations.remove(&position).unwrap_or_default() {
            match value {
                Value::Given(value) => statements.push(declaration(variable, Some(value))),
                Value::Deferred => statements.push(declaration(variable, None)),
                Value::Merged => merged = Some(variable),
            }
        }
        match (merged, statement) {
            (Some(variable), Some(Stmt::Assign(_, value))) => {
                statements.push(declaration(variable, Some(take(value))));
            }
            (_, Some(statement)) => keep(statement, &mut statements),
            (_, None) => {}
        }
    }
    block.statements = statements;
}

fn declaration(variable: VarId, value: Option<Expr>) -> Stmt {
    Stmt::Let {
        variable,
        annotated: true,
        value,
    }
}

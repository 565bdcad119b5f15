//! Makes each web a variable of its own, and gives it a `let` as late and as deep as possible.

use std::collections::BTreeMap;

use super::borrows;
use super::declarations::Declarations;
use super::edit::{keep, take};
use super::flow::{Action, FlowGraph, Position};
use super::types::Types;
use super::webs::{FirstValue, Splitter, Web, wiped_variables};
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
    let wiped = wiped_variables(&function.body);
    let (flow, mut mentions) = FlowGraph::with_mentions(&mut function.body, &types);
    let mut webs = Splitter::new(&flow, &function.variables, &function.parameters).webs(&wiped);
    borrows::extend_scopes(&mut webs, &flow, &types);

    let mut variables = Vec::new();
    let mut parameters = function.parameters.clone();
    // By scope, and then by the statement that they go before.
    let mut planned: BTreeMap<usize, BTreeMap<usize, Vec<Declaration>>> = BTreeMap::new();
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
        for &event in &web.events {
            if let Some(mention) = &mut mentions[event] {
                **mention = variable;
            }
        }
        let value = match (web.first_value, &original.start) {
            (FirstValue::Pattern, _) => continue,
            (FirstValue::Parameter, _) => {
                let places = parameters.iter_mut().zip(&function.parameters);
                for (parameter, _) in places.filter(|(_, old)| **old == web.variable) {
                    *parameter = variable;
                }
                continue;
            }
            (FirstValue::Start, Start::Value(value)) => Value::Given(value.clone()),
            _ if starts_with_assignment(web, &flow) => Value::Merged,
            _ => Value::Deferred,
        };
        let Position { scope, statement } = web.position;
        let before = planned.entry(scope).or_default().entry(statement);
        before.or_default().push(Declaration { variable, value });
    }

    function.variables = variables;
    function.parameters = parameters;
    flow.edit_scopes(&mut function.body, &mut |scope, block| {
        if let Some(declarations) = planned.remove(&scope) {
            insert(block, declarations);
        }
    });
}

/// Whether the first that happens to a web is its assignment, by the statement at its position.
fn starts_with_assignment(web: &Web, flow: &FlowGraph) -> bool {
    let first = &flow.events[web.events[0]];
    first.action == Action::Assign && first.position == web.position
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

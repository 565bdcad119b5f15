//! Writes the macro for a family, and the arguments of each call.

use std::collections::BTreeMap;

use super::family::{Family, Parameter};
use super::runs::Run;
use crate::rust::names::unique;
use crate::rust::syntax::{named, path};
use crate::rust::tidy::likeness::{Hole, rewrite_holes};
use crate::rust::tree::{Block, Expr, Stmt, VarId, Variable};

/// The definition, and each run with its arguments. `variables` gains those that a call names.
pub fn of<'a>(
    mut family: Family<'a>,
    name: &str,
    variables: &mut Vec<Variable>,
) -> (Stmt, Vec<(Run<'a>, Vec<Expr>)>) {
    let parameters = family.parameters();
    let parameters = parameters.expect("a family that has a home has parameters");
    let mut declared: Vec<(String, &'static str)> = Vec::new();
    let mut declare = |wish: &str, fragment| {
        let is_taken = |name: &str| declared.iter().any(|(taken, _)| taken == name);
        let name = unique(&format!("${wish}"), is_taken);
        declared.push((name.clone(), fragment));
        name
    };
    let mut names = BTreeMap::new();
    for Parameter { holes, arguments } in &parameters {
        let variable = arguments.iter().find_map(|argument| match argument {
            Expr::Variable(it) => Some(variables[it.0 as usize].name.as_str()),
            _ => None,
        });
        let name = match holes[0] {
            Hole::Type(_) => declare("ty", "ty"),
            Hole::Value(_) => declare(variable.unwrap_or("value"), "expr"),
        };
        names.extend(holes.iter().map(|hole| (*hole, name.clone())));
    }
    let calls: Vec<Vec<Expr>> = (family.runs.iter().enumerate())
        .map(|(index, run)| {
            let values = parameters.iter().map(|it| it.arguments[index].clone());
            values.chain(exported(run).map(Expr::Variable)).collect()
        })
        .collect();
    let mut stand_ins = BTreeMap::new();
    for variable in exported(&family.runs[0]) {
        let original = variables[variable.0 as usize].clone();
        let name = declare(&original.name, "ident");
        stand_ins.insert(variable, VarId(variables.len() as u32));
        variables.push(Variable { name, ..original });
    }
    let mut body = std::mem::take(&mut family.runs[0].body);
    fill(&mut body, &names, &stand_ins);
    let definition = Stmt::MacroRules {
        name: name.to_owned(),
        parameters: declared,
        body: Expr::Block(None, body),
    };
    (definition, family.runs.into_iter().zip(calls).collect())
}

fn exported(run: &Run) -> impl Iterator<Item = VarId> {
    (run.exported.iter()).filter_map(|&position| match run.body.statements[position] {
        Stmt::Let { variable, .. } => Some(variable),
        _ => None,
    })
}

fn fill(body: &mut Block, names: &BTreeMap<Hole, String>, stand_ins: &BTreeMap<VarId, VarId>) {
    let rename = |variable: &mut VarId| *variable = *stand_ins.get(variable).unwrap_or(variable);
    let holes = names.keys().copied().collect();
    rewrite_holes(body, &holes, &mut |hole, expr| match (hole, expr) {
        (Hole::Type(_), Expr::Cast(_, ty)) => *ty = named(&names[&hole]),
        (_, expr) => *expr = path(&names[&hole]),
    });
    body.rewrite(&mut |expr| {
        if let Expr::Variable(variable) = expr {
            rename(variable);
        }
    });
    for statement in &mut body.statements {
        if let Stmt::Let { variable, .. } = statement {
            rename(variable);
        }
    }
}

//! Gives every jump a label of its own for the other passes to rely on, and later takes back those
//! that Rust does not need.

use std::collections::{BTreeMap, BTreeSet};

use crate::rust::names::{identifier, unique};
use crate::rust::tree::{Block, Expr, Label};

/// Separates a label's name from the number that makes it unique.
const SEPARATOR: char = '#';

/// Visits what a loop or block contains, saying for each part whether it is under the label, and
/// whether it is in the body.
fn parts(expr: &mut Expr, visit: &mut dyn FnMut(&mut Expr, Part)) {
    let header = match expr {
        Expr::While(..) => Part::Condition,
        _ => Part::Outside,
    };
    expr.operands_mut(&mut |operand| visit(operand, header));
    expr.blocks_mut(&mut |block| block.operands_mut(&mut |inner| visit(inner, Part::Body)));
}

#[derive(Clone, Copy, PartialEq)]
enum Part {
    Outside,
    Condition,
    Body,
}

fn own_label(expr: &mut Expr) -> Option<&mut Label> {
    match expr {
        Expr::Loop(label, _) | Expr::While(label, ..) | Expr::For(label, ..) => Some(label),
        Expr::Block(label @ Some(_), _) => Some(label),
        _ => None,
    }
}

pub fn make_explicit(body: &mut Block) {
    let mut labels = Labels::default();
    body.operands_mut(&mut |expr| labels.complete(expr, &None));
}

#[derive(Default)]
struct Labels {
    count: usize,
    /// Each label that ends in a key, by that key with its separator.
    by_key: BTreeMap<String, String>,
}

impl Labels {
    fn complete(&mut self, expr: &mut Expr, innermost: &Label) {
        if let Expr::Break(label) | Expr::Continue(label) = expr {
            *label = match label.take() {
                None => innermost.clone(),
                Some(key) => Some(self.by_key.get(&key).cloned().unwrap_or(key)),
            };
        }
        let is_loop = !matches!(expr, Expr::Block(..));
        let own = own_label(expr).map(|label| {
            self.count += 1;
            let label = label.get_or_insert_with(|| format!("outer{SEPARATOR}_{}", self.count));
            if let Some(key) = label.find(SEPARATOR) {
                self.by_key.insert(label[key..].to_owned(), label.clone());
            }
            Some(label.clone())
        });
        parts(expr, &mut |inner, part| match &own {
            Some(own) if is_loop && part != Part::Outside => self.complete(inner, own),
            _ => self.complete(inner, innermost),
        });
    }
}

pub fn drop_unneeded(body: &mut Block) {
    let mut needed = BTreeSet::new();
    body.operands_mut(&mut |expr| shorten_jumps(expr, &None, &mut needed));
    body.operands_mut(&mut |expr| rename(expr, &needed, &mut Vec::new()));
}

/// `implied` is the target of a jump without a label, where one is allowed.
fn shorten_jumps(expr: &mut Expr, implied: &Label, needed: &mut BTreeSet<String>) {
    if let Expr::Break(label) | Expr::Continue(label) = expr {
        if label == implied {
            *label = None;
        }
        return needed.extend(label.clone());
    }
    let is_loop = !matches!(expr, Expr::Block(..));
    let own = own_label(expr).cloned();
    parts(expr, &mut |inner, part| match (&own, part) {
        (None, _) | (_, Part::Outside) => shorten_jumps(inner, implied, needed),
        (Some(own), Part::Body) if is_loop => shorten_jumps(inner, own, needed),
        _ => shorten_jumps(inner, &None, needed),
    });
}

/// `enclosing` holds the old and new name of each label in scope.
fn rename(expr: &mut Expr, needed: &BTreeSet<String>, enclosing: &mut Vec<(String, String)>) {
    if let Expr::Break(Some(label)) | Expr::Continue(Some(label)) = expr
        && let Some((_, new)) = enclosing.iter().rev().find(|(old, _)| old == label)
    {
        return label.clone_from(new);
    }
    let depth = enclosing.len();
    if let Some(label) = own_label(expr)
        && let Some(old) = label.take().filter(|old| needed.contains(old))
    {
        let name = old.split(SEPARATOR).next().unwrap_or(&old);
        let new = unique(&identifier(name.trim_start_matches('\'')), |name| {
            enclosing.iter().any(|(_, taken)| taken == name)
        });
        *label = Some(new.clone());
        enclosing.push((old, new));
    }
    parts(expr, &mut |inner, _| rename(inner, needed, enclosing));
    enclosing.truncate(depth);
}

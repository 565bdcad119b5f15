//! Turns an offset back into a slice where nothing else touches its root while it lives.
//!
//! `row = 4 * i; m[row + j] = 0;` becomes `row = &mut m[4 * i..]; row[j] = 0;`.

use super::reborrowing::Borrows;
use crate::rust::syntax::*;

/// One array that is indexed, anywhere in a statement.
struct Indexing {
    array: Expr,
    mutable: bool,
}

/// `candidates` are offsets that only move forwards, with the type of the elements that they count.
pub fn offsets_to_slices(function: &mut Function, candidates: &[(VarId, Ty)], borrows: &Borrows) {
    let Function {
        body, variables, ..
    } = function;
    let mut mentions = vec![0usize; variables.len()];
    body.walk(&mut |expr| {
        if let Expr::Variable(variable) = expr {
            mentions[variable.0 as usize] += 1;
        }
    });
    // Each is judged on the code as it was, where the others still show what they touch.
    let mut chosen = Vec::new();
    each_block(body, &mut |block| {
        for (index, statement) in block.statements.iter().enumerate() {
            if let Stmt::Assign(Expr::Variable(offset), start) = statement
                && let Some((_, element)) =
                    candidates.iter().find(|(candidate, _)| candidate == offset)
                && let Some(indexing) = sole_user(
                    *offset,
                    mentions[offset.0 as usize] - 1,
                    &block.statements[index + 1..],
                    variables,
                    borrows,
                )
                && !(start.has_effects()
                    || indexing.mutable && start.conflicts_with(&indexing.array))
            {
                chosen.push((*offset, element.clone(), indexing));
            }
        }
    });
    for (offset, element, indexing) in chosen {
        turn_into_slice(body, offset, &indexing);
        let variable = &mut variables[offset.0 as usize];
        variable.ty = reference(slice_of(element), indexing.mutable);
        variable.start = Start::Unset;
    }
}

fn turn_into_slice(body: &mut Block, offset: VarId, indexing: &Indexing) {
    body.rewrite(&mut |expr| {
        if let Expr::Index(_, at) = expr
            && counts_from(at, offset)
        {
            *expr = match without(at, offset) {
                whole if whole == range(None, None) => deref(Expr::Variable(offset)),
                at => index(Expr::Variable(offset), at),
            };
        }
    });
    body.rewrite_blocks(&mut |block| {
        for statement in &mut block.statements {
            if let Stmt::Assign(Expr::Variable(assigned), start) = statement
                && *assigned == offset
            {
                let rest = index(indexing.array.clone(), range(Some(start.clone()), None));
                *start = borrow(rest, indexing.mutable);
            }
        }
    });
}

fn each_block(body: &Block, visit: &mut dyn FnMut(&Block)) {
    visit(body);
    body.walk(&mut |expr| expr.blocks(&mut |block| visit(block)));
}

/// Whether an index, or each bound of a range, is `offset` plus something.
fn counts_from(at: &Expr, offset: VarId) -> bool {
    match at {
        Expr::Range {
            start: Some(start),
            end,
            ..
        } => counts_from(start, offset) && end.as_ref().is_none_or(|end| counts_from(end, offset)),
        Expr::Binary(BinaryOp::Add, left, _) => counts_from(left, offset),
        _ => *at == Expr::Variable(offset),
    }
}

/// The index with `offset` taken away.
fn without(at: &Expr, offset: VarId) -> Expr {
    match at {
        Expr::Range { start, end, .. } => {
            let start = start
                .as_ref()
                .filter(|start| ***start != Expr::Variable(offset));
            range(
                start.map(|it| without(it, offset)),
                end.as_ref().map(|it| without(it, offset)),
            )
        }
        Expr::Binary(_, left, right) if **left == Expr::Variable(offset) => (**right).clone(),
        Expr::Binary(op, left, right) => binary(*op, without(left, offset), (**right).clone()),
        _ => usize_literal(0),
    }
}

/// The array that all `uses` of `offset` index, if it can stay borrowed from here to the last.
fn sole_user(
    offset: VarId,
    uses: usize,
    after: &[Stmt],
    variables: &[Variable],
    borrows: &Borrows,
) -> Option<Indexing> {
    let mut survey = Survey {
        offset,
        variables,
        seen: 0,
        mine: Vec::new(),
        others: Vec::new(),
        spoilt: false,
        looks_further: false,
    };
    for statement in after {
        if survey.seen >= uses || survey.spoilt {
            break;
        }
        survey.statement(statement);
    }
    let array = survey
        .mine
        .first()
        .filter(|_| survey.seen == uses && !survey.spoilt && survey.looks_further)?
        .0;
    let mutable = survey.mine.iter().any(|&(_, mutable)| mutable);

    let clashes = |&(place, written): &(&Expr, bool)| {
        let borrowed = place.root().and_then(|it| borrows.get(&it));
        (mutable || written) && place.conflicts_with(array)
            || borrowed.is_some_and(|(owner, is_unique)| {
                (mutable || *is_unique) && owner.conflicts_with(array)
            })
    };
    (array.is_path()
        && survey.mine.iter().all(|(other, _)| *other == array)
        && !survey.others.iter().any(clashes))
    .then(|| Indexing {
        array: array.clone(),
        mutable,
    })
}

/// What the code touches, through the offset and otherwise, and whether it may write there.
struct Survey<'a> {
    offset: VarId,
    variables: &'a [Variable],
    seen: usize,
    mine: Vec<(&'a Expr, bool)>,
    others: Vec<(&'a Expr, bool)>,
    /// The offset is used as a number.
    spoilt: bool,
    /// It is used for more than the one element, for which a slice would add a check.
    looks_further: bool,
}

impl<'a> Survey<'a> {
    fn statement(&mut self, statement: &'a Stmt) {
        match statement {
            Stmt::Assign(place, value) => {
                self.expression(place, true);
                self.expression(value, false);
            }
            _ => statement.operands(&mut |operand| self.expression(operand, false)),
        }
    }

    fn expression(&mut self, expr: &'a Expr, written: bool) {
        match expr {
            Expr::Index(array, at) if counts_from(at, self.offset) => {
                self.mine.push((array, written));
                self.looks_further |= **at != Expr::Variable(self.offset);
                self.added_terms(at);
            }
            Expr::Index(array, at) => {
                self.expression(array, written);
                self.expression(at, false);
            }
            Expr::Variable(variable) if *variable == self.offset => self.spoilt = true,
            _ if expr.is_path() => {
                self.others.push((expr, written));
            }
            Expr::Field(base, _) | Expr::Unary(UnaryOp::Deref, base) => {
                self.expression(base, written)
            }
            Expr::Borrow { mutable, place } => self.expression(place, *mutable),
            Expr::Method(receiver, how, call) => {
                self.expression(receiver, *how == Receiver::Mutable);
                for argument in &call.arguments {
                    self.expression(argument, false);
                }
            }
            _ => {
                expr.operands(&mut |operand| {
                    self.expression(operand, self.is_handed_over(operand))
                });
                expr.blocks(&mut |block| {
                    for statement in &block.statements {
                        self.statement(statement);
                    }
                    if let Some(tail) = &block.tail {
                        self.expression(tail, self.is_handed_over(tail));
                    }
                });
            }
        }
    }

    /// Naming a `&mut` or a `Box` by itself reborrows or moves it.
    fn is_handed_over(&self, expr: &Expr) -> bool {
        let Expr::Variable(id) = expr else {
            return false;
        };
        let ty = &self.variables[id.0 as usize].ty;
        !matches!(ty, Ty::Reference { mutable: false, .. })
    }

    fn added_terms(&mut self, at: &'a Expr) {
        match at {
            Expr::Binary(_, left, right) => {
                self.added_terms(left);
                // In `row[row[0]..]` the slice would be borrowed before its bound is read.
                self.spoilt |= right.any(&mut |it| *it == Expr::Variable(self.offset));
                self.expression(right, false);
            }
            Expr::Range { .. } => at.operands(&mut |bound| self.added_terms(bound)),
            _ => self.seen += 1,
        }
    }
}

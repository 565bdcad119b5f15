//! Drops the literal suffixes and type annotations that inference is certain to restore.
//!
//! The tree is well typed, so it is enough that something else fixes a literal's type: it cannot
//! fix another. A receiver's type must be known on the spot, so it never relies on its context.

use super::declarations::Declarations;
use super::effects::count_mentions;
use super::scalars::{gives_bool, is_scalar, is_shift, name_of};
use super::types::{Types, element};
use crate::rust::tree::{BinaryOp, Block, Call, Expr, Function, Stmt, Ty, UnaryOp, VarId};

/// Whether the surroundings of an expression decide its type.
#[derive(Clone, Copy, PartialEq)]
enum Context {
    Fixes,
    Open,
}
use Context::{Fixes, Open};

pub fn relax(function: &mut Function, declarations: &Declarations) {
    Relaxer::new(Types::new(declarations, &function.variables)).block(&mut function.body, Fixes);
}

pub fn relax_constant(value: &mut Expr, types: Types) {
    Relaxer::new(types).expr(value, Fixes);
}

struct Relaxer<'a> {
    types: Types<'a>,
}

impl<'a> Relaxer<'a> {
    fn new(mut types: Types<'a>) -> Self {
        types.trusts_suffixes = false;
        Relaxer { types }
    }

    /// Whether it has its type even without its suffixes.
    fn is_anchored(&self, expr: &Expr) -> bool {
        self.types.of(expr).is_some()
    }

    fn block(&mut self, block: &mut Block, context: Context) {
        for statement in &mut block.statements {
            match statement {
                Stmt::Let {
                    variable,
                    annotated,
                    value: Some(value),
                } => {
                    *annotated = !self.has_type(value, self.types.declared(*variable));
                    self.expr(value, if *annotated { Fixes } else { Open });
                }
                Stmt::CompoundAssign(operator, place, amount) if is_shift(*operator) => {
                    self.expr(place, Open);
                    self.shift_amount(amount);
                }
                Stmt::Assign(place, value) | Stmt::CompoundAssign(_, place, value) => {
                    self.expr(place, Open);
                    self.expr(value, Fixes);
                }
                _ => statement.operands_mut(&mut |operand| self.expr(operand, Open)),
            }
        }
        if let Some(tail) = &mut block.tail {
            self.expr(tail, context);
        }
    }

    fn expr(&mut self, expr: &mut Expr, context: Context) {
        match expr {
            Expr::Int { suffix, .. } | Expr::Float { suffix, .. } => {
                if context == Fixes {
                    *suffix = None;
                }
            }
            Expr::Unary(UnaryOp::Deref, operand) => self.expr(operand, Open),
            Expr::Unary(_, operand) | Expr::Borrow { place: operand, .. } => {
                self.expr(operand, context);
            }
            Expr::Binary(operator, value, amount) if is_shift(*operator) => {
                self.expr(value, context);
                self.shift_amount(amount);
            }
            Expr::Binary(operator, left, right) if gives_bool(*operator) => {
                self.same_type(left, right, Open);
            }
            Expr::Binary(_, left, right)
            | Expr::Range {
                start: Some(left),
                end: Some(right),
                ..
            } => self.same_type(left, right, context),
            Expr::Range { .. } | Expr::Tuple(_) => {
                expr.operands_mut(&mut |operand| self.expr(operand, context));
            }
            Expr::Index(base, index) => {
                self.expr(base, Open);
                self.expr(index, Fixes);
            }
            Expr::Call(call) => self.arguments(call, context),
            Expr::Method(receiver, _, call) => {
                // A range takes its type from what is looked for in it.
                let is_search = matches!(**receiver, Expr::Range { .. }) && call.name == "contains";
                self.expr(receiver, if is_search { Fixes } else { Open });
                self.arguments(call, Open);
            }
            Expr::Array(elements) => {
                for (position, element) in elements.iter_mut().enumerate() {
                    self.expr(element, if position == 0 { context } else { Fixes });
                }
            }
            Expr::Repeat(value, length) | Expr::VecRepeat(value, length) => {
                self.expr(value, context);
                self.expr(length, Fixes);
            }
            Expr::Struct { name, .. } => {
                let is_generic = self.types.declarations.is_generic_struct(name);
                let context = if is_generic { context } else { Fixes };
                expr.operands_mut(&mut |field| self.expr(field, context));
            }
            Expr::Return(Some(value)) => self.expr(value, Fixes),
            Expr::Let(pattern, value) => {
                self.expr(value, Open);
                self.expr(pattern, Fixes);
            }
            Expr::For(_, counter, range, body) => self.counted(*counter, range, body),
            Expr::If(..) | Expr::Match(..) => self.branches(expr, context),
            _ => {
                expr.operands_mut(&mut |operand| self.expr(operand, Open));
                expr.blocks_mut(&mut |block| self.block(block, context));
            }
        }
    }

    /// One of two operands of the same type keeps what decides it.
    fn same_type(&mut self, left: &mut Expr, right: &mut Expr, context: Context) {
        if context == Open && self.is_anchored(right) {
            self.expr(left, Fixes);
            self.expr(right, Open);
        } else {
            self.expr(left, context);
            self.expr(right, Fixes);
        }
    }

    /// Any type will do for a plain number, even the `i32` that it falls back to.
    fn shift_amount(&mut self, amount: &mut Expr) {
        let is_small = matches!(amount, Expr::Int { value, .. } if *value <= 128);
        self.expr(amount, if is_small { Fixes } else { Open });
    }

    fn arguments(&mut self, call: &mut Call, context: Context) {
        let context = match call.name.as_str() {
            "Some" | "Cell::new" => context,
            _ if call.generic => Open,
            _ => Fixes,
        };
        for argument in &mut call.arguments {
            self.expr(argument, context);
        }
    }

    fn branches(&mut self, expr: &mut Expr, mut context: Context) {
        let mut operand_context = Open;
        expr.operands_mut(&mut |subject_then_patterns| {
            self.expr(subject_then_patterns, operand_context);
            operand_context = Fixes;
        });
        let mut anchor = None;
        let mut position = 0;
        expr.blocks(&mut |block| {
            if context == Open && anchor.is_none() {
                let is_anchor = block.tail.as_ref().is_some_and(|t| self.is_anchored(t));
                anchor = is_anchor.then_some(position);
            }
            position += 1;
        });
        if anchor.is_some() {
            context = Fixes;
        }
        position = 0;
        expr.blocks_mut(&mut |block| {
            self.block(
                block,
                if anchor == Some(position) {
                    Open
                } else {
                    context
                },
            );
            if block.tail.as_deref().is_some_and(has_suffix) {
                context = Fixes;
            }
            position += 1;
        });
    }

    fn counted(&mut self, counter: VarId, range: &mut Expr, body: &mut Block) {
        let mut is_anchored = !matches!(range, Expr::Range { .. });
        range.operands(&mut |bound| is_anchored |= self.is_anchored(bound));
        let is_inferred = !is_anchored
            && (only_counts(counter, range, body)
                || is_inferable(counter, self.types.declared(counter), body));
        self.expr(range, if is_inferred { Fixes } else { Open });
        let outer = self.types.inferred.len();
        self.types.inferred.extend(is_inferred.then_some(counter));
        self.block(body, Open);
        self.types.inferred.truncate(outer);
    }

    /// Whether `let x = value` gives `x` this type, with no coercion and nothing left to infer.
    fn has_type(&self, value: &Expr, ty: &Ty) -> bool {
        let resolve = |ty| self.types.declarations.resolve(ty);
        let is_filler = |value: &Expr| match element(ty).map(resolve) {
            Some(element) if is_scalar(element) && has_suffix(value) => true,
            Some(element) => self.has_type(value, element),
            None => false,
        };
        match (value, ty) {
            (Expr::Repeat(value, _) | Expr::VecRepeat(value, _), _) => is_filler(value),
            (Expr::Array(elements), _) => {
                (elements.first()).is_some_and(|first| !has_suffix(first) && is_filler(first))
            }
            (Expr::Struct { name, .. }, _) => !self.types.declarations.is_generic_struct(name),
            (Expr::Call(call), Ty::Named(name, arguments))
                if arguments.is_empty() && call.name.strip_suffix("::default") == Some(name) =>
            {
                true
            }
            (Expr::Call(call), _) if call.name.starts_with("Box::<") => true,
            (_, Ty::Reference { mutable, .. }) if let Some(is_unique) = reborrows(value) => {
                is_unique == *mutable
            }
            (Expr::Method(vector, _, call), Ty::Named(_, boxed))
                if call.name == "into_boxed_slice" =>
            {
                matches!(**vector, Expr::VecRepeat(..))
                    && boxed.iter().any(|slice| self.has_type(vector, slice))
            }
            (
                Expr::Borrow { mutable, place },
                Ty::Reference {
                    mutable: wanted,
                    to,
                    ..
                },
            ) => {
                let is_range = matches!(&**place, Expr::Index(_, index)
                    if matches!(**index, Expr::Range { .. }));
                mutable == wanted
                    && self.types.of(place).is_some_and(|found| match resolve(to) {
                        Ty::Slice(wanted) if is_range => element(found) == Some(wanted),
                        to => !is_range && found == to,
                    })
            }
            // Without the annotation, this would move the reference and not reborrow it.
            (_, Ty::Reference { mutable: true, .. }) if !matches!(value, Expr::Call(_)) => false,
            _ if value.is_block_like() && self.types.declarations.holds_borrow(ty) => false,
            _ => self.types.of(value) == Some(ty),
        }
    }
}

/// For a view or an unwrapped `Option`, whether it is a mutable reference.
fn reborrows(value: &Expr) -> Option<bool> {
    let name = match value {
        Expr::Call(view) => view.name.strip_prefix("bytemuck::cast_slice"),
        Expr::Method(option, _, call) if call.name.starts_with("unwrap") => match &**option {
            Expr::Method(_, _, lend) => lend.name.strip_prefix("as_deref"),
            _ => None,
        },
        _ => None,
    };
    name.map(|flavour| flavour == "_mut")
}

fn has_suffix(expr: &Expr) -> bool {
    matches!(expr, Expr::Int { suffix, .. } | Expr::Float { suffix, .. } if suffix.is_some())
}

/// Whether the counter is unused, and any integer type gives the same number of rounds.
fn only_counts(counter: VarId, range: &Expr, body: &Block) -> bool {
    let mut plain = true;
    range.operands(&mut |bound| {
        plain &= matches!(bound, Expr::Int { value, .. } if i32::try_from(*value).is_ok());
    });
    body.operands(&mut |expr| plain = plain && count_mentions(expr, counter) == 0);
    plain
}

/// Whether a counter gets its type from the loop's body, and nothing needs that type sooner.
fn is_inferable(counter: VarId, ty: &Ty, body: &Block) -> bool {
    let mut is_fixed = name_of(ty) == Some("i32");
    let mut is_needed = false;
    body.walk(&mut |expr| match expr {
        Expr::Index(_, index) => is_fixed |= shares_type(index, counter),
        Expr::Method(subject, ..) | Expr::For(_, _, subject, _) | Expr::Match(subject, _) => {
            is_needed |= may_take_type(subject, counter);
        }
        _ => {}
    });
    is_fixed && !is_needed
}

/// Whether the expression is certain to have the variable's type, or to be a range of it.
fn shares_type(expr: &Expr, variable: VarId) -> bool {
    let mut found = *expr == Expr::Variable(variable);
    if let Expr::Range { .. }
    | Expr::Binary(BinaryOp::Add | BinaryOp::Subtract | BinaryOp::Multiply, ..) = expr
    {
        expr.operands(&mut |operand| found = found || shares_type(operand, variable));
    }
    found
}

/// Whether the expression's type may depend on that of the variable.
fn may_take_type(expr: &Expr, variable: VarId) -> bool {
    let mut found = *expr == Expr::Variable(variable);
    let mut search = |inner: &Expr| found = found || may_take_type(inner, variable);
    match expr {
        // A method's own receiver is looked at separately.
        Expr::Cast(..) | Expr::Method(..) => {}
        Expr::Index(base, _) => search(base),
        _ => {
            expr.operands(&mut search);
            expr.blocks(&mut |block| block.tail.iter().for_each(|tail| search(tail)));
        }
    }
    found
}

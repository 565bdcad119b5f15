//! Small ways to build, take apart and search Mini-C.

use std::collections::BTreeMap;

use crate::minic::*;
use crate::source::Span;

pub fn expr(kind: ExprKind, ty: Type, span: Span) -> Expr {
    Expr::new(kind, ty, span)
}

pub fn integer(value: i128, ty: Type, span: Span) -> Expr {
    let literal = Literal::Int(value, Notation::Decimal);
    expr(ExprKind::Literal(literal), ty, span)
}

pub fn boolean(value: bool, span: Span) -> Expr {
    expr(ExprKind::Literal(Literal::Bool(value)), Type::Bool, span)
}

pub fn read(local: LocalId, ty: Type, span: Span) -> Expr {
    Expr::read(Place::local(local, ty, span))
}

pub fn set_local(local: LocalId, value: Expr) -> Stmt {
    let span = value.span;
    let kind = StmtKind::Assign(Place::local(local, value.ty.clone(), span), value);
    Stmt::new(kind, span)
}

pub fn binary(op: BinaryOp, left: Expr, right: Expr) -> Expr {
    let (ty, span) = (left.ty.clone(), left.span);
    let kind = ExprKind::Binary(op, Box::new(left), Box::new(right));
    expr(kind, ty, span)
}

pub fn compare(op: CompareOp, left: Expr, right: Expr) -> Expr {
    let span = left.span;
    let kind = ExprKind::Compare(op, Box::new(left), Box::new(right));
    expr(kind, Type::Bool, span)
}

/// A cast exactly as asked for, unless it would change nothing.
pub fn plain_cast(operand: Expr, ty: Type) -> Expr {
    if operand.ty == ty {
        return operand;
    }
    let span = operand.span;
    expr(ExprKind::Cast(Box::new(operand)), ty, span)
}

/// The opposite of a condition, without a `!` where one can be saved.
pub fn negated(condition: Expr) -> Expr {
    let span = condition.span;
    let kind = match condition.kind {
        ExprKind::Literal(Literal::Bool(value)) => return boolean(!value, span),
        ExprKind::Unary(UnaryOp::Not, operand) => return *operand,
        // With a NaN, `a < b` and `a >= b` are both false.
        ExprKind::Compare(op, left, right)
            if is_equality(op) || !matches!(left.ty, Type::Float(_)) =>
        {
            ExprKind::Compare(opposite(op), left, right)
        }
        kind => ExprKind::Unary(UnaryOp::Not, Box::new(expr(kind, Type::Bool, span))),
    };
    expr(kind, Type::Bool, span)
}

/// Moves an expression out, leaving a placeholder that the caller overwrites or drops.
pub fn take(from: &mut Expr) -> Expr {
    let placeholder = expr(ExprKind::Zero, Type::Void, from.span);
    std::mem::replace(from, placeholder)
}

pub fn literal_value(expr: &Expr) -> Option<i128> {
    match expr.kind {
        ExprKind::Literal(Literal::Int(value, _)) => Some(value),
        _ => None,
    }
}

/// The operand of a cast from one integer type to another.
pub fn integer_cast(expr: &Expr) -> Option<&Expr> {
    match (&expr.kind, &expr.ty) {
        (ExprKind::Cast(operand), Type::Int(_)) if matches!(operand.ty, Type::Int(_)) => {
            Some(operand)
        }
        _ => None,
    }
}

/// The operand of a cast, or else the expression itself.
pub fn without_cast(expr: Expr) -> Expr {
    match expr.kind {
        ExprKind::Cast(operand) => *operand,
        _ => expr,
    }
}

pub fn is_equality(op: CompareOp) -> bool {
    matches!(op, CompareOp::Equal | CompareOp::NotEqual)
}

pub fn opposite(op: CompareOp) -> CompareOp {
    use CompareOp::*;
    match op {
        Equal => NotEqual,
        NotEqual => Equal,
        Less => GreaterOrEqual,
        LessOrEqual => Greater,
        Greater => LessOrEqual,
        GreaterOrEqual => Less,
    }
}

pub fn reversed(direction: Direction) -> Direction {
    match direction {
        Direction::Forward => Direction::Backward,
        Direction::Backward => Direction::Forward,
    }
}

pub fn with_overflow(op: BinaryOp, overflow: Overflow) -> BinaryOp {
    match op {
        BinaryOp::Add(_) => BinaryOp::Add(overflow),
        BinaryOp::Subtract(_) => BinaryOp::Subtract(overflow),
        BinaryOp::Multiply(_) => BinaryOp::Multiply(overflow),
        other => other,
    }
}

pub fn overflow_of(op: BinaryOp) -> Option<Overflow> {
    match op {
        BinaryOp::Add(overflow) | BinaryOp::Subtract(overflow) | BinaryOp::Multiply(overflow) => {
            Some(overflow)
        }
        _ => None,
    }
}

pub fn is_shift(op: BinaryOp) -> bool {
    matches!(op, BinaryOp::ShiftLeft | BinaryOp::ShiftRight)
}

/// Whether C computes in this type and leaves its overflow undefined. No pass makes wrapping
/// arithmetic of such a type, so wherever there is some, the C had it.
pub fn overflow_is_undefined(ty: IntType, machine: Machine) -> bool {
    ty.is_signed() && ty.bits(machine) >= 32 && !machine.signed_overflow_wraps
}

/// A comment or a blank line.
pub fn is_trivia(stmt: &Stmt) -> bool {
    matches!(
        stmt.kind,
        StmtKind::Comment(_) | StmtKind::TrailingComment(_) | StmtKind::BlankLine
    )
}

/// Moves a comment that trailed a removed statement to a line of its own.
pub fn detach_comment(stmt: &mut Stmt) {
    if let StmtKind::TrailingComment(text) = &mut stmt.kind {
        stmt.kind = StmtKind::Comment(vec![std::mem::take(text)]);
    }
}

pub fn remove_statement(block: &mut Block, index: usize) {
    block.remove(index);
    if let Some(next) = block.get_mut(index) {
        detach_comment(next);
    }
}

pub fn first_code(block: &[Stmt]) -> Option<usize> {
    block.iter().position(|stmt| !is_trivia(stmt))
}

pub fn last_code(block: &[Stmt]) -> Option<usize> {
    block.iter().rposition(|stmt| !is_trivia(stmt))
}

pub fn base_mut(place: &mut Place) -> &mut Place {
    if !matches!(place.kind, PlaceKind::Field(..) | PlaceKind::Index(..)) {
        return place;
    }
    match &mut place.kind {
        PlaceKind::Field(base, _) | PlaceKind::Index(base, _) => base_mut(base),
        _ => unreachable!("only a field or an element has a base"),
    }
}

/// Visits an expression and every one inside it, innermost first.
pub fn rewrite(expr: &mut Expr, visit: &mut dyn FnMut(&mut Expr)) {
    expr.children_mut(&mut |child| rewrite(child, visit));
    visit(expr);
}

/// Visits every expression of a block at any depth, innermost first.
pub fn rewrite_block(block: &mut [Stmt], visit: &mut dyn FnMut(&mut Expr)) {
    walk_statements_mut(block, &mut |stmt| {
        stmt.expressions_mut(&mut |expr| rewrite(expr, visit));
    });
}

/// Visits each local that an expression reads or takes the address of.
pub fn locals_in(expr: &Expr, visit: &mut dyn FnMut(LocalId)) {
    if let ExprKind::Read(place) | ExprKind::AddressOf(place) = &expr.kind
        && let PlaceKind::Local(local) = place.base().kind
    {
        visit(local);
    }
    expr.children(&mut |child| locals_in(child, visit));
}

/// The local that a statement itself assigns, wholly or in part, or counts with.
pub fn written_local(stmt: &Stmt) -> Option<LocalId> {
    match &stmt.kind {
        StmtKind::Assign(place, _) => whole_local(place.base()),
        StmtKind::Loop(_, LoopKind::Range(range), _) => Some(range.counter),
        _ => None,
    }
}

/// Visits every mention of a local in a block, at any depth.
pub fn mentions(block: &[Stmt], visit: &mut dyn FnMut(LocalId)) {
    walk_statements(block, &mut |stmt| {
        stmt.expressions(&mut |expr| locals_in(expr, visit));
        if let Some(local) = written_local(stmt) {
            visit(local);
        }
    });
}

pub fn mention_counts(function: &Function) -> Vec<u32> {
    let mut counts = vec![0; function.locals.len()];
    mentions(&function.body, &mut |local| counts[local.index()] += 1);
    counts
}

/// Visits every mention of a local in a block, at any depth.
pub fn mentions_mut(block: &mut [Stmt], visit: &mut dyn FnMut(&mut LocalId)) {
    walk_statements_mut(block, &mut |stmt| {
        stmt.places_mut(&mut |place| {
            if let PlaceKind::Local(local) = &mut base_mut(place).kind {
                visit(local);
            }
        });
        if let StmtKind::Loop(_, LoopKind::Range(range), _) = &mut stmt.kind {
            visit(&mut range.counter);
        }
    });
}

pub fn is_mentioned(block: &[Stmt], local: LocalId) -> bool {
    let mut found = false;
    mentions(block, &mut |mentioned| found |= mentioned == local);
    found
}

/// Whether a statement has no blocks and no jump.
pub fn is_straight(stmt: &Stmt) -> bool {
    is_trivia(stmt) || matches!(stmt.kind, StmtKind::Assign(..) | StmtKind::Eval(_))
}

pub fn is_jump(stmt: &Stmt) -> bool {
    matches!(
        stmt.kind,
        StmtKind::Break(_) | StmtKind::Continue(_) | StmtKind::Return(_) | StmtKind::Stop(_)
    )
}

/// How many times each label is the target of a `Break`.
pub fn break_counts(block: &[Stmt]) -> BTreeMap<Label, u32> {
    let mut counts = BTreeMap::new();
    walk_statements(block, &mut |stmt| {
        if let StmtKind::Break(label) = stmt.kind {
            *counts.entry(label).or_default() += 1;
        }
    });
    counts
}

/// A number above that of every label in the block.
pub fn first_unused_label(block: &[Stmt]) -> u32 {
    let mut unused = 0;
    walk_statements(block, &mut |stmt| {
        if let StmtKind::Loop(label, ..) | StmtKind::Labelled(label, _) = stmt.kind {
            unused = unused.max(label.0 + 1);
        }
    });
    unused
}

//! Small questions about the copied C.

use std::collections::{BTreeMap, BTreeSet};

use crate::clang::ast::*;
use crate::minic::{BinaryOp, UnaryOp};

/// Without casts and the names of macros.
pub fn bare(value: &Expr) -> &Expr {
    match &value.kind {
        ExprKind::Cast { operand, .. } | ExprKind::Named(_, operand) => bare(operand),
        _ => value,
    }
}

pub fn is_null(value: &Expr) -> bool {
    matches!(bare(value).kind, ExprKind::Int(0, _))
}

pub fn constant(ast: &Ast, value: &Expr) -> Option<i128> {
    let of = |operand| constant(ast, operand);
    let number = match &value.kind {
        ExprKind::Int(number, _) => *number,
        ExprKind::Named(_, operand) | ExprKind::Cast { operand, .. } => of(operand)?,
        ExprKind::Unary(UnaryOp::Not, operand) => !of(operand)?,
        ExprKind::Unary(UnaryOp::Negate(_), operand) => of(operand)?.checked_neg()?,
        ExprKind::Binary(op, left, right) => {
            let (right, left) = (of(right)?, of(left)?);
            match op {
                BinaryOp::Add(_) => left.checked_add(right)?,
                BinaryOp::Subtract(_) => left.checked_sub(right)?,
                BinaryOp::Multiply(_) => left.checked_mul(right)?,
                BinaryOp::Divide => left.checked_div(right)?,
                BinaryOp::Remainder => left.checked_rem(right)?,
                BinaryOp::And => left & right,
                BinaryOp::Or => left | right,
                BinaryOp::Xor => left ^ right,
                BinaryOp::ShiftLeft => left.checked_shl(right.try_into().ok()?)?,
                BinaryOp::ShiftRight => left.checked_shr(right.try_into().ok()?)?,
            }
        }
        _ => return None,
    };
    match value.ty {
        CType::Int(int) => Some(int.wrap(number, ast.machine)),
        CType::Char { .. } => (0..128).contains(&number).then_some(number),
        _ => None,
    }
}

/// The index of a field that is not inside an anonymous member.
pub fn field_of(ast: &Ast, base: &Expr, name: &str) -> Option<(RecordRef, usize)> {
    let &CType::Record(record) = base.ty.element().unwrap_or(&base.ty) else {
        return None;
    };
    let mut fields = ast.records[record].fields.iter();
    Some((record, fields.position(|it| it.declaration.name == name)?))
}

impl Stmt {
    /// Itself and everything in it.
    pub(in crate::cut) fn walk<'a>(&'a self, visit: &mut dyn FnMut(Node<'a>)) {
        visit(Node::Stmt(self));
        self.expressions(&mut |it| it.walk(visit));
        self.statements(&mut |it| it.walk(visit));
    }

    /// Its own expressions, without those of the statements in it.
    pub(in crate::cut) fn expressions<'a>(&'a self, visit: &mut dyn FnMut(&'a Expr)) {
        match &self.kind {
            StmtKind::Expr(value)
            | StmtKind::Declare(_, Some(value))
            | StmtKind::If(value, ..)
            | StmtKind::DoWhile(_, value)
            | StmtKind::Switch(value, _)
            | StmtKind::Return(Some(value)) => visit(value),
            StmtKind::For {
                condition, step, ..
            } => condition.iter().chain(step).for_each(visit),
            StmtKind::Barrier(operands) => operands.iter().for_each(visit),
            _ => {}
        }
    }

    /// The statements directly in it.
    pub(in crate::cut) fn statements<'a>(&'a self, visit: &mut dyn FnMut(&'a Stmt)) {
        match &self.kind {
            StmtKind::Block(parts) | StmtKind::Sequence(parts) => parts.iter().for_each(visit),
            StmtKind::If(_, then, otherwise) => {
                [then].into_iter().chain(otherwise).for_each(|it| visit(it))
            }
            StmtKind::For { start, body, .. } => {
                start.iter().chain([body]).for_each(|it| visit(it))
            }
            StmtKind::DoWhile(body, _)
            | StmtKind::Switch(_, body)
            | StmtKind::Labelled(_, body) => visit(body),
            _ => {}
        }
    }
}

impl Expr {
    /// Itself and everything in it.
    pub(in crate::cut) fn walk<'a>(&'a self, visit: &mut dyn FnMut(Node<'a>)) {
        visit(Node::Expr(self));
        match &self.kind {
            ExprKind::Statements(block) => block.walk(visit),
            _ => self.operands(&mut |it| it.walk(visit)),
        }
    }

    /// Those of a statement expression are not among them.
    pub(in crate::cut) fn operands<'a>(&'a self, visit: &mut dyn FnMut(&'a Expr)) {
        match &self.kind {
            ExprKind::Named(_, operand)
            | ExprKind::Member(operand, _)
            | ExprKind::Deref(operand)
            | ExprKind::AddressOf(operand)
            | ExprKind::Unary(_, operand)
            | ExprKind::LogicalNot(operand)
            | ExprKind::Cast { operand, .. }
            | ExprKind::CompoundLiteral(operand)
            | ExprKind::VaArg(operand) => visit(operand),
            ExprKind::Index(left, right)
            | ExprKind::Binary(_, left, right)
            | ExprKind::Compare(_, left, right)
            | ExprKind::Logical(_, left, right)
            | ExprKind::Comma(left, right) => [left, right].into_iter().for_each(|it| visit(it)),
            ExprKind::Assign(it) => [&it.target, &it.value].into_iter().for_each(visit),
            ExprKind::Conditional(condition, then, otherwise) => {
                let all = [condition].into_iter().chain(then).chain([otherwise]);
                all.for_each(|it| visit(it))
            }
            ExprKind::Call(callee, arguments) => {
                [&**callee].into_iter().chain(arguments).for_each(visit)
            }
            ExprKind::List(items) => items.iter().for_each(|it| visit(&it.value)),
            _ => {}
        }
    }
}

#[derive(Clone, Copy)]
pub enum Node<'a> {
    Stmt(&'a Stmt),
    Expr(&'a Expr),
}

impl<'a> Node<'a> {
    pub fn expression(self) -> Option<&'a Expr> {
        match self {
            Node::Expr(value) => Some(value),
            Node::Stmt(_) => None,
        }
    }

    pub fn assignment(self) -> Option<&'a Assignment> {
        match self {
            Node::Expr(Expr {
                kind: ExprKind::Assign(assignment),
                ..
            }) => Some(assignment),
            _ => None,
        }
    }

    pub fn assigned_variable(self) -> Option<VariableRef> {
        match self.assignment()?.target.kind {
            ExprKind::Variable(variable) => Some(variable),
            _ => None,
        }
    }
}

/// The sign and the amount of `++`, `--`, `+=`, `-=` or `i = i + 1`.
pub fn step_of(assignment: &Assignment) -> Option<(i128, &Expr)> {
    let is_target = |it| match (&bare(it).kind, &assignment.target.kind) {
        (ExprKind::Variable(one), ExprKind::Variable(other))
        | (ExprKind::Global(one), ExprKind::Global(other)) => one == other,
        _ => false,
    };
    let (op, amount) = match (assignment.operator, &bare(&assignment.value).kind) {
        (Some(op), _) => (op, &assignment.value),
        (None, ExprKind::Binary(op, left, right)) if is_target(left) => (*op, &**right),
        _ => return None,
    };
    match op {
        BinaryOp::Add(_) => Some((1, amount)),
        BinaryOp::Subtract(_) => Some((-1, amount)),
        _ => None,
    }
}

/// Whether it is a literal format in which each pointer to bytes is printed as a whole string.
pub fn prints_whole_strings(format: &Expr) -> bool {
    let ExprKind::String(units) = &bare(format).kind else {
        return false;
    };
    let text: String = units.iter().filter_map(|&it| char::from_u32(it)).collect();
    text.split('%').skip(1).all(|directive| {
        let rest =
            directive.trim_start_matches(|it: char| "-+ #".contains(it) || it.is_ascii_digit());
        !rest.starts_with(['.', '*', '$', 'p', 'n', 'S'])
            && !rest.starts_with("ls")
            && !rest.starts_with("hhn")
    })
}

pub fn size_of(ast: &Ast, ty: &CType) -> Option<u64> {
    let bytes = match ty {
        CType::Bool | CType::Char { .. } => 1,
        CType::Int(int) => int.bytes(ast.machine),
        CType::Float(float) => float.bytes(),
        CType::Pointer(_) => ast.machine.pointer_bytes,
        CType::Array(element, length) => size_of(ast, element)?.checked_mul(*length)?,
        CType::Record(record) => ast.records[*record].size,
        _ => 0,
    };
    (bytes > 0).then_some(bytes)
}

pub(super) fn addressed(ast: &Ast) -> BTreeSet<FunctionRef> {
    let mut excess = BTreeMap::<FunctionRef, i32>::new();
    let mut note = |node: Node| match node.expression().map(|it| &it.kind) {
        Some(&ExprKind::Function(function)) => *excess.entry(function).or_default() += 1,
        Some(ExprKind::Call(callee, _)) if let Some(function) = callee.named_function() => {
            *excess.entry(function).or_default() -= 1
        }
        _ => {}
    };
    for body in ast.functions.iter().filter_map(|it| it.body.as_ref()) {
        body.block.walk(&mut note);
    }
    for value in ast.globals.iter().filter_map(|it| it.initialiser.as_ref()) {
        value.walk(&mut note);
    }
    excess
        .into_iter()
        .filter(|it| it.1 > 0)
        .map(|it| it.0)
        .collect()
}

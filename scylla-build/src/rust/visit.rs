//! Traversals of the Rust tree. Operands come in the order in which Rust evaluates them.

use super::tree::{BinaryOp, Block, Expr, Function, ItemKind, Stmt, Ty};

/// Defines the shared and the mutable form of each one-level traversal from one text.
macro_rules! children {
    ($operands:ident, $blocks:ident, $functions:ident $(, $mutable:tt)?) => {
        impl Expr {
            /// Visits the direct subexpressions and patterns, but not those inside blocks.
            pub fn $operands<'a>(
                &'a $($mutable)? self,
                visit: &mut dyn FnMut(&'a $($mutable)? Expr),
            ) {
                match self {
                    Expr::Bool(_)
                    | Expr::Int { .. }
                    | Expr::Float { .. }
                    | Expr::Byte(_)
                    | Expr::Bytes(_)
                    | Expr::Str(_)
                    | Expr::Variable(_)
                    | Expr::Path(_)
                    | Expr::Block(..)
                    | Expr::Unsafe(_)
                    | Expr::Loop(..)
                    | Expr::Break(_)
                    | Expr::Continue(_)
                    | Expr::Return(None)
                    | Expr::Binding(_)
                    | Expr::Wildcard => {}
                    Expr::Unary(_, operand)
                    | Expr::Cast(operand, _)
                    | Expr::Borrow { place: operand, .. }
                    | Expr::RawBorrow(operand)
                    | Expr::Field(operand, _)
                    | Expr::If(operand, ..)
                    | Expr::While(_, operand, _)
                    | Expr::For(_, _, operand, _)
                    | Expr::Return(Some(operand)) => visit(operand),
                    Expr::Binary(_, first, second)
                    | Expr::Index(first, second)
                    | Expr::Repeat(first, second)
                    | Expr::VecRepeat(first, second)
                    | Expr::Let(second, first) => {
                        visit(first);
                        visit(second);
                    }
                    Expr::Range { start, end, .. } => {
                        for bound in [start, end].into_iter().flatten() {
                            visit(bound);
                        }
                    }
                    Expr::Call(call) => {
                        for argument in &$($mutable)? call.arguments {
                            visit(argument);
                        }
                    }
                    Expr::Method(receiver, _, call) => {
                        visit(receiver);
                        for argument in &$($mutable)? call.arguments {
                            visit(argument);
                        }
                    }
                    Expr::Macro(_, elements)
                    | Expr::Tuple(elements)
                    | Expr::Array(elements)
                    | Expr::Closure(elements, _) => {
                        for element in elements {
                            visit(element);
                        }
                    }
                    Expr::Struct { fields, rest, .. } => {
                        for (_, value) in fields {
                            visit(value);
                        }
                        if let Some(rest) = rest {
                            visit(rest);
                        }
                    }
                    Expr::Match(scrutinee, arms) => {
                        visit(scrutinee);
                        for arm in arms {
                            for pattern in &$($mutable)? arm.patterns {
                                visit(pattern);
                            }
                        }
                    }
                }
            }

            /// Visits the blocks that belong directly to this expression.
            pub fn $blocks<'a>(
                &'a $($mutable)? self,
                visit: &mut dyn FnMut(&'a $($mutable)? Block),
            ) {
                match self {
                    Expr::If(_, then, otherwise) => {
                        visit(then);
                        if let Some(otherwise) = otherwise {
                            visit(otherwise);
                        }
                    }
                    Expr::Match(_, arms) => {
                        for arm in arms {
                            visit(&$($mutable)? arm.body);
                        }
                    }
                    Expr::Block(_, body)
                    | Expr::Unsafe(body)
                    | Expr::Closure(_, body)
                    | Expr::Loop(_, body)
                    | Expr::While(_, _, body)
                    | Expr::For(_, _, _, body) => visit(body),
                    _ => {}
                }
            }
        }

        impl Stmt {
            pub fn $operands<'a>(
                &'a $($mutable)? self,
                visit: &mut dyn FnMut(&'a $($mutable)? Expr),
            ) {
                match self {
                    Stmt::Let { value: Some(value), .. }
                    | Stmt::LetTuple(_, value)
                    | Stmt::LetElse(value)
                    | Stmt::Discard(value)
                    | Stmt::Expr(value)
                    | Stmt::MacroRules { body: value, .. } => visit(value),
                    Stmt::MacroCall(_, arguments) => {
                        for argument in arguments {
                            visit(argument);
                        }
                    }
                    Stmt::Assign(place, value) | Stmt::CompoundAssign(_, place, value) => {
                        visit(value);
                        visit(place);
                    }
                    Stmt::Let { value: None, .. }
                    | Stmt::Item(_)
                    | Stmt::Comment(_)
                    | Stmt::TrailingComment(_)
                    | Stmt::BlankLine
                    | Stmt::MacroStart(_)
                    | Stmt::MacroEnd => {}
                }
            }
        }

        impl Block {
            /// Visits the operands of each statement, then the tail.
            pub fn $operands<'a>(
                &'a $($mutable)? self,
                visit: &mut dyn FnMut(&'a $($mutable)? Expr),
            ) {
                for statement in &$($mutable)? self.statements {
                    statement.$operands(visit);
                }
                if let Some(tail) = &$($mutable)? self.tail {
                    visit(tail);
                }
            }
        }

        impl ItemKind {
            /// Visits a function, or those of an `impl`.
            pub fn $functions(&$($mutable)? self, visit: &mut dyn FnMut(&$($mutable)? Function)) {
                match self {
                    ItemKind::Function(function) | ItemKind::Method(function) => visit(function),
                    ItemKind::Generic(_, inner) => inner.$functions(visit),
                    ItemKind::Impl { items, .. } => {
                        for member in items {
                            member.kind.$functions(visit);
                        }
                    }
                    _ => {}
                }
            }
        }
    };
}

children!(operands, blocks, functions);
children!(operands_mut, blocks_mut, functions_mut, mut);

impl Expr {
    /// Visits this expression and all those within it, outermost first.
    pub fn walk<'a>(&'a self, visit: &mut dyn FnMut(&'a Expr)) {
        visit(self);
        self.operands(&mut |operand| operand.walk(visit));
        self.blocks(&mut |block| block.walk(visit));
    }

    /// Whether this expression or one within it passes the test.
    pub fn any(&self, test: &mut dyn FnMut(&Expr) -> bool) -> bool {
        let mut found = test(self);
        let mut search = |inner: &Expr| found = found || inner.any(test);
        self.operands(&mut search);
        self.blocks(&mut |block| block.operands(&mut search));
        found
    }

    /// Visits this expression and all those within it, innermost first.
    pub fn rewrite(&mut self, visit: &mut dyn FnMut(&mut Expr)) {
        self.operands_mut(&mut |operand| operand.rewrite(visit));
        self.blocks_mut(&mut |block| block.rewrite(visit));
        visit(self);
    }

    fn rewrite_blocks(&mut self, visit: &mut dyn FnMut(&mut Block)) {
        self.operands_mut(&mut |operand| operand.rewrite_blocks(visit));
        self.blocks_mut(&mut |block| block.rewrite_blocks(visit));
    }

    /// The label that a loop or block declares.
    pub fn label(&self) -> Option<&String> {
        match self {
            Expr::Block(label, _)
            | Expr::Loop(label, _)
            | Expr::While(label, ..)
            | Expr::For(label, ..) => label.as_ref(),
            _ => None,
        }
    }

    /// The parts of `a.wrapping_add(b)` and its like.
    pub fn as_wrapping(&self) -> Option<(BinaryOp, &Expr, &Expr)> {
        let Expr::Method(left, _, call) = self else {
            return None;
        };
        let operator = match call.name.as_str() {
            "wrapping_add" => BinaryOp::Add,
            "wrapping_sub" => BinaryOp::Subtract,
            "wrapping_mul" => BinaryOp::Multiply,
            _ => return None,
        };
        Some((operator, left, call.arguments.first()?))
    }

    /// The parts of an operator, or of the method that wraps it.
    pub fn as_operation(&self) -> Option<(BinaryOp, &Expr, &Expr)> {
        match self {
            Expr::Binary(op, left, right) => Some((*op, left, right)),
            _ => self.as_wrapping(),
        }
    }

    /// The start and end of a range that has both, and whether the end is included.
    pub fn as_range(&self) -> Option<(&Expr, &Expr, bool)> {
        match self {
            Expr::Range {
                start,
                end,
                inclusive,
            } => Some((start.as_ref()?, end.as_ref()?, *inclusive)),
            _ => None,
        }
    }

    /// The operands of a chain of `||`, or just this.
    pub fn alternatives(&self) -> Vec<&Expr> {
        let (mut found, mut rest) = (Vec::new(), self);
        while let Expr::Binary(BinaryOp::Or, earlier, last) = rest {
            found.push(&**last);
            rest = earlier;
        }
        found.push(rest);
        found.reverse();
        found
    }

    /// The variable or field in `place.is_none()` or `place.is_some()`, whichever is named.
    pub fn tested_by(&self, name: &str) -> Option<&Expr> {
        match self {
            Expr::Method(option, _, call) if call.name == name && option.is_path() => Some(option),
            _ => None,
        }
    }

    pub fn is_jump(&self) -> bool {
        matches!(self, Expr::Break(_) | Expr::Continue(_) | Expr::Return(_))
    }

    pub fn is_loop(&self) -> bool {
        matches!(self, Expr::Loop(..) | Expr::While(..) | Expr::For(..))
    }

    /// Whether it ends in a block, and so needs no semicolon to be a statement.
    pub fn is_block_like(&self) -> bool {
        matches!(
            self,
            Expr::If(..)
                | Expr::Match(..)
                | Expr::Block(..)
                | Expr::Unsafe(_)
                | Expr::Loop(..)
                | Expr::While(..)
                | Expr::For(..)
        )
    }
}

impl Stmt {
    /// Whether it is more than a comment, a blank line or a mark.
    pub fn is_code(&self) -> bool {
        !self.is_blank() && !matches!(self, Stmt::Comment(_) | Stmt::TrailingComment(_))
    }

    /// Whether it prints no text.
    pub fn is_blank(&self) -> bool {
        self.is_mark() || matches!(self, Stmt::BlankLine)
    }

    pub fn is_mark(&self) -> bool {
        matches!(self, Stmt::MacroStart(_) | Stmt::MacroEnd)
    }

    /// Where the comments and the macro's mark begin that belong to the statement after `before`.
    pub fn start_of_heading(before: &[Stmt]) -> usize {
        let is_heading = |it: &&Stmt| matches!(it, Stmt::Comment(_) | Stmt::MacroStart(_));
        before.len() - before.iter().rev().take_while(is_heading).count()
    }
}

impl Block {
    /// Visits every expression within, outermost first.
    pub fn walk<'a>(&'a self, visit: &mut dyn FnMut(&'a Expr)) {
        self.operands(&mut |operand| operand.walk(visit));
    }

    /// Visits every expression within, innermost first.
    pub fn rewrite(&mut self, visit: &mut dyn FnMut(&mut Expr)) {
        self.operands_mut(&mut |operand| operand.rewrite(visit));
    }

    /// Visits this block and all those within it, innermost first.
    pub fn rewrite_blocks(&mut self, visit: &mut dyn FnMut(&mut Block)) {
        self.operands_mut(&mut |operand| operand.rewrite_blocks(visit));
        visit(self);
    }
}

impl Ty {
    /// Visits this type and all those within it, outermost first.
    pub fn walk<'a>(&'a self, visit: &mut dyn FnMut(&'a Ty)) {
        visit(self);
        match self {
            Ty::Named(_, parts) | Ty::Tuple(parts) => parts.iter().for_each(|it| it.walk(visit)),
            Ty::Closure(closure) => {
                (closure.parameters.iter().chain(&closure.result)).for_each(|it| it.walk(visit));
            }
            Ty::Array(inner, _)
            | Ty::Slice(inner)
            | Ty::Reference { to: inner, .. }
            | Ty::RawPointer(inner) => inner.walk(visit),
        }
    }
}

impl ItemKind {
    /// Visits every expression of its functions, innermost first.
    pub fn rewrite_code(&mut self, visit: &mut dyn FnMut(&mut Expr)) {
        self.functions_mut(&mut |function| function.body.rewrite(visit));
    }

    /// The item itself, without its generic parameters.
    pub fn plain(&self) -> &ItemKind {
        match self {
            ItemKind::Generic(_, inner) => inner,
            other => other,
        }
    }
}

//! The direct children of each node, for passes that treat most nodes alike.

use crate::minic::*;

/// Defines the same traversal over shared and over mutable references.
macro_rules! traversals {
    ($children:ident, $operands:ident, $expressions:ident, $blocks:ident, $walk:ident $(, $mut:tt)?) => {
        impl Place {
            /// Visits the pointer and index expressions inside this place.
            pub fn $operands<'a>(&'a $($mut)? self, visit: &mut dyn FnMut(&'a $($mut)? Expr)) {
                match & $($mut)? self.kind {
                    PlaceKind::Local(_) | PlaceKind::Global(_) | PlaceKind::String(_) => {}
                    PlaceKind::Deref(pointer) => visit(pointer),
                    PlaceKind::Field(base, _) => base.$operands(visit),
                    PlaceKind::Index(base, index) => {
                        base.$operands(visit);
                        visit(index);
                    }
                }
            }
        }

        impl Expr {
            pub fn $children<'a>(&'a $($mut)? self, visit: &mut dyn FnMut(&'a $($mut)? Expr)) {
                use ExprKind::*;
                match & $($mut)? self.kind {
                    Literal(_) | Constant(_) | Zero => {}
                    Read(place) | AddressOf(place) => place.$operands(visit),
                    Unary(_, operand) | Cast(operand) | Address(operand) | FromAddress(operand) => visit(operand),
                    Binary(_, left, right)
                    | Compare(_, left, right)
                    | Logical(_, left, right)
                    | Offset(left, _, right)
                    | Difference(left, right) => {
                        visit(left);
                        visit(right);
                    }
                    Conditional(condition, then, otherwise) => {
                        visit(condition);
                        visit(then);
                        visit(otherwise);
                    }
                    Aggregate(operands) | Call(_, operands) | Memory(_, operands) | Primitive(_, operands) => {
                        for operand in operands {
                            visit(operand);
                        }
                    }
                }
            }
        }

        impl Stmt {
            /// Visits this statement's own expressions, not those of the blocks inside it.
            pub fn $expressions<'a>(&'a $($mut)? self, visit: &mut dyn FnMut(&'a $($mut)? Expr)) {
                match & $($mut)? self.kind {
                    StmtKind::Assign(place, value) => {
                        place.$operands(visit);
                        visit(value);
                    }
                    StmtKind::Eval(value)
                    | StmtKind::If(value, ..)
                    | StmtKind::Stop(Stop::Exit(_, value))
                    | StmtKind::Loop(_, LoopKind::While(value), _)
                    | StmtKind::Return(Some(value)) => visit(value),
                    StmtKind::Loop(_, LoopKind::Range(Range { start, end, .. }), _) => {
                        visit(start);
                        visit(end);
                    }
                    StmtKind::Match { value, arms, .. } => {
                        visit(value);
                        for Arm { cases, .. } in arms {
                            for Case { low, high } in cases {
                                visit(low);
                                if let Some(high) = high {
                                    visit(high);
                                }
                            }
                        }
                    }
                    StmtKind::Stop(Stop::Message(parts)) => {
                        for part in parts {
                            if let MessagePart::Number(value) = part {
                                visit(value);
                            }
                        }
                    }
                    _ => {}
                }
            }

            pub fn $blocks<'a>(&'a $($mut)? self, visit: &mut dyn FnMut(&'a $($mut)? Block)) {
                match & $($mut)? self.kind {
                    StmtKind::If(_, then, otherwise) => {
                        visit(then);
                        visit(otherwise);
                    }
                    StmtKind::Loop(_, _, body) | StmtKind::Labelled(_, body) => visit(body),
                    StmtKind::Match { arms, default, .. } => {
                        for Arm { body, .. } in arms {
                            visit(body);
                        }
                        visit(default);
                    }
                    _ => {}
                }
            }
        }

        /// Visits every statement at any depth, each before those inside it.
        pub fn $walk(block: & $($mut)? [Stmt], visit: &mut dyn FnMut(& $($mut)? Stmt)) {
            for stmt in block {
                visit(stmt);
                stmt.$blocks(&mut |inner| $walk(inner, visit));
            }
        }
    };
}

traversals!(children, operands, expressions, blocks, walk_statements);
traversals!(
    children_mut,
    operands_mut,
    expressions_mut,
    blocks_mut,
    walk_statements_mut,
    mut
);

impl Expr {
    /// Visits this expression and every one inside it, outermost first.
    pub fn walk<'a>(&'a self, visit: &mut dyn FnMut(&'a Expr)) {
        visit(self);
        self.children(&mut |child| child.walk(visit));
    }

    /// Whether a pointer becomes a number anywhere in it.
    pub fn contains_address(&self) -> bool {
        let mut found = false;
        self.walk(&mut |it| found |= matches!(it.kind, ExprKind::Address(_)));
        found
    }

    /// Changes this expression and every one inside it, innermost first.
    pub fn rewrite(&mut self, change: &mut dyn FnMut(&mut Expr)) {
        self.children_mut(&mut |child| child.rewrite(change));
        change(self);
    }

    pub fn contains_call(&self) -> bool {
        let mut found = matches!(self.kind, ExprKind::Call(..) | ExprKind::Memory(..));
        self.children(&mut |child| found = found || child.contains_call());
        found
    }
}

impl Place {
    /// The place that this one is a field or element of, at any depth.
    pub fn base(&self) -> &Place {
        match &self.kind {
            PlaceKind::Field(base, _) | PlaceKind::Index(base, _) => base.base(),
            _ => self,
        }
    }

    pub fn base_mut(&mut self) -> &mut Place {
        match self.kind {
            PlaceKind::Field(ref mut base, _) | PlaceKind::Index(ref mut base, _) => {
                base.base_mut()
            }
            _ => self,
        }
    }

    pub fn contains_call(&self) -> bool {
        let mut found = false;
        self.operands(&mut |operand| found = found || operand.contains_call());
        found
    }
}

impl Stmt {
    /// Visits each place that this statement itself assigns, reads or takes the address of.
    pub fn places_mut(&mut self, visit: &mut dyn FnMut(&mut Place)) {
        fn inside(expr: &mut Expr, visit: &mut dyn FnMut(&mut Place)) {
            if let ExprKind::Read(place) | ExprKind::AddressOf(place) = &mut expr.kind {
                visit(place);
            }
            expr.children_mut(&mut |child| inside(child, visit));
        }
        if let StmtKind::Assign(place, _) = &mut self.kind {
            visit(place);
        }
        self.expressions_mut(&mut |expr| inside(expr, visit));
    }
}

/// Visits every expression of a block, at any depth.
pub fn walk_expressions(block: &[Stmt], visit: &mut dyn FnMut(&Expr)) {
    walk_statements(block, &mut |stmt| {
        stmt.expressions(&mut |expr| expr.walk(visit))
    });
}

/// Visits every expression of a block at any depth, innermost first.
pub fn rewrite_expressions(block: &mut [Stmt], visit: &mut dyn FnMut(&mut Expr)) {
    walk_statements_mut(block, &mut |stmt| {
        stmt.expressions_mut(&mut |expr| expr.rewrite(visit));
    });
}

impl Function {
    /// For each local, whether its address or that of a part of it is taken.
    pub fn addressed_locals(&self) -> Vec<bool> {
        let mut addressed = vec![false; self.locals.len()];
        walk_expressions(&self.body, &mut |expr| {
            if let ExprKind::AddressOf(place) = &expr.kind
                && let PlaceKind::Local(local) = place.base().kind
            {
                addressed[local.index()] = true;
            }
        });
        addressed
    }
}

//! Retypes the chosen variables, and moves the arithmetic around them to `Usize`.

use super::{Scope, Variables};
use crate::minic::build::{integer, method, plain_cast};
use crate::minic::*;

/// How many levels of operators are weighed when deciding whether to move one.
const DEPTH: u32 = 4;

pub fn convert(program: &mut Program, variables: &Variables, chosen: &[bool]) {
    let (folder, functions) = Folder::split(program);
    for (index, function) in functions.iter_mut().enumerate() {
        let scope = variables.scope(folder, index);
        let converter = Converter { scope, chosen };
        walk_statements_mut(&mut function.body, &mut |stmt| converter.statement(stmt));
        let first = variables.first_local[index];
        for (offset, local) in function.locals.iter_mut().enumerate() {
            if chosen[first + offset] {
                local.ty = Type::USIZE;
            }
        }
    }
    for (index, constant) in program.constants.iter_mut().enumerate() {
        if chosen[index] {
            constant.ty = Type::USIZE;
        }
    }
}

struct Converter<'a> {
    scope: Scope<'a>,
    chosen: &'a [bool],
}

impl Converter<'_> {
    fn is_chosen(&self, expr: &Expr) -> bool {
        (self.scope.candidate(expr)).is_some_and(|variable| self.chosen[variable])
    }

    fn statement(&self, stmt: &mut Stmt) {
        let is_chosen = |local| self.chosen[self.scope.local(local)];
        match &mut stmt.kind {
            StmtKind::Assign(place, value) if whole_local(place).is_some_and(is_chosen) => {
                place.ty = Type::USIZE;
                self.make_usize(value, true);
            }
            StmtKind::Loop(_, LoopKind::Range(range), _) if is_chosen(range.counter) => {
                self.make_usize(&mut range.start, true);
                let end = self.scope.extremes(range.counter).end;
                if end.is_some_and(|end| end.low >= 0) {
                    return self.make_usize(&mut range.end, true);
                }
                self.keep_type(&mut range.end);
                let (ty, span) = (range.end.ty.clone(), range.end.span);
                let operands = vec![range.end.take(), integer(0, ty.clone(), span)];
                range.end = plain_cast(method("max", operands, ty), Type::USIZE);
            }
            StmtKind::Assign(place, value) => {
                self.place(place);
                self.keep_type(value);
            }
            _ => stmt.expressions_mut(&mut |expr| self.keep_type(expr)),
        }
    }

    fn place(&self, place: &mut Place) {
        match &mut place.kind {
            PlaceKind::Deref(pointer) => self.keep_type(pointer),
            PlaceKind::Field(base, _) => self.place(base),
            PlaceKind::Index(base, index) => {
                self.place(base);
                self.index(index);
            }
            _ => {}
        }
    }

    /// A negative index or unsigned count is undefined, so one that is widened is not negative.
    fn index(&self, index: &mut Expr) {
        match index.integer_source() {
            Some(_) if index.ty == Type::USIZE => {
                *index = index.take_uncast();
                self.make_usize(index, true);
            }
            _ => self.keep_type(index),
        }
    }

    /// The casts gained by working an expression out in `Usize`, where casting its result costs 1.
    fn cost(&self, expr: &Expr, is_natural: bool, depth: u32) -> i32 {
        match &expr.kind {
            _ if self.is_chosen(expr) => -1,
            ExprKind::Literal(_) => 0,
            ExprKind::Cast(source) if source.ty == Type::USIZE => -1,
            ExprKind::Cast(_) => 0,
            ExprKind::Binary(op, left, right) if depth > 0 => {
                let Some(left_is_natural) = self.scope.movable(expr, is_natural) else {
                    return 1;
                };
                let right = match op.is_shift() {
                    true => 0,
                    false => self.cost(right, false, depth - 1),
                };
                (self.cost(left, left_is_natural, depth - 1) + right).min(1)
            }
            _ => 1,
        }
    }

    /// Turns `expr` into what a cast of it to `Usize` gives.
    fn make_usize(&self, expr: &mut Expr, is_natural: bool) {
        if self.is_chosen(expr) {
            if let ExprKind::Read(place) = &mut expr.kind {
                place.ty = Type::USIZE;
            }
            expr.ty = Type::USIZE;
            return;
        }
        let is_worthwhile = self.cost(expr, is_natural, DEPTH) < 1;
        if is_worthwhile
            && let Some(left_is_natural) = self.scope.movable(expr, is_natural)
            && let ExprKind::Binary(op, left, right) = &mut expr.kind
        {
            self.make_usize(left, left_is_natural);
            match op.is_shift() {
                true => self.any_type(right),
                false => self.make_usize(right, false),
            }
            expr.ty = Type::USIZE;
        } else if self.is_exact_cast(expr) {
            *expr = expr.take_uncast();
            self.make_usize(expr, false);
        } else {
            self.keep_type(expr);
            *expr = self.scope.folder.cast(expr.take(), &Type::USIZE);
        }
    }

    fn is_exact_cast(&self, expr: &Expr) -> bool {
        (expr.integer_source().zip(int_type(&expr.ty))).is_some_and(|(source, ty)| {
            self.scope
                .bounds(source)
                .fits(ty, self.scope.folder.machine)
        })
    }

    /// Converts an expression to whichever type holds its value with the fewest casts.
    fn any_type(&self, expr: &mut Expr) {
        match self.cost(expr, false, DEPTH) < 0 && self.scope.fits(expr, false) {
            true => self.make_usize(expr, false),
            false => self.keep_type(expr),
        }
    }

    fn is_better_compared_as_usize(&self, left: &Expr, right: &Expr) -> bool {
        let (left_cost, right_cost) = (
            self.cost(left, false, DEPTH),
            self.cost(right, false, DEPTH),
        );
        left_cost + right_cost <= 0
            && left_cost.min(right_cost) < 0
            && self.scope.fits(left, false)
            && self.scope.fits(right, false)
    }

    fn keep_type(&self, expr: &mut Expr) {
        let (scope, ty) = (self.scope, expr.ty.clone());
        // One cast of the result does for all the chosen variables in it.
        if self.is_chosen(expr)
            || matches!(expr.kind, ExprKind::Binary(..)) && self.cost(expr, false, DEPTH) < -1
        {
            self.make_usize(expr, false);
            *expr = plain_cast(expr.take(), ty);
            return;
        }
        match &mut expr.kind {
            ExprKind::Read(place) | ExprKind::AddressOf(place) => self.place(place),
            ExprKind::Offset(pointer, _, count) => {
                self.keep_type(pointer);
                self.index(count);
            }
            ExprKind::Cast(source) if ty == Type::USIZE && int_type(&source.ty).is_some() => {
                self.make_usize(source, false);
                *expr = source.take();
            }
            ExprKind::Cast(source) => {
                self.any_type(source);
                *expr = scope.folder.cast(source.take(), &ty);
            }
            ExprKind::Binary(op, left, count) if op.is_shift() => {
                self.keep_type(left);
                self.any_type(count);
            }
            ExprKind::Compare(_, left, right) if self.is_better_compared_as_usize(left, right) => {
                self.make_usize(left, false);
                self.make_usize(right, false);
            }
            ExprKind::Call(callee, arguments) => {
                for (index, argument) in arguments.iter_mut().enumerate() {
                    match self.chosen[scope.parameter(*callee, index)] {
                        true => self.make_usize(argument, true),
                        false => self.keep_type(argument),
                    }
                }
            }
            _ => expr.children_mut(&mut |child| self.keep_type(child)),
        }
    }
}

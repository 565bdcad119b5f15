//! The statements of a random function.

use super::Writer;
use crate::rust::testing::trees::*;
use crate::rust::tree::BinaryOp::*;
use crate::rust::tree::{Arm, Expr, Receiver, Stmt, Ty, UnaryOp};

impl Writer {
    pub(super) fn assignment(&mut self, depth: usize) -> Stmt {
        let ty = self.any_type();
        let (place, value) = (self.place(ty), self.integer(ty, depth));
        match self.dice.below(8) {
            0 => Stmt::CompoundAssign(BitXor, place, value),
            1 => Stmt::Assign(place.clone(), binary(place, Subtract, value)),
            2 => Stmt::Assign(place.clone(), binary(value, Add, place)),
            _ => Stmt::Assign(place, value),
        }
    }

    pub(super) fn statements(&mut self, depth: usize) -> Vec<Stmt> {
        let mut statements = Vec::new();
        for _ in 0..self.dice.below(4) + depth / 2 {
            match self.dice.below(if depth == 0 { 2 } else { 3 }) {
                0 | 1 => self.simple_statements(&mut statements),
                _ => statements.push(self.compound_statement(depth - 1)),
            }
        }
        statements
    }

    fn simple_statements(&mut self, list: &mut Vec<Stmt>) {
        let depth = self.dice.below(4);
        let statement = match self.dice.below(20) {
            0..=2 => Stmt::Expr(call("log", vec![self.integer("u64", depth)])),
            3 => Stmt::Expr(self.condition(depth)),
            4 => {
                let target = Expr::Variable(self.temporary(named("u32")));
                list.push(Stmt::Assign(target.clone(), self.integer("u32", depth)));
                Stmt::Assign(Expr::Variable(self.pointer), borrow(false, target))
            }
            5 => {
                let set = callee("set", false, vec![self.integer("u32", depth)]);
                Stmt::Expr(Expr::Method(
                    Box::new(Expr::Variable(self.cell)),
                    Receiver::Read,
                    set,
                ))
            }
            6 => {
                let slice = reference(true, Ty::Slice(Box::new(named("u32"))));
                let view = Expr::Variable(self.temporary(slice));
                let whole = Expr::Variable(self.dice.pick(&self.sequences));
                let part = index(whole, range(int(1, "usize"), int(3, "usize")));
                list.push(Stmt::Assign(view.clone(), borrow(true, part)));
                let fill = callee("fill", false, vec![int(9, "u32")]);
                Stmt::Expr(Expr::Method(Box::new(view), Receiver::Mutable, fill))
            }
            7 => Stmt::Assign(
                Expr::Variable(self.sequences[1]),
                repeat(self.integer("u32", 1), 4),
            ),
            8 | 9 if !self.targets.is_empty() => {
                let (label, is_loop) = self.dice.pick(&self.targets);
                match self.dice.below(2) {
                    0 if is_loop => Stmt::Expr(Expr::Continue(label)),
                    _ => Stmt::Expr(Expr::Break(label)),
                }
            }
            10 if self.dice.below(3) == 0 => give(self.integer("u64", depth)),
            11 => Stmt::Comment(vec!["Why.".to_owned()]),
            12 => Stmt::BlankLine,
            13 | 14 => {
                let saved = Expr::Variable(self.temporary(named("u32")));
                let (one, mut other) = (self.place("u32"), self.place("u32"));
                if let Expr::Index(sequence, _) = &one {
                    other = index((**sequence).clone(), self.subscript());
                }
                list.push(Stmt::Assign(saved.clone(), one.clone()));
                list.push(Stmt::Assign(one, other.clone()));
                Stmt::Assign(other, saved)
            }
            _ => self.assignment(depth),
        };
        let is_commented = statement.is_code() && self.dice.below(12) == 0;
        list.push(statement);
        list.extend(is_commented.then(|| Stmt::TrailingComment("How.".to_owned())));
    }

    fn compound_statement(&mut self, depth: usize) -> Stmt {
        let label = Some(format!("l{}", self.dice.below(1 << 30)));
        let tick = call("tick", vec![]);
        let body = |writer: &mut Writer, is_loop| {
            writer.targets.push((label.clone(), is_loop));
            let statements = writer.statements(depth);
            writer.targets.pop();
            statements
        };
        Stmt::Expr(match self.dice.below(10) {
            0 => Expr::Block(label.clone(), block(body(self, false))),
            1 => {
                let leave = vec![Stmt::Expr(Expr::Break(None))];
                let test = when(unary(UnaryOp::Not, tick), leave, None);
                Expr::Loop(
                    label.clone(),
                    block([vec![test], body(self, true)].concat()),
                )
            }
            2 => {
                let condition = Box::new(binary(self.condition(1), And, tick));
                Expr::While(label.clone(), condition, block(body(self, true)))
            }
            3 | 4 => {
                let counter = self.temporary(named("usize"));
                self.counters.push(counter);
                let statements = body(self, true);
                self.counters.pop();
                let rounds = Box::new(range(int(0, "usize"), int(3, "usize")));
                Expr::For(label, counter, rounds, block(statements))
            }
            5 => {
                let subject = Box::new(binary(self.integer("u8", 1), BitAnd, int(3, "u8")));
                let patterns = [vec![int(0, "u8"), int(2, "u8")], vec![int(1, "u8")], vec![]];
                let arms = patterns.map(|patterns| Arm {
                    patterns,
                    body: block(self.statements(depth)),
                });
                Expr::Match(subject, arms[self.dice.below(3)..].to_vec())
            }
            6 => {
                let place = self.place("u64");
                let [then, otherwise] = [(); 2].map(|()| {
                    let set = Stmt::Assign(place.clone(), self.integer("u64", 1));
                    [self.statements(depth), vec![set]].concat()
                });
                return when(self.condition(1), then, Some(otherwise));
            }
            _ => {
                let otherwise = (self.dice.below(2) == 0).then(|| self.statements(depth));
                return when(self.condition(2), self.statements(depth), otherwise);
            }
        })
    }
}

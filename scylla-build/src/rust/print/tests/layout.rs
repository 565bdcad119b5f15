//! rustfmt leaves random code as we print it. The code need only parse.

use crate::rust::print::print;
use crate::rust::syntax::attribute;
use crate::rust::testing::dice::Dice;
use crate::rust::testing::tools::Scratch;
use crate::rust::testing::trees::*;
use crate::rust::tree::BinaryOp::*;
use crate::rust::tree::{
    Arm, Attribute, Block, Expr, ForeignFunction, Function, Item, ItemKind, Safety, Start, Stmt,
    Ty, UnaryOp, Variable, Visibility,
};

struct Writer(Dice);

impl Writer {
    fn name(&mut self) -> String {
        let start = self
            .0
            .pick(&["a", "s", "K", "_x", "Bz", "u8_", "u16_", "u_"]);
        let longest = self.0.pick(&[1, 4, 10, 22]);
        start.to_owned() + &"n".repeat(self.0.below(longest))
    }

    fn several<T>(&mut self, most: usize, mut one: impl FnMut(&mut Self) -> T) -> Vec<T> {
        (0..self.0.below(most + 1)).map(|_| one(self)).collect()
    }

    fn list(&mut self, depth: usize) -> Vec<Expr> {
        match self.0.below(7) {
            6 => [
                self.several(2, |writer| writer.expr(depth / 2)),
                vec![self.closure(depth)],
            ]
            .concat(),
            0 => self.several(24, |writer| int(writer.0.below(3000) as u128, "")),
            1 | 2 => vec![self.expr(depth)],
            _ => self.several(4, |writer| writer.expr(depth / 2)),
        }
    }

    fn closure(&mut self, depth: usize) -> Expr {
        let parameters = self.several(2, |writer| path(writer.name()));
        Expr::Closure(parameters, self.body(depth))
    }

    fn body(&mut self, depth: usize) -> Block {
        let calls = (self.0.below(4) == 0).then(|| Stmt::Expr(call(&self.name(), vec![])));
        valued(calls.into_iter().collect(), self.expr(depth))
    }

    fn expr(&mut self, depth: usize) -> Expr {
        let Some(depth) = depth.checked_sub(1) else {
            return path(self.name());
        };
        match self.0.below(28) {
            0..=4 => {
                let operator = self
                    .0
                    .pick(&[Add, Add, Multiply, BitOr, ShiftLeft, Less, And]);
                binary(self.expr(depth), operator, self.expr(depth))
            }
            5..=8 => method(self.expr(depth), &self.name(), self.list(depth)),
            9 | 10 => call(&self.name(), self.list(depth)),
            11 | 12 => field(self.expr(depth), &self.name()),
            13 | 14 => index(self.expr(depth), self.expr(depth)),
            15 => index(self.expr(depth), range(self.expr(depth), self.expr(depth))),
            16 | 17 => cast(self.expr(depth), "usize"),
            18 => borrow(true, self.expr(depth)),
            19 => unary(UnaryOp::Not, self.expr(depth)),
            20 => Expr::Array(self.list(depth)),
            21 => Expr::Struct {
                name: self.name(),
                fields: self.several(3, |writer| (writer.name(), writer.expr(depth))),
                rest: None,
            },
            22 => {
                let [then, otherwise] = [(); 2].map(|()| valued(vec![], self.expr(depth / 2)));
                Expr::If(Box::new(self.expr(depth)), then, Some(otherwise))
            }
            23 => repeat(self.expr(depth), 16),
            24 => Expr::Unsafe(self.body(depth)),
            25 => Expr::RawBorrow(Box::new(self.expr(depth))),
            _ => path(self.name()),
        }
    }

    fn statement(&mut self, function: &mut Function, depth: usize) -> Stmt {
        let size = 1 + self.0.below(4);
        let mut body = |writer: &mut Self| writer.several(2, |w| w.statement(function, depth - 1));
        match self.0.below(if depth == 0 { 5 } else { 11 }) {
            9 => Stmt::Item(Box::new(self.local_item())),
            10 => Stmt::Expr(Expr::Unsafe(self.body(size))),
            0 | 1 => Stmt::Assign(index(self.expr(0), self.expr(1)), self.expr(size)),
            2 => Stmt::Expr(call(&self.name(), self.list(size))),
            3 => {
                let message = Expr::Str(self.name().repeat(5));
                Stmt::Expr(Expr::Macro("panic", [vec![message], self.list(0)].concat()))
            }
            4 => Stmt::Let {
                variable: function.add_variable(&self.name(), array("u8", 4), Start::Unset),
                annotated: true,
                value: Some(self.expr(size)),
            },
            5 => when(self.expr(size), body(self), None),
            6 => {
                let second = when(self.expr(size), body(self), Some(body(self)));
                when(self.expr(size), body(self), Some(vec![second]))
            }
            7 => Stmt::Expr(Expr::While(
                None,
                Box::new(self.expr(size)),
                block(body(self)),
            )),
            _ => {
                let mut arm = |writer: &mut Self| Arm {
                    patterns: writer.several(12, |writer| path(writer.name())),
                    body: match writer.0.below(2) {
                        0 => block(body(writer)),
                        _ => valued(vec![], writer.expr(size)),
                    },
                };
                let arms = [(); 2].map(|()| arm(self));
                Stmt::Expr(Expr::Match(Box::new(self.expr(size)), arms.into()))
            }
        }
    }

    fn ty(&mut self) -> Ty {
        let to = named(&self.name());
        match self.0.below(3) {
            0 => Ty::RawPointer(Box::new(to)),
            _ => reference(true, to),
        }
    }

    fn foreign_function(&mut self) -> ForeignFunction {
        ForeignFunction {
            name: self.name().repeat(1 + self.0.below(3)),
            parameters: self.several(4, |writer| Variable::new(&writer.name(), writer.ty())),
            result: (self.0.below(3) > 0).then(|| self.ty()),
        }
    }

    fn local_item(&mut self) -> Item {
        let name = Attribute::Setting("name", self.name().repeat(1 + self.0.below(4)));
        let (attribute, kind) = match self.0.below(2) {
            0 => (
                Attribute::List("link", vec![name, Attribute::Setting("kind", self.name())]),
                ItemKind::Foreign(self.several(3, Self::foreign_function)),
            ),
            _ => (
                Attribute::List("unsafe", vec![name]),
                ItemKind::MutableStatic {
                    name: self.name(),
                    ty: self.ty(),
                    value: self.expr(2),
                },
            ),
        };
        Item {
            attributes: vec![attribute],
            visibility: Visibility::Private,
            ..item(kind)
        }
    }

    fn items(&mut self) -> Vec<Item> {
        let mut kinds = self.several(3, |writer| ItemKind::Module(writer.name()));
        kinds.extend(self.several(3, |writer| ItemKind::Use {
            path: format!("{}::{}", writer.0.pick(&["super", "core"]), writer.name()),
            names: [vec![writer.name()], writer.several(18, Self::name)].concat(),
        }));
        kinds.push(ItemKind::Const {
            name: self.name(),
            ty: self.ty(),
            value: Expr::Array(self.list(2)),
        });
        let mut function = Function::empty(&self.name(), Some(self.ty()));
        function.safety = (self.0).pick(&[Safety::Safe, Safety::Unsafe(vec![]), Safety::CalledByC]);
        for (name, ty) in self.several(5, |writer| (writer.name(), writer.ty())) {
            function.add_parameter(&name, ty);
        }
        function.body = block(self.several(4, |writer| writer.statement(&mut function, 2)));
        kinds.push(ItemKind::Function(function));
        let mut items: Vec<Item> = kinds.into_iter().map(item).collect();
        items[0].visibility = self.0.pick(&[Visibility::Super, Visibility::Crate]);
        let words = [vec![self.name()], self.several(14, Self::name)].concat();
        let words: Vec<&str> = words.iter().map(String::as_str).collect();
        let list = attribute(self.0.pick(&["derive", "allow"]), &words);
        items.last_mut().unwrap().attributes.push(list);
        items
    }
}

#[test]
fn rustfmt_changes_nothing() {
    let items = (0..700).flat_map(|seed| Writer(Dice::new(seed)).items());
    Scratch::new(&print(&file(items.collect()))).assert_formatted();
}

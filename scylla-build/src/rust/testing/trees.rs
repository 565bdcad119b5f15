//! Short ways to write trees.

use crate::rust::syntax;
pub use crate::rust::syntax::{
    block_of as block, cast, file_of as file, method, named, path, unary, valued,
};
use crate::rust::tree::{
    BinaryOp, Block, Call, Expr, Function, Item, ItemKind, Notation, Start, Stmt, Ty, VarId,
    Visibility,
};

pub fn array(element: &str, length: u64) -> Ty {
    syntax::array_of(named(element), length)
}

pub fn reference(mutable: bool, to: Ty) -> Ty {
    syntax::reference(to, mutable)
}

pub fn int(value: u128, suffix: &'static str) -> Expr {
    Expr::Int {
        value,
        notation: Notation::Decimal,
        suffix: Some(suffix),
    }
}

pub fn binary(left: Expr, operator: BinaryOp, right: Expr) -> Expr {
    syntax::binary(operator, left, right)
}

pub fn borrow(mutable: bool, place: Expr) -> Expr {
    syntax::borrow(place, mutable)
}

pub fn field(base: Expr, name: &str) -> Expr {
    Expr::Field(Box::new(base), name.to_owned())
}

pub fn index(base: Expr, position: Expr) -> Expr {
    Expr::Index(Box::new(base), Box::new(position))
}

pub fn range(start: Expr, end: Expr) -> Expr {
    syntax::range(Some(start), Some(end))
}

pub fn repeat(value: Expr, length: u128) -> Expr {
    Expr::Repeat(Box::new(value), Box::new(int(length, "usize")))
}

pub fn callee(name: &str, pure: bool, arguments: Vec<Expr>) -> Call {
    Call {
        name: name.to_owned(),
        type_arguments: Vec::new(),
        arguments,
        pure,
        diverges: false,
        generic: false,
    }
}

/// An impure call.
pub fn call(name: &str, arguments: Vec<Expr>) -> Expr {
    Expr::Call(callee(name, false, arguments))
}

pub fn when(condition: Expr, then: Vec<Stmt>, otherwise: Option<Vec<Stmt>>) -> Stmt {
    let condition = Box::new(condition);
    Stmt::Expr(Expr::If(condition, block(then), otherwise.map(block)))
}

pub fn give(value: Expr) -> Stmt {
    Stmt::Expr(Expr::Return(Some(Box::new(value))))
}

pub fn item(kind: ItemKind) -> Item {
    syntax::item(Visibility::Public, kind)
}

impl Function {
    pub fn empty(name: &str, result: Option<Ty>) -> Function {
        syntax::function(name, Vec::new(), result, Block::default())
    }

    pub fn add_variable(&mut self, name: &str, ty: Ty, start: Start) -> VarId {
        let variable = self.add_local(name, ty);
        self.variables[variable.0 as usize].start = start;
        variable
    }

    pub fn add_parameter(&mut self, name: &str, ty: Ty) -> VarId {
        let parameter = self.add_local(name, ty);
        self.parameters.push(parameter);
        parameter
    }
}

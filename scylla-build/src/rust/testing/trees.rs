//! Short ways to write trees.

pub use crate::rust::syntax::{block_of as block, cast, method, named, path, unary, valued};
use crate::rust::tree::{
    BinaryOp, Block, Call, Expr, File, Function, Item, ItemKind, Notation, Safety, Start, Stmt, Ty,
    VarId, Variable, Visibility,
};

pub fn array(element: &str, length: u64) -> Ty {
    Ty::Array(Box::new(named(element)), length)
}

pub fn reference(mutable: bool, to: Ty) -> Ty {
    Ty::Reference {
        lifetime: None,
        mutable,
        to: Box::new(to),
    }
}

pub fn int(value: u128, suffix: &'static str) -> Expr {
    Expr::Int {
        value,
        notation: Notation::Decimal,
        suffix: Some(suffix),
    }
}

pub fn binary(left: Expr, operator: BinaryOp, right: Expr) -> Expr {
    Expr::Binary(operator, Box::new(left), Box::new(right))
}

pub fn borrow(mutable: bool, place: Expr) -> Expr {
    let place = Box::new(place);
    Expr::Borrow { mutable, place }
}

pub fn field(base: Expr, name: &str) -> Expr {
    Expr::Field(Box::new(base), name.to_owned())
}

pub fn index(base: Expr, position: Expr) -> Expr {
    Expr::Index(Box::new(base), Box::new(position))
}

pub fn range(start: Expr, end: Expr) -> Expr {
    Expr::Range {
        start: Some(Box::new(start)),
        end: Some(Box::new(end)),
        inclusive: false,
    }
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
    Item {
        docs: Vec::new(),
        attributes: Vec::new(),
        visibility: Visibility::Public,
        kind,
    }
}

pub fn file(items: Vec<Item>) -> File {
    File {
        items,
        ..File::default()
    }
}

impl Function {
    pub fn empty(name: &str, result: Option<Ty>) -> Function {
        Function {
            safety: Safety::Safe,
            name: name.to_owned(),
            lifetimes: Vec::new(),
            parameters: Vec::new(),
            result,
            variables: Vec::new(),
            body: Block::default(),
        }
    }

    pub fn add_variable(&mut self, name: &str, ty: Ty, start: Start) -> VarId {
        self.variables.push(Variable {
            start,
            ..Variable::new(name, ty)
        });
        VarId(self.variables.len() as u32 - 1)
    }

    pub fn add_parameter(&mut self, name: &str, ty: Ty) -> VarId {
        let parameter = self.add_variable(name, ty, Start::Unset);
        self.parameters.push(parameter);
        parameter
    }
}

//! Short ways to build the Rust tree. Those that Rust dereferences for itself drop a `*`.

pub use crate::rust::tree::*;

pub fn named(name: &str) -> Ty {
    Ty::Named(name.into(), Vec::new())
}

pub fn generic(name: &str, argument: Ty) -> Ty {
    Ty::Named(name.into(), vec![argument])
}

pub fn reference(to: Ty, mutable: bool) -> Ty {
    Ty::Reference {
        lifetime: None,
        mutable,
        to: Box::new(to),
    }
}

pub fn option_if(optional: bool, ty: Ty) -> Ty {
    if optional { generic("Option", ty) } else { ty }
}

pub fn item(visibility: Visibility, kind: ItemKind) -> Item {
    Item {
        docs: Vec::new(),
        attributes: Vec::new(),
        visibility,
        kind,
    }
}

pub fn attribute(name: &'static str, arguments: &[&str]) -> Attribute {
    Attribute {
        name,
        arguments: arguments.iter().map(|&it| it.into()).collect(),
    }
}

pub fn path(text: impl Into<String>) -> Expr {
    Expr::Path(text.into())
}

pub fn usize_literal(value: u64) -> Expr {
    Expr::Int {
        value: value.into(),
        notation: Notation::Decimal,
        suffix: Some("usize"),
    }
}

pub fn binary(op: BinaryOp, left: Expr, right: Expr) -> Expr {
    Expr::Binary(op, Box::new(left), Box::new(right))
}

pub fn unary(op: UnaryOp, operand: Expr) -> Expr {
    Expr::Unary(op, Box::new(operand))
}

pub fn cast(operand: Expr, ty: &str) -> Expr {
    Expr::Cast(Box::new(operand), named(ty))
}

pub fn deref(pointer: Expr) -> Expr {
    unary(UnaryOp::Deref, pointer)
}

fn auto_deref(place: Expr) -> Box<Expr> {
    match place {
        Expr::Unary(UnaryOp::Deref, pointer) => pointer,
        other => Box::new(other),
    }
}

pub fn field(base: Expr, name: &str) -> Expr {
    Expr::Field(auto_deref(base), name.into())
}

pub fn index(base: Expr, by: Expr) -> Expr {
    Expr::Index(auto_deref(base), Box::new(by))
}

pub fn range(start: Option<Expr>, end: Option<Expr>) -> Expr {
    Expr::Range {
        start: start.map(Box::new),
        end: end.map(Box::new),
        inclusive: false,
    }
}

pub fn borrow(place: Expr, mutable: bool) -> Expr {
    Expr::Borrow {
        mutable,
        place: Box::new(place),
    }
}

fn pure(name: &str, arguments: Vec<Expr>) -> Call {
    Call {
        name: name.into(),
        type_arguments: Vec::new(),
        arguments,
        pure: true,
        generic: false,
    }
}

pub fn call(name: &str, arguments: Vec<Expr>) -> Expr {
    Expr::Call(pure(name, arguments))
}

/// A call whose arguments decide its type parameters.
pub fn generic_call(name: &str, arguments: Vec<Expr>) -> Expr {
    Expr::Call(Call {
        generic: true,
        ..pure(name, arguments)
    })
}

/// A method that takes `self` by value or by shared reference, on exactly this receiver.
pub fn method(receiver: Expr, name: &str, arguments: Vec<Expr>) -> Expr {
    Expr::Method(Box::new(receiver), Receiver::Read, pure(name, arguments))
}

/// A method that borrows a place.
pub fn place_method(place: Expr, mutable: bool, name: &str, arguments: Vec<Expr>) -> Expr {
    let receiver = if mutable {
        Receiver::Mutable
    } else {
        Receiver::Read
    };
    Expr::Method(auto_deref(place), receiver, pure(name, arguments))
}

/// A method that borrows exactly this place, where dropping its `*` could find another method.
pub fn exact_method(place: Expr, mutable: bool, name: &str) -> Expr {
    let receiver = if mutable {
        Receiver::Mutable
    } else {
        Receiver::Read
    };
    Expr::Method(Box::new(place), receiver, pure(name, Vec::new()))
}

/// `name` or `name_mut`.
pub fn flavoured(name: &str, mutable: bool) -> String {
    if mutable {
        format!("{name}_mut")
    } else {
        name.into()
    }
}

pub fn some(value: Expr) -> Expr {
    generic_call("Some", vec![value])
}

pub fn none() -> Expr {
    path("None")
}

pub fn statements(statements: Vec<Stmt>) -> Block {
    Block {
        statements,
        tail: None,
    }
}

pub fn valued(statements: Vec<Stmt>, tail: Expr) -> Block {
    Block {
        statements,
        tail: Some(Box::new(tail)),
    }
}

pub fn choose(condition: Expr, then: Expr, otherwise: Expr) -> Expr {
    Expr::If(
        Box::new(condition),
        valued(Vec::new(), then),
        Some(valued(Vec::new(), otherwise)),
    )
}

impl Expr {
    fn with_call(mut self, change: impl FnOnce(&mut Call)) -> Expr {
        if let Expr::Call(call) | Expr::Method(_, _, call) = &mut self {
            change(call);
        }
        self
    }

    /// Marks a call as one that has effects.
    pub fn impure(self) -> Expr {
        self.with_call(|call| call.pure = false)
    }

    pub fn with_types(self, types: Vec<Ty>) -> Expr {
        self.with_call(|call| call.type_arguments = types)
    }

    /// A variable, or a field of one at any depth.
    pub fn is_path(&self) -> bool {
        match self {
            Expr::Field(base, _) => base.is_path(),
            _ => matches!(self, Expr::Variable(_)),
        }
    }

    /// The variable that a place is in.
    pub fn root(&self) -> Option<VarId> {
        self.borrow_path().map(|(variable, ..)| variable)
    }

    pub fn has_effects(&self) -> bool {
        self.any(&mut |expr| match expr {
            Expr::Call(call) | Expr::Method(_, _, call) => !call.pure,
            _ => matches!(expr, Expr::Block(..)),
        })
    }

    /// The variable that a place is in, and the fields that the borrow checker can tell apart.
    /// The flag says that the path is complete: nothing but fields lies on it.
    fn borrow_path(&self) -> Option<(VarId, Vec<&str>, bool)> {
        let stop = |(variable, fields, _)| (variable, fields, false);
        match self {
            Expr::Variable(variable) => Some((*variable, Vec::new(), true)),
            Expr::Unary(UnaryOp::Deref, inner) | Expr::Borrow { place: inner, .. } => {
                inner.borrow_path()
            }
            Expr::Field(base, name) => {
                let (variable, mut fields, complete) = base.borrow_path()?;
                fields.extend(complete.then_some(name.as_str()));
                Some((variable, fields, complete))
            }
            Expr::Index(base, _) | Expr::Method(base, ..) => base.borrow_path().map(stop),
            Expr::Call(call) => call.arguments.first()?.borrow_path().map(stop),
            _ => None,
        }
    }

    /// Whether evaluating this would be refused while `borrowed` is borrowed mutably.
    pub fn conflicts_with(&self, borrowed: &Expr) -> bool {
        borrowed
            .borrow_path()
            .is_some_and(|(variable, fields, _)| self.touches(variable, &fields))
    }

    fn touches(&self, variable: VarId, fields: &[&str]) -> bool {
        if let Some((mine, my_fields, true)) = self.borrow_path() {
            return mine == variable
                && my_fields
                    .iter()
                    .zip(fields)
                    .all(|(one, other)| one == other);
        }
        let mut found = false;
        self.operands(&mut |operand| found = found || operand.touches(variable, fields));
        self.blocks(&mut |block| {
            block.operands(&mut |it| found = found || it.touches(variable, fields))
        });
        found
    }
}

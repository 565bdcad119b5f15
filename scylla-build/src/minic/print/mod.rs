//! Prints Mini-C in a form like C, for reading. Types are Rust's, and `+%` is an addition that wraps.

#[cfg(test)]
mod items;

use std::fmt::{self, Display, Formatter};

use crate::minic::*;

impl Program {
    #[cfg(test)]
    pub fn show_type(&self, ty: &Type) -> String {
        let (program, function) = (self, None);
        Printer { program, function }.ty(ty)
    }

    /// One expression, of `function` if it mentions locals.
    pub(super) fn show(&self, function: Option<&Function>, value: &Expr) -> String {
        Printer {
            program: self,
            function,
        }
        .expr(value)
    }
}

impl Display for Literal {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        match *self {
            Literal::Bool(value) => write!(out, "{value}"),
            Literal::Float(value) => write!(out, "{value:?}"),
            Literal::Int(value @ 0.., Notation::Hexadecimal) => write!(out, "{value:#x}"),
            Literal::Int(value @ 0.., Notation::Octal) => write!(out, "{value:#o}"),
            Literal::Int(value @ 0.., Notation::Binary) => write!(out, "{value:#b}"),
            Literal::Int(value @ 0..=255, Notation::Character) => {
                write!(out, "'{}'", (value as u8).escape_ascii())
            }
            Literal::Int(value, _) => write!(out, "{value}"),
        }
    }
}

#[derive(Clone, Copy)]
struct Printer<'p> {
    program: &'p Program,
    function: Option<&'p Function>,
}

impl Printer<'_> {
    fn ty(self, ty: &Type) -> String {
        match ty {
            Type::Void => "void".into(),
            Type::Bool => "bool".into(),
            Type::Int(int) => int.name().into(),
            Type::Float(float) => float.name().into(),
            Type::Pointer(pointee) => format!("{}*", self.ty(pointee)),
            Type::Array(element, length) => format!("[{}; {length}]", self.ty(element)),
            Type::Record(id) => self.program.record(*id).item.name.clone(),
        }
    }

    /// A local that repeats an earlier one's name is shown with its id.
    fn local(self, id: LocalId) -> String {
        let locals = self.function.map_or(&[][..], |function| &function.locals);
        match locals.get(id.index()) {
            Some(local)
                if locals[..id.index()]
                    .iter()
                    .all(|earlier| earlier.name != local.name) =>
            {
                local.name.clone()
            }
            local => format!("{}#{}", local.map_or("", |local| &local.name), id.0),
        }
    }

    fn place(self, place: &Place) -> String {
        match &place.kind {
            PlaceKind::Local(id) => self.local(*id),
            PlaceKind::Global(id) => self.program.global(*id).item.name.clone(),
            PlaceKind::String(id) => {
                format!("\"{}\"", self.program.strings[id.index()].escape_ascii())
            }
            PlaceKind::Deref(pointer) => match &pointer.kind {
                ExprKind::Offset(base, Direction::Forward, count) => {
                    format!("{}[{}]", self.operand(base), self.expr(count))
                }
                _ => format!("(*{})", self.operand(pointer)),
            },
            PlaceKind::Field(base, index) => match base.ty {
                Type::Record(id) => format!(
                    "{}.{}",
                    self.place(base),
                    self.program.record(id).fields[*index].name
                ),
                _ => format!("{}.{index}", self.place(base)),
            },
            PlaceKind::Index(base, index) => format!("{}[{}]", self.place(base), self.expr(index)),
        }
    }

    fn operand(self, value: &Expr) -> String {
        use ExprKind::*;
        match value.kind {
            Binary(..) | Compare(..) | Logical(..) | Conditional(..) | Offset(..)
            | Difference(..) => format!("({})", self.expr(value)),
            _ => self.expr(value),
        }
    }

    fn list(self, values: &[Expr]) -> String {
        values
            .iter()
            .map(|value| self.expr(value))
            .collect::<Vec<_>>()
            .join(", ")
    }

    fn expr(self, value: &Expr) -> String {
        let infix = |left, symbol: &str, right| {
            format!("{} {symbol} {}", self.operand(left), self.operand(right))
        };
        match &value.kind {
            ExprKind::Literal(literal) => literal.to_string(),
            ExprKind::Constant(id) => self.program.constant(*id).item.name.clone(),
            ExprKind::Zero => if value.ty.is_pointer() { "null" } else { "{}" }.into(),
            ExprKind::Aggregate(parts) => format!("{{{}}}", self.list(parts)),
            ExprKind::Read(place) => self.place(place),
            ExprKind::AddressOf(place) => format!("&{}", self.place(place)),
            ExprKind::Unary(UnaryOp::Not, operand) => format!("!{}", self.operand(operand)),
            ExprKind::Unary(UnaryOp::Negate(overflow), operand) => {
                format!("-{}{}", mark(*overflow), self.operand(operand))
            }
            ExprKind::Binary(op, left, right) => {
                let mark = op.overflow().map_or("", mark);
                infix(left, &format!("{}{mark}", op.symbol()), right)
            }
            ExprKind::Compare(op, left, right) => infix(left, op.symbol(), right),
            ExprKind::Logical(LogicalOp::And, left, right) => infix(left, "&&", right),
            ExprKind::Logical(LogicalOp::Or, left, right) => infix(left, "||", right),
            ExprKind::Conditional(condition, then, otherwise) => format!(
                "{} ? {}",
                self.operand(condition),
                infix(then, ":", otherwise)
            ),
            ExprKind::Cast(operand) => format!("{}({})", self.ty(&value.ty), self.expr(operand)),
            ExprKind::Offset(pointer, Direction::Forward, count) => infix(pointer, "+", count),
            ExprKind::Offset(left, Direction::Backward, right)
            | ExprKind::Difference(left, right) => infix(left, "-", right),
            ExprKind::FromAddress(number) => format!("pointer({})", self.expr(number)),
            ExprKind::Address(pointer) => format!("address({})", self.expr(pointer)),
            ExprKind::Call(id, arguments) => {
                let name = self
                    .program
                    .functions
                    .get(id.index())
                    .map_or("?", |callee| &callee.item.name);
                format!("{name}({})", self.list(arguments))
            }
            ExprKind::Memory(op, operands) => format!("{op:?}({})", self.list(operands)),
            ExprKind::Primitive(
                Primitive::Core(name) | Primitive::Std(name) | Primitive::Math(name),
                operands,
            ) => {
                format!("@{name}({})", self.list(operands))
            }
        }
    }
}

fn mark(overflow: Overflow) -> &'static str {
    if overflow == Overflow::Wraps { "%" } else { "" }
}

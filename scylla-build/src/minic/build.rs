//! Constructors for Mini-C that keep its invariants.

use crate::minic::*;
use crate::source::Span;

pub const I32: Type = Type::Int(IntType::I32);
pub const U32: Type = Type::Int(IntType::U32);
pub const ADD: BinaryOp = BinaryOp::Add(Overflow::Wraps);
pub const SUBTRACT: BinaryOp = BinaryOp::Subtract(Overflow::Wraps);
pub const MULTIPLY: BinaryOp = BinaryOp::Multiply(Overflow::Wraps);

/// A function pointer is a tag that is as wide as the pointer, so that sizes in bytes stay true.
pub const TAG: Type = Type::USIZE;

pub fn unsigned(bytes: u64) -> Type {
    Type::Int(match bytes {
        1 => IntType::U8,
        2 => IntType::U16,
        4 => IntType::U32,
        8 => IntType::U64,
        _ => IntType::U128,
    })
}

pub fn signed(bytes: u64) -> Type {
    Type::Int(match bytes {
        1 => IntType::I8,
        2 => IntType::I16,
        4 => IntType::I32,
        8 => IntType::I64,
        _ => IntType::I128,
    })
}

pub fn expr(kind: ExprKind, ty: Type, span: Span) -> Expr {
    Expr::new(kind, ty, span)
}

/// `value` must fit `ty`.
pub fn integer_in(value: i128, notation: Notation, ty: Type, span: Span) -> Expr {
    expr(ExprKind::Literal(Literal::Int(value, notation)), ty, span)
}

pub fn integer(value: impl Into<i128>, ty: Type, span: Span) -> Expr {
    integer_in(value.into(), Notation::Decimal, ty, span)
}

pub fn hexadecimal(value: i128, ty: Type, span: Span) -> Expr {
    integer_in(value, Notation::Hexadecimal, ty, span)
}

pub fn character(byte: u8, span: Span) -> Expr {
    integer_in(byte.into(), Notation::Character, Type::U8, span)
}

pub fn size(value: u64, span: Span) -> Expr {
    integer(value, Type::USIZE, span)
}

pub fn boolean(value: bool, span: Span) -> Expr {
    expr(ExprKind::Literal(Literal::Bool(value)), Type::Bool, span)
}

/// Stands for the result of an expression that has none.
pub fn nothing(span: Span) -> Expr {
    Expr::zero(Type::Void, span)
}

pub fn is_zero(value: &Expr) -> bool {
    match value.kind {
        ExprKind::Literal(Literal::Float(float)) => float.to_bits() == 0,
        ExprKind::Zero | ExprKind::Literal(Literal::Int(0, _) | Literal::Bool(false)) => true,
        _ => false,
    }
}

/// Whether it has the same value wherever it is evaluated, and is too small to be worth a local.
pub fn is_fixed(value: &Expr) -> bool {
    match &value.kind {
        ExprKind::Literal(_) | ExprKind::Constant(_) | ExprKind::Zero => true,
        ExprKind::Cast(operand) => is_fixed(operand),
        _ => false,
    }
}

pub fn read_local(local: LocalId, ty: Type, span: Span) -> Expr {
    Expr::read(Place::local(local, ty, span))
}

pub fn address_of(place: Place) -> Expr {
    match place.kind {
        PlaceKind::Deref(pointer) => *pointer,
        _ => {
            let (ty, span) = (Type::pointer_to(place.ty.clone()), place.span);
            Expr::new(ExprKind::AddressOf(Box::new(place)), ty, span)
        }
    }
}

pub fn deref(pointer: Expr, span: Span) -> Place {
    match pointer.kind {
        ExprKind::AddressOf(place) => *place,
        _ => {
            let ty = pointer.ty.pointee().cloned().unwrap_or(Type::Void);
            Place::new(PlaceKind::Deref(Box::new(pointer)), ty, span)
        }
    }
}

/// `index` is a `Usize`. Memory that is only viewed as an array is reached as a run of elements.
pub fn element(array: Place, index: Expr, span: Span) -> Place {
    let ty = match &array.ty {
        Type::Array(element, _) => (**element).clone(),
        other => other.clone(),
    };
    if matches!(&array.kind, PlaceKind::Deref(pointer) if matches!(pointer.kind, ExprKind::Cast(_)))
    {
        let first = cast_pointer(address_of(array), Type::pointer_to(ty));
        return deref(offset(first, Direction::Forward, index), span);
    }
    Place::new(PlaceKind::Index(Box::new(array), Box::new(index)), ty, span)
}

/// The address of an array's first element.
pub fn decay(array: Place) -> Expr {
    let span = array.span;
    let first = address_of(element(array, size(0, span), span));
    match first.kind {
        ExprKind::Offset(pointer, ..) => *pointer,
        _ => first,
    }
}

pub fn offset(pointer: Expr, direction: Direction, count: Expr) -> Expr {
    let (ty, span) = (pointer.ty.clone(), pointer.span);
    expr(
        ExprKind::Offset(Box::new(pointer), direction, Box::new(count)),
        ty,
        span,
    )
}

/// The distance between two pointers of one type.
pub fn difference(left: Expr, right: Expr) -> Expr {
    let span = left.span;
    expr(
        ExprKind::Difference(Box::new(left), Box::new(right)),
        Type::ISIZE,
        span,
    )
}

pub fn cast_pointer(pointer: Expr, ty: Type) -> Expr {
    let span = pointer.span;
    match pointer.kind {
        _ if pointer.ty == ty => pointer,
        ExprKind::Zero => Expr::zero(ty, span),
        ExprKind::Cast(operand) => cast_pointer(*operand, ty),
        _ => expr(ExprKind::Cast(Box::new(pointer)), ty, span),
    }
}

/// A pointer's numeric value.
pub fn address(pointer: Expr) -> Expr {
    let (span, pointer) = (pointer.span, typed_pointer(pointer));
    expr(ExprKind::Address(Box::new(pointer)), Type::USIZE, span)
}

/// `number` is a `Usize`.
pub fn from_address(number: Expr, ty: Type) -> Expr {
    let (span, untyped) = (number.span, Type::pointer_to(Type::Void));
    let pointer = expr(ExprKind::FromAddress(Box::new(number)), untyped, span);
    cast_pointer(pointer, ty)
}

/// A pointer as it was before C converted it to `void *`.
pub fn typed_pointer(pointer: Expr) -> Expr {
    match pointer.kind {
        ExprKind::Cast(operand) if pointer.ty.pointee() == Some(&Type::Void) => *operand,
        _ => pointer,
    }
}

/// A cast exactly as asked for, unless it would change nothing.
pub fn plain_cast(operand: Expr, ty: Type) -> Expr {
    if operand.ty == ty {
        return operand;
    }
    let span = operand.span;
    expr(ExprKind::Cast(Box::new(operand)), ty, span)
}

/// Converts between numbers and booleans as C does.
pub fn cast_number(value: Expr, ty: &Type, machine: Machine) -> Expr {
    let span = value.span;
    let literal = match (&value.kind, ty) {
        _ if value.ty == *ty => return value,
        (_, Type::Bool) => return truth(value),
        (&ExprKind::Literal(Literal::Int(number, notation)), Type::Int(int)) => {
            let wrapped = int.wrap(number, machine);
            let is_unreadable = notation == Notation::Character && !(0..=255).contains(&wrapped);
            Literal::Int(
                wrapped,
                if is_unreadable {
                    Notation::Decimal
                } else {
                    notation
                },
            )
        }
        (&ExprKind::Literal(Literal::Bool(truth)), Type::Int(_)) => {
            Literal::Int(truth.into(), Notation::Decimal)
        }
        // Rust may drop the payload when it converts a constant.
        (&ExprKind::Literal(Literal::Float(nan)), Type::Float(float)) if nan.is_nan() => {
            Literal::Float(float.converted_nan(nan))
        }
        (_, Type::Float(_)) if value.ty == Type::Bool => {
            return cast_number(cast_number(value, &Type::U8, machine), ty, machine);
        }
        _ => return expr(ExprKind::Cast(Box::new(value)), ty.clone(), span),
    };
    expr(ExprKind::Literal(literal), ty.clone(), span)
}

/// Whether a scalar is not zero.
pub fn truth(value: Expr) -> Expr {
    match value.kind {
        _ if value.ty == Type::Bool => value,
        ExprKind::Cast(operand) if operand.ty == Type::Bool || operand.ty.is_pointer() => {
            truth(*operand)
        }
        ExprKind::Literal(Literal::Int(number, _)) => boolean(number != 0, value.span),
        ExprKind::Zero => boolean(false, value.span),
        _ => {
            let zero = Expr::zero(value.ty.clone(), value.span);
            compare(CompareOp::NotEqual, value, zero)
        }
    }
}

pub fn not(condition: Expr) -> Expr {
    let span = condition.span;
    let kind = match condition.kind {
        ExprKind::Unary(UnaryOp::Not, operand) => return *operand,
        ExprKind::Literal(Literal::Bool(value)) => ExprKind::Literal(Literal::Bool(!value)),
        ExprKind::Compare(op, left, right) if op.is_equality() => {
            ExprKind::Compare(op.opposite(), left, right)
        }
        _ => ExprKind::Unary(UnaryOp::Not, Box::new(condition)),
    };
    expr(kind, Type::Bool, span)
}

/// Like `not`, but it turns an ordering round too.
pub fn negated(mut condition: Expr) -> Expr {
    match &mut condition.kind {
        // With a NaN, `a < b` and `a >= b` are both false.
        ExprKind::Compare(op, left, _) if !matches!(left.ty, Type::Float(_)) => {
            *op = op.opposite();
            condition
        }
        _ => not(condition),
    }
}

pub fn binary(op: BinaryOp, left: Expr, right: Expr) -> Expr {
    let op = match left.ty {
        Type::Float(_) => op.without_overflow(),
        _ => op,
    };
    let (ty, span) = (left.ty.clone(), left.span);
    expr(
        ExprKind::Binary(op, Box::new(left), Box::new(right)),
        ty,
        span,
    )
}

pub fn compare(op: CompareOp, left: Expr, right: Expr) -> Expr {
    let span = left.span;
    // The address of a variable is never null.
    if let (ExprKind::AddressOf(place), ExprKind::Zero) = (&left.kind, &right.kind)
        && op.is_equality()
        && !matches!(place.base().kind, PlaceKind::Deref(_))
        && !left.contains_call()
    {
        return boolean(op == CompareOp::NotEqual, span);
    }
    expr(
        ExprKind::Compare(op, Box::new(left), Box::new(right)),
        Type::Bool,
        span,
    )
}

pub fn choice(condition: Expr, then: Expr, otherwise: Expr) -> Expr {
    let (ty, span) = (then.ty.clone(), condition.span);
    expr(
        ExprKind::Conditional(Box::new(condition), Box::new(then), Box::new(otherwise)),
        ty,
        span,
    )
}

pub fn allocation(bytes: Expr) -> Expr {
    let span = bytes.span;
    expr(
        ExprKind::Memory(MemoryOp::Allocate(OnFailure::Stop), vec![bytes]),
        Type::pointer_to(Type::Void),
        span,
    )
}

pub fn reallocation(pointer: Expr, bytes: Expr) -> Expr {
    let (op, span) = (MemoryOp::Reallocate(OnFailure::Stop), pointer.span);
    expr(
        ExprKind::Memory(op, vec![pointer, bytes]),
        Type::pointer_to(Type::Void),
        span,
    )
}

pub fn runtime(op: Runtime, operands: Vec<Expr>, span: Span) -> Expr {
    let kind = ExprKind::Memory(MemoryOp::Runtime(op), operands);
    expr(kind, op.signature().1, span)
}

pub fn method(name: &'static str, operands: Vec<Expr>, ty: Type) -> Expr {
    let span = operands[0].span;
    expr(
        ExprKind::Primitive(Primitive::Core(name), operands),
        ty,
        span,
    )
}

pub fn stmt(kind: StmtKind, span: Span) -> Stmt {
    Stmt::new(kind, span)
}

pub fn assignment(place: Place, value: Expr, span: Span) -> Stmt {
    stmt(StmtKind::Assign(place, value), span)
}

pub fn set_local(local: LocalId, value: Expr) -> Stmt {
    let span = value.span;
    assignment(Place::local(local, value.ty.clone(), span), value, span)
}

/// Ends the function by returning `value`, or just evaluating it if it is `Void`.
pub fn end_with(function: &mut Function, value: Expr) {
    let (ty, span) = (value.ty.clone(), function.item.span);
    if ty == Type::Void {
        return function.body.push(stmt(StmtKind::Eval(value), span));
    }
    let result = function.add_local("result", ty.clone(), span);
    let leave = StmtKind::Return(Some(read_local(result, ty, span)));
    (function.body).extend([set_local(result, value), stmt(leave, span)]);
}

pub fn if_then(condition: Expr, then: Block, span: Span) -> Stmt {
    stmt(StmtKind::If(condition, then, Block::new()), span)
}

/// An operation without a result.
pub fn memory_statement(op: MemoryOp, operands: Vec<Expr>, span: Span) -> Stmt {
    let operation = expr(ExprKind::Memory(op, operands), Type::Void, span);
    stmt(StmtKind::Eval(operation), span)
}

/// An arm for one value, or with `high` for a range.
pub fn arm(low: Expr, high: Option<Expr>, body: Block) -> Arm {
    Arm {
        cases: vec![Case { low, high }],
        body,
    }
}

pub fn local(name: String, ty: Type, span: Span) -> Local {
    Local {
        name,
        ty,
        span,
        declared_as_array: false,
        points_at_const: false,
        is_restrict: false,
        choice: None,
    }
}

pub fn panic(message: &str, span: Span) -> Stmt {
    stmt(
        StmtKind::Stop(Stop::Message(vec![MessagePart::Text(message.into())])),
        span,
    )
}

pub fn is_code(stmt: &Stmt) -> bool {
    !matches!(
        stmt.kind,
        StmtKind::Comment(_) | StmtKind::TrailingComment(_) | StmtKind::BlankLine
    )
}

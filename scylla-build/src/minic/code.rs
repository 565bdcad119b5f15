//! Statements, expressions and places.
//!
//! A call is the only side effect that an expression can have. The operands of one expression or
//! assignment may be evaluated in any order, except under `Logical` and `Conditional`: wherever C
//! fixes an order, lowering has made separate statements.

use super::{
    BinaryOp, Comment, CompareOp, ConstantId, Direction, ExitKind, FunctionId, GlobalId, Label,
    LocalId, LogicalOp, NodeId, Runtime, StringId, Type, UnaryOp,
};
use crate::source::Span;

pub type Block = Vec<Stmt>;

#[derive(Clone)]
pub struct Stmt {
    pub kind: StmtKind,
    pub span: Span,
    pub(super) id: NodeId,
}

#[derive(Clone, PartialEq)]
pub enum StmtKind {
    /// Both sides have the same type, and the place contains no call.
    Assign(Place, Expr),
    /// A `Call` or `Memory` whose result is dropped.
    Eval(Expr),
    If(Expr, Block, Block),
    Loop(Label, LoopKind, Block),
    /// A block that `Break` can leave.
    Labelled(Label, Block),
    /// On an integer. Nothing falls through, and `Break` does not refer to it.
    Match {
        value: Expr,
        arms: Vec<Arm>,
        default: Block,
    },
    Break(Label),
    Continue(Label),
    /// A function with a result never runs off its end.
    Return(Option<Expr>),
    /// `abort`, `exit` or a failed `assert`.
    Stop(Stop),
    Comment(Comment),
    /// A comment on the same line as the statement before it.
    TrailingComment(String),
    BlankLine,
}

#[derive(Clone, PartialEq)]
pub enum LoopKind {
    Forever,
    While(Expr),
    Range(Range),
}

/// Counts `counter` through `start..end`. The bounds have the counter's type, contain no call and
/// are evaluated once. The counter is mentioned nowhere outside the loop, is not assigned inside
/// it, and never has its address taken.
#[derive(Clone, PartialEq)]
pub struct Range {
    pub counter: LocalId,
    pub start: Expr,
    pub end: Expr,
    pub inclusive: bool,
    /// Runs from the top down; this applies before `step` does.
    pub reversed: bool,
    pub step: u64,
    /// A macro wrote out its rounds in the C.
    pub was_unrolled: bool,
}

#[derive(Clone, PartialEq)]
pub struct Arm {
    pub cases: Vec<Case>,
    pub body: Block,
}

/// Each bound is a `Literal` or `Constant` of the matched type. Cases never overlap.
#[derive(Clone, PartialEq)]
pub struct Case {
    pub low: Expr,
    /// The inclusive end of a range of values.
    pub high: Option<Expr>,
}

#[derive(Clone, PartialEq)]
pub enum Stop {
    /// A Rust panic.
    Message(Vec<MessagePart>),
    /// The end of the process, with an `I32` status.
    Exit(ExitKind, Expr),
}

#[derive(Clone, PartialEq)]
pub enum MessagePart {
    Text(String),
    /// An integer, shown in decimal.
    Number(Expr),
}

#[derive(Clone)]
pub struct Expr {
    pub kind: ExprKind,
    pub ty: Type,
    pub span: Span,
    pub(super) id: NodeId,
}

#[derive(Clone, PartialEq)]
pub enum ExprKind {
    Literal(Literal),
    Constant(ConstantId),
    /// The null pointer, or an array or struct that is all zero.
    Zero,
    /// Every field of a struct in order, or the first elements of an array whose others are zero.
    Aggregate(Vec<Expr>),
    Read(Box<Place>),
    /// An array decays as the address of its element 0. Never applied directly to a `Deref`.
    AddressOf(Box<Place>),
    Unary(UnaryOp, Box<Expr>),
    /// Both operands have the result's type, except that a shift count is any integer. On `Bool`
    /// only `And`, `Or` and `Xor`.
    Binary(BinaryOp, Box<Expr>, Box<Expr>),
    /// Two numbers, booleans or pointers of one type; gives `Bool`. A null test has `Zero` on the right.
    Compare(CompareOp, Box<Expr>, Box<Expr>),
    Logical(LogicalOp, Box<Expr>, Box<Expr>),
    /// Its type holds no pointer: such a choice is an `If` that assigns a local.
    Conditional(Box<Expr>, Box<Expr>, Box<Expr>),
    /// Number to number and `Bool` to integer, as Rust's `as`; or pointer to pointer.
    Cast(Box<Expr>),
    /// Moves a pointer by a count of pointees. The count is `Usize` when it cannot be negative,
    /// and otherwise `Isize`. `p[i]` is a `Deref` of this, even when `i` is 0.
    Offset(Box<Expr>, Direction, Box<Expr>),
    /// The distance in pointees between two pointers of one type, as `Isize`.
    Difference(Box<Expr>, Box<Expr>),
    /// A pointer's numeric value, as `Usize`. C mostly uses it to test alignment.
    /// In a global it is of a constant pointer, under at most one `Cast` to an integer as wide.
    Address(Box<Expr>),
    /// The `void *` whose numeric value is this `Usize`, which contains no call.
    FromAddress(Box<Expr>),
    /// A call whose result holds a pointer stands alone: in an `Eval`, or assigned to a whole local
    /// (for a pointer, through at most one `Cast`).
    Call(FunctionId, Vec<Expr>),
    /// Placed like `Call`; those without a result stand only in an `Eval`.
    Memory(MemoryOp, Vec<Expr>),
    /// A pure function of numbers.
    Primitive(Primitive, Vec<Expr>),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Literal {
    Bool(bool),
    /// Already wrapped to its type: see `IntType::wrap`.
    Int(i128, Notation),
    /// For `F32`, a value that `f32` holds exactly.
    Float(f64),
}

/// How the C wrote an integer.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Notation {
    Decimal,
    Hexadecimal,
    Octal,
    Binary,
    Character,
}

/// The standard library's operations on raw memory. Pointer arguments keep the type that they had
/// before C converted them to `void *`, and sizes are `Usize` counts of bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MemoryOp {
    /// `(to, from, size)`: `memcpy` and `memmove`. No result.
    Copy,
    /// `(to, byte: U8, size)`. No result.
    Fill,
    /// `(left, right, size)`, giving -1, 0 or 1 as `I32`.
    Compare,
    /// `(size)`, giving `void *` to zeroed memory: `malloc` and `calloc`.
    Allocate(OnFailure),
    /// `(pointer, size)`, giving `void *`.
    Reallocate(OnFailure),
    /// `(pointer)`. No result.
    Free,
    /// `(pointer)`: what was stored there must not be optimised away. No result.
    Observe,
    Runtime(Runtime),
    /// One of the program's external operations, whose result holds no pointer.
    External(usize),
}

impl MemoryOp {
    pub fn may_give_null(self) -> bool {
        matches!(
            self,
            MemoryOp::Allocate(OnFailure::GiveNull) | MemoryOp::Reallocate(OnFailure::GiveNull)
        )
    }
}

/// What an allocation does when there is no memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OnFailure {
    Stop,
    /// `Reallocate` then leaves the old memory as it was.
    GiveNull,
}

/// A function that Rust already has, or that the support code supplies. Operand and result types
/// are exactly those of the Rust function.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Primitive {
    /// A method of the first operand that `core` has, such as `count_ones`.
    Core(&'static str),
    /// A method of the first operand that needs `std`, such as `sqrt`.
    Std(&'static str),
    /// A function in the support module `math`, which needs `std`.
    Math(&'static str),
}

#[derive(Clone)]
pub struct Place {
    pub kind: PlaceKind,
    pub ty: Type,
    pub span: Span,
    pub(super) id: NodeId,
}

#[derive(Clone, PartialEq)]
pub enum PlaceKind {
    Local(LocalId),
    Global(GlobalId),
    /// An array of `U8`.
    String(StringId),
    Deref(Box<Expr>),
    Field(Box<Place>, usize),
    /// An element of an array, by a `Usize` index. In `AddressOf` it may be one past the end.
    Index(Box<Place>, Box<Expr>),
}

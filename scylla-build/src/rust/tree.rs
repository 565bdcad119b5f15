//! The subset of Rust that we generate. The tree has no parentheses: the printer adds those needed.

use std::collections::BTreeMap;

use crate::minic::UnionPart;

/// What lies in each struct that stands for a union, by the struct's name.
pub type Unions = BTreeMap<String, Vec<UnionPart>>;

#[derive(Clone, Default)]
pub struct File {
    /// Plain `//` lines at the top.
    pub header: Vec<String>,
    /// The `//!` lines.
    pub docs: Vec<String>,
    /// Inner attributes.
    pub attributes: Vec<Attribute>,
    pub items: Vec<Item>,
}

/// An attribute, or an argument of one.
#[derive(Clone, PartialEq)]
pub enum Attribute {
    /// A path or a number.
    Word(String),
    /// `name(arguments, …)`
    List(&'static str, Vec<Attribute>),
    /// `name = "text"`
    Setting(&'static str, String),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Visibility {
    Private,
    Super,
    Crate,
    Public,
}

#[derive(Clone, PartialEq)]
pub struct Item {
    /// The user's text, which the printer makes harmless.
    pub docs: Vec<String>,
    pub attributes: Vec<Attribute>,
    pub visibility: Visibility,
    pub kind: ItemKind,
}

#[derive(Clone, PartialEq)]
pub enum ItemKind {
    ExternCrate(&'static str),
    /// `mod name;`
    Module(String),
    /// `mod name { text }`, around what another tool has written.
    #[cfg_attr(not(feature = "opaque"), expect(dead_code))]
    VerbatimModule {
        name: String,
        text: String,
    },
    /// `use path::{names};`
    Use {
        path: String,
        names: Vec<String>,
    },
    Alias {
        name: String,
        ty: Ty,
    },
    Const {
        name: String,
        ty: Ty,
        value: Expr,
    },
    Static {
        name: String,
        ty: Ty,
        value: Expr,
    },
    /// `static mut`
    MutableStatic {
        name: String,
        ty: Ty,
        value: Expr,
    },
    Struct {
        name: String,
        fields: Vec<StructField>,
    },
    Enum {
        name: String,
        variants: Vec<Variant>,
    },
    /// Its items are functions, methods, constants and aliases.
    Impl {
        of_trait: Option<Ty>,
        ty: Ty,
        items: Vec<Item>,
    },
    Function(Function),
    /// The first parameter is `self`, and its type says whether that is `&self` or `&mut self`.
    Method(Function),
    /// An alias, struct, enum, impl or function with parameters, such as `'a` or `T: Copy`.
    Generic(Vec<String>, Box<ItemKind>),
    /// `unsafe extern "C" { … }`
    Foreign(Vec<ForeignFunction>),
    /// `macro_rules! name { … }`
    Macro {
        name: &'static str,
        rules: Vec<MacroRule>,
    },
}

#[derive(Clone, PartialEq)]
pub struct ForeignFunction {
    pub name: String,
    pub parameters: Vec<Variable>,
    pub result: Option<Ty>,
}

/// Both sides are bare tokens with their brackets, which have no syntax until the macro is called.
#[derive(Clone, PartialEq)]
pub struct MacroRule {
    pub matcher: String,
    pub transcriber: String,
}

/// `name` or `name(payload, …)`.
#[derive(Clone, PartialEq)]
pub struct Variant {
    pub docs: Vec<String>,
    pub name: String,
    pub payload: Vec<Ty>,
}

#[derive(Clone, PartialEq)]
pub struct StructField {
    pub docs: Vec<String>,
    pub visibility: Visibility,
    pub name: String,
    pub ty: Ty,
}

#[derive(Clone, PartialEq)]
pub enum Ty {
    /// A path and its generic arguments: `u8`, `Option<T>`. A lifetime or a number is a path
    /// too, and a type that holds a borrow has to show its lifetime: `Stream<'_>`.
    Named(String, Vec<Ty>),
    Array(Box<Ty>, u64),
    Slice(Box<Ty>),
    Reference {
        lifetime: Option<&'static str>,
        mutable: bool,
        to: Box<Ty>,
    },
    /// `*mut T`
    RawPointer(Box<Ty>),
    Tuple(Vec<Ty>),
    /// `impl FnMut(parameters) -> result`, or the same with `dyn`.
    Closure(Box<ClosureTy>),
}

#[derive(Clone, PartialEq)]
pub struct ClosureTy {
    pub is_dynamic: bool,
    pub parameters: Vec<Ty>,
    pub result: Option<Ty>,
    /// It is also `Send` and `'static`.
    pub is_owned: bool,
}

#[derive(Clone, PartialEq)]
pub struct Function {
    pub safety: Safety,
    pub name: String,
    /// Lifetime parameters, with their quote.
    pub lifetimes: Vec<&'static str>,
    pub parameters: Vec<VarId>,
    pub result: Option<Ty>,
    pub variables: Vec<Variable>,
    pub body: Block,
}

impl Function {
    pub fn add_local(&mut self, name: &str, ty: Ty) -> VarId {
        self.variables.push(Variable::new(name, ty));
        VarId(self.variables.len() as u32 - 1)
    }
}

/// What a function asks of its caller.
#[derive(Clone, PartialEq)]
pub enum Safety {
    Safe,
    /// `unsafe fn`, and the paragraphs that its documentation has under "Safety".
    Unsafe(Vec<String>),
    /// `unsafe extern "C" fn`
    CalledByC,
}

impl Safety {
    pub fn duties(&self) -> &[String] {
        match self {
            Safety::Unsafe(duties) => duties,
            Safety::Safe | Safety::CalledByC => &[],
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct VarId(pub u32);

/// The generator declares nothing: it assigns and reads variables as if they all lived for the
/// whole function. Tidying adds each `let`, decides `mutable` and settles `name`.
#[derive(Clone, PartialEq)]
pub struct Variable {
    pub name: String,
    pub ty: Ty,
    pub start: Start,
    pub mutable: bool,
    pub role: Role,
}

/// What a later pass has to know of why a variable exists.
#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Plain,
    /// It counts a loop that a macro unrolled in the C.
    UnrolledCounter,
    /// It holds an index or an argument that is evaluated before a borrow starts.
    EarlyOperand,
}

impl Variable {
    pub fn new(name: &str, ty: Ty) -> Variable {
        Variable {
            name: name.into(),
            ty,
            start: Start::Unset,
            mutable: false,
            role: Role::Plain,
        }
    }
}

/// What a variable holds before it is first assigned.
#[derive(Clone, PartialEq)]
pub enum Start {
    /// Nothing: it is a parameter, a loop counter, or assigned on every path to a use.
    Unset,
    /// This pure value, which mentions no variable.
    Value(Expr),
    /// This value, whose destructor has to wait for the end of the function.
    Guard(Expr),
}

#[derive(Clone, Default, PartialEq)]
pub struct Block {
    pub statements: Vec<Stmt>,
    pub tail: Option<Box<Expr>>,
}

/// Unique within a function until tidying drops those that no jump needs. Until then it may end in
/// `#` and a key, and a jump may give just that.
pub type Label = Option<String>;

#[derive(Clone, PartialEq)]
pub enum Stmt {
    Let {
        variable: VarId,
        annotated: bool,
        value: Option<Expr>,
    },
    /// `let (a, b) = value;`, the only definition of its variables, which stays where it is.
    LetTuple(Vec<VarId>, Expr),
    /// `let pattern = value else { … };`, held as an `If` whose condition is a `Let` and whose first
    /// block is empty. Only the last passes and the printer meet it.
    LetElse(Expr),
    /// `let _ = value;`
    Discard(Expr),
    Assign(Expr, Expr),
    CompoundAssign(BinaryOp, Expr, Expr),
    Expr(Expr),
    Item(Box<Item>),
    Comment(Vec<String>),
    /// On the same line as the statement before it.
    TrailingComment(String),
    BlankLine,
    /// Marks the start of one expansion of a C macro, with the names that it may go by. Neither mark
    /// is printed.
    MacroStart(Vec<String>),
    MacroEnd,
    /// Only the last passes and the printer meet this and `MacroCall`.
    /// Each parameter has its `$` and its kind of fragment. The body is a block.
    MacroRules {
        name: String,
        parameters: Vec<(String, &'static str)>,
        body: Expr,
    },
    /// `name!(arguments);`
    MacroCall(String, Vec<Expr>),
}

#[derive(Clone, PartialEq)]
pub enum Expr {
    Bool(bool),
    /// A negative number is a `Unary` of this. The generator always gives the suffix, and tidying
    /// removes it where inference is certain to agree.
    Int {
        value: u128,
        notation: Notation,
        suffix: Option<&'static str>,
    },
    /// Finite and not negative, such as `1.5` or `1e22`.
    Float {
        digits: String,
        suffix: Option<&'static str>,
    },
    /// `b'a'`
    Byte(u8),
    /// `b"text"`
    Bytes(Vec<u8>),
    Str(String),
    Variable(VarId),
    /// An item, such as `BLOCK` or `u32::MAX`.
    Path(String),
    Unary(UnaryOp, Box<Expr>),
    Binary(BinaryOp, Box<Expr>, Box<Expr>),
    Cast(Box<Expr>, Ty),
    Borrow {
        mutable: bool,
        place: Box<Expr>,
    },
    /// `&raw mut place`
    RawBorrow(Box<Expr>),
    Field(Box<Expr>, String),
    /// By a `usize`, or a `Range` of them.
    Index(Box<Expr>, Box<Expr>),
    Range {
        start: Option<Box<Expr>>,
        end: Option<Box<Expr>>,
        inclusive: bool,
    },
    Call(Call),
    Method(Box<Expr>, Receiver, Call),
    /// `name!(arguments)`. `panic` and `unreachable` diverge.
    Macro(&'static str, Vec<Expr>),
    Tuple(Vec<Expr>),
    Array(Vec<Expr>),
    /// `[value; length]`
    Repeat(Box<Expr>, Box<Expr>),
    /// `vec![value; length]`
    VecRepeat(Box<Expr>, Box<Expr>),
    Struct {
        name: String,
        fields: Vec<(String, Expr)>,
        rest: Option<Box<Expr>>,
    },
    /// An `else` block that holds only an `if` prints as `else if`.
    If(Box<Expr>, Block, Option<Block>),
    Match(Box<Expr>, Vec<Arm>),
    Block(Label, Block),
    /// `unsafe { … }`. Only the `ffi` module has any, and that is not tidied.
    Unsafe(Block),
    /// `|patterns| body`, as an argument of a call that does not keep it. No jump leaves the body.
    #[cfg_attr(not(test), expect(dead_code, reason = "no form needs one yet"))]
    Closure(Vec<Expr>, Block),
    Loop(Label, Block),
    While(Label, Box<Expr>, Block),
    For(Label, VarId, Box<Expr>, Block),
    Break(Label),
    Continue(Label),
    Return(Option<Box<Expr>>),
    /// `let pattern = value`, as the whole condition of an `If` or a `While`.
    Let(Box<Expr>, Box<Expr>),
    /// In a pattern, the only definition of a variable.
    Binding(VarId),
    /// `_` in a pattern.
    Wildcard,
}

#[derive(Clone, PartialEq)]
pub struct Call {
    /// A function's path, or a method's name.
    pub name: String,
    pub type_arguments: Vec<Ty>,
    pub arguments: Vec<Expr>,
    /// It changes nothing, so it may be dropped when its result is not needed. An impure call's
    /// result is never `#[must_use]`.
    pub pure: bool,
    /// Some parameter is generic, so a literal argument has to keep its suffix.
    pub generic: bool,
    /// Its result is `!`.
    pub diverges: bool,
}

/// How a method takes `self`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Receiver {
    /// By value or by shared reference.
    Read,
    Mutable,
}

#[derive(Clone, PartialEq)]
pub struct Arm {
    /// Literals, paths and inclusive ranges, joined by `|`. None at all is `_`. A `Call` is a variant
    /// with its payload, and like a `Tuple` may hold `Binding`s and `Wildcard`s.
    pub patterns: Vec<Expr>,
    pub body: Block,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Notation {
    Decimal,
    Hexadecimal,
    Octal,
    Binary,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum UnaryOp {
    Negate,
    Not,
    Deref,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum BinaryOp {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    BitAnd,
    BitOr,
    BitXor,
    ShiftLeft,
    ShiftRight,
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    And,
    Or,
}

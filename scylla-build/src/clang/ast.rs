//! The reachable C of a library, linked, in data that owes nothing to libclang.

use std::collections::BTreeMap;
use std::rc::Rc;

use crate::minic::{
    BinaryOp, CompareOp, Expansion, FloatType, Inline, IntType, LogicalOp, Machine, Notation,
    UnaryOp,
};
use crate::source::Span;
use crate::type_facts::Stated;

/// Indices into the tables of [`Ast`].
pub type FunctionRef = usize;
pub type GlobalRef = usize;
pub type RecordRef = usize;
pub type NameRef = usize;
/// An index into [`Body::variables`].
pub type VariableRef = usize;

pub struct Ast {
    pub machine: Machine,
    /// A pragma or an attribute may ask that some function not be optimised.
    pub may_turn_optimiser_off: bool,
    pub functions: Vec<Function>,
    pub globals: Vec<Global>,
    pub records: Vec<Record>,
    /// The macros and enumerators that stand for numbers.
    pub names: Vec<Declaration>,
    pub api: Api,
    pub survey: super::survey::Survey,
    pub roles: super::survey::Roles,
    /// Of the variables that ask for more than their type's, by where they are named.
    pub alignments: BTreeMap<(Span, String), Alignment>,
    /// The user's macros that function bodies use for more than a number, by where they use them.
    pub macro_uses: BTreeMap<Span, Declaration>,
}

#[derive(Clone, Copy)]
pub struct Alignment {
    pub bytes: u64,
    /// Some of it is written in terms of a local variable, which keeps its value from being read.
    pub may_be_more: bool,
}

#[derive(Default)]
pub struct Api {
    pub functions: Vec<FunctionRef>,
    pub globals: Vec<GlobalRef>,
    pub aliases: Vec<(Declaration, CType)>,
    /// Those whose fields a C caller sees.
    pub shown_records: std::collections::BTreeSet<RecordRef>,
    /// Each is a `Named`.
    pub constants: Vec<Expr>,
    pub macros: Vec<(Declaration, Expansion)>,
}

#[derive(Clone)]
pub struct Declaration {
    /// Empty for an anonymous struct or member.
    pub name: String,
    pub name_span: Span,
    pub extent: Span,
    pub origin: Origin,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Origin {
    User,
    /// A system header, or the command line.
    System,
    /// Our own C library.
    Bundled,
}

/// A type without typedefs and qualifiers.
#[derive(Clone, PartialEq)]
pub enum CType {
    Void,
    Bool,
    /// Plain `char`.
    Char {
        signed: bool,
    },
    Int(IntType),
    Float(FloatType),
    Pointer(Rc<CType>),
    /// An array of unknown length has length 0.
    Array(Rc<CType>, u64),
    /// The variable holds the length, when the type comes from a declaration.
    VariableArray(Rc<CType>, Option<VariableRef>),
    Record(RecordRef),
    Function(Rc<Signature>),
    VaList,
    /// Described for an error message.
    Unsupported(Rc<str>),
}

#[derive(PartialEq)]
pub struct Signature {
    pub parameters: Vec<CType>,
    /// One for each parameter.
    pub points_at_const: Vec<bool>,
    pub result: CType,
    pub variadic: bool,
}

pub struct Record {
    pub declaration: Declaration,
    pub is_union: bool,
    pub facts: Vec<Stated>,
    pub fields: Vec<Field>,
    pub size: u64,
    pub alignment: u64,
}

pub struct Field {
    pub declaration: Declaration,
    pub ty: CType,
    pub bit_offset: u64,
    pub bit_width: Option<u32>,
    pub size: u64,
    /// That of the type, which a packed struct ignores.
    pub alignment: u64,
}

/// Whether a function or global has an address. One that is weak has none unless something defines it.
#[derive(Clone, Copy, PartialEq)]
pub enum Presence {
    Certain,
    Absent,
    /// It is weak, and the system or the linker may define it.
    Unknown,
}

pub struct Global {
    pub declaration: Declaration,
    pub ty: CType,
    pub is_const: bool,
    pub is_volatile: bool,
    pub is_thread_local: bool,
    pub is_defined: bool,
    pub presence: Presence,
    pub initialiser: Option<Expr>,
}

pub struct Function {
    pub declaration: Declaration,
    /// The user's first declaration if it is a separate one, and then this one.
    pub prototypes: Vec<Prototype>,
    pub signature: Rc<Signature>,
    /// An old-style definition is passed `int` and `double` for narrower parameters.
    pub promotes_arguments: bool,
    pub inline: Inline,
    /// Another file may call it, without seeing its body.
    pub is_external: bool,
    /// The linker may replace it, so not even its own file sees its body.
    pub is_weak: bool,
    pub presence: Presence,
    /// The user made its name stand for something else, so it is not the C library's function.
    pub is_redirected: bool,
    pub body: Option<Body>,
}

/// How one declaration of a function is written.
pub struct Prototype {
    pub extent: Span,
    pub parameters: Vec<WrittenParameter>,
}

pub struct WrittenParameter {
    pub name: String,
    pub extent: Span,
    /// The `32` of `key[32]`, or the `n` of `items[n]`.
    pub length: Option<String>,
}

pub struct Body {
    /// The parameters come first.
    pub variables: Vec<Variable>,
    /// Computes the lengths in the parameters' types.
    pub prologue: Vec<Stmt>,
    pub block: Stmt,
}

pub struct Variable {
    pub name: String,
    pub span: Span,
    pub ty: CType,
    pub declared_as_array: bool,
    pub points_at_const: bool,
    pub is_restrict: bool,
    /// Whether code that does not name it may read or write it.
    pub escapes: bool,
    pub is_volatile: bool,
}

pub struct Stmt {
    pub kind: StmtKind,
    pub span: Span,
    /// Whether a jump from outside may land in it.
    pub has_label: bool,
}

pub enum StmtKind {
    Empty,
    Expr(Expr),
    /// With braces.
    Block(Vec<Stmt>),
    /// The parts of one declaration.
    Sequence(Vec<Stmt>),
    Declare(VariableRef, Option<Expr>),
    If(Expr, Box<Stmt>, Option<Box<Stmt>>),
    /// `for` and `while`.
    For {
        start: Option<Box<Stmt>>,
        condition: Option<Expr>,
        step: Option<Expr>,
        body: Box<Stmt>,
    },
    DoWhile(Box<Stmt>, Expr),
    Switch(Expr, Box<Stmt>),
    /// All the labels in front of a statement.
    Labelled(Vec<Target>, Box<Stmt>),
    Goto(String),
    Break,
    Continue,
    Return(Option<Expr>),
    /// Inline assembly without instructions, and its operands.
    Barrier(Vec<Expr>),
    Unsupported(String),
}

pub enum Target {
    Name(String),
    Case(Expr, Option<Expr>),
    Default,
}

pub struct Expr {
    pub kind: ExprKind,
    pub ty: CType,
    pub span: Span,
}

/// Parentheses are gone, and so are the conversions that only read an object or decay it.
pub enum ExprKind {
    Int(i128, Notation),
    Float(f64),
    /// The code units, without a terminator.
    String(Vec<u32>),
    /// An enumerator, or the whole expansion of an object-like macro.
    Named(NameRef, Box<Expr>),
    Variable(VariableRef),
    Global(GlobalRef),
    Function(FunctionRef),
    /// Through a pointer if the base is one. The member may be inside anonymous ones.
    Member(Box<Expr>, String),
    /// The pointer or array comes first.
    Index(Box<Expr>, Box<Expr>),
    Deref(Box<Expr>),
    AddressOf(Box<Expr>),
    Unary(UnaryOp, Box<Expr>),
    LogicalNot(Box<Expr>),
    Binary(BinaryOp, Box<Expr>, Box<Expr>),
    Compare(CompareOp, Box<Expr>, Box<Expr>),
    Logical(LogicalOp, Box<Expr>, Box<Expr>),
    Comma(Box<Expr>, Box<Expr>),
    /// `=`, a compound assignment, `++` or `--`.
    Assign(Box<Assignment>),
    /// Without its middle operand, GNU's `a ?: b`.
    Conditional(Box<Expr>, Option<Box<Expr>>, Box<Expr>),
    Cast {
        operand: Box<Expr>,
        implicit: bool,
    },
    Call(Box<Expr>, Vec<Expr>),
    /// As written: designators and elided braces are not resolved.
    List(Vec<Initialiser>),
    CompoundLiteral(Box<Expr>),
    Statements(Box<Stmt>),
    /// The size of a type that is known only at run time.
    SizeOf(CType),
    VaArg(Box<Expr>),
    Unsupported(String),
}

pub struct Assignment {
    pub target: Expr,
    pub operator: Option<BinaryOp>,
    pub value: Expr,
    pub gives_old_value: bool,
    pub is_volatile: bool,
}

pub struct Initialiser {
    pub designators: Vec<Designator>,
    pub value: Expr,
}

pub enum Designator {
    Field(String),
    Index(u64),
    Range(u64, u64),
    /// `[a ... b]` or `[a][b]`, inside a macro, where libclang does not say which.
    RangeOrIndices(u64, u64),
}

impl CType {
    pub const INT: CType = CType::Int(IntType::I32);

    /// What a pointer points to, or an array holds.
    pub fn element(&self) -> Option<&CType> {
        match self {
            CType::Pointer(element)
            | CType::Array(element, _)
            | CType::VariableArray(element, _) => Some(element),
            _ => None,
        }
    }

    pub fn is_array(&self) -> bool {
        matches!(self, CType::Array(..) | CType::VariableArray(..))
    }

    pub fn is_integer(&self) -> bool {
        matches!(self, CType::Bool | CType::Char { .. } | CType::Int(_))
    }

    pub fn is_number(&self) -> bool {
        self.is_integer() || matches!(self, CType::Float(_))
    }

    /// The signature of a function, or of a pointer to one.
    pub fn signature(&self) -> Option<&Signature> {
        match self {
            CType::Function(signature) => Some(signature),
            CType::Pointer(pointee) => match &**pointee {
                CType::Function(signature) => Some(signature),
                _ => None,
            },
            _ => None,
        }
    }

    /// Whether it is a pointer to data once it is used as a value.
    pub fn is_data_pointer(&self) -> bool {
        self.element().is_some() && self.signature().is_none()
    }

    /// The type of an expression's value.
    pub fn decayed(&self) -> CType {
        match self {
            CType::Array(element, _) | CType::VariableArray(element, _) => {
                CType::Pointer(element.clone())
            }
            CType::Function(_) => CType::Pointer(Rc::new(self.clone())),
            _ => self.clone(),
        }
    }

    /// What is left below all pointers and arrays.
    pub fn leaf(&self) -> &CType {
        self.element().map_or(self, CType::leaf)
    }

    /// Directly, or behind pointers and arrays.
    pub fn holds_function_pointer(&self) -> bool {
        matches!(self.leaf(), CType::Function(_))
    }

    /// Whether a variable-length array is part of it.
    pub fn is_variable(&self) -> bool {
        matches!(self, CType::VariableArray(..)) || self.element().is_some_and(CType::is_variable)
    }
}

impl Variable {
    pub fn new(name: String, span: Span, ty: CType) -> Self {
        Self {
            name,
            span,
            ty,
            declared_as_array: false,
            points_at_const: false,
            is_restrict: false,
            escapes: false,
            is_volatile: false,
        }
    }
}

impl Stmt {
    pub fn unlabelled(kind: StmtKind, span: Span) -> Self {
        Self {
            kind,
            span,
            has_label: false,
        }
    }
}

impl Expr {
    pub fn without_casts(&self) -> &Expr {
        match &self.kind {
            ExprKind::Cast { operand, .. } => operand.without_casts(),
            _ => self,
        }
    }

    /// The function that this names, through any `&`, `*` and casts.
    pub fn named_function(&self) -> Option<FunctionRef> {
        self.ty.signature()?;
        match &self.kind {
            ExprKind::Function(function) => Some(*function),
            ExprKind::AddressOf(operand)
            | ExprKind::Deref(operand)
            | ExprKind::Cast { operand, .. } => operand.named_function(),
            _ => None,
        }
    }
}

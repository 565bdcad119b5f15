//! Short ways to build the Rust tree. Those that Rust dereferences for itself drop a `*`.

pub use crate::rust::tree::*;

pub fn named(name: &str) -> Ty {
    Ty::Named(name.into(), Vec::new())
}

pub fn generic(name: &str, argument: Ty) -> Ty {
    Ty::Named(name.into(), vec![argument])
}

pub fn slice_of(element: Ty) -> Ty {
    Ty::Slice(Box::new(element))
}

pub fn array_of(element: Ty, length: u64) -> Ty {
    Ty::Array(Box::new(element), length)
}

pub fn reference(to: Ty, mutable: bool) -> Ty {
    Ty::Reference {
        lifetime: None,
        mutable,
        to: Box::new(to),
    }
}

/// `*mut u8`
pub fn byte_pointer() -> Ty {
    Ty::RawPointer(Box::new(named("u8")))
}

pub fn option_if(optional: bool, ty: Ty) -> Ty {
    if optional { generic("Option", ty) } else { ty }
}

pub fn file_of(items: Vec<Item>) -> File {
    File {
        items,
        ..File::default()
    }
}

pub fn item(visibility: Visibility, kind: ItemKind) -> Item {
    Item {
        docs: Vec::new(),
        attributes: Vec::new(),
        visibility,
        kind,
    }
}

pub fn import(visibility: Visibility, path: &str, names: &[impl AsRef<str>]) -> Item {
    let names = names.iter().map(|name| name.as_ref().into()).collect();
    let path = path.into();
    item(visibility, ItemKind::Use { path, names })
}

pub fn implementation(of_trait: Option<&str>, ty: Ty, items: Vec<Item>) -> Item {
    let of_trait = of_trait.map(named);
    item(
        Visibility::Private,
        ItemKind::Impl {
            of_trait,
            ty,
            items,
        },
    )
}

pub fn struct_field(visibility: Visibility, name: &str, ty: Ty) -> StructField {
    StructField {
        docs: Vec::new(),
        visibility,
        name: name.into(),
        ty,
    }
}

/// The one item of `impl Default`.
pub fn default_function(ty: Ty, value: Expr) -> Item {
    let default = function("default", Vec::new(), Some(ty), only(value));
    item(Visibility::Private, ItemKind::Function(default))
}

/// A function whose variables are all parameters.
pub fn function(name: &str, variables: Vec<Variable>, result: Option<Ty>, body: Block) -> Function {
    Function {
        safety: Safety::Safe,
        name: name.into(),
        lifetimes: Vec::new(),
        parameters: (0..variables.len() as u32).map(VarId).collect(),
        result,
        variables,
        body,
    }
}

/// The parameter of a `function` at this position.
pub fn parameter(position: u32) -> Expr {
    Expr::Variable(VarId(position))
}

/// `name`, or `name(words, …)`.
pub fn attribute(name: &'static str, words: &[&str]) -> Attribute {
    let word = |&text: &&str| Attribute::Word(text.into());
    match words {
        [] => word(&name),
        _ => Attribute::List(name, words.iter().map(word).collect()),
    }
}

/// `align(bytes)`, as an argument of `repr`.
pub fn alignment(bytes: u64) -> Attribute {
    attribute("align", &[&bytes.to_string()])
}

/// Gives an item this symbol.
pub fn export_name(symbol: &str) -> Attribute {
    Attribute::List(
        "unsafe",
        vec![Attribute::Setting("export_name", symbol.into())],
    )
}

pub fn path(text: impl Into<String>) -> Expr {
    Expr::Path(text.into())
}

/// A literal whose type is inferred.
pub fn number(value: u128) -> Expr {
    Expr::Int {
        value,
        notation: Notation::Decimal,
        suffix: None,
    }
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
        diverges: false,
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

/// A method that changes exactly this receiver.
pub fn mutating_method(receiver: Expr, name: &str, arguments: Vec<Expr>) -> Expr {
    Expr::Method(Box::new(receiver), Receiver::Mutable, pure(name, arguments)).impure()
}

/// A method that borrows a place.
pub fn place_method(place: Expr, mutable: bool, name: &str, arguments: Vec<Expr>) -> Expr {
    Expr::Method(auto_deref(place), receiver(mutable), pure(name, arguments))
}

/// A method that borrows exactly this place, where dropping its `*` could find another method.
pub fn exact_method(place: Expr, mutable: bool, name: &str) -> Expr {
    Expr::Method(Box::new(place), receiver(mutable), pure(name, Vec::new()))
}

fn receiver(mutable: bool) -> Receiver {
    if mutable {
        Receiver::Mutable
    } else {
        Receiver::Read
    }
}

/// `name` or `name_mut`.
pub fn flavoured(name: &str, mutable: bool) -> String {
    if mutable {
        format!("{name}_mut")
    } else {
        name.into()
    }
}

/// The function that makes a slice of one object.
pub fn slice_from(mutable: bool) -> &'static str {
    if mutable {
        "core::slice::from_mut"
    } else {
        "core::slice::from_ref"
    }
}

pub fn some(value: Expr) -> Expr {
    generic_call("Some", vec![value])
}

pub fn none() -> Expr {
    path("None")
}

pub fn some_if(optional: bool, value: Expr) -> Expr {
    if optional { some(value) } else { value }
}

pub fn unwrap(option: Expr) -> Expr {
    method(option, "unwrap", Vec::new())
}

pub fn unwrap_or_default(option: Expr) -> Expr {
    method(option, "unwrap_or_default", Vec::new())
}

pub fn as_deref(option: Expr, mutable: bool) -> Expr {
    place_method(option, mutable, &flavoured("as_deref", mutable), Vec::new())
}

pub fn panic(message: &str) -> Expr {
    Expr::Macro("panic", vec![Expr::Str(message.into())])
}

/// `let variable = value;`, for code that is not tidied.
pub fn declare(variable: VarId, value: Expr) -> Stmt {
    Stmt::Let {
        variable,
        annotated: false,
        value: Some(value),
    }
}

pub fn block_of(statements: Vec<Stmt>) -> Block {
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

pub fn only(value: Expr) -> Block {
    valued(Vec::new(), value)
}

pub fn unsafely(value: Expr) -> Expr {
    Expr::Unsafe(only(value))
}

pub fn choose(condition: Expr, then: Expr, otherwise: Expr) -> Expr {
    Expr::If(Box::new(condition), only(then), Some(only(otherwise)))
}

impl Item {
    pub fn with(mut self, attribute: Attribute) -> Item {
        self.attributes.push(attribute);
        self
    }

    /// Marks an import as one that may draw no warning.
    pub fn possibly_unused(self) -> Item {
        self.with(attribute("allow", &["unused_imports"]))
    }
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

    /// Marks a call as one that never returns.
    pub fn diverging(self) -> Expr {
        self.impure().with_call(|call| call.diverges = true)
    }

    /// Whether it panics or ends the process, as rustc can see.
    pub fn stops(&self) -> bool {
        matches!(
            self,
            Expr::Macro("panic" | "unreachable", _) | Expr::Call(Call { diverges: true, .. })
        )
    }

    pub fn with_types(self, types: Vec<Ty>) -> Expr {
        self.with_call(|call| call.type_arguments = types)
    }
}

//! The types of expressions, as far as the declarations make them certain.

use crate::collections::SortedMap;
use crate::rust::tree::{
    BinaryOp, Block, Call, Expr, Item, ItemKind, Ty, UnaryOp, VarId, Variable,
};

const INTEGERS: [&str; 12] = [
    "u8", "u16", "u32", "u64", "u128", "usize", "i8", "i16", "i32", "i64", "i128", "isize",
];

/// What a library's items say about types. A name with two different meanings maps to `None`.
#[derive(Default)]
pub struct Declarations {
    aliases: SortedMap<String, Option<Ty>>,
    values: SortedMap<String, Option<Ty>>,
    results: SortedMap<String, Option<Ty>>,
    plain_functions: SortedMap<String, Option<bool>>,
    structs: SortedMap<String, Option<Vec<(String, Ty)>>>,
    /// Structs whose literals do not decide their own type.
    generic_structs: Vec<String>,
    primitives: Vec<Ty>,
}

fn record<T: PartialEq>(map: &mut SortedMap<String, Option<T>>, name: &str, meaning: Option<T>) {
    let conflicts = map.get(name).is_some_and(|earlier| *earlier != meaning);
    map.insert(name.to_owned(), meaning.filter(|_| !conflicts));
}

fn look_up<'a, T>(map: &'a SortedMap<String, Option<T>>, path: &str) -> Option<&'a T> {
    let name = match path.split_once("::") {
        Some(("super" | "self", _)) => path.rsplit("::").next()?,
        _ => path,
    };
    map.get(name)?.as_ref()
}

impl Declarations {
    pub fn of<'a>(items: impl Iterator<Item = &'a Item>) -> Declarations {
        let mut all = Declarations::default();
        for name in INTEGERS.into_iter().chain(["bool", "f32", "f64"]) {
            all.primitives.push(Ty::Named(name.to_owned(), Vec::new()));
        }
        for item in items {
            let is_generic = matches!(&item.kind, ItemKind::Generic(parameters, _)
                if parameters.iter().any(|parameter| !parameter.starts_with('\'')));
            let known = |ty: Option<&Ty>| ty.filter(|_| !is_generic).cloned();
            match item.kind.plain() {
                ItemKind::Alias { name, ty } => record(&mut all.aliases, name, known(Some(ty))),
                ItemKind::Const { name, ty, .. } | ItemKind::Static { name, ty, .. } => {
                    record(&mut all.values, name, Some(ty.clone()));
                }
                ItemKind::Function(function) => {
                    let result = known(function.result.as_ref());
                    record(&mut all.results, &function.name, result);
                    record(&mut all.plain_functions, &function.name, Some(!is_generic));
                }
                ItemKind::Struct { name, .. } if is_generic => {
                    all.generic_structs.push(name.clone());
                    record(&mut all.structs, name, None);
                }
                ItemKind::Struct { name, fields } => {
                    let fields = fields.iter().map(|f| (f.name.clone(), f.ty.clone()));
                    record(&mut all.structs, name, Some(fields.collect()));
                }
                _ => {}
            }
        }
        all
    }

    pub fn value_names(&self) -> impl Iterator<Item = &String> {
        self.values.keys()
    }

    /// Whether it is a function of the library, none of whose parameters has a generic type.
    pub fn is_plain_function(&self, name: &str) -> bool {
        self.plain_functions.get(name) == Some(&Some(true))
    }

    pub fn field_count(&self, name: &str) -> Option<usize> {
        look_up(&self.structs, name).map(Vec::len)
    }

    pub fn is_generic_struct(&self, name: &str) -> bool {
        self.generic_structs.iter().any(|generic| generic == name)
    }

    fn primitive(&self, name: &str) -> Option<&Ty> {
        (self.primitives.iter()).find(|ty| name_of(ty) == Some(name))
    }

    /// Looks through aliases, at the top of the type only.
    pub fn resolve<'a>(&'a self, mut ty: &'a Ty) -> &'a Ty {
        // An alias can share its name with what it stands for, in another module.
        for _ in 0..self.aliases.len() {
            match name_of(ty).and_then(|name| look_up(&self.aliases, name)) {
                Some(meaning) => ty = meaning,
                None => break,
            }
        }
        ty
    }

    pub fn holds_borrow(&self, ty: &Ty) -> bool {
        match self.resolve(ty) {
            Ty::Reference { .. } => true,
            Ty::Function(..) => false,
            Ty::Named(name, _) if name.starts_with('\'') => true,
            Ty::Named(_, parts) | Ty::Tuple(parts) => parts.iter().any(|t| self.holds_borrow(t)),
            Ty::Array(element, _) | Ty::Slice(element) => self.holds_borrow(element),
        }
    }
}

pub fn name_of(ty: &Ty) -> Option<&str> {
    match ty {
        Ty::Named(name, _) => Some(name),
        _ => None,
    }
}

pub fn is_integer(ty: &Ty) -> bool {
    name_of(ty).is_some_and(|name| INTEGERS.contains(&name))
}

/// The width of an integer type that has the same one on every target.
pub fn integer_bits(ty: &Ty) -> Option<u32> {
    name_of(ty).filter(|_| is_integer(ty))?[1..].parse().ok()
}

pub fn is_scalar(ty: &Ty) -> bool {
    is_integer(ty) || matches!(name_of(ty), Some("bool" | "f32" | "f64"))
}

pub fn is_shift(operator: BinaryOp) -> bool {
    matches!(operator, BinaryOp::ShiftLeft | BinaryOp::ShiftRight)
}

pub fn gives_bool(operator: BinaryOp) -> bool {
    use BinaryOp::{And, Equal, Greater, GreaterOrEqual, Less, LessOrEqual, NotEqual, Or};
    matches!(
        operator,
        Equal | NotEqual | Less | LessOrEqual | Greater | GreaterOrEqual | And | Or
    )
}

/// How a place is reached from the variable at its root.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Route {
    /// It is part of the variable itself.
    Direct,
    /// Through a `Box`.
    Boxed,
    /// Through a type whose indexing or dereferencing borrows the variable, or an unknown type.
    Overloaded,
    /// Through a reference, so that the variable is only read.
    Reference,
}

/// The types within one function.
pub struct Types<'a> {
    pub declarations: &'a Declarations,
    variables: &'a [Variable],
    /// Whether a literal's suffix counts as evidence.
    pub trusts_suffixes: bool,
    /// Variables whose type rustc learns only from their uses.
    pub inferred: Vec<VarId>,
}

impl<'a> Types<'a> {
    pub fn new(declarations: &'a Declarations, variables: &'a [Variable]) -> Self {
        Types {
            declarations,
            variables,
            trusts_suffixes: true,
            inferred: Vec::new(),
        }
    }

    pub fn variable(&self, id: VarId) -> &'a Variable {
        &self.variables[id.0 as usize]
    }

    pub fn declared(&self, variable: VarId) -> &'a Ty {
        self.declarations.resolve(&self.variable(variable).ty)
    }

    /// A range of a sequence is given the type of the whole, and a borrow of what an `Option` points
    /// at is given the type of that pointer.
    pub fn of<'e>(&self, expr: &'e Expr) -> Option<&'e Ty>
    where
        'a: 'e,
    {
        let declarations = self.declarations;
        let of_tail = |block: &'e Block| self.of(block.tail.as_ref()?);
        let ty = match expr {
            Expr::Bool(_) => declarations.primitive("bool")?,
            Expr::Byte(_) => declarations.primitive("u8")?,
            Expr::Int { suffix, .. } | Expr::Float { suffix, .. } if self.trusts_suffixes => {
                declarations.primitive((*suffix)?)?
            }
            Expr::Variable(variable) if !self.inferred.contains(variable) => {
                self.declared(*variable)
            }
            Expr::Path(path) => match path.split_once("::") {
                Some((owner, "MAX" | "MIN" | "INFINITY" | "NAN")) => {
                    declarations.primitive(owner)?
                }
                _ => look_up(&declarations.values, path)?,
            },
            Expr::Unary(UnaryOp::Deref, pointer) => pointee(self.of(pointer)?)?,
            Expr::Unary(_, operand) => self.of(operand)?,
            Expr::Binary(operator, ..) if gives_bool(*operator) => {
                declarations.primitive("bool")?
            }
            Expr::Binary(operator, left, _) if is_shift(*operator) => self.of(left)?,
            Expr::Binary(_, left, right) => self.of(right).or_else(|| self.of(left))?,
            Expr::Cast(_, ty) => ty,
            Expr::Field(base, name) => self.field(self.behind_pointers(self.of(base)?), name)?,
            Expr::Index(base, index) => {
                let sequence = self.behind_pointers(self.of(base)?);
                match **index {
                    Expr::Range { .. } => sequence,
                    _ => element(sequence)?,
                }
            }
            Expr::Call(call) => self.result(call)?,
            Expr::Method(receiver, _, call) => self.method_result(receiver, &call.name)?,
            Expr::If(_, then, otherwise) => {
                of_tail(then).or_else(|| of_tail(otherwise.as_ref()?))?
            }
            Expr::Match(_, arms) => arms.iter().find_map(|arm| of_tail(&arm.body))?,
            Expr::Block(_, block) => of_tail(block)?,
            _ => return None,
        };
        Some(declarations.resolve(ty))
    }

    fn behind_pointers<'e>(&self, mut ty: &'e Ty) -> &'e Ty
    where
        'a: 'e,
    {
        while let Some(inner) = pointee(ty) {
            ty = self.declarations.resolve(inner);
        }
        ty
    }

    fn field<'e>(&self, owner: &'e Ty, name: &str) -> Option<&'e Ty>
    where
        'a: 'e,
    {
        match owner {
            Ty::Tuple(elements) => elements.get(name.parse::<usize>().ok()?),
            _ => {
                let fields = look_up(&self.declarations.structs, name_of(owner)?)?;
                let (_, ty) = fields.iter().find(|(field, _)| field == name)?;
                Some(ty)
            }
        }
    }

    fn result(&self, call: &Call) -> Option<&'a Ty> {
        match call.name.split_once("::") {
            Some((owner, function)) if function.starts_with("from") && owner != "super" => {
                self.declarations.primitive(owner)
            }
            _ => look_up(&self.declarations.results, &call.name),
        }
    }

    fn method_result<'e>(&self, receiver: &'e Expr, method: &str) -> Option<&'e Ty>
    where
        'a: 'e,
    {
        let keeps_type = ["wrapping_", "rotate_", "saturating_"]
            .iter()
            .any(|family| method.starts_with(family))
            || [
                "min",
                "max",
                "clamp",
                "abs",
                "pow",
                "swap_bytes",
                "div_ceil",
            ]
            .contains(&method);
        if keeps_type {
            // A receiver keeps its suffix.
            let with_suffixes = Types::new(self.declarations, self.variables);
            return with_suffixes.of(receiver).filter(|ty| is_scalar(ty));
        }
        if let ("unwrap", Expr::Method(option, _, view)) = (method, receiver)
            && view.name.starts_with("as_deref")
        {
            return match self.of(option)? {
                Ty::Named(name, pointer) if name == "Option" => pointer.first(),
                _ => None,
            };
        }
        let owner = self.behind_pointers(self.of(receiver)?);
        match (method, owner) {
            ("count_ones" | "leading_zeros" | "trailing_zeros", _) if is_integer(owner) => {
                self.declarations.primitive("u32")
            }
            ("len", _) => element(owner).and(self.declarations.primitive("usize")),
            ("get", Ty::Named(name, content)) if name == "Cell" => content.first(),
            ("clone", Ty::Named(..)) if self.of(receiver) == Some(owner) => Some(owner),
            _ => None,
        }
    }

    /// The variable that a place is rooted in, if it is.
    pub fn route<'e>(&self, place: &'e Expr) -> Option<(&'e VarId, Route)> {
        let base = match place {
            Expr::Variable(variable) => return Some((variable, Route::Direct)),
            Expr::Field(base, _) | Expr::Index(base, _) | Expr::Unary(UnaryOp::Deref, base) => base,
            _ => return None,
        };
        let (root, route) = self.route(base)?;
        if let Route::Overloaded | Route::Reference = route {
            return Some((root, route));
        }
        let route = match (self.of(base), place) {
            (Some(Ty::Reference { .. }), _) => Route::Reference,
            (Some(Ty::Named(name, _)), _) if name == "Box" => Route::Boxed,
            (Some(Ty::Array(..) | Ty::Slice(_)), Expr::Index(..)) => route,
            (Some(owner), Expr::Field(_, name)) if self.field(owner, name).is_some() => route,
            _ => Route::Overloaded,
        };
        Some((root, route))
    }
}

fn pointee(ty: &Ty) -> Option<&Ty> {
    match ty {
        Ty::Reference { to, .. } => Some(to),
        Ty::Named(name, content) if name == "Box" => content.first(),
        _ => None,
    }
}

pub fn element(sequence: &Ty) -> Option<&Ty> {
    match sequence {
        Ty::Array(element, _) | Ty::Slice(element) => Some(element),
        Ty::Named(name, content) if name == "Vec" => content.first(),
        _ => None,
    }
}

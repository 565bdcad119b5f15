//! The types of expressions, as far as the declarations make them certain.

use super::declarations::Declarations;
use super::scalars::{gives_bool, is_integer, is_scalar, is_shift, name_of};
use crate::rust::tree::{Block, Call, Expr, Ty, UnaryOp, VarId, Variable};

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

    pub fn variable_count(&self) -> usize {
        self.variables.len()
    }

    pub fn variable(&self, id: VarId) -> &'a Variable {
        &self.variables[id.0 as usize]
    }

    pub fn declared(&self, variable: VarId) -> &'a Ty {
        self.declarations.resolve(&self.variable(variable).ty)
    }

    /// A range of a sequence is given the type of the whole, and a borrow of what an `Option`
    /// points at is given the type of that pointer.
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
                _ => declarations.value(path)?,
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

    pub fn behind_pointers<'e>(&self, mut ty: &'e Ty) -> &'e Ty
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
                let fields = self.declarations.fields(name_of(owner)?)?;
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
            _ => self.declarations.result(&call.name),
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
    pub fn route(&self, place: &Expr) -> Option<(VarId, Route)> {
        let base = match place {
            Expr::Variable(variable) => return Some((*variable, Route::Direct)),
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

pub fn pointee(ty: &Ty) -> Option<&Ty> {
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

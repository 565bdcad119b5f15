//! Defines the API's macros: a constant for a string, and a function for a call.
//!
//! Such a function calls the finished public one, as a Rust caller would. So it changes no plan, and
//! is left out if one of its constants does not suit the type that its parameter has in Rust.

use std::collections::BTreeMap;

use super::generator::Output;
use super::literals::literal;
use super::naming::Names;
use crate::minic::{self as c, Expansion, Literal, MacroArgument, MacroCall, Type};
use crate::rust::names::identifier;
use crate::rust::syntax::*;

struct Macros<'a> {
    program: &'a c::Program,
    names: &'a Names,
    /// The Rust name of each string, by its C name and its bytes.
    texts: BTreeMap<(&'a str, &'a [u8]), String>,
}

/// Gives the name of each new function, with that of the public one that it calls.
pub fn define(program: &c::Program, names: &Names, output: &mut Output) -> Vec<(String, String)> {
    let public = |origin: &c::Item, kind| Item {
        docs: origin.comment.clone(),
        ..item(Visibility::Public, kind)
    };
    let mut texts = BTreeMap::new();
    for c::Macro { item, expansion } in &program.macros {
        if let Expansion::Text(bytes) = expansion {
            let name = output.claim_value(&item.name);
            texts.insert((&*item.name, &bytes[..]), name.clone());
            let (ty, value) = (text_ty(), Expr::Bytes(bytes.clone()));
            output.define(item, public(item, ItemKind::Const { name, ty, value }));
        }
    }
    let macros = Macros {
        program,
        names,
        texts,
    };
    let mut calls = Vec::new();
    for c::Macro { item, expansion } in &program.macros {
        if let Expansion::Call(call) = expansion
            && let Some((callee, kind)) = macros.function(&item.name, call, output)
            // A macro in front of the function of its name leaves that name to the function.
            && output.claim_value(&item.name) == identifier(&item.name)
        {
            let mut defined = public(item, kind);
            (defined.docs).extend((!item.comment.is_empty()).then(String::new));
            (defined.docs).push(format!("The C's macro for a call of `{callee}`."));
            output.define(item, defined);
            calls.push((identifier(&item.name), callee));
        }
    }
    calls
}

fn text_ty() -> Ty {
    reference(slice_of(named("u8")), false)
}

impl Macros<'_> {
    fn function(
        &self,
        name: &str,
        call: &MacroCall,
        output: &mut Output,
    ) -> Option<(String, ItemKind)> {
        let mut entries =
            (self.names.entries.iter()).map(|(&id, it)| (self.program.function(id), it));
        let (source, callee) = entries.find(|(it, _)| it.item.name == call.callee)?;
        let is_callee =
            |kind: &&ItemKind| matches!(kind.plain(), ItemKind::Function(it) if it.name == *callee);
        let kind = output.items_mut().map(|it| &it.kind).find(is_callee)?;
        let ItemKind::Function(public) = kind.plain() else {
            return None;
        };
        let (function, is_whole) = self.forwarder(name, call, source, public)?;
        let kind = match kind {
            ItemKind::Generic(parameters, _) if is_whole => {
                ItemKind::Generic(parameters.clone(), Box::new(ItemKind::Function(function)))
            }
            ItemKind::Generic(..) => return None,
            _ => ItemKind::Function(function),
        };
        Some((callee.clone(), kind))
    }

    /// Also says whether it takes all the pointers that `public` does.
    fn forwarder(
        &self,
        name: &str,
        written: &MacroCall,
        source: &c::Function,
        public: &Function,
    ) -> Option<(Function, bool)> {
        let mut unused = BTreeMap::from_iter(
            source
                .parameters()
                .iter()
                .zip(&written.arguments)
                .map(|(it, argument)| (identifier(&it.name), (it, argument))),
        );
        let (mut variables, mut order, mut arguments) = (Vec::new(), Vec::new(), Vec::new());
        let mut is_whole = true;
        for id in &public.parameters {
            let Variable { name, ty, .. } = &public.variables[id.0 as usize];
            let (declared, argument) = unused.remove(&identifier(name))?;
            if let &MacroArgument::Parameter(index) = argument {
                let id = VarId(variables.len() as u32);
                variables.push(Variable::new(&written.parameters[index], ty.clone()));
                order.push((index, id));
                arguments.push(Expr::Variable(id));
            } else {
                is_whole &= matches!(argument, MacroArgument::Number(..));
                arguments.push(self.constant(argument, &declared.ty, ty)?);
            }
        }
        // Where Rust derives an argument from another, it may not be the one that the macro gives.
        let loses_constant =
            (unused.values()).any(|(_, it)| !matches!(it, MacroArgument::Parameter(_)));
        if loses_constant || !is_whole && public.result.as_ref().is_some_and(elides_lifetime) {
            return None;
        }
        order.sort();
        let value = call(&public.name, arguments).impure();
        let body = block_of(vec![Stmt::Expr(match public.result {
            Some(_) => Expr::Return(Some(Box::new(value))),
            None => value,
        })]);
        let mut lifetimes = public.lifetimes.clone();
        let types = || variables.iter().map(|it| &it.ty).chain(&public.result);
        lifetimes.retain(|lifetime| types().any(|ty| has_lifetime(ty, Some(lifetime))));
        let mut function = Function {
            lifetimes,
            parameters: order.into_iter().map(|(_, id)| id).collect(),
            ..function(&identifier(name), variables, public.result.clone(), body)
        };
        elide_sole_lifetime(&mut function);
        Some((function, is_whole))
    }

    /// `declared` is the parameter's type in Mini-C, and `ty` that in Rust.
    fn constant(&self, argument: &MacroArgument, declared: &Type, ty: &Ty) -> Option<Expr> {
        let inside = match ty {
            Ty::Named(name, inside) if name == "Option" => inside.first(),
            _ => None,
        };
        match argument {
            MacroArgument::Parameter(_) => None,
            // `None` would not say which type an `impl` stands for.
            MacroArgument::Null => {
                let is_open = matches!(inside?, Ty::Named(name, _) if name.starts_with("impl "));
                (!is_open).then(none)
            }
            MacroArgument::Text(bytes, written) => {
                let Ty::Reference {
                    mutable: false, to, ..
                } = inside.unwrap_or(ty)
                else {
                    return None;
                };
                let constant = self.texts.get(&(written, bytes));
                let text = constant.map_or_else(|| Expr::Bytes(bytes.clone()), path);
                (**to == slice_of(named("u8"))).then(|| some_if(inside.is_some(), text))
            }
            MacroArgument::Number(number, written) => {
                let value = self.converted(*number, declared)?;
                let mut constants = self.program.constants.iter().zip(&self.names.constants);
                let constant = constants.find(|(it, _)| {
                    it.item.name == *written && it.ty == *declared && is_same(it.value, value)
                });
                Some(constant.map_or_else(|| literal(value, declared), |(_, name)| path(name)))
            }
        }
    }

    /// As C converts an argument.
    fn converted(&self, number: Literal, ty: &Type) -> Option<Literal> {
        let single = Type::Float(c::FloatType::F32);
        Some(match (number, ty) {
            (Literal::Int(value, notation), Type::Int(int)) => {
                Literal::Int(int.wrap(value, self.program.machine), notation)
            }
            (Literal::Int(value, _), Type::Bool) => Literal::Bool(value != 0),
            (Literal::Int(value, _), _) if *ty == single => Literal::Float((value as f32).into()),
            (Literal::Int(value, _), Type::Float(_)) => Literal::Float(value as f64),
            (Literal::Float(value), _) if value.is_nan() => return None,
            (Literal::Float(value), _) if *ty == single => Literal::Float((value as f32).into()),
            (Literal::Float(_), Type::Float(_)) => number,
            _ => return None,
        })
    }
}

/// The callee may have needed the name only to tell this reference from those that are now constants.
fn elide_sole_lifetime(function: &mut Function) {
    let mut borrows = 0;
    for variable in &function.variables {
        variable.ty.walk(&mut |part| {
            borrows += usize::from(match part {
                Ty::Named(name, _) => name.starts_with('\''),
                other => matches!(other, Ty::Reference { .. }),
            });
        });
    }
    if let ([lifetime], 1) = (&function.lifetimes[..], borrows)
        && function
            .variables
            .iter()
            .any(|it| has_lifetime(&it.ty, Some(lifetime)))
    {
        let types = function.variables.iter_mut().map(|it| &mut it.ty);
        types
            .chain(&mut function.result)
            .for_each(|it| elide(it, lifetime));
        function.lifetimes.clear();
    }
}

fn elide(ty: &mut Ty, name: &str) {
    match ty {
        Ty::Named(own, _) if own == name => *own = "'_".into(),
        Ty::Named(_, parts) | Ty::Tuple(parts) => parts.iter_mut().for_each(|it| elide(it, name)),
        Ty::Reference { lifetime, to, .. } => {
            lifetime.take_if(|it| *it == name);
            elide(to, name);
        }
        Ty::Array(inner, _) | Ty::Slice(inner) => elide(inner, name),
        _ => {}
    }
}

fn is_same(one: Literal, other: Literal) -> bool {
    match (one, other) {
        (Literal::Int(one, _), Literal::Int(other, _)) => one == other,
        (Literal::Float(one), Literal::Float(other)) => one.to_bits() == other.to_bits(),
        _ => one == other,
    }
}

fn elides_lifetime(ty: &Ty) -> bool {
    has_lifetime(ty, None) || has_lifetime(ty, Some("'_"))
}

fn has_lifetime(ty: &Ty, wanted: Option<&str>) -> bool {
    let mut found = false;
    ty.walk(&mut |part| match part {
        Ty::Reference { lifetime, .. } => found |= *lifetime == wanted,
        Ty::Named(name, _) => found |= Some(name.as_str()) == wanted,
        _ => {}
    });
    found
}

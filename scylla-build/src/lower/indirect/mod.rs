//! Replaces function pointers with tags: 0 is null, and each function whose address is taken has a
//! constant. A call through one waits as a site until all its targets are known.

mod addresses;
mod callbacks;
mod dispatch;
mod flow;

pub use callbacks::can_be_callback;

use std::collections::{BTreeMap, BTreeSet};

use super::body::Builder;
use super::context::{Context, Instance};
use super::refusal::{Lowered, unsupported};
use super::variadic::takes_variable_arguments;
use crate::clang::ast::{self, CType, FunctionRef, Presence, Signature};
use crate::minic::build::*;
use crate::minic::*;
use crate::source::Span;

#[derive(Default)]
pub struct Indirect {
    targets: Vec<Target>,
    sites: Vec<Site>,
    /// Whether a tag was folded into other data, where its flow cannot be followed.
    pub has_hidden_tags: bool,
    /// What tags are indices of while they are data pointers.
    addresses: Option<GlobalId>,
}

#[derive(Clone, Copy, PartialEq)]
enum Callee {
    C(FunctionRef),
    /// Any callback that this external operation calls. Its stub also takes the tag.
    Rust(usize),
}

struct Target {
    callee: Callee,
    tag: ConstantId,
    /// Set once there is a call that could reach it.
    id: Option<FunctionId>,
    taken_at: Span,
}

/// A call through a pointer. Until it is resolved, it is a statement of its own that calls a
/// placeholder with the tag and then the arguments.
struct Site {
    parameters: Vec<Type>,
    result: Type,
    /// The targets whose types fit, by index.
    candidates: BTreeSet<usize>,
}

impl Site {
    /// `types` are those of a target's parameters, and then that of its result.
    fn can_call(&self, types: &[Type], program: &Program) -> bool {
        let Some((result, parameters)) = types.split_last() else {
            return false;
        };
        let fits = |(own, other)| is_passed_alike(own, other, program);
        self.parameters.len() == parameters.len()
            && self.parameters.iter().zip(parameters).all(fits)
            && (self.result == Type::Void || fits((&self.result, result)))
    }
}

fn placeholder(site: usize) -> FunctionId {
    FunctionId(u32::MAX - site as u32)
}

impl Indirect {
    pub fn callees(&self) -> impl Iterator<Item = FunctionId> {
        self.targets.iter().filter_map(|target| target.id)
    }

    fn site_of(&self, id: FunctionId) -> Option<usize> {
        Some((u32::MAX - id.0) as usize).filter(|&site| site < self.sites.len())
    }
}

impl Builder<'_, '_> {
    pub fn indirect_call(
        &mut self,
        callee: &ast::Expr,
        arguments: &[ast::Expr],
        span: Span,
    ) -> Lowered<Expr> {
        let Some(signature) = callee.ty.signature() else {
            return unsupported(span, "a call of something that is not a function");
        };
        check_not_variadic(signature, span)?;
        let result = self.ty(&signature.result, span)?;
        let tag = self.value(callee)?;
        let tag = self.without_calls(tag);
        let mut arguments = self.arguments(arguments, &signature.parameters)?;
        // No optimiser knows what a volatile pointer calls, so C calls `memset` through one to wipe.
        let mut observed = Vec::new();
        if self.is_volatile_variable(callee) {
            for pointer in arguments.iter_mut().filter(|it| it.ty.is_pointer()) {
                *pointer = self.stable("destination", pointer.clone());
                observed.push(typed_pointer(pointer.clone()));
            }
        }
        let parameters: Vec<_> = arguments
            .iter()
            .map(|argument| argument.ty.clone())
            .collect();
        arguments.insert(0, tag);
        let sites = &mut self.cx.indirect.sites;
        let call = expr(
            ExprKind::Call(placeholder(sites.len()), arguments),
            result.clone(),
            span,
        );
        sites.push(Site {
            parameters,
            result,
            candidates: BTreeSet::new(),
        });
        let value = if call.ty == Type::Void {
            self.discard(call);
            nothing(span)
        } else {
            self.without_calls(call)
        };
        for pointer in observed {
            self.memory(MemoryOp::Observe, vec![pointer], span);
        }
        Ok(value)
    }

    fn is_volatile_variable(&self, callee: &ast::Expr) -> bool {
        match &callee.without_casts().kind {
            ast::ExprKind::Global(global) => self.cx.ast.globals[*global].is_volatile,
            ast::ExprKind::Variable(variable) => self.variables[*variable].is_volatile,
            ast::ExprKind::Deref(pointer) => self.is_volatile_variable(pointer),
            _ => false,
        }
    }
}

impl Context<'_> {
    /// A function that is opaque or supplied is there, even if it is weak.
    pub fn presence(&self, function: FunctionRef) -> Presence {
        match self.ast.roles.untranslated.contains(&function) {
            true => Presence::Certain,
            false => self.ast.functions[function].presence,
        }
    }

    pub fn tag(&mut self, function: FunctionRef, span: Span) -> Lowered<Expr> {
        let source = &self.ast.functions[function];
        check_not_variadic(&source.signature, span)?;
        match self.presence(function) {
            Presence::Certain => {}
            Presence::Absent => return Ok(Expr::zero(TAG, span)),
            Presence::Unknown => {
                return unsupported(
                    span,
                    "the address of a weak function that the system may define",
                );
            }
        }
        let known = self
            .indirect
            .targets
            .iter()
            .find(|target| target.callee == Callee::C(function));
        let tag = known.map(|target| target.tag).unwrap_or_else(|| {
            let mut item = self.item(&source.declaration);
            item.name = format!("FN_{}", item.name.to_uppercase());
            item.comment = vec![format!(
                "Stands for a pointer to `{}`.",
                source.declaration.name
            )];
            let value = Literal::Int(self.indirect.targets.len() as i128 + 1, Notation::Decimal);
            let tag = self.add_constant(Constant {
                item,
                ty: TAG,
                value,
            });
            self.indirect.targets.push(Target {
                callee: Callee::C(function),
                tag,
                id: None,
                taken_at: span,
            });
            tag
        });
        Ok(expr(ExprKind::Constant(tag), TAG, span))
    }

    /// Queues the functions that some call could reach, and says whether any is new.
    pub fn request_indirect_targets(&mut self) -> bool {
        let mut is_any_new = false;
        for index in 0..self.indirect.targets.len() {
            let Target {
                callee, taken_at, ..
            } = self.indirect.targets[index];
            let Ok(types) = self.types_of(callee, taken_at) else {
                continue;
            };
            let mut is_called = false;
            for site in &mut self.indirect.sites {
                if site.can_call(&types, &self.program) {
                    site.candidates.insert(index);
                    is_called = true;
                }
            }
            if let Callee::C(function) = callee
                && is_called
                && self.indirect.targets[index].id.is_none()
            {
                self.indirect.targets[index].id =
                    self.function(Instance::of(function), taken_at).ok();
                is_any_new |= self.indirect.targets[index].id.is_some();
            }
        }
        is_any_new
    }

    /// Those of the parameters, and then that of the result.
    fn types_of(&mut self, callee: Callee, span: Span) -> Lowered<Vec<Type>> {
        let source = match callee {
            Callee::C(function) => &self.ast.functions[function],
            Callee::Rust(it) => return Ok(self.program.externals.types_of(it).cloned().collect()),
        };
        let mut types = Vec::new();
        for ty in &source.signature.parameters {
            types.push(match self.plain_type(ty, span)? {
                ty if !source.promotes_arguments => ty,
                Type::Float(_) => Type::Float(FloatType::F64),
                ty @ (Type::Int(_) | Type::Bool) if self.program.size_of(&ty) < 4 => I32,
                ty => ty,
            });
        }
        types.push(self.plain_type(&source.signature.result, span)?);
        Ok(types)
    }
}

/// C often calls a function through a pointer whose type differs only in ways that no ABI can see.
fn is_passed_alike(left: &Type, right: &Type, program: &Program) -> bool {
    match (left, right) {
        (Type::Pointer(_), Type::Pointer(_)) => true,
        (Type::Int(_), Type::Int(_)) => program.size_of(left) == program.size_of(right),
        _ => left == right,
    }
}

fn check_not_variadic(signature: &Signature, span: Span) -> Lowered<()> {
    match takes_variable_arguments(signature) {
        true => unsupported(span, "a pointer to a variadic function"),
        false => Ok(()),
    }
}

/// A function that takes a tag and then some arguments, as yet without locals or a body.
fn stub(item: Item, arguments: usize, result: &Type, inline: Inline) -> Function {
    Function {
        item,
        locals: Vec::new(),
        parameter_count: arguments + 1,
        result: result.clone(),
        inline,
        body: Block::new(),
    }
}

fn add_place(function: &mut Function, name: &str, ty: &Type) -> Place {
    let span = function.item.span;
    Place::new(
        PlaceKind::Local(function.add_local(name, ty.clone(), span)),
        ty.clone(),
        span,
    )
}

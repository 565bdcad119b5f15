//! Defunctionalisation: replaces function pointers with tags. 0 is null, and each function whose
//! address is taken has a constant. A call through one waits until all its targets are known.

pub mod callbacks;
pub mod dispatch;
mod narrowing;
pub mod numbers;

use std::collections::BTreeSet;

use super::context::{Context, Instance, takes_variable_arguments};
use super::refusal::{Lowered, unsupported};
use crate::clang::ast::{Ast, FunctionRef, Presence, Signature};
use crate::minic::build::*;
use crate::minic::*;
use crate::source::Span;

#[derive(Default)]
pub struct Indirect {
    targets: Vec<Target>,
    pending_calls: Vec<PendingCall>,
    /// Whether a tag was folded into other data, where its flow cannot be followed.
    has_hidden_tags: bool,
    /// The expressions whose tags become numbers, and the functions that they are in.
    shown: Vec<(FunctionId, Expr)>,
    /// Whether any tag becomes a number, or any number a tag.
    meets_numbers: bool,
    /// Whether tags look like addresses. A `match` is faster on 1, 2, 3.
    imitates_addresses: bool,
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
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct PendingCall {
    parameters: Vec<Type>,
    result: Type,
    /// The targets whose types fit, by index.
    candidates: BTreeSet<usize>,
}

impl PendingCall {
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

fn placeholder(index: usize) -> FunctionId {
    FunctionId(u32::MAX - index as u32)
}

impl Indirect {
    pub fn new(imitates_addresses: bool) -> Self {
        Self {
            imitates_addresses,
            ..Self::default()
        }
    }

    pub fn callees(&self) -> impl Iterator<Item = FunctionId> {
        self.targets.iter().filter_map(|target| target.id)
    }

    pub fn lose_track_of_tags(&mut self) {
        self.has_hidden_tags = true;
    }

    /// The result has to become a statement of its own.
    pub fn add_call(
        &mut self,
        tag: Expr,
        mut arguments: Vec<Expr>,
        result: Type,
        span: Span,
    ) -> Expr {
        let callee = placeholder(self.pending_calls.len());
        self.pending_calls.push(PendingCall {
            parameters: arguments.iter().map(|it| it.ty.clone()).collect(),
            result: result.clone(),
            candidates: BTreeSet::new(),
        });
        arguments.insert(0, tag);
        expr(ExprKind::Call(callee, arguments), result, span)
    }

    fn pending_call(&self, id: FunctionId) -> Option<usize> {
        Some((u32::MAX - id.0) as usize).filter(|&index| index < self.pending_calls.len())
    }
}

/// A function that is opaque or supplied is there, even if it is weak.
fn presence(ast: &Ast, function: FunctionRef) -> Presence {
    match ast.roles.untranslated.contains(&function) {
        true => Presence::Certain,
        false => ast.functions[function].presence,
    }
}

/// The value of a pointer to a function.
pub fn tag_of(cx: &mut Context, function: FunctionRef, span: Span) -> Lowered<Expr> {
    let source = &cx.ast.functions[function];
    check_not_variadic(&source.signature, span)?;
    match presence(cx.ast, function) {
        Presence::Certain => {}
        Presence::Absent => return Ok(Expr::zero(TAG, span)),
        Presence::Unknown => {
            return unsupported(
                span,
                "the address of a weak function that the system may define",
            );
        }
    }
    let known = cx
        .indirect
        .targets
        .iter()
        .find(|target| target.callee == Callee::C(function));
    let tag = known.map(|target| target.tag).unwrap_or_else(|| {
        let mut item = cx.items.item(&source.declaration);
        item.name = format!("FN_{}", item.name.to_uppercase());
        item.comment = vec![format!(
            "Stands for a pointer to `{}`.",
            source.declaration.name
        )];
        let value = cx.indirect.next_tag();
        let tag = cx.items.add_constant(Constant {
            item,
            ty: TAG,
            value,
        });
        cx.indirect.targets.push(Target {
            callee: Callee::C(function),
            tag,
            id: None,
            taken_at: span,
        });
        tag
    });
    Ok(expr(ExprKind::Constant(tag), TAG, span))
}

/// Whether the C takes the address of a function of this type.
pub fn is_taken_at_type(cx: &Context, signature: &Signature) -> bool {
    let has_type = |it: &Target| match it.callee {
        Callee::C(function) => *cx.ast.functions[function].signature == *signature,
        Callee::Rust(_) => false,
    };
    cx.indirect.targets.iter().any(has_type)
}

/// Queues the functions that some call could reach, and says whether any is new.
pub fn request_targets(cx: &mut Context) -> bool {
    let mut is_any_new = false;
    for index in 0..cx.indirect.targets.len() {
        let Target {
            callee, taken_at, ..
        } = cx.indirect.targets[index];
        let Ok(types) = types_of(cx, callee, taken_at) else {
            continue;
        };
        let mut is_called = false;
        for pending in &mut cx.indirect.pending_calls {
            if pending.can_call(&types, &cx.items.program) {
                pending.candidates.insert(index);
                is_called = true;
            }
        }
        if let Callee::C(function) = callee
            && is_called
            && cx.indirect.targets[index].id.is_none()
        {
            cx.indirect.targets[index].id = cx.function(Instance::of(function), taken_at).ok();
            is_any_new |= cx.indirect.targets[index].id.is_some();
        }
    }
    is_any_new
}

/// Those of the parameters, and then that of the result.
fn types_of(cx: &mut Context, callee: Callee, span: Span) -> Lowered<Vec<Type>> {
    let source = match callee {
        Callee::C(function) => &cx.ast.functions[function],
        Callee::Rust(it) => return Ok(cx.items.program.externals.types_of(it).cloned().collect()),
    };
    let mut types = Vec::new();
    for ty in &source.signature.parameters {
        types.push(match cx.plain_type(ty, span)? {
            ty if !source.promotes_arguments => ty,
            Type::Float(_) => Type::Float(FloatType::F64),
            ty @ (Type::Int(_) | Type::Bool) if cx.items.program.size_of(&ty) < 4 => I32,
            ty => ty,
        });
    }
    types.push(cx.plain_type(&source.signature.result, span)?);
    Ok(types)
}

/// C often calls a function through a pointer whose type differs only in ways that no ABI can see.
fn is_passed_alike(left: &Type, right: &Type, program: &Program) -> bool {
    match (left, right) {
        (Type::Pointer(_), Type::Pointer(_)) => true,
        (Type::Int(_), Type::Int(_)) => program.size_of(left) == program.size_of(right),
        _ => left == right,
    }
}

pub fn check_not_variadic(signature: &Signature, span: Span) -> Lowered<()> {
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
    Place::local(function.add_local(name, ty.clone(), span), ty.clone(), span)
}

//! Replaces function pointers with tags: 0 is null, and each function whose address is taken has a
//! constant. A call through one becomes a direct call, or a call of a function that matches on it.

mod addresses;
mod callbacks;
mod flow;

pub use callbacks::can_be_callback;

use super::body::Builder;
use super::build::*;
use super::context::{Context, Instance};
use super::refusal::{Lowered, unsupported};
use super::variadic::is_argument_list;
use crate::clang::ast::{self, CType, FunctionRef};
use crate::collections::{SortedMap, SortedSet};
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
    candidates: SortedSet<usize>,
}

fn placeholder(site: usize) -> FunctionId {
    FunctionId(u32::MAX - site as u32)
}

impl Indirect {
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
        if signature.variadic || signature.parameters.iter().any(is_argument_list) {
            return unsupported(span, "a pointer to a variadic function");
        }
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
        let parameters = arguments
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
            candidates: SortedSet::new(),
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
    pub fn tag(&mut self, function: FunctionRef, span: Span) -> Lowered<Expr> {
        let source = &self.ast.functions[function];
        if source.signature.variadic || source.signature.parameters.iter().any(is_argument_list) {
            return unsupported(span, "a pointer to a variadic function");
        }
        if source.is_weak
            && source.body.is_none()
            && !self.ast.roles.untranslated.contains(&function)
        {
            return unsupported(
                span,
                "the address of a weak function that is not in `sources`",
            );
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
            let types: Lowered<Vec<_>> = match callee {
                Callee::C(function) => {
                    let signature = &self.ast.functions[function].signature;
                    let types = signature.parameters.iter().chain([&signature.result]);
                    types
                        .map(|ty| self.ty(ty, &SortedMap::new(), taken_at))
                        .collect()
                }
                Callee::Rust(it) => Ok(self.program.externals.types_of(it).cloned().collect()),
            };
            let Some((result, parameters)) =
                types.as_ref().ok().and_then(|types| types.split_last())
            else {
                continue;
            };
            let mut is_called = false;
            for site in &mut self.indirect.sites {
                let fits = |own, other| is_passed_alike(own, other, &self.program);
                if site.parameters.len() == parameters.len()
                    && site
                        .parameters
                        .iter()
                        .zip(parameters)
                        .all(|(own, other)| fits(own, other))
                    && (site.result == Type::Void || fits(&site.result, result))
                {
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

    pub fn resolve_indirect_calls(&mut self) {
        if self.indirect.sites.is_empty() {
            return;
        }
        if !self.indirect.has_hidden_tags {
            flow::narrow_candidates(&self.program, &mut self.indirect);
        }
        let mut dispatchers = SortedMap::new();
        for index in 0..self.program.functions.len() {
            let mut body = std::mem::take(&mut self.program.functions[index].body);
            self.resolve_in(&mut body, &mut dispatchers);
            self.program.functions[index].body = body;
        }
    }

    fn resolve_in(&mut self, block: &mut Block, dispatchers: &mut Dispatchers) {
        for mut statement in std::mem::take(block) {
            statement.blocks_mut(&mut |inner| self.resolve_in(inner, dispatchers));
            if let StmtKind::Eval(call) | StmtKind::Assign(_, call) = &mut statement.kind
                && let ExprKind::Call(id, arguments) = &mut call.kind
                && let Some(site) = self.indirect.site_of(*id)
            {
                let span = call.span;
                let Site {
                    parameters,
                    result,
                    candidates,
                } = &self.indirect.sites[site];
                if let (1, Some(&only)) = (candidates.len(), candidates.first())
                    && let target @ Target {
                        callee: Callee::C(_),
                        ..
                    } = &self.indirect.targets[only]
                {
                    let is_other = compare(
                        CompareOp::NotEqual,
                        arguments.remove(0),
                        expr(ExprKind::Constant(target.tag), TAG, span),
                    );
                    block.push(stmt(
                        StmtKind::If(is_other, vec![bad_call(span)], Block::new()),
                        span,
                    ));
                    *call = self.call_target(target, std::mem::take(arguments), result, span);
                } else {
                    let key = (parameters.clone(), result.clone(), candidates.clone());
                    *id = *dispatchers
                        .entry(key)
                        .or_insert_with(|| self.dispatcher(site, &arguments[0], span));
                }
            }
            block.push(statement);
        }
    }

    /// The result is converted to `result`, unless that is `Void`.
    fn call_target(
        &self,
        target: &Target,
        arguments: Vec<Expr>,
        result: &Type,
        span: Span,
    ) -> Expr {
        let convert = |value: Expr, ty: &Type| match ty {
            Type::Void => value,
            Type::Pointer(_) => cast_pointer(value, ty.clone()),
            _ => cast_number(value, ty, self.program.machine),
        };
        let Some(id) = target.id else {
            return zero(result.clone(), span);
        };
        let function = self.program.function(id);
        let arguments = arguments
            .into_iter()
            .zip(function.parameters())
            .map(|(value, local)| convert(value, &local.ty));
        convert(
            expr(
                ExprKind::Call(id, arguments.collect()),
                function.result.clone(),
                span,
            ),
            result,
        )
    }

    fn dispatcher(&mut self, site: usize, pointer: &Expr, span: Span) -> FunctionId {
        let name = match &pointer.kind {
            ExprKind::Read(place) => self.name_of(place),
            _ => None,
        };
        let item = self.made_up_item(format!("call_{}", name.unwrap_or("function")), span);
        let Site {
            parameters,
            result,
            candidates,
        } = &self.indirect.sites[site];
        let mut function = Function {
            item,
            locals: Vec::new(),
            parameter_count: parameters.len() + 1,
            result: result.clone(),
            inline: Inline::Hint,
            body: Block::new(),
        };
        let mut add = |name: &str, ty: &Type| Place {
            kind: PlaceKind::Local(function.add_local(name, ty.clone(), span)),
            ty: ty.clone(),
            span,
        };
        let tag = read(add("function", &TAG));
        let targets = candidates
            .iter()
            .map(|&index| &self.indirect.targets[index]);
        let model = targets
            .clone()
            .filter(|target| matches!(target.callee, Callee::C(_)))
            .find_map(|target| target.id)
            .map(|id| self.program.function(id));
        let name = |position: usize| model.map_or("argument", |model| &model.locals[position].name);
        let arguments: Vec<_> = parameters
            .iter()
            .enumerate()
            .map(|(position, ty)| read(add(name(position), ty)))
            .collect();
        let returned = self
            .program
            .holds_pointer(result)
            .then(|| add("result", result));
        let arm = |target: &Target| {
            let (mut arguments, mut high) = (arguments.clone(), None);
            if let Callee::Rust(operation) = target.callee {
                arguments.insert(0, tag.clone());
                let last = Externals::first_tag(operation + 1) - 1;
                let last = Literal::Int(last.into(), Notation::Hexadecimal);
                high = Some(expr(ExprKind::Literal(last), TAG, span));
            }
            let call = self.call_target(target, arguments, result, span);
            let body = match &returned {
                Some(place) => vec![
                    StmtKind::Assign(place.clone(), call),
                    StmtKind::Return(Some(read(place.clone()))),
                ],
                None if *result == Type::Void => vec![StmtKind::Eval(call)],
                None => vec![StmtKind::Return(Some(call))],
            };
            let cases = vec![Case {
                low: expr(ExprKind::Constant(target.tag), TAG, span),
                high,
            }];
            Arm {
                cases,
                body: body.into_iter().map(|kind| stmt(kind, span)).collect(),
            }
        };
        let arms = targets.map(arm).collect();
        function.body.push(stmt(
            StmtKind::Match {
                value: tag,
                arms,
                default: vec![bad_call(span)],
            },
            span,
        ));
        self.program.functions.push(function);
        FunctionId(self.program.functions.len() as u32 - 1)
    }

    fn name_of(&self, place: &Place) -> Option<&str> {
        match &place.kind {
            PlaceKind::Global(id) => Some(&self.program.global(*id).item.name),
            PlaceKind::Index(array, _) => self.name_of(array),
            PlaceKind::Field(base, index) => match base.ty {
                Type::Record(id) => Some(&self.program.record(id).fields[*index].name),
                _ => None,
            },
            _ => None,
        }
    }
}

/// By parameters, result and targets.
type Dispatchers = SortedMap<(Vec<Type>, Type, SortedSet<usize>), FunctionId>;

fn bad_call(span: Span) -> Stmt {
    panic("bad function pointer", span)
}

/// C often calls a function through a pointer whose type differs only in ways that no ABI can see.
fn is_passed_alike(left: &Type, right: &Type, program: &Program) -> bool {
    match (left, right) {
        (Type::Pointer(_), Type::Pointer(_)) => true,
        (Type::Int(_), Type::Int(_)) => program.size_of(left) == program.size_of(right),
        _ => left == right,
    }
}

/// A body for a library function whose address is taken: it calls the function by name.
pub fn forwarder(reference: FunctionRef, function: &ast::Function, span: Span) -> ast::Body {
    let signature = &function.signature;
    let node = |kind, ty: &CType| ast::Expr {
        kind,
        ty: ty.clone(),
        span,
    };
    let callee = node(
        ast::ExprKind::Function(reference),
        &CType::Function(signature.clone()),
    );
    let arguments = signature
        .parameters
        .iter()
        .enumerate()
        .map(|(index, ty)| node(ast::ExprKind::Variable(index), ty));
    let call = node(
        ast::ExprKind::Call(Box::new(callee), arguments.collect()),
        &signature.result,
    );
    let variable = |ty: &CType| ast::Variable {
        name: String::new(),
        span,
        ty: ty.clone(),
        declared_as_array: false,
        escapes: false,
        is_volatile: false,
    };
    ast::Body {
        variables: signature.parameters.iter().map(variable).collect(),
        prologue: Vec::new(),
        block: ast::Stmt {
            kind: ast::StmtKind::Return(Some(call)),
            span,
            has_label: false,
        },
    }
}

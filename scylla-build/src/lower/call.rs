//! Lowers calls.

use super::body::Builder;
use super::context::{Instance, Known};
use super::refusal::{Lowered, Reason, refuse, unsupported};
use super::variadic::{HIDDEN_LIST, is_argument_list};
use crate::clang::ast::{self, CType, FunctionRef, Origin, Presence};
use crate::minic::build::*;
use crate::minic::*;
use crate::source::Span;

/// A call of a function by its name.
pub struct Call<'c> {
    pub name: &'c str,
    pub arguments: &'c [ast::Expr],
    /// The type that the caller expects.
    pub ty: &'c CType,
    pub is_used: bool,
    pub span: Span,
}

impl Builder<'_, '_> {
    /// A call without a result has been emitted when this returns.
    pub fn call(
        &mut self,
        source: &ast::Expr,
        callee: &ast::Expr,
        arguments: &[ast::Expr],
        is_used: bool,
    ) -> Lowered<Expr> {
        let span = source.span;
        let function = match (callee.named_function(), self.known(callee)) {
            (Some(function), _) | (_, Some(Known::Function(function))) => function,
            _ => return self.indirect_call(callee, arguments, span),
        };
        let target = &self.cx.ast.functions[function];
        let call = Call {
            name: &target.declaration.name,
            arguments,
            ty: &source.ty,
            is_used,
            span,
        };
        // A hint for the paper's tool, which ends the splits of a pointer.
        if call.name == "scylla_reset" && target.body.is_none() {
            for argument in self.arguments(arguments, &[])? {
                self.discard(argument);
            }
            return Ok(nothing(span));
        }
        let result = self.named_call(function, &call)?;
        if result.ty == Type::Void {
            self.discard(result);
            return match is_used && source.ty != CType::Void {
                true => refuse(span, Reason::MismatchedCall(call.name.into())),
                false => Ok(nothing(span)),
            };
        }
        // The definition may be in another file, and disagree with the prototype.
        let expected = self.ty(&source.ty, span)?;
        let is_close = match (&result.ty, &expected) {
            (Type::Int(own), Type::Int(other)) => {
                own.is_signed() == other.is_signed()
                    && self.size_of(&result.ty) == self.size_of(&expected)
            }
            (Type::Bool, Type::Int(_)) | (_, Type::Void) => true,
            _ => false,
        };
        if is_close || !is_used {
            Ok(result)
        } else {
            self.convert(result, &expected)
        }
    }

    /// The result has the type that the callee gives it.
    fn named_call(&mut self, function: FunctionRef, call: &Call) -> Lowered<Expr> {
        if self.cx.ast.roles.untranslated.contains(&function) {
            return self.direct_call(function, call);
        }
        let target = &self.cx.ast.functions[function];
        let origin = target.declaration.origin;
        if (target.body.is_none() || origin == Origin::System)
            && !target.is_redirected
            && let Some(result) = self.builtin(call)?
        {
            return Ok(result);
        }
        if target.presence == Presence::Absent {
            let message = format!("`{}` is weak, and nothing defines it", call.name);
            self.out.push(panic(&message, call.span));
            return Ok(Expr::zero(self.ty(call.ty, call.span)?, call.span));
        }
        if target.body.is_none() {
            let is_system = !target.is_redirected
                && (origin == Origin::System || call.name.starts_with("__builtin_"));
            let name = call.name.into();
            return refuse(call.span, Reason::UndefinedFunction { name, is_system });
        }
        match (origin, call.name) {
            (Origin::Bundled, "qsort" | "bsearch") => self.generic_call(function, call),
            _ => self.direct_call(function, call),
        }
    }

    fn direct_call(&mut self, function: FunctionRef, call: &Call) -> Lowered<Expr> {
        let signature = &self.cx.ast.functions[function].signature;
        let count = signature.parameters.len();
        if call.arguments.len() < count || call.arguments.len() > count && !signature.variadic {
            return refuse(call.span, Reason::MismatchedCall(call.name.into()));
        }
        if let Some(list) = call.arguments[count..]
            .iter()
            .find(|it| is_argument_list(&it.ty))
        {
            return unsupported(list.span, HIDDEN_LIST);
        }
        let mut arguments = self.arguments(call.arguments, &signature.parameters)?;
        let takes_list = signature.parameters.iter().any(is_argument_list);
        let mut joined = Vec::new();
        if takes_list {
            let inherited = self.variable_arguments(call.span);
            joined.clone_from(&self.instance.joined);
            if signature.variadic {
                // Each round would have more arguments than the last.
                if joined.iter().any(|&(earlier, _)| earlier == function) {
                    return unsupported(
                        call.span,
                        "recursion through a function with both `...` and a `va_list`",
                    );
                }
                joined.push((function, inherited.len()));
            }
            arguments.splice(count..count, inherited);
        }
        let extra = arguments[count..]
            .iter()
            .map(|argument| argument.ty.clone());
        let variadic = (signature.variadic || takes_list).then(|| extra.collect());
        self.call_instance(
            Instance {
                variadic,
                joined,
                ..Instance::of(function)
            },
            arguments,
            call.span,
        )
    }

    /// Those beyond the `parameters` get the type that C promotes them to.
    pub fn arguments(&mut self, sources: &[ast::Expr], parameters: &[CType]) -> Lowered<Vec<Expr>> {
        let mut arguments = Vec::with_capacity(sources.len());
        for (position, source) in sources.iter().enumerate() {
            let argument = self.after(&mut arguments, |this| {
                let value = match parameters.get(position) {
                    Some(parameter) => this.unsettled_for(source, parameter)?,
                    None => this.unsettled_for(source, &source.ty.decayed())?,
                };
                Ok(this.settle(value))
            })?;
            arguments.push(argument);
        }
        Ok(arguments)
    }

    pub fn call_instance(
        &mut self,
        instance: Instance,
        arguments: Vec<Expr>,
        span: Span,
    ) -> Lowered<Expr> {
        let id = self.cx.function(instance, span)?;
        let mut converted = Vec::with_capacity(arguments.len());
        for argument in arguments {
            let ty = self.cx.program.function(id).locals[converted.len()]
                .ty
                .clone();
            converted.push(self.convert(argument, &ty)?);
        }
        Ok(expr(
            ExprKind::Call(id, converted),
            self.cx.program.function(id).result.clone(),
            span,
        ))
    }

    /// A function of our own C library that no C names.
    pub fn helper(&self, name: &str, span: Span) -> Lowered<Instance> {
        let is_helper = |function: &ast::Function| {
            function.declaration.origin == Origin::Bundled && function.declaration.name == name
        };
        match self.cx.ast.functions.iter().position(is_helper) {
            Some(function) => Ok(Instance::of(function)),
            None => unsupported(span, "this function of the C library on this target"),
        }
    }

    pub fn call_helper(&mut self, name: &str, arguments: Vec<Expr>, span: Span) -> Lowered<Expr> {
        self.call_instance(self.helper(name, span)?, arguments, span)
    }

    /// Calls a helper for its effect.
    pub fn run_helper(&mut self, name: &str, arguments: Vec<Expr>, span: Span) -> Lowered<()> {
        let call = self.call_helper(name, arguments, span)?;
        self.discard(call);
        Ok(())
    }

    /// `qsort` and `bsearch`, whose last arguments are the items, their count, their size and the
    /// comparison. Each call gets a copy for its own types, so that no pointer loses its type.
    fn generic_call(&mut self, function: FunctionRef, call: &Call) -> Lowered<Expr> {
        let parameters = &self.cx.ast.functions[function].signature.parameters;
        let ([leading @ .., size, comparison], true) =
            (call.arguments, call.arguments.len() == parameters.len())
        else {
            return refuse(call.span, Reason::MismatchedCall(call.name.into()));
        };
        let mut arguments: Vec<_> = self
            .arguments(leading, &[])?
            .into_iter()
            .map(typed_pointer)
            .collect();
        let size = self.value_as(size, &Type::USIZE)?;
        let Some(bytes) = self.known_value(&size).map(|bytes| bytes as u64) else {
            let helper = match call.name {
                "qsort" => "sort_bytes",
                _ => "search_bytes",
            };
            arguments.extend([size, self.value(comparison)?]);
            return self.call_helper(helper, arguments, call.span);
        };
        let mut instance = Instance::of(function);
        instance.known.insert(leading.len(), Known::Size(bytes));
        for (position, argument) in arguments.iter().enumerate() {
            if let (Some(pointee), Some(CType::Record(placeholder))) =
                (argument.ty.pointee(), parameters[position].element())
            {
                let is_items = position + 2 == leading.len();
                let ty = match self.size_of(pointee) {
                    own if !is_items || own == bytes && *pointee != Type::Void => pointee.clone(),
                    own if *pointee != Type::Void && own > 0 && bytes % own == 0 => {
                        Type::Array(pointee.clone().into(), bytes / own)
                    }
                    _ => Type::Array(Type::U8.into(), bytes),
                };
                instance.generics.insert(*placeholder, ty);
            }
        }
        match comparison.named_function() {
            Some(comparison) => drop(
                instance
                    .known
                    .insert(leading.len() + 1, Known::Function(comparison)),
            ),
            None => arguments.push(self.value(comparison)?),
        }
        self.call_instance(instance, arguments, call.span)
    }
}

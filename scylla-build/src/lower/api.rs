//! Starts lowering from the API, and marks what a caller can name.

use super::body::Builder;
use super::context::{Context, Instance, Reached, User};
use super::indirect::can_be_callback;
use super::refusal::{Lowered, Reason, constant_left_out, refuse};
use super::variadic::takes_variable_arguments;
use crate::clang::ast::{CType, Declaration, FunctionRef};

use crate::minic::*;

impl<'a> Context<'a> {
    pub fn request_api(&mut self) {
        let ast = self.ast;
        for &function in &ast.api.functions {
            self.start_from(&ast.functions[function].declaration, User::Api);
            match self.public_function(function) {
                Ok(id) => self.program.functions[id.index()].item.public = true,
                Err(refusal) => self.report(*refusal),
            }
        }
        let is_requested = self.library.api.is_some();
        for &global in &ast.api.globals {
            let source = &ast.globals[global];
            // A caller could do nothing with a table of tags.
            if holds_function_pointer(&source.ty) {
                let Declaration {
                    name, name_span, ..
                } = &source.declaration;
                let warning = constant_left_out(name, "holds function pointers").at(*name_span);
                self.diagnostics.extend(is_requested.then_some(warning));
                continue;
            }
            self.start_from(&source.declaration, User::Api);
            match self.global(global, source.declaration.name_span) {
                Ok(id) => {
                    let global = &mut self.program.globals[id.index()];
                    (global.item.public, global.exposure.is_requested) = (true, is_requested);
                }
                Err(refusal) => self.report(*refusal),
            }
        }
    }

    pub fn start_from(&mut self, declaration: &'a Declaration, user: User) {
        let name = &declaration.name;
        self.current = Reached {
            name,
            function: name,
            file: declaration.name_span.file,
            from: name,
            user,
        };
    }

    fn public_function(&mut self, function: FunctionRef) -> Lowered<FunctionId> {
        let source = &self.ast.functions[function];
        let (signature, span) = (&source.signature, source.declaration.name_span);
        if takes_variable_arguments(signature) {
            return refuse(
                span,
                Reason::Interface("takes a variable number of arguments"),
            );
        }
        let is_unfit = |ty| holds_function_pointer(ty) && !can_be_callback(ty);
        if signature.parameters.iter().any(is_unfit) {
            let what = "takes a function pointer that has no `fn` type";
            return refuse(span, Reason::Interface(what));
        }
        if holds_function_pointer(&signature.result) {
            return refuse(span, Reason::Interface("returns a function pointer"));
        }
        let id = self.function(Instance::of(function), span)?;
        for (position, ty) in signature.parameters.iter().enumerate() {
            if let Some(callback) = ty.signature() {
                self.accept_callback(id, position, callback)?;
            }
        }
        Ok(id)
    }

    /// A macro or typedef that Mini-C cannot express is left out: no code needs it.
    pub fn publish_names(&mut self) {
        let ast = self.ast;
        for constant in &ast.api.constants {
            let value = Builder::for_constants(self, &Instance::default()).value(constant);
            if let Ok(Expr {
                kind: ExprKind::Constant(id),
                ..
            }) = value
            {
                self.program.constants[id.index()].item.public = true;
            }
        }

        publish_records(&mut self.program);

        for (declaration, aliased) in &ast.api.aliases {
            if self.can_alias(&declaration.name, aliased)
                && let Ok(ty) = self.plain_type(aliased, declaration.name_span)
            {
                let item = Item {
                    public: true,
                    ..self.item(declaration)
                };
                self.program.aliases.push(Alias { item, ty });
            }
        }
    }

    fn can_alias(&self, name: &str, ty: &CType) -> bool {
        match ty {
            CType::Array(element, _) => self.can_alias(name, element),
            CType::Record(record) => {
                self.layouts[*record]
                    .as_ref()
                    .is_some_and(|layout| match layout.ty {
                        Type::Record(id) => {
                            let item = &self.program.record(id).item;
                            item.public && item.name != name
                        }
                        ref member => member.is_number(),
                    })
            }
            _ => ty.is_number(),
        }
    }
}

/// Those that a caller can reach from what is public already.
fn publish_records(program: &mut Program) {
    let mut pending: Vec<Type> = program.externals.callback_types().cloned().collect();
    for function in program.functions.iter().filter(|it| it.item.public) {
        pending.extend(function.parameters().iter().map(|it| it.ty.clone()));
        pending.push(function.result.clone());
    }
    for global in &program.globals {
        if global.item.public {
            pending.push(global.ty.clone());
        }
    }
    while let Some(ty) = pending.pop() {
        match ty.innermost() {
            Type::Pointer(pointee) => pending.push((**pointee).clone()),
            Type::Record(id) => {
                let record = &mut program.records[id.index()];
                if !std::mem::replace(&mut record.item.public, true) {
                    pending.extend(record.fields.iter().map(|field| field.ty.clone()));
                }
            }
            _ => {}
        }
    }
}

/// Directly, or behind pointers and arrays.
pub fn holds_function_pointer(ty: &CType) -> bool {
    matches!(ty.leaf(), CType::Function(_))
}

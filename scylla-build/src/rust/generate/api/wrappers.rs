//! Public functions whose variant does not have the public signature itself.

use super::body::Body;
use super::pointers::Pointer;
use super::positions::{Position, held_offset};
use super::*;
use crate::plan::{Entry, Form, Parameter, Passing, Returning, Shape, Value};

/// The type of a borrowed result, or of the argument that it borrows from.
pub fn with_lifetime(ty: &mut Ty, name: &'static str) {
    match ty {
        Ty::Reference { lifetime, .. } => *lifetime = Some(name),
        Ty::Named(_, arguments) => arguments.iter_mut().for_each(|ty| with_lifetime(ty, name)),
        _ => {}
    }
}

/// `Option<&[T]>` or `Option<&mut [T]>` for an argument of any shape.
pub fn as_items(argument: Expr, shape: &Shape, mutable: bool) -> Expr {
    let from = slice_from(mutable);
    match (shape.optional, shape.is_slice()) {
        (true, true) => as_deref(argument, mutable),
        (true, false) => method(as_deref(argument, mutable), "map", vec![path(from)]),
        (false, true) => some(borrow(deref(argument), mutable)),
        (false, false) => some(generic_call(from, vec![borrow(deref(argument), mutable)])),
    }
}

fn unwrap_unless(optional: bool, option: Expr) -> Expr {
    if optional { option } else { unwrap(option) }
}

impl<'a> Generator<'a> {
    pub fn wrapper(&mut self, entry: &'a Entry) {
        let mut body = Body::new(self, entry.variant);
        let source = body.function;
        let (mut parameters, mut arguments, mut copied_back) = (Vec::new(), Vec::new(), Vec::new());
        for (position, parameter) in entry.parameters.iter().enumerate() {
            if let Some((variable, tag)) = body.callback_parameter(position) {
                parameters.push(variable);
                arguments.push(tag);
                continue;
            }
            let declared = &source.locals[position];
            let ty = match parameter {
                Some(Parameter {
                    passing: Passing::Handle,
                    ..
                }) => reference(body.generator.handle_ty(&declared.ty), false),
                Some(parameter) => body
                    .generator
                    .root_ty(&parameter.root, parameter.passing == Passing::Mutable),
                None => body.generator.ty(&declared.ty, &Form::Counted),
            };
            let variable = body.variable(&declared.name, ty, Start::Unset);
            parameters.push(variable);
            arguments.push(match parameter {
                Some(parameter) => body.passed_on(variable, parameter, &mut copied_back),
                None => Expr::Variable(variable),
            });
        }
        let returned = body.call_variant(entry, arguments);
        body.output.append(&mut copied_back);
        let mut lifetimes = Vec::new();
        let result = returned
            .map(|(value, ty)| body.converted_result(&entry.returning, value, ty, &mut lifetimes));
        body.define_entry(entry, lifetimes, parameters, result);
    }
}

impl<'a> Body<'_, 'a> {
    /// Gives the variable that holds the result, and its type.
    pub fn call_variant(&mut self, entry: &Entry, arguments: Vec<Expr>) -> Option<(Expr, Ty)> {
        let call = call(&self.generator.names.variants[&entry.variant], arguments).impure();
        let Some(ty) = self.generator.result_ty(self.variant) else {
            self.emit(call);
            return None;
        };
        let (call, ty) = match ty {
            Ty::Named(_, mut boxed) if entry.expects_memory => {
                let message = Expr::Str("out of memory".into());
                (method(call, "expect", vec![message]), boxed.remove(0))
            }
            ty => (call, ty),
        };
        Some((self.hoist("result", ty.clone(), call), ty))
    }

    /// Makes a public function of the statements so far, which ends by returning `result`.
    pub fn define_entry(
        mut self,
        entry: &Entry,
        lifetimes: Vec<&'static str>,
        parameters: Vec<VarId>,
        result: Option<(Expr, Ty)>,
    ) {
        let (value, result) = result.unzip();
        if let Some(value) = value {
            self.emit(Expr::Return(Some(Box::new(value))));
        }
        let function = ItemKind::Function(Function {
            safety: Safety::Safe,
            name: self.generator.names.entries[&entry.function].clone(),
            lifetimes,
            parameters,
            result,
            variables: self.variables,
            body: block_of(self.output),
        });
        self.generator.define_documented(
            &self.function.item,
            Visibility::Public,
            Vec::new(),
            function,
        );
    }

    /// What the variant is given for a pointer parameter.
    pub fn passed_on(
        &mut self,
        variable: VarId,
        parameter: &Parameter,
        copied_back: &mut Vec<Stmt>,
    ) -> Expr {
        let (argument, shape) = (Expr::Variable(variable), &parameter.root.shape);
        if parameter.passing == Passing::Handle {
            return method(argument, "clone", Vec::new());
        }
        if parameter.copied.is_none() {
            self.roots.push(variable);
            return match parameter.passing {
                Passing::Mutable if shape.optional => as_deref(argument, true),
                _ => argument,
            };
        }
        let element = plan::Location::shaped(Object::Result, shape.clone())
            .start()
            .ty()
            .clone();
        if plan::record_of(shape).is_some_and(|record| self.plan.forms.resident(record).is_some()) {
            let lent = || match shape.optional {
                true => as_deref(argument.clone(), true),
                false => some(borrow(deref(argument.clone()), true)),
            };
            let ending = match parameter.passing {
                Passing::Given => "resident::wipe",
                _ => "resident::leave",
            };
            copied_back.push(Stmt::Expr(generic_call(ending, vec![lent()]).impure()));
            return generic_call("resident::enter", vec![lent()]).impure();
        }
        self.generator.note_stored(&element);
        let items = as_items(argument.clone(), shape, false);
        if parameter.passing == Passing::Given {
            // The C frees the copy, and wipes only that.
            self.wipe_original(argument, shape, &element, copied_back);
            return generic_call("counted::copy_of", vec![items]);
        }
        let name = format!("{}_copy", self.variables[variable.0 as usize].name);
        let ty = generic("Scoped", self.generator.counted_ty(&element));
        let copy = self.hoist(
            &name,
            ty,
            generic_call("counted::scoped_copy_of", vec![items]),
        );
        if parameter.passing == Passing::Mutable {
            // Storing an enum leaves the bytes of its old variant, which the C may have wiped.
            if self.generator.holds_enum(&element) {
                self.wipe_original(argument.clone(), shape, &element, copied_back);
            }
            copied_back.push(Stmt::Expr(
                method(
                    copy.clone(),
                    "copy_back",
                    vec![as_items(argument, shape, true)],
                )
                .impure(),
            ));
        }
        method(copy, "clone", Vec::new())
    }

    fn wipe_original(
        &mut self,
        argument: Expr,
        shape: &Shape,
        element: &c::Type,
        afterwards: &mut Vec<Stmt>,
    ) {
        let items = match (shape.optional, shape.is_slice()) {
            (true, _) => unwrap_or_default(as_items(argument, shape, true)),
            (false, true) => borrow(deref(argument), true),
            (false, false) => generic_call(slice_from(true), vec![borrow(deref(argument), true)]),
        };
        let ty = reference(slice_of(self.generator.ty(element, &Form::Counted)), true);
        let original = Expr::Variable(self.variable("original", ty, Start::Unset));
        afterwards.extend([
            Stmt::Assign(original.clone(), items),
            (self.generator).clearing_of_items(deref(original.clone()), element, &Form::Counted),
            Stmt::Expr(clearing::observation(deref(original))),
        ]);
    }

    fn converted_result(
        &mut self,
        returning: &Returning,
        value: Expr,
        ty: Ty,
        lifetimes: &mut Vec<&'static str>,
    ) -> (Expr, Ty) {
        match returning {
            Returning::Directly => (value, ty),
            Returning::Handle => {
                let result = &self.function.result;
                match self.generator.handle_ty(result) {
                    handle if handle == ty => (value, handle),
                    // The variant gives only null, or never returns.
                    handle => (self.generator.zero(result, &Form::Counted), handle),
                }
            }
            Returning::Borrowed(shape) => self.borrowed_result(shape, value, lifetimes),
            Returning::Constant(shape) => {
                let mut ty = reference(self.generator.pointee_ty(shape, &Form::Counted), false);
                with_lifetime(&mut ty, "'static");
                (
                    unwrap_unless(shape.optional, method(value, "constant", Vec::new())),
                    option_if(shape.optional, ty),
                )
            }
            Returning::Adopted(shape) => {
                let adopted = generic_call("resident::adopt", vec![value]).impure();
                (
                    unwrap_unless(shape.optional, adopted),
                    self.generator.box_ty(shape, &Form::Counted),
                )
            }
            Returning::Copied(shape) => {
                self.generator.note_stored(&shape.ty);
                let name = if shape.is_slice() {
                    "into_boxed_slice"
                } else {
                    "into_box"
                };
                (
                    unwrap_unless(shape.optional, method(value, name, Vec::new())),
                    self.generator.box_ty(shape, &Form::Counted),
                )
            }
        }
    }

    fn borrowed_result(
        &mut self,
        shape: &Shape,
        offset: Expr,
        lifetimes: &mut Vec<&'static str>,
    ) -> (Expr, Ty) {
        let result = self.variant.summary.exit.as_ref().map(|exit| &exit.result);
        let target = result.and_then(Value::target);
        let root = match target.map(|target| target.location.object()) {
            Some(Object::Root(root)) => Some(root),
            _ => None,
        };
        let mutable = root.is_some_and(|root| self.variant.summary.written.contains(&root));
        let mut ty = option_if(
            shape.optional,
            reference(self.generator.pointee_ty(shape, &Form::Counted), mutable),
        );
        with_lifetime(&mut ty, if root.is_some() { "'a" } else { "'static" });
        if let Some(root) = root {
            lifetimes.push("'a");
            with_lifetime(&mut self.variables[self.roots[root].0 as usize].ty, "'a");
        }
        let Some(target) = target else {
            return (none(), ty);
        };
        let position = Position::new(&target.location, held_offset(offset, target));
        let is_null = self.is_null(&Pointer::At(target, position.clone()));
        if target.may_be_null() {
            let leave = block_of(vec![Stmt::Expr(Expr::Return(Some(Box::new(none()))))]);
            self.emit(Expr::If(Box::new(is_null), leave, None));
        }
        // Reborrowing through the `Option` would tie the result to this function's own variable.
        let top = target.location.top();
        if let Some(root) = root.filter(|_| top.shape().optional && mutable) {
            self.pin(top.clone(), unwrap(Expr::Variable(self.roots[root])));
        }
        let place = if shape.is_slice() {
            self.slice(position, None, mutable)
        } else {
            self.place(position, mutable)
        };
        (some_if(shape.optional, self.lend(place, mutable)), ty)
    }
}

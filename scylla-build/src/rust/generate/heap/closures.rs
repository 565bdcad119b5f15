//! The closures that a caller passes to the library, and the calls of them.

use super::handles::handle_ty;
use super::layouts::note_stored;
use super::passing::{heap, heap_parameter};
use super::{Pointer, pointee_ty};
use crate::minic::{self as c, Externals, Type};
use crate::plan::{Entry, Shown, element_of};
use crate::rust::generate::code::{Code, Emit};
use crate::rust::generate::frame::Frame;
use crate::rust::generate::generator::Generator;
use crate::rust::generate::literals::literal;
use crate::rust::generate::types::Types;
use crate::rust::syntax::*;

/// One thing that a closure takes.
struct Taken<'a> {
    /// Its position among the words that the adapter is given, unless it is the closure's owner.
    word: Option<usize>,
    ty: &'a Type,
    shown: Shown,
    is_written: bool,
}

fn taken<'a>(types: &Types<'a>, operation: usize) -> Vec<Taken<'a>> {
    let (program, callbacks, handles) =
        (types.program, &types.forms.callbacks, &types.forms.handles);
    let (parameters, _) = program.externals.operations[operation].callback_signature();
    let function = program.function(callbacks.get(operation).function);
    let owner = callbacks
        .owner(program, handles, operation)
        .map(|position| Taken {
            word: None,
            ty: &function.locals[position].ty,
            shown: Shown::Handle { is_optional: false },
            is_written: false,
        });
    let shown = callbacks.parameters(program, handles, operation);
    let passed = parameters
        .iter()
        .zip(shown)
        .enumerate()
        .map(|(word, (it, shown))| Taken {
            word: Some(word),
            ty: &it.ty,
            shown,
            is_written: it.access.as_ref().is_some_and(|it| it.written),
        });
    (owner
        .into_iter()
        .chain(passed)
        .filter(|it| it.shown != Shown::Captured))
    .collect()
}

fn result<'a>(types: &Types<'a>, operation: usize) -> (&'a Type, Shown) {
    let (program, forms) = (types.program, types.forms);
    let (_, ty) = program.externals.operations[operation].callback_signature();
    (
        ty,
        forms.callbacks.result(program, &forms.handles, operation),
    )
}

fn plain_ty(types: &Types, pointer: &Type) -> Ty {
    note_stored(types, &element_of(pointer));
    types.ty(&element_of(pointer))
}

fn closure_ty(types: &Types, operation: usize, is_dynamic: bool, is_owned: bool) -> Ty {
    let parameter = |it: Taken| match it.shown {
        Shown::Value | Shown::Captured => types.ty(it.ty),
        Shown::Items => reference(slice_of(named("u8")), it.is_written),
        Shown::Reference { is_optional } => option_if(
            is_optional,
            reference(plain_ty(types, it.ty), it.is_written),
        ),
        Shown::Handle { is_optional } => {
            option_if(is_optional, reference(handle_ty(types, it.ty), false))
        }
    };
    Ty::Closure(Box::new(ClosureTy {
        is_dynamic,
        parameters: taken(types, operation).into_iter().map(parameter).collect(),
        result: result_ty(types, operation),
        is_owned,
    }))
}

fn result_ty(types: &Types, operation: usize) -> Option<Ty> {
    Some(match result(types, operation) {
        (Type::Void, _) => return None,
        (ty, Shown::Handle { .. }) => generic("Option", handle_ty(types, ty)),
        (ty, Shown::Items) => generic("Option", generic("Box", slice_of(plain_ty(types, ty)))),
        (ty, _) => types.ty(ty),
    })
}

/// Declares the parameter at `position`, if that is a callback.
pub fn declare_closure(frame: &mut Frame, position: usize) -> Option<VarId> {
    let types = frame.types;
    let operation = types.program.externals.callback(frame.function, position)?;
    let callback = types.forms.callbacks.get(operation);
    let closure = closure_ty(types, operation, callback.is_optional, callback.is_kept);
    let ty = match (callback.is_optional, callback.is_kept) {
        (false, _) => closure,
        (true, false) => generic("Option", reference(closure, true)),
        (true, true) => generic("Option", generic("Box", closure)),
    };
    Some(frame.variable(&frame.function.locals[position].name, ty, Start::Unset))
}

/// The number for the closure at `position`, if that is one. `variables` has each of the parameters.
pub fn closure_number(
    frame: &mut Frame,
    entry: &Entry,
    variables: &[VarId],
    position: usize,
) -> Option<Expr> {
    let (types, forms) = (frame.types, frame.types.forms);
    let operation = types.program.externals.callback(frame.function, position)?;
    let callback = forms.callbacks.get(operation);
    let first = c::Literal::Int(
        Externals::first_tag(operation).into(),
        c::Notation::Hexadecimal,
    );
    let mut arguments = vec![
        literal(first, &Type::USIZE),
        some_if(!callback.is_optional, Expr::Variable(variables[position])),
        path(&types.names.adapters[&operation]),
    ];
    let mut name = "memory::lend_closure";
    if callback.is_kept {
        let owner = forms
            .callbacks
            .owner(types.program, &forms.handles, operation);
        let owner = owner.and_then(|at| {
            let ty = &frame.function.locals[at].ty;
            Some(super::arguments::behind_handle(
                types,
                variables[at],
                entry.parameters[at].as_ref()?,
                ty,
            ))
        });
        arguments.push(owner.map_or(usize_literal(0), Pointer::address));
        name = "memory::store_closure";
    }
    arguments.push(heap());
    Some(generic_call(name, arguments).impure())
}

fn from_word(ty: Ty, word: Expr) -> Expr {
    call("memory::from_word", vec![word]).with_types(vec![ty])
}

fn to_word(value: Expr) -> Expr {
    generic_call("memory::to_word", vec![value])
}

/// `passed` is the number, the arguments, and where to store the result if that is a pointer.
pub fn call_back(types: &Types, operation: usize, mut passed: Vec<Expr>) -> Expr {
    let (ty, _) = result(types, operation);
    let slot = passed.pop_if(|_| ty.is_pointer());
    let number = passed.remove(0);
    let words = borrow(
        Expr::Array(passed.into_iter().map(to_word).collect()),
        false,
    );
    let word = call("memory::call_back", vec![number, words, heap()]).impure();
    match slot.map(Pointer::from_value) {
        _ if *ty == Type::Void => word,
        Some(slot) => slot
            .pointee(types, ty)
            .store(types, from_word(types.ty(ty), word)),
        None => from_word(types.ty(ty), word),
    }
}

pub fn define_adapters(generator: &mut Generator) {
    let types = generator.types;
    for operation in types.forms.callbacks.operations() {
        let origin = &types
            .program
            .function(types.forms.callbacks.get(operation).function)
            .item;
        let kind = ItemKind::Function(Adapter::new(types).write(operation));
        generator.define(origin, Visibility::Crate, kind);
    }
}

/// Writes the function that shows a closure the C's arguments, and calls it without the heap.
struct Adapter<'t, 'a> {
    types: &'t Types<'a>,
    code: Code,
    /// What gives the views back, the last first.
    endings: Vec<Stmt>,
}

impl Emit for Adapter<'_, '_> {
    fn code(&mut self) -> &mut Code {
        &mut self.code
    }
}

impl<'t, 'a> Adapter<'t, 'a> {
    fn new(types: &'t Types<'a>) -> Self {
        let (code, endings) = (Code::default(), Vec::new());
        Adapter {
            types,
            code,
            endings,
        }
    }

    fn write(mut self, operation: usize) -> Function {
        let types = self.types;
        let closure_ty = reference(closure_ty(types, operation, false, false), true);
        let closure = self.variable("closure", closure_ty, Start::Unset);
        let words = self.variable(
            "words",
            reference(slice_of(named("u128")), false),
            Start::Unset,
        );
        let owner = self.variable("owner", named("usize"), Start::Unset);
        let heap_variable = heap_parameter();
        let given = self.variable(&heap_variable.name, heap_variable.ty, Start::Unset);
        let taken = taken(types, operation);
        let last_view = taken.iter().rposition(|it| it.shown == Shown::Items);
        let mut arguments = Vec::new();
        // A view may take away the memory that something else has to read.
        for is_view in [false, true] {
            for (position, it) in taken.iter().enumerate() {
                if (it.shown == Shown::Items) == is_view {
                    let word = match it.word {
                        Some(at) => index(Expr::Variable(words), usize_literal(at as u64)),
                        None => to_word(Expr::Variable(owner)),
                    };
                    arguments.push((
                        position,
                        self.show(it, position, word, last_view == Some(position)),
                    ));
                }
            }
        }
        arguments.sort_by_key(|(position, _)| *position);
        let arguments = Expr::Tuple(arguments.into_iter().map(|(_, it)| it).collect());
        self.emit(method(heap(), "suspend", Vec::new()).impure());
        let called =
            generic_call("memory::apply", vec![Expr::Variable(closure), arguments]).impure();
        let value = match result_ty(types, operation) {
            Some(ty) => self.hoist("result", ty, called),
            None => {
                self.emit(called);
                number(0)
            }
        };
        self.emit(method(heap(), "resume", Vec::new()).impure());
        let endings = std::mem::take(&mut self.endings);
        self.extend(endings.into_iter().rev());
        let word = match result(types, operation) {
            (Type::Void, _) => value,
            (ty, Shown::Handle { .. }) => {
                let handle = place_method(value, false, "as_ref", Vec::new());
                to_word(
                    call("memory::pointer", vec![handle, heap()])
                        .with_types(vec![pointee_ty(types, ty)]),
                )
            }
            (_, Shown::Items) => {
                to_word(method(heap(), "kept_copy", vec![as_deref(value, false)]).impure())
            }
            _ => to_word(value),
        };
        self.emit(Expr::Return(Some(Box::new(word))));
        let name = types.names.adapters[&operation].clone();
        (self.code).take_function(
            name,
            vec![closure, words, owner, given],
            Some(named("u128")),
        )
    }

    fn show(&mut self, taken: &Taken, position: usize, word: Expr, is_last_view: bool) -> Expr {
        let (types, is_written) = (self.types, taken.is_written);
        let address = || from_word(named("usize"), word.clone());
        let as_reference = |option, mutable, is_optional: bool| {
            let option = place_method(
                option,
                mutable,
                if mutable { "as_mut" } else { "as_ref" },
                Vec::new(),
            );
            if is_optional { option } else { unwrap(option) }
        };
        match taken.shown {
            Shown::Value | Shown::Captured => from_word(types.ty(taken.ty), word),
            Shown::Items => {
                let arguments = vec![
                    address(),
                    Expr::Bool(is_written),
                    Expr::Bool(is_last_view),
                    heap(),
                ];
                let view = self.held(
                    "view",
                    generic("memory::View", named("'_")),
                    call("memory::view", arguments),
                );
                borrow(index(view, range(None, None)), is_written)
            }
            Shown::Reference { is_optional } => {
                let ty = plain_ty(types, taken.ty);
                let copy = call(
                    "memory::referent",
                    vec![address(), Expr::Bool(is_written), heap()],
                );
                let copy = self.held(
                    "referent",
                    generic("memory::Referent", ty.clone()),
                    copy.with_types(vec![ty]),
                );
                as_reference(field(copy, "value"), is_written, is_optional)
            }
            Shown::Handle { is_optional } => {
                let ty = handle_ty(types, taken.ty);
                let shown = call(
                    "memory::shown",
                    vec![address(), usize_literal(position as u64), heap()],
                )
                .with_types(vec![ty.clone()]);
                let shown = self.held("handle", generic("memory::Shown", ty), shown);
                as_reference(field(shown, "value"), false, is_optional)
            }
        }
    }

    /// A variable that has to be ended after the call.
    fn held(&mut self, name: &str, ty: Ty, value: Expr) -> Expr {
        let variable = self.hoist(name, ty, value.impure());
        let end = method(variable.clone(), "end", vec![heap()]).impure();
        self.endings.push(Stmt::Expr(end));
        variable
    }
}

//! Lets a Rust caller hold and call the function pointers that the library gives it, as results or
//! in constants. Each type of pointer gets a struct of its own, with the method `call`.

use super::fields::{Member, add_caller};
use super::variable_arguments::public_instance;
use crate::clang::ast::{Ast, CType, Declaration, FunctionRef, GlobalRef};
use crate::fixpoint::reachable;
use crate::lower::context::Context;
use crate::lower::indirect::callbacks::can_be_callback;
use crate::lower::refusal::{Lowered, User};
use crate::minic::build::*;
use crate::minic::*;

/// Whether a function may give a pointer of this type.
pub fn can_be_given(ast: &Ast, ty: &CType) -> bool {
    ast.roles.is_all_translated() && can_be_callback(ty)
}

/// Whether a constant is public as a function, because no `static` could hold what is in it.
pub fn is_behind_function(cx: &Context, global: GlobalRef) -> bool {
    let ast = cx.ast;
    // A handle to a constant is in the library's heap, which has a lock.
    let has_handles = ast.roles.is_all_translated() && cx.items.program.c_library.has_std;
    let (source, mut element) = (&ast.globals[global], &ast.globals[global].ty);
    while let CType::Array(inner, _) = element {
        element = inner;
    }
    let record_in = |ty: &CType| match *ty.leaf() {
        CType::Record(record) => Some(record),
        _ => None,
    };
    let types_in = |record: usize| ast.records[record].fields.iter().map(|it| &it.ty);
    let records = reachable(record_in(element), |it| types_in(it).filter_map(record_in));
    let types = || records.iter().flat_map(|&it| types_in(it)).chain([element]);
    let is_mixed = types().any(CType::holds_function_pointer) && types().any(has_data_pointer);
    source.is_const
        && match element.holds_function_pointer() {
            true => can_be_given(ast, element),
            false => is_mixed && has_handles,
        }
}

fn has_data_pointer(ty: &CType) -> bool {
    match ty {
        CType::Array(element, _) => has_data_pointer(element),
        _ => ty.is_data_pointer(),
    }
}

/// The structs so far, each with the type that it stands for.
#[derive(Default)]
struct Holders<'a>(Vec<(&'a CType, RecordId)>);

/// Comes after the API is lowered.
pub fn request(cx: &mut Context) {
    let (ast, mut holders) = (cx.ast, Holders::default());
    for &function in &ast.api.functions {
        if can_be_given(ast, &ast.functions[function].signature.result) {
            cx.start_from(&ast.functions[function].declaration, User::Api);
            let added = holders.wrap_result(cx, function);
            added.unwrap_or_else(|refusal| cx.report(*refusal));
        }
    }
    for &global in &ast.api.globals {
        if is_behind_function(cx, global) {
            cx.start_from(&ast.globals[global].declaration, User::Api);
            let added = holders.add_getter(cx, global);
            added.unwrap_or_else(|refusal| cx.report(*refusal));
        }
    }
}

impl<'a> Holders<'a> {
    /// It has the name of the API's typedef, or else one after its first `user`.
    fn holder(
        &mut self,
        cx: &mut Context<'a>,
        ty: &'a CType,
        user: &Declaration,
    ) -> Lowered<RecordId> {
        if let Some(&(_, record)) = self.0.iter().find(|it| it.0 == ty) {
            return Ok(record);
        }
        let mut aliases = cx.ast.api.aliases.iter();
        let item = match aliases.find(|it| it.1.signature() == ty.signature()) {
            Some((typedef, _)) => cx.items.item(typedef),
            None => (cx.items).made_up_item(format!("{}_function", user.name), user.name_span),
        };
        let (span, program) = (item.span, &mut cx.items.program);
        let record = RecordId(program.records.len() as u32);
        program.records.push(Record {
            item,
            fields: vec![Field {
                name: "function".into(),
                ty: TAG,
                offset: 0,
                comment: Comment::new(),
                visible: false,
            }],
            size: program.size_of(&TAG),
            alignment: None,
            kind: RecordKind::Struct,
            facts: Vec::new(),
            members: Members::default(),
            is_shown: true,
        });
        self.0.push((ty, record));
        if let Some(signature) = ty.signature() {
            let member = Member {
                record,
                index: 0,
                signature,
                span,
            };
            add_caller(cx, &member, "call")?;
        }
        Ok(record)
    }

    /// An outer function takes over the name, so the library's own calls still get a plain pointer.
    fn wrap_result(&mut self, cx: &mut Context<'a>, function: FunctionRef) -> Lowered<()> {
        let source = &cx.ast.functions[function];
        let Some(&id) = cx.instances().get(&public_instance(cx.ast, function)) else {
            return Ok(());
        };
        let record = self.holder(cx, &source.signature.result, &source.declaration)?;
        let inner = &mut cx.items.program.functions[id.index()];
        let mut outer = without_body(inner.item.clone(), inner.parameters().to_vec());
        inner.item.make_inner();
        inner.locals.iter_mut().for_each(|it| it.choice = None);
        let (span, parameters) = (outer.item.span, (0..).map(LocalId).zip(&outer.locals));
        let arguments = parameters.map(|(id, it)| read_local(id, it.ty.clone(), span));
        let call = expr(ExprKind::Call(id, arguments.collect()), TAG, span);
        let pointer = outer.add_local("function", TAG, span);
        outer.body.push(set_local(pointer, call));
        give_held(cx, outer, record, read_local(pointer, TAG, span));
        Ok(())
    }

    /// It takes an index for each dimension of an array.
    fn add_getter(&mut self, cx: &mut Context<'a>, global: GlobalRef) -> Lowered<()> {
        let source = &cx.ast.globals[global];
        let (span, mut ty) = (source.declaration.name_span, &source.ty);
        let id = cx.global(global, span)?;
        let whole = cx.items.program.global(id).ty.clone();
        let mut getter = without_body(cx.items.item(&source.declaration), Vec::new());
        let mut place = Place::new(PlaceKind::Global(id), whole, span);
        while let CType::Array(inner, length) = ty {
            let name = match getter.parameter_count {
                0 => "index".into(),
                before => format!("index_{}", before + 1),
            };
            let limit = format!("`{name}` must be less than {length}");
            getter.item.comment.push(format!("- {limit}."));
            let index = read_local(getter.add_local(name, Type::USIZE, span), Type::USIZE, span);
            let is_past = compare(
                CompareOp::GreaterOrEqual,
                index.clone(),
                size(*length, span),
            );
            (getter.body).push(if_then(is_past, vec![panic(&limit, span)], span));
            getter.parameter_count += 1;
            (place, ty) = (element(place, index, span), inner);
        }
        match ty {
            _ if ty.holds_function_pointer() => {
                let record = self.holder(cx, ty, &source.declaration)?;
                give_held(cx, getter, record, Expr::read(place));
            }
            CType::Pointer(_) => give(cx, getter, Expr::read(place)),
            _ => give(cx, getter, address_of(place)),
        }
        Ok(())
    }
}

fn without_body(item: Item, parameters: Vec<Local>) -> Function {
    Function {
        item: Item {
            public: true,
            ..item
        },
        parameter_count: parameters.len(),
        locals: parameters,
        result: Type::Void,
        inline: Inline::Unspecified,
        body: Block::new(),
    }
}

/// Ends the function by returning `value`, and adds it.
fn give(cx: &mut Context, mut function: Function, value: Expr) {
    function.result = value.ty.clone();
    end_with(&mut function, value);
    cx.items.add_function(function);
}

fn give_held(cx: &mut Context, function: Function, record: RecordId, pointer: Expr) {
    let (name, span) = (function.item.name.clone(), function.item.span);
    cx.items.program.externals.function_givers.insert(name);
    let held = ExprKind::Aggregate(vec![pointer]);
    give(cx, function, expr(held, Type::Record(record), span));
}

//! Makes up public functions for the function pointers in the API's structs: one that sets the field to
//! a closure if the caller fills the struct in, and one that calls it if the library does.

use std::collections::BTreeSet;

use crate::clang::ast::{Ast, CType, RecordRef, Signature};
use crate::fixpoint::reachable;
use crate::lower::context::{Context, Storage};
use crate::lower::indirect::callbacks::{accept_callback, can_be_callback};
use crate::lower::indirect::is_taken_at_type;
use crate::lower::refusal::Lowered;
use crate::minic::build::*;
use crate::minic::*;
use crate::source::Span;

/// A function pointer that a C caller can name.
pub(super) struct Member<'a> {
    pub record: RecordId,
    pub index: usize,
    pub signature: &'a Signature,
    pub span: Span,
}

/// Comes after the API is lowered, which shows what functions the library has of its own.
pub fn request(cx: &mut Context) {
    let ast = cx.ast;
    let signatures = || {
        ast.api
            .functions
            .iter()
            .map(|&it| &ast.functions[it].signature)
    };
    // C could call a closure when there is no heap to find it in.
    if !ast.roles.is_all_translated() {
        return;
    }
    let assigned = assigned_through_pointers(&cx.items.program);
    let taken = shown_behind(ast, signatures().flat_map(|it| &it.parameters));
    let constants = ast.api.globals.iter().map(|&it| &ast.globals[it].ty);
    let given = shown_behind(ast, signatures().map(|it| &it.result).chain(constants));
    let tables = ast.globals.iter().filter(|it| it.is_const).map(|it| &it.ty);
    let tables = shown_behind(ast, tables);
    for record in taken.union(&given) {
        let members = members(cx, *record);
        let has_allocator = members
            .iter()
            .any(|it| allocates(it.signature) && is_taken_at_type(cx, it.signature));
        for member in members {
            // With a closure among its hooks, all that the library allocates would be untyped.
            let is_hook = has_allocator && (allocates(member.signature) || frees(member.signature));
            if taken.contains(record) && !is_hook {
                let added = add_setter(cx, &member);
                added.unwrap_or_else(|refusal| cx.report(*refusal));
            }
            let is_filled_in = !is_hook
                && assigned.contains(&(member.record, member.index))
                && is_taken_at_type(cx, member.signature);
            if is_filled_in || given.contains(record) && tables.contains(record) {
                let added = add_caller(cx, &member, &member.name(cx));
                added.unwrap_or_else(|refusal| cx.report(*refusal));
            }
        }
    }
}

/// The fields, by struct and position, that the library may set in an object which a caller has.
fn assigned_through_pointers(program: &Program) -> BTreeSet<(RecordId, usize)> {
    let mut fields = BTreeSet::new();
    for function in &program.functions {
        walk_statements(&function.body, &mut |statement| {
            if let StmtKind::Assign(place, value) = &statement.kind
                && let PlaceKind::Field(base, index) = &place.kind
                && let Type::Record(record) = base.ty
                && matches!(place.base().kind, PlaceKind::Deref(_))
                && !is_zero(value)
            {
                fields.insert((record, *index));
            }
        });
    }
    fields
}

impl Member<'_> {
    fn name(&self, cx: &Context) -> String {
        let fields = &cx.items.program.record(self.record).fields;
        fields[self.index].name.clone()
    }
}

fn is_untyped(ty: &CType) -> bool {
    matches!(ty, CType::Pointer(to) if matches!(**to, CType::Void))
}

fn allocates(signature: &Signature) -> bool {
    is_untyped(&signature.result)
}

fn frees(signature: &Signature) -> bool {
    matches!(signature.result, CType::Void) && signature.parameters.last().is_some_and(is_untyped)
}

/// The structs with fields on show that these types lead to.
fn shown_behind<'a>(ast: &Ast, types: impl Iterator<Item = &'a CType>) -> BTreeSet<RecordRef> {
    fn shown(ast: &Ast, ty: &CType) -> Option<RecordRef> {
        match ty {
            CType::Pointer(inner) | CType::Array(inner, _) => shown(ast, inner),
            CType::Record(record) => ast.api.shown_records.get(record).copied(),
            _ => None,
        }
    }
    let inside = |it: RecordRef| {
        ast.records[it]
            .fields
            .iter()
            .filter_map(|it| shown(ast, &it.ty))
    };
    reachable(types.filter_map(|it| shown(ast, it)), inside)
}

fn members<'a>(cx: &mut Context<'a>, record: RecordRef) -> Vec<Member<'a>> {
    let source = &cx.ast.records[record];
    if source.is_union || !source.fields.iter().any(|it| can_be_callback(&it.ty)) {
        return Vec::new();
    }
    let layout = cx.layout(record);
    let member =
        |(field, storage): (&'a crate::clang::ast::Field, &Storage)| match (storage, &layout.ty) {
            (&Storage::Field(index), &Type::Record(record)) if can_be_callback(&field.ty) => {
                Some(Member {
                    record,
                    index,
                    signature: field.ty.signature()?,
                    span: field.declaration.name_span,
                })
            }
            _ => None,
        };
    source
        .fields
        .iter()
        .zip(&layout.members)
        .filter_map(member)
        .collect()
}

/// A function that takes a pointer to the struct so far, and the field behind that.
fn method(cx: &mut Context, member: &Member, name: &str, result: Type) -> (Function, Place) {
    let (record, span) = (cx.items.program.record(member.record), member.span);
    let source = &record.fields[member.index];
    let (full_name, comment) = (
        format!("{}::{name}", record.item.name),
        source.comment.clone(),
    );
    cx.items
        .program
        .externals
        .methods
        .insert(full_name.clone(), name.into());
    let item = Item {
        name: full_name,
        comment,
        public: true,
        span,
        ..cx.items.program.record(member.record).item.clone()
    };
    let mut function = Function {
        item,
        locals: Vec::new(),
        parameter_count: 1,
        result,
        inline: Inline::Unspecified,
        body: Block::new(),
    };
    let pointer = Type::pointer_to(Type::Record(member.record));
    let this = read_local(
        function.add_local("this", pointer.clone(), span),
        pointer,
        span,
    );
    let kind = PlaceKind::Field(Box::new(deref(this, span)), member.index);
    (function, Place::new(kind, TAG, span))
}

fn add_parameter(function: &mut Function, name: String, ty: Type, is_const: bool) -> Expr {
    let span = function.item.span;
    let local = function.add_local(name, ty.clone(), span);
    function.locals[local.index()].points_at_const = is_const;
    function.parameter_count += 1;
    read_local(local, ty, span)
}

fn add_setter(cx: &mut Context, member: &Member) -> Lowered<()> {
    let name = member.name(cx);
    let (mut function, field) = method(cx, member, &format!("set_{name}"), Type::Void);
    let closure = add_parameter(&mut function, name, TAG, false);
    function.body.push(assignment(field, closure, member.span));
    let id = cx.items.add_function(function);
    accept_callback(cx, id, 1, member.signature)
}

pub(super) fn add_caller(cx: &mut Context, member: &Member, name: &str) -> Lowered<()> {
    let (signature, span) = (member.signature, member.span);
    let result = cx.plain_type(&signature.result, span)?;
    let (mut function, field) = method(cx, member, name, result.clone());
    let mut arguments = Vec::new();
    for (position, ty) in signature.parameters.iter().enumerate() {
        let (name, ty) = (format!("argument{position}"), cx.plain_type(ty, span)?);
        // Rust could not pass the struct beside a borrow of itself.
        if position == 0 && ty == function.locals[0].ty {
            function.locals[0].points_at_const = signature.points_at_const[0];
            arguments.push(read_local(LocalId(0), ty, span));
            continue;
        }
        arguments.push(add_parameter(
            &mut function,
            name,
            ty,
            signature.points_at_const[position],
        ));
    }
    let call = cx
        .indirect
        .add_call(Expr::read(field), arguments, result, span);
    end_with(&mut function, call);
    cx.items.add_function(function);
    Ok(())
}

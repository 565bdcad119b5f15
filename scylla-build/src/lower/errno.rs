//! `errno`, and the texts of its values. It is lowered as a global, whose reads and writes then
//! become operations, because each thread has its own.

use std::collections::BTreeMap;

use super::body::Builder;
use super::builtins::plain_name;
use super::call::Call;
use super::context::Context;
use super::format::has_conversion;
use super::refusal::{Lowered, unsupported};
use super::walk::{each_expression, rewrite};
use crate::clang::ERRNO_FUNCTIONS;
use crate::clang::ast::{self, ExprKind as C};
use crate::diagnostic::Diagnostic;
use crate::minic::build::*;
use crate::minic::*;
use crate::source::Span;

/// As in `libc/error.h`.
const ROOM_FOR_ERROR: u64 = 128;

#[derive(Clone, Copy)]
pub enum ErrorCode {
    NoMemory,
    Domain,
    Range,
}

impl ErrorCode {
    pub fn value(self, c_library: CLibrary, span: Span) -> Expr {
        let (usual, in_wasi) = match self {
            ErrorCode::NoMemory => (12, 48),
            ErrorCode::Domain => (33, 18),
            ErrorCode::Range => (34, 68),
        };
        let is_wasi = c_library.vendor == Vendor::Wasi;
        integer(if is_wasi { in_wasi } else { usual }, I32, span)
    }

    /// Stores it in `errno`.
    pub fn report(self, c_library: CLibrary, span: Span) -> Stmt {
        set_errno(self.value(c_library, span), span)
    }
}

fn set_errno(value: Expr, span: Span) -> Stmt {
    memory_statement(MemoryOp::Runtime(Runtime::SetErrno), vec![value], span)
}

impl Builder<'_, '_> {
    pub fn errno_builtin(&mut self, call: &Call) -> Lowered<Option<Expr>> {
        let span = call.span;
        match (plain_name(call.name), call.arguments) {
            (name, []) if ERRNO_FUNCTIONS.contains(&name) => {
                let id = self.cx.errno(span);
                Ok(Some(address_of(self.global(id, span))))
            }
            // Nothing frees the text, and C may keep the address of memory that it can see.
            ("strerror", [_]) if self.c_library().is_linked => unsupported(
                span,
                "a result of `strerror` that is not just printed, in a library that is linked with C,",
            ),
            ("strerror", [code]) => {
                let code = self.value_as(code, &I32)?;
                let code = self.stable("code", code);
                let text = self.temporary("description", Type::pointer_to(Type::U8), span);
                let memory = cast_pointer(allocation(size(ROOM_FOR_ERROR, span)), text.ty.clone());
                self.store(text.clone(), memory);
                self.describe_error(Expr::read(text), code).map(Some)
            }
            _ => Ok(None),
        }
    }

    /// Rust's `std` gives the texts of the C library wherever that has POSIX's `strerror`.
    pub fn can_describe_errors(&self) -> bool {
        matches!(
            self.c_library().vendor,
            Vendor::Glibc | Vendor::Unix | Vendor::Wasi
        ) && self.c_library().has_std
    }

    /// The argument of `source`, if that is a call of `strerror`.
    pub fn described_error<'s>(&self, source: &'s ast::Expr) -> Option<&'s ast::Expr> {
        match self.library_call(source)? {
            ("strerror", [code]) => Some(code),
            _ => None,
        }
    }

    /// The text of an error, which lasts until this is evaluated again or the function returns.
    pub fn error_in_frame(&mut self, code: Expr) -> Lowered<Expr> {
        let code = self.stable("code", code);
        let room = Expr::zero(Type::Array(Type::U8.into(), ROOM_FOR_ERROR), code.span);
        let text = decay(self.materialise("description", room));
        self.describe_error(text, code)
    }

    fn describe_error(&mut self, text: Expr, code: Expr) -> Lowered<Expr> {
        let span = text.span;
        if !self.can_describe_errors() {
            return unsupported(span, "the text of an error on this target");
        }
        self.run_helper("error_describe", vec![text.clone(), code], span)?;
        Ok(text)
    }

    /// A value that is only printed.
    pub fn printed(&mut self, source: &ast::Expr) -> Lowered<Expr> {
        match self.described_error(source) {
            Some(code) => {
                let code = self.value_as(code, &I32)?;
                self.error_in_frame(code)
            }
            None => Ok(self.arguments(std::slice::from_ref(source), &[])?.remove(0)),
        }
    }

    /// The name and arguments of the C library's function that `source` only calls.
    pub fn library_call<'s>(&self, source: &'s ast::Expr) -> Option<(&str, &'s [ast::Expr])> {
        let C::Call(callee, arguments) = &source.without_casts().kind else {
            return None;
        };
        let reference = callee.named_function()?;
        let function = &self.cx.ast.functions[reference];
        let is_the_users = function.body.is_some()
            || function.is_redirected
            || self.cx.ast.roles.untranslated.contains(&reference);
        (!is_the_users).then(|| (plain_name(&function.declaration.name), &arguments[..]))
    }
}

impl Context<'_> {
    /// Turns each use of the global into an operation, or drops it if `errno` has no home.
    pub fn settle_errno(&mut self) {
        let Some(errno) = self.errno else { return };
        let is_kept = self.program.c_library.errno.is_some();
        let is_errno = |place: &Place| place.kind == PlaceKind::Global(errno);
        let mut escapes = Vec::new();
        for function in &mut self.program.functions {
            forward_addresses(function, &is_errno);
            let mut body = std::mem::take(&mut function.body);
            replace_uses(&mut body, function, &is_errno, is_kept);
            walk_expressions(&body, &mut |value| match &value.kind {
                ExprKind::AddressOf(place) if is_errno(place) => escapes.push(value.span),
                _ => {}
            });
            function.body = body;
        }
        for span in escapes {
            let error = Diagnostic::error(
                "the address of `errno` is passed on or kept, which cannot be translated",
                "to keep this function in C, add its name to `opaque` in Scylla.toml",
            );
            self.diagnostics.push(error.at(span));
        }
    }

    /// Where `errno` has to live, if the program reads it although it was lowered without one.
    pub fn missing_errno(&self) -> Option<ErrnoHome> {
        let Program {
            c_library,
            functions,
            strings,
            ..
        } = &self.program;
        let formats_at_run_time =
            |it: &Function| ["format_list", "print_list"].contains(&&*it.item.name);
        let mut is_read = functions.iter().any(formats_at_run_time)
            && strings.iter().any(|it| has_conversion(it, b"m"));
        each_expression(&self.program, &mut |value| {
            is_read |= matches!(
                value.kind,
                ExprKind::Memory(MemoryOp::Runtime(Runtime::Errno), _)
            );
        });
        (is_read && c_library.errno.is_none()).then_some(match c_library {
            CLibrary { has_std: false, .. } => ErrnoHome::Global,
            CLibrary {
                is_linked: true, ..
            } => ErrnoHome::C,
            _ => ErrnoHome::Thread,
        })
    }
}

/// Replaces each local that only ever holds the address of `errno` with that address.
fn forward_addresses(function: &mut Function, is_errno: &dyn Fn(&Place) -> bool) {
    let mut held = BTreeMap::new();
    walk_statements(&function.body, &mut |stmt| {
        if let StmtKind::Assign(place, value) = &stmt.kind
            && let (&PlaceKind::Local(local), true) = (&place.kind, place.ty.is_pointer())
        {
            let is_address = matches!(&value.kind, ExprKind::AddressOf(it) if is_errno(it));
            let known = held
                .entry(local)
                .or_insert_with(|| is_address.then(|| value.clone()));
            known.take_if(|_| !is_address);
        }
    });
    held.retain(|local, it| it.is_some() && local.index() >= function.parameter_count);
    if held.is_empty() {
        return;
    }
    let addressed = function.addressed_locals();
    let address_in = |place: &Place| match place.kind {
        PlaceKind::Local(local) if !addressed[local.index()] => held.get(&local)?.clone(),
        _ => None,
    };
    walk_statements_mut(&mut function.body, &mut |stmt| {
        if matches!(&stmt.kind, StmtKind::Assign(place, _) if address_in(place).is_some()) {
            stmt.kind = StmtKind::BlankLine;
        }
        stmt.expressions_mut(&mut |value| {
            rewrite(value, &mut |part| {
                if let ExprKind::Read(place) = &part.kind
                    && let Some(address) = address_in(place)
                {
                    *part = address;
                }
            })
        });
        stmt.places_mut(&mut |place| {
            if let PlaceKind::Deref(pointer) = &place.kind {
                *place = deref((**pointer).clone(), place.span);
            }
        });
    });
}

fn replace_uses(
    block: &mut Block,
    function: &mut Function,
    is_errno: &dyn Fn(&Place) -> bool,
    is_kept: bool,
) {
    for mut statement in std::mem::take(block) {
        let span = statement.span;
        statement.blocks_mut(&mut |inner| replace_uses(inner, function, is_errno, is_kept));
        statement.expressions_mut(&mut |value| {
            rewrite(value, &mut |part| {
                if matches!(&part.kind, ExprKind::Read(place) if is_errno(place)) {
                    *part = runtime(Runtime::Errno, Vec::new(), part.span);
                }
            })
        });
        let mut hoist = |value: &mut Expr| {
            let local = function.add_local("value", value.ty.clone(), span);
            let (kind, ty) = (PlaceKind::Local(local), value.ty.clone());
            let place = Place::new(kind, ty, span);
            let value = std::mem::replace(value, Expr::read(place.clone()));
            block.push(assignment(place, value, span));
        };
        match &mut statement.kind {
            StmtKind::Assign(place, value) if is_errno(place) && is_kept => {
                statement = set_errno(value.clone(), span);
            }
            StmtKind::Assign(place, value) if is_errno(place) => {
                hoist(value);
                continue;
            }
            // The target of an assignment may contain no call.
            StmtKind::Assign(place, _) => place.operands_mut(&mut |operand| {
                if operand.contains_call() {
                    hoist(operand);
                }
            }),
            _ => {}
        }
        block.push(statement);
    }
}

//! `errno` is lowered as a global, whose reads and writes then become operations, because each
//! thread has its own.

use std::collections::BTreeMap;

use crate::diagnostic::Diagnostic;
use crate::lower::builtins::format::has_conversion;
use crate::lower::traversal::each_expression;
use crate::minic::build::*;
use crate::minic::*;
use crate::source::Span;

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

/// Turns each use of the global into an operation, or drops it if `errno` has no home.
pub fn replace_global(program: &mut Program, errno: GlobalId, diagnostics: &mut Vec<Diagnostic>) {
    let is_kept = program.c_library.errno.is_some();
    let is_errno = |place: &Place| place.kind == PlaceKind::Global(errno);
    let mut escapes = Vec::new();
    for function in &mut program.functions {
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
        diagnostics.push(error.at(span));
    }
}

/// Where `errno` has to live, if the program reads it although it was lowered without one.
pub fn missing_home(program: &Program) -> Option<ErrnoHome> {
    let Program {
        c_library,
        functions,
        strings,
        ..
    } = program;
    let formats_at_run_time =
        |it: &Function| ["format_list", "print_list"].contains(&&*it.item.name);
    let mut is_read = functions.iter().any(formats_at_run_time)
        && strings.iter().any(|it| has_conversion(it, b"m"));
    each_expression(program, &mut |value| {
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
            value.rewrite(&mut |part| {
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
            value.rewrite(&mut |part| {
                if matches!(&part.kind, ExprKind::Read(place) if is_errno(place)) {
                    *part = runtime(Runtime::Errno, Vec::new(), part.span);
                }
            })
        });
        let mut hoist = |value: &mut Expr| {
            let local = function.add_local("value", value.ty.clone(), span);
            let place = Place::local(local, value.ty.clone(), span);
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

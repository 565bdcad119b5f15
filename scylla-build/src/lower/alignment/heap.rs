//! Memory from `aligned_alloc` and `posix_memalign`, and aligned variable-length arrays. A `Box` has
//! only the alignment of its elements, which a program can tell only by turning a pointer into an
//! integer. If it ever does, `plan` makes what that points into heap memory, which has more.

use super::sees_addresses;
use crate::clang::ast::Ast;
use crate::diagnostic::Diagnostic;
use crate::lower::emit::Emitter;
use crate::minic::build::*;
use crate::minic::*;

const TOO_ALIGNED: &str = "more alignment was asked for than the translation's memory has";

/// That of the addresses in `support/memory.rs`, or in `support/ffi/regions.rs`.
fn heap_alignment(ast: &Ast) -> u64 {
    match ast.machine.pointer_bytes {
        8 if ast.roles.is_all_translated() => 4096,
        8 => 64,
        narrow => narrow,
    }
}

pub fn check_alignment(code: &mut Emitter, alignment: Expr) {
    let (span, alignment) = (alignment.span, code.without_calls(alignment));
    let most = size(heap_alignment(code.cx.ast), span);
    let test = compare(CompareOp::Greater, alignment, most);
    code.push(if_then(test, vec![panic(TOO_ALIGNED, span)], span));
}

/// Drops the checks of alignment if no program could tell, and refuses those that must fail.
pub fn settle(program: &mut Program, ast: &Ast, diagnostics: &mut Vec<Diagnostic>) {
    let sees_addresses = sees_addresses(program);
    let (mut checks, most) = (Vec::new(), heap_alignment(ast));
    for function in &mut program.functions {
        walk_statements(&function.body, &mut |it| {
            checks.extend(is_check(it).then(|| it.clone()))
        });
        if !sees_addresses {
            remove_checks(&mut function.body);
        }
    }
    program.sees_heap_alignment = sees_addresses && !checks.is_empty();
    for check in &checks {
        if sees_addresses
            && let StmtKind::If(test, ..) = &check.kind
            && constant_value(program, test) == Some(1)
        {
            let message = format!(
                "memory is aligned to more than {most} bytes in a library that looks at addresses, which cannot be translated"
            );
            let help = "to keep this function in C, add its name to `opaque` in Scylla.toml";
            diagnostics.push(Diagnostic::error(message, help).at(check.span));
        }
    }
}

fn is_check(statement: &Stmt) -> bool {
    matches!(&statement.kind, StmtKind::If(_, fail, _) if *fail == [panic(TOO_ALIGNED, statement.span)])
}

fn remove_checks(block: &mut Block) {
    block.retain(|it| !is_check(it));
    for statement in block {
        statement.blocks_mut(&mut remove_checks);
    }
}

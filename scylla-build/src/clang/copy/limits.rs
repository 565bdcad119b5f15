//! Finds the definitions that would exhaust the stack, memory or patience of a later stage, or of
//! rustc. docs/targets.md states these limits.

use clang_sys::*;

use crate::clang::cursor::{Cursor, Type};

/// C promises 127 levels of blocks and 63 of parentheses.
pub const DEEPEST_NESTING: u32 = 500;
const LONGEST_CHAIN: u32 = 10_000;
/// rustc gives up on types at 128 steps, and may take two for each level.
const DEEPEST_TYPE: u32 = 64;
const MOST_PARTS: u64 = 4_000_000;

pub struct Excess<'u> {
    pub at: Cursor<'u>,
    /// As a noun phrase.
    pub what: String,
}

#[derive(Clone, Copy, Default)]
struct Depth {
    nesting: u32,
    /// Links such as `else if` and `a + b + c`, which Rust too writes without nesting.
    chain: u32,
}

/// Checks a function's body or a global's value.
pub fn check(definition: Cursor) -> Result<(), Excess> {
    visit(definition, Depth::default(), &mut 0)
}

fn visit<'u>(cursor: Cursor<'u>, depth: Depth, parts: &mut u64) -> Result<(), Excess<'u>> {
    let excess = |what| Err(Excess { at: cursor, what });
    if depth.nesting > DEEPEST_NESTING {
        return excess(format!("more than {DEEPEST_NESTING} levels of nesting"));
    }
    if depth.chain > LONGEST_CHAIN {
        return excess(format!(
            "a chain of more than {LONGEST_CHAIN} operators or `else if` arms"
        ));
    }
    let kind = cursor.kind();
    let children = match kind {
        CXCursor_IntegerLiteral | CXCursor_DeclRefExpr => Vec::new(),
        _ => cursor.children(),
    };
    *parts += match kind {
        CXCursor_StringLiteral => elements(cursor.ty()),
        // A designator can give a value to any number of elements, and the Rust lists them all.
        CXCursor_InitListExpr if children.iter().any(|it| it.is_designated()) => {
            elements(cursor.ty())
        }
        _ => 1,
    };
    if *parts > MOST_PARTS {
        return excess(format!(
            "more than {MOST_PARTS} operands, operators and array elements"
        ));
    }
    for (position, &child) in children.iter().enumerate() {
        let mut depth = depth;
        match (kind, position, child.kind()) {
            (CXCursor_BinaryOperator, 0, CXCursor_BinaryOperator)
            | (CXCursor_ConditionalOperator, 2, CXCursor_ConditionalOperator)
            | (CXCursor_IfStmt, 2, CXCursor_IfStmt) => depth.chain += 1,
            (CXCursor_CompoundStmt | CXCursor_ParenExpr | CXCursor_UnexposedExpr, ..)
            | (CXCursor_CaseStmt | CXCursor_DefaultStmt | CXCursor_LabelStmt, ..) => {}
            _ => depth.nesting += 1,
        }
        visit(child, depth, parts)?;
    }
    Ok(())
}

/// What is wrong with a struct or union that holds too many others inside each other.
pub fn check_record(record: Type) -> Option<String> {
    fn fits(ty: Type, levels: u32) -> bool {
        let inner = |ty| levels > 0 && fits(ty, levels - 1);
        let ty = ty.canonical();
        match ty.kind() {
            CXType_Record => ty.fields().iter().all(|field| inner(field.ty())),
            CXType_ConstantArray => inner(ty.element()),
            _ => true,
        }
    }
    (!fits(record, DEEPEST_TYPE)).then(|| format!("a type of more than {DEEPEST_TYPE} levels"))
}

fn elements(ty: Type) -> u64 {
    match ty.canonical() {
        array if array.kind() == CXType_ConstantArray => array.length() * elements(array.element()),
        _ => 1,
    }
}

//! The copies of a function: C's variadic and generic functions are monomorphised.

use std::collections::BTreeMap;

use crate::clang::ast::{self, FunctionRef, RecordRef};
use crate::minic::*;

/// A function, and what one copy of it is specialised for.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Instance {
    pub function: FunctionRef,
    /// The arguments behind `...` or a `va_list`, which become parameters.
    pub variadic: Option<Vec<Type>>,
    /// Those are the arrays that a Rust caller's arguments are packed in.
    pub is_packed: bool,
    /// The functions with both that those came through, each with where its own arguments start.
    pub joined: Vec<(FunctionRef, usize)>,
    /// Parameters that are known, and so are left out.
    pub known: BTreeMap<usize, KnownArgument>,
    /// The types that stand in for the placeholders of our C library.
    pub generics: BTreeMap<RecordRef, Type>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum KnownArgument {
    Function(FunctionRef),
    Size(u64),
}

impl Instance {
    pub fn of(function: FunctionRef) -> Self {
        Self {
            function,
            ..Self::default()
        }
    }

    /// What `value` is, if it names a parameter that is left out.
    pub fn known_argument(&self, value: &ast::Expr) -> Option<KnownArgument> {
        match value.without_casts().kind {
            ast::ExprKind::Variable(variable) => self.known.get(&variable).copied(),
            _ => None,
        }
    }
}

//! The locals of one function: its parameters, the C's variables, and temporaries.

use crate::clang::ast::{self, CType, VariableRef};
use crate::lower::context::Instance;
use crate::minic::build::*;
use crate::minic::*;
use crate::source::Span;

#[derive(Default)]
pub struct Locals<'b> {
    all: Vec<Local>,
    /// For each local, whether only code that names it can change it.
    private: Vec<bool>,
    variables: &'b [ast::Variable],
    /// A variable gets its local when live code first mentions it.
    bindings: Vec<Option<LocalId>>,
    /// The parameters that stand for `...`.
    variadic: Vec<LocalId>,
}

impl<'b> Locals<'b> {
    /// Binds the first `declared` variables, which are parameters, to those that `function` has.
    pub fn of(
        function: &Function,
        instance: &Instance,
        variables: &'b [ast::Variable],
        declared: usize,
    ) -> Self {
        let (mut bindings, mut private) = (vec![None; variables.len()], Vec::new());
        for variable in (0..declared).filter(|it| !instance.known.contains_key(it)) {
            bindings[variable] = Some(LocalId(private.len() as u32));
            private.push(is_private(&variables[variable]));
        }
        let all = function.locals.clone();
        let variadic = (private.len() as u32..all.len() as u32)
            .map(LocalId)
            .collect();
        private.resize(all.len(), true);
        Self {
            all,
            private,
            variables,
            bindings,
            variadic,
        }
    }

    pub fn variables(&self) -> &'b [ast::Variable] {
        self.variables
    }

    pub fn binding(&self, variable: VariableRef) -> Option<LocalId> {
        self.bindings[variable]
    }

    pub(super) fn bind(&mut self, variable: VariableRef, ty: Type) -> LocalId {
        let source = &self.variables[variable];
        let id = self.add(&source.name, ty, is_private(source), source.span);
        *self.bindings[variable].insert(id)
    }

    pub(super) fn add(&mut self, name: &str, ty: Type, is_private: bool, span: Span) -> LocalId {
        self.all.push(local(name.into(), ty, span));
        self.private.push(is_private);
        LocalId(self.all.len() as u32 - 1)
    }

    pub(super) fn place(&self, id: LocalId, span: Span) -> Place {
        Place::local(id, self.all[id.index()].ty.clone(), span)
    }

    /// Whether it is a whole local, which only code that names it can change.
    pub fn is_private(&self, place: &Place) -> bool {
        matches!(place.kind, PlaceKind::Local(id) if self.private[id.index()])
    }

    /// The arguments behind this function's own `...` or `va_list`.
    pub fn variable_arguments(&self, span: Span) -> Vec<Expr> {
        self.variadic
            .iter()
            .map(|&id| Expr::read(self.place(id, span)))
            .collect()
    }

    pub fn into_vec(self) -> Vec<Local> {
        self.all
    }
}

fn is_private(variable: &ast::Variable) -> bool {
    let is_scalar = !variable.ty.is_array() && !matches!(variable.ty, CType::Record(_));
    is_scalar && !variable.escapes && !variable.is_volatile
}

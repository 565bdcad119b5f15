//! Writes Mini-C for the crossings. An untranslated function gets a stub: a body around one external
//! operation. A function that C calls gets a second one beside it, which measures its arguments.

use std::mem::take;

use super::access::{Parameter, Precautions};
use super::draft::Draft;
use super::regions::Region;
use crate::clang::ast::{CType, FunctionRef};
use crate::cut::Dossier;
use crate::diagnostic::Diagnostic;
use crate::library::Term;
use crate::minic::build::address_of;
use crate::minic::*;

/// Its methods give `None` for a term that has no place in Mini-C.
struct Stub<'a> {
    dossier: Dossier<'a>,
    source: FunctionRef,
    draft: Draft<'a>,
    arguments: Vec<Argument>,
    /// One for each argument, and then the lengths.
    operands: Vec<Expr>,
}

pub fn write_stub(
    dossier: Dossier,
    program: &mut Program,
    (id, source): (FunctionId, FunctionRef),
    precautions: Precautions,
) -> Result<(), Diagnostic> {
    let mut stub = Stub {
        dossier,
        source,
        draft: draft(dossier, program, id, source),
        arguments: Vec::new(),
        operands: Vec::new(),
    };
    stub.pass_parameters(precautions);
    stub.call(id)
        .ok_or_else(|| unreadable(dossier, source, &stub.draft))?;
    program.functions[id.index()] = stub.draft.function;
    Ok(())
}

pub fn write_measure(
    dossier: Dossier,
    program: &mut Program,
    (id, source): (FunctionId, FunctionRef),
    regions: Vec<Region>,
) -> Result<(), Diagnostic> {
    let mut draft = draft(dossier, program, id, source);
    draft
        .lend(regions)
        .ok_or_else(|| unreadable(dossier, source, &draft))?;
    let mut function = draft.function;
    function.result = Type::Void;
    function.item.name += "_lengths";
    function.item.comment = vec!["Lends Rust the memory that a C caller passes.".into()];
    function.item.crossing = Some(Crossing::Measure(source));
    program.functions.push(function);
    Ok(())
}

/// With the signature of `id`, and its parameters named as the manifest knows them.
fn draft<'a>(
    dossier: Dossier,
    program: &'a mut Program,
    id: FunctionId,
    source: FunctionRef,
) -> Draft<'a> {
    let mut draft = Draft::like(program, id);
    let declared = &dossier.function(source).parameters;
    for (local, declared) in draft.function.locals.iter_mut().zip(declared) {
        local.name = declared.name.clone();
        local.declared_as_array = declared.declared_as_array;
    }
    draft
}

fn unreadable(dossier: Dossier, source: FunctionRef, draft: &Draft) -> Diagnostic {
    let name = dossier.name(source);
    Diagnostic::error(
        format!("a length for `{name}` cannot be computed at the boundary"),
        "use only its parameters and the fields of structs that are not packed",
    )
    .at(dossier.stated(source).map_or(draft.span, |it| it.span))
}

impl Stub<'_> {
    /// A thunk takes and gives a struct through a pointer.
    fn is_indirect(&self, ty: &CType) -> bool {
        self.dossier.supplied(self.source).is_none() && matches!(ty, CType::Record(_))
    }

    fn pass(&mut self, name: String, operand: Expr, access: Option<Access>) {
        let ty = operand.ty.clone();
        self.arguments.push(Argument { name, ty, access });
        self.operands.push(operand);
    }

    fn pass_parameters(&mut self, precautions: Precautions) {
        let declared = &self.dossier.signature(self.source).parameters;
        for position in 0..self.draft.function.parameter_count {
            let local = &self.draft.function.locals[position];
            let place = self.draft.local(LocalId(position as u32));
            let parameter = Parameter {
                dossier: self.dossier,
                program: self.draft.program,
                function: self.source,
                position,
                local,
            };
            let (operand, access) = match declared.get(position) {
                Some(ty) if self.is_indirect(ty) => {
                    (address_of(place), Some(parameter.access_to_struct()))
                }
                _ => (Expr::read(place), parameter.access(precautions)),
            };
            self.pass(local.name.clone(), operand, access);
        }
    }

    /// Gives the type of the external operation, which stores a pointer or an indirect struct
    /// through one more argument instead of returning it.
    fn provide_for_result(&mut self) -> Type {
        let ty = self.draft.function.result.clone();
        if ty == Type::Void {
            return ty;
        }
        let local = self.draft.add_local("result", ty.clone());
        self.draft.result = Some(local);
        if !ty.is_pointer() && !self.is_indirect(&self.dossier.signature(self.source).result) {
            return ty;
        }
        let access = Access {
            written: true,
            ..Access::default()
        };
        let address = address_of(self.draft.local(local));
        self.pass("result".into(), address, Some(access));
        Type::Void
    }

    fn call(&mut self, id: FunctionId) -> Option<()> {
        let result = self.provide_for_result();
        self.add_lengths()?;
        let supplied = self.dossier.supplied(self.source);
        let kind = match supplied {
            Some(path) => ExternalKind::Supplied(path.into()),
            None => ExternalKind::Opaque(self.source, self.thunk_name(id)),
        };
        let place = self.draft.result.map(|it| self.draft.local(it));
        let destination = place.clone().filter(|_| result != Type::Void);
        let external = External {
            kind,
            arguments: take(&mut self.arguments),
            result,
        };
        let call = self.draft.external(external, take(&mut self.operands));
        self.draft.emit(match destination {
            Some(place) => StmtKind::Assign(place, call),
            None => StmtKind::Eval(call),
        });
        if supplied.is_none() {
            self.adopt_given_memory()?;
        }
        if let Some(place) = place {
            self.draft.emit(StmtKind::Return(Some(Expr::read(place))));
        }
        Some(())
    }

    fn add_lengths(&mut self) -> Option<()> {
        let (dossier, is_public) = (self.dossier, self.draft.function.item.public);
        let mut arguments = take(&mut self.arguments);
        for (position, argument) in arguments.iter_mut().enumerate() {
            // C need not follow a pointer whose length is inferred, so only the API checks that.
            if (is_public || dossier.parameter(self.source, position).is_some())
                && let Some(access) = &mut argument.access
                && let Some(length) = dossier.length(self.source, position)
            {
                let length = self.checked_length(&argument.name, &length)?;
                access.length = Some(self.operands.len());
                self.operands.push(length);
            }
        }
        self.arguments = arguments;
        Some(())
    }

    /// Lends Rust what C has returned, or has left behind an argument.
    fn adopt_given_memory(&mut self) -> Option<()> {
        let mut regions = Vec::new();
        for pointer in self.dossier.pointers(self.source) {
            if pointer.path.depth() > 0 || pointer.path.mentions(Term::RESULT) {
                regions.extend(Region::stated(pointer, Duration::UntilFreed));
            }
        }
        self.draft.lend(regions)
    }

    /// Static functions may share a name, and a variadic one has a thunk for each way of calling it.
    fn thunk_name(&self, id: FunctionId) -> String {
        let name = self.dossier.name(self.source);
        let name = name.replace(|it: char| !it.is_ascii_alphanumeric(), "_");
        format!("call_{name}_{}", id.0)
    }

    /// A length that lies behind a null pointer is 0.
    fn checked_length(&mut self, of: &str, length: &Term) -> Option<Expr> {
        let mut nullable = length.followed();
        nullable.retain(|it| {
            self.dossier
                .pointer(self.source, it)
                .is_some_and(|it| it.nullable)
        });
        let value = self.draft.length(length)?;
        if nullable.is_empty() {
            return Some(value);
        }
        let local = self.draft.add_local(format!("{of}_length"), Type::USIZE);
        let assign = StmtKind::Assign(self.draft.local(local), value);
        self.draft.unless_null(&nullable, assign)?;
        Some(Expr::read(self.draft.local(local)))
    }
}

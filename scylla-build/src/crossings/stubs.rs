//! Writes Mini-C for the crossings. An untranslated function gets a stub: a body around one external
//! operation. A function that C calls gets a second one beside it, which measures its arguments.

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
struct Writer<'a> {
    dossier: Dossier<'a>,
    source: FunctionRef,
    draft: Draft<'a>,
}

pub fn write_stub(
    dossier: Dossier,
    program: &mut Program,
    (id, source): (FunctionId, FunctionRef),
    precautions: Precautions,
) -> Result<(), Diagnostic> {
    program.functions[id.index()] = write(dossier, program, (id, source), |it| {
        it.call(id, precautions)
    })?;
    Ok(())
}

pub fn write_measure(
    dossier: Dossier,
    program: &mut Program,
    (id, source): (FunctionId, FunctionRef),
    regions: Vec<Region>,
) -> Result<(), Diagnostic> {
    let mut function = write(dossier, program, (id, source), |it| it.lend(regions))?;
    function.result = Type::Void;
    function.item.name += "_lengths";
    function.item.comment = vec!["Lends Rust the memory that a C caller passes.".into()];
    function.item.crossing = Some(Crossing::Measure(source));
    program.functions.push(function);
    Ok(())
}

/// A function with the signature of `id`, whose parameters are named as the manifest knows them.
fn write(
    dossier: Dossier,
    program: &mut Program,
    (id, source): (FunctionId, FunctionRef),
    body: impl FnOnce(&mut Writer) -> Option<()>,
) -> Result<Function, Diagnostic> {
    let mut draft = Draft::like(program, id);
    let declared = &dossier.function(source).parameters;
    for (local, declared) in draft.function.locals.iter_mut().zip(declared) {
        local.name = declared.name.clone();
        local.declared_as_array = declared.declared_as_array;
    }
    let mut writer = Writer {
        dossier,
        source,
        draft,
    };
    if body(&mut writer).is_some() {
        return Ok(writer.draft.function);
    }
    let name = dossier.name(source);
    let error = Diagnostic::error(
        format!("a length for `{name}` cannot be computed at the boundary"),
        "use only its parameters and the fields of structs that are not packed",
    );
    Err(error.at(dossier
        .stated(source)
        .map_or(writer.draft.span, |it| it.span)))
}

impl Writer<'_> {
    fn call(&mut self, id: FunctionId, precautions: Precautions) -> Option<()> {
        let supplied = self.dossier.supplied(self.source);
        let signature = self.dossier.signature(self.source);
        let is_indirect = |ty: &CType| supplied.is_none() && matches!(ty, CType::Record(_));
        let (mut arguments, mut operands) = (Vec::new(), Vec::new());
        let mut pass = |name: &str, operand: Expr, access| {
            let (name, ty) = (name.to_owned(), operand.ty.clone());
            arguments.push(Argument { name, ty, access });
            operands.push(operand);
        };
        for (position, local) in self.draft.function.parameters().iter().enumerate() {
            let place = self.draft.local(LocalId(position as u32));
            let parameter = Parameter {
                dossier: self.dossier,
                program: self.draft.program,
                function: self.source,
                position,
                local,
            };
            if signature.parameters.get(position).is_some_and(is_indirect) {
                pass(
                    &local.name,
                    address_of(place),
                    Some(parameter.access_to_struct()),
                );
            } else {
                pass(
                    &local.name,
                    Expr::read(place),
                    parameter.access(precautions),
                );
            }
        }
        let mut result = self.draft.function.result.clone();
        if result != Type::Void {
            let local = self.draft.add_local("result", result.clone());
            self.draft.result = Some(local);
            if result.is_pointer() || is_indirect(&signature.result) {
                let access = Access {
                    written: true,
                    ..Access::default()
                };
                pass("result", address_of(self.draft.local(local)), Some(access));
                result = Type::Void;
            }
        }
        self.add_lengths(&mut arguments, &mut operands)?;
        let kind = match supplied {
            Some(path) => ExternalKind::Supplied(path.into()),
            None => ExternalKind::Opaque(self.source, self.thunk_name(id)),
        };
        let destination = self.draft.result.filter(|_| result != Type::Void);
        let external = External {
            kind,
            arguments,
            result,
        };
        let call = self.draft.external(external, operands);
        self.draft.emit(match destination {
            Some(local) => StmtKind::Assign(self.draft.local(local), call),
            None => StmtKind::Eval(call),
        });
        if supplied.is_none() {
            self.adopt_given_memory()?;
        }
        if let Some(local) = self.draft.result {
            self.draft
                .emit(StmtKind::Return(Some(Expr::read(self.draft.local(local)))));
        }
        Some(())
    }

    fn add_lengths(&mut self, arguments: &mut [Argument], operands: &mut Vec<Expr>) -> Option<()> {
        for (position, argument) in arguments.iter_mut().enumerate() {
            // C need not follow a pointer whose length is inferred, so only the API checks that.
            let is_checked = self.draft.function.item.public
                || self.dossier.parameter(self.source, position).is_some();
            if is_checked
                && let Some(access) = &mut argument.access
                && let Some(length) = self.dossier.length(self.source, position)
            {
                access.length = Some(operands.len());
                operands.push(self.checked_length(&argument.name, &length)?);
            }
        }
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
        self.lend(regions)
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
        self.draft
            .unless_null(&nullable, StmtKind::Assign(self.draft.local(local), value))?;
        Some(Expr::read(self.draft.local(local)))
    }

    fn lend(&mut self, mut regions: Vec<Region>) -> Option<()> {
        // Each is measured through memory that was lent before it.
        regions.sort_by_key(|it| {
            (
                it.pointer.depth().max(it.length.depth()),
                it.pointer.depth(),
            )
        });
        for region in regions {
            let pointer = Expr::read(self.draft.place(&region.pointer)?);
            let argument = Argument {
                name: region.pointer.to_string(),
                ty: pointer.ty.clone(),
                access: Some(Access::default()),
            };
            let external = External {
                kind: ExternalKind::Lend(region.duration),
                arguments: vec![argument],
                result: Type::Void,
            };
            let operands = vec![pointer, self.draft.length(&region.length)?];
            let lend = StmtKind::Eval(self.draft.external(external, operands));
            let mut followed = region.pointer.followed();
            for pointer in region.length.followed() {
                if !followed.contains(&pointer) {
                    followed.push(pointer);
                }
            }
            self.draft.unless_null(&followed, lend)?;
        }
        Some(())
    }
}

//! Writes Mini-C for the boundary: the body of each untranslated function, and for each function
//! that C calls, one that measures its arguments.

use std::collections::BTreeMap;

use super::behind::behind;
use crate::clang::ast::{CType, FunctionRef};
use crate::cut::Dossier;
use crate::cut::addresses::{is_only_public, needed_alignment};
use crate::cut::reading::{Effect, Reach};
use crate::diagnostic::Diagnostic;
use crate::library::{Operator, PointerFacts, Term};
use crate::minic::build::*;
use crate::minic::*;
use crate::source::Span;

const WIDE: Type = Type::Int(IntType::I128);

/// What the library as a whole does, which every call into C has to allow for.
#[derive(Clone, Copy)]
pub struct Precautions<'a> {
    /// By function and position.
    pub checks: &'a BTreeMap<(FunctionRef, usize), Reach>,
    pub alignment_matters: bool,
}

/// Memory of C's that Rust is to reach.
pub struct Region {
    pub pointer: Term,
    pub length: Term,
    pub duration: Duration,
}

/// Its methods give `None` for a term that has no place in Mini-C.
struct Writer<'a> {
    dossier: Dossier<'a>,
    program: &'a mut Program,
    source: FunctionRef,
    function: Function,
    result: Option<LocalId>,
    span: Span,
}

pub fn write_stub(
    dossier: Dossier,
    program: &mut Program,
    (id, source): (FunctionId, FunctionRef),
    precautions: Precautions,
) -> Result<(), Diagnostic> {
    let mut writer = Writer::like(dossier, program, id, source);
    writer
        .call(id, precautions)
        .ok_or_else(|| writer.unreadable())?;
    let function = writer.function;
    program.functions[id.index()] = function;
    Ok(())
}

pub fn write_measure(
    dossier: Dossier,
    program: &mut Program,
    (id, source): (FunctionId, FunctionRef),
    regions: Vec<Region>,
) -> Result<(), Diagnostic> {
    let mut writer = Writer::like(dossier, program, id, source);
    writer.lend(regions).ok_or_else(|| writer.unreadable())?;
    let mut function = writer.function;
    function.result = Type::Void;
    function.item.name += "_lengths";
    function.item.comment = vec!["Lends Rust the memory that a C caller passes.".into()];
    function.item.crossing = Some(Crossing::Measure(source));
    program.functions.push(function);
    Ok(())
}

pub fn stated_region(pointer: &PointerFacts, duration: Duration) -> Option<Region> {
    Some(Region {
        pointer: pointer.path.clone(),
        length: pointer.length()?.clone(),
        duration,
    })
}

impl<'a> Writer<'a> {
    fn like(
        dossier: Dossier<'a>,
        program: &'a mut Program,
        id: FunctionId,
        source: FunctionRef,
    ) -> Self {
        let model = program.function(id);
        let mut function = Function {
            item: model.item.clone(),
            locals: model.parameters().to_vec(),
            parameter_count: model.parameter_count,
            result: model.result.clone(),
            inline: Inline::Unspecified,
            body: Block::new(),
        };
        for (local, declared) in function
            .locals
            .iter_mut()
            .zip(&dossier.function(source).parameters)
        {
            local.name = declared.name.clone();
            local.declared_as_array = declared.declared_as_array;
        }
        Writer {
            dossier,
            program,
            source,
            span: function.item.span,
            function,
            result: None,
        }
    }

    fn unreadable(&self) -> Diagnostic {
        let name = self.dossier.name(self.source);
        let span = self
            .dossier
            .stated(self.source)
            .map_or(self.span, |it| it.span);
        Diagnostic::error(
            format!("a length for `{name}` cannot be computed at the boundary"),
            "use only its parameters and the fields of structs that are not packed",
        )
        .at(span)
    }

    fn local(&self, id: LocalId) -> Place {
        Place::new(
            PlaceKind::Local(id),
            self.function.local(id).ty.clone(),
            self.span,
        )
    }

    fn emit(&mut self, kind: StmtKind) {
        self.function.body.push(stmt(kind, self.span));
    }

    fn external(&mut self, external: External, operands: Vec<Expr>) -> Expr {
        let (operations, ty) = (
            &mut self.program.externals.operations,
            external.result.clone(),
        );
        operations.push(external);
        let op = MemoryOp::External(operations.len() - 1);
        expr(ExprKind::Memory(op, operands), ty, self.span)
    }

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
        for (position, parameter) in self.function.parameters().iter().enumerate() {
            let place = self.local(LocalId(position as u32));
            if signature.parameters.get(position).is_some_and(is_indirect) {
                let access = Access {
                    behind: behind(
                        self.dossier,
                        self.program,
                        (self.source, position),
                        &parameter.ty,
                    ),
                    ..Access::default()
                };
                pass(&parameter.name, address_of(place), Some(access));
            } else {
                let pointee = parameter.ty.pointee();
                let access = pointee.map(|ty| self.access(position, ty, precautions));
                pass(&parameter.name, Expr::read(place), access);
            }
        }
        let mut result = self.function.result.clone();
        if result != Type::Void {
            let local = self.function.add_local("result", result.clone(), self.span);
            self.result = Some(local);
            if result.is_pointer() || is_indirect(&signature.result) {
                let access = Access {
                    written: true,
                    ..Access::default()
                };
                pass("result", address_of(self.local(local)), Some(access));
                result = Type::Void;
            }
        }
        self.add_lengths(&mut arguments, &mut operands)?;
        let kind = match supplied {
            Some(path) => ExternalKind::Supplied(path.into()),
            None => ExternalKind::Opaque(self.source, self.thunk_name(id)),
        };
        let destination = self.result.filter(|_| result != Type::Void);
        let external = External {
            kind,
            arguments,
            result,
        };
        let call = self.external(external, operands);
        self.emit(match destination {
            Some(local) => StmtKind::Assign(self.local(local), call),
            None => StmtKind::Eval(call),
        });
        if supplied.is_none() {
            self.adopt_given_memory()?;
        }
        if let Some(local) = self.result {
            self.emit(StmtKind::Return(Some(Expr::read(self.local(local)))));
        }
        Some(())
    }

    fn add_lengths(&mut self, arguments: &mut [Argument], operands: &mut Vec<Expr>) -> Option<()> {
        for (position, argument) in arguments.iter_mut().enumerate() {
            // C need not follow a pointer whose length is inferred, so only the API checks that.
            let is_checked = self.function.item.public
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
                regions.extend(stated_region(pointer, Duration::UntilFreed));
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

    fn access(&self, position: usize, pointee: &Type, precautions: Precautions) -> Access {
        let (dossier, source) = (self.dossier, self.source);
        let stated = dossier.parameter(source, position);
        let is_c = dossier.supplied(source).is_none();
        let parameter = &self.function.locals[position];
        let is_bytes = matches!(pointee, Type::Void | Type::Int(IntType::U8 | IntType::I8));
        let is_array = is_bytes || parameter.declared_as_array || stated.is_some_and(|it| it.array);
        Access {
            written: dossier.is_written(source, position),
            many: is_array
                || (dossier.length(source, position)).map_or(is_c, |it| it != Term::Number(1)),
            nullable: stated.is_some_and(|it| it.nullable),
            kept: is_c && dossier.may_keep(source, position),
            behind: match is_c {
                true => behind(dossier, self.program, (source, position), pointee),
                false => Behind::default(),
            },
            aligned: is_c
                && (precautions.alignment_matters
                    || dossier.effect(source, position, 0).any(Effect::ENCLOSED)
                        && !is_only_public(dossier, source)),
            alignment: if is_c {
                needed_alignment(dossier, source)
            } else {
                0
            },
            measured: is_c && dossier.effect(source, position, 0).any(Effect::MEASURED),
            may_copy: stated.is_some_and(|it| it.copy),
            length: None,
            needs: (precautions.checks.get(&(source, position))).map_or(Vec::new(), Reach::needs),
            owned: self.owned_fields(&parameter.name, pointee),
        }
    }

    fn owned_fields(&self, parameter: &str, pointee: &Type) -> Vec<OwnedField> {
        let Type::Record(record) = *pointee else {
            return Vec::new();
        };
        let owned = |(index, field): (usize, &Field)| {
            let path = Term::name(parameter).deref().field(&field.name);
            let many = self.dossier.owned(self.source, &path)?.array;
            Some(OwnedField {
                record,
                index,
                many,
            })
        };
        let fields = self.program.record(record).fields.iter();
        fields.enumerate().filter_map(owned).collect()
    }

    /// A length that lies behind a null pointer is 0.
    fn checked_length(&mut self, of: &str, length: &Term) -> Option<Expr> {
        let mut nullable = length.followed();
        nullable.retain(|it| {
            self.dossier
                .pointer(self.source, it)
                .is_some_and(|it| it.nullable)
        });
        let value = self.length(length)?;
        if nullable.is_empty() {
            return Some(value);
        }
        let local = self
            .function
            .add_local(format!("{of}_length"), Type::USIZE, self.span);
        self.unless_null(&nullable, StmtKind::Assign(self.local(local), value))?;
        Some(Expr::read(self.local(local)))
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
            let pointer = Expr::read(self.place(&region.pointer)?);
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
            let operands = vec![pointer, self.length(&region.length)?];
            let lend = StmtKind::Eval(self.external(external, operands));
            let mut followed = region.pointer.followed();
            for pointer in region.length.followed() {
                if !followed.contains(&pointer) {
                    followed.push(pointer);
                }
            }
            self.unless_null(&followed, lend)?;
        }
        Some(())
    }

    fn unless_null(&mut self, pointers: &[&Term], mut kind: StmtKind) -> Option<()> {
        for pointer in pointers.iter().rev() {
            let pointer = Expr::read(self.place(pointer)?);
            let null = Expr::zero(pointer.ty.clone(), self.span);
            let is_set = compare(CompareOp::NotEqual, pointer, null);
            kind = StmtKind::If(is_set, vec![stmt(kind, self.span)], Block::new());
        }
        self.emit(kind);
        Some(())
    }

    /// Nothing wraps: a negative length comes out larger than any memory.
    fn length(&self, term: &Term) -> Option<Expr> {
        let machine = self.program.machine;
        let value = match term {
            Term::Number(number) => return Some(size(u64::from(*number), self.span)),
            Term::Binary(..) => self.wide(term)?,
            _ => Expr::read(self.place(term)?),
        };
        if self.program.size_of(&value.ty) <= machine.pointer_bytes {
            return Some(cast_number(value, &Type::USIZE, machine));
        }
        let largest = (1i128 << (machine.pointer_bytes * 8 - 1)) - 1;
        let bounds = [-1, largest].map(|it| integer(it, WIDE, self.span));
        let operands = [cast_number(value, &WIDE, machine)]
            .into_iter()
            .chain(bounds);
        Some(cast_number(
            self.method("clamp", operands.collect()),
            &Type::USIZE,
            machine,
        ))
    }

    fn wide(&self, term: &Term) -> Option<Expr> {
        Some(match term {
            Term::Number(number) => integer(*number, WIDE, self.span),
            Term::Binary(op, left, right) => {
                let name = match op {
                    Operator::Add => "saturating_add",
                    Operator::Subtract => "saturating_sub",
                    Operator::Multiply => "saturating_mul",
                    Operator::Divide => "saturating_div",
                };
                self.method(name, vec![self.wide(left)?, self.wide(right)?])
            }
            _ => cast_number(Expr::read(self.place(term)?), &WIDE, self.program.machine),
        })
    }

    fn method(&self, name: &'static str, operands: Vec<Expr>) -> Expr {
        expr(
            ExprKind::Primitive(Primitive::Core(name), operands),
            WIDE,
            self.span,
        )
    }

    fn place(&self, term: &Term) -> Option<Place> {
        match term {
            Term::Name(name) if name == Term::RESULT => Some(self.local(self.result?)),
            Term::Name(name) => {
                let mut parameters = self.function.parameters().iter();
                let position = parameters.position(|it| it.name == *name)?;
                Some(self.local(LocalId(position as u32)))
            }
            Term::Deref(pointer) => Some(deref(Expr::read(self.place(pointer)?), self.span)),
            Term::Field(base, name) => {
                let base = self.place(base)?;
                let Type::Record(record) = base.ty else {
                    return None;
                };
                let fields = &self.program.record(record).fields;
                let index = fields
                    .iter()
                    .position(|it| it.name == *name && it.visible)?;
                Some(Place::new(
                    PlaceKind::Field(Box::new(base), index),
                    fields[index].ty.clone(),
                    self.span,
                ))
            }
            Term::Number(_) | Term::Binary(..) => None,
        }
    }
}

//! A Mini-C function that is being written, in which the manifest's terms can be evaluated.

use super::regions::Region;
use crate::library::{Operator, Term};
use crate::minic::build::*;
use crate::minic::*;
use crate::source::Span;

const WIDE: Type = Type::Int(IntType::I128);

/// Its methods give `None` for a term that has no place in Mini-C.
pub struct Draft<'a> {
    pub program: &'a mut Program,
    pub function: Function,
    /// The local that `return` names, once there is one.
    pub result: Option<LocalId>,
    pub span: Span,
}

impl<'a> Draft<'a> {
    /// With the signature of `model`, and an empty body.
    pub fn like(program: &'a mut Program, model: FunctionId) -> Self {
        let model = program.function(model);
        let function = Function {
            item: model.item.clone(),
            locals: model.parameters().to_vec(),
            parameter_count: model.parameter_count,
            result: model.result.clone(),
            inline: Inline::Unspecified,
            body: Block::new(),
        };
        Self {
            program,
            span: function.item.span,
            function,
            result: None,
        }
    }

    pub fn add_local(&mut self, name: impl Into<String>, ty: Type) -> LocalId {
        self.function.add_local(name, ty, self.span)
    }

    pub fn local(&self, id: LocalId) -> Place {
        Place::new(
            PlaceKind::Local(id),
            self.function.local(id).ty.clone(),
            self.span,
        )
    }

    pub fn emit(&mut self, kind: StmtKind) {
        self.function.body.push(stmt(kind, self.span));
    }

    pub fn external(&mut self, external: External, operands: Vec<Expr>) -> Expr {
        let (operations, ty) = (
            &mut self.program.externals.operations,
            external.result.clone(),
        );
        operations.push(external);
        let op = MemoryOp::External(operations.len() - 1);
        expr(ExprKind::Memory(op, operands), ty, self.span)
    }

    /// Emits what makes each region reachable.
    pub fn lend(&mut self, mut regions: Vec<Region>) -> Option<()> {
        // Each is measured through memory that was lent before it.
        let depth = |it: &Region| it.pointer.depth().max(it.length.depth());
        regions.sort_by_key(|it| (depth(it), it.pointer.depth()));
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

    /// Emits a statement that runs only if none of the pointers is null.
    pub fn unless_null(&mut self, pointers: &[&Term], mut kind: StmtKind) -> Option<()> {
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
    pub fn length(&self, term: &Term) -> Option<Expr> {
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

    pub fn place(&self, term: &Term) -> Option<Place> {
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

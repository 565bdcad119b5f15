//! Rewrites copies of structs that hold pointers so that each pointer can be followed by itself.
//!
//! C often copies such a struct only to read it, as in `state s = *p`. If the copy were a struct,
//! its boxes would have to move; as separate locals, they just point into the original.

use super::Forms;
use crate::analysis::{self, Analysis, Holder, View};
use crate::collections::SortedMap;
use crate::minic::*;
use crate::refine::constant_value;

pub fn prepare(program: &mut Program) -> Analysis {
    each_body(program, |program, _, function| {
        walk_statements_mut(&mut function.body, &mut |stmt| {
            if let Some(assignment) = as_assignment(program, stmt) {
                stmt.kind = assignment;
            }
        });
    });
    let mut analysis = analysis::analyse(program);
    if type_fills(program, &analysis) {
        analysis = analysis::analyse(program);
    }
    let forms = Forms::initial(program, &analysis);
    let owning: Vec<bool> = (0..program.records.len() as u32)
        .map(|record| forms.has_owners(program, &Type::Record(RecordId(record))))
        .collect();
    if !owning.contains(&true) {
        return analysis;
    }
    each_body(program, |program, _, function| {
        Splitter {
            program,
            owning: &owning,
            function,
        }
        .run();
    });
    analysis::analyse(program)
}

fn each_body(program: &mut Program, mut change: impl FnMut(&Program, FunctionId, &mut Function)) {
    let mut functions = std::mem::take(&mut program.functions);
    for (id, function) in (0..).map(FunctionId).zip(&mut functions) {
        change(program, id, function);
    }
    program.functions = functions;
}

/// Makes assignments of the fills that clear one such struct through a `void *`. Says if there were any.
fn type_fills(program: &mut Program, analysis: &Analysis) -> bool {
    let mut found = false;
    each_body(program, |program, id, function| {
        walk_statements_mut(&mut function.body, &mut |stmt| {
            if let StmtKind::Eval(Expr {
                kind: ExprKind::Memory(MemoryOp::Fill, arguments),
                ..
            }) = &stmt.kind
                && let ExprKind::Read(place) = &arguments[0].kind
                && let PlaceKind::Local(local) = place.kind
                && let View::As(ty) = analysis.view(&Holder::Local(id, local))
                && let Some(assignment) = zeroing(program, ty, arguments)
            {
                stmt.kind = assignment;
                found = true;
            }
        });
    });
    found
}

fn zeroing(program: &Program, ty: &Type, arguments: &[Expr]) -> Option<StmtKind> {
    let [to, byte, size] = arguments else {
        return None;
    };
    let typed = Expr {
        kind: ExprKind::Cast(Box::new(to.clone())),
        ty: Type::pointer_to(ty.clone()),
        span: to.span,
    };
    let object = object_at(
        program,
        &typed,
        u64::try_from(constant_value(program, size)?).ok()?,
    )?;
    let value = zero(&object.ty, to.span);
    (constant_value(program, byte)? == 0).then_some(StmtKind::Assign(object, value))
}

/// A `memcpy` or `memset` to zero of exactly one object that holds pointers.
fn as_assignment(program: &Program, stmt: &Stmt) -> Option<StmtKind> {
    let StmtKind::Eval(Expr {
        kind: ExprKind::Memory(op, arguments),
        ..
    }) = &stmt.kind
    else {
        return None;
    };
    let [to, from, size] = &arguments[..] else {
        return None;
    };
    let size = u64::try_from(constant_value(program, size)?).ok()?;
    let to = object_at(program, to, size).filter(|_| !to.contains_call())?;
    let kind = match op {
        MemoryOp::Fill if constant_value(program, from) == Some(0) => ExprKind::Zero,
        MemoryOp::Copy => {
            let from = object_at(program, from, size).filter(|from| from.ty == to.ty)?;
            // Two arrays of pointers need not hold them in the same form.
            if matches!(to.ty, Type::Array(..)) && to.ty.innermost().is_pointer() {
                return None;
            }
            ExprKind::Read(Box::new(from))
        }
        _ => return None,
    };
    let value = Expr {
        kind,
        ty: to.ty.clone(),
        span: stmt.span,
    };
    Some(StmtKind::Assign(to, value))
}

fn object_at(program: &Program, pointer: &Expr, size: u64) -> Option<Place> {
    let pointer = pointer.without_void_casts();
    let ty = pointer
        .ty
        .pointee()
        .filter(|ty| program.holds_pointer(ty))?;
    let mut place = match &pointer.kind {
        ExprKind::AddressOf(place) => Place::clone(place),
        _ => Place {
            kind: PlaceKind::Deref(Box::new(pointer.clone())),
            ty: ty.clone(),
            span: pointer.span,
        },
    };
    while program.size_of(&place.ty) != size {
        place = match place.kind {
            PlaceKind::Index(array, index) if constant_value(program, &index) == Some(0) => *array,
            _ => return None,
        };
    }
    Some(place)
}

struct Splitter<'a> {
    program: &'a Program,
    /// For each record, whether it has a field that owns memory.
    owning: &'a [bool],
    function: &'a mut Function,
}

impl<'a> Splitter<'a> {
    fn run(mut self) {
        let mut body = std::mem::take(&mut self.function.body);
        self.split_copies(&mut body);
        self.function.body = body;
        while self.split_locals() {}
    }

    fn fields(&self, ty: &Type) -> Option<&'a [Field]> {
        match ty {
            Type::Record(record) if self.owning[record.index()] => {
                Some(&self.program.record(*record).fields)
            }
            _ => None,
        }
    }

    fn split_copies(&mut self, block: &mut Block) {
        for mut stmt in std::mem::take(block) {
            stmt.blocks_mut(&mut |inner| self.split_copies(inner));
            match stmt.kind {
                StmtKind::Assign(mut place, mut value)
                    if self.fields(&place.ty).is_some()
                        && !matches!(value.kind, ExprKind::Call(..)) =>
                {
                    self.pin_value(&mut value, block);
                    place.operands_mut(&mut |operand| self.pin(operand, block));
                    self.assign(place, value, block);
                }
                StmtKind::Return(Some(mut value))
                    if self.fields(&value.ty).is_some()
                        && matches!(value.kind, ExprKind::Aggregate(_)) =>
                {
                    self.pin_value(&mut value, block);
                    let result = self.temporary("result", &value);
                    self.assign(result.clone(), value, block);
                    block.push(Stmt {
                        kind: StmtKind::Return(Some(read(result))),
                        ..stmt
                    });
                }
                _ => block.push(stmt),
            }
        }
    }

    fn temporary(&mut self, name: &str, like: &Expr) -> Place {
        let local = self.function.add_local(name, like.ty.clone(), like.span);
        Place {
            kind: PlaceKind::Local(local),
            ty: like.ty.clone(),
            span: like.span,
        }
    }

    /// Evaluates now whatever the assignments that follow could change.
    fn pin(&mut self, expr: &mut Expr, block: &mut Block) {
        let mut stable = true;
        expr.walk(&mut |part| {
            stable &= match &part.kind {
                ExprKind::Read(place) => matches!(place.kind, PlaceKind::Local(_)),
                ExprKind::Call(..) | ExprKind::Memory(..) => false,
                _ => true,
            };
        });
        if !stable {
            let place = self.temporary("value", expr);
            let value = std::mem::replace(expr, read(place.clone()));
            self.assign(place, value, block);
        }
    }

    fn pin_value(&mut self, value: &mut Expr, block: &mut Block) {
        match &mut value.kind {
            ExprKind::Read(place) => place.operands_mut(&mut |operand| self.pin(operand, block)),
            ExprKind::Aggregate(parts) => {
                for part in parts {
                    match part.kind {
                        ExprKind::Aggregate(_) => self.pin_value(part, block),
                        _ => self.pin(part, block),
                    }
                }
            }
            _ => {}
        }
    }

    fn assign(&mut self, place: Place, value: Expr, block: &mut Block) {
        let span = value.span;
        let Some(fields) = self.fields(&place.ty) else {
            return block.push(Stmt {
                kind: StmtKind::Assign(place, value),
                span,
            });
        };
        for (index, field) in fields.iter().enumerate() {
            let of = |whole: &Place| Place {
                kind: PlaceKind::Field(Box::new(whole.clone()), index),
                ty: field.ty.clone(),
                span,
            };
            let part = match &value.kind {
                ExprKind::Aggregate(parts) => parts[index].clone(),
                ExprKind::Read(source) => read(of(source)),
                _ => zero(&field.ty, span),
            };
            self.assign(of(&place), part, block);
        }
    }

    /// Replaces the struct locals that are only ever used field by field.
    fn split_locals(&mut self) -> bool {
        let mut whole = self.function.addressed_locals();
        let mut mentioned = vec![false; whole.len()];
        let mut body = std::mem::take(&mut self.function.body);
        each_place(
            &mut body,
            &mut |place| match (&place.kind, &place.base().kind) {
                (PlaceKind::Local(local), _) => whole[local.index()] = true,
                (_, PlaceKind::Local(local)) => mentioned[local.index()] = true,
                _ => {}
            },
        );
        let mut parts = SortedMap::new();
        for index in self.function.parameter_count..whole.len() {
            let Local { name, ty, span, .. } = self.function.locals[index].clone();
            if let Some(fields) = self
                .fields(&ty)
                .filter(|_| mentioned[index] && !whole[index])
            {
                for (number, field) in fields.iter().enumerate() {
                    let part = self.function.add_local(
                        format!("{name}_{}", field.name),
                        field.ty.clone(),
                        span,
                    );
                    parts.insert((LocalId(index as u32), number), part);
                }
            }
        }
        each_place(&mut body, &mut |place| substitute(place, &parts));
        self.function.body = body;
        !parts.is_empty()
    }
}

fn substitute(place: &mut Place, parts: &SortedMap<(LocalId, usize), LocalId>) {
    match &mut place.kind {
        PlaceKind::Field(base, index) => match base.kind {
            PlaceKind::Local(local) => {
                if let Some(&part) = parts.get(&(local, *index)) {
                    place.kind = PlaceKind::Local(part);
                }
            }
            _ => substitute(base, parts),
        },
        PlaceKind::Index(array, _) => substitute(array, parts),
        _ => {}
    }
}

/// Visits each place that is read, written or has its address taken.
fn each_place(body: &mut Block, visit: &mut dyn FnMut(&mut Place)) {
    fn inside(expr: &mut Expr, visit: &mut dyn FnMut(&mut Place)) {
        if let ExprKind::Read(place) | ExprKind::AddressOf(place) = &mut expr.kind {
            visit(place);
        }
        expr.children_mut(&mut |child| inside(child, visit));
    }
    walk_statements_mut(body, &mut |stmt| {
        if let StmtKind::Assign(place, _) = &mut stmt.kind {
            visit(place);
        }
        stmt.expressions_mut(&mut |expr| inside(expr, visit));
    });
}

fn read(place: Place) -> Expr {
    Expr {
        ty: place.ty.clone(),
        span: place.span,
        kind: ExprKind::Read(Box::new(place)),
    }
}

fn zero(ty: &Type, span: crate::source::Span) -> Expr {
    let kind = match ty {
        Type::Bool => ExprKind::Literal(Literal::Bool(false)),
        Type::Int(_) => ExprKind::Literal(Literal::Int(0, Notation::Decimal)),
        Type::Float(_) => ExprKind::Literal(Literal::Float(0.0)),
        _ => ExprKind::Zero,
    };
    Expr {
        kind,
        ty: ty.clone(),
        span,
    }
}

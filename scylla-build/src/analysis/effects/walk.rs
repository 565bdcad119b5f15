//! Goes through one function until its summary stops growing.

use std::collections::BTreeSet;

use super::Effect;
use super::origins::{Origin, Origins, Summary};
use crate::analysis::points_to::PointsTo;
use crate::minic::*;

struct Walker<'a> {
    program: &'a Program,
    points_to: &'a PointsTo,
    callees: &'a [Summary],
    addressed: Vec<bool>,
    /// Each local is a piece of memory in it.
    summary: Summary,
    has_grown: bool,
}

pub fn function(
    program: &Program,
    points_to: &PointsTo,
    callees: &[Summary],
    function: &Function,
) -> Summary {
    let mut walker = Walker {
        program,
        points_to,
        callees,
        addressed: function.addressed_locals(),
        summary: Summary::default(),
        has_grown: true,
    };
    for position in 0..function.parameter_count {
        let argument = Origins::from([Origin::Argument(position)]);
        walker.set_local(LocalId(position as u32), argument);
    }
    while std::mem::take(&mut walker.has_grown) {
        walk_statements(&function.body, &mut |stmt| walker.statement(stmt));
    }
    walker.summary.close();
    walker.summary
}

pub fn globals_in_initialisers(program: &Program) -> BTreeSet<GlobalId> {
    let mut globals = BTreeSet::new();
    for global in &program.globals {
        global.value.walk(&mut |expr| {
            if let ExprKind::AddressOf(place) = &expr.kind
                && let PlaceKind::Global(id) = place.base().kind
            {
                globals.insert(id);
            }
        });
    }
    globals
}

fn moved(origins: Origins) -> Origins {
    origins.into_iter().map(Origin::moved).collect()
}

impl Walker<'_> {
    fn statement(&mut self, stmt: &Stmt) {
        match &stmt.kind {
            StmtKind::Assign(place, value) => {
                let value = self.value(value);
                if let Some(local) = whole_local(place) {
                    return self.set_local(local, value);
                }
                let address = self.address(place);
                self.note(&address, |it| it.writes = true);
                self.store(&address, value);
            }
            StmtKind::Return(Some(value)) => {
                let mut value = self.value(value);
                self.summary.result.append(&mut value);
            }
            _ => stmt.expressions(&mut |expr| _ = self.value(expr)),
        }
    }

    fn note(&mut self, origins: &Origins, effect: impl Fn(&mut Effect)) {
        for &origin in origins {
            if origin.is_from_caller() {
                effect(self.summary.effects.entry(origin).or_default());
            }
        }
    }

    fn set_local(&mut self, local: LocalId, mut value: Origins) {
        if self.addressed[local.index()] && !value.is_empty() {
            value.insert(Origin::Variable(local));
            self.summary.stored.extend(&value);
        }
        self.put(Origin::Local(local), &value);
    }

    fn store(&mut self, address: &Origins, value: Origins) {
        for memory in address.iter().filter_map(|it| it.memory()) {
            self.put(memory, &value);
        }
        self.summary.stored.extend(value);
    }

    fn put(&mut self, memory: Origin, value: &Origins) {
        for &origin in value {
            self.has_grown |= (self.summary.contents.entry(memory).or_default()).insert(origin);
        }
    }

    fn load(&self, address: &Origins) -> Origins {
        let mut value = Origins::new();
        for memory in address.iter().filter_map(|it| it.memory()) {
            value.extend(memory.first_content());
            value.extend(self.summary.contents.get(&memory).into_iter().flatten());
        }
        value
    }

    /// The pointers that can be reached from `address`, through any number of others.
    fn behind(&self, address: &Origins) -> Origins {
        let (mut all, mut next) = (Origins::new(), self.load(address));
        while !next.is_empty() {
            all.extend(&next);
            next = &self.load(&next) - &all;
        }
        all
    }

    fn address(&mut self, place: &Place) -> Origins {
        match &place.kind {
            PlaceKind::Local(local) => [Origin::Local(*local)].into(),
            PlaceKind::Global(global) => [Origin::Global(*global)].into(),
            PlaceKind::String(_) => Origins::new(),
            PlaceKind::Deref(pointer) => self.value(pointer),
            PlaceKind::Field(base, _) => self.address(base),
            PlaceKind::Index(array, index) => {
                self.value(index);
                self.address(array)
            }
        }
    }

    /// Whether there may be a pointer in what `expr` reads or copies, which has this type.
    fn moves_pointers(&self, expr: &Expr, ty: &Type) -> bool {
        self.program.holds_pointer(ty) || self.points_to.may_smuggle_pointer(expr)
    }

    /// The pointers in the value, whatever its type.
    fn value(&mut self, expr: &Expr) -> Origins {
        match &expr.kind {
            ExprKind::Read(place) => self.read(expr, place),
            ExprKind::AddressOf(place) => moved(self.address(place)),
            ExprKind::Cast(operand) => self.value(operand),
            ExprKind::Offset(pointer, _, count) => {
                self.value(count);
                moved(self.value(pointer))
            }
            ExprKind::Call(callee, arguments) => self.call(*callee, arguments),
            ExprKind::Memory(op, arguments) => self.memory(expr, *op, arguments),
            ExprKind::Compare(_, pointer, null) if null.kind == ExprKind::Zero => {
                let pointer = self.value(pointer);
                self.note(&pointer, |it| it.tests_null = true);
                Origins::new()
            }
            kind => {
                let mut all = Origins::new();
                expr.children(&mut |child| all.append(&mut self.value(child)));
                match kind {
                    ExprKind::Aggregate(_) => self.summary.stored.extend(&all),
                    ExprKind::Address(_) if self.points_to.may_smuggle_pointer(expr) => {}
                    ExprKind::Address(_) | ExprKind::Compare(..) | ExprKind::Difference(..) => {
                        all.clear()
                    }
                    _ => {}
                }
                all
            }
        }
    }

    fn read(&mut self, expr: &Expr, place: &Place) -> Origins {
        let local = whole_local(place);
        if local.is_some() && !self.moves_pointers(expr, &expr.ty) {
            return Origins::new();
        }
        let address = self.address(place);
        self.note(&address, |it| it.reads = true);
        let mut value = match self.moves_pointers(expr, &expr.ty) {
            true => self.load(&address),
            false => Origins::new(),
        };
        value.extend(local.filter(|_| expr.ty.is_pointer()).map(Origin::Variable));
        value
    }

    /// Does to the arguments what the callee's summary says of its parameters.
    fn call(&mut self, callee: FunctionId, arguments: &[Expr]) -> Origins {
        let callee = &self.callees[callee.index()];
        let arguments: Vec<_> = arguments.iter().map(|it| self.value(it)).collect();
        let behind: Vec<_> = arguments.iter().map(|it| self.behind(it)).collect();
        let statics = self.behind(&[Origin::Static].into());
        let here = |origin| match origin {
            Origin::Argument(position) => arguments[position].clone(),
            Origin::Within(position) => moved(arguments[position].clone()),
            Origin::Behind(position) => behind[position].clone(),
            Origin::Static => statics.clone(),
            shared => [shared].into(),
        };
        let all_here = |origins: &Origins| origins.iter().flat_map(|&it| here(it)).collect();
        for (&origin, &effect) in &callee.effects {
            // Whether it outlasts this function too is known when this one's summary is closed.
            let effect = Effect {
                keeps: false,
                returns: false,
                ..effect
            };
            self.note(&here(origin), |it| it.add(effect));
        }
        for (&memory, content) in &callee.contents {
            self.store(&here(memory), all_here(content));
        }
        for (position, argument) in (0..).zip(&arguments) {
            if callee.stored.contains(&Origin::Variable(LocalId(position))) {
                self.summary.stored.extend(argument);
            }
        }
        all_here(&callee.result)
    }

    fn memory(&mut self, call: &Expr, op: MemoryOp, arguments: &[Expr]) -> Origins {
        let values: Vec<_> = arguments.iter().map(|it| self.value(it)).collect();
        let new = Origins::from([Origin::New]);
        match (op, &values[..]) {
            (MemoryOp::Allocate(_), _) => return new,
            (MemoryOp::Reallocate(_), [old, _]) => {
                self.note(old, |it| (it.reads, it.frees) = (true, true));
                self.store(&new, self.load(old));
                return new;
            }
            (MemoryOp::Free, [pointer]) => self.note(pointer, |it| it.frees = true),
            (MemoryOp::Fill, [to, ..]) => self.note(to, |it| it.writes = true),
            (MemoryOp::Copy, [to, from, _]) => {
                self.note(to, |it| it.writes = true);
                self.note(from, |it| it.reads = true);
                if self.moves_pointers(call, arguments[1].without_void_casts().ty.pointee_or_self())
                {
                    self.store(to, self.load(from));
                }
            }
            (MemoryOp::External(index), _) => {
                let external = &self.program.externals.operations[index];
                for (index, (operand, pointer)) in arguments.iter().zip(values).enumerate() {
                    if let Some(access) = external.access(index) {
                        self.external(access, &operand.ty, pointer);
                    }
                }
            }
            _ => values
                .iter()
                .for_each(|it| self.note(it, |it| it.reads = true)),
        }
        Origins::new()
    }

    fn external(&mut self, access: &Access, ty: &Type, pointer: Origins) {
        let theirs = Origins::from([Origin::Static]);
        self.note(&pointer, |it| {
            it.add(Effect {
                reads: true,
                writes: access.written,
                frees: access.kept,
                tests_null: access.nullable,
                ..Effect::default()
            })
        });
        let Behind {
            kept,
            written,
            written_fields,
        } = &access.behind;
        let behind = self.behind(&pointer);
        self.note(&behind, |it| {
            it.add(Effect {
                reads: true,
                writes: *written || !written_fields.is_empty(),
                frees: *kept || !access.owned.is_empty(),
                tests_null: true,
                ..Effect::default()
            })
        });
        if access.written && !ty.pointee_or_self().is_number() {
            self.store(&pointer, theirs.clone());
        }
        if *kept {
            self.store(&theirs, behind);
        }
        if access.kept {
            self.store(&theirs, pointer);
        }
    }
}

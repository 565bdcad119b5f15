//! A taint analysis of the numbers that the program makes of pointers. A Rust caller may move a
//! struct between two calls, so it matters how much of an address can outlast one.

use crate::fixpoint::{Edge, spread};
use crate::minic::*;

const LARGEST_ALIGNMENT: u64 = 4096;
/// For a mask that is not a constant: the widest vector, and the usual cache line.
const LIKELY_ALIGNMENT: u64 = 64;

pub struct Addresses {
    /// For each function, whether an address that it takes may be stored in memory.
    pub are_stored: Vec<bool>,
    /// The largest power of two that any address is rounded to or tested for.
    pub alignment: u64,
    pub are_subtracted: bool,
}

impl Addresses {
    pub fn of(program: &Program) -> Addresses {
        let mut takes_any = false;
        for function in &program.functions {
            walk_expressions(&function.body, &mut |it| {
                takes_any |= matches!(it.kind, ExprKind::Address(_));
            });
        }
        let count = program.functions.len();
        let mut addresses = Addresses {
            are_stored: vec![false; count],
            alignment: 1,
            are_subtracted: false,
        };
        if takes_any {
            // The first round finds the numbers that may be addresses, so that the second can tell
            // a distance from an address less a number.
            let mut flow = Flow::of(program, Vec::new());
            let mut is_address = vec![false; flow.is_stored.len()];
            is_address[..count].fill(true);
            spread(&mut is_address, &flow.edges);
            flow = Flow::of(program, is_address);
            let back = |it: &Edge<()>| Edge::unlabelled(it.to, it.from);
            spread(
                &mut flow.is_stored,
                &Vec::from_iter(flow.edges.iter().map(back)),
            );
            addresses
                .are_stored
                .copy_from_slice(&flow.is_stored[..count]);
            (addresses.alignment, addresses.are_subtracted) = (flow.alignment, flow.subtracts);
        }
        addresses
    }
}

/// Has a node for the addresses that each function takes, then for each result, then for each local.
struct Flow<'a> {
    program: &'a Program,
    locals: LocalNumbers,
    function: FunctionId,
    is_address: Vec<bool>,
    edges: Vec<Edge<()>>,
    is_stored: Vec<bool>,
    subtracts: bool,
    alignment: u64,
}

impl<'a> Flow<'a> {
    fn of(program: &'a Program, mut is_address: Vec<bool>) -> Self {
        let locals = LocalNumbers::of(program);
        let count = 2 * program.functions.len() + locals.count();
        is_address.resize(count, false);
        let mut flow = Flow {
            program,
            locals,
            function: FunctionId(0),
            is_address,
            edges: Vec::new(),
            is_stored: vec![false; count],
            subtracts: false,
            alignment: 1,
        };
        for (id, function) in program.function_ids().zip(&program.functions) {
            flow.function = id;
            walk_statements(&function.body, &mut |stmt| flow.statement(stmt));
        }
        flow
    }

    fn local(&self, function: FunctionId, local: LocalId) -> usize {
        2 * self.program.functions.len() + self.locals.number(function, local)
    }

    fn statement(&mut self, stmt: &Stmt) {
        match (local_assignment(stmt), &stmt.kind) {
            (Some((local, value)), _) if value.ty.is_number() => {
                self.pass(value, self.local(self.function, local))
            }
            (_, StmtKind::Return(Some(value))) => {
                self.pass(value, self.program.functions.len() + self.function.index())
            }
            (_, StmtKind::Assign(place, value)) => {
                place.operands(&mut |it| drop(self.sources(it)));
                // Anything narrower is a digit of it, or an offset that aligns it.
                let is_wide = self.program.size_of(&value.ty) >= 4;
                for source in self.sources(value) {
                    self.is_stored[source] |= is_wide;
                }
            }
            _ => stmt.expressions(&mut |it| drop(self.sources(it))),
        }
    }

    fn pass(&mut self, value: &Expr, to: usize) {
        let sources = self.sources(value).into_iter();
        self.edges
            .extend(sources.map(|from| Edge::unlabelled(from, to)));
    }

    /// The nodes whose high bits may show in the value.
    fn sources(&mut self, value: &Expr) -> Vec<usize> {
        let mut sources = Vec::new();
        match &value.kind {
            ExprKind::Read(place) if let Some(local) = whole_local(place) => {
                return vec![self.local(self.function, local)];
            }
            ExprKind::Call(callee, arguments) => {
                for (index, argument) in arguments.iter().enumerate() {
                    self.pass(argument, self.local(*callee, LocalId(index as u32)));
                }
                return vec![self.program.functions.len() + callee.index()];
            }
            ExprKind::Binary(op, left, right) => return self.combined(*op, left, right),
            _ => value.children(&mut |child| sources.extend(self.sources(child))),
        }
        match value.kind {
            ExprKind::Address(_) => vec![self.function.index()],
            ExprKind::Read(_) => Vec::new(),
            _ if value.ty.is_pointer() || value.ty == Type::Bool => Vec::new(),
            _ => sources,
        }
    }

    fn combined(&mut self, op: BinaryOp, left: &Expr, right: &Expr) -> Vec<usize> {
        let (mut sources, others) = (self.sources(left), self.sources(right));
        let [has_left, has_right] =
            [&sources, &others].map(|it| it.iter().any(|&it| self.is_address[it]));
        if matches!(op, BinaryOp::Subtract(_)) && has_left && has_right {
            self.subtracts = true;
            return Vec::new();
        }
        sources.extend(others);
        if has_left == has_right {
            return sources;
        }
        let number = constant_value(self.program, if has_left { right } else { left });
        let (alignment, keeps_high_bits) = match (op, number.map(|it| it as u32)) {
            (BinaryOp::And, Some(mask)) if mask >> 31 == 0 => (u64::from(mask) + 1, false),
            (BinaryOp::And, Some(mask)) => (u64::from(!mask) + 1, true),
            (BinaryOp::Or, Some(mask)) => (u64::from(mask) + 1, true),
            (BinaryOp::Remainder, Some(size)) if size.is_power_of_two() => (size.into(), false),
            (BinaryOp::Divide, Some(size)) if size.is_power_of_two() => (size.into(), true),
            (BinaryOp::ShiftRight, Some(bits @ ..32)) => (1 << bits, true),
            (BinaryOp::And | BinaryOp::Remainder, None) => (LIKELY_ALIGNMENT, true),
            _ => return sources,
        };
        if alignment <= LARGEST_ALIGNMENT {
            self.alignment = self.alignment.max(alignment.next_power_of_two());
            sources.retain(|_| keeps_high_bits);
        }
        sources
    }
}

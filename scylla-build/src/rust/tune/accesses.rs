//! Finds the accesses of straight-line code that lie at fixed distances from each other.

use super::sums::{Sum, Sums};
use crate::rust::tree::*;

/// Keeps each step short in a long function.
const MOST_OPEN: usize = 16;

/// Methods of a slice that write its elements, and do nothing else.
const BULK_METHODS: [&str; 4] = ["copy_from_slice", "copy_within", "fill", "swap"];

#[derive(Clone, Copy, PartialEq)]
pub enum IndexType {
    Usize,
    /// Converted with `as usize`, so a sum that overflows is out of bounds.
    I32,
}

/// Accesses to one slice that are all made if the first is, with nothing visible between them.
pub struct Window {
    pub slice: Expr,
    pub ty: IndexType,
    unknowns: Vec<u32>,
    /// The first access: its statement, its index, and the constant in that.
    pub statement: usize,
    pub index: Expr,
    pub origin: i64,
    /// The constants of the lowest position, and of the one after the highest.
    pub start: i64,
    pub end: i64,
    /// How many checks LLVM would keep.
    pub checks: usize,
}

/// Those of this block's own statements. Its tail counts as one more.
pub fn windows_of(block: &Block, variables: &[Variable]) -> Vec<Window> {
    let mut scan = Scan {
        variables,
        sums: Sums::default(),
        open: Vec::new(),
        closed: Vec::new(),
        statement: 0,
        is_interrupted: false,
    };
    for statement in &block.statements {
        scan.statement(statement);
        scan.statement += 1;
        scan.is_interrupted = false;
    }
    block.tail.iter().for_each(|tail| scan.expression(tail));
    scan.close(&|_| true);
    scan.closed
}

/// The bytes in `u32::from_ne_bytes(*bytes.first_chunk().unwrap())`, and how many are read.
pub fn number_in_bytes(call: &Call) -> Option<(&Expr, u8)> {
    let bits: u8 = call.name.strip_suffix("::from_ne_bytes")?[1..]
        .parse()
        .ok()?;
    let [Expr::Unary(UnaryOp::Deref, unwrapped)] = &call.arguments[..] else {
        return None;
    };
    let Expr::Method(chunk, ..) = &**unwrapped else {
        return None;
    };
    match &**chunk {
        Expr::Method(bytes, _, method) if method.name == "first_chunk" => Some((bytes, bits / 8)),
        _ => None,
    }
}

struct Scan<'f> {
    variables: &'f [Variable],
    sums: Sums,
    open: Vec<Window>,
    closed: Vec<Window>,
    statement: usize,
    /// What is left of this statement may not run, or may see other values than its start does.
    is_interrupted: bool,
}

impl Scan<'_> {
    fn statement(&mut self, statement: &Stmt) {
        statement.operands(&mut |operand| self.expression(operand));
        match statement {
            &Stmt::Let {
                variable,
                ref value,
                ..
            } => {
                let sum = value.as_ref().and_then(|it| self.sums.of(it));
                self.assign(&Expr::Variable(variable), sum);
            }
            Stmt::Assign(place, value) => {
                let sum = self.sums.of(value);
                self.assign(place, sum);
            }
            Stmt::CompoundAssign(op, place, value) => {
                let sum = self.sums.after(*op, place, value);
                self.assign(place, sum);
            }
            Stmt::LetTuple(..) => self.interrupt(),
            _ => {}
        }
    }

    fn assign(&mut self, place: &Expr, sum: Option<Sum>) {
        let mut base = place;
        while let Expr::Field(inner, _) | Expr::Unary(UnaryOp::Deref, inner) = base {
            base = inner;
        }
        match (base, place) {
            // No window's slice is inside an element.
            (Expr::Index(..), _) => return,
            (_, &Expr::Variable(variable)) => self.sums.assign(variable, sum),
            (Expr::Variable(_), _) => {}
            _ => self.interrupt(),
        }
        self.close(&|window| window.slice.conflicts_with(place));
    }

    fn expression(&mut self, expr: &Expr) {
        match expr {
            _ if self.is_interrupted => {}
            Expr::Binary(BinaryOp::And | BinaryOp::Or, first, _) => {
                self.expression(first);
                self.interrupt();
            }
            Expr::Index(base, at) => {
                self.slice(base);
                self.expression(at);
                self.index(base, at);
            }
            Expr::Method(receiver, _, call)
                if BULK_METHODS.contains(&call.name.as_str())
                    && (matches!(**receiver, Expr::Index(..)) || call.name == "copy_within") =>
            {
                self.slice(receiver);
                call.arguments.iter().for_each(|it| self.expression(it));
                if let [source @ Expr::Range { .. }, to] = &call.arguments[..]
                    && let Some((from, count)) = self.fixed_range(source)
                {
                    self.access(receiver, from, IndexType::Usize, count);
                    self.access(receiver, to, IndexType::Usize, count);
                }
            }
            _ => {
                expr.operands(&mut |operand| self.expression(operand));
                if let Expr::Call(call) = expr
                    && let Some((bytes, count)) = number_in_bytes(call)
                {
                    self.first_of_rest(bytes, count.into());
                }
                if interrupts(expr) {
                    self.interrupt();
                }
            }
        }
    }

    /// Borrowing a slice only to reach its elements interrupts nothing.
    fn slice(&mut self, slice: &Expr) {
        if shared(slice).is_none() {
            self.expression(slice);
        }
    }

    fn index(&mut self, base: &Expr, at: &Expr) {
        match at {
            Expr::Range {
                start: None,
                end: Some(end),
                inclusive: false,
            } => {
                if let Expr::Int { value, .. } = **end {
                    self.first_of_rest(base, u16::try_from(value).map_or(0, i64::from));
                }
            }
            Expr::Range { .. } => {
                if let Some((start, count)) = self.fixed_range(at) {
                    self.access(base, start, IndexType::Usize, count);
                }
            }
            Expr::Cast(signed, _) if self.is_i32(signed) => {
                self.access(base, signed, IndexType::I32, 1);
            }
            _ => self.access(base, at, IndexType::Usize, 1),
        }
    }

    /// Takes `count` elements from the front of `rest`, which matters if that is `slice[at..]`.
    fn first_of_rest(&mut self, rest: &Expr, count: i64) {
        if let Expr::Index(slice, range) = rest
            && let Expr::Range {
                start: Some(at),
                end: None,
                ..
            } = &**range
        {
            self.access(slice, at, IndexType::Usize, count);
        }
    }

    /// The start and length of a range whose length is constant.
    fn fixed_range<'e>(&mut self, range: &'e Expr) -> Option<(&'e Expr, i64)> {
        let (start, end, false) = range.as_range()? else {
            return None;
        };
        let (first, last) = (self.sums.of(start)?, self.sums.of(end)?);
        (first.unknowns == last.unknowns).then_some((start, last.constant - first.constant))
    }

    fn is_i32(&self, expr: &Expr) -> bool {
        match (expr, expr.as_operation()) {
            (Expr::Variable(id), _) => {
                matches!(&self.variables[id.0 as usize].ty, Ty::Named(name, _) if name == "i32")
            }
            (_, Some((BinaryOp::Add | BinaryOp::Subtract, left, _))) => self.is_i32(left),
            _ => false,
        }
    }

    fn access(&mut self, slice: &Expr, index: &Expr, ty: IndexType, count: i64) {
        if self.is_interrupted || count < 1 {
            return;
        }
        let Some(Sum { unknowns, constant }) = self.sums.of(index) else {
            return;
        };
        // A constant index is for `lengths`.
        let Some(slice) = shared(slice).filter(|_| !unknowns.is_empty()) else {
            return;
        };
        let (start, end, checks) = (constant, constant + count, if count == 1 { 1 } else { 2 });
        let is_alike =
            |it: &&mut Window| it.unknowns == unknowns && it.ty == ty && it.slice == slice;
        match self.open.iter_mut().find(is_alike) {
            Some(window) if window.start <= start && end <= window.end => {}
            Some(window) => {
                (window.start, window.end) = (window.start.min(start), window.end.max(end));
                window.checks += checks;
            }
            None => {
                if self.open.len() == MOST_OPEN {
                    self.closed.push(self.open.remove(0));
                }
                self.open.push(Window {
                    slice,
                    ty,
                    unknowns,
                    statement: self.statement,
                    index: index.clone(),
                    origin: constant,
                    start,
                    end,
                    checks,
                });
            }
        }
    }

    fn interrupt(&mut self) {
        self.close(&|_| true);
        self.sums = Sums::default();
        self.is_interrupted = true;
    }

    fn close(&mut self, ends: &dyn Fn(&Window) -> bool) {
        (self.closed).extend(self.open.extract_if(.., |window| ends(window)));
    }
}

/// Whether this node may jump, branch, be seen from outside, or let a variable change.
fn interrupts(expr: &Expr) -> bool {
    match expr {
        Expr::Method(_, Receiver::Mutable, _) | Expr::Borrow { mutable: true, .. } => true,
        Expr::Call(call) | Expr::Method(_, _, call) => !call.pure,
        Expr::Macro(..) => true,
        _ => expr.is_jump() || expr.is_block_like(),
    }
}

/// The same slice, borrowed only for reading. `None` unless it is a variable's own, or a table.
fn shared(slice: &Expr) -> Option<Expr> {
    let inner = |inner: &Expr| shared(inner).map(Box::new);
    let for_reading = |call: &Call, arguments| Call {
        name: call.name.trim_end_matches("_mut").into(),
        type_arguments: call.type_arguments.clone(),
        arguments,
        ..*call
    };
    Some(match slice {
        Expr::Variable(_) | Expr::Path(_) => slice.clone(),
        Expr::Field(base, name) => Expr::Field(inner(base)?, name.clone()),
        Expr::Unary(UnaryOp::Deref, base) => Expr::Unary(UnaryOp::Deref, inner(base)?),
        Expr::Borrow { place, .. } => Expr::Borrow {
            mutable: false,
            place: inner(place)?,
        },
        Expr::Method(base, _, call) => match call.name.trim_end_matches("_mut") {
            "unwrap" | "as_deref" | "as_flattened" => {
                Expr::Method(inner(base)?, Receiver::Read, for_reading(call, Vec::new()))
            }
            _ => return None,
        },
        Expr::Call(call) if call.name.starts_with("bytemuck::cast_slice") => {
            Expr::Call(for_reading(call, vec![shared(call.arguments.first()?)?]))
        }
        _ => return None,
    })
}

//! How much memory a function requires behind one pointer, where its loops are simple enough to
//! tell: an abstract interpretation, whose ranges are linear in one argument.
//!
//! A check must not stop a call that is valid C. So it can ask only for what the function is
//! certain to reach, and it makes the call safe only if the function can reach no further.

mod statements;
mod sums;
mod values;

pub use sums::{Count, End};

use super::Effect;
use super::syntax::size_of;
use crate::clang::ast::{CType, FunctionRef, VariableRef};
use crate::cut::Dossier;
use crate::library::Term;
use crate::minic::Need;
use sums::{Range, Sum, Trend};

#[derive(Clone, Default)]
pub struct Requirement {
    /// The memory must go on to each of these.
    pub ends: Vec<End>,
    /// The body is proven to go no further.
    pub is_complete: bool,
    /// It is complete, or the manifest or the declaration gives a length.
    pub is_whole: bool,
    /// The number of bytes, if that rests on the declaration and not on the body.
    pub declared: Option<u64>,
    /// It must not be null, unless nothing is reached.
    pub is_followed: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Value {
    Number(Range),
    /// So many bytes after the pointer that is being measured.
    Pointer(Range),
    /// It may be that pointer, moved by anything.
    Stray,
    Other,
}

/// What is known in one function.
struct Frame {
    function: FunctionRef,
    variables: Vec<Value>,
    /// How many loops and `switch`es are around.
    loops: usize,
    /// The variables that the innermost `switch` assigns.
    switched: Vec<VariableRef>,
    gives_pointer: bool,
}

struct Walk<'a> {
    dossier: Dossier<'a>,
    parameters: &'a [CType],
    pointee: &'a CType,
    frame: Frame,
    /// Whether every call gets here, provided that `turning` is not 0.
    is_certain: bool,
    turning: Option<Count>,
    certain: Vec<End>,
    possible: Vec<End>,
    has_strayed: bool,
    is_tested: bool,
    /// Callees are walked anew for each call, until this runs out.
    calls_left: usize,
}

impl Requirement {
    pub(super) fn of(dossier: Dossier, function: FunctionRef, position: usize) -> Requirement {
        let parameters = &dossier.signature(function).parameters;
        let Some(pointee) = parameters.get(position).and_then(CType::element) else {
            return Requirement::default();
        };
        let argument = |(index, ty): (usize, &CType)| match ty {
            _ if index == position => Value::Pointer(Range::constant(0)),
            CType::Int(int)
                if int.bytes(dossier.ast.machine) <= dossier.ast.machine.pointer_bytes =>
            {
                Value::Number(match int.is_signed() {
                    true => Range::of(Count::Argument(index), None),
                    false => Range::of(Count::Size(index), Some(0)),
                })
            }
            _ => Value::Other,
        };
        let mut walk = Walk {
            dossier,
            parameters,
            pointee,
            frame: Frame::of(function, Vec::new()),
            is_certain: true,
            turning: None,
            certain: Vec::new(),
            possible: Vec::new(),
            has_strayed: false,
            is_tested: false,
            calls_left: 256,
        };
        walk.call(
            function,
            parameters.iter().enumerate().map(argument).collect(),
        );
        walk.finish(function, position)
    }

    pub fn needs(&self) -> Vec<Need> {
        let need = |end: &End| {
            let Sum {
                count,
                factor,
                constant,
            } = end.bytes;
            let bytes = constant.max(0) as u64;
            match count {
                None => Need::Bytes(bytes),
                Some(Count::Length) => Need::Terminator,
                Some(count @ (Count::Argument(position) | Count::Size(position))) => {
                    Need::Counted {
                        position,
                        ignores_negative: matches!(count, Count::Argument(_)),
                        each: factor as u64,
                        more: constant as i64,
                        least: if end.needs_a_turn { 0 } else { bytes },
                    }
                }
            }
        };
        let presence = self.is_followed.then_some(Need::Presence);
        self.ends.iter().map(need).chain(presence).collect()
    }
}

impl Frame {
    fn of(function: FunctionRef, variables: Vec<Value>) -> Frame {
        Frame {
            function,
            variables,
            loops: 0,
            switched: Vec::new(),
            gives_pointer: false,
        }
    }
}

fn include(ends: &mut Vec<End>, end: End) {
    if !ends.iter().any(|it| it.covers(end)) {
        ends.retain(|&it| !end.covers(it));
        ends.push(end);
    }
}

impl Walk<'_> {
    fn finish(self, function: FunctionRef, position: usize) -> Requirement {
        let dossier = self.dossier;
        let is_within = |ends: &[End]| {
            let is_covered = |&end: &End| ends.iter().any(|it| it.covers(end));
            !self.has_strayed && self.possible.iter().all(is_covered)
        };
        let is_text = self.certain.contains(&End::OF_TEXT);
        let may_lose_terminator =
            is_text && dossier.passed(function, position).may_be(Effect::WRITTEN);
        let mut requirement = Requirement {
            is_complete: is_within(&self.certain) && !may_lose_terminator,
            is_whole: false,
            is_followed: !self.is_tested,
            ends: self.certain.clone(),
            declared: None,
        };
        let stated = dossier
            .parameter(function, position)
            .and_then(|it| it.length());
        if requirement.is_complete || stated.is_some() {
            requirement.is_whole = true;
            return requirement;
        }
        let each = size_of(dossier.ast, self.pointee);
        let is_single = dossier.length(function, position) == Some(Term::Number(1))
            || each.is_some_and(|it| is_within(&[End::constant(it)]));
        let declared = dossier.function(function).parameters.get(position);
        let count = is_single
            .then_some(1)
            .or(declared.and_then(|it| it.declared_length));
        if let Some(bytes) = count.zip(each).map(|(count, each)| count * each) {
            // A body that may go further shows that the declaration is no limit.
            let is_beyond =
                |it: &End| !End::constant(bytes).covers(*it) && !self.certain.contains(it);
            if !self.possible.iter().any(is_beyond) {
                requirement.is_followed &= self.certain.iter().any(|it| it.bytes.count.is_none());
                (requirement.is_whole, requirement.declared) = (true, Some(bytes));
                include(&mut requirement.ends, End::constant(bytes));
            }
        }
        requirement
    }

    /// The value is used in a way that is not understood.
    fn give_up_on(&mut self, value: Value) {
        self.has_strayed |= matches!(value, Value::Pointer(_) | Value::Stray);
    }

    /// So many bytes are read or written at a pointer.
    fn access(&mut self, pointer: Value, bytes: Option<Range>) {
        let Value::Pointer(start) = pointer else {
            return self.give_up_on(pointer);
        };
        let is_inside = |it: &Range| it.lowest.is_some_and(|lowest| lowest >= 0);
        let end = bytes.filter(|it| is_inside(it) && is_inside(&start));
        let Some(Range { highest, trend, .. }) = end.and_then(|bytes| start.add(1, bytes)) else {
            return self.give_up_on(pointer);
        };
        let needs_a_turn = self
            .turning
            .is_some_and(|it| highest.count.is_none_or(|own| own == it));
        let mut end = End {
            bytes: highest,
            needs_a_turn,
        };
        if needs_a_turn {
            end.bytes.count = self.turning;
        }
        // Of a string, only the terminator can be looked for.
        let can_check = end.bytes.count != Some(Count::Length) || end == End::OF_TEXT;
        let is_sure = self.is_certain && needs_a_turn == self.turning.is_some();
        if is_sure && can_check && trend != Trend::Mixed {
            include(&mut self.certain, end);
        }
        include(&mut self.possible, end);
    }

    /// Walks what may or may not run.
    fn perhaps(&mut self, walk: impl FnOnce(&mut Self)) {
        let (before, turning) = (self.frame.variables.clone(), self.turning);
        let was_certain = std::mem::take(&mut self.is_certain);
        walk(self);
        (self.is_certain, self.turning) = (was_certain, turning);
        for (now, before) in self.frame.variables.iter_mut().zip(before) {
            if *now != before {
                *now = if before.blurred() == Value::Stray {
                    Value::Stray
                } else {
                    now.blurred()
                };
            }
        }
    }

    fn blur(&mut self, variables: &[VariableRef]) {
        for &variable in variables {
            self.frame.variables[variable] = self.frame.variables[variable].blurred();
        }
    }
}

impl Value {
    fn blurred(self) -> Value {
        match self {
            Value::Pointer(_) | Value::Stray => Value::Stray,
            Value::Number(_) | Value::Other => Value::Other,
        }
    }

    fn number(self) -> Option<Range> {
        match self {
            Value::Number(range) => Some(range),
            _ => None,
        }
    }
}

//! Follows pointers between functions, to find those that pass where a C compiler loses sight of them.
//!
//! This is a taint analysis over copies between locals. It models what C's optimiser can know, not
//! what the program does, so a more exact analysis would drop wipes that C keeps.

use super::sight::Sight;
use super::stores::{self, AccessPath};
use crate::fixpoint::{Edge, spread};
use crate::minic::*;

/// Facts about what each local points at, or about the local itself if it is not a pointer. They
/// ignore the order of statements.
pub struct Visibility {
    nodes: LocalNumbers,
    from_outside: Vec<bool>,
    handed_out: Vec<bool>,
    used: Vec<bool>,
    cleared: Vec<bool>,
    /// For each function, whether one of its own statements clears.
    clears: Vec<bool>,
}

impl Visibility {
    pub fn of(program: &Program, sights: &[Sight]) -> Self {
        let nodes = LocalNumbers::of(program);
        let count = nodes.count();
        let mut visibility = Self {
            nodes,
            from_outside: vec![false; count],
            handed_out: vec![false; count],
            used: vec![false; count],
            cleared: vec![false; count],
            clears: vec![false; program.functions.len()],
        };
        let mut copies = Vec::new();
        for id in program.function_ids() {
            visibility.read(program, id, sights[id.index()], &mut copies);
        }
        spread(&mut visibility.from_outside, &copies);
        let back = |it: &Edge<()>| Edge::unlabelled(it.to, it.from);
        let copies: Vec<_> = copies.iter().map(back).collect();
        spread(&mut visibility.handed_out, &copies);
        spread(&mut visibility.used, &copies);
        spread(&mut visibility.cleared, &copies);
        visibility
    }

    /// Whether the compiler cannot know that the memory is about to die.
    pub fn is_from_outside(&self, function: FunctionId, memory: &AccessPath) -> bool {
        memory.is_behind_stored_pointer()
            || self.from_outside[self.nodes.number(function, memory.local)]
    }

    /// By itself, or through a callee.
    pub fn clears_anything(&self, function: FunctionId) -> bool {
        self.clears[function.index()] || self.cleared[self.nodes.range(function)].contains(&true)
    }

    /// Whether it is cleared, and by itself that would not be kept.
    pub fn is_cleared_in_sight(&self, function: FunctionId, memory: &AccessPath) -> bool {
        self.cleared[self.nodes.number(function, memory.local)]
            && !self.is_from_outside(function, memory)
    }

    /// Whether the compiler has to assume that the callee reads through a parameter, although it
    /// only ignores it or frees it.
    pub fn only_seems_to_read(&self, callee: FunctionId, parameter: LocalId) -> bool {
        let node = self.nodes.number(callee, parameter);
        self.handed_out[node] && !self.used[node]
    }

    fn read(
        &mut self,
        program: &Program,
        id: FunctionId,
        sight: Sight,
        copies: &mut Vec<Edge<()>>,
    ) {
        let (function, first) = (program.function(id), self.nodes.range(id).start);
        if sight == Sight::OnlyDeclaration {
            let parameters = first..first + function.parameter_count;
            self.from_outside[parameters.clone()].fill(true);
            self.handed_out[parameters].fill(true);
        }
        // Whatever has the address of a pointer may point it anywhere.
        for (index, is_addressed) in function.addressed_locals().into_iter().enumerate() {
            self.from_outside[first + index] |=
                is_addressed && function.locals[index].ty.is_pointer();
        }
        let own_node = |memory: Option<AccessPath>| {
            let memory = memory.filter(|it| !it.is_behind_stored_pointer());
            memory.map(|it| first + it.local.index())
        };
        let (mut assigned, mut used) = (Vec::new(), Vec::new());
        let mut assign = |to: usize, pointer: &Expr| match &pointer.without_casts().kind {
            // A result may point into any argument.
            ExprKind::Call(_, arguments) => {
                let pointers = arguments.iter().filter(|it| it.ty.is_pointer());
                assigned.extend(pointers.map(|it| (to, AccessPath::behind(it))));
            }
            _ => assigned.push((to, AccessPath::behind(pointer))),
        };
        walk_statements(&function.body, &mut |stmt| {
            match (local_assignment(stmt), &stmt.kind) {
                (Some((local, value)), _) if value.ty.is_pointer() => {
                    assign(first + local.index(), value)
                }
                (None, StmtKind::Assign(place, value)) => {
                    used.push(AccessPath::of(place));
                    used.extend(value.ty.is_pointer().then(|| AccessPath::behind(value)));
                }
                _ => {}
            }
            for clearing in stores::clearings(program, function, stmt) {
                self.clears[id.index()] = true;
                if let Some(node) = own_node(Some(clearing.memory)) {
                    self.cleared[node] = true;
                }
            }
            stmt.expressions(&mut |whole| {
                whole.walk(&mut |part| match &part.kind {
                    ExprKind::Call(callee, arguments) => {
                        for (index, argument) in arguments.iter().enumerate() {
                            if argument.ty.is_pointer() {
                                assign(self.nodes.range(*callee).start + index, argument);
                            }
                        }
                    }
                    ExprKind::Read(place) if whole_local(place).is_none() => {
                        used.push(AccessPath::of(place))
                    }
                    ExprKind::Memory(MemoryOp::Free | MemoryOp::Observe, _) => {}
                    ExprKind::Memory(_, operands) | ExprKind::Aggregate(operands) => {
                        let pointers = operands.iter().filter(|it| it.ty.is_pointer());
                        used.extend(pointers.map(AccessPath::behind));
                    }
                    _ => {}
                })
            });
        });
        for (to, memory) in assigned {
            self.from_outside[to] |= memory
                .as_ref()
                .is_some_and(AccessPath::is_behind_stored_pointer);
            copies.extend(own_node(memory).map(|from| Edge::unlabelled(from, to)));
        }
        for memory in used.into_iter().flatten() {
            self.used[first + memory.local.index()] = true;
        }
    }
}

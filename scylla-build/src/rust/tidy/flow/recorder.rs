//! Walks a function in the order of its evaluation, and records its `FlowGraph`.

use super::{Action, BasicBlock, Event, FlowGraph, Position, Scope, Store};
use crate::rust::tidy::effects::outlasts_its_value;
use crate::rust::tidy::scalars::is_scalar;
use crate::rust::tidy::types::{Route, Types};
use crate::rust::tree::{BinaryOp, Block, Expr, Label, Receiver, Stmt, Ty, UnaryOp, VarId};

const READ: Action = Action::Use {
    mutates: false,
    lends: false,
};
const UPDATE: Action = Action::Use {
    mutates: true,
    lends: false,
};

impl FlowGraph {
    pub fn of(body: &mut Block, types: &Types) -> FlowGraph {
        FlowGraph::with_mentions(body, types).0
    }

    /// Also lends out the mention in the tree that each event stands for. An entry has none.
    pub fn with_mentions<'a>(
        body: &'a mut Block,
        types: &Types,
    ) -> (FlowGraph, Vec<Option<&'a mut VarId>>) {
        let mut recorder = Recorder {
            types,
            flow: FlowGraph {
                events: Vec::new(),
                by_variable: vec![Vec::new(); types.variable_count()],
                scopes: Vec::new(),
                stores: Vec::new(),
                basic_blocks: Vec::new(),
            },
            position: Position {
                scope: 0,
                statement: 0,
            },
            loops: 0,
            owner: None,
            targets: Vec::new(),
            mentions: Vec::new(),
        };
        recorder.start_basic_block(Vec::new());
        for index in 0..types.variable_count() {
            recorder.add_event(VarId(index as u32), Action::Entry, None);
        }
        recorder.block(body);
        (recorder.flow, recorder.mentions)
    }
}

/// A loop or labelled block, and the basic blocks that jump to its ends.
struct JumpTarget<'a> {
    label: &'a Label,
    breaks: Vec<usize>,
    continues: Vec<usize>,
}

struct Recorder<'a, 't> {
    types: &'t Types<'t>,
    flow: FlowGraph,
    position: Position,
    loops: usize,
    owner: Option<usize>,
    targets: Vec<JumpTarget<'a>>,
    mentions: Vec<Option<&'a mut VarId>>,
}

impl<'a> Recorder<'a, '_> {
    /// The basic block that is being recorded.
    fn current(&self) -> usize {
        self.flow.basic_blocks.len() - 1
    }

    fn start_basic_block(&mut self, predecessors: Vec<usize>) {
        self.flow.basic_blocks.push(BasicBlock {
            first_event: self.flow.events.len(),
            predecessors,
        });
    }

    fn record(&mut self, mention: &'a mut VarId, action: Action) {
        self.add_event(*mention, action, Some(mention));
    }

    fn add_event(&mut self, variable: VarId, action: Action, mention: Option<&'a mut VarId>) {
        self.mentions.push(mention);
        self.flow.by_variable[variable.0 as usize].push(self.flow.events.len());
        self.flow.events.push(Event {
            variable,
            action,
            position: self.position,
            owner: self.owner,
            basic_block: self.current(),
        });
    }

    fn block(&mut self, block: &'a mut Block) {
        let (outer, scope) = (self.position, self.flow.scopes.len());
        let depth = self
            .flow
            .scopes
            .get(outer.scope)
            .map(|outer| outer.depth + 1);
        self.flow.scopes.push(Scope {
            parent: depth.map(|_| outer),
            depth: depth.unwrap_or(0),
            in_loop: self.loops > 0,
            starts: Vec::new(),
            end: 0,
        });
        for statement in &mut block.statements {
            self.start_statement(scope);
            self.statement(statement);
        }
        self.start_statement(scope);
        block.tail.iter_mut().for_each(|tail| self.expr(tail));
        self.flow.scopes[scope].end = self.flow.events.len();
        self.position = outer;
    }

    fn start_statement(&mut self, scope: usize) {
        let starts = &mut self.flow.scopes[scope].starts;
        let statement = starts.len();
        starts.push(self.flow.events.len());
        self.position = Position { scope, statement };
    }

    fn statement(&mut self, statement: &'a mut Stmt) {
        match statement {
            Stmt::Assign(place @ Expr::Variable(_), value) => {
                self.assignment(place, value, Action::Assign);
            }
            Stmt::Assign(place, value) | Stmt::CompoundAssign(_, place, value) => {
                self.assignment(place, value, UPDATE);
            }
            Stmt::Let {
                variable, value, ..
            } => match value {
                Some(value) => {
                    self.expr(value);
                    self.record(variable, Action::Bind);
                }
                None => self.record(variable, Action::Declare),
            },
            Stmt::LetTuple(variables, value) => {
                self.expr(value);
                for variable in variables {
                    self.record(variable, Action::Bind);
                }
            }
            _ => statement.operands_mut(&mut |operand| self.expr(operand)),
        }
    }

    /// `action` is what happens to the variable, if the place is a part of the variable itself.
    fn assignment(&mut self, place: &'a mut Expr, value: &'a mut Expr, action: Action) {
        let Some((_, Route::Direct)) = self.types.route(place) else {
            self.expr(value);
            return self.place(place, true, false);
        };
        let (store, first) = (self.flow.stores.len(), self.flow.events.len());
        let operands = first..first;
        self.flow.stores.push(Store { operands });
        self.owner = Some(store);
        self.expr(value);
        let root = self.indices(place);
        self.flow.stores[store].operands.end = self.flow.events.len();
        self.record(root, action);
        self.owner = None;
    }

    /// Evaluates the indices of a place that is rooted in a variable, and gives that variable.
    fn indices(&mut self, place: &'a mut Expr) -> &'a mut VarId {
        match place {
            Expr::Variable(root) => root,
            Expr::Field(base, _) | Expr::Unary(UnaryOp::Deref, base) => self.indices(base),
            Expr::Index(base, index) => {
                let root = self.indices(base);
                self.expr(index);
                root
            }
            _ => unreachable!("only these have a route"),
        }
    }

    /// A place is accessed only once its indices are known.
    fn place(&mut self, place: &'a mut Expr, mutates: bool, lends: bool) {
        let Some((_, route)) = self.types.route(place) else {
            return match place {
                Expr::Field(..) | Expr::Index(..) | Expr::Unary(UnaryOp::Deref, _) => {
                    place.operands_mut(&mut |operand| self.expr(operand));
                }
                _ => self.expr(place),
            };
        };
        let root = self.indices(place);
        match route {
            Route::Reference => self.record(root, READ),
            _ => self.record(root, Action::Use { mutates, lends }),
        }
    }

    fn receiver(&mut self, receiver: &'a mut Expr, mode: Receiver) {
        let mutates = mode == Receiver::Mutable;
        let Some((_, route)) = self.types.route(receiver) else {
            return self.expr(receiver);
        };
        match self.types.of(receiver) {
            Some(Ty::Reference { .. }) if route != Route::Overloaded => self.expr(receiver),
            ty => {
                let lends = mutates || !ty.is_some_and(is_scalar);
                self.place(receiver, mutates, lends);
            }
        }
    }

    fn expr(&mut self, expr: &'a mut Expr) {
        let owner = self.owner;
        self.owner = owner.filter(|_| !outlasts_its_value(expr));
        self.evaluate(expr);
        self.owner = owner;
    }

    fn evaluate(&mut self, expr: &'a mut Expr) {
        match expr {
            Expr::Variable(variable) => self.record(variable, READ),
            Expr::Binding(variable) => self.record(variable, Action::Bind),
            Expr::Field(..) | Expr::Index(..) => self.place(expr, false, false),
            Expr::Borrow { mutable, place } => self.place(place, *mutable, true),
            Expr::Method(receiver, mode, call) => {
                self.receiver(receiver, *mode);
                call.arguments
                    .iter_mut()
                    .for_each(|argument| self.expr(argument));
            }
            Expr::Binary(operator @ (BinaryOp::And | BinaryOp::Or), left, right) => {
                let (mut evaluated, mut skipped) = self.condition(left);
                if *operator == BinaryOp::Or {
                    (evaluated, skipped) = (skipped, evaluated);
                }
                self.start_basic_block(evaluated);
                self.expr(right);
                self.join(skipped);
            }
            Expr::If(condition, then, otherwise) => {
                let (when_true, when_false) = self.condition(condition);
                self.start_basic_block(when_true);
                self.block(then);
                let after_then = self.current();
                self.start_basic_block(when_false);
                otherwise.iter_mut().for_each(|block| self.block(block));
                self.join(vec![after_then]);
            }
            Expr::Match(scrutinee, arms) => {
                self.expr(scrutinee);
                let fork = self.current();
                let mut ends = Vec::new();
                for arm in arms {
                    self.start_basic_block(vec![fork]);
                    arm.patterns
                        .iter_mut()
                        .for_each(|pattern| self.expr(pattern));
                    self.block(&mut arm.body);
                    ends.push(self.current());
                }
                self.start_basic_block(ends);
            }
            Expr::Block(label, body) => {
                let target = self.labelled(label, |recorder| recorder.block(body));
                self.join(target.breaks);
            }
            Expr::Unsafe(body) => self.block(body),
            Expr::Loop(label, body) => self.repeat(label, body, |_| Vec::new()),
            Expr::While(label, condition, body) => self.repeat(label, body, |recorder| {
                let (when_true, when_false) = recorder.condition(condition);
                recorder.start_basic_block(when_true);
                when_false
            }),
            Expr::For(label, counter, range, body) => {
                self.expr(range);
                self.repeat(label, body, |recorder| {
                    let head = recorder.current();
                    recorder.start_basic_block(vec![head]);
                    recorder.record(counter, Action::Bind);
                    vec![head]
                });
            }
            // The callee may run it any number of times.
            Expr::Closure(patterns, body) => self.repeat(&None, body, |recorder| {
                let head = recorder.current();
                recorder.start_basic_block(vec![head]);
                patterns
                    .iter_mut()
                    .for_each(|pattern| recorder.expr(pattern));
                vec![head]
            }),
            Expr::Break(label) => self.jump(label, |target| &mut target.breaks),
            Expr::Continue(label) => self.jump(label, |target| &mut target.continues),
            _ => {
                let leaves = matches!(expr, Expr::Return(_)) || expr.stops();
                expr.operands_mut(&mut |operand| self.expr(operand));
                if leaves {
                    self.start_basic_block(Vec::new());
                }
            }
        }
    }

    fn jump(&mut self, label: &Label, end: for<'t> fn(&'t mut JumpTarget) -> &'t mut Vec<usize>) {
        let basic_block = self.current();
        if let Some(target) = self.targets.iter_mut().rfind(|it| it.label == label) {
            end(target).push(basic_block);
        }
        self.start_basic_block(Vec::new());
    }

    /// Starts a basic block that follows the current one and the others.
    fn join(&mut self, mut others: Vec<usize>) {
        others.push(self.current());
        self.start_basic_block(others);
    }

    /// Returns the basic blocks that end with the condition true, and those that end with it false.
    fn condition(&mut self, condition: &'a mut Expr) -> (Vec<usize>, Vec<usize>) {
        match condition {
            Expr::Binary(BinaryOp::And, left, right) => {
                let (first_true, mut when_false) = self.condition(left);
                self.start_basic_block(first_true);
                let (when_true, second_false) = self.condition(right);
                when_false.extend(second_false);
                (when_true, when_false)
            }
            Expr::Binary(BinaryOp::Or, left, right) => {
                let (mut when_true, first_false) = self.condition(left);
                self.start_basic_block(first_false);
                let (second_true, when_false) = self.condition(right);
                when_true.extend(second_true);
                (when_true, when_false)
            }
            Expr::Unary(UnaryOp::Not, operand) => {
                let (when_true, when_false) = self.condition(operand);
                (when_false, when_true)
            }
            _ => {
                self.expr(condition);
                (vec![self.current()], vec![self.current()])
            }
        }
    }

    fn labelled(&mut self, label: &'a Label, inside: impl FnOnce(&mut Self)) -> JumpTarget<'a> {
        let depth = self.targets.len();
        self.targets.push(JumpTarget {
            label,
            breaks: Vec::new(),
            continues: Vec::new(),
        });
        inside(self);
        self.targets.swap_remove(depth)
    }

    /// `test` records what starts each round, and returns the basic blocks that leave the loop
    /// there.
    fn repeat(
        &mut self,
        label: &'a Label,
        body: &'a mut Block,
        test: impl FnOnce(&mut Self) -> Vec<usize>,
    ) {
        self.join(Vec::new());
        let head = self.current();
        let mut exits = Vec::new();
        self.loops += 1;
        let mut target = self.labelled(label, |recorder| {
            exits = test(recorder);
            recorder.block(body);
        });
        self.loops -= 1;
        target.continues.push(self.current());
        self.flow.basic_blocks[head]
            .predecessors
            .extend(target.continues);
        exits.extend(target.breaks);
        self.start_basic_block(exits);
    }
}

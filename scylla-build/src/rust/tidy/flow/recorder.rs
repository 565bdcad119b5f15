//! Walks a function in the order of its evaluation, and records its `Flow`.

use super::{Access, Event, Flow, Position, Run, Scope, Store};
use crate::rust::tidy::effects::outlasts_its_value;
use crate::rust::tidy::scalars::is_scalar;
use crate::rust::tidy::types::{Route, Types};
use crate::rust::tree::{
    BinaryOp, Block, Expr, Function, Label, Receiver, Stmt, Ty, UnaryOp, VarId,
};

const READ: Access = Access::Use {
    mutates: false,
    lends: false,
};

impl Flow {
    pub fn of(function: &Function, types: &Types) -> Flow {
        let mut recorder = Recorder {
            types,
            flow: Flow {
                events: Vec::new(),
                by_variable: vec![Vec::new(); function.variables.len()],
                scopes: Vec::new(),
                stores: Vec::new(),
                runs: Vec::new(),
            },
            position: Position {
                scope: 0,
                statement: 0,
            },
            loops: 0,
            owner: None,
            targets: Vec::new(),
        };
        recorder.start_run(Vec::new());
        for index in 0..function.variables.len() {
            recorder.record(&VarId(index as u32), Access::Entry);
        }
        recorder.block(&function.body);
        recorder.flow
    }
}

/// A loop or labelled block, and the runs that jump to its ends.
struct Target<'a> {
    label: &'a Label,
    breaks: Vec<usize>,
    continues: Vec<usize>,
}

struct Recorder<'a> {
    types: &'a Types<'a>,
    flow: Flow,
    position: Position,
    loops: usize,
    owner: Option<usize>,
    targets: Vec<Target<'a>>,
}

impl<'a> Recorder<'a> {
    fn run(&self) -> usize {
        self.flow.runs.len() - 1
    }

    fn start_run(&mut self, predecessors: Vec<usize>) {
        self.flow.runs.push(Run {
            first_event: self.flow.events.len(),
            predecessors,
        });
    }

    fn record(&mut self, variable: &VarId, access: Access) {
        self.flow.by_variable[variable.0 as usize].push(self.flow.events.len());
        self.flow.events.push(Event {
            variable: *variable,
            access,
            site: variable,
            position: self.position,
            owner: self.owner,
            run: self.run(),
        });
    }

    fn block(&mut self, block: &'a Block) {
        let (outer, scope) = (self.position, self.flow.scopes.len());
        let depth = self
            .flow
            .scopes
            .get(outer.scope)
            .map(|outer| outer.depth + 1);
        self.flow.scopes.push(Scope {
            block,
            parent: depth.map(|_| outer),
            depth: depth.unwrap_or(0),
            in_loop: self.loops > 0,
            starts: Vec::new(),
            end: 0,
        });
        for statement in 0..=block.statements.len() {
            self.position = Position { scope, statement };
            self.flow.scopes[scope].starts.push(self.flow.events.len());
            match (block.statements.get(statement), &block.tail) {
                (Some(statement), _) => self.statement(statement),
                (None, Some(tail)) => self.expr(tail),
                (None, None) => {}
            }
        }
        self.flow.scopes[scope].end = self.flow.events.len();
        self.position = outer;
    }

    fn statement(&mut self, statement: &'a Stmt) {
        if let Stmt::Assign(place, value) | Stmt::CompoundAssign(_, place, value) = statement {
            return self.assignment(statement, place, value);
        }
        statement.operands(&mut |operand| self.expr(operand));
        match statement {
            Stmt::Let {
                variable, value, ..
            } => match value {
                Some(_) => self.record(variable, Access::Bind),
                None => self.record(variable, Access::Declare),
            },
            Stmt::LetTuple(variables, _) => {
                for variable in variables {
                    self.record(variable, Access::Bind);
                }
            }
            _ => {}
        }
    }

    fn assignment(&mut self, statement: &Stmt, place: &'a Expr, value: &'a Expr) {
        let Some((root, Route::Direct)) = self.types.route(place) else {
            self.expr(value);
            return self.place(place, true, false);
        };
        let (store, first) = (self.flow.stores.len(), self.flow.events.len());
        let operands = first..first;
        self.flow.stores.push(Store {
            statement,
            operands,
        });
        self.owner = Some(store);
        self.expr(value);
        self.indices(place);
        self.flow.stores[store].operands.end = self.flow.events.len();
        let access = match statement {
            Stmt::Assign(Expr::Variable(_), _) => Access::Assign,
            _ => Access::Use {
                mutates: true,
                lends: false,
            },
        };
        self.record(root, access);
        self.owner = None;
    }

    fn indices(&mut self, place: &'a Expr) {
        match place {
            Expr::Field(base, _) | Expr::Unary(UnaryOp::Deref, base) => self.indices(base),
            Expr::Index(base, index) => {
                self.indices(base);
                self.expr(index);
            }
            _ => {}
        }
    }

    /// A place is accessed only once its indices are known.
    fn place(&mut self, place: &'a Expr, mutates: bool, lends: bool) {
        let Some((root, route)) = self.types.route(place) else {
            return match place {
                Expr::Field(..) | Expr::Index(..) | Expr::Unary(UnaryOp::Deref, _) => {
                    place.operands(&mut |operand| self.expr(operand));
                }
                _ => self.expr(place),
            };
        };
        self.indices(place);
        match route {
            Route::Reference => self.record(root, READ),
            _ => self.record(root, Access::Use { mutates, lends }),
        }
    }

    fn receiver(&mut self, receiver: &'a Expr, mode: Receiver) {
        let mutates = mode == Receiver::Mutable;
        let Some((_, route)) = self.types.route(receiver) else {
            return self.expr(receiver);
        };
        match self.types.of(receiver) {
            Some(Ty::Reference { .. }) if route != Route::Overloaded => self.expr(receiver),
            ty => self.place(receiver, mutates, mutates || !ty.is_some_and(is_scalar)),
        }
    }

    fn expr(&mut self, expr: &'a Expr) {
        let owner = self.owner;
        self.owner = owner.filter(|_| !outlasts_its_value(expr));
        self.evaluate(expr);
        self.owner = owner;
    }

    fn evaluate(&mut self, expr: &'a Expr) {
        match expr {
            Expr::Variable(variable) => self.record(variable, READ),
            Expr::Binding(variable) => self.record(variable, Access::Bind),
            Expr::Field(..) | Expr::Index(..) => self.place(expr, false, false),
            Expr::Borrow { mutable, place } => self.place(place, *mutable, true),
            Expr::Method(receiver, mode, call) => {
                self.receiver(receiver, *mode);
                call.arguments
                    .iter()
                    .for_each(|argument| self.expr(argument));
            }
            Expr::Binary(operator @ (BinaryOp::And | BinaryOp::Or), left, right) => {
                let (mut evaluated, mut skipped) = self.condition(left);
                if *operator == BinaryOp::Or {
                    (evaluated, skipped) = (skipped, evaluated);
                }
                self.start_run(evaluated);
                self.expr(right);
                self.join(skipped);
            }
            Expr::If(condition, then, otherwise) => {
                let (when_true, when_false) = self.condition(condition);
                self.start_run(when_true);
                self.block(then);
                let after_then = self.run();
                self.start_run(when_false);
                otherwise.iter().for_each(|block| self.block(block));
                self.join(vec![after_then]);
            }
            Expr::Match(scrutinee, arms) => {
                self.expr(scrutinee);
                let fork = self.run();
                let mut ends = Vec::new();
                for arm in arms {
                    self.start_run(vec![fork]);
                    arm.patterns.iter().for_each(|pattern| self.expr(pattern));
                    self.block(&arm.body);
                    ends.push(self.run());
                }
                self.start_run(ends);
            }
            Expr::Block(label, body) => {
                let target = self.labelled(label, |recorder| recorder.block(body));
                self.join(target.breaks);
            }
            Expr::Loop(label, body) => self.repeat(label, body, |_| Vec::new()),
            Expr::While(label, condition, body) => self.repeat(label, body, |recorder| {
                let (when_true, when_false) = recorder.condition(condition);
                recorder.start_run(when_true);
                when_false
            }),
            Expr::For(label, counter, range, body) => {
                self.expr(range);
                self.repeat(label, body, |recorder| {
                    let head = recorder.run();
                    recorder.start_run(vec![head]);
                    recorder.record(counter, Access::Bind);
                    vec![head]
                });
            }
            // The callee may run it any number of times.
            Expr::Closure(patterns, body) => self.repeat(&None, body, |recorder| {
                let head = recorder.run();
                recorder.start_run(vec![head]);
                patterns.iter().for_each(|pattern| recorder.expr(pattern));
                vec![head]
            }),
            Expr::Break(label) | Expr::Continue(label) => {
                let run = self.run();
                if let Some(target) = self.targets.iter_mut().rfind(|t| t.label == label) {
                    match expr {
                        Expr::Break(_) => target.breaks.push(run),
                        _ => target.continues.push(run),
                    }
                }
                self.start_run(Vec::new());
            }
            _ => {
                expr.operands(&mut |operand| self.expr(operand));
                if matches!(expr, Expr::Return(_)) || expr.stops() {
                    self.start_run(Vec::new());
                }
            }
        }
    }

    /// Starts a run that follows the current one and the others.
    fn join(&mut self, mut others: Vec<usize>) {
        others.push(self.run());
        self.start_run(others);
    }

    /// Returns the runs that end with the condition true, and those that end with it false.
    fn condition(&mut self, condition: &'a Expr) -> (Vec<usize>, Vec<usize>) {
        match condition {
            Expr::Binary(BinaryOp::And, left, right) => {
                let (first_true, mut when_false) = self.condition(left);
                self.start_run(first_true);
                let (when_true, second_false) = self.condition(right);
                when_false.extend(second_false);
                (when_true, when_false)
            }
            Expr::Binary(BinaryOp::Or, left, right) => {
                let (mut when_true, first_false) = self.condition(left);
                self.start_run(first_false);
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
                (vec![self.run()], vec![self.run()])
            }
        }
    }

    fn labelled(&mut self, label: &'a Label, inside: impl FnOnce(&mut Self)) -> Target<'a> {
        let depth = self.targets.len();
        self.targets.push(Target {
            label,
            breaks: Vec::new(),
            continues: Vec::new(),
        });
        inside(self);
        self.targets.swap_remove(depth)
    }

    /// `test` records what starts each round, and returns the runs that leave the loop there.
    fn repeat(
        &mut self,
        label: &'a Label,
        body: &'a Block,
        test: impl FnOnce(&mut Self) -> Vec<usize>,
    ) {
        self.join(Vec::new());
        let head = self.run();
        let mut exits = Vec::new();
        self.loops += 1;
        let mut target = self.labelled(label, |recorder| {
            exits = test(recorder);
            recorder.block(body);
        });
        self.loops -= 1;
        target.continues.push(self.run());
        self.flow.runs[head].predecessors.extend(target.continues);
        exits.extend(target.breaks);
        self.start_run(exits);
    }
}

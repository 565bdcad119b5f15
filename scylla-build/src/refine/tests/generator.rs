//! Random programs in the shapes that lowering gives C's loops and side effects.

use super::expressions::*;
use crate::minic::build::{expr, plain_cast, read_local};
use crate::minic::*;
use crate::source::Span;

pub const PARAMETERS: usize = 3;
const CONSTANTS: [i128; 3] = [1, 4, 9];

type Variable = (LocalId, IntType);

pub fn program(seed: u64, span: Span) -> Program {
    let mut random = Random(seed);
    let machine = Machine {
        signed_overflow_wraps: false,
        pointer_bytes: random.pick(&[8, 8, 4]),
        big_endian: false,
    };
    let item = |name: &str, public| Item {
        name: name.to_owned(),
        module: ModuleId(0),
        span,
        comment: Vec::new(),
        crossing: None,
        public,
    };
    let mut functions: Vec<Function> = Vec::new();
    for (name, public) in [("helper", false), ("run", true)] {
        let generator = Generator {
            make: Expressions {
                random: Random(random.next()),
                machine,
                span,
                constant_count: CONSTANTS.len(),
                visible: Vec::new(),
                counters: Vec::new(),
                cursor: LocalId(0),
            },
            function: Function {
                item: item(name, public),
                locals: Vec::new(),
                parameter_count: PARAMETERS,
                result: ELEMENT,
                inline: Inline::Unspecified,
                body: Vec::new(),
            },
            callee: functions.first().map(|helper| helper.parameters().to_vec()),
            exits: Vec::new(),
            labels: 0,
        };
        functions.push(generator.finish(if public { 6 } else { 2 }));
    }
    let table_type = Type::Array(ELEMENT.into(), TABLE_LENGTH);
    let constant = |value| Constant {
        item: item("CONSTANT", false),
        ty: INT,
        value: Literal::Int(value, Notation::Decimal),
    };
    Program {
        machine,
        c_library: CLibrary::default(),
        modules: vec![Module {
            file_name: "random.c".to_owned(),
            comment: Vec::new(),
        }],
        records: Vec::new(),
        constants: CONSTANTS.map(constant).into(),
        globals: vec![Global {
            item: item("table", true),
            ty: table_type.clone(),
            declared_const: false,
            value: expr(ExprKind::Zero, table_type, span),
            exposure: Default::default(),
        }],
        functions,
        strings: Vec::new(),
        aliases: Vec::new(),
        macros: Vec::new(),
        externals: Default::default(),
        sees_heap_alignment: false,
        wording: Default::default(),
    }
}

struct Generator {
    make: Expressions,
    function: Function,
    callee: Option<Vec<Local>>,
    /// The jumps that can be made from here.
    exits: Vec<StmtKind>,
    labels: u32,
}

impl Generator {
    fn finish(mut self, length: usize) -> Function {
        for _ in 0..PARAMETERS + 3 {
            let variable = self.new_variable("v");
            self.make.visible.push(variable);
        }
        let (pointer, span) = (Type::pointer_to(ELEMENT), self.make.span);
        self.make.cursor = self.function.add_local("p", pointer.clone(), span);
        let middle = Box::new(self.make.table_element(self.make.int(16)));
        let start = expr(ExprKind::AddressOf(middle), pointer, span);
        let mut body = vec![self.set(self.make.cursor, start)];
        for _ in 0..length {
            self.statement(2, &mut body);
        }
        let result = plain_cast(self.make.value(2), ELEMENT);
        body.push(self.stmt(StmtKind::Return(Some(result))));
        self.function.body = body;
        self.function
    }

    fn random(&mut self) -> &mut Random {
        &mut self.make.random
    }

    fn new_variable(&mut self, name: &str) -> Variable {
        let ty = self.random().int_type();
        (
            self.function.add_local(name, Type::Int(ty), self.make.span),
            ty,
        )
    }

    fn temporary(&mut self, value: Expr, out: &mut Block) -> Expr {
        let (ty, span) = (value.ty.clone(), self.make.span);
        let local = self.function.add_local("old", ty.clone(), span);
        out.push(self.set(local, value));
        read_local(local, ty, span)
    }

    fn label(&mut self) -> Label {
        self.labels += 1;
        Label(self.labels - 1)
    }

    fn stmt(&self, kind: StmtKind) -> Stmt {
        let span = self.make.span;
        Stmt::new(kind, span)
    }

    fn set(&self, local: LocalId, value: Expr) -> Stmt {
        let (ty, span) = (self.function.local(local).ty.clone(), self.make.span);
        let value = plain_cast(value, ty.clone());
        let kind = PlaceKind::Local(local);
        self.stmt(StmtKind::Assign(Place::new(kind, ty, span), value))
    }

    fn store(&self, place: Place, value: Expr) -> Stmt {
        self.stmt(StmtKind::Assign(place, plain_cast(value, ELEMENT)))
    }

    fn step(&self, counter: Variable, amount: i128) -> Stmt {
        let op = match amount < 0 {
            true => BinaryOp::Subtract(Overflow::Wraps),
            false => BinaryOp::Add(Overflow::Wraps),
        };
        let amount = self.make.int(amount.abs());
        self.set(
            counter.0,
            self.make.operate(op, self.make.read(counter), amount),
        )
    }

    fn block(&mut self, depth: u32) -> Block {
        let mut block = Vec::new();
        for _ in 0..self.random().below(3) + 1 {
            self.statement(depth, &mut block);
        }
        block
    }

    fn any_variable(&mut self) -> Variable {
        self.make.random.pick(&self.make.visible)
    }

    fn statement(&mut self, depth: u32, out: &mut Block) {
        let choice = self.random().below(if depth == 0 { 11 } else { 21 });
        let depth = depth.saturating_sub(1);
        let stmt = match choice {
            0 | 1 => {
                let ((local, _), value) = (self.any_variable(), self.make.value(3));
                self.set(local, value)
            }
            2..=5 => {
                let (index, value) = (self.make.index(1), self.make.value(3));
                let place = self.make.element(index);
                self.store(place, value)
            }
            6 => {
                let (variable, amount) = (self.any_variable(), self.random().pick(&[1, 1, -1, 2]));
                self.step(variable, amount)
            }
            7 => self.side_effects(out),
            8 => self.derived_index(out),
            9 => self.flag(out),
            10 => {
                let result = plain_cast(self.make.variable(), ELEMENT);
                let exit = match self.exits.is_empty() || self.random().one_in(8) {
                    true => StmtKind::Return(Some(result)),
                    false => self.make.random.pick(&self.exits),
                };
                self.stmt_if(vec![self.stmt(exit)], Vec::new())
            }
            11 | 12 => {
                let (then, otherwise) = (self.block(depth), self.block(0));
                self.stmt_if(then, otherwise)
            }
            13 => self.labelled(depth),
            14 => self.switch(depth),
            15 => return self.unrolled(depth, out),
            _ => self.counted_loop(depth, out),
        };
        out.push(stmt);
    }

    fn stmt_if(&mut self, then: Block, otherwise: Block) -> Stmt {
        let condition = self.make.condition(2);
        self.stmt(StmtKind::If(condition, then, otherwise))
    }

    /// Something like `*p++ = i++ + helper(…)`.
    fn side_effects(&mut self, out: &mut Block) -> Stmt {
        let (cursor, pointer) = (self.make.cursor, Type::pointer_to(ELEMENT));
        let place = if self.random().one_in(2) {
            let old = self.temporary(read_local(cursor, pointer, self.make.span), out);
            out.push(self.set(cursor, self.make.offset(cursor, self.make.int(1))));
            self.make.pointee(old)
        } else {
            let index = self.make.index(1);
            self.make.element(index)
        };
        let mut value = self.make.value(1);
        for _ in 0..self.random().below(3) {
            let variable = self.any_variable();
            let operand = match (self.random().below(3), self.callee.clone()) {
                (0, Some(parameters)) => {
                    let mut argument = |local: Local| plain_cast(self.make.index(0), local.ty);
                    let arguments = parameters.into_iter().map(&mut argument).collect();
                    let call = ExprKind::Call(FunctionId(0), arguments);
                    self.temporary(expr(call, ELEMENT, self.make.span), out)
                }
                (1, _) => {
                    let index = self.make.index(0);
                    let loaded = self.make.load(index);
                    self.temporary(loaded, out)
                }
                _ => {
                    let old = self.temporary(self.make.read(variable), out);
                    out.push(self.step(variable, 1));
                    old
                }
            };
            value = self.make.operate(BinaryOp::Xor, value, operand);
        }
        self.store(place, value)
    }

    fn derived_index(&mut self, out: &mut Block) -> Stmt {
        let (variable, index) = (self.new_variable("j"), self.make.index(1));
        out.push(self.set(variable.0, index));
        self.make.counters.push(variable);
        let (index, value) = (self.make.index(0), self.make.value(1));
        self.make.counters.pop();
        let place = self.make.element(index);
        self.store(place, value)
    }

    fn flag(&mut self, out: &mut Block) -> Stmt {
        let (flag, truth) = (self.new_variable("flag"), self.make.condition(1));
        out.push(self.set(flag.0, plain_cast(truth, INT)));
        let [set, tested] = [(); 2].map(|()| self.random().pick(&[0, 0, 1, 1, 2]));
        let then = vec![self.set(flag.0, self.make.int(set))];
        out.push(self.stmt_if(then, Vec::new()));
        let op = self.random().pick(&[CompareOp::Equal, CompareOp::NotEqual]);
        let test = self
            .make
            .compare(op, self.make.read(flag), self.make.int(tested));
        let then = self.block(0);
        self.stmt(StmtKind::If(test, then, Vec::new()))
    }

    fn labelled(&mut self, depth: u32) -> Stmt {
        let label = self.label();
        self.exits.push(StmtKind::Break(label));
        let mut body = self.block(depth);
        self.exits.pop();
        if self.random().one_in(2) {
            return self.stmt(StmtKind::Labelled(label, body));
        }
        body.push(self.stmt(StmtKind::Break(label)));
        self.stmt(StmtKind::Loop(label, LoopKind::Forever, body))
    }

    fn switch(&mut self, depth: u32) -> Stmt {
        let value = plain_cast(self.make.masked(0, 3), INT);
        let arms = [0, 1].map(|case| Arm {
            cases: vec![Case {
                low: self.make.int(case),
                high: None,
            }],
            body: self.block(depth),
        });
        let (arms, default) = (arms.into(), self.block(0));
        self.stmt(StmtKind::Match {
            value,
            arms,
            default,
        })
    }

    /// Copies of one body, made by replaying the random choices.
    fn unrolled(&mut self, depth: u32, out: &mut Block) {
        let (counter, amount) = (self.new_variable("i"), self.random().pick(&[1, 1, 3]));
        let first = self.random().pick(&[0, 0, 2, 126, 254]);
        out.push(self.set(counter.0, self.make.int(first)));
        self.make.counters.push(counter);
        let (copies, seed) = (self.random().below(3) + 2, self.random().next());
        for copy in 0..copies {
            let is_odd_one_out = seed % 8 == copy as u64;
            self.make.random = Random(seed.wrapping_add(is_odd_one_out.into()));
            out.append(&mut self.block(depth));
            out.push(self.step(counter, amount));
        }
        self.make.counters.pop();
    }

    fn limit(&mut self) -> Expr {
        let small = self.random().below(12) as i128;
        match self.random().below(12) {
            0 => self.make.variable(),
            1 => self.make.constant(),
            2 => self.make.literal(),
            3 => {
                let loaded = self.make.load(self.make.int(small));
                self.make.operate(BinaryOp::And, loaded, self.make.int(7))
            }
            4 | 5 => {
                let masked = self.make.masked(0, 7);
                let op = BinaryOp::Subtract(Overflow::Wraps);
                self.make.operate(op, masked, self.make.int(small % 3))
            }
            6 => self.make.masked(0, 15),
            _ => self.make.int(small),
        }
    }

    fn counted_loop(&mut self, depth: u32, out: &mut Block) -> Stmt {
        use CompareOp::*;
        let counter = match self.random().one_in(3) {
            true => self.any_variable(),
            false => self.new_variable("i"),
        };
        let is_down = self.random().one_in(3);
        let (mut low, high) = (self.limit(), self.limit());
        if !self.random().one_in(3) {
            low = self.make.int(0);
        }
        let op = self
            .random()
            .pick(&[Less, Less, Less, LessOrEqual, NotEqual]);
        let (first, op, bound, sign) = match is_down {
            true => (high, op.mirrored(), low, -1),
            false => (low, op, high, 1),
        };
        if !self.random().one_in(8) {
            out.push(self.set(counter.0, first));
        }
        if self.random().one_in(8) {
            self.statement(0, out);
        }
        let amount = self.random().pick(&[1, 1, 1, 2, 3]);
        let step = self.step(counter, sign * amount);
        let (label, next) = (self.label(), self.label());
        let outer_exits = self.exits.len();
        self.exits
            .extend([StmtKind::Break(label), StmtKind::Break(next)]);
        if self.random().one_in(8) {
            self.exits.push(StmtKind::Continue(label));
        }
        self.make.counters.push(counter);
        let inner = self.block(depth);
        self.make.counters.pop();
        self.exits.truncate(outer_exits);
        let inner = self.stmt(StmtKind::Labelled(next, inner));
        if self.random().one_in(5) {
            // `while (i-- > bound)`
            let mut body = Vec::new();
            let old = self.temporary(self.make.read(counter), &mut body);
            let stop = self.make.compare(op.opposite(), old, bound);
            let leave = vec![self.stmt(StmtKind::Break(label))];
            body.extend([
                step,
                self.stmt(StmtKind::If(stop, leave, Vec::new())),
                inner,
            ]);
            return self.stmt(StmtKind::Loop(label, LoopKind::Forever, body));
        }
        let mut body = vec![inner, step];
        if self.random().one_in(6) {
            let other = self.any_variable();
            body.push(self.step(other, 1));
        }
        let condition = self.make.compare(op, self.make.read(counter), bound);
        self.stmt(StmtKind::Loop(label, LoopKind::While(condition), body))
    }
}

//! The checker names each kind of broken invariant.

use super::anywhere;
use crate::lower::tests::lowered;
use crate::minic::build::*;
use crate::minic::*;
use crate::source::Span;

const SAMPLE: &str = r#"
    typedef unsigned word;
    struct pair { int a; word b; };
    enum { LIMIT = 3 };
    const int first = 1;
    void f(int n, int *p, double x) {}
    int *g(void) { return 0; }
    int h(void) { return "text"[LIMIT] + first; }
    word i(struct pair *pair) { return pair->b; }
"#;

/// Breaks the sample, and expects to hear of it.
#[track_caller]
fn rejects(problem: &str, change: impl FnOnce(&mut Program)) {
    let mut program = lowered(SAMPLE);
    assert_eq!(check(&program), Ok(()));
    change(&mut program);
    let found = check(&program).expect_err(problem);
    assert!(
        found.contains(problem),
        "expected {problem:?}, found {found:?}"
    );
}

/// Builds code for the sample's `f`.
#[derive(Clone, Copy)]
struct Code {
    span: Span,
    g: FunctionId,
    h: FunctionId,
}

const N: LocalId = LocalId(0);
const LABEL: Label = Label(0);

fn id_of(program: &Program, name: &str) -> FunctionId {
    let mut ids = program.function_ids();
    ids.find(|&id| program.function(id).item.name == name)
        .unwrap()
}

fn f(program: &mut Program) -> &mut Function {
    let id = id_of(program, "f");
    &mut program.functions[id.index()]
}

#[track_caller]
fn rejects_body(problem: &str, body: impl FnOnce(Code) -> Vec<StmtKind>) {
    rejects(problem, |program| {
        let code = Code {
            span: anywhere(program),
            g: id_of(program, "g"),
            h: id_of(program, "h"),
        };
        f(program).body = code.block(body(code));
    });
}

/// The expression is an operand of a condition.
#[track_caller]
fn rejects_value(problem: &str, value: impl FnOnce(Code) -> Expr) {
    rejects_body(problem, |code| {
        let value = value(code);
        let test = compare(CompareOp::Equal, value.clone(), value);
        vec![StmtKind::If(test, Vec::new(), Vec::new())]
    });
}

impl Code {
    fn block(self, kinds: Vec<StmtKind>) -> Block {
        kinds.into_iter().map(|it| stmt(it, self.span)).collect()
    }

    fn int(self, value: i32) -> Expr {
        integer(value, I32, self.span)
    }

    fn n(self) -> Place {
        Place::local(N, I32, self.span)
    }

    fn p(self) -> Expr {
        read_local(LocalId(1), Type::pointer_to(I32), self.span)
    }

    fn x(self) -> Expr {
        read_local(LocalId(2), Type::Float(FloatType::F64), self.span)
    }

    fn call(self, callee: FunctionId, result: Type) -> Expr {
        expr(ExprKind::Call(callee, Vec::new()), result, self.span)
    }

    fn labelled(self, body: StmtKind) -> StmtKind {
        StmtKind::Labelled(LABEL, self.block(vec![body]))
    }

    /// `for n in 0..end`
    fn counting(self, end: Expr, body: Vec<StmtKind>) -> StmtKind {
        let range = Range {
            counter: N,
            start: self.int(0),
            end,
            inclusive: false,
            reversed: false,
            step: 1,
            was_unrolled: false,
        };
        StmtKind::Loop(LABEL, LoopKind::Range(range), self.block(body))
    }

    fn matching(self, value: Expr, arms: Vec<Arm>) -> Vec<StmtKind> {
        let default = Vec::new();
        vec![StmtKind::Match {
            value,
            arms,
            default,
        }]
    }

    fn case(self, low: i32, high: i32) -> Arm {
        arm(self.int(low), Some(self.int(high)), Vec::new())
    }
}

#[test]
fn records() {
    rejects("in `pair`: a field is void", |it| {
        it.records[0].fields[0].ty = Type::Void
    });
    rejects("fields overlap", |it| it.records[0].fields[1].offset = 3);
    rejects("the fields do not fit", |it| it.records[0].size = 7);
}

#[test]
fn other_items() {
    rejects("no such module", |it| it.modules.clear());
    rejects("an alias of a pointer", |it| {
        it.aliases[0].ty = Type::pointer_to(I32)
    });
    rejects("in `LIMIT`: a literal does not fit", |it| {
        it.constants[0].value = Literal::Int(1 << 32, Notation::Decimal);
    });
    rejects("the value has another type", |it| it.globals[0].ty = U32);
    rejects("the value is not folded", |it| {
        let one = it.globals[0].value.clone();
        it.globals[0].value = binary(ADD, one.clone(), one);
    });
    rejects("a string has no terminator", |it| it.strings[0].truncate(4));
}

#[test]
fn functions() {
    rejects("too few locals", |it| f(it).parameter_count += 1);
    rejects("a local is void", |it| f(it).locals[0].ty = Type::Void);
    rejects("it runs off its end", |it| f(it).result = I32);
    rejects_body("the wrong type is returned", |code| {
        vec![StmtKind::Return(Some(code.int(0)))]
    });
}

#[test]
fn jumps() {
    rejects_body("`Break` of no enclosing label", |code| {
        vec![code.labelled(StmtKind::BlankLine), StmtKind::Break(LABEL)]
    });
    rejects_body("`Continue` of no enclosing loop", |code| {
        vec![code.labelled(StmtKind::Continue(LABEL))]
    });
    rejects_body("a label is inside itself", |code| {
        vec![code.labelled(code.labelled(StmtKind::BlankLine))]
    });
}

#[test]
fn statements() {
    rejects_body("the sides of an assignment differ", |code| {
        vec![StmtKind::Assign(code.n(), code.x())]
    });
    rejects_body("an assigned place contains a call", |code| {
        let count = plain_cast(code.call(code.h, I32), Type::ISIZE);
        let place = deref(offset(code.p(), Direction::Forward, count), code.span);
        vec![StmtKind::Assign(place, code.int(0))]
    });
    rejects_body("`Eval` of no call", |code| vec![StmtKind::Eval(code.x())]);
    rejects_body("a condition is not a boolean", |code| {
        vec![StmtKind::If(code.int(1), Vec::new(), Vec::new())]
    });
    rejects_body("a status is not an `int`", |code| {
        vec![StmtKind::Stop(Stop::Exit(ExitKind::Normal, code.x()))]
    });
    rejects_body("a message shows something other", |code| {
        vec![StmtKind::Stop(Stop::Message(vec![MessagePart::Number(
            code.x(),
        )]))]
    });
}

#[test]
fn ranges() {
    rejects_body("a range has a bad bound", |code| {
        vec![code.counting(size(4, code.span), Vec::new())]
    });
    rejects_body("a range has a bad bound", |code| {
        vec![code.counting(code.call(code.h, I32), Vec::new())]
    });
    rejects_body("a counter can change", |code| {
        let reset = StmtKind::Assign(code.n(), code.int(0));
        vec![code.counting(code.int(4), vec![reset])]
    });
    rejects_body("a counter is used outside its loop", |code| {
        let store = StmtKind::Assign(deref(code.p(), code.span), Expr::read(code.n()));
        vec![code.counting(code.int(4), Vec::new()), store]
    });
}

#[test]
fn matches() {
    rejects_body("a match on something other", |code| {
        code.matching(code.x(), Vec::new())
    });
    rejects_body("a case is not a constant", |code| {
        let variable = arm(Expr::read(code.n()), None, Vec::new());
        code.matching(code.int(0), vec![variable])
    });
    rejects_body("an arm has no case", |code| {
        let (cases, body) = (Vec::new(), Vec::new());
        code.matching(code.int(0), vec![Arm { cases, body }])
    });
    rejects_body("a range of cases is empty", |code| {
        code.matching(code.int(0), vec![code.case(2, 1)])
    });
    rejects_body("cases overlap", |code| {
        code.matching(code.int(0), vec![code.case(3, 5), code.case(1, 3)])
    });
}

#[test]
fn expressions() {
    rejects_value("a literal does not fit", |code| {
        integer(256, Type::U8, code.span)
    });
    rejects_value("ill-typed: 1 +% x", |code| {
        binary(ADD, code.int(1), code.x())
    });
    rejects_value("ill-typed: x +% x", |code| {
        let sum = ExprKind::Binary(ADD, Box::new(code.x()), Box::new(code.x()));
        expr(sum, code.x().ty, code.span)
    });
    rejects_value("ill-typed: usize(p)", |code| {
        plain_cast(code.p(), Type::USIZE)
    });
    rejects_value("ill-typed: p + 1", |code| {
        offset(code.p(), Direction::Forward, code.int(1))
    });
    rejects_value("ill-typed: true ? p : p", |code| {
        choice(boolean(true, code.span), code.p(), code.p())
    });
    rejects_value("ill-typed: h()", |code| code.call(code.h, U32));
    rejects_value("a call that gives a pointer does not stand alone", |code| {
        code.call(code.g, code.p().ty)
    });
    rejects_body("a void expression is used", |code| {
        vec![StmtKind::Return(Some(nothing(code.span)))]
    });
}

#[test]
fn places() {
    rejects_value("a place has the wrong type", |code| {
        read_local(N, U32, code.span)
    });
    rejects_value("a read has another type", |code| {
        expr(ExprKind::Read(Box::new(code.n())), U32, code.span)
    });
    let address = |place: Place, ty| {
        let span = place.span;
        expr(
            ExprKind::AddressOf(Box::new(place)),
            Type::pointer_to(ty),
            span,
        )
    };
    rejects_value("an address has the wrong type", |code| {
        address(code.n(), U32)
    });
    rejects_value("the address of a `Deref`", |code| {
        address(deref(code.p(), code.span), I32)
    });
}

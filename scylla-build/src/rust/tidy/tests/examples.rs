//! What tidied code looks like. Each example also has to satisfy rustc and rustfmt.

use crate::rust::print::print;
use crate::rust::testing::tools::Scratch;
use crate::rust::testing::trees::*;
use crate::rust::tidy::imports::drop_unused;
use crate::rust::tidy::tidy_library;
use crate::rust::tree::BinaryOp::*;
use crate::rust::tree::{
    Arm, Expr, Function, Item, ItemKind, Receiver, Start, Stmt, StructField, Ty, UnaryOp, Variant,
    Visibility,
};

fn check(items: Vec<Item>, expected: &str) {
    let mut file = file(items);
    tidy_library([&mut file]);
    drop_unused(&mut file);
    let text = print(&file);
    assert_eq!(text, expected, "\n{text}");
    let scratch = Scratch::new(&text);
    scratch.compile("2021", &["--crate-type=lib", "--emit=metadata"]);
    scratch.assert_formatted();
}

fn defined(mut function: Function, statements: Vec<Stmt>) -> Item {
    function.body = block(statements);
    item(ItemKind::Function(function))
}

fn number(function: &mut Function, name: &str) -> Expr {
    Expr::Variable(function.add_variable(name, named("u32"), Start::Value(int(0, "u32"))))
}

fn parameter(function: &mut Function, name: &str, ty: Ty) -> Expr {
    Expr::Variable(function.add_parameter(name, ty))
}

fn set(place: &Expr, value: Expr) -> Stmt {
    Stmt::Assign(place.clone(), value)
}

fn bytes(mutable: bool) -> Ty {
    reference(mutable, Ty::Slice(Box::new(named("u8"))))
}

fn structure(name: &str, fields: Vec<(&str, Ty)>) -> ItemKind {
    let field = |(name, ty): (&str, Ty)| StructField {
        docs: Vec::new(),
        visibility: Visibility::Public,
        name: name.to_owned(),
        ty,
    };
    ItemKind::Struct {
        name: name.to_owned(),
        fields: fields.into_iter().map(field).collect(),
    }
}

#[test]
fn declarations_go_where_they_are_needed() {
    let mut f = Function::empty("f", Some(named("u32")));
    let n = parameter(&mut f, "n", named("u32"));
    parameter(&mut f, "spare", named("u32"));
    let [sum, step, dead] = ["sum", "type", "dead"].map(|name| number(&mut f, name));
    let small = binary(n.clone(), Less, int(9, "u32"));
    let one = || int(1, "u32");
    let round = vec![
        when(
            unary(UnaryOp::Not, small),
            vec![Stmt::Expr(Expr::Break(None))],
            None,
        ),
        when(
            binary(sum.clone(), Equal, one()),
            vec![set(&step, one())],
            Some(vec![set(&step, n.clone())]),
        ),
        set(&sum, binary(sum.clone(), Add, step)),
        set(&dead, binary(dead.clone(), Add, one())),
        set(&n, binary(n.clone(), Add, one())),
        Stmt::Expr(Expr::Continue(None)),
    ];
    let rounds = Expr::Loop(Some("rounds".to_owned()), block(round));
    check(
        vec![defined(f, vec![Stmt::Expr(rounds), give(sum)])],
        "\
pub fn f(mut n: u32, _spare: u32) -> u32 {
    let mut sum: u32 = 0;
    while n < 9 {
        let type_ = if sum == 1 { 1 } else { n };
        sum += type_;
        n += 1;
    }
    sum
}
",
    );
}

#[test]
fn halves_counters_and_early_exits() {
    let mut f = Function::empty("f", None);
    let data = parameter(&mut f, "data", bytes(true));
    let [low, high] = ["low", "high"].map(|name| f.add_variable(name, bytes(true), Start::Unset));
    let i = f.add_variable("i", named("usize"), Start::Unset);
    let split = callee("split_at_mut", true, vec![int(4, "usize")]);
    let byte = index(Expr::Variable(low), Expr::Variable(i));
    let label = Some("next".to_owned());
    let skip = vec![Stmt::Expr(Expr::Break(label.clone()))];
    let round = Expr::Block(
        label,
        block(vec![
            when(binary(byte.clone(), Greater, int(7, "u8")), skip, None),
            set(&byte, binary(byte.clone(), ShiftLeft, int(1, "u32"))),
        ]),
    );
    let rounds = Box::new(range(int(0, "usize"), int(4, "usize")));
    let statements = vec![
        Stmt::LetTuple(
            vec![low, high],
            Expr::Method(Box::new(data), Receiver::Mutable, split),
        ),
        Stmt::Expr(Expr::For(None, i, rounds, block(vec![Stmt::Expr(round)]))),
        Stmt::Expr(Expr::Return(None)),
    ];
    check(
        vec![defined(f, statements)],
        "\
pub fn f(data: &mut [u8]) {
    let (low, _high) = data.split_at_mut(4);
    for i in 0..4 {
        if low[i] <= 7 {
            low[i] <<= 1;
        }
    }
}
",
    );
}

#[test]
fn guards_stay_and_unread_memory_goes() {
    let mut f = Function::empty("f", None);
    let lock = Ty::Named("std::io::StdoutLock".to_owned(), vec![named("'static")]);
    let locked = method(call("std::io::stdout", vec![]), "lock", vec![]);
    f.add_variable("lock", lock, Start::Guard(locked));
    let zeros = Start::Value(repeat(int(0, "u8"), 4));
    let table = Expr::Variable(f.add_variable("table", array("u8", 4), zeros));
    let value = cast(call("std::hint::black_box", vec![Expr::Bool(true)]), "u8");
    let import = Item {
        visibility: Visibility::Private,
        ..item(ItemKind::Use {
            path: "std::cell".to_owned(),
            names: vec!["Cell".to_owned()],
        })
    };
    check(
        vec![
            import,
            defined(f, vec![set(&index(table, int(1, "usize")), value)]),
        ],
        "\
pub fn f() {
    let _lock: std::io::StdoutLock<'static> = std::io::stdout().lock();
    std::hint::black_box(true);
}
",
    );
}

#[test]
fn a_wipe_overwrites_the_variable_that_held_the_secret() {
    let mut f = Function::empty("f", None);
    let secret = number(&mut f, "secret");
    let observed = call("std::hint::black_box", vec![borrow(false, secret.clone())]);
    let statements = [7, 0].map(|value| {
        [
            set(&secret, int(value, "u32")),
            Stmt::Expr(observed.clone()),
        ]
    });
    check(
        vec![defined(f, statements.concat())],
        "\
pub fn f() {
    let mut secret: u32 = 7;
    std::hint::black_box(&secret);
    secret = 0;
    std::hint::black_box(&secret);
}
",
    );
}

#[test]
fn a_module_is_not_used_by_a_function_of_its_name() {
    let import = |path: &str| Item {
        visibility: Visibility::Private,
        ..item(ItemKind::Use {
            path: path.to_owned(),
            names: vec!["counted".to_owned()],
        })
    };
    for (callee, expected) in [
        ("counted", "use super::c::counted;"),
        ("counted::null", "use super::counted;"),
    ] {
        let user = defined(
            Function::empty("f", None),
            vec![Stmt::Expr(call(callee, vec![]))],
        );
        let mut file = file(vec![import("super"), import("super::c"), user]);
        drop_unused(&mut file);
        assert_eq!(print(&file).split("\n\n").next(), Some(expected));
    }
}

#[test]
fn methods_and_patterns() {
    let variant = |name: &str, payload| Variant {
        docs: Vec::new(),
        name: name.to_owned(),
        payload,
    };
    let borrowed = Ty::Reference {
        lifetime: Some("'a"),
        mutable: false,
        to: Box::new(named("u32")),
    };
    let shape = ItemKind::Enum {
        name: "Shape".to_owned(),
        variants: vec![
            variant("Dot", vec![]),
            variant("Line", vec![borrowed, named("u8")]),
        ],
    };
    let mut size = Function::empty("size", Some(named("u32")));
    let this = parameter(&mut size, "this", reference(false, named("Self")));
    let limit = parameter(
        &mut size,
        "limit",
        Ty::Named("Option".into(), vec![named("u32")]),
    );
    let most = size.add_variable("limit", named("u32"), Start::Unset);
    let length = size.add_variable("length", reference(false, named("u32")), Start::Unset);
    let some = Box::new(call("Some", vec![Expr::Binding(most)]));
    let arm = |patterns, value| Arm {
        patterns,
        body: block(vec![give(value)]),
    };
    let line = call("Self::Line", vec![Expr::Binding(length), Expr::Wildcard]);
    let arms = vec![
        arm(vec![line], unary(UnaryOp::Deref, Expr::Variable(length))),
        arm(vec![], path("Self::LEAST")),
    ];
    size.body = block(vec![
        when(
            Expr::Let(some, Box::new(limit)),
            vec![give(Expr::Variable(most))],
            None,
        ),
        Stmt::Expr(Expr::Match(Box::new(unary(UnaryOp::Deref, this)), arms)),
    ]);
    let least = ItemKind::Const {
        name: "LEAST".to_owned(),
        ty: named("u32"),
        value: int(1, "u32"),
    };
    let methods = ItemKind::Impl {
        of_trait: None,
        ty: Ty::Named("Shape".to_owned(), vec![named("'a")]),
        items: vec![item(least), item(ItemKind::Method(size))],
    };
    let generic = |kind| item(ItemKind::Generic(vec!["'a".to_owned()], Box::new(kind)));
    check(
        vec![generic(shape), generic(methods)],
        "\
pub enum Shape<'a> {
    Dot,
    Line(&'a u32, u8),
}

impl<'a> Shape<'a> {
    pub const LEAST: u32 = 1;

    pub fn size(&self, limit: Option<u32>) -> u32 {
        if let Some(limit) = limit {
            return limit;
        }
        match *self {
            Self::Line(length, _) => *length,
            _ => Self::LEAST,
        }
    }
}
",
    );
}

#[test]
fn a_write_through_a_field_of_another_file_is_kept() {
    let mut f = Function::empty("f", None);
    let view = parameter(&mut f, "view", Ty::Named("View".into(), vec![named("'_")]));
    let statements = vec![
        set(
            &index(field(view.clone(), "data"), int(0, "usize")),
            int(1, "u8"),
        ),
        set(&field(view, "length"), int(1, "u32")),
    ];
    let fields = vec![("data", bytes(true)), ("length", named("u32"))];
    let mut types = file(vec![item(structure("View", fields))]);
    let mut code = file(vec![defined(f, statements)]);
    tidy_library([&mut types, &mut code]);
    assert_eq!(
        print(&code),
        "pub fn f(view: View<'_>) {\n    view.data[0] = 1;\n}\n"
    );
}

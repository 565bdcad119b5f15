//! Turns Mini-C back into GNU C, so that lowering can be tested without the later stages.
//!
//! Every pointer is a `char *` and every array or struct a block of bytes, so the result depends on
//! the sizes and offsets that lowering recorded.

use std::collections::BTreeSet;

use crate::minic::*;

const PRELUDE: &str = "
typedef unsigned char u8; typedef unsigned short u16; typedef unsigned u32;
typedef unsigned long long u64; typedef unsigned __int128 u128; typedef __SIZE_TYPE__ usize;
typedef signed char i8; typedef short i16; typedef int i32; typedef long long i64;
typedef __int128 i128; typedef __PTRDIFF_TYPE__ isize; typedef float f32; typedef double f64;
#define ALIGNED __attribute__((aligned(256)))
static int sign(int order) { return (order > 0) - (order < 0); }
static f64 from_bits(u64 bits) { f64 value; __builtin_memcpy(&value, &bits, 8); return value; }
int putchar(int); static u8 queued[1 << 16]; static isize queue_length;
static void queue(u8 byte) { queued[queue_length++] = byte; }
static isize send_to_stderr(void) { isize length = queue_length; queue_length = 0; return length; }
static isize send_to_stdout(void) {
    for (isize i = 0; i < queue_length; i++) putchar(queued[i]);
    return send_to_stderr();
}
static isize flush_stdout(void) { return 0; }
static int last_error; static int errno(void) { return last_error; }
static void set_errno(int code) { last_error = code; }
";

pub fn as_c(program: &Program) -> String {
    let mut writer = Writer {
        program,
        block_sizes: BTreeSet::new(),
    };
    let (mut declarations, mut start, mut bodies) = (String::new(), String::new(), String::new());
    for (index, bytes) in program.strings.iter().enumerate() {
        let bytes: Vec<_> = bytes.iter().map(u8::to_string).collect();
        declarations += &format!("static u8 s{index}[] = {{{}}};\n", bytes.join(","));
    }
    for (index, global) in program.globals.iter().enumerate() {
        declarations += &format!("static ALIGNED {} g{index};\n", writer.ty(&global.ty));
        start += &format!("g{index} = {};\n", writer.expr(&global.value));
    }
    for (index, function) in program.functions.iter().enumerate() {
        let locals = function.locals.iter().enumerate();
        let locals: Vec<_> = locals
            .map(|(index, local)| format!("{} v{index}", writer.ty(&local.ty)))
            .collect();
        let (parameters, others) = locals.split_at(function.parameter_count);
        let heading = format!(
            "static {} function{index}({})",
            writer.ty(&function.result),
            parameters.join(",")
        );
        let others: String = others
            .iter()
            .map(|local| format!("ALIGNED {local} = {{0}};\n"))
            .collect();
        declarations += &format!("{heading};\n");
        bodies += &format!("{heading} {{\n{others}{}}}\n", writer.block(&function.body));
        if function.item.public && function.item.name == "run" {
            bodies += &format!("u64 run(u32 seed) {{ return function{index}(seed); }}\n");
        }
    }
    let blocks = writer
        .block_sizes
        .iter()
        .map(|size| format!("typedef struct {{ u8 b[{size}]; }} b{size};\n"));
    let start = format!("__attribute__((constructor)) static void start(void) {{\n{start}}}\n");
    [
        PRELUDE.into(),
        blocks.collect(),
        declarations,
        start,
        bodies,
    ]
    .concat()
}

struct Writer<'p> {
    program: &'p Program,
    block_sizes: BTreeSet<u64>,
}

impl Writer<'_> {
    fn ty(&mut self, ty: &Type) -> String {
        match ty {
            Type::Void => "void".into(),
            Type::Bool => "_Bool".into(),
            Type::Int(int) => int.name().into(),
            Type::Float(float) => float.name().into(),
            Type::Pointer(_) => "char *".into(),
            Type::Array(..) | Type::Record(_) => {
                self.block_sizes.insert(self.program.size_of(ty));
                format!("b{}", self.program.size_of(ty))
            }
        }
    }

    fn block(&mut self, block: &[Stmt]) -> String {
        block.iter().map(|stmt| self.stmt(stmt) + "\n").collect()
    }

    fn stmt(&mut self, stmt: &Stmt) -> String {
        match &stmt.kind {
            StmtKind::Assign(place, value) => {
                format!(
                    "{{ {} t = {}; {} = t; }}",
                    self.ty(&value.ty),
                    self.expr(value),
                    self.place(place)
                )
            }
            StmtKind::Eval(value) => self.expr(value) + ";",
            StmtKind::If(condition, then, otherwise) => {
                format!(
                    "if ({}) {{\n{}}} else {{\n{}}}",
                    self.expr(condition),
                    self.block(then),
                    self.block(otherwise)
                )
            }
            StmtKind::Loop(Label(label), kind, body) => {
                let condition = match kind {
                    LoopKind::While(condition) => self.expr(condition),
                    LoopKind::Forever => "1".into(),
                    LoopKind::Range(_) => panic!("lowering makes no range loops"),
                };
                format!(
                    "while ({condition}) {{\n{}next{label}:; }} end{label}:;",
                    self.block(body)
                )
            }
            StmtKind::Labelled(Label(label), body) => {
                format!("{{\n{}}} end{label}:;", self.block(body))
            }
            StmtKind::Match {
                value,
                arms,
                default,
            } => {
                let mut text = format!("switch ({}) {{\n", self.expr(value));
                for arm in arms {
                    for Case { low, high } in &arm.cases {
                        text += &format!(
                            "case {} ... {}:\n",
                            self.expr(low),
                            self.expr(high.as_ref().unwrap_or(low))
                        );
                    }
                    text += &format!("{}break;\n", self.block(&arm.body));
                }
                format!("{text}default:;\n{}}}", self.block(default))
            }
            StmtKind::Break(Label(label)) => format!("goto end{label};"),
            StmtKind::Continue(Label(label)) => format!("goto next{label};"),
            StmtKind::Return(value) => format!(
                "return {};",
                value
                    .as_ref()
                    .map(|value| self.expr(value))
                    .unwrap_or_default()
            ),
            StmtKind::Stop(_) => "__builtin_abort();".into(),
            StmtKind::Comment(_) | StmtKind::TrailingComment(_) | StmtKind::BlankLine => {
                String::new()
            }
        }
    }

    fn place(&mut self, place: &Place) -> String {
        format!("(*({} *){})", self.ty(&place.ty), self.address(place))
    }

    fn offset(&self, container: &Type, index: usize) -> u64 {
        match container {
            Type::Record(id) => self.program.record(*id).fields[index].offset,
            Type::Array(element, _) => self.program.size_of(element) * index as u64,
            _ => panic!("only arrays and structs have parts"),
        }
    }

    fn address(&mut self, place: &Place) -> String {
        match &place.kind {
            PlaceKind::Local(id) => format!("((char *)&v{})", id.0),
            PlaceKind::Global(id) => format!("((char *)&g{})", id.0),
            PlaceKind::String(id) => format!("((char *)s{})", id.0),
            PlaceKind::Deref(pointer) => self.expr(pointer),
            PlaceKind::Field(base, index) => format!(
                "({} + {})",
                self.address(base),
                self.offset(&base.ty, *index)
            ),
            PlaceKind::Index(base, index) => {
                format!(
                    "({} + {} * {})",
                    self.address(base),
                    self.expr(index),
                    self.program.size_of(&place.ty)
                )
            }
        }
    }

    fn stride(&self, pointer: &Expr) -> u64 {
        self.program.size_of(pointer.ty.pointee().unwrap())
    }

    fn expr(&mut self, value: &Expr) -> String {
        let ty = self.ty(&value.ty);
        let mut operands = Vec::new();
        if !matches!(value.kind, ExprKind::Read(_) | ExprKind::AddressOf(_)) {
            value.children(&mut |child| operands.push(self.expr(child)));
        }
        let text = match &value.kind {
            ExprKind::Literal(value) => literal(*value),
            ExprKind::Constant(id) => literal(self.program.constant(*id).value),
            ExprKind::Zero => return format!("(({ty}){{0}})"),
            ExprKind::Aggregate(parts) => {
                let mut text = format!("({{ {ty} whole = {{0}};");
                // An enum's other payloads are zero, and share their bytes with the one that counts.
                let parts = parts.iter().zip(operands).enumerate();
                for (index, (part, operand)) in
                    parts.filter(|(_, (part, _))| !crate::minic::build::is_zero(part))
                {
                    let offset = self.offset(&value.ty, index);
                    text += &format!(
                        " *({} *)(whole.b + {offset}) = {operand};",
                        self.ty(&part.ty)
                    );
                }
                return text + " whole; })";
            }
            ExprKind::Read(place) => return self.place(place),
            ExprKind::AddressOf(place) => self.address(place),
            ExprKind::Unary(UnaryOp::Negate(_), _) => format!("-{}", operands[0]),
            ExprKind::Unary(UnaryOp::Not, _) => format!(
                "{}{}",
                if value.ty == Type::Bool { '!' } else { '~' },
                operands[0]
            ),
            ExprKind::Binary(BinaryOp::Remainder, ..) if ty.starts_with('f') => {
                format!("__builtin_fmod({})", operands.join(","))
            }
            ExprKind::Binary(op, ..) => operands.join(op.symbol()),
            ExprKind::Compare(op, ..) => operands.join(op.symbol()),
            ExprKind::Logical(op, ..) => {
                operands.join(if *op == LogicalOp::And { "&&" } else { "||" })
            }
            ExprKind::Conditional(..) => {
                return format!("({} ? {} : {})", operands[0], operands[1], operands[2]);
            }
            ExprKind::Cast(_) | ExprKind::Address(_) | ExprKind::FromAddress(_) => {
                operands.concat()
            }
            ExprKind::Offset(pointer, direction, _) => {
                let sign = if *direction == Direction::Forward {
                    "+"
                } else {
                    "-"
                };
                format!("{} * {}", operands.join(sign), self.stride(pointer))
            }
            ExprKind::Difference(pointer, _) => {
                format!("({}) / {}", operands.join("-"), self.stride(pointer))
            }
            ExprKind::Call(id, _) => return format!("function{}({})", id.0, operands.join(",")),
            ExprKind::Memory(op, _) => memory(*op, &operands.join(",")),
            ExprKind::Primitive(
                Primitive::Core(name) | Primitive::Std(name) | Primitive::Math(name),
                sources,
            ) => primitive(
                name,
                &operands,
                &sources[0].ty,
                self.program.size_of(&sources[0].ty) * 8,
            ),
        };
        format!("(({ty})({text}))")
    }
}

fn literal(literal: Literal) -> String {
    match literal {
        Literal::Bool(value) => u8::from(value).to_string(),
        Literal::Int(value @ -1000..1000, _) => value.to_string(),
        Literal::Int(value, _) => format!(
            "(u128){}ull << 64 | {}ull",
            (value >> 64) as u64,
            value as u64
        ),
        Literal::Float(value) => format!("from_bits({}ull)", value.to_bits()),
    }
}

fn memory(op: MemoryOp, operands: &str) -> String {
    match op {
        MemoryOp::Copy => format!("__builtin_memmove({operands})"),
        MemoryOp::Fill => format!("__builtin_memset({operands})"),
        MemoryOp::External(_) => unreachable!("lowering alone makes no external call"),
        MemoryOp::Compare => format!("sign(__builtin_memcmp({operands}))"),
        MemoryOp::Allocate(_) => format!("__builtin_calloc(1, {operands})"),
        MemoryOp::Reallocate(_) => format!("__builtin_realloc({operands})"),
        MemoryOp::Free => format!("__builtin_free({operands})"),
        MemoryOp::Observe => operands.into(),
        MemoryOp::Runtime(op) => format!("{}({operands})", op.name()),
    }
}

fn primitive(name: &str, operands: &[String], ty: &Type, bits: u64) -> String {
    let (all, first) = (operands.join(","), &operands[0]);
    let unsigned = format!("(u{bits}){first}");
    let function = match name {
        "count_ones" => return format!("__builtin_popcountll({unsigned})"),
        "leading_zeros" => return format!("__builtin_clzll({unsigned}) - {}", 64 - bits),
        "trailing_zeros" => return format!("__builtin_ctzll({unsigned})"),
        "swap_bytes" | "to_be" => return format!("__builtin_bswap{bits}({first})"),
        "wrapping_abs" => return format!("__builtin_llabs({first})"),
        "saturating_mul" => {
            return format!("({{ usize p; __builtin_mul_overflow({all}, &p) ? -1 : p; }})");
        }
        "significand" => return format!("__builtin_frexp({first}, &(int){{0}})"),
        "exponent" => return format!("({{ int e; __builtin_frexp({first}, &e); e; }})"),
        "fractional_part" => return format!("__builtin_modf({first}, &(double){{0}})"),
        "is_sign_negative" => return format!("__builtin_signbit({first})"),
        "is_nan" | "is_finite" | "is_normal" => {
            return format!("__builtin_{}({first})", name.replace('_', ""));
        }
        "is_infinite" => return format!("__builtin_isinf({first})"),
        "abs" => "fabs",
        "min" => "fmin",
        "max" => "fmax",
        "round_ties_even" => "rint",
        "ln" => "log",
        "powf" => "pow",
        same => same,
    };
    format!(
        "__builtin_{function}{}({all})",
        if *ty == Type::Float(FloatType::F32) {
            "f"
        } else {
            ""
        }
    )
}

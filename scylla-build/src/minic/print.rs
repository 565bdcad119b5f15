//! Prints Mini-C in a form like C, for reading. Types are Rust's, and `+%` is an addition that wraps.

use std::fmt::{self, Display, Formatter};

use super::*;

impl Display for Program {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        let printer = Printer {
            program: self,
            function: None,
        };
        for Record {
            item, fields, size, ..
        } in &self.records
        {
            writeln!(
                out,
                "{}struct {} {{ // {size} bytes",
                heading(item),
                item.name
            )?;
            for Field {
                name,
                ty,
                offset,
                visible,
                ..
            } in fields
            {
                let hidden = if *visible { "" } else { "hidden " };
                writeln!(out, "    {hidden}{} {name} @ {offset};", printer.ty(ty))?;
            }
            writeln!(out, "}}")?;
        }
        for Alias { item, ty } in &self.aliases {
            writeln!(
                out,
                "{}typedef {} {};",
                heading(item),
                printer.ty(ty),
                item.name
            )?;
        }
        for Constant { item, ty, value } in &self.constants {
            writeln!(
                out,
                "{}constant {} {} = {value};",
                heading(item),
                printer.ty(ty),
                item.name
            )?;
        }
        for Global {
            item,
            ty,
            declared_const,
            value,
        } in &self.globals
        {
            let qualifier = if *declared_const { "const " } else { "" };
            writeln!(
                out,
                "{}{qualifier}{} {} = {};",
                heading(item),
                printer.ty(ty),
                item.name,
                printer.expr(value)
            )?;
        }
        self.functions.iter().try_for_each(|function| {
            Printer {
                program: self,
                function: Some(function),
            }
            .function(function, out)
        })
    }
}

impl Program {
    /// One expression, of `function` if it mentions locals.
    pub fn show(&self, function: Option<&Function>, value: &Expr) -> String {
        Printer {
            program: self,
            function,
        }
        .expr(value)
    }
}

impl Display for Literal {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        match *self {
            Literal::Bool(value) => write!(out, "{value}"),
            Literal::Float(value) => write!(out, "{value:?}"),
            Literal::Int(value @ 0.., Notation::Hexadecimal) => write!(out, "{value:#x}"),
            Literal::Int(value @ 0.., Notation::Octal) => write!(out, "{value:#o}"),
            Literal::Int(value @ 0.., Notation::Binary) => write!(out, "{value:#b}"),
            Literal::Int(value @ 0..=255, Notation::Character) => {
                write!(out, "'{}'", (value as u8).escape_ascii())
            }
            Literal::Int(value, _) => write!(out, "{value}"),
        }
    }
}

fn heading(item: &Item) -> String {
    let comment: String = item
        .comment
        .iter()
        .map(|line| format!("/// {line}").trim_end().to_owned() + "\n")
        .collect();
    comment + if item.public { "pub " } else { "" }
}

#[derive(Clone, Copy)]
struct Printer<'p> {
    program: &'p Program,
    function: Option<&'p Function>,
}

impl Printer<'_> {
    fn function(self, function: &Function, out: &mut Formatter) -> fmt::Result {
        let declare = |index: usize| {
            format!(
                "{} {}",
                self.ty(&function.locals[index].ty),
                self.local(LocalId(index as u32))
            )
        };
        let parameters: Vec<_> = (0..function.parameter_count).map(declare).collect();
        let (item, result) = (&function.item, self.ty(&function.result));
        writeln!(
            out,
            "{}{result} {}({}) {{",
            heading(item),
            item.name,
            parameters.join(", ")
        )?;
        for index in function.parameter_count..function.locals.len() {
            writeln!(out, "    {};", declare(index))?;
        }
        self.block(&function.body, 1, out)?;
        writeln!(out, "}}")
    }

    fn block(self, block: &[Stmt], depth: usize, out: &mut Formatter) -> fmt::Result {
        let indent = "    ".repeat(depth);
        for stmt in block {
            let line = match &stmt.kind {
                StmtKind::Assign(place, value) => {
                    format!("{} = {};", self.place(place), self.expr(value))
                }
                StmtKind::Eval(value) => format!("{};", self.expr(value)),
                StmtKind::If(condition, then, otherwise) => {
                    writeln!(out, "{indent}if ({}) {{", self.expr(condition))?;
                    self.block(then, depth + 1, out)?;
                    if !otherwise.is_empty() {
                        writeln!(out, "{indent}}} else {{")?;
                        self.block(otherwise, depth + 1, out)?;
                    }
                    "}".into()
                }
                StmtKind::Loop(Label(label), kind, body) => {
                    writeln!(out, "{indent}L{label}: {} {{", self.loop_kind(kind))?;
                    self.block(body, depth + 1, out)?;
                    "}".into()
                }
                StmtKind::Labelled(Label(label), body) => {
                    writeln!(out, "{indent}L{label}: {{")?;
                    self.block(body, depth + 1, out)?;
                    "}".into()
                }
                StmtKind::Match {
                    value,
                    arms,
                    default,
                } => {
                    writeln!(out, "{indent}match ({}) {{", self.expr(value))?;
                    let arms = arms.iter().map(|arm| (self.cases(&arm.cases), &arm.body));
                    for (cases, body) in arms.chain([("default".into(), default)]) {
                        writeln!(out, "{indent}{cases}:")?;
                        self.block(body, depth + 1, out)?;
                    }
                    "}".into()
                }
                StmtKind::Break(Label(label)) => format!("break L{label};"),
                StmtKind::Continue(Label(label)) => format!("continue L{label};"),
                StmtKind::Return(None) => "return;".into(),
                StmtKind::Return(Some(value)) => format!("return {};", self.expr(value)),
                StmtKind::Panic(parts) => {
                    let part = |part: &MessagePart| match part {
                        MessagePart::Text(text) => format!("{text:?}"),
                        MessagePart::Number(value) => self.expr(value),
                    };
                    format!(
                        "panic({});",
                        parts.iter().map(part).collect::<Vec<_>>().join(", ")
                    )
                }
                StmtKind::Comment(lines) => format!("// {}", lines.join(&format!("\n{indent}// "))),
                StmtKind::TrailingComment(text) => format!("//^ {text}"),
                StmtKind::BlankLine => {
                    writeln!(out)?;
                    continue;
                }
            };
            writeln!(out, "{indent}{line}")?;
        }
        Ok(())
    }

    fn loop_kind(self, kind: &LoopKind) -> String {
        match kind {
            LoopKind::Forever => "loop".into(),
            LoopKind::While(condition) => format!("while ({})", self.expr(condition)),
            LoopKind::Range(range) => format!(
                "for ({} in {}{}{}{}{})",
                self.local(range.counter),
                self.operand(&range.start),
                if range.inclusive { "..=" } else { ".." },
                self.operand(&range.end),
                if range.reversed { " reversed" } else { "" },
                if range.step == 1 {
                    String::new()
                } else {
                    format!(" by {}", range.step)
                },
            ),
        }
    }

    fn cases(self, cases: &[Case]) -> String {
        let case = |Case { low, high }: &Case| match high {
            Some(high) => format!("{}..={}", self.expr(low), self.expr(high)),
            None => self.expr(low),
        };
        format!(
            "case {}",
            cases.iter().map(case).collect::<Vec<_>>().join(", ")
        )
    }

    fn ty(self, ty: &Type) -> String {
        match ty {
            Type::Void => "void".into(),
            Type::Bool => "bool".into(),
            Type::Int(int) => int.name().into(),
            Type::Float(float) => float.name().into(),
            Type::Pointer(pointee) => format!("{}*", self.ty(pointee)),
            Type::Array(element, length) => format!("[{}; {length}]", self.ty(element)),
            Type::Record(id) => self.program.record(*id).item.name.clone(),
        }
    }

    /// A local that repeats an earlier one's name is shown with its id.
    fn local(self, id: LocalId) -> String {
        let locals = self.function.map_or(&[][..], |function| &function.locals);
        match locals.get(id.index()) {
            Some(local)
                if locals[..id.index()]
                    .iter()
                    .all(|earlier| earlier.name != local.name) =>
            {
                local.name.clone()
            }
            local => format!("{}#{}", local.map_or("", |local| &local.name), id.0),
        }
    }

    fn place(self, place: &Place) -> String {
        match &place.kind {
            PlaceKind::Local(id) => self.local(*id),
            PlaceKind::Global(id) => self.program.global(*id).item.name.clone(),
            PlaceKind::String(id) => {
                format!("\"{}\"", self.program.strings[id.index()].escape_ascii())
            }
            PlaceKind::Deref(pointer) => match &pointer.kind {
                ExprKind::Offset(base, Direction::Forward, count) => {
                    format!("{}[{}]", self.operand(base), self.expr(count))
                }
                _ => format!("(*{})", self.operand(pointer)),
            },
            PlaceKind::Field(base, index) => match base.ty {
                Type::Record(id) => format!(
                    "{}.{}",
                    self.place(base),
                    self.program.record(id).fields[*index].name
                ),
                _ => format!("{}.{index}", self.place(base)),
            },
            PlaceKind::Index(base, index) => format!("{}[{}]", self.place(base), self.expr(index)),
        }
    }

    fn operand(self, value: &Expr) -> String {
        use ExprKind::*;
        match value.kind {
            Binary(..) | Compare(..) | Logical(..) | Conditional(..) | Offset(..)
            | Difference(..) => format!("({})", self.expr(value)),
            _ => self.expr(value),
        }
    }

    fn list(self, values: &[Expr]) -> String {
        values
            .iter()
            .map(|value| self.expr(value))
            .collect::<Vec<_>>()
            .join(", ")
    }

    fn expr(self, value: &Expr) -> String {
        let infix = |left, symbol: &str, right| {
            format!("{} {symbol} {}", self.operand(left), self.operand(right))
        };
        match &value.kind {
            ExprKind::Literal(literal) => literal.to_string(),
            ExprKind::Constant(id) => self.program.constant(*id).item.name.clone(),
            ExprKind::Zero => if value.ty.is_pointer() { "null" } else { "{}" }.into(),
            ExprKind::Aggregate(parts) => format!("{{{}}}", self.list(parts)),
            ExprKind::Read(place) => self.place(place),
            ExprKind::AddressOf(place) => format!("&{}", self.place(place)),
            ExprKind::Unary(UnaryOp::Not, operand) => format!("!{}", self.operand(operand)),
            ExprKind::Unary(UnaryOp::Negate(overflow), operand) => {
                format!("-{}{}", mark(*overflow), self.operand(operand))
            }
            ExprKind::Binary(op, left, right) => match op {
                BinaryOp::Add(overflow)
                | BinaryOp::Subtract(overflow)
                | BinaryOp::Multiply(overflow) => {
                    infix(left, &format!("{}{}", op.symbol(), mark(*overflow)), right)
                }
                _ => infix(left, op.symbol(), right),
            },
            ExprKind::Compare(op, left, right) => infix(left, op.symbol(), right),
            ExprKind::Logical(LogicalOp::And, left, right) => infix(left, "&&", right),
            ExprKind::Logical(LogicalOp::Or, left, right) => infix(left, "||", right),
            ExprKind::Conditional(condition, then, otherwise) => format!(
                "{} ? {}",
                self.operand(condition),
                infix(then, ":", otherwise)
            ),
            ExprKind::Cast(operand) => format!("{}({})", self.ty(&value.ty), self.expr(operand)),
            ExprKind::Offset(pointer, Direction::Forward, count) => infix(pointer, "+", count),
            ExprKind::Offset(left, Direction::Backward, right)
            | ExprKind::Difference(left, right) => infix(left, "-", right),
            ExprKind::Address(pointer) => format!("address({})", self.expr(pointer)),
            ExprKind::Call(id, arguments) => {
                let name = self
                    .program
                    .functions
                    .get(id.index())
                    .map_or("?", |callee| &callee.item.name);
                format!("{name}({})", self.list(arguments))
            }
            ExprKind::Memory(op, operands) => format!("{op:?}({})", self.list(operands)),
            ExprKind::Primitive(
                Primitive::Core(name) | Primitive::Std(name) | Primitive::Math(name),
                operands,
            ) => {
                format!("@{name}({})", self.list(operands))
            }
        }
    }
}

fn mark(overflow: Overflow) -> &'static str {
    if overflow == Overflow::Wraps { "%" } else { "" }
}

impl BinaryOp {
    pub fn symbol(self) -> &'static str {
        match self {
            BinaryOp::Add(_) => "+",
            BinaryOp::Subtract(_) => "-",
            BinaryOp::Multiply(_) => "*",
            BinaryOp::Divide => "/",
            BinaryOp::Remainder => "%",
            BinaryOp::And => "&",
            BinaryOp::Or => "|",
            BinaryOp::Xor => "^",
            BinaryOp::ShiftLeft => "<<",
            BinaryOp::ShiftRight => ">>",
        }
    }
}

impl CompareOp {
    pub fn symbol(self) -> &'static str {
        match self {
            CompareOp::Equal => "==",
            CompareOp::NotEqual => "!=",
            CompareOp::Less => "<",
            CompareOp::LessOrEqual => "<=",
            CompareOp::Greater => ">",
            CompareOp::GreaterOrEqual => ">=",
        }
    }
}

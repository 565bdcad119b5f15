//! Prints whole programs, which only tests do.

use std::fmt::{self, Display, Formatter};

use super::Printer;
use crate::minic::*;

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
            ..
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

impl fmt::Debug for Program {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        Display::fmt(self, out)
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
                StmtKind::Stop(Stop::Exit(_, status)) => format!("exit({});", self.expr(status)),
                StmtKind::Stop(Stop::Message(parts)) => {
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
}

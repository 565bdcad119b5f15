//! The functions that stop the program, and the last words that it prints before them.

use super::body::Builder;
use super::build::*;
use super::builtins::plain_name;
use super::format::{Amount, Piece, literal_bytes, literal_text, parse};
use super::refusal::Lowered;
use crate::clang::ast::{self, ExprKind as C};
use crate::minic::*;

fn readable(units: &[u32]) -> String {
    String::from_utf8_lossy(&units.iter().map(|&unit| unit as u8).collect::<Vec<_>>()).into_owned()
}

impl<'a> Builder<'_, 'a> {
    /// What to panic with, if `name` is a function that stops the program.
    pub fn stop_message(
        &mut self,
        name: &str,
        arguments: &[ast::Expr],
    ) -> Lowered<Option<Vec<MessagePart>>> {
        let assertion = |text: &ast::Expr| {
            format!(
                "assertion failed: {}",
                readable(literal_text(text).unwrap_or_default())
            )
        };
        let text = match (name, arguments) {
            ("abort" | "trap", []) => "aborted".to_owned(),
            ("unreachable", []) => "reached code that the C declares unreachable".to_owned(),
            ("__assert_fail" | "_assert" | "_wassert", [text, ..]) => assertion(text),
            ("__assert_rtn" | "__assert_func" | "__assert2" | "__assert", [_, _, _, text]) => {
                assertion(text)
            }
            ("exit" | "_exit" | "_Exit" | "quick_exit", [status]) => {
                let status = self.value_as(status, &I32)?;
                return Ok(Some(match self.known_value(&status) {
                    Some(status) => vec![MessagePart::Text(format!("exited with status {status}"))],
                    None => vec![
                        MessagePart::Text("exited with status ".into()),
                        MessagePart::Number(status),
                    ],
                }));
            }
            _ => return Ok(None),
        };
        Ok(Some(vec![MessagePart::Text(text)]))
    }

    /// The library function that a statement only calls, and its arguments.
    fn library_call<'s>(&self, statement: &'s ast::Stmt) -> Option<(&'a str, &'s [ast::Expr])> {
        let value = match &statement.kind {
            ast::StmtKind::Expr(value) => value,
            ast::StmtKind::Block(inner) if inner.len() == 1 => return self.library_call(&inner[0]),
            ast::StmtKind::DoWhile(
                body,
                ast::Expr {
                    kind: C::Int(0, _), ..
                },
            ) => return self.library_call(body),
            _ => return None,
        };
        let C::Call(callee, arguments) = &value.without_casts().kind else {
            return None;
        };
        let function = &self.cx.ast.functions[callee.named_function()?];
        function
            .body
            .is_none()
            .then(|| (plain_name(&function.declaration.name), &arguments[..]))
    }

    /// If the statements start by printing and then stopping, panics with what they print, and
    /// returns the statements after that.
    pub fn last_words<'s>(&mut self, statements: &'s [ast::Stmt]) -> Option<&'s [ast::Stmt]> {
        let is_output = |name| {
            matches!(
                name,
                "printf" | "fprintf" | "puts" | "fputs" | "perror" | "fflush"
            )
        };
        let calls = statements
            .iter()
            .map_while(|statement| self.library_call(statement));
        let printed: Vec<_> = calls.take_while(|&(name, _)| is_output(name)).collect();
        let (stop, rest) = statements[printed.len()..]
            .split_first()
            .filter(|_| !printed.is_empty())?;
        let (name, arguments) = self.library_call(stop)?;
        let (_, plain) = self
            .nested(|this| this.stop_message(name, arguments))
            .ok()?;
        let plain = plain?;

        self.comments_before(statements[0].span);
        let mut parts = Vec::new();
        for (name, arguments) in printed {
            match (name, arguments) {
                ("printf", [format, rest @ ..]) | ("fprintf", [_, format, rest @ ..]) => {
                    self.describe(format, rest, &mut parts)
                }
                (_, [text, ..]) => add_text(
                    &mut parts,
                    &readable(literal_text(text).unwrap_or_default()),
                ),
                _ => {}
            }
        }
        if let Some(MessagePart::Text(last)) = parts.last_mut() {
            last.truncate(last.trim_end().len());
        }
        parts.retain(|part| !matches!(part, MessagePart::Text(text) if text.is_empty()));
        self.emit(
            StmtKind::Panic(if parts.is_empty() { plain } else { parts }),
            stop.span,
        );
        Some(rest)
    }

    /// A message can show literal text and integers. Anything else becomes an ellipsis.
    fn describe(
        &mut self,
        format: &ast::Expr,
        arguments: &[ast::Expr],
        parts: &mut Vec<MessagePart>,
    ) {
        let mut arguments = arguments.iter();
        let format = literal_bytes(format).unwrap_or_default();
        for piece in parse(&format).unwrap_or_default() {
            let conversion = match piece {
                Piece::Text(text) => {
                    add_text(parts, &String::from_utf8_lossy(&text));
                    continue;
                }
                Piece::Conversion(conversion) => conversion,
            };
            let skipped = [conversion.width, conversion.precision]
                .iter()
                .filter(|&&amount| amount == Amount::Argument)
                .count();
            let Some(argument) = arguments.nth(skipped) else {
                return;
            };
            if let Some(text) = literal_text(argument) {
                add_text(parts, &readable(text));
                continue;
            }
            let is_decimal = b"diu".contains(&conversion.letter) && argument.ty.is_integer();
            let number = is_decimal.then(|| {
                self.nested(|this| this.unsettled_for(argument, &argument.ty))
                    .ok()
            });
            match number.flatten().filter(|(block, _)| block.is_empty()) {
                Some((_, number)) => match self.known_value(&number) {
                    Some(known) => add_text(parts, &known.to_string()),
                    None => parts.push(MessagePart::Number(number)),
                },
                None => add_text(parts, "…"),
            }
        }
    }
}

fn add_text(parts: &mut Vec<MessagePart>, text: &str) {
    match parts.last_mut() {
        Some(MessagePart::Text(last)) => last.push_str(text),
        _ => parts.push(MessagePart::Text(text.into())),
    }
}

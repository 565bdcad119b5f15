//! The functions that stop the program, and the last words that it prints before them.
//!
//! `exit` ends the process where there is one, and anything else is a panic. What is printed just
//! before a panic becomes its message if that loses nothing, or if there is nowhere to print: a
//! library that only complains and aborts then needs no `std`.

use super::body::Builder;
use super::format::{Piece, literal_bytes, literal_text, parse};
use super::refusal::Lowered;
use crate::clang::ast::{self, ExprKind as C};
use crate::minic::build::*;
use crate::minic::*;

type LibraryCall<'s> = (String, &'s [ast::Expr]);

#[derive(Default)]
struct Message {
    parts: Vec<MessagePart>,
    /// It is not all that the C prints, or not where the C prints it.
    is_lossy: bool,
}

impl Message {
    fn add(&mut self, text: &str) {
        match self.parts.last_mut() {
            Some(MessagePart::Text(last)) => last.push_str(text),
            _ => self.parts.push(MessagePart::Text(text.into())),
        }
    }

    /// Without the line break that a panic adds again.
    fn trimmed(mut self) -> Vec<MessagePart> {
        if let Some(MessagePart::Text(last)) = self.parts.last_mut() {
            last.truncate(last.trim_end().len());
        }
        self.parts
            .retain(|part| !matches!(part, MessagePart::Text(text) if text.is_empty()));
        self.parts
    }
}

fn readable(units: &[u32]) -> String {
    String::from_utf8_lossy(&units.iter().map(|&unit| unit as u8).collect::<Vec<_>>()).into_owned()
}

fn exit_kind(name: &str) -> Option<ExitKind> {
    match name {
        "exit" => Some(ExitKind::Normal),
        "quick_exit" => Some(ExitKind::Quick),
        "_exit" | "_Exit" => Some(ExitKind::Immediate),
        _ => None,
    }
}

/// What to panic with, if `name` is a function that aborts.
fn abort_message(name: &str, arguments: &[ast::Expr]) -> Option<String> {
    let failed = match (name, arguments) {
        ("abort" | "trap", []) => return Some("aborted".into()),
        ("unreachable", []) => return Some("reached code that the C declares unreachable".into()),
        ("__assert_fail" | "_assert" | "_wassert", [text, ..])
        | ("__assert_rtn" | "__assert_func" | "__assert2" | "__assert", [_, _, _, text]) => text,
        _ => return None,
    };
    let failed = readable(literal_text(failed).unwrap_or_default());
    Some(format!("assertion failed: {failed}"))
}

impl Builder<'_, '_> {
    /// `None` unless `name` is a function that stops the program.
    pub fn stop(&mut self, name: &str, arguments: &[ast::Expr]) -> Lowered<Option<Stop>> {
        let (Some(kind), [status]) = (exit_kind(name), arguments) else {
            let message = abort_message(name, arguments).map(MessagePart::Text);
            return Ok(message.map(|it| Stop::Message(vec![it])));
        };
        let mut status = self.value_as(status, &I32)?;
        let c_library = self.c_library();
        if !c_library.has_std {
            let mut message = Message::default();
            message.add("exited with status ");
            self.add_number(&mut message, status);
            return Ok(Some(Stop::Message(message.parts)));
        }
        // C's `exit` knows nothing of Rust's buffer.
        if c_library.is_linked && !c_library.shares_streams {
            status = self.without_calls(status);
            self.discard(runtime(Runtime::FlushStdout, Vec::new(), status.span));
        }
        Ok(Some(Stop::Exit(kind, status)))
    }

    /// The library function that a statement only calls.
    fn sole_call<'s>(&self, statement: &'s ast::Stmt) -> Option<LibraryCall<'s>> {
        match &statement.kind {
            ast::StmtKind::Expr(value) => {
                let (name, arguments) = self.library_call(value)?;
                Some((name.into(), arguments))
            }
            ast::StmtKind::Block(inner) if inner.len() == 1 => self.sole_call(&inner[0]),
            ast::StmtKind::DoWhile(body, test) if matches!(test.kind, C::Int(0, _)) => {
                self.sole_call(body)
            }
            _ => None,
        }
    }

    /// If the statements start with last words that become a message, panics with that, and returns
    /// the statements after the panic.
    pub fn last_words<'s>(&mut self, statements: &'s [ast::Stmt]) -> Option<&'s [ast::Stmt]> {
        const OUTPUT: [&str; 6] = ["printf", "fprintf", "puts", "fputs", "perror", "fflush"];
        let calls = statements.iter().map_while(|it| self.sole_call(it));
        let printed: Vec<_> = calls
            .take_while(|(name, _)| OUTPUT.contains(&&**name))
            .collect();
        let (stop, rest) = statements[printed.len()..]
            .split_first()
            .filter(|_| !printed.is_empty())?;
        let (name, arguments) = self.sole_call(stop)?;
        let can_print = self.c_library().has_std;
        if abort_message(&name, arguments).is_none() && (can_print || exit_kind(&name).is_none()) {
            return None;
        }
        let lowered = self.nested(|this| {
            let mut message = Message::default();
            for call in &printed {
                this.describe(call, &mut message)?;
            }
            Ok((message, this.stop(&name, arguments)?))
        });
        let (mut effects, (message, plain)) = lowered.ok()?;
        if message.is_lossy && can_print {
            return None;
        }
        self.comments_before(statements[0].span);
        self.out.append(&mut effects);
        let (parts, plain) = (message.trimmed(), plain?);
        if !parts.is_empty() {
            let mut unshown = stmt(StmtKind::Stop(plain), stop.span);
            unshown.expressions_mut(&mut |status| self.remove_calls_from(status));
            self.emit(StmtKind::Stop(Stop::Message(parts)), stop.span);
        } else {
            self.emit(StmtKind::Stop(plain), stop.span);
        }
        Some(rest)
    }

    /// Evaluates the arguments of a call, and adds what it prints.
    fn describe(&mut self, (name, arguments): &LibraryCall, message: &mut Message) -> Lowered<()> {
        let (stream, arguments) = match (name.as_str(), arguments) {
            ("fprintf" | "fflush", [stream, rest @ ..]) | ("fputs", [rest @ .., stream]) => {
                (Some(stream), rest)
            }
            _ => (None, *arguments),
        };
        if let Some(stream) = stream {
            match self.sender(name, stream) {
                Ok(Runtime::SendToStderr) => {}
                // `abort` need not flush, so what goes to `stdout` may be lost until it is flushed.
                Ok(_) => message.is_lossy |= name == "fflush",
                Err(_) => {
                    message.is_lossy = true;
                    self.effect(stream)?;
                }
            }
        }
        let mut arguments = arguments.iter();
        match (name.as_str(), arguments.next()) {
            ("printf" | "fprintf", Some(format)) => {
                self.describe_format(format, &mut arguments, message)?
            }
            (_, Some(text)) => self.describe_text(text, message)?,
            (_, None) => {}
        }
        message.is_lossy |= name == "perror";
        if name == "puts" {
            message.add("\n");
        }
        arguments.try_for_each(|unused| self.effect(unused))
    }

    /// A message can show literal text and integers.
    fn describe_format(
        &mut self,
        format: &ast::Expr,
        arguments: &mut std::slice::Iter<ast::Expr>,
        message: &mut Message,
    ) -> Lowered<()> {
        let Some(pieces) = literal_bytes(format).ok().and_then(|it| parse(&it)) else {
            return self.elide(format, message);
        };
        for piece in pieces {
            let conversion = match piece {
                Piece::Text(text) => {
                    message.add(&String::from_utf8_lossy(&text));
                    continue;
                }
                Piece::Conversion(conversion) => conversion,
            };
            message.is_lossy |= !conversion.is_plain();
            for amount in arguments.take(conversion.amount_arguments()) {
                self.effect(amount)?;
            }
            match (conversion.letter, arguments.next()) {
                (b's', Some(text)) => self.describe_text(text, message)?,
                (letter @ (b'd' | b'i' | b'u'), Some(number)) if number.ty.is_integer() => {
                    let number = self.value(number)?;
                    let bytes = self.size_of(&number.ty);
                    let ty = if letter == b'u' {
                        unsigned(bytes)
                    } else {
                        signed(bytes)
                    };
                    let number = self.cast(number, &ty);
                    self.add_number(message, number);
                }
                (_, Some(other)) => self.elide(other, message)?,
                (_, None) => message.is_lossy = true,
            }
        }
        Ok(())
    }

    fn describe_text(&mut self, text: &ast::Expr, message: &mut Message) -> Lowered<()> {
        match literal_bytes(text) {
            Ok(bytes) => message.add(&String::from_utf8_lossy(&bytes)),
            Err(_) => self.elide(text, message)?,
        }
        Ok(())
    }

    fn elide(&mut self, source: &ast::Expr, message: &mut Message) -> Lowered<()> {
        message.is_lossy = true;
        message.add("…");
        self.effect(self.described_error(source).unwrap_or(source))
    }

    fn add_number(&mut self, message: &mut Message, number: Expr) {
        match self.known_value(&number) {
            Some(known) => message.add(&known.to_string()),
            // What is evaluated after it may change it.
            None => message
                .parts
                .push(MessagePart::Number(self.snapshot("shown", number))),
        }
    }
}

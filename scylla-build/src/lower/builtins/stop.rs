//! The functions that stop the program, and the last words that it prints before them.
//!
//! `exit` ends the process where there is one, and anything else is a panic. What is printed just
//! before a panic becomes its message if that loses nothing, or if there is nowhere to print: a
//! library that only complains and aborts then needs no `std`.

use super::errors::described_error;
use super::format::{Piece, literal_bytes, literal_text, parse};
use super::library_call;
use super::streams::sender;
use crate::clang::ast::{self, Ast, ExprKind as C};
use crate::lower::emit::Emitter;
use crate::lower::evaluator::Evaluator;
use crate::lower::refusal::Lowered;
use crate::minic::build::*;
use crate::minic::*;
use crate::source::Span;

type LibraryCall<'s> = (&'s str, &'s [ast::Expr]);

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

/// `None` unless `name` is a function that stops the program.
pub fn stop(
    eval: &mut dyn Evaluator,
    name: &str,
    arguments: &[ast::Expr],
) -> Lowered<Option<Stop>> {
    let (Some(kind), [status]) = (exit_kind(name), arguments) else {
        let message = abort_message(name, arguments).map(MessagePart::Text);
        return Ok(message.map(|it| Stop::Message(vec![it])));
    };
    let mut status = eval.value_as(status, &I32)?;
    let code = eval.code();
    let c_library = code.c_library();
    if !c_library.has_std {
        let mut message = Message::default();
        message.add("exited with status ");
        add_number(code, &mut message, status);
        return Ok(Some(Stop::Message(message.parts)));
    }
    // C's `exit` knows nothing of Rust's buffer.
    if c_library.is_linked && !c_library.shares_streams {
        status = code.without_calls(status);
        code.discard(runtime(Runtime::FlushStdout, Vec::new(), status.span));
    }
    Ok(Some(Stop::Exit(kind, status)))
}

/// The library function that a statement only calls.
fn sole_call<'s>(ast: &'s Ast, statement: &'s ast::Stmt) -> Option<LibraryCall<'s>> {
    match &statement.kind {
        ast::StmtKind::Expr(value) => library_call(ast, value),
        ast::StmtKind::Block(inner) if inner.len() == 1 => sole_call(ast, &inner[0]),
        ast::StmtKind::DoWhile(body, test) if matches!(test.kind, C::Int(0, _)) => {
            sole_call(ast, body)
        }
        _ => None,
    }
}

/// If the statements start with last words that become a message, gives the code that panics with
/// it, and how many statements that stands for.
pub fn last_words(eval: &mut dyn Evaluator, statements: &[ast::Stmt]) -> Option<(Block, usize)> {
    const OUTPUT: [&str; 6] = ["printf", "fprintf", "puts", "fputs", "perror", "fflush"];
    let ast = eval.code().cx.ast;
    let calls = statements.iter().map_while(|it| sole_call(ast, it));
    let printed: Vec<_> = calls
        .take_while(|(name, _)| OUTPUT.contains(name))
        .collect();
    let last = statements
        .get(printed.len())
        .filter(|_| !printed.is_empty())?;
    let (name, arguments) = sole_call(ast, last)?;
    let can_print = eval.code().c_library().has_std;
    if abort_message(name, arguments).is_none() && (can_print || exit_kind(name).is_none()) {
        return None;
    }
    let outer = eval.code().open_block();
    let stop = stop_with_message(eval, &printed, (name, arguments), last.span);
    let mut block = eval.code().close_block(outer);
    block.push(stop?);
    Some((block, printed.len() + 1))
}

/// `None` if the calls are better lowered one by one.
fn stop_with_message(
    eval: &mut dyn Evaluator,
    printed: &[LibraryCall],
    (name, arguments): LibraryCall,
    span: Span,
) -> Option<Stmt> {
    let mut message = Message::default();
    for &call in printed {
        describe(eval, call, &mut message).ok()?;
    }
    let mut plain = stmt(StmtKind::Stop(stop(eval, name, arguments).ok()??), span);
    if message.is_lossy && eval.code().c_library().has_std {
        return None;
    }
    let parts = message.trimmed();
    if parts.is_empty() {
        return Some(plain);
    }
    plain.expressions_mut(&mut |status| eval.code().remove_calls_from(status));
    Some(stmt(StmtKind::Stop(Stop::Message(parts)), span))
}

/// Evaluates the arguments of a call, and adds what it prints.
fn describe(
    eval: &mut dyn Evaluator,
    (name, arguments): LibraryCall,
    message: &mut Message,
) -> Lowered<()> {
    let (stream, arguments) = match (name, arguments) {
        ("fprintf" | "fflush", [stream, rest @ ..]) | ("fputs", [rest @ .., stream]) => {
            (Some(stream), rest)
        }
        _ => (None, arguments),
    };
    if let Some(stream) = stream {
        match sender(eval.code().cx.ast, name, stream) {
            Ok(Runtime::SendToStderr) => {}
            // `abort` need not flush, so what goes to `stdout` may be lost until it is flushed.
            Ok(_) => message.is_lossy |= name == "fflush",
            Err(_) => {
                message.is_lossy = true;
                eval.effect(stream)?;
            }
        }
    }
    let mut arguments = arguments.iter();
    match (name, arguments.next()) {
        ("printf" | "fprintf", Some(format)) => {
            describe_format(eval, format, &mut arguments, message)?
        }
        (_, Some(text)) => describe_text(eval, text, message)?,
        (_, None) => {}
    }
    message.is_lossy |= name == "perror";
    if name == "puts" {
        message.add("\n");
    }
    arguments.try_for_each(|unused| eval.effect(unused))
}

/// A message can show literal text and integers.
fn describe_format(
    eval: &mut dyn Evaluator,
    format: &ast::Expr,
    arguments: &mut std::slice::Iter<ast::Expr>,
    message: &mut Message,
) -> Lowered<()> {
    let Some(pieces) = literal_bytes(format).ok().and_then(|it| parse(&it)) else {
        return elide(eval, format, message);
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
            eval.effect(amount)?;
        }
        match (conversion.letter, arguments.next()) {
            (b's', Some(text)) => describe_text(eval, text, message)?,
            (letter @ (b'd' | b'i' | b'u'), Some(number)) if number.ty.is_integer() => {
                let number = eval.value(number)?;
                let bytes = eval.code().size_of(&number.ty);
                let ty = if letter == b'u' {
                    unsigned(bytes)
                } else {
                    signed(bytes)
                };
                let number = eval.code().cast(number, &ty);
                add_number(eval.code(), message, number);
            }
            (_, Some(other)) => elide(eval, other, message)?,
            (_, None) => message.is_lossy = true,
        }
    }
    Ok(())
}

fn describe_text(eval: &mut dyn Evaluator, text: &ast::Expr, message: &mut Message) -> Lowered<()> {
    match literal_bytes(text) {
        Ok(bytes) => message.add(&String::from_utf8_lossy(&bytes)),
        Err(_) => elide(eval, text, message)?,
    }
    Ok(())
}

fn elide(eval: &mut dyn Evaluator, source: &ast::Expr, message: &mut Message) -> Lowered<()> {
    message.is_lossy = true;
    message.add("…");
    let number = described_error(eval.code().cx.ast, source);
    eval.effect(number.unwrap_or(source))
}

fn add_number(code: &mut Emitter, message: &mut Message, number: Expr) {
    match code.known_value(&number) {
        Some(known) => message.add(&known.to_string()),
        // What is evaluated after it may change it.
        None => message
            .parts
            .push(MessagePart::Number(code.snapshot("shown", number))),
    }
}

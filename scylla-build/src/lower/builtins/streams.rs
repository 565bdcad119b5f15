//! The functions that print to `stdout` and `stderr`.

use super::errors::{error_in_frame, printed};
use super::printf::{Sink, count_or_failure, write_formatted};
use super::{Call, SIZE};
use crate::clang::ast::{self, Ast, ExprKind as C};
use crate::lower::emit::Emitter;
use crate::lower::emit::calls::run_helper;
use crate::lower::evaluator::Evaluator;
use crate::lower::refusal::{Lowered, Obstacle, refuse};
use crate::minic::build::*;
use crate::minic::*;
use crate::source::Span;

pub fn lower(eval: &mut dyn Evaluator, call: &Call) -> Lowered<Option<Expr>> {
    let span = call.span;
    let name = call.plain_name().trim_end_matches("_unlocked");
    let send = match (name, call.arguments) {
        ("fflush", [stream]) => return flush(eval.code(), call, stream).map(Some),
        ("perror", [prefix]) => return print_error(eval, prefix).map(Some),
        ("printf" | "vprintf", [_, ..]) | ("puts" | "putchar", [_]) => Runtime::SendToStdout,
        ("fprintf" | "vfprintf", [stream, _, ..])
        | ("fputs" | "fputc" | "putc", [_, stream])
        | ("fwrite", [_, _, _, stream]) => sender(eval.code().cx.ast, call.name, stream)?,
        _ => return Ok(None),
    };
    let mut has_formatted = boolean(true, span);
    // The result on success, where that is not the number of bytes.
    let success = match (name, call.arguments) {
        ("printf" | "vprintf", [format, arguments @ ..])
        | ("fprintf" | "vfprintf", [_, format, arguments @ ..]) => {
            let sink = Sink {
                prefix: "print",
                arguments: Vec::new(),
            };
            has_formatted = write_formatted(eval, call, &sink, format, arguments)?;
            None
        }
        ("puts" | "fputs", [text, ..]) => {
            let text = printed(eval, text)?;
            run_helper(eval.code(), "print_string", vec![text], span)?;
            if name == "puts" {
                queue(eval.code(), character(b'\n', span), span);
            }
            (name == "fputs").then(|| integer(1, I32, span))
        }
        ("fwrite", [data, unit, count, _]) => {
            let [data, unit, count] = eval.typed([(data, None), (unit, SIZE), (count, SIZE)])?;
            let code = eval.code();
            let (unit, count) = (code.stable("size", unit), code.stable("count", count));
            let bytes = binary(MULTIPLY, unit.clone(), count.clone());
            run_helper(code, "print_bytes", vec![data, bytes], span)?;
            Some(choice(truth(unit), count, size(0, span)))
        }
        (_, arguments) => {
            let byte = eval.value_as(&arguments[0], &Type::U8)?;
            let byte = eval.code().stable("byte", byte);
            queue(eval.code(), byte.clone(), span);
            Some(eval.code().cast(byte, &I32))
        }
    };
    let sent = runtime(send, Vec::new(), span);
    if !call.is_used {
        eval.code().discard(sent);
        return Ok(Some(nothing(span)));
    }
    // Nothing else may print before the queue is sent.
    let sent = eval.code().snapshot("sent", sent);
    Ok(Some(match success {
        None => count_or_failure(has_formatted, eval.code().cast(sent, &I32)),
        Some(count) if name == "fwrite" => choice(has_failed(sent), size(0, span), count),
        Some(result) => choice(has_failed(sent), integer(-1, I32, span), result),
    }))
}

fn queue(code: &mut Emitter, byte: Expr, span: Span) {
    code.discard(runtime(Runtime::Queue, vec![byte], span));
}

fn has_failed(sent: Expr) -> Expr {
    let span = sent.span;
    compare(CompareOp::Less, sent, Expr::zero(Type::ISIZE, span))
}

fn print_error(eval: &mut dyn Evaluator, prefix: &ast::Expr) -> Lowered<Expr> {
    let span = prefix.span;
    let prefix = eval.value_as(prefix, &Type::pointer_to(Type::U8))?;
    let code = eval.code();
    let prefix = code.stable("prefix", prefix);
    let text = error_in_frame(code, runtime(Runtime::Errno, Vec::new(), span))?;
    run_helper(code, "print_error", vec![prefix, text], span)?;
    code.discard(runtime(Runtime::SendToStderr, Vec::new(), span));
    Ok(nothing(span))
}

fn flush(code: &mut Emitter, call: &Call, stream: &ast::Expr) -> Lowered<Expr> {
    let flush = |op| runtime(op, Vec::new(), call.span);
    let is_every_stream = matches!(stream.without_casts().kind, C::Int(0, _));
    let result = match (is_every_stream, code.c_library().shares_streams) {
        (true, true) => flush(Runtime::FlushAll),
        (true, false) => flush(Runtime::FlushStdout),
        _ if sender(code.cx.ast, call.name, stream)? == Runtime::SendToStdout => {
            flush(Runtime::FlushStdout)
        }
        (false, true) => flush(Runtime::FlushStderr),
        // Rust's `stderr` has no buffer.
        (false, false) => Expr::zero(I32, call.span),
    };
    Ok(code.cast(result, &I32))
}

/// What writes to `stream`, which has to be `stdout` or `stderr` as some C library spells them.
pub fn sender(ast: &Ast, function: &str, stream: &ast::Expr) -> Lowered<Runtime> {
    let descriptor = match &stream.without_casts().kind {
        &C::Global(global) if !ast.globals[global].is_defined => {
            match ast.globals[global].declaration.name.as_str() {
                "stdout" | "__stdoutp" => 1,
                "stderr" | "__stderrp" => 2,
                _ => 0,
            }
        }
        C::Call(callee, arguments) => match (callee.named_function(), &arguments[..]) {
            (Some(function), [index])
                if ast.functions[function].declaration.name == "__acrt_iob_func" =>
            {
                match index.without_casts().kind {
                    C::Int(descriptor, _) => descriptor,
                    _ => 0,
                }
            }
            _ => 0,
        },
        _ => 0,
    };
    match descriptor {
        1 => Ok(Runtime::SendToStdout),
        2 => Ok(Runtime::SendToStderr),
        _ => refuse(stream.span, Obstacle::OtherStream(function.into())),
    }
}

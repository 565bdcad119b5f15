//! The functions that print to `stdout` and `stderr`.

use super::body::Builder;
use super::builtins::{SIZE, plain_name};
use super::call::Call;
use super::format::{Sink, count_or_failure};
use super::refusal::{Lowered, Reason, refuse};
use crate::clang::ast::{self, ExprKind as C};
use crate::minic::build::*;
use crate::minic::*;

fn has_failed(sent: Expr) -> Expr {
    let span = sent.span;
    compare(CompareOp::Less, sent, Expr::zero(Type::ISIZE, span))
}

impl Builder<'_, '_> {
    pub fn print_builtin(&mut self, call: &Call) -> Lowered<Option<Expr>> {
        let span = call.span;
        let name = plain_name(call.name).trim_end_matches("_unlocked");
        let send = match (name, call.arguments) {
            ("fflush", [stream]) => return self.flush(call, stream).map(Some),
            ("perror", [prefix]) => return self.print_error(prefix).map(Some),
            ("printf" | "vprintf", [_, ..]) | ("puts" | "putchar", [_]) => Runtime::SendToStdout,
            ("fprintf" | "vfprintf", [stream, _, ..])
            | ("fputs" | "fputc" | "putc", [_, stream])
            | ("fwrite", [_, _, _, stream]) => self.sender(call.name, stream)?,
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
                has_formatted = self.write_formatted(call, &sink, format, arguments)?;
                None
            }
            ("puts" | "fputs", [text, ..]) => {
                let text = self.printed(text)?;
                self.run_helper("print_string", vec![text], span)?;
                if name == "puts" {
                    self.discard(runtime(Runtime::Queue, vec![character(b'\n', span)], span));
                }
                (name == "fputs").then(|| integer(1, I32, span))
            }
            ("fwrite", [data, unit, count, _]) => {
                let [data, unit, count] =
                    self.typed([(data, None), (unit, SIZE), (count, SIZE)])?;
                let (unit, count) = (self.stable("size", unit), self.stable("count", count));
                let bytes = binary(MULTIPLY, unit.clone(), count.clone());
                self.run_helper("print_bytes", vec![data, bytes], span)?;
                Some(choice(truth(unit), count, size(0, span)))
            }
            (_, arguments) => {
                let byte = self.value_as(&arguments[0], &Type::U8)?;
                let byte = self.stable("byte", byte);
                self.discard(runtime(Runtime::Queue, vec![byte.clone()], span));
                Some(self.cast(byte, &I32))
            }
        };
        let sent = runtime(send, Vec::new(), span);
        if !call.is_used {
            self.discard(sent);
            return Ok(Some(nothing(span)));
        }
        // Nothing else may print before the queue is sent.
        let sent = self.snapshot("sent", sent);
        Ok(Some(match success {
            None => count_or_failure(has_formatted, self.cast(sent, &I32)),
            Some(count) if name == "fwrite" => choice(has_failed(sent), size(0, span), count),
            Some(result) => choice(has_failed(sent), integer(-1, I32, span), result),
        }))
    }

    fn print_error(&mut self, prefix: &ast::Expr) -> Lowered<Expr> {
        let span = prefix.span;
        let prefix = self.value_as(prefix, &Type::pointer_to(Type::U8))?;
        let prefix = self.stable("prefix", prefix);
        let text = self.error_in_frame(runtime(Runtime::Errno, Vec::new(), span))?;
        self.run_helper("print_error", vec![prefix, text], span)?;
        self.discard(runtime(Runtime::SendToStderr, Vec::new(), span));
        Ok(nothing(span))
    }

    fn flush(&mut self, call: &Call, stream: &ast::Expr) -> Lowered<Expr> {
        let flush = |op| runtime(op, Vec::new(), call.span);
        let is_every_stream = matches!(stream.without_casts().kind, C::Int(0, _));
        let result = match (is_every_stream, self.c_library().shares_streams) {
            (true, true) => flush(Runtime::FlushAll),
            (true, false) => flush(Runtime::FlushStdout),
            _ if self.sender(call.name, stream)? == Runtime::SendToStdout => {
                flush(Runtime::FlushStdout)
            }
            (false, true) => flush(Runtime::FlushStderr),
            // Rust's `stderr` has no buffer.
            (false, false) => Expr::zero(I32, call.span),
        };
        Ok(self.cast(result, &I32))
    }

    /// What writes to `stream`, which has to be `stdout` or `stderr` as some C library spells them.
    pub fn sender(&self, function: &str, stream: &ast::Expr) -> Lowered<Runtime> {
        let ast = self.cx.ast;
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
            _ => refuse(stream.span, Reason::OtherStream(function.into())),
        }
    }
}

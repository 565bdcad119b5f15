//! The functions that print to `stdout` and `stderr`.

use super::body::Builder;
use super::build::*;
use super::builtins::{SIZE, plain_name};
use super::call::Call;
use super::format::Sink;
use super::refusal::{Lowered, Reason, refuse};
use crate::clang::ast::{self, ExprKind as C};
use crate::minic::*;
use crate::source::Span;

fn output(op: Output, operands: Vec<Expr>, span: Span) -> Expr {
    let kind = ExprKind::Memory(MemoryOp::Output(op), operands);
    expr(kind, op.result(), span)
}

fn has_failed(sent: Expr) -> Expr {
    let span = sent.span;
    compare(CompareOp::Less, sent, Expr::zero(Type::ISIZE, span))
}

impl Builder<'_, '_> {
    pub fn print_builtin(&mut self, call: &Call) -> Lowered<Option<Expr>> {
        let span = call.span;
        let name = plain_name(call.name).trim_end_matches("_unlocked");
        let send = match (name, call.arguments) {
            ("__scylla_queue", [byte]) => {
                let byte = self.value_as(byte, &Type::U8)?;
                return Ok(Some(output(Output::Queue, vec![byte], span)));
            }
            ("fflush", [stream]) => return self.flush(call, stream).map(Some),
            ("printf" | "vprintf", [_, ..]) | ("puts" | "putchar", [_]) => Output::SendToStdout,
            ("fprintf" | "vfprintf", [stream, _, ..])
            | ("fputs" | "fputc" | "putc", [_, stream])
            | ("fwrite", [_, _, _, stream]) => self.sender(call, stream)?,
            _ => return Ok(None),
        };
        // The result on success, where that is not the number of bytes.
        let success = match (name, call.arguments) {
            ("printf" | "vprintf", [format, arguments @ ..])
            | ("fprintf" | "vfprintf", [_, format, arguments @ ..]) => {
                let sink = Sink {
                    prefix: "print",
                    arguments: Vec::new(),
                };
                self.write_formatted(call, &sink, format, arguments)?;
                None
            }
            ("puts" | "fputs", [text, ..]) => {
                let text = self.value(text)?;
                self.run_helper("print_string", vec![text], span)?;
                if name == "puts" {
                    self.discard(output(Output::Queue, vec![character(b'\n', span)], span));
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
                self.discard(output(Output::Queue, vec![byte.clone()], span));
                Some(self.cast(byte, &I32))
            }
        };
        let sent = output(send, Vec::new(), span);
        if !call.is_used {
            self.discard(sent);
            return Ok(Some(nothing(span)));
        }
        // Nothing else may print before the queue is sent.
        let sent = self.snapshot("sent", sent);
        Ok(Some(match success {
            None => self.cast(sent, &I32),
            Some(count) if name == "fwrite" => choice(has_failed(sent), size(0, span), count),
            Some(result) => choice(has_failed(sent), integer(-1, I32, span), result),
        }))
    }

    fn flush(&mut self, call: &Call, stream: &ast::Expr) -> Lowered<Expr> {
        let is_every_stream = matches!(stream.without_casts().kind, C::Int(0, _));
        // `stderr` has no buffer.
        if !is_every_stream && self.sender(call, stream)? == Output::SendToStderr {
            return Ok(Expr::zero(I32, call.span));
        }
        Ok(self.cast(output(Output::FlushStdout, Vec::new(), call.span), &I32))
    }

    /// What writes to `stream`, which has to be `stdout` or `stderr` as some C library spells them.
    fn sender(&self, call: &Call, stream: &ast::Expr) -> Lowered<Output> {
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
            1 => Ok(Output::SendToStdout),
            2 => Ok(Output::SendToStderr),
            _ => refuse(stream.span, Reason::OtherStream(call.name.into())),
        }
    }
}

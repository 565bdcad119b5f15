//! Calls of the support code that stands for the C library, and the ways to stop.

use super::body::Body;
use super::*;
use crate::minic::{ErrnoHome, ExitKind, MessagePart, Runtime, Stop};

/// The module that reaches the real C library.
const REAL: &str = "ffi::libc";

impl<'a> Body<'_, 'a> {
    pub fn runtime(&mut self, op: Runtime, operands: &'a [c::Expr]) -> Expr {
        let c_library = self.program.c_library;
        let mut arguments: Vec<_> = operands.iter().map(|it| self.value(it)).collect();
        let module = match op {
            Runtime::SendToStdout | Runtime::SendToStderr if c_library.shares_streams => {
                arguments.push(call("output::take_queue", Vec::new()).impure());
                REAL
            }
            Runtime::FlushStdout if c_library.shares_streams => REAL,
            Runtime::Queue
            | Runtime::SendToStdout
            | Runtime::SendToStderr
            | Runtime::FlushStdout
            | Runtime::ErrorByte => "output",
            Runtime::Errno | Runtime::SetErrno => match c_library.errno {
                Some(ErrnoHome::C) => REAL,
                Some(ErrnoHome::Thread) => "local_errno",
                Some(ErrnoHome::Global) | None => "global_errno",
            },
            Runtime::FlushStderr
            | Runtime::FlushAll
            | Runtime::DecimalPoint
            | Runtime::Classify(_)
            | Runtime::ConvertedByte => REAL,
        };
        call(&format!("{module}::{}", op.name()), arguments).impure()
    }

    pub fn stop(&mut self, stop: &'a Stop) {
        let (kind, status) = match stop {
            Stop::Message(parts) => return self.panic(parts),
            Stop::Exit(kind, status) => (kind, self.value(status)),
        };
        let function = match kind {
            _ if !self.program.c_library.is_linked => "output::exit".into(),
            ExitKind::Normal => format!("{REAL}::exit"),
            ExitKind::Quick => format!("{REAL}::quick_exit"),
            ExitKind::Immediate => format!("{REAL}::_Exit"),
        };
        self.emit(call(&function, vec![status]).diverging());
    }

    fn panic(&mut self, parts: &'a [MessagePart]) {
        let mut format = String::new();
        let mut arguments = Vec::new();
        for part in parts {
            match part {
                MessagePart::Text(text) => format += &text.replace('{', "{{").replace('}', "}}"),
                MessagePart::Number(number) => {
                    format += "{}";
                    arguments.push(self.value(number));
                }
            }
        }
        // Before the 2021 edition, a message without arguments is not a format string.
        if arguments.is_empty() && format.contains(['{', '}']) {
            arguments.push(Expr::Str(format.replace("{{", "{").replace("}}", "}")));
            format = "{}".into();
        }
        arguments.insert(0, Expr::Str(format));
        self.emit(Expr::Macro("panic", arguments));
    }
}

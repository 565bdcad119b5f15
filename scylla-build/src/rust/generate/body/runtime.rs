//! Calls of the support code that stands for the C library, and the ways to stop.

use crate::minic::{self as c, ErrnoHome, ExitKind, MessagePart, Runtime, Stop};
use crate::rust::support::C_LIBRARY;
use crate::rust::syntax::*;

pub fn runtime_call(program: &c::Program, op: Runtime, mut arguments: Vec<Expr>) -> Expr {
    let c_library = program.c_library;
    let module = match op {
        Runtime::SendToStdout | Runtime::SendToStderr if c_library.shares_streams => {
            arguments.push(call("output::take_queue", Vec::new()).impure());
            C_LIBRARY
        }
        Runtime::FlushStdout if c_library.shares_streams => C_LIBRARY,
        Runtime::Queue
        | Runtime::SendToStdout
        | Runtime::SendToStderr
        | Runtime::FlushStdout
        | Runtime::ErrorByte => "output",
        Runtime::Time => "clock",
        Runtime::Errno | Runtime::SetErrno => match c_library.errno {
            Some(ErrnoHome::C) => C_LIBRARY,
            Some(ErrnoHome::Thread) => "local_errno",
            Some(ErrnoHome::Global) | None => "global_errno",
        },
        Runtime::FlushStderr
        | Runtime::FlushAll
        | Runtime::DecimalPoint
        | Runtime::Classify(_)
        | Runtime::ConvertedByte => C_LIBRARY,
    };
    call(&format!("{module}::{}", op.name()), arguments).impure()
}

/// `value` generates an operand.
pub fn stopping<'a>(
    program: &c::Program,
    stop: &'a Stop,
    mut value: impl FnMut(&'a c::Expr) -> Expr,
) -> Expr {
    let (kind, status) = match stop {
        Stop::Message(parts) => return panic_with(parts, value),
        Stop::Exit(kind, status) => (kind, value(status)),
    };
    let function = match kind {
        _ if !program.c_library.is_linked => "output::exit".into(),
        ExitKind::Normal => format!("{C_LIBRARY}::exit"),
        ExitKind::Quick => format!("{C_LIBRARY}::quick_exit"),
        ExitKind::Immediate => format!("{C_LIBRARY}::_Exit"),
    };
    call(&function, vec![status]).diverging()
}

fn panic_with<'a>(parts: &'a [MessagePart], mut value: impl FnMut(&'a c::Expr) -> Expr) -> Expr {
    let mut format = String::new();
    let mut arguments = Vec::new();
    for part in parts {
        match part {
            MessagePart::Text(text) => format += &text.replace('{', "{{").replace('}', "}}"),
            MessagePart::Number(number) => {
                format += "{}";
                arguments.push(value(number));
            }
        }
    }
    // Before the 2021 edition, a message without arguments is not a format string.
    if arguments.is_empty() && format.contains(['{', '}']) {
        arguments.push(Expr::Str(format.replace("{{", "{").replace("}}", "}")));
        format = "{}".into();
    }
    arguments.insert(0, Expr::Str(format));
    Expr::Macro("panic", arguments)
}

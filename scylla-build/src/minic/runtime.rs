//! The C library that a program runs with, and the part of it that support code supplies.

use super::{FloatType, IntType, Type};

/// Whose answers a program gets, where C leaves them open.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Vendor {
    Apple,
    Glibc,
    Microsoft,
    Musl,
    Wasi,
    /// Any other that has the `strerror` of POSIX.
    Unix,
    #[default]
    Unknown,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct CLibrary {
    pub vendor: Vendor,
    /// There is a process to end, and there may be threads.
    pub has_std: bool,
    /// The program calls C, or is called by it.
    pub is_linked: bool,
    /// `None` if nothing can read `errno`, so that nothing has to set it.
    pub errno: Option<ErrnoHome>,
    /// C may print too, so `stdout` and `stderr` are its streams rather than Rust's.
    pub shares_streams: bool,
    /// C may have left the `"C"` locale.
    pub shares_locale: bool,
    /// C may seed `rand`, or draw from it.
    pub shares_rand: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ErrnoHome {
    Thread,
    /// There are no threads without `std`.
    Global,
    /// The variable of the C library itself.
    C,
}

/// How C ends the process. These differ in which of its handlers run.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ExitKind {
    Normal,
    Quick,
    Immediate,
}

/// A function of the support code that has or reads state. It takes and gives only numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Runtime {
    /// `(byte)`: adds to what the next send writes.
    Queue,
    /// Writes what has been queued, and gives its length, or a negative number on failure.
    SendToStdout,
    SendToStderr,
    /// Gives 0, or a negative number on failure.
    FlushStdout,
    FlushStderr,
    FlushAll,
    Errno,
    SetErrno,
    /// `(code, position)`: a byte of the text of an error, which ends with 0.
    ErrorByte,
    /// `(position)`: a byte of the locale's decimal point, which ends with 0.
    DecimalPoint,
    /// `(byte)`: the function of `ctype.h` with this name, in C's locale.
    Classify(&'static str),
    /// `(letter, flags, width, precision, integer, float, position)`: a byte of what C's `printf`
    /// makes of one of the two numbers, -1 after the last, or -2 if it fails.
    ConvertedByte,
    /// Gives the seconds since 1970.
    Time,
}

impl Runtime {
    pub fn name(self) -> &'static str {
        match self {
            Runtime::Queue => "queue",
            Runtime::SendToStdout => "send_to_stdout",
            Runtime::SendToStderr => "send_to_stderr",
            Runtime::FlushStdout => "flush_stdout",
            Runtime::FlushStderr => "flush_stderr",
            Runtime::FlushAll => "flush_all",
            Runtime::Errno => "errno",
            Runtime::SetErrno => "set_errno",
            Runtime::ErrorByte => "error_byte",
            Runtime::DecimalPoint => "decimal_point",
            Runtime::Classify(name) => name,
            Runtime::ConvertedByte => "converted_byte",
            Runtime::Time => "time",
        }
    }

    /// The types of its operands, and that of its result.
    pub fn signature(self) -> (Vec<Type>, Type) {
        const I32: Type = Type::Int(IntType::I32);
        match self {
            Runtime::Queue => (vec![Type::U8], Type::Void),
            Runtime::SendToStdout
            | Runtime::SendToStderr
            | Runtime::FlushStdout
            | Runtime::FlushStderr
            | Runtime::FlushAll => (Vec::new(), Type::ISIZE),
            Runtime::Errno => (Vec::new(), I32),
            Runtime::Time => (Vec::new(), Type::Int(IntType::I64)),
            Runtime::SetErrno => (vec![I32], Type::Void),
            Runtime::ErrorByte => (vec![I32, Type::USIZE], Type::U8),
            Runtime::DecimalPoint => (vec![Type::USIZE], Type::U8),
            Runtime::Classify(_) => (vec![I32], I32),
            Runtime::ConvertedByte => {
                let [flags, integer] = [IntType::U32, IntType::U64].map(Type::Int);
                let float = Type::Float(FloatType::F64);
                let operands = vec![Type::U8, flags, I32, I32, integer, float, Type::USIZE];
                (operands, I32)
            }
        }
    }
}

//! The `printf` family. A literal format becomes calls of the pieces in `conversions.h`, and any
//! other is read at run time.

use super::errors::printed;
use super::format::{Amount, Piece, has_extension, literal_bytes, parse};
use super::{Call, SIZE};
use crate::clang::ast;
use crate::lower::context::Instance;
use crate::lower::emit::Emitter;
use crate::lower::emit::calls::{call_helper, call_instance, helper, run_helper};
use crate::lower::emit::convert::convert;
use crate::lower::evaluator::Evaluator;
use crate::lower::refusal::{Lowered, unsupported};
use crate::minic::build::*;
use crate::minic::*;
use crate::source::Span;

/// Where formatted text goes.
pub struct Sink {
    /// What the names of its pieces start with.
    pub prefix: &'static str,
    /// The arguments that each piece starts with.
    pub arguments: Vec<Expr>,
}

/// Those that write to memory.
pub fn lower(eval: &mut dyn Evaluator, call: &Call) -> Lowered<Option<Expr>> {
    let span = call.span;
    let text = Type::pointer_to(Type::U8);
    let (out, room, format, arguments) = match (call.plain_name(), call.arguments) {
        ("snprintf" | "vsnprintf", [out, room, format, arguments @ ..]) => {
            let [out, room] = eval.typed([(out, Some(&text)), (room, SIZE)])?;
            (out, room, format, arguments)
        }
        ("sprintf" | "vsprintf", [out, format, arguments @ ..]) => {
            let out = eval.value_as(out, &text)?;
            let room = largest_size(eval.code().machine(), span);
            (out, room, format, arguments)
        }
        _ => return Ok(None),
    };
    let code = eval.code();
    let (out, room) = (code.stable("out", out), code.stable("room", room));
    let written = code.materialise("written", size(0, span));
    let sink = Sink {
        prefix: "format",
        arguments: vec![out.clone(), room.clone(), address_of(written.clone())],
    };
    let has_formatted = write_formatted(eval, call, &sink, format, arguments)?;
    let operands = vec![out, room, Expr::read(written)];
    let end = call_helper(eval.code(), "format_end", operands, span)?;
    Ok(Some(if call.is_used {
        count_or_failure(has_formatted, eval.code().without_calls(end))
    } else {
        end
    }))
}

pub fn count_or_failure(has_formatted: Expr, count: Expr) -> Expr {
    match has_formatted.kind {
        ExprKind::Literal(Literal::Bool(true)) => count,
        _ => choice(has_formatted, count.clone(), integer(-1, I32, count.span)),
    }
}

pub fn largest_size(machine: Machine, span: Span) -> Expr {
    hexadecimal(IntType::Usize.wrap(-1, machine), Type::USIZE, span)
}

/// Evaluates the arguments behind a format, all before anything is written.
pub fn stable_arguments(eval: &mut dyn Evaluator, sources: &[ast::Expr]) -> Lowered<Vec<Expr>> {
    let mut arguments = Vec::new();
    for source in sources {
        let start = eval.code().position();
        let argument = printed(eval, source)?;
        eval.code().run_calls_before(start, &mut arguments);
        arguments.push(argument);
    }
    Ok(arguments
        .into_iter()
        .map(|argument| eval.code().stable("argument", argument))
        .collect())
}

/// Gives whether it could be done, if the result of the call is used.
pub fn write_formatted(
    eval: &mut dyn Evaluator,
    call: &Call,
    sink: &Sink,
    format: &ast::Expr,
    arguments: &[ast::Expr],
) -> Lowered<Expr> {
    let span = format.span;
    let vendor = eval.code().c_library().vendor;
    let takes_list = call.plain_name().starts_with('v');
    if takes_list || literal_bytes(format).map_or(true, |it| has_extension(vendor, &it)) {
        let has_formatted = write_at_run_time(eval, sink, format, arguments, takes_list)?;
        if call.is_used {
            return Ok(eval.code().snapshot("has_formatted", has_formatted));
        }
        eval.code().discard(has_formatted);
        return Ok(boolean(true, span));
    }
    let Some(pieces) = parse(&literal_bytes(format)?) else {
        return unsupported(span, "a format that is not valid");
    };
    let mut arguments = stable_arguments(eval, arguments)?.into_iter();
    for piece in pieces {
        let (name, operands) = format_piece(eval.code(), piece, &mut arguments, span)?;
        let operands = [&sink.arguments[..], &operands].concat();
        let name = format!("{}_{name}", sink.prefix);
        run_helper(eval.code(), &name, operands, span)?;
    }
    Ok(boolean(true, span))
}

fn write_at_run_time(
    eval: &mut dyn Evaluator,
    sink: &Sink,
    format: &ast::Expr,
    arguments: &[ast::Expr],
    takes_list: bool,
) -> Lowered<Expr> {
    let span = format.span;
    let format = eval.value(format)?;
    let format = eval.code().stable("format", format);
    let (position, arguments) = match arguments {
        [list] if takes_list => {
            let position = Expr::read(eval.argument_list(list)?);
            (position, eval.code().locals.variable_arguments(span))
        }
        _ => (size(0, span), stable_arguments(eval, arguments)?),
    };
    let code = eval.code();
    let types: Vec<Type> = arguments.iter().map(|it| it.ty.clone()).collect();
    let mut pointees = types.iter().filter_map(Type::pointee);
    let is_packed = takes_list && code.instance.is_packed;
    if !is_packed && pointees.any(|ty| matches!(ty, Type::Int(_)) && code.size_of(ty) > 1) {
        return unsupported(
            span,
            "a format that is not a literal and may have `%n` or `%ls`",
        );
    }
    let instance = Instance {
        variadic: Some(types),
        is_packed,
        ..helper(code, &format!("{}_list", sink.prefix), span)?
    };
    let arguments = [sink.arguments.clone(), vec![format, position], arguments].concat();
    call_instance(code, instance, arguments, span)
}

/// The name of the function that writes a piece, and its arguments after the sink's.
fn format_piece(
    code: &mut Emitter,
    piece: Piece,
    arguments: &mut dyn Iterator<Item = Expr>,
    span: Span,
) -> Lowered<(&'static str, Vec<Expr>)> {
    let number = |value: i32| integer(value, I32, span);
    let conversion = match piece {
        Piece::Text(text) => return Ok(("string", vec![decay(code.cx.items.string(text, span))])),
        Piece::Conversion(conversion) => conversion,
    };
    let mut next = || {
        arguments
            .next()
            .map_or_else(|| unsupported(span, "a format with too few arguments"), Ok)
    };
    let mut amount = |amount| match amount {
        Amount::Fixed(value) => Ok(number(value)),
        Amount::Argument => next(),
    };
    let (width, precision, value) = (
        amount(conversion.width)?,
        amount(conversion.precision)?,
        next()?,
    );
    let flags = integer(conversion.flags, U32, span);
    let bytes = conversion.narrowed.unwrap_or(code.size_of(&value.ty));
    let base = match (conversion.letter, &value.ty) {
        (b's', Type::Pointer(_)) if !conversion.is_long => {
            return Ok(("text", vec![value, flags, width, precision]));
        }
        (b'c', Type::Int(_)) if !conversion.is_long => {
            return Ok(("character", vec![value, flags, width]));
        }
        (b'd' | b'i', Type::Int(_)) => {
            return Ok((
                "signed",
                vec![code.cast(value, &signed(bytes)), flags, width, precision],
            ));
        }
        (b'p', Type::Pointer(_)) => {
            let address = convert(code, value, &Type::USIZE)?;
            return Ok(("address", vec![address, flags, width]));
        }
        (b'a' | b'e'..=b'g' | b'A' | b'E'..=b'G', Type::Float(_)) => {
            let style = character(conversion.letter.to_ascii_lowercase(), span);
            return Ok(("float", vec![value, style, flags, width, precision]));
        }
        (b'u', Type::Int(_)) => 10,
        (b'o', Type::Int(_)) => 8,
        (b'x' | b'X', Type::Int(_)) => 16,
        (letter, _) => {
            return unsupported(
                span,
                &format!("`%{}` with this argument", letter.escape_ascii()),
            );
        }
    };
    Ok((
        "unsigned",
        vec![
            code.cast(value, &unsigned(bytes)),
            number(base),
            flags,
            width,
            precision,
        ],
    ))
}

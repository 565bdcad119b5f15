//! The formats of the `printf` family. A literal becomes calls of the pieces in `conversions.h`, and
//! any other format is read at run time.

use super::body::Builder;
use super::builtins::{SIZE, plain_name};
use super::call::Call;
use super::context::Instance;
use crate::minic::build::*;

use super::refusal::{Lowered, unsupported};
use crate::clang::ast::{self, ExprKind as C};
use crate::minic::*;
use crate::source::Span;

/// In the order of their bits in `conversions.h`.
const FLAGS: &[u8] = b"-0+ #";
const UPPER_CASE: u32 = 1 << FLAGS.len();

pub enum Piece {
    Text(Vec<u8>),
    Conversion(Conversion),
}

pub struct Conversion {
    flags: u32,
    width: Amount,
    precision: Amount,
    /// The size that `h` or `hh` narrows the argument to.
    narrowed: Option<u64>,
    is_long: bool,
    pub letter: u8,
}

#[derive(Clone, Copy, PartialEq)]
enum Amount {
    Fixed(i32),
    Argument,
}

impl Conversion {
    /// Whether it shows its argument just as it is.
    pub fn is_plain(&self) -> bool {
        let amounts = [self.width, self.precision];
        self.flags == 0 && self.narrowed.is_none() && amounts == [0, -1].map(Amount::Fixed)
    }

    /// How many arguments it takes before the one that it shows.
    pub fn amount_arguments(&self) -> usize {
        usize::from(self.width == Amount::Argument)
            + usize::from(self.precision == Amount::Argument)
    }
}

/// Where formatted text goes.
pub struct Sink {
    /// What the names of its pieces start with.
    pub prefix: &'static str,
    /// The arguments that each piece starts with.
    pub arguments: Vec<Expr>,
}

pub fn parse(mut rest: &[u8]) -> Option<Vec<Piece>> {
    let mut pieces = Vec::new();
    while let [first, tail @ ..] = rest {
        rest = tail;
        if *first != b'%' || skip(&mut rest, b'%') {
            match pieces.last_mut() {
                Some(Piece::Text(text)) => text.push(*first),
                _ => pieces.push(Piece::Text(vec![*first])),
            }
            continue;
        }
        let written = take(&mut rest, |byte| FLAGS.contains(&byte), usize::MAX);
        let mut flags = 0;
        for (bit, flag) in FLAGS.iter().enumerate() {
            flags |= u32::from(written.contains(flag)) << bit;
        }
        let width = amount(&mut rest)?;
        let precision = match skip(&mut rest, b'.') {
            true => amount(&mut rest)?,
            false => Amount::Fixed(-1),
        };
        let length = take(&mut rest, |byte| b"hljzt".contains(&byte), 2);
        let narrowed = length.starts_with(b"h").then(|| 3 - length.len() as u64);
        let letter = *take(&mut rest, |_| true, 1).first()?;
        if letter.is_ascii_uppercase() {
            flags |= UPPER_CASE;
        }
        pieces.push(Piece::Conversion(Conversion {
            flags,
            width,
            precision,
            narrowed,
            is_long: length == b"l",
            letter,
        }));
    }
    Some(pieces)
}

/// Whether `parse` finds one of these letters. It takes the first sign of an extension for one.
pub fn has_conversion(format: &[u8], letters: &[u8]) -> bool {
    let is_wanted =
        |it: &Piece| matches!(it, Piece::Conversion(it) if letters.contains(&it.letter));
    parse(format).is_some_and(|pieces| pieces.iter().any(is_wanted))
}

pub fn count_or_failure(has_formatted: Expr, count: Expr) -> Expr {
    match has_formatted.kind {
        ExprKind::Literal(Literal::Bool(true)) => count,
        _ => choice(has_formatted, count.clone(), integer(-1, I32, count.span)),
    }
}

pub fn take<'t>(rest: &mut &'t [u8], accepts: fn(u8) -> bool, most: usize) -> &'t [u8] {
    let taken;
    (taken, *rest) = rest.split_at(
        rest.iter()
            .take(most)
            .take_while(|&&byte| accepts(byte))
            .count(),
    );
    taken
}

/// Steps over `byte` if it is next.
pub fn skip(rest: &mut &[u8], byte: u8) -> bool {
    let is_next = rest.first() == Some(&byte);
    *rest = &rest[usize::from(is_next)..];
    is_next
}

fn amount(rest: &mut &[u8]) -> Option<Amount> {
    if skip(rest, b'*') {
        return Some(Amount::Argument);
    }
    let mut digits = take(rest, |byte| byte.is_ascii_digit(), usize::MAX).iter();
    digits
        .try_fold(0i32, |value, digit| {
            value.checked_mul(10)?.checked_add((digit - b'0').into())
        })
        .map(Amount::Fixed)
}

pub fn literal_text(source: &ast::Expr) -> Option<&[u32]> {
    match &source.without_casts().kind {
        C::String(units) => Some(units),
        _ => None,
    }
}

/// The bytes of a format, up to its terminator.
pub fn literal_bytes(format: &ast::Expr) -> Lowered<Vec<u8>> {
    let Some(units) = literal_text(format) else {
        return unsupported(format.span, "a format that is not a string literal");
    };
    let bytes = units.iter().map(|&unit| unit as u8);
    Ok(bytes.take_while(|&byte| byte != 0).collect())
}

impl Builder<'_, '_> {
    pub fn format_builtin(&mut self, call: &Call) -> Lowered<Option<Expr>> {
        let span = call.span;
        let text = Type::pointer_to(Type::U8);
        let (out, room, format, arguments) = match (plain_name(call.name), call.arguments) {
            ("snprintf" | "vsnprintf", [out, room, format, arguments @ ..]) => {
                let [out, room] = self.typed([(out, Some(&text)), (room, SIZE)])?;
                (out, room, format, arguments)
            }
            ("sprintf" | "vsprintf", [out, format, arguments @ ..]) => {
                let out = self.value_as(out, &text)?;
                (out, self.largest_size(span), format, arguments)
            }
            _ => return Ok(None),
        };
        let (out, room) = (self.stable("out", out), self.stable("room", room));
        let written = self.materialise("written", size(0, span));
        let sink = Sink {
            prefix: "format",
            arguments: vec![out.clone(), room.clone(), address_of(written.clone())],
        };
        let has_formatted = self.write_formatted(call, &sink, format, arguments)?;
        let end = self.call_helper("format_end", vec![out, room, Expr::read(written)], span)?;
        Ok(Some(if call.is_used {
            count_or_failure(has_formatted, self.without_calls(end))
        } else {
            end
        }))
    }

    pub fn largest_size(&self, span: Span) -> Expr {
        hexadecimal(IntType::Usize.wrap(-1, self.machine()), Type::USIZE, span)
    }

    /// Evaluates the arguments behind a format, all before anything is written.
    pub fn stable_arguments(&mut self, sources: &[ast::Expr]) -> Lowered<Vec<Expr>> {
        let mut arguments = Vec::new();
        for source in sources {
            let argument = self.after(&mut arguments, |this| this.printed(source))?;
            arguments.push(argument);
        }
        Ok(arguments
            .into_iter()
            .map(|argument| self.stable("argument", argument))
            .collect())
    }

    /// Gives whether it could be done, if the result of the call is used.
    pub fn write_formatted(
        &mut self,
        call: &Call,
        sink: &Sink,
        format: &ast::Expr,
        arguments: &[ast::Expr],
    ) -> Lowered<Expr> {
        let span = format.span;
        let takes_list = plain_name(call.name).starts_with('v');
        if takes_list || literal_bytes(format).map_or(true, |it| self.has_extension(&it)) {
            let has_formatted = self.write_at_run_time(sink, format, arguments, takes_list)?;
            if call.is_used {
                return Ok(self.snapshot("has_formatted", has_formatted));
            }
            self.discard(has_formatted);
            return Ok(boolean(true, span));
        }
        let Some(pieces) = parse(&literal_bytes(format)?) else {
            return unsupported(span, "a format that is not valid");
        };
        let mut arguments = self.stable_arguments(arguments)?.into_iter();
        for piece in pieces {
            let (name, operands) = self.format_piece(piece, &mut arguments, span)?;
            let operands = [&sink.arguments[..], &operands].concat();
            self.run_helper(&format!("{}_{name}", sink.prefix), operands, span)?;
        }
        Ok(boolean(true, span))
    }

    /// Whether a format has something that the target knows, and only `directives.h` reads.
    fn has_extension(&self, format: &[u8]) -> bool {
        let is_wide =
            |it: &Piece| matches!(it, Piece::Conversion(it) if it.letter == b'c' && it.is_long);
        match self.c_library().vendor {
            Vendor::Glibc => {
                has_conversion(format, b"$'mbBCILqZ")
                    || parse(format).is_some_and(|it| it.iter().any(is_wide))
            }
            Vendor::Unix | Vendor::Wasi => has_conversion(format, b"$'"),
            Vendor::Microsoft | Vendor::Unknown => false,
        }
    }

    fn write_at_run_time(
        &mut self,
        sink: &Sink,
        format: &ast::Expr,
        arguments: &[ast::Expr],
        takes_list: bool,
    ) -> Lowered<Expr> {
        let span = format.span;
        let format = self.value(format)?;
        let format = self.stable("format", format);
        let (position, arguments) = match arguments {
            [list] if takes_list => {
                let position = Expr::read(self.argument_list(list)?);
                (position, self.variable_arguments(span))
            }
            _ => (size(0, span), self.stable_arguments(arguments)?),
        };
        let types: Vec<Type> = arguments.iter().map(|it| it.ty.clone()).collect();
        let mut pointees = types.iter().filter_map(Type::pointee);
        if pointees.any(|ty| matches!(ty, Type::Int(_)) && self.size_of(ty) > 1) {
            return unsupported(
                span,
                "a format that is not a literal and may have `%n` or `%ls`",
            );
        }
        let instance = Instance {
            variadic: Some(types),
            ..self.helper(&format!("{}_list", sink.prefix), span)?
        };
        let arguments = [sink.arguments.clone(), vec![format, position], arguments].concat();
        self.call_instance(instance, arguments, span)
    }

    /// The name of the function that writes a piece, and its arguments after the sink's.
    fn format_piece(
        &mut self,
        piece: Piece,
        arguments: &mut dyn Iterator<Item = Expr>,
        span: Span,
    ) -> Lowered<(&'static str, Vec<Expr>)> {
        let number = |value: i32| integer(value, I32, span);
        let conversion = match piece {
            Piece::Text(text) => return Ok(("string", vec![decay(self.cx.string(text, span))])),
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
        let bytes = conversion.narrowed.unwrap_or(self.size_of(&value.ty));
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
                    vec![self.cast(value, &signed(bytes)), flags, width, precision],
                ));
            }
            (b'p', Type::Pointer(_)) => {
                let address = self.convert(value, &Type::USIZE)?;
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
                self.cast(value, &unsigned(bytes)),
                number(base),
                flags,
                width,
                precision,
            ],
        ))
    }
}

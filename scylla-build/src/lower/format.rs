//! The `printf` family: `snprintf` with a literal format, and the last words before a program stops.

use super::body::Builder;
use super::build::*;
use super::builtins::plain_name;
use super::call::Call;
use super::context::Instance;
use super::layout::{signed, unsigned};
use super::refusal::{Lowered, Reason, refuse, unsupported};
use crate::clang::ast::{self, ExprKind as C, Origin};
use crate::minic::*;
use crate::source::Span;

/// In the order of their bits in `format.c`.
const FLAGS: &[u8] = b"-0+ #";
const UPPER_CASE: u32 = 1 << FLAGS.len();

#[derive(Debug, PartialEq)]
enum Piece {
    Text(Vec<u8>),
    Conversion(Conversion),
}

#[derive(Debug, PartialEq)]
struct Conversion {
    flags: u32,
    width: Amount,
    precision: Amount,
    /// The size that `h` or `hh` narrows the argument to.
    narrowed: Option<u64>,
    is_long: bool,
    letter: u8,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Amount {
    Fixed(i32),
    Argument,
}

fn parse(format: &[u32]) -> Option<Vec<Piece>> {
    let bytes: Vec<u8> = format
        .iter()
        .map(|&unit| unit as u8)
        .take_while(|&byte| byte != 0)
        .collect();
    let mut rest = &bytes[..];
    let mut pieces = Vec::new();
    while let [first, tail @ ..] = rest {
        rest = tail;
        if *first != b'%' || !take(&mut rest, |byte| byte == b'%', 1).is_empty() {
            match pieces.last_mut() {
                Some(Piece::Text(text)) => text.push(*first),
                _ => pieces.push(Piece::Text(vec![*first])),
            }
            continue;
        }
        let written = take(&mut rest, |byte| FLAGS.contains(&byte), usize::MAX);
        let flags = (0..)
            .zip(FLAGS)
            .map(|(bit, flag)| u32::from(written.contains(flag)) << bit)
            .sum();
        let width = amount(&mut rest)?;
        let precision = match take(&mut rest, |byte| byte == b'.', 1) {
            [] => Amount::Fixed(-1),
            _ => amount(&mut rest)?,
        };
        let length = take(&mut rest, |byte| b"hljzt".contains(&byte), 2);
        let narrowed = length.starts_with(b"h").then(|| 3 - length.len() as u64);
        let letter = *take(&mut rest, |_| true, 1).first()?;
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

fn take<'t>(rest: &mut &'t [u8], accepts: impl Fn(u8) -> bool, most: usize) -> &'t [u8] {
    let taken;
    (taken, *rest) = rest.split_at(
        rest.iter()
            .take(most)
            .take_while(|&&byte| accepts(byte))
            .count(),
    );
    taken
}

fn amount(rest: &mut &[u8]) -> Option<Amount> {
    if !take(rest, |byte| byte == b'*', 1).is_empty() {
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

fn readable(units: &[u32]) -> String {
    String::from_utf8_lossy(&units.iter().map(|&unit| unit as u8).collect::<Vec<_>>()).into_owned()
}

impl<'a> Builder<'_, 'a> {
    pub fn format_builtin(&mut self, call: &Call) -> Lowered<Option<Expr>> {
        let span = call.span;
        let text = Type::pointer_to(Type::U8);
        let (out, room, format, arguments) = match (plain_name(call.name), call.arguments) {
            ("snprintf", [out, room, format, arguments @ ..]) => {
                let [out, room] = self.typed([(out, Some(&text)), (room, Some(&Type::USIZE))])?;
                (out, room, format, arguments)
            }
            ("sprintf", [out, format, arguments @ ..]) => {
                let unlimited = Literal::Int(
                    IntType::Usize.wrap(-1, self.machine()),
                    Notation::Hexadecimal,
                );
                (
                    self.value_as(out, &text)?,
                    expr(ExprKind::Literal(unlimited), Type::USIZE, span),
                    format,
                    arguments,
                )
            }
            (name @ ("printf" | "fprintf" | "puts" | "fputs" | "putchar" | "perror"), _) => {
                return refuse(span, Reason::Output(name.into()));
            }
            _ => return Ok(None),
        };
        let Some(pieces) = literal_text(format).and_then(parse) else {
            return unsupported(format.span, "a format that is not a valid string literal");
        };
        let (out, room) = (self.stable("out", out), self.stable("room", room));
        let arguments = self.arguments(arguments, &[])?;
        let arguments: Vec<_> = arguments
            .into_iter()
            .map(|argument| self.stable("argument", argument))
            .collect();
        let mut arguments = arguments.into_iter();
        let written = self.temporary("written", Type::USIZE, span);
        self.store(written.clone(), size(0, span));
        let leading = [out, room, read(written.clone())];
        for piece in pieces {
            let (helper, operands) = self.format_piece(piece, &mut arguments, format.span)?;
            let next = self.call_helper(helper, [&leading[..], &operands].concat(), span)?;
            self.store(written.clone(), next);
        }
        let end = self.call_helper("format_end", leading.into(), span)?;
        Ok(Some(if call.is_used {
            self.without_calls(end)
        } else {
            end
        }))
    }

    /// The function of `format.c` that writes a piece, and its arguments after the position.
    fn format_piece(
        &mut self,
        piece: Piece,
        arguments: &mut dyn Iterator<Item = Expr>,
        span: Span,
    ) -> Lowered<(&'static str, Vec<Expr>)> {
        let number = |value: i32| integer(value, I32, span);
        let conversion = match piece {
            Piece::Text(text) => {
                return Ok((
                    "format_text",
                    vec![
                        decay(self.cx.string(text, span)),
                        number(0),
                        number(0),
                        number(-1),
                    ],
                ));
            }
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
        let flags = integer(
            conversion.flags
                | if conversion.letter == b'X' {
                    UPPER_CASE
                } else {
                    0
                },
            U32,
            span,
        );
        let bytes = conversion.narrowed.unwrap_or(self.size_of(&value.ty));
        let base = match (conversion.letter, &value.ty) {
            (b's', Type::Pointer(_)) if !conversion.is_long => {
                return Ok(("format_text", vec![value, flags, width, precision]));
            }
            (b'c', Type::Int(_)) if !conversion.is_long => {
                return Ok(("format_character", vec![value, flags, width]));
            }
            (b'd' | b'i', Type::Int(_)) => {
                return Ok((
                    "format_signed",
                    vec![self.cast(value, &signed(bytes)), flags, width, precision],
                ));
            }
            (b'u', Type::Int(_)) => 10,
            (b'o', Type::Int(_)) => 8,
            (b'x' | b'X', Type::Int(_)) => 16,
            (letter, _) => {
                return unsupported(
                    span,
                    format!("`%{}` with this argument", letter.escape_ascii()),
                );
            }
        };
        Ok((
            "format_unsigned",
            vec![
                self.cast(value, &unsigned(bytes)),
                number(base),
                flags,
                width,
                precision,
            ],
        ))
    }

    fn call_helper(&mut self, name: &str, arguments: Vec<Expr>, span: Span) -> Lowered<Expr> {
        let mut declarations = self
            .cx
            .ast
            .functions
            .iter()
            .map(|function| &function.declaration);
        match declarations.position(|declaration| {
            declaration.origin == Origin::Bundled && declaration.name == name
        }) {
            Some(function) => self.call_instance(Instance::of(function), arguments, span),
            None => unsupported(span, "formatting for this target"),
        }
    }

    /// What to panic with, if `name` is a function that stops the program.
    pub fn stop_message(
        &mut self,
        name: &str,
        arguments: &[ast::Expr],
    ) -> Lowered<Option<Vec<MessagePart>>> {
        let assertion = |text: &ast::Expr| {
            format!(
                "assertion failed: {}",
                readable(literal_text(text).unwrap_or_default())
            )
        };
        let text = match (name, arguments) {
            ("abort" | "trap", []) => "aborted".to_owned(),
            ("unreachable", []) => "reached code that the C declares unreachable".to_owned(),
            ("__assert_fail" | "_assert" | "_wassert", [text, ..]) => assertion(text),
            ("__assert_rtn" | "__assert_func" | "__assert2" | "__assert", [_, _, _, text]) => {
                assertion(text)
            }
            ("exit" | "_exit" | "_Exit" | "quick_exit", [status]) => {
                let status = self.value_as(status, &I32)?;
                return Ok(Some(match self.known_value(&status) {
                    Some(status) => vec![MessagePart::Text(format!("exited with status {status}"))],
                    None => vec![
                        MessagePart::Text("exited with status ".into()),
                        MessagePart::Number(status),
                    ],
                }));
            }
            _ => return Ok(None),
        };
        Ok(Some(vec![MessagePart::Text(text)]))
    }

    /// The library function that a statement only calls, and its arguments.
    fn library_call<'s>(&self, statement: &'s ast::Stmt) -> Option<(&'a str, &'s [ast::Expr])> {
        let value = match &statement.kind {
            ast::StmtKind::Expr(value) => value,
            ast::StmtKind::Block(inner) if inner.len() == 1 => return self.library_call(&inner[0]),
            ast::StmtKind::DoWhile(
                body,
                ast::Expr {
                    kind: C::Int(0, _), ..
                },
            ) => return self.library_call(body),
            _ => return None,
        };
        let C::Call(callee, arguments) = &value.without_casts().kind else {
            return None;
        };
        let function = &self.cx.ast.functions[callee.named_function()?];
        function
            .body
            .is_none()
            .then(|| (plain_name(&function.declaration.name), &arguments[..]))
    }

    /// If the statements start by printing and then stopping, panics with what they print, and
    /// returns the statements after that.
    pub fn last_words<'s>(&mut self, statements: &'s [ast::Stmt]) -> Option<&'s [ast::Stmt]> {
        let is_output = |name| {
            matches!(
                name,
                "printf" | "fprintf" | "puts" | "fputs" | "perror" | "fflush"
            )
        };
        let calls = statements
            .iter()
            .map_while(|statement| self.library_call(statement));
        let printed: Vec<_> = calls.take_while(|&(name, _)| is_output(name)).collect();
        let (stop, rest) = statements[printed.len()..]
            .split_first()
            .filter(|_| !printed.is_empty())?;
        let (name, arguments) = self.library_call(stop)?;
        let (_, plain) = self
            .nested(|this| this.stop_message(name, arguments))
            .ok()?;
        let plain = plain?;

        self.comments_before(statements[0].span);
        let mut parts = Vec::new();
        for (name, arguments) in printed {
            match (name, arguments) {
                ("printf", [format, rest @ ..]) | ("fprintf", [_, format, rest @ ..]) => {
                    self.describe(format, rest, &mut parts)
                }
                (_, [text, ..]) => add_text(
                    &mut parts,
                    &readable(literal_text(text).unwrap_or_default()),
                ),
                _ => {}
            }
        }
        if let Some(MessagePart::Text(last)) = parts.last_mut() {
            last.truncate(last.trim_end().len());
        }
        parts.retain(|part| !matches!(part, MessagePart::Text(text) if text.is_empty()));
        self.emit(
            StmtKind::Panic(if parts.is_empty() { plain } else { parts }),
            stop.span,
        );
        Some(rest)
    }

    /// A message can show literal text and integers. Anything else becomes an ellipsis.
    fn describe(
        &mut self,
        format: &ast::Expr,
        arguments: &[ast::Expr],
        parts: &mut Vec<MessagePart>,
    ) {
        let mut arguments = arguments.iter();
        for piece in literal_text(format).and_then(parse).unwrap_or_default() {
            let conversion = match piece {
                Piece::Text(text) => {
                    add_text(parts, &String::from_utf8_lossy(&text));
                    continue;
                }
                Piece::Conversion(conversion) => conversion,
            };
            let skipped = [conversion.width, conversion.precision]
                .iter()
                .filter(|&&amount| amount == Amount::Argument)
                .count();
            let Some(argument) = arguments.nth(skipped) else {
                return;
            };
            if let Some(text) = literal_text(argument) {
                add_text(parts, &readable(text));
                continue;
            }
            let is_decimal = b"diu".contains(&conversion.letter) && argument.ty.is_integer();
            let number = is_decimal.then(|| {
                self.nested(|this| this.unsettled_for(argument, &argument.ty))
                    .ok()
            });
            match number.flatten().filter(|(block, _)| block.is_empty()) {
                Some((_, number)) => match self.known_value(&number) {
                    Some(known) => add_text(parts, &known.to_string()),
                    None => parts.push(MessagePart::Number(number)),
                },
                None => add_text(parts, "…"),
            }
        }
    }
}

fn add_text(parts: &mut Vec<MessagePart>, text: &str) {
    match parts.last_mut() {
        Some(MessagePart::Text(last)) => last.push_str(text),
        _ => parts.push(MessagePart::Text(text.into())),
    }
}

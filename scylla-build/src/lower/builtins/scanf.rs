//! `sscanf` with a literal format, as calls of the pieces in `scan.c`.

use super::Call;
use super::format::{literal_bytes, skip, take};
use super::printf::{largest_size, stable_arguments};
use crate::lower::emit::Emitter;
use crate::lower::emit::calls::{call_helper, run_helper};
use crate::lower::emit::objects::assignment_block;
use crate::lower::evaluator::Evaluator;
use crate::lower::refusal::{Lowered, unsupported};
use crate::minic::build::*;
use crate::minic::*;
use crate::source::Span;

/// These two are as in `scan.c`.
const STATE_LENGTH: u64 = 3;

const WIDEST_NUMBER: u64 = 64;

const SPACES: &[u8] = b" \t\n\x0b\x0c\r";

enum Directive {
    Space,
    Literal(u8),
    Input(Input),
}

struct Input {
    is_stored: bool,
    width: Option<u64>,
    wanted: Wanted,
}

enum Wanted {
    /// The helper that reads it, and its base.
    Integer(&'static str, i32),
    Float(FloatType),
    Position,
    Run {
        set: Vec<u8>,
        is_negated: bool,
        is_string: bool,
    },
}

/// Each conversion comes with its length modifier.
fn parse(mut rest: &[u8]) -> Option<Vec<(Directive, &[u8])>> {
    let mut directives = Vec::new();
    let plain = |directive| (directive, &b""[..]);
    while let [first, tail @ ..] = rest {
        rest = tail;
        if SPACES.contains(first) {
            directives.push(plain(Directive::Space));
            continue;
        } else if *first != b'%' {
            directives.push(plain(Directive::Literal(*first)));
            continue;
        } else if skip(&mut rest, b'%') {
            directives.extend([Directive::Space, Directive::Literal(b'%')].map(plain));
            continue;
        }
        let is_stored = !skip(&mut rest, b'*');
        let mut width = match take(&mut rest, |byte| byte.is_ascii_digit(), 9) {
            [] => None,
            digits => Some(str::from_utf8(digits).ok()?.parse().ok()?),
        };
        let length = take(&mut rest, |byte| b"hljzt".contains(&byte), 2);
        let run = |set, is_negated, is_string| Wanted::Run {
            set,
            is_negated,
            is_string,
        };
        let wanted = match (*take(&mut rest, |_| true, 1).first()?, length) {
            (b'd', _) => Wanted::Integer("scan_signed", 10),
            (b'i', _) => Wanted::Integer("scan_signed", 0),
            (b'u', _) => Wanted::Integer("scan_unsigned", 10),
            (b'o', _) => Wanted::Integer("scan_unsigned", 8),
            (b'x' | b'X', _) => Wanted::Integer("scan_unsigned", 16),
            (b'n', _) => Wanted::Position,
            (letter, b"") if b"aefgAEFG".contains(&letter) => Wanted::Float(FloatType::F32),
            (letter, b"l") if b"aefgAEFG".contains(&letter) => Wanted::Float(FloatType::F64),
            (b'c', b"") => {
                width = width.or(Some(1));
                run(Vec::new(), true, false)
            }
            (b's', b"") => {
                directives.push(plain(Directive::Space));
                run(SPACES.into(), true, true)
            }
            (b'[', b"") => {
                let is_negated = skip(&mut rest, b'^');
                run(set(&mut rest)?, is_negated, true)
            }
            _ => return None,
        };
        let is_number = !matches!(wanted, Wanted::Run { .. });
        if width.is_some_and(|width| width == 0 || is_number && width > WIDEST_NUMBER) {
            return None;
        }
        let conversion = Input {
            is_stored,
            width,
            wanted,
        };
        directives.push((Directive::Input(conversion), length));
    }
    Some(directives)
}

/// The members of `%[…]`. The first may be `]`.
fn set(rest: &mut &[u8]) -> Option<Vec<u8>> {
    let end = 1 + rest.get(1..)?.iter().position(|&byte| byte == b']')?;
    let written = &rest[..end];
    *rest = &rest[end + 1..];
    let mut members = Vec::new();
    for (at, &byte) in written.iter().enumerate() {
        match (byte, at.checked_sub(1), written.get(at + 1)) {
            (b'-', Some(before), Some(&last)) if written[before] <= last => {
                members.extend((written[before]..last).skip(1))
            }
            _ => members.push(byte),
        }
    }
    Some(members)
}

pub fn lower(eval: &mut dyn Evaluator, call: &Call) -> Lowered<Option<Expr>> {
    let span = call.span;
    let ("sscanf", [text, format, arguments @ ..]) = (call.plain_name(), call.arguments) else {
        return Ok(None);
    };
    let bytes = literal_bytes(format)?;
    let Some(directives) = parse(&bytes) else {
        return unsupported(format.span, "a conversion of this format");
    };
    let text = eval.value(text)?;
    let text = eval.code().stable("text", text);
    let mut arguments = stable_arguments(eval, arguments)?.into_iter();
    let code = eval.code();
    let ty = Type::Array(Type::USIZE.into(), STATE_LENGTH);
    let leading = [text, decay(code.materialise("scan", Expr::zero(ty, span)))];
    for (directive, length) in directives {
        match directive {
            Directive::Space => run_helper(code, "scan_space", leading.to_vec(), span)?,
            Directive::Literal(byte) => {
                let byte = character(byte, span);
                run_helper(code, "scan_literal", [&leading[..], &[byte]].concat(), span)?
            }
            Directive::Input(conversion) => {
                let out = match conversion.is_stored.then(|| arguments.next()) {
                    None => None,
                    Some(Some(out))
                        if can_receive(code.program(), &out, &conversion.wanted, length) =>
                    {
                        Some(out)
                    }
                    _ => return unsupported(span, "arguments that do not match their format"),
                };
                scan_conversion(code, conversion, &leading, out, span)?
            }
        }
    }
    let [_, state] = leading;
    let result = call_helper(code, "scan_end", vec![state], span)?;
    Ok(Some(code.without_calls(result)))
}

fn can_receive(program: &Program, out: &Expr, wanted: &Wanted, length: &[u8]) -> bool {
    match (wanted, out.ty.pointee()) {
        (Wanted::Run { .. }, Some(_)) => true,
        (&Wanted::Float(float), Some(ty)) => *ty == Type::Float(float),
        (_, Some(ty @ Type::Int(_))) => {
            let bytes = program.size_of(ty);
            match length {
                b"hh" => bytes == 1,
                b"h" => bytes == 2,
                b"" => bytes == 4,
                b"ll" | b"j" => bytes == 8,
                _ => bytes == program.machine.pointer_bytes,
            }
        }
        _ => false,
    }
}

fn scan_conversion(
    code: &mut Emitter,
    Input { width, wanted, .. }: Input,
    leading @ [_, state]: &[Expr; 2],
    out: Option<Expr>,
    span: Span,
) -> Lowered<()> {
    let is_counted = boolean(!matches!(wanted, Wanted::Position), span);
    let assigns = vec![state.clone(), is_counted];
    let mut operands = leading.to_vec();
    operands.push(size(width.unwrap_or(0), span));
    let helper = match wanted {
        Wanted::Integer(helper, base) => {
            operands.push(integer(base, I32, span));
            helper
        }
        Wanted::Float(FloatType::F32) => "scan_float",
        Wanted::Float(FloatType::F64) => "scan_double",
        Wanted::Position => {
            operands = vec![state.clone()];
            "scan_position"
        }
        Wanted::Run {
            set,
            is_negated,
            is_string,
        } => {
            let is_stored = out.is_some();
            operands[2] = width.map_or(largest_size(code.machine(), span), |width| {
                size(width, span)
            });
            operands.extend([
                decay(code.cx.items.string(set, span)),
                boolean(is_negated, span),
                out.unwrap_or(Expr::zero(Type::pointer_to(Type::U8), span)),
                boolean(is_string, span),
            ]);
            run_helper(code, "scan_run", operands, span)?;
            return match is_stored {
                true => run_helper(code, "scan_assigns", assigns, span),
                false => Ok(()),
            };
        }
    };
    let Some(out) = out else {
        return run_helper(code, helper, operands, span);
    };
    let value = call_helper(code, helper, operands, span)?;
    let value = code.snapshot("scanned", value);
    let assigns = call_helper(code, "scan_assigns", assigns, span)?;
    let store = assignment_block(code, deref(out, span), value)?;
    code.push(if_then(assigns, store, span));
    Ok(())
}

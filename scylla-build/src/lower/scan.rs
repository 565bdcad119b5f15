//! `sscanf` with a literal format, as calls of the pieces in `scan.c`.

use super::body::Builder;
use super::builtins::plain_name;
use super::call::Call;
use super::format::{literal_bytes, skip, take};
use crate::minic::build::*;

use super::place::Object;
use super::refusal::{Lowered, unsupported};
use crate::minic::*;
use crate::source::Span;

/// These two are as in `scan.c`.
const STATE_LENGTH: u64 = 3;
const WIDEST_NUMBER: u64 = 64;

const SPACES: &[u8] = b" \t\n\x0b\x0c\r";

enum Directive {
    Space,
    Literal(u8),
    Conversion(Conversion),
}

struct Conversion {
    is_stored: bool,
    width: Option<u64>,
    target: Target,
}

enum Target {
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
        let run = |set, is_negated, is_string| Target::Run {
            set,
            is_negated,
            is_string,
        };
        let target = match (*take(&mut rest, |_| true, 1).first()?, length) {
            (b'd', _) => Target::Integer("scan_signed", 10),
            (b'i', _) => Target::Integer("scan_signed", 0),
            (b'u', _) => Target::Integer("scan_unsigned", 10),
            (b'o', _) => Target::Integer("scan_unsigned", 8),
            (b'x' | b'X', _) => Target::Integer("scan_unsigned", 16),
            (b'n', _) => Target::Position,
            (letter, b"") if b"aefgAEFG".contains(&letter) => Target::Float(FloatType::F32),
            (letter, b"l") if b"aefgAEFG".contains(&letter) => Target::Float(FloatType::F64),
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
        let is_number = !matches!(target, Target::Run { .. });
        if width.is_some_and(|width| width == 0 || is_number && width > WIDEST_NUMBER) {
            return None;
        }
        let conversion = Conversion {
            is_stored,
            width,
            target,
        };
        directives.push((Directive::Conversion(conversion), length));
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

impl Builder<'_, '_> {
    pub fn scan_builtin(&mut self, call: &Call) -> Lowered<Option<Expr>> {
        let span = call.span;
        let ("sscanf", [text, format, arguments @ ..]) = (plain_name(call.name), call.arguments)
        else {
            return Ok(None);
        };
        let bytes = literal_bytes(format)?;
        let Some(directives) = parse(&bytes) else {
            return unsupported(format.span, "a conversion of this format");
        };
        let text = self.value(text)?;
        let text = self.stable("text", text);
        let mut arguments = self.stable_arguments(arguments)?.into_iter();
        let ty = Type::Array(Type::USIZE.into(), STATE_LENGTH);
        let leading = [text, decay(self.materialise("scan", Expr::zero(ty, span)))];
        for (directive, length) in directives {
            match directive {
                Directive::Space => self.run_helper("scan_space", leading.to_vec(), span)?,
                Directive::Literal(byte) => {
                    let byte = character(byte, span);
                    self.run_helper("scan_literal", [&leading[..], &[byte]].concat(), span)?
                }
                Directive::Conversion(conversion) => {
                    let out = match conversion.is_stored.then(|| arguments.next()) {
                        None => None,
                        Some(Some(out)) if self.can_receive(&out, &conversion.target, length) => {
                            Some(out)
                        }
                        _ => return unsupported(span, "arguments that do not match their format"),
                    };
                    self.scan_conversion(conversion, &leading, out, span)?
                }
            }
        }
        let [_, state] = leading;
        let result = self.call_helper("scan_end", vec![state], span)?;
        Ok(Some(self.without_calls(result)))
    }

    fn can_receive(&self, out: &Expr, target: &Target, length: &[u8]) -> bool {
        match (target, out.ty.pointee()) {
            (Target::Run { .. }, Some(_)) => true,
            (&Target::Float(float), Some(ty)) => *ty == Type::Float(float),
            (_, Some(ty @ Type::Int(_))) => {
                let bytes = self.size_of(ty);
                match length {
                    b"hh" => bytes == 1,
                    b"h" => bytes == 2,
                    b"" => bytes == 4,
                    b"ll" | b"j" => bytes == 8,
                    _ => bytes == self.machine().pointer_bytes,
                }
            }
            _ => false,
        }
    }

    fn scan_conversion(
        &mut self,
        Conversion { width, target, .. }: Conversion,
        leading @ [_, state]: &[Expr; 2],
        out: Option<Expr>,
        span: Span,
    ) -> Lowered<()> {
        let is_counted = boolean(!matches!(target, Target::Position), span);
        let assigns = vec![state.clone(), is_counted];
        let mut operands = leading.to_vec();
        operands.push(size(width.unwrap_or(0), span));
        let helper = match target {
            Target::Integer(helper, base) => {
                operands.push(integer(base, I32, span));
                helper
            }
            Target::Float(FloatType::F32) => "scan_float",
            Target::Float(FloatType::F64) => "scan_double",
            Target::Position => {
                operands = vec![state.clone()];
                "scan_position"
            }
            Target::Run {
                set,
                is_negated,
                is_string,
            } => {
                let is_stored = out.is_some();
                operands[2] = width.map_or(self.largest_size(span), |width| size(width, span));
                operands.extend([
                    decay(self.cx.string(set, span)),
                    boolean(is_negated, span),
                    out.unwrap_or(Expr::zero(Type::pointer_to(Type::U8), span)),
                    boolean(is_string, span),
                ]);
                self.run_helper("scan_run", operands, span)?;
                return match is_stored {
                    true => self.run_helper("scan_assigns", assigns, span),
                    false => Ok(()),
                };
            }
        };
        let Some(out) = out else {
            return self.run_helper(helper, operands, span);
        };
        let value = self.call_helper(helper, operands, span)?;
        let value = self.snapshot("scanned", value);
        let assigns = self.call_helper("scan_assigns", assigns, span)?;
        let (store, ()) =
            self.nested(|this| this.assign(Object::Place(deref(out, span)), value))?;
        self.out.push(if_then(assigns, store, span));
        Ok(())
    }
}

//! Adds to the documentation of each public function how long its slices have to be.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use super::generator::Output;
use super::naming::Names;
use crate::analysis::Linear;
use crate::minic::{self as c, StatedLength};
use crate::plan::Plan;
use crate::rust::names::identifier;
use crate::rust::syntax::*;

pub fn document(plan: &Plan, names: &Names, output: &mut Output) {
    let sources = BTreeMap::from_iter(names.entries.iter().map(|(id, name)| (name, *id)));
    for item in output.items_mut() {
        if let ItemKind::Function(function) = item.kind.plain()
            && let Some(&id) = sources.get(&function.name)
        {
            let positions = 0..plan.program.function(id).parameter_count;
            let lines = Vec::from_iter(positions.filter_map(|it| line(plan, id, it, function)));
            if !lines.is_empty() && !item.docs.is_empty() {
                item.docs.push(String::new());
            }
            item.docs.extend(lines);
        }
    }
}

/// `None` unless the parameter is a slice, whose length is known in terms that `public` has.
fn line(plan: &Plan, id: c::FunctionId, position: usize, public: &Function) -> Option<String> {
    let source = plan.program.function(id);
    let parameter = &source.parameters()[position];
    let element = slice_element(&parameter_named(public, &parameter.name)?.ty)?;
    let is_bytes = *element == named("u8");
    // The C counts in its own type, which a `void *` need not keep in Rust.
    let unit = match parameter.ty.pointee()? {
        c::Type::Void | &c::Type::U8 if is_bytes => "byte",
        c::Type::Void => return None,
        _ if is_bytes => return None,
        _ => "element",
    };
    let stated = (plan.program.wording.lengths).get(&(source.item.name.clone(), position));
    let proven = plan.analysis.extent(id, position);
    let (verb, length) = match stated {
        Some(StatedLength::InManifest(length)) => ("must hold", length.clone()),
        Some(StatedLength::Declared(length)) if is_credible(length, proven) => {
            ("must hold", length.clone())
        }
        _ => ("needs at most", largest(source, proven?)?),
    };
    let length = in_rust(&length, source, public)?;
    let amount = match length.parse::<u64>() {
        Ok(1) => format!("1 {unit}"),
        Ok(_) => format!("{length} {unit}s"),
        Err(_) => format!("`{length}` {unit}s"),
    };
    let name = identifier(&parameter.name);
    Some(format!("- `{name}` {verb} {amount}."))
}

/// The parameter of a public function that stands for the C's of this name.
fn parameter_named<'f>(public: &'f Function, name: &str) -> Option<&'f Variable> {
    let mut parameters = (public.parameters.iter()).map(|it| &public.variables[it.0 as usize]);
    parameters.find(|it| identifier(&it.name) == identifier(name))
}

fn slice_element(ty: &Ty) -> Option<&Ty> {
    match ty {
        Ty::Named(name, inside) if name == "Option" => slice_element(inside.first()?),
        Ty::Reference { to, .. } if let Ty::Slice(element) = &**to => Some(element),
        _ => None,
    }
}

/// C ignores the length in a declarator, so the body may go further.
fn is_credible(declared: &str, proven: Option<&[Linear]>) -> bool {
    let Ok(declared) = declared.parse::<i128>() else {
        return true;
    };
    let mut ends = proven.into_iter().flatten().filter_map(Linear::as_constant);
    declared > 1 && ends.all(|end| end <= declared)
}

fn largest(function: &c::Function, ends: &[Linear]) -> Option<String> {
    let ends = ends
        .iter()
        .filter(|it| it.as_constant().is_none_or(|end| end > 0));
    let sums: Vec<_> = ends.map(|it| sum(function, it)).collect::<Option<_>>()?;
    match &sums[..] {
        [] => None,
        [only] => Some(only.clone()),
        _ => Some(format!("max({})", sums.join(", "))),
    }
}

fn sum(function: &c::Function, linear: &Linear) -> Option<String> {
    let value_with = |one: Option<usize>| {
        let value = linear.substitute(|it| Some(Linear::constant((Some(it.0) == one).into())));
        value?.as_constant()
    };
    let constant =
        value_with(None).filter(|_| linear.is_small() || linear.as_constant().is_some())?;
    let mut terms = Vec::new();
    for (position, c::Local { name, .. }) in function.parameters().iter().enumerate() {
        terms.push(match value_with(Some(position))? - constant {
            factor @ (1 | -1) => (factor, name.clone()),
            0 => continue,
            _ if may_divide(function) => return None,
            factor => (factor, format!("{} * {name}", factor.abs())),
        });
    }
    terms.push((constant, constant.abs().to_string()));
    terms.sort_by_key(|(factor, _)| *factor < 0);
    let mut text = String::new();
    for (factor, term) in terms {
        text += &match factor.cmp(&0) {
            Ordering::Equal => continue,
            Ordering::Greater if text.is_empty() => term,
            Ordering::Greater => format!(" + {term}"),
            Ordering::Less if text.is_empty() => format!("-{term}"),
            Ordering::Less => format!(" - {term}"),
        };
    }
    Some(text)
}

/// All that is known of `n / 64` is that it is at most `n`, so a multiple of it would mislead.
fn may_divide(function: &c::Function) -> bool {
    let mut found = false;
    c::walk_expressions(&function.body, &mut |value| {
        found |= matches!(
            value.kind,
            c::ExprKind::Call(..)
                | c::ExprKind::Binary(c::BinaryOp::Divide | c::BinaryOp::ShiftRight, ..)
        );
    });
    found
}

/// The same expression with Rust's names, if `public` has each parameter that it mentions.
fn in_rust(length: &str, source: &c::Function, public: &Function) -> Option<String> {
    let is_sign = |it: char| !it.is_alphanumeric() && it != '_';
    let mut text = String::new();
    for piece in length.split_inclusive(is_sign) {
        let (word, sign) = piece.split_at(piece.trim_end_matches(is_sign).len());
        match source.parameters().iter().any(|it| it.name == word) {
            true => text += &identifier(&parameter_named(public, word)?.name),
            false => text += word,
        }
        text += sign;
    }
    Some(text)
}

//! Which public functions can be called with made-up arguments, and how.

use std::collections::BTreeMap;

use super::values::Scalar;
use crate::analysis::Linear;
use crate::clang::ast::{Ast, FunctionRef};
use crate::command::examination::{lowered_from, reaching};
use crate::library::{Library, Operator, Term};
use crate::minic::{Function, Local, Spelling, Type};
use crate::plan::{Entry, Passing, Plan};
use crate::rust;
use crate::source::Sources;

/// The elements of a buffer whose length is not known.
pub const ROOM: i128 = 4096;

pub struct Signature {
    pub name: String,
    pub rust_name: String,
    /// Which of the library's sources defines it.
    pub unit: usize,
    pub parameters: Vec<Parameter>,
    pub result: Option<Scalar>,
}

pub struct Parameter {
    pub name: String,
    /// For a pointer, what it points at.
    pub scalar: Scalar,
    pub buffer: Option<Buffer>,
}

pub struct Buffer {
    pub length: Length,
    pub is_slice: bool,
    pub is_optional: bool,
}

/// In elements, and in terms of the integer parameters.
pub enum Length {
    Stated(Term),
    /// The largest of these, as the analysis proves.
    Proven(Vec<Linear>),
    /// The buffer gets `ROOM`, and the C driver notices if that is not enough.
    Unknown,
}

impl Signature {
    /// The names of the buffers whose length is not known.
    pub fn unmeasured(&self) -> Vec<String> {
        let is_unknown = |it: &Buffer| matches!(it.length, Length::Unknown);
        let unknown = self
            .parameters
            .iter()
            .filter(|it| it.buffer.as_ref().is_some_and(is_unknown));
        unknown.map(|it| it.name.clone()).collect()
    }
}

impl Length {
    /// `None` if it depends on something that `value` does not know.
    pub fn evaluate(&self, names: &[&str], value: &dyn Fn(usize) -> Option<i128>) -> Option<i128> {
        match self {
            Length::Stated(term) => evaluate(term, &|name| {
                value(names.iter().position(|it| *it == name)?)
            }),
            Length::Unknown => Some(ROOM),
            Length::Proven(ends) => ends.iter().try_fold(0, |longest, end| {
                let end = end.substitute(|symbol| value(symbol.0).map(Linear::constant))?;
                Some(end.as_constant()?.max(longest))
            }),
        }
    }
}

fn evaluate(term: &Term, value: &dyn Fn(&str) -> Option<i128>) -> Option<i128> {
    match term {
        Term::Number(number) => Some((*number).into()),
        Term::Name(name) => value(name),
        Term::Binary(operator, left, right) => {
            let (left, right) = (evaluate(left, value)?, evaluate(right, value)?);
            match operator {
                Operator::Add => left.checked_add(right),
                Operator::Subtract => left.checked_sub(right),
                Operator::Multiply => left.checked_mul(right),
                Operator::Divide => left.checked_div(right),
            }
        }
        Term::Deref(_) | Term::Field(..) => None,
    }
}

/// By name. An error completes "skipped, because …".
pub fn of_api(
    library: &Library,
    ast: &Ast,
    plan: &Plan,
    sources: &Sources,
) -> BTreeMap<String, Result<Signature, String>> {
    let leaving = reaching(ast, ast.roles.untranslated.iter().copied());
    let definitions = rust::definitions(plan);
    let signature = |function: FunctionRef| {
        let declaration = &ast.functions[function].declaration;
        let lowered = lowered_from(declaration, plan.program);
        let entry = plan
            .entries
            .iter()
            .find(|it| lowered.contains(&it.function));
        let public = definitions
            .iter()
            .filter(|it| lowered.contains(&it.function));
        let rust_name = public.filter_map(|it| it.exported.clone()).next();
        let file = &sources.file(declaration.extent.file).path;
        let unit = library.sources.iter().position(|it| it.path == *file);
        let signature = match (
            entry.zip(rust_name),
            unit.or((library.sources.len() == 1).then_some(0)),
        ) {
            _ if leaving.contains(&function) => Err("it runs code that is not translated".into()),
            (None, _) => Err("it has no public Rust function".into()),
            (_, None) => Err("it is defined in a header".into()),
            (Some((entry, rust_name)), Some(unit)) => {
                of_entry(library, plan, entry, rust_name, unit)
            }
        };
        (declaration.name.clone(), signature)
    };
    ast.api.functions.iter().copied().map(signature).collect()
}

fn of_entry(
    library: &Library,
    plan: &Plan,
    entry: &Entry,
    rust_name: String,
    unit: usize,
) -> Result<Signature, String> {
    let function = plan.program.function(entry.function);
    let machine = plan.program.machine;
    let result = match &function.result {
        Type::Void => None,
        ty => Some(Scalar::of(ty, machine).ok_or("its result is not a number of up to 64 bits")?),
    };
    if entry.takes_callback {
        return Err("it takes a function".into());
    }
    let is_respelled = |it: &Local| {
        it.choice
            .as_ref()
            .is_some_and(|it| it.spelling != Spelling::Plain)
    };
    if function.parameters().iter().any(is_respelled) {
        return Err("its parameters are not those of the C".into());
    }
    let parameter = |index| of_parameter(library, plan, entry, index);
    let parameters = (0..entry.parameters.len()).map(parameter);
    let parameters = parameters.collect::<Result<_, String>>()?;
    Ok(Signature {
        name: function.item.name.clone(),
        rust_name,
        unit,
        parameters,
        result,
    })
}

fn of_parameter(
    library: &Library,
    plan: &Plan,
    entry: &Entry,
    index: usize,
) -> Result<Parameter, String> {
    let (function, machine) = (plan.program.function(entry.function), plan.program.machine);
    let declared = &function.parameters()[index];
    let name = declared.name.clone();
    let Some(pointer) = &entry.parameters[index] else {
        let scalar = Scalar::of(&declared.ty, machine);
        return Ok(Parameter {
            scalar: scalar.ok_or(format!("`{name}` is not a number of up to 64 bits"))?,
            name,
            buffer: None,
        });
    };
    let shape = &pointer.root.shape;
    let element = match &shape.ty {
        Type::Array(element, 0) => element,
        other => other,
    };
    let scalar = Scalar::of(element, machine).filter(|it| *it != Scalar::Bool);
    let scalar = scalar.ok_or(format!("`{name}` does not point at numbers"))?;
    match pointer.passing {
        Passing::Shared | Passing::Mutable => {}
        Passing::Given => return Err(format!("it frees `{name}`")),
        Passing::Kept | Passing::Handle | Passing::Slot | Passing::Captured => {
            return Err(format!("it keeps `{name}`"));
        }
    }
    let proven = || {
        Some(Length::Proven(
            plan.analysis.extent(entry.function, index)?.to_vec(),
        ))
    };
    let length = match shape.is_slice() {
        true => stated_length(library, function, &name).or_else(proven),
        false => Some(Length::Stated(Term::Number(1))),
    };
    let buffer = Some(Buffer {
        length: length.unwrap_or(Length::Unknown),
        is_slice: shape.is_slice(),
        is_optional: shape.optional,
    });
    Ok(Parameter {
        name,
        scalar,
        buffer,
    })
}

fn stated_length(library: &Library, function: &Function, parameter: &str) -> Option<Length> {
    let pointers = &library.boundary.function(&function.item.name)?.pointers;
    let length = pointers
        .iter()
        .find(|it| it.path == Term::name(parameter))?
        .length()?;
    (length.depth() == 0).then(|| Length::Stated(length.clone()))
}

//! Checks the manifest's `signatures` against the declarations. The plan checks them against uses.

use std::collections::BTreeMap;

use super::outer::in_place_name;
use crate::diagnostic::Diagnostic;
use crate::library::{Library, ParameterTable};
use crate::manifest::names;
use crate::minic::*;

/// By function and position.
pub type Tables<'a> = BTreeMap<(FunctionId, usize), &'a ParameterTable>;

pub fn resolve<'a>(library: &'a Library, program: &Program) -> Result<Tables<'a>, Vec<Diagnostic>> {
    let is_public = |&id: &FunctionId| program.function(id).item.public;
    let named = |id| (program.function(id).item.name.as_str(), id);
    let public = BTreeMap::from_iter(program.function_ids().filter(is_public).map(named));
    let (mut tables, mut errors) = (Tables::new(), Vec::new());
    for signature in &library.signatures {
        let name = &signature.function;
        let Some(&id) = public.get(name.as_str()) else {
            let help = names::did_you_mean(name, &Vec::from_iter(public.keys()));
            let help = help.unwrap_or("add it to `api`, or remove its table".into());
            let error = Diagnostic::error(format!("`{name}` is not a public function"), help);
            errors.push(error.at(signature.span));
            continue;
        };
        let function = program.function(id);
        let checker = Checker {
            program,
            function,
            siblings: &signature.parameters,
            is_in_place_name_taken: public.contains_key(in_place_name(name).as_str()),
        };
        for table in &signature.parameters {
            match checker.check(table) {
                Ok(index) => drop(tables.insert((id, index), table)),
                Err(error) => errors.push(error.at(table.choice.span)),
            }
        }
    }
    errors.is_empty().then_some(tables).ok_or(errors)
}

pub fn position_of(function: &Function, name: &str) -> Option<usize> {
    let is_named = |it: &Local| it.name == name && it.choice.is_none();
    function.parameters().iter().position(is_named)
}

struct Checker<'a> {
    program: &'a Program,
    function: &'a Function,
    siblings: &'a [ParameterTable],
    is_in_place_name_taken: bool,
}

fn fail<T>(message: String, help: impl Into<String>) -> Result<T, Diagnostic> {
    Err(Diagnostic::error(message, help))
}

impl Checker<'_> {
    fn parameter(&self, name: &str) -> Result<(usize, &Local), Diagnostic> {
        let parameters = self.function.parameters();
        let Some(index) = position_of(self.function, name) else {
            let known = Vec::from_iter(parameters.iter().map(|it| &it.name));
            let message = format!("`{}` has no parameter `{name}`", self.function.item.name);
            return fail(
                message,
                names::suggest(name, &known, "its definition names"),
            );
        };
        Ok((index, &parameters[index]))
    }

    /// Gives the parameter's position.
    fn check(&self, table: &ParameterTable) -> Result<usize, Diagnostic> {
        let (name, choice) = (&table.name, &table.choice);
        let (index, declared) = self.parameter(name)?;
        let Some(pointee) = declared.ty.pointee() else {
            let message = format!("`{name}` is not a pointer to data");
            return fail(message, "remove its table");
        };
        let key = (self.function.item.name.clone(), index);
        let written_length = match self.program.wording.lengths.get(&key) {
            Some(StatedLength::Declared(length)) => length.parse::<u64>().ok(),
            _ => None,
        };
        match &choice.spelling {
            &Spelling::Array(length)
                if let Some(written) = written_length.filter(|&it| it > length) =>
            {
                let message = format!("`{name}` is declared with {written} elements, not {length}");
                return fail(message, format!("write: length = {written}"));
            }
            Spelling::WithLength(length) => {
                let (position, counter) = self.parameter(length)?;
                let callback = self.program.externals.callback(self.function, position);
                if !matches!(counter.ty, Type::Int(_)) || callback.is_some() {
                    let message = format!("`{length}` is not an integer");
                    return fail(message, format!("name the number of elements in `{name}`"));
                }
            }
            Spelling::CString if *pointee != Type::U8 => {
                let message = format!("`{name}` does not point at `char`");
                return fail(message, "remove `c-string`");
            }
            _ if choice.is_slice == Some(false) && *pointee == Type::Void => {
                let message = format!("`{name}` is a `void *`, which has no single element");
                return fail(message, "remove `slice`, or state a `length` in bytes");
            }
            _ => {}
        }
        if let Some(other) = &table.same_as {
            self.check_sharing(declared, other)?;
        }
        Ok(index)
    }

    fn check_sharing(&self, declared: &Local, other: &str) -> Result<(), Diagnostic> {
        let (name, function, (_, shared)) = (
            &declared.name,
            &self.function.item.name,
            self.parameter(other)?,
        );
        let shares_too = |it: &ParameterTable| it.name == other && it.same_as.is_some();
        let is_callback = |it| self.program.externals.callback(self.function, it).is_some();
        let problem = if self.siblings.iter().any(shares_too) {
            let help = "state it only for the parameters that the second function leaves out";
            return fail(format!("`{other}` has `same-as` itself"), help);
        } else if shared.ty != declared.ty {
            "their types differ".into()
        } else if declared.is_restrict || shared.is_restrict {
            "`restrict` forbids it".into()
        } else if self.is_in_place_name_taken {
            format!("`{}` exists already", in_place_name(function))
        } else if (0..self.function.parameter_count).any(is_callback) {
            format!("`{function}` takes a callback")
        } else {
            return Ok(());
        };
        let message = format!("`{name}` cannot be the same as `{other}`, because {problem}");
        fail(message, "remove `same-as`")
    }
}

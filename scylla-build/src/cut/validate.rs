//! Checks what the manifest and the annotations say against the C.

use super::dossier::{Dossier, matches_file, names_files};
use crate::clang::ast::{CType, FunctionRef};
use crate::clang::survey::Symbol;
use crate::diagnostic::Diagnostic;
use crate::library::{Extent, Ownership, PointerFacts, Term};
use crate::manifest::names;

pub fn validate(dossier: Dossier) -> Vec<Diagnostic> {
    let mut errors = unmatched_entries(dossier);
    for symbol in dossier.ast.survey.symbols.keys() {
        let Symbol::Function(function) = *symbol else {
            continue;
        };
        if let Some(Err(text)) = dossier.annotated_mutability(function) {
            let message = format!("`{text}` does not fit `{}`", dossier.name(function));
            let help = "write `mut` or `_` for each parameter, as in `scylla_mutability(mut, _)`";
            errors
                .push(Diagnostic::error(message, help).at(dossier.declaration(*symbol).name_span));
        }
        for pointer in dossier.pointers(function) {
            let checked = Scope { dossier, function }.check(pointer);
            errors.extend(checked.err().map(|error| error.at(pointer.span)));
        }
    }
    errors
}

fn unmatched_entries(dossier: Dossier) -> Vec<Diagnostic> {
    let (survey, settings) = (&dossier.ast.survey, &dossier.library.boundary);
    let declared = dossier.ast.functions.iter().map(|it| &it.declaration.name);
    let mut functions: Vec<&String> = survey.defined.iter().chain(declared).collect();
    functions.extend(survey.units.iter().flat_map(|unit| &unit.uses));
    let similar = |name: &str, otherwise: &str| {
        names::did_you_mean(name, &functions).unwrap_or_else(|| otherwise.to_owned())
    };
    let renamed = "use the name that it has after macros are expanded, or remove the entry";
    let mut errors = Vec::new();
    for entry in &settings.opaque {
        let text = entry.pattern.as_str();
        let error = if names_files(entry) {
            if (dossier.sources.files()).any(|file| matches_file(entry, &file.path)) {
                continue;
            }
            let help = "name the end of the path of a file in `sources`, such as `aes.c`";
            Diagnostic::error(format!("`{text}` in `opaque` matches no file"), help)
        } else if functions.iter().any(|name| entry.pattern.matches(name)) {
            continue;
        } else {
            let message = format!("`{text}` in `opaque` matches no function");
            Diagnostic::error(message, similar(text, renamed))
        };
        errors.push(error.at(entry.span));
    }
    for entry in &settings.expose {
        if !(survey.exposed.iter()).any(|&it| entry.pattern.matches(dossier.name(it))) {
            let text = entry.pattern.as_str();
            let help = similar(text, "name a function that is defined and is not `static`");
            let message = format!("`{text}` in `expose` matches no function");
            errors.push(Diagnostic::error(message, help).at(entry.span));
        }
    }
    for stated in &settings.functions {
        if !functions.contains(&&stated.name) {
            let message = format!("the C has no function `{}`", stated.name);
            errors.push(Diagnostic::error(message, similar(&stated.name, renamed)).at(stated.span));
        }
    }
    errors
}

struct Scope<'a> {
    dossier: Dossier<'a>,
    function: FunctionRef,
}

impl<'a> Scope<'a> {
    fn check(&self, pointer: &PointerFacts) -> Result<(), Diagnostic> {
        let path = &pointer.path;
        self.check_pointer(path)?;
        let is_parameter = matches!(path, Term::Name(name) if name != Term::RESULT);
        match &pointer.extent {
            Some(Extent::Within(other)) => self.check_pointer(other)?,
            Some(Extent::Length(length)) => {
                self.check_number(length)?;
                let needs_result = is_parameter && length.mentions(Term::RESULT);
                if needs_result || length.followed().contains(&path) {
                    return Err(Diagnostic::error(
                        format!("the length of `{path}` is needed before it can be read"),
                        "give it in terms of the other parameters",
                    ));
                }
            }
            None => {}
        }
        let is_field = matches!(path, Term::Field(base, _)
            if matches!(&**base, Term::Deref(inner) if matches!(**inner, Term::Name(_))));
        let is_supplied = self.dossier.supplied(self.function).is_some();
        if pointer.ownership == Some(Ownership::Owned) && !(is_field && is_supplied) {
            return Err(Diagnostic::error(
                format!(
                    "`{path}` cannot be `owned`, which is for a field that a supplied function sees"
                ),
                "for a pointer that C stores or frees, write `ownership = \"kept\"`",
            ));
        }
        Ok(())
    }

    fn check_pointer(&self, term: &Term) -> Result<(), Diagnostic> {
        match self.ty(term)? {
            ty @ CType::Pointer(_) if ty.is_data_pointer() => Ok(()),
            _ => Err(self.mismatch(term, "a pointer to data")),
        }
    }

    fn check_number(&self, term: &Term) -> Result<(), Diagnostic> {
        match term {
            Term::Binary(_, left, right) => self.check_number(left).and(self.check_number(right)),
            _ if self.ty(term)?.is_integer() => Ok(()),
            _ => Err(self.mismatch(term, "an integer")),
        }
    }

    fn mismatch(&self, term: &Term, expected: &str) -> Diagnostic {
        let name = self.dossier.name(self.function);
        Diagnostic::error(
            format!("in `{name}`, `{term}` is not {expected}"),
            format!("write it as the C of `{name}` would"),
        )
    }

    fn ty(&self, term: &Term) -> Result<&'a CType, Diagnostic> {
        let signature = self.dossier.signature(self.function);
        match term {
            Term::Number(_) | Term::Binary(..) => Ok(&CType::INT),
            Term::Name(name) if name == Term::RESULT => Ok(&signature.result),
            Term::Name(name) => {
                let parameters = &self.dossier.function(self.function).parameters;
                let known: Vec<_> = parameters.iter().map(|it| &it.name).collect();
                let position = known.iter().position(|it| *it == name).ok_or_else(|| {
                    let function = self.dossier.name(self.function);
                    Diagnostic::error(
                        format!("`{function}` has no parameter `{name}`"),
                        names::suggest(name, &known, "its parameters are"),
                    )
                })?;
                Ok(&signature.parameters[position])
            }
            Term::Deref(pointer) => match self.ty(pointer)? {
                CType::Pointer(pointee) => Ok(pointee),
                _ => Err(self.mismatch(pointer, "a pointer")),
            },
            Term::Field(base, name) => {
                let record = match self.ty(base)? {
                    CType::Record(record) if !self.dossier.ast.records[*record].is_union => record,
                    _ => return Err(self.mismatch(base, "a struct")),
                };
                let fields = self.dossier.ast.records[*record].fields.iter();
                let fields: Vec<_> = fields.filter(|it| it.bit_width.is_none()).collect();
                let known: Vec<_> = fields.iter().map(|it| &it.declaration.name).collect();
                match known.iter().position(|it| *it == name) {
                    Some(position) => Ok(&fields[position].ty),
                    None => Err(Diagnostic::error(
                        format!("`{base}` has no field `{name}`"),
                        names::suggest(name, &known, "its fields are"),
                    )),
                }
            }
        }
    }
}

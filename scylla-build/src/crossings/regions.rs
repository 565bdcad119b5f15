//! Rust follows a pointer that C made only if it knows how much memory is there. This finds each
//! such pointer, and the length that is stated for it or plain from its uses.

use std::collections::BTreeSet;

use crate::analysis::{Analysis, FieldId, Holder, Usage, Uses, View};
use crate::clang::ast::FunctionRef;
use crate::cut::Dossier;
use crate::library::{PointerFacts, Term};
use crate::minic::*;

/// Memory of C's that Rust is to reach.
pub struct Region {
    pub pointer: Term,
    pub length: Term,
    pub duration: Duration,
}

impl Region {
    /// `None` unless the manifest gives its length.
    pub fn stated(pointer: &PointerFacts, duration: Duration) -> Option<Region> {
        Some(Region {
            pointer: pointer.path.clone(),
            length: pointer.length()?.clone(),
            duration,
        })
    }
}

/// A pointer that C may set and Rust may follow, with nothing known of its memory.
pub enum Unknown {
    /// The manifest can describe it.
    Nameable(Term),
    /// It is in an array, a list or a union, or behind a `void *`.
    Hidden(String),
}

pub struct RegionFinder<'a> {
    pub dossier: Dossier<'a>,
    pub program: &'a Program,
    pub usage: &'a Usage,
}

struct Search<'a> {
    of: &'a RegionFinder<'a>,
    /// The function whose facts apply.
    function: Option<FunctionRef>,
    is_from_c: &'a dyn Fn(FieldId) -> bool,
    seen: BTreeSet<(FieldId, bool)>,
}

impl RegionFinder<'_> {
    fn is_followed(&self, holder: &Holder) -> bool {
        self.usage.uses(holder).any(Uses::FOLLOWED | Uses::FREED)
    }

    fn search<'s>(
        &'s self,
        function: Option<FunctionRef>,
        is_from_c: &'s dyn Fn(FieldId) -> bool,
    ) -> Search<'s> {
        Search {
            of: self,
            function,
            is_from_c,
            seen: BTreeSet::new(),
        }
    }

    /// Lowering names a field that it made up, so the C's assignments to it cannot be told.
    fn is_among(&self, names: &BTreeSet<&str>, field: FieldId) -> bool {
        let field = field.of(self.program);
        !field.visible || names.contains(field.name.as_str())
    }

    /// For a call into C, which assigns the fields with these names.
    pub fn of_call(
        &self,
        (id, source): (FunctionId, FunctionRef),
        assigned: &BTreeSet<&str>,
    ) -> Result<(), Unknown> {
        let function = self.program.function(id);
        let is_from_c = |field| self.is_among(assigned, field);
        let mut search = self.search(Some(source), &is_from_c);
        for (position, parameter) in function.parameters().iter().enumerate() {
            let holder = Holder::Local(id, LocalId(position as u32));
            let path = Term::name(&parameter.name);
            if self.usage.uses(&holder).any(Uses::SHOWS_POINTERS) {
                for record in 0..self.program.records.len() as u32 {
                    search.inside(&Type::Record(RecordId(record)), &holder, None, false)?;
                }
            } else if parameter.ty.is_pointer() {
                let is_mutable = self.dossier.passed(source, position).is_mutable();
                search.behind(&parameter.ty, &holder, Some(path), is_mutable)?;
            } else {
                search.inside(&parameter.ty, &holder, Some(path), false)?;
            }
        }
        let mut search = self.search(Some(source), &|_| true);
        let result = Some(Term::name(Term::RESULT));
        search.inside(&function.result, &Holder::Result(id), result, true)
    }

    pub fn of_global(&self, id: GlobalId) -> Result<(), Unknown> {
        let ty = &self.program.global(id).ty;
        self.search(None, &|_| true)
            .inside(ty, &Holder::Global(id), None, true)
    }

    /// What a call from C has to lend.
    pub fn of_entry(
        &self,
        analysis: &Analysis,
        (id, source): (FunctionId, FunctionRef),
    ) -> Result<Vec<Region>, Unknown> {
        let mentioned = &analysis.footprint(id).mentioned;
        let is_reached = |field| mentioned.contains(&field);
        let mut search = self.search(Some(source), &is_reached);
        let mut regions = Vec::new();
        for (position, parameter) in self.program.function(id).parameters().iter().enumerate() {
            let holder = Holder::Local(id, LocalId(position as u32));
            let Some(pointee) = parameter.ty.pointee() else {
                continue;
            };
            let uses = self.usage.uses(&holder);
            let pointer = Term::name(&self.dossier.function(source).parameters[position].name);
            let stated = self.dossier.parameter(source, position);
            let is_single =
                !uses.any(Uses::INDEXED | Uses::REWOUND) && self.is_only_itself(pointee);
            match self
                .dossier
                .length(source, position)
                .or(is_single.then_some(Term::Number(1)))
            {
                Some(length) => regions.push(Region {
                    pointer: pointer.clone(),
                    length,
                    duration: match analysis.effects.is_stored(id, LocalId(position as u32)) {
                        true => Duration::UntilFreed,
                        false => Duration::OneCall,
                    },
                }),
                None if stated.is_some_and(|it| it.extent.is_some()) => {}
                None if !self.is_followed(&holder) => {}
                None => return Err(Unknown::Nameable(pointer)),
            }
            search.behind(&parameter.ty, &holder, Some(pointer), true)?;
        }
        let deeper = self.dossier.pointers(source).iter();
        let deeper = deeper.filter(|it| it.path.depth() > 0 && !it.path.mentions(Term::RESULT));
        regions.extend(deeper.filter_map(|it| Region::stated(it, Duration::OneCall)));
        Ok(regions)
    }

    /// Whether a pointer to this type that never moves stays inside one object of its size.
    fn is_only_itself(&self, ty: &Type) -> bool {
        let mut is_converted = false;
        for function in &self.program.functions {
            walk_expressions(&function.body, &mut |expr| {
                is_converted |=
                    matches!(&expr.kind, ExprKind::Cast(from) if from.ty.pointee() == Some(ty));
            });
        }
        !is_converted && self.has_fixed_size(ty)
    }

    fn has_fixed_size(&self, ty: &Type) -> bool {
        match ty {
            Type::Record(record) => (self.program.record(*record).fields.last())
                .is_some_and(|last| self.has_fixed_size(&last.ty)),
            Type::Array(_, length) => *length > 1,
            _ => *ty != Type::Void,
        }
    }
}

impl Search<'_> {
    /// Looks at a value of type `ty`. `holder` and `is_from_c` are for pointers outside any struct.
    fn inside(
        &mut self,
        ty: &Type,
        holder: &Holder,
        path: Option<Term>,
        is_from_c: bool,
    ) -> Result<(), Unknown> {
        let program = self.of.program;
        match *ty {
            Type::Array(ref element, _) => self.inside(element, holder, None, is_from_c),
            Type::Record(record) => {
                for (index, field) in program.record(record).fields.iter().enumerate() {
                    let id = FieldId { record, index };
                    let mut path = path
                        .as_ref()
                        .filter(|_| field.visible)
                        .map(|it| it.field(&field.name));
                    // A struct that leads back to its own kind has more pointers than names.
                    if path.is_some() && !self.seen.insert((id, true)) {
                        path = None;
                    }
                    if path.is_some() || self.seen.insert((id, false)) {
                        let is_named = path.is_some();
                        self.inside(&field.ty, &Holder::Field(id), path, (self.is_from_c)(id))?;
                        self.seen.retain(|it| !is_named || *it != (id, true));
                    }
                }
                Ok(())
            }
            Type::Pointer(_) if self.of.is_followed(holder) => {
                if is_from_c {
                    self.require(holder, path.as_ref())?;
                }
                self.behind(ty, holder, path, true)
            }
            _ => Ok(()),
        }
    }

    fn behind(
        &mut self,
        pointer: &Type,
        holder: &Holder,
        path: Option<Term>,
        is_from_c: bool,
    ) -> Result<(), Unknown> {
        let content = Holder::Content(Box::new(holder.clone()));
        let stated = (self.function.zip(path.as_ref()))
            .and_then(|(function, path)| self.of.dossier.pointer(function, path)?.length());
        let is_single = match stated {
            Some(length) => *length == Term::Number(1),
            None => !self.of.usage.uses(holder).any(Uses::INDEXED),
        };
        match (pointer.pointee(), self.of.usage.view(holder)) {
            (Some(Type::Void), View::As(ty)) if ty.is_pointer() => Err(self.hidden(holder)),
            (Some(Type::Void), View::As(ty)) => self.inside(ty, &content, None, is_from_c),
            (Some(Type::Void), View::Several) => Err(self.hidden(holder)),
            (Some(ty), _) => {
                let path = path.filter(|_| is_single).map(|it| it.deref());
                self.inside(ty, &content, path, is_from_c)
            }
            (None, _) => Ok(()),
        }
    }

    fn require(&self, holder: &Holder, path: Option<&Term>) -> Result<(), Unknown> {
        let (function, path) = self.function.zip(path).ok_or_else(|| self.hidden(holder))?;
        match self.of.dossier.pointer(function, path) {
            Some(stated) if stated.extent.is_some() => Ok(()),
            _ => Err(Unknown::Nameable(path.clone())),
        }
    }

    fn hidden(&self, holder: &Holder) -> Unknown {
        let program = self.of.program;
        Unknown::Hidden(match holder {
            Holder::Content(outer) => return self.hidden(outer),
            Holder::Field(field) => field.of(program).name.clone(),
            Holder::Local(function, local) => {
                program.function(*function).local(*local).name.clone()
            }
            Holder::Global(global) | Holder::AddressOf(global) => {
                program.global(*global).item.name.clone()
            }
            Holder::Result(_) => Term::RESULT.into(),
        })
    }
}

//! Public functions whose signatures have types that borrow.

use super::body::{Body, Passed, passed};
use super::conversions::{Converter, Part};
use super::views::reference_ty;
use super::wrappers::{as_items, with_lifetime};
use super::*;
use crate::plan::{
    Anchor, Entry, Exchange, Form, Location, Parameter, Passage, Passing, Source, Spot, element_of,
};

/// A parameter of the public function.
struct Declared<'a> {
    variable: VarId,
    /// What stands for it, if it is a callback.
    tag: Option<Expr>,
    passage: &'a Passage,
    /// `None` unless it is a pointer.
    pointer: Option<&'a Parameter>,
    ty: &'a c::Type,
    spot: Spot,
    /// The C may wipe its copy, which is for nothing unless the original gets the zeros.
    is_wiped: bool,
}

impl Declared<'_> {
    fn part(&self, slot: &Location) -> Part {
        Part {
            slot: slot.clone(),
            spot: self.spot.clone(),
        }
    }
}

impl<'a> Generator<'a> {
    pub fn crossing(&mut self, entry: &'a Entry, crossing: &'a Exchange) {
        let mut body = Body::new(self, entry.variant);
        let source = body.function;
        let mut converter = Converter {
            body: &mut body,
            crossing: Some(crossing),
            loans: None,
            unread: BTreeMap::new(),
        };
        let declared: Vec<_> = (0..source.parameter_count)
            .map(|it| converter.declare(entry, crossing, it))
            .collect();
        let mut result = converter.call(entry, crossing, &declared);
        let borrows = converter.result_borrows();
        if let Some((value, ty)) = result.as_mut().filter(|_| borrows) {
            let part = Part {
                slot: Location::of(Object::Result, &source.result),
                spot: Spot::at(Anchor::Result(entry.function)),
            };
            *ty = converter
                .body
                .generator
                .view_ty(&source.result, &part.spot, "'a");
            *value = converter.outwards(value.clone(), &part);
        }
        if converter.loans.is_some() {
            body.generator.note_loans(entry.variant);
        }
        let lifetimes = match borrows || crossing.linked.contains(&true) {
            true => vec!["'a"],
            false => Vec::new(),
        };
        let parameters: Vec<_> = declared.iter().map(|it| it.variable).collect();
        body.define_entry(entry, lifetimes, parameters, result);
    }
}

impl<'a> Converter<'_, '_, 'a> {
    fn declare(&mut self, entry: &'a Entry, crossing: &'a Exchange, index: usize) -> Declared<'a> {
        let (local, generator) = (&self.body.function.locals[index], &mut *self.body.generator);
        let (passage, pointer) = (&crossing.passages[index], entry.parameters[index].as_ref());
        let spot = Spot::at(Anchor::Parameter(entry.function, c::LocalId(index as u32)));
        let lifetime = if crossing.linked[index] { "'a" } else { "'_" };
        let ty = match (passage, pointer) {
            (_, None) => generator.view_ty(&local.ty, &spot, lifetime),
            (Passage::Plain, Some(it)) => {
                let mut ty = generator.root_ty(&it.root, it.passing == Passing::Mutable);
                if crossing.linked[index] {
                    with_lifetime(&mut ty, "'a");
                }
                ty
            }
            (_, Some(it)) => {
                let element = generator.view_ty(&element_of(&local.ty), &spot, lifetime);
                let own = if *passage == Passage::Lent {
                    lifetime
                } else {
                    "'_"
                };
                reference_ty(element, &it.root.shape, it.passing == Passing::Mutable, own)
            }
        };
        let (variable, tag) = self.body.callback_parameter(index).unzip();
        Declared {
            variable: variable.unwrap_or_else(|| self.body.variable(&local.name, ty, Start::Unset)),
            tag,
            passage,
            pointer,
            ty: &local.ty,
            is_wiped: (self.body.plan.analysis)
                .local(entry.function, c::LocalId(index as u32))
                .any(Uses::OBSERVED),
            spot,
        }
    }

    /// Converts the arguments in and back, around the call. Gives the variant's own result.
    fn call(
        &mut self,
        entry: &Entry,
        crossing: &Exchange,
        declared: &[Declared<'a>],
    ) -> Option<(Expr, Ty)> {
        let variant = self.body.variant;
        let mut afterwards = Vec::new();
        let mut prepared: Vec<_> = declared
            .iter()
            .map(|it| self.prepare(it, &mut afterwards))
            .collect();
        self.declare_roots(crossing, declared);
        for (declared, argument) in declared.iter().zip(&mut prepared) {
            self.convert_in(declared, argument);
        }
        let is_rooted = |it: &usize| declared[*it].pointer.is_some_and(|it| it.copied.is_none());
        let rooted: Vec<_> = (0..declared.len()).filter(is_rooted).collect();
        let mut arguments = Vec::new();
        for passed in passed(&variant.key) {
            arguments.push(match passed {
                Passed::Argument(index) if *declared[index].passage == Passage::ExchangedCopy => {
                    method(prepared[index].clone(), "clone", Vec::new())
                }
                Passed::Argument(index) => prepared[index].clone(),
                Passed::Root(root) => match rooted.get(root) {
                    Some(&index) => lent(
                        &declared[index],
                        &prepared[index],
                        variant.summary.written.contains(&root),
                    ),
                    None => Expr::Variable(self.body.roots[root]),
                },
            });
        }
        let result = self.body.call_variant(entry, arguments);
        self.check_loans();
        self.body.output.append(&mut afterwards);
        for (declared, inner) in declared.iter().zip(prepared) {
            self.convert_back(declared, inner);
        }
        result
    }

    fn result_borrows(&self) -> bool {
        let (ty, exit) = (&self.body.function.result, &self.body.variant.summary.exit);
        let is_fresh = exit.as_ref().and_then(plan::Exit::fresh).is_some();
        self.body.generator.borrows(ty) || ty.is_pointer() && !is_fresh
    }

    /// What stands for the parameter in the call. Each one that is a root becomes the next.
    fn prepare(&mut self, declared: &Declared, afterwards: &mut Vec<Stmt>) -> Expr {
        match (declared.passage, declared.pointer) {
            (Passage::Plain, Some(parameter)) => {
                self.body
                    .passed_on(declared.variable, parameter, afterwards)
            }
            (Passage::Exchanged(at), Some(parameter)) => {
                let generator = &mut *self.body.generator;
                let ty = generator.ty(at.ty(), &parameter.root.content);
                let start = Start::Value(generator.zero(at.ty(), &parameter.root.content));
                let inner = self.body.variable(&self.inner_name(declared), ty, start);
                self.body.roots.push(inner);
                Expr::Variable(inner)
            }
            _ => (declared.tag.clone()).unwrap_or(Expr::Variable(declared.variable)),
        }
    }

    fn inner_name(&self, declared: &Declared) -> String {
        format!(
            "c_{}",
            self.body.variables[declared.variable.0 as usize].name
        )
    }

    /// A root starts empty, as it stays if it is in a variant that the enum does not have.
    fn declare_roots(&mut self, crossing: &Exchange, declared: &[Declared]) {
        let mut pending: Vec<_> = (declared.iter())
            .filter_map(|it| match it.passage {
                Passage::Value(slot) | Passage::Exchanged(slot) => Some(it.part(slot)),
                _ => None,
            })
            .collect();
        let mut roots = BTreeMap::new();
        while let Some(part) = pending.pop() {
            match (crossing.sources.get(&part.slot), part.slot.ty()) {
                (Some(&Source::Root(root)), _) => drop(roots.insert(root, part)),
                (_, &c::Type::Record(record)) => {
                    pending.extend(self.parts(record, &part).into_iter().map(|(_, it)| it))
                }
                _ => {}
            }
        }
        for (root, part) in roots {
            let generator = &mut *self.body.generator;
            let mutable = generator.reference_at(&part.spot, part.slot.ty()).mutable;
            let ty = generator.root_ty(&self.body.variant.key.roots[root], mutable);
            let empty = Start::Value(generator.empty_view(part.slot.ty()));
            let variable = self.body.variable(&self.name(&part), ty, empty);
            self.body.roots.push(variable);
        }
    }

    fn convert_in(&mut self, declared: &Declared, argument: &mut Expr) {
        let (outer, element) = (Expr::Variable(declared.variable), element_of(declared.ty));
        let name = self.inner_name(declared);
        match (declared.passage, declared.pointer) {
            (Passage::Value(slot), _) => {
                let value = self.inwards(outer, &declared.part(slot));
                let ty = self.body.generator.ty(declared.ty, &Form::Counted);
                *argument = self.body.hoist(&name, ty, value);
            }
            (Passage::Exchanged(slot), Some(parameter)) => {
                self.if_present(declared, parameter, &|this, place| {
                    let value = this.take_in(place, &element, &declared.part(slot));
                    this.body.assign(argument.clone(), value);
                });
            }
            (Passage::ExchangedCopy, Some(parameter)) => {
                let items = as_items(outer, &parameter.root.shape, false);
                let arguments = vec![items, self.loans(), self.conversion(&element, true)];
                let ty = generic("Scoped", self.body.generator.counted_ty(&element));
                *argument = self.body.hoist(
                    &name,
                    ty,
                    generic_call("loans::copy_in", arguments).impure(),
                );
            }
            (Passage::Lent, Some(parameter)) => {
                let items = match &parameter.root.shape {
                    shape if !shape.optional => as_items(outer, shape, false),
                    shape if shape.is_slice() => outer,
                    _ => method(outer, "map", vec![path(slice_from(false))]),
                };
                let (pointer, ty) = (
                    self.lend(items, &element),
                    self.body.generator.ty(declared.ty, &Form::Counted),
                );
                *argument = self.body.hoist(&name, ty, pointer);
            }
            _ => {}
        }
    }

    /// Converts the value at `place`, leaving an empty one there if it cannot be copied.
    fn take_in(&mut self, mut place: Expr, ty: &c::Type, part: &Part) -> Expr {
        let outer_ty = self.body.generator.view_ty(ty, &part.spot, "'_");
        let borrowing = &self.body.plan.forms.borrowing;
        if borrowing.has_mutable(self.body.program, &part.spot, ty) {
            let arguments = vec![
                self.body.lend(place, true),
                self.body.generator.empty_view(ty),
            ];
            place = generic_call("core::mem::replace", arguments).impure();
        }
        let value = self.body.hoist("value", outer_ty, place);
        self.inwards(value, part)
    }

    fn convert_back(&mut self, declared: &Declared, inner: Expr) {
        let Some(parameter) = declared.pointer.filter(|it| it.passing == Passing::Mutable) else {
            return;
        };
        match declared.passage {
            Passage::Exchanged(slot) => self.if_present(declared, parameter, &|this, place| {
                let value = this.outwards(inner.clone(), &declared.part(slot));
                this.body.assign(place.clone(), value);
                if declared.is_wiped {
                    this.body.emit(clearing::observation(place));
                }
            }),
            Passage::ExchangedCopy => {
                let items = as_items(
                    Expr::Variable(declared.variable),
                    &parameter.root.shape,
                    true,
                );
                let conversion = self.conversion(&element_of(declared.ty), false);
                let arguments = vec![borrow(inner, false), items, self.loans(), conversion];
                self.body
                    .emit(generic_call("loans::copy_out", arguments).impure());
            }
            _ => {}
        }
    }

    /// Runs `action` on the place that the parameter leads to, unless it is `None`.
    fn if_present(
        &mut self,
        declared: &Declared,
        parameter: &Parameter,
        action: &dyn Fn(&mut Self, Expr),
    ) {
        let outer = Expr::Variable(declared.variable);
        if !parameter.root.shape.optional {
            return action(self, deref(outer));
        }
        let mutable = parameter.passing == Passing::Mutable;
        let ty = self
            .body
            .generator
            .view_ty(&element_of(declared.ty), &declared.spot, "'_");
        let present = self
            .body
            .variable("present", reference(ty, mutable), Start::Unset);
        let before = std::mem::take(&mut self.body.output);
        action(self, deref(Expr::Variable(present)));
        let inside = block_of(std::mem::replace(&mut self.body.output, before));
        let option = if mutable {
            as_deref(outer, true)
        } else {
            outer
        };
        let test = Expr::Let(
            Box::new(call("Some", vec![Expr::Binding(present)])),
            Box::new(option),
        );
        self.body.emit(Expr::If(Box::new(test), inside, None));
    }
}

/// The root that a parameter gives the variant.
fn lent(declared: &Declared, prepared: &Expr, mutable: bool) -> Expr {
    let (Passage::Exchanged(at), inner) = (declared.passage, prepared.clone()) else {
        return prepared.clone();
    };
    if !at.shape().optional {
        return borrow(inner, mutable);
    }
    let is_present = method(Expr::Variable(declared.variable), "is_some", Vec::new());
    method(is_present, "then_some", vec![borrow(inner, mutable)])
}

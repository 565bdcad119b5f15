//! Public functions whose signatures have types that borrow.

use std::collections::BTreeMap;

use super::conversions::{Converter, Part};
use super::{Resumed, call_variant, define_entry, if_present, in_signature, passed_on};
use crate::analysis::Uses;
use crate::minic as c;
use crate::plan::{
    Anchor, Entry, Exchange, Location, Object, Parameter, Passage, Passing, Source, Spot,
    element_of,
};
use crate::rust::generate::code::Emit;
use crate::rust::generate::frame::Frame;
use crate::rust::generate::generator::{Generator, observation};
use crate::rust::generate::heap;
use crate::rust::generate::signature::{Passed, passed, result_form};
use crate::rust::generate::types::{reference_ty, with_lifetime};
use crate::rust::syntax::*;

/// A parameter of the public function.
struct Declared<'a> {
    variable: VarId,
    /// For a variable that holds it as the variant takes it.
    inner_name: String,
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

pub fn define<'a>(
    generator: &mut Generator<'a>,
    tables: &mut heap::CopyTables,
    entry: &'a Entry,
    exchange: &'a Exchange,
) {
    let types = generator.types;
    let frame = Frame::new(generator, entry.variant);
    let source = frame.function;
    let mut converter = Converter::new(frame, heap::Copies::new(tables), Some(exchange));
    let declared: Vec<_> = (0..source.parameter_count)
        .map(|it| converter.declare(entry, exchange, it))
        .collect();
    let variables: Vec<_> = declared.iter().map(|it| it.variable).collect();
    heap::open_heap(&mut converter.frame, entry, &variables);
    let mut result = converter.call(entry, exchange, &declared, &variables);
    let borrows = converter.result_borrows();
    if let Some((value, ty)) = result.as_mut().filter(|_| borrows) {
        let part = Part {
            slot: Location::of(Object::Result, &source.result),
            spot: Spot::at(Anchor::Result(entry.function)),
        };
        *ty = types.view_ty(&source.result, &part.spot, "'a");
        *value = converter.outwards(value.clone(), &part);
    } else if let Some((value, ty)) = &mut result {
        *value = heap::tie_result(&mut converter.frame, value.clone(), ty);
    }
    let lifetimes = match borrows || exchange.linked.contains(&true) {
        true => vec!["'a"],
        false => Vec::new(),
    };
    let parameters = in_signature(entry, &variables);
    define_entry(converter.frame, entry, lifetimes, parameters, result);
}

impl<'a> Converter<'_, 'a> {
    fn declare(&mut self, entry: &'a Entry, exchange: &'a Exchange, index: usize) -> Declared<'a> {
        let (local, types) = (&self.frame.function.locals[index], self.types);
        let (passage, pointer) = (&exchange.passages[index], entry.parameters[index].as_ref());
        let id = c::LocalId(index as u32);
        let spot = Spot::at(Anchor::Parameter(entry.function, id));
        let uses = types.plan.analysis.local(entry.function, id);
        let lifetime = if exchange.linked[index] { "'a" } else { "'_" };
        let ty = match (passage, pointer) {
            (_, None) => types.view_ty(&local.ty, &spot, lifetime),
            (Passage::Plain, Some(it)) => {
                let mut ty = types.root_ty(&it.root, it.passing == Passing::Mutable);
                if exchange.linked[index] {
                    with_lifetime(&mut ty, "'a");
                }
                ty
            }
            (_, Some(it)) => {
                let element = types.view_ty(&element_of(&local.ty), &spot, lifetime);
                let own = if *passage == Passage::Lent {
                    lifetime
                } else {
                    "'_"
                };
                reference_ty(element, &it.root.shape, it.passing == Passing::Mutable, own)
            }
        };
        let variable = heap::declare_closure(&mut self.frame, index);
        Declared {
            variable: variable.unwrap_or_else(|| self.variable(&local.name, ty, Start::Unset)),
            inner_name: format!("c_{}", local.name),
            passage,
            pointer,
            ty: &local.ty,
            is_wiped: uses.any(Uses::OBSERVED),
            spot,
        }
    }

    /// Converts the arguments in and back, around the call. Gives the variant's own result.
    fn call(
        &mut self,
        entry: &Entry,
        exchange: &Exchange,
        declared: &[Declared<'a>],
        variables: &[VarId],
    ) -> Option<(Expr, Ty)> {
        let variant = self.frame.variant;
        let ties = heap::tie_parameters(&mut self.frame, entry, variables);
        let mut afterwards = Vec::new();
        let prepare = |(position, it): (usize, &Declared)| match it.passage {
            Passage::Plain => {
                passed_on(&mut self.frame, entry, variables, position, &mut afterwards)
            }
            _ => self.prepare(it),
        };
        let mut prepared: Vec<_> = declared.iter().enumerate().map(prepare).collect();
        self.declare_roots(exchange, declared);
        for (declared, argument) in declared.iter().zip(&mut prepared) {
            self.convert_in(declared, argument);
        }
        let is_rooted = |it: &usize| declared[*it].pointer.is_some_and(|it| it.copied.is_none());
        let rooted: Vec<_> = (0..declared.len()).filter(is_rooted).collect();
        let mut arguments = Vec::new();
        let all = passed(&variant.key);
        for &passed in &all[..all.len() - entry.resumption.buffers.len()] {
            arguments.push(match passed {
                Passed::Argument(index) => prepared[index].clone(),
                Passed::Root(root) => match rooted.get(root) {
                    Some(&index) => lent(
                        &declared[index],
                        &prepared[index],
                        variant.summary.written.contains(&root),
                    ),
                    None => Expr::Variable(self.frame.root(root)),
                },
            });
        }
        let resumed = Resumed::new(&mut self.frame, entry, variables, &[]);
        let result = call_variant(&mut self.frame, entry, resumed, arguments);
        self.copies.check(&mut self.frame);
        self.extend(afterwards.into_iter().chain(ties));
        for (declared, inner) in declared.iter().zip(prepared) {
            self.convert_back(declared, inner);
        }
        result
    }

    fn result_borrows(&self) -> bool {
        let ty = &self.frame.function.result;
        let is_fresh = result_form(self.frame.variant).is_owner();
        self.types.borrows(ty) || ty.is_pointer() && !is_fresh
    }

    /// What stands for the parameter in the call. Each one that is a root becomes the next.
    fn prepare(&mut self, declared: &Declared) -> Expr {
        match (declared.passage, declared.pointer) {
            (Passage::Exchanged(at), Some(parameter)) => {
                let content = &parameter.root.content;
                let ty = self.types.ty_in(at.ty(), content);
                let start = Start::Value(self.frame.generator.zero_in(at.ty(), content));
                let inner = self.variable(&declared.inner_name, ty, start);
                self.frame.add_root(inner);
                Expr::Variable(inner)
            }
            (Passage::Filled(at), _) => {
                let length = method(Expr::Variable(declared.variable), "len", Vec::new());
                let zeros = Expr::VecRepeat(
                    Box::new(self.frame.generator.zero(at.ty())),
                    Box::new(length),
                );
                let ty = generic("copies::Wiped", self.types.ty(at.ty()));
                let inner = self.variable(&declared.inner_name, ty, Start::Unset);
                self.assign(
                    Expr::Variable(inner),
                    generic_call("copies::Wiped", vec![zeros]),
                );
                self.frame.add_root(inner);
                Expr::Variable(inner)
            }
            _ => Expr::Variable(declared.variable),
        }
    }

    /// Runs `action` on each element of the parameter, and the same one of `inner`.
    fn each_element(
        &mut self,
        declared: &Declared,
        inner: &Expr,
        action: &dyn Fn(&mut Self, Expr, Expr),
    ) {
        let (outer, at) = (
            Expr::Variable(declared.variable),
            self.variable("index", named("usize"), Start::Unset),
        );
        let element = |array: &Expr| index(deref(array.clone()), Expr::Variable(at));
        let (body, ()) = self.apart(|this| action(this, element(&outer), element(inner)));
        let all = range(
            Some(usize_literal(0)),
            Some(method(outer, "len", Vec::new())),
        );
        self.emit(Expr::For(None, at, Box::new(all), block_of(body)));
    }

    /// A root starts empty, as it stays if it is in a variant that the enum does not have.
    fn declare_roots(&mut self, exchange: &Exchange, declared: &[Declared]) {
        let mut pending: Vec<_> = (declared.iter())
            .filter_map(|it| match it.passage {
                Passage::Value(slot) | Passage::Exchanged(slot) => Some(it.part(slot)),
                _ => None,
            })
            .collect();
        let mut roots = BTreeMap::new();
        while let Some(part) = pending.pop() {
            match (exchange.sources.get(&part.slot), part.slot.ty()) {
                (Some(&Source::Root(root)), _) => drop(roots.insert(root, part)),
                (_, &c::Type::Record(record)) => {
                    pending.extend(self.parts(record, &part).into_iter().map(|(_, it)| it))
                }
                _ => {}
            }
        }
        for (root, part) in roots {
            let types = self.types;
            let mutable = types.reference_at(&part.spot, part.slot.ty()).mutable;
            let ty = types.root_ty(&self.frame.variant.key.roots[root], mutable);
            let empty = Start::Value(self.frame.generator.empty_view(part.slot.ty()));
            let variable = self.variable(&self.name(&part), ty, empty);
            self.frame.add_root(variable);
        }
    }

    fn convert_in(&mut self, declared: &Declared, argument: &mut Expr) {
        let (outer, element) = (Expr::Variable(declared.variable), element_of(declared.ty));
        let name = &declared.inner_name;
        match (declared.passage, declared.pointer) {
            (Passage::Value(slot), _) => {
                let value = self.inwards(outer, &declared.part(slot));
                let ty = self.types.ty(declared.ty);
                *argument = self.hoist(name, ty, value);
            }
            (Passage::Exchanged(slot), Some(parameter)) => {
                self.if_present(declared, parameter, &|this, place| {
                    let value = this.take_in(place, &element, &declared.part(slot));
                    this.assign(argument.clone(), value);
                });
            }
            (Passage::Filled(slot), _) => {
                self.each_element(declared, argument, &|this, outer, inner| {
                    let value = this.inwards(outer, &declared.part(slot));
                    this.assign(inner, value);
                })
            }
            (Passage::ExchangedCopy, Some(parameter)) if element.is_pointer() => {
                let null = self.frame.generator.zero(declared.ty);
                let slot = self.variable(name, self.types.ty(declared.ty), Start::Value(null));
                *argument = Expr::Variable(slot);
                self.if_present(declared, parameter, &|this, place| {
                    let part = declared.part(&Location::of(Object::Result, &element));
                    let value = this.in_heap(|this| this.take_in(place, &element, &part));
                    this.assign(argument.clone(), heap::local_copy(value));
                });
            }
            (Passage::ExchangedCopy, Some(parameter)) => {
                let shape = &parameter.root.shape;
                *argument = self
                    .copies
                    .copy_in(&mut self.frame, name, outer, shape, &element);
            }
            (Passage::Lent, Some(parameter)) => {
                let shape = &parameter.root.shape;
                let pointer = self
                    .copies
                    .lend_parameter(&mut self.frame, outer, shape, &element);
                let ty = self.types.ty(declared.ty);
                *argument = self.hoist(name, ty, pointer);
            }
            _ => {}
        }
    }

    /// Converts the value at `place`, leaving an empty one there if it cannot be copied.
    fn take_in(&mut self, mut place: Expr, ty: &c::Type, part: &Part) -> Expr {
        let outer_ty = self.types.view_ty(ty, &part.spot, "'_");
        if self.types.has_mutable(&part.spot, ty) {
            let arguments = vec![
                self.frame.lend(place, true),
                self.frame.generator.empty_view(ty),
            ];
            place = generic_call("core::mem::replace", arguments).impure();
        }
        let value = self.hoist("value", outer_ty, place);
        self.inwards(value, part)
    }

    fn convert_back(&mut self, declared: &Declared, inner: Expr) {
        let Some(parameter) = declared.pointer.filter(|it| it.passing == Passing::Mutable) else {
            return;
        };
        match declared.passage {
            Passage::Exchanged(slot) => self.if_present(declared, parameter, &|this, place| {
                let value = this.outwards(inner.clone(), &declared.part(slot));
                this.assign(place.clone(), value);
                if declared.is_wiped {
                    this.emit(observation(place));
                }
            }),
            Passage::Filled(slot) => self.each_element(declared, &inner, &|this, outer, inner| {
                // That notes this element's references, which stay where the C has set none.
                this.inwards(outer.clone(), &declared.part(slot));
                let value = this.outwards(inner, &declared.part(slot));
                this.assign(outer.clone(), value);
                if declared.is_wiped {
                    this.emit(observation(outer));
                }
            }),
            Passage::ExchangedCopy
                if let element @ c::Type::Pointer(_) = element_of(declared.ty) =>
            {
                self.if_present(declared, parameter, &|this, place| {
                    let part = declared.part(&Location::of(Object::Result, &element));
                    let slot = heap::Pointer::from_value(inner.clone());
                    let pointer = slot.pointee(this.types, &element).load(this.types);
                    let value = this.in_heap(|this| this.outwards(pointer, &part));
                    this.assign(place, value);
                })
            }
            Passage::ExchangedCopy => {
                let (outer, element) = (Expr::Variable(declared.variable), element_of(declared.ty));
                let shape = &parameter.root.shape;
                self.copies
                    .copy_out(&mut self.frame, inner, outer, shape, &element);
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
        let ty = (self.types).view_ty(&element_of(declared.ty), &declared.spot, "'_");
        if_present(self, declared.variable, parameter, ty, action);
    }
}

/// The root that a parameter gives the variant.
fn lent(declared: &Declared, prepared: &Expr, mutable: bool) -> Expr {
    let (Passage::Exchanged(at) | Passage::Filled(at), inner) =
        (declared.passage, prepared.clone())
    else {
        return prepared.clone();
    };
    if !at.shape().optional {
        return borrow(inner, mutable);
    }
    let is_present = method(Expr::Variable(declared.variable), "is_some", Vec::new());
    method(is_present, "then_some", vec![borrow(inner, mutable)])
}

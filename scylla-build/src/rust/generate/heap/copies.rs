//! The copies in heap memory that a public function makes of what it is lent: one table for each
//! type, and the functions that convert that type.

use std::collections::{BTreeMap, BTreeSet};

use super::arguments::as_items;
use super::layouts::{note_stored, stored_ty};
use super::passing::{heap, heap_parameter};
use super::pointer_ty;
use crate::minic::{self as c, Type};
use crate::plan::{self, Anchor, Reference, Shape, Spot};
use crate::rust::generate::code::Emit;
use crate::rust::generate::frame::Frame;
use crate::rust::generate::generator::Generator;
use crate::rust::syntax::*;

/// What the public functions copy, all together.
#[derive(Default)]
pub struct CopyTables {
    are_used: bool,
    /// The type of each table, in the order of the fields.
    elements: Vec<Type>,
    conversions: BTreeMap<Conversion, String>,
    undefined: BTreeSet<Conversion>,
}

/// A function between the public form of a record that borrows and its form in heap memory.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Conversion {
    pub record: c::RecordId,
    pub inwards: bool,
}

fn loans_ty(lifetime: &str) -> Ty {
    generic("Loans", named(lifetime))
}

fn table_name(index: usize) -> String {
    format!("table_{index}")
}

/// `Loans::assert_unchanged`
fn unchanged_check(tables: &[StructField]) -> Item {
    let mut checks = Vec::new();
    for table in tables {
        let check = method(
            field(parameter(0), &table.name),
            "assert_unchanged",
            vec![heap()],
        );
        checks.push(Stmt::Expr(check.impure()));
    }
    let receiver = Variable::new("self", reference(loans_ty("'_"), false));
    let check = function(
        "assert_unchanged",
        vec![receiver, heap_parameter()],
        None,
        block_of(checks),
    );
    let items = vec![item(Visibility::Crate, ItemKind::Method(check))];
    implementation(None, loans_ty("'_"), items)
}

impl CopyTables {
    pub fn are_used(&self) -> bool {
        self.are_used
    }

    /// One that is called and has yet to be defined, with its name.
    pub fn next_conversion(&mut self) -> Option<(Conversion, String)> {
        let conversion = self.undefined.pop_first()?;
        Some((conversion, self.conversions[&conversion].clone()))
    }

    /// Comes after the conversions, which say what else is lent.
    pub fn define(self, generator: &mut Generator, origin: &c::Item) {
        let types = generator.types;
        let is_watched = types.forms.borrowing.has_read_only();
        let mut fields = Vec::new();
        for (index, ty) in self.elements.iter().enumerate() {
            note_stored(types, ty);
            let outer = types.view_ty(ty, &Spot::at(Anchor::Type), "'a");
            let arguments = vec![
                named("'a"),
                outer,
                stored_ty(types, ty),
                named(&is_watched.to_string()),
            ];
            let ty = Ty::Named("memory::Copies".into(), arguments);
            fields.push(struct_field(Visibility::Crate, &table_name(index), ty));
        }
        if is_watched {
            generator.output.define(origin, unchanged_check(&fields));
        }
        // The lifetime needs a use even when every copy is exchanged and none is lent.
        if fields.is_empty() {
            let borrowed = Ty::Reference {
                lifetime: Some("'a"),
                mutable: false,
                to: Box::new(Ty::Tuple(Vec::new())),
            };
            let ty = generic("core::marker::PhantomData", borrowed);
            fields.push(struct_field(Visibility::Crate, "lifetime", ty));
        }
        let kind = Box::new(ItemKind::Struct {
            name: "Loans".into(),
            fields,
        });
        let definition = Item {
            docs: vec!["The copies that one call makes of what it is lent.".into()],
            attributes: vec![attribute("derive", &["Default"])],
            ..item(
                Visibility::Crate,
                ItemKind::Generic(vec!["'a".into()], kind),
            )
        };
        generator.output.define(origin, definition);
    }
}

/// The copies that one function makes.
pub struct Copies<'t> {
    tables: &'t mut CopyTables,
    /// The variable that holds them, once one is needed.
    variable: Option<VarId>,
    /// The variable is a reference to the caller's.
    is_parameter: bool,
}

impl<'t> Copies<'t> {
    /// For a public function.
    pub fn new(tables: &'t mut CopyTables) -> Self {
        Copies {
            tables,
            variable: None,
            is_parameter: false,
        }
    }

    /// For a `Conversion`. Declares its last parameters.
    pub fn received(tables: &'t mut CopyTables, frame: &mut Frame) -> (Self, [VarId; 2]) {
        let heap = reference(generic("Heap", named("'h")), true);
        let heap = frame.variable(&heap_parameter().name, heap, Start::Unset);
        let variable = frame.variable("loans", reference(loans_ty("'a"), false), Start::Unset);
        let copies = Copies {
            tables,
            variable: Some(variable),
            is_parameter: true,
        };
        (copies, [variable, heap])
    }

    /// A pointer to `items`, which is an `Option` of a slice, or to a copy. An access searches what is
    /// lent `in_place`, so there should be few.
    pub fn lend(&mut self, frame: &mut Frame, items: Expr, element: &Type, in_place: bool) -> Expr {
        if in_place && plan::keeps_address(frame.types.program, element) {
            return method(
                self.table(frame, element),
                "lend_bytes",
                vec![items, heap()],
            )
            .impure();
        }
        let arguments = vec![
            items,
            self.reference(frame),
            self.conversion(frame, element, true),
            heap(),
        ];
        method(self.table(frame, element), "lend", arguments).impure()
    }

    /// As `lend`, for a parameter of any shape.
    pub fn lend_parameter(
        &mut self,
        frame: &mut Frame,
        outer: Expr,
        shape: &Shape,
        element: &Type,
    ) -> Expr {
        let items = match shape {
            _ if !shape.optional => as_items(outer, shape, false),
            _ if shape.is_slice() => outer,
            _ => method(outer, "map", vec![path(slice_from(false))]),
        };
        self.lend(frame, items, element, true)
    }

    /// Gives a new variable with a pointer to a copy of a parameter, which the callee may change.
    pub fn copy_in(
        &mut self,
        frame: &mut Frame,
        name: &str,
        outer: Expr,
        shape: &Shape,
        element: &Type,
    ) -> Expr {
        let items = as_items(outer, shape, false);
        let arguments = vec![
            items,
            self.reference(frame),
            self.conversion(frame, element, true),
            heap(),
        ];
        let copy = generic_call("memory::copy_in", arguments).impure();
        frame.hoist(name, pointer_ty(frame.types, element), copy)
    }

    /// Writes what `copy_in` gave back to the parameter.
    pub fn copy_out(
        &mut self,
        frame: &mut Frame,
        copy: Expr,
        outer: Expr,
        shape: &Shape,
        element: &Type,
    ) {
        let (items, conversion) = (
            as_items(outer, shape, true),
            self.conversion(frame, element, false),
        );
        let arguments = vec![copy, items, self.reference(frame), conversion, heap()];
        frame.emit(generic_call("memory::copy_out", arguments).impure());
    }

    /// The reference for a heap pointer, from the original of the copy that it points into.
    pub fn traced(
        &mut self,
        frame: &mut Frame,
        pointer: Expr,
        reference: &Reference,
        count: Option<Expr>,
    ) -> Expr {
        let name = if reference.element == Type::U8 {
            "trace_bytes"
        } else {
            "trace"
        };
        let mut found = method(self.table(frame, &reference.element), name, vec![pointer]);
        if let Some(count) = count {
            found = generic_call("offsets::shortened", vec![found, count]);
        }
        match (reference.shape.is_slice(), reference.shape.optional) {
            (true, true) => found,
            (true, false) => unwrap_or_default(found),
            (false, true) => generic_call("memory::one", vec![found]),
            (false, false) => unwrap(generic_call("memory::one", vec![found])),
        }
    }

    /// Checks what is stated to be read-only, once the variant has returned.
    pub fn check(&mut self, frame: &mut Frame) {
        if self.variable.is_some() && frame.types.forms.borrowing.has_read_only() {
            let check = call(
                "Loans::assert_unchanged",
                vec![self.reference(frame), heap()],
            );
            frame.emit(check.impure());
        }
    }

    fn variable(&mut self, frame: &mut Frame) -> Expr {
        self.tables.are_used = true;
        Expr::Variable(*self.variable.get_or_insert_with(|| {
            let start = Start::Guard(call("Loans::default", Vec::new()));
            frame.variable("loans", loans_ty("'_"), start)
        }))
    }

    fn reference(&mut self, frame: &mut Frame) -> Expr {
        match self.is_parameter {
            true => self.variable(frame),
            false => borrow(self.variable(frame), false),
        }
    }

    fn table(&mut self, frame: &mut Frame, element: &Type) -> Expr {
        let elements = &mut self.tables.elements;
        let index = elements
            .iter()
            .position(|it| it == element)
            .unwrap_or_else(|| {
                elements.push(element.clone());
                elements.len() - 1
            });
        field(self.variable(frame), &table_name(index))
    }

    fn conversion(&mut self, frame: &mut Frame, ty: &Type, inwards: bool) -> Expr {
        note_stored(frame.types, ty);
        let (&Type::Record(record), true) = (ty, frame.types.borrows(ty)) else {
            return path("memory::same");
        };
        let conversion = Conversion { record, inwards };
        let name = self
            .tables
            .conversions
            .entry(conversion)
            .or_insert_with(|| {
                self.tables.undefined.insert(conversion);
                let suffix = if inwards { "to_c" } else { "from_c" };
                let wanted = format!("{}_{suffix}", frame.types.names.views[&record]);
                frame.generator.output.claim_value(&wanted)
            });
        path(name.as_str())
    }
}

//! The copies in counted memory that a public function makes of what it is lent: one table for each
//! type, and the functions that convert that type.

use super::body::Body;
use super::conversions::{Converter, Part};
use super::*;
use crate::minic::Type;
use crate::plan::{Anchor, Location, Spot};

#[derive(Default)]
pub struct Loans {
    /// The type of each table, in the order of the fields.
    tables: Vec<Type>,
    /// The function that converts a type, inwards or outwards.
    conversions: BTreeMap<(Type, bool), String>,
    /// The first public function that makes copies.
    user: Option<VariantId>,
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
            Vec::new(),
        );
        checks.push(Stmt::Expr(check.impure()));
    }
    let receiver = Variable::new("self", reference(loans_ty("'_"), false));
    let check = function("assert_unchanged", vec![receiver], None, block_of(checks));
    let items = vec![item(Visibility::Crate, ItemKind::Method(check))];
    implementation(None, loans_ty("'_"), items)
}

impl Converter<'_, '_, '_> {
    /// A reference to the call's `Loans`.
    pub fn loans(&mut self) -> Expr {
        let Some(loans) = self.loans else {
            let start = Start::Guard(call("Loans::default", Vec::new()));
            self.loans = Some(self.body.variable("loans", loans_ty("'_"), start));
            return self.loans();
        };
        match self.crossing {
            Some(_) => borrow(Expr::Variable(loans), false),
            None => Expr::Variable(loans),
        }
    }

    pub fn copies(&mut self, element: &Type) -> Expr {
        let tables = &mut self.body.generator.loans.tables;
        let index = tables
            .iter()
            .position(|it| it == element)
            .unwrap_or_else(|| {
                tables.push(element.clone());
                tables.len() - 1
            });
        let loans = match self.loans() {
            Expr::Borrow { place, .. } => *place,
            loans => loans,
        };
        field(loans, &table_name(index))
    }

    /// A counted pointer to a copy of `items`, which is an `Option` of a slice.
    pub fn lend(&mut self, items: Expr, element: &Type) -> Expr {
        let arguments = vec![items, self.loans(), self.conversion(element, true)];
        method(self.copies(element), "lend", arguments).impure()
    }

    pub fn conversion(&mut self, ty: &Type, inwards: bool) -> Expr {
        let generator = &mut *self.body.generator;
        generator.note_stored(ty);
        let (&Type::Record(record), true) = (ty, generator.borrows(ty)) else {
            return path("loans::same");
        };
        let wanted = format!(
            "{}_{}",
            generator.names.views[&record],
            if inwards { "to_c" } else { "from_c" }
        );
        let name = generator.loans.conversions.entry((ty.clone(), inwards));
        path(
            name.or_insert_with(|| generator.names.claim_value(&wanted))
                .clone(),
        )
    }

    /// Checks what is stated to be read-only, once the variant has returned.
    pub fn check_loans(&mut self) {
        if self.loans.is_some() && self.body.plan.forms.borrowing.has_read_only() {
            let check = call("Loans::assert_unchanged", vec![self.loans()]);
            self.body.emit(check.impure());
        }
    }
}

impl Generator<'_> {
    pub fn note_loans(&mut self, user: VariantId) {
        self.loans.user.get_or_insert(user);
    }

    /// Comes after the public functions, which say what is lent.
    pub fn define_loans(&mut self) {
        let Some(user) = self.loans.user else { return };
        let mut defined = BTreeSet::new();
        // One conversion can call for others.
        while let Some((key, name)) = self
            .loans
            .conversions
            .iter()
            .find(|(key, _)| !defined.contains(*key))
        {
            let ((ty, inwards), name) = (key.clone(), name.clone());
            self.define_conversion(user, &ty, inwards, name);
            defined.insert((ty, inwards));
        }
        self.define_tables(
            &self
                .program
                .function(self.plan.variant(user).key.function)
                .item,
        );
    }

    fn define_tables(&mut self, origin: &c::Item) {
        let is_watched = self.plan.forms.borrowing.has_read_only();
        let mut fields = Vec::new();
        for (index, ty) in self.loans.tables.clone().iter().enumerate() {
            self.note_stored(ty);
            let outer = self.view_ty(ty, &Spot::at(Anchor::Type), "'a");
            let arguments = vec![
                named("'a"),
                outer,
                self.counted_ty(ty),
                named(&is_watched.to_string()),
            ];
            let ty = Ty::Named("loans::Copies".into(), arguments);
            fields.push(struct_field(Visibility::Crate, &table_name(index), ty));
        }
        if is_watched {
            self.define(origin, unchanged_check(&fields));
        }
        // The lifetime needs a use even when every copy is exchanged and none is lent.
        if fields.is_empty() {
            let ty = generic("core::marker::PhantomData", named("&'a ()"));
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
        self.define(origin, definition);
    }

    fn define_conversion(&mut self, user: VariantId, ty: &Type, inwards: bool, name: String) {
        let &Type::Record(record) = ty else { return };
        let part = Part {
            slot: Location::of(Object::Result, ty),
            spot: Spot::at(Anchor::Type),
        };
        let (outer, inner) = (self.view_ty(ty, &part.spot, "'a"), self.counted_ty(ty));
        let (from, to) = if inwards {
            (outer, inner)
        } else {
            (inner, outer)
        };
        let mut body = Body::new(self, user);
        let value = body.variable("value", from, Start::Unset);
        let loans = body.variable("loans", reference(loans_ty("'a"), false), Start::Unset);
        let mut converter = Converter {
            body: &mut body,
            crossing: None,
            loans: Some(loans),
            unread: BTreeMap::new(),
        };
        let converted = match inwards {
            true => converter.inwards(Expr::Variable(value), &part),
            false => converter.outwards(Expr::Variable(value), &part),
        };
        let function = Function {
            safety: Safety::Safe,
            name,
            lifetimes: vec!["'a"],
            parameters: vec![value, loans],
            result: Some(to),
            variables: body.variables,
            body: valued(body.output, converted),
        };
        self.define(
            &self.program.record(record).item,
            item(Visibility::Crate, ItemKind::Function(function)),
        );
    }
}

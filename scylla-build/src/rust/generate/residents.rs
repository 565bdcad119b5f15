//! What a resident struct has beyond C's fields: its home, its buffers and their accessors.

use super::*;
use crate::analysis::FieldId;
use crate::minic::Type;
use crate::rust::names::unique;

/// A field that C does not have.
pub struct Companion {
    pub name: String,
    pub ty: Ty,
    pub empty: Expr,
    /// The pointer field that it is the buffer of, and the type of its items.
    buffer_of: Option<(FieldId, Type)>,
}

fn this() -> Expr {
    Expr::Variable(VarId(0))
}

fn method_item(
    visibility: Visibility,
    name: &str,
    parameters: Vec<(&str, Ty)>,
    result: Option<Ty>,
    body: Block,
) -> Item {
    let variables = parameters
        .into_iter()
        .map(|(name, ty)| Variable::new(name, ty));
    let method = items::function(name, variables.collect(), result, body);
    item(visibility, ItemKind::Method(method))
}

impl Generator<'_> {
    /// The home comes last. Empty unless the struct is resident.
    pub fn companions(&self, record: c::RecordId) -> Vec<Companion> {
        if self.plan.forms.resident(record).is_none() {
            return Vec::new();
        }
        let count = self.program.record(record).fields.len();
        let is_taken = |name: &str| {
            (0..count).any(|index| self.names.field(FieldId { record, index }) == name)
        };
        let buffer = |(id, element): (FieldId, Type)| Companion {
            name: unique(&format!("{}_buffer", self.names.field(id)), is_taken),
            ty: generic("resident::Buffer", named(types::number_name(&element))),
            empty: call("resident::buffer", Vec::new()),
            buffer_of: Some((id, element)),
        };
        let home = Companion {
            name: unique("home", is_taken),
            ty: generic("resident::Home", named(&self.names.records[record.index()])),
            empty: call("resident::home", Vec::new()),
            buffer_of: None,
        };
        let buffers = plan::buffer_fields(self.program, &self.plan.analysis, record);
        buffers.into_iter().map(buffer).chain([home]).collect()
    }

    pub fn residence(&mut self, record: c::RecordId) {
        let companions = self.companions(record);
        let Some((home, buffers)) = companions.split_last() else {
            return;
        };
        self.note_stored(&Type::Record(record));
        let ty = named(&self.names.records[record.index()]);
        let receiver = || ("self", reference(ty.clone(), true));
        let on_buffers = |action| {
            let each = buffers
                .iter()
                .map(move |it| place_method(field(this(), &it.name), true, action, Vec::new()));
            each.map(|call| Stmt::Expr(call.impure()))
        };
        let names = (0..self.program.record(record).fields.len())
            .map(|index| self.names.field(FieldId { record, index }));
        let copies = names
            .map(|name| Stmt::Assign(field(this(), name), field(Expr::Variable(VarId(1)), name)));
        let found = valued(Vec::new(), borrow(field(this(), &home.name), true));
        let methods = vec![
            method_item(
                Visibility::Private,
                "home",
                vec![receiver()],
                Some(reference(home.ty.clone(), true)),
                found,
            ),
            method_item(
                Visibility::Private,
                "lend_buffers",
                vec![receiver()],
                None,
                statements(on_buffers("lend").collect()),
            ),
            method_item(
                Visibility::Private,
                "refresh",
                vec![receiver(), ("changed", ty.clone())],
                None,
                statements(copies.chain(on_buffers("take_back")).collect()),
            ),
        ];
        self.implement(record, Some("resident::Resident"), methods);
        let mut taken = SortedSet::from(["clone".to_owned(), "default".to_owned()]);
        let accessors: Vec<_> = buffers
            .iter()
            .flat_map(|buffer| self.accessors(&ty, buffer, &mut taken))
            .collect();
        if !accessors.is_empty() {
            self.implement(record, None, accessors);
        }
    }

    fn accessors(
        &self,
        owner: &Ty,
        buffer: &Companion,
        taken: &mut SortedSet<String>,
    ) -> Vec<Item> {
        let Some((id, element)) = &buffer.buffer_of else {
            return Vec::new();
        };
        let name = self.names.field(*id);
        let items = reference(
            Ty::Slice(Box::new(named(types::number_name(element)))),
            false,
        );
        let on_buffer = |mutable, action, argument| {
            place_method(field(this(), &buffer.name), mutable, action, vec![argument])
        };
        let cursor = || borrow(field(this(), name), false);
        let half = |which| field(on_buffer(false, "split", cursor()), which);
        let mut accessor = |wanted: String, docs: String, parameters, result, body| {
            let name = unique(&wanted, |name| taken.contains(name));
            taken.insert(name.clone());
            Item {
                docs: vec![docs],
                ..method_item(Visibility::Public, &name, parameters, result, body)
            }
        };
        let set = Stmt::Assign(
            field(this(), name),
            on_buffer(true, "set", Expr::Variable(VarId(1))).impure(),
        );
        let rest = if *element == Type::U8 {
            on_buffer(false, "rest", cursor())
        } else {
            half("1")
        };
        let receiver = |mutable| ("self", reference(owner.clone(), mutable));
        vec![
            accessor(
                format!("set_{name}"),
                format!(
                    "Points `{name}` at the start of a copy of `items`, which the struct keeps."
                ),
                vec![receiver(true), ("items", items.clone())],
                None,
                statements(vec![set]),
            ),
            accessor(
                name.into(),
                format!("The items from `{name}` on."),
                vec![receiver(false)],
                Some(items.clone()),
                valued(Vec::new(), rest),
            ),
            accessor(
                format!("before_{name}"),
                format!("The items that `{name}` has moved past since it was set."),
                vec![receiver(false)],
                Some(items),
                valued(Vec::new(), half("0")),
            ),
        ]
    }
}

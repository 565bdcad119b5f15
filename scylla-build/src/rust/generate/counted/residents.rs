//! What a resident struct has beyond C's fields: its home, its buffers and their accessors.

use super::*;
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

/// A field of `self`.
fn own(name: &str) -> Expr {
    field(parameter(0), name)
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
    let method = function(name, variables.collect(), result, body);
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
            ty: generic("resident::Home", self.record_ty(record)),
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
        let ty = self.record_ty(record);
        let receiver = || ("self", reference(ty.clone(), true));
        let (mut lend, mut refresh) = (Vec::new(), Vec::new());
        for id in self.field_ids(record) {
            let name = self.names.field(id);
            refresh.push(Stmt::Assign(own(name), field(parameter(1), name)));
        }
        for buffer in buffers {
            let on_buffer = |action| {
                Stmt::Expr(place_method(own(&buffer.name), true, action, Vec::new()).impure())
            };
            lend.push(on_buffer("lend"));
            refresh.push(on_buffer("take_back"));
        }
        let found = only(borrow(own(&home.name), true));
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
                block_of(lend),
            ),
            method_item(
                Visibility::Private,
                "refresh",
                vec![receiver(), ("changed", ty.clone())],
                None,
                block_of(refresh),
            ),
        ];
        self.implement(record, Some("resident::Resident"), methods);
        let mut taken = BTreeSet::from(["clone".to_owned(), "default".to_owned()]);
        let mut accessors = Vec::new();
        for buffer in buffers {
            accessors.append(&mut self.accessors(&ty, buffer, &mut taken));
        }
        if !accessors.is_empty() {
            self.implement(record, None, accessors);
        }
    }

    fn accessors(&self, owner: &Ty, buffer: &Companion, taken: &mut BTreeSet<String>) -> Vec<Item> {
        let Some((id, element)) = &buffer.buffer_of else {
            return Vec::new();
        };
        let name = self.names.field(*id);
        let items = reference(slice_of(named(types::number_name(element))), false);
        let on_buffer = |mutable, action, argument| {
            place_method(own(&buffer.name), mutable, action, vec![argument])
        };
        let cursor = || borrow(own(name), false);
        let half = |which| field(on_buffer(false, "split", cursor()), which);
        let mut accessor = |wanted: String, docs: String, parameters, result, body| {
            let name = unique(&wanted, |name| taken.contains(name));
            taken.insert(name.clone());
            Item {
                docs: vec![docs],
                ..method_item(Visibility::Public, &name, parameters, result, body)
            }
        };
        let set = Stmt::Assign(own(name), on_buffer(true, "set", parameter(1)).impure());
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
                block_of(vec![set]),
            ),
            accessor(
                name.into(),
                format!("The items from `{name}` on."),
                vec![receiver(false)],
                Some(items.clone()),
                only(rest),
            ),
            accessor(
                format!("before_{name}"),
                format!("The items that `{name}` has moved past since it was set."),
                vec![receiver(false)],
                Some(items),
                only(half("0")),
            ),
        ]
    }
}

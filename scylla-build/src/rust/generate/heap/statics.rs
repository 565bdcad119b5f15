//! Chooses the addresses of globals and strings, and writes the map by which a pointer finds one.

use std::collections::BTreeMap;

use crate::minic as c;
use crate::plan::{Object, Plan};
use crate::rust::syntax::*;

/// The name of the map's module.
pub const MAP: &str = "memory_map";

/// No static needs more alignment, and an overrun of less never reaches the next.
const PAGE: u64 = 4096;

/// A library that is linked with C has real addresses instead, and leaves this empty.
pub struct Statics {
    /// Where programs hardly ever have memory, so that the slices that they lend can keep their own.
    start: u64,
    /// The small ones come first, this far apart, and are found without a search.
    stride: u64,
    next_small: u64,
    next_large: u64,
    addresses: BTreeMap<Object, u64>,
    /// By address.
    names: BTreeMap<u64, String>,
    pub(super) strings: BTreeMap<c::StringId, String>,
}

impl Statics {
    pub fn new(program: &c::Program) -> Statics {
        let (start, stride) = match program.machine.pointer_bytes {
            8 => (1 << 44, 1 << 22),
            _ => (0x9000_0000, 1 << 10),
        };
        let most = (program.globals.len() + program.strings.len()) as u64;
        Statics {
            start,
            stride,
            next_small: start,
            next_large: (start + most * stride).next_multiple_of(PAGE) + PAGE,
            addresses: BTreeMap::new(),
            names: BTreeMap::new(),
            strings: BTreeMap::new(),
        }
    }

    /// Of the object that has this name and size.
    pub(super) fn address(&mut self, object: Object, name: &str, size: u64) -> u64 {
        *self.addresses.entry(object).or_insert_with(|| {
            let (next, room) = match size <= self.stride / 2 {
                true => (&mut self.next_small, self.stride),
                false => (&mut self.next_large, size.next_multiple_of(PAGE) + PAGE),
            };
            self.names.insert(*next, name.into());
            std::mem::replace(next, *next + room)
        })
    }

    /// The items of the map.
    pub fn map(&self, plan: &Plan) -> Vec<Item> {
        let constant = |name: &str, ty, value| {
            let (name, ty) = (name.into(), named(ty));
            item(Visibility::Public, ItemKind::Const { name, ty, value })
        };
        let why = |(id, what): (c::FunctionId, &str)| {
            format!("Because `{}` {what}.", plan.program.function(id).item.name)
        };
        let because = |name, cause: Option<_>| Item {
            docs: Vec::from_iter(cause.map(why)),
            ..constant(name, "bool", Expr::Bool(cause.is_some()))
        };
        let mut items = vec![
            because("HAS_ONE_HEAP", plan.heaps.sharing.one_for_all()),
            because("HEAPS_MAY_MERGE", plan.heaps.sharing.merging()),
        ];
        let is_exact = Expr::Bool(!plan.heaps.has_unlisted_words);
        items.push(constant("CAN_FIND_ALL_POINTERS", "bool", is_exact));
        if plan.program.externals.prefix.is_some() {
            return items;
        }
        let alignment = if plan.program.sees_heap_alignment {
            PAGE
        } else {
            16
        };
        for (name, value) in [
            ("LEAST_ALIGNMENT", alignment),
            ("STATICS_START", self.start),
            ("STATIC_STRIDE", self.stride),
            ("STATICS_END", self.next_large),
        ] {
            items.push(constant(name, "usize", address_literal(value)));
        }
        let all = self
            .names
            .values()
            .map(|it| borrow(field(path(it), "0"), false));
        let kind = ItemKind::Static {
            name: "STATICS".into(),
            ty: array_of(
                reference(named("memory::Static"), false),
                self.names.len() as u64,
            ),
            value: Expr::Array(all.collect()),
        };
        items.push(item(Visibility::Public, kind));
        items
    }
}

pub(super) fn address_literal(address: u64) -> Expr {
    Expr::Int {
        value: address.into(),
        notation: Notation::Hexadecimal,
        suffix: Some("usize"),
    }
}

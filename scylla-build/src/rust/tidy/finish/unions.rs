//! Gives the members of unions their names back: `cast_slice::<u32, u8>(&px.storage)[0]` becomes
//! `px.rgba_r()`.
//!
//! The body of each method is the very expression that it replaces, so only the choice of its name
//! rests on what the C declared.

use std::collections::{BTreeMap, BTreeSet};

use crate::minic::{NumberKind, UNION_STORAGE, UnionPart};
use crate::rust::names::{identifier, unique};
use crate::rust::syntax::*;
use crate::rust::tidy::declarations::Declarations;
use crate::rust::tidy::scalars::{integer_bits, name_of};
use crate::rust::tidy::types::Types;

/// A call by one of these names might find a trait's method, or hide it.
const TRAIT_METHODS: [&str; 13] = [
    "as_mut",
    "as_ref",
    "borrow",
    "borrow_mut",
    "clone",
    "clone_from",
    "clone_into",
    "default",
    "eq",
    "into",
    "ne",
    "to_owned",
    "try_into",
];

/// The methods of one union.
#[derive(Default)]
struct Methods {
    taken: BTreeSet<String>,
    /// Each with the name that it asked for.
    added: Vec<(String, Function)>,
}

pub fn name_members(modules: &mut [(String, File)], unions: &Unions, declarations: &Declarations) {
    if unions.is_empty() {
        return;
    }
    let mut methods = existing_methods(modules);
    for item in modules.iter_mut().flat_map(|(_, file)| &mut file.items) {
        item.kind.functions_mut(&mut |function| {
            let mut namer = Namer {
                types: Types::new(declarations, &function.variables),
                unions,
                methods: &mut methods,
            };
            namer.block(&mut function.body);
        });
    }
    for (_, file) in modules {
        for position in (0..file.items.len()).rev() {
            if let ItemKind::Struct { name, .. } = &file.items[position].kind
                && let Some(own) = methods.remove(name).filter(|it| !it.added.is_empty())
            {
                let as_item = |(_, method)| {
                    item(Visibility::Crate, ItemKind::Method(method)).with(attribute("inline", &[]))
                };
                let items = own.added.into_iter().map(as_item).collect();
                (file.items).insert(position + 1, implementation(None, named(name), items));
            }
        }
    }
}

fn existing_methods(modules: &[(String, File)]) -> BTreeMap<String, Methods> {
    let mut methods = BTreeMap::<String, Methods>::new();
    for item in modules.iter().flat_map(|(_, file)| &file.items) {
        if let ItemKind::Impl { ty, items, .. } = item.kind.plain()
            && let Some(name) = name_of(ty)
        {
            let taken = &mut methods.entry(name.into()).or_default().taken;
            for member in items {
                if let ItemKind::Const { name, .. }
                | ItemKind::Function(Function { name, .. })
                | ItemKind::Method(Function { name, .. }) = member.kind.plain()
                {
                    taken.insert(name.clone());
                }
            }
        }
    }
    methods
}

/// The whole storage of a union, as numbers of one type.
struct View<'e> {
    union: &'e Expr,
    name: &'e str,
    parts: &'e [UnionPart],
    /// The same view of `self`.
    of_self: Expr,
    element: &'e Ty,
    /// Of an element and of the whole, in bytes.
    size: u64,
    total: u64,
}

/// A method, and the call that it replaces some code by.
struct Accessor {
    union: Expr,
    owner: String,
    part: UnionPart,
    name: String,
    body: Expr,
    result: Ty,
    mutable: bool,
}

struct Namer<'a> {
    types: Types<'a>,
    unions: &'a Unions,
    methods: &'a mut BTreeMap<String, Methods>,
}

impl Namer<'_> {
    fn block(&mut self, block: &mut Block) {
        for statement in &mut block.statements {
            if let Stmt::Assign(place, value) | Stmt::CompoundAssign(_, place, value) = statement {
                let kind = match value {
                    Expr::Method(_, _, call) if call.name == "to_bits" => NumberKind::Float,
                    _ => NumberKind::Unsigned,
                };
                self.value(value);
                match self.number(place, kind, true) {
                    Some(accessor) => *place = deref(self.call(accessor)),
                    None => self.place(place, true),
                }
            } else {
                statement.operands_mut(&mut |operand| self.value(operand));
            }
        }
        block.tail.iter_mut().for_each(|tail| self.value(tail));
    }

    fn value(&mut self, expr: &mut Expr) {
        if let Some(accessor) = self
            .number(expr, NumberKind::Unsigned, false)
            .or_else(|| self.reinterpreted(expr))
        {
            *expr = self.call(accessor);
            return;
        }
        match expr {
            Expr::Index(..) => self.place(expr, false),
            Expr::Borrow { mutable, place } => self.place(place, *mutable),
            Expr::RawBorrow(place) => self.place(place, true),
            Expr::Method(receiver, Receiver::Mutable, call) => {
                self.place(receiver, true);
                call.arguments.iter_mut().for_each(|it| self.value(it));
            }
            _ => {
                expr.operands_mut(&mut |operand| self.value(operand));
                expr.blocks_mut(&mut |block| self.block(block));
            }
        }
    }

    /// A getter's result is a copy, so it cannot stand for this.
    fn place(&mut self, expr: &mut Expr, mutable: bool) {
        match expr {
            Expr::Index(array, at) => {
                // Unlike an array, a method's result is borrowed before its index is known.
                let clashes = at.conflicts_with(array) && (mutable || at.has_effects());
                match self.array(array, mutable).filter(|_| !clashes) {
                    Some(accessor) => **array = self.call(accessor),
                    None => self.place(array, mutable),
                }
                self.value(at);
            }
            Expr::Field(base, _) | Expr::Unary(UnaryOp::Deref, base) => self.place(base, mutable),
            _ => self.value(expr),
        }
    }

    fn view<'e>(&'e self, expr: &'e Expr) -> Option<View<'e>> {
        let (storage, cast) = match expr {
            Expr::Call(call) if call.name.starts_with("bytemuck::cast_slice") => {
                let [Expr::Borrow { mutable, place }] = &call.arguments[..] else {
                    return None;
                };
                (&**place, Some((call, *mutable)))
            }
            _ => (expr, None),
        };
        let union = match storage {
            Expr::Field(union, name) if name == UNION_STORAGE => &**union,
            _ => return None,
        };
        let name = name_of(self.types.behind_pointers(self.types.of(union)?))?;
        // A method borrows all the fields.
        let [(_, Ty::Array(cell, cells))] = &self.types.declarations.fields(name)?[..] else {
            return None;
        };
        let own = field(parameter(0), UNION_STORAGE);
        let (element, of_self) = match cast {
            None => (&**cell, own),
            Some((call, mutable)) => {
                let arguments = vec![borrow(own, mutable)];
                let of_self = Expr::Call(Call {
                    arguments,
                    ..call.clone()
                });
                (call.type_arguments.last()?, of_self)
            }
        };
        Some(View {
            union,
            name,
            parts: self.unions.get(name)?,
            of_self,
            element,
            size: u64::from(integer_bits(element)? / 8),
            total: u64::from(integer_bits(cell)? / 8) * cells,
        })
    }

    /// For an element at a constant index. It is named after a part of this kind, if there is one.
    fn number(&self, expr: &Expr, kind: NumberKind, mutable: bool) -> Option<Accessor> {
        let Expr::Index(array, at) = expr else {
            return None;
        };
        let (Expr::Int { value, .. }, view) = (&**at, self.view(array)?) else {
            return None;
        };
        let offset = u64::try_from(*value).ok()?.checked_mul(view.size)?;
        let is_there =
            |it: &&UnionPart| (it.offset, it.size, it.length) == (offset, view.size, None);
        let found = view.parts.iter().filter(is_there);
        let part = found.min_by_key(|it| (it.kind != kind, it.kind))?;
        let (element, ty) = (
            index(view.of_self.clone(), number(*value)),
            view.element.clone(),
        );
        Some(match mutable {
            true => view.accessor(part, borrow(element, true), reference(ty, true), true),
            false => view.accessor(part, element, ty, false),
        })
    }

    /// For such an element that is read as a float, or as a signed number of its size.
    fn reinterpreted(&self, expr: &Expr) -> Option<Accessor> {
        let (bits, kind, result) = match expr {
            Expr::Call(call) => {
                let ty = named(call.name.strip_suffix("::from_bits")?);
                let bits = self.number(call.arguments.first()?, NumberKind::Float, false)?;
                (bits, NumberKind::Float, ty)
            }
            Expr::Cast(operand, ty) if name_of(ty)?.starts_with('i') => {
                let bits = self.number(operand, NumberKind::Unsigned, false)?;
                (integer_bits(ty) == integer_bits(&bits.result)).then_some(())?;
                (bits, NumberKind::Signed, ty.clone())
            }
            _ => return None,
        };
        let mut body = expr.clone();
        body.operands_mut(&mut |operand| *operand = bits.body.clone());
        (bits.part.kind == kind).then(|| Accessor {
            name: bits.part.name.clone(),
            body,
            result,
            ..bits
        })
    }

    /// For a view that is exactly one of the members.
    fn array(&self, expr: &Expr, mutable: bool) -> Option<Accessor> {
        let view = self.view(expr)?;
        let length = Some(view.total / view.size);
        let is_whole = |it: &&UnionPart| (it.size, it.length) == (view.size, length);
        let part = view
            .parts
            .iter()
            .filter(is_whole)
            .min_by_key(|it| it.kind)?;
        let (body, mutable) = match &view.of_self {
            Expr::Call(cast) => (view.of_self.clone(), cast.name.ends_with("_mut")),
            _ => (borrow(view.of_self.clone(), mutable), mutable),
        };
        let result = reference(slice_of(view.element.clone()), mutable);
        Some(view.accessor(part, body, result, mutable))
    }

    fn call(&mut self, mut accessor: Accessor) -> Expr {
        self.place(&mut accessor.union, accessor.mutable);
        let wanted = flavoured(&accessor.name, accessor.mutable);
        let receiver = reference(named(&accessor.owner), accessor.mutable);
        let (variables, body) = (vec![Variable::new("self", receiver)], only(accessor.body));
        let mut method = function("", variables, Some(accessor.result), body);
        let Methods { taken, added } = self.methods.entry(accessor.owner).or_default();
        let is_same = |it: &&(String, Function)| {
            it.0 == wanted && it.1.body == method.body && it.1.variables == method.variables
        };
        let name = match added.iter().find(is_same) {
            Some((_, known)) => known.name.clone(),
            None => {
                let is_taken = |name: &str| taken.contains(name) || TRAIT_METHODS.contains(&name);
                method.name = identifier(&wanted);
                if is_taken(&method.name) {
                    method.name = unique(&identifier(&format!("as_{wanted}")), is_taken);
                }
                taken.insert(method.name.clone());
                added.push((wanted, method.clone()));
                method.name
            }
        };
        place_method(accessor.union, accessor.mutable, &name, Vec::new())
    }
}

impl View<'_> {
    fn accessor(&self, part: &UnionPart, body: Expr, result: Ty, mutable: bool) -> Accessor {
        let is_signed = name_of(self.element).is_some_and(|it| it.starts_with('i'));
        let name = match (part.kind, is_signed) {
            (NumberKind::Unsigned, false) | (NumberKind::Signed, true) => part.name.clone(),
            _ => format!("{}_bits", part.name),
        };
        Accessor {
            union: self.union.clone(),
            owner: self.name.into(),
            part: part.clone(),
            name,
            body,
            result,
            mutable,
        }
    }
}

//! What a library's items say about types.

use rustc_hash::FxHashMap;

use super::scalars::{INTEGERS, name_of};
use crate::rust::tree::{Item, ItemKind, Ty};

/// A name with two different meanings maps to `None`.
#[derive(Default)]
pub struct Declarations {
    aliases: FxHashMap<String, Option<Ty>>,
    values: FxHashMap<String, Option<Ty>>,
    results: FxHashMap<String, Option<Ty>>,
    plain_functions: FxHashMap<String, Option<bool>>,
    structs: FxHashMap<String, Option<Vec<(String, Ty)>>>,
    /// Structs whose literals do not decide their own type.
    generic_structs: Vec<String>,
    primitives: Vec<Ty>,
}

fn record<T: PartialEq>(map: &mut FxHashMap<String, Option<T>>, name: &str, meaning: Option<T>) {
    let conflicts = map.get(name).is_some_and(|earlier| *earlier != meaning);
    map.insert(name.to_owned(), meaning.filter(|_| !conflicts));
}

fn look_up<'a, T>(map: &'a FxHashMap<String, Option<T>>, path: &str) -> Option<&'a T> {
    let name = match path.starts_with("super::") || path.starts_with("self::") {
        true => path.rsplit("::").next()?,
        false => path,
    };
    map.get(name)?.as_ref()
}

impl Declarations {
    pub fn of<'a>(items: impl Iterator<Item = &'a Item>) -> Declarations {
        let mut all = Declarations::default();
        for name in INTEGERS.into_iter().chain(["bool", "f32", "f64"]) {
            all.primitives.push(Ty::Named(name.to_owned(), Vec::new()));
        }
        for item in items {
            let is_generic = matches!(&item.kind, ItemKind::Generic(parameters, _)
                if parameters.iter().any(|parameter| !parameter.starts_with('\'')));
            let known = |ty: Option<&Ty>| ty.filter(|_| !is_generic).cloned();
            match item.kind.plain() {
                ItemKind::Alias { name, ty } => record(&mut all.aliases, name, known(Some(ty))),
                ItemKind::Const { name, ty, .. } | ItemKind::Static { name, ty, .. } => {
                    record(&mut all.values, name, Some(ty.clone()));
                }
                ItemKind::Function(function) => {
                    let result = known(function.result.as_ref());
                    record(&mut all.results, &function.name, result);
                    record(&mut all.plain_functions, &function.name, Some(!is_generic));
                }
                ItemKind::Struct { name, .. } if is_generic => {
                    all.generic_structs.push(name.clone());
                    record(&mut all.structs, name, None);
                }
                ItemKind::Struct { name, fields } => {
                    let fields = fields.iter().map(|f| (f.name.clone(), f.ty.clone()));
                    record(&mut all.structs, name, Some(fields.collect()));
                }
                _ => {}
            }
        }
        all
    }

    pub fn value_names(&self) -> impl Iterator<Item = &String> {
        self.values.keys()
    }

    /// Whether it is a function of the library, none of whose parameters has a generic type.
    pub fn is_plain_function(&self, name: &str) -> bool {
        self.plain_functions.get(name) == Some(&Some(true))
    }

    /// The type of a constant or a static.
    pub fn value(&self, path: &str) -> Option<&Ty> {
        look_up(&self.values, path)
    }

    pub fn result(&self, function: &str) -> Option<&Ty> {
        look_up(&self.results, function)
    }

    pub fn fields(&self, name: &str) -> Option<&Vec<(String, Ty)>> {
        look_up(&self.structs, name)
    }

    pub fn is_generic_struct(&self, name: &str) -> bool {
        self.generic_structs.iter().any(|generic| generic == name)
    }

    pub fn primitive(&self, name: &str) -> Option<&Ty> {
        (self.primitives.iter()).find(|ty| name_of(ty) == Some(name))
    }

    /// Looks through aliases, at the top of the type only.
    pub fn resolve<'a>(&'a self, mut ty: &'a Ty) -> &'a Ty {
        // An alias can share its name with what it stands for, in another module.
        for _ in 0..self.aliases.len() {
            match name_of(ty).and_then(|name| look_up(&self.aliases, name)) {
                Some(meaning) => ty = meaning,
                None => break,
            }
        }
        ty
    }

    pub fn holds_borrow(&self, ty: &Ty) -> bool {
        match self.resolve(ty) {
            Ty::Reference { .. } => true,
            Ty::Closure(_) | Ty::RawPointer(_) => false,
            Ty::Named(name, _) if name.starts_with('\'') => true,
            Ty::Named(_, parts) | Ty::Tuple(parts) => parts.iter().any(|t| self.holds_borrow(t)),
            Ty::Array(element, _) | Ty::Slice(element) => self.holds_borrow(element),
        }
    }
}

//! Reads the name of a type as clang prints it, and compares types by C's rules of compatibility.

use clang_sys::*;

use super::Copier;
use super::visible::is_tag;
use crate::clang::cursor::{Cursor, Type};

const QUALIFIERS: [&str; 3] = ["const", "volatile", "restrict"];
const NUMBER_WORDS: [&str; 12] = [
    "void", "_Bool", "char", "short", "int", "long", "signed", "unsigned", "float", "double",
    "__int128", "_Complex",
];

#[derive(Clone)]
pub struct Qualified {
    kind: TypeKind,
    /// Which of [`QUALIFIERS`] it has. Those of an array are on its elements.
    qualifiers: [bool; 3],
}

#[derive(Clone)]
enum TypeKind {
    /// By its canonical spelling.
    Basic(String),
    /// By the key of its declaration.
    Record(usize),
    /// The same, and the spelling of its integer type.
    Enum(usize, String),
    Pointer(Box<Qualified>),
    Array(Box<Qualified>, Option<u64>),
    /// The result, and for a prototype its parameters and whether `...` follows.
    Function(Box<Qualified>, Option<(Vec<Qualified>, bool)>),
}

impl From<TypeKind> for Qualified {
    fn from(kind: TypeKind) -> Self {
        Self {
            kind,
            qualifiers: [false; 3],
        }
    }
}

impl Qualified {
    pub fn of(ty: Type) -> Self {
        let ty = ty.canonical();
        let inner = |ty| Box::new(Self::of(ty));
        let kind = match ty.kind() {
            CXType_Pointer => TypeKind::Pointer(inner(ty.pointee())),
            CXType_ConstantArray => TypeKind::Array(inner(ty.element()), Some(ty.length())),
            CXType_IncompleteArray | CXType_VariableArray => {
                TypeKind::Array(inner(ty.element()), None)
            }
            CXType_FunctionNoProto => TypeKind::Function(inner(ty.result()), None),
            CXType_FunctionProto => {
                let parameters = ty
                    .parameters()
                    .into_iter()
                    .map(|it| Self::of(it).as_value());
                TypeKind::Function(
                    inner(ty.result()),
                    Some((parameters.collect(), ty.is_variadic())),
                )
            }
            CXType_Record => TypeKind::Record(ty.declaration().key()),
            CXType_Enum => {
                let integer = ty.enum_integer().map(|it| it.canonical().spelling());
                TypeKind::Enum(ty.declaration().key(), integer.unwrap_or_default())
            }
            CXType_Bool => TypeKind::Basic("_Bool".into()),
            _ => {
                let spelling = ty.spelling();
                let words = spelling.split(' ').filter(|it| !QUALIFIERS.contains(it));
                TypeKind::Basic(words.collect::<Vec<_>>().join(" "))
            }
        };
        Self::from(kind).with([ty.is_const(), ty.is_volatile(), ty.is_restrict()])
    }

    fn with(mut self, added: [bool; 3]) -> Self {
        match self.kind {
            TypeKind::Array(element, length) => {
                TypeKind::Array(Box::new(element.with(added)), length).into()
            }
            _ => {
                self.qualifiers = [0, 1, 2].map(|it| self.qualifiers[it] || added[it]);
                self
            }
        }
    }

    /// The type that an expression of this type has once it is read, which a parameter has too.
    pub fn as_value(&self) -> Self {
        match &self.kind {
            TypeKind::Array(element, _) => TypeKind::Pointer(element.clone()).into(),
            TypeKind::Function(..) => TypeKind::Pointer(Box::new(self.clone())).into(),
            kind => kind.clone().into(),
        }
    }

    pub fn is_compatible_with(&self, other: &Self) -> bool {
        use TypeKind::*;
        self.qualifiers == other.qualifiers
            && match (&self.kind, &other.kind) {
                (Record(one), Record(other)) | (Enum(one, _), Enum(other, _)) => one == other,
                (Basic(one) | Enum(_, one), Basic(other) | Enum(_, other)) => one == other,
                (Pointer(one), Pointer(other)) => one.is_compatible_with(other),
                (Array(one, left), Array(other, right)) => {
                    one.is_compatible_with(other) && left.zip(*right).is_none_or(|(a, b)| a == b)
                }
                (Function(one, left), Function(other, right)) => {
                    one.is_compatible_with(other) && are_called_alike(left, right)
                }
                _ => false,
            }
    }

    /// Whether a call without a prototype would pass it as another type.
    fn is_promoted(&self) -> bool {
        matches!(&self.kind, TypeKind::Basic(name) | TypeKind::Enum(_, name)
            if name == "float" || ["_Bool", "char", "short"].iter().any(|it| name.ends_with(it)))
    }
}

type Prototype = Option<(Vec<Qualified>, bool)>;

fn are_called_alike(one: &Prototype, other: &Prototype) -> bool {
    match (one, other) {
        (Some((left, left_goes_on)), Some((right, right_goes_on))) => {
            (left.len(), left_goes_on) == (right.len(), right_goes_on)
                && left.iter().zip(right).all(|(a, b)| a.is_compatible_with(b))
        }
        (Some((parameters, goes_on)), None) | (None, Some((parameters, goes_on))) => {
            !goes_on && !parameters.iter().any(Qualified::is_promoted)
        }
        (None, None) => true,
    }
}

/// The declaration of a tag among these, or inside one of their structs.
fn find_tag<'u>(cursors: &[Cursor<'u>], is_it: &dyn Fn(&Cursor) -> bool) -> Option<Cursor<'u>> {
    let mut tags = cursors.iter().filter(|&&it| is_tag(it));
    tags.find_map(|&tag| {
        Some(tag)
            .filter(is_it)
            .or_else(|| find_tag(&tag.children(), is_it))
    })
}

impl<'u> Copier<'u, '_> {
    /// `None` for what cannot be read, such as `typeof` or a struct without a tag.
    pub(super) fn read_type_name(&mut self, name: &str, selection: Cursor) -> Option<Qualified> {
        let spaced = "*()[],".chars().fold(name.to_owned(), |text, sign| {
            text.replace(sign, &format!(" {sign} "))
        });
        let tokens: Vec<_> = spaced.split_whitespace().collect();
        let mut reader = Reader {
            tokens: &tokens,
            locals: self.scope.visible.at(selection)?,
            typedefs: &self.units[self.unit].typedefs,
            file: self.units[self.unit].unit.root(),
        };
        reader.type_name().filter(|_| reader.tokens.is_empty())
    }
}

struct Reader<'r, 'u> {
    tokens: &'r [&'r str],
    locals: &'r [Cursor<'u>],
    typedefs: &'r [Cursor<'u>],
    file: Cursor<'u>,
}

impl<'r> Reader<'r, '_> {
    fn next(&mut self) -> Option<&'r str> {
        self.tokens.split_off_first().copied()
    }

    fn takes(&mut self, token: &str) -> bool {
        self.tokens.first() == Some(&token) && self.next().is_some()
    }

    fn qualifiers(&mut self) -> [bool; 3] {
        let mut found = [false; 3];
        while let Some(word) = self.tokens.first()
            && let Some(position) = QUALIFIERS
                .iter()
                .position(|it| *it == word.trim_start_matches('_'))
        {
            found[position] = true;
            self.next();
        }
        found
    }

    fn type_name(&mut self) -> Option<Qualified> {
        let qualifiers = self.qualifiers();
        let base = self.base()?.with(qualifiers);
        self.declarator(base)
    }

    fn base(&mut self) -> Option<Qualified> {
        let count = self
            .tokens
            .iter()
            .take_while(|it| NUMBER_WORDS.contains(it))
            .count();
        if count > 0 {
            return Some(TypeKind::Basic(self.tokens.split_off(..count)?.join(" ")).into());
        }
        let word = self.next()?;
        let (kind, name) = match word {
            "struct" => (CXCursor_StructDecl, self.next()?),
            "union" => (CXCursor_UnionDecl, self.next()?),
            "enum" => (CXCursor_EnumDecl, self.next()?),
            _ => (CXCursor_TypedefDecl, word),
        };
        // A struct without a tag has the name of its typedef, but is not spelled with a keyword.
        let is_it = |it: &Cursor| {
            it.kind() == kind
                && it.name() == name
                && (!is_tag(*it) || it.ty().spelling().starts_with(&format!("{word} ")))
        };
        let declared = self
            .locals
            .iter()
            .copied()
            .rfind(is_it)
            .or_else(|| match kind {
                CXCursor_TypedefDecl => self.typedefs.iter().copied().find(is_it),
                _ => find_tag(&self.file.children(), &is_it),
            });
        // The compiler's own names are in no file.
        let basic = match (declared, word) {
            (Some(declared), _) => return Some(Qualified::of(declared.ty())),
            (_, "bool") => "_Bool",
            (_, "__int128_t") => "__int128",
            (_, "__uint128_t") => "unsigned __int128",
            (_, "_Float16" | "__float128") => word,
            _ => return None,
        };
        Some(TypeKind::Basic(basic.into()).into())
    }

    fn declarator(&mut self, mut ty: Qualified) -> Option<Qualified> {
        while self.takes("*") {
            ty = Qualified::from(TypeKind::Pointer(Box::new(ty))).with(self.qualifiers());
        }
        let ["(", "*" | "(", ..] = self.tokens else {
            return self.suffixes(ty);
        };
        // What is in parentheses applies after what follows them.
        let mut depth = 0;
        let close = self.tokens.iter().position(|&token| {
            depth += i32::from(token == "(") - i32::from(token == ")");
            depth == 0
        })?;
        let inner = &self.tokens.split_off(..=close)?[1..close];
        let ty = self.suffixes(ty)?;
        let mut inside = Reader {
            tokens: inner,
            ..*self
        };
        inside.declarator(ty).filter(|_| inside.tokens.is_empty())
    }

    fn suffixes(&mut self, ty: Qualified) -> Option<Qualified> {
        if self.takes("[") {
            let length = match self.next()? {
                "]" => None,
                length if self.takes("]") => Some(length.parse().ok()?),
                _ => return None,
            };
            return Some(TypeKind::Array(Box::new(self.suffixes(ty)?), length).into());
        }
        if !self.takes("(") {
            return Some(ty);
        }
        let prototype = match self.takes(")") {
            true => None,
            false => Some(self.parameters()?),
        };
        Some(TypeKind::Function(Box::new(ty), prototype).into())
    }

    fn parameters(&mut self) -> Option<(Vec<Qualified>, bool)> {
        let (mut parameters, mut goes_on) = (Vec::new(), false);
        if self.tokens.starts_with(&["void", ")"]) {
            self.next();
        }
        while !self.takes(")") {
            self.takes(",");
            match self.takes("...") {
                true => goes_on = true,
                false => parameters.push(self.type_name()?.as_value()),
            }
        }
        Some((parameters, goes_on))
    }
}

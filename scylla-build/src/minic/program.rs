//! The items of a linked library. Names are C's own, need not be unique, and are only for output.

use super::{Block, Expr, Literal, Machine, RecordKind, Type};
use crate::source::Span;
use crate::type_facts::Stated;

/// Declares an index into one of the program's tables.
macro_rules! ids {
    ($($name:ident),*) => {$(
        #[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(pub u32);

        impl $name {
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }
    )*};
}

ids!(
    ModuleId, RecordId, ConstantId, GlobalId, FunctionId, LocalId, StringId, Label
);

/// Everything that the API reaches, and nothing else.
pub struct Program {
    pub machine: Machine,
    pub c_library: super::CLibrary,
    pub modules: Vec<Module>,
    pub records: Vec<Record>,
    pub constants: Vec<Constant>,
    pub globals: Vec<Global>,
    pub functions: Vec<Function>,
    /// The bytes of each narrow string literal, terminator included. A wide one is a global.
    pub strings: Vec<Vec<u8>>,
    pub aliases: Vec<Alias>,
    pub macros: Vec<super::Macro>,
    pub externals: super::Externals,
    /// It both asks for aligned heap memory, and turns pointers into integers.
    pub sees_heap_alignment: bool,
    pub wording: super::Wording,
}

/// A source file, or a header that defines something.
pub struct Module {
    /// The file's name without its folder, such as `huffman.c`.
    pub file_name: String,
    /// The comment at the top of the file.
    pub comment: Comment,
}

/// The lines of a comment, without C's markers and decoration. Empty when there is none.
pub type Comment = Vec<String>;

/// What every item has. Within a module, items are printed in the order of their spans.
#[derive(Clone)]
pub struct Item {
    pub name: String,
    pub module: ModuleId,
    /// The name in the definition.
    pub span: Span,
    pub comment: Comment,
    /// Part of the library's API.
    pub public: bool,
    pub crossing: Option<super::Crossing>,
}

impl Item {
    /// Leaves its name, its comment and its place in the API to an outer function.
    pub fn make_inner(&mut self) {
        self.name += "_inner";
        self.public = false;
        self.comment.clear();
    }
}

/// A struct. One that is never completed has no fields and size 0.
pub struct Record {
    pub item: Item,
    pub fields: Vec<Field>,
    pub size: u64,
    /// An alignment that the C asks for, above the natural one.
    pub alignment: Option<u64>,
    pub kind: RecordKind,
    pub facts: Vec<Stated>,
    pub members: super::Members,
    /// A C caller sees its fields, and not only its name.
    pub is_shown: bool,
}

pub struct Field {
    pub name: String,
    /// A flexible array member is an array of length 0.
    pub ty: Type,
    pub offset: u64,
    pub comment: Comment,
    /// False for a field that lowering made up or encoded, which a Rust caller must not see.
    pub visible: bool,
}

/// A typedef or enum name of the API, kept so that callers can spell it. Its type has no pointer
/// outside a record.
pub struct Alias {
    pub item: Item,
    pub ty: Type,
}

/// An enumerator, or an object-like macro that stands for one number.
pub struct Constant {
    pub item: Item,
    pub ty: Type,
    pub value: Literal,
}

/// A variable with static storage, whether declared in a file or in a function.
pub struct Global {
    pub item: Item,
    pub ty: Type,
    pub declared_const: bool,
    /// Folded: only `Literal`, `Constant`, `Zero` and `Aggregate`, and for a pointer `Cast`,
    /// `Offset` and `AddressOf` with literal indices, down to a global or a string. Where a union
    /// keeps a number in the room of a pointer, that pointer is a `Literal`.
    pub value: Expr,
    pub exposure: Exposure,
}

/// What else the API has to know of a public global.
#[derive(Clone, Copy, Default)]
pub struct Exposure {
    /// `api` selects it, so its absence deserves a warning.
    pub is_requested: bool,
    /// Its type is a struct that only aligns its one field, which is what a caller sees.
    pub is_wrapped: bool,
}

pub struct Function {
    pub item: Item,
    /// The parameters come first. Every local lives for the whole call and starts as zero.
    pub locals: Vec<Local>,
    pub parameter_count: usize,
    pub result: Type,
    pub inline: Inline,
    pub body: Block,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Inline {
    Unspecified,
    Hint,
    Always,
    Never,
}

#[derive(Clone, PartialEq)]
pub struct Local {
    pub name: String,
    pub ty: Type,
    pub span: Span,
    /// A parameter written as `T name[…]`.
    pub declared_as_array: bool,
    /// A parameter written as `const T *name`.
    pub points_at_const: bool,
    pub is_restrict: bool,
    /// After `interface`, only its outer functions have any.
    pub choice: Option<Box<super::Choice>>,
}

impl Function {
    pub fn parameters(&self) -> &[Local] {
        &self.locals[..self.parameter_count]
    }

    /// The types of the parameters, and then that of the result.
    pub fn signature(&self) -> Vec<&Type> {
        let mut types = Vec::new();
        for parameter in self.parameters() {
            types.push(&parameter.ty);
        }
        types.push(&self.result);
        types
    }

    pub fn local(&self, id: LocalId) -> &Local {
        &self.locals[id.index()]
    }

    pub fn add_local(&mut self, name: impl Into<String>, ty: Type, span: Span) -> LocalId {
        self.locals.push(super::build::local(name.into(), ty, span));
        LocalId(self.locals.len() as u32 - 1)
    }
}

impl Program {
    pub fn function(&self, id: FunctionId) -> &Function {
        &self.functions[id.index()]
    }

    pub fn function_ids(&self) -> impl Iterator<Item = FunctionId> + use<> {
        (0..self.functions.len() as u32).map(FunctionId)
    }

    /// Changes each function in turn. The program that `change` sees has no functions meanwhile.
    pub fn change_functions(
        &mut self,
        change: &mut dyn FnMut(&Program, FunctionId, &mut Function),
    ) {
        let ids = self.function_ids();
        let mut functions = std::mem::take(&mut self.functions);
        for id in ids {
            change(self, id, &mut functions[id.index()]);
        }
        self.functions = functions;
    }

    pub fn record_ids(&self) -> impl Iterator<Item = RecordId> + use<> {
        (0..self.records.len() as u32).map(RecordId)
    }

    pub fn global_ids(&self) -> impl Iterator<Item = GlobalId> + use<> {
        (0..self.globals.len() as u32).map(GlobalId)
    }

    pub fn record(&self, id: RecordId) -> &Record {
        &self.records[id.index()]
    }

    pub fn global(&self, id: GlobalId) -> &Global {
        &self.globals[id.index()]
    }

    pub fn constant(&self, id: ConstantId) -> &Constant {
        &self.constants[id.index()]
    }

    /// The size on the target. `void` counts as one byte, as in GNU pointer arithmetic.
    pub fn size_of(&self, ty: &Type) -> u64 {
        match ty {
            Type::Void | Type::Bool => 1,
            Type::Int(int) => int.bytes(self.machine),
            Type::Float(float) => float.bytes(),
            Type::Pointer(_) => self.machine.pointer_bytes,
            Type::Array(element, length) => self.size_of(element) * length,
            Type::Record(id) => self.record(*id).size,
        }
    }

    /// The type of all the fields of a struct that is only several numbers, like an array with names.
    pub fn sole_number(&self, ty: &Type) -> Option<&Type> {
        let Type::Record(id) = *ty else { return None };
        let [first, others @ ..] = &self.record(id).fields[..] else {
            return None;
        };
        let is_uniform = !others.is_empty() && others.iter().all(|it| it.ty == first.ty);
        (is_uniform && first.ty.is_number()).then_some(&first.ty)
    }

    /// Whether a public function returns a pointer to this type.
    pub fn gives_pointer_to(&self, ty: &Type) -> bool {
        (self.functions.iter()).any(|it| it.item.public && it.result.pointee() == Some(ty))
    }

    /// Whether a value of this type is a pointer or has one inside.
    pub fn holds_pointer(&self, ty: &Type) -> bool {
        match ty.innermost() {
            Type::Pointer(_) => true,
            Type::Record(id) => self
                .record(*id)
                .fields
                .iter()
                .any(|field| self.holds_pointer(&field.ty)),
            _ => false,
        }
    }
}

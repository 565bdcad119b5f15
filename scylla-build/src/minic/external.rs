//! What a program has to do with code that is not translated.

use std::collections::{BTreeMap, BTreeSet};

use super::{Function, RecordId, Type};

#[derive(Default)]
pub struct Externals {
    /// Indexed by `MemoryOp::External`.
    pub operations: Vec<External>,
    pub entrances: Vec<Entrance>,
    pub globals: Vec<SharedGlobal>,
    /// Starts every symbol that only the library's two halves use. `None` if it has no C half.
    pub prefix: Option<String>,
    /// The operation that calls each callback, by its public function's name and its position.
    pub callbacks: BTreeMap<(String, usize), usize>,
    /// The public functions that are methods of what they take first, with their names as such.
    pub methods: BTreeMap<String, String>,
    /// The public functions whose result is a struct around a function pointer, which may be null.
    pub function_givers: BTreeSet<String>,
    /// By the name of a public function.
    pub guards: BTreeMap<String, Guard>,
}

/// What stands between a Rust caller and a public function that reaches C.
#[derive(Clone)]
pub struct Guard {
    /// Only one thread at a time may be in it.
    pub locks: bool,
    /// What C relies on and nothing checks, in sentences. With any, the function is `unsafe`.
    pub duties: Vec<String>,
}

/// Marks an item that untranslated code is involved with, by its index in the C.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Crossing {
    Function(usize),
    /// Takes a function's arguments, and lends Rust the memory that they lead to.
    Measure(usize),
    Global(usize),
}

#[derive(PartialEq)]
pub struct External {
    pub kind: ExternalKind,
    /// One for each of the first operands, which are the arguments. The others are lengths.
    pub arguments: Vec<Argument>,
    pub result: Type,
}

#[derive(PartialEq)]
pub enum ExternalKind {
    /// Calls the Rust function with this path.
    Supplied(String),
    /// Calls the function with this index in the C, through the thunk with this name.
    Opaque(usize, String),
    /// `(pointer, bytes)`: makes memory that C owns reachable through heap pointers.
    Lend(Duration),
    /// Calls the Rust function whose tag is the first argument. A pointer that it gives is stored
    /// through the last.
    Callback { gives_pointer: bool },
}

/// How long memory stays lent.
#[derive(Clone, Copy, PartialEq)]
pub enum Duration {
    OneCall,
    UntilFreed,
}

#[derive(Clone, PartialEq)]
pub struct Argument {
    pub name: String,
    pub ty: Type,
    /// `None` if it is no pointer.
    pub access: Option<Access>,
}

/// What the callee does with a pointer.
#[derive(Clone, Default, PartialEq)]
pub struct Access {
    pub written: bool,
    pub many: bool,
    pub nullable: bool,
    /// C may store it or free it.
    pub kept: bool,
    pub behind: Behind,
    /// What reading the C has shown it to need.
    pub needs: Vec<Need>,
    /// C may count on an alignment, or a struct around it, that only heap memory has.
    pub aligned: bool,
    /// C may count on this much alignment, wherever its own compiler or `malloc` would give it.
    pub alignment: u64,
    /// C may compare it with another argument that has this too, or subtract them.
    pub measured: bool,
    pub may_copy: bool,
    /// The operand that is its length, in elements.
    pub length: Option<usize>,
    /// The fields of what it points at that the callee sees as boxes.
    pub owned: Vec<OwnedField>,
}

/// What is checked of a pointer on its way into C.
#[derive(Clone, Copy, PartialEq)]
pub enum Need {
    Bytes(u64),
    /// `each * count + more` bytes, where the count is the argument at `position`.
    Counted {
        position: usize,
        /// The count is 0 then, and otherwise what `size_t` makes of it.
        ignores_negative: bool,
        each: u64,
        more: i64,
        /// For a count of 0.
        least: u64,
    },
    Terminator,
    /// It is null only if it needs no bytes.
    Presence,
}

/// What C may do with the pointers that are stored behind an argument.
#[derive(Clone, Default, PartialEq)]
pub struct Behind {
    pub kept: bool,
    /// It may write through those that are not fields.
    pub written: bool,
    /// The fields that it may write through, by record and index.
    pub written_fields: Vec<(RecordId, usize)>,
}

#[derive(Clone, Copy, PartialEq)]
pub struct OwnedField {
    pub record: RecordId,
    pub index: usize,
    pub many: bool,
}

impl Externals {
    /// The tags of one operation's callbacks are a range. The C's own functions come before the first.
    const TAGS_PER_CALLBACK: u64 = 1 << 20;

    pub fn first_tag(operation: usize) -> u64 {
        (operation as u64 + 1) * Self::TAGS_PER_CALLBACK
    }

    /// The operation that calls this parameter, if a Rust caller passes a function for it.
    pub fn callback(&self, function: &Function, position: usize) -> Option<usize> {
        let key = function
            .item
            .public
            .then(|| (function.item.name.clone(), position))?;
        self.callbacks.get(&key).copied()
    }

    /// The types of what any callback takes or gives.
    pub fn callback_types(&self) -> impl Iterator<Item = &Type> {
        let mut types = Vec::new();
        for &operation in self.callbacks.values() {
            types.extend(self.types_of(operation));
        }
        types.into_iter()
    }

    /// The same for the callbacks that one function is passed.
    pub fn callback_types_of(&self, function: &Function) -> Vec<&Type> {
        let mut types = Vec::new();
        for position in 0..function.parameter_count {
            if let Some(operation) = self.callback(function, position) {
                types.extend(self.types_of(operation));
            }
        }
        types
    }

    /// Of the parameters of a callback, and then of its result.
    pub fn types_of(&self, operation: usize) -> impl Iterator<Item = &Type> {
        let (parameters, result) = self.operations[operation].callback_signature();
        let mut types = Vec::new();
        for parameter in parameters {
            types.push(&parameter.ty);
        }
        types.push(result);
        types.into_iter()
    }

    /// Whether untranslated code may hold on to a pointer that it is given.
    pub fn keep_pointers(&self) -> bool {
        let is_kept = |argument: &Argument| matches!(&argument.access, Some(access) if access.kept || access.behind.kept);
        (self.operations.iter()).any(|it| it.arguments.iter().any(is_kept))
    }
}

impl External {
    pub fn is_callback(&self) -> bool {
        matches!(self.kind, ExternalKind::Callback { .. })
    }

    fn gives_pointer(&self) -> bool {
        matches!(self.kind, ExternalKind::Callback { gives_pointer } if gives_pointer)
    }

    /// The parameters and result of a callback, as its Rust function has them.
    pub fn callback_signature(&self) -> (&[Argument], &Type) {
        match &self.arguments[1..] {
            [parameters @ .., slot] if self.gives_pointer() => {
                (parameters, slot.ty.pointee().unwrap_or(&self.result))
            }
            parameters => (parameters, &self.result),
        }
    }

    pub fn access(&self, operand: usize) -> Option<&Access> {
        self.arguments.get(operand)?.access.as_ref()
    }
}

/// A translated function that C calls.
pub struct Entrance {
    pub function: usize,
    pub symbols: Vec<String>,
    /// As C passes them, which differs from Mini-C for a signed plain `char`.
    pub parameters: Vec<Type>,
    pub result: Type,
    /// It has no other way to the memory of its arguments, so those may be references.
    pub reaches_only_arguments: bool,
}

pub struct SharedGlobal {
    pub global: usize,
    /// Of the variable if Rust defines it, and otherwise of a C function that gives its address.
    pub symbol: String,
    pub is_defined_in_rust: bool,
}

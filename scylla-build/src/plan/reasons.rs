//! Why something has a costlier form than its first.

use std::fmt;

use crate::minic::Item;
use crate::source::Span;

/// A reason, and the C that gave it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Cause {
    pub reason: Reason,
    pub span: Span,
}

impl Reason {
    /// For what is true of an item as a whole.
    pub fn at(self, item: &Item) -> Cause {
        Cause {
            reason: self,
            span: item.span,
        }
    }
}

macro_rules! reasons {
    ($($name:ident = $text:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Reason {
            $($name,)*
        }

        impl Reason {
            #[cfg(test)]
            pub const ALL: &[Reason] = &[$(Reason::$name,)*];
        }

        /// Completes "here, …".
        impl fmt::Display for Reason {
            fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
                out.write_str(match self {
                    $(Reason::$name => $text,)*
                })
            }
        }
    };
}

reasons! {
    // Globals and strings
    GlobalHoldsPointers = "it is a global that holds pointers",
    SharedWithC = "it is shared with C",
    KeptInGlobal = "its address is kept in a global",
    StaticIsWritten = "it is written",

    // Pointers without one root
    NoSingleRoot = "it has no single root",
    GivenHeapPointer = "it is given a heap pointer",
    KeptWithOthers = "its address is kept with pointers to other objects",
    OneOfSeveral = "a pointer may point into it or into other objects",
    StructInHeap = "its struct is copied to or from memory without a single owner",
    TooManyVariants = "a function is called in too many different ways",

    // Results
    ResultWantedInHeap = "a caller needs the result as a heap pointer",
    ResultInHeap = "a heap pointer is returned",
    SeveralResults = "the result can point into different objects",
    InteriorResult = "a pointer into the middle of new memory is returned",
    ReturnedWithOthers = "its address is returned along with pointers to other objects",

    // Ownership
    CannotOwn = "it is freed, but is given memory that it cannot own",
    OwnerInArray = "it owns memory from inside an array",
    OwnerInInitialiser = "it is given memory inside an initialiser",
    OwnersCopied = "it owns memory of several types, and its struct is copied",
    OwnersAddressed = "it owns memory of several types, and its address is taken",
    PassedBothWays = "it is passed both by value and by pointer",
    MovedWhileUsed = "it changes owner in an expression that also uses it",
    ResizedByChoice = "it is reallocated by a pointer that may point elsewhere",
    ResizedByBorrower = "it is reallocated by a pointer that does not own it",

    // Types
    AccessedAtOtherType = "it is read or written at a type that it does not have",
    UsedAtOtherType = "it is used at a type that it does not have",
    IrregularStep = "a pointer moves through it in steps that are not its elements",
    FlexibleArray = "an array extends past the end of its struct",
    TreatedAsBytes = "it is copied, filled or compared as bytes",
    GivenPointerBytes = "the bytes of pointers are copied into it",
    CopiedWithinUnion = "it is copied from one part of a union to another",
    ElementFieldCopied = "a field of its elements is copied from where a pointer has got to",

    // Layout
    FieldsCompared = "pointers to different fields of it are compared",
    ElementFieldsCompared = "pointers into a field of its elements are compared",
    ComparedElsewhere = "pointers into it are compared in another function",
    AddressAsNumber = "an address in it is used as a number",
    AddressComesBack = "its address becomes a number that may become a pointer again",
    MayNeedAlignment = "its address may have to be aligned",
    FoundFromMember = "a struct is found from the address of its member",
    RunsOnIntoNextMember = "a callee runs on from one of its members into the next",

    // Untranslated code
    ChoiceForUntranslated = "untranslated code is given one of several objects",
    LentByC = "C has its address",
    GivenToCallback = "a callback in Rust is given its address",
    KeptByC = "C may keep its address",
    NeedsLayoutOfC = "C needs it in C's own layout",
    NeedsAlignmentOfC = "C may count on its alignment",
    AliasedInC = "C is given two pointers into it",
    CopiedForSupplied = "a supplied function needs a copy of it",

    // The API
    StructOfApi = "its struct is part of the API",
    KeptBetweenCalls = "it is left pointing where its struct cannot take it to the next call",
    HidesOwnAddress = "it keeps its own address in what it declares as numbers",
    IdentifiedByAddress = "its address is kept as a number",
    SecondOwner = "its memory gets a second owner",
    AllocatedWithoutOwner = "it is allocated without a single owner",
    LentStructsHoldPointers = "its caller lends it structs that hold pointers",
    HandedBackWithoutRoot = "it goes back to the caller without a single root",
    HeldAsHandle = "Rust callers hold it as a handle",
    BehindHandle = "Rust callers hold handles to its struct",
}

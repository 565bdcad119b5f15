//! Safe views of libclang's cursors, types and locations.
//!
//! Every `unsafe` block here relies on the same two facts: a value of these types is made only from
//! a live [`super::unit::Unit`], whose borrow `'u` it carries; and it cannot leave the thread on
//! which that unit loaded libclang.

use std::ffi::CStr;
use std::marker::PhantomData;
use std::ptr::null_mut;

use clang_sys::*;

#[derive(Clone, Copy)]
pub struct Cursor<'u>(CXCursor, PhantomData<&'u ()>);

#[derive(Clone, Copy)]
pub struct Type<'u>(CXType, PhantomData<&'u ()>);

#[derive(Clone, Copy)]
pub struct Location<'u>(CXSourceLocation, PhantomData<&'u ()>);

/// Identifies a file within one unit. Zero is no file.
pub type FileKey = usize;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position {
    pub file: FileKey,
    pub offset: u32,
}

pub enum Number {
    Int(i128),
    Float(f64),
}

pub(super) fn owned_string(string: CXString) -> String {
    unsafe {
        let text = clang_getCString(string);
        let owned = if text.is_null() {
            String::new()
        } else {
            CStr::from_ptr(text).to_string_lossy().into_owned()
        };
        clang_disposeString(string);
        owned
    }
}

/// Defines methods that pass the wrapped value to one libclang function and convert its result.
macro_rules! queries {
    ($($name:ident -> $result:ty = $function:ident, $convert:expr;)*) => {$(
        pub fn $name(self) -> $result {
            ($convert)(unsafe { $function(self.0) })
        }
    )*};
}

fn is_set(flag: u32) -> bool {
    flag != 0
}

impl<'u> Cursor<'u> {
    pub(super) fn new(raw: CXCursor) -> Self {
        Self(raw, PhantomData)
    }

    fn valid(raw: CXCursor) -> Option<Self> {
        let invalid = (CXCursor_InvalidFile..=CXCursor_InvalidCode).contains(&raw.kind);
        (!invalid).then_some(Self::new(raw))
    }

    queries! {
        name -> String = clang_getCursorSpelling, owned_string;
        symbol_name -> String = clang_Cursor_getMangling, owned_string;
        ty -> Type<'u> = clang_getCursorType, Type::new;
        location -> Location<'u> = clang_getCursorLocation, Location::new;
        referenced -> Option<Self> = clang_getCursorReferenced, Self::valid;
        definition -> Option<Self> = clang_getCursorDefinition, Self::valid;
        parent -> Option<Self> = clang_getCursorSemanticParent, Self::valid;
        first_declaration -> Self = clang_getCanonicalCursor, Self::new;
        initialiser -> Option<Self> = clang_Cursor_getVarDeclInitializer, Self::valid;
        is_definition -> bool = clang_isCursorDefinition, is_set;
        is_inline -> bool = clang_Cursor_isFunctionInlined, is_set;
        is_function_like -> bool = clang_Cursor_isMacroFunctionLike, is_set;
        has_attributes -> bool = clang_Cursor_hasAttrs, is_set;
        is_external -> bool = clang_getCursorLinkage, |linkage| linkage == CXLinkage_External;
        has_linkage -> bool = clang_getCursorLinkage, |linkage| linkage != CXLinkage_NoLinkage;
        is_extern -> bool = clang_Cursor_getStorageClass, |class| class == CX_SC_Extern;
        is_static_storage -> bool = clang_Cursor_hasVarDeclGlobalStorage, |answer| answer == 1;
        is_thread_local -> bool = clang_getCursorTLSKind, |kind| kind != CXTLS_None;
        unary_operator -> CXUnaryOperatorKind = clang_getCursorUnaryOperatorKind, |kind| kind;
        binary_operator -> CXBinaryOperatorKind = clang_getCursorBinaryOperatorKind, |kind| kind;
        typedef_target -> Type<'u> = clang_getTypedefDeclUnderlyingType, Type::new;
        enumerator_value -> i128 = clang_getEnumConstantDeclValue, i128::from;
        bit_offset -> u64 = clang_Cursor_getOffsetOfField, |bits| u64::try_from(bits).unwrap_or(0);
        bit_width -> Option<u32> = clang_getFieldDeclBitWidth, |bits| u32::try_from(bits).ok();
    }

    pub fn kind(self) -> CXCursorKind {
        self.0.kind
    }

    /// What an `#include` found.
    #[cfg(feature = "opaque")]
    pub fn included_file(self) -> FileKey {
        unsafe { clang_getIncludedFile(self.0) as FileKey }
    }

    pub fn is_expression(self) -> bool {
        (CXCursor_UnexposedExpr..CXCursor_UnexposedStmt).contains(&self.kind())
    }

    /// Whether an item of an initialiser list starts with designators.
    pub fn is_designated(self) -> bool {
        self.kind() == CXCursor_UnexposedExpr && self.ty().kind() == CXType_Void
    }

    /// Identifies a declaration within its unit.
    pub fn key(self) -> usize {
        self.0.data[0] as usize
    }

    pub fn extent(self) -> (Location<'u>, Location<'u>) {
        unsafe {
            let range = clang_getCursorExtent(self.0);
            let start = Location::new(clang_getRangeStart(range));
            (start, Location::new(clang_getRangeEnd(range)))
        }
    }

    pub fn has_extent_of(self, other: Self) -> bool {
        unsafe {
            clang_equalRanges(
                clang_getCursorExtent(self.0),
                clang_getCursorExtent(other.0),
            ) != 0
        }
    }

    pub fn children(self) -> Vec<Self> {
        extern "C" fn push(child: CXCursor, _: CXCursor, list: CXClientData) -> CXChildVisitResult {
            unsafe { &mut *list.cast::<Vec<Cursor>>() }.push(Cursor::new(child));
            CXChildVisit_Continue
        }
        let mut children = Vec::new();
        unsafe { clang_visitChildren(self.0, push, (&raw mut children).cast()) };
        children
    }

    /// The cursors of one kind at any depth, in the order in which they start.
    pub fn descendants(self, kind: CXCursorKind) -> Vec<Self> {
        extern "C" fn push(child: CXCursor, _: CXCursor, data: CXClientData) -> CXChildVisitResult {
            let (kind, list) = unsafe { &mut *data.cast::<(CXCursorKind, Vec<Cursor>)>() };
            if child.kind == *kind {
                list.push(Cursor::new(child));
            }
            CXChildVisit_Recurse
        }
        let mut data = (kind, Vec::new());
        unsafe { clang_visitChildren(self.0, push, (&raw mut data).cast()) };
        data.1
    }

    /// The block of a function's definition.
    pub fn body(self) -> Option<Self> {
        let mut children = self.children().into_iter();
        children.rfind(|child| child.kind() == CXCursor_CompoundStmt)
    }

    /// Whether a system header declares it, or the compiler itself.
    pub fn is_system(self) -> bool {
        let location = self.location();
        location.written().file == 0 || location.is_in_system_header()
    }

    pub fn parameters(self) -> Vec<Self> {
        let count = unsafe { clang_Cursor_getNumArguments(self.0) }.max(0) as u32;
        let mut parameters = Vec::new();
        for index in 0..count {
            parameters.push(Self::new(unsafe {
                clang_Cursor_getArgument(self.0, index)
            }));
        }
        parameters
    }

    /// The value of a constant expression of at most 64 bits.
    pub fn evaluate(self) -> Option<Number> {
        unsafe {
            let result = clang_Cursor_Evaluate(self.0);
            if result.is_null() {
                return None;
            }
            let number = match clang_EvalResult_getKind(result) {
                CXEval_Int if clang_EvalResult_isUnsignedInt(result) != 0 => {
                    Some(Number::Int(clang_EvalResult_getAsUnsigned(result).into()))
                }
                CXEval_Int => Some(Number::Int(clang_EvalResult_getAsLongLong(result).into())),
                CXEval_Float => Some(Number::Float(clang_EvalResult_getAsDouble(result))),
                _ => None,
            };
            clang_EvalResult_dispose(result);
            number
        }
    }

    pub fn evaluate_integer(self) -> Option<i128> {
        match self.evaluate()? {
            Number::Int(value) => Some(value),
            Number::Float(_) => None,
        }
    }

    /// A declaration as C text, with macros expanded.
    pub fn printed(self, with_body: bool) -> String {
        unsafe {
            let policy = clang_getCursorPrintingPolicy(self.0);
            let terse = u32::from(!with_body);
            clang_PrintingPolicy_setProperty(policy, CXPrintingPolicy_TerseOutput, terse);
            clang_PrintingPolicy_setProperty(policy, CXPrintingPolicy_Indentation, 0);
            let text = owned_string(clang_getCursorPrettyPrinted(self.0, policy));
            clang_PrintingPolicy_dispose(policy);
            text
        }
    }

    /// The tokens of a macro's definition, from its name on.
    pub fn tokens(self) -> Vec<String> {
        let tokens = self.tokens_in(unsafe { clang_getCursorExtent(self.0) });
        tokens.into_iter().map(|(_, text)| text).collect()
    }

    /// The first token as it is spelled, even if a macro made it up.
    pub fn first_token(self) -> Option<String> {
        let start = self.location().0;
        let tokens = self.tokens_in(unsafe { clang_getRange(start, start) });
        tokens.into_iter().next().map(|(_, text)| text)
    }

    /// Each with its offset, and without comments.
    pub(super) fn tokens_in(self, range: CXSourceRange) -> Vec<(u32, String)> {
        unsafe {
            let unit = clang_Cursor_getTranslationUnit(self.0);
            let (mut tokens, mut count) = (null_mut(), 0);
            clang_tokenize(unit, range, &mut tokens, &mut count);
            let mut spellings = Vec::new();
            for index in 0..count as usize {
                let token = *tokens.add(index);
                if clang_getTokenKind(token) != CXToken_Comment {
                    let start = Location::new(clang_getTokenLocation(unit, token)).written();
                    let text = owned_string(clang_getTokenSpelling(unit, token));
                    spellings.push((start.offset, text));
                }
            }
            clang_disposeTokens(unit, tokens, count);
            spellings
        }
    }
}

impl<'u> Type<'u> {
    fn new(raw: CXType) -> Self {
        Self(raw, PhantomData)
    }

    queries! {
        spelling -> String = clang_getTypeSpelling, owned_string;
        canonical -> Self = clang_getCanonicalType, Self::new;
        named -> Self = clang_Type_getNamedType, Self::new;
        pointee -> Self = clang_getPointeeType, Self::new;
        element -> Self = clang_getArrayElementType, Self::new;
        result -> Self = clang_getResultType, Self::new;
        length -> u64 = clang_getArraySize, |length| u64::try_from(length).unwrap_or(0);
        size -> u64 = clang_Type_getSizeOf, |size| u64::try_from(size).unwrap_or(0);
        alignment -> u64 = clang_Type_getAlignOf, |bytes| u64::try_from(bytes).unwrap_or(1);
        is_const -> bool = clang_isConstQualifiedType, is_set;
        is_volatile -> bool = clang_isVolatileQualifiedType, is_set;
        is_restrict -> bool = clang_isRestrictQualifiedType, is_set;
        is_variadic -> bool = clang_isFunctionTypeVariadic, is_set;
    }

    pub fn kind(self) -> CXTypeKind {
        self.0.kind
    }

    /// The definition, if the unit has one, even where the type was named ahead of it.
    pub fn declaration(self) -> Cursor<'u> {
        let declared = Cursor::new(unsafe { clang_getTypeDeclaration(self.0) });
        declared.definition().unwrap_or(declared)
    }

    /// `None` for an enum that the unit never defines.
    pub fn enum_integer(self) -> Option<Self> {
        let integer = Self::new(unsafe { clang_getEnumDeclIntegerType(self.declaration().0) });
        (integer.kind() != CXType_Invalid).then_some(integer)
    }

    /// Identifies a type, as it is spelled, within its unit.
    pub fn key(self) -> usize {
        self.0.data[0] as usize
    }

    pub fn parameters(self) -> Vec<Self> {
        let count = unsafe { clang_getNumArgTypes(self.0) }.max(0) as u32;
        let parameter = |index| Self::new(unsafe { clang_getArgType(self.0, index) });
        (0..count).map(parameter).collect()
    }

    /// Anonymous members too.
    pub fn fields(self) -> Vec<Cursor<'u>> {
        extern "C" fn push(field: CXCursor, list: CXClientData) -> CXVisitorResult {
            unsafe { &mut *list.cast::<Vec<Cursor>>() }.push(Cursor::new(field));
            CXVisit_Continue
        }
        let mut fields = Vec::new();
        unsafe { clang_Type_visitFields(self.0, push, (&raw mut fields).cast()) };
        fields
    }
}

type Resolver = unsafe fn(CXSourceLocation, *mut CXFile, *mut u32, *mut u32, *mut u32);

impl Location<'_> {
    pub(super) fn new(raw: CXSourceLocation) -> Self {
        Self(raw, PhantomData)
    }

    /// Identifies a token within its unit, each expansion of a macro apart.
    pub fn key(self) -> u32 {
        self.0.int_data
    }

    pub fn is_in_system_header(self) -> bool {
        unsafe { clang_Location_isInSystemHeader(self.0) != 0 }
    }

    /// Where a macro's argument is written, or else where the macro is used.
    pub fn written(self) -> Position {
        self.resolve(clang_getFileLocation)
    }

    /// Where the outermost macro is used.
    pub fn expanded(self) -> Position {
        self.resolve(clang_getExpansionLocation)
    }

    /// Where the characters are. Before version 19, libclang answers as for `written`.
    pub fn spelled(self) -> Position {
        self.resolve(clang_getSpellingLocation)
    }

    fn resolve(self, resolver: Resolver) -> Position {
        let (mut file, mut offset) = (null_mut(), 0);
        unsafe { resolver(self.0, &mut file, null_mut(), null_mut(), &mut offset) };
        Position {
            file: file as FileKey,
            offset,
        }
    }
}

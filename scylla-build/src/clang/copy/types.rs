//! Copies types, and links each struct with its equals in other units.

use std::fmt::Write;
use std::rc::Rc;

use clang_sys::*;

use super::{Copier, limits, name_of};
use crate::clang::ast::*;
use crate::clang::cursor::{Cursor, Type};
use crate::minic::{FloatType, IntType};

impl<'u> Copier<'u, '_> {
    pub(super) fn ty(&mut self, ty: Type<'u>) -> CType {
        if let Some(known) = self.index().types.get(&ty.key()) {
            return known.clone();
        }
        let converted = self.convert_type(ty);
        self.units[self.unit]
            .types
            .insert(ty.key(), converted.clone());
        converted
    }

    fn convert_type(&mut self, ty: Type<'u>) -> CType {
        match ty.kind() {
            CXType_Void => CType::Void,
            CXType_Bool => CType::Bool,
            CXType_Char_S => CType::Char { signed: true },
            CXType_Char_U => CType::Char { signed: false },
            CXType_UChar..=CXType_UInt128 => integer(ty, false),
            CXType_SChar..=CXType_Int128 => integer(ty, true),
            CXType_Float => CType::Float(FloatType::F32),
            CXType_Double if ty.size() == 8 => CType::Float(FloatType::F64),
            CXType_Pointer => CType::Pointer(Rc::new(self.ty(ty.pointee()))),
            CXType_ConstantArray | CXType_IncompleteArray => {
                CType::Array(Rc::new(self.ty(ty.element())), ty.length())
            }
            CXType_VariableArray => CType::VariableArray(Rc::new(self.ty(ty.element())), None),
            CXType_Enum => self.ty(ty.declaration().enum_integer()),
            CXType_Record => match limits::check_record(ty) {
                Some(excess) => CType::Unsupported(excess.into()),
                None => CType::Record(self.record(ty.declaration())),
            },
            CXType_Elaborated => self.ty(ty.named()),
            CXType_Typedef => self.typedef(ty),
            CXType_FunctionProto | CXType_FunctionNoProto => {
                CType::Function(self.signature(ty, &ty.parameters()))
            }
            CXType_Vector | CXType_ExtVector => CType::Unsupported("a SIMD vector".into()),
            _ if ty.canonical().key() != ty.key() => self.ty(ty.canonical()),
            _ => CType::Unsupported(format!("`{}`", ty.spelling()).into()),
        }
    }

    pub(super) fn signature(
        &mut self,
        function: Type<'u>,
        parameters: &[Type<'u>],
    ) -> Rc<Signature> {
        Rc::new(Signature {
            points_at_const: parameters.iter().map(|&ty| points_at_const(ty)).collect(),
            parameters: parameters.iter().map(|&ty| self.ty(ty).decayed()).collect(),
            result: self.ty(function.result()),
            variadic: function.canonical().kind() == CXType_FunctionProto && function.is_variadic(),
        })
    }

    fn typedef(&mut self, ty: Type<'u>) -> CType {
        let declaration = ty.declaration();
        let name = declaration.name();
        if name == "__builtin_va_list" {
            return CType::VaList;
        }
        let target = self.ty(declaration.typedef_target());
        let CType::Int(int) = target else {
            return target;
        };
        match name.as_str() {
            _ if ty.size() != self.ast.machine.pointer_bytes => target,
            "size_t" | "uintptr_t" if !int.is_signed() => CType::Int(IntType::Usize),
            "ptrdiff_t" | "ssize_t" | "intptr_t" if int.is_signed() => CType::Int(IntType::Isize),
            _ => target,
        }
    }

    fn record(&mut self, declared: Cursor<'u>) -> RecordRef {
        let Some(definition) = declared.definition() else {
            // An opaque handle is the struct that another unit completes.
            let tag = declared.name();
            let mut units = self.units.iter().enumerate();
            return match units.find_map(|(unit, index)| Some((unit, *index.tags.get(&tag)?))) {
                Some((unit, definition)) => self.in_unit(unit, |this| this.record(definition)),
                None => self.intern_record(declared),
            };
        };
        self.intern_record(definition)
    }

    fn intern_record(&mut self, cursor: Cursor<'u>) -> RecordRef {
        let ty = cursor.ty().canonical();
        let mut description = String::new();
        describe(ty, true, &mut description);
        // A union without a name belongs to its struct, whose tag may be what gives it meaning.
        if cursor.kind() == CXCursor_UnionDecl && name_of(cursor).is_empty() {
            let mut inner = cursor;
            while let Some(parent) = inner.parent()
                && matches!(parent.kind(), CXCursor_StructDecl | CXCursor_UnionDecl)
            {
                description += &name_of(parent);
                inner = parent;
            }
        }
        if let Some(&known) = self.records.get(&description) {
            return known;
        }
        let reference = self.ast.records.len();
        self.records.insert(description, reference);
        let facts = self.type_annotations(cursor);
        self.ast.records.push(Record {
            declaration: self.declaration(cursor),
            is_union: cursor.kind() == CXCursor_UnionDecl,
            facts,
            fields: Vec::new(),
            size: ty.size(),
            alignment: ty.alignment(),
        });
        for field in ty.fields() {
            let field = Field {
                declaration: self.declaration(field),
                ty: self.ty(field.ty()),
                bit_offset: field.bit_offset(),
                bit_width: field.bit_width(),
                size: field.ty().size(),
                alignment: field.ty().canonical().alignment(),
            };
            self.ast.records[reference].fields.push(field);
        }
        reference
    }
}

fn integer(ty: Type, signed: bool) -> CType {
    use IntType::*;
    let (if_signed, if_unsigned) = match ty.size() {
        1 => (I8, U8),
        2 => (I16, U16),
        4 => (I32, U32),
        8 => (I64, U64),
        _ => (I128, U128),
    };
    if ty.kind() != CXType_Int || if_signed == I32 {
        CType::Int(if signed { if_signed } else { if_unsigned })
    } else {
        CType::Unsupported("an `int` that is not 32 bits wide".into())
    }
}

/// Writes what two units must agree on for a canonical type to be the same in both. A struct behind
/// a pointer counts by its name alone, since either unit may leave it incomplete.
fn describe(ty: Type, by_value: bool, text: &mut String) {
    match ty.kind() {
        CXType_Pointer => {
            text.push('*');
            describe(ty.pointee(), false, text);
        }
        CXType_ConstantArray | CXType_IncompleteArray => {
            let _ = write!(text, "[{}]", ty.length());
            describe(ty.element(), by_value, text);
        }
        CXType_Record => {
            let declaration = ty.declaration();
            let name = name_of(declaration);
            let _ = write!(text, "{name}#{}", declaration.kind());
            if by_value || name.is_empty() {
                let _ = write!(text, "/{}/{}{{", ty.size(), ty.alignment());
                for field in ty.fields() {
                    let (offset, width) = (field.bit_offset(), field.bit_width());
                    let _ = write!(text, " {}@{offset}:{width:?}=", name_of(field));
                    describe(field.ty().canonical(), by_value, text);
                }
                text.push('}');
            }
        }
        CXType_Enum => describe(ty.declaration().enum_integer().canonical(), by_value, text),
        kind => {
            let _ = write!(text, "{kind}");
        }
    }
}

pub fn is_const(ty: Type) -> bool {
    let ty = ty.canonical();
    ty.is_const() || ty.kind() == CXType_ConstantArray && is_const(ty.element())
}

/// For the type of a parameter, which may be written as an array.
pub fn points_at_const(ty: Type) -> bool {
    let ty = ty.canonical();
    match ty.kind() {
        CXType_Pointer => is_const(ty.pointee()),
        CXType_ConstantArray | CXType_IncompleteArray | CXType_VariableArray => {
            ty.is_const() || is_const(ty.element())
        }
        _ => false,
    }
}

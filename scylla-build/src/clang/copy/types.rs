//! Copies types.

use std::rc::Rc;

use clang_sys::*;

use super::{Copier, limits};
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
            // Only pointers can mention an enum that has no definition.
            CXType_Enum => (ty.enum_integer()).map_or(CType::Int(IntType::U32), |it| self.ty(it)),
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

    pub(super) fn record(&mut self, declared: Cursor<'u>) -> RecordRef {
        let (unit, cursor) = self.completed((self.unit, declared));
        let new = self.ast.records.len();
        let reference = self.identify((unit, cursor), new);
        if reference == new {
            self.in_unit(unit, |this| this.add_record(cursor));
        }
        reference
    }

    fn add_record(&mut self, cursor: Cursor<'u>) {
        let (ty, reference) = (cursor.ty().canonical(), self.ast.records.len());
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

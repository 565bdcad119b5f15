//! Fills in the survey, and has everything copied that C might need from Rust.

use clang_sys::*;

use super::{Copier, Located, types};
use crate::clang::cursor::{Cursor, Number, Type};
use crate::clang::survey::*;
use crate::collections::SortedSet;
use crate::source::Span;

const ALLOCATORS: [&str; 4] = ["malloc", "calloc", "aligned_alloc", "strdup"];
const ALIGNED_ALLOCATORS: [&str; 3] = ["aligned_alloc", "posix_memalign", "memalign"];

impl<'u> Copier<'u, '_> {
    pub(super) fn survey(&mut self) {
        self.read_annotations();
        let library = self.parser.library;
        if library.boundary.is_empty() && self.ast.survey.annotations.is_empty() {
            return;
        }
        let mut pending = self.select_api();
        for unit in 0..library.sources.len() {
            self.unit = unit;
            self.survey_unit(&mut pending);
        }
        while let Some((unit, declared)) = pending.pop() {
            self.unit = unit;
            let symbol = self.symbol_of(declared);
            if !self.ast.survey.symbols.contains_key(&symbol) {
                let surveyed = self.survey_symbol(declared, &mut pending);
                self.ast.survey.symbols.insert(symbol, surveyed);
            }
        }
        self.copy_pending();
    }

    fn read_annotations(&mut self) {
        for unit in 0..self.parser.library.sources.len() {
            self.unit = unit;
            for function in self.index().attributed_functions.clone() {
                for attribute in function.children() {
                    let text = attribute.name();
                    if attribute.kind() == CXCursor_AnnotateAttr && text.starts_with("scylla_") {
                        let span = self.declaration(function).name_span;
                        let known = self.ast.survey.annotations.entry(function.name());
                        known.or_default().push((text, span));
                    }
                }
            }
        }
    }

    fn survey_unit(&mut self, exposed: &mut Vec<Located<'u>>) {
        let mut unit = SurveyedUnit {
            file: self.index().main_file,
            defines: SortedSet::new(),
            uses: SortedSet::new(),
        };
        for (name, cursor) in self.index().definitions.clone() {
            if cursor.location().is_in_system_header() {
                continue;
            }
            let external = references(cursor).filter(|it| it.is_external());
            unit.uses.extend(external.map(Cursor::name));
            if cursor.is_external() {
                unit.defines.insert(name.clone());
            }
            if cursor.kind() == CXCursor_FunctionDecl {
                if cursor.is_external() && self.is_exposed(&name) {
                    let function = self.function(cursor);
                    self.ast.survey.exposed.push(function);
                    exposed.push((self.unit, cursor));
                }
                self.ast.survey.defined.insert(name);
            }
        }
        self.ast.survey.units.push(unit);
    }

    fn is_exposed(&self, name: &str) -> bool {
        let mut entries = self.parser.library.boundary.expose.iter();
        let mut annotations = self.ast.survey.annotations.get(name).into_iter().flatten();
        entries.any(|entry| entry.pattern.matches(name))
            || annotations.any(|(text, _)| text == "scylla_expose")
    }

    fn symbol_of(&mut self, declared: Cursor<'u>) -> Symbol {
        match declared.kind() {
            CXCursor_FunctionDecl => Symbol::Function(self.function(declared)),
            _ => Symbol::Global(self.global(declared)),
        }
    }

    fn survey_symbol(&mut self, declared: Cursor<'u>, pending: &mut Vec<Located<'u>>) -> Surveyed {
        let definition = self.resolve(declared);
        let (unit, cursor) = definition.unwrap_or((self.unit, declared));
        self.unit = unit;
        let is_system = |cursor: Cursor| {
            let location = cursor.location();
            location.written().file == 0 || location.is_in_system_header()
        };
        let is_builtin = cursor.name().starts_with("__");
        let home = match definition {
            None if is_builtin || is_system(cursor.first_declaration()) => Home::System,
            _ if is_system(cursor) => Home::System,
            None => Home::Nowhere,
            _ if cursor.is_external() => Home::Library,
            _ if cursor.has_linkage() => Home::File,
            _ => Home::Function,
        };
        let mut surveyed = Surveyed {
            unit,
            home,
            uses: SortedSet::new(),
            body: None,
            parameters: (0..).zip(cursor.parameters()).map(parameter).collect(),
            habits: Habits::default(),
        };
        if !matches!(home, Home::System | Home::Nowhere) {
            for used in references(cursor) {
                if surveyed.uses.insert(self.symbol_of(used)) {
                    pending.push((unit, used));
                }
            }
            surveyed.body = self.written_body(cursor);
            surveyed.habits.note_alignment(cursor);
            surveyed.habits.note_all(cursor);
            surveyed.habits.frees_what_it_is_given = frees_what_it_is_given(cursor);
            for (parameter, declared) in surveyed.parameters.iter_mut().zip(cursor.parameters()) {
                parameter.is_only_followed = is_only_followed(cursor, declared);
            }
        }
        surveyed
    }

    fn written_body(&self, function: Cursor) -> Option<Span> {
        let mut children = function.children().into_iter();
        let block = children.rfind(|it| it.kind() == CXCursor_CompoundStmt)?;
        let (start, end) = block.extent();
        let span = self.index().span(start.expanded(), end.expanded());
        let bytes = &self.parser.sources.file(span.file).bytes;
        let text = bytes.get(span.start as usize..span.end as usize)?;
        (span.file == self.index().main_file && text.starts_with(b"{") && text.ends_with(b"}"))
            .then_some(span)
    }
}

/// The declarations of the functions and globals that a definition names.
fn references(definition: Cursor) -> impl Iterator<Item = Cursor> {
    let named = definition.descendants(CXCursor_DeclRefExpr).into_iter();
    named
        .filter_map(Cursor::referenced)
        .filter(|it| it.kind() == CXCursor_FunctionDecl || it.is_static_storage())
}

fn parameter((position, cursor): (usize, Cursor)) -> Parameter {
    let ty = cursor.ty().canonical();
    let declared_as_array = ty.element().kind() != CXType_Invalid;
    let name = cursor.name();
    Parameter {
        name: match name.is_empty() {
            true => format!("argument{position}"),
            false => name,
        },
        spelling: cursor.ty().spelling(),
        points_at_const: types::points_at_const(ty),
        declared_as_array,
        is_only_followed: false,
        points_at_complete: ty.kind() == CXType_Pointer && ty.pointee().size() > 0,
    }
}

fn is_use_of(cursor: Cursor, variable: Cursor) -> bool {
    cursor.kind() == CXCursor_DeclRefExpr
        && cursor
            .referenced()
            .is_some_and(|it| it.key() == variable.key())
}

fn is_only_followed(parent: Cursor, parameter: Cursor) -> bool {
    let is_parameter = |cursor: Cursor| match cursor.children()[..] {
        [inner] if cursor.kind() == CXCursor_UnexposedExpr => is_use_of(inner, parameter),
        _ => false,
    };
    is_pointer(parameter.ty())
        && parent
            .children()
            .into_iter()
            .all(|cursor| match cursor.kind() {
                CXCursor_DeclRefExpr => !is_use_of(cursor, parameter),
                CXCursor_UnaryOperator if cursor.unary_operator() == CXUnaryOperator_AddrOf => {
                    let mut inside = cursor.descendants(CXCursor_DeclRefExpr).into_iter();
                    !inside.any(|it| is_use_of(it, parameter))
                }
                CXCursor_UnaryOperator if cursor.unary_operator() != CXUnaryOperator_Deref => {
                    is_only_followed(cursor, parameter)
                }
                CXCursor_UnaryOperator | CXCursor_MemberRefExpr
                    if cursor.children().into_iter().all(is_parameter) =>
                {
                    true
                }
                _ => is_only_followed(cursor, parameter),
            })
}

/// A pointer that is freed from inside a struct was stored there first, so only variables count.
fn frees_what_it_is_given(function: Cursor) -> bool {
    let is_freeing = |cursor: &Cursor| ["free", "realloc"].contains(&&*cursor.name());
    let is_new = |value: Cursor| ALLOCATORS.contains(&&*innermost(value).name());
    let is_allocated_here = |variable: Cursor| {
        let assignments = function.descendants(CXCursor_BinaryOperator).into_iter();
        let assigned = assignments.filter_map(|it| match it.children()[..] {
            [place, value] if is_use_of(place, variable) => Some(value),
            _ => None,
        });
        let mut values = assigned.chain(variable.initialiser());
        variable.kind() == CXCursor_VarDecl && values.all(|it| is_new(it) || is_null(it))
    };
    let is_own = |call: &Cursor| {
        let freed = call.parameters().first().map_or(*call, |&it| innermost(it));
        freed.kind() == CXCursor_MemberRefExpr || freed.referenced().is_some_and(is_allocated_here)
    };
    let calls = function
        .descendants(CXCursor_CallExpr)
        .into_iter()
        .filter(is_freeing);
    calls.filter(is_own).count() < references(function).filter(is_freeing).count()
}

fn is_null(value: Cursor) -> bool {
    matches!(innermost(value).evaluate(), Some(Number::Int(0)))
}

impl Habits {
    fn note_all(&mut self, parent: Cursor) {
        for cursor in parent.children() {
            self.note(cursor);
            self.note_all(cursor);
        }
    }

    fn note(&mut self, cursor: Cursor) {
        let operand = || cursor.children().pop().unwrap_or(cursor);
        match cursor.kind() {
            CXCursor_MemberRefExpr => drop(self.mentioned.insert(cursor.name())),
            CXCursor_VarDecl => self.note_alignment(cursor),
            CXCursor_BinaryOperator
                if cursor.binary_operator() == CXBinaryOperator_Assign
                    && holds_pointer(cursor.ty()) =>
            {
                if let [place, value] = cursor.children()[..] {
                    self.note_assignment(innermost(place), innermost(value));
                }
            }
            CXCursor_UnaryOperator if cursor.unary_operator() == CXUnaryOperator_AddrOf => {
                let place = innermost(operand());
                if is_pointer(place.ty()) {
                    self.stores_pointers = true;
                    self.assigned.insert(place.name());
                }
            }
            CXCursor_InitListExpr if holds_pointer(cursor.ty()) => {
                self.stores_pointers = true;
                self.note_whole(cursor.ty());
            }
            CXCursor_CStyleCastExpr => {
                let (from, to) = (operand().ty(), cursor.ty());
                self.makes_integers_from_pointers |= is_pointer(from) && is_integer(to);
                self.makes_pointers_from_integers |=
                    is_integer(from) && is_pointer(to) && operand().evaluate().is_none();
            }
            CXCursor_CallExpr => self.note_call(cursor),
            CXCursor_AsmStmt => {
                let mut operands = cursor.children().into_iter();
                self.stores_pointers |= operands.any(|it| holds_pointer(it.ty()));
            }
            _ => {}
        }
    }

    fn note_alignment(&mut self, declaration: Cursor) {
        self.asks_for_alignment |= declaration.has_attributes()
            && (declaration.printed(false).to_lowercase()).contains("align");
    }

    fn note_assignment(&mut self, place: Cursor, value: Cursor) {
        let is_local = place.kind() == CXCursor_DeclRefExpr
            && place.referenced().is_some_and(|it| !it.is_static_storage());
        if is_null(value) {
            return;
        }
        let is_new = value.kind() == CXCursor_CallExpr && ALLOCATORS.contains(&&*value.name());
        self.stores_pointers |= !is_local && !is_new;
        // An element of an array stands for the array.
        let fields = place.descendants(CXCursor_MemberRefExpr);
        match place.kind() {
            CXCursor_MemberRefExpr => drop(self.assigned.insert(place.name())),
            _ => self.assigned.extend(fields.into_iter().map(Cursor::name)),
        }
    }

    /// A function that we cannot see into may store one argument in another, as `strtol` does.
    fn note_call(&mut self, call: Cursor) {
        self.asks_for_alignment |= ALIGNED_ALLOCATORS.contains(&&*call.name());
        let is_system = |callee: Cursor| callee.location().is_in_system_header();
        if call.referenced().is_some_and(is_system) && call.name() != "free" {
            let mut arguments = call.parameters().into_iter().map(innermost);
            self.stores_pointers |=
                arguments.any(|it| holds_pointer(it.ty().canonical().pointee()));
        }
    }

    fn note_whole(&mut self, ty: Type) {
        let ty = ty.canonical();
        match ty.kind() {
            CXType_ConstantArray => self.note_whole(ty.element()),
            CXType_Record => ty.fields().into_iter().for_each(|field| {
                self.mentioned.insert(field.name());
                self.assigned.insert(field.name());
                self.note_whole(field.ty());
            }),
            _ => {}
        }
    }
}

/// Without parentheses and casts.
fn innermost(cursor: Cursor) -> Cursor {
    match (cursor.kind(), &cursor.children()[..]) {
        (CXCursor_ParenExpr | CXCursor_UnexposedExpr, &[inner])
        | (CXCursor_CStyleCastExpr, &[.., inner]) => innermost(inner),
        _ => cursor,
    }
}

fn is_pointer(ty: Type) -> bool {
    ty.canonical().kind() == CXType_Pointer
}

fn is_integer(ty: Type) -> bool {
    (CXType_Char_U..=CXType_Int128).contains(&ty.canonical().kind())
}

fn holds_pointer(ty: Type) -> bool {
    let ty = ty.canonical();
    match ty.kind() {
        CXType_ConstantArray | CXType_IncompleteArray | CXType_VariableArray => {
            holds_pointer(ty.element())
        }
        CXType_Record => ty.fields().iter().any(|field| holds_pointer(field.ty())),
        kind => kind == CXType_Pointer,
    }
}

//! Links each function and global with its definition, as a linker would, and copies that.

use clang_sys::*;

use super::attributes::{has_attribute, is_alias};
use super::{Copier, Located, expr, limits, stmt, types};
use crate::clang::ast::*;
use crate::clang::bundle;
use crate::clang::cursor::Cursor;
use crate::diagnostic::Diagnostic;
use crate::minic::Inline;

/// Each kind of definition gives way to those after it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Strength {
    OnlyInline,
    Weak,
    /// An inline function or a tentative definition, which a header may put in many units.
    Repeatable,
    Sole,
}

/// Whether `asm("name")` or a pragma gives it another name in the object file.
fn is_renamed(cursor: Cursor) -> bool {
    cursor.has_attributes()
        && cursor.symbol_name().trim_start_matches('_') != cursor.name().trim_start_matches('_')
}

impl<'u> Copier<'u, '_> {
    /// The definition that a linker would choose for a declaration in the current unit.
    pub(super) fn resolve(&mut self, declared: Cursor<'u>) -> Option<Located<'u>> {
        if !declared.has_linkage() {
            return Some((self.unit, declared));
        }
        // Overloads share a name, so only clang knows which is meant.
        if has_attribute(declared, "overloadable") {
            return Some((self.unit, declared.definition()?));
        }
        let name = declared.name();
        let own = self
            .index()
            .definitions
            .get(&name)
            .map(|&cursor| (self.unit, cursor));
        // Our C library keeps to its own functions, whatever the user's files define.
        let is_ours =
            self.index().origin == Origin::Bundled && (own.is_some() || bundle::has(&name));
        if !declared.is_external() || is_ours {
            return own;
        }
        let mut candidates = self.definitions_of_symbol(declared);
        if candidates.len() > 1 {
            let strongest = candidates.iter().map(|&it| self.strength(it)).max();
            candidates.retain(|&it| Some(self.strength(it)) == strongest);
            if let ([(first, _), second, ..], Some(Strength::Sole)) = (&candidates[..], strongest) {
                self.refuse_redefinition(*first, *second);
            }
        }
        (candidates.first().copied()).or_else(|| self.system_inline(declared))
    }

    /// What a system header defines `inline` is the last resort, as it may lean on private data.
    fn system_inline(&self, declared: Cursor<'u>) -> Option<Located<'u>> {
        let name = declared.name();
        if bundle::has(&name)
            || bundle::ERRNO_FUNCTIONS.contains(&&*name)
            || self.is_redirected(declared)
        {
            return None;
        }
        let mut units = self.units.iter().enumerate();
        units.find_map(|(unit, index)| Some((unit, *index.system_inlines.get(&name)?)))
    }

    fn presence(&self, declared: Cursor<'u>, is_defined: bool) -> Presence {
        if is_defined || !self.is_weak((self.unit, declared)) {
            return Presence::Certain;
        }
        // Clang declares a function of the C library by itself, where the name first stands.
        let first = declared.first_declaration();
        let is_builtin =
            first.key() != declared.key() && first.location().key() == declared.location().key();
        let name = declared.name();
        let is_reserved = name.starts_with('_') || crate::clang::host_symbols::is_defined(&name);
        match first.is_system() || is_builtin || is_reserved || self.is_redirected(declared) {
            true => Presence::Unknown,
            false => Presence::Absent,
        }
    }

    fn definitions_of_symbol(&self, declared: Cursor<'u>) -> Vec<Located<'u>> {
        if is_renamed(declared) {
            let symbol = declared.symbol_name();
            let mut all: Vec<_> = self.externals.values().flatten().copied().collect();
            all.retain(|(_, it)| it.symbol_name() == symbol);
            return all;
        }
        let mut namesakes = (self.externals.get(&declared.name()).cloned()).unwrap_or_default();
        namesakes.retain(|&(_, it)| !is_renamed(it));
        namesakes
    }

    fn strength(&self, (unit, cursor): Located<'u>) -> Strength {
        match cursor.kind() {
            _ if cursor.is_extern() && has_attribute(cursor, "gnu_inline") => Strength::OnlyInline,
            _ if self.is_weak((unit, cursor)) => Strength::Weak,
            CXCursor_FunctionDecl if cursor.is_inline() => Strength::Repeatable,
            CXCursor_VarDecl if cursor.initialiser().is_none() => Strength::Repeatable,
            _ => Strength::Sole,
        }
    }

    fn refuse_redefinition(&mut self, first_unit: usize, (unit, second): Located<'u>) {
        let other = self.parser.library.sources[first_unit].path.file_name();
        let Declaration {
            name, name_span, ..
        } = self.in_unit(unit, |this| this.declaration(second));
        let error = Diagnostic::error(
            format!("`{name}` is defined twice"),
            "a library is linked as one program: keep only one of the two files in `sources`",
        );
        let note = format!("{} defines it too", other.unwrap_or_default().display());
        self.report_once(error.at(name_span).note(note));
    }

    /// The entry for the function or global that `declared` names, made by `add` if it is new.
    fn symbol(
        &mut self,
        declared: Cursor<'u>,
        add: fn(&mut Self, Cursor<'u>, bool) -> usize,
    ) -> usize {
        let key = (self.unit, declared.key());
        if let Some(&known) = self.symbols.get(&key) {
            return known;
        }
        let symbol = match self.resolve(declared) {
            Some((unit, definition)) => match self.symbols.get(&(unit, definition.key())) {
                Some(&known) => known,
                None => {
                    let symbol = self.in_unit(unit, |this| add(this, definition, true));
                    self.symbols.insert((unit, definition.key()), symbol);
                    self.pending.push_back((symbol, (unit, definition)));
                    symbol
                }
            },
            None => add(self, declared, false),
        };
        self.symbols.insert(key, symbol);
        symbol
    }

    pub(super) fn function(&mut self, declared: Cursor<'u>) -> FunctionRef {
        self.symbol(declared, |this, cursor, is_defined| {
            let mut reference = this.ast.functions.len();
            if !is_defined {
                let name = cursor.name();
                let name = name
                    .strip_prefix("__builtin_")
                    .filter(|plain| bundle::has(plain))
                    .unwrap_or(&name);
                // Under its own name, it would be given a body from our C library.
                let key = match this.is_redirected(cursor) {
                    true => format!("{name} elsewhere"),
                    false => name.to_owned(),
                };
                reference = *this.undefined_functions.entry(key).or_insert(reference);
            }
            if reference == this.ast.functions.len() {
                let function = this.function_heading(cursor);
                this.ast.functions.push(function);
            } else if this.ast.functions[reference].presence == Presence::Absent
                && this.presence(cursor, false) != Presence::Absent
            {
                this.ast.functions[reference].presence = Presence::Unknown;
            }
            reference
        })
    }

    /// System headers rename their functions too, but only to versions of the same one.
    fn is_redirected(&self, function: Cursor) -> bool {
        let is_system_label =
            |it: &Cursor| it.kind() == CXCursor_AsmLabelAttr && it.location().is_in_system_header();
        !function.is_definition()
            && (self.aliases.contains(&function.name())
                || !function.is_system() && is_alias(function)
                || is_renamed(function) && !function.children().iter().any(is_system_label))
    }

    fn function_heading(&mut self, cursor: Cursor<'u>) -> Function {
        let ty = cursor.ty();
        // An old-style definition has its parameters' types only in their declarations.
        let mut parameters: Vec<_> = cursor
            .parameters()
            .iter()
            .map(|parameter| parameter.ty())
            .collect();
        if parameters.is_empty() {
            parameters = ty.parameters();
        }

        let signature = self.signature(ty, &parameters);
        let promotes_arguments = ty.canonical().kind() == CXType_FunctionNoProto
            || self.signature(ty, &ty.parameters()).parameters != signature.parameters;
        Function {
            declaration: self.declaration(cursor),
            prototypes: self.prototypes(cursor),
            signature,
            promotes_arguments,
            inline: if has_attribute(cursor, "always_inline") {
                Inline::Always
            } else if has_attribute(cursor, "noinline") || has_attribute(cursor, "optnone") {
                Inline::Never
            } else if cursor.is_inline() {
                Inline::Hint
            } else {
                Inline::Unspecified
            },
            is_external: cursor.is_external(),
            is_weak: self.is_weak((self.unit, cursor)),
            presence: self.presence(cursor, cursor.is_definition()),
            is_redirected: self.is_redirected(cursor),
            body: None,
        }
    }

    pub(super) fn global(&mut self, declared: Cursor<'u>) -> GlobalRef {
        self.symbol(declared, |this, cursor, is_defined| {
            this.note_alignment(cursor);
            let global = Global {
                declaration: this.declaration(cursor),
                ty: this.ty(cursor.ty()),
                is_const: types::is_const(cursor.ty()),
                is_volatile: cursor.ty().canonical().is_volatile(),
                is_thread_local: cursor.is_thread_local(),
                // An alias looks like a variable that starts as zero.
                is_defined: is_defined && !has_attribute(cursor, "alias"),
                presence: this.presence(cursor, is_defined),
                initialiser: None,
            };
            this.ast.globals.push(global);
            this.ast.globals.len() - 1
        })
    }

    pub(super) fn copy_pending(&mut self) {
        while let Some((symbol, (unit, cursor))) = self.pending.pop_front() {
            self.unit = unit;
            self.scope = stmt::Scope::of(cursor);
            if cursor.kind() == CXCursor_FunctionDecl {
                self.ast.functions[symbol].body = self.body(cursor);
            } else {
                self.ast.globals[symbol].initialiser =
                    cursor.initialiser().map(|value| self.initial_value(value));
            }
        }
    }

    fn initial_value(&mut self, value: Cursor<'u>) -> Expr {
        let Err(excess) = limits::check(value) else {
            return self.expr(value);
        };
        let span = self.extent(excess.at);
        // In braces, it can initialise any type.
        let refused = Initialiser {
            designators: Vec::new(),
            value: Expr {
                kind: expr::unsupported(&excess.what),
                ty: CType::INT,
                span,
            },
        };
        Expr {
            kind: ExprKind::List(vec![refused]),
            ty: self.ty(value.ty()),
            span,
        }
    }

    /// Gives bodies from our own C library to the functions that the user's files do not define.
    pub(super) fn link_bundled(&mut self) {
        for source in bundle::FILES {
            if !self
                .undefined_functions
                .keys()
                .any(|name| source.serves(name))
            {
                continue;
            }
            let Some(index) = self.parser.parse_bundled(source) else {
                continue;
            };
            let definitions = index.definitions.clone();
            self.unit = self.units.len();
            self.units.push(index);
            for (name, cursor) in definitions {
                if let Some(&function) = self
                    .undefined_functions
                    .get(&name)
                    .filter(|_| source.serves(&name))
                {
                    self.ast.functions[function] = self.function_heading(cursor);
                    self.symbols.insert((self.unit, cursor.key()), function);
                    self.pending.push_back((function, (self.unit, cursor)));
                } else if bundle::is_helper(&name) && cursor.is_external() {
                    self.function(cursor);
                }
            }
            self.copy_pending();
        }
    }
}

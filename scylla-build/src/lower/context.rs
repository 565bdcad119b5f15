//! The program so far, and the queue of what is still to be lowered.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::rc::Rc;

use super::body::Builder;
use super::comments::Comments;
use super::indirect::Indirect;
use super::layout::Layout;
use super::refusal::{Lowered, Reason, Refusal, refuse, unsupported};
use super::variadic::is_argument_list;
use crate::clang::ast::{
    self, Ast, Declaration, FunctionRef, GlobalRef, NameRef, Origin, RecordRef,
};
use crate::diagnostic::Diagnostic;
use crate::library::Library;
use crate::minic::build::{self, I32};
use crate::minic::*;
use crate::source::{FileId, Sources, Span};

pub struct Context<'a> {
    pub ast: &'a Ast,
    pub library: &'a Library,
    pub sources: &'a Sources,
    pub diagnostics: &'a mut Vec<Diagnostic>,
    pub comments: Comments<'a>,
    pub program: Program,
    pub layouts: Vec<Option<Rc<Layout>>>,
    /// The unions whose members get a field each, with the struct that tags them.
    pub payload_unions: BTreeMap<RecordRef, RecordRef>,
    /// The unions that are stored as the one member that the library uses.
    pub sole_members: BTreeMap<RecordRef, usize>,
    /// The members of each record that have been named or given a value.
    pub used_members: BTreeMap<RecordRef, BTreeSet<usize>>,
    pub indirect: Indirect,
    /// The item that is being lowered.
    pub current: Reached<'a>,
    modules: BTreeMap<FileId, ModuleId>,
    pub functions: BTreeMap<Instance, FunctionId>,
    globals: Vec<Option<GlobalId>>,
    constants: Vec<Vec<ConstantId>>,
    strings: BTreeMap<Vec<u8>, StringId>,
    pub errno: Option<GlobalId>,
    pending: VecDeque<(Work, Reached<'a>)>,
    /// One error is enough for each reason in each item.
    reported: Vec<(&'a str, Reason)>,
}

/// An item, and the one that lowering started from when it was found.
#[derive(Clone, Copy)]
pub struct Reached<'a> {
    pub name: &'a str,
    /// The nearest of the user's own functions, which is what can be kept in C.
    pub function: &'a str,
    pub file: FileId,
    pub from: &'a str,
    pub user: User,
}

/// Who needs an item that lowering starts from.
#[derive(Clone, Copy)]
pub enum User {
    Api,
    C,
}

enum Work {
    Function(FunctionId, Instance),
    Global(GlobalId, GlobalRef),
}

/// A function, and what one copy of it is specialised for.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Instance {
    pub function: FunctionRef,
    /// The arguments behind `...` or a `va_list`, which become parameters.
    pub variadic: Option<Vec<Type>>,
    /// The functions with both that those came through, each with where its own arguments start.
    pub joined: Vec<(FunctionRef, usize)>,
    /// Parameters that are known, and so are left out.
    pub known: BTreeMap<usize, Known>,
    /// The types that stand in for the placeholders of our C library.
    pub generics: BTreeMap<RecordRef, Type>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Known {
    Function(FunctionRef),
    Size(u64),
}

impl Instance {
    pub fn of(function: FunctionRef) -> Self {
        Self {
            function,
            ..Self::default()
        }
    }
}

impl<'a> Context<'a> {
    pub fn new(
        ast: &'a Ast,
        library: &'a Library,
        sources: &'a Sources,
        diagnostics: &'a mut Vec<Diagnostic>,
    ) -> Self {
        Self {
            ast,
            library,
            sources,
            diagnostics,
            comments: Comments::new(sources),
            program: Program {
                machine: ast.machine,
                c_library: CLibrary::default(),
                modules: Vec::new(),
                records: Vec::new(),
                constants: Vec::new(),
                globals: Vec::new(),
                functions: Vec::new(),
                strings: Vec::new(),
                aliases: Vec::new(),
                externals: Externals::default(),
                sees_heap_alignment: false,
                wording: Wording::default(),
            },
            layouts: vec![None; ast.records.len()],
            payload_unions: BTreeMap::new(),
            sole_members: BTreeMap::new(),
            used_members: BTreeMap::new(),
            indirect: Indirect::default(),
            current: Reached {
                name: "",
                function: "",
                file: library.span.file,
                from: "",
                user: User::Api,
            },
            modules: BTreeMap::new(),
            functions: BTreeMap::new(),
            globals: vec![None; ast.globals.len()],
            constants: vec![Vec::new(); ast.names.len()],
            strings: BTreeMap::new(),
            errno: None,
            pending: VecDeque::new(),
            reported: Vec::new(),
        }
    }

    pub fn report(&mut self, refusal: Refusal) {
        let Reached {
            name,
            function,
            from,
            ..
        } = self.current;
        let is_per_library = matches!(
            refusal.reason,
            Reason::UndefinedFunction { .. } | Reason::UndefinedGlobal { .. }
        );
        let mut reported = self.reported.iter();
        if reported
            .any(|(item, reason)| *reason == refusal.reason && (is_per_library || *item == name))
        {
            return;
        }
        let role = match (self.current.user, self.library.api.is_some()) {
            (User::C, _) => "is used by code that stays in C",
            (User::Api, true) => "is in `api`",
            (User::Api, false) => "is public, because there is no `api`",
        };
        let note = match name == from {
            true => format!("`{from}` {role}"),
            false => format!("reached from `{from}`, which {role}"),
        };
        self.diagnostics.push(
            refusal
                .diagnostic(name, function, &self.library.name)
                .note(note),
        );
        self.reported.push((name, refusal.reason));
    }

    fn module(&mut self, file: FileId) -> ModuleId {
        *self.modules.entry(file).or_insert_with(|| {
            let name = self.sources.file(file).path.file_name().unwrap_or_default();
            self.program.modules.push(Module {
                file_name: name.to_string_lossy().into_owned(),
                comment: self.comments.heading(file),
            });
            ModuleId(self.program.modules.len() as u32 - 1)
        })
    }

    /// What a system header declares goes to the module that first needs it.
    pub fn item(&mut self, declaration: &Declaration) -> Item {
        if declaration.origin == Origin::System {
            return self.made_up_item(
                declaration.name.clone(),
                Span {
                    file: self.current.file,
                    start: 0,
                    end: 0,
                },
            );
        }
        Item {
            comment: self.comments.documentation(declaration.extent),
            ..self.made_up_item(declaration.name.clone(), declaration.name_span)
        }
    }

    pub fn made_up_item(&mut self, name: String, span: Span) -> Item {
        Item {
            name,
            module: self.module(span.file),
            span,
            comment: Comment::new(),
            public: false,
            crossing: None,
        }
    }

    fn reach(&self, declaration: &'a Declaration) -> Reached<'a> {
        let file = match declaration.origin {
            Origin::System => self.current.file,
            _ => declaration.name_span.file,
        };
        Reached {
            name: &declaration.name,
            file,
            ..self.current
        }
    }

    /// The function has its parameters and result at once, and its body later.
    pub fn function(&mut self, instance: Instance, used_at: Span) -> Lowered<FunctionId> {
        if let Some(&id) = self.functions.get(&instance) {
            return Ok(id);
        }
        let source = &self.ast.functions[instance.function];
        let mut item = self.item(&source.declaration);
        if let Some(prototype) = source.prototype.filter(|_| item.comment.is_empty()) {
            item.comment = self.comments.documentation(prototype);
        }
        let locals = self.parameters(&instance, item.span, used_at)?;
        let result = self.ty(&source.signature.result, &instance.generics, used_at)?;
        let id = FunctionId(self.program.functions.len() as u32);
        let is_translated = !self.ast.roles.untranslated.contains(&instance.function);
        if !is_translated || self.ast.roles.entered.contains(&instance.function) {
            item.crossing = Some(Crossing::Function(instance.function));
        }
        self.program.functions.push(Function {
            item,
            parameter_count: locals.len(),
            locals,
            result,
            inline: source.inline,
            body: Block::new(),
        });
        self.functions.insert(instance.clone(), id);
        if is_translated {
            let mut reached = self.reach(&source.declaration);
            if source.declaration.origin == Origin::User {
                reached.function = reached.name;
            }
            self.pending
                .push_back((Work::Function(id, instance), reached));
        }
        Ok(id)
    }

    /// `declared_at` serves for those that have no span of their own.
    fn parameters(
        &mut self,
        instance: &Instance,
        declared_at: Span,
        used_at: Span,
    ) -> Lowered<Vec<Local>> {
        let source = &self.ast.functions[instance.function];
        let unnamed = |position, ty| build::local(format!("argument{position}"), ty, declared_at);
        let mut locals = Vec::new();
        for (position, ty) in source.signature.parameters.iter().enumerate() {
            if instance.known.contains_key(&position) {
                continue;
            }
            let mut local = unnamed(position, self.ty(ty, &instance.generics, used_at)?);
            if let Some(variable) = source
                .body
                .as_ref()
                .and_then(|it| it.variables.get(position))
            {
                (local.span, local.declared_as_array) = (variable.span, variable.declared_as_array);
                if !variable.name.is_empty() {
                    local.name = variable.name.clone();
                }
            }
            locals.push(local);
        }
        for (position, ty) in instance
            .variadic
            .as_deref()
            .unwrap_or_default()
            .iter()
            .enumerate()
        {
            locals.push(unnamed(position, ty.clone()));
        }
        Ok(locals)
    }

    pub fn global(&mut self, reference: GlobalRef, used_at: Span) -> Lowered<GlobalId> {
        if let Some(id) = self.globals[reference] {
            return Ok(id);
        }
        let source = &self.ast.globals[reference];
        if !source.is_defined {
            let Declaration { name, origin, .. } = &source.declaration;
            let reason = Reason::UndefinedGlobal {
                name: name.clone(),
                is_system: *origin == Origin::System,
            };
            return refuse(used_at, reason);
        }
        if source.is_thread_local && !source.is_const {
            return unsupported(used_at, "a thread-local variable");
        }
        if is_argument_list(&source.ty) {
            return unsupported(used_at, "a `va_list` that is not a local variable");
        }
        let ty = self.plain_type(&source.ty, used_at)?;
        let item = self.item(&source.declaration);
        let id = self.add_global(item, Expr::zero(ty, used_at), source.is_const);
        self.globals[reference] = Some(id);
        if self.ast.roles.imported.contains(&reference) {
            self.program.globals[id.index()].item.crossing = Some(Crossing::Global(reference));
            return Ok(id);
        }
        self.pending
            .push_back((Work::Global(id, reference), self.reach(&source.declaration)));
        Ok(id)
    }

    pub fn add_global(&mut self, item: Item, value: Expr, declared_const: bool) -> GlobalId {
        self.program.globals.push(Global {
            item,
            ty: value.ty.clone(),
            declared_const,
            exposure: Exposure::default(),
            value,
        });
        GlobalId(self.program.globals.len() as u32 - 1)
    }

    pub fn errno(&mut self, used_at: Span) -> GlobalId {
        let id = self.errno.unwrap_or_else(|| {
            let item = self.made_up_item(
                "errno".into(),
                Span {
                    start: 0,
                    end: 0,
                    ..used_at
                },
            );
            self.add_global(item, Expr::zero(I32, used_at), false)
        });
        *self.errno.insert(id)
    }

    /// A macro that stands for different numbers in different places gets a constant for each.
    pub fn constant(&mut self, name: NameRef, ty: Type, value: Literal) -> ConstantId {
        let is_same = |known: &Constant| {
            known.ty == ty
                && match (known.value, value) {
                    (Literal::Float(left), Literal::Float(right)) => {
                        left.to_bits() == right.to_bits()
                    }
                    (Literal::Int(left, _), Literal::Int(right, _)) => left == right,
                    (left, right) => left == right,
                }
        };
        if let Some(&id) = self.constants[name]
            .iter()
            .find(|&&id| is_same(self.program.constant(id)))
        {
            return id;
        }
        let item = self.item(&self.ast.names[name]);
        let id = self.add_constant(Constant { item, ty, value });
        self.constants[name].push(id);
        id
    }

    pub fn add_constant(&mut self, constant: Constant) -> ConstantId {
        self.program.constants.push(constant);
        ConstantId(self.program.constants.len() as u32 - 1)
    }

    /// `bytes` has no terminator yet.
    pub fn string(&mut self, mut bytes: Vec<u8>, span: Span) -> Place {
        bytes.push(0);
        let ty = Type::Array(Rc::new(Type::U8), bytes.len() as u64);
        let id = *self.strings.entry(bytes).or_insert_with_key(|bytes| {
            self.program.strings.push(bytes.clone());
            StringId(self.program.strings.len() as u32 - 1)
        });
        Place::new(PlaceKind::String(id), ty, span)
    }

    pub fn lower_pending(&mut self) {
        while let Some((work, reached)) = self.pending.pop_front() {
            self.current = reached;
            match work {
                Work::Function(id, instance) => {
                    super::function::lower_function(self, id, &instance)
                }
                Work::Global(id, reference) => self.lower_global(id, &self.ast.globals[reference]),
            }
        }
    }

    /// The value of a `const` global, which is lowered out of turn if need be.
    pub fn initial_value_of(&mut self, id: GlobalId) -> Option<Expr> {
        let is_wanted =
            |(work, _): &(Work, _)| matches!(work, Work::Global(pending, _) if *pending == id);
        let position = self.pending.iter().position(is_wanted);
        if let Some((Work::Global(_, reference), _)) =
            position.and_then(|position| self.pending.remove(position))
        {
            self.lower_global(id, &self.ast.globals[reference]);
        }
        let global = self.program.global(id);
        global.declared_const.then(|| global.value.clone())
    }

    fn lower_global(&mut self, id: GlobalId, source: &ast::Global) {
        let Some(initialiser) = &source.initialiser else {
            return;
        };
        match Builder::for_constants(self, &Instance::default())
            .static_value(initialiser, &source.ty)
        {
            Ok(value) => self.program.globals[id.index()].value = value,
            Err(refusal) => self.report(*refusal),
        }
    }
}

//! What all functions share while they are lowered: the program so far, and a worklist of the
//! functions and globals that have been named but have no body or value yet.

mod c_types;
mod fields;
mod instance;
mod items;
mod layout;

pub use c_types::{is_argument_list, is_open_ended, takes_variable_arguments};
pub use instance::{Instance, KnownArgument};
pub use items::Items;
pub use layout::{Layout, Layouts, Storage, Unions};

use std::collections::{BTreeMap, VecDeque};
use std::rc::Rc;

use super::indirect::Indirect;
use super::refusal::{Lowered, Obstacle, Reached, Refusal, Reporter, User, refuse, unsupported};
use crate::clang::ast::{Ast, CType, Declaration, GlobalRef, Origin, RecordRef};
use crate::diagnostic::Diagnostic;
use crate::library::Library;
use crate::minic::*;
use crate::source::{FileId, Sources, Span};

pub struct Context<'a> {
    pub ast: &'a Ast,
    pub items: Items<'a>,
    pub layouts: Layouts<'a>,
    pub indirect: Indirect,
    pub diagnostics: Vec<Diagnostic>,
    /// Where numbers become pointers. Only the whole program shows whether those lead anywhere.
    pub made_pointers: Vec<(Span, Reached<'a>)>,
    reporter: Reporter<'a>,
    /// The item that is being lowered.
    current: Reached<'a>,
    functions: BTreeMap<Instance, FunctionId>,
    globals: Vec<Option<GlobalId>>,
    pending: VecDeque<(Work, Reached<'a>, FileId)>,
}

pub enum Work {
    Function(FunctionId, Instance),
    Global(GlobalId, GlobalRef),
}

impl<'a> Context<'a> {
    pub fn new(
        ast: &'a Ast,
        library: &'a Library,
        sources: &'a Sources,
        c_library: CLibrary,
        unions: &'a Unions,
    ) -> Self {
        Self {
            ast,
            items: Items::new(ast, sources, c_library, library.span.file),
            layouts: Layouts::new(ast, unions),
            indirect: Indirect::default(),
            diagnostics: Vec::new(),
            made_pointers: Vec::new(),
            reporter: Reporter::new(library),
            current: Reached::root("", User::Api),
            functions: BTreeMap::new(),
            globals: vec![None; ast.globals.len()],
            pending: VecDeque::new(),
        }
    }

    /// What is named from now on is reached from this declaration.
    pub fn start_from(&mut self, declaration: &'a Declaration, user: User) {
        self.current = Reached::root(&declaration.name, user);
        self.items.file = declaration.name_span.file;
    }

    /// The name of the item that is being lowered.
    pub fn current_name(&self) -> &'a str {
        self.current.name
    }

    pub fn current_file(&self) -> FileId {
        self.items.file
    }

    pub fn report(&mut self, refusal: Refusal) {
        self.report_in(refusal, self.current);
    }

    pub fn report_in(&mut self, refusal: Refusal, reached: Reached<'a>) {
        (self.diagnostics).extend(self.reporter.diagnose(refusal, reached));
    }

    pub fn note_made_pointer(&mut self, span: Span) {
        self.made_pointers.push((span, self.current));
    }

    pub fn ty(
        &mut self,
        ty: &CType,
        generics: &BTreeMap<RecordRef, Type>,
        span: Span,
    ) -> Lowered<Type> {
        self.layouts.ty(&mut self.items, ty, generics, span)
    }

    /// For a type that is not part of a generic function.
    pub fn plain_type(&mut self, ty: &CType, span: Span) -> Lowered<Type> {
        self.ty(ty, &BTreeMap::new(), span)
    }

    pub fn layout(&mut self, record: RecordRef) -> Rc<Layout> {
        self.layouts.lay_out(&mut self.items, record)
    }

    pub fn instances(&self) -> &BTreeMap<Instance, FunctionId> {
        &self.functions
    }

    /// The function has its parameters and result at once, and its body later.
    pub fn function(&mut self, instance: Instance, used_at: Span) -> Lowered<FunctionId> {
        if let Some(&id) = self.functions.get(&instance) {
            return Ok(id);
        }
        let source = &self.ast.functions[instance.function];
        let mut item = self.items.item(&source.declaration);
        if let ([first, _], []) = (&source.prototypes[..], &item.comment[..]) {
            item.comment = self.items.comments.documentation(first.extent);
        }
        let locals = self.parameters(&instance, item.span, used_at)?;
        let result = self.ty(&source.signature.result, &instance.generics, used_at)?;
        let is_translated = !self.ast.roles.untranslated.contains(&instance.function);
        if !is_translated || self.ast.roles.entered.contains(&instance.function) {
            item.crossing = Some(Crossing::Function(instance.function));
        }
        let id = self.items.add_function(Function {
            item,
            parameter_count: locals.len(),
            locals,
            result,
            inline: source.inline,
            body: Block::new(),
        });
        self.functions.insert(instance.clone(), id);
        if is_translated {
            self.enqueue(Work::Function(id, instance), &source.declaration);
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
            if let Some(body) = &source.body
                && let Some(variable) = body.variables.get(position)
            {
                (local.span, local.declared_as_array) = (variable.span, variable.declared_as_array);
                (local.points_at_const, local.is_restrict) =
                    (variable.points_at_const, variable.is_restrict);
                if !variable.name.is_empty() {
                    local.name = variable.name.clone();
                }
            }
            locals.push(local);
        }
        for (position, ty) in instance.variadic.iter().flatten().enumerate() {
            let mut local = unnamed(position, ty.clone());
            if instance.is_packed {
                local.name = format!("va_{}", Packed::ALL[position].name());
            }
            locals.push(local);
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
            let obstacle = Obstacle::UndefinedGlobal {
                name: name.clone(),
                is_system: *origin == Origin::System,
            };
            return refuse(used_at, obstacle);
        }
        if source.is_thread_local && !source.is_const {
            return unsupported(used_at, "a thread-local variable");
        }
        if is_argument_list(&source.ty) {
            return unsupported(used_at, "a `va_list` that is not a local variable");
        }
        let ty = self.plain_type(&source.ty, used_at)?;
        let item = self.items.item(&source.declaration);
        let id = self
            .items
            .add_global(item, Expr::zero(ty, used_at), source.is_const);
        self.globals[reference] = Some(id);
        if self.ast.roles.imported.contains(&reference) {
            self.items.program.globals[id.index()].item.crossing =
                Some(Crossing::Global(reference));
            return Ok(id);
        }
        self.enqueue(Work::Global(id, reference), &source.declaration);
        Ok(id)
    }

    fn enqueue(&mut self, work: Work, declaration: &'a Declaration) {
        let mut reached = Reached {
            name: &declaration.name,
            ..self.current
        };
        if let (Work::Function(..), Origin::User) = (&work, declaration.origin) {
            reached.function = reached.name;
        }
        let file = match declaration.origin {
            Origin::System => self.items.file,
            _ => declaration.name_span.file,
        };
        self.pending.push_back((work, reached, file));
    }

    /// Makes the first item of the worklist the one that is being lowered.
    pub fn next_work(&mut self) -> Option<Work> {
        let work;
        (work, self.current, self.items.file) = self.pending.pop_front()?;
        Some(work)
    }

    /// Takes a global off the worklist, if it is still there.
    pub fn take_out_of_turn(&mut self, id: GlobalId) -> Option<Work> {
        let is_wanted = |work: &Work| matches!(work, Work::Global(pending, _) if *pending == id);
        let position = self.pending.iter().position(|(work, ..)| is_wanted(work))?;
        self.pending.remove(position).map(|(work, ..)| work)
    }
}

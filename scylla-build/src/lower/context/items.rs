//! The program so far: adds items to it, each in the module of its file and with its comment.

use std::collections::BTreeMap;
use std::rc::Rc;

use crate::clang::ast::{Ast, Declaration, NameRef, Origin};
use crate::lower::comments::Comments;
use crate::minic::build::*;
use crate::minic::*;
use crate::source::{FileId, Sources, Span};

pub struct Items<'a> {
    pub program: Program,
    pub comments: Comments<'a>,
    /// The file of the item that is being lowered.
    pub(super) file: FileId,
    sources: &'a Sources,
    names: &'a [Declaration],
    modules: BTreeMap<FileId, ModuleId>,
    /// For each of the `names`.
    constants: Vec<Vec<ConstantId>>,
    strings: BTreeMap<Vec<u8>, StringId>,
    errno: Option<GlobalId>,
}

impl<'a> Items<'a> {
    pub(super) fn new(
        ast: &'a Ast,
        sources: &'a Sources,
        c_library: CLibrary,
        file: FileId,
    ) -> Self {
        Self {
            program: Program {
                machine: ast.machine,
                c_library,
                modules: Vec::new(),
                records: Vec::new(),
                constants: Vec::new(),
                globals: Vec::new(),
                functions: Vec::new(),
                strings: Vec::new(),
                aliases: Vec::new(),
                macros: Vec::new(),
                externals: Externals::default(),
                sees_heap_alignment: false,
                wording: Wording::default(),
            },
            comments: Comments::new(sources),
            file,
            sources,
            names: &ast.names,
            modules: BTreeMap::new(),
            constants: vec![Vec::new(); ast.names.len()],
            strings: BTreeMap::new(),
            errno: None,
        }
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
                    file: self.file,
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

    pub fn add_function(&mut self, function: Function) -> FunctionId {
        self.program.functions.push(function);
        FunctionId(self.program.functions.len() as u32 - 1)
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

    /// The global that stands for `errno` until `c_library::errno` replaces it.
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

    pub fn errno_if_used(&self) -> Option<GlobalId> {
        self.errno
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
        let item = self.item(&self.names[name]);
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
}

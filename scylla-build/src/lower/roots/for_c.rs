//! Lowers what only C uses of the Rust.

use crate::clang::ast::GlobalRef;
use crate::lower::context::{Context, Instance};
use crate::lower::refusal::User;
use crate::minic::*;

pub struct ForC {
    functions: Vec<FunctionId>,
    globals: Vec<GlobalId>,
    constants: Vec<(GlobalId, GlobalRef)>,
}

pub fn request(cx: &mut Context) -> ForC {
    let roles = &cx.ast.roles;
    let (mut functions, mut globals, mut constants) = (Vec::new(), Vec::new(), Vec::new());
    for &function in &roles.entered {
        let declaration = &cx.ast.functions[function].declaration;
        cx.start_from(declaration, User::C);
        match cx.function(Instance::of(function), declaration.name_span) {
            Ok(id) => functions.push(id),
            Err(refusal) => cx.report(*refusal),
        }
    }
    for &global in &roles.exported {
        if let Some(id) = request_global(cx, global) {
            cx.items.program.globals[id.index()].item.crossing = Some(Crossing::Global(global));
            globals.push(id);
        }
    }
    for &global in &roles.identified {
        constants.extend(request_global(cx, global).map(|id| (id, global)));
    }
    ForC {
        functions,
        globals,
        constants,
    }
}

fn request_global(cx: &mut Context, global: GlobalRef) -> Option<GlobalId> {
    let declaration = &cx.ast.globals[global].declaration;
    cx.start_from(declaration, User::C);
    let id = cx.global(global, declaration.name_span);
    id.map_err(|refusal| cx.report(*refusal)).ok()
}

impl ForC {
    /// Keeps these items, and their signatures, as the API's are kept.
    pub fn pin(self, program: &mut Program) {
        for id in self.functions {
            program.functions[id.index()].item.public = true;
        }
        for id in self.globals {
            program.globals[id.index()].item.public = true;
        }
        for (id, source) in self.constants {
            // The API keeps a constant of Rust's own, so that no signature depends on the cut.
            let global = &mut program.globals[id.index()];
            let public = global.item.public.then(|| Global {
                item: global.item.clone(),
                ty: global.ty.clone(),
                value: global.value.clone(),
                ..*global
            });
            (global.item.public, global.item.crossing) = (false, Some(Crossing::Global(source)));
            program.globals.extend(public);
        }
    }
}

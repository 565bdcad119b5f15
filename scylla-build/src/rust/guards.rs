//! The public functions that take a lock or are `unsafe`. Each is defined anew in `ffi`, and the
//! root exports that in place of the translated one, which callers then cannot name.

use std::collections::{BTreeMap, BTreeSet};

use super::generate::Library;
use super::names::unique;
use super::print;
use super::syntax::call;
use super::tree::*;
use crate::generated::GeneratedFile;
use crate::minic::Guard;
use crate::plan::Plan;

const API: &str = "\n#[path = \"ffi_api.rs\"]\npub(super) mod api;\n";
const LOCK: &str = "#[path = \"ffi_lock.rs\"]\nmod lock;\n";

/// Call it once the signatures are final.
pub fn interpose(library: &mut Library, plan: &Plan) -> Vec<GeneratedFile> {
    let mut files = Vec::new();
    if plan.program.externals.guards.is_empty() {
        return files;
    }
    let guards = &Library::guards(plan);
    library.glue.get_or_insert_default().push_str(API);
    let (mut imports, mut definitions) = (String::new(), String::new());
    for (module, file) in &library.modules {
        // A struct that shares a function's name is exported along with it.
        imports += &format!("pub use super::super::{module}::*;\n");
        for item in &file.items {
            if let ItemKind::Function(function) = &item.kind
                && let Some(guard) = guards.get(&function.name)
            {
                definitions += &definition(module, &item.docs, function, guard);
            }
        }
    }
    if definitions.contains("Box<") {
        imports += "extern crate alloc;\nuse self::alloc::boxed::Box;\n";
    }
    if guards.values().any(|it| it.locks) {
        library.glue.get_or_insert_default().push_str(LOCK);
        let text = include_str!("../support/ffi/lock.rs").into();
        files.push(GeneratedFile {
            name: "ffi_lock.rs".into(),
            text,
        });
    }
    export(&mut library.root, guards);
    let heading = "//! The public functions that need a lock, or a promise from their caller.\n\n\
                   #![allow(unused_imports)]\n\n";
    let text = heading.to_owned() + &imports + &definitions;
    files.push(GeneratedFile {
        name: "ffi_api.rs".into(),
        text,
    });
    files
}

fn export(root: &mut File, guards: &BTreeMap<String, &Guard>) {
    let mut moved = BTreeSet::new();
    let mut model = None;
    root.items.retain_mut(|item| {
        let ItemKind::Use { names, .. } = &mut item.kind else {
            return true;
        };
        let is_guarded = |it: &mut String| guards.contains_key(it.split(' ').next().unwrap_or(it));
        let count = moved.len();
        moved.extend(names.extract_if(.., is_guarded));
        let is_left = !names.is_empty();
        if moved.len() > count {
            model = Some(item.clone());
        }
        is_left
    });
    let names = moved.into_iter().collect();
    let kind = ItemKind::Use {
        path: "self::ffi::api".into(),
        names,
    };
    root.items.extend(model.map(|model| Item { kind, ..model }));
}

fn definition(module: &str, docs: &[String], function: &Function, guard: &Guard) -> String {
    let mut variables = function.variables.clone();
    variables.iter_mut().for_each(|it| it.mutable = false);
    let mut statements = Vec::new();
    if guard.locks {
        statements.push(Stmt::Let {
            variable: VarId(variables.len() as u32),
            annotated: false,
            value: Some(call("super::lock::lock", Vec::new())),
        });
        variables.push(Variable::new(
            &unique("_lock", |name| {
                function.variables.iter().any(|it| it.name == name)
            }),
            Ty::Tuple(Vec::new()),
        ));
    }
    let arguments = function.parameters.iter().map(|&it| Expr::Variable(it));
    let inner = call(
        &format!("super::super::{module}::{}", function.name),
        arguments.collect(),
    );
    let wrapper = Function {
        safety: Safety::Safe,
        name: function.name.clone(),
        lifetimes: function.lifetimes.clone(),
        parameters: function.parameters.clone(),
        result: function.result.clone(),
        variables,
        body: Block {
            statements,
            tail: Some(Box::new(inner)),
        },
    };
    let item = Item {
        docs: docs.to_vec(),
        attributes: Vec::new(),
        visibility: Visibility::Public,
        kind: ItemKind::Function(wrapper),
    };
    let text = print::print(&File {
        items: vec![item],
        ..File::default()
    });
    if guard.duties.is_empty() {
        return format!("\n{text}");
    }
    // The tree cannot say `unsafe`. Every line before the signature is a comment.
    let mut comment: String = text
        .split_inclusive('\n')
        .take_while(|it| it.starts_with("//"))
        .collect();
    let code = text[comment.len()..].replacen("pub fn", "pub unsafe fn", 1);
    comment += if comment.is_empty() {
        "/// # Safety\n"
    } else {
        "///\n/// # Safety\n"
    };
    for duty in &guard.duties {
        comment += &format!("///\n/// {duty}\n");
    }
    format!("\n{comment}{code}")
}

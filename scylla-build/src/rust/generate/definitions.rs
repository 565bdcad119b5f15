//! Tells the command where each function of a plan is in the output.

use super::naming::{self, Names};
use crate::minic::FunctionId;
use crate::plan::{Plan, VariantId};

#[derive(Clone)]
pub struct Definition {
    pub function: FunctionId,
    /// `None` for a public wrapper.
    pub variant: Option<VariantId>,
    pub file: String,
    pub name: String,
    /// Its name at the library's root, if it is public.
    pub exported: Option<String>,
}

/// Public ones come first.
pub fn definitions(plan: &Plan) -> Vec<Definition> {
    let used = plan.used_variants();
    let names = Names::new(plan, &used);
    let definition = |function, variant, name: &String| Definition {
        function,
        variant,
        file: format!(
            "{}.rs",
            names.modules[plan.program.function(function).item.module.index()]
        ),
        name: name.clone(),
        exported: (names.entries.get(&function) == Some(name))
            .then(|| naming::name_in_root(name).into()),
    };
    let wrappers = plan.entries.iter().filter(|it| !it.is_direct());
    let wrappers = wrappers.map(|it| definition(it.function, None, &names.entries[&it.function]));
    let variants = (used.iter()).map(|id| {
        definition(
            plan.variant(*id).key.function,
            Some(*id),
            &names.variants[id],
        )
    });
    let mut definitions: Vec<_> = wrappers.chain(variants).collect();
    definitions.sort_by_key(|it| it.exported.is_none());
    definitions
}

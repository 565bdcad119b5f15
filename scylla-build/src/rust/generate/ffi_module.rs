//! The text of `ffi.rs`, the only module with `unsafe`. The Rust tree cannot express any.

use std::collections::{BTreeMap, BTreeSet};

use super::Library;
use super::literals::number_name;
use super::naming::Names;
use crate::minic as c;
use crate::minic::constant_value;
use crate::minic::{
    Crossing, Entrance, ExprKind, External, ExternalKind, Guard, Need, SharedGlobal, Type,
};
use crate::plan::{Plan, Shim, Value, VariantId};
use crate::rust::names::identifier;
use crate::rust::syntax::flavoured;

fn passed_as(ty: &Type) -> &'static str {
    if ty.is_pointer() {
        "*mut u8"
    } else {
        number_name(ty)
    }
}

fn returning(ty: &Type) -> String {
    match ty {
        Type::Void => String::new(),
        ty => format!(" -> {}", passed_as(ty)),
    }
}

/// The statements that panic unless a pointer has what C needs of it.
fn checks(external: &External, at: usize) -> String {
    let argument = &external.arguments[at];
    let needs = argument.access.as_ref().map_or(&[][..], |it| &it.needs);
    let (name, may_be_null) = (&argument.name, !needs.contains(&Need::Presence));
    let check = |need: &Need| {
        let bytes = match *need {
            Need::Presence => return None,
            Need::Terminator => format!("unsafe {{ argument{at}.text_size() }}"),
            Need::Bytes(bytes) => bytes.to_string(),
            Need::Counted {
                position,
                ignores_negative,
                each,
                more,
                least,
            } => {
                let count = match ignores_negative {
                    true => format!("argument{position}.max(0)"),
                    false => format!("argument{position}"),
                };
                let count = converted(count, &external.arguments[position].ty, &Type::USIZE);
                match (each, more, least) {
                    (1, 0, 0) => count,
                    _ => format!("raw::bytes({count}, {each}, {more}, {least})"),
                }
            }
        };
        Some(format!(
            "    argument{at}.check({bytes}, {may_be_null}, {name:?});\n"
        ))
    };
    needs.iter().filter_map(check).collect()
}

fn thunk(prefix: &str, name: &str, external: &External) -> String {
    let (mut safe, mut declared, mut arguments) = (Vec::new(), Vec::new(), Vec::new());
    for (at, c::Argument { ty, .. }) in external.arguments.iter().enumerate() {
        let (safe_ty, conversion) = match ty.is_pointer() {
            true => ("Raw", ".pointer()"),
            false => (passed_as(ty), ""),
        };
        safe.push(format!("argument{at}: {safe_ty}"));
        declared.push(format!("argument{at}: {}", passed_as(ty)));
        arguments.push(format!("argument{at}{conversion}"));
    }
    let [safe, declared, arguments] = [safe, declared, arguments].map(|it| it.join(", "));
    let result = returning(&external.result);
    let checks: String = (0..external.arguments.len())
        .map(|at| checks(external, at))
        .collect();
    format!(
        "
#[inline]
pub(super) fn {name}({safe}){result} {{
    unsafe extern \"C\" {{
        fn {prefix}{name}({declared}){result};
    }}
{checks}    unsafe {{ {prefix}{name}({arguments}) }}
}}
"
    )
}

impl Library {
    /// By the name that each public function has in Rust.
    pub fn guards<'a>(plan: &'a Plan) -> BTreeMap<String, &'a Guard> {
        let guard = |(id, name)| {
            let guards = &plan.program.externals.guards;
            Some((name, guards.get(&plan.program.function(id).item.name)?))
        };
        let entries = Names::new(plan, &BTreeSet::new()).entries;
        entries.into_iter().filter_map(guard).collect()
    }
}

/// `None` if the library has nothing to do with C.
pub fn ffi_module(plan: &Plan, names: &Names) -> Option<String> {
    let program = plan.program;
    Writer {
        plan,
        program,
        names,
    }
    .text()
}

struct Writer<'a> {
    plan: &'a Plan<'a>,
    program: &'a c::Program,
    names: &'a Names,
}

impl Writer<'_> {
    fn text(&self) -> Option<String> {
        let externals = &self.program.externals;
        let prefix = externals.prefix.as_deref()?;
        let mut text = String::new();
        for external in &externals.operations {
            if let ExternalKind::Opaque(_, name) = &external.kind {
                text += &thunk(prefix, name, external);
            }
        }
        for global in &externals.globals {
            text += &self.shared_global(global);
        }
        for shim in &self.plan.shims {
            let entrance = &externals.entrances[shim.entrance];
            let function = self
                .program
                .function(self.plan.variant(shim.counted).key.function);
            let writer = ShimWriter {
                generator: self,
                shim,
                entrance,
                function,
            };
            text += &writer.definitions();
        }
        Some(text)
    }

    fn shared_global(&self, shared: &SharedGlobal) -> String {
        let SharedGlobal { global, symbol, .. } = shared;
        let crossing = Some(Crossing::Global(*global));
        let definition = self
            .program
            .globals
            .iter()
            .find(|it| it.item.crossing == crossing);
        let body = match definition.filter(|_| shared.is_defined_in_rust) {
            None => format!(
                "unsafe extern \"C\" {{\n        fn {symbol}() -> *mut u8;\n    }}\n    unsafe {{ {symbol}() }}"
            ),
            Some(definition) => {
                let element = definition.ty.innermost();
                let count = self.program.size_of(&definition.ty) / self.program.size_of(element);
                let parts = match &definition.value.kind {
                    ExprKind::Aggregate(parts) => &parts[..],
                    _ => std::slice::from_ref(&definition.value),
                };
                let value = |part| match constant_value(self.program, part).unwrap_or(0) {
                    value if *element == Type::Int(c::IntType::U128) => (value as u128).to_string(),
                    value => value.to_string(),
                };
                let values: Vec<_> = parts.iter().map(value).collect();
                let (element, values) = (number_name(element), values.join(", "));
                format!(
                    "#[unsafe(export_name = {symbol:?})]\n    \
                     static mut TABLE: raw::Table<{element}, {count}> = raw::table(&[{values}], 0);\n    \
                     (&raw mut TABLE).cast()"
                )
            }
        };
        format!("\npub(super) fn global_{global}() -> *mut u8 {{\n    {body}\n}}\n")
    }

    fn path_of(&self, id: VariantId) -> String {
        let module = self
            .program
            .function(self.plan.variant(id).key.function)
            .item
            .module;
        format!(
            "super::{}::{}",
            self.names.modules[module.index()],
            self.names.variants[&id]
        )
    }
}

/// Writes the `extern "C"` functions by which C enters one Rust function.
struct ShimWriter<'a> {
    generator: &'a Writer<'a>,
    shim: &'a Shim,
    entrance: &'a Entrance,
    function: &'a c::Function,
}

impl ShimWriter<'_> {
    /// A panic cannot leave an `extern "C"` function: it aborts.
    fn definitions(&self) -> String {
        let (mut declared, mut pointers) = (Vec::new(), Vec::new());
        for (at, ty) in self.entrance.parameters.iter().enumerate() {
            declared.push(format!("argument{at}: {}", passed_as(ty)));
            pointers.extend(ty.is_pointer().then_some(at));
        }
        let name = format!(
            "enter_{}_{}",
            identifier(&self.function.item.name),
            self.shim.entrance
        );
        let (declared, result) = (declared.join(", "), returning(&self.entrance.result));
        let body = self.body(&pointers);
        let mut text = String::new();
        for (index, symbol) in self.entrance.symbols.iter().enumerate() {
            text += &format!(
                "\n#[unsafe(export_name = {symbol:?})]\n\
                 unsafe extern \"C\" fn {name}_{index}({declared}){result} {{\n{body}}}\n"
            );
        }
        text
    }

    /// `pointers` are the positions of the parameters that are.
    fn body(&self, pointers: &[usize]) -> String {
        let as_counted =
            |at| format!("super::counted::from_untyped(memory::find(argument{at} as usize))");
        let mut body = String::new();
        if !pointers.is_empty() {
            let loans = if self.shim.sliced.is_some() {
                "loans"
            } else {
                "_loans"
            };
            body += &format!("    let {loans} = memory::Loans::begin();\n");
            body += &format!("    {};\n", self.call(self.shim.measure, &as_counted));
        }
        if let Some(sliced) = self.shim.sliced {
            body += &self.with_slices(sliced, pointers);
        }
        body + &format!(
            "    {}\n",
            self.result(self.call(self.shim.counted, &as_counted))
        )
    }

    /// Returns through the variant that takes slices, if the arguments are apart.
    fn with_slices(&self, id: VariantId, pointers: &[usize]) -> String {
        let variant = self.generator.plan.variant(id);
        let is_written = |root| variant.summary.written.contains(&root);
        let mut wanted = Vec::new();
        for (root, at) in pointers.iter().enumerate() {
            let element = number_name(variant.key.root(root).start().ty());
            wanted.push(format!(
                "(argument{at}, size_of::<{element}>(), {})",
                is_written(root)
            ));
        }
        let as_slice = |at| {
            let root = pointers.partition_point(|&it| it < at);
            let from = flavoured("core::slice::from_raw_parts", is_written(root));
            format!("unsafe {{ {from}(argument{at}.cast(), lengths[{root}]) }}")
        };
        format!(
            "    if let Some(lengths) = loans.apart([{}]) {{\n        return {};\n    }}\n",
            wanted.join(", "),
            self.result(self.call(id, &as_slice))
        )
    }

    fn call(&self, id: VariantId, pointer: &dyn Fn(usize) -> String) -> String {
        let mut arguments = Vec::new();
        for (at, ty) in self.entrance.parameters.iter().enumerate() {
            arguments.push(match ty.is_pointer() {
                true => pointer(at),
                false => converted(format!("argument{at}"), ty, &self.function.locals[at].ty),
            });
        }
        format!("{}({})", self.generator.path_of(id), arguments.join(", "))
    }

    fn result(&self, call: String) -> String {
        if !self.function.result.is_pointer() {
            return converted(call, &self.function.result, &self.entrance.result);
        }
        match &self.generator.plan.variant(self.shim.counted).summary.exit {
            Some(exit) if exit.result == Value::Counted => format!("{call}.address() as *mut u8"),
            _ => format!("{{ {call}; core::ptr::null_mut() }}"),
        }
    }
}

fn converted(value: String, from: &Type, to: &Type) -> String {
    match from == to {
        true => value,
        false => format!("{value} as {}", number_name(to)),
    }
}

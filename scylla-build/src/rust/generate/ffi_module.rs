//! The text of `ffi.rs`, the only module with `unsafe`. The Rust tree cannot express any.

use super::types::number_name;
use super::*;
use crate::minic::{Crossing, Entrance, ExprKind, External, ExternalKind, SharedGlobal, Type};
use crate::plan::{Shim, Value};
use crate::refine::constant_value;
use crate::rust::names::identifier;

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

fn list(items: impl Iterator<Item = String>) -> String {
    items.collect::<Vec<_>>().join(", ")
}

fn thunk(prefix: &str, name: &str, external: &External) -> String {
    let each = |write: &dyn Fn(String, &Type) -> String| {
        let arguments = external.arguments.iter().enumerate();
        list(arguments.map(|(index, it)| write(format!("argument{index}"), &it.ty)))
    };
    let safe = each(&|name, ty| {
        format!(
            "{name}: {}",
            if ty.is_pointer() {
                "Raw"
            } else {
                passed_as(ty)
            }
        )
    });
    let declared = each(&|name, ty| format!("{name}: {}", passed_as(ty)));
    let arguments = each(&|name, ty| {
        if ty.is_pointer() {
            name + ".pointer()"
        } else {
            name
        }
    });
    let result = returning(&external.result);
    format!(
        "
#[inline]
pub(super) fn {name}({safe}){result} {{
    unsafe extern \"C\" {{
        fn {prefix}{name}({declared}){result};
    }}
    unsafe {{ {prefix}{name}({arguments}) }}
}}
"
    )
}

impl Generator<'_> {
    /// `None` if the library has nothing to do with C.
    pub fn ffi_module(&self) -> Option<String> {
        let externals = &self.program.externals;
        let prefix = externals.prefix.as_deref()?;
        let mut text = String::new();
        for external in &externals.operations {
            if let ExternalKind::Opaque(_, name) = &external.kind {
                text += &thunk(prefix, name, external);
            }
        }
        text.extend(externals.globals.iter().map(|it| self.shared_global(it)));
        for shim in &self.plan.shims {
            let entrance = &externals.entrances[shim.entrance];
            for (index, symbol) in entrance.symbols.iter().enumerate() {
                text += &self.shim(shim, entrance, index, symbol);
            }
        }
        Some(text)
    }

    /// Defines a global that both sides use, and says whether this is one.
    pub fn foreign_image(&mut self, id: c::GlobalId) -> bool {
        let global = self.program.global(id);
        let Some(Crossing::Global(source)) = global.item.crossing else {
            return false;
        };
        let size = usize_literal(self.program.size_of(&global.ty));
        let kind = ItemKind::Static {
            name: self.names.globals[id.index()].clone(),
            ty: named("memory::Static"),
            value: call(
                "memory::Static::foreign",
                vec![path(format!("ffi::global_{source}")), size],
            ),
        };
        self.define(&global.item, item(Visibility::Crate, kind));
        true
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
                let (element, values) = (number_name(element), list(parts.iter().map(value)));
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

    /// A panic cannot leave an `extern "C"` function: it aborts.
    fn shim(&self, shim: &Shim, entrance: &Entrance, index: usize, symbol: &str) -> String {
        let counted = self.plan.variant(shim.counted);
        let function = self.program.function(counted.key.function);
        let parameters = || {
            entrance
                .parameters
                .iter()
                .zip(function.parameters())
                .enumerate()
        };
        let declared =
            list(parameters().map(|(at, (ty, _))| format!("argument{at}: {}", passed_as(ty))));
        let converted = |value: String, from: &Type, to: &Type| match from == to {
            true => value,
            false => format!("{value} as {}", number_name(to)),
        };
        let call = |id, pointer: &dyn Fn(usize) -> String| {
            let arguments = parameters().map(|(at, (ty, local))| match ty.is_pointer() {
                true => pointer(at),
                false => converted(format!("argument{at}"), ty, &local.ty),
            });
            format!("{}({})", self.path_of(id), list(arguments))
        };
        let result = |call: String| match counted.summary.exit.as_ref().map(|exit| &exit.result) {
            _ if !function.result.is_pointer() => {
                converted(call, &function.result, &entrance.result)
            }
            Some(Value::Dynamic) => format!("{call}.address() as *mut u8"),
            _ => format!("{{ {call}; core::ptr::null_mut() }}"),
        };
        let as_counted =
            |at| format!("super::counted::from_untyped(memory::find(argument{at} as usize))");
        let pointers: Vec<_> = parameters()
            .filter(|(_, (ty, _))| ty.is_pointer())
            .map(|(at, _)| at)
            .collect();
        let mut body = String::new();
        if !pointers.is_empty() {
            let loans = if shim.sliced.is_some() {
                "loans"
            } else {
                "_loans"
            };
            body += &format!("    let {loans} = memory::Loans::begin();\n");
            body += &format!("    {};\n", call(shim.measure, &as_counted));
        }
        if let Some(sliced) = shim.sliced {
            let variant = self.plan.variant(sliced);
            let root = |at| pointers.iter().take_while(|&&it| it != at).count();
            let is_written = |at| variant.summary.written.contains(&root(at));
            let wanted = list(pointers.iter().map(|&at| {
                let element = number_name(variant.key.root(root(at)).start().ty());
                format!("(argument{at}, size_of::<{element}>(), {})", is_written(at))
            }));
            let as_slice = |at| {
                let from = flavoured("core::slice::from_raw_parts", is_written(at));
                format!(
                    "unsafe {{ {from}(argument{at}.cast(), lengths[{}]) }}",
                    root(at)
                )
            };
            body += &format!(
                "    if let Some(lengths) = loans.apart([{wanted}]) {{\n        return {};\n    }}\n",
                result(call(sliced, &as_slice))
            );
        }
        format!(
            "\n#[unsafe(export_name = {symbol:?})]\nunsafe extern \"C\" fn enter_{}_{}_{index}({declared}){} {{\n{body}    {}\n}}\n",
            identifier(&function.item.name).trim_start_matches("r#"),
            shim.entrance,
            returning(&entrance.result),
            result(call(shim.counted, &as_counted)),
        )
    }
}

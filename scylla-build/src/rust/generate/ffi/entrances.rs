//! The `extern "C"` functions by which C calls Rust. A panic cannot leave one: it aborts.

use super::{argument, converted, parameters, passed_as, returned_as};
use crate::minic::{self as c, Entrance};
use crate::plan::{EntranceVariants, Plan, Value, VariantId};
use crate::rust::generate::heap::{self, CallFromC};
use crate::rust::generate::literals::number_name;
use crate::rust::generate::naming::Names;
use crate::rust::names::identifier;
use crate::rust::syntax::*;

/// One for each symbol that C knows the function by.
pub fn definitions(plan: &Plan, names: &Names, variants: &EntranceVariants) -> Vec<Item> {
    let entrance = &plan.program.externals.entrances[variants.entrance];
    let callee = (plan.program).function(plan.variant(variants.in_heap).key.function);
    let is_pointer = |at: &usize| entrance.parameters[*at].is_pointer();
    let writer = Writer {
        plan,
        names,
        variants,
        entrance,
        callee,
        pointers: (0..entrance.parameters.len()).filter(is_pointer).collect(),
    };
    let name = format!(
        "enter_{}_{}",
        identifier(&callee.item.name),
        variants.entrance
    );
    let define = |(index, symbol): (usize, &String)| {
        let function = writer.function(&format!("{name}_{index}"));
        item(Visibility::Private, ItemKind::Function(function)).with(export_name(symbol))
    };
    entrance.symbols.iter().enumerate().map(define).collect()
}

struct Writer<'a> {
    plan: &'a Plan<'a>,
    names: &'a Names,
    variants: &'a EntranceVariants,
    entrance: &'a Entrance,
    callee: &'a c::Function,
    /// The positions of the parameters that are pointers.
    pointers: Vec<usize>,
}

impl Writer<'_> {
    fn function(&self, name: &str) -> Function {
        let parameters = parameters(self.entrance.parameters.iter().map(passed_as));
        let result = returned_as(&self.entrance.result);
        let mut function = function(name, parameters, result, Block::default());
        function.safety = Safety::CalledByC;
        function.body.statements.push(heap::heap_for_call());

        if !self.pointers.is_empty() {
            let is_read = self.variants.sliced.is_some();
            let lent = CallFromC::begin(&mut function, if is_read { "loans" } else { "_loans" });
            let measure = self.call(self.variants.measure, &as_heap_pointer);
            function.body.statements.push(Stmt::Expr(measure));
            if let Some(sliced) = self.variants.sliced {
                let count = self.pointers.len() as u64;
                let lengths = function.add_local("lengths", array_of(named("usize"), count));
                let shortcut = self.return_if_apart(sliced, &lent, lengths);
                function.body.statements.push(shortcut);
            }
        }
        let result = self.result(self.call(self.variants.in_heap, &as_heap_pointer));
        function.body.tail = Some(Box::new(result));
        function
    }

    /// Returns through the variant that takes slices, if the arguments are apart.
    fn return_if_apart(&self, id: VariantId, lent: &CallFromC, lengths: VarId) -> Stmt {
        let variant = self.plan.variant(id);
        let is_written = |root| variant.summary.written.contains(&root);
        let wanted = |(root, &at)| {
            let element = named(number_name(variant.key.root(root).start().ty()));
            let size = call("size_of", Vec::new()).with_types(vec![element]);
            Expr::Tuple(vec![argument(at), size, Expr::Bool(is_written(root))])
        };
        let wanted = self.pointers.iter().enumerate().map(wanted).collect();
        let as_slice = |at| {
            let root = self.pointers.partition_point(|&it| it < at);
            let start = method(argument(at), "cast", Vec::new());
            let length = index(Expr::Variable(lengths), number(root as u128));
            let from = flavoured("core::slice::from_raw_parts", is_written(root));
            unsafely(call(&from, vec![start, length]))
        };
        let are_apart = Expr::Let(
            Box::new(some(Expr::Binding(lengths))),
            Box::new(lent.lengths_if_apart(wanted)),
        );
        let result = self.result(self.call(id, &as_slice));
        let leave = Stmt::Expr(Expr::Return(Some(Box::new(result))));
        Stmt::Expr(Expr::If(Box::new(are_apart), block_of(vec![leave]), None))
    }

    /// `pointer` gives the argument for the pointer at a position.
    fn call(&self, id: VariantId, pointer: &dyn Fn(usize) -> Expr) -> Expr {
        let mut arguments = Vec::new();
        for (at, ty) in self.entrance.parameters.iter().enumerate() {
            arguments.push(match ty.is_pointer() {
                true => pointer(at),
                false => converted(argument(at), ty, &self.callee.locals[at].ty),
            });
        }
        let function = (self.plan.program).function(self.plan.variant(id).key.function);
        let module = &self.names.modules[function.item.module.index()];
        let name = &self.names.variants[&id];
        call(&format!("super::{module}::{name}"), arguments)
    }

    fn result(&self, value: Expr) -> Expr {
        if !self.callee.result.is_pointer() {
            return converted(value, &self.callee.result, &self.entrance.result);
        }
        match &self.plan.variant(self.variants.in_heap).summary.exit {
            Some(exit) if exit.result == Value::InHeap => {
                let address = heap::Pointer::from_value(value).address();
                Expr::Cast(Box::new(address), byte_pointer())
            }
            _ => {
                let null = call("core::ptr::null_mut", Vec::new());
                Expr::Block(None, valued(vec![Stmt::Expr(value)], null))
            }
        }
    }
}

fn as_heap_pointer(position: usize) -> Expr {
    heap::pointer_from_c(cast(argument(position), "usize"))
}

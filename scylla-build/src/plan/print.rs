//! Prints a plan, for reading and for tests. `$0` is a variant's first root, `[]` any element of an
//! array, and `.*` the contents of a `Box`.

use std::fmt::{self, Display, Formatter};

use super::{
    CallPlan, Cause, Displacement, Entry, Form, Loan, Location, Object, Plan, Returning, Shape,
    Step, Target, Value, Variant, VariantId,
};
use crate::analysis::FieldId;
use crate::minic::*;

impl Display for Plan<'_> {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        let names = Names(self.program);
        for record in self.program.record_ids() {
            let name = &self.program.record(record).item.name;
            if let Some(cause) = self.forms.resident(record) {
                writeln!(out, "struct {name}: resident{}", because(Some(cause)))?;
            }
            let fields = FieldId::all(self.program, record);
            for field in fields.filter(|it| it.of(self.program).ty.innermost().is_pointer()) {
                let (form, cause) = (self.forms.field(field), self.forms.field_cause(field));
                let field = &field.of(self.program).name;
                writeln!(
                    out,
                    "field {name}.{field}: {}{}",
                    names.form(&form),
                    because(cause)
                )?;
            }
        }
        let strings = (0..self.program.strings.len() as u32).map(|it| Object::String(StringId(it)));
        for object in self.program.global_ids().map(Object::Global).chain(strings) {
            if let Some(cause) = self.forms.static_cause(object) {
                writeln!(
                    out,
                    "static {}: heap{}",
                    names.fixed(object),
                    because(Some(cause))
                )?;
            }
        }
        for entry in &self.entries {
            self.print_entry(out, entry)?;
        }
        let used = self.used_variants();
        for (id, variant) in (0..).map(VariantId).zip(&self.variants) {
            let printer = Printer {
                plan: self,
                names,
                variant,
                function: self.program.function(variant.key.function),
            };
            match used.contains(&id) {
                true => printer.print(out, id)?,
                false => printer.print_tried(out, id)?,
            }
        }
        Ok(())
    }
}

fn because(cause: Option<Cause>) -> String {
    cause.map_or(String::new(), |it| format!(" <- {:?}", it.reason))
}

impl Plan<'_> {
    fn name(&self, id: VariantId) -> String {
        let function = self.program.function(self.variant(id).key.function);
        format!("{}#{}", function.item.name, id.0)
    }

    fn print_entry(&self, out: &mut Formatter, entry: &Entry) -> fmt::Result {
        let (names, function) = (Names(self.program), self.program.function(entry.function));
        writeln!(out, "public {}", self.name(entry.variant))?;
        for (declared, parameter) in function.parameters().iter().zip(&entry.parameters) {
            if let Some(it) = parameter {
                let (shape, why) = (names.shape(&it.root.shape), because(it.copied));
                writeln!(out, "  {}: {:?} {shape}{why}", declared.name, it.passing)?;
            }
        }
        let (how, shape) = match &entry.returning {
            Returning::Directly => return Ok(()),
            Returning::Handle { .. } => return writeln!(out, "  result: Handle"),
            Returning::Borrowed(shape) => ("Borrowed", shape),
            Returning::Constant(shape) => ("Constant", shape),
            Returning::Adopted(shape) => ("Adopted", shape),
            Returning::Copied(shape) => ("Copied", shape),
        };
        writeln!(out, "  result: {how} {}", names.shape(shape))
    }
}

#[derive(Clone, Copy)]
struct Names<'a>(&'a Program);

impl Names<'_> {
    fn shape(self, shape: &Shape) -> String {
        let ty = match &shape.ty {
            Type::Array(element, 0) => format!("[{}]", self.0.show_type(element)),
            ty => self.0.show_type(ty),
        };
        ty + if shape.optional { "?" } else { "" }
    }

    fn form(self, form: &Form) -> String {
        match form {
            Form::Offset => "offset".into(),
            Form::Choice => "choice".into(),
            Form::InHeap => "heap".into(),
            Form::Owner(shape) => format!("box {}", self.shape(shape)),
            Form::Owners(shapes) => format!(
                "boxes ({})",
                list(shapes.iter().map(|it| self.shape(it)), ", ")
            ),
        }
    }

    fn fixed(self, object: Object) -> String {
        match object {
            Object::Global(id) => self.0.global(id).item.name.clone(),
            Object::String(id) => format!("\"{}\"", self.0.strings[id.index()].escape_ascii()),
            _ => unreachable!("the others belong to a variant"),
        }
    }
}

fn list(items: impl Iterator<Item = String>, separator: &str) -> String {
    Vec::from_iter(items).join(separator)
}

struct Printer<'a> {
    plan: &'a Plan<'a>,
    names: Names<'a>,
    variant: &'a Variant,
    function: &'a Function,
}

impl Printer<'_> {
    fn print(&self, out: &mut Formatter, id: VariantId) -> fmt::Result {
        let Variant { key, summary, .. } = self.variant;
        let roots = key.roots.iter().enumerate().map(|(index, root)| {
            let how = match root.given {
                true => "box ",
                false if summary.written.contains(&index) => "&mut ",
                false => "&",
            };
            format!("${index}: {how}{}", self.names.shape(&root.shape))
        });
        writeln!(out, "variant {}({})", self.plan.name(id), list(roots, ", "))?;
        for (parameter, argument) in self.function.parameters().iter().zip(&key.arguments) {
            if let Some(value) = argument {
                writeln!(out, "  takes {} = {}", parameter.name, self.value(value))?;
            }
        }
        for (slot, value) in &key.slots.0 {
            writeln!(
                out,
                "  takes {} = {}",
                self.location(slot),
                self.value(value)
            )?;
        }
        self.print_forms(out)?;
        for line in self.body() {
            writeln!(out, "  {line}")?;
        }
        let Some(exit) = &summary.exit else {
            return writeln!(out, "  never returns");
        };
        for (slot, value) in &exit.slots.0 {
            writeln!(
                out,
                "  leaves {} = {}",
                self.location(slot),
                self.value(value)
            )?;
        }
        if self.function.result.is_pointer() {
            writeln!(out, "  returns {}", self.value(&exit.result))?;
        }
        Ok(())
    }

    /// One that nothing calls in the end shows why its callers chose another.
    fn print_tried(&self, out: &mut Formatter, id: VariantId) -> fmt::Result {
        let Variant {
            locals, summary, ..
        } = self.variant;
        if summary.demands.is_empty() && locals.in_heap.is_empty() {
            return Ok(());
        }
        writeln!(out, "tried {}", self.plan.name(id))?;
        for (&(root, demand), &cause) in &summary.demands {
            writeln!(out, "  demands ${root} {demand:?}{}", because(Some(cause)))?;
        }
        self.print_forms(out)
    }

    fn print_forms(&self, out: &mut Formatter) -> fmt::Result {
        let locals = &self.variant.locals;
        for (&local, form) in locals.slots.iter() {
            let (name, cause) = (&self.function.local(local).name, locals.causes.get(&local));
            writeln!(
                out,
                "  variable {name}: {}{}",
                self.names.form(form),
                because(cause.copied())
            )?;
        }
        for (&object, &cause) in &locals.in_heap {
            writeln!(
                out,
                "  memory {}: heap{}",
                self.object(object),
                because(Some(cause))
            )?;
        }
        Ok(())
    }

    /// The calls, and the assignments of pointers to variables.
    fn body(&self) -> Vec<String> {
        let (facts, mut lines) = (&self.variant.facts, Vec::new());
        walk_statements(&self.function.body, &mut |stmt| {
            stmt.expressions(&mut |expr| {
                expr.walk(&mut |it| lines.extend(facts.calls.get(it).map(|call| self.call(call))))
            });
            if let Some((local, value)) = local_assignment(stmt)
                && let Some(value) = facts.values.get(value)
            {
                let name = &self.function.local(local).name;
                lines.push(format!("{name} = {}", self.value(value)));
            }
        });
        lines
    }

    fn call(&self, call: &CallPlan) -> String {
        let loans = call.loans.iter().map(|loan| match loan {
            Loan::Whole(memory) => format!("all of {}", self.location(memory)),
            Loan::Given(memory) => format!("gift of {}", self.location(memory)),
            Loan::One(argument) => format!("the one at argument {argument}"),
            Loan::Alone(argument) => format!("a slice of the one at argument {argument}"),
            Loan::Rest(argument) => format!("the rest from argument {argument}"),
        });
        let splits = call
            .splits
            .iter()
            .map(|it| format!(", split as {:?}", it.pieces));
        format!(
            "calls {}({}){}",
            self.plan.name(call.variant),
            list(loans, ", "),
            list(splits, "")
        )
    }

    fn value(&self, value: &Value) -> String {
        match value {
            Value::Null => "null".into(),
            Value::InHeap => "heap".into(),
            Value::Lost => "lost".into(),
            Value::At(target) => self.target(target),
            Value::Either(cases) => {
                format!("({})", list(cases.values().map(|it| self.value(it)), " | "))
            }
        }
    }

    fn target(&self, target: &Target) -> String {
        let offset = match target.displacement {
            _ if target.location.levels() == 0 => String::new(),
            Displacement::Exactly(at) => format!(" at {at}"),
            Displacement::Forward => " at 0..".into(),
            Displacement::Any => " at any".into(),
        };
        let null = if target.may_be_null() { " or null" } else { "" };
        format!("&{}{offset}{null}", self.location(&target.location))
    }

    fn location(&self, location: &Location) -> String {
        let parent = location
            .parent()
            .map_or(String::new(), |it| self.location(it));
        match location.step() {
            Step::Object(object) => self.object(object),
            Step::Field(field) => format!("{parent}.{}", field.of(self.plan.program).name),
            Step::Element(_) => format!("{parent}[]"),
            Step::View(_) => format!(
                "{parent} as {}[]",
                self.plan.program.show_type(location.ty())
            ),
            Step::Owned => format!("{parent}.*"),
        }
    }

    fn object(&self, object: Object) -> String {
        match object {
            Object::Local(id) => self.function.local(id).name.clone(),
            Object::Block(id) => format!("new({})", self.function.local(id).name),
            Object::Root(index) => format!("${index}"),
            Object::Argument(index) => format!("argument({index})"),
            Object::Result => "result".into(),
            Object::Global(_) | Object::String(_) => self.names.fixed(object),
        }
    }
}

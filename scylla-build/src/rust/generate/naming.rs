//! Gives every item a name that is unique in the whole library, so that any module can import it.

use std::collections::{BTreeMap, BTreeSet};

use super::heap;
use crate::analysis::FieldId;
use crate::minic::{self as c, Program};
use crate::plan::{self, Key, Object, Plan, TypedCopies, Value, VariantId};
use crate::rust::names::{identifier, unique};
use crate::rust::support;

/// Types and modules that generated code names without a path.
const RESERVED_TYPES: &[&str] = &[
    "Box",
    "Clone",
    "Copy",
    "Debug",
    "Default",
    "Eq",
    "FnMut",
    "FnOnce",
    "Hash",
    "Option",
    "Ord",
    "PartialEq",
    "Send",
    "alloc",
    "bool",
    "bytemuck",
    "core",
    "f32",
    "f64",
    "i128",
    "i16",
    "i32",
    "i64",
    "i8",
    "isize",
    "std",
    "u128",
    "u16",
    "u32",
    "u64",
    "u8",
    "usize",
    "vec",
];
const RESERVED_VALUES: &[&str] = &["NULL", "None", "Some", "drop", heap::HEAP, heap::EACH_POOL];

/// The root exports an item under its C name even where modules need that name for themselves.
pub fn name_in_root(name: &str) -> &str {
    let is_free_in_root = |wanted: &&str| {
        RESERVED_VALUES.contains(wanted)
            || heap::TYPE_NAMES.contains(wanted)
            || RESERVED_TYPES.contains(wanted) && wanted.starts_with(char::is_uppercase)
    };
    name.strip_suffix("_2")
        .filter(is_free_in_root)
        .unwrap_or(name)
}

#[derive(Default)]
pub struct Names {
    pub modules: Vec<String>,
    pub records: Vec<String>,
    pub aliases: Vec<String>,
    pub constants: Vec<String>,
    pub globals: Vec<String>,
    /// Of demoted constants. A public one takes the C's name.
    pub typed_copies: BTreeMap<c::GlobalId, String>,
    /// Into the public constants that are wrapped for their alignment. These take the C's names.
    pub aligned_references: BTreeMap<c::GlobalId, String>,
    pub entries: BTreeMap<c::FunctionId, String>,
    pub variants: BTreeMap<VariantId, String>,
    /// The public forms of the records that borrow, which take their C names.
    pub views: BTreeMap<c::RecordId, String>,
    /// These take their struct's C name too, unless a caller also holds that by value.
    pub handles: BTreeMap<c::RecordId, String>,
    /// Of the functions that call closures, by operation.
    pub adapters: BTreeMap<usize, String>,
    /// The function that tells which kind of state a context has.
    pub kinds: BTreeMap<c::RecordId, String>,
    pub enum_variants: Vec<Vec<String>>,
    fields: Vec<Vec<String>>,
    field_constants: Vec<Vec<String>>,
    taken: Namespaces,
}

/// The names that are in use.
#[derive(Clone, Default)]
pub struct Namespaces {
    pub values: Namespace,
    pub types: Namespace,
}

#[derive(Clone, Default)]
pub struct Namespace(BTreeSet<String>);

impl Namespace {
    pub fn reserve(&mut self, names: &[&str]) {
        for &name in names {
            self.0.insert(name.into());
        }
    }

    pub fn claim(&mut self, wanted: &str) -> String {
        let name = unique(&identifier(wanted), |name| self.0.contains(name));
        self.0.insert(name.clone());
        name
    }

    /// Fills in the names of the items that are public, or of those that are not.
    fn claim_items(
        &mut self,
        names: &mut Vec<String>,
        items: &mut dyn Iterator<Item = &c::Item>,
        public: bool,
    ) {
        for (index, item) in items.enumerate() {
            if names.len() == index {
                names.push(String::new());
            }
            if item.public == public {
                names[index] = self.claim(&item.name);
            }
        }
    }
}

impl Names {
    /// Earlier claims win, so the API keeps the C's names.
    pub fn new(plan: &Plan, used: &BTreeSet<VariantId>) -> Names {
        let program = plan.program;
        let mut names = Names::default();
        for reserved in [
            RESERVED_TYPES,
            heap::TYPE_NAMES,
            support::IMPORTED,
            support::OTHER_NAMES,
        ] {
            names.taken.types.reserve(reserved);
        }
        names.taken.values.reserve(RESERVED_VALUES);
        for entry in &plan.entries {
            let name = names
                .taken
                .values
                .claim(&program.function(entry.function).item.name);
            if entry.is_direct() {
                names.variants.insert(entry.variant, name.clone());
            }
            names.entries.insert(entry.function, name);
        }
        names.name_data(program, true);
        names.name_data(program, false);
        for id in plan.forms.borrowing.records() {
            let inner = names
                .taken
                .types
                .claim(&format!("{}_raw", names.records[id.index()]));
            let public = std::mem::replace(&mut names.records[id.index()], inner);
            names.views.insert(id, public);
        }
        names.name_handles(plan);
        names.name_public_constants(plan);
        names.name_variants(plan, used);
        for operation in plan.forms.callbacks.operations() {
            let callback = plan.forms.callbacks.get(operation);
            let parameter = &program.function(callback.function).locals[callback.position];
            let name = names
                .taken
                .values
                .claim(&format!("adapt_{}", parameter.name));
            names.adapters.insert(operation, name);
        }
        let choosers = plan.entries.iter().flat_map(|it| &it.resumption.choosers);
        for record in BTreeSet::from_iter(choosers.map(|it| it.1)) {
            let wanted = format!("kind_of_{}", program.record(record).item.name);
            names
                .kinds
                .insert(record, names.taken.values.claim(&wanted));
        }
        names.name_modules(program);
        for record in &program.records {
            names.name_members(record);
        }
        names
    }

    fn name_data(&mut self, program: &Program, public: bool) {
        let records = &mut program.records.iter().map(|it| &it.item);
        self.taken
            .types
            .claim_items(&mut self.records, records, public);
        let aliases = &mut program.aliases.iter().map(|it| &it.item);
        self.taken
            .types
            .claim_items(&mut self.aliases, aliases, public);
        let constants = &mut program.constants.iter().map(|it| &it.item);
        self.taken
            .values
            .claim_items(&mut self.constants, constants, public);
        let globals = &mut program.globals.iter().map(|it| &it.item);
        self.taken
            .values
            .claim_items(&mut self.globals, globals, public);
    }

    fn name_handles(&mut self, plan: &Plan) {
        let values = plan.records_held_by_value();
        for id in plan.forms.handles.records() {
            let (own, types) = (&mut self.records[id.index()], &mut self.taken.types);
            let handle = match values.contains(&id) {
                true => types.claim(&format!("{own}_handle")),
                false => std::mem::replace(own, types.claim(&format!("{own}_raw"))),
            };
            self.handles.insert(id, handle);
        }
    }

    fn name_public_constants(&mut self, plan: &Plan) {
        let copied = TypedCopies::of(plan.program, &plan.analysis, &plan.forms).globals;
        for id in plan.program.global_ids() {
            let global = plan.program.global(id);
            let mut take_name = |suffix: &str| {
                let inner = self
                    .taken
                    .values
                    .claim(&format!("{}_{suffix}", global.item.name));
                std::mem::replace(&mut self.globals[id.index()], inner)
            };
            let is_typed = copied.contains(&id) || !plan.forms.is_in_heap(Object::Global(id));
            if global.exposure.is_wrapped && is_typed {
                self.aligned_references.insert(id, take_name("aligned"));
            }
            if copied.contains(&id) {
                self.typed_copies.insert(id, take_name("memory"));
            }
        }
    }

    fn name_variants(&mut self, plan: &Plan, used: &BTreeSet<VariantId>) {
        let mut plainest_first = Vec::new();
        for &id in used {
            if !self.variants.contains_key(&id) {
                let key = &plan.variant(id).key;
                plainest_first.push((
                    kind_suffix(plan, key).unwrap_or_else(|| suffix(key).into()),
                    id,
                ));
            }
        }
        plainest_first.sort_by_key(|(suffix, _)| suffix.len());
        for (suffix, id) in plainest_first {
            let name = &plan
                .program
                .function(plan.variant(id).key.function)
                .item
                .name;
            let name = match self.taken.values.0.contains(&identifier(name)) {
                true => self.taken.values.claim(&format!("{name}{suffix}")),
                false => self.taken.values.claim(name),
            };
            self.variants.insert(id, name);
        }
    }

    fn name_members(&mut self, record: &c::Record) {
        let (mut of_value, mut of_type) = (Namespace::default(), Namespace::default());
        of_type.reserve(heap::MEMBER_NAMES);
        // A variant hides an associated constant of the same name.
        let variants = record.variants().iter().map(|it| of_type.claim(&it.name));
        self.enum_variants.push(variants.collect());
        let (mut fields, mut constants) = (Vec::new(), Vec::new());
        for (index, field) in record.fields.iter().enumerate() {
            if record.kind == c::RecordKind::Tuple {
                // A tuple can have no constants of its own.
                let constant = format!("{}_{}", record.item.name, field.name);
                fields.push(index.to_string());
                constants.push(self.taken.values.claim(&constant.to_uppercase()));
            } else {
                fields.push(of_value.claim(&field.name));
                constants.push(of_type.claim(&field.name.to_uppercase()));
            }
        }
        self.fields.push(fields);
        self.field_constants.push(constants);
    }

    /// Module names are file names too, and some file systems ignore case.
    fn name_modules(&mut self, program: &Program) {
        let mut files = Namespace(
            self.taken
                .types
                .0
                .iter()
                .map(|name| name.to_lowercase())
                .collect(),
        );
        for module in &program.modules {
            let name = module.file_name.to_lowercase();
            self.modules
                .push(files.claim(name.strip_suffix(".c").unwrap_or(&name)));
        }
    }

    pub fn taken(&self) -> &Namespaces {
        &self.taken
    }

    pub fn is_inner_form(&self, name: &str) -> bool {
        self.views.keys().any(|id| self.records[id.index()] == name)
    }

    pub fn field(&self, field: FieldId) -> &str {
        &self.fields[field.record.index()][field.index]
    }

    pub fn field_constant(&self, field: FieldId) -> &str {
        &self.field_constants[field.record.index()][field.index]
    }
}

/// Names the kinds of state that a variant's contexts have, if they can have several.
fn kind_suffix(plan: &Plan, key: &Key) -> Option<String> {
    let mut suffix = String::new();
    for (slot, value) in &key.slots.0 {
        if let plan::Step::Field(field) = slot.step()
            && plan.forms.contexts.contains_key(&field.record)
            && plan.forms.field(field).boxes().len() > 1
            && let c::Type::Record(kind) = *value.target()?.location.ty()
        {
            suffix += if suffix.is_empty() { "_on_" } else { "_and_" };
            suffix += &plan.program.record(kind).item.name;
        }
    }
    (!suffix.is_empty()).then_some(suffix)
}

/// Says how a variant differs from the function as one would write it.
fn suffix(key: &Key) -> &'static str {
    let arguments: Vec<&Value> = key.arguments.iter().flatten().collect();
    let any = |test: fn(&Value) -> bool| arguments.iter().any(|it| test(it));
    let mut roots = BTreeSet::new();
    for argument in &arguments {
        roots.extend(argument.target().map(|it| it.location.object()));
    }
    if any(|it| *it == Value::InHeap) {
        "_on_heap"
    } else if any(|it| matches!(it, Value::Either(_))) {
        "_on_either"
    } else if any(|it| *it == Value::Null) {
        "_with_null"
    } else if roots.len() < arguments.len() {
        "_in_place"
    } else if any(|it| it.target().is_some_and(|it| it.fixed().is_none())) {
        "_at"
    } else {
        ""
    }
}

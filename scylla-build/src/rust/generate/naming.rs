//! Gives every item a name that is unique in the whole library, so that any module can import it.

use crate::analysis::FieldId;
use crate::collections::{SortedMap, SortedSet, sort_by_key};
use crate::minic::{self as c, Program};
use crate::plan::{Key, Plan, Value, VariantId};
use crate::rust::names::{identifier, unique};
use crate::rust::support;

/// Types and modules that generated code names without a path.
const RESERVED_TYPES: &[&str] = &[
    "AtomicU8",
    "Box",
    "Clone",
    "Copy",
    "Debug",
    "Default",
    "Loans",
    "Option",
    "Ord",
    "PartialEq",
    "Ptr",
    "Scoped",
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
const RESERVED_VALUES: &[&str] = &["NULL", "None", "Some", "drop"];

/// The root exports an item under its C name even where modules need that name for themselves.
pub fn exported(name: &str) -> String {
    let is_free_in_root = |wanted: &&str| {
        RESERVED_VALUES.contains(wanted)
            || RESERVED_TYPES.contains(wanted) && wanted.starts_with(char::is_uppercase)
    };
    match name.strip_suffix("_2").filter(is_free_in_root) {
        Some(wanted) => format!("{name} as {wanted}"),
        None => name.into(),
    }
}

#[derive(Default)]
pub struct Names {
    pub modules: Vec<String>,
    pub records: Vec<String>,
    pub aliases: Vec<String>,
    pub constants: Vec<String>,
    pub globals: Vec<String>,
    pub entries: SortedMap<c::FunctionId, String>,
    pub variants: SortedMap<VariantId, String>,
    /// The public forms of the records that borrow, which take their C names.
    pub views: SortedMap<c::RecordId, String>,
    pub enum_variants: Vec<Vec<String>>,
    fields: Vec<Vec<String>>,
    field_constants: Vec<Vec<String>>,
    values: Namespace,
    types: Namespace,
}

#[derive(Default)]
struct Namespace(SortedSet<String>);

impl Namespace {
    fn without(reserved: &[&[&str]]) -> Self {
        Namespace(
            reserved
                .iter()
                .copied()
                .flatten()
                .map(|&name| name.into())
                .collect(),
        )
    }

    fn claim(&mut self, wanted: &str) -> String {
        let name = unique(&identifier(wanted), |name| self.0.contains(name));
        self.0.insert(name.clone());
        name
    }

    /// Fills in the names of the items that are public, or of those that are not.
    fn claim_items<'a>(
        &mut self,
        names: &mut Vec<String>,
        items: impl Iterator<Item = &'a c::Item>,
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
    pub fn new(plan: &Plan, used: &SortedSet<VariantId>) -> Names {
        let program = plan.program;
        let mut names = Names::default();
        let mut types = Namespace::without(&[RESERVED_TYPES, &support::NAMES]);
        let mut values = Namespace::without(&[RESERVED_VALUES]);
        for entry in &plan.entries {
            let name = values.claim(&program.function(entry.function).item.name);
            if entry.is_direct() {
                names.variants.insert(entry.variant, name.clone());
            }
            names.entries.insert(entry.function, name);
        }
        for public in [true, false] {
            types.claim_items(
                &mut names.records,
                program.records.iter().map(|it| &it.item),
                public,
            );
            types.claim_items(
                &mut names.aliases,
                program.aliases.iter().map(|it| &it.item),
                public,
            );
            values.claim_items(
                &mut names.constants,
                program.constants.iter().map(|it| &it.item),
                public,
            );
            values.claim_items(
                &mut names.globals,
                program.globals.iter().map(|it| &it.item),
                public,
            );
        }
        for id in plan.forms.borrowing.records() {
            let inner = types.claim(&format!("{}_raw", names.records[id.index()]));
            let public = std::mem::replace(&mut names.records[id.index()], inner);
            names.views.insert(id, public);
        }
        let mut plainest_first: Vec<_> = used
            .iter()
            .map(|&id| (suffix(&plan.variant(id).key), id))
            .collect();
        sort_by_key(&mut plainest_first, |&(suffix, id)| (suffix.len(), id));
        for (suffix, id) in plainest_first {
            let name = &program.function(plan.variant(id).key.function).item.name;
            names.variants.entry(id).or_insert_with(|| {
                match values.0.contains(&identifier(name)) {
                    true => values.claim(&format!("{name}{suffix}")),
                    false => values.claim(name),
                }
            });
        }
        names.values = values;
        names.name_modules(program, &types);
        names.types = types;
        for record in &program.records {
            let (mut fields, mut constants) =
                (Namespace::default(), Namespace::without(&[&["SIZE"]]));
            let field = |(index, it): (usize, &c::Field)| match record.kind {
                c::RecordKind::Tuple => index.to_string(),
                _ => fields.claim(&it.name),
            };
            names
                .fields
                .push(record.fields.iter().enumerate().map(field).collect());
            // A variant hides an associated constant of the same name.
            let variants = record.variants().iter().map(|it| constants.claim(&it.name));
            names.enum_variants.push(variants.collect());
            let constant = |field: &c::Field| match record.kind {
                // A tuple can have no constants of its own.
                c::RecordKind::Tuple => (names.values)
                    .claim(&format!("{}_{}", record.item.name, field.name).to_uppercase()),
                _ => constants.claim(&field.name.to_uppercase()),
            };
            names
                .field_constants
                .push(record.fields.iter().map(constant).collect());
        }
        names
    }

    /// Module names are file names too, and some file systems ignore case.
    fn name_modules(&mut self, program: &Program, types: &Namespace) {
        let mut files = Namespace(types.0.iter().map(|name| name.to_lowercase()).collect());
        for module in &program.modules {
            let name = module.file_name.to_lowercase();
            self.modules
                .push(files.claim(name.strip_suffix(".c").unwrap_or(&name)));
        }
    }

    /// A name for a static that the C did not name.
    pub fn claim_value(&mut self, wanted: &str) -> String {
        self.values.claim(wanted)
    }

    /// A name for a struct that the C did not name.
    pub fn claim_type(&mut self, wanted: &str) -> String {
        self.types.claim(wanted)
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

/// Says how a variant differs from the function as one would write it.
fn suffix(key: &Key) -> &'static str {
    let arguments = || key.arguments.iter().flatten();
    let roots: SortedSet<_> = arguments()
        .filter_map(Value::target)
        .map(|it| it.location.object())
        .collect();
    if arguments().any(|it| *it == Value::Dynamic) {
        "_on_counted"
    } else if arguments().any(|it| matches!(it, Value::Either(_))) {
        "_on_either"
    } else if arguments().any(|it| *it == Value::Null) {
        "_with_null"
    } else if roots.len() < arguments().count() {
        "_in_place"
    } else if arguments()
        .filter_map(Value::target)
        .any(|it| it.fixed().is_none())
    {
        "_at"
    } else {
        ""
    }
}

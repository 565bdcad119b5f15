//! Stops an ejected crate from building where its Rust would be wrong.
//!
//! C depends on its target through the sizes, alignments and signs of types, predefined macros and
//! the system's headers. Rust can test few of those, so the guard names the targets themselves: the
//! one that was chosen, and each common one for which translating again gives the very same Rust.

use std::collections::{BTreeMap, BTreeSet};

use crate::cargo::configuration::Configuration;
use crate::command::package::Package;
use crate::command::project::{self, Project, Setting};
use crate::command::shell::Shell;
use crate::command::{cargo_toml, changes};
use crate::diagnostic::Diagnostic;
use crate::generated::GeneratedRust;
use crate::library::Library;

const COMMON_TARGETS: [&str; 8] = [
    "aarch64-apple-darwin",
    "aarch64-pc-windows-msvc",
    "aarch64-unknown-linux-gnu",
    "x86_64-apple-darwin",
    "x86_64-pc-windows-gnu",
    "x86_64-pc-windows-msvc",
    "x86_64-unknown-linux-gnu",
    "x86_64-unknown-linux-musl",
];

/// All that `cfg` knows of a target's C.
const KEYS: [&str; 6] = [
    "target_arch",
    "target_os",
    "target_env",
    "target_abi",
    "target_pointer_width",
    "target_endian",
];

pub struct TargetGuard {
    /// For each target, the predicates that all hold in a build that the Rust is right for.
    builds: BTreeMap<String, Vec<String>>,
    features: BTreeSet<String>,
    has_conditions: bool,
}

impl TargetGuard {
    pub fn new(
        setting: &Setting,
        (library, translation): (&Library, &GeneratedRust),
        package: &Package,
        shell: &Shell,
    ) -> Result<Self, Diagnostic> {
        let conditions = conditions(setting, library)?;
        let own = predicates(&setting.target, library, &conditions)?;
        let mut builds = BTreeMap::from([(setting.target.clone(), own)]);
        let others = match COMMON_TARGETS.contains(&setting.target.as_str()) {
            true => COMMON_TARGETS.to_vec(),
            false => Vec::new(),
        };
        let others = others.into_iter().map(String::from);
        let others: BTreeSet<_> = others.chain(package.configuration.targets()?).collect();
        for target in others.into_iter().filter(|it| *it != setting.target) {
            let subject = format!("{} for {target}", library.name);
            let setting = Setting {
                target: target.clone(),
                ..setting.clone()
            };
            let again = || translate_again(setting, &library.name, package, &shell.muted());
            if let Some((library, other)) = shell.progress("Comparing", &subject, again)
                && translation.files == other.files
            {
                let predicates = predicates(&target, &library, &conditions)?;
                builds.insert(target, predicates);
            }
        }
        Ok(Self {
            builds,
            features: setting.features.clone(),
            has_conditions: !conditions.is_empty(),
        })
    }

    /// Completes "for …".
    pub fn scope(&self) -> String {
        let targets = Vec::from_iter(self.builds.keys().cloned()).join(", ");
        match self.has_conditions {
            true => format!(
                "{targets}, with the features [{}]",
                Vec::from_iter(self.features.clone()).join(", ")
            ),
            false => targets,
        }
    }

    pub fn rust(&self) -> String {
        let build = |predicates: &Vec<String>| {
            format!(
                "    all(\n        {}\n    ),\n",
                predicates.join(",\n        ")
            )
        };
        format!(
            "// Sizes, signs, macros and constants differ between targets, and so may the meaning of the C.\n\
             #[cfg(not(any(\n    doc,\n{})))]\n\
             compile_error!(\n    {:?}\n);\n",
            self.builds.values().map(build).collect::<String>(),
            format!(
                "this module was translated from C only for {}",
                self.scope()
            ),
        )
    }
}

/// The keys of all the library's `cfg(…)` tables, whether they hold or not.
fn conditions(setting: &Setting, library: &Library) -> Result<Vec<String>, Diagnostic> {
    let path = &setting.manifest_path;
    let manifest = cargo_toml::parse(path, &changes::read(path)?)?;
    let table = manifest
        .get("library")
        .and_then(|it| it.get(&library.name)?.as_table_like());
    let keys = table
        .into_iter()
        .flat_map(|it| it.iter())
        .map(|(key, _)| key);
    Ok(keys
        .filter(|it| it.starts_with("cfg"))
        .map(String::from)
        .collect())
}

fn predicates(
    target: &str,
    library: &Library,
    conditions: &[String],
) -> Result<Vec<String>, Diagnostic> {
    let configuration = Configuration::with_features(Some(target), BTreeSet::new());
    let mut predicates = Vec::new();
    for key in KEYS {
        predicates.push(format!("{key} = {:?}", configuration.values(key)?.concat()));
    }
    for condition in conditions {
        let operator = if library.conditions.contains(condition) {
            "all"
        } else {
            "not"
        };
        predicates.push(condition.replacen("cfg", operator, 1));
    }
    Ok(predicates)
}

fn translate_again(
    setting: Setting,
    name: &str,
    package: &Package,
    shell: &Shell,
) -> Option<(Library, GeneratedRust)> {
    let (project, mut libraries) = Project::open(setting, &[name.into()], package, shell).ok()?;
    let mut library = libraries.pop()?;
    // Headers that merely compile for a target, as glibc's do for musl, do not have its constants.
    if project.setting.target != project::host().ok()? {
        for source in &mut library.sources {
            source.flags.push("-nostdlibinc".into());
        }
    }
    let (translation, _) = project.translate_wholly(&library, "ejected").ok()?;
    Some((library, translation))
}

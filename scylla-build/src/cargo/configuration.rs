//! The features and target `cfg`s of a build, which the manifest's conditions test.

use std::cell::OnceCell;

use cargo_platform::{Cfg, CfgExpr};

use super::{environment, tool};
use crate::collections::SortedSet;
use crate::diagnostic::Diagnostic;

pub struct Configuration<'a> {
    target: Option<&'a str>,
    features: SortedSet<String>,
    /// Outside a build script rustc is asked, at most once.
    printed: OnceCell<Result<Vec<Cfg>, String>>,
}

impl<'a> Configuration<'a> {
    /// With the features that Cargo has told a build script of, and elsewhere with none.
    pub fn new(target: Option<&'a str>) -> Self {
        let features = environment::text("CARGO_CFG_FEATURE").unwrap_or_default();
        Self::with_features(
            target,
            features.split_terminator(',').map(String::from).collect(),
        )
    }

    pub fn with_features(target: Option<&'a str>, features: SortedSet<String>) -> Self {
        Self {
            target,
            features,
            printed: OnceCell::new(),
        }
    }

    pub fn satisfies(&self, condition: &CfgExpr) -> Result<bool, Diagnostic> {
        let mut holding = Vec::new();
        for atom in atoms(condition) {
            let holds = match atom {
                Cfg::KeyPair(name, value) if *name == "feature" => self.features.contains(value),
                Cfg::KeyPair(name, value) => self.values(name.as_str())?.contains(value),
                Cfg::Name(name) => self.values(name.as_str())?.contains(&String::new()),
            };
            holding.extend(holds.then(|| atom.clone()));
        }
        Ok(condition.matches(&holding))
    }

    /// A bare name that is set, such as `unix`, has one empty value.
    pub fn values(&self, name: &str) -> Result<Vec<String>, Diagnostic> {
        let is_cargos_target = environment::is_set("CARGO_CFG_TARGET_ARCH")
            && environment::text("TARGET").as_deref() == self.target;
        if is_cargos_target {
            let variable = format!("CARGO_CFG_{}", name.to_uppercase());
            let values = environment::text(&variable).unwrap_or_default();
            let values = values.split(',').map(String::from);
            return Ok(values.filter(|_| environment::is_set(&variable)).collect());
        }
        let printed = self.printed.get_or_init(|| {
            let target = self.target.map(|it| format!("--target={it}"));
            let lines = ask_rustc("cfg", target)?;
            Ok(lines.lines().filter_map(|it| it.parse().ok()).collect())
        });
        let printed = printed.as_ref().map_err(|error| {
            let help = "use a target that `rustc --print target-list` names";
            Diagnostic::error("rustc cannot say what the target is like", help).note(error)
        })?;
        let value = |cfg: &Cfg| match cfg {
            Cfg::KeyPair(key, value) => (*key == name).then(|| value.clone()),
            Cfg::Name(key) => (*key == name).then(String::new),
        };
        Ok(printed.iter().filter_map(value).collect())
    }
}

/// The names and `name = "value"` pairs in a condition.
pub fn atoms(condition: &CfgExpr) -> Vec<&Cfg> {
    match condition {
        CfgExpr::Value(atom) => vec![atom],
        CfgExpr::Not(inner) => atoms(inner),
        CfgExpr::All(parts) | CfgExpr::Any(parts) => parts.iter().flat_map(atoms).collect(),
        CfgExpr::True | CfgExpr::False => Vec::new(),
    }
}

/// The triple of this machine. Outside a build script, Cargo does not say.
pub fn host() -> Result<String, String> {
    environment::text("HOST").map_or_else(|| ask_rustc("host-tuple", None), Ok)
}

fn ask_rustc(topic: &str, option: Option<String>) -> Result<String, String> {
    tool::ask(tool::command("rustc").args(["--print", topic]).args(option))
}

//! Gives the C half's symbols their prefix. Its names stay as they are, for `__func__`, `#undef`
//! and all else that looks at them.

use std::collections::{BTreeMap, BTreeSet};

/// GCC cannot rename the first function that a file defines, so `SCYLLA_UNIT` is defined sooner.
/// Clang takes a new name as it stands, so it has to be given the platform's underscore.
const HEADING: &str = "\
const char SCYLLA_UNIT = 0;
#define SCYLLA_PASTE(a, b) a##b
#define SCYLLA_JOIN(a, b) SCYLLA_PASTE(a, b)
#ifdef __clang__
#define SCYLLA_SYMBOL(name) SCYLLA_JOIN(__USER_LABEL_PREFIX__, name)
#else
#define SCYLLA_SYMBOL(name) name
#endif
";

/// The symbol for each name with external linkage.
pub struct Renames(pub BTreeMap<String, String>);

impl Renames {
    /// For the start of each file.
    pub fn pragmas(&self) -> String {
        let pragmas = self.0.iter().map(|(name, symbol)| pragma(name, symbol));
        HEADING.to_owned() + &pragmas.collect::<String>()
    }

    /// For the end of a file that defines these. GCC renames only what is also declared.
    pub fn again(&self, defined: &BTreeSet<String>) -> String {
        let again = |name: &String| {
            Some(format!(
                "#undef {name}\n{}",
                pragma(name, self.0.get(name)?)
            ))
        };
        defined.iter().filter_map(again).collect()
    }
}

fn pragma(name: &str, symbol: &str) -> String {
    format!("#pragma redefine_extname {name} SCYLLA_SYMBOL({symbol})\n")
}

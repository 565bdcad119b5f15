//! The labels of one function, and what the C calls them.

use std::collections::BTreeMap;

use crate::lower::structure::Labels;
use crate::minic::*;

#[derive(Default)]
pub struct LabelNames {
    labels: Labels,
    by_name: BTreeMap<String, Label>,
    /// Also for the labels of cases, and the end of their `switch`.
    names: BTreeMap<Label, String>,
}

impl LabelNames {
    /// For a loop or a block.
    pub fn fresh(&mut self) -> Label {
        self.labels.fresh()
    }

    /// For a `case`.
    pub fn target(&mut self) -> Label {
        self.labels.target()
    }

    /// For a `goto`.
    pub fn named(&mut self, name: &str) -> Label {
        *self.by_name.entry(name.to_owned()).or_insert_with(|| {
            let label = self.labels.target();
            self.names.insert(label, name.to_owned());
            label
        })
    }

    pub fn name(&mut self, label: Label, name: &str) {
        self.names.insert(label, name.to_owned());
    }

    pub fn name_if_unnamed(&mut self, label: Label, name: String) {
        self.names.entry(label).or_insert(name);
    }

    /// Comes before `structure`, while each label still marks its place in the C.
    pub fn note_names(mut self, body: &Block, wording: &mut Wording) -> Labels {
        if !self.names.is_empty() {
            walk_statements(body, &mut |statement| {
                if let StmtKind::Labelled(label, _) = statement.kind
                    && let Some(name) = self.names.remove(&label)
                {
                    wording.labels.insert(statement.span, name);
                }
            });
        }
        self.labels
    }
}

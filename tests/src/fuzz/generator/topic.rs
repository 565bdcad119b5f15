//! The kinds of C that a program may contain.

/// Each program mixes a few, so that one that is refused does not hide the rest.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Topic {
    Loops,
    Gotos,
    Chunks,
    Aliases,
    Cursors,
    Bytes,
    Choices,
    Structs,
    Ownership,
    Lists,
    Trees,
    Arenas,
    Casts,
    Unions,
    Floats,
    Callbacks,
    Files,
    Hybrid,
}

impl Topic {
    /// Every topic, as often as it should be drawn. The last two change how all the others are
    /// translated, so about half of the programs have each.
    pub fn all() -> Vec<Topic> {
        let weights = [
            (Topic::Loops, 1),
            (Topic::Gotos, 1),
            (Topic::Chunks, 1),
            (Topic::Aliases, 1),
            (Topic::Cursors, 1),
            (Topic::Bytes, 1),
            (Topic::Choices, 1),
            (Topic::Structs, 1),
            (Topic::Ownership, 1),
            (Topic::Lists, 1),
            (Topic::Trees, 1),
            (Topic::Arenas, 1),
            (Topic::Casts, 2),
            (Topic::Unions, 3),
            (Topic::Floats, 3),
            (Topic::Callbacks, 3),
            (Topic::Files, 5),
            (Topic::Hybrid, 5),
        ];
        let repeated = weights.map(|(topic, weight)| vec![topic; weight]);
        repeated.concat()
    }

    pub fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }
}

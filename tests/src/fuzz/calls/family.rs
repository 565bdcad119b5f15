//! The kinds of library: the templates of each, and the features that it may have.

/// A library draws one entry, which names any number of features.
pub type Choice = &'static [&'static str];

pub struct Family {
    pub name: &'static str,
    /// Each with the name of the file that it becomes.
    pub templates: [(&'static str, &'static str); 6],
    pub choices: &'static [Choice],
    /// Drawn again for the encoder and the decoder.
    pub codec_choices: &'static [Choice],
}

macro_rules! templates {
    ($folder:literal) => {
        templates!($folder: "lib.h" "lib.c" "main.c" "main.rs"; "replay.h" "replay.rs")
    };
    ($folder:literal: $($own:literal)*; $($shared:literal)*) => {[
        $(($own, include_str!(concat!("templates/", $folder, "/", $own, ".in"))),)*
        $(($shared, include_str!(concat!("templates/", $shared, ".in"))),)*
    ]};
}

/// With it, a stream has a second type of state.
pub const DECODER: &str = "decoder";

const STREAM: Family = Family {
    name: "stream",
    templates: templates!("stream"),
    choices: &[
        &["", DECODER],
        &["", "void_state", "cast_state"],
        &[
            "",
            "back_pointer back_pointer_checked",
            "back_pointer back_pointer_checked",
            "back_pointer back_pointer_checked",
            "back_pointer back_pointer_renewed",
            "back_pointer back_pointer_trusted",
        ],
        &["", "", "kind_checked", "kind_checked common_head"],
        &["", "messages", "messages message_table"],
        &["", "", "char_buffers"],
        &["", "allocator_hooks"],
        &["", "null_checks"],
        &["", "", "second_init_rejected"],
        &["", "reset"],
        &["", "copy"],
        &["", "", "", "", "", "input_shown_by_copy"],
        &["", "", "dictionary"],
        &["", "", "", "previous_input"],
        &["", "", "", "kept_settings"],
        &["", "", "", "kept_report"],
        &["", "", "", "two_streams"],
        &["", "", "", "", "exchanged_states"],
        &["", "", "", "boxed_stream"],
    ],
    codec_choices: &[
        &["", "inline_pending", "growing_pending"],
        &["", "pending_cursor"],
        &["", "local_cursors", "copied_chunks"],
        &["", "through_back_pointer"],
        &["", "", "rereads_output"],
        &["", "", "lazy_window"],
        &["", "", "views"],
        &["", "", "table_or_own_array"],
        &["", "", "descriptions"],
        &["", "", "", "", "swapped_buffers"],
        &["", "", "", "", "state_function"],
        &["", "", "", "", "", "chain"],
        &["", "", "", "", "", "inner_state"],
    ],
};

const CONTEXT: Family = Family {
    name: "context",
    templates: templates!("context"),
    choices: &[
        &["", "self_cursor", "self_cursor"],
        &["", "", "self_checked"],
        &["", "", "inner_points_out"],
        &["", "constant_table", "constant_table own_table"],
        &["", "log", "log small_vector"],
        &["", "", "two_halves"],
        &["", "context_copy"],
        &["", "two_contexts"],
        &["", "boxed_context"],
    ],
    codec_choices: &[],
};

const NODES: Family = Family {
    name: "nodes",
    templates: templates!("nodes"),
    choices: &[
        &["", "tree"],
        &["", "links_back"],
        &["", "node_knows_owner"],
        &["", "hidden_set"],
        &["", "finger"],
        &["", "moved_nodes"],
    ],
    codec_choices: &[],
};

/// Libraries take these in turn.
pub const ROTATION: [&Family; 8] = [
    &STREAM, &STREAM, &CONTEXT, &STREAM, &NODES, &STREAM, &CONTEXT, &STREAM,
];

impl Family {
    pub fn features(&self) -> impl Iterator<Item = &'static str> {
        let choices = self.choices.iter().chain(self.codec_choices);
        let entries = choices.flat_map(|it| it.iter());
        entries.flat_map(|it| it.split_whitespace())
    }
}

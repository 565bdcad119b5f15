//! A library's Rust as text, whether it was just written or comes from a frozen copy.

pub struct GeneratedRust {
    /// They share one folder. `mod.rs` is the root, and declares the others.
    pub files: Vec<GeneratedFile>,
    pub needs_bytemuck: bool,
    /// Whether C has to tell Rust of the memory that it frees.
    pub tracks_memory: bool,
}

#[derive(PartialEq)]
pub struct GeneratedFile {
    pub name: String,
    pub text: String,
}

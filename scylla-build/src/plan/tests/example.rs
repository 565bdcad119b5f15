//! `ARCHITECTURE.md` follows one file through the stages, and has to show what they make of it.

use std::fs;

#[test]
fn the_architecture_shows_each_stage_as_it_is() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../ARCHITECTURE.md");
    let page = fs::read_to_string(path).unwrap();
    let (_, example) = page.split_once("```c\n").unwrap();
    let stages = super::stages(example.split_once("```").unwrap().0, "");
    for text in [stages.lowered, stages.refined, stages.plan, stages.rust] {
        assert!(example.contains(text.trim()), "it should show:\n{text}");
    }
}

// A panic says which fault it is, at the line of the translation that commits it.
scylla_macros::include_scylla!(l);

fn main() {
    std::panic::set_hook(Box::new(|panic| {
        let place = panic.location().unwrap();
        let text = std::fs::read_to_string(place.file()).unwrap();
        let line = text.lines().nth(place.line() as usize - 1).unwrap();
        let is_named = place.file().ends_with("lib.rs") && line.contains("VALUE");
        eprintln!("{panic}\n{line}");
        std::process::exit(!(is_named && panic.to_string().contains("a null pointer")) as i32)
    }));
    l::past_the_end(3);
    std::process::exit(2);
}

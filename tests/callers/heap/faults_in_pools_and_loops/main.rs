// Wrong C is caught in typed pools, and in loops that look their blocks up once, at the line that
// commits it.
scylla_macros::include_scylla!(l);

fn fault(call: impl FnOnce() -> i32 + std::panic::UnwindSafe) -> String {
    *std::panic::catch_unwind(call).unwrap_err().downcast().unwrap()
}

fn main() {
    std::panic::set_hook(Box::new(|panic| {
        eprintln!("{panic}");
        if !panic.location().unwrap().file().ends_with("lib.rs") {
            std::process::exit(1);
        }
    }));
    let (freed, outside) = ("after it was freed", "out of bounds");
    assert_eq!(l::in_pools(0), 0);
    for (number, text) in (1..).zip([freed, "twice", "null", "middle", freed, outside, outside]) {
        assert!(fault(|| l::in_pools(number)).contains(text), "{number}");
    }
    for (number, text) in (1..).zip([freed, freed, outside, outside, outside]) {
        assert!(fault(|| l::in_loops(number, 9)).contains(text), "{number}");
        assert_eq!(l::in_loops(0, 9), 9);
    }
}

// A handle that points into itself is freed once the caller lets go of it.
scylla_macros::include_scylla!(l);
use l::*;

fn resident_megabytes() -> usize {
    let pages = std::fs::read_to_string("/proc/self/statm").unwrap();
    pages.split(' ').nth(1).unwrap().parse::<usize>().unwrap() / 256
}

fn main() {
    let before = resident_megabytes();
    for round in 0..50_000 {
        let s = sv::default();
        sv_init(&s);
        sv_push(&s, round);
        assert_eq!(sv_at(&s, 0).unwrap().read(0), sv_get(&s, 0));
        sv_free(&s);
    }
    assert!(resident_megabytes() < before + 3);
}

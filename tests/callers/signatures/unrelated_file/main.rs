// A file that the stream has nothing to do with leaves its signatures as they are.
scylla_macros::include_scylla!(before);
scylla_macros::include_scylla!(after);

macro_rules! sum_of {
    ($library:ident) => {{
        let run: fn(&mut $library::stream) -> u32 = $library::s_run;
        let mut s = $library::stream::default();
        $library::s_init(&mut s);
        s.set_next_in(&[1, 2, 3]);
        s.avail_in = 3;
        let sum = run(&mut s);
        $library::s_end(&mut s);
        sum
    }};
}

fn main() {
    after::hack();
    assert_eq!([sum_of!(before), sum_of!(after)], [6, 6]);
}

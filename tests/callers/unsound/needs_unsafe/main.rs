// Each of these lets its caller break what C relies on, so it is an `unsafe fn`: a block that is not
// needed is an error here. Called with care, each works.
#![forbid(unused_unsafe)]
scylla_macros::include_scylla!(l);
scylla_macros::include_scylla!(stored);

fn choose() -> u32 {
    1
}

macro_rules! each_is_unsafe {
    ($($call:expr => $result:expr;)*) => {
        $(assert_eq!(unsafe { $call }, $result, "{}", stringify!($call));)*
    };
}

#[repr(align(4))]
struct Word([u8; 4]);

fn main() {
    l::select_entry(2);
    l::want(&[1, 0]);
    l::only_open();
    l::only_signal();
    each_is_unsafe! {
        l::until(&[0, 7], 99) => 1;
        l::perhaps(&[4], 0) => 4;
        l::by_case(&[4, 5], 0, 1) => 5;
        l::before(&[4]) => 4;
        l::aligned(&Word([0; 4]).0) => 0;
        l::beyond_declared(&[4, 0], 0) => 4;
        l::by_pointer(&[0]) => 0;
        l::formatted(b"abc\0") => 3;
        stored::in_a_struct(&[1, 2], 2) => 2;
        stored::out_of_a_struct(&[1, 2], 1) => 2;

        l::only_index(1) => 2;
        l::only_byte(1) => 2;
        l::only_half_guarded(1) => 2;
        l::only_signed_remainder(1) => 2;
        l::only_loop(2) => 3;
        l::only_walk(2) => 3;
        l::only_break(2) => 3;
        l::only_too_small(4) => 1;
        l::only_address(b"\x05".as_ptr() as usize) => 5;
        l::only_late_check(1) => 2;
        l::only_jump(1) => 1;
        l::passed_on(1) => 3;
        l::moved(1) => 3;
        l::by_address(1) => 2;
        l::in_a_field(1) => 2;
        l::only_by_value(l::request { kind: 0, index: 1 }) => 2;
        l::only_selected() => 3;
        l::only_in_an_array(1) => 2;
        l::only_wanted() => 2;
        l::only_on_the_heap(1) => 0;
        l::only_on_the_stack(1) => 1;
        l::only_supplied() => 2;
        l::only_lending(2) => 2;

        l::only_element(&[4, 5], 2, 1) => 5;
        l::only_offset(&[4, 5], 1, 1) => 5;
        l::only_last(&[4, 5], 2) => 5;
        l::only_copy(&[4, 5], 2) => 4;
        l::only_other_length(&mut [0], 1, &[4], 1) => ();
        l::only_prefixed(&[1, 5], 2) => 5;
        l::only_scan(&[1, 7], 2) => 1;
        l::only_once(&[4, 5], 2) => 9;
        l::only_forged(&[], 0) => 0;
        l::only_compare(b"a\0", 2) => 0;

        l::only_use() => 0;
        l::only_close() => ();
        l::only_push(1) => ();
        l::only_append(1) => ();
        l::only_wait() => 1;
    }
}

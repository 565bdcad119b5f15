// Included beside a translation of facts.c, called `demo`.

/// Prints one line of C, which compiles if clang agrees with the Rust about the target.
pub fn claims() {
    use demo::*;
    let _: fn(usize) -> usize = same_size;
    let claims: &[(&str, i128)] = &[
        ("MIXED_SIZE", MIXED_SIZE as _),
        ("MIXED_ALIGNMENT", MIXED_ALIGNMENT as _),
        ("WIDE_OFFSET", WIDE_OFFSET as _),
        ("BITS_SIZE", BITS_SIZE as _),
        ("LARGEST_LONG", LARGEST_LONG as _),
        ("LARGEST_SIZE", LARGEST_SIZE as _),
        ("SMALLEST_CHAR", SMALLEST_CHAR as _),
        ("HIGH_LETTER", HIGH_LETTER as _),
        ("BIG_FIRST", BIG_FIRST as _),
        ("sizeof(long)", size_of_val(&same_long(0)) as _),
        ("sizeof LARGEST_LONG", size_of_val(&LARGEST_LONG) as _),
        ("sizeof(int_fast16_t)", size_of_val(&same_fast(0)) as _),
        ("(wchar_t)-1 + 0LL", same_wide(!0) as _),
        ("(char)200", widened(200) as _),
        ("(long long)((-4L + 2u) >> 1)", promoted(-4, 2) as _),
        ("ULONG_MAX", wrapped(0) as _),
        ("(unsigned long)0xffffffffff", parsed(b"ffffffffff\0") as _),
        ("offsetof(struct mixed, last)", distance() as _),
        ("BIG_FIRST ? 1 : 2", nibbles(0x12) as _),
        ("sizeof \"four\" - 1", copied_length(b"four\0") as _),
    ];
    for (c, rust) in claims {
        print!("_Static_assert(({c}) == {rust}, \"\"); ");
    }
    println!();
}

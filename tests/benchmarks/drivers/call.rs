//! A call that does almost nothing, in a loop. Each option picks what the call is made on.

use std::hint::black_box;

use subject::*;

/// Hiding the context at each call keeps the compiler from merging calls, even if it inlines them.
fn repeat<T>(context: &mut T, seed: u32, call: impl Fn(&mut T, u32) -> u32) -> u64 {
    let results = (seed..seed + 100_000).map(|amount| call(black_box(&mut *context), amount));
    results.map(u64::from).sum()
}

#[cfg(plain)]
pub fn run(seed: u32) -> u64 {
    repeat(&mut counter { total: 0 }, seed, counter_add)
}

#[cfg(boxed)]
pub fn run(seed: u32) -> u64 {
    let mut tally: Box<tally> = tally_new();
    let digest = repeat(&mut *tally, seed, |it, amount| tally_add(it, amount));
    tally_free(tally);
    digest
}

#[cfg(handle)]
pub fn run(seed: u32) -> u64 {
    let mut tree = tree_new();
    let mut node = tree_insert(&mut tree, seed).unwrap();
    let digest = repeat(&mut node, seed, |it, amount| node_add(it, amount));
    tree_free(tree);
    digest
}

/// With no input, `inflate` only says that it cannot go on.
#[cfg(any(kept, lent))]
pub fn run(seed: u32) -> u64 {
    let mut stream = z_stream::default();
    assert_eq!(inflateInit(Some(&mut stream)), Z_OK);
    stream.set_next_out(&[0]);
    stream.avail_out = 1;
    let digest = repeat(&mut stream, seed, |it, _| match cfg!(lent) {
        true => inflate_with_buffers(it, &[], &mut [0], Z_NO_FLUSH) as u32,
        false => inflate(Some(it), Z_NO_FLUSH) as u32,
    });
    inflateEnd(Some(&mut stream));
    digest
}

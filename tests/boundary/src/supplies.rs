//! What `c/supplied.c` calls. That these compile is the test of their signatures.

use crate::supplied::{range, schedule};

pub fn next_bytes(out: &mut [u8], n: usize) -> i32 {
    assert_eq!(out.len(), n);
    out.fill(7);
    0
}

pub fn add(out: &mut [u32], input: &[u32], n: i32) {
    assert_eq!([out.len(), input.len()], [n as usize; 2]);
    out.iter_mut()
        .zip(input)
        .for_each(|(sum, value)| *sum += value);
}

pub fn describe(of: range, extra: Option<&i32>, out: Option<&mut range>) -> range {
    let moved = range {
        low: of.low + extra.unwrap_or(&10),
        high: of.high + 1,
    };
    if let Some(out) = out {
        *out = moved;
    }
    moved
}

pub fn square(x: u32) -> u32 {
    x * x
}

pub fn expand_key(key: &mut schedule, seed: u64) {
    key.rounds = Some([seed, seed * 2, seed * 3].into());
}

pub fn use_key(key: &schedule) -> u64 {
    key.rounds.iter().flatten().sum()
}

pub fn drop_key(key: &mut schedule) {
    key.rounds = None;
}

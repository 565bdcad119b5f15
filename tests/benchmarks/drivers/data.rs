//! The same inputs and digest as tests/workloads/data.h.

pub fn next_random(state: &mut u32) -> u32 {
    *state = state.wrapping_mul(1664525).wrapping_add(1013904223);
    *state >> 8
}

pub fn text(len: usize, mut seed: u32) -> Vec<u8> {
    let mut out = Vec::with_capacity(len + 9);
    while out.len() < len {
        let mut word = next_random(&mut seed) % 1024;
        word = word * (next_random(&mut seed) % 1024) / 1024;
        out.extend((0..2 + word % 7).map(|_| b'a' + (next_random(&mut word) % 26) as u8));
        out.push(b' ');
    }
    out.truncate(len);
    out
}

pub fn fold(digest: u64, bytes: &[u8]) -> u64 {
    let step = |digest: u64, &byte| digest.wrapping_mul(1099511628211) ^ u64::from(byte);
    bytes.iter().fold(digest, step)
}

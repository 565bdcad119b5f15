//! Compares each copy with its loop, for every position and length in and just beyond an array.

use super::overlapping::*;

type Copy = fn(&mut [u8], usize, usize, usize);

const LENGTH: usize = 36;

fn by_loop(from: usize, to: usize, count: usize, stride: isize) -> Option<Vec<u8>> {
    let mut bytes = Vec::from_iter(0..LENGTH as u8);
    for distance in (0..count as isize).map(|i| i * stride) {
        let value = *bytes.get(from.checked_add_signed(distance)?)?;
        *bytes.get_mut(to.checked_add_signed(distance)?)? = value;
    }
    Some(bytes)
}

const COPIES: [(Copy, isize); 4] = [
    (copy_up, 1),
    (copy_bytes_up, 1),
    (copy_down, -1),
    (copy_bytes_down, -1),
];

#[test]
fn copies_agree_with_their_loops() {
    for (copy, stride) in COPIES {
        for (from, to) in (0..LENGTH * LENGTH).map(|it| (it / LENGTH, it % LENGTH)) {
            for count in 1..=LENGTH {
                let Some(expected) = by_loop(from, to, count, stride) else {
                    break;
                };
                let mut bytes = Vec::from_iter(0..LENGTH as u8);
                copy(&mut bytes, from, to, count);
                assert_eq!(bytes, expected, "{count} from {from} to {to} by {stride}");
            }
        }
    }
}

#[test]
fn copies_panic_where_their_loops_would() {
    let positions = [0, 2, LENGTH - 3, LENGTH, usize::MAX];
    for (copy, stride) in COPIES {
        for (from, to) in positions
            .into_iter()
            .flat_map(|a| positions.map(|b| (a, b)))
        {
            for count in [1, 4, LENGTH + 1, isize::MAX as usize] {
                let run = || copy(&mut [0; LENGTH], from, to, count);
                let panics = std::panic::catch_unwind(run).is_err();
                let overruns = by_loop(from, to, count, stride).is_none();
                assert_eq!(panics, overruns, "{count} from {from} to {to} by {stride}");
            }
        }
    }
}

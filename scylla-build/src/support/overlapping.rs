//! Loops that copy within one array, an element at a time, so that they may read what they wrote.

/// A run of up to so many bytes is copied without a branch on its length.
const SHORT: usize = 16;

/// `items[to + i] = items[from + i]` for each `i` in `0..count`.
#[track_caller]
pub fn copy_up<T: Copy>(items: &mut [T], from: usize, to: usize, count: usize) {
    let gap = to.wrapping_sub(from);
    if gap >= count || gap == 0 {
        return items.copy_within(from..from.wrapping_add(count), to);
    }
    // The first `gap` elements repeat.
    let run = &mut items[from..to.saturating_add(count)];
    if count <= SHORT {
        for at in gap..run.len() {
            run[at] = run[at - gap];
        }
        return;
    }
    let mut done = gap;
    while done < run.len() {
        let more = done.min(run.len() - done);
        run.copy_within(..more, done);
        done += more;
    }
}

/// `items[to - i] = items[from - i]` for each `i` in `0..count`.
#[track_caller]
pub fn copy_down<T: Copy>(items: &mut [T], from: usize, to: usize, count: usize) {
    if from.wrapping_sub(to) >= count {
        return items.copy_within(lowest(from, count)..from.wrapping_add(1), lowest(to, count));
    }
    for i in 0..count {
        items[to.wrapping_sub(i)] = items[from.wrapping_sub(i)];
    }
}

#[inline(always)]
#[track_caller]
pub fn copy_bytes_up(bytes: &mut [u8], from: usize, to: usize, count: usize) {
    if to.wrapping_sub(from) < count || copy_short(bytes, from, to, count).is_none() {
        copy_up(bytes, from, to, count);
    }
}

#[inline(always)]
#[track_caller]
pub fn copy_bytes_down(bytes: &mut [u8], from: usize, to: usize, count: usize) {
    if from.wrapping_sub(to) < count
        || copy_short(bytes, lowest(from, count), lowest(to, count), count).is_none()
    {
        copy_down(bytes, from, to, count);
    }
}

#[inline]
fn lowest(highest: usize, count: usize) -> usize {
    highest.wrapping_sub(count).wrapping_add(1)
}

/// As `copy_within`, if the run is short and not near the end. The bytes after it are written too,
/// with the values that they have.
#[inline(always)]
fn copy_short(bytes: &mut [u8], from: usize, to: usize, count: usize) -> Option<()> {
    const MASKS: [[u8; SHORT]; 2] = [[0xff; SHORT], [0; SHORT]];
    let last = bytes.len().checked_sub(SHORT)?;
    if count > SHORT || from > last || to > last {
        return None;
    }
    let mask: &[u8; SHORT] = MASKS.as_flattened()[SHORT - count..].first_chunk()?;
    let new: [u8; SHORT] = *bytes[from..].first_chunk()?;
    let old: &mut [u8; SHORT] = bytes[to..].first_chunk_mut()?;
    for i in 0..SHORT {
        old[i] ^= (old[i] ^ new[i]) & mask[i];
    }
    Some(())
}

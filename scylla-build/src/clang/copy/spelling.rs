//! Finds the name that a misspelt entry of the manifest may mean.

/// The first of the closest `names`, if it is close enough.
pub fn closest<'n>(written: &str, names: &'n [String]) -> Option<&'n String> {
    let (mut closest, mut to_beat) = (None, written.len().div_ceil(3) + 1);
    for name in names {
        let distance = edit_distance(name, written);
        if distance < to_beat {
            (closest, to_beat) = (Some(name), distance);
        }
    }
    closest
}

fn edit_distance(left: &str, right: &str) -> usize {
    let mut row: Vec<usize> = (0..=right.len()).collect();
    for (i, from) in left.bytes().enumerate() {
        let mut diagonal = std::mem::replace(&mut row[0], i + 1);
        for (j, to) in right.bytes().enumerate() {
            let replaced = diagonal + usize::from(!from.eq_ignore_ascii_case(&to));
            diagonal = row[j + 1];
            row[j + 1] = replaced.min(diagonal + 1).min(row[j] + 1);
        }
    }
    row[right.len()]
}

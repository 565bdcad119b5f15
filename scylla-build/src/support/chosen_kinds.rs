//! Turns the arguments whose kind the manifest chooses into the slices and lengths that the C takes.

use core::ops::Deref;

#[inline]
pub fn items<T, const N: usize>(array: Option<&[T; N]>) -> Option<&[T]> {
    array.map(|it| it.as_slice())
}

#[inline]
pub fn items_mut<T, const N: usize>(array: Option<&mut [T; N]>) -> Option<&mut [T]> {
    array.map(|it| it.as_mut_slice())
}

#[inline]
pub fn count<T>(slice: &Option<impl Deref<Target = [T]>>) -> Option<usize> {
    slice.as_deref().map(<[T]>::len)
}

/// The one length of the slices that are there, as the integer that the C takes.
#[inline]
#[track_caller]
pub fn length<T: TryFrom<usize>>(counts: &[Option<usize>]) -> T {
    let mut counts = counts.iter().flatten().copied();
    let length = counts.next().unwrap_or(0);
    assert!(
        counts.all(|other| other == length),
        "slices that share a length parameter differ in length"
    );
    match T::try_from(length) {
        Ok(length) => length,
        Err(_) => panic!("a slice is too long for its length parameter"),
    }
}

// Structs that are read as one run of numbers are a slice, unless the run stays inside the first.
scylla_macros::include_scylla!(l);

fn main() {
    let mut z = [l::cpx { re: 1., im: 2. }; 2];
    l::scale(&mut z, 2, 2.);
    l::shift(&mut z[0], 1);
    assert_eq!(z.map(|it| (it.re, it.im)), [(3., 5.), (2., 4.)]);
}

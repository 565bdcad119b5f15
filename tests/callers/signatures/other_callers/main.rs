// What other functions index, write and free through a shared field or helper moves no signature.
scylla_macros::include_scylla!(l);
scylla_macros::include_scylla!(narrow);

fn main() {
    let peeks: [fn(&i32) -> i32; 2] = [l::peek, narrow::peek];
    let looks: [fn(&mut i32) -> i32; 2] = [l::look, narrow::look];
    assert_eq!(peeks.map(|it| it(&7)), [7, 7]);
    assert_eq!(looks.map(|it| it(&mut 8)), [8, 8]);
    assert_eq!(l::fill(3), 3);
}

// The functions of a constant table can be called.
scylla_macros::include_scylla!(l);
use l::*;

fn main() {
    let plugin = get_plugin();
    assert_eq!((plugin.version, plugin.apply(2)), (1, 6));
}

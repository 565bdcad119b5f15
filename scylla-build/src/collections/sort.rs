//! Stable sorts that share one copy of the algorithm.

use super::order::Order;

pub fn sort<T: Ord>(items: &mut [T]) {
    let mut order = Order::sorted(items.len(), &|left, right| items[left].cmp(&items[right]));
    order.arrange(&mut |left, right| items.swap(left, right));
}

/// Each key is computed once.
pub fn sort_by_key<T, K: Ord>(items: &mut [T], key: impl Fn(&T) -> K) {
    let mut keys = Vec::new();
    for item in &*items {
        keys.push(key(item));
    }
    let mut order = Order::sorted(keys.len(), &|left, right| keys[left].cmp(&keys[right]));
    order.arrange(&mut |left, right| items.swap(left, right));
}

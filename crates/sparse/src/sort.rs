//! Each type and comparison gets its own copy of the standard sort, which takes a third of a second
//! to compile. Where speed matters little, they share this one.

use std::cmp::Ordering;

/// A stable sort.
pub fn sort_by<T>(items: &mut [T], compare: impl Fn(&T, &T) -> Ordering) {
    let order = order(items.len(), &|p, q| compare(&items[p], &items[q]));
    arrange(order, &mut |p, q| items.swap(p, q));
}

fn order(len: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut order: Vec<usize> = (0..len).collect();
    order.sort_by(|&p, &q| compare(p, q));
    order
}

/// Brings item `order[k]` to place `k`, one cycle at a time.
fn arrange(mut order: Vec<usize>, swap: &mut dyn FnMut(usize, usize)) {
    for start in 0..order.len() {
        let mut place = start;
        while order[place] != start {
            let source = std::mem::replace(&mut order[place], place);
            swap(place, source);
            place = source;
        }
        order[place] = place;
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn agrees_with_the_standard_sort_on_ties() {
        for len in 0..60_usize {
            let mut items: Vec<_> = (0..len).map(|k| ((k * k + 7 * len) % 11, k)).collect();
            let mut expected = items.clone();
            expected.sort_by_key(|item| item.0);
            super::sort_by(&mut items, |p, q| p.0.cmp(&q.0));
            assert_eq!(items, expected);
        }
    }
}

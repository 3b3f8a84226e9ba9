//! Walks a graph of any depth, with no recursion.

use std::collections::HashSet;
use std::hash::Hash;

/// All that can be reached from `roots`, once each. Where there is no cycle, each comes after its children.
pub(super) fn post_order<N: Copy + Eq + Hash, I: IntoIterator<Item = N>>(
    roots: impl IntoIterator<Item = N>,
    mut children: impl FnMut(N) -> I,
) -> Vec<N> {
    let (mut order, mut seen, mut path) = (Vec::new(), HashSet::new(), Vec::new());
    for root in roots {
        if seen.insert(root) {
            path.push((root, children(root).into_iter()));
        }
        while let Some((node, rest)) = path.last_mut() {
            match rest.find(|&child| seen.insert(child)) {
                Some(child) => path.push((child, children(child).into_iter())),
                None => {
                    order.push(*node);
                    path.pop();
                }
            }
        }
    }
    order
}

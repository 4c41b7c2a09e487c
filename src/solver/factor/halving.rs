//! Cuts the elimination tree into two sets of subtrees, which know nothing of each other, and the top above them.
//!
//! A joint model's scenarios are such subtrees, and so are the stretches of a long horizon. After Geist and Ng, the
//! heaviest subtree gives its root to the top until the subtrees can be shared out evenly.

use std::collections::BinaryHeap;

use super::graph::{Elimination, NONE};
use crate::solver::kernels::lists::Lists;

/// The subtrees are shared out when the heaviest has each of these shares of them all, and the best way wins.
const HEAVIEST_SHARES: [f64; 4] = [0.65, 0.52, 0.3, 0.1];

/// A cut is made only if two threads are left with at most this share of the time.
const USEFUL: f64 = 0.8;

const TOP: u8 = 2;

/// A column's time in one factorisation and its few back-solves.
fn weight(count: u32) -> u64 {
    let length = u64::from(count) + 1;
    length * (length + 25) + 200
}

impl Elimination {
    /// The same elimination, with the first half's positions first, then the second's and then the top's.
    pub fn halved(self) -> Self {
        let Some(mut parts) = self.share_out() else { return self };
        for position in (0..parts.len()).rev() {
            parts[position] = parts[position].or(parts.get(self.parents[position] as usize).copied().flatten());
        }
        let parts = parts.iter().zip(0..).map(|(part, position)| (part.unwrap_or(TOP).into(), position));
        let sorted = Lists::<u32>::collect(3, parts);
        Self { halves: [sorted.starts[1], sorted.starts[2]], ..self.reordered(&sorted.items) }
    }

    /// The part of each position in the top, and of each subtree's root.
    fn share_out(&self) -> Option<Vec<Option<u8>>> {
        let size = self.nodes.len();
        let mut weights: Vec<u64> = self.counts.iter().map(|&count| weight(count)).collect();
        let total: u64 = weights.iter().sum();
        for (child, &parent) in self.parents.iter().enumerate().filter(|(_, parent)| **parent != NONE) {
            weights[parent as usize] += weights[child];
        }
        // The roots are the children of one more node.
        let children = Lists::collect(size + 1, self.parents.iter().map(|&parent| parent.min(size as u32)).zip(0u32..));
        let subtrees = |parent: usize| children.get(parent).iter().map(|&root| (weights[root as usize], root as usize));
        let mut heap: BinaryHeap<_> = subtrees(size).collect();
        let mut parts = vec![None; size];
        let mut below = total;
        let mut best = ((USEFUL * total as f64) as u64, None);
        for share in HEAVIEST_SHARES {
            while let Some(&(heaviest, root)) = heap.peek()
                && heaviest as f64 > share * below as f64
                && total - below / 2 < best.0
            {
                heap.pop();
                heap.extend(subtrees(root));
                below -= weight(self.counts[root]);
                parts[root] = Some(TOP);
            }
            let mut shared = parts.clone();
            let mut first = 0;
            for (weight, root) in heap.clone().into_sorted_vec().into_iter().rev() {
                let is_first = 2 * first + weight <= below;
                first += if is_first { weight } else { 0 };
                shared[root] = Some(u8::from(!is_first));
            }
            let time = total - first.min(below - first);
            if time < best.0 {
                best = (time, Some(shared));
            }
        }
        tracing::debug!(time = best.0 as f64 / total as f64, "halved");
        best.1
    }
}

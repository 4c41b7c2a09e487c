//! The pattern of a symmetric matrix, and what eliminating it in a given order costs.

use crate::solver::kernels::lists::Lists;

pub const NONE: u32 = u32::MAX;

/// Each node's neighbours, without itself, in no particular order.
pub type Graph = Lists<u32>;

/// An order of elimination with its elimination tree. A node's number in this order is its position.
#[derive(Debug, Clone)]
pub struct Elimination {
    /// The node at each position.
    pub nodes: Vec<u32>,
    /// The position of each node.
    pub positions: Vec<u32>,
    /// By position: the parent's position, or [`NONE`].
    pub parents: Vec<u32>,
    /// By position: the entries of the factor's column below the diagonal.
    pub counts: Vec<u32>,
    /// The positions at which the two [halves](super::halving) end; zeros if it is not cut.
    pub halves: [u32; 2],
}

fn inverse(permutation: &[u32]) -> Vec<u32> {
    let mut inverse = vec![0; permutation.len()];
    permutation.iter().zip(0..).for_each(|(&image, index)| inverse[image as usize] = index);
    inverse
}

impl Elimination {
    /// `None` as soon as the factor has more than `most_entries`.
    pub fn new(graph: &Graph, nodes: Vec<u32>, most_entries: usize) -> Option<Self> {
        let positions = inverse(&nodes);
        let (mut parents, mut counts) = (vec![NONE; nodes.len()], vec![0; nodes.len()]);
        let (mut visited, mut entries) = (vec![NONE; nodes.len()], 0);
        // Row k of the factor is the union of the tree's paths from the entries of the matrix's row k up to k.
        for (&node, row) in nodes.iter().zip(0..) {
            for &neighbour in graph.get(node as usize) {
                let mut column = positions[neighbour as usize] as usize;
                while column < row as usize && visited[column] != row {
                    visited[column] = row;
                    counts[column] += 1;
                    entries += 1;
                    parents[column] = parents[column].min(row);
                    column = parents[column] as usize;
                }
            }
            if entries > most_entries {
                return None;
            }
        }
        Some(Self { nodes, positions, parents, counts, halves: [0; 2] })
    }

    /// The size of the factor.
    pub fn entries(&self) -> usize {
        self.counts.iter().map(|&count| count as usize + 1).sum()
    }

    /// About the floating-point operations of one factorisation.
    pub fn work(&self) -> f64 {
        self.counts.iter().map(|&count| f64::from(count + 1).powi(2)).sum()
    }

    /// The later positions that the matrix itself links to `position`.
    pub fn below<'a>(&'a self, graph: &'a Graph, position: u32) -> impl Iterator<Item = u32> + 'a {
        let neighbours = graph.get(self.nodes[position as usize] as usize).iter();
        neighbours.map(|&node| self.positions[node as usize]).filter(move |&other| other > position)
    }

    /// The same elimination with each subtree contiguous and each node right after its longest child, so that the
    /// two can share a supernode.
    pub fn postordered(self) -> Self {
        let size = self.nodes.len();
        let (mut weights, mut longest) = (vec![1u32; size], vec![NONE; size]);
        for (child, &parent) in self.parents.iter().enumerate().filter(|(_, parent)| **parent != NONE) {
            weights[parent as usize] += weights[child];
            let best = &mut longest[parent as usize];
            if *best == NONE || self.counts[child] >= self.counts[*best as usize] {
                *best = child as u32;
            }
        }
        // From the roots down, each subtree takes the last free places of its parent's span.
        let (mut places, mut free_end, mut roots_end) = (vec![0u32; size], vec![0u32; size], size as u32);
        for node in (0..size).rev() {
            let parent = self.parents[node] as usize;
            places[node] = if self.parents[node] != NONE && longest[parent] == node as u32 {
                places[parent] - 1
            } else {
                let end = if self.parents[node] == NONE { &mut roots_end } else { &mut free_end[parent] };
                *end -= weights[node];
                *end + weights[node] - 1
            };
            free_end[node] = places[node] - weights.get(longest[node] as usize).copied().unwrap_or(0);
        }
        self.reordered(&inverse(&places))
    }

    /// With the `old` positions in that order, in which each must still come before its parent.
    pub fn reordered(&self, old: &[u32]) -> Self {
        let places = inverse(old);
        let moved = |position: u32| places.get(position as usize).copied().unwrap_or(NONE);
        let nodes: Vec<u32> = old.iter().map(|&k| self.nodes[k as usize]).collect();
        Self {
            positions: inverse(&nodes),
            nodes,
            parents: old.iter().map(|&k| moved(self.parents[k as usize])).collect(),
            counts: old.iter().map(|&k| self.counts[k as usize]).collect(),
            halves: [0; 2],
        }
    }
}

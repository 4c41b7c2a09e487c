//! Rows, or columns, that are multiples of each other.
//!
//! Each line, divided by its first entry, gets a hash of its pattern and a randomly weighted mean of its values' bits.
//! Those bits grow like a logarithm, so sorting by the two also brings together lines that differ in the last digits.

use std::hash::BuildHasher;

use foldhash::fast::FixedState;

/// A line is compared with at most this many earlier ones whose means are close, which keeps the search near-linear.
const MOST_RIVALS: usize = 4;

/// Whether two numbers agree to this share.
pub fn is_close(a: f64, b: f64, share: f64) -> bool {
    a == b || (a.is_finite() && b.is_finite() && (a - b).abs() <= share * a.abs().max(b.abs()))
}

/// Each line that is a multiple of an earlier one to within `share`, as (line, earlier line, factor), by ascending line.
/// `entries` gives a line's non-zero entries in any order.
pub fn multiples<I: Iterator<Item = (usize, f64)>>(
    lines: impl Iterator<Item = usize>,
    entries: impl Fn(usize) -> I,
    share: f64,
) -> Vec<(usize, usize, f64)> {
    let key = |line: usize| {
        let (_, first) = entries(line).min_by_key(|entry| entry.0)?;
        let (pattern, sum, weights) = entries(line).fold((0u64, 0, 0), |(pattern, sum, weights), (index, a)| {
            let hash = FixedState::default().hash_one(index);
            let weight = u128::from(hash >> 48 | 1 << 16);
            (pattern.wrapping_add(hash), sum + weight * u128::from((a / first).to_bits()), weights + weight)
        });
        Some((pattern, (sum / weights) as u64, line, first))
    };
    let normalised = |line: usize, first: f64| {
        let mut entries: Vec<_> = entries(line).map(|(index, a)| (index, a / first)).collect();
        entries.sort_unstable_by_key(|entry| entry.0);
        entries
    };
    let mut keys: Vec<_> = lines.filter_map(key).collect();
    keys.sort_unstable_by_key(|key| (key.0, key.1));
    let spread = (4.0 * share / f64::EPSILON) as u64;
    let mut found = Vec::new();
    for run in keys.chunk_by_mut(|a, b| a.0 == b.0 && b.1 - a.1 <= spread).filter(|run| run.len() > 1) {
        run.sort_unstable_by_key(|key| key.2);
        let mut rivals = Vec::new();
        for &(.., line, first) in &*run {
            let own = normalised(line, first);
            let is_parallel = |(.., other): &&(usize, f64, Vec<(usize, f64)>)| {
                own.len() == other.len() && own.iter().zip(other).all(|(a, b)| a.0 == b.0 && is_close(a.1, b.1, share))
            };
            match rivals.iter().rev().take(MOST_RIVALS).find(is_parallel) {
                Some(&(earlier, its_first, _)) => found.push((line, earlier, first / its_first)),
                None => rivals.push((line, first, own)),
            }
        }
    }
    found.sort_unstable_by_key(|multiple| multiple.0);
    found
}

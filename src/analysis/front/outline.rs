//! The front as two criteria see it.

/// The best trade-off between two criteria when the others may be anything: a chain of (x, y), from the best
/// x to the best y. Each criterion is given as (position, sign). Where points `can_mix`, the chain is convex.
pub fn pair_outline(
    points: &[Vec<f64>],
    (x, x_sign): (usize, f64),
    (y, y_sign): (usize, f64),
    can_mix: bool,
) -> Vec<(f64, f64)> {
    let mut pairs: Vec<_> = points.iter().map(|point| (x_sign * point[x], y_sign * point[y])).collect();
    pairs.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.total_cmp(&b.1)));
    let mut chain: Vec<(f64, f64)> = Vec::new();
    for next in pairs {
        if chain.last().is_some_and(|last| next.1 >= last.1) {
            continue;
        }
        while let [.., a, b] = chain[..]
            && can_mix
            && (b.0 - a.0) * (next.1 - a.1) <= (b.1 - a.1) * (next.0 - a.0)
        {
            chain.pop();
        }
        chain.push(next);
    }
    chain.into_iter().map(|(x, y)| (x_sign * x, y_sign * y)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn dominated_pairs_and_those_behind_a_chord_are_left_out() {
        let points = [[0.0, -4.0], [0.0, -5.0], [1.0, -1.0], [2.0, -0.9], [4.0, 0.0], [5.0, 0.0]].map(Vec::from);
        assert_eq!(pair_outline(&points, (0, 1.0), (1, -1.0), true), [(0.0, -4.0), (1.0, -1.0), (4.0, 0.0)]);
        assert_eq!(pair_outline(&points, (0, 1.0), (1, -1.0), false)[1..3], [(1.0, -1.0), (2.0, -0.9)]);
    }
}

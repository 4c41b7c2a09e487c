//! Steps that go past the boundary.
//!
//! The longer a model is, the likelier that a few of its pairs cut a step short for all the others. So a short step
//! is lengthened, and the pairs that it takes to zero or beyond are put back inside. That leaves a residual in their
//! bound or their reduced cost, which later steps remove like any other. What those residuals add to the duality gap
//! is kept to a share of `Σ s z`; without that limit, runs stall.

use super::aim::{Aim, Here, Steps};
use crate::solver::quad::{Quad, Simd, each_quad, with_quads};

/// Steps this long are left alone, and none is lengthened beyond [`LONGEST`].
const LONG: f64 = 0.9;
const LONGEST: f64 = 0.95;

/// The shares of `Σ s z` that the slacks and the multipliers may add to the gap. More for the slacks saves a little on
/// average, but lets μ fall before the point is feasible, and some runs then crawl.
const BUDGET: (f64, f64) = (0.003, 0.3);

/// The damage is measured at these shares of the way from the safe step to the longest.
const RUNGS: [f64; 3] = [0.15, 0.45, 1.0];

/// A slack or multiplier comes back this share of the way that it went past zero, and need not keep more than this
/// share of what it was.
const REBOUND: f64 = 0.3;

/// The longest steps, from `safe` on, whose overshoot stays within the budget.
pub fn lengthen(aim: &Aim, here: Here, safe: Steps) -> Steps {
    if safe.0.min(safe.1) >= LONG {
        return safe;
    }
    let ladders = [safe.0, safe.1].map(|step| RUNGS.map(|share| step + share * (LONGEST - step).max(0.0)));
    let (damages, whole) = (damages(aim, here, &ladders), here.measures.complementarity);
    (climb(safe.0, ladders[0], damages[0], BUDGET.0 * whole), climb(safe.1, ladders[1], damages[1], BUDGET.1 * whole))
}

/// For the slacks and the multipliers, at each step of their ladder: how far they go below zero, each weighed by its
/// partner. A partner counts as at least of the mean size, for it is about to grow.
fn damages(aim: &Aim, here: Here, ladders: &[[f64; 3]; 2]) -> [[f64; 3]; 2] {
    with_quads!(simd => {
        let zero = simd.splat(0.0);
        let (primal_size, dual_size) = (simd.splat(here.measures.primal_size), simd.splat(here.measures.dual_size));
        let mut sums = [[zero; 3]; 2];
        for run in &here.form.matrix.runs {
            for side in here.form.sides_of(run) {
                let strip = aim.strip(here, run, side);
                each_quad!(at in strip.s.len() => {
                    let (s, z, (_, rates)) = (simd.load(strip.s, at), simd.load(strip.z, at), strip.rates(simd, at));
                    let weights = [s * z.max(dual_size), z * s.max(primal_size)];
                    for which in 0..2 {
                        for (sum, step) in sums[which].iter_mut().zip(ladders[which]) {
                            *sum += weights[which] * (rates[which] * -step - 1.0).max(zero);
                        }
                    }
                });
            }
        }
        sums.map(|sums| sums.map(Quad::sum))
    })
}

/// The damage is convex in the step, so between two rungs it lies below the straight line.
fn climb(safe: f64, ladder: [f64; 3], damages: [f64; 3], budget: f64) -> f64 {
    let (mut step, mut spent) = (safe, 0.0);
    for (next, damage) in ladder.into_iter().zip(damages) {
        if damage.is_nan() {
            break;
        }
        if damage > budget {
            return step + (next - step) * (budget - spent) / (damage - spent);
        }
        (step, spent) = (next, damage);
    }
    step
}

/// Corrects the factors by which a step changes `s` and `z`, where `wanted` is the one that their product should keep.
#[inline(always)]
pub fn put_back<S: Simd>(simd: S, [slack, multiplier]: [Quad<S>; 2], wanted: Quad<S>) -> [Quad<S>; 2] {
    let (one, rebound) = (simd.splat(1.0), simd.splat(REBOUND));
    let slack = slack.max(slack * -REBOUND).max((wanted / multiplier.max(one)).min(rebound));
    [slack, multiplier.max(multiplier * -REBOUND).max((wanted / slack.max(one)).min(rebound))]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solver::quad::Portable;

    #[test]
    fn a_step_goes_as_far_as_the_budget_allows() {
        let reached = |damages| climb(0.125, [0.25, 0.5, 0.75], damages, 2.0);
        assert_eq!(reached([0.0, 1.0, 2.0]), 0.75);
        assert_eq!(reached([0.0, 1.0, 3.0]), 0.625);
        assert_eq!(reached([4.0, 20.0, 50.0]), 0.1875);
        assert_eq!(reached([f64::INFINITY; 3]), 0.125);
        assert_eq!(reached([f64::NAN; 3]), 0.125);
    }

    #[test]
    fn pairs_come_back_inside_and_the_others_stay() {
        let factors = [Portable.quad([0.5, 0.0, -10.0, 2.0]), Portable.quad([3.0, 4.0, 1.0, 0.0])];
        let [slacks, multipliers] = put_back(Portable, factors, Portable.splat(0.25));
        assert_eq!(slacks.lanes(), [0.5, 0.0625, 10.0 * REBOUND, 2.0]);
        assert_eq!(multipliers.lanes(), [3.0, 4.0, 1.0, 0.125]);
    }
}

//! Steps that go past the boundary.
//!
//! The longer a model is, the likelier that a few of its pairs cut a step short for all the others. So a short step
//! is lengthened, and the pairs that it takes to zero or beyond are put back inside. That leaves a residual in their
//! bound or their reduced cost, which later steps remove like any other. What those residuals add to the duality gap
//! is kept to a share of `Σ s z`; without that limit, runs stall.

use super::direction::{Direction, NewtonState, StepLengths};
use crate::solver::kernels::f64x4::{F64x4, Simd, each_f64x4, with_f64x4};

/// Steps this long are left alone, and none is lengthened beyond [`LONGEST`].
const LONG: f64 = 0.9;
const LONGEST: f64 = 0.95;

/// The shares of `Σ s z` that the slacks and the multipliers may add to the gap. More for the slacks saves a little on
/// average, but lets μ fall before the point is feasible, and some runs then crawl.
const BUDGET: (f64, f64) = (0.003, 0.3);

/// The violation is measured at these shares of the way from the safe step to the longest.
const SAMPLE_SHARES: [f64; 3] = [0.15, 0.45, 1.0];

/// The longest steps, from `safe` on, whose overshoot stays within the budget.
pub fn lengthen(current: &Direction, state: NewtonState, safe: StepLengths) -> StepLengths {
    if safe.0.min(safe.1) >= LONG {
        return safe;
    }
    let trial_steps = [safe.0, safe.1].map(|step| SAMPLE_SHARES.map(|share| step + share * (LONGEST - step).max(0.0)));
    let violations = violations(current, state, &trial_steps);
    let whole = state.errors.complementarity;
    (
        interpolate(safe.0, trial_steps[0], violations[0], BUDGET.0 * whole),
        interpolate(safe.1, trial_steps[1], violations[1], BUDGET.1 * whole),
    )
}

/// For the slacks and the multipliers, at each step of their samples: how far they go below zero, each weighed by its
/// partner. A partner counts as at least of the mean size, for it is about to grow.
fn violations(current: &Direction, state: NewtonState, trial_steps: &[[f64; 3]; 2]) -> [[f64; 3]; 2] {
    let [first, second] = state.form.matrix.pass((), |runs, ()| {
        with_f64x4!(simd => {
            let zero = simd.splat(0.0);
            let primal_size = simd.splat(state.errors.primal_size);
            let dual_size = simd.splat(state.errors.dual_size);
            let mut sums = [[zero; 3]; 2];
            for run in runs {
                for side in state.form.sides_of(run) {
                    let pair_slice = current.pair_slice(state, run, side);
                    each_f64x4!(at in pair_slice.s.len() => {
                        let s = simd.load(pair_slice.s, at);
                        let z = simd.load(pair_slice.z, at);
                        let (_, rates) = pair_slice.rates(simd, at);
                        let weights = [s * z.max(dual_size), z * s.max(primal_size)];
                        for which in 0..2 {
                            for (sum, step) in sums[which].iter_mut().zip(trial_steps[which]) {
                                *sum += weights[which] * (rates[which] * -step - 1.0).max(zero);
                            }
                        }
                    });
                }
            }
            sums.map(|sums| sums.map(F64x4::sum))
        })
    });
    [0, 1].map(|which| [0, 1, 2].map(|sample| first[which][sample] + second[which][sample]))
}

/// The violation is convex in the step, so between two samples it lies below the straight line.
fn interpolate(safe: f64, lengths: [f64; 3], violations: [f64; 3], budget: f64) -> f64 {
    let mut step = safe;
    let mut spent = 0.0;
    for (next, violation) in lengths.into_iter().zip(violations) {
        if violation.is_nan() {
            break;
        }
        if violation > budget {
            return step + (next - step) * (budget - spent) / (violation - spent);
        }
        step = next;
        spent = violation;
    }
    step
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solver::interior::step::direction::{REBOUND, put_back};
    use crate::solver::kernels::f64x4::Portable;

    #[test]
    fn a_step_goes_as_far_as_the_budget_allows() {
        let reached = |violations| interpolate(0.125, [0.25, 0.5, 0.75], violations, 2.0);
        assert_eq!(reached([0.0, 1.0, 2.0]), 0.75);
        assert_eq!(reached([0.0, 1.0, 3.0]), 0.625);
        assert_eq!(reached([4.0, 20.0, 50.0]), 0.1875);
        assert_eq!(reached([f64::INFINITY; 3]), 0.125);
        assert_eq!(reached([f64::NAN; 3]), 0.125);
    }

    #[test]
    fn pairs_come_back_inside_and_the_others_stay() {
        let factors = [Portable.f64x4([0.5, 0.0, -10.0, 2.0]), Portable.f64x4([3.0, 4.0, 1.0, 0.0])];
        let [slacks, multipliers] = put_back(Portable, factors, Portable.splat(0.25));
        assert_eq!(slacks.lanes(), [0.5, 0.0625, 10.0 * REBOUND, 2.0]);
        assert_eq!(multipliers.lanes(), [3.0, 4.0, 1.0, 0.125]);
    }
}

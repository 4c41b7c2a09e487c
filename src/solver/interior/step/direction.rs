//! A Newton direction, kept in as few numbers as possible.
//!
//! The direction aims to make each product `s z` some share `p` of what it is. Then
//!
//! ```text
//! g = −dual + Σ σ z (p − 1 − bound / s)        ds/s = (σ dx + bound) / s        dz/z = p − 1 − ds/s
//! ```
//!
//! Only `dx`, `dy` and the shares are stored; working out `ds` and `dz` again is quicker than reading them. A share
//! is a choice and not a result, so single precision loses nothing.

use crate::solver::interior::iterate::{Errors, Iterate, Residuals};
use crate::solver::interior::kkt::{Kkt, PrimalDual};
use crate::solver::interior::standard_form::StandardForm;
use crate::solver::interior::standard_form::matrix::{Role, Run};
use crate::solver::kernels::f64x4::{F64x4, Place, Portable, Simd, each_f64x4, with_f64x4};
use crate::solver::kernels::simd::add_scaled;

/// (primal, dual) step lengths.
pub type StepLengths = (f64, f64);

/// How far to go along a direction.
#[derive(Clone, Copy)]
pub struct Step {
    pub lengths: StepLengths,
    /// If the steps [`overshoot`](super::overshoot): the product at which a pair of weight 1 is put back.
    pub restored_product: Option<f64>,
}

/// What a step works from.
#[derive(Clone, Copy)]
pub struct NewtonState<'a> {
    pub form: &'a StandardForm,
    pub iterate: &'a Iterate,
    pub residuals: &'a Residuals,
    pub errors: &'a Errors,
}

/// Which of an iteration's directions is computed. Each sets other targets for the products `s z`.
/// The levels are those of a pair of weight 1.
#[derive(Clone, Copy)]
pub enum Phase {
    Predictor,
    /// `goal`, less the last direction's second-order term as far as that adds no more than `most` times the product.
    Corrector {
        goal: f64,
        most: f64,
    },
    /// The last direction's, and a move into `band` for the products that steps of `trial_lengths` would leave outside it.
    CentralityCorrector {
        band: (f64, f64),
        trial_lengths: StepLengths,
    },
}

#[derive(Clone)]
pub struct Direction {
    /// `dx` and `dy`.
    pub delta: PrimalDual,
    /// By side. [`Self::follow`] leaves the pairs' trends in their place.
    pub shares: [Vec<f32>; 2],
}

/// `ds/s` and `dz/z`, both zero for an idle pair.
#[inline(always)]
fn rates<S: Simd>(slack: F64x4<S>, z: F64x4<S>, share: F64x4<S>) -> [F64x4<S>; 2] {
    [slack.masked(z), (share - 1.0 - slack).masked(z)]
}

/// One side's pairs in one run, along a direction. The slices are of one length.
pub struct PairSlice<'a> {
    sign: f64,
    pub s: &'a [f64],
    pub z: &'a [f64],
    bound: &'a [f64],
    dx: &'a [f64],
    shares: &'a [f32],
}

impl<'a> PairSlice<'a> {
    /// `dx` is the run's part, and `shares` the side's.
    #[inline(always)]
    fn new(state: NewtonState<'a>, run: &Run, side: usize, dx: &'a [f64], shares: &'a [f32]) -> Self {
        let pairs = &state.iterate.sides[side];
        let start = run.columns.start;
        let count = dx.len();
        Self {
            sign: state.form.sides[side].sign,
            s: &pairs.s[start..][..count],
            z: &pairs.z[start..][..count],
            bound: &state.residuals.bounds[side][start..][..count],
            dx,
            shares: &shares[start..][..count],
        }
    }

    /// The products, and their [`rates`].
    #[inline(always)]
    pub fn rates<S: Simd>(&self, simd: S, at: Place) -> (F64x4<S>, [F64x4<S>; 2]) {
        let (s, z) = (simd.stream(self.s, at), simd.stream(self.z, at));
        let ds = simd.load(self.dx, at) * self.sign + simd.stream(self.bound, at);
        (s * z, rates(ds / s, z, simd.stream_singles(self.shares, at)))
    }

    /// Writes the shares that `phase` asks for after this direction, and adds their terms to `g`.
    #[inline(always)]
    fn set_targets<S: Simd>(&self, simd: S, phase: Phase, weight: f64, shares: &mut [f32], g: &mut [f64]) {
        let (zero, count) = (simd.splat(0.0), self.dx.len());
        let shares = &mut shares[..count];
        let g = &mut g[..count];
        each_f64x4!(at in count => {
            let s = simd.stream(self.s, at);
            let z = simd.stream(self.z, at);
            let bound = simd.stream(self.bound, at);
            let inverse = (s * z).recip().masked(z);
            let share = match phase {
                Phase::Predictor => zero,
                Phase::Corrector { goal, most } => {
                    let ds = simd.stream(self.dx, at) * self.sign + bound;
                    let [slack, multiplier] = rates(ds * z * inverse, z, zero);
                    inverse * (weight * goal) - (slack * multiplier).max(simd.splat(-most))
                }
                Phase::CentralityCorrector { band: (low, high), trial_lengths } => {
                    let ds = simd.stream(self.dx, at) * self.sign + bound;
                    let last = simd.stream_singles(self.shares, at);
                    let [slack, multiplier] = rates(ds * z * inverse, z, last);
                    let trial_outcome = (slack * trial_lengths.0 + 1.0) * (multiplier * trial_lengths.1 + 1.0);
                    let (low, high) = (inverse * (weight * low), inverse * (weight * high));
                    last + (low - trial_outcome).max((high - trial_outcome).min(zero).max(-high)).masked(z)
                }
            };
            simd.expect(shares, at);
            let pull = z * (share.store_singles(shares, at) - 1.0 - bound * z * inverse);
            (simd.load(g, at) + pull * self.sign).store(g, at);
        });
    }
}

/// The ratio test: how far a direction can be followed before a slack or a multiplier reaches zero.
#[derive(Default)]
pub struct RatioTest {
    /// For the slacks and for the multipliers: the fastest fall, and the (first column, side) of the strip that has it.
    falls: [(f64, (usize, usize)); 2],
    /// `Σ z ds`, `Σ s dz` and `Σ ds dz`
    sums: [f64; 3],
}

impl RatioTest {
    /// The steps that reach the boundary.
    pub fn steps(&self) -> StepLengths {
        (self.falls[0].0.recip(), self.falls[1].0.recip())
    }

    /// `Σ s z` after the given steps.
    pub fn complementarity_after(&self, before: f64, (primal, dual): StepLengths) -> f64 {
        (before + primal * self.sums[0] + dual * self.sums[1] + primal * dual * self.sums[2]).max(0.0)
    }

    fn of_halves([first, second]: [Self; 2]) -> Self {
        let faster =
            |which: usize| if second.falls[which].0 > first.falls[which].0 { &second } else { &first }.falls[which];
        Self { falls: [0, 1].map(faster), sums: [0, 1, 2].map(|term| first.sums[term] + second.sums[term]) }
    }

    fn take(&mut self, state: NewtonState, run: &Run, dx: &[f64], shares: &[Vec<f32>; 2]) {
        with_f64x4!(simd => for side in state.form.sides_of(run) {
            let pair_slice = PairSlice::new(state, run, side, dx, &shares[side]);
            let (mut least, mut sums) = ([simd.splat(0.0); 2], [simd.splat(0.0); 3]);
            each_f64x4!(at in dx.len() => {
                let (product, [slack, multiplier]) = pair_slice.rates(simd, at);
                least = [slack.min(least[0]), multiplier.min(least[1])];
                let change = product * slack;
                sums = [sums[0] + change, sums[1] + product * multiplier, sums[2] + change * multiplier];
            });
            self.sums = [self.sums[0] + sums[0].sum(), self.sums[1] + sums[1].sum(), self.sums[2] + sums[2].sum()];
            for (fall, found) in self.falls.iter_mut().zip([(-least[0]).largest(), (-least[1]).largest()]) {
                if found > fall.0 {
                    *fall = (found, (run.columns.start, side));
                }
            }
        });
    }
}

impl Direction {
    pub fn new(form: &StandardForm) -> Self {
        Self { delta: PrimalDual::new(form), shares: form.sides.each_ref().map(|side| vec![0.0; side.bounds.len()]) }
    }

    #[inline(always)]
    pub fn pair_slice<'a>(&'a self, state: NewtonState<'a>, run: &Run, side: usize) -> PairSlice<'a> {
        PairSlice::new(state, run, side, &self.delta.columns[run.columns.clone()], &self.shares[side])
    }

    /// Finds the direction for `phase`, after `last`.
    pub fn solve(&mut self, state: NewtonState, kkt: &mut Kkt, last: &Self, phase: Phase) -> RatioTest {
        let form = state.form;
        let Self { delta: direction, shares } = self;
        kkt.eliminate(form, &state.residuals.primal, direction, shares.each_mut(), |run, g, shares| {
            with_f64x4!(simd => {
                let dual = &state.residuals.dual[run.columns.start..][..g.len()];
                each_f64x4!(at in g.len() => {
                    simd.expect(g, at);
                    (-simd.stream(dual, at)).store(g, at);
                });
                for side in form.sides_of(run) {
                    let pair_slice = last.pair_slice(state, run, side);
                    let shares = shares[side].of(&run.columns);
                    pair_slice.set_targets(simd, phase, form.weight(run), shares, g);
                }
            });
        });
        RatioTest::of_halves(
            kkt.substitute(form, direction, |run, dx, own: &mut RatioTest| own.take(state, run, dx, shares)),
        )
    }

    /// Measures the ratio test again, after the direction has been refined.
    pub fn ratio_test(&self, state: NewtonState) -> RatioTest {
        RatioTest::of_halves(state.form.matrix.pass((), |runs, ()| {
            let mut own = RatioTest::default();
            runs.iter().for_each(|run| own.take(state, run, &self.delta.columns[run.columns.clone()], &self.shares));
            own
        }))
    }

    /// Writes `g` of the kept columns to `out`.
    pub fn kept_side(&self, state: NewtonState, out: &mut [f64]) {
        let mut places = out.iter_mut();
        for run in state.form.matrix.runs.iter().filter(|run| run.role == Role::Kept) {
            for ((j, column), g) in run.columns.clone().enumerate().zip(&mut places) {
                let pull = |of: PairSlice| of.sign * of.z[j] * (f64::from(of.shares[j]) - 1.0 - of.bound[j] / of.s[j]);
                let pulls = state.form.sides_of(run).map(|side| pull(self.pair_slice(state, run, side)));
                *g = pulls.sum::<f64>() - state.residuals.dual[column];
            }
        }
    }

    /// Of the pair whose slack (`which` 0) or multiplier (1) reaches zero first: its product after the other of the
    /// two has taken `step`.
    pub fn blocking_product(&self, state: NewtonState, ratio_test: &RatioTest, which: usize, step: f64) -> f64 {
        let (fall, (start, side)) = ratio_test.falls[which];
        let runs = &state.form.matrix.runs;
        let pair_slice = self.pair_slice(state, &runs[runs.partition_point(|run| run.columns.start < start)], side);
        each_f64x4!(at in pair_slice.dx.len() => {
            let (product, rates) = pair_slice.rates(Portable, at);
            if let Some(lane) = rates[which].lanes().iter().position(|&rate| rate == -fall) {
                return (product * (rates[1 - which] * step + 1.0)).lanes()[lane];
            }
        });
        0.0
    }

    /// Moves `iterate`, and measures it there.
    pub fn follow(
        &mut self,
        form: &StandardForm,
        iterate: &mut Iterate,
        residuals: &mut Residuals,
        step: Step,
    ) -> Errors {
        let Step { lengths: steps, restored_product } = step;
        add_scaled(&mut iterate.main.rows, steps.1, &self.delta.rows);
        residuals.measure_after(form, iterate, self.shares.each_mut(), |run, point, shares| {
            with_f64x4!(simd => {
                let dx = &self.delta.columns[run.columns.clone()];
                let x = &mut point.x[..dx.len()];
                let count = dx.len();
                each_f64x4!(at in count => { (simd.stream(x, at) + simd.stream(dx, at) * steps.0).store(x, at); });
                for side in form.sides_of(run) {
                    let sign = form.sides[side].sign;
                    let slacks = &mut point.s[side][..count];
                    let multipliers = &mut point.z[side][..count];
                    let bound = &point.bound[side][..count];
                    let shares = &mut shares[side].of(&run.columns)[..count];
                    let restored_product = restored_product.map(|product| simd.splat(product * form.weight(run)));
                    each_f64x4!(at in count => {
                        let (s, z) = (simd.stream(slacks, at), simd.stream(multipliers, at));
                        let ds = simd.load(dx, at) * sign + simd.stream(bound, at);
                        let [slack, multiplier] = rates(ds / s, z, simd.stream_singles(shares, at));
                        let mut factors = [slack * steps.0 + 1.0, multiplier * steps.1 + 1.0];
                        if let Some(restored_product) = restored_product {
                            factors = put_back(simd, factors, restored_product / (s * z));
                        }
                        let [slack, multiplier] = factors;
                        (s * slack).store(slacks, at);
                        (z * multiplier).store(multipliers, at);
                        (slack / multiplier).store_singles(shares, at);
                    });
                }
            });
        })
    }
}

/// A slack or multiplier comes back this share of the way that it went past zero, and need not keep more than this
/// share of what it was.
pub const REBOUND: f64 = 0.3;

/// Corrects the factors by which a step changes `s` and `z`, where `wanted` is the one that their product should keep.
#[inline(always)]
pub fn put_back<S: Simd>(simd: S, [slack, multiplier]: [F64x4<S>; 2], wanted: F64x4<S>) -> [F64x4<S>; 2] {
    let one = simd.splat(1.0);
    let rebound = simd.splat(REBOUND);
    let slack = slack.max(slack * -REBOUND).max((wanted / multiplier.max(one)).min(rebound));
    [slack, multiplier.max(multiplier * -REBOUND).max((wanted / slack.max(one)).min(rebound))]
}

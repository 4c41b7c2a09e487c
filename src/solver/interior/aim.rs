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

use super::form::Form;
use super::kkt::{Kkt, Pair};
use super::matrix::{Role, Run};
use super::overshoot::put_back;
use super::point::{Measures, Point, Residuals};
use crate::solver::quad::{Place, Portable, Quad, Simd, each_quad, with_quads};
use crate::solver::simd::add_scaled;

/// (primal, dual) step lengths.
pub type Steps = (f64, f64);

/// How to follow a direction.
#[derive(Clone, Copy)]
pub struct Stride {
    pub steps: Steps,
    /// If the steps [`overshoot`](super::overshoot): the product at which a pair of weight 1 is put back.
    pub landing: Option<f64>,
}

/// What a step works from.
#[derive(Clone, Copy)]
pub struct Here<'a> {
    pub form: &'a Form,
    pub point: &'a Point,
    pub residuals: &'a Residuals,
    pub measures: &'a Measures,
}

/// What a direction is to make of the products. The levels are those of a pair of weight 1.
#[derive(Clone, Copy)]
pub enum Target {
    Zero,
    /// `goal`, less the last direction's second-order term as far as that adds no more than `most` times the product.
    Corrected {
        goal: f64,
        most: f64,
    },
    /// The last direction's, and a move into `band` for the products that steps of `hope` would leave outside it.
    Centred {
        band: (f64, f64),
        hope: Steps,
    },
}

#[derive(Clone)]
pub struct Aim {
    pub direction: Pair,
    /// By side. [`Self::follow`] leaves the pairs' trends in their place.
    pub shares: [Vec<f32>; 2],
}

/// `ds/s` and `dz/z`, both zero for an idle pair.
#[inline(always)]
fn rates<S: Simd>(slack: Quad<S>, z: Quad<S>, share: Quad<S>) -> [Quad<S>; 2] {
    [slack.masked(z), (share - 1.0 - slack).masked(z)]
}

/// One side's pairs in one run, along a direction. The slices are of one length.
pub struct Strip<'a> {
    sign: f64,
    pub s: &'a [f64],
    pub z: &'a [f64],
    bound: &'a [f64],
    dx: &'a [f64],
    shares: &'a [f32],
}

impl<'a> Strip<'a> {
    /// `dx` is the run's part, and `shares` the side's.
    #[inline(always)]
    fn new(here: Here<'a>, run: &Run, side: usize, dx: &'a [f64], shares: &'a [f32]) -> Self {
        let (pairs, start, count) = (&here.point.sides[side], run.columns.start, dx.len());
        Self {
            sign: here.form.sides[side].sign,
            s: &pairs.s[start..][..count],
            z: &pairs.z[start..][..count],
            bound: &here.residuals.bounds[side][start..][..count],
            dx,
            shares: &shares[start..][..count],
        }
    }

    /// The products, and their [`rates`].
    #[inline(always)]
    pub fn rates<S: Simd>(&self, simd: S, at: Place) -> (Quad<S>, [Quad<S>; 2]) {
        let (s, z) = (simd.stream(self.s, at), simd.stream(self.z, at));
        let ds = simd.load(self.dx, at) * self.sign + simd.stream(self.bound, at);
        (s * z, rates(ds / s, z, simd.stream_singles(self.shares, at)))
    }

    /// Writes the shares that `target` asks for after this direction, and adds their terms to `g`.
    #[inline(always)]
    fn retarget<S: Simd>(&self, simd: S, target: Target, weight: f64, shares: &mut [f32], g: &mut [f64]) {
        let (zero, count) = (simd.splat(0.0), self.dx.len());
        let (shares, g) = (&mut shares[..count], &mut g[..count]);
        each_quad!(at in count => {
            let (s, z, bound) = (simd.stream(self.s, at), simd.stream(self.z, at), simd.stream(self.bound, at));
            let inverse = (s * z).recip().masked(z);
            let share = match target {
                Target::Zero => zero,
                Target::Corrected { goal, most } => {
                    let ds = simd.stream(self.dx, at) * self.sign + bound;
                    let [slack, multiplier] = rates(ds * z * inverse, z, zero);
                    inverse * (weight * goal) - (slack * multiplier).max(simd.splat(-most))
                }
                Target::Centred { band: (low, high), hope } => {
                    let ds = simd.stream(self.dx, at) * self.sign + bound;
                    let last = simd.stream_singles(self.shares, at);
                    let [slack, multiplier] = rates(ds * z * inverse, z, last);
                    let hoped = (slack * hope.0 + 1.0) * (multiplier * hope.1 + 1.0);
                    let (low, high) = (inverse * (weight * low), inverse * (weight * high));
                    last + (low - hoped).max((high - hoped).min(zero).max(-high)).masked(z)
                }
            };
            simd.expect(shares, at);
            let pull = z * (share.store_singles(shares, at) - 1.0 - bound * z * inverse);
            (simd.load(g, at) + pull * self.sign).store(g, at);
        });
    }
}

/// How far a direction can be followed.
#[derive(Default)]
pub struct Reach {
    /// For the slacks and for the multipliers: the fastest fall, and the (first column, side) of the strip that has it.
    falls: [(f64, (usize, usize)); 2],
    /// `Σ z ds`, `Σ s dz` and `Σ ds dz`
    sums: [f64; 3],
}

impl Reach {
    /// The steps that reach the boundary.
    pub fn steps(&self) -> Steps {
        (self.falls[0].0.recip(), self.falls[1].0.recip())
    }

    /// `Σ s z` after the given steps.
    pub fn complementarity_after(&self, before: f64, (primal, dual): Steps) -> f64 {
        (before + primal * self.sums[0] + dual * self.sums[1] + primal * dual * self.sums[2]).max(0.0)
    }

    fn take(&mut self, here: Here, run: &Run, dx: &[f64], shares: &[Vec<f32>; 2]) {
        with_quads!(simd => for side in here.form.sides_of(run) {
            let strip = Strip::new(here, run, side, dx, &shares[side]);
            let (mut least, mut sums) = ([simd.splat(0.0); 2], [simd.splat(0.0); 3]);
            each_quad!(at in dx.len() => {
                let (product, [slack, multiplier]) = strip.rates(simd, at);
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

impl Aim {
    pub fn new(form: &Form) -> Self {
        Self { direction: Pair::new(form), shares: form.sides.each_ref().map(|side| vec![0.0; side.bounds.len()]) }
    }

    #[inline(always)]
    pub fn strip<'a>(&'a self, here: Here<'a>, run: &Run, side: usize) -> Strip<'a> {
        Strip::new(here, run, side, &self.direction.columns[run.columns.clone()], &self.shares[side])
    }

    /// Finds the direction for `target`, after `last`.
    pub fn solve(&mut self, here: Here, kkt: &mut Kkt, last: &Self, target: Target) -> Reach {
        let (form, Self { direction, shares }) = (here.form, self);
        kkt.eliminate(form, &here.residuals.primal, direction, |run, g| {
            with_quads!(simd => {
                let dual = &here.residuals.dual[run.columns.start..][..g.len()];
                each_quad!(at in g.len() => {
                    simd.expect(g, at);
                    (-simd.stream(dual, at)).store(g, at);
                });
                for side in form.sides_of(run) {
                    let (strip, shares) = (last.strip(here, run, side), &mut shares[side][run.columns.start..]);
                    strip.retarget(simd, target, form.weight(run), shares, g);
                }
            });
        });
        let mut reach = Reach::default();
        kkt.substitute(form, direction, |run, dx| reach.take(here, run, dx, shares));
        reach
    }

    /// Measures the reach anew, after the direction has been refined.
    pub fn reach(&self, here: Here) -> Reach {
        let mut reach = Reach::default();
        for run in &here.form.matrix.runs {
            reach.take(here, run, &self.direction.columns[run.columns.clone()], &self.shares);
        }
        reach
    }

    /// Writes `g` of the kept columns to `out`.
    pub fn kept_side(&self, here: Here, out: &mut [f64]) {
        let mut places = out.iter_mut();
        for run in here.form.matrix.runs.iter().filter(|run| run.role == Role::Kept) {
            for ((j, column), g) in run.columns.clone().enumerate().zip(&mut places) {
                let pull = |of: Strip| of.sign * of.z[j] * (f64::from(of.shares[j]) - 1.0 - of.bound[j] / of.s[j]);
                let pulls = here.form.sides_of(run).map(|side| pull(self.strip(here, run, side)));
                *g = pulls.sum::<f64>() - here.residuals.dual[column];
            }
        }
    }

    /// Of the pair whose slack (`which` 0) or multiplier (1) reaches zero first: its product after the other of the
    /// two has taken `step`.
    pub fn blocking_product(&self, here: Here, reach: &Reach, which: usize, step: f64) -> f64 {
        let ((fall, (start, side)), runs) = (reach.falls[which], &here.form.matrix.runs);
        let strip = self.strip(here, &runs[runs.partition_point(|run| run.columns.start < start)], side);
        each_quad!(at in strip.dx.len() => {
            let (product, rates) = strip.rates(Portable, at);
            if let Some(lane) = rates[which].lanes().iter().position(|&rate| rate == -fall) {
                return (product * (rates[1 - which] * step + 1.0)).lanes()[lane];
            }
        });
        0.0
    }

    /// Moves `point`, and measures it there.
    pub fn follow(&mut self, form: &Form, point: &mut Point, residuals: &mut Residuals, stride: Stride) -> Measures {
        let Stride { steps, landing } = stride;
        add_scaled(&mut point.main.rows, steps.1, &self.direction.rows);
        residuals.measure_after(form, point, |run, point, residuals| {
            with_quads!(simd => {
                let (dx, start) = (&self.direction.columns[run.columns.clone()], run.columns.start);
                let (x, count) = (&mut point.main.columns[start..][..dx.len()], dx.len());
                each_quad!(at in count => { (simd.stream(x, at) + simd.stream(dx, at) * steps.0).store(x, at); });
                for side in form.sides_of(run) {
                    let (pairs, sign) = (&mut point.sides[side], form.sides[side].sign);
                    let (slacks, multipliers) = (&mut pairs.s[start..][..count], &mut pairs.z[start..][..count]);
                    let bound = &residuals.bounds[side][start..][..count];
                    let shares = &mut self.shares[side][start..][..count];
                    let landing = landing.map(|product| simd.splat(product * form.weight(run)));
                    each_quad!(at in count => {
                        let (s, z) = (simd.stream(slacks, at), simd.stream(multipliers, at));
                        let ds = simd.load(dx, at) * sign + simd.stream(bound, at);
                        let [slack, multiplier] = rates(ds / s, z, simd.stream_singles(shares, at));
                        let mut factors = [slack * steps.0 + 1.0, multiplier * steps.1 + 1.0];
                        if let Some(landing) = landing {
                            factors = put_back(simd, factors, landing / (s * z));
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

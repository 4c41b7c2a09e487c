//! A primal-dual point, and how far it is from optimal.
//!
//! Each bound has its own slack `s` and multiplier `z`, both positive. With `σ` the side's sign, the residuals are
//!
//! ```text
//! primal = b − A x      dual = c + Q x − Aᵀy − Σ σ z      bound = σ (x − bound) − s
//! ```

use super::kkt::PrimalDual;
use super::standard_form::StandardForm;
use super::standard_form::matrix::{RUN, Run};
use crate::solver::kernels::f64x4::{F64x4, Simd, each_f64x4, with_f64x4};
use crate::solver::kernels::halves::Cut;

/// The mean magnitudes of the variables and of the multipliers count up to these multiples of the usual ones. A few totals, or
/// the multipliers of rows that leave no interior, would otherwise set the yardstick for all.
const OUTLIERS: (f64, f64) = (10.0, 30.0);

/// The usual magnitude is taken from about this many entries.
const SAMPLE: usize = 4000;

/// The slacks and multipliers of one side's bounds. An idle bound has `z = 0`.
#[derive(Clone)]
pub struct BoundPairs {
    pub s: Vec<f64>,
    pub z: Vec<f64>,
}

impl BoundPairs {
    /// (s, z) of the run's columns.
    #[inline(always)]
    pub fn of(&self, run: &Run) -> (&[f64], &[f64]) {
        (&self.s[run.columns.clone()], &self.z[run.columns.clone()])
    }
}

#[derive(Clone)]
pub struct Iterate {
    /// x and y.
    pub main: PrimalDual,
    pub sides: [BoundPairs; 2],
}

impl Iterate {
    pub fn new(form: &StandardForm) -> Self {
        let pairs = |count: usize| BoundPairs { s: vec![0.0; count], z: vec![0.0; count] };
        Self { main: PrimalDual::new(form), sides: form.sides.each_ref().map(|side| pairs(side.bounds.len())) }
    }

    pub fn x(&self) -> &[f64] {
        &self.main.columns
    }

    pub fn y(&self) -> &[f64] {
        &self.main.rows
    }

    /// Moves `share` of the way to `other`.
    pub fn mix(&mut self, other: &Self, share: f64) {
        let mix = |ours: &mut [f64], theirs: &[f64]| {
            ours.iter_mut().zip(theirs).for_each(|(ours, theirs)| *ours = (1.0 - share) * *ours + share * theirs);
        };
        mix(&mut self.main.columns, other.x());
        mix(&mut self.main.rows, other.y());
        for (ours, theirs) in self.sides.iter_mut().zip(&other.sides) {
            mix(&mut ours.s, &theirs.s);
            mix(&mut ours.z, &theirs.z);
        }
    }

    /// Puts fixed columns and idle bounds where they belong.
    pub fn settle(&mut self, form: &StandardForm) {
        form.fixed.iter().for_each(|&(j, value)| self.main.columns[j] = value);
        for (pairs, side) in self.sides.iter_mut().zip(&form.sides) {
            side.idle.iter().for_each(|&j| (pairs.s[j], pairs.z[j]) = (1.0, 0.0));
        }
    }
}

#[derive(Clone)]
pub struct Residuals {
    pub primal: Vec<f64>,
    pub dual: Vec<f64>,
    pub bounds: [Vec<f64>; 2],
    /// For [`scattering_pass`](super::standard_form::matrix::Matrix::scattering_pass).
    spare: Vec<f64>,
}

/// One run's part of an iterate and of its residuals. A side on which the run has no bounds is empty.
pub struct RunPoint<'a> {
    pub x: &'a mut [f64],
    pub s: [&'a mut [f64]; 2],
    pub z: [&'a mut [f64]; 2],
    pub bound: [&'a mut [f64]; 2],
    dual: &'a mut [f64],
}

/// A point's residuals in a few numbers.
#[derive(Debug, Clone, Copy, Default)]
pub struct Errors {
    /// The largest primal or bound residual.
    pub primal: f64,
    /// The largest dual residual.
    pub dual: f64,
    /// The Euclidean norm of the dual residuals.
    pub dual_norm: f64,
    /// The mean of `s z`, by the weights of the barrier.
    pub mu: f64,
    pub objective: f64,
    pub dual_objective: f64,
    /// `Σ s z`
    pub complementarity: f64,
    /// The most that the primal and bound residuals can add to the duality gap.
    pub primal_gap_term: f64,
    /// The most that the dual residuals can add.
    pub dual_gap_term: f64,
    /// The mean magnitude of the primal variables.
    pub primal_size: f64,
    /// The mean magnitude of the multipliers.
    pub dual_size: f64,
}

impl Errors {
    pub fn gap(&self) -> f64 {
        self.complementarity + self.primal_gap_term + self.dual_gap_term
    }
}

/// Sums over residuals and the variables or multipliers that go with them.
#[derive(Clone, Copy)]
struct Sums<T> {
    largest: T,
    /// Of residual times partner, and of that product's magnitude.
    weighed: T,
    gap_term: T,
    /// Of the partners' magnitudes.
    size: T,
}

impl<T: Copy> Sums<T> {
    #[inline(always)]
    fn new(zero: T) -> Self {
        Self { largest: zero, weighed: zero, gap_term: zero, size: zero }
    }
}

impl Sums<f64> {
    fn add(&mut self, other: Self) {
        self.largest = self.largest.max(other.largest);
        self.weighed += other.weighed;
        self.gap_term += other.gap_term;
        self.size += other.size;
    }
}

impl<S: Simd> Sums<F64x4<S>> {
    #[inline(always)]
    fn take(&mut self, residual: F64x4<S>, partner: F64x4<S>) {
        self.largest = residual.abs().max(self.largest);
        self.weighed += residual * partner;
        self.gap_term += (residual * partner).abs();
        self.size += partner.abs();
    }

    #[inline(always)]
    fn add_to(self, total: &mut Sums<f64>) {
        let Self { largest, weighed, gap_term, size } = self;
        total.add(Sums {
            largest: largest.largest(),
            weighed: weighed.sum(),
            gap_term: gap_term.sum(),
            size: size.sum(),
        });
    }
}

/// What lies behind [`Errors`], as far as the pass has come.
struct Totals {
    bounds: Sums<f64>,
    dual: Sums<f64>,
    dual_squares: f64,
    objective: f64,
    complementarity: f64,
}

impl Residuals {
    pub fn new(form: &StandardForm) -> Self {
        Self {
            primal: vec![0.0; form.height()],
            dual: vec![0.0; form.column_count()],
            bounds: form.sides.each_ref().map(|side| vec![0.0; side.bounds.len()]),
            spare: Vec::new(),
        }
    }

    pub fn measure(&mut self, form: &StandardForm, iterate: &mut Iterate) -> Errors {
        self.measure_after(form, iterate, (), |_, _, ()| {})
    }

    /// `change` may move each run's columns just before they are measured, and write its part of `vectors`. It sees the old
    /// residuals.
    pub fn measure_after<V: Cut>(
        &mut self,
        form: &StandardForm,
        iterate: &mut Iterate,
        vectors: V,
        change: impl Fn(&Run, &mut RunPoint, &mut V::Half) + Sync,
    ) -> Errors {
        let Iterate { main: PrimalDual { columns: x, rows: y }, sides: [lower, upper] } = iterate;
        let pairs = ([&mut lower.s, &mut upper.s], [&mut lower.z, &mut upper.z]);
        let written = ((x, pairs), ((self.bounds.each_mut(), &mut self.dual), vectors));
        let sums = (Some(&form.rhs[..]), &mut self.primal[..], &mut self.spare);
        let mut rows = Sums::new(0.0);
        let [first, second] = form.matrix.scattering_pass(written, sums, |runs, written, primal| {
            let ((mut x, (mut s, mut z)), ((mut bound, mut dual), mut vectors)) = written;
            let mut totals =
                Totals { bounds: rows, dual: rows, dual_squares: 0.0, objective: 0.0, complementarity: 0.0 };
            let mut costs = [0.0; RUN];
            for run in runs {
                let range = &run.columns;
                let [s, z, bound] =
                    [&mut s, &mut z, &mut bound].map(|sides| sides.each_mut().map(|side| side.of(range)));
                let mut point = RunPoint { x: x.of(range), s, z, bound, dual: dual.of(range) };
                change(run, &mut point, &mut vectors);
                form.matrix.columns.scatter(run, point.x, primal);
                reduced_costs_of(form, run, point.x, y, &mut costs);
                with_f64x4!(simd => point.measure(simd, form, run, &mut costs, &mut totals));
            }
            totals
        });
        with_f64x4!(simd => {
            let mut sums = Sums::new(simd.splat(0.0));
            each_f64x4!(at in self.primal.len() => {
                sums.take(simd.load(&self.primal, at), simd.load(iterate.y(), at));
            });
            sums.add_to(&mut rows);
        });
        let Totals { mut bounds, mut dual, .. } = first;
        bounds.add(second.bounds);
        dual.add(second.dual);
        let objective = form.offset + first.objective + second.objective;
        let complementarity = first.complementarity + second.complementarity;
        let primal_size = dual.size / form.column_count().max(1) as f64;
        let dual_size = (rows.size + bounds.size) / (form.row_count() + form.pair_count()).max(1) as f64;
        let usual_multiplier = usual_magnitude(iterate.y()).max(usual_magnitude(&iterate.sides[0].z));
        Errors {
            primal: rows.largest.max(bounds.largest),
            dual: dual.largest,
            dual_norm: (first.dual_squares + second.dual_squares).sqrt(),
            mu: complementarity / form.total_weight(),
            objective,
            dual_objective: objective - complementarity + rows.weighed - bounds.weighed - dual.weighed,
            complementarity,
            primal_gap_term: rows.gap_term + bounds.gap_term,
            dual_gap_term: dual.gap_term,
            primal_size: primal_size.min(OUTLIERS.0 * usual_magnitude(iterate.x())),
            dual_size: dual_size.min(OUTLIERS.1 * usual_multiplier),
        }
    }
}

impl RunPoint<'_> {
    /// `reduced` holds the run's reduced costs, and is used up.
    #[inline(always)]
    fn measure<S: Simd>(self, simd: S, form: &StandardForm, run: &Run, reduced: &mut [f64], totals: &mut Totals) {
        let x = &*self.x;
        let start = run.columns.start;
        let zero = simd.splat(0.0);
        let reduced = &mut reduced[..x.len()];
        let count = x.len();
        for side in form.sides_of(run) {
            let sign = form.sides[side].sign;
            let (s, z) = (&self.s[side][..count], &self.z[side][..count]);
            let bounds = &form.sides[side].bounds[start..][..count];
            let out = &mut self.bound[side][..count];
            let mut sums = Sums::new(zero);
            let mut products = zero;
            each_f64x4!(at in count => {
                let (s, z) = (simd.load(s, at), simd.load(z, at));
                let residual = ((simd.load(x, at) - simd.stream(bounds, at)) * sign - s).masked(z);
                residual.store(out, at);
                (simd.load(reduced, at) - z * sign).store(reduced, at);
                sums.take(residual, z);
                products += s * z;
            });
            sums.add_to(&mut totals.bounds);
            totals.complementarity += products.sum();
        }
        let fixed = &form.fixed[form.fixed.partition_point(|&(j, _)| j < start)..];
        fixed.iter().take_while(|(j, _)| *j < run.columns.end).for_each(|(j, _)| reduced[j - start] = 0.0);
        let cost = &form.cost[start..][..count];
        let out = &mut self.dual[..count];
        let mut sums = Sums::new(zero);
        let mut squares = zero;
        let mut objective = zero;
        each_f64x4!(at in count => {
            let residual = simd.load(reduced, at);
            let x = simd.load(x, at);
            simd.expect(out, at);
            residual.store(out, at);
            sums.take(residual, x);
            squares += residual * residual;
            objective += simd.load(cost, at) * x;
        });
        if let Some(weights) = form.quadratic.get(run.columns.clone()) {
            each_f64x4!(at in count => {
                objective += simd.load(weights, at) * simd.load(x, at) * simd.load(x, at) * 0.5;
            });
        }
        sums.add_to(&mut totals.dual);
        totals.dual_squares += squares.sum();
        totals.objective += objective.sum();
    }
}

/// The square of the mean root.
fn usual_magnitude(values: &[f64]) -> f64 {
    let sample = values.iter().step_by(values.len() / SAMPLE + 1);
    let count = sample.len().max(1) as f64;
    (sample.map(|value| value.abs().sqrt()).sum::<f64>() / count).powi(2)
}

/// `out = c + Q x − Aᵀy`
pub fn reduced_costs(form: &StandardForm, at: &PrimalDual, out: &mut Vec<f64>) {
    form.matrix.pass(out, |runs, mut out| {
        for run in runs {
            reduced_costs_of(form, run, &at.columns[run.columns.clone()], &at.rows, out.of(&run.columns));
        }
    });
}

/// `x` is the run's part.
fn reduced_costs_of(form: &StandardForm, run: &Run, x: &[f64], y: &[f64], out: &mut [f64]) {
    form.matrix.columns.gather(run, y, out);
    with_f64x4!(simd => {
        let cost = &form.cost[run.columns.clone()];
        each_f64x4!(at in cost.len() => { (simd.stream(cost, at) - simd.load(out, at)).store(out, at); });
        if let Some(weights) = form.quadratic.get(run.columns.clone()) {
            each_f64x4!(at in x.len() => {
                (simd.load(out, at) + simd.stream(weights, at) * simd.load(x, at)).store(out, at);
            });
        }
    });
}

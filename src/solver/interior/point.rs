//! A primal-dual point, and how far it is from optimal.
//!
//! Each bound has its own slack `s` and multiplier `z`, both positive. With `σ` the side's sign, the residuals are
//!
//! ```text
//! primal = b − A x      dual = c + Q x − Aᵀy − Σ σ z      bound = σ (x − bound) − s
//! ```

use super::form::Form;
use super::kkt::Pair;
use super::matrix::{RUN, Run};
use crate::solver::quad::{Quad, Simd, each_quad, with_quads};

/// The slacks and multipliers of one side's bounds. An idle bound has `z = 0`.
#[derive(Clone)]
pub struct Pairs {
    pub s: Vec<f64>,
    pub z: Vec<f64>,
}

impl Pairs {
    /// (s, z) of the run's columns.
    #[inline(always)]
    pub fn of(&self, run: &Run) -> (&[f64], &[f64]) {
        (&self.s[run.columns.clone()], &self.z[run.columns.clone()])
    }
}

#[derive(Clone)]
pub struct Point {
    /// x and y.
    pub main: Pair,
    pub sides: [Pairs; 2],
}

impl Point {
    pub fn new(form: &Form) -> Self {
        let pairs = |count: usize| Pairs { s: vec![0.0; count], z: vec![0.0; count] };
        Self { main: Pair::new(form), sides: form.sides.each_ref().map(|side| pairs(side.bounds.len())) }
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
    pub fn settle(&mut self, form: &Form) {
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
}

/// A point's residuals in a few numbers.
#[derive(Debug, Clone, Copy, Default)]
pub struct Measures {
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
    pub primal_doubt: f64,
    /// The most that the dual residuals can add.
    pub dual_doubt: f64,
    /// The mean magnitude of the primal variables.
    pub primal_size: f64,
    /// The mean magnitude of the multipliers.
    pub dual_size: f64,
}

impl Measures {
    pub fn gap(&self) -> f64 {
        self.complementarity + self.primal_doubt + self.dual_doubt
    }
}

/// Sums over residuals and the variables or multipliers that go with them.
#[derive(Clone, Copy)]
struct Tally<T> {
    largest: T,
    /// Of residual times partner, and of that product's magnitude.
    weighed: T,
    doubt: T,
    /// Of the partners' magnitudes.
    size: T,
}

impl<T: Copy> Tally<T> {
    #[inline(always)]
    fn new(zero: T) -> Self {
        Self { largest: zero, weighed: zero, doubt: zero, size: zero }
    }
}

impl<S: Simd> Tally<Quad<S>> {
    #[inline(always)]
    fn take(&mut self, residual: Quad<S>, partner: Quad<S>) {
        self.largest = residual.abs().max(self.largest);
        self.weighed += residual * partner;
        self.doubt += (residual * partner).abs();
        self.size += partner.abs();
    }

    #[inline(always)]
    fn add_to(self, total: &mut Tally<f64>) {
        total.largest = total.largest.max(self.largest.largest());
        total.weighed += self.weighed.sum();
        total.doubt += self.doubt.sum();
        total.size += self.size.sum();
    }
}

/// What lies behind [`Measures`], as far as the pass has come.
struct Totals {
    bounds: Tally<f64>,
    dual: Tally<f64>,
    dual_squares: f64,
    objective: f64,
    complementarity: f64,
}

impl Residuals {
    pub fn new(form: &Form) -> Self {
        Self {
            primal: vec![0.0; form.height()],
            dual: vec![0.0; form.column_count()],
            bounds: form.sides.each_ref().map(|side| vec![0.0; side.bounds.len()]),
        }
    }

    pub fn measure(&mut self, form: &Form, point: &mut Point) -> Measures {
        self.measure_after(form, point, |_, _, _| {})
    }

    /// `change` may move each run's columns just before they are measured; it sees their old dual and bound residuals.
    pub fn measure_after(
        &mut self,
        form: &Form,
        point: &mut Point,
        mut change: impl FnMut(&Run, &mut Point, &Self),
    ) -> Measures {
        let (mut rows, mut costs) = (Tally::new(0.0), [0.0; RUN]);
        let mut totals =
            Totals { bounds: rows, dual: rows, dual_squares: 0.0, objective: form.offset, complementarity: 0.0 };
        self.primal.copy_from_slice(&form.rhs);
        for run in &form.matrix.runs {
            change(run, point, self);
            form.matrix.columns.scatter(run, &point.x()[run.columns.clone()], &mut self.primal);
            reduced_costs_of(form, run, &point.main, &mut costs);
            with_quads!(simd => self.measure_run(simd, form, run, point, &mut costs, &mut totals));
        }
        with_quads!(simd => {
            let mut tally = Tally::new(simd.splat(0.0));
            each_quad!(at in self.primal.len() => {
                tally.take(simd.load(&self.primal, at), simd.load(point.y(), at));
            });
            tally.add_to(&mut rows);
        });
        let Totals { bounds, dual, dual_squares, objective, complementarity } = totals;
        Measures {
            primal: rows.largest.max(bounds.largest),
            dual: dual.largest,
            dual_norm: dual_squares.sqrt(),
            mu: complementarity / form.total_weight(),
            objective,
            dual_objective: objective - complementarity + rows.weighed - bounds.weighed - dual.weighed,
            complementarity,
            primal_doubt: rows.doubt + bounds.doubt,
            dual_doubt: dual.doubt,
            primal_size: dual.size / form.column_count().max(1) as f64,
            dual_size: (rows.size + bounds.size) / (form.row_count() + form.pair_count()).max(1) as f64,
        }
    }

    /// `reduced` holds the run's reduced costs, and is used up.
    #[inline(always)]
    fn measure_run<S: Simd>(
        &mut self,
        simd: S,
        form: &Form,
        run: &Run,
        point: &Point,
        reduced: &mut [f64],
        totals: &mut Totals,
    ) {
        let (x, start, zero) = (&point.x()[run.columns.clone()], run.columns.start, simd.splat(0.0));
        let (reduced, count) = (&mut reduced[..x.len()], x.len());
        for side in form.sides_of(run) {
            let (sign, pairs) = (form.sides[side].sign, &point.sides[side]);
            let (s, z) = (&pairs.s[start..][..count], &pairs.z[start..][..count]);
            let (bounds, out) = (&form.sides[side].bounds[start..][..count], &mut self.bounds[side][start..][..count]);
            let (mut tally, mut products) = (Tally::new(zero), zero);
            each_quad!(at in count => {
                let (s, z) = (simd.load(s, at), simd.load(z, at));
                let residual = ((simd.load(x, at) - simd.stream(bounds, at)) * sign - s).masked(z);
                residual.store(out, at);
                (simd.load(reduced, at) - z * sign).store(reduced, at);
                tally.take(residual, z);
                products += s * z;
            });
            tally.add_to(&mut totals.bounds);
            totals.complementarity += products.sum();
        }
        let fixed = &form.fixed[form.fixed.partition_point(|&(j, _)| j < start)..];
        fixed.iter().take_while(|(j, _)| *j < run.columns.end).for_each(|(j, _)| reduced[j - start] = 0.0);
        let (cost, out) = (&form.cost[start..][..count], &mut self.dual[start..][..count]);
        let (mut tally, mut squares, mut objective) = (Tally::new(zero), zero, zero);
        each_quad!(at in count => {
            let (residual, x) = (simd.load(reduced, at), simd.load(x, at));
            simd.expect(out, at);
            residual.store(out, at);
            tally.take(residual, x);
            squares += residual * residual;
            objective += simd.load(cost, at) * x;
        });
        if let Some(weights) = form.quadratic.get(run.columns.clone()) {
            each_quad!(at in count => {
                objective += simd.load(weights, at) * simd.load(x, at) * simd.load(x, at) * 0.5;
            });
        }
        tally.add_to(&mut totals.dual);
        totals.dual_squares += squares.sum();
        totals.objective += objective.sum();
    }
}

/// `out = c + Q x − Aᵀy`
pub fn reduced_costs(form: &Form, at: &Pair, out: &mut [f64]) {
    form.matrix.runs.iter().for_each(|run| reduced_costs_of(form, run, at, &mut out[run.columns.clone()]));
}

fn reduced_costs_of(form: &Form, run: &Run, at: &Pair, out: &mut [f64]) {
    form.matrix.columns.gather(run, &at.rows, out);
    with_quads!(simd => {
        let (cost, x) = (&form.cost[run.columns.clone()], &at.columns[run.columns.clone()]);
        each_quad!(at in cost.len() => { (simd.stream(cost, at) - simd.load(out, at)).store(out, at); });
        if let Some(weights) = form.quadratic.get(run.columns.clone()) {
            each_quad!(at in x.len() => {
                (simd.load(out, at) + simd.stream(weights, at) * simd.load(x, at)).store(out, at);
            });
        }
    });
}

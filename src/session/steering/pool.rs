//! The plans found so far, and what their prices prove, in bounded memory.

use std::collections::VecDeque;
use std::sync::Arc;

use crate::analysis::vectors::dot;
use crate::analysis::{Payoff, Support};
use crate::model::Criterion;

const MOST_BYTES: usize = 256 << 20;
/// These two keep a preview's LPs well under a millisecond.
const MOST_PLANS: usize = 256;
const MOST_CUTS: usize = 512;
/// Plans closer than this share of every range are the same plan.
const SAME_VALUES: f64 = 1e-7;
/// A smaller share of the prices is the solver's rendering of zero.
const PRICE_NOISE: f64 = 1e-9;

/// Measures a criterion from a good value towards its bad side, as a share of its range.
#[derive(Debug, Clone, Copy)]
pub struct Axis {
    sign: f64,
    origin: f64,
    pub range: f64,
}

impl Axis {
    pub fn place(&self, value: f64) -> f64 {
        self.sign * (value - self.origin) / self.range
    }

    pub fn value(&self, place: f64) -> f64 {
        self.origin + self.sign * place * self.range
    }
}

#[derive(Debug)]
pub struct KnownPlan {
    /// The criteria's values on the pool's axes.
    pub places: Vec<f64>,
    pub columns: Arc<[f64]>,
}

/// Every plan has `weights · places ≥ level`.
#[derive(Debug)]
pub struct Cut {
    pub weights: Vec<f64>,
    pub level: f64,
}

#[derive(Debug, Default)]
pub struct Pool {
    pub axes: Vec<Axis>,
    /// The payoff table's plans come first and stay, so that previews always span the front.
    pub plans: Vec<KnownPlan>,
    anchors: usize,
    utopia_cuts: Vec<Cut>,
    /// Oldest first.
    cuts: VecDeque<Cut>,
}

impl Pool {
    pub fn new(criteria: &[Criterion], payoff: &Payoff, plans: &[Option<&Support>]) -> Self {
        let axis = |(i, criterion): (usize, &Criterion)| {
            let origin = payoff.utopia[i].or(payoff.nadir[i]).unwrap_or(0.0);
            let size = origin.abs().max(1.0);
            Axis { sign: criterion.kind.sign(), origin, range: payoff.range(i).unwrap_or(size) }
        };
        let count = criteria.len();
        let cut = |i| Cut { weights: (0..count).map(|j| f64::from(i == j)).collect(), level: 0.0 };
        let mut pool = Self {
            axes: criteria.iter().enumerate().map(axis).collect(),
            utopia_cuts: (0..count).filter(|&i| payoff.utopia[i].is_some()).map(cut).collect(),
            ..Self::default()
        };
        let columns = plans.iter().flatten().next().map_or(0, |plan| plan.columns.len());
        for plan in plans.iter().flatten().take(capacity(columns) / 2) {
            pool.plans.push(KnownPlan { places: pool.places(&plan.values), columns: plan.columns.as_slice().into() });
        }
        pool.anchors = pool.plans.len();
        pool
    }

    pub fn cuts(&self) -> impl Iterator<Item = &Cut> {
        self.utopia_cuts.iter().chain(&self.cuts)
    }

    /// Adds a plan that minimises the criteria's sum at these prices. Beyond the pool's capacity, the plan farthest
    /// from it goes.
    pub fn add(&mut self, values: Vec<f64>, prices: &[f64], columns: Arc<[f64]>) {
        if values.is_empty() || values.len() != self.axes.len() {
            return;
        }
        let places = self.places(&values);
        self.add_cut(&places, prices);
        let distance =
            |plan: &KnownPlan| plan.places.iter().zip(&places).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max);
        if self.plans.iter().any(|plan| distance(plan) < SAME_VALUES) {
            return;
        }
        if self.plans.len() >= capacity(columns.len()) {
            let farther = |&a: &usize, &b: &usize| distance(&self.plans[a]).total_cmp(&distance(&self.plans[b]));
            let farthest = (self.anchors..self.plans.len()).max_by(farther);
            farthest.map(|position| self.plans.swap_remove(position));
        }
        self.plans.push(KnownPlan { places, columns });
    }

    fn add_cut(&mut self, places: &[f64], prices: &[f64]) {
        let weights = || self.axes.iter().zip(prices).map(|(axis, price)| price * axis.range);
        let sum: f64 = weights().sum();
        if sum > 0.0 && sum.is_finite() {
            let weights: Vec<_> =
                weights().map(|weight| weight / sum).map(|w| if w < PRICE_NOISE { 0.0 } else { w }).collect();
            if self.cuts.len() == MOST_CUTS {
                self.cuts.pop_front();
            }
            self.cuts.push_back(Cut { level: dot(&weights, places), weights });
        }
    }

    fn places(&self, values: &[f64]) -> Vec<f64> {
        self.axes.iter().zip(values).map(|(axis, &value)| axis.place(value)).collect()
    }
}

/// How many plans of this many columns are kept.
fn capacity(columns: usize) -> usize {
    (MOST_BYTES / (size_of::<f64>() * columns.max(1))).clamp(2, MOST_PLANS)
}

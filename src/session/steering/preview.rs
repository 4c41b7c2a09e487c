//! The best mix of the known plans, and its distance from the optimum.
//!
//! On the pool's axes each miss is affine, `missᵢ = mᵢ + gᵢ yᵢ`, and a limit reads `yᵢ ≤ Lᵢ`. The mix minimises the
//! achievement over the convex hull of the plans. The bound minimises it over all y that satisfy the cuts
//! `wⱼ · y ≥ cⱼ`, by way of the dual, where any feasible point is a proof:
//!
//! ```text
//! max Σ μⱼ cⱼ + Σ (αᵢ + MEPS) mᵢ − Σ νᵢ Lᵢ    subject to    Σⱼ μⱼ wⱼᵢ = (αᵢ + MEPS) gᵢ + νᵢ,   Σ αᵢ = 1
//! ```

use std::sync::Arc;

use super::pool::Pool;
use crate::analysis::Achievement;
use crate::analysis::front::dense_simplex::DenseLp;
use crate::analysis::vectors::dot;

/// Among mixes of equal achievement, this weight on each criterion picks an undominated one.
const TIE_BREAK: f64 = 1e-8;
/// The share of a range to which solves are accurate. A plan this close to a limit meets it, and a gap includes it.
const ACCURACY: f64 = 1e-7;

/// A feasible plan near the optimum. It is never saved or exported as a solution.
#[derive(Debug, Clone, PartialEq)]
pub struct Preview {
    /// Exact for MIN and MAX. In the other types the mixed trajectory may do better, since peaks need not coincide.
    pub values: Vec<f64>,
    /// Infinite while there is no payoff table to measure it by.
    pub achievement: f64,
    /// Until then, the plan is the best for this criterion.
    pub best_for: Option<usize>,
    /// The optimal achievement is at most this much lower; `None` while the known prices prove no bound.
    pub gap: Option<f64>,
    /// (share, plan), with at most one more plan than there are criteria and limits.
    mix: Vec<(f64, Arc<[f64]>)>,
}

impl Preview {
    /// A row of the payoff table, which can be shown long before the table is whole.
    pub fn best_for(criterion: usize, values: &[f64], columns: &[f64]) -> Self {
        Self { best_for: Some(criterion), ..Self::incumbent(values, columns, f64::INFINITY, None) }
    }

    /// For a single objective, `achievement` is that objective, and the gap is relative.
    pub fn incumbent(values: &[f64], columns: &[f64], achievement: f64, gap: Option<f64>) -> Self {
        Self { values: values.into(), achievement, best_for: None, gap, mix: vec![(1.0, columns.into())] }
    }

    pub(super) fn new(pool: &Pool, achievement: &Achievement) -> Option<Self> {
        if pool.plans.is_empty() || achievement.terms.len() != pool.axes.len() {
            return None;
        }
        let scaled = ScaledAchievement::new(pool, achievement);
        let shares = scaled.best_shares(pool)?;
        let place = |i: usize| shares.iter().map(|&(plan, share)| share * pool.plans[plan].places[i]).sum();
        let values: Vec<_> = pool.axes.iter().enumerate().map(|(i, axis)| axis.value(place(i))).collect();
        let attained = achievement.value(&values);
        Some(Self {
            values,
            achievement: attained,
            best_for: None,
            gap: scaled.lower_bound(pool).map(|bound| (attained - bound).max(0.0) + ACCURACY * scaled.unit),
            mix: shares.iter().map(|&(plan, share)| (share, pool.plans[plan].columns.clone())).collect(),
        })
    }

    /// The value of one of the model's columns. Only those that are drawn are ever mixed.
    pub fn column(&self, column: usize) -> f64 {
        self.mix.iter().map(|(share, columns)| share * columns[column]).sum()
    }
}

/// An achievement on the pool's axes, divided by `unit`.
struct ScaledAchievement {
    unit: f64,
    meps: f64,
    /// g; zero for an inactive criterion.
    slopes: Vec<f64>,
    /// (i, mᵢ) of the active criteria.
    misses: Vec<(usize, f64)>,
    /// (i, Lᵢ)
    limits: Vec<(usize, f64)>,
}

impl ScaledAchievement {
    fn new(pool: &Pool, achievement: &Achievement) -> Self {
        let parts = || achievement.terms.iter().zip(&pool.axes);
        let slopes = || parts().map(|(term, axis)| term.factor() * axis.range);
        let unit = slopes().fold(0.0, f64::max);
        let indexed = || parts().enumerate();
        Self {
            unit,
            meps: achievement.meps,
            slopes: slopes().map(|slope| slope / unit).collect(),
            misses: indexed().filter_map(|(i, (term, axis))| Some((i, term.miss(axis.value(0.0))? / unit))).collect(),
            limits: indexed().filter_map(|(i, (term, axis))| Some((i, axis.place(term.limit?)))).collect(),
        }
    }

    /// (plan, share)
    fn best_shares(&self, pool: &Pool) -> Option<Vec<(usize, f64)>> {
        let over_plans =
            |&(i, m): &(usize, f64)| pool.plans.iter().map(move |plan| m + self.slopes[i] * plan.places[i]);
        // No mix has its largest miss below `floor`, so misses are counted from there. Rows that no plan can make
        // bind are left out, since a distant RFP or limit would only spoil the scaling.
        let least = self.misses.iter().map(|miss| over_plans(miss).fold(f64::INFINITY, f64::min));
        let floor = least.fold(f64::NEG_INFINITY, f64::max);
        let misses: Vec<_> = self.misses.iter().filter(|miss| over_plans(miss).any(|miss| miss > floor)).collect();
        let limits: Vec<_> =
            self.limits.iter().filter(|&&(i, limit)| pool.plans.iter().any(|plan| plan.places[i] > limit)).collect();

        let inequalities = misses.len() + limits.len();
        let mut lp = DenseLp::new(inequalities + 1);
        for plan in &pool.plans {
            let y = &plan.places;
            let missed = misses.iter().map(|&&(i, m)| m - floor + self.slopes[i] * y[i]);
            let excess =
                limits.iter().map(|&&(i, limit)| y[i] - limit).map(|e| if e.abs() < ACCURACY { 0.0 } else { e });
            let cost = self.meps * dot(&self.slopes, y) + TIE_BREAK * y.iter().sum::<f64>();
            lp.push(cost, missed.chain(excess).chain([1.0]));
        }
        (0..inequalities).for_each(|row| lp.push_single(0.0, row, 1.0));
        lp.push(1.0, std::iter::repeat_n(-1.0, misses.len()));

        let mut shares = lp.minimise(&[vec![0.0; inequalities], vec![1.0]].concat())?.values;
        shares.retain(|&(column, _)| column < pool.plans.len());
        let sum: f64 = shares.iter().map(|(_, share)| share).sum();
        Some(shares.into_iter().map(|(plan, share)| (plan, share / sum)).collect())
    }

    /// No plan of the model that honours the limits has a lower achievement.
    fn lower_bound(&self, pool: &Pool) -> Option<f64> {
        let q = self.slopes.len();
        let mut lp = DenseLp::new(q + 1);
        pool.cuts().for_each(|cut| lp.push(-cut.level, cut.weights.iter().copied()));
        for &(i, miss) in &self.misses {
            lp.push(-miss, (0..q).map(|row| if row == i { -self.slopes[i] } else { 0.0 }).chain([1.0]));
        }
        self.limits.iter().for_each(|&(i, limit)| lp.push_single(limit + ACCURACY, i, -1.0));
        let rhs: Vec<_> = self.slopes.iter().map(|slope| self.meps * slope).chain([1.0]).collect();
        let constant = self.meps * self.misses.iter().map(|(_, miss)| miss).sum::<f64>();
        Some(self.unit * (constant - lp.minimise(&rhs)?.objective))
    }
}

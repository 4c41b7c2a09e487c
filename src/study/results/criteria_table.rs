//! The criteria table: where each criterion stands.

use std::sync::Arc;

use crate::analysis::Payoff;
use crate::analysis::front::Front;
use crate::model::{Kind, Wish};
use crate::study::{Inputs, Shown, Study, Work};

/// One row of the criteria table. `None` is unknown or infinite.
#[derive(Debug, Clone, PartialEq)]
pub struct CriterionRow {
    pub name: String,
    pub kind: Kind,
    /// As typed.
    pub wish: Wish,
    /// The wish's RFP, or else the payoff table's utopia.
    pub rfp: Option<f64>,
    pub scale: Option<f64>,
    /// From the solution on show, which may be stale.
    pub value: Option<f64>,
    /// In the current solution; never in a stale one.
    pub binding: bool,
    /// Where the payoff table is known and this is `None`, the criterion is unbounded.
    pub utopia: Option<f64>,
    /// `false` where it is only the best value that is known.
    pub utopia_exact: bool,
    /// The worst value that is known of any Pareto-optimal plan; an estimate unless `nadir_exact`.
    pub nadir: Option<f64>,
    pub nadir_exact: bool,
    /// The extremes over the payoff table and all solutions of the present model and criteria.
    pub worst: Option<f64>,
    pub best: Option<f64>,
}

impl Work {
    /// A criterion's nadir as it is shown: the front's if that is exact, and otherwise the worst value in the payoff
    /// table, on the front and in the solutions that had the criterion active. Scales keep to the payoff table.
    pub fn nadir(
        &self,
        inputs: &Inputs,
        payoff: Option<&Payoff>,
        front: Option<&Front>,
        criterion: usize,
    ) -> Option<f64> {
        if let Some(front) = front.filter(|front| front.exact_nadir || front.nadir[criterion].is_none()) {
            return front.nadir[criterion];
        }
        let sign = inputs.criteria()[criterion].kind.sign();
        let tabled = payoff?.nadir[criterion]?;
        let comparable = self.history.iter().filter(|past| past.inputs.same_criteria(inputs));
        let solved = comparable.filter_map(|past| past.answer.criteria.get(criterion).filter(|own| own.active)?.value);
        let worst = solved
            .chain(front.and_then(|front| front.nadir[criterion]))
            .max_by(|a, b| (sign * a).total_cmp(&(sign * b)));
        Some(
            worst
                .filter(|worst| sign * (worst - tabled) > payoff.map_or(0.0, |table| table.noise(criterion)))
                .unwrap_or(tabled),
        )
    }
}

impl Study {
    /// Whether an estimated utopia has been beaten by more than a hundredth of its range.
    pub fn has_better_utopias(&self) -> bool {
        self.payoff().is_some_and(|payoff| {
            payoff.estimates.iter().map(|estimate| estimate.criterion).any(|k| {
                let known = self.criteria_table().get(k).and_then(|row| row.utopia).zip(payoff.utopia[k]);
                let least = payoff.range(k).map_or(payoff.noise(k), |range| range / 100.0);
                known.is_some_and(|(best, tabled)| (best - tabled).abs() > least)
            })
        })
    }

    pub fn tabulate(&self) -> Vec<CriterionRow> {
        let inputs = self.inputs();
        let payoff = self.payoff();
        let achievement = self.achievement();
        let front = self.front().filter(|front| !front.points.is_empty());
        let comparable: Vec<_> = self.history().iter().filter(|past| past.inputs.same_criteria(inputs)).collect();
        let rows = inputs.criteria().iter().zip(&inputs.preferences.wishes).enumerate();
        rows.map(|(i, (criterion, &wish))| {
            let tabled = payoff.into_iter().flat_map(|table| table.rows.iter().flatten()).map(|row| row[i]);
            let seen = tabled.chain(comparable.iter().filter_map(|past| past.answer.criteria.get(i)?.value));
            let badness = |a: &f64, b: &f64| (criterion.kind.sign() * a).total_cmp(&(criterion.kind.sign() * b));
            let found = self.derived().and_then(|derived| derived.found_utopias.get(&i)).copied();
            let (utopia, utopia_exact) = match payoff {
                // A proved utopia of an integer model may still be beaten, by less than its gap.
                Some(table) if table.estimate(i).is_none() && !self.instance().whole_columns().is_empty() => {
                    let beats = |value: &f64| table.utopia[i].is_some_and(|own| (own - value).abs() > table.noise(i));
                    (seen.clone().min_by(badness).filter(beats).or(table.utopia[i]), true)
                }
                Some(table) if table.estimate(i).is_none() => (table.utopia[i], true),
                _ => (seen.clone().chain(found.map(|own| own.0)).min_by(badness), found.is_some_and(|own| own.1)),
            };
            let (value, binding) = match self.shown() {
                Shown::Nothing => (None, false),
                Shown::Stale(solution) => (self.value_in(solution, i), false),
                Shown::Current(solution) => {
                    solution.answer.criteria.get(i).map_or((None, false), |attained| (attained.value, attained.binding))
                }
            };
            CriterionRow {
                name: criterion.name.clone(),
                kind: criterion.kind,
                wish,
                rfp: wish.rfp.or(payoff.map_or(utopia, |table| table.utopia[i])),
                scale: achievement.as_ref().map(|achievement| achievement.terms[i].scale),
                value,
                binding,
                utopia,
                utopia_exact,
                nadir: self.work().nadir(inputs, payoff.map(Arc::as_ref), front.map(Arc::as_ref), i),
                nadir_exact: front.is_some_and(|front| front.exact_nadir),
                worst: seen.clone().max_by(badness),
                best: seen.min_by(badness),
            }
        })
        .collect()
    }
}

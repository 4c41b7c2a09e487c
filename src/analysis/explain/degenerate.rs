//! Sentences about what runs away, and about criteria that leave nothing to decide.

use super::wording::{grouped, listed};
use crate::analysis::Payoff;
use crate::model::{Criterion, Definition, Instance, Kind};
use crate::numbers::{count, show};

/// A rate below this share of its measure is the solver's noise.
const NOISE: f64 = 1e-6;

/// More criteria without a range than this share one sentence.
const MOST_NAMED: usize = 3;

/// The (column, coefficient) of each term of a linear criterion; for the others, each column that they watch.
pub(super) fn terms(instance: &Instance, criterion: &Criterion) -> Vec<(usize, f64)> {
    match criterion.kind.follows_trajectory() {
        true => criterion
            .series(instance)
            .into_iter()
            .flat_map(|series| series.sums)
            .flat_map(|(_, sum)| sum.terms)
            .collect(),
        false => criterion.sum(instance).unwrap_or_default().terms,
    }
}

/// Whether a criterion improves without end along a direction. FOL and DER stop at zero.
fn improves(instance: &Instance, criterion: &Criterion, direction: &[f64]) -> bool {
    let terms = terms(instance, criterion);
    let gains = || terms.iter().map(|&(column, factor)| -criterion.kind.sign() * factor * direction[column]);
    match criterion.kind {
        Kind::Min | Kind::Max => gains().sum::<f64>() > NOISE * gains().map(f64::abs).sum::<f64>(),
        Kind::Sup | Kind::Inf => gains().all(|gain| gain > 0.0),
        Kind::Fol | Kind::Der => false,
    }
}

/// Names the variables of an unbounded answer's ray, and the objective or criteria that they improve.
pub fn runaway(instance: &Instance, criteria: &[Criterion], ray: &[(usize, f64)]) -> String {
    let mut direction = vec![0.0; instance.columns.len()];
    ray.iter().for_each(|&(column, rate)| direction[column] = rate);
    let improved = criteria.iter().filter(|criterion| improves(instance, criterion, &direction));
    let improved: Vec<_> = improved.map(|criterion| criterion.name.clone()).collect();
    let what = match (improved.len(), instance.objective_row) {
        (0, Some(row)) if criteria.is_empty() => format!("the objective {} improves", instance.rows[row]),
        (0, _) => "the achievement improves".into(),
        (1, _) => format!("criterion {} improves", improved[0]),
        _ => format!("criteria {} improve", listed(&improved)),
    };
    let mut fastest_first = ray.to_vec();
    fastest_first.sort_by(|a, b| b.1.abs().total_cmp(&a.1.abs()));
    let line = |&(column, rate): &(usize, f64)| {
        format!(
            "{} {} at rate {}",
            instance.columns[column],
            if rate > 0.0 { "rises" } else { "falls" },
            show(rate.abs())
        )
    };
    let mut lines =
        vec![format!("Unbounded: {what} without end, as no row or bound stops {}:", count(ray.len(), "variable"))];
    lines.extend(grouped(fastest_first.into_iter().map(|entry| (&*instance.columns[entry.0], entry)), line));
    lines.push("A bound, or a row for a scarce resource, is probably missing.".into());
    lines.join("\n")
}

/// A sentence on the utopias that are not proved, if there are any.
pub fn estimated_utopias(criteria: &[Criterion], payoff: &Payoff) -> Option<String> {
    let names: Vec<_> = payoff.estimates.iter().map(|estimate| criteria[estimate.criterion].name.clone()).collect();
    let (noun, verb) = if names.len() == 1 { ("utopia", "is an estimate") } else { ("utopias", "are estimates") };
    let rest = "the best found in the time, on which the scales rest";
    (!names.is_empty()).then(|| format!("The {noun} of {} {verb}: {rest}.", listed(&names)))
}

/// A sentence for each criterion that is constant, without a range, or without a utopia.
pub fn degenerate_criteria(instance: &Instance, criteria: &[Criterion], payoff: &Payoff) -> Vec<String> {
    let is_fixed = |&(column, factor): &(usize, f64)| {
        factor == 0.0 || instance.lp.columns.lower[column] == instance.lp.columns.upper[column]
    };
    let is_complete = payoff.rows.iter().all(Option::is_some);
    let mut sentences = Vec::new();
    let mut flat = Vec::new();
    let mut constant = 0;
    for (i, criterion) in criteria.iter().enumerate() {
        let name = &criterion.name;
        if let Definition::Trajectory { name: watched, .. } = &criterion.definition
            && matches!(criterion.kind, Kind::Sup | Kind::Inf)
            && let Some(&(0, first)) = instance.periods.trajectory(watched).and_then(|found| found.points.first())
            && !is_fixed(&(first, 1.0))
        {
            sentences.push(format!(
                "Criterion {name} leaves out period 0, as in 1988, although {} is not fixed. An expression with \
                 `peak` or `floor` counts every period.",
                instance.columns[first]
            ));
        }
        let Some(utopia) = payoff.utopia[i] else {
            sentences.push(format!("Criterion {name} can improve without end, so it has no utopia and needs an RFP."));
            continue;
        };
        if payoff.nadir[i].is_none() || payoff.range(i).is_some() {
            continue;
        }
        if terms(instance, criterion).iter().all(is_fixed) {
            constant += 1;
            sentences.push(format!("Criterion {name} is constant: it is {} in every plan.", show(utopia)));
        } else if is_complete && criteria.len() > 1 && payoff.estimates.is_empty() {
            flat.push((name, utopia));
        }
    }
    if !flat.is_empty() && flat.len() + constant == criteria.len() {
        sentences.push("The criteria are never in conflict: one plan attains the utopia of all.".into());
    } else if flat.len() > MOST_NAMED {
        sentences.push(format!(
            "Criteria {}, {} and {} more have their utopia in every row of the payoff table, but a compromise may be \
             worse. With no range to go by, the default scale of each is the size of its utopia, and at least 1.",
            flat[0].0,
            flat[1].0,
            flat.len() - 2
        ));
    } else {
        sentences.extend(flat.into_iter().map(|(name, utopia)| {
            format!(
                "Criterion {name} has its utopia, {}, in every row of the payoff table, but a compromise may be worse. \
                 With no range to go by, its default scale is {}.",
                show(utopia),
                show(utopia.abs().max(1.0))
            )
        }));
    }
    sentences
}

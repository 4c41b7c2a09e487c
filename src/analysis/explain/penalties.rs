//! Notices a range that a penalty has blown up.
//!
//! The cleanest plan often leaves demand unmet and pays for it. The nadir of cost is then many times its utopia, and
//! a compromise halfway is absurd.

use crate::analysis::{Payoff, Support};
use crate::model::expression::quoted;
use crate::model::{Criterion, Instance, Linear, Variable};
use crate::numbers::significant;

/// A range is blown up at this multiple of the utopia.
const BLOWN_UP: f64 = 5.0;

/// A penalty is at least this multiple of the criterion's median coefficient,
const PENALTY: f64 = 100.0;

/// and the penalties make up this share of the range.
const SHARE: f64 = 0.8;

/// A requirement with more terms is no help.
const MOST_TERMS: usize = 4;

/// Patterns that cover these members and few others: the whole variable, or some labels of one index.
fn patterns(variable: &Variable, members: &[usize]) -> Vec<String> {
    let narrowed = |position: usize| {
        let mut labels: Vec<_> = members.iter().map(|&member| variable.cell(member, position)).collect();
        labels.sort_unstable();
        labels.dedup();
        let covered = (0..variable.columns.len()).filter(|&member| labels.contains(&variable.cell(member, position)));
        let is_time = variable.time.is_some_and(|time| time.position == position);
        (labels.len() <= MOST_TERMS && !is_time).then(|| (covered.count(), position, labels.clone()))
    };
    match (0..variable.indices.len()).filter_map(narrowed).min().filter(|best| best.0 < variable.columns.len()) {
        Some((_, position, labels)) => {
            labels.iter().map(|&label| variable.pattern_with(&[(position, label)])).collect()
        }
        None => vec![variable.pattern.clone()],
    }
}

/// The patterns of the penalised columns that take a criterion from its best plan to its worst.
fn culprits(instance: &Instance, sum: &Linear, sign: f64, best: &[f64], worst: &[f64]) -> Option<Vec<String>> {
    let mut sizes: Vec<_> = sum.terms.iter().map(|term| term.1.abs()).collect();
    sizes.sort_by(f64::total_cmp);
    let least = PENALTY * sizes.get(sizes.len() / 2)?;
    let range = sign * (sum.value(worst) - sum.value(best));
    let mut paid = vec![0.0; best.len()];
    for &(j, a) in sum.terms.iter().filter(|&&(j, a)| sign * a >= least && best[j].abs() <= 1e-6 * worst[j]) {
        paid[j] = sign * a * worst[j];
    }
    (paid.iter().sum::<f64>() >= SHARE * range).then_some(())?;
    let of_variable = |variable: &Variable| {
        let members: Vec<_> =
            (0..variable.columns.len()).filter(|&member| paid[variable.columns[member]] > 0.0).collect();
        let total: f64 = members.iter().map(|&member| paid[variable.columns[member]]).sum();
        if total > 0.01 * range { patterns(variable, &members) } else { Vec::new() }
    };
    Some(instance.variables.iter().flat_map(of_variable).collect::<Vec<_>>())
        .filter(|found| (1..=MOST_TERMS).contains(&found.len()))
}

/// A note for each such criterion. `plans` are the payoff table's.
pub fn penalty_traps(instance: &Instance, criteria: &[Criterion], payoff: &Payoff, plans: &[Support]) -> Vec<String> {
    let note = |(k, criterion): (usize, &Criterion)| {
        let times = payoff.range(k)? / payoff.utopia[k]?.abs();
        (times >= BLOWN_UP && times.is_finite() && !criterion.kind.follows_trajectory()).then_some(())?;
        let sign = criterion.kind.sign();
        let badness = |a: &&Support, b: &&Support| (sign * a.values[k]).total_cmp(&(sign * b.values[k]));
        let best = &plans.iter().min_by(badness)?.columns;
        let worst = &plans.iter().max_by(badness)?.columns;
        let patterns = culprits(instance, &criterion.sum(instance).ok()?, sign, best, worst)?;
        let terms = patterns.iter().map(|pattern| quoted(pattern)).collect::<Vec<_>>().join(" + ");
        Some(format!(
            "note: the range of {} is {} times its utopia, since another criterion's best plan pays a penalty. To \
             rule that out, add the requirement `served: {terms} <= 0`",
            criterion.name,
            significant(times, 3)
        ))
    };
    criteria.iter().enumerate().filter_map(note).collect()
}
